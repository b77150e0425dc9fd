"""The whole book as one PDF: the site's pages are joined, and Chromium prints them."""

import html
import os
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

import yaml
from bs4 import BeautifulSoup, Tag
from pypdf import PdfReader

from .. import processes
from . import single_page

FILE = "book.pdf"
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
FLAGS = (
    *("--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--no-pdf-header-footer"),
    "--generate-pdf-document-outline",
    "--virtual-time-budget=120000",  # so that it waits for the formulas
)
NOT_ON_PAPER = (
    "script, .headerlink, .toctree-wrapper, .seir-csv, .seir-sbml, .tag_drawing details.hide, "
    "summary .expanded, .seir-pdf, .tag_provenance"
)
ABOUT = (
    "This copy leaves out the code that only draws figures and tables. The online book has that "
    "code, the explorer, and every table and model as a file."
)


def browser() -> str:
    """The path of Chromium, or of a browser that is built on it."""
    named = os.environ.get("SEIR_BOOK_BROWSER")
    path = next(filter(None, map(shutil.which, [named] if named else BROWSERS)), None)
    if not path:
        raise ValueError(
            "The PDF needs Chromium, Chrome or Edge: install one, or give the path of its program "
            "in the environment variable SEIR_BOOK_BROWSER."
        )
    return path


def _anchor(page: str, fragment: str = "") -> str:
    return f"{PurePosixPath(page).parent.name}-{PurePosixPath(page).stem}--{fragment}"


def _article(site: Path, page: str) -> Tag:
    """One page's content, with its folds open and its links leading within the joined book."""
    soup = BeautifulSoup((site / f"{page}.html").read_text("utf-8"), "html.parser")
    article = soup.select("article")[0]
    for each in article.select(NOT_ON_PAPER):
        each.extract()
    for app in article.select("#explorer-app"):
        app.string = "The explorer itself is in the online book."
    for fold in article.select("details"):
        fold["open"] = ""
    for each in article.select("[id]"):
        each["id"] = _anchor(page, str(each["id"]))
    for link in article.select("a[href]"):
        address = urlsplit(str(link["href"]))
        if not address.scheme and PurePosixPath(address.path).suffix in ("", ".html"):
            target = f"{PurePosixPath(page).parent}/{address.path}" if address.path else page
            link["href"] = f"#{_anchor(target, address.fragment)}"
        elif not address.scheme:
            link.unwrap()
    article.attrs = {"id": _anchor(page)}
    return article


def _contents(
    parts: Mapping[str, list[str]], articles: Mapping[str, Tag], numbers: Mapping[str, int]
) -> str:
    lines = []
    for caption, pages in parts.items():
        lines.append(f'<p class="part">{html.escape(caption)}</p>')
        for page in pages:
            title, anchor = html.escape(articles[page].select("h1")[0].get_text()), _anchor(page)
            number = numbers.get(anchor, "")
            lines.append(f'<a href="#{anchor}"><span>{title}</span><span>{number}</span></a>')
    return f'<nav><p class="heading">Contents</p>{"".join(lines)}</nav>'


def _print(page: Path, out: Path) -> None:
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # where its sandbox cannot start
    with processes.scratch() as profile:
        command = [browser(), *FLAGS, *["--no-sandbox"] * is_root, f"--user-data-dir={profile}"]
        command += [f"--print-to-pdf={out}", page.as_uri()]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode or not out.is_file():
        last = "".join(done.stderr.strip().splitlines()[-1:])
        raise ValueError(f"{command[0]} did not print the PDF ({last}): try another browser.")


def write(root: Path, site: Path) -> None:
    """Write the PDF into the rendered `site` of the book at `root`."""
    contents = yaml.safe_load((root / "_toc.yml").read_text("utf-8"))
    title = html.escape(yaml.safe_load((root / "_config.yml").read_text("utf-8"))["title"])
    parts = {"": [contents["root"]]}
    for part in contents["parts"]:
        pages = [str(PurePosixPath(each["file"]).with_suffix("")) for each in part["chapters"]]
        parts.setdefault(part.get("caption", ""), []).extend(pages)
    articles = {page: _article(site, page) for pages in parts.values() for page in pages}
    style = (root / "book/_static/pdf.css").read_text("utf-8")
    joined, numbers = site / "book/whole-book.html", dict[str, int]()
    for _ in range(2):  # the first printing tells on which page each chapter starts
        front = f"<header><p>{title}</p><p>{ABOUT}</p></header>"
        body = front + _contents(parts, articles, numbers) + "".join(map(str, articles.values()))
        page = single_page.document(title, f"<style>{style}</style>{body}{single_page.formulas()}")
        joined.write_text(page, "utf-8")
        _print(joined, site / FILE)
        printed = PdfReader(site / FILE)
        numbers = {
            name.lstrip("/"): 1 + (printed.get_destination_page_number(place) or 0)
            for name, place in printed.named_destinations.items()
        }
    joined.unlink()
