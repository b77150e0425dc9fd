import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seir_region import read_deaths
from seir_region.reading import read_populations
from seir_region.reading.table import limits

DATES = pd.date_range("2020-03-10", periods=6)
TOTALS = [950, 990, 1010, 1015, 1200, 1234]
DAILY = [950, 40, 20, 5, 185, 34]


def lines(header, row, counts=TOTALS):
    rows = (
        row.format(d=d, n=n, dotted=f"{n:,}".replace(",", "."))
        for d, n in zip(DATES, counts, strict=True)
    )
    return "\n".join([header, *rows]) + "\n"


def check(deaths, totals=TOTALS, dates=DATES):
    assert list(deaths.items()) == list(zip(dates, totals, strict=True))


CLEAN = lines("date,deaths", "{d:%F},{n}")
TWO = lines("region,date,deaths", "Côte d’Or,{d:%F},{n}\nOther,{d:%F},7")
ACROSS = ",".join(f"{d.month}/{d.day}/20" for d in DATES)
SAME_DEATHS = {
    "clean": CLEAN,
    "windows": "\ufeff" + CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "title and blanks": "Deaths in the region\n\n" + CLEAN.replace("\n", "\n,\n\n", 3),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "total row": CLEAN + "Total,1234\n",
    "newest first": "date,deaths\n" + "\n".join(CLEAN.split()[:0:-1]),
    "no header": CLEAN.split("\n", 1)[1],
    "tabs and comments": "# source, 2020\n" + lines("time\tcases\tdeaths", "{d:%F}\t9\t{n}"),
    "spanish": lines("Fecha;Fallecidos acumulados", "{d:%d/%m/%Y};{dotted}"),
    "italian": lines("data,deceduti,note", "{d:%F}T17:00:00,{n},"),
    "portuguese": lines("data;óbitos novos", "{d:%d-%m-%Y};{n}", DAILY),
    "french": lines("jour;décès", "{d.day} mars 2020;{n},0"),
    "german": lines("Datum;Todesfälle", "{d:%d.%m.%y};{dotted},00"),
    "american": lines("Date,Deaths", '{d.month}/{d.day}/{d.year},"{n:,}"'),
    "month names": lines("date,deaths", '"{d:%b %d, %Y}",{n}'),
    "daily without saying so": lines("date,deaths", "{d:%F},{n}", DAILY),
    "parts of dates": lines("year,month,day,deaths", "{d.year},{d.month},{d.day},{n}"),
    "rates beside counts": lines("date,deaths_per_million,total_deaths", "{d:%F},0.5,{n}"),
    "measures in rows": lines("date,type,value", "{d:%F},cases,5000\n{d:%F},deaths,{n}"),
    "dates across": f"Country,Lat,{ACROSS}\nA,1.5,{','.join(map(str, TOTALS))}\n",
}


