"""Helpers for the reader's notes and error messages."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .measures import NoCases
from .words import fold

# Characters. No message repeats a whole line or cell, but one may list many choices.
LONGEST_QUOTE, LONGEST_CLAUSE, LONGEST_MESSAGE = 80, 300, 5000
KEEP_LESS = "keep only the regions and columns that you need."


class Doubt(str):
    """A note that the user must see, because counts were left out, estimated or moved."""


class Whereabouts(str):
    """The note that says which column holds a count."""


@contextmanager
def about(path: Path) -> Iterator[None]:
    """Put the file's path in front of the message of any `ValueError` raised in the block."""
    try:
        yield
    except ValueError as error:
        kind = type(error) if isinstance(error, NoCases) else ValueError
        text = ", ".join(_cut(clause, LONGEST_CLAUSE) for clause in str(error).split(", "))
        raise kind(f"{path}: {_cut(text, LONGEST_MESSAGE)}") from None
    except MemoryError:
        raise ValueError(f"{path}: The file does not fit in memory: {KEEP_LESS}") from None


class Refusal(ValueError):
    """One of the reader's own errors, raised while a library is parsing the file."""


@contextmanager
def damage_reported_as(message: str) -> Iterator[None]:
    """Replace whatever a library raises on a damaged binary file, which may be any exception."""
    try:
        yield
    except Refusal:
        raise
    except Exception:
        raise ValueError(message) from None


def option(name: str) -> str:
    """An option's name in Python and on the command line."""
    return f"the option {name} (--{name.replace('_', '-')})"


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most // 2]} … {text[-most // 2 :]}"


def quoted(name: object) -> str:
    """A name or a cell in quotes, cut short if it is long."""
    return _cut(repr(name), LONGEST_QUOTE)


def listing(names: Iterable[object], most: int = 8) -> str:
    """The first few names, quoted and separated by commas, for use in a message."""
    names = [quoted(name) for name in names]
    most = min(most, 4) if sum(len(name) > LONGEST_QUOTE for name in names) > 4 else most
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def question(cause: str, name: str, choices: Iterable[object], more: str = "") -> Refusal:
    """An error that asks for an option, and lists what it may be."""
    return Refusal(f"{cause}: set {option(name)} to one of {listing(choices, 200)}.{more}")


def pick(name: str, wanted: str, among: Iterable[str], likely: Iterable[str] = ()) -> str:
    """The name that an option's value refers to, ignoring upper or lower case and accents."""
    among = list(among)
    found = [wanted] if wanted in among else [h for h in among if fold(h) == fold(str(wanted))]
    if len(found) != 1:
        raise question(f"The name {quoted(wanted)} was not found", name, likely or among)
    return found[0]
