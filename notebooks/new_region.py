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
# # A new region
#
# Is this epidemic growing, and what do the next weeks hold? This page needs a population and a file
# of deaths, hospital admissions or cases. The method is the book's own.

# %% [markdown] tags=["book-only"]
# To make a copy for your region, use `seir-book fork`.

# %% tags=["parameters"]
data_file = None  # a file of counts, such as CSV; None is Buenos Aires, city and province
region = None  # the region to take, if the file holds several
region_name = None  # what the page calls it; None uses region
population = None  # people; None takes it from a column of the file
count = None  # deaths, admissions or cases; None is the first of these that the file has
read_options = None  # options of read_counts, like {"column": "deaths", "date_order": "dmy"}
use_cases = True  # whether to use cases, if the file clearly has them
cases_file = None  # another file to take the cases from
cases_column = None  # the column of cases, if that is unclear
data_end = None  # use nothing after this date, written like "2020-09-30"
repair = True  # whether to repair the reports, and leave out those that mislead
complete_until = None  # the last date whose reports are complete; None lets the data decide
disease = "covid-19"  # or influenza, rsv, ebola, measles, mpox or sars; it fills each None below
generation_days = None  # the mean days from an infection to those that it causes
generation_sd = None  # their standard deviation
incubation_days = None  # the latent period: mean days from infection to being infectious
infectious_days = None  # the mean days of being infectious
by_onset = None  # whether the cases are by date of first symptoms; None goes by their column's name
onset_days = None  # the mean days from infection to those symptoms
case_delay_days = None  # the mean days from infection to a reported case
admission_delay_days = None  # the same to a reported admission
death_delay_days = None  # the same to a reported death
case_share = None  # the share of the infected who are reported as cases
admission_share = None  # the share who are admitted to hospital
ifr = None  # the share who die, up to 0.9
forecast_days = 28  # how far to forecast, from 1 to 365
what_if_date = None  # the first date of the what-if runs; None is the day after the data
what_if_change = 0.25  # the what-if runs cut and raise transmission by this share
what_if_days = 120  # how far they run beyond the data
backtests = 20  # the most past dates to estimate R and to forecast from, a week or more apart
change_dates = None  # the first date of each new β in the stepwise fit; None lets the data choose
intensive_care_share = None  # the share of the infectious in intensive care; None gives a range
intensive_care_capacity = None  # beds, to draw as a line
seed = 0  # of the forecast

# %% jupyter={"source_hidden": true} tags=["set-up"]
from seir_book.chapter import inputs, region_report, show
from seir_book.chapter.region import chosen_disease, dated_by_onset, read_region

inputs.refuse_misspelt()
repair = inputs.flag("repair", repair)
complete_until = inputs.date("complete_until", complete_until)
forecast_days = inputs.whole("forecast_days", forecast_days, 1, 365)
what_if_date = inputs.date("what_if_date", what_if_date)
what_if_change = inputs.number("what_if_change", what_if_change, 0.01, 1)
what_if_days = inputs.whole("what_if_days", what_if_days, 1, 1000)
backtests = inputs.whole("backtests", backtests, 0, 500)
change_dates = inputs.as_list("change_dates", change_dates)
share = inputs.optional("intensive_care_share", intensive_care_share, 0, 1)
capacity = inputs.optional("intensive_care_capacity", intensive_care_capacity)
seed = inputs.whole("seed", seed)
disease = chosen_disease(
    disease,
    generation_days=generation_days,
    generation_sd=generation_sd,
    incubation_days=incubation_days,
    infectious_days=infectious_days,
    onset_days=onset_days,
    case_delay_days=case_delay_days,
    admission_delay_days=admission_delay_days,
    death_delay_days=death_delay_days,
    case_share=case_share,
    admission_share=admission_share,
    ifr=ifr,
)
choices = use_cases, cases_file, cases_column, count, region_name, disease
data = read_region(data_file, region, population, read_options, data_end, *choices)
disease = dated_by_onset(disease, by_onset, case_delay_days, data)
checking = {"repair": repair, "complete_until": complete_until, "warn": False}

# %% jupyter={"source_hidden": true} tags=["remove-input"]
show.changes(unless="data_file")

# %% [markdown]
# ## The answer
#
# We give the file's counts to a `Region`. Each answer is then one call.

# %%
from seir_region import Region

place = Region(data.population, **data.counts, peers=data.peers, disease=disease, **checking)

r = place.r()
totals = place.forecast(forecast_days, seed=seed)
weekly = place.forecast(max(forecast_days, 7), weekly=True, seed=seed)
versions = data.versions(forecast_days, backtests, disease, **checking)  # if the file has any
trials = place.backtest(forecast_days, trials=backtests, seed=seed, versions=versions)
daily = place.outlook(forecast_days, seed).by_day() if place.is_outbreak else None
ending = place.ending(seed) if place.is_outbreak else None

