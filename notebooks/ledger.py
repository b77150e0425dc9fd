# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,jupyter,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: kernelspec,jupytext,-jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The ledger
#
# Which of the printed results follow from the printed inputs? This page lists every result cell
# of the papers' tables of cases, and the numbers and statements of their text and captions. Each
# row's location leads to our figure or table. You can [check a paper of your
# own](../book/check.md) in the same way.

# %% tags=["parameters"]
paper = "all"  # or one of Carcione, Santos, Savioli and Guias
verdict = "all"  # or one of reproduced, within rounding, differs and could not check
paper_file = None  # the TOML file of another paper, to check in place of the book's

# %% jupyter={"source_hidden": true} tags=["set-up"]
import pandas as pd

from seir_book.chapter import comparisons, inputs, plots, show
from seir_book.papers.ledger import COLUMNS, chosen
from seir_book.papers.verdicts import DIFFERS, REPRODUCED, VERDICTS
from seir_core import checks

inputs.refuse_misspelt()
file = inputs.text(paper_file) and inputs.data_path("paper_file", paper_file)
papers = list(dict.fromkeys(section.paper for section in chosen(file=file)))
paper = checks.one_of("paper", paper, ["all", *papers])
verdict = checks.one_of("verdict", verdict, ["all", *VERDICTS])

# %% jupyter={"source_hidden": true} tags=["remove-input"]
show.changes()

# %% [markdown]
# We run every printed case again, and give each printed result a verdict.

# %%
from seir_book.papers.ledger import with_values

rows = with_values(file=file).reset_index()

# %% jupyter={"source_hidden": true} tags=["remove-input"]
cells, claims = (rows[rows["kind"] == kind] for kind in ("cell", "claim"))
agreed = [part["verdict"].isin(VERDICTS[:2]).sum() for part in (cells, claims)]
show.say(
    f"Of the {len(cells)} results in the papers' tables,",
    f"{'all' if agreed[0] == len(cells) else agreed[0]} follow from the printed inputs, to",
    f"within 1% or their rounding. So do {agreed[1]} of the {len(claims)} numbers and statements",
    "in their text.",
    finding="ledger",
)
parts = {"tables": cells, "text": claims}
show.say(*(f"In the {k} we find {show.tally(part)}." for k, part in parts.items() if len(part)))
counts = pd.crosstab(rows["paper"].to_numpy(), rows["verdict"].to_numpy())
counts = counts.reindex(index=papers, columns=VERDICTS, fill_value=0)
figure, (ax,) = plots.panels(1, height=2.4)
for name, colour in zip(VERDICTS, ("#009E73", "#E69F00", "#D55E00", plots.DATA), strict=True):
    before = counts.loc[:, :name].sum(axis=1) - counts[name]
    ax.barh(counts.index, counts[name], left=before, color=colour, label=name)
plots.legend(ax)
ax.set_xlabel("Printed results")
ax.invert_yaxis()
reproduced = [f"{row[REPRODUCED]} of {row.sum()} for {name}" for name, row in counts.iterrows()]
alt = f"A stacked bar for each paper. The results reproduced are {show.listed(reproduced)}."
show.figure(figure, "Count", "The verdicts on each paper's printed results.", alt=alt)
show.table(counts.rename_axis("paper"), "Count", "Verdicts by paper.")
for section in chosen(file=file):  # a paper with no chapter of its own has its table here
    if section.table() and (file or not section.has_a_chapter):
        comparisons.printed_table(section)

# %% [markdown]
# ## The rules
#
# Each verdict is computed, by these rules:
#
# - **reproduced**: ours rounds or is cut off to the printed number, or is within 1% of it, or
#   within 2 days of a date.
# - **within rounding**: ours is that close only when each fitted input moves by up to half a unit
#   of its last printed digit.
# - **differs**: neither. The note says why, where we know.
# - **could not check**: our copy of the paper does not settle it.
#
# A printed number gets the precision that its authors gave it. In running text, the zeros that end
# a number such as 220,000 do not count as digits. "About" allows 10% either way. "Almost"
# allows 10% less, but only 1% more. A range must hold every case that it is about. An error that
# is repeated has only one row.
#
# A statement without a number is judged by the test in its note. For the book's four papers, those
# tests and the choice of claims are model-labelled: a language model read them and wrote these.
#
# The book's SEIR runs use the papers' scheme and the conventions in [The
# models](../book/models.md). No input or tolerance was adjusted to make a row agree.
#
# ## Where we get something else


# %% jupyter={"source_hidden": true} tags=["remove-input"]
def linked(part: pd.DataFrame, columns: list[str], name: str, caption: str) -> None:
    """Show some rows, each with a link to its figure or table."""
    links = {"location": part["chapter"] + "/" + part["see"]}
    show.table(part[columns].reset_index(drop=True), name, caption, links=links)


if paper != "all":
    rows = rows[rows["paper"] == paper]
if not file:
    show.say(
        "The book's four papers were written quickly, during an emergency, and they print enough",
        "for anyone to check them. Their differences are errors in captions, loose wording, and",
        "bounds that were not applied as printed.",
    )
columns = [column for column in COLUMNS if column != "verdict"]
caption = f"The rows that differ (paper: {paper})."
linked(rows[rows["verdict"] == DIFFERS], columns, "Differences", caption)

# %% [markdown]
# ## Every row

# %% jupyter={"source_hidden": true} tags=["remove-input"]
if verdict != "all":
    rows = rows[rows["verdict"] == verdict]
caption = (
    f"{len(rows)} rows (paper: {paper}; verdict: {verdict}), of which "
    f"{(rows['verdict'] == REPRODUCED).sum()} are reproduced. M is millions and k thousands."
)
linked(rows, COLUMNS, "Ledger", caption)
show.results(**{name.replace(" ", "_"): (rows["verdict"] == name).sum() for name in VERDICTS})
