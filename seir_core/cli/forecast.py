"""seir-book forecast: one region or all of a file's, here or on a Dask cluster."""

import multiprocessing
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from concurrent import futures
from functools import partial

import pandas as pd
from tqdm import tqdm

from .. import checks
from ..backtesting import backtest, backtest_origins
from ..book.inputs import number
from ..export import to_csv
from ..forecasting import forecast
from ..paths import locate
from ..reading import DeathsFile, read_populations
from ..regions import FEW_DEATHS
from ..repairs import repair_deaths
from ..series import cumulative
from ..starting import IFR, least_ifr
from .arguments import reading_options

Job = tuple[str, pd.Series, float]
Result = tuple[str, pd.DataFrame | str]  # a region, and its table or what went wrong


def command(options: Namespace) -> int:
    _check(options)
    file = DeathsFile(locate(options.data), **reading_options(options))
    work = partial(
        _predict, days=options.days, until=options.until, repair=not options.no_repair,
        seed=options.seed, trials=options.backtest,
    )  # fmt: skip
    table = options.populations and read_populations(options.populations, options.population_column)

    def population(region: str | None) -> float:
        if options.population is not None:
            return number("--population", options.population, 1)
        if table:
            return table(region or file.regions[0])
        return file.population(region, options.population_column, options.all_regions)

    if not options.all_regions:
        deaths = file.deaths(options.region)
        people = population(options.region)
        result = work(deaths, people)
        _describe(deaths, people, options)
        _write(result.reset_index())
        return 0
    if not table:
        file.population_column(options.population_column)
    results: dict[str, pd.DataFrame | str] = dict.fromkeys(file.regions, "")
    jobs, notes = [], dict[str, None]()
    for region in results:
        try:
            jobs.append((region, file.deaths(region, listed=True), population(region)))
            notes |= dict.fromkeys(jobs[-1][1].attrs["notes"])
        except ValueError as error:
            results[region] = str(error)
    attempt = partial(_attempt, work)
    done = (
        _on_cluster(attempt, jobs, options.scheduler) if options.scheduler else _here(attempt, jobs)
    )
    results |= dict(tqdm(done, total=len(jobs), unit="region", mininterval=0.5))
    print(*list(notes)[:8], file=sys.stderr)
    failures = {region: why for region, why in results.items() if isinstance(why, str)}
    tables = {region: rows for region, rows in results.items() if region not in failures}
    if tables:
        _write(pd.concat(tables, names=["region"]).reset_index())
    for region, deaths, people in jobs:
        if region in tables and (
            doubt := _too_deadly(cumulative(deaths, options.until)[0], people)
        ):
            print(f"Warning for {region!r}: {doubt}", file=sys.stderr)
    for region, why in failures.items():
        print(f"seir-book: {region!r} failed: {why}", file=sys.stderr)
    if any(" / " in region for region in failures):
        print("To add parts up into larger regions, name --region-column.", file=sys.stderr)
    print(f"Forecast {len(tables)} of {len(results)} regions.", file=sys.stderr)
    return int(bool(failures))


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
        raise ValueError("--population leaves no use for a file or column of them: give only one.")
    if options.scheduler and not options.all_regions:
        raise ValueError("--scheduler shares out many regions: add --all-regions.")


def _predict(
    deaths: pd.Series, population: float, days: int, until: str | None, repair: bool, seed: int,
    trials: int | None,
) -> pd.DataFrame:  # fmt: skip
    deaths, _ = cumulative(deaths, until)
    if trials is None:
        return forecast(deaths, population, days, repair=repair, seed=seed)
    origins = backtest_origins(deaths, days, trials)
    if not len(origins):
        raise ValueError(f"A backtest needs {21 + days} days of data after the first death.")
    return backtest(deaths, population, origins, days, repair=repair, seed=seed)


def _attempt(work: Callable[..., pd.DataFrame], job: Job) -> Result:
    try:
        return job[0], work(*job[1:])
    except Exception as error:  # whatever it is, the other regions must not be lost
        return job[0], str(error) if isinstance(error, ValueError) else repr(error)


def _here(attempt: Callable[[Job], Result], jobs: list[Job]) -> Iterator[Result]:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = futures.ProcessPoolExecutor(cores, multiprocessing.get_context("spawn"))
    try:
        pending = {pool.submit(attempt, job): job[0] for job in jobs}
        for future in futures.as_completed(pending):
            yield (
                (pending[future], repr(future.exception()))
                if future.exception()
                else future.result()
            )
    finally:
        pool.shutdown(cancel_futures=True)


def _on_cluster(
    attempt: Callable[[Job], Result], jobs: list[Job], address: str
) -> Iterator[Result]:
    try:
        import distributed
    except ImportError:
        raise ValueError("--scheduler needs Dask: pip install 'dask[distributed]'.") from None
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise ValueError(f"No Dask scheduler answers at {address}: check it. ({error})") from None

    def gather() -> Iterator[Result]:
        with client:
            pending = dict(zip(client.map(attempt, jobs, pure=False), jobs, strict=True))
            for future in distributed.as_completed(pending):
                try:
                    yield future.result()
                except Exception as error:  # a worker died, or lacks this package
                    yield pending[future][0], repr(error)

    if not client.nthreads():
        print(f"The scheduler at {address} has no workers yet. Waiting for one.", file=sys.stderr)
    return gather()


def _too_deadly(deaths: pd.Series, population: float) -> str:
    """A population that is too small makes the model run out of people to infect."""
    if least_ifr(deaths, population) <= IFR:
        return ""
    return (
        f"{deaths.max() / population:.1%} of the people have died, so most are taken to be immune. "
        "Check the population."
    )


def _describe(deaths: pd.Series, population: float, options: Namespace) -> None:
    print(*deaths.attrs["notes"], file=sys.stderr)
    deaths, _ = cumulative(deaths, options.until)
    print(
        f"The data used end with {deaths.iloc[-1]:,.0f} deaths by {deaths.index[-1]:%Y-%m-%d}, "
        f"among {population:,.0f} people.",
        file=sys.stderr,
    )
    if doubt := _too_deadly(deaths, population):
        print(f"Warning: {doubt}", file=sys.stderr)
    for row in () if options.no_repair else repair_deaths(deaths)[1].itertuples():
        print(
            f"Repaired a {row.repair} on {row.date:%Y-%m-%d}: {row.reported:,.0f} deaths reported, "
            f"{row.kept:,.0f} kept on that date.",
            file=sys.stderr,
        )
    if deaths.iloc[-1] < FEW_DEATHS:
        print(
            f"Warning: {deaths.iloc[-1]:.0f} deaths are too few to show a trend.", file=sys.stderr
        )


def _write(table: pd.DataFrame) -> None:
    sys.stdout.buffer.write(to_csv(table).encode())
    sys.stdout.flush()
