"""Read a user's file of counts. This package does not depend on the models.

A file goes through four stages. Each stage has a folder, and `files.py` runs them in order:

1. `table` turns the file's bytes, in any supported format, into named columns.
2. `roles` finds the columns that hold the dates, the counts and the keys. A key is a column that
   the rows are grouped by, such as the state or the age group. Each group of rows is a series.
3. `rows` selects the series of the requested region, and adds them up without double counting.
4. `series` turns their daily, weekly or cumulative counts into one cumulative count by date.

The result must then pass `checks`, whose invariants do not depend on the layout.

Two more words are used throughout. A header is the name of a column. A moment is a date and time,
stored as a whole number of seconds since 1970.
"""

from .counts import Counts
from .files import CasesFile, CountsFile, DeathsFile, read_cases, read_counts, read_deaths
from .layout import OPTIONS
from .measures import NoCases, OtherGroup
from .populations import read_populations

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
