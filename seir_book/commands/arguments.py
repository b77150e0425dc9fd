"""The commands' arguments and help."""

import argparse
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from .reading_flags import add_flags

DISEASE = {
    "generation_days": "the mean time from an infection to those that it causes",
    "generation_sd": "its standard deviation, in days",
    "latent_days": "the mean time from infection to being infectious",
    "infectious_days": "the mean time of being infectious",
    "onset_days": "the mean time from infection to the first symptoms",
    "case_delay_days": "the mean time from infection to a reported case",
    "admission_delay_days": "the same to a reported admission",
    "death_delay_days": "the same to a reported death",
    "case_share": "the share of the infected who are reported as cases",
    "admission_share": "the share who are admitted to hospital",
    "ifr": "the share who die",
}
EXAMPLES = """examples:
  seir-book build
  seir-book run lombardy -p case 2
  seir-book run second_wave --grid c0 0.98,1,1.02
  seir-book fork veneto --data deaths.csv --population 4900000
  seir-book fork study --from lombardy --data deaths.csv --population 4900000
  seir-book read deaths.csv --region Veneto
  seir-book forecast deaths.csv --population 4900000 --days 28

Each command has its own --help."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(**settings, formatter_class=formatter, allow_abbrev=False)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -2e-1 is a value

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def parser() -> argparse.ArgumentParser:
    """The parser of every command."""
    top = _Parser(prog="seir-book", description="Build, rerun and fork the book.", epilog=EXAMPLES)
    top.add_argument("--version", action="version", version=version("seir-book"))
    commands = top.add_subparsers(dest="command", required=True, title="commands")

    def command(name: str, summary: str, details: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=details)

    build = command(
        "build",
        "execute the chapters and write the site",
        "Execute the chapters that changed, and write the site to DIR/html.\n"
        "If the build fails, the previous site is kept.",
    )
    build.add_argument(
        "--out",
        type=Path,
        default=Path("_build"),
        metavar="DIR",
        help="the output folder; default: _build",
    )
    build.add_argument("--fresh", action="store_true", help="also execute unchanged chapters")
    build.add_argument(
        "--pdf", action="store_true", help="also write the whole book as one PDF; needs Chromium"
    )
    build.add_argument(
        "--repository",
        metavar="URL",
        help="the book's address on GitHub, for Binder and Colab buttons; default: "
        "$SEIR_BOOK_REPOSITORY",
    )

    run = command(
        "run",
        "rerun one chapter with new parameters",
        "Rerun a chapter, and write its notebook, an HTML page, its results, figures and "
        "tables.\n\nchapters: primer, sensitivity, lombardy, rmba_may, rmba_september, "
        "second_wave,\n          uncertainty, track_record, extensions, new_study, new_region, "
        "ledger,\n          and any fork",
    )
    run.add_argument("chapter", metavar="CHAPTER", help="a chapter's name, or a notebook's path")
    run.add_argument("--list", action="store_true", help="list the parameters without running")
    run.add_argument(
        "--grid",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUES"),
        help="run each of these values, such as 1,2,3; repeat to run every combination",
    )
    run.add_argument("--scheduler", metavar="ADDRESS", help="run the grid on this Dask cluster")
    run.add_argument(
        "--refresh",
        action="store_true",
        help="first renew a fork's copy of its data, if it has changed",
    )

    fork = command(
        "fork",
        "write, run and render a chapter for a new region",
        "Write NAME.py and NAME.ipynb for a region, and run the notebook. In a clone of the\n"
        "book's repository, the files go into notebooks/ and are added to the table of contents.\n"
        "Existing files are never overwritten.",
    )
    fork.add_argument(
        "name", metavar="NAME", help="the new chapter's name: letters, digits, - and _"
    )
    fork.add_argument("--data", metavar="FILE", help="a file of counts, such as CSV")
    fork.add_argument(
        "--from",
        dest="source",
        metavar="CHAPTER",
        help="repeat the study lombardy, rmba_may or rmba_september on your deaths, or copy "
        "sensitivity or second_wave with your parameters; default: a page with R and a forecast",
    )
    for each in (run, fork):
        each.add_argument(
            "--figures",
            choices=["png", "pdf", "svg"],
            default="png",
            help="also write each figure in this vector form; default: only PNG",
        )
        each.add_argument(
            "-p",
            "--parameter",
            nargs=2,
            action="append",
            default=[],
            metavar=("NAME", "VALUE"),
            help="set a parameter of the chapter; repeat for more",
        )
        each.add_argument(
            "--out",
            type=Path,
            metavar="DIR",
            help="the output folder; default: a new folder in runs/",
        )

    forecast = command(
        "forecast",
        "forecast deaths, admissions or cases from a file, as CSV",
        "Write quantiles of the cumulative count by date to standard output, as CSV.\n"
        "Notes on how the file was read and repaired go to standard error.",
    )
    forecast.add_argument("data", metavar="FILE", help="a file of counts, such as CSV")
    forecast.add_argument(
        "--days",
        type=int,
        default=28,
        metavar="N",
        help="the number of days to forecast; default: 28",
    )
    forecast.add_argument(
        "--no-repair", action="store_true", help="use the counts as reported, without repairs"
    )
    forecast.add_argument(
        "--format",
        choices=["cumulative", "hubverse"],
        default="cumulative",
        help="hubverse gives weekly counts at the 23 quantiles that forecast hubs use; "
        "default: cumulative",
    )
    forecast.add_argument(
        "--seed", type=int, default=0, metavar="N", help="the random seed; default: 0"
    )
    forecast.add_argument(
        "--backtest",
        type=int,
        metavar="N",
        help="instead of forecasting, make forecasts from up to N past dates and score them",
    )
    hub = forecast.add_argument_group("a submission to a forecast hub")
    hub.add_argument("--hub", type=Path, metavar="FILE", help="the hub's tasks.json")
    hub.add_argument("--target", metavar="NAME", help='its target, such as "wk inc flu hosp"')
    many = forecast.add_argument_group("many regions")
    many.add_argument("--all-regions", action="store_true", help="forecast every region in FILE")
    many.add_argument("--populations", metavar="FILE", help="a table of regions and populations")
    many.add_argument("--population-column", metavar="NAME", help="the column of populations")
    many.add_argument("--page", type=Path, metavar="FILE", help="also write an HTML overview")
    many.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    for each in (fork, forecast):
        each.add_argument(
            "--population",
            metavar="N",
            help="the region's population; default: read from a column of the file",
        )
        each.add_argument("--region", metavar="R", help="the region, if the file has several")
        each.add_argument(
            "--until", metavar="DATE", help="ignore data after this date, such as 2020-09-30"
        )
        each.add_argument(
            "--count",
            choices=["deaths", "admissions", "cases"],
            help="what to forecast; default: the first of these that the file has",
        )
        each.add_argument(
            "--complete-until",
            metavar="DATE",
            help="the last date whose reports are complete; default: estimated from the data",
        )
        disease = each.add_argument_group("the disease (each value replaces the named disease's)")
        disease.add_argument(
            "--disease",
            metavar="NAME",
            help="covid-19, influenza, rsv, ebola, measles, mpox or sars; default: covid-19",
        )
        disease.add_argument(
            "--by-onset",
            action="store_true",
            help="the cases are by date of first symptoms; default: if their column is named onset",
        )
        for name, meaning in DISEASE.items():
            flag = f"--{name.replace('_', '-')}"
            disease.add_argument(flag, type=float, metavar="X", help=meaning)
        cases = each.add_argument_group(
            "confirmed cases (used if they can be identified in the file)"
        )
        cases.add_argument("--cases", metavar="FILE", help="read the cases from this file")
        cases.add_argument("--cases-column", metavar="NAME", help="read the cases from this column")
        cases.add_argument("--no-cases", action="store_true", help="do not use the cases")
    read = command(
        "read",
        "show the series that a file gives, and how it was read",
        "Write the cumulative count by date to standard output, as CSV. Standard error gets the\n"
        "reader's notes, and then the flags that state how the file was read.",
    )
    read.add_argument("data", metavar="FILE", help="a file of counts, such as CSV")
    read.add_argument("--region", metavar="R", help="the region, if the file has several")
    read.add_argument(
        "--count",
        choices=["deaths", "admissions", "cases", "tests", "imported"],
        help="what to read; default: the first of these that the file has",
    )
    read.add_argument("--disease", metavar="NAME", help="the disease, if the file has several")
    for each in (fork, forecast, read):
        add_flags(each)
    return top


def disease_values(options: argparse.Namespace) -> dict[str, float]:
    """The values of `Disease` that were given."""
    return {name: getattr(options, name) for name in DISEASE if getattr(options, name) is not None}
