"""Read what a hub asks for one target from its tasks.json, in the hubverse's schema."""

import json
import math
import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TypeVar

import pandas as pd

Kind = TypeVar("Kind")
Record = dict[str, object]

OUTPUT_COLUMNS = ("output_type", "output_type_id", "value")
POINTS = ("mean", "median")
# The schema has several names for a forecast's own date, and two for the date that it is about.
REFERENCE_COLUMNS = ("reference_date", "origin_date", "forecast_date")
END_COLUMNS = ("target_end_date", "target_date")
LARGEST_FILE = 20_000_000  # bytes; FluSight's has 44,000
NOT_A_COUNT = re.compile(r"\b(rates?|prop|proportions?|percent\w*|per|share|cum|cumulative)\b|%")


@dataclass(frozen=True)
class Task:
    """The values that a hub allows for one target, in rounds that share their rules."""

    columns: tuple[str, ...]
    reference_column: str
    fixed: dict[str, str]  # the columns that have one value in every row, such as the target
    reference_dates: frozenset[pd.Timestamp]
    end_dates: frozenset[pd.Timestamp]  # empty if the hub has no such column
    horizons: tuple[int, ...]
    required_horizons: tuple[int, ...]
    locations: tuple[str, ...]
    required_locations: tuple[str, ...]
    levels: tuple[float, ...]
    minimum: float
    maximum: float
    points: tuple[str, ...] = ()  # "mean" and "median", if they are required
    round_name: str = ""  # of a round that is not named after its reference date
    formats: tuple[str, ...] = ()  # of the files, if the round limits them
    other_targets: tuple[str, ...] = ()  # that a submission must have too

    @property
    def data_lag(self) -> pd.Timedelta:
        """From the end of the last week of data to a round's reference date."""
        if self.follows_the_cdc:
            return pd.Timedelta(weeks=1)
        # The first round's week of data is the first that the hub lists, if that is near enough.
        days = (min(self.reference_dates) - min(self.end_dates)).days
        return pd.Timedelta(days=days if 0 < days < 14 else days % 7)

    @property
    def follows_the_cdc(self) -> bool:
        """Whether rounds are dated on the last days of weeks. Then the data end at horizon −1.

        In the ECDC's hubs they are not, and the data end at horizon 0.
        """
        return not self.end_dates or not (min(self.reference_dates) - min(self.end_dates)).days % 7

    def week_of(self, reference: pd.Timestamp, horizon: int) -> pd.Timestamp:
        """The last day of a horizon's week."""
        return reference - self.data_lag + pd.Timedelta(weeks=horizon + self.follows_the_cdc)


class _BrokenError(Exception):
    """The file does not follow the schema."""


def read_tasks(path: Path, target: str) -> tuple[Task, ...]:
    """Every model task that asks for quantiles of the target."""
    return parse_tasks(content_of(path), target, str(path))


def content_of(path: Path) -> bytes:
    """The file, or enough of it to show that it is too large."""
    try:
        with path.open("rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error.strerror}. Check the path.") from None


def parse_tasks(content: bytes, target: str, name: str = "The file") -> tuple[Task, ...]:
    """The same from a file's content."""
    try:
        return _tasks(_loaded(content), target)
    except _BrokenError as error:
        raise ValueError(
            f"{name} is not a hub's tasks.json: {error}. Download the raw file "
            "hub-config/tasks.json from the hub's repository."
        ) from None


def _loaded(content: bytes) -> Record:
    if len(content) > LARGEST_FILE:
        raise _BrokenError(f"it has more than {LARGEST_FILE:,} bytes")
    try:
        return _checked(json.loads(content), dict, "its content")
    except (ValueError, RecursionError) as error:
        raise _BrokenError(f"it is not valid JSON ({error})") from None


def _tasks(config: Record, target: str) -> tuple[Task, ...]:
    tasks, refusals = [], []
    usable: dict[str, bool] = {}
    for each_round in _records(config, "rounds"):
        model_tasks = _records(each_round, "model_tasks")
        # A file has the columns of all its round's tasks, whichever of them it answers.
        columns = dict.fromkeys(name for each in model_tasks for name in _part(each, "task_ids"))
        for model_task in model_tasks:
            for metadata in _records(model_task, "target_metadata"):
                keys = _part(metadata, "target_keys") if metadata.get("target_keys") else {}
                keys = {
                    k: v[0] if isinstance(v, list) and len(v) == 1 else v for k, v in keys.items()
                }
                names = [str(each) for each in keys.values()] if len(keys) == 1 else []
                names.append(_checked(metadata.get("target_id"), str, "target_id"))
                refusal = _refusal(model_task, metadata)
                usable[names[0]] = usable.get(names[0], False) or not refusal
                if target in names and refusal:
                    refusals.append(refusal)
                elif target in names:
                    tasks.append(_task(each_round, model_task, keys, tuple(columns)))
    if tasks:
        return tuple(tasks)
    choices = ", ".join(repr(name) for name, works in usable.items() if works)
    remedy = f"Choose from: {choices}." if choices else "This hub has no such target."
    if refusals:
        raise ValueError(
            f"The target {target!r} {refusals[0]}. Only quantiles of a weekly count can be "
            f"forecast. {remedy}"
        )
    raise ValueError(
        f"The hub has no target {target!r}. It must be quantiles of a weekly count. {remedy}"
    )


