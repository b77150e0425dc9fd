"""The build's cache and its failures, on a book of two tiny chapters."""

import signal
import subprocess
import time

import nbformat
import pytest

from support import BIN, ENVIRONMENT, copy_checkout, seir_book

TOC = """format: jb-book
root: book/build
parts:
  - caption: Chapters
    chapters:
      - file: notebooks/ledger
      - file: notebooks/other
"""
HEADER = """# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # A chapter

# %%
"""
LEDGER = """import pandas as pd
from seir_core.book import show
show.table(pd.read_csv("data/counts.csv"), "Ledger", "The counts.")
"""


@pytest.fixture
def book(tmp_path):
    root = copy_checkout(tmp_path / "book")
    (root / "_toc.yml").write_text(TOC)
    (root / "data/counts.csv").write_text("n\n1\n")
    (root / "notebooks/ledger.ipynb").unlink()
    (root / "notebooks/ledger.py").write_text(HEADER + LEDGER)
    (root / "notebooks/other.py").write_text(HEADER + "print(1)\n")
    return root


def site(root):
    return {path: path.read_bytes() for path in root.glob("_build/html/**/*") if path.is_file()}


def executed(root):
    lines = seir_book("build", cwd=root).stderr.splitlines()
    return sorted(line.split()[1].rstrip(":") for line in lines if "executed in" in line)


def test_only_what_changed_is_executed_again(book):
    assert executed(book) == ["ledger", "other"]
    (book / "data/counts.csv").write_text("n\n2\n")
    assert executed(book) == ["ledger"]
    assert (book / "_build/html/ledger.csv").read_text() == "n\n2\n"
    (book / "notebooks/other.py").write_text(HEADER + "print(2)\n")
    assert executed(book) == ["other"]
    copy_checkout(book.parent / "full", library=True).joinpath("seir_core").rename(
        book / "seir_core"
    )
    with (book / "seir_core/seir.py").open("a") as file:
        file.write("# changed\n")
    assert executed(book) == ["ledger", "other"]


def test_a_failure_a_warning_or_an_interruption_leaves_the_last_site(book):
    seir_book("build", cwd=book)
    good, other = site(book), book / "notebooks/other.py"

    other.write_text(HEADER + "1 / 0\n")
    message = seir_book("build", cwd=book, status=1).stderr
    assert "other failed in cell 2 (1 / 0): ZeroDivisionError" in message
    assert "Traceback" not in message and site(book) == good

    other.write_text(HEADER + "1\n\n# %% [markdown]\n# [A link](nowhere.md)\n")
    assert "nowhere.md" in seir_book("build", cwd=book, status=1).stderr
    assert site(book) == good

    other.write_text(HEADER + "import time\nopen('started', 'w').close()\ntime.sleep(600)\n")
    process = subprocess.Popen([BIN / "seir-book", "build"], cwd=book, env=ENVIRONMENT)
    while process.poll() is None and not (book / "started").exists():
        time.sleep(0.1)
    process.send_signal(signal.SIGTERM)
    assert process.wait(120) == 130 and site(book) == good


def test_a_public_address_brings_launch_buttons_and_an_install_cell(book):
    seir_book("build", "--repository", "https://github.com/example/book.git", cwd=book)
    page = (book / "_build/html/notebooks/other.html").read_text("utf-8")
    assert "mybinder.org/v2/gh/example/book/book-notebooks" in page
    assert "google.com/github/example/book/blob/book-notebooks/notebooks/other.ipynb" in page
    notebook = nbformat.read(book / "_build/html/_sources/notebooks/other.ipynb", 4)
    assert '"git+https://github.com/example/book"' in notebook.cells[1].source


def test_it_will_not_replace_a_folder_that_is_not_its_site(book):
    (book / "www/html").mkdir(parents=True)
    (book / "www/html/mine.txt").touch()
    assert "would be lost" in seir_book("build", "--out", "www", cwd=book, status=1).stderr
    assert (book / "www/html/mine.txt").exists()
