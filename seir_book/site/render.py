"""Stage the executed chapters with the prose pages, and have Jupyter Book render them."""

import json
import re
import subprocess
from collections.abc import Mapping
from pathlib import Path

import nbformat
import yaml
from nbformat import NotebookNode

from .. import processes
from ..chapter import DOWNLOADS
from . import chapters, explorer, launch, markdown, outputs, reference_pages

PDF_LINK = '<span class="seir-pdf">Or take <a href="../{}">the whole book as one PDF</a>.</span>'


def render(
    root: Path,
    executed: Mapping[str, NotebookNode],
    work: Path,
    address: str | None,
    pdf_file: str | None = None,
) -> Path:
    """Render the site inside `work`, and return its folder. A warning is a failure.

    The front page links to `pdf_file`, which the caller is to write into that folder.
    """
    prose = [root / "_toc.yml", *(path for path in (root / "book").rglob("*") if path.is_file())]
    files = {path.relative_to(root).as_posix(): path.read_bytes() for path in prose}
    files["book/parameters.md"] += reference_pages.parameters(executed).encode()
    files["book/build.md"] += reference_pages.provenance(executed, root / "data").encode()
    files["book/_static/explorer.js"] = explorer.script(root / "book/explorer", executed).encode()
    numbers, figures, anchors = chapters.numbers(root), dict[str, str](), {}
    for name, notebook in executed.items():
        for cell, _, record in outputs.records(notebook, "figure"):
            cell.metadata["mystnb"] = {"image": {"alt": record["alt"]}}
        for path, picture in outputs.files(notebook).items():
            if path.endswith(".png"):  # for the prose pages; Sphinx copies only those in use
                files[f"book/{path.replace('/', f'/{name}-')}"] = picture
        if address:
            notebook.cells.insert(1, launch.install_cell(root, address))
        # The download is the notebook as it ran. The page's copy gains links to its tables.
        files[f"downloads/{name}.ipynb"] = nbformat.writes(notebook).encode()
        for _, output, record in outputs.records(notebook, "table"):
            path = (
                "ledger.csv"
                if name == record["table"] == "ledger"
                else f"tables/{name}-{record['table']}.csv"
            )
            files[f"extra/{path}"] = record["csv"].encode()
            latex = f"tables/{name}-{record['table']}.tex"
            files[f"extra/{latex}"] = record["latex"].encode()
            downloads = (
                f'<p class="seir-csv"><a download href="../{path}">Download as CSV</a> or '
                f'<a download href="../{latex}">as LaTeX</a></p>'
            )
            if "text/html" in output.data:
                output.data["text/html"] = output.data["text/html"].replace(DOWNLOADS, downloads)
        outputs.drop_unseen(notebook)
        for path, model in outputs.detach_models(notebook, f"sbml/{name}-").items():
            files[f"extra/{path}"] = model
        anchors[name] = outputs.number(notebook, numbers.get(f"notebooks/{name}"))
        figures |= _quoted_figures(name, notebook)
    addresses = {
        f"{name}/{shown}": f"{name}.html#{anchor}"
        for name, own in anchors.items()
        for shown, anchor in own.items()
    }
    for name, notebook in executed.items():
        outputs.link(notebook, anchors[name], addresses)
        _fold(notebook)
        files[f"notebooks/{name}.ipynb"] = nbformat.writes(notebook).encode()
    findings = {
        record["finding"]: record["text"]
        for notebook in reversed([*executed.values()])  # a fork comes later, and must not prevail
        for *_, record in outputs.records(notebook, "finding")
    }
    quoted = {name: markdown.literal(text) for name, text in findings.items()}
    quoted["pdf"] = PDF_LINK.format(pdf_file) if pdf_file else ""
    files["_config.yml"] = _config(root, quoted | {"figures": figures}, address).encode()
    for path, content in files.items():
        (work / path).parent.mkdir(parents=True, exist_ok=True)
        (work / path).write_bytes(content)
    builder = ["jupyter_book.cli.main:main", "build", ".", "-W", "--keep-going", "-q"]
    settings = {processes.SCRATCH: str(work)}
    with processes.child(
        *builder, settings=settings, cwd=work, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        messages = process.communicate()[1].decode(errors="replace")
    if process.returncode:
        lines = re.sub(r"\x1b\[[\d;]*m", "", messages).replace(f"{work}/", "").splitlines()
        causes = [line for line in lines if re.search("WARNING|ERROR|Error:", line)]
        raise ValueError(f"The site did not render: {' '.join(causes[:5] or lines[-5:])}")
    html = work / "_build/html"
    for download in (work / "downloads").iterdir():
        download.replace(html / "_sources/notebooks" / download.name)
    in_place = findings | {f'figures["{key}"]': text for key, text in figures.items()}
    for source in html.glob("_sources/book/*.md"):  # which a reader can download
        text = re.sub("{{ (.*?) }}", lambda m: in_place.get(m[1], ""), source.read_text("utf-8"))
        source.write_text(text, "utf-8")
    return html


def _fold(notebook: NotebookNode) -> None:
    """Fold the parameters and the solutions, each under its own label."""
    for cell in notebook.cells:
        if label := outputs.fold_label(cell):
            tags = cell.metadata["tags"]
            tags += [] if "hide-cell" in tags else ["hide-input"]
            prompts = {"code_prompt_show": label, "code_prompt_hide": label}
            cell.metadata["mystnb"] = cell.metadata.get("mystnb", {}) | prompts
        elif "hide-input" in cell.metadata.get("tags", ()):
            cell.metadata["tags"].append("drawing")  # paper does without its code


def _quoted_figures(name: str, notebook: NotebookNode) -> dict[str, str]:
    """Each numbered figure with its caption, as Markdown for a prose page, by CHAPTER-FIGURE."""
    quoted = {}
    pairs = zip(*(outputs.records(notebook, kind) for kind in ("figure", "caption")), strict=True)
    for (*_, record), (_, caption, _) in pairs:
        key = f"{name}-{record['figure']}"
        below = caption.data["text/html"].replace('href="#', f'href="../notebooks/{name}.html#')
        alt = json.dumps(record["alt"], ensure_ascii=False)
        picture = f"```{{image}} figures/{key}.png\n:alt: {alt}\n```"
        quoted[key] = f"{picture}\n\n{' '.join(below.split())}"
    return quoted


def _config(root: Path, quoted: Mapping[str, object], address: str | None) -> str:
    config = yaml.safe_load((root / "_config.yml").read_text("utf-8"))
    config.setdefault("parse", {})["myst_substitutions"] = quoted
    if address:
        config["repository"] = {"url": address, "branch": launch.BRANCH}
        config["launch_buttons"] = {
            "notebook_interface": "jupyterlab",
            "binderhub_url": "https://mybinder.org",
            "colab_url": "https://colab.research.google.com",
        }
    return yaml.safe_dump(config)
