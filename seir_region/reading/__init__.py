"""Read a user's file of counts. This package does not depend on the models.

A file goes through four stages, each with a folder. `table` loads its bytes as named columns.
`guess` fills in what the user has not stated of its `Layout`. `apply` makes a cumulative count from
the table and a layout, and imports nothing from `guess`, which calls its steps to try out choices.
Last come the `checks`, whose invariants do not depend on the layout.

A header is the name of a column. A key is a column that the rows are grouped by, such as the state
or the age group. Each group is a series. A moment is a date and time, in seconds since 1970.
"""

from .files import CasesFile, CountsFile, DeathsFile, read_cases, read_counts, read_deaths
from .layout import OPTIONS
from .measures import NoCases, OtherGroup
from .populations import read_populations
from .reading import Counts

__all__ = [
    "OPTIONS",
    "CasesFile",
    "Counts",
    "CountsFile",
    "DeathsFile",
    "NoCases",
    "OtherGroup",
    "read_cases",
    "read_counts",
    "read_deaths",
    "read_populations",
]
