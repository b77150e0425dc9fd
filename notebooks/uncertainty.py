# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,jupyter,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: kernelspec,jupytext,-jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # What deaths can and cannot tell
#
# If a model follows the deaths so far, how far can you trust what it says comes next? All three
# SEIR papers warn that infinitely many solutions fit their data, and each shows a handful. Here
# we look for the rest, and compare them with what was later measured. *This chapter is the book's
# own work.* You will learn:
#
# - how the papers' projections fared;
# - how wide the family of good fits is, and why;
# - what could have been known at the time, as a probability;
# - what a survey of antibodies adds.
#
# To ask the same of your own region's deaths, [fork a study](../book/study.md).

# %% tags=["parameters"]
study = "rmba_may"  # or lombardy, or rmba_september
tolerance = 1.0  # the largest error of a fit, as a multiple of the paper's worst; at least 1
members = 400  # how many fits to keep in each family
known_ifr = 0.009  # an outside estimate of the IFR, as a fraction; the papers quote this one
serosurvey = None  # the share infected by the end of the study's data, if you have a survey of it
precision = 0.1  # the relative error allowed in known_ifr and in a survey
seed = 0  # the random seed of every search and sample

# %% jupyter={"source_hidden": true} tags=["hide-input"]
from seir_book.chapter import inputs, plots, show
from seir_core import checks
from seir_core.uncertainty.profiles import THRESHOLD

inputs.refuse_misspelt()
checks.one_of("study", study, ("lombardy", "rmba_may", "rmba_september"))
tolerance = inputs.number("tolerance", tolerance, 1, 100)
members = inputs.whole("members", members, 10, 1000)
known_ifr = inputs.number("known_ifr", known_ifr, 1e-5, 0.5)
serosurvey = inputs.optional("serosurvey", serosurvey, 1e-6, 1)
precision = inputs.number("precision", precision, 0.01, 0.9)
seed = inputs.whole("seed", seed)
show.changes()

# %% [markdown]
# We run every printed case past the end of its data, to compare it with the later reports.

# %%
import numpy as np
import pandas as pd

from seir_book.papers import load_study
from seir_book.papers.studies import table
from seir_core import to_dates, to_days

studies = {name: load_study(name) for name in ("lombardy", "rmba_may", "rmba_september")}
projected = {name: {} for name in studies}
for name, each in studies.items():
    for number, case in each.cases.items():
        dead = case.model.simulate(300)["D"] * each.data_factor / case.data_factor
        projected[name][number] = dead.set_axis(to_dates(dead.index, each.first_date))
windows = {  # from the end of each paper's data. September's skips the backlog of 1 October.
    "lombardy": ("2020-05-05", "2020-06-28"),
    "rmba_may": ("2020-05-21", "2020-09-30"),
    "rmba_september": ("2020-10-01", "2020-10-10"),
}

# %% jupyter={"source_hidden": true} tags=["hide-input"]
figure, (*axes, key) = plots.panels(4, height=2.5)
for ax, (name, (start, end)) in zip(axes, windows.items(), strict=True):
    seen = studies[name].reported[start:end]
    plots.cases(ax, {n: curve[start:end] - curve[start] for n, curve in projected[name].items()})
    plots.dots(ax, seen - seen[start], "Reported", markersize=4 if len(seen) > 10 else 8)
    plots.calendar(ax, "Later deaths")
    ax.set(xlabel="", xticks=pd.date_range(start, end, periods=7).normalize()[1::2])
    ax.set_title(f"{ax.get_title('left')}  {studies[name].title}", loc="left", fontweight="bold")
    ax.legend().remove()
key.legend(*axes[0].get_legend_handles_labels(), ncols=2, loc="center", frameon=False)
key.set_title("", loc="left")
key.set_axis_off()
caption = "The deaths that each printed case expected after its data ended, and those reported."
alt = "Reported deaths rise above all of Lombardy's curves, among May's, and below September's."
show.figure(figure, "Hindsight", caption, alt=alt)

