"""The SEIR equations, and the compiled kernel that solves many runs side by side.

The method is a Taylor series of order 8. Its terms follow from the equations by recurrence,
its last term sets the step, and the same polynomial gives every whole day inside the step.
So one step covers several days, and each run keeps its own clock.

Nothing here checks its input: `SEIR` does that at the public boundary.
"""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from ._compile import cauchy, inlined, kernel

Array = NDArray[Any]
State = tuple[float, float, float, float, float]
Rates = tuple[float, float, float, float, float, float]
Terms = tuple[float, ...]  # Taylor coefficients in time, the constant first
Series = tuple[Terms, Terms, Terms, Terms, Terms]

COMPARTMENTS = "SEIRD"
ORDER = 8  # of the series; the helpers below are written out for it
TOLERANCE = 4e-7  # relative size of the last term; the error of a step is smaller still
LONGEST_STEP = 8  # days
BLOCK = 64  # runs advanced together: their workspace fits the first-level cache
VECTOR = 8  # a block is padded to whole vector registers
DAYS_PER_THREAD = 200_000  # less work than this does not repay starting a thread

# Each quantity of a block is a stretch of one flat array. With constant offsets the compiler
# can prove that the stretches do not overlap, and so vectorises across runs.
S, E, I, R, D, PEOPLE, EPSILON, GAMMA, ALPHA, MU = range(0, 10 * BLOCK, BLOCK)  # noqa: E741
BETA, UNTIL, TIME, BEFORE, TERMS = range(10 * BLOCK, 15 * BLOCK, BLOCK)
AHEAD = TERMS + 5 * ORDER * BLOCK


@inlined
def _derivatives(state: State, living: float, contacts: float, rates: Rates) -> State:
    """The model. `contacts` is S·I/N, its only part that is not linear."""
    s, e, i, r, _ = state
    _, epsilon, gamma, alpha, mu, beta = rates
    infection = beta * contacts
    onset = epsilon * e
    recovery = gamma * i
    death = alpha * i
    births = mu * living
    return (
        births - mu * s - infection,
        infection - (onset + mu * e),
        onset - recovery - death - mu * i,
        recovery - mu * r,
        death,
    )


@inlined
def _extend(series: Series, prevalence: Terms, rates: Rates) -> tuple[Series, Terms]:
    """Add a term to each series: the derivative's k-th term, over k + 1.

    `prevalence` is the series of I/N, which follows from I = (I/N)·(N0 − D).
    """
    s, e, i, r, d = series
    alive = rates[0] - d[0]
    prevalence = (*prevalence, (i[-1] + cauchy(prevalence, d[1:])) * (1 / alive))
    living = alive if len(d) == 1 else -d[-1]
    last = s[-1], e[-1], i[-1], r[-1], d[-1]
    ds, de, di, dr, dd = _derivatives(last, living, cauchy(prevalence, s), rates)
    w = 1 / len(s)
    return ((*s, w * ds), (*e, w * de), (*i, w * di), (*r, w * dr), (*d, w * dd)), prevalence


@inlined
def _expand(state: State, rates: Rates) -> Series:
    """The solution's Taylor series. Written out, since each longer tuple is a new type."""
    s, e, i, r, d = state
    x1, p1 = _extend(((s,), (e,), (i,), (r,), (d,)), (), rates)
    x2, p2 = _extend(x1, p1, rates)
    x3, p3 = _extend(x2, p2, rates)
    x4, p4 = _extend(x3, p3, rates)
    x5, p5 = _extend(x4, p4, rates)
    x6, p6 = _extend(x5, p5, rates)
    x7, p7 = _extend(x6, p6, rates)
    return _extend(x7, p7, rates)[0]


@inlined
def _step_length(s: Terms, e: Terms, i: Terms) -> float:
    """The step at which the last term is negligible (after Jorba and Zou 2005).

    That term grows as the fastest rate to the eighth power, so the fastest rate sets the step.
    E and I are held to a relative error however few they are, since they may grow again.
    """
    infected = e[0] + i[0] + 1e-200
    last = (abs(e[ORDER]) + abs(i[ORDER])) * (1 / infected)
    last += abs(s[ORDER]) / (s[0] + infected + 1e-12)
    return min(np.sqrt(np.sqrt(np.sqrt(TOLERANCE / last))), LONGEST_STEP)


@inlined
def _sum(terms: Terms, h: float) -> float:
    """Horner's rule. An emptied compartment can round to just below zero, so it is clipped."""
    a, b, c, d, e, f, g, p, q = terms
    return max(a + h * (b + h * (c + h * (d + h * (e + h * (f + h * (g + h * (p + h * q))))))), 0.0)


@inlined
def _load(work: Array, j: int) -> tuple[State, Rates]:
    state = work[S + j], work[E + j], work[I + j], work[R + j], work[D + j]
    rates = (work[PEOPLE + j], work[EPSILON + j], work[GAMMA + j],
             work[ALPHA + j], work[MU + j], work[BETA + j])  # fmt: skip
    return state, rates


