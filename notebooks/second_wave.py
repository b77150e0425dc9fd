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
# # Second waves
#
# Why did Europe's second wave come after a quiet summer, and what set its size? Guias (2020) does
# not fit data. He prescribes the reproduction number $R(t)$, and watches what an SEIIRD model
# makes of it. This chapter regenerates his eight figures, and takes up the two questions that he
# leaves open. You will learn:
#
# - why months with $R$ between 1 and 1.5 look harmless and are not;
# - how much a change of 2% in $R$ can do;
# - how early $R(t)$ can warn that a second wave will exceed the first.

# %% tags=["parameters"]
c0 = 1.0  # the overall scale of R(t) in scenario 1's standard profile; the others change in step
c60 = 1.05  # the height of a wide bump on day 60; higher is a milder lockdown
c120 = -0.2  # the height of a narrow bump on day 120
c190 = 2.0  # the same, on day 190
c250 = 0.55  # the same, on day 250
c300 = 1.5  # the same, on day 300
c340 = 0.8  # the same, on day 340
c0_scales = "all"  # what c0 multiplies: all, or first_row
population = 40_000_000  # N, people
reproduction = None  # an R(t) of your own: a number, or a formula like "1.2 + 0.4 * cos(t / 58)"
vaccination_rate = 0.0  # ν, the share of the susceptible who are vaccinated each day
waning_rate = 0.0  # ω, the share of the immune who lose their immunity each day
long_run_r = 1.5  # the constant R of the section on the long run
profiles = 3000  # how many random profiles to draw around each scenario, from 200 to 50,000
seed = 0  # the random seed of those profiles

# %% jupyter={"source_hidden": true} tags=["hide-input"]
import contextlib

import numpy as np
import pandas as pd

from seir_book.chapter import inputs, plots, show
from seir_book.papers import guias_profiles, settings
from seir_book.papers.studies import table
from seir_core import GuiasProfile

inputs.refuse_misspelt()
checked = GuiasProfile(
    **inputs.parsed(c0=c0, c60=c60, c120=c120, c190=c190, c250=c250, c300=c300, c340=c340),
    c0_scales=c0_scales,
)
c0, c60, c120, c190, c250, c300, c340, _ = vars(checked).values()
vaccination_rate = inputs.optional("vaccination_rate", vaccination_rate, 0, 1) or 0.0
waning_rate = inputs.optional("waning_rate", waning_rate, 0, 1) or 0.0
population = inputs.number("population", population, 1e4, 1e10)
long_run_r = inputs.number("long_run_r", long_run_r, 0, 20)
profiles = inputs.whole("profiles", profiles, 200, 50_000)
seed = inputs.whole("seed", seed)
for number in (1, 2, 3):
    for name, profile in guias_profiles(number, checked).items():
        values = profile(np.arange(0, 366.01, 0.125))
        if values.min() < 0:
            raise ValueError(
                f"R(t) falls to {values.min():.2f} on day {values.argmin() / 8:.0f} in scenario "
                f"{number} ({name}): raise whichever of c60 to c340 is nearest that day."
            )
reproduction = inputs.text(reproduction)
show.changes()
top = show.reserve()  # for the result of your own R(t)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
germany = table("germany_autumn_2020.csv")
figure, (left, right) = plots.panels()
left.plot(germany["new_cases"], color=plots.COLOURS["I"])
right.plot(germany["r_7day"], color="k")
right.axhline(1, color=plots.DATA)
for ax, title in ((left, "New cases a day, by onset"), (right, "Reproduction number (7-day)")):
    start = pd.Timestamp(settings("second_wave")["partial_lockdown"])
    ax.axvspan(start, germany.index[-1], color=plots.DATA, alpha=0.15, label="Partial lockdown")
    plots.calendar(ax, title)