# %% [markdown]
# ## Hindsight
#
# **How did the printed cases fare?** A model deserves no credit for deaths that it was fitted to,
# so we count only later ones. We halve the cases that were fitted to doubled deaths. September's
# cases keep their paper's 22% for late reports, which the naive forecast does not add.
#
# A death has two dates: when it happened, and when it was reported. The papers fitted reports, so
# reports are the fair test. For Buenos Aires we also have the ministry's later register, by date of
# death. The naive forecast repeats the mean of the last week's reports.

# %%
register = table("rmba_register.csv")["deaths_cumulative"].astype(float)
trials = [(name, "report", *dates) for name, dates in windows.items()]
trials += [
    ("rmba_may", "report, with the backlog", "2020-05-21", "2020-10-01"),
    ("rmba_september", "report, with the backlog", "2020-09-30", "2020-10-10"),
    ("rmba_may", "death", "2020-05-21", "2020-09-30"),
    ("rmba_may", "death, to the year's end", "2020-05-21", "2020-12-31"),
    ("rmba_september", "death", "2020-09-30", "2020-12-31"),
]
rows, closer = {}, {}
for name, clock, start, end in trials:
    seen = register if clock.startswith("death") else studies[name].reported
    ahead, came = (pd.Timestamp(end) - pd.Timestamp(start)).days, seen[end] - seen[start]
    shares = [(curve[end] - curve[start]) / came for curve in projected[name].values()]
    naive = studies[name].deaths(1).diff(7).iloc[-1] / 7 * ahead / came
    rows[studies[name].title, clock] = [ahead, came, *np.quantile(shares, [0, 0.5, 1]), naive]
    closer[name, clock] = np.abs(np.array(shares) - 1) < abs(naive - 1)
columns = ["days", "deaths", "lowest case", "median case", "highest case", "naive"]
scores = pd.DataFrame(rows, columns).T.rename_axis(["study", "by date of"])

# %% jupyter={"source_hidden": true} tags=["hide-input"]
caption = "The deaths that came after the data, and each projection as a share of them."
show.table(scores, "Hindsight", caption, dict.fromkeys(columns[2:], ".0%") | {"deaths": ",.0f"})
by_report = scores.xs("report", level=1).iloc[:2]
ends = by_report[["lowest case", "highest case"]]
in_lombardy, in_may = ends.map("{:.0%}".format).agg(" to ".join, axis=1)
by_year_end = scores.xs("death, to the year's end", level=1).iloc[0][ends.columns]
wins = np.concatenate([closer[name, "report"] for name in studies])
show.say(
    f"Depending on the fit, the paper on Lombardy projected {in_lombardy} of the deaths reported",
    f"in the next eight weeks, and the first on Buenos Aires {in_may} of those in the next four",
    f"months. By the year's end that had become {show.span(by_year_end, '{:.0%}'.format)}, by date",
    f"of death. On the later reports, {wins.sum()} of the three papers' {len(wins)} fits beat",
    "repeating the last week's deaths. That is only two regions.",
)
losers = [
    f"case {number} of {each.title}"
    for name, each in studies.items()
    for number, won in zip(each.cases, closer[name, "report"], strict=True)
    if not won
]
if losers:
    show.say(f"The naive forecast is at least as close as {show.listed(losers)}.")

