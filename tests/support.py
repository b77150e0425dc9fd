"""What several test files share."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from seir_core import SEIR
from seir_region import read_deaths

ROOT = Path(__file__).resolve().parents[1]
BIN = Path(sys.executable).parent
CHAPTERS = [
    "primer",
    "sensitivity",
    "lombardy",
    "rmba_may",
    "rmba_september",
    "second_wave",
    "ledger",
    "uncertainty",
    "track_record",
    "extensions",
    "new_study",
    "new_region",
]
# As after activating the environment. A test's build has no public address unless it gives one.
ENVIRONMENT = os.environ | {
    "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
    "SEIR_BOOK_REPOSITORY": "",
    "OPENBLAS_NUM_THREADS": "1",
}


def shell(*command, cwd, status=0, env=None):
    """Run a command, and check its exit status."""
    result = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=ENVIRONMENT | (env or {}),
        capture_output=True,
        encoding="utf-8",
        timeout=1200,
    )
    assert result.returncode == status, result.stderr[-3000:]
    return result


def seir_book(*arguments, **options):
    return shell(BIN / "seir-book", *arguments, **options)


def wait_until(condition, seconds=120):
    """Poll until the condition holds. The limit only keeps a fault from hanging the tests."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def copy_checkout(folder, library=False):
    """A checkout that a test may change. Without its `library` it uses the installed one."""
    folder.mkdir(exist_ok=True)
    for name in ["book", "data", "notebooks", *["seir_core", "seir_region", "seir_book"] * library]:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("_config.yml", "_toc.yml", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    return folder


def commit_all(folder):
    """Make a repository of the folder, and return its one commit."""
    git = ["git", "-c", "user.name=test", "-c", "user.email=test", "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "."], ["commit", "--message", "Test"]):
        shell(*git, *step, cwd=folder)
    return shell("git", "rev-parse", "HEAD", cwd=folder).stdout.strip()


def text_of(notebook):
    """Everything that an executed notebook says, its tables included."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    return "\n".join(output.get("data", {}).get("text/html", "") for output in outputs)


def misleading(name):
    """One of the invented series whose reports go wrong."""
    return read_deaths(ROOT / f"tests/reports/misleading/{name}.csv")


def dated(values, start="2020-03-01", freq="D"):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=freq), dtype=float)


def waves(r0, change_days, days, seed=0):
    """A model as fit_region assumes it, and cumulative deaths drawn around it."""
    model = SEIR(
        population=2e7,
        transmission=[0] * len(r0),
        change_days=change_days,
        incubation_days=5,
        infectious_days=5,
        fatality_rate=0.009 / 0.991 / 5,
        exposed=1500,
        infectious=1000,
    ).with_r0(r0)
    return model, dated(np.random.default_rng(seed).poisson(model.daily_deaths(days)).cumsum())
