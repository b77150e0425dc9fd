"""Run the examples of the README and the guide: every block marked sh or python."""

import re
import sys

import pytest

from support import ROOT, copy_checkout, shell

EXAMPLE = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("book/*.md"))]


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if EXAMPLE.search(page.read_text("utf-8"))],
    ids=lambda p: p.name,
)
def test_the_examples_run(page, tmp_path):
    checkout = copy_checkout(tmp_path)
    examples = EXAMPLE.findall(page.read_text("utf-8"))
    for text in re.findall(r"```toml\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        (checkout / "my_paper.toml").write_text(text, "utf-8")
    if page.name == "change.md":  # whose blocks are one script
        examples = [("python", "".join(code for _, code in examples))]
    for language, code in examples:
        program = ["bash", "-e"] if language == "sh" else [sys.executable]
        shell(*program, "-c", code, cwd=checkout)


def test_the_readme_links_to_files_that_exist():
    targets = re.findall(r"\]\(([^)#:]+)[)#]", (ROOT / "README.md").read_text("utf-8"))
    assert targets and all((ROOT / target).is_file() for target in targets)
