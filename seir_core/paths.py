"""Where the book's sources and data are, in a checkout or in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
PROJECT = PACKAGE / "_project" if (PACKAGE / "_project").is_dir() else PACKAGE.parent
DATA = PROJECT / "data"


def locate(file: str | Path) -> Path:
    """A path as the user gave it or, failing that, one like data/NAME within the project."""
    path = Path(file).expanduser()
    in_project = path.parts[:1] == ("data",) and (PROJECT / path).exists()
    return PROJECT / path if in_project and not path.exists() else path