# %% jupyter={"source_hidden": true} tags=["hide-input"]
reported = place.screened.reported
doubts = data.doubts + place.doubts + place.doubts_of_recent_size + place.doubts_about_forecast()
doubts += region_report.backtest_doubts(trials)
known_r = region_report.known_r(place, r)
region_report.headline(data.name, place, r, totals)
region_report.warnings(doubts)
region_report.answer_figure(known_r, weekly, place.screened, daily)
region_report.final_size(ending, place)
region_report.record(place, r, totals)

# %% [markdown]
# ## Can this R be trusted?
#
# The effective $R$ is the number of people whom one case infects. Above 1 the epidemic grows. Each
# day's infections $i_t$ come from earlier ones, and each count $c_t$ follows them after a delay:
#
# $$i_t = R_t \sum_s g_s\, i_{t-s}, \quad c_t \propto \sum_s h_s\, i_{t-s}.$$
#
# Here $g_s$ is the distribution of the generation time, and $h_s$ that of the delay. The latest
# infections have not been reported yet, so the latest $R$ is the least sure. To see how much it
# gets revised, we estimate it again as of each earlier week.

# %%
printed = place.r_in_real_time(weeks=backtests)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
region_report.r_in_real_time(known_r, printed[: known_r.index[-1]])
region_report.assumptions(place)

# %% [markdown]
# ## Can the forecast be trusted?
#
# The backtest goes back to earlier dates, hides what came after, and forecasts again. If the file
# has versions, it starts from each as it stood. The yardstick is the naive forecast, which repeats
# the last week. Both are scored on the counts as reported.
# The book's page *R and the forecast* has the method, which we have tested up to four weeks ahead.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
region_report.backtests(trials, forecast_days, place.count, by_version=bool(versions))
what_if_date = region_report.what_if_start(what_if_date, what_if_days, r)

# %% [markdown]
# ## What if?
#
# These runs continue the estimate of $R$, with all its uncertainty, and hold, cut or raise the
# transmission rate $\beta$ from one date on. They are scenarios, not forecasts: nobody reacts to
# what follows, and only immunity slows them.

# %%
factors = {
    "β held": 1,
    f"β cut by {what_if_change:.0%}": 1 - what_if_change,
    f"β raised by {what_if_change:.0%}": 1 + what_if_change,
}
runs = place.what_if(factors, what_if_days, date=what_if_date, seed=seed)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
region_report.scenarios(runs, what_if_date, reported, place.count)
if what_if_date > r.index[-1]:
    region_report.against_the_forecast(runs["β held"], totals, place)

# %% [markdown]
# ## The data
#
# A total may be mistyped or revised, a backlog may arrive on one day, and the last days may not be
# in yet. Each would look like a turn of the epidemic. So backlogs and corrections are moved to
# earlier days, and what cannot be trusted is left out.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
repairs = sum(len(each.repairs) for each in place.reports.values())
repaired = f"We repaired {repairs or 'none'} of the reports." if repair else "Repairs are off."
show.say(data.summary, repaired)

# %% jupyter={"source_hidden": true} tags=["hide-cell", "remove-input", "the-data"]
region_report.all_reports(place)

# %% [markdown]
# ## More
#
# The folded sections have the tables, the papers' own method, and intensive care. That method fits
# an SEIR model to the deaths, with a $\beta$ that changes in steps.

# %%
steps = place.stepwise(change_dates) if place.count == "deaths" else None

# %% jupyter={"source_hidden": true} tags=["hide-cell", "remove-input", "tables"]
region_report.r_table(known_r)
region_report.forecast_tables(totals, weekly, reported, place.count)

# %% jupyter={"source_hidden": true} tags=["hide-cell", "remove-input", "stepwise-fit"]
if steps:
    region_report.warnings(doubt for doubt in steps.warnings if doubt not in doubts)
    region_report.stepwise(steps, change_dates is not None, disease.death_delay_days)
else:
    show.say("The papers' method needs deaths, so it is left out.")

# %% jupyter={"source_hidden": true} tags=["hide-cell", "remove-input", "intensive-care"]
if steps:
    care = region_report.Care(share, capacity, steps.model.fatality_rate)
    region_report.intensive_care(care, place.screened, weekly)
else:
    show.say("The estimate of intensive care needs deaths, so it is left out.")

# %% [markdown]
# **Try it.** Set `data_end` to a month earlier, and see whether the bands held what came next.
