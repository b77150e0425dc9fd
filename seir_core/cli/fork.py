"""seir-book fork: a copy of the new_region chapter, with a region's parameters written in."""

import re
import shutil
import sys
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path

import jupytext
from nbformat import NotebookNode

from ..book import inputs
from ..book.region import load_region
from ..paths import locate
from . import chapters, run
from .arguments import reading_options
from .execute import execute
from .markdown import literal

LINE = 100  # columns, so that a fork passes the project's linter
ANCHOR = re.compile(r"^([ ]*- file: notebooks/)new_region\s*?\n(?:\1.*\n)*", re.MULTILINE)


def command(options: Namespace) -> int:
    name, root = options.name, chapters.checkout()
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", name):
        raise ValueError(
            f"The name {name!r} will be a file's: use up to 60 letters without accents, digits, "
            "- and _. --region takes the region's own spelling."
        )
    folder = root / "notebooks" if root else Path()
    pair = [folder / f"{name}.py", folder / f"{name}.ipynb"]
    data = locate(options.data).resolve()
    # The book must build on any clone, so a checkout gets its own copy of outside data.
    outside = root is not None and not data.is_relative_to(root / "data")
    kept = root / "data/regions" / name / data.name if root and outside else data
    results = run.destination(name, options.out)
    taken = [p for p in folder.iterdir() if p.name.lower() in {file.name.lower() for file in pair}]
    for path in taken + [kept] * (outside and kept.exists()):
        raise ValueError(f"{path} exists, and fork overwrites nothing: choose another name.")
    if results.resolve() == folder.resolve():
        raise ValueError(f"--out is {results}, where the fork's own notebook goes: choose another.")
    contents = (root / "_toc.yml").read_text("utf-8") if root else ""
    if root and not ANCHOR.search(contents):
        raise ValueError(
            "_toc.yml has no line '- file: notebooks/new_region' to add the fork after."
        )

    notebook = chapters.load(chapters.project() / "notebooks/new_region.py")
    values = chapters.checked(notebook, options.parameter)
    given = {
        "data_file": str(data),
        "region": options.region,
        "population": options.population,
        "read_options": reading_options(options) or None,
    }
    for twice in values.keys() & given.keys():
        raise ValueError(f"-p {twice} has an option of its own: see seir-book fork --help.")
    _, people, _ = load_region(**given, data_end=values.get("data_end"))
    values |= given | {"population": int(people) if people.is_integer() else people}
    _retitle(notebook, options.region or name.replace("_", " ").capitalize())

    # It runs before anything is written, so a fork that fails leaves nothing behind.
    _fill(notebook, values)
    executed, _ = execute(name, notebook, Path.cwd())
    for each in (notebook, executed) if root else ():
        _fill(each, {"data_file": kept.relative_to(root or "").as_posix()})
    run.save(executed, name, results)
    if outside:
        kept.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(data, kept)
        print(f"Copied the data to {kept}.", file=sys.stderr)
    for path, form in zip(pair, ("py:percent", "ipynb"), strict=True):
        with path.open("x", encoding="utf-8", newline="\n") as file:
            file.write(jupytext.writes(notebook, form).rstrip("\n") + "\n")
    if root:
        listed = ANCHOR.sub(lambda match: f"{match[0]}{match[1]}{name}\n", contents, count=1)
        (root / "_toc.yml").write_text(listed, "utf-8")
    print(
        f"Wrote {pair[0]} and {pair[1].name}{', and added them to _toc.yml' * bool(root)}.",
        file=sys.stderr,
    )
    return 0


def _retitle(notebook: NotebookNode, title: str) -> None:
    body = notebook.cells[0].source.split("\n", 1)[1].split(" To make a copy")[0]
    notebook.cells[0].source = f"# {literal(title)}\n{body}"


def _source(value: object) -> str:
    """A Python literal, written as the project's formatter would."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_source(k)}: {_source(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_source, value))}]"
    if isinstance(value, str):
        # papermill cannot read a default that contains = or #.
        marks = {mark: rf"\x{ord(mark):x}" for mark in '"=#'}
        return '"' + "".join(marks.get(c, repr(c)[1:-1]) for c in value) + '"'
    return repr(value)


def _fill(notebook: NotebookNode, values: Mapping[str, object]) -> None:
    """Write values into the parameters cell, as Python literals."""
    cell, lines = chapters.parameters_cell(notebook), []
    for name, (default, meaning) in chapters.parameters(notebook).items():
        if name in values:
            verbatim = name in ("data_file", "region", "read_options")
            value = values[name] if verbatim else inputs.parse(values[name], name)
            default = _source(value)
        line = f"{name} = {default}"
        if len(line) > LINE:
            line += "  # fmt: skip  # noqa: E501"
        beside = f"{line}  # {meaning}"
        lines.append(
            (beside if len(beside) <= LINE else f"# {meaning}\n{line}") if meaning else line
        )
    if cell:
        cell.source = "\n".join(lines)
