"""Read a file of deaths as it is. Nothing here depends on the models."""

from .deaths import DeathsFile, read_deaths
from .populations import read_populations

__all__ = ["DeathsFile", "read_deaths", "read_populations"]
