"""Layouts, strata and advice. North's deaths are the same in every file."""

import io
import re
import zipfile

import numpy as np
import pandas as pd
import pytest

from seir_region import read_deaths
from seir_region.reading import DeathsFile

DATES = pd.date_range("2021-03-01", periods=40)
YOUNG, OLD, SOUTH = np.random.default_rng(0).poisson([[2], [5], [4]], (3, len(DATES)))
NORTH = YOUNG + OLD
TOTAL = NORTH.sum()


def table(**columns):
    return pd.DataFrame({"date": DATES, **columns})


def stacked(key, parts, counts="deaths", **columns):
    return pd.concat(table(**columns, **{key: name, counts: n}) for name, n in parts.items())


def across(rows, dates=DATES):
    return pd.DataFrame(rows.values(), pd.Index(rows, name="region"), dates).reset_index()


@pytest.fixture
def save(write):
    return lambda frame: write(frame.to_csv(index=False))


def check(deaths, daily=NORTH):
    assert list(deaths.index) == list(DATES)
    assert list(deaths) == list(np.cumsum(daily))


def notes(deaths):
    return " ".join(deaths.attrs["notes"])


@pytest.mark.parametrize("running", [np.array, np.cumsum])
@pytest.mark.parametrize(
    ("key", "parts"),
    [
        ("age", {"0-64": YOUNG, "65+": OLD}),
        ("age", {"<65": YOUNG, "65+": OLD, "All ages": NORTH}),
        ("age group", {"Age 0-64": YOUNG, "Age 65+": OLD}),
        ("cl_age90", {0: NORTH, 59: YOUNG, 90: OLD}),
        ("age", {0: YOUNG, 65: OLD}),
        ("age", {"0-64": YOUNG, "65+": OLD, "85+": OLD // 2, "Total": NORTH}),
        ("sexe", {0: NORTH, 1: YOUNG, 2: OLD}),
        ("sex", {"T": NORTH, "M": YOUNG // 2, "F": OLD}),
        ("sex", {"M": YOUNG, "F": OLD, "MF": NORTH}),
        ("sex", {"M": YOUNG, "F": OLD, "": NORTH}),
        ("sex", {"M": OLD // 2, "F": OLD - OLD // 2, "": YOUNG}),
        ("status", {"confirmed": OLD, "probable": YOUNG}),
        ("race", {"All other": OLD, "Asian": YOUNG}),
        ("plec", {"K": YOUNG, "M": OLD, "razem": NORTH}),
        ("plec", {3: NORTH, 1: YOUNG, 2: OLD}),
        ("county", {"All Saints": YOUNG, "Hill": OLD}),
        ("county", {"": YOUNG, "Hill": OLD}),
        ("county", {"Lake": YOUNG, "Hill": OLD, "Northshire": NORTH}),
    ],
)
def test_parts_are_added_unless_one_is_their_total(save, key, parts, running):
    north = stacked(key, {name: running(n) for name, n in parts.items()}, state="North")
    path = save(pd.concat([north, north.assign(state="South", deaths=2 * north["deaths"])]))
    check(read_deaths(path, "North"))
    check(read_deaths(path, "all"), 3 * NORTH)


def test_totals_within_totals(save):
    sexes = {"M": 1, "F": 2, "T": 3}
    ages = {"young": YOUNG, "old": OLD, "TOTAL": NORTH}
    frames = [
        stacked("age", {age: times * share * n for age, n in ages.items()}, sex=sex, region=place)
        for sex, share in sexes.items()
        for place, times in {"North": 1, "South": 2, "East": 4, "Norland": 7}.items()
    ]
    path = save(pd.concat(frames))
    check(read_deaths(path, "all"), 21 * NORTH)
    check(read_deaths(path, "South / F"), 4 * NORTH)
    check(read_deaths(path, "North / old / M"), OLD)


def test_two_breakdowns_of_the_same_people_count_once(save):
    by_age = stacked("value", {"young": YOUNG, "old": OLD}, category="Age group")
    by_sex = stacked("value", {"M": NORTH // 2, "F": NORTH - NORTH // 2}, category="Gender")
    check(read_deaths(save(pd.concat([by_age, by_sex])), "all"))


def test_nations_and_their_regions_count_once(save):
    regions = stacked("name", {"Hill": OLD, "Lake": YOUNG}, level="region")
    path = save(pd.concat([regions, table(name="North", deaths=NORTH, level="nation")]))
    check(read_deaths(path, "all"))
    check(read_deaths(path, "Hill"), OLD)


def test_rows_for_longer_periods_are_not_added_to_the_weeks(save):
    weeks = table(deaths=NORTH, Group="By Week")
    longer = [weeks[-1:].assign(deaths=TOTAL, Group=name) for name in ("By Month", "By Total")]
    check(read_deaths(save(pd.concat([weeks, *longer]).assign(state="A")), kind="daily"))


def test_two_sources_for_one_country_are_not_its_regions(save):
    check(read_deaths(save(table(country="North", deaths_who=NORTH, deaths_own=NORTH)), "North"))


@pytest.mark.parametrize("header", ["Footnote", "Hinweis", "x"])
def test_a_column_of_comments_is_not_a_key(save, header):
    frame = stacked("age", {"All Ages": NORTH, "young": YOUNG, "old": OLD}, state="North")
    frame[header] = np.random.default_rng(1).choice(["", "Some are withheld."], len(frame))
    for region in ("North", "North / All Ages"):
        check(read_deaths(save(frame), region))


def test_a_comment_does_not_decide_which_of_two_rows_is_right(save):
    frame = table(deaths=NORTH.cumsum(), x="")
    with pytest.raises(ValueError, match="Rows 41, 42 give different counts"):
        read_deaths(save(pd.concat([frame, frame[-1:].assign(deaths=999, x="revised")])))


def test_a_status_that_changes_with_time_is_not_a_key(save):
    frame = stacked("sex", {"M": YOUNG.cumsum(), "F": OLD.cumsum()})
    frame["status"] = np.where(frame["date"] > DATES[30], "provisional", "final")
    check(read_deaths(save(frame)))


def test_rows_only_for_days_with_deaths_raise_no_alarm(save):
    frame = stacked("age", {"young": YOUNG, "old": OLD})
    deaths = read_deaths(save(frame[frame["deaths"] > 0]))
    assert deaths.iloc[-1] == TOTAL and "too low" not in notes(deaths)


def test_a_note_counts_each_date_once(save):
    frame = stacked("age", {"young": YOUNG, "old": OLD, "oldest": SOUTH}).reset_index(drop=True)
    frame = frame[~frame["date"].isin(DATES[5:8])].drop(index=[20, 60])
    said = notes(read_deaths(save(frame)))
    assert "no count for 3 dates" in said and "On 1 date a subgroup has no count" in said


def test_blanks_before_the_first_count_are_named(save):
    deaths = read_deaths(save(table(deaths=[None, None, *NORTH[2:]])))
    assert "blank on the first 2 dates" in notes(deaths)


def test_a_total_that_stops_early_says_so(save):
    frame = stacked("sex", {"M": YOUNG, "F": OLD, "All": NORTH})
    assert "counts on 4 dates when the total has none" in notes(read_deaths(save(frame[:-4])))


def people(**columns):
    ages = np.random.default_rng(2).integers(40, 100, TOTAL)
    return pd.DataFrame({"id": range(TOTAL), "age": ages, "region": "North", **columns})


def with_survivors(frame, **columns):
    return pd.concat([frame, frame[:99].assign(**columns)])


DIED = DATES.repeat(NORTH)
ONSET = DIED - pd.Timedelta(days=9)
HALVES = np.stack([NORTH.cumsum() - YOUNG, NORTH.cumsum()], axis=1).ravel()
TWICE = DATES.repeat(2) + pd.to_timedelta([9, 21] * len(DATES), unit="h")
LAYOUTS = {
    "a row for each death": people(date_of_death=DIED),
    "people with other numbers": people(Sterbedatum=DIED, Nr=range(TOTAL), PLZ=10115),
    "only the dates of deaths": pd.DataFrame({"Date of death": DIED}),
    "deaths under a plain date": people(date=DIED, sex="F"),
    "deaths as ones": people(date=DIED, deaths=1),
    "patients with two dates": with_survivors(
        people(fecha_sintomas=ONSET, fecha_fallecimiento=DIED), fecha_fallecimiento=pd.NaT
    ),
    "patients with outcomes": with_survivors(people(date=DIED, outcome="Died"), outcome="Alive"),
    "patients with a flag": with_survivors(people(date=DIED, died="yes"), died="no"),
    "counts by date of death": pd.DataFrame({"date_of_death": DATES, "count": NORTH}),
    "places after deaths": table(Cases_North=9 * NORTH, Deaths_North=NORTH, Deaths_South=SOUTH),
    "codes of places": table(DC=SOUTH, ID=OLD, NY=YOUNG, North=NORTH),
    "places before deaths": table(**{"New York deaths": SOUTH, "North deaths": NORTH}),
    "places with two kinds": table(
        new_deaths_North=NORTH,
        total_deaths_North=NORTH.cumsum(),
        new_deaths_South=SOUTH,
        total_deaths_South=SOUTH.cumsum(),
    ),
    "a bad cell of another place": table(Deaths_North=NORTH, Deaths_South=["x", *SOUTH[1:]]),
    "status and places": pd.concat(
        table(Status=status, North=times * NORTH, South=SOUTH)
        for status, times in {"Confirmed": 30, "Recovered": 9, "Deceased": 1}.items()
    ),
    "an indicator with two kinds": pd.concat(
        table(indicator=name, daily_count=times * NORTH, cumulative_count=times * NORTH.cumsum())
        for name, times in {"cases": 30, "deaths": 1}.items()
    ),
    "year, month, date": pd.DataFrame(
        {"year": DATES.year, "month": DATES.month, "date": DATES.day, "deaths": NORTH}
    ),
    "a month's name": pd.DataFrame(
        {"Day": DATES.day, "Month": DATES.month_name(), "Year": DATES.year, "deaths": NORTH}
    ),
    "twice a day": pd.DataFrame({"date": TWICE, "deaths": HALVES})[::-1],
    "twice a day, across": across({"North": HALVES}, TWICE.strftime("%m/%d/%y %I:%M %p")),
    "a column of times": pd.DataFrame(
        {"date": TWICE.date, "time": TWICE.strftime("%H:%M"), "deaths": HALVES}
    ),
    "the same date twice": table(day=DATES.strftime("%d/%m/%y"), deaths=NORTH),
    "side columns": table(death=NORTH.cumsum(), deathProbable=YOUNG, deaths_in_hospital="<5"),
    "all causes beside": table(**{"COVID-19 Deaths": NORTH, "Total Deaths": 9 * NORTH}),
    "a revision": table(total_deaths=NORTH.cumsum(), new_deaths=NORTH - 30 * (DATES[20] == DATES)),
    "a late start": table(total_deaths=NORTH.cumsum(), new_deaths=NORTH * (DATES[20] < DATES)),
}


@pytest.mark.parametrize("frame", LAYOUTS.values(), ids=LAYOUTS)
def test_every_layout_gives_the_same_deaths(save, frame):
    check(read_deaths(save(frame), "North"))


def test_places_in_headers_are_regions_of_deaths_and_of_cases(save):
    frame = table(Deaths_Total=NORTH + SOUTH, Deaths_New_York=NORTH, Deaths_DC=SOUTH)
    file = DeathsFile(save(frame.assign(Cases_New_York=9 * NORTH, Cases_DC=9 * SOUTH)))
    assert file.regions == ["Total", "New York", "DC"]
    check(file.deaths("new york"))
    check(file.deaths("all"), NORTH + SOUTH)
    check(file.cases("DC"), 9 * SOUTH)
    with pytest.raises(ValueError, match="no region 'Ohio'"):
        file.deaths("Ohio")


@pytest.mark.parametrize("form", ["%G-%V", "%G%V", "%G-W%V", "%F"])
def test_weeks_under_a_header_that_does_not_say_so(save, form):
    sundays = pd.date_range("2021-01-10", periods=len(NORTH), freq="7D")
    deaths = read_deaths(save(pd.DataFrame({"date": sundays.strftime(form), "deaths": NORTH})))
    assert list(deaths.items()) == list(zip(sundays, NORTH.cumsum(), strict=True))
    assert deaths.attrs["kind"] == "weekly"


def test_a_list_of_cases_is_not_taken_for_deaths(save):
    with pytest.raises(ValueError, match="No column name indicates a count of deaths"):
        read_deaths(save(people(date_of_onset=ONSET)))


COUNTIES = pd.concat(
    table(Admin2=county, Province_State=state, deaths=counts)
    for state, county, counts in [
        ("Texas", "Harris", YOUNG),
        ("Texas", "Dallas", OLD),
        ("Georgia", "Harris", SOUTH),
        ("Oklahoma", "Texas", NORTH),
        ("Missouri", "Texas", SOUTH),
    ]
)


def test_a_county_within_a_state_that_shares_a_name_with_a_county(save):
    file = DeathsFile(save(COUNTIES))
    check(file.deaths("Texas / Harris"), YOUNG)
    check(file.deaths("Oklahoma/Texas"))
    for region in file.regions:
        assert file.deaths(region).equals(file.deaths(region, listed=True))
    with pytest.raises(ValueError, match="one of 'Texas / Harris', 'Georgia / Harris'"):
        file.deaths("Harris")


def test_a_column_of_names_takes_its_rank_from_what_it_names(save):
    check(
        read_deaths(save(stacked("city_name", {"a": YOUNG, "b": OLD}, province="North")), "North")
    )


def test_a_code_is_found_with_or_without_its_zero(save):
    path = save(stacked("dep", {"01": NORTH, "10": SOUTH}))
    assert DeathsFile(path).regions == ["01", "10"]
    check(read_deaths(path, "1"))


def workbook(**sheets):
    data = io.BytesIO()
    with pd.ExcelWriter(data, engine="openpyxl") as book:
        for name, frame in sheets.items():
            frame.to_excel(book, sheet_name=name, index=False)
    return data.getvalue()


def archive(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as file:
        for name, frame in members.items():
            file.writestr(f"{name}.csv", frame.to_csv(index=False))
    return data.getvalue()


PLAIN, OTHER = table(deaths=NORTH), table(deaths=SOUTH)
RECORDS = PLAIN.to_json(orient="records", date_format="iso")
BROKEN_TOTALS = np.concatenate([NORTH[:30].cumsum(), NORTH[30:].cumsum()])
# A file, the options of the first try, and the answer to each refusal in turn.
ADVICE = [
    (stacked("state", {"A": YOUNG, "B": OLD}), {}, {"region": "all"}),
    (stacked("state", {"North": NORTH, "B": OLD}), {"region": "Nrth"}, {"region": "North"}),
    (LAYOUTS["places after deaths"], {}, {"region": "North"}),
    (LAYOUTS["places after deaths"], {}, {"column": "Deaths_North"}),
    (COUNTIES, {"region": "Texas"}, {"region_column": "Province_State"}),
    (COUNTIES, {"region": "Texas", "region_column": "Admin2"}, {"region": "Oklahoma / Texas"}),
    (stacked("age", {"0-99": NORTH, "65+": OLD}), {}, {"region": "0-99"}),
    (stacked("unit", {"number": NORTH, "rate": OLD}, state="A"), {}, {"region": "A / number"}),
    (stacked("source", {"own": NORTH, "WHO": NORTH}, state="A"), {}, {"region": "A / own"}),
    (stacked("plec", {1: NORTH, 2: OLD}, state="A"), {}, {"region": "A / 1"}),
    (stacked("note", {"a": NORTH, "b": OLD}), {}, {"region_column": "note", "region": "a"}),
    (pd.concat([table(new_deaths=YOUNG), table(new_deaths=OLD)]), {}, {"kind": "list"}),
    (people(reported=DIED), {}, {"kind": "list"}),
    (table(total_deaths=NORTH), {}, {"kind": "daily"}),
    (table(total_deaths=BROKEN_TOTALS, new_deaths=NORTH), {}, {"column": "new_deaths"}),
    (table(cases=SOUTH, lost=NORTH), {}, {"column": "lost"}),
    (stacked("type", {"cases": OLD, "tests": OLD, "lost": NORTH}, "n"), {}, {"column": "lost"}),
    (stacked("type", {"new deaths": NORTH, "deaths": OLD}, "n"), {}, {"column": "new deaths"}),
    (across({"A": NORTH}).rename(columns={"region": "Cases"}), {}, {"column": "the table's cells"}),
    (PLAIN.assign(onset=DATES - pd.Timedelta(days=9)), {}, {"date_column": "date"}),
    (pd.DataFrame({"t": range(44256, 44296), "deaths": NORTH}), {}, {"date_column": "t"}),
    (table(a=SOUTH, b=NORTH).to_csv(index=False, header=False), {}, {"column": "column 3"}),
    (f"date,deaths\n01/02/2021,0\n02/02/2021,{TOTAL}\n", {}, {"date_order": "dmy"}),
    (f"date;deaths\n2021-02-01;1.000\n2021-02-02;{TOTAL}.000\n", {}, {"decimal": "."}),
    (PLAIN.to_csv(index=False, sep="~"), {}, {"separator": "~"}),
    (PLAIN, {"encoding": "utf-32"}, {"encoding": "utf-8"}),
    (workbook(A=OTHER, B=PLAIN), {}, {"sheet": "B"}),
    (f'{{"tests": [{{"a": 1}}], "series": {RECORDS}}}', {}, {"sheet": "series"}),
    (archive(a=OTHER, b=PLAIN), {}, {"member": "b.csv"}),
]


@pytest.mark.parametrize(("content", "options", "answers"), ADVICE, ids=range(len(ADVICE)))
def test_following_the_advice_gives_the_right_total(write, save, content, options, answers):
    path = save(content) if isinstance(content, pd.DataFrame) else write(content)
    for name, value in answers.items():
        with pytest.raises(ValueError, match=re.escape(f"the option {name} (--")):
            read_deaths(path, **options)
        options = options | {name: value}
    assert read_deaths(path, **options).iloc[-1] == TOTAL
