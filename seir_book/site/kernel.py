"""The chapters' IPython kernel. It lists the data files that it reads, for the build to watch."""

import builtins
import functools
import io
import os
import sys
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any, TextIO

# The reader goes by a file's content, not its suffix. So any file may be data, except these:
CODE = (".py", ".pyc", ".nbi", ".nbc", ".o")  # source, and the caches of what is compiled from it
SYSTEM = (sys.prefix, sys.base_prefix, "/proc", "/sys", "/dev")
LIBRARY = ("seir_core", "seir_region", "seir_book")


def has_library(folder: Path) -> bool:
    """Whether the folder is a clone, whose own library its chapters then use."""
    return all((folder / package / "__init__.py").is_file() for package in LIBRARY)


def _is_input(file: str) -> bool:
    """Whether a change to this file, which a chapter has read, may change the chapter's results."""
    if file.endswith(CODE):
        return False
    path = Path(file)
    in_data = path.is_relative_to(Path.cwd() / "data")  # an installed book's is under sys.prefix
    return in_data or not any(path.is_relative_to(folder) for folder in SYSTEM)


class _CloneFirst:
    """Finds the book's three packages in the current folder, and nothing else there."""

    folder = os.getcwd()

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [self.folder]) if name in LIBRARY else None


def _list_what_is_opened(listing: TextIO) -> None:
    """Wrap `open`. An audit hook would see every other event too, and slow a chapter by a tenth."""
    plain_open = builtins.open

    @functools.wraps(plain_open)
    def noting_open(file: Any, mode: str = "r", *arguments: Any, **options: Any) -> Any:
        if isinstance(file, str | os.PathLike) and "r" in mode and not listing.closed:
            path = os.fsdecode(os.path.abspath(file))
            if _is_input(path):
                listing.write(f"{path}\n")
        return plain_open(file, mode, *arguments, **options)

    builtins.open = io.open = noting_open


def launch() -> None:
    """Start the kernel. Its first argument is the file in which to list what is opened."""
    sys.modules["debugpy"] = None  # type: ignore[assignment]  # slow to import, and of no use here
    if has_library(Path.cwd()):
        for name in [name for name in sys.modules if name.partition(".")[0] in LIBRARY]:
            del sys.modules[name]
        sys.meta_path.insert(0, _CloneFirst())
    with open(sys.argv.pop(1), "a", 1, encoding="utf-8", errors="surrogateescape") as listing:
        _list_what_is_opened(listing)  # before IPython, which keeps its own reference to `open`
        from ipykernel.kernelapp import launch_new_instance

        # The user's own modules can be imported, but come last, so that none hides a library.
        sys.path.append(os.getcwd())
        sys.argv.append("--IPKernelApp.ignore_cwd=True")
        sys.argv.append("--HistoryManager.enabled=False")  # kernels would share one database
        launch_new_instance()
