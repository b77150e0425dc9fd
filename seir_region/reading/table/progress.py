"""A progress bar on standard error, shown only when reading a file takes a long time."""

import io
import sys
import threading
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tqdm import tqdm

PATIENCE = 2.0  # seconds before the bar appears


def progress_bar(total: int | None, unit: str) -> "tqdm":
    """A bar for a `with` block. It is off in a notebook, which would keep it in the output."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return _bar_class()(
        desc="Reading",
        total=total,
        unit=unit,
        unit_scale=True,
        leave=False,
        mininterval=0.5,
        delay=PATIENCE,
        disable=sys.stderr is None or hasattr(shell, "kernel"),
    )


@cache
def _bar_class() -> "type[tqdm]":
    """Import tqdm on the first read, so that importing the reader does not wait for it.

    Even a bar that is never shown would start a thread, which makes a later fork unsafe, and take
    a multiprocessing lock, which fixes the caller's start method. This subclass does neither.
    """
    from tqdm import tqdm

    class Bar(tqdm):
        monitor_interval = 0

    Bar.set_lock(threading.RLock())
    return Bar


class WatchedBytes(io.BytesIO):
    """A stream of bytes that advances a progress bar as a parser reads it."""

    def __init__(self, data: bytes, progress: "tqdm") -> None:
        super().__init__(data)
        self._progress = progress

    def read(self, size: int | None = -1, /) -> bytes:
        chunk = super().read(size)
        self._progress.update(len(chunk))
        return chunk

    read1 = read