# %% [markdown]
# [The track record](track_record.ipynb) tries the method in many more regions, and at earlier and
# later dates in these two.
#
# The rows by date of death judge forecasts made from reports, so they measure the reports' lag too.
# They also count only the metropolitan region, and the reports count the whole province.
#
# September's reports end after ten days. The ministry's series for the metropolitan region runs to
# 14 November, but [the book does not carry it](../book/data.md). From 1 October to that day,
# cases 2 to 4 projected 131% to 137% of the deaths as reported (naive: 154%), 92% to 96% with the
# backlog (naive: 107%), and 169% to 176% by date of death (naive, on that clock too: 148%).
#
# In fairness, the papers offer scenarios in which $\beta$ never changes again, and could not
# know what people would do. We stop at the end of 2020, before new variants and vaccines.
#
# ## The family of fits
#
# **How different can two fits be, if both are as good as the paper's?** The standard is the error
# of the paper's worst case. In September we ignore case 1, which fits far worse than the others. It
# mostly lies above our data, which are themselves a little above the region's own count.
#
# The papers' bounds allow diseases that nobody would take for COVID-19. So we first keep to
# plausible values: **an IFR of 0.3% to 2%, 3 to 7 latent days, and 3 to 9 infectious days.**
# That choice is ours. `family` searches for the extremes among the fits that are good enough. It
# finds a *range*, not a probability. The *toll* here is all the deaths in three years.

# %%
from seir_book.chapter.comparisons import rmse
from seir_core import fit
from seir_core.uncertainty import NoFit, family

durations = {"incubation_days": (3, 7), "infectious_days": (3, 9)}
plausible_ifr = {"ifr": (0.003, 0.02)}
may = studies["rmba_may"]
may_errors = [rmse(may.cases[n].model, may.deaths(), may.first_date) for n in (1, 2, 3, 4)]
may_fit = fit(may.cases[1].start, may.deaths(), may.bounds | durations, seed=seed)
may_limit = tolerance * max(may_errors)
may_family = family(
    may_fit, may_limit, known=plausible_ifr, extremes=["toll"], size=members, seed=seed
)

# %% [markdown]
# That is May's family. We repeat it with a stricter standard, the error of May's best case. Then we
# do the same for the other two studies, from their cases that were fitted to undoubled deaths.

# %%
strict_limit = tolerance * min(may_errors)
strict = family(may_fit, strict_limit, known=plausible_ifr, extremes=["toll"], seed=seed)

fits, limits, plausible = {"rmba_may": may_fit}, {"rmba_may": may_limit}, {"rmba_may": may_family}
for name, numbers, extremes in [
    ("lombardy", (1, 4, 5, 6, 7, 8, 9), ["toll", "infected"]),
    ("rmba_september", (2, 3, 4), ["toll"]),
]:
    each = studies[name]
    errors = [rmse(each.cases[n].model, each.deaths(), each.first_date) for n in numbers]
    limits[name] = tolerance * max(errors)
    fits[name] = fit(each.cases[1].start, each.deaths(), each.bounds | durations, seed=seed)
    plausible[name] = family(
        fits[name], limits[name], known=plausible_ifr, extremes=extremes, size=members, seed=seed
    )
paper = studies[study]  # the study that the rest of the chapter follows

# %% jupyter={"source_hidden": true} tags=["hide-input"]
rows, exact = {}, {}
for name, each in studies.items():
    curves, dead = plausible[name].curves, each.deaths().iloc[-1]
    to_come = np.quantile(curves[:, -1] - curves[:, len(each.deaths())], [0, 1])
    rows[each.title] = [dead, limits[name], show.span(to_come.round(-2))]
    exact[each.title] = [dead, limits[name], *to_come]
columns = ["dead by then", "largest error", "deaths to come"]
frame = pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("study")
formats = dict.fromkeys(columns[:2], ",.0f")
exact = pd.DataFrame(exact, [*columns[:2], "fewest to come", "most to come"]).T.rename_axis("study")
caption = "What plausible fits allow. The deaths to come are each fit's own, after the data end."
show.table(frame, "Three families", caption, formats, exact=exact)
show.say(
    f"May's fits end with tolls from {show.span(plausible['rmba_may'].ranges.loc['toll'])}. The",
    "standard is a choice too: with the error of May's best case as the limit, they run from",
    f"{show.span(strict.ranges.loc['toll'])}. Lombardy's wave was mostly past, yet its fits infect",
    f"anything from {show.span(plausible['lombardy'].ranges.loc['infected'])} people.",
    lead="Answer.",
)