def _refusal(model_task: Record, metadata: Record) -> str:
    """Why a target cannot be forecast, or nothing if it can."""
    outputs = _part(model_task, "output_type")
    if "quantile" not in outputs:
        return f"takes no quantiles, only {' or '.join(outputs)}"
    if not metadata.get("is_step_ahead") or metadata.get("time_unit") != "week":
        return "is not forecast week by week"
    words = f"{metadata.get('target_units')} {metadata.get('target_id')}".lower().replace("_", " ")
    if NOT_A_COUNT.search(words) or _limit(_part(outputs, "quantile"), "maximum", math.inf) <= 1:
        return f"is not a count of new events (its unit is {metadata.get('target_units')!r})"
    for name in outputs:
        if name not in ("quantile", *POINTS) and _is_required(_part(outputs, name)):
            return f"requires the output type {name!r} too"
    return ""


def _is_required(output: Record) -> bool:
    """Since version 4 of the schema, a flag says so. Before, some of its values are required."""
    if "is_required" in output:
        return bool(output["is_required"])
    if "output_type_id_params" in output:  # of samples
        return bool(_part(output, "output_type_id_params").get("is_required"))
    return bool(_values(output, "output_type_id", ("required",)))


def _task(each_round: Record, model_task: Record, keys: Record, columns: tuple[str, ...]) -> Task:
    ids = _part(model_task, "task_ids")
    reference = next((name for name in REFERENCE_COLUMNS if _values(ids, name)), "reference_date")
    round_id = _checked(each_round.get("round_id"), str, "round_id")
    if each_round.get("round_id_from_variable"):
        reference, round_id = round_id, ""
    ends = [name for name in END_COLUMNS if _values(ids, name)]
    for name in (reference, "horizon", "location"):
        if not _values(ids, name):
            raise ValueError(
                f"The hub lists no values of {name} for this target. Only hubs with a reference "
                "date, a horizon and a location are supported."
            )
    fixed = {name: str(value) for name, value in keys.items()}
    for name in set(columns) - {reference, "horizon", "location", *ends, *keys}:
        values = _values(ids, name)
        if len(values) > 1:
            raise ValueError(
                f"The hub divides this target by {name}, which a forecast by place cannot fill in. "
                "Choose another target."
            )
        fixed[name] = str(values[0]) if values else "NA"
    outputs = _part(model_task, "output_type")
    quantile = _part(outputs, "quantile")
    points = [name for name in POINTS if name in outputs and _is_required(_part(outputs, name))]
    levels = sorted(_number(each, "a quantile") for each in _values(quantile, "output_type_id"))
    if not levels or not all(0 <= level <= 1 for level in levels):
        raise _BrokenError("its quantiles are missing, or not between 0 and 1")

    tasks = [_part(each, "task_ids") for each in _records(each_round, "model_tasks")]
    required = {str(v) for each in tasks for key in keys for v in _values(each, key, ("required",))}

    def horizons(*kinds: str) -> tuple[int, ...]:
        listed = _values(ids, "horizon", kinds)
        listed = [int(str(each)) if re.fullmatch(r"-?\d+", str(each)) else each for each in listed]
        return tuple(sorted(_checked(each, int, "a horizon") for each in listed))

    return Task(
        columns=columns + OUTPUT_COLUMNS,
        reference_column=reference,
        fixed=fixed,
        reference_dates=_dates(ids, reference),
        end_dates=_dates(ids, ends[0]) if ends else frozenset(),
        horizons=horizons("required", "optional"),
        required_horizons=horizons("required"),
        locations=tuple(map(str, _values(ids, "location"))),
        required_locations=tuple(map(str, _values(ids, "location", ("required",)))),
        levels=tuple(levels),
        minimum=_limit(quantile, "minimum", 0),
        maximum=_limit(quantile, "maximum", math.inf),
        points=tuple(points),
        round_name=round_id,
        formats=tuple(map(str, _checked(each_round.get("file_format", []), list, "file_format"))),
        other_targets=tuple(sorted(required - set(fixed.values()))),
    )


def _checked(value: object, kind: type[Kind], name: str) -> Kind:
    if not isinstance(value, kind):
        raise _BrokenError(f"{name} is missing or of the wrong type")
    return value


def _part(record: Record, name: str) -> Record:
    return _checked(record.get(name), dict, name)


def _records(record: Record, name: str) -> list[Record]:
    listed = _checked(record.get(name), list, name)
    return [_checked(each, dict, f"an entry of {name}") for each in listed]


def _values(
    record: Record, name: str, kinds: tuple[str, ...] = ("required", "optional")
) -> list[object]:
    """The values that the hub lists under a name, each once."""
    lists = _part(record, name) if name in record else {}
    values = [each for kind in kinds for each in _checked(lists.get(kind) or [], list, name)]
    return list({str(each): each for each in values}.values())


def _number(value: object, name: str) -> float:
    return float(value) if isinstance(value, int) else _checked(value, float, name)


def _limit(output: Record, name: str, default: float) -> float:
    limit = _part(output, "value").get(name)
    return default if limit is None else _number(limit, name)


def _dates(ids: Record, name: str) -> frozenset[pd.Timestamp]:
    try:
        return frozenset(pd.Timestamp(date.fromisoformat(str(each))) for each in _values(ids, name))
    except ValueError:
        raise _BrokenError(f"a value of {name} is not a date in the form YYYY-MM-DD") from None
