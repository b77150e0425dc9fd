"""The notebooks themselves, and each one under plain papermill from another folder."""

import ast
import builtins
import re

import jupytext
import nbformat
import pytest
import scrapbook

from seir_book.papers import STUDIES, load_study
from seir_book.site import chapters
from seir_core import Isolating

from support import BIN, CHAPTERS, ROOT, shell, text_of


def papermill(chapter, *arguments, folder, status=0):
    source = ROOT / f"notebooks/{chapter}.ipynb"
    shell(BIN / "papermill", source, "out.ipynb", *arguments, cwd=folder, status=status)
    return nbformat.read(folder / "out.ipynb", 4)


@pytest.mark.parametrize("name", chapters.in_the_book(ROOT))
def test_the_pair_is_in_sync_and_has_no_outputs(name):
    script, notebook = (jupytext.read(ROOT / f"notebooks/{name}.{e}") for e in ("py", "ipynb"))
    for cell, same in zip(script.cells, notebook.cells, strict=True):
        assert (cell.source, cell.metadata.get("tags")) == (same.source, same.metadata.get("tags"))
        assert not same.get("outputs")


@pytest.mark.parametrize("name", CHAPTERS)
def test_jupyter_folds_what_the_book_folds(name):
    for cell in nbformat.read(ROOT / f"notebooks/{name}.ipynb", 4).cells:
        folded = {"hide-input", "remove-input", "solution", "set-up"} & {
            *cell.metadata.get("tags", ())
        }
        assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == bool(folded)


@pytest.mark.parametrize("name", CHAPTERS)
def test_an_example_beside_a_parameter_is_python(name):
    for _, meaning in chapters.parameters(chapters.load(ROOT / f"notebooks/{name}.py")).values():
        for example in re.findall(r"like ([^;]*)", meaning):
            ast.literal_eval(example)


@pytest.mark.parametrize("name", STUDIES)
def test_the_model_that_a_chapter_shows_is_its_printed_case_1(name):
    cells = chapters.load(ROOT / f"notebooks/{name}.py").cells
    (cell,) = [each for each in cells if "first = SEIR(" in each.source]
    names = {"study": load_study(name)}
    exec(cell.source, names)
    assert not cell.metadata.get("tags") and names["first"] == names["study"].cases[1].model


def test_the_isolating_model_that_a_chapter_declares_is_the_library_s():
    cells = chapters.load(ROOT / "notebooks/extensions.py").cells
    (cell,) = [each for each in cells if "isolating = seir.replace(" in each.source]
    names = {"outbreak": load_study("lombardy").cases[1].model}
    exec(cell.source, names)
    shown, built_in = names["isolating"], Isolating(names["outbreak"]).as_model()
    assert (shown.flows, shown.where) == (built_in.flows, built_in.where)


@pytest.mark.parametrize("name", CHAPTERS)
def test_every_parameter_is_documented_and_used(name):
    notebook = chapters.load(ROOT / f"notebooks/{name}.py")
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    names = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)]
    parameters = chapters.parameters(notebook)
    assert parameters and all(entry.meaning for entry in parameters.values())
    assert set(parameters) <= {node.id for node in names if isinstance(node.ctx, ast.Load)}


def names_in(source):
    """The names that some code binds, and those that it reads."""
    bound, read = set(), set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Name):
            (read if isinstance(node.ctx, ast.Load) else bound).add(node.id)
        elif isinstance(node, ast.alias):
            bound.add(node.asname or node.name)
        elif isinstance(node, ast.FunctionDef | ast.arg):
            bound.add(getattr(node, "name", None) or node.arg)
    return bound, read


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_visible_cell_needs_no_hidden_one(name):
    known = set(dir(builtins))
    for cell in chapters.load(ROOT / f"notebooks/{name}.py").cells:
        tags = set(cell.metadata.get("tags", ()))
        if cell.cell_type == "code" and not tags & {"hide-input", "remove-input"}:
            bound, read = names_in(cell.source)
            assert read <= known | bound, cell.source
            known |= set() if "solution" in tags else bound


@pytest.mark.parametrize("name", CHAPTERS)
def test_whatever_a_chapter_imports_is_in_the_reference(name):
    reference = (ROOT / "book/api.md").read_text("utf-8")
    nodes = ast.walk(ast.parse((ROOT / f"notebooks/{name}.py").read_text("utf-8")))
    imports = [n for n in nodes if isinstance(n, ast.ImportFrom) and n.module.startswith("seir_")]
    names = {alias.name for node in imports for alias in node.names}
    assert names and names <= set(re.findall(r"\w+", reference))