# %% [markdown]
# ## The reason
#
# **Why can the deaths not tell these fits apart?** While nearly everyone is susceptible,
# $S \approx N$, the model is linear. Leaving out the tiny natural death rate,
#
# $$\begin{gathered} \dot E = \beta I - \epsilon E, \qquad \dot D = \alpha I, \\
#   \dot I = \epsilon E - (\gamma + \alpha) I. \end{gathered}$$
#
# Two things follow, even for perfect data. First, multiply $E(0)$ and $I(0)$ by any $k$, and divide
# $\alpha$ by $k$ while keeping $\gamma + \alpha$. Then $I$ is $k$ times larger and $\alpha I$ is
# unchanged. So deaths cannot tell $\alpha$ apart from the size of the outbreak.
#
# Second, put $E, I \propto e^{rt}$ into the first two equations. They have a solution only if
#
# $$(r + \epsilon)(r + \gamma + \alpha) = \beta \epsilon.$$
#
# While $\beta$ is constant, deaths can at best reveal the growth rate $r$. That is one equation for
# three unknowns: whatever the latent and infectious periods, some $\beta$ matches. Only the brief
# bend after each change of $\beta$ tells such models apart.
#
# To check both, we build two twins of the paper's case 1. One is half as deadly and twice as
# large. The other has latent and infectious periods half as long.

# %%
original = paper.cases[1].model
alpha, removal = original.fatality_rate, original.removal_rate
milder = original.replace(
    fatality_rate=alpha / 2,
    infectious_days=1 / (removal - alpha / 2),
    exposed=2 * original.exposed,
    infectious=2 * original.infectious,
)
r, mu = original.growth_rate, original.natural_death_rate
onset, leaving = 2 / original.incubation_days, 2 * removal
faster = original.replace(
    incubation_days=1 / onset,
    infectious_days=1 / (leaving - 2 * alpha),
    fatality_rate=2 * alpha,
    transmission=(r + onset + mu) * (r + leaving + mu) / onset,
)
size = original.sweep(len(paper.deaths()))[0, -1] / faster.sweep(len(paper.deaths()))[0, -1]
faster = faster.replace(exposed=size * faster.exposed, infectious=size * faster.infectious)
twins = {"Case 1": original, "Half as deadly": milder, "Half the periods": faster}
twin_runs = {name: twin.simulate(3 * len(paper.deaths()) + 200) for name, twin in twins.items()}

# %% jupyter={"source_hidden": true} tags=["hide-input"]
figure, axes = plots.panels()
for ax, end in zip(axes, (len(paper.deaths()), 3 * len(paper.deaths()) + 200), strict=True):
    daily = {
        k: plots.by_date(run[: end + 1], paper.first_date)["D"].diff()
        for k, run in twin_runs.items()
    }
    plots.curves(ax, daily, plots.COLOURS["D"])
plots.dots(axes[0], paper.deaths().diff().where(lambda count: count > 0), "Data")
plots.calendar(axes[0], "Deaths a day (logarithmic)", paper.first_date, log=True)
plots.calendar(axes[1], "Deaths a day", paper.first_date)
caption = "Case 1 and its twins, over the data (A) and beyond them (B)."
alt = "Three curves of daily deaths, with the reports in A. B follows them long after the data end."
show.figure(figure, "Twins", caption, alt=alt)

# %% [markdown]
# Do the twins grow at the rates that the formula gives? We measure the rate for each $\beta$ in a
# run that stays linear, because it starts with almost nobody infected. We also run the twins on.

# %%
from seir_core.uncertainty.search import HORIZON

