import os
from pathlib import Path

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from seir_book.papers import load_study
from seir_book.site import pdf

from support import ROOT, seir_book

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    # One worker builds the site, and runs everything that needs it.
    for item in items:
        if "built" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("site"))


@pytest.fixture
def model():
    """Santos's case 1."""
    return load_study("rmba_may").cases[1].model


@pytest.fixture
def write(tmp_path):
    def write(content, name="deaths.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture(scope="session")
def public_files():
    folder = Path(os.environ.get("PUBLIC_FILES", ROOT / "../shared/public-files"))
    if not folder.is_dir():
        pytest.skip("other people's files are absent: PUBLIC_FILES names their folder")
    return folder


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The folder of a whole build."""
    out = tmp_path_factory.mktemp("build")
    seir_book("build", "--out", out, cwd=ROOT)
    return out


@pytest.fixture(scope="session")
def browser_path():
    try:
        return pdf.browser()
    except ValueError:
        stop = pytest.fail if os.environ.get("SEIR_BOOK_REQUIRE_BROWSER") else pytest.skip
        stop("neither Chromium nor Chrome is on the PATH")


@pytest.fixture(scope="module")
def browser(browser_path):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=browser_path)
