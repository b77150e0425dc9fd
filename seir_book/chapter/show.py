"""Put computed sentences, figures and tables in a notebook. All text is HTML-escaped.

Each output carries a record in its metadata, from which the commands write the files.
"""

import base64
import datetime
import json
import os
import re
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
from IPython.display import DisplayHandle, display
from matplotlib.figure import Figure

from seir_core.models.model import Declared

from ..papers.ledger import with_values
from ..papers.sections import citations
from ..papers.studies import Study
from ..papers.verdicts import VERDICTS
from ..spreadsheets import to_csv
from . import DOWNLOADS, FIGURES, KEY, NOTHING, SBML_ADDRESS, SCRAP, inputs, pictures, tables
from .tables import escape

ROOM = 16  # outputs that `reserve` keeps room for. Any more appear where they are made.
PAPERS = citations()


_places: list[DisplayHandle] = []  # where the next outputs go, if not in the present cell


def _display(data: dict[str, str], metadata: Mapping[str, object]) -> None:
    (_places.pop(0).update if _places else display)(data, raw=True, metadata=metadata)


def reserve() -> AbstractContextManager[None]:
    """Keep room in this cell. What is shown within the result's `with` block appears here."""
    places = [display(NOTHING, raw=True, display_id=True) for _ in range(ROOM)]
    return _Room([place for place in places if place])


class _Room(AbstractContextManager[None]):
    def __init__(self, places: list[DisplayHandle]) -> None:
        self.places = places

    def __enter__(self) -> None:
        _places[:] = self.places

    def __exit__(self, *_: object) -> None:
        while _places:
            _display(NOTHING, {})


def _html(markup: str, plain: str, **record: str) -> None:
    markup = f'<div class="seir tex2jax_ignore mathjax_ignore">{markup}</div>'
    metadata = {KEY: record} if record else {}
    _display({"text/html": markup, "text/plain": plain}, metadata)


def say(*sentences: str, lead: str = "", finding: str = "") -> None:
    """A paragraph, with a bold `lead`. Name it as a `finding` to quote it in the introduction."""
    text = " ".join(filter(None, sentences))
    record = {"finding": finding, "text": text} if finding else {}
    strong = f"<strong>{escape(lead)}</strong> " if lead else ""
    _html(f"<p>{strong}{escape(text)}</p>", f"{lead} {text}".strip(), **record)


def warning(text: str) -> None:
    """A warning in a box. The commands repeat it on standard error."""
    markup = f'<p class="seir-warning"><strong>Warning.</strong> {escape(text)}</p>'
    _html(markup, f"Warning. {text}", warning=text)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Collect the library's warnings. The list is filled on exit, without duplicates."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield texts
    texts += dict.fromkeys(str(each.message) for each in caught if each.category is UserWarning)


def about(value: float, digits: int = 2) -> str:
    """A count or a factor, rounded to `digits` significant digits: 4,300, or 2.1 million."""
    rounded = float(f"{value:.{digits}g}")
    if abs(rounded) >= 1e6:
        return f"{rounded / 1e6:,g} million"
    return f"{rounded:z,.0f}" if abs(rounded) >= 10 ** (digits - 1) else f"{rounded:zg}"


def percent(share: float) -> str:
    """A share to two digits, such as 0.57% or 27%."""
    return f"{about(100 * share)}%"


def span(values: Collection[float], form: Callable[[float], str] = about) -> str:
    """The lowest and the highest value, or just one if they read the same."""
    return " to ".join(dict.fromkeys([form(min(values)), form(max(values))]))


