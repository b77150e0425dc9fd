"""Every row and cell is accounted for, and the advice of every refusal gives the right total."""

import io
import json
import re
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from seir_book.sources import Sources
from seir_region import read_counts, read_deaths
from seir_region.reading import CountsFile

AWKWARD = Path(__file__).parent / "files/awkward"
DATES = pd.date_range("2021-03-01", periods=63)
NORTH, SOUTH, EAST = np.random.default_rng(0).poisson([[20], [17], [12]], (3, len(DATES)))
TOTAL, ALL = NORTH.sum(), (NORTH + SOUTH + EAST).sum()
LAST = f"{DATES[-1]:%F}"


def csv(dates=DATES, **columns):
    return pd.DataFrame({"date": dates, **columns}).to_csv(index=False)


def places(running=np.array, key="region", name="deaths", **parts):
    parts = parts or {"North": NORTH, "South": SOUTH, "East": EAST}
    frames = (pd.DataFrame({key: p, "date": DATES, name: running(n)}) for p, n in parts.items())
    return pd.concat(frames, ignore_index=True).dropna()


def wide(**more):
    frame = pd.DataFrame([NORTH, SOUTH], columns=DATES.strftime("%F")).assign(**more)
    return frame.set_axis(pd.Index(["North", "South"], name="region")).to_csv()


