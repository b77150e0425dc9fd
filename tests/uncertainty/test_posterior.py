"""The posterior against an integral on a grid, against known truth, and against emcee."""

import emcee
import numpy as np
import pytest
from scipy import stats

from seir_book.papers import load_study
from seir_core import SEIR
from seir_core.uncertainty import NoFit, posterior, tempering

from support import dated

MODEL = SEIR(
    population=1e6,
    transmission=[0.45, 0.15],
    change_days=[20],
    incubation_days=4,
    infectious_days=5,
    fatality_rate=0.002,
    exposed=500,
)
DAYS = 40
EXPOSED = {"exposed": (50, 5000)}
NOISE = (0.01, 3)
LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95]


def reported(model, noise, rng):
    mean, size = model.daily_deaths(DAYS), noise**-2
    return dated(rng.negative_binomial(size, size / (size + mean)).cumsum())


DEATHS = reported(MODEL, 0.5, np.random.default_rng(0))


def scipy_likelihood(counts, mean, noise):
    return stats.nbinom.logpmf(counts, noise**-2, 1 / (1 + mean * noise**2)).sum(axis=-1)


@pytest.mark.parametrize("every", [1, 8])
@pytest.mark.parametrize("prior", [None, stats.norm(350, 40)])
def test_it_agrees_with_an_integral_on_a_grid(prior, every):
    deaths = DEATHS.where(np.arange(1, DAYS + 1) % every == 0)
    exposed, noise = np.geomspace(50, 5000, 600), np.geomspace(*NOISE, 150)
    mean = np.diff(MODEL.sweep(DAYS, exposed=exposed)[:, ::every])
    counts = np.diff(deaths.dropna(), prepend=0)
    density = np.exp(scipy_likelihood(counts, mean, noise[:, None, None]))
    density *= exposed * prior.pdf(exposed) if prior else 1
    found = posterior(MODEL, deaths, EXPOSED, priors={"exposed": prior} if prior else None)
    assert found.converged and list(found.draws) == ["exposed"]
    for grid, mass, draws in (
        (exposed, density.sum(axis=0), found.draws["exposed"]),
        (noise, density.sum(axis=1), found.results["noise"]),
    ):
        below = (mass.cumsum() - mass / 2) / mass.sum()
        # Three standard errors of a median's level in 2,000 draws.
        assert np.interp(draws.quantile(LEVELS), grid, below) == pytest.approx(LEVELS, abs=0.034)


@pytest.mark.filterwarnings("ignore:The sampler has not converged")  # few draws, for speed
def test_intervals_hold_the_truth_as_often_as_they_claim():
    """With the truth drawn from the prior, its rank among the draws must be uniform."""
    rng, ranks = np.random.default_rng(1), []
    bounds = EXPOSED | {"transmission": [(0.3, 0.6), (0.05, 0.3)]}
    for seed in range(50):
        *truth, noise = stats.loguniform.rvs(
            *np.transpose([(50, 5000), *bounds["transmission"], NOISE]), random_state=rng
        )
        model = MODEL.replace(exposed=truth[0], transmission=truth[1:])
        found = posterior(MODEL, reported(model, noise, rng), bounds, size=400, seed=seed)
        toll = model.sweep(1096)[0, -1]
        ranks.append([*(found.draws < truth).mean(), (found.results["toll"] < toll).mean()])
    distances = np.abs(np.array(ranks) - 0.5)
    assert (distances < 0.45).mean() == pytest.approx(0.9, abs=0.07)
    assert (distances < 0.25).mean() == pytest.approx(0.5, abs=0.11)


def test_it_agrees_with_emcee_on_the_seven_unknowns_of_may():
    study = load_study("rmba_may")
    model, deaths = study.cases[1].start, study.deaths()
    bounds = {"transmission": (0.05, 2), "fatality_rate": (5e-4, 5e-3), "exposed": (1, 1e4)}
    bounds |= {"incubation_days": (3, 7), "infectious_days": (3, 9)}
    names = list(bounds)[1:]
    low, high = np.log([*[bounds["transmission"]] * 2, *bounds.values(), NOISE]).T

    def log_probability(logs):
        values = np.exp(np.clip(logs, low, high))
        others = dict(zip(names, values[:, 3:-1].T, strict=True))
        mean = np.diff(model.sweep(len(deaths), transmission=values[:, :3], **others))
        likelihood = scipy_likelihood(np.diff(deaths, prepend=0), mean, values[:, -1:])
        return np.where(((logs > low) & (logs < high)).all(axis=1), likelihood, -np.inf)

    # The walkers start in a small ball at the paper's case 2, and know nothing of our draws.
    centre = np.log([0.58, 0.31, 0.38, 0.00323, 44, 4.29, 3.31, 0.3])
    start = centre + 0.01 * np.random.default_rng(0).standard_normal((100, 8))
    chain = emcee.EnsembleSampler(
        100, 8, log_probability, moves=emcee.moves.DEMove(), vectorize=True
    )
    chain.random_state = np.random.RandomState(0).get_state()
    chain.run_mcmc(start, 4000)
    theirs = np.exp(chain.get_chain(discard=1500, thin=25, flat=True))
    found = posterior(model, deaths, bounds)
    ours = np.column_stack([found.draws, found.results["noise"]])
    assert found.converged and stats.ks_2samp(ours, theirs).statistic.max() < 0.08