@inlined
def _put(w: Array, j: int, field: int, terms: Terms) -> None:
    """Store a compartment's series. Written out, since an inner loop would stop vectorisation."""
    at, n = TERMS + field * ORDER + j, BLOCK
    w[at], w[at + n], w[at + 2 * n], w[at + 3 * n] = terms[1:5]
    w[at + 4 * n], w[at + 5 * n], w[at + 6 * n], w[at + 7 * n] = terms[5:]


@inlined
def _get(w: Array, j: int, field: int) -> Terms:
    at, n = TERMS + field * ORDER + j, BLOCK
    early = w[field + j], w[at], w[at + n], w[at + 2 * n], w[at + 3 * n]
    return (*early, w[at + 4 * n], w[at + 5 * n], w[at + 6 * n], w[at + 7 * n])


@inlined
def _advance(work: Array, width: int, field: int, read: bool) -> None:
    """Move a compartment to the end of the step, and `read` it on the whole days ahead."""
    for n in range(LONGEST_STEP if read else 0):
        for j in range(width):
            day = np.floor(work[BEFORE + j]) + (n + 1) - work[BEFORE + j]
            work[AHEAD + field * LONGEST_STEP + n * BLOCK + j] = _sum(_get(work, j, field), day)
    for j in range(width):
        work[field + j] = _sum(_get(work, j, field), work[TIME + j] - work[BEFORE + j])


@inlined
def _taylor_step(work: Array, width: int, everyone: bool) -> None:
    """One step in each run, cut short at its next change of β. A finished run stands still.

    Each stage has its own loop: the processor overlaps the turns of a short loop better.
    """
    width = min(width, BLOCK)  # the bound lets the compiler rule out overlaps
    for j in range(width):
        s, e, i, r, d = _expand(*_load(work, j))
        _put(work, j, S, s)
        _put(work, j, E, e)
        _put(work, j, I, i)
        _put(work, j, D, d)
        if everyone:  # nothing depends on R
            _put(work, j, R, r)
    for j in range(width):
        length = _step_length(_get(work, j, S), _get(work, j, E), _get(work, j, I))
        work[BEFORE + j] = work[TIME + j]
        work[TIME + j] = min(work[TIME + j] + length, work[UNTIL + j])
    _advance(work, width, S, everyone)
    _advance(work, width, E, everyone)
    _advance(work, width, I, everyone)
    _advance(work, width, D, True)
    if everyone:
        _advance(work, width, R, True)


# Two kernels with `everyone` as a constant, so that each loop is free of branches.
@kernel
def _step_deaths(work: Array, width: int) -> None:
    _taylor_step(work, width, False)


@kernel
def _step_everyone(work: Array, width: int) -> None:
    _taylor_step(work, width, True)


@inlined
def _euler_steps(work: Array, width: int, step: float) -> None:
    """Forward Euler in each run, up to its next whole day or change of β."""
    for j in range(width):
        work[BEFORE + j] = work[TIME + j]
        work[TIME + j] = min(np.floor(work[TIME + j]) + 1, work[UNTIL + j])
    for n in range(int(np.ceil(1 / step - 1e-9))):
        for j in range(width):
            state, rates = _load(work, j)
            s, e, i, r, d = state
            h = max(min(step, work[TIME + j] - work[BEFORE + j] - n * step), 0.0)
            living = rates[0] - d
            ds, de, di, dr, dd = _derivatives(state, living, s * i / living, rates)
            work[S + j], work[E + j], work[I + j] = s + h * ds, e + h * de, i + h * di
            work[R + j], work[D + j] = r + h * dr, d + h * dd
    for field in range(S, D + 1, BLOCK):
        for j in range(width):
            work[AHEAD + field * LONGEST_STEP + j] = work[field + j]


@kernel
def _record(work: Array, field: int, rows: NDArray[np.intp], days: int, flat: Array) -> None:
    """Copy the whole days of the last step to each run's row, which starts at `rows` in `flat`."""
    # Unsigned indices spare numba its test for negative ones.
    ahead = work[AHEAD + field * LONGEST_STEP :]
    for j in range(len(rows)):
        first, last = int(work[BEFORE + j]) + 1, int(work[TIME + j])
        start = rows[j] + first
        if first + LONGEST_STEP <= days:
            # A fixed count is faster, and later steps overwrite the days past this one.
            for n in range(LONGEST_STEP):
                flat[np.uintp(start + n)] = ahead[np.uintp(n * BLOCK + j)]
        else:
            for n in range(last - first + 1):
                flat[np.uintp(start + n)] = ahead[np.uintp(n * BLOCK + j)]


