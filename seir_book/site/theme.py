"""A Sphinx extension that mends the theme's pages and its search.

Jupyter Book always loads Thebe, and twice over, which is an error in the browser. The book has no
use for it: it runs code on another host. A page's title, which in a fork is the user's text, would
go unescaped into the heading for print and into the search results. Every fold has the same label
for a screen reader, in place of its own. And the search ignores numbers.
"""

import html
import json
import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

NUMBER = r"\d+(?:[.,]\d+)*"
# The search's own splitter would part 41,000 at its comma.
SPLITTER = rf"var splitQuery = (text) => text.match(/{NUMBER}(?!\w)|[\p{{L}}\p{{N}}_]+/gu) ?? [];"
SKIPS_NUMBERS = r"queryTerm.match(/^\d+$/)"


def _fix_page(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: object) -> None:
    for assets in (context["script_files"], context["css_files"]):
        assets[:] = [a for a in assets if "thebe" not in f"{a.filename} {a.attributes}"]
    if "pagetitle" in context:
        context["pagetitle"] = html.escape(context["pagetitle"])
    if "body" in context:
        context["body"] = context["body"].replace(' aria-label="Toggle hidden content"', "")


def _numbers_on(page: Path) -> list[str]:
    """The numbers in a page's own text, each with and without its commas."""
    article = page.read_text("utf-8").partition("<article")[2].partition("</article>")[0]
    found = set(re.findall(NUMBER, html.unescape(re.sub("<[^>]*>", " ", article))))
    return sorted(found | {number.replace(",", "") for number in found})


def _fix_search(app: Sphinx, error: Exception | None) -> None:
    path, tools = Path(app.outdir, "searchindex.js"), Path(app.outdir, "_static/searchtools.js")
    if not path.is_file():
        return
    index = json.loads(path.read_text("utf-8").removeprefix("Search.setIndex(")[:-1])
    index["alltitles"] = {html.escape(k, False): v for k, v in index["alltitles"].items()}
    terms = {term: pages for term, pages in index["terms"].items() if not term.isdigit()}
    for place, page in enumerate(index["docnames"]):
        for number in _numbers_on(Path(app.outdir, f"{page}.html")):
            terms.setdefault(number, []).append(place)
    path.write_text(f"Search.setIndex({json.dumps(index | {'terms': terms})})", "utf-8")
    script = tools.read_text("utf-8").replace(SKIPS_NUMBERS, "false")
    tools.write_text(f"{script}\n{SPLITTER}\n", "utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", _fix_page, priority=900)
    app.connect("build-finished", _fix_search)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
