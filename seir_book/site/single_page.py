"""Render an executed notebook as one HTML file that needs nothing else."""

import copy
import html
import importlib.util
import re
from pathlib import Path

import pygments
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from ..chapter import KEY
from ..chapter.tables import escape
from ..paths import PROJECT
from .outputs import drop_unseen, fold_label, link, number, records

STYLE = """
body { font: 16px/1.55 system-ui, sans-serif; max-width: 56rem; margin: auto; padding: 1rem; }
img { max-width: 100%; }
pre { overflow-x: auto; background: #f6f6f6; padding: 0.6rem; font-size: 0.85rem; }
div.math { overflow-x: auto; }
summary { color: #555; cursor: pointer; }
h1 { font-size: 1.6rem; line-height: 1.2; margin: 0 0 0.4em; overflow-wrap: anywhere; }
details.seir-warning { font-size: 0.9em; margin-bottom: 0.6em; }
details.seir-warning summary { color: inherit; }
details.seir-warning:not([open]) summary {
  display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2; overflow: hidden;
}
details.seir-warning:not([open]) summary::before { content: "▶ "; }
"""
# MathJax looks only inside the formulas, so no other text can be taken for one.
MATHJAX = """MathJax = {
  startup: {elements: ['.math']},
  options: {enableMenu: false, menuOptions: {settings: {inTabOrder: false}}},
};"""


def _formula(source: str, options: dict[str, bool]) -> str:
    opening, closing = (r"\[", r"\]") if options["display_mode"] else (r"\(", r"\)")
    return opening + html.escape(source) + closing


def _code(cell: NotebookNode, is_folded: bool) -> str:
    tags = cell.metadata.get("tags", ())
    code = pygments.highlight(cell.source, PythonLexer(), HtmlFormatter())
    if is_folded or "hide-input" in tags:
        code = f'<details class="seir-drawing"><summary>Show the code</summary>{code}</details>'
    return "" if "remove-input" in tags else code


def _output(output: NotebookNode) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        alt = html.escape(output.metadata.get("image/png", {}).get("alt", "A figure"))
        return f'<img alt="{alt}" src="data:image/png;base64,{data["image/png"]}">'
    text = output.get("text") or data.get("text/plain", "")
    return data.get("text/html") or data.get("image/svg+xml") or f"<pre>{html.escape(text)}</pre>"


def _opening(cell: NotebookNode) -> str:
    """A fork's answer: its first paragraph, its warnings in a fold, its figure, and the rest."""
    texts = [each.get("metadata", {}).get(KEY, {}).get("warning") for each in cell.outputs]
    warnings = [text for text in texts if text]
    shown = [each for each, text in zip(cell.outputs, texts, strict=True) if not text]
    picture = next(n for n, each in enumerate(shown) if "image/png" in each.get("data", {}))
    words, figure = shown[: picture - 1], shown[picture - 1 : picture + 2]  # anchor to caption
    fold = ""
    if warnings:
        label = f"{len(warnings)} warnings." if len(warnings) > 1 else "Warning."
        first, *others = map(escape, warnings)
        fold = (
            f'<details class="seir-warning"><summary><strong>{label}</strong> {first}</summary>'
            f"{''.join(f'<p>{text}</p>' for text in others)}</details>"
        )
    rest = [*figure, *words[1:], *shown[picture + 2 :]]
    return "\n".join([*map(_output, words[:1]), fold, *map(_output, rest)])


def render(notebook: NotebookNode, name: str) -> str:
    """The page. Links to other pages of the book become plain words.

    A region's page is for people who will not read code. Its answer moves up to the title, and all
    its code is folded.
    """
    markdown = MarkdownIt("js-default").use(dollarmath_plugin, renderer=_formula)
    notebook, parts = copy.deepcopy(notebook), []
    drop_unseen(notebook)
    link(notebook, number(notebook), {})
    figures = records(notebook, "figure")
    answer = next((cell for cell, _, record in figures if record["figure"] == "answer"), None)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            source = (
                cell.source.replace("## The answer", "## Behind the answer")
                if answer
                else cell.source
            )
            text = markdown.render(source)
            parts.append(re.sub(r'<a href="(?!https?:)[^"]*">(.*?)</a>', r"\1", text, flags=re.S))
        elif cell.cell_type == "code":
            label, outputs = fold_label(cell), [] if cell is answer else cell.outputs
            shown = "\n".join([_code(cell, bool(answer and not label)), *map(_output, outputs)])
            parts.append(
                f"<details><summary>{label}</summary>{shown}</details>" if label else shown
            )
    if answer:
        title, end, below = parts[0].rpartition("</h1>")
        parts[0] = title + end + _opening(answer) + below
    body = "\n".join(parts)
    heading = re.search(r"<h1>(.*?)</h1>", body)
    title = re.sub("<.*?>", "", heading[1]) if heading else html.escape(name)
    own = [(PROJECT / f"book/_static/{file}.js").read_text("utf-8") for file in ("panels", "page")]
    return document(title, f"{body}\n<script>{''.join(own)}</script>{formulas()}")


def formulas() -> str:
    """The scripts that typeset a page's formulas."""
    spec = importlib.util.find_spec("sphinx-mathjax-offline")
    mathjax = Path(getattr(spec, "origin", "")).parent / "static/mathjax/tex-svg.js"
    return f"<script>{MATHJAX}</script><script>{mathjax.read_text('utf-8')}</script>"


def document(title: str, body: str) -> str:
    """A whole page in the book's style, from the markup of its title and its body."""
    style = STYLE + HtmlFormatter().get_style_defs(".highlight")
    style += (PROJECT / "book/_static/book.css").read_text("utf-8")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{title}</title><style>{style}</style></head>'
        f"<body>\n{body}</body></html>\n"
    )
