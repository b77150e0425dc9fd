"""Every command, from a wheel and from git+file, in a new environment and an empty folder."""

import os
import sys
import sysconfig

import pytest

from support import ROOT, copy_checkout, shell

FRESH = bool(os.environ.get("SEIR_BOOK_FRESH_INSTALLS"))


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_commands_work_once_installed(source, tmp_path):
    project, home = copy_checkout(tmp_path / "project", library=True), tmp_path / "venv"
    shell(sys.executable, "-m", "venv", home, cwd=tmp_path)
    (packages,) = home.glob("lib/python*/site-packages")
    pip, options = [home / "bin/python", "-m", "pip"], []
    if not FRESH:
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        options = ["--no-index", "--no-deps", "--no-build-isolation"]
    if source == "wheel":
        shell(*pip, "wheel", "--no-deps", *options, project, cwd=tmp_path)
        (target,) = tmp_path.glob("*.whl")
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test", "-c", "commit.gpgsign=false"]
        for step in (["init"], ["add", "."], ["commit", "--message", "Test"]):
            shell(*git, *step, cwd=project)
        target = f"git+{project.as_uri()}"
    shell(*pip, "install", "--ignore-installed", *options, target, cwd=tmp_path)
    project.rename(tmp_path / "gone")

    def installed():
        return {path: path.stat().st_mtime_ns for path in (packages / "seir_core").rglob("*")}

    work, before = tmp_path / "work", installed()
    work.mkdir()

    def run(program, *arguments):
        return shell(home / "bin" / program, *arguments, cwd=work, env={"PATH": os.defpath}).stdout

    for folder in ("book", "data", "notebooks"):
        for file in (tmp_path / "gone" / folder).rglob("*"):
            assert packages / "seir_core/_project" / file.relative_to(tmp_path / "gone") in before
    assert str(packages) in run("python", "-c", "import seir_core; print(seir_core.__file__)")
    (work / "d.csv").write_bytes((ROOT / "data/lombardy_deaths.csv").read_bytes())
    assert run("seir-book", "forecast", "d.csv", "--population", "1e7").count("\n") == 29
    pages = [
        run("seir-book", "run", "ledger"),
        run("seir-book", "fork", "mine", "--data", "d.csv", "--population", "1e7"),
    ]
    if FRESH:
        pages.append(run("seir-book", "build"))
    assert all((work / page.strip()).is_file() for page in pages)
    assert installed() == before