def test_the_sampler_weighs_two_separate_peaks():
    def score(points):
        left = 0.8 * stats.norm.pdf(points, 0.2, 0.01).prod(axis=1)
        return np.log(left + 0.2 * stats.norm.pdf(points, 0.7, 0.04).prod(axis=1) + 1e-300)

    rng = np.random.default_rng(0)
    points, mixed = tempering.sample(score, rng.random((2000, 3)), rng)
    assert mixed and (points[:, 0] < 0.4).mean() == pytest.approx(0.8, abs=0.03)


def test_a_known_result_cuts_the_posterior_off():
    bounds = EXPOSED | {"fatality_rate": (2e-4, 2e-2)}
    free = posterior(MODEL, DEATHS, bounds, size=6000).results["ifr"]
    cut = posterior(MODEL, DEATHS, bounds, known={"ifr": (0.005, 0.02)}).results["ifr"]
    assert cut.between(0.005 * 0.999, 0.02 * 1.001).all()
    assert stats.ks_2samp(cut, free[free.between(0.005, 0.02)]).statistic < 0.06
    with pytest.raises(NoFit, match="relax"):
        posterior(MODEL, DEATHS, bounds, known={"ifr": (0.5, 0.6)}, size=200)


def test_a_prior_of_one_entry_overrides_that_of_the_list():
    priors = {"transmission": stats.norm(0.45, 0.001), "transmission[1]": stats.norm(0.2, 0.001)}
    found = posterior(MODEL, DEATHS, {"transmission": (0, 1)}, priors=priors)
    assert found.draws.median().tolist() == pytest.approx([0.45, 0.2], abs=0.002)


def test_the_seed_fixes_the_draws_and_each_curve_is_its_draw():
    found, again, other = (posterior(MODEL, DEATHS, EXPOSED, seed=seed) for seed in (0, 0, 1))
    assert found.draws.equals(again.draws) and not found.draws.equals(other.draws)
    np.testing.assert_allclose(found.curves, MODEL.sweep(1096, **found.draws), rtol=1e-6)


def test_too_few_draws_for_a_hard_problem_give_a_warning():
    study = load_study("rmba_may")
    slow = {"transmission": (1e-6, 2)}  # the paper's β of up to 1,000 makes every run stiff
    with pytest.warns(UserWarning, match="not converged"):
        assert not posterior(
            study.cases[1].start, study.deaths(), study.bounds | slow, size=200
        ).converged


def test_a_total_that_falls_is_not_counted_twice():
    overcounted = DEATHS.copy()
    overcounted.iloc[20] = DEATHS.iloc[21] + 300
    with pytest.warns(UserWarning, match="deaths falls"):
        found = posterior(MODEL, overcounted, EXPOSED)
    assert np.median(found.curves[:, DAYS]) == pytest.approx(DEATHS.iloc[-1], rel=0.2)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bounds": {"exposed": (0, 100)}}, "log-uniform exposed cannot be 0"),
        ({"priors": {"exposd": stats.norm(5, 1)}}, "Did you mean 'exposed'"),
        ({"priors": {"fatality_rate": stats.norm(5, 1)}}, "Unknown free parameter"),
        ({"priors": [1]}, "give them by name"),
        ({"priors": {"exposed": (1, 2)}}, "give one like stats.norm"),
        ({"priors": {"exposed": stats.poisson(500)}}, "give one like stats.norm"),
        ({"priors": {"exposed": stats.norm(5, 1)}}, "lies outside its bounds"),
        ({"priors": {"exposed": stats.norm(500, -1)}}, "lies outside its bounds"),
        ({"known": {"ifr": (0.02, 0.01)}}, "low first"),
        ({"size": 10}, "size is 10"),
        ({"deaths": 0 * DEATHS}, "no epidemic"),
        ({"deaths": 1e5 * DEATHS}, "more than the population"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(ValueError, match=message):
        posterior(**{"model": MODEL, "deaths": DEATHS, "bounds": EXPOSED} | changes)