caption = "Germany from 15 September to 15 December 2020: new cases (A) and R (B)."
alt = (
    "Daily cases rise about tenfold by November, level off in the partial lockdown and rise again "
    "in December. R peaks above 1.4 in October, and then stays near 1 for a month."
)
show.figure(figure, "Guias Figure 1", caption, True, alt=alt)
r_then = germany["r_7day"][start - pd.Timedelta(days=1)]
show.say(
    "In the autumn of 2020 Germany's R stayed above 1 for weeks, and cases multiplied. By the eve",
    f"of November's partial lockdown, R had already fallen to {r_then:.2f}. It stayed near 1 for a",
    "month, so cases did not fall back, and in December they rose again. The paper does not name",
    "its source, so these are the Robert Koch Institute's estimates.",
)

# %% [markdown]
# ## Three scenarios
#
# We had only this paper's text and captions. So we drew its figures from those, and they may
# look different from the originals.
#
# The paper's model follows a country of 40 million for a year. Its $R(t)$ starts high, drops below
# 1 in a lockdown around day 60, and then hovers above 1. It is a fixed wavy shape plus six bumps,
#
# $$\begin{aligned} R(t) = c_0 \Bigl[ & w(t) + 0.025 \\ & + c_{60}\, e^{-0.0001 (t-60)^2} \\
#   & + \sum_k c_k\, e^{-0.001 (t-k)^2} \Bigr], \end{aligned}$$
#
# with $k$ = 120, 190, 250, 300 and 340. [The models](../book/models.md) has $w(t)$, the equations
# and their diagram. The model is SEIR with one more class, of people who are ill but isolated.
#
# The scenarios are the same until summer, and differ in what the country does about the autumn.
# In scenario 1 it does nothing. In scenario 2 it takes mild measures around day 250, before cases
# are high. In scenario 3 it tightens them around day 300, as the wave arrives.

# %%
import numpy as np
import pandas as pd

from seir_book.papers import guias_profiles
from seir_core import SEIIRD, GuiasProfile

standard = GuiasProfile(
    c0=c0, c60=c60, c120=c120, c190=c190, c250=c250, c300=c300, c340=c340, c0_scales=c0_scales
)
model = SEIIRD(
    population=population,
    reproduction=standard,
    vaccination_rate=vaccination_rate,
    waning_rate=waning_rate,
)
scenarios = {number: guias_profiles(number, standard) for number in (1, 2, 3)}

# %% jupyter={"source_hidden": true} tags=["hide-input"]
same_profiles, as_printed = standard == GuiasProfile(), model == SEIIRD()
days = np.arange(366)
figure, (ax,) = plots.panels(1)
standards = {f"Scenario {n}": pd.Series(v["standard"](days)) for n, v in scenarios.items()}
plots.curves(ax, standards, "k")
ax.axhline(1, color=plots.DATA)
plots.label(ax, "Reproduction number R(t)")
alt = (
    "R(t) starts high, dips in the lockdown around day 60 and comes back in waves. The three "
    "scenarios are alike until day 200. After that the second is lower, and the third lowest."
)
show.figure(figure, "Guias Figure 2", "The standard R(t) of each scenario.", same_profiles, alt=alt)

# %% [markdown]
# Each scenario has three *profiles* of $R(t)$: the standard one, one with $c_0$ 2% higher, and one
# with a milder lockdown that is made up for later. For each we compute the new cases of every day,
# and the peak of the second wave as a multiple of the first.

# %%
from seir_book.papers.waves import wave_peaks

cases = {
    number: pd.DataFrame(
        {name: model.replace(reproduction=r).daily_cases(366) for name, r in variants.items()}
    )
    for number, variants in scenarios.items()
}
peak_ratios = {}
for number, by_profile in cases.items():
    first, second = wave_peaks(by_profile.to_numpy().T).T
    peak_ratios[number] = dict(zip(by_profile, second / first, strict=True))
standard_peaks = wave_peaks(cases[1]["standard"].to_numpy())

