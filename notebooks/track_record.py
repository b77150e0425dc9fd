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
# # The method's track record
#
# The papers tried their method in two regions. How does it fare in many? We fit it to the first
# months of each region's deaths, and compare its projection with what was then reported. *This
# chapter is the book's own work.* You will learn:
#
# - how far ahead a fit is good, while deaths rise and once they fall;
# - whether a closer fit makes a better projection;
# - whether the posterior's interval holds.

# %% tags=["parameters"]
data_file = None  # a file of deaths in any regions, to run the whole trial on; None is the record
populations_file = None  # a table of their populations; None takes a column of data_file
population = None  # people, if one number is to serve for every region
read_options = None  # options of read_counts, like {"column": "deaths", "date_order": "dmy"}
weeks_fitted = None  # the lengths of the data, like [6, 10]; None is the record's with a data_file
weeks_ahead = [2, 4, 8, 17]  # the lengths of the projections
draws = None  # from each posterior, or 0 for none; None is 2,000 with a data_file, and else 0
variants = None  # whether to try other bounds and change days; None does so with a data_file
seed = 0  # the random seed of every search and sample

# %% jupyter={"source_hidden": true} tags=["set-up"]
from seir_book.chapter import inputs, show, trial_report
from seir_book.chapter.region import read_regions
from seir_book.papers import load_study
from seir_book.study import scores, trial

inputs.refuse_misspelt()
own_file = inputs.text(data_file)
usual = trial.Design() if own_file else trial.Design((6, 10, 14), draws=0, variants=False)
given = vars(usual) | inputs.parsed(draws=draws, variants=variants)
lengths = inputs.as_list("weeks_fitted", weeks_fitted) or usual.weeks_fitted
design = trial.Design(
    inputs.wholes("weeks_fitted", lengths, 3, 150),
    inputs.wholes("weeks_ahead", weeks_ahead, 1, 52),
    inputs.whole("draws", given["draws"]),
    inputs.flag("variants", given["variants"]),
    inputs.whole("seed", seed),
)
if own_file:
    regions, doubts = read_regions(own_file, population, populations_file, read_options)
else:
    studies = {"Lombardy": load_study("lombardy"), "Buenos Aires": load_study("rmba_may")}
    regions = {k: (each.reported, each.cases[1].model.population) for k, each in studies.items()}
    doubts = []
show.changes()

# %% [markdown]
# `trial.run` makes the fits, and gives each projection as a ratio to the deaths that came. With no
# `data_file`, it runs on the book's own two series, for [the last section](#run-just-now).

# %%
live = trial.run(regions, design, workers=None if own_file else 1)
results = live if own_file else scores.recorded()

# %% jupyter={"source_hidden": true} tags=["remove-input"]
trial_report.refuse_if_empty(live)
for doubt in doubts:
    show.warning(doubt)
trial_report.answer(results, is_recorded=not own_file)
trial_report.record(results)
if not own_file:
    show.say(
        "We may not pass on other people's counts, so the book keeps only our own ratios, and",
        "draws this page from those. The regions are those of Italy, half of the US states and",
        "about a quarter of the world's countries, in 2020. No parameter but data_file changes the",
        "results above the last section.",
        lead="These results are recorded, not computed by this build.",
    )

# %% [markdown]
# ## The design
#
# We fixed the design before the trial ran. The *fit* is case 1 of [a new study](new_study.ipynb):
# least squares within the bounds of May's paper, with two changes of $\beta$ on fitted days. It
# sees only the reports up to its date, and repairs them as that chapter does. It has four rivals:
#
# - the *posterior* of the same model, with plausible values for the disease;
# - the *naive* forecast, which repeats the last week;
# - a *trend*, in which each week grows as the last one did;
# - the [forecast](../book/forecast.md) of `Region`, from deaths alone. **It was tuned on these
#   states and countries,** so the record flatters it.
#
# Nobody knows at the time whether the peak has passed. So we go by what they could know: deaths
# were *rising* if the last two weeks had more than the two before, and otherwise *falling*. What
# came is as reported, backlogs included. We add one to it and to each projection, so that a count
# of zero has a ratio. The intervals come from drawing whole regions again, 1,000 times.

# %% jupyter={"source_hidden": true} tags=["remove-input"]
trial_report.left_out(results)

# %% [markdown]
# ## How far ahead is it good?

# %% jupyter={"source_hidden": true} tags=["remove-input"]
trial_report.horizons(results)

# %% [markdown]
# The model holds $\beta$ fixed after the data. People and governments did not, so part of every
# miss is a change that no fit could foresee. That is a fair excuse for a scenario, and none for a
# forecast.
#
# ## Does a closer fit make a better projection?

# %% jupyter={"source_hidden": true} tags=["remove-input"]
trial_report.closeness(results)

# %% [markdown]
# This compares regions and dates, not rival fits to the same deaths. A larger epidemic has a
# smoother curve, and so a closer fit, whatever comes next.
#
# ## Does the posterior's interval hold?
#
# A 90% interval should hold what came nine times in ten. A wide one does that easily, so we give
# its width too.

# %% jupyter={"source_hidden": true} tags=["remove-input"]
trial_report.intervals(results)

# %% [markdown]
# ## Trying to refute it
#
# Perhaps May's wide bounds are to blame, or our way to find the days of change, or the small
# regions. So we refit with other bounds, with one change and with three, and with Lombardy's own
# days 22 and 35. We also score parts of the regions alone, date the peak with hindsight, and judge
# a miss by its factor in place of its deaths.

# %% jupyter={"source_hidden": true} tags=["remove-input"]
trial_report.refutations(results)

# %% [markdown]
# ## Run just now
#
# This table is never recorded: it is the trial that ran at the top of the page. To keep the build
# short, the book's own run has three dates and no posterior. Set `draws` to add that.

# %% jupyter={"source_hidden": true} tags=["remove-input"]
trial_report.every_fit(live, fold=bool(own_file))

# %% [markdown]
# To run the whole trial on your own regions, give a file of deaths by date and region:
# `seir-book run track_record -p data_file deaths.csv -p populations_file people.csv`. Each fit
# takes several seconds, and uses one of your cores. With `-p draws 0 -p variants false` it takes
# about a tenth as long.
#
# ## Summary
#
# In the record, a fit is a guide to the next few weeks and no further. While deaths rise, repeating
# the last week does better. Once they fall, the fit usually does better than that, but not in every
# way of counting, and it expects too few deaths, since it cannot foresee the next wave.
#
# ## Exercises
#
# **Exercise 1.** Does more data help? Find the share of the projections of eight weeks that came
# within a factor of two, for each length of the data.

# %% jupyter={"source_hidden": true, "outputs_hidden": true} tags=["solution", "hide-cell"]
# Solution
for weeks, rows in scores.scored(results, weeks=scores.main_weeks(results)).groupby("weeks fitted"):
    share, rising = scores.within_two(rows).value, rows["rising"].mean()
    print(f"{weeks} weeks: {share:.0%} of {len(rows)} fits. Deaths were rising in {rising:.0%}.")
