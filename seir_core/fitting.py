"""Fit a model to cumulative deaths by least squares, as the papers do."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import optimize

from . import checks
from .least_squares import Residuals, linearise, minimise
from .seir import SEIR
from .series import cumulative, to_days
from .solver import Array
from .space import Bounds, Space


@dataclass(frozen=True, eq=False)
class Fit:
    """The result of `fit`.

    Attributes:
        model: The fitted model.
        rmse: The root-mean-square error, in deaths.
        converged: Whether the search stopped improving before its budget ran out.
        optimiser: The search that was used.
        parameters: The start, fitted value and bounds of each free parameter.
        deaths: The cumulative deaths that were fitted, by date.
        residuals: The model's deaths less the reported ones, by date.
        first_date: The date of day 1.
        bounds: The bounds, as given.
    """

    model: SEIR
    rmse: float
    converged: bool
    optimiser: str
    parameters: pd.DataFrame = field(repr=False)
    deaths: pd.Series = field(repr=False)
    residuals: pd.Series = field(repr=False)
    first_date: pd.Timestamp = field(repr=False)
    bounds: Bounds = field(repr=False)

    @property
    def at_bounds(self) -> list[str]:
        """The parameters that rest on a bound. The bound, not the data, has set their value."""
        return list(self.parameters.index[self.parameters["on bound"] != ""])

    def _repr_html_(self) -> str:
        state = "converged" if self.converged else "stopped before it converged"
        return (
            f"<p>Error {self.rmse:,.2f} deaths (root mean square over {len(self.deaths)} dates). "
            f"The {self.optimiser.replace('_', ' ')} search {state}.</p>"
            + self.parameters.to_html(float_format="{:.5g}".format, border=0)
        )


def multistart(residuals: Residuals, space: Space, seed: int) -> tuple[Array, bool]:
    """Screen 1,024 points, descend from the best 23 and the given start, and polish the best 4."""
    points = space.scatter(1024, seed)
    costs = (residuals(points, None) ** 2).sum(axis=1)
    rough = minimise(residuals, np.vstack([space.start, points[costs.argsort()[:23]]]), 0, 1, 40)
    fine = minimise(residuals, rough.x[rough.cost.argsort()[:4]], 0, 1, 200)
    best = fine.cost.argmin()
    return fine.x[best], bool(fine.converged[best])


def _annealing(residuals: Residuals, space: Space, seed: int) -> tuple[Array, bool]:
    """scipy's generalised annealing (Xiang et al. 1997), without its local search."""
    history = []

    def error(x: Array) -> float:
        history.append(float(np.linalg.norm(residuals(x[np.newaxis], None))))
        return history[-1]

    box = [(0, 1)] * len(space.start)
    # scipy's default schedule spends most of the budget on jumps across the whole box.
    schedule = {"initial_temp": 1, "visit": 1.8, "restart_temp_ratio": 1e-9}
    result = optimize.dual_annealing(
        error, box, x0=space.start, no_local_search=True, rng=seed, **schedule
    )
    # Annealing has no test of its own: ask whether the last fifth of the search still gained.
    return result.x, result.fun > (1 - 1e-3) * min(history[: len(history) * 4 // 5])


def _quasi_newton(residuals: Residuals, space: Space, seed: int) -> tuple[Array, bool]:
    """scipy's L-BFGS-B from the given start, on the logarithm of the squared error."""
    # Its first step is the bare gradient. In the unit box that lands in a corner where nobody
    # dies and the error is flat, so it searches a larger box.
    side = 10.0

    def error(u: Array) -> tuple[float, Array]:
        r, jacobian = linearise(residuals, u[np.newaxis] / side)
        squares = r[0] @ r[0] + 1e-12
        return np.log(squares), 2 * jacobian[0] @ r[0] / (squares * side)

    u, least, box = side * space.start, np.inf, [(0, side)] * len(space.start)
    for _ in range(10):  # a poor memory of the curvature can stall it, so it starts afresh
        result = optimize.minimize(error, u, jac=True, method="L-BFGS-B", bounds=box)
        if result.fun > least - 1e-4:
            return u / side, True
        u, least = result.x, result.fun
    return u / side, False


OPTIMISERS = {"least_squares": multistart, "annealing": _annealing, "quasi_newton": _quasi_newton}


def fit(
    model: SEIR,
    deaths: pd.Series,
    bounds: Bounds,
    *,
    optimiser: str = "least_squares",
    seed: int = 0,
) -> Fit:
    """Fit the parameters that have bounds to cumulative deaths, and hold the others.

    Args:
        model: The start of the search. A value outside its bounds starts on the nearer one.
        deaths: Cumulative deaths by date. The first date is day 1. Days may be missing.
        bounds: (low, high) by parameter name. `transmission` and `change_days` take one pair
            for all their entries, or a list of pairs in which None holds an entry.
        optimiser: "least_squares" (a multistart), "annealing" or "quasi_newton".
        seed: The same seed gives the same fit.
    """
    search = OPTIMISERS[checks.one_of("optimiser", optimiser, OPTIMISERS)]
    space = Space(model, bounds)
    deaths, first_date = cumulative(deaths)
    days, observed = to_days(deaths.index, first_date), deaths.to_numpy()
    if not observed.any():
        raise ValueError("deaths is zero throughout: there is no epidemic to fit.")
    if observed.max() > model.population and "population" not in bounds:
        raise ValueError(
            f"deaths reaches {observed.max():g}, more than the population of "
            f"{model.population:g}: check both."
        )
    if len(days) < len(space.labels):
        raise ValueError(
            f"deaths has {len(days)} date(s) for {len(space.labels)} free parameters: give more "
            "dates, or fewer bounds."
        )

    def residuals(x: Array, _: object = None) -> Array:
        return space.solve(x, days[-1])[:, 0, days] - observed

    x, converged = search(residuals, space, checks.whole("seed", seed))
    misfit = pd.Series(residuals(x[np.newaxis])[0], index=deaths.index)
    parameters = space.table(np.array([space.start, x, 0 * x, 0 * x + 1])).T
    parameters.columns = ["start", "fitted", "lower", "upper"]
    parameters["on bound"] = np.select([x < 1e-4, x > 1 - 1e-4], ["lower", "upper"], "")
    rmse = float(np.sqrt((misfit**2).mean()))
    return Fit(
        space.model(x), rmse, bool(converged), optimiser, parameters, deaths, misfit, first_date,
        dict(bounds),
    )  # fmt: skip