# %% jupyter={"source_hidden": true} tags=["remove-input"]
show.results(first_peak=standard_peaks[0], second_peak=standard_peaks[1])
show.results(peak_ratio=peak_ratios[1]["standard"])
show.results(**{f"peak_ratio_{number}": peak_ratios[number]["standard"] for number in (2, 3)})
show.sbml(
    {
        f"scenario {number} ({name})": SEIIRD(reproduction=profile)
        for number in scenarios
        for name, profile in guias_profiles(number).items()
    }
)


# %% jupyter={"source_hidden": true} tags=["hide-input"]
def show_profiles(number: int) -> None:
    """Draw the three R(t) of a scenario."""
    figure, (ax,) = plots.panels(1, height=3)
    plots.curves(ax, {k: pd.Series(r(days)) for k, r in scenarios[number].items()}, "k")
    ax.axhline(1, color=plots.DATA)
    plots.label(ax, "Reproduction number R(t)")
    caption = f"The three profiles of R(t) in scenario {number}."
    lowest = {name: r(days).min() for name, r in scenarios[number].items()}
    alt = (
        "Three wavy curves of R(t) that lie close together. They dip to "
        f"{show.listed(f'{value:.2f} ({name})' for name, value in lowest.items())}."
    )
    show.figure(figure, f"Guias Figure {2 * number + 1}", caption, same_profiles, alt=alt)


def show_cases(number: int) -> None:
    """Draw the daily cases of a scenario, and compare its waves."""
    figure, (ax,) = plots.panels(1, height=3)
    plots.curves(ax, dict(cases[number]), "k")
    plots.label(ax, "New cases a day")
    caption = f"Daily new cases in scenario {number}, under its three profiles."
    autumn = [f"{show.about(daily[100:].max())} ({name})" for name, daily in cases[number].items()]
    alt = (
        f"A first wave peaks at {show.span(cases[number][:100].max())} cases a day. After the "
        f"lockdown, cases reach {show.listed(autumn)}."
    )
    show.figure(figure, f"Guias Figure {2 * number + 2}", caption, as_printed, alt=alt)
    ratios = [f"{ratio:.2f} ({name})" for name, ratio in peak_ratios[number].items()]
    show.say(f"As a multiple of the first wave's peak, the second's is {show.listed(ratios)}.")


# %% [markdown]
# ### Scenario 1: nothing is done
#
# Cases multiply by a fixed factor in each generation. From a few dozen a day, several doublings
# pass unnoticed. The last few make the wave.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
show_profiles(1)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
show_cases(1)

# %% [markdown]
# ### Scenario 2: mild measures around day 250
#
# The bump on day 250 is halved. $R$ stays mostly above 1, so cases still grow, but more slowly for
# about two months. The autumn's rise then starts from far fewer cases, and every later day has
# that many times fewer.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
show_profiles(2)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
show_cases(2)

# %% [markdown]
# ### Scenario 3: further measures around day 300
#
# As in scenario 2, and the bump on day 300 is a fifth lower too. With the paper's values, that
# takes $R$ below 1 before day 300, so that the wave peaks earlier and lower. Other values may not.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
show_profiles(3)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
show_cases(3)

# %% [markdown]
# ## Two readings of $c_0$
#
# Our copy of the paper is a conversion to text. In it, the bracket after $c_0$ closes early, so
# that $c_0$ multiplies only $w(t)$, the equation's first row. That may be an error of the
# conversion, since the paper's prose treats $c_0 = 1.02$ as 1.02 times the whole of $R(t)$. Only
# that reading gives the results that the paper describes, so it is our default. Here is scenario 1
# under both readings, with the peaks of every run so far.

