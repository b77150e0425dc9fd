"""The what-if runs, and how they relate to the forecast."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.dates import DateFormatter

from seir_region import Region

from .. import plots, show
from ..show import about, day
from ..tables import significant

ALIKE, FEW = 0.05, 5  # scenarios within this share get a reason, and this many to come are few
AGREEMENT = 0.1  # a smaller relative difference from the forecast needs no explanation


def what_if_start(date: pd.Timestamp | None, days: int, r: pd.DataFrame) -> pd.Timestamp:
    """Check the parameter `what_if_date`. None is the day after the data."""
    today = r.index[-1]
    start = date or today + pd.Timedelta(days=1)
    if not r.index[0] < start <= today + pd.Timedelta(days=days):
        raise ValueError(
            f"what_if_date is {start:%Y-%m-%d}: give a date after {r.index[0]:%Y-%m-%d}, and at "
            f"most what_if_days after {today:%Y-%m-%d}."
        )
    return start


def scenarios(
    runs: Mapping[str, pd.DataFrame],
    start: pd.Timestamp,
    reported: pd.Series,
    count: str = "deaths",
) -> None:
    """The daily count under each scenario, and its sum. The first scenario is the reference."""
    since = min(start, reported.index[-1])
    _draw({name: run[since - pd.Timedelta(weeks=4) :] for name, run in runs.items()}, start, count)
    so_far = reported.asof(since) if since >= reported.index[0] else 0
    totals = {name: so_far + draws[draws.index > since].sum() for name, draws in runs.items()}
    held, total = next(iter(totals.values())), "toll" if count == "deaths" else "total"
    rows = {
        name: {
            total: draws.median(),
            f"{total} low": draws.quantile(0.05),
            f"{total} high": draws.quantile(0.95),
            "change": (draws - held).median(),
            "change low": (draws - held).quantile(0.05),
            "change high": (draws - held).quantile(0.95),
        }
        for name, draws in totals.items()
    }
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis("scenario")
    caption = (
        f"The {total} is all {count} by {day(next(iter(runs.values())).index[-1])}, including the "
        f"{so_far:,.0f} that were reported by {day(since)}. We run each simulated epidemic under "
        "every scenario. Its change is its difference from the first, so a negative one is "
        f"{count} averted. Each figure is a median, with its 90% band from low to high. The median "
        f"change need not be the difference of the median {total}s."
    )
    show.table(frame, "What if", caption, dict.fromkeys(frame, significant(3, "z,.0f")))
    lowest, highest = frame[total].min() - so_far, frame[total].max() - so_far
    if len(runs) > 1 and highest - lowest < max(1, ALIKE * highest):
        why = (
            "hardly anyone is still infectious by the time that transmission changes"
            if highest < FEW
            else f"most of these {count} come from people who are infected before transmission "
            "changes, or nearly everyone who is left is infected either way"
        )
        show.say(f"The scenarios hardly differ, because {why}.")


def _draw(runs: Mapping[str, pd.DataFrame], start: pd.Timestamp, count: str) -> None:
    """A panel for each scenario, on one scale, so that no band hides another."""
    figure, axes = plots.panels(len(runs), columns=3, height=3)
    bands = {name: run.quantile([0.25, 0.5, 0.75], axis=1).T for name, run in runs.items()}
    top = max(min(band[0.75].max(), 3 * band[0.5].max()) for band in bands.values())
    held = next(iter(bands.values()))[0.5]
    for ax, (name, band), colour in zip(axes, bands.items(), plots.VARIANTS, strict=False):
        ax.fill_between(band.index, band[0.25], band[0.75], color=colour, alpha=0.2, linewidth=0)
        ax.plot(held, color="k", linestyle="--", linewidth=0.8)
        ax.plot(band[0.5], color=colour)
        ax.axvline(start, color=plots.DATA, linestyle=":")
        plots.calendar(ax, f"{count.capitalize()} a day")
        ax.set_xticks(band.index[[0, len(band) // 2, -1]])
        ax.xaxis.set_major_formatter(DateFormatter("%d %b\n%Y"))
        ax.set(title=name, ylim=(0, 1.05 * max(top, 1)))
    caption = (
        f"Daily {count} with transmission set from {day(start)}: the median and the 50% band. "
        "The dashed line repeats the first median."
    )
    ends = [f"{about(band[0.5].iloc[-1])} with {name}" for name, band in bands.items()]
    show.figure(figure, "What if", caption, alt=f"The daily {count} end at {show.listed(ends)}.")


def against_the_forecast(held: pd.DataFrame, totals: pd.DataFrame, place: Region) -> None:
    """Compare the run in which transmission is held with the forecast, over their common dates."""
    reported, count = place.screened.reported, place.count
    dates = totals.index.intersection(held.index)
    if dates.empty:
        return
    run = held.loc[dates].sum().median()
    forecast = totals["q50"][dates[-1]] - reported.iloc[-1]
    if place.is_outbreak:
        why = "The forecast presumes control, and the held run does not."
    elif place.is_seasonal:
        why = "The forecast follows the past of these counts, and the held run follows today's R."
    elif abs(run - forecast) <= AGREEMENT * forecast + 1:
        why = "They differ only later, since the forecast expects R to return towards 1."
    elif run > forecast:
        why = "The forecast expects the rise to slow, as people react, and the held run does not."
    else:
        why = "The forecast expects the fall to slow, as people relax, and the held run does not."
    show.say(
        f"With transmission held, the {count} up to {day(dates[-1])} come to",
        f"{about(round(run), 3)} more, against {about(round(forecast), 3)} in the forecast.",
        why,
    )
