"""The figures, tables and findings that an executed notebook carries."""

import base64
import re
from collections import Counter
from collections.abc import Iterator, Mapping

from nbformat import NotebookNode
from nbformat.v4 import new_output

from ..chapter import KEY, SBML_ADDRESS

CAPTION = '<p class="seir-caption">'
VECTORS = ("pdf", "svg")


def records(
    notebook: NotebookNode, kind: str
) -> Iterator[tuple[NotebookNode, NotebookNode, dict[str, str]]]:
    """Each cell and output with a record of this kind, such as "figure" or "finding"."""
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            record = output.get("metadata", {}).get(KEY, {})
            if kind in record:
                yield cell, output, record


def files(notebook: NotebookNode) -> dict[str, bytes]:
    """Every figure as PNG and in any vector form, and every table as CSV and LaTeX, by path."""
    found = {}
    for _, output, record in records(notebook, "figure"):
        forms = {"png": output.data["image/png"]} | {f: record[f] for f in VECTORS if f in record}
        for form, content in forms.items():
            found[f"figures/{record['figure']}.{form}"] = base64.b64decode(content)
    for *_, record in records(notebook, "table"):
        found[f"tables/{record['table']}.csv"] = record["csv"].encode()
        found[f"tables/{record['table']}.tex"] = record["latex"].encode()
    return found


def drop_vectors(notebook: NotebookNode) -> None:
    """Take the vector figures out of their records, once they are files."""
    for *_, record in records(notebook, "figure"):
        for form in VECTORS:
            record.pop(form, None)


def results(notebook: NotebookNode) -> dict[str, object]:
    """The named results."""
    return {record["result"]: record["value"] for *_, record in records(notebook, "result")}


def drop_unseen(notebook: NotebookNode) -> None:
    """Take out the outputs that only record a result or a file, which a page cannot show."""
    for cell, output, _ in [*records(notebook, "result"), *records(notebook, "table")]:
        if "text/html" not in output.data:
            cell.outputs.remove(output)


def number(notebook: NotebookNode, chapter: int | None = None) -> dict[str, str]:
    """Give each figure and table an anchor, and open its caption with a number that links there.

    An anchor comes from the name, so a link outlives a change of the numbers. The result has the
    anchors by name.
    """
    anchors, used = dict[str, str](), Counter[str]()
    for kind, key in {"figure": "caption", "table": "table"}.items():
        for count, (cell, output, record) in enumerate(list(records(notebook, key)), 1):
            anchor = f"{kind}-{record[key]}"
            used[anchor] += 1
            anchor += f"-{used[anchor]}" * (used[anchor] > 1)
            anchors.setdefault(record[key], anchor)
            label = f"{kind.title()} {f'{chapter}.' if chapter else ''}{count}"
            link = f'<a class="seir-number" href="#{anchor}">{label}</a> '
            target = f'<div class="seir seir-anchor" id="{anchor}"></div>'
            opening = CAPTION + link if kind == "figure" else target + CAPTION + link
            output.data["text/html"] = output.data["text/html"].replace(CAPTION, opening, 1)
            if kind == "figure":
                picture = cell.outputs.index(output) - 1
                cell.outputs.insert(picture, new_output("display_data", {"text/html": target}))
    return anchors


def link(notebook: NotebookNode, own: Mapping[str, str], others: Mapping[str, str]) -> None:
    """Lead each marked cell of a table to its figure or table, if some page shows that.

    `own` has this page's anchors by name, and `others` the book's addresses by CHAPTER/NAME.
    """

    def linked(mark: re.Match[str]) -> str:
        here = own.get(mark[1].partition("/")[2])
        address = f"#{here}" if here else others.get(mark[1])
        return f'<a href="{address}">' if address else "<a>"

    for _, output, _ in records(notebook, "table"):
        output.data["text/html"] = re.sub(
            '<a data-see="([^"]*)">', linked, output.data["text/html"]
        )


def detach_models(notebook: NotebookNode, prefix: str) -> dict[str, bytes]:
    """Take the SBML files out of their links, which then lead to ../`prefix`NAME.xml."""
    found = {}

    def detach(link: re.Match[str]) -> str:
        found[prefix + link[1]] = base64.b64decode(link[2])
        return f'download href="../{prefix}{link[1]}"'

    for _, output, _ in records(notebook, "sbml"):
        link = f'download="([^"]*)" href="{SBML_ADDRESS}([^"]*)"'
        output.data["text/html"] = re.sub(link, detach, output.data["text/html"])
    return found


def fold_label(cell: NotebookNode) -> str | None:
    """The label under which pages fold this cell, if one of its tags calls for that."""
    labels = {
        "parameters": "Parameters",
        "injected-parameters": "Your parameters",
        "set-up": "Set-up",
        "deaths-fitted": "The deaths as fitted",
        "provenance": "How this page was made",
        "solution": "Solution",
        "the-data": "The counts, and every repair",
        "tables": "R and the forecast as tables",
        "stepwise-fit": "The papers' method: a stepwise fit",
        "intensive-care": "Intensive care",
    }
    return next((labels[tag] for tag in cell.metadata.get("tags", ()) if tag in labels), None)