# %%
readings = {
    reading: guias_profiles(1, standard.replace(c0_scales=reading))
    for reading in ("all", "first_row")
}
both = {
    (reading, name): model.replace(reproduction=lambda t, r=r: r(t).clip(0)).daily_cases(366)
    for reading, variants in readings.items()
    for name, r in variants.items()
}
runs = {(n, c0_scales, name): cases[n][name] for n in cases for name in cases[n]}
runs |= {(1, *key): curve for key, curve in both.items()}
peaks = pd.DataFrame(
    wave_peaks(pd.DataFrame(runs).to_numpy().T),
    pd.MultiIndex.from_tuples(runs, names=["scenario", "c₀ multiplies", "profile"]),
    ["first wave", "second wave"],
)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
figure, axes = plots.panels()
for ax, reading in zip(axes, readings, strict=True):
    plots.curves(ax, {k: both[reading, k] for k in readings[reading]}, "k")
    plots.label(ax, "New cases a day (logarithmic)", log=True)
axes[1].sharey(axes[0])
axes[0].set_ylim(1, 2 * max(curve.max() for curve in both.values()))
caption = "Scenario 1 when c₀ multiplies all of R(t) (A), and only its first row (B)."
milder = [show.about(both[reading, "milder lockdown"].max()) for reading in readings]
alt = (
    "Daily cases under three profiles, in two panels. With the milder lockdown they peak at "
    f"{milder[0]} in panel A and at {milder[1]} in panel B."
)
show.figure(figure, "Readings of c0", caption, alt=alt)
caption = "The most new cases in a day, before day 100 and from then on."
show.table(peaks, "Wave peaks", caption, dict.fromkeys(peaks, ",.0f"))

# %% [markdown]
# ## What reproduces
#
# The paper prints no table of results, so most of its rows are statements, each with a test.
# One more caution concerns deaths, which it does not plot. Its model lets a millionth of the
# susceptible die each day, for cases found only after death, whatever the epidemic does. We run
# the model with and without that term.

# %%
toll = model.simulate(366)["D"].iloc[-1]
without = model.replace(direct_death_rate=0).simulate(366)["D"].iloc[-1]

# %% jupyter={"source_hidden": true} tags=["remove-input"]
show.results(toll=toll)
show.say(
    f"That term accounts for {show.about(toll - without)} of the {show.about(toll)} deaths in this",
    "run's standard profile of scenario 1.",
)
show.ledger_rows("second_wave")

# %% [markdown]
# ## Beyond the paper: an $R(t)$ of your own
#
# *This section is the book's own work.*
#
# The model takes any formula in $t$ as its $R(t)$. Set `reproduction` to yours. Without one, we try
# a fall from 2.5 that is followed by a rise in winter.

# %%
formula = reproduction or "0.95 + 1.2 * exp(-t / 10) + 0.35 * cos(2 * pi * t / 365)"
own_cases = model.replace(reproduction=formula).daily_cases(366)
first, second = wave_peaks(own_cases.to_numpy())

# %% jupyter={"source_hidden": true} tags=["hide-input"]
with top if reproduction else contextlib.nullcontext():
    show.say(
        f"With R(t) = {formula}, the most cases in a day are {show.about(first)} before day 100,",
        f"and {show.about(second)} from then on. With scenario 1's standard profile they are",
        f"{show.listed(map(show.about, standard_peaks))}.",
    )
    figure, (ax,) = plots.panels(1, height=3)
    plots.curves(ax, {"This R(t)": own_cases, "Scenario 1": cases[1]["standard"]}, "k")
    plots.label(ax, "New cases a day (logarithmic)", log=True)
    alt = f"Two curves of daily cases. The first peaks at {show.about(own_cases.max())}."
    show.figure(figure, "Own R", "Daily new cases under this R(t), and in scenario 1.", alt=alt)
show.results(own_first_peak=first, own_second_peak=second)

