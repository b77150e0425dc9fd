"""What is assumed about the disease, since counts alone cannot tell it."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from seir_core import checks

# Times are modelled on whole days, so none can be much shorter than one.
RANGES = {
    "latent_days": (0.5, 60),
    "infectious_days": (0.5, 60),
    "generation_days": (1, 120),
    "generation_sd": (0.1, 120),
    "onset_days": (0.5, 120),
    "case_delay_days": (0.5, 120),
    "admission_delay_days": (0.5, 120),
    "death_delay_days": (1, 120),
    "case_share": (1e-6, 1),
    "admission_share": (1e-6, 1),
    "ifr": (1e-6, 0.9),
}


class _Implied(float):
    """A value that follows from other fields, and so is worked out anew in a changed copy."""


class _Assumed(float):
    """A named disease's share of reported cases, as opposed to one that the user gave."""


@dataclass(frozen=True, kw_only=True)
class Disease:
    """The periods, the reporting delays and the severity of a disease. The default is COVID-19.

    Attributes:
        latent_days: The mean time from infection to being infectious. It is shorter than the
            incubation period, which ends with the first symptoms: people are infectious about two
            days before those (He et al. 2020).
        infectious_days: The mean time of being infectious, whether it ends in recovery or in death.
        generation_days: The mean time from an infection to those that it causes. Unless it is
            given, it is the sum of the two periods: the 6.5 days of Flaxman et al. (2020).
        generation_sd: The standard deviation of that time. Unless it is given, it has the ratio
            to the mean that the two periods give in an SEIR model.
        onset_days: The incubation period: the mean time from infection to the first symptoms.
        case_delay_days: The mean time from infection to a reported case. The default is the five
            days to symptoms of Lauer et al. (2020), and an assumed three to test and report.
        admission_delay_days: The same to a hospital admission. Ferguson et al. (2020) take five
            days to symptoms and five more to admission, and we add one to report it.
        death_delay_days: The same to a reported death. Flaxman et al. (2020) take 5.1 days to
            symptoms, and 17.8 from then to death.
        case_share: The share of the infected who are reported as cases. This is our assumption.
            Unless you set it, a small outbreak takes every case to be reported.
        admission_share: The share who are admitted to hospital (Ferguson et al. 2020).
        ifr: The infection fatality ratio: the share who die (Ferguson et al. 2020). The three
            shares only set how soon immunity slows a run. R does not depend on them.
        seasonal: Whether it comes back each year. Its forecast then learns a season from the data.
        name: What a page calls it.
    """

    latent_days: float = 3.0
    infectious_days: float = 3.5
    generation_days: float = _Implied()
    generation_sd: float = _Implied()
    onset_days: float = 5.0
    case_delay_days: float = 8.0
    admission_delay_days: float = 11.0
    death_delay_days: float = 23.0
    case_share: float = _Assumed(0.25)
    admission_share: float = 0.044
    ifr: float = 0.009
    seasonal: bool = False
    name: str = dataclasses.field(default="COVID-19", compare=False)

    def __post_init__(self) -> None:
        for name, (low, high) in RANGES.items():
            value = getattr(self, name)
            if name.startswith("generation") and isinstance(value, _Implied | None):
                object.__setattr__(self, name, self._implied(name))
            elif not isinstance(value, _Assumed):
                object.__setattr__(self, name, checks.number(name, value, low, high))
        if self.generation_sd > 2 * self.generation_days:
            raise ValueError(
                f"generation_sd is {self.generation_sd:g}, over twice the mean of "
                f"{self.generation_days:g} days: give the standard deviation, not the variance."
            )

    @staticmethod
    def named(name: str) -> "Disease":
        """The values of "covid-19", "influenza", "rsv", "ebola", "measles", "mpox" or "sars"."""
        known = str(name).strip().lower()
        return NAMED[checks.one_of("disease", ALIASES.get(known, known), NAMED)]

    def replace(self, **changes: float) -> Self:
        """A variant with the named values changed. New periods bring a new generation time."""
        for name in changes:
            checks.one_of("value", name, vars(self))
        if changes.keys() & {"latent_days", "infectious_days"}:
            changes = {"generation_days": _Implied(), **changes}
        if "generation_days" in changes:
            changes = {"generation_sd": _Implied(), **changes}
        return dataclasses.replace(self, **changes)  # type: ignore[arg-type]

    def by_onset(self) -> Self:
        """A variant for cases that are dated by their first symptoms, and not by their report."""
        return self.replace(case_delay_days=self.onset_days)

    @property
    def assumes_case_share(self) -> bool:
        """Whether `case_share` is still the named disease's."""
        return isinstance(self.case_share, _Assumed)

    @property
    def quiet_days(self) -> int:
        """The days without a count that end an epidemic: the WHO's 42 for Ebola, or more."""
        return max(42, round(2.5 * self.generation_days))

    def doubts(self, counts: Iterable[str]) -> list[str]:
        """With a generation time of the user's own, which values in use are still COVID-19's."""
        stems = [count.removesuffix("s") for count in counts]
        used = [f"{stem}_delay_days" for stem in stems]
        used += ["ifr" if stems[0] == "death" else f"{stems[0]}_share"]
        kept = [name for name in used if getattr(self, name) == getattr(COVID_19, name)]
        if self.name != COVID_19.name or isinstance(self.generation_days, _Implied) or not kept:
            return []
        values = ", ".join(f"{name} = {getattr(self, name):g}" for name in kept)
        return [
            f"The generation time is yours, but these values are still COVID-19's: {values}. If "
            "this is another disease, name it or set them too."
        ]

    def delay_of(self, count: str) -> float:
        """The mean days from infection to a report of "deaths", "admissions" or "cases"."""
        return getattr(self, f"{count.removesuffix('s')}_delay_days")

    def share_of(self, count: str) -> float:
        """The share of the infected who end up in one of those counts."""
        return self.ifr if count == "deaths" else getattr(self, f"{count.removesuffix('s')}_share")

    @property
    def seir_periods(self) -> tuple[float, float]:
        """1/ε and 1/γ of the `SEIR` model with this generation time and IFR."""
        scale = self.generation_days / (self.latent_days + self.infectious_days)
        return scale * self.latent_days, scale * self.infectious_days / (1 - self.ifr)

    def _implied(self, name: str) -> _Implied:
        periods = self.latent_days, self.infectious_days
        if name == "generation_days":
            return _Implied(sum(periods))
        return _Implied(self.generation_days * math.hypot(*periods) / sum(periods))