rates = pd.DataFrame({"formula": r}, pd.Index(["β₁", "β₂", "β₃"], name="under"))
for name, twin in twins.items():
    tiny = twin.replace(transmission=0, change_days=[], exposed=0, infectious=1e-20)
    infectious = tiny.sweep(100, compartment="I", transmission=np.array(twin.transmission))
    rates[name] = np.log(infectious[:, -1] / infectious[:, -2])
original_end, milder_end = (m.sweep(len(paper.deaths()))[0, -1] for m in (original, milder))
tolls = [twin.sweep(HORIZON)[0, -1] for twin in twins.values()]

# %% jupyter={"source_hidden": true} tags=["hide-input"]
caption = "The growth rate per day: by the formula, and measured in runs with S ≈ N."
show.table(rates, "Growth rates", caption, dict.fromkeys(rates, ".4f"), fold="The growth rates")
apart = abs(milder_end / original_end - 1)
show.say(
    "While few are immune, perfect data would fix the growth, but not the size. When the data end,",
    f"the milder twin's deaths differ from case 1's by {apart:.1%}.",
    "So here enough are immune by then to tell the two apart." if apart > 0.05 else "",
    f"The three end with {show.listed(map(show.about, tolls))} deaths.",
    lead="Answer.",
)

# %% [markdown]
# ## What could have been known
#
# **How likely was each outcome, given the deaths so far?** The edge of a range may be all but
# impossible. For probabilities we need two more things. The *likelihood* says how reports scatter:
# each day's deaths are a negative binomial count around the model's, with an unknown amount of
# noise. The *prior* says what we believed beforehand. Bayes' rule combines them in the *posterior*.
#
# Our prior keeps the plausible values above and a $\beta$ of 0.01 to 2 a day, and is log-uniform:
# within a parameter's bounds, every doubling is equally likely. We try four other priors as well.
# One of them frees the days on which $\beta$ changes, since the paper read those off the same
# deaths.

# %%
from scipy import stats

from seir_book.chapter.show import collected_warnings
from seir_core.uncertainty import posterior


def with_ifr(low: float, high: float) -> dict[str, dict]:
    """Plausible bounds, whose α spans all that this range of the IFR allows."""
    alpha = low / (1 - low) / 9, high / (1 - high) / 3  # from IFR = α / (α + γ)
    return {"bounds": wide | durations | {"fatality_rate": alpha}, "known": {"ifr": (low, high)}}


wide = paper.bounds | {"transmission": (0.01, 2)}
usual, margin = with_ifr(*plausible_ifr["ifr"]), np.array([1 - precision, 1 + precision])
uniform = {"exposed": stats.uniform(0, wide["exposed"][1])}
one, two = original.change_days
free_days = {
    "bounds": usual["bounds"] | {"change_days": [(one - 11, one + 9), (one + 10, two + 17)]},
    "priors": {"change_days": stats.uniform(0, 100)},
}
assumptions = {
    "plausible values": usual,
    "the same, but uniform in E(0)": usual | {"priors": uniform},
    "the same, but with free days of change": usual | free_days,
    "the paper's bounds, except for β": {"bounds": wide},
    f"an IFR of {known_ifr:.2%}": with_ifr(*known_ifr * margin),
}
if serosurvey is not None:
    survey = {"infected_so_far": serosurvey * original.population * margin}
    assumptions[f"{serosurvey:.2%} infected"] = {"bounds": wide | durations, "known": survey}
posteriors = {}
with collected_warnings() as doubts:
    for name, assumed in assumptions.items():
        try:
            posteriors[name] = posterior(original, paper.deaths(), **assumed, seed=seed)
        except NoFit:
            print(f"No model within the bounds agrees with {name}.")

# %% [markdown]
# Each draw from the posterior is one possible epidemic. We follow it for up to 40 days after the
# data, and add its noise to get the deaths that would be reported.