# %% [markdown]
# ## Beyond the paper: a fit to Germany's autumn
#
# *This section is the book's own work.*
#
# **What $R(t)$ does the model need to give the cases of Figure 1?** Guias shows them, and fits
# nothing. We declare his model for Germany's 83.2 million people. Its $R(t)$ is 1 plus four of his
# narrow bumps, about a month apart. We fit their heights, and the size of the outbreak at the
# start, to the cases of each week, which may scatter by 3% to 20%. Cases are the flow called
# `onset`.
#
# The periods decide which $R$ a given growth needs. His make a generation 9 days long, and the
# Robert Koch Institute takes 4. So we fit the model with both.

# %%
from scipy import stats

from seir_book.chapter.show import collected_warnings
from seir_book.papers.studies import table
from seir_core.uncertainty import posterior

germany = table("germany_autumn_2020.csv")
by_week = {"onset": germany["new_cases"].cumsum().iloc[::7]}
centres = {"september": 0, "october": 25, "november": 55, "december": 90}  # days
bumps = " + ".join(f"{name} * exp(-0.001 * (t - {day})**2)" for name, day in centres.items())
guias = SEIIRD(population=83.2e6, reproduction="1").as_model()
autumn = guias.replace(
    where={"reproduction": f"1 + {bumps}"},
    parameters=guias.parameters | dict.fromkeys(centres, 0),
)
unknown = {"exposed": (1000, 30_000), "infectious": (300, 30_000)}
unknown |= dict.fromkeys(centres, (-1.5, 2))
flat = dict.fromkeys(centres, stats.uniform(-1.5, 3.5)) | {"noise": stats.uniform(0.03, 0.17)}
periods = {9: autumn, 4: autumn.replace(incubation_days=2, infectious_days=2)}
autumn_draws, autumn_cases, doubts = {}, {}, []
for generation, each in periods.items():
    with collected_warnings() as found:
        draws = posterior(each, by_week, unknown, priors=flat, seed=seed).draws
    doubts += found
    autumn_draws[generation] = draws
    autumn_cases[generation] = np.diff(each.sweep(len(germany), compartment="onset", **draws))

# %% jupyter={"source_hidden": true} tags=["hide-input"]
t = np.arange(len(germany)) + 0.5
shapes = np.array([np.exp(-0.001 * (t - day) ** 2) for day in centres.values()])
fitted_r = {g: 1 + draws[list(centres)].to_numpy() @ shapes for g, draws in autumn_draws.items()}
figure, (left, right) = plots.panels(height=3.8)
plots.dots(left, germany["new_cases"], "Germany", markersize=4)
plots.dots(right, germany["r_7day"], "The institute's", markersize=4)
for generation, colour, dashes in ((9, plots.COLOURS["I"], "-"), (4, plots.COLOURS["S"], "--")):
    for ax, curves in ((left, autumn_cases), (right, fitted_r)):
        low, median, high = np.quantile(curves[generation], [0.05, 0.5, 0.95], axis=0)
        ax.fill_between(germany.index, low, high, color=colour, alpha=0.2, linewidth=0)
        ax.plot(germany.index, median, dashes, color=colour, label=f"{generation} days")
for ax, title in ((left, "New cases a day, by onset"), (right, "Reproduction number")):
    plots.calendar(ax, title)
    plots.legend_below(ax, 3)
caption = (
    "Guias's model fitted to Germany, with generations of 9 and of 4 days: the cases (A), and the "
    "R(t) that they need (B). The institute dates R by onset, and so later than the model. The "
    "bands are 90% intervals."
)
alt = "Both fits follow the cases. With 9 days, R(t) rises well above the institute's estimate."
show.figure(figure, "Germany fitted", caption, alt=alt)
october = germany.index.month == 10
means = {g: np.quantile(r[:, october].mean(axis=1), [0.5, 0.05, 0.95]) for g, r in fitted_r.items()}
in_october = {
    g: "{:.2f} (90% interval {:.2f} to {:.2f})".format(*ends) for g, ends in means.items()
}
miss = np.abs(np.median(autumn_cases[9], axis=0) / germany["new_cases"] - 1).median()
show.say(
    f"With Guias's periods, the fit is within {miss:.0%} of the cases on half of the days. It",
    f"needs an R of {in_october[9]} over October. With a generation of 4 days it needs",
    f"{in_october[4]}, and the institute's own estimates average",
    f"{germany['r_7day'][october].mean():.2f}. So its R cannot be put into his model as it stands.",
    "Both estimates rest on the same reported cases, and take no account of changes in testing.",
    lead="Answer.",
)
for doubt in dict.fromkeys(doubts):
    show.warning(f"In the fit to Germany: {doubt}")
