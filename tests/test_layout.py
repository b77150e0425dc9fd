"""What may import what, and what the declared dependencies must allow."""

import ast
import importlib.util
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from pandas.compat._optional import VERSIONS

from seir_book.commands import reading_flags
from seir_region import reading

from support import ROOT, shell

# Each may import those before it, and none of those after it.
LAYERS = [
    "seir_core.numerics",
    "seir_core.models",
    "seir_core.fitting",
    "seir_core.uncertainty",
    "seir_region.reading",
    "seir_region.reports",
    "seir_region.forecasting",
    "seir_region.region",
    "seir_book",
]
SOURCES = sorted(path for path in ROOT.glob("seir_*/**/*.py"))


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def imported(path):
    """The full names that a file imports when it runs, so not those for type checkers alone."""
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    tree = ast.parse(path.read_text("utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            node.body = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def offences(layer, banned):
    paths = [path for path in SOURCES if f"{module_of(path)}.".startswith(f"{layer}.")]
    assert paths
    prefixes = tuple(f"{name}." for name in banned)
    return [
        (module_of(path), name)
        for path in paths
        for name in imported(path)
        if f"{name}.".startswith(prefixes)
    ]


def loaded_by(code):
    code = f"import atexit, sys; atexit.register(lambda: print(*sys.modules)); {code}"
    return set(shell(sys.executable, "-c", code, cwd=ROOT).stdout.split())


def test_the_core_loads_none_of_the_tooling():
    loaded = loaded_by("from seir_core import SEIR, fit, uncertainty")
    assert "seir_core.models.seir" in loaded
    assert not loaded & {"seir_region", "seir_book", "sphinx", "papermill", "matplotlib", "IPython"}


def test_the_core_loads_nothing_until_a_name_is_used():
    assert not loaded_by("import seir_core") & {"numba", "numpy", "pandas", "scipy"}


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_imports_run_one_way(layer):
    assert offences(layer, LAYERS[LAYERS.index(layer) + 1 :]) == []


def test_the_packages_import_one_way():
    assert offences("seir_core", ["seir_region", "seir_book"]) == []
    assert offences("seir_region", ["seir_book"]) == []


def test_applying_a_layout_needs_no_guessing():
    guessing = [f"seir_region.reading.{name}" for name in ("guess", "checks", "files", "reading")]
    assert offences("seir_region.reading.apply", guessing) == []


def test_the_reader_needs_no_model():
    assert offences("seir_region.reading", LAYERS[:4]) == []


@pytest.mark.parametrize("words", [["--help"], ["forecast", "--help"], ["run", "--wrong"]])
def test_help_and_a_wrong_flag_load_no_science(words):
    code = f"from seir_book.commands import main; sys.exit = lambda _: exit(); main({words})"
    loaded = loaded_by(code)
    assert "seir_book.commands.arguments" in loaded and not loaded & {"numba", "pandas", "numpy"}


def test_the_commands_offer_every_option_of_the_reader():
    assert set(reading_flags.OPTIONS) == set(reading.OPTIONS)


def test_no_range_allows_a_version_that_pandas_refuses():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    ranges = {each.name: each.specifier for each in map(Requirement, declared["dependencies"])}
    (lowest,) = [bound.version for bound in ranges["openpyxl"] if bound.operator == ">="]
    assert lowest in Requirement(f"openpyxl>={VERSIONS['openpyxl']}").specifier