def read(path, *arguments, **options):
    """The total, the last date, and the text of all warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        deaths = read_deaths(path, *arguments, **options)
    return deaths.iloc[-1], f"{deaths.index[-1]:%F}", " ".join(str(w.message) for w in caught)


PLAIN, BY_PLACE = csv(new_deaths=NORTH), places().to_csv(index=False)
EARLY = DATES[40] > DATES


@pytest.mark.parametrize(
    ("name", "options", "total", "warning"),
    [
        ("pivot.csv", {"region": "Norland"}, 3630, ""),
        ("pivot_by_region.xlsx", {"region": "Eastmarch"}, 1309, ""),
        ("merged_cells.xlsx", {"region": "Eastmarch"}, 1309, ""),
        ("ditto_marks.tsv", {"region": "Eastmarch"}, 1309, ""),
        ("ditto_in_notes.tsv", {}, 3630, ""),
        ("evening_reports.csv", {}, 3630, "used as written"),
        ("evening_reports.parquet", {}, 3630, "used as written"),
        ("midnight_as_utc.json", {}, 3630, "next midnight"),
        ("epoch_1904.xlsx", {}, 3630, ""),
        ("list_column.parquet", {}, 3630, ""),
        ("pandas_index.json", {}, 3630, ""),
        ("pandas_split.json", {}, 3630, ""),
        ("counts_and_rates.csv", {"region": "Norland"}, 3630, ""),
        ("counts_and_many_rates.csv", {"region": "all"}, 5510, ""),
        ("value_and_rate.csv", {"region": "Norland"}, 3630, ""),
        ("list_with_counts.csv", {"region": "all", "kind": "list"}, 11020, "'AnzahlPersonen'"),
        ("respelt_place.csv", {"region": "all"}, 5510, "another spelling"),
        ("respelt_place.csv", {"region": "Eastmarch"}, 1309, "another spelling"),
        ("respelt_place.csv", {"region": "East-marche"}, 1309, "another spelling"),
        ("city_split_in_two.csv", {"region": "Eastmarch"}, 4201, "counted only once"),
        ("undated_row.csv", {}, 3630, "7 in row 65 has no date"),
        ("date_unknown_row.xlsx", {}, 3630, "7 in row 65 has no date"),
        ("rolling_sums.csv", {}, 3630, ""),
        ("small_counts_hidden.csv", {}, pytest.approx(319, rel=0.1), "hides 30 counts"),
        ("small_counts_as_a_code.csv", {}, pytest.approx(319, rel=0.1), "hides 30 counts"),
    ],
)
def test_awkward_files(name, options, total, warning):
    if name.endswith("parquet"):
        pytest.importorskip("pyarrow")
    found, last_date, warned = read(AWKWARD / name, **options)
    assert (found, last_date) == (total, "2020-05-24")
    assert warning in warned and bool(warning) == bool(warned)


def test_totals_that_restart_at_new_year_are_added():
    assert read(AWKWARD / "totals_restart_each_year.csv")[:2] == (2652, "2022-02-06")


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("admissions.csv", ["admissions"]),
        ("testing_ramp.csv", ["cases", "tests"]),
        ("imported_cases.csv", ["cases", "imported"]),
    ],
)
def test_files_of_other_counts(name, counts):
    found = Sources(AWKWARD / name, None, {}).read(None).counts
    sums = pd.read_csv(AWKWARD / name, index_col=0).sum()
    assert {c: s.iloc[-1] for c, s in found.items()} == dict(zip(counts, sums, strict=True))


def until(counts, mask):
    return np.where(mask, counts.cumsum(), np.nan)


def json_by(orient):
    return pd.DataFrame({"deaths": NORTH}, DATES).to_json(orient=orient)


def to_csv(frame):
    return frame.to_csv(index=False)


def renamed(name, **more):
    frame = places(np.cumsum).assign(**more)
    frame.loc[(frame["region"] == "North") & (frame["date"] > DATES[40]), "region"] = name
    return to_csv(frame)


BLIP = (DATES[30] <= DATES) & (DATES[33] > DATES)
MERGED = places().assign(region=lambda f: f["region"].mask(f["region"].duplicated()))
# A file, its region, the total, and words of the warning.
READABLE = {
    "a total": (PLAIN + f"Total,{TOTAL}\n", None, TOTAL, ""),
    "a total without a label": (PLAIN + f",{TOTAL}\n", None, TOTAL, ""),
    "a total with the undated": (PLAIN + f"unknown,40\nTotal,{TOTAL + 40}\n", None, TOTAL, "40 in"),
    "subtotals": (PLAIN + f"Subtotal,100\nSubtotal,{TOTAL - 100}\nMean,9\n", None, TOTAL, ""),
    "a grand total": (BY_PLACE + f"Total,,{ALL}\n", "all", ALL, ""),
    "others' total": (BY_PLACE + f"Total,,{ALL}\n", "North", TOTAL, ""),
    "a dated grand total": (BY_PLACE + f"Total,{LAST},{ALL}\n", "all", ALL, ""),
    "a sum of totals": (
        csv(total_deaths=NORTH.cumsum()) + f"Total,{NORTH.cumsum().sum()}\n",
        None,
        TOTAL,
        "",
    ),
    "its undated": (BY_PLACE + "North,,7\nSouth,,5\n", "North", TOTAL, "count of 7 in"),
    "all undated": (BY_PLACE + "North,,7\nSouth,,5\nElsewhere,,1\n", "all", ALL, "count of 13 in"),
    "others' undated": (BY_PLACE + "South,,5\n", "North", TOTAL, ""),
    "an undated column": (wide(Unknown=[7, 5]), "North", TOTAL, "count of 7 in"),
    "a mistyped column": (wide().replace("03-03", "03-33"), "North", TOTAL - NORTH[2], "03-33"),
    "a row without its place": (
        BY_PLACE.replace("North", "", 1),
        "North",
        TOTAL - NORTH[0],
        "blank 'region'",
    ),
    "all, one without its place": (
        to_csv(places(np.cumsum)).replace("North", "", 1),
        "all",
        ALL,
        "only once",
    ),
    "merged cells as CSV": (to_csv(MERGED), "South", SOUTH.sum(), ""),
    "merged, with units": (to_csv(MERGED).replace("\n", "\n,day,people\n", 1), "North", TOTAL, ""),
    "one merged place": (to_csv(MERGED[:63]), "North", TOTAL, ""),
    "renamed": (
        to_csv(places(A=until(NORTH, EARLY), Bee=until(NORTH, ~EARLY), C=SOUTH.cumsum())),
        "all",
        TOTAL + SOUTH.sum(),
        "only once",
    ),
    "one of two names": (
        to_csv(places(A=until(NORTH, ~EARLY), Bee=until(NORTH, EARLY)).iloc[::-1]),
        "all",
        TOTAL,
        "only once",
    ),
    "renamed for three days": (
        to_csv(places(A=until(NORTH, ~BLIP), Bee=until(NORTH, BLIP), C=SOUTH.cumsum())),
        "all",
        TOTAL + SOUTH.sum(),
        "only once",
    ),
    "absorbed": (
        to_csv(places(A=until(NORTH, EARLY), C=SOUTH.cumsum() + NORTH.cumsum() * ~EARLY)),
        "all",
        TOTAL + SOUTH.sum(),
        "only once",
    ),
    "stopped": (
        to_csv(places(A=until(NORTH, EARLY), C=SOUTH.cumsum())),
        "all",
        NORTH[:40].sum() + SOUTH.sum(),
        "",
    ),
    "places as columns": (csv(North=NORTH, South=SOUTH, East=EAST), "all", ALL, "to be places"),
    "a longer name": (renamed("North Province"), "North", TOTAL, "another spelling"),
    "a new name for a code": (
        renamed("Boreal", code=lambda f: f["region"].str[0]),
        "North",
        TOTAL,
        "spelling",
    ),
    "midnight in London": (
        csv(DATES.tz_localize("Europe/London").tz_convert("UTC"), deaths=NORTH),
        None,
        TOTAL,
        "next midnight",
    ),
    "evenings in New York": (
        csv((DATES + pd.Timedelta(hours=20)).tz_localize("America/New_York"), deaths=NORTH),
        None,
        TOTAL,
        "",
    ),
    "a rate by any name": (csv(value=NORTH, mira=NORTH / 3.1), "all", TOTAL, ""),
    "a year's total": (PLAIN + f"2021 total,{TOTAL}\n", None, TOTAL, ""),
    "JSON in a code fence": (f"```json\n{json_by('split')}\n```\n", None, TOTAL, ""),
    "JSON by index": (json_by("index"), None, TOTAL, ""),
    "a JSON series": (pd.Series(NORTH, DATES).to_json(), None, TOTAL, ""),
    "blank JSON lines": (
        places()[:63].to_json(orient="records", lines=True).replace("\n", "\n \n\n\n"),
        None,
        TOTAL,
        "",
    ),
    "a complete reply": (
        json.dumps(
            {"total": 63, "limit": 100, "_links": {"next": "/2"}} | json.loads(json_by("split"))
        ),
        None,
        TOTAL,
        "",
    ),
    "a comma in quotes": (csv(note=", see above", new_deaths=NORTH), None, TOTAL, ""),
    "a real correction": (csv(new_deaths=[*NORTH[:-1], -9]), None, NORTH[:-1].sum() - 9, ""),
    "a code for missing": (
        csv(new_deaths=[-9999, 1, *NORTH[2:]]),
        None,
        NORTH[2:].sum() + 1,
        "as missing",
    ),
    "hidden totals": (csv(total_deaths=["<5", *NORTH.cumsum()[1:]]), None, TOTAL, "hides 1"),
}


@pytest.mark.filterwarnings("ignore:.*epoch.*")
@pytest.mark.parametrize(("text", "region", "total", "warning"), READABLE.values(), ids=READABLE)
def test_what_is_left_out_is_named(write, text, region, total, warning):
    found, last_date, warned = read(write(text), region)
    assert (found, last_date) == (total, LAST)
    assert warning in warned and bool(warning) == bool(warned)


def test_a_doubt_is_a_warning_at_the_callers_line_and_a_note(write):
    path = write(csv(deaths=NORTH, cases=9 * NORTH) + "unknown,7,50\n")
    with pytest.warns(UserWarning, match="count of 50") as caught:
        cases = read_counts(path, "cases")
    assert caught[0].filename == __file__ and "count of 50" in " ".join(cases.attrs["notes"])
    counts = CountsFile(path).read()
    assert len(counts.doubts) == 1 and counts.doubts[0] in counts.notes
    assert len(Sources(path, None, {}).read(None).doubts) == 2


@pytest.mark.parametrize("form", ["days", "bytes", "weeks"])
def test_parquet_dates_as_periods_or_bytes(write, form):
    pytest.importorskip("pyarrow")
    dates = {
        "days": DATES.to_period("D"),
        "bytes": [f"{day:%F}".encode() for day in DATES],
        "weeks": pd.period_range(end=LAST, periods=63, freq="W"),
    }[form]
    data = pd.DataFrame({"date": dates, "new_deaths": NORTH}).to_parquet()
    assert read(write(data)) == (TOTAL, LAST, "")


@pytest.mark.parametrize("header", ["week_start", "Week beginning", "week_of", "start_date"])
def test_a_week_labelled_by_its_first_day_ends_six_days_later(write, header):
    text = csv(DATES[::7], new_deaths=NORTH.reshape(-1, 7).sum(axis=1)).replace("date", header)
    assert read(write(text)) == (TOTAL, LAST, "")


def test_a_month_ends_on_its_last_day(write):
    text = csv(pd.date_range("2021-01-01", periods=4, freq="MS"), monthly_deaths=[5, 6, 7, 8])
    assert read(write(text)) == (26, "2021-04-30", "")


def test_what_is_only_suspicious_is_a_warning(write):
    assert "Row 52 has the date" in read(write(PLAIN.replace("04-20", "06-20")))[2]
    assert "'Boreal' begin" in read(write(renamed("Boreal")), "North")[2]
    assert "not whole numbers" in read(write(csv(deaths=NORTH / 1.7)))[2]


def workbook(last_cell):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in [("date", "new_deaths"), *zip(DATES, [*NORTH[:-1], last_cell], strict=True)]:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def edit(old, new=""):
    return lambda text: text.replace(old, new)


def replaced(content):
    return lambda _: content


RESTARTED = np.concatenate([NORTH[:40].cumsum(), NORTH[40:].cumsum()])
ROLLING = np.convolve(NORTH, np.ones(7, int))[:63]
FORTNIGHTS = np.convolve(NORTH, np.ones(14, int))[:63]
UNKNOWN = {"nakazeni": 30 * NORTH, "umrti": NORTH}
PAGE = json.loads(places()[:63].to_json(orient="records", date_format="iso"))
# A file, its options, the words of the refusal, and then the options or the edit that it advises.
ADVICE = [
    (csv(new_deaths=NORTH.cumsum()), {}, "running total", {"kind": "cumulative"}),
    (csv(deaths=ROLLING), {}, "sums of the last 7 days", {"kind": "weekly"}),
    (csv(deaths=FORTNIGHTS), {}, "window", {"window": 14}),
    (csv(deaths=FORTNIGHTS), {}, "last 14 days", edit("deaths", "deaths_last_14_days")),
    (
        to_csv(places(key="category", name="n", **UNKNOWN)),
        {"region": "all"},
        "things",
        {"region": "umrti"},
    ),
    (
        csv(DATES.repeat(2), new_deaths=np.r_[[0] * 124, TOTAL / 2, TOTAL / 2]),
        {},
        "duplicate",
        {"kind": "list"},
    ),
    (csv(), {}, "only dates", replaced(PLAIN)),
    (csv(deaths=np.nan), {}, "no counts", replaced(PLAIN)),
    (wide().replace("03-02", "03-01"), {"region": "North"}, "Two columns give", replaced(wide())),
    ('{"deaths": 5}', {}, "not a table", replaced(PLAIN)),
    ("%PDF-1.7", {}, "save it as CSV", replaced(PLAIN)),
    (PLAIN.replace("\n", "\0\n", 1), {}, "NUL byte", edit("\0")),
    (csv(**UNKNOWN), {"region": "all"}, "different things", {"column": "umrti"}),
    (
        to_csv(places(key="ukazatel", name="hodnota", **UNKNOWN)),
        {"region": "all"},
        "different things",
        {"region": "umrti"},
    ),
    (
        csv(a=NORTH // 2, b=NORTH - NORTH // 2),
        {"region": "all"},
        "Only if they are places",
        {"region_column": "name in the header"},
    ),
    (
        csv(North=NORTH, Podil=NORTH / 1.7),
        {"region": "all"},
        "different units",
        {"region": "North"},
    ),
    (
        csv(deaths=NORTH, deaths_y=2 * NORTH, deaths_x=SOUTH),
        {"region": "all"},
        "more than once",
        {"region": "Total"},
    ),
    (csv(value=NORTH / 1.7, n=NORTH), {}, "disagree", {"column": "n"}),
    (csv(value=NORTH / 1.7), {}, "has fractions", replaced(PLAIN)),
    (csv(pocet=NORTH, vaha=SOUTH), {"kind": "list"}, "several deaths", {"column": "pocet"}),
    (
        csv(DATES.repeat(NORTH), vaha=70),
        {"kind": "list"},
        "several deaths",
        {"column": "the table's rows"},
    ),
    (
        csv(DATES.repeat(2), new_deaths=np.r_[[0] * 124, TOTAL / 2, TOTAL / 2]) + f"Total,{TOTAL}",
        {},
        "duplicate rows are separate",
        {"kind": "list"},
    ),
    (
        csv(pd.date_range("2021-01-31", periods=3 + 1, freq="ME"), deaths=[1, 2, 3, TOTAL - 6]),
        {},
        "to monthly",
        {"kind": "monthly"},
    ),
    (
        csv(deaths=SOUTH, other=NORTH).replace("other", "deaths"),
        {},
        "disagree",
        {"column": "deaths (2)"},
    ),
    (PLAIN + "Total,5000\n", {}, "total in row 65 is 5,000", edit("Total,5000\n")),
    (wide(Total=5000), {"region": "North"}, "column 'Total' is 5,000", edit(",5000")),
    (PLAIN.replace("2021-04-20", "2022-04-20"), {}, "Row 52 has the date", edit("2022", "2021")),
    (PLAIN.replace("2021-04-20", "2012-04-20"), {}, "Row 52 has the date", edit("2012-", "2021-")),
    (PLAIN.replace("04-20", "04-40"), {}, "Row 52 has '2021-04-40'", edit("04-40", "04-20")),
    (csv(total_deaths=RESTARTED), {}, "seem to restart", replaced(PLAIN)),
    (PLAIN + "2021-05-03,-55555\n", {}, "is a code", edit("-55555")),
    (PLAIN + "2021-05-03,-\n2021-05-04,0x\n", {}, "write its count", edit("0x", "0")),
    (PLAIN + "date,new_cases\n2021-05-03,9\n", {}, "other column names", replaced(PLAIN)),
    (
        csv(new_deaths=NORTH, note=["", "A", "", "", "B", *[""] * 58])
        .replace("A", '"a')
        .replace("B", 'b"'),
        {},
        "Row 3 opens a quotation",
        edit('"'),
    ),
    (
        to_csv(
            places(
                A=NORTH.cumsum(), B=until(NORTH // 2, ~EARLY), C=until(NORTH - NORTH // 2, ~EARLY)
            )
        ),
        {"region": "all"},
        "overlap",
        {"region": "A"},
    ),
    (
        to_csv(MERGED.rename(columns={"region": "kraj"})[:63]) + f",{LAST},{NORTH[-1]}\n" * 9,
        {"region": "North", "region_column": "kraj"},
        "write its name",
        edit("\n,", "\nNorth,"),
    ),
    (",a,a,b\n,deaths,deaths,deaths\n2021-03-01,1,2,3\n", {}, "Two columns are", replaced(PLAIN)),
    (workbook("=B2+1"), {}, "Row 64 has a formula", replaced(workbook(NORTH[-1]))),
    *(
        (
            json.dumps({"data": PAGE[:40]} | flag),
            {},
            "cut its reply short",
            replaced(json.dumps(PAGE)),
        )
        for flag in (
            {"exceededTransferLimit": True},
            {"meta": {"has_more": True}},
            {"pagination": {"next": "/page/2"}},
            {"total_count": 63},
            {"total": 63, "limit": 40},
        )
    ),
]


@pytest.mark.parametrize(("content", "options", "cause", "remedy"), ADVICE, ids=range(len(ADVICE)))
def test_following_the_advice_gives_the_right_total(write, content, options, cause, remedy):
    with pytest.raises(ValueError, match=re.escape(cause)) as refusal:
        read(write(content), **options)
    if callable(remedy):
        content = remedy(content)
    else:
        assert all(f"the option {name} (--" in str(refusal.value) for name in remedy)
        options = options | remedy
    assert read(write(content), **options)[0] == TOTAL


@pytest.mark.parametrize(
    ("name", "options", "remedy", "total"),
    [
        ("measures_in_unknown_words.csv", {"region": "all"}, {"column": "kumulativni_umrti"}, 3630),
        ("running_total_called_new.csv", {}, {"kind": "cumulative"}, 3630),
        ("monthly_counts.csv", {}, {"kind": "monthly"}, 3236),
        ("one_date_a_year_ahead.csv", {}, "Row 56", None),
        ("typo_2090.csv", {}, "Row 64", None),
        ("formulas_not_stored.xlsx", {}, "Row 32 has a formula", None),
        ("first_page_only.json", {}, "cut its reply short", None),
    ],
)
def test_awkward_files_that_are_refused(name, options, remedy, total):
    with pytest.raises(
        ValueError, match=remedy if total is None else f"option {next(iter(remedy))} "
    ):
        read(AWKWARD / name, **options)
    assert total is None or read(AWKWARD / name, **options | remedy)[0] == total


def test_single_days_are_seldom_taken_for_sums_and_sums_are_usually_noticed(write):
    random, noticed = np.random.default_rng(1), np.zeros(2)
    for level in np.geomspace(5, 500, 30):
        days = random.poisson(level * np.hanning(69) * random.gamma(50, 1 / 50, 69))
        for at, counts in enumerate([days[6:], np.convolve(days, np.ones(7, int), "valid")]):
            try:
                read(write(csv(new_deaths=counts)))
            except ValueError as error:
                noticed[at] += "sums of the last" in str(error)
    assert noticed[0] == 0 and noticed[1] >= 27