show.results(germany_october_r=means[9][0])

# %% [markdown]
# ## Beyond the paper: an early warning
#
# *This section is the book's own work.*
#
# **How early can $R(t)$ warn that the second wave will exceed the first?** Guias suggests two
# measures, and leaves their test to others. The *excess* is an $L^p$ norm of $R - 1$ where that
# is positive, after the lockdown. The *lockdown* is the same norm of $1 - R$ while it lasts:
#
# $$\begin{aligned} \text{excess} &= \Bigl(\int_{100}^{T} (R - 1)_+^p \, dt\Bigr)^{1/p}, \\
#   \text{lockdown} &= \Bigl(\int_{0}^{100} (1 - R)_+^p \, dt\Bigr)^{1/p}. \end{aligned}$$
#
# Here $T$ is today, and $(x)_+$ is $x$ if that is positive and zero if not. With $p = 1$ each is
# the area between $R$ and 1. A rule sounds the alarm when a weighted sum of the two passes a
# threshold.
#
# A rule can be scored only on many epidemics, so we draw random coefficients around a standard
# profile, and take $R(t)$ as zero where it would be negative: those are the strictest lockdowns.
# The score may depend on which profiles we draw, so we make three sets from the same random
# numbers, one around each scenario. A warning may use only the past, and is worth nothing once
# cases have passed the first peak. So for each $T$ we keep the profiles that have not yet done so.
# We fit the rule to half, and test it on the rest.
#
# A *hit* is an alarm before a larger second wave, and a *false alarm* is one before a smaller. The
# rule has two rivals: a threshold on today's cases, and always guessing the commoner outcome.

# %%
from seir_book.papers.waves import early_warning, random_profiles, threshold_rule, wave_norms

scores, norms = {}, {}
for number, variants in scenarios.items():
    drawn = random_profiles(variants["standard"], profiles, seed, keep_negative=True)
    scores[number] = early_warning(model, drawn, days=[125, 150, 175, 200, 225, 250, 275])
    norms[number] = wave_norms(model, drawn)
skill = pd.concat(scores, names=["scenario"])

