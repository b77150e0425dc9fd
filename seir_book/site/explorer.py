"""The explorer's script: its modules, and presets made from the data."""

import dataclasses
import json
import re
from collections.abc import Container
from pathlib import Path

from seir_core.days import to_days
from seir_core.models.guias_profile import COEFFICIENTS
from seir_core.models.seiird import RANGES, SEIIRD
from seir_core.uncertainty.search import HORIZON

from ..papers import STUDIES, guias_profiles, load_study
from ..papers.waves import LOCKDOWN_ENDS, YEAR


def script(modules: Path, chapters: Container[str]) -> str:
    """One plain script, since browsers refuse modules on a page that is opened as a file."""
    source = "\n".join(path.read_text("utf-8") for path in sorted(modules.glob("*.js")))
    source = re.sub(r"^import [^;]*;\n|^export ", "", source, flags=re.MULTILINE)
    return (
        f'(() => {{\n"use strict";\n{source}\nstart({json.dumps(_published(chapters))});\n}})();\n'
    )


def _published(chapters: Container[str]) -> dict[str, object]:
    """The cases and scenarios that have a chapter to rerun, and the data under them."""
    found, data = {}, {}
    for name in (each for each in STUDIES if each in chapters):
        study = load_study(name)
        deaths = study.corrected()
        data[name] = {
            "first_date": f"{study.first_date:%Y-%m-%d}",
            "last_day": to_days(study.last_date, study.first_date),
            "days": to_days(deaths.index, study.first_date).tolist(),
            "deaths": deaths.round(1).tolist(),
        }
        for number, case in study.cases.items():
            values = dataclasses.asdict(case.model)
            values |= {f"beta_{n}": v for n, v in enumerate(values.pop("transmission"), 1)}
            values |= {f"change_{n}": v for n, v in enumerate(values.pop("change_days"), 1)}
            found[f"{name}-{number}"] = {
                "model": "seir",
                "chapter": name,
                "group": study.title,
                "label": f"case {number}",
                "case": number,
                "factor": case.data_factor,
                "days": HORIZON,
                "values": values,
            }
    constants = {name: getattr(SEIIRD(), name) for name in RANGES}
    for scenario in (1, 2, 3):
        for number, (label, profile) in enumerate(guias_profiles(scenario).items(), 1):
            found[f"second_wave-{scenario}-{number}"] = {
                "model": "seiird",
                "chapter": "second_wave",
                "group": f"Scenario {scenario}",
                "label": label,
                "days": YEAR,
                "split": LOCKDOWN_ENDS,
                "values": constants | {name: getattr(profile, name) for name in COEFFICIENTS},
            }
    return {"presets": found, "data": data}
