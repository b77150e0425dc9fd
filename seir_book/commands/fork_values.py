"""Which chapter a fork copies, and the parameters that the command's options give it."""

from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from seir_core import checks

from ..chapter import inputs
from ..chapter.region import chosen_disease, read_region
from ..site import chapters
from .arguments import disease_values
from .reading_flags import reading_options

COPIED = ("sensitivity", "second_wave")  # the chapters that fit no data
PARAMETERS = {"latent_days": "incubation_days"}  # where the chapter has the papers' name
OWN_OPTION = ("data_file", "region", "population", "read_options", "cases_file")
FLAGS = {"data_file": "data", "data_end": "until", "cases_file": "cases", "use_cases": "no-cases"}


def chapter_of(options: Namespace) -> str:
    """The name of the chapter to copy."""
    if options.source in COPIED:
        return options.source
    if options.source:
        from ..papers import STUDIES  # it loads the models, which a fork of the forecast need not

        checks.one_of("--from", options.source, [*STUDIES, *COPIED])
    if not options.data:
        raise ValueError("This fork needs a file of counts: give it with --data.")
    return "new_study" if options.source else "new_region"


def _flagged(options: Namespace, sources: Mapping[str, Path]) -> dict[str, object]:
    """The parameters that options other than -p have set."""
    flags = {
        **{key: str(path) for key, path in sources.items()},
        "region": options.region,
        "population": options.population,
        "read_options": reading_options(options) or None,
        "cases_column": options.cases_column,
        "use_cases": False if options.no_cases else None,
        "complete_until": options.complete_until,
        "data_end": options.until,
        "count": options.count,
        "disease": options.disease,
        "by_onset": options.by_onset or None,
        **{PARAMETERS.get(key, key): value for key, value in disease_values(options).items()},
    }
    if chapter_of(options) == "new_study":  # which is of deaths, and of nothing else
        implied = {"count": "deaths", "use_cases": False, "disease": "covid-19"}
        flags = {key: value for key, value in flags.items() if implied.get(key) != value}
        flags["paper"] = options.source
    return {key: value for key, value in flags.items() if value is not None}


def values_of(
    notebook: NotebookNode, options: Namespace, sources: Mapping[str, Path], title: str
) -> tuple[dict[str, object], str, str]:
    """The fork's parameters, a paragraph on its data, and its title. Unreadable data fail here."""
    values, flags = chapters.checked(notebook, options.parameter), _flagged(options, sources)
    for key in flags.keys() - chapters.parameters(notebook).keys():
        flag = "a reading option" if key == "read_options" else f"--{FLAGS.get(key, key)}"
        raise ValueError(
            f"--from {options.source} has no use for {flag.replace('_', '-')}: leave it out. "
            f"seir-book run {chapter_of(options)} --list shows what -p can set."
        )
    own = flags if options.source in COPIED else (*OWN_OPTION, "paper")
    for twice in values.keys() & {*own}:
        raise ValueError(
            f"{twice} cannot be set with -p, because it has its own option: see seir-book fork "
            "--help."
        )
    values |= flags
    summary = ""
    if options.source not in COPIED:
        if not options.region:
            values.setdefault("region_name", title)
        given: dict[str, Any] = {
            key: values.get(key) for key in (*OWN_OPTION, "cases_column", "region_name")
        }
        given |= {"count": values.get("count"), "use_cases": values.get("use_cases", True)}
        if options.source:
            given |= {"count": "deaths", "alone": True}
        given["disease"] = chosen_disease(values.get("disease"))
        read = read_region(**given, data_end=values.get("data_end"))
        values["population"], summary = read.population, read.summary
        title = read.name[0].upper() + read.name[1:] if read.name != options.region else title
    if "population" in values:
        people = inputs.number("population", values["population"])
        values["population"] = int(people) if people.is_integer() else people
    return values, summary, title