@kernel
def _solve_block(
    table: Array, runs: NDArray[np.intp], step: float, kept: NDArray[np.intp], out: Array
) -> None:
    """Solve up to BLOCK rows of `table` (see `_tabulate`) into the same rows of `out`."""
    width = min(-(-len(runs) // VECTOR) * VECTOR, BLOCK)
    days = out.shape[2] - 1
    work = np.zeros(AHEAD + 5 * LONGEST_STEP * BLOCK + VECTOR)
    work = work[-np.intp(work.ctypes.data) % 64 // 8 :]  # start on a cache line
    for j in range(width):
        for field in range(BETA // BLOCK):
            work[field * BLOCK + j] = table[runs[min(j, len(runs) - 1)], field]
    rows = np.empty((len(kept), len(runs)), np.intp)
    for k, compartment in enumerate(kept):
        for j, run in enumerate(runs):
            rows[k, j] = (run * len(kept) + k) * (days + 1)
            out[run, k, 0] = table[run, compartment]
    column = np.full(len(runs), BETA // BLOCK)  # of each run's next β
    flat = out.reshape(-1)
    while True:
        finished = 0
        for j in range(len(runs)):
            if work[TIME + j] < work[UNTIL + j]:
                continue
            if work[TIME + j] >= days:
                finished += 1
            else:
                work[BETA + j] = table[runs[j], column[j]]
                work[UNTIL + j] = min(table[runs[j], column[j] + 1], days)
                column[j] += 2
        if finished == len(runs):
            return
        if step > 0:
            _euler_steps(work, width, step)
        elif len(kept) == 1 and kept[0] == D // BLOCK:
            _step_deaths(work, width)
        else:
            _step_everyone(work, width)
        for k, compartment in enumerate(kept):
            _record(work, compartment * BLOCK, rows[k], days, flat)


@kernel
def _solve_blocks(
    table: Array,
    order: NDArray[np.intp],
    blocks: NDArray[np.intp],
    step: float,
    kept: NDArray[np.intp],
    out: Array,
) -> None:
    for first, last in blocks:
        _solve_block(table, order[first:last], step, kept, out)


def _tabulate(values: Mapping[str, Any], runs: int) -> Array:
    """A row for each run: the workspace's fields up to MU, then β and its end for each period."""
    periods = np.shape(values["transmission"])[-1]
    fixed = (
        values["population"] - values["exposed"] - values["infectious"] - values["recovered"],
        values["exposed"],
        values["infectious"],
        values["recovered"],
        0.0,
        values["population"],
        1 / values["incubation_days"],
        1 / values["infectious_days"],
        values["fatality_rate"],
        values["natural_death_rate"],
    )
    table = np.empty((runs, len(fixed) + 2 * periods))
    for column, value in enumerate(fixed):
        table[:, column] = value
    np.maximum(table[:, 0], 0, out=table[:, 0])  # rounding, when nobody is susceptible
    table[:, len(fixed) :: 2] = values["transmission"]
    table[:, len(fixed) + 1 : -1 : 2] = values["change_days"]
    table[:, -1] = np.inf
    return table


def _plan(table: Array) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Sort the runs by their likely pace and cut them into blocks of like with like.

    A block moves at the pace of its stiffest run, so a new one starts where the pace quadruples.
    """
    pace = table[:, EPSILON // BLOCK] + table[:, GAMMA // BLOCK] + table[:, ALPHA // BLOCK]
    pace += np.asfortranarray(table[:, BETA // BLOCK :: 2]).max(axis=1)
    grade = (8 * np.log2(1 + pace)).astype(np.int16)  # coarse, so that the sort is a radix sort
    order = np.argsort(grade, kind="stable")
    edges = [0, *(np.flatnonzero(np.diff(grade[order] // 16)) + 1), len(table)]
    blocks = [(i, min(i + BLOCK, b)) for a, b in pairwise(edges) for i in range(a, b, BLOCK)]
    return order, np.array(blocks, dtype=np.intp).reshape(-1, 2)


def solve(
    values: Mapping[str, Any],
    runs: int,
    days: int,
    compartments: str = "D",
    euler_step: float = 0.0,
    threads: int | None = None,
) -> Array:
    """Solve `runs` models, and return shape (runs, compartments, days + 1).

    `values` holds every field of `SEIR`, with a leading axis of `runs` where it varies.
    An `euler_step` of zero selects the accurate scheme.
    """
    table = _tabulate(values, runs)
    order, blocks = _plan(table)
    kept = np.array([COMPARTMENTS.index(name) for name in compartments], dtype=np.intp)
    out = np.empty((runs, len(kept), days + 1))
    config: Any = numba.config
    workers = max(1, min(threads or config.NUMBA_NUM_THREADS, runs * days // DAYS_PER_THREAD))

    def work(share: int) -> None:
        _solve_blocks(table, order, blocks[share::workers].copy(), float(euler_step), kept, out)

    if workers == 1:
        work(0)
    else:
        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(work, range(workers)))
    return out