# %% jupyter={"source_hidden": true} tags=["hide-input"]
if len(skill):
    gain = skill["right"] - skill["cases alone"]
    figure, (left, right) = plots.panels()
    for number, rows in skill.groupby("scenario"):
        colour, today = plots.VARIANTS[number - 1], rows.index.get_level_values(1)
        left.plot(today, 100 * rows["hits"], ".-", color=colour, label=f"Scenario {number}")
        left.plot(today, 100 * rows["false alarms"], ".--", color=colour)
        right.plot(today, 100 * rows["right"], ".-", color=colour, label=f"Scenario {number}")
        right.plot(today, 100 * rows["cases alone"], ".--", color=colour)
    titles = "Hits (solid), false alarms (dashed), %", "Right: rule (solid), cases (dashed), %"
    for ax, title in zip((left, right), titles, strict=True):
        plots.label(ax, title, "Day of the warning, T")
        ax.set_ylim(0, 103)
        plots.legend(ax, loc="lower left")
    caption = (
        "For the profiles around each scenario: the rule's hits and false alarms (A), and how "
        "often it is right, beside a threshold on today's cases (B)."
    )
    alt = (
        f"Hits run from {show.span(skill['hits'], show.percent)} and false alarms from "
        f"{show.span(skill['false alarms'], show.percent)}, by scenario and day. The rule and "
        f"today's cases are within {100 * gain.abs().max():.0f} points of each other throughout."
    )
    show.figure(figure, "Early warning", caption, alt=alt)

    scored = skill.index.get_level_values(1)
    day = scored[abs(scored - 175).argmin()]  # midsummer
    shown = skill.xs(day, level=1)
    rarer = (shown["profiles"] * (1 - shown["fixed guess"])).min()
    caption = (
        f"The rule on day {day}, on profiles that did not set it. The warning is the median time "
        "until cases pass the first peak. The margin gives a 95% interval for the share right; "
        f"for hits and false alarms it is at most {min(100, 98 / np.sqrt(rarer)):.0f} points, at "
        "this threshold."
    )
    formats = dict.fromkeys(skill, ".0%") | {"profiles": ",.0f", "warning days": ".0f"}
    show.table(shown, "Early warning", caption, formats)
    show.say(
        f"On day {day} the rule catches {show.span(shown['hits'], show.percent)} of the larger",
        f"second waves, and sounds for {show.span(shown['false alarms'], show.percent)} of the",
        "smaller, depending on which profiles we draw. On any day and in any set, its share of",
        f"right answers is at most {100 * gain.max():z.0f} percentage points above that of a",
        "threshold on today's cases.",
        lead="Answer.",
        finding="second_wave",
    )
else:
    show.say("These profiles all end alike, so there is nothing to warn of.", lead="Answer.")

# %% [markdown]
# So the rates of hits and false alarms describe our choice of profiles as much as the rule, and do
# not carry over to a real country. Even another `seed` can move them by more than their margin: it
# gives another threshold, which trades hits for false alarms and is right about as often.
#
# The norms and today's cases sum up the same past, and the rest depends on what $R$ does next. We
# have also let the rule know $R$ exactly, which nobody does.
#
# Does the order $p$ matter? With hindsight, that is with $T$ at the end of the year, we can ask
# which norm best *explains* the size of the wave. This is no forecast, since it uses $R$ after the
# peak.

# %%
orders = {"L1": "the area", "L2": "p = 2", "L∞": "the largest gap"}
accuracy = {
    name: [threshold_rule(n, [f"excess {p}", f"lockdown {p}"]).accuracy for n in norms.values()]
    for p, name in orders.items()
}

# %% jupyter={"source_hidden": true} tags=["remove-input"]
shares = [f"{show.span(values, show.percent)} for {name}" for name, values in accuracy.items()]
larger = [(each["ratio"] > 1).mean() for each in norms.values()]
show.say(
    f"In hindsight, the share of profiles that the rule sorts rightly is {show.listed(shares)}.",
    f"The second wave is the larger in {show.span(larger, show.percent)} of the profiles,",
    "depending on the set.",
)

# %% [markdown]
# ## Beyond the paper: vaccination and waning immunity
#
# *This section is the book's own work.*
#
# **Where does the epidemic settle if immunity does not last?** Guias expects an endemic state.
# Vaccination makes the susceptible immune at the rate $\nu$, and waning takes immunity away at the
# rate $\omega$. Both are off by default above. With a constant reproduction number
# $\mathcal{R}$ and no deaths, the equations give the endemic state in closed form:
#
# $$\begin{aligned} S^* &= N / \mathcal{R}, \\ \text{cases a day} &= \frac{N - S^* (1 + \nu/\omega)}
#   {T_\text{inc} + T_\text{inf} + T_\text{conv} + 1/\omega}. \end{aligned}$$
#
# It exists while $\mathcal{R} > 1 + \nu/\omega$. If waning is off, this section lets immunity last
# a year. We run the model with vaccination below and above the rate that ends the epidemic, and
# compare each run with the closed form.

