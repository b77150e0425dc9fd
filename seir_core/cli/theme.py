"""A Sphinx extension that takes Thebe out of the pages.

Jupyter Book always loads it, and twice over, which is an error in the browser. The book has no
use for it: it runs code on another host.
"""

from typing import Any


def _without_thebe(app: Any, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    for assets in (context["script_files"], context["css_files"]):
        assets[:] = [a for a in assets if "thebe" not in f"{a.filename} {a.attributes}"]


def setup(app: Any) -> dict[str, bool]:
    app.connect("html-page-context", _without_thebe, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
