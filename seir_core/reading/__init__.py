"""Read a file of deaths as it is. Nothing here depends on the models."""

from .deaths import OPTIONS, DeathsFile, read_deaths
from .populations import read_populations

__all__ = ["OPTIONS", "DeathsFile", "read_deaths", "read_populations"]
