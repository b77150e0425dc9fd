"""One page for many regions: a table that sorts, with a small chart in each row."""

from collections.abc import Mapping
from html import escape

import numpy as np

from ..trend import chance_of_growth, pace
from .one_region import Result

MARK = '<meta name="generator" content="seir-book forecast">'
STALE_DAYS = 14  # behind the latest region, beyond which a row is marked
WIDTH, HEIGHT = 170, 48
STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 76rem; margin: auto; padding: 1rem; }
h1, p, li { overflow-wrap: anywhere; }
main { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { border-top: 1px solid #ddd; padding: 0.4em 0.6em; text-align: left; }
th button { all: unset; cursor: pointer; font-weight: bold; }
th button:focus-visible { outline: 2px solid #0072b2; }
[aria-sort=ascending] button::after { content: " ▲"; }
[aria-sort=descending] button::after { content: " ▼"; }
small { color: #555; display: block; white-space: nowrap; }
mark { background: #e69f0055; }
td:last-child { font-size: 0.8em; min-width: 16em; }
"""
SCRIPT = """
for (const heading of document.querySelectorAll("thead th")) {
  heading.querySelector("button")?.addEventListener("click", () => {
    // Names start at A, and numbers with the largest.
    const first = heading.cellIndex ? -1 : 1;
    const sign = heading.ariaSort ? (heading.ariaSort === "descending" ? 1 : -1) : first;
    for (const other of heading.parentNode.children) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    const key = (row) => row.cells[heading.cellIndex].dataset.key;
    const names = new Intl.Collator("en", { numeric: true }).compare;
    const order = heading.cellIndex ? (a, b) => a - b : names;
    const blank = (row) => key(row) === "";
    const body = document.querySelector("tbody");
    const rule = (a, b) => blank(a) - blank(b) || sign * order(key(a), key(b));
    body.append(...[...body.rows].sort(rule));
  });
}
"""


def page(
    results: Mapping[str, Result],
    failures: Mapping[str, str],
    days: int,
    source: str,
    count: str,
    disease: str,
) -> str:
    """The page, as one file that needs nothing else. The likeliest to be growing come first."""
    noun = count.capitalize()
    titles = ["Region", "Trend", "R now", f"{noun} last week", f"{noun} in the next {days} days"]
    header = "".join(f'<th scope="col"><button>{title}</button></th>' for title in titles)
    header += f'<th scope="col">{noun} a week</th><th scope="col"><button>Warnings</button></th>'
    ordered = sorted(results, key=lambda name: -_chance(results[name]))
    latest = max((each.last_date for each in results.values()), default="")
    rows = [_row(results[name].title or name, results[name], latest) for name in ordered]
    for name, why in failures.items():
        cells = _cell(name, name) + _cell("", "–") * 5 + _cell(99, f"No forecast. {why}")
        rows.append(f"<tr>{cells}</tr>")
    title = escape(f"{disease[0].upper()}{disease[1:]}: forecasts of {count} from {source}")
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">{MARK}'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{title}</title><style>{STYLE}</style></head><body>'
        f"<h1>{title}</h1><p>R is the number that one case infects, on each region's last date. "
        "Ranges are 90% bands. Each chart has its own scale, and shows twelve weeks of counts and "
        "then the forecast. Those counts and the last week's are as repaired. "
        " Select a heading to sort.</p>"
        f"<main><table><thead><tr>{header}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
        f"</main><script>{SCRIPT}</script></body></html>\n"
    )


def _chance(result: Result) -> float:
    return chance_of_growth(result.r) if result.r and result.growth else -1


def _cell(key: object, text: str, below: str = "") -> str:
    return f'<td data-key="{escape(str(key))}">{escape(text)}<small>{escape(below)}</small></td>'


def _row(name: str, result: Result, latest: str) -> str:
    past, r, more = np.r_[result.past[:-1], result.last_week], result.r, result.more
    cells = [_cell(name, name, f"data to {result.last_date}")]
    if (days := np.datetime64(latest) - np.datetime64(result.last_date)).astype(int) > STALE_DAYS:
        cells[0] = cells[0].replace("</td>", f"<mark>Data stopped {days} earlier</mark></td>")
    if r and result.growth:
        cells.append(_cell(_chance(result), result.verdict, pace(result.growth)))
    else:
        cells.append(_cell("", result.verdict or "–"))
    if r:
        cells.append(_cell(r["q50"], f"{r['q50']:.2f}", f"{r['q05']:.2f} to {r['q95']:.2f}"))
    else:
        cells.append(_cell("", "–"))
    cells += [
        _cell(past[-1], f"{past[-1]:,.0f}"),
        _cell(more["q50"], f"{more['q50']:,.0f}", f"{more['q05']:,.0f} to {more['q95']:,.0f}"),
        f"<td>{_chart(past, result)}</td>",
        _cell(len(result.warnings), " ".join(result.warnings)),
    ]
    return f"<tr>{''.join(cells)}</tr>"


def _chart(past: np.ndarray, result: Result) -> str:
    low, median, high = (np.r_[past[-1], result.weekly[q]] for q in ("q05", "q50", "q95"))
    top = max(past.max(), high.max(), 1)
    x = np.linspace(2, WIDTH - 2, len(past) + len(median) - 1)
    before, after = x[: len(past)], x[len(past) - 1 :]

    def points(places: np.ndarray, values: np.ndarray) -> str:
        heights = HEIGHT - 2 - (HEIGHT - 4) * values / top
        return " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(places, heights, strict=True))

    return (
        f'<svg width="{WIDTH}" height="{HEIGHT}" role="img" fill="none" stroke-width="1.5" '
        f'aria-label="{result.count.capitalize()} a week, on a scale up to {top:,.0f}">'
        f'<path d="M0 {HEIGHT - 2}H{WIDTH}" stroke="#ddd"/>'
        f'<polygon points="{points(after, high)} {points(after[::-1], low[::-1])}" fill="#cfe8f8"/>'
        f'<polyline points="{points(before, past)}" stroke="#000"/>'
        f'<polyline points="{points(after, median)}" stroke="#0072b2"/></svg>'
    )
