"""Run seir-book read, and give it back its own flags."""

import contextlib
import io
import shlex
from unittest import mock

from seir_book.commands import main

# Between them, these make every choice that a layout can state.
GUESSES = {
    "rows": ["_written_once", "_versioned_by"],
    "dating": ["_candidates", "_calendar", "_zone_shift", "_start_weeks"],
    "counts": ["is_line_list", "rows_of_events", "_column_of_measures", "_unnamed_counts"],
    "keys": ["later_spellings", "_further_keys", "_fineness"],
    "kinds": ["is_cumulative"],
    "candidates": ["decimal_of", "Overlap"],
}


def command(*words):
    """The exit status, standard output and standard error."""
    out, err = io.TextIOWrapper(io.BytesIO()), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(list(map(str, words)))
    return status, out.buffer.getvalue().decode(), err.getvalue()


def is_stated_in_full(path, *options):
    """Whether the file is read. If so, its flags must give the same with the guessing disabled."""
    status, series, said = command("read", path, *options)
    if status:
        return False
    flags = said.splitlines()[-1]
    with contextlib.ExitStack() as disabled:
        for module, names in GUESSES.items():
            for name in names:
                guess = f"seir_region.reading.guess.{module}.{name}"
                disabled.enter_context(mock.patch(guess, side_effect=AssertionError(guess)))
        status, again, said = command("read", path, *shlex.split(flags))
    assert (status, again, said.splitlines()[-1]) == (0, series, flags), (path.name, said)
    return True
