"""Draws of an epidemic's past and future. The forecast and the what-if runs both come from here."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from seir_core.numerics import Array

from . import adjustment
from .adjustment import Adjustment
from .onward import carried_on, delayed, last_r
from .renewal import WALK, Renewal

REACTION = 0.35  # the share of log R that a week removes in the forecast, as people react
CHECKED_DAYS = 28  # over which a draw's reports are held against the fit
MOST_RATIO, MOST_EXTRA = 2.0, 3.0  # a draw with over twice the fit's, and three more, is refuted
CENTRAL_DAYS = 28 + adjustment.SCORED_DAYS  # the signals look four weeks back
AGREED_DAYS = 14  # over which a run with transmission held agrees with the forecast
MOST_UNSEEN_DAYS = 28  # after so many without a trusted report, the past is forecast too


@dataclass(frozen=True, eq=False)
class Past:
    """Draws of the infections up to today, and of what else a future depends on."""

    infections: Array  # shape (draws, days)
    errors: Array  # standard normal, for the error of the adjustment: shape (draws,)


class Futures:
    """A fitted renewal model, and the number of people that it can infect.

    Args:
        model: The fit.
        totals: The trusted cumulative numbers of the model's first count.
        everyone: What those would come to if everyone were infected.
        population: The number of people.
        local: The share of the latest infections that were not imported.
        fortnight: Another forecast's median of the first count over the 14 days after its last
            trusted report. If it is given, the draws are adjusted to agree with it.
        quiet_days: If the epidemic has ended, the days without a count that show it. Or else 0.
    """

    def __init__(
        self,
        model: Renewal,
        totals: pd.Series,
        everyone: float,
        population: float,
        local: float = 1.0,
        fortnight: float | None = None,
        quiet_days: int = 0,
    ) -> None:
        self.model, self.totals = model, totals
        self.everyone, self.population = everyone, population
        self.local, self.fortnight, self.quiet_days = local, fortnight, quiet_days
        self.count, self.first = next(iter(model.streams.items()))
        last_seen = max(each.end for each in model.streams.values())
        self.unseen = (model.today - last_seen).days  # the last days, which have no trusted report
        self._stale = (last_seen - self.first.end).days  # the days that only other counts have

    def past(self, draws: int, days: int, rng: np.random.Generator, spread: float = 1) -> Past:
        """Draws of at least the last `days` days, with the infections behind their reports."""
        stale = (self.model.today - self.first.end).days
        days = max(days, stale + CHECKED_DAYS) + self.model.memory
        weeks = min(days // 7 + 5, len(self.model.best))
        errors = spread * paired(rng, draws, weeks, len(self.model.streams))
        infections = self.model.draws(errors)
        # Where counts are near zero, the Laplace approximation has draws that the reports refute.
        fitted = delayed(self._central_past, self.first.delay, stale + CHECKED_DAYS)
        drawn = delayed(infections, self.first.delay, stale + CHECKED_DAYS)
        most = MOST_RATIO * fitted[:, :CHECKED_DAYS].sum() + MOST_EXTRA
        sums = drawn[:, :CHECKED_DAYS].sum(axis=1)
        kept = np.resize(np.flatnonzero(sums <= max(most, sums.min())), draws)
        infections = infections[kept]
        if self.quiet_days:
            recent = infections[:, -self.quiet_days :]
            np.minimum(recent, MOST_EXTRA / CHECKED_DAYS, out=recent)
        if (blind := self.unseen - MOST_UNSEEN_DAYS) > 0:
            changes = self._drift(rng, draws, blind)
            infections = self._infections(infections, changes, REACTION / 7, blind, np.ones(draws))
        return Past(infections, paired(rng, draws))

    def forecast(self, days: int, ahead: int, draws: int, rng: np.random.Generator) -> Array:
        """The expected reports on the `days` that end `ahead` days after today: (draws, days).

        Transmission drifts, and people react.
        """
        spread = adjustment.NARROWING if self.count == "deaths" else 1
        past = self.past(draws, days - ahead, rng, spread)
        changes = self._drift(rng, draws, ahead)
        # Fewer deaths than the curve implies mean fewer infections, and so more people left.
        scale = self._factors(past, np.array([ahead / 2]))[:, 0]
        infections = self._infections(past.infections, changes, REACTION / 7, 0, scale)
        factors = self._factors(past, ahead + np.arange(1 - days, 1))
        return factors * delayed(infections, self.first.delay, days)

    def scenario(self, past: Past, days: int, changes: Array, back: int) -> Array:
        """The expected reports on the last `days` days of a future in which nobody reacts.

        The future starts `back` days before today, and has a day for each row of `changes`.
        Those who are infected by today get the whole adjustment, as in the forecast. Later
        infections get only that of its first days, since the rest stands for people's reaction.
        """
        ahead = len(changes) - back
        from_today = ahead + np.arange(1 - days, 1)
        scale = self._factors(past, np.array([min(ahead / 2, AGREED_DAYS)]))[:, 0]
        infections = self._infections(past.infections, changes, 0, back, scale)
        is_later = np.arange(infections.shape[1]) >= past.infections.shape[1]
        of_earlier = delayed(infections * ~is_later, self.first.delay, days)
        of_later = delayed(infections * is_later, self.first.delay, days)
        whole = self._factors(past, from_today)
        partial = self._factors(past, np.minimum(from_today, AGREED_DAYS))
        return whole * of_earlier + partial * of_later

    def _factors(self, past: Past, from_today: Array) -> Array:
        """The adjustment of each draw on these days: shape (draws, days)."""
        if self.fortnight is not None:  # which was matched from the last trusted report on
            from_today = from_today + self.unseen
        return self._adjustment.factors(past.errors, from_today)

    def _drift(self, rng: np.random.Generator, draws: int, days: int) -> Array:
        """The random walk, as each day's factor on transmission: shape (days, draws)."""
        generation_days = self.model.generation @ np.arange(len(self.model.generation))
        steps = WALK * generation_days / 7 * paired(rng, draws, -(-days // 7))  # in log R
        return np.exp(steps.T / 7).repeat(7, axis=0)[:days]

    @cached_property
    def signals(self) -> dict[str, float]:
        """What the adjustment of the deaths rests on."""
        cases = self.model.streams.get("cases")
        weekly = None if cases is None else cases.counts / cases.effort
        return adjustment.signals(self._central, self._stale, self.totals, weekly, self.population)

    @cached_property
    def _adjustment(self) -> Adjustment:
        ahead = self._central[-adjustment.SCORED_DAYS :]
        if self.fortnight is not None:
            shift = np.log((self.fortnight + 0.5) / (ahead[:AGREED_DAYS].sum() + 0.5))
            return Adjustment.reaching(shift, 0, ahead[:AGREED_DAYS])
        if self.count != "deaths" or self.quiet_days:
            return Adjustment()
        alone = len(self.model.streams) == 1
        shift = adjustment.shift_of(self.signals, alone)
        error = 0 if alone else adjustment.error_of(self.first.usual_noise, ahead)
        return Adjustment.reaching(shift, error, ahead)

    @cached_property
    def _central_past(self) -> Array:
        return self.model.draws(np.zeros((1, *self.model.best.shape)))

    @cached_property
    def _central(self) -> Array:
        """The most probable daily first count, up to SCORED_DAYS after the last trusted report."""
        ahead = adjustment.SCORED_DAYS - self.unseen
        changes = np.ones((max(ahead, 0), 1))
        # The fortnight is to be matched, but a shift must not undo the effect of immunity.
        scale = np.array([1e-9 if self.fortnight is None else 1])
        infections = self._infections(self._central_past, changes, REACTION / 7, 0, scale)
        infections = infections[:, : self._central_past.shape[1] + ahead]
        return delayed(infections, self.first.delay, self._stale + CENTRAL_DAYS)[0]

    def _infections(
        self, history: Array, changes: Array, reaction: float, back: int, scale: Array
    ) -> Array:
        """The history up to `back` days before today, and its continuation."""
        history = history[:, : history.shape[1] - back]
        r = last_r(history, self.model.generation)
        if back < self.quiet_days:
            r = np.minimum(r, 1)
        date = self.model.today - pd.Timedelta(days=back)
        counted = self.totals.asof(date) if date >= self.totals.index[0] else 0
        unreported = 1 - self.first.delay.cumsum()
        to_come = history[:, : -len(unreported) - 1 : -1] @ unreported
        room = (self.everyone - counted) / scale
        susceptible = np.maximum(room - to_come, 0.05 * room)
        return carried_on(
            history, self.model.generation, r, susceptible, changes, reaction, self.local
        )


def paired(rng: np.random.Generator, draws: int, *shape: int) -> Array:
    """Standard normal draws in opposite pairs, which steadies the median."""
    half = rng.standard_normal((draws // 2, *shape))
    return np.concatenate([half, -half])
