"""seir-book forecast: one region or all of a file's, here or on a Dask cluster."""

import sys
from argparse import Namespace
from pathlib import Path

import numpy as np
import pandas as pd

from seir_core import checks
from seir_region import Disease

from .. import saving
from ..forecasts import messages, overview, submission
from ..forecasts.hub import Hub
from ..forecasts.hub_tasks import content_of
from ..forecasts.inputs import Inputs
from ..forecasts.many_regions import predict_all
from ..forecasts.one_region import Columns, Request, Result, predict
from ..forecasts.submission import HubRound
from ..spreadsheets import to_csv
from .arguments import disease_values
from .reading_flags import reading_options

MOST_NOTES = 8


def command(options: Namespace) -> int:
    _check(options)
    if options.hub:
        _follow_target(options)
    disease = Disease.named(options.disease or "covid-19").replace(**disease_values(options))
    inputs, hub = Inputs(options, reading_options(options), disease), None
    if options.hub:
        hub = HubRound.after(content_of(options.hub), options.target, inputs.main_counts())
        options.until = hub.last_week
    request = Request(
        options.days,
        options.until,
        not options.no_repair,
        options.complete_until,
        options.seed,
        options.backtest,
        options.format == "hubverse",
        options.page is not None,
        inputs.sources.count if options.all_regions else options.count,  # one table, one count
        disease,
        hub,
    )
    if not options.all_regions:
        region = inputs.read(options.region)
        result = predict(region, request)
        messages.tell(*inputs.notes, f"The disease is taken to be {disease.name}.")
        messages.of_one(region, result)
        _write(result.table)
        if hub:
            _of_submission(hub, [result])
        return 0
    results, failures = predict_all(inputs.file.regions, inputs.read, request, options.scheduler)
    messages.tell(*list(inputs.notes)[:MOST_NOTES], f"The disease is taken to be {disease.name}.")
    if results:
        tables = {name: each.table for name, each in results.items()}
        _write(_stacked(tables, with_names=not (request.hubverse or hub)))
    if options.page:
        source, count = Path(options.data).name, inputs.sources.count
        page = overview.page(results, failures, options.days, source, count, disease.name)
        saving.write_all({options.page: page.encode()})
        messages.tell(f"Wrote the page to {options.page}.")
    messages.of_many(results, failures)
    if hub and results:
        _of_submission(hub, list(results.values()))
    return int(bool(failures))


def _follow_target(options: Namespace) -> None:
    """Take the count and the disease from the hub's target, unless they are given."""
    Hub.read(options.hub, options.target)  # explains a wrong file or target, before any work
    count = submission.named_in(options.target, submission.COUNTS)
    if count and options.count not in (None, count):
        raise ValueError(
            f"The target {options.target!r} is {count}, but --count is {options.count}: change one."
        )
    options.count = options.count or count
    disease = submission.named_in(options.target, submission.DISEASES)
    if disease and options.disease and Disease.named(options.disease) != Disease.named(disease):
        raise ValueError(
            f"The target {options.target!r} is {disease}, but --disease is {options.disease}: "
            "change one."
        )
    options.disease = options.disease or disease


def _of_submission(hub: HubRound, results: list[Result]) -> None:
    written = [result.table["location"][0] for result in results]
    for warning in hub.round.warnings(written):
        messages.tell(f"Warning: {warning}")
    if not hub.round.task.follows_the_cdc:
        messages.tell("As in the ECDC's hubs, the last week of data is taken to be horizon 0.")
    messages.tell(
        f"This is the round after the week that ends on {hub.last_week}. Save it as "
        f"{hub.round.file_name()}, with the names of your team and model."
    )


def _stacked(tables: dict[str, Columns], with_names: bool) -> Columns:
    """The regions' tables, one below the other."""
    names = list(next(iter(tables.values())))
    stacked = {name: np.concatenate([table[name] for table in tables.values()]) for name in names}
    lengths = [len(table[names[0]]) for table in tables.values()]
    return {"region": np.repeat(list(tables), lengths), **stacked} if with_names else stacked


def _write(table: Columns) -> None:
    sys.stdout.buffer.write(to_csv(pd.DataFrame(table)).encode())
    sys.stdout.flush()


def _check(options: Namespace) -> None:
    checks.whole("--days", options.days, 1, 365)
    checks.whole("--seed", options.seed)
    checks.whole("--backtest", 1 if options.backtest is None else options.backtest, 1)
    if options.until is not None:
        checks.date("--until", options.until)
    if options.all_regions and (options.region or options.population):
        raise ValueError(
            "--all-regions takes no --region or --population: give a column of populations, or a "
            "second file with --populations."
        )
    if options.population and (options.populations or options.population_column):
        raise ValueError("--population conflicts with a file or column of them: give only one.")
    if options.scheduler and not options.all_regions:
        raise ValueError("--scheduler is for many regions: add --all-regions.")
    if options.complete_until is not None:
        checks.date("--complete-until", options.complete_until)
    if options.backtest and (options.page or options.format == "hubverse"):
        raise ValueError("--backtest writes scores, not forecasts: leave out --page and --format.")
    if bool(options.hub) != bool(options.target):
        raise ValueError("--hub and --target belong together: give both, or neither.")
    if options.hub and options.days != 28 and not options.page:
        raise ValueError("The hub sets how far to forecast: leave out --days.")
    if options.hub and options.backtest:
        raise ValueError("--backtest writes scores, not a submission: leave out --hub or it.")
    if options.page:
        _check_page(options.page, options.all_regions)


def _check_page(page: Path, all_regions: bool) -> None:
    if not all_regions:
        raise ValueError("--page compares regions: add --all-regions, or use seir-book fork.")
    if not page.parent.is_dir():
        raise ValueError(f"--page is in {page.parent}, which is not a folder: make it first.")
    if page.exists() and (page.is_dir() or overview.MARK.encode() not in page.read_bytes()[:500]):
        raise ValueError(
            f"{page} was not written by this command, and would be lost: choose another name."
        )
