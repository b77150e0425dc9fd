"""seir-book build: execute the chapters that changed, and replace the site on success."""

import hashlib
import json
import os
import shutil
import sys
import threading
import time
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib.metadata import version
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from seir_core.numerics.compiling import announce_if_cold

from .. import processes
from ..interrupts import postponed
from ..paths import DATA, PACKAGE, checksum
from ..site import chapters, launch, render
from ..site.execute import execute
from ..site.kernel import LIBRARY, has_library
from ..site.reference_pages import PACKAGES

# These are started first, so that none finishes alone.
SLOWEST = ("uncertainty", "second_wave", "extensions", "new_study", "track_record")
# The chapter's default region is dominated by backlogs, so the book shows one with clean reports.
EXAMPLES = {
    "new_region": {
        "data_file": "data/lombardy_deaths.csv",
        "cases_file": "data/lombardy_cases.csv",
        "region_name": "Lombardy",
        "population": 10_000_000,
        "data_end": "2020-05-31",
    }
}


def command(options: Namespace) -> int:
    root, out = chapters.project(), options.out.resolve()
    repository = launch.repository(options.repository or os.environ.get("SEIR_BOOK_REPOSITORY"))
    html, previous = out / "html", out / "cache/previous-html"
    if html.exists() and any(html.iterdir()) and not (html / "ledger.csv").is_file():
        raise ValueError(
            f"{html} is not this book's site, and would be lost: choose another --out."
        )
    if any(out.is_relative_to(root / folder) for folder in ("book", "notebooks", "data")):
        raise ValueError(f"{out} is inside the book's source folders: choose another --out.")
    if options.pdf:
        from ..site import pdf

        pdf.browser()  # if there is none, fail before the long wait
    (out / "cache").mkdir(parents=True, exist_ok=True)
    if previous.is_dir() and not html.exists():  # a build was cut off between the two renames below
        previous.rename(html)
    executed = _execute_all(root, out / "cache", options.fresh)
    _report("Rendering the site")
    with processes.scratch(out / "cache") as work:
        rendered = render.render(
            root, executed, work, repository, pdf.FILE if options.pdf else None
        )
        if options.pdf:
            _report("Printing the PDF")
            pdf.write(root, rendered)
        with postponed():
            shutil.rmtree(previous, ignore_errors=True)
            if html.exists():
                html.rename(previous)
            rendered.rename(html)
            shutil.rmtree(previous, ignore_errors=True)
    print(options.out / "html" / "index.html")
    if options.pdf:
        print(options.out / "html" / pdf.FILE)
    return 0


def _report(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _library(root: Path) -> list[str]:
    """What every result depends on: the code that the kernels import, and its dependencies."""
    home = root if has_library(root) else PACKAGE.parent
    unused = [home / "seir_book" / name for name in ("commands", "site", "_project")]
    files = [path for package in LIBRARY for path in (home / package).rglob("*.py")]
    code = [path for path in files if not any(map(path.is_relative_to, unused))]
    papers = sorted(path.name for path in (DATA / "papers").glob("*.toml"))  # one may be new
    return [sys.version, *map(version, PACKAGES), *map(checksum, sorted(code)), *papers]


def _execute_all(root: Path, cache: Path, fresh: bool) -> dict[str, NotebookNode]:
    names, library, stop = chapters.in_the_book(root), _library(root), threading.Event()
    notebooks = {name: chapters.load(root / "notebooks" / f"{name}.py") for name in names}

    def chapter(name: str) -> tuple[NotebookNode, str]:
        inputs = [library, str(root), notebooks[name], EXAMPLES.get(name)]
        key = hashlib.sha256(json.dumps(inputs).encode()).hexdigest()
        file, started = cache / f"{name}.json", time.monotonic()
        if not fresh and (kept := _cached(file, key)):
            return kept, "unchanged"
        if stop.is_set():
            raise ValueError(f"{name} was not started.")
        try:
            executed, read = execute(
                name, notebooks[name], root, EXAMPLES.get(name), stop, root / "notebooks"
            )
        except ValueError as error:
            failures.append(error)
            stop.set()
            raise
        data = {str(path): checksum(path) for path in read}
        file.write_text(json.dumps({"key": key, "data": data, "notebook": executed}))
        return executed, f"executed in {time.monotonic() - started:.0f} s"

    done, failures = {}, list[ValueError]()
    _report(f"Executing {len(names)} chapters")
    announce_if_cold()
    # One more than the cores, since each chapter waits for its kernel to start and to stop.
    with ThreadPoolExecutor(min(processes.cores() + 1, 5)) as pool:
        try:
            pending = {
                pool.submit(chapter, n): n for n in sorted(names, key=lambda n: n not in SLOWEST)
            }
            for count, future in enumerate(as_completed(pending), 1):
                if failures:
                    raise failures[0]
                done[pending[future]], how = future.result()
                _report(f"[{count}/{len(names)}] {pending[future]}: {how}")
        finally:
            stop.set()
    return {name: done[name] for name in names}


def _cached(file: Path, key: str) -> NotebookNode | None:
    try:
        kept = json.loads(file.read_text())
        same = kept["key"] == key and all(checksum(Path(p)) == c for p, c in kept["data"].items())
        return nbformat.from_dict(kept["notebook"]) if same else None
    except (OSError, ValueError, KeyError):  # absent or cut short: execute again
        return None
