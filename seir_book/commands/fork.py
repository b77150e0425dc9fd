"""seir-book fork: copy a chapter, and fill in the parameters of a region."""

import re
import sys
from argparse import Namespace
from pathlib import Path

import jupytext

from .. import copies, saving
from ..paths import locate
from ..site import chapters, results_folder
from ..site.execute import execute
from ..site.forks import fill, retitle
from . import run
from .fork_values import chapter_of, values_of

ANCHOR = re.compile(r"^([ ]*- file: notebooks/)new_region\s*?\n(?:\1.*\n)*", re.MULTILINE)


def command(options: Namespace) -> int:
    name, root = options.name, chapters.checkout()
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", name):
        raise ValueError(
            f"The name {name!r} cannot be used as a file name: use up to 60 letters without "
            "accents, digits, - and _, starting with a letter or digit. Give the region's real "
            "name with --region."
        )
    folder = root / "notebooks" if root else Path()
    pair = {folder / f"{name}.py": "py:percent", folder / f"{name}.ipynb": "ipynb"}
    base = (root or Path.cwd()).resolve()
    named = {"data_file": options.data, "cases_file": options.cases}
    sources = {key: locate(file).resolve() for key, file in named.items() if file}
    homes = _homes(sources, base, base / "data" if root else base, name)
    copied = {homes[key]: source for key, source in sources.items() if homes[key] != source}
    results_folder.check(options.out, name, [f"{name}.ipynb", f"{name}.html"])
    saving.check_writable(folder)
    _refuse_taken(folder, [*pair], [*copied])
    if options.out and options.out.resolve() == folder.resolve():
        raise ValueError(
            f"--out is {options.out}, which is the folder for the fork's own notebook: choose "
            "another folder."
        )
    _listed(root, name)

    notebook = chapters.load(chapters.project() / f"notebooks/{chapter_of(options)}.py")
    title = options.region or name.replace("_", " ").capitalize()
    values, summary, title = values_of(notebook, options, sources, title)
    retitle(notebook, title)
    chapters.numbered(notebook)

    # It runs before anything is written, so a fork that fails leaves nothing behind.
    fill(notebook, values)
    executed, _ = execute(name, notebook, Path.cwd(), figures=options.figures)
    for each in (notebook, executed):
        fill(each, {key: home.relative_to(base).as_posix() for key, home in homes.items()})
    files = {
        path: (jupytext.writes(notebook, form).rstrip("\n") + "\n").encode()
        for path, form in pair.items()
    }
    for copy, original in copied.items():
        files |= copies.files_of(copy, original)
    outputs = results_folder.files_of(executed, name)
    with saving.locked(folder / "forks"), saving.new_folder(name, options.out) as results:
        _refuse_taken(folder, [*pair], [*copied])  # another fork may have finished meanwhile
        results_folder.save(results, name, outputs, also=files | _listed(root, name))

    if summary:
        print(summary, file=sys.stderr)
    run.report(executed, name, results)
    for copy in copied:
        print(
            f"Copied the data to {copy}. The fork reads this copy. If the original changes, take "
            f"it with seir-book run {name} --refresh.",
            file=sys.stderr,
        )
    added = ", and added them to _toc.yml" if root else ""
    print(f"Wrote {folder / name}.py and {name}.ipynb{added}.", file=sys.stderr)
    if name in sys.stdlib_module_names or name in sys.modules:
        print(
            f"Warning: {name}.py hides Python's module {name}: your own scripts in that "
            "folder will import the fork instead of the module. seir-book is not affected.",
            file=sys.stderr,
        )
    return 0


def _refuse_taken(folder: Path, pair: list[Path], copied: list[Path]) -> None:
    taken = [p for p in folder.iterdir() if p.name.lower() in {file.name.lower() for file in pair}]
    for path in taken + [copy for copy in copied if copy.exists()]:
        raise ValueError(
            f"{path} already exists, and fork overwrites nothing: choose another name."
        )


def _listed(root: Path | None, name: str) -> dict[Path, bytes]:
    """In a clone, the table of contents as it stands now, with the fork added."""
    if not root:
        return {}
    contents = (root / "_toc.yml").read_text("utf-8")
    if not ANCHOR.search(contents):
        raise ValueError(
            "_toc.yml has no line '- file: notebooks/new_region'. The fork is listed after that "
            "line, so add it."
        )
    listed = ANCHOR.sub(lambda match: f"{match[0]}{match[1]}{name}\n", contents, count=1)
    return {root / "_toc.yml": listed.encode()}


def _homes(sources: dict[str, Path], base: Path, own: Path, name: str) -> dict[str, Path]:
    """The path from which the fork will read each file.

    Files outside `own` get a path inside the project, so that the fork still runs if it is moved.
    """
    homes: dict[str, Path] = {}
    for key, source in sources.items():
        copy = base / "data/regions" / name / source.name
        if copy in homes.values():  # the two files have the same name
            copy = copy.with_name(f"cases_{source.name}")
        homes[key] = source if source.is_relative_to(own) else copy
    return homes
