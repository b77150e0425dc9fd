import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from reference import seir_by_euler
from scipy.integrate import solve_ivp

from seir_book.papers import ledger, load_study, sections
from seir_book.paths import DATA

from support import ROOT

GUIDES_PAPER = re.findall(r"(?s)```toml\n(.*?)```", (ROOT / "book/check.md").read_text("utf-8"))[0]


@pytest.fixture(scope="module")
def rows():
    return ledger().droplevel("chapter")


def test_the_printed_tables(rows):
    cells = rows.loc["cell"]
    assert cells["verdict"].value_counts().to_dict() == {"reproduced": 126, "within rounding": 4}
    assert cells.loc[cells["verdict"] != "reproduced", ["paper", "quantity"]].values.tolist() == [
        ["Santos", "Case 1: last day"],
        *(["Savioli", f"Case {n}: last day"] for n in (1, 2, 4)),
    ]


def test_no_verdict_changes_unnoticed(rows):
    """exceptions.csv lists every row that is not reproduced."""
    expected = pd.read_csv(Path(__file__).with_name("exceptions.csv"), dtype=str)
    found = rows.loc[rows["verdict"] != "reproduced", expected.columns]
    assert found.values.tolist() == expected.values.tolist()
    assert len(rows.loc["claim"]) == 72


def test_every_difference_says_what_failed_and_why(rows):
    claims = [claim for section in sections.sections().values() for claim in section.claims()]
    notes = {(claim["location"], claim["quantity"]): claim["note"] for claim in claims}
    differing = rows[rows["verdict"] == "differs"]
    assert len(differing) == 11
    for row in differing.itertuples():
        explanation = notes[row.location, row.quantity]
        assert row.note.startswith("Fails") and row.note.endswith(explanation), row.quantity
        assert len(explanation) > 20
    assert not rows["note"][rows["verdict"] == "reproduced"].str.contains("Fails").any()
    note = differing.set_index("printed").loc["4-5 days", "note"]
    assert note.startswith("Fails: case 4 is 13.7% lower.")


def test_a_verdict_follows_from_the_printed_value(write):
    text = (DATA / "papers/santos.toml").read_text("utf-8").replace("1.06%", "2.00%")
    found = ledger(file=write(text, "wrong.toml")).set_index("quantity")
    assert found.loc["Case 2: IFR", "verdict"] == "differs"


def test_the_guide_s_paper_against_a_model_that_is_solved_apart(write):
    found = ledger(file=write(GUIDES_PAPER, "paper.toml")).set_index("quantity")
    assert found["verdict"].value_counts().to_dict() == {"reproduced": 9, "differs": 1}

    def change(t, y):
        s, e, i, h, r, _ = y
        infection = (0.7 if t < 30 else 0.35) * s * i / (s + e + i + h + r)
        out = [-infection, infection - e / 3, e / 3 - i / 4, 0.05 * i / 4 - h / 10]
        return [*out, 0.95 * i / 4 + 0.83 * h / 10, 0.17 * h / 10]

    run = solve_ivp(change, (0, 1096), [5e6 - 200, 200, 0, 0, 0, 0], max_step=0.5, rtol=1e-8)
    row = found.loc["Case severe: final D"]
    assert (row["computed"], row["verdict"]) == (f"{run.y[-1, -1] / 1000:.1f} K", "differs")


def test_a_fifth_file_is_in_the_ledger_with_any_number_of_periods(tmp_path, monkeypatch):
    shutil.copy(DATA / "papers/guias.toml", tmp_path)
    betas = [f"beta_{n}" for n in range(1, 13)]
    (tmp_path / "table.csv").write_text(f"case,{','.join(betas)},r0_12\nA,{'0.3,' * 12}1.6\n")
    (tmp_path / "fifth.toml").write_text(
        'paper = "Fifth"\n[long]\ntable_file = "table.csv"\n'
        f"model = {{ population = 1e6, change_days = {[*range(10, 120, 10)]}, "
        "incubation_days = 3, infectious_days = 5, fatality_rate = 0 }"
    )
    monkeypatch.setattr(sections, "FOLDER", tmp_path)
    last = ledger().iloc[-1]  # R0 is 0.3 times 5, and 0.3 may stand for up to 0.35
    assert [*last[["paper", "computed", "verdict"]]] == ["Fifth", "1.50", "within rounding"]
    assert [*sections.citations()] == ["Guias", "Fifth"]


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("[[hospital.claims]]", "[[hospital.claim]]", "Did you mean 'claims'"),
        ("| final D\n", "| finalD\n", "case mild, column finalD: 'finalD' is neither"),
        ("| final D\n", "| final X\n", "Unknown compartment or flow 'X'"),
        ("| contact_2", "| contact_3", "contact has a gap"),
        ("| 5,545", "| 5,5", "Cannot read the printed value '5,5'"),
        ("| 5,545", "| day 5", "is a time"),
        ("| 5,545", "", "Check the row of case 'mild'"),
        ("severe |", "mild |", "Check the row of case 'mild'"),
        (", fatal = 0.17", "", "fatal has no value"),
        ("first_date = 2020-03-01", "", "give first_date"),
        ('"about 21,000"', "21000", "claim 2: Give printed in quotes"),
        ('run = "severe"', 'run = "sever"', "Did you mean 'severe'"),
        ('paper = "Example"', "", "Start the file with paper"),
        ('table = "Table 2"', "table = Table 2", "line 5"),
    ],
)
def test_a_fault_in_a_paper_s_file_is_named_with_its_place(write, right, wrong, message):
    assert right in GUIDES_PAPER
    with pytest.raises(ValueError, match=rf"^paper\.toml.*{re.escape(message)}"):
        ledger(file=write(GUIDES_PAPER.replace(right, wrong), "paper.toml"))


@pytest.mark.parametrize(
    ("name", "errors"),
    [
        ("lombardy", {1: 129.2, 4: 198.5, 5: 219.2, 8: 198.8}),
        ("rmba_may", {1: 3.81, 2: 5.24, 3: 5.99, 4: 5.03}),
        ("rmba_september", {1: 354.6, 2: 140.9, 3: 136.0, 4: 186.5}),
    ],
)
def test_the_printed_cases_errors_match_a_separate_implementation(name, errors):
    study = load_study(name)
    deaths = study.deaths()
    for number, expected in errors.items():
        model = study.cases[number].model
        ours = model.simulate(len(deaths), "euler")["D"].to_numpy()
        separate = seir_by_euler(model, len(deaths))[-1]
        assert ours == pytest.approx(separate, rel=1e-9)
        assert ((ours[1:] - deaths) ** 2).mean() ** 0.5 == pytest.approx(expected, rel=2e-3)


def test_moving_the_late_deaths_keeps_the_total():
    study = load_study("lombardy")
    moved = (study.corrected() - study.reported).diff()
    assert moved["2020-04"].sum() == pytest.approx(282) == -moved["2020-05-02"]
    assert study.corrected().iloc[-1] == study.reported.iloc[-1]
