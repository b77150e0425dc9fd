"""An IPython kernel that lists the data files it opens, so that a build knows what to watch."""

import os
import sys
from pathlib import Path
from typing import Any

DATA_FILES = (".csv", ".tsv", ".txt", ".xlsx", ".toml")


def _launch(log: str) -> None:
    from ipykernel.kernelapp import launch_new_instance

    own = Path(sys.prefix).resolve(), Path(sys.base_prefix).resolve()
    with open(log, "a", buffering=1, encoding="utf-8", errors="surrogateescape") as opened:

        def note(event: str, arguments: tuple[Any, ...]) -> None:
            if event == "open" and isinstance(arguments[0], str | os.PathLike):
                path = Path(os.path.abspath(arguments[0]))
                in_data = path.is_relative_to(Path.cwd() / "data")
                named = path.suffix.lower() in DATA_FILES and not any(map(path.is_relative_to, own))
                if (in_data or named) and not opened.closed:
                    opened.write(f"{path}\n")

        sys.addaudithook(note)
        launch_new_instance()


if __name__ == "__main__":
    _launch(sys.argv.pop(1))