def listed(items: Iterable[object]) -> str:
    """Items in prose: a, b and c."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def day(date: datetime.date) -> str:
    """A date in words, such as 21 May 2020."""
    return f"{date.day} {date:%B %Y}"


def _caption(name: str, caption: str, as_printed: bool | None) -> tuple[str, str]:
    """A caption as markup and as text. A name like "Santos Figure 2" opens it with a credit."""
    credit = ""
    if as_printed is not None:
        paper, item = name.split(" ", 1)
        source = f"{item} of {PAPERS.get(paper, paper)}"
        credit = (
            f"Regenerates {source}."
            if as_printed
            else f"After {source}, with this run's parameters."
        )
    markup = f'<p class="seir-caption"><strong>{credit}</strong> {escape(caption)}</p>'
    return markup, f"{credit} {caption}".strip()


def _file_name(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")


def figure(
    drawn: Figure, name: str, caption: str, as_printed: bool | None = None, *, alt: str = ""
) -> None:
    """Show a figure with its caption. Pages number it, and make its anchor from `name`.

    `alt` says what the figure shows to a reader who cannot see it. By default it is the caption.

    For a paper's figure, `name` is like "Santos Figure 2", and `as_printed` says whether this run
    uses the paper's parameters. The caption then credits the paper.
    """
    png, panels = pictures.render(drawn)
    alt = alt or caption
    record = {"figure": _file_name(name), "alt": alt}
    if (form := os.environ.get(FIGURES, "png")) != "png":
        record[form] = base64.b64encode(pictures.vector(drawn, form)).decode()
    _display(
        {"image/png": base64.b64encode(png).decode(), "text/plain": caption},
        {"image/png": {"alt": alt}, KEY: record},
    )
    markup, plain = _caption(name, caption, as_printed)
    if panels:  # on a phone, panels.js shows these parts of the picture one below the other
        markup = f'<div data-panels="{json.dumps(panels)}">{markup}</div>'
    _html(markup, plain, caption=_file_name(name))


def sbml(models: Mapping[str, Declared] | Study) -> None:
    """Offer models by name, or each printed case of a study, for download as SBML files."""
    if isinstance(models, Study):
        models = {f"case {number}": case.model for number, case in models.cases.items()}
    # Each link holds its file, so that it also works in Jupyter and on a page that stands alone.
    links = [
        f'<a download="{_file_name(name)}.xml" href="{SBML_ADDRESS}'
        f'{base64.b64encode(model.to_sbml().encode()).decode()}">{escape(name)}</a>'
        for name, model in models.items()
    ]
    lead = "Download as SBML, to run in other simulators:"
    markup = f'<p class="seir-sbml">{lead} {", ".join(links)}.</p>'
    _html(markup, f"{lead} {', '.join(models)}.", sbml=", ".join(models))


def table(
    frame: pd.DataFrame,
    name: str,
    caption: str,
    formats: tables.Formats | None = None,
    as_printed: bool | None = None,
    split_before: str | None = None,
    exact: pd.DataFrame | None = None,
    *,
    fold: str | None = None,
    fold_second: str | None = None,
    links: Mapping[str, Sequence[str]] | None = None,
) -> None:
    """Show a table, with its index if that has a name, and any "note" under its row.

    To show a wide table as two, name the second's first column in `split_before`. The CSV is not
    split, and has every digit. Where the table has words for numbers, give those as `exact`.
    Pages number the table, and make its anchor from `name`.

    `fold` is a label under which the whole table is folded, and `fold_second` one for its second
    part. `links` gives, by column, where each cell leads, as "CHAPTER/name of a figure or table".
    """
    keys = [name for name in frame.index.names if name]
    frame, exact = (
        each.reset_index(drop=not any(each.index.names))
        for each in (frame, frame if exact is None else exact)
    )
    columns = [column for column in frame if column != "note"]
    at = columns.index(split_before) if split_before in columns else 0
    parts = [columns[:at], keys + columns[at:]] if at else [columns]
    markup, plain = _caption(name, caption, as_printed)
    targets = {
        column: [f"{chapter}/{_file_name(to)}" for chapter, to in (t.split("/", 1) for t in each)]
        for column, each in (links or {}).items()
    }
    first, *second = (tables.as_html(frame, part, formats or {}, targets) for part in parts)
    markup = _folded(markup + first + _folded("".join(second), fold_second) + DOWNLOADS, fold)
    latex = tables.as_latex(frame, parts, formats or {}, plain)
    _html(markup, caption, table=_file_name(name), csv=to_csv(exact), latex=latex)


def _folded(markup: str, label: str | None) -> str:
    if not (markup and label):
        return markup
    return f'<details class="seir-fold"><summary>{escape(label)}</summary>{markup}</details>'


def file_only(frame: pd.DataFrame, name: str, caption: str) -> None:
    """Record a table for the commands to write, unseen, where a larger one already shows it."""
    frame = frame.reset_index()
    latex = tables.as_latex(frame, [list(frame)], {}, caption)
    _display(NOTHING, {KEY: {"table": _file_name(name), "csv": to_csv(frame), "latex": latex}})


def changes(unless: str | None = None) -> None:
    """Show the parameters that a rerun has changed, `unless` this one is among them."""
    rows = {
        name: [Path(str(value)).name if name.endswith("_file") else str(value) for value in pair]
        for name, pair in inputs.changed().items()
    }
    if rows and unless not in rows:
        frame = pd.DataFrame.from_dict(rows, "index", columns=["default", "this run"])
        table(frame.rename_axis("parameter"), "Changes", "This is a rerun, with these changes.")


def results(**values: object) -> None:
    """Record numbers by name, unseen, for `results.json` and for scrapbook to read."""
    for name, value in values.items():
        value = value.item() if isinstance(value, np.generic) else value
        value = None if isinstance(value, float) and not np.isfinite(value) else value
        scrap = {"name": name, "data": value, "encoder": "json", "version": 1}
        metadata = {KEY: {"result": name, "value": value}}
        metadata["scrapbook"] = {"name": name, "data": True, "display": False}
        data = NOTHING if value is None else {SCRAP: scrap}  # scrapbook has no null
        display(data, raw=True, metadata=metadata)


def flows(model: Declared) -> None:
    """Draw a model's flows."""
    drawing = model.as_model().to_svg()
    _html(f'<div class="seir-flows">{drawing}</div>', ", ".join(model.as_model().flows))


def tally(rows: pd.DataFrame) -> str:
    """The verdicts of some rows of the ledger, counted in words."""
    counts = rows["verdict"].value_counts()
    labels = dict(
        zip(
            VERDICTS,
            ("reproduced", "within rounding", "different", "that we could not check"),
            strict=True,
        )
    )
    parts = [f"{counts[verdict]} {label}" for verdict, label in labels.items() if verdict in counts]
    return listed(parts) if parts else ""


def ledger_rows(chapter: str) -> None:
    """A chapter's rows of the ledger: each claim, and each table cell that is not reproduced."""
    rows = with_values(chapter).droplevel("chapter")
    say(
        f"Of this chapter's {len(rows)} printed results, we find {tally(rows)}.",
        "These rows always use the paper's own inputs, whatever the parameters of this run.",
    )
    columns = ["location", "quantity", "printed", "computed", "verdict", "note"]
    claims = rows[(rows.index == "claim") | (rows["verdict"] != VERDICTS[0])]
    caption = "Numbers and statements of the text and captions"
    caption += ", and every table cell that is not reproduced." if "cell" in rows.index else "."
    claims = claims.reset_index(drop=True)
    links, exact = {"location": f"{chapter}/" + claims["see"]}, claims[[*columns, "value"]]
    table(claims[columns], "verdicts", caption, exact=exact, links=links)