@pytest.mark.parametrize("text", SAME_DEATHS.values(), ids=SAME_DEATHS)
def test_every_spelling_gives_the_same_deaths(write, text):
    check(read_deaths(write(text)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman"])
def test_encodings_case_and_accents(write, encoding):
    check(read_deaths(write(TWO, encoding=encoding), "COTE D'OR"))


def test_a_workbook(tmp_path):
    with pd.ExcelWriter(tmp_path / "d.xlsx") as book:
        pd.DataFrame({"About": ["Deaths by day"]}).to_excel(book, sheet_name="Notes")
        frame = pd.DataFrame({"date": DATES, "deaths": TOTALS})
        frame.to_excel(book, sheet_name="Data", startrow=2, index=False)
    check(read_deaths(tmp_path / "d.xlsx"))


def test_a_column_for_each_region(write):
    check(read_deaths(write(lines("date,North,South", "{d:%F},3,{n}")), "south"))


def test_parts_are_added_unless_the_whole_has_its_own_row(write):
    rows = "A,x,{d:%F},{n}\nA,y,{d:%F},1\nB,,{d:%F},{n}\nB,island,{d:%F},5"
    path = write(lines("country,province,date,deaths", rows))
    check(read_deaths(path, "A"), np.add(TOTALS, 1))
    check(read_deaths(path, "B"))
    check(read_deaths(path, "B / island"), [5] * 6)


def test_weekly_counts(write):
    deaths = read_deaths(write("week,new_deaths\n2020-W10,5\n2020-W11,9\n2020-W12,2\n"))
    check(deaths, [5, 14, 16], pd.date_range("2020-03-08", periods=3, freq="7D"))
    assert deaths.attrs["kind"] == "weekly"


def test_a_missing_day_is_not_a_zero(write):
    check(read_deaths(write(CLEAN.replace("1010", ""))), np.delete(TOTALS, 2), DATES.delete(2))
    daily = read_deaths(write(lines("date,new_deaths", "{d:%F},{n}").replace("1010", "NA")))
    assert DATES[2] not in daily
    assert "no count for 1 date," in " ".join(daily.attrs["notes"])


def test_it_says_what_it_took(write):
    notes = " ".join(read_deaths(write(SAME_DEATHS["spanish"])).attrs["notes"])
    for fact in ("'Fecha'", "dmy", "thousands", "'Fallecidos acumulados', as cumulative"):
        assert fact in notes


@pytest.mark.parametrize(
    ("text", "option", "value", "total"),
    [
        ("date,deaths\n01/02/2020,1\n02/02/2020,2\n03/02/2020,3\n", "date_order", "dmy", 3),
        (lines("date,total_deaths,new_deaths", "{d:%F},{n},1"), "column", "new_deaths", 6),
        (TWO, "region", "Other", 7),
        (lines("date,total_deaths", "{d:%F},{n}", DAILY), "kind", "daily", 1234),
        (lines("onset,report,deaths", "{d:%F},{d:2021-%m-%d},{n}"), "date_column", "onset", 1234),
        ("date;deaths\n2020-03-01;1.000\n2020-03-02;2.000\n", "decimal", ",", 2000),
        (lines("date,cases", "{d:%F},{n}"), "column", "cases", 1234),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(write, text, option, value, total):
    with pytest.raises(ValueError, match=rf"deaths.csv: .*the option {option} \(--"):
        read_deaths(write(text))
    assert read_deaths(write(text), **{option: value}).iloc[-1] == total


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("date,deaths\n", "no rows of data"),
        (CLEAN.replace("1010", "1O10"), "Row 4 has '1O10', which is not a number"),
        (CLEAN.replace("1010", "1e99"), "Row 4 has 1e.99, too large for a count"),
        ("date,age,deaths\n2020-03-31,All,1\n2020-03-32,All,2\n", "Row 3 .* not a date"),
        (CLEAN.replace("03-12", "03-32"), "Row 4 has '2020-03-32', which is not a date"),
        (CLEAN.replace("1010", "1,010"), "Row 4 has more cells than the header"),
        (CLEAN + "2020-03-15,1240\n", "Rows 7, 8 give different counts"),
        ("<html>404</html>", "not a table"),
        (b"PK\x03\x04broken", "xlsx.* is damaged or incomplete"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(write, content, message):
    with pytest.raises(ValueError, match=message):
        read_deaths(write(content))


def test_an_unknown_region_gets_the_nearest_names(write):
    with pytest.raises(
        ValueError, match=r"no region 'Cote Door'\. The most similar names are 'Côte d’Or'"
    ):
        read_deaths(write(TWO), "Cote Door")


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.LARGEST_FILE + 1)
    with pytest.raises(ValueError, match="above the limit of 500 MB"):
        read_deaths(tmp_path / "huge.csv")


def test_a_file_of_populations(write):
    population = read_populations(write("Region;Einwohner\nKöln;1.087.353\nBonn;336.465\n"), None)
    assert population("KOLN") == 1_087_353
    with pytest.raises(ValueError, match="no populations for 'Ulm'"):
        population("Ulm")


@given(
    daily=st.lists(st.integers(0, 3000), min_size=32, max_size=60),
    start=st.dates(datetime.date(2020, 1, 1), datetime.date(2024, 1, 1)),
    form=st.sampled_from(["%F", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%y", "%Y%m%d", "%d-%b-%y"]),
    separator=st.sampled_from(",;\t"),
    cumulative=st.booleans(),
)
def test_what_is_written_is_read(tmp_path_factory, daily, start, form, separator, cumulative):
    dates, path = pd.date_range(start, periods=len(daily)), tmp_path_factory.mktemp("d") / "d.csv"
    counts = {"total_deaths": np.cumsum(daily)} if cumulative else {"new_deaths": daily}
    frame = pd.DataFrame({"date": dates.strftime(form), **counts}).sample(frac=1, random_state=0)
    frame.to_csv(path, sep=separator, index=False)
    check(read_deaths(path), np.cumsum(daily), dates)
