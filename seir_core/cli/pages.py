"""The parts of the site that are made from the notebooks and the data."""

import dataclasses
import hashlib
import json
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

from nbformat import NotebookNode

from ..papers import STUDIES, guias_profiles, load_study
from ..reproduction import COEFFICIENTS
from ..seiird import RANGES, SEIIRD
from ..series import to_days
from ..uncertainty.search import HORIZON
from ..uncertainty.waves import LOCKDOWN_ENDS, YEAR
from . import chapters, markdown

PACKAGES = (
    "seir-book", "numpy", "scipy", "pandas", "numba", "matplotlib", "papermill", "jupytext",
    "jupyter-book",
)  # fmt: skip


def checksum(path: Path) -> str:
    """The file's SHA-256."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def parameters(notebooks: Mapping[str, NotebookNode]) -> str:
    """A table of each chapter's parameters."""
    sections = []
    for name, notebook in notebooks.items():
        rows = [(key, *entry) for key, entry in chapters.parameters(notebook).items()]
        sections.append(f"\n## `{name}`\n\n{markdown.table(['Name', 'Default', 'Meaning'], rows)}")
    return "".join(sections)


def provenance(notebooks: Mapping[str, NotebookNode], data: Path) -> str:
    """The versions, seeds and data of this build."""
    versions = [("Python", platform.python_version()), *((p, version(p)) for p in PACKAGES)]
    found = {name: chapters.parameters(notebook) for name, notebook in notebooks.items()}
    seeds = [(name, each["seed"].default) for name, each in found.items() if "seed" in each]
    files = [path for path in sorted(data.rglob("*")) if path.is_file()]
    sums = [(path.relative_to(data).as_posix(), checksum(path)) for path in files]
    return (
        f"\n## Versions\n\n{markdown.table(['Package', 'Version'], versions)}"
        f"\n## Seeds\n\n{markdown.table(['Chapter', 'Seed'], seeds)}"
        f"\n## Data\n\n{markdown.table(['File in data/', 'SHA-256'], sums)}"
    )


def presets() -> str:
    """The explorer's published cases and scenarios, and the data under them, as JSON."""
    found, data = {}, {}
    for name in STUDIES:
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
                "model": "seir", "chapter": name, "group": study.title, "label": f"case {number}",
                "case": number, "factor": case.data_factor, "days": HORIZON, "values": values,
            }  # fmt: skip
    constants = {name: getattr(SEIIRD(), name) for name in RANGES}
    for scenario in (1, 2, 3):
        for number, (label, profile) in enumerate(guias_profiles(scenario).items(), 1):
            found[f"second_wave-{scenario}-{number}"] = {
                "model": "seiird", "chapter": "second_wave", "group": f"Scenario {scenario}",
                "label": label, "days": YEAR, "split": LOCKDOWN_ENDS,
                "values": constants | {name: getattr(profile, name) for name in COEFFICIENTS},
            }  # fmt: skip
    return json.dumps({"presets": found, "data": data})