# %%
lasting = model.replace(
    reproduction=long_run_r,
    waning_rate=model.waning_rate or 1 / 365,
    fatality_rate=0,
    direct_death_rate=0,
)
enough = lasting.waning_rate * max(long_run_r - 1, 0)
rates = dict.fromkeys([lasting.vaccination_rate, min(enough / 2, 1), min(1.5 * enough, 1)])
variants = {rate: lasting.replace(vaccination_rate=rate) for rate in rates}
final = {rate: variant.simulate(36_500).iloc[-1] for rate, variant in variants.items()}
closed_form = {rate: variant.equilibrium() for rate, variant in variants.items()}
ten_years = {rate: variant.daily_cases(3650) for rate, variant in variants.items()}
levels = [state["E"] / lasting.incubation_days for state in closed_form.values()]  # cases a day

# %% jupyter={"source_hidden": true} tags=["hide-input"]
figure, (ax,) = plots.panels(1)
curves = {f"ν = {rate:.2g} a day": daily for rate, daily in ten_years.items()}
plots.curves(ax, {k: c.set_axis(c.index / 365) for k, c in curves.items()}, plots.COLOURS["I"])
ax.hlines(levels, 0, 10, color=plots.DATA, linewidth=0.8, label="Closed form")
plots.label(ax, "New cases a day", "Year")
caption = f"Ten years with R = {long_run_r:g}, under each rate of vaccination."
alt = (
    "Daily cases over ten years at each rate of vaccination, with lines at the levels that they "
    f"tend to: {show.listed(show.about(round(level)) for level in levels)} a day."
)
show.figure(figure, "Endemic state", caption, alt=alt)
gap = max((final[rate] - closed_form[rate]).abs().max() for rate in rates)
show.say(
    f"With immunity that lasts {1 / lasting.waning_rate:,.0f} days and ν =",
    f"{lasting.vaccination_rate:g}, the equilibrium has {show.about(round(levels[0]))} new cases",
    "a day.",
    f"In the long run, vaccinating over {show.percent(enough)} of the susceptible each day "
    "removes the disease."
    if enough > 0
    else "",
    f"After a simulated century, every class is within {show.about(max(gap, 1))} of the closed "
    "form.",
    lead="Answer.",
)

# %% [markdown]
# ## Summary
#
# A second wave is the sum of many small excesses of $R$ over 1, applied to whatever the lockdown
# left behind. That is why small changes to $R(t)$ have large effects. A rule on past $R$ warns
# little better than today's cases do, since those already sum up the past excesses.
#
# ## Exercises
#
# **Exercise 1.** A 2% rise in $R$ changes the daily growth rate by about $0.02/(T_\text{inc} +
# T_\text{inf})$, with periods of 5 and 4 days. By what factor should cases differ after 300 days?
# Compare with the paper's profile.

# %% jupyter={"source_hidden": true, "outputs_hidden": true} tags=["solution", "hide-cell"]
# Solution
import numpy as np

usual, higher = (SEIIRD(reproduction=GuiasProfile(c0=c)).daily_cases(301)[300] for c in (1, 1.02))
print(f"The estimate is {np.exp(300 * 0.02 / 9):.1f}, and the model gives {higher / usual:.1f}.")

# %% [markdown]
# **Exercise 2.** In the paper's scenario 1, what share of the susceptible must be vaccinated each
# day to keep the second wave below the first?

# %% jupyter={"source_hidden": true, "outputs_hidden": true} tags=["solution", "hide-cell"]
# Solution
from scipy.optimize import brentq


def second_over_first(rate: float) -> float:
    first, second = wave_peaks(SEIIRD(vaccination_rate=rate).daily_cases(366).to_numpy())
    return second / first


needed = brentq(lambda rate: second_over_first(rate) - 1, 0, 0.001)
print(f"Without vaccination, the second peak is {second_over_first(0):.1f} times the first.")
print(f"It takes {needed:.4%} a day, which is {1 - (1 - needed) ** 365:.1%} in a year.")