# %%
last_day, dead = len(paper.deaths()), paper.deaths().iloc[-1]
later = paper.reported[paper.last_date :][1:41]
further = {}
for name, each in posteriors.items():
    mean = np.diff(each.curves[:, last_day : last_day + len(later) + 1]).clip(1e-9)
    size = each.results[["noise"]].to_numpy() ** -2
    counts = np.random.default_rng(seed).negative_binomial(size, size / (size + mean))
    further[name] = counts.cumsum(axis=1)
main = posteriors["plausible values"]
last_beta, periods = main.draws["transmission[2]"], main.draws["infectious_days"]
last_r0 = last_beta / (1 / periods + main.draws["fatality_rate"])

# %% jupyter={"source_hidden": true} tags=["hide-input"]
figure, axes = plots.panels(height=3.8)
levels = {"q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95}
ahead = dead + pd.DataFrame(further["plausible values"], columns=later.index)
plots.band(axes[0], ahead.quantile([*levels.values()]).set_axis([*levels]).T)
dates = to_dates(np.arange(1, 731, 3), paper.first_date)
axes[1].plot(dates, main.curves[::20, 1:731:3].T, color=plots.OTHER, alpha=0.3, linewidth=0.6)
axes[1].plot([], color=plots.OTHER, label="100 possible epidemics")
for ax, after in zip(axes, (later, paper.reported[later.index[0] :]), strict=True):
    plots.dots(ax, paper.deaths(), "Known then", color="k", markersize=4)
    plots.dots(ax, after, "Reported later", color=plots.COLOURS["I"], markersize=4)
if study != "lombardy":
    plots.dots(axes[1], register[later.index[0] :], "By date of death", color="k", marker="x")
plots.calendar(axes[0], "Cumulative deaths")
plots.calendar(axes[1], "Cumulative deaths (logarithmic)", log=True)
axes[1].set_ylim(bottom=dead / 30)
place, today = paper.title.split(" in ")[0], show.day(paper.last_date)
caption = (
    f"What the deaths known in {place} on {today} implied for the next weeks (A) and the next two "
    "years (B), and what was then reported."
)
alt = "A band of projected deaths widens from the last known report, with later reports drawn over."
show.figure(figure, "Family", caption, alt=f"{alt} Beside it, 100 curves fan out to their tolls.")


def in_words(draws: np.ndarray) -> tuple[str, str]:
    """The median, and the 90% interval."""
    low, median, high = map(show.about, np.quantile(draws, [0.05, 0.5, 0.95]))
    return median, f"{low} to {high}"


rows = {
    name: [*in_words(further[name][:, -1]), *in_words(each.results["toll"])]
    for name, each in posteriors.items()
}
frame = pd.DataFrame(rows, ["next deaths", "their interval", "toll", "its interval"]).T
caption = (
    f"Medians and 90% intervals of the deaths in the next {len(later)} days, and of the toll. An "
    f"outside estimate is good to {precision:.0%}. Another seed can change the last digit."
)
ends = {"": 0.5, "_low": 0.05, "_high": 0.95}
exact = {
    name: {
        result + end: np.quantile(draws, level)
        for result, draws in {
            "next_deaths": further[name][:, -1],
            "toll": each.results["toll"],
        }.items()
        for end, level in ends.items()
    }
    for name, each in posteriors.items()
}
show.results(**exact["plausible values"])
exact = pd.DataFrame(exact).T.rename_axis("prior")
show.table(frame.rename_axis("prior"), "Posteriors", caption, exact=exact)
for doubt in doubts:
    show.warning(doubt)
soon, soon_interval, toll, toll_interval = rows["plausible values"]
show.say(
    f"By {today}, {place} had counted {dead:,.0f} deaths. Even with plausible values for the",
    "disease, and no further change in transmission, the model could only say that",
    f"{toll_interval} would die in all (a 90% interval).",
    finding="family",
)
medians = [each.results["toll"].median() for each in posteriors.values()]
show.say(
    f"For {paper.title}, the posterior expected {soon} more deaths by {show.day(later.index[-1])}",
    f"({soon_interval}), and {later.iloc[-1] - dead:,.0f} came. Its median toll is {toll}, or",
    f"{show.span(medians)} across the priors.",
    lead="Answer.",
)
freed = rows["the same, but with free days of change"]
lowest = main.results["toll"] <= main.results["toll"].quantile(0.05)
show.say(
    "That interval takes the paper's days of change as known. With those free, it expected",
    f"{freed[0]} more deaths ({freed[1]}). Of the draws that set the toll's lower end, the lowest",
    f"5%, {(last_r0[lowest] < 1).mean():.0%} end with an R₀ below 1.",
)

# %% [markdown]
# These are the model's own odds. They leave out any later change of $\beta$, and deaths that were
# never reported. So an interval can miss: set `study` to Lombardy, and the next deaths exceed it.
#
# ## Profile likelihoods
#
# **Which parameters do the deaths pin down, without a prior?** We hold one quantity at a value,
# refit all the others within the paper's bounds, and see how much less likely the data become.
# Values that lose less than 3.84, in units of $-2 \log L$, form a 95% interval. Bounds can close an
# interval too: given the growth rate, $\beta$ follows from the latent and infectious periods.

# %%
from seir_core.uncertainty import profiles

best = fit(paper.cases[1].start, paper.deaths(), paper.bounds, seed=seed)
by_counts = profiles(best, seed=seed)
by_totals = profiles(best, ["toll"], likelihood="cumulative", seed=seed)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
titles = {
    "fatality_rate": "α (per day)",
    **{f"transmission[{n}]": f"β{'₁₂₃'[n]} (per day)" for n in range(3)},
    "incubation_days": "1/ε (days)",
    "infectious_days": "1/γ (days)",
    "exposed": "E(0) (people)",
    "toll": "Toll (deaths)",
}
figure, axes = plots.panels(8, columns=4, height=2.4)
for n, (ax, (name, curve)) in enumerate(zip(axes, by_counts.curves.items(), strict=True)):
    ax.plot(curve.clip(upper=1000), color="k", marker=".", markersize=3)
    ax.axhline(THRESHOLD, color=plots.OURS, linestyle="--")
    plots.label(ax, "" if n % 4 else "Loss in −2 log L", titles[name])
    ax.set_ylim(-0.5, 12)
    if curve.index[-1] > 20 * curve.index[0]:
        ax.set(xscale="log", xlim=(max(curve.index[0], curve.index[1] / 30), None))
        ax.minorticks_off()
caption = f"{paper.title}: the profile of each quantity. The 95% interval lies under the dashes."
alt = "Eight curves of lost likelihood against one quantity each. A flat one means it is unknown."
show.figure(figure, "Profiles", caption, alt=alt)
pinned = by_counts.summary.index[by_counts.summary["verdict"] == "identified"]
named = show.listed(titles[name].split(" (")[0] for name in pinned) if len(pinned) else "nothing"
named = named.replace("Toll", "the toll")
daily_ends, total_ends = (
    each.summary.loc["toll", ["low", "high"]] for each in (by_counts, by_totals)
)
show.say(
    f"The deaths and the bounds confine {named} to within a factor of ten.",
    f"The toll's interval is {show.span(daily_ends)}.",
    f"The papers' error, on cumulative deaths, would give {show.span(total_ends)} if its days were",
    "taken as independent. They are not, since a running total carries each day's chance into",
    f"every later day: one day's error has a correlation of {best.residuals.autocorr():.2f} with",
    "the next day's.",
    lead="Answer.",
)

# %% [markdown]
# ## What was measured in Lombardy
#
# **Which of Lombardy's nine cases agree with other data?** The fits never saw two measurements. A
# national survey tested people for antibodies from late May to mid-July, and the region counted its
# patients in intensive care each day. We run each case to the survey's first day, and compare it
# with both.

# %%
lombardy = studies["lombardy"]
survey = table("lombardy_survey.csv")["share_with_antibodies"]
share, survey_day = survey.iloc[0], to_days(survey.index[0], lombardy.first_date)
patients = table("lombardy_cases.csv")["intensive_care"].max()
rows = {}
for number, case in lombardy.cases.items():
    run = case.model.simulate(survey_day)
    immune = run["R"].iloc[-1] / (case.model.population - run["D"].iloc[-1])
    rows[number] = {
        "IFR": case.model.ifr,
        "immune": immune,
        "over the survey": immune / share,
        "patients at 5%": 0.05 * run["I"].max(),
        "share needed": patients / run["I"].max(),
    }
checked = pd.DataFrame(rows).T.rename_axis("case")

# %% [markdown]
# The survey also gives an IFR without any model: the dead, as a share of the dead and the immune.

# %%
died, residents = lombardy.reported.iloc[-1], lombardy.cases[1].model.population
ifr = died / (died + share * np.array([1, 1 - precision, 1 + precision]) * (residents - died))

# %% jupyter={"source_hidden": true} tags=["hide-input"]
formats = {"IFR": ".1%", "immune": ".1%", "over the survey": ".2f", "patients at 5%": ",.0f"}
caption = (
    f"Each case against the survey's {share:.1%} and the peak of {patients:,} in intensive care. "
    "The last column is the share of the infectious that would give that peak."
)
show.table(checked, "Lombardy measured", caption, formats | {"share needed": ".1%"})
off = np.exp(np.log(checked["over the survey"]).abs())
near, others = off.index[off <= 1 / (1 - precision)], off[off > 1 / (1 - precision)]
show.say(
    f"The survey found antibodies in {share:.1%} of Lombardy's residents.",
    f"Of the nine cases, {len(near) or 'none'} {'comes' if len(near) < 2 else 'come'} within about",
    f"{precision:.0%} of that{f' (case {show.listed(near)})' if len(near) else ''}.",
    f"The others are out by a factor of {show.span(others)}." if len(others) else "",
    f"With the {died:,.0f} deaths reported, the survey implies an IFR of {show.percent(ifr[0])},",
    f"or {show.span(ifr[1:], show.percent)} if it is good to {precision:.0%}. The paper's main",
    f"case has {checked['IFR'][1]:.2%}.",
    lead="Answer.",
)
too_few = checked.index[checked["patients at 5%"] < patients]
show.say(
    f"Intensive care peaked at {patients:,} patients, where the paper's main case needs",
    f"{show.about(checked['patients at 5%'][1])}. Beds ran short, so use is only a lower limit of",
    f"need. At the paper's 5% of the infectious, that limit rules out case {show.listed(too_few)}.",
    "It says more about the 5% than about the other cases.",
)

# %% [markdown]
# The survey has its own faults. It left out care homes, whose deaths are partly in the count, and
# reached under half of its planned sample. Tests miss some antibodies. All that may put the IFR too
# high, while deaths that were never reported put it too low.
#
# This IFR lies at or above the top of our own plausible range. Lombardy's people are old, and its
# hospitals were overrun. Where that holds, the range of tolls above is too narrow.
#
# ## Summary
#
# A good fit to deaths is evidence about the growth rate, and early on it is weak evidence.
# The next weeks' deaths depend on when $\beta$ is taken to have changed. The final toll also
# depends on the disease that is assumed, and is best shown with its interval. One survey told more
# about the number infected than all the deaths did.
#
# ## Exercises
#
# **Exercise 1.** Among the posterior's draws, which better predicts the toll: the IFR, or the last
# $R_0$?

# %% jupyter={"source_hidden": true, "outputs_hidden": true} tags=["solution", "hide-cell"]
# Solution
for name, clue in {"IFR": main.results["ifr"], "last R₀": last_r0}.items():
    print(f"{name}: a rank correlation of {clue.corr(main.results['toll'], 'spearman'):.1f}")