COVID_19 = Disease()
# The other diseases take the incubation period as the latent period, and the rest of the
# generation time as the infectious period. A value without a source is our own rough assumption.
INFLUENZA = Disease(
    name="influenza",
    latent_days=1.4,  # Lessler et al. (2009)
    infectious_days=1.8,  # for the generation time of 3.2 days of Chan et al. (2024)
    onset_days=1.4,
    case_delay_days=4,
    admission_delay_days=6,
    death_delay_days=14,
    case_share=_Assumed(0.02),
    admission_share=0.007,
    ifr=0.0005,
    seasonal=True,
)
RSV = Disease(
    name="RSV",
    latent_days=4.4,  # Lessler et al. (2009)
    infectious_days=3.1,  # for the serial interval of 7.5 days of Vink et al. (2014)
    onset_days=4.4,
    case_delay_days=8,
    admission_delay_days=9,
    death_delay_days=18,
    case_share=_Assumed(0.02),
    admission_share=0.005,
    ifr=0.0003,
    seasonal=True,
)
EBOLA = Disease(
    name="Ebola",
    latent_days=11.4,  # this, the serial interval and the IFR: WHO Ebola Response Team (2014)
    infectious_days=3.9,
    generation_days=15.3,
    generation_sd=9.3,
    onset_days=11.4,
    case_delay_days=17,
    admission_delay_days=16,
    death_delay_days=20,
    case_share=_Assumed(0.8),
    admission_share=0.5,
    ifr=0.708,
)
MEASLES = Disease(
    name="measles",
    latent_days=12.5,  # Lessler et al. (2009)
    infectious_days=2.4,
    generation_days=14.9,  # the serial interval in Hagelloch: Groendyke et al. (2011)
    generation_sd=3.9,
    onset_days=12.5,
    case_delay_days=17,
    admission_delay_days=18,
    death_delay_days=28,
    case_share=_Assumed(0.8),
    admission_share=0.2,
    ifr=0.002,
)
MPOX = Disease(
    name="mpox",
    latent_days=8.1,  # this and the serial interval, in 2022: Ponce et al. (2024)
    infectious_days=0.6,
    generation_days=8.7,
    generation_sd=5,
    onset_days=8.1,
    case_delay_days=15,
    admission_delay_days=16,
    death_delay_days=40,
    case_share=_Assumed(0.5),
    admission_share=0.03,
    ifr=0.001,
)
SARS = Disease(
    name="SARS",
    latent_days=4,  # Lessler et al. (2009)
    infectious_days=4.4,
    generation_days=8.4,  # the serial interval: Lipsitch et al. (2003)
    generation_sd=3.8,
    onset_days=4,
    case_delay_days=9,
    admission_delay_days=8,
    death_delay_days=28,
    case_share=_Assumed(0.9),
    admission_share=0.9,
    ifr=0.1,
)
NAMED = {each.name.lower(): each for each in (COVID_19, INFLUENZA, RSV, EBOLA, MEASLES, MPOX, SARS)}
ALIASES = {"covid": "covid-19", "covid19": "covid-19", "flu": "influenza", "monkeypox": "mpox"}