# For each chapter: arguments, a sentence that they must bring about, and one of the default run.
RERUNS = {
    "primer": (
        ["-p", "transmission", "0.3", "-p", "fatality_rate", "0.02"],
        "tolls are 47,000",
        "tolls are 8,900",
    ),
    "sensitivity": (
        ["-p", "transmission", "0.393", "-p", "samples", "64"],
        "With R₀ = 3.00",
        "Regenerates Figure 2",
    ),
    "lombardy": (
        ["-p", "case", "2", "-y", "{data_end: 2020-04-15, change_days: [21, 2020-04-23]}"],
        "The data end before β changes on day 60",
        "Case 1 and its refit",
    ),
    "rmba_may": (
        ["-p", "transmission", "[0.3, 0.1, 0.1]", "-p", "bounds", "{exposed: null}"],
        "R₀ is 1.98, then 0.66, then 0.66",
        "R₀ is 3.34",
    ),
    "rmba_september": (
        ["-p", "change_days", "31,50,160", "-p", "transmission", "0.57,0.25,0.41,0.4"],
        "β₄",
        "Case 1 and its refit",
    ),
    "second_wave": (
        ["-p", "c250", "0.275", "-p", "profiles", "400"],
        # Scenario 1 now has the ratio that the default run gives for scenario 2.
        "scenario 1, under its three profiles.</p></div>\n"
        '<div class="seir tex2jax_ignore mathjax_ignore"><p>'
        "As a multiple of the first wave&#x27;s peak, the second&#x27;s is 0.73 (standard)",
        "Regenerates Figure 4",
    ),
    "ledger": (["-p", "paper", "Guias"], "The rows that differ (paper: Guias)", "Case 4: peak"),
    "uncertainty": (
        ["-p", "study", "lombardy", "-p", "members", "50"],
        "For Lombardy, the posterior",
        "For Buenos Aires in May, the posterior",
    ),
    "track_record": (
        [
            *("-p", "data_file", str(ROOT / "data/lombardy_deaths.csv"), "-p", "population", "1e7"),
            *("-p", "weeks_fitted", "5,9", "-p", "draws", "200", "-p", "variants", "false"),
        ],
        "2 times, in 1 region,",
        "These results are recorded",
    ),
    "extensions": (
        ["-p", "leak", "0.9", "-p", "infectious_stages", "1", "-p", "cordon_day", "0"],
        "no speed is enough in any of the 9 fits",
        "3 stages of E and 3 of I",
    ),
    "new_study": (
        ["-p", "change_dates", "2020-04-09,2020-04-28", "-p", "data_end", "2020-05-21"],
        "These dates are as you gave them",
        "These dates were fitted",
    ),
    "new_region": (
        ["-p", "repair", "false", "-p", "data_end", "2020-08-01", "-f", "values.yml"],
        "The periods are as you gave them",
        "The data call for",
    ),
}


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_changed_parameter_changes_the_result(name, tmp_path):
    arguments, present, absent = RERUNS[name]
    (tmp_path / "values.yml").write_text("change_dates: [2020-04-10, 2020-06-01]\nbacktests: 3\n")
    notebook = papermill(name, *arguments, folder=tmp_path)
    assert present in text_of(notebook) and absent not in text_of(notebook)
    assert scrapbook.read_notebook(str(tmp_path / "out.ipynb")).scraps.data_dict
    if name != "new_study":  # which is all the user's, and opens with its answer
        assert "This is a rerun" in text_of(notebook)[:200]
    assert not [
        o for c in notebook.cells for o in c.get("outputs", ()) if o.get("name") == "stderr"
    ]


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_default_run_says_the_opposite_of_the_rerun(name, built):
    _, of_the_rerun, of_the_default = RERUNS[name]
    text = text_of(nbformat.read(built / f"html/_sources/notebooks/{name}.ipynb", 4))
    assert of_the_default in text and of_the_rerun not in text


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("lombardy", ["case", "10"], "case is 10: give a finite number from 1 to 9"),
        ("second_wave", ["c_0", "1.1"], "Unknown parameter 'c_0'. Did you mean 'c0'?"),
        ("new_region", ["data_end", "1/2/2020"], "data_end is '1/2/2020': give a date as year-"),
    ],
)
def test_a_wrong_parameter_fails_before_any_result(name, arguments, message, tmp_path):
    notebook = papermill(name, "-p", *arguments, folder=tmp_path, status=1)
    (error,) = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert message in error.evalue


def test_a_cell_inserted_above_the_guard_does_not_turn_it_off(tmp_path):
    notebook = nbformat.read(ROOT / "notebooks/ledger.ipynb", 4)
    notebook.cells[2:2] = [nbformat.v4.new_code_cell("mine = 1") for _ in range(2)]
    nbformat.write(notebook, tmp_path / "mine.ipynb")
    command = BIN / "papermill", "mine.ipynb", "out.ipynb", "-p", "papers", "Guias"
    assert "Did you mean 'paper'" in shell(*command, cwd=tmp_path, status=1).stderr
