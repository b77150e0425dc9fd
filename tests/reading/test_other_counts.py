"""Admissions, tests and imported cases, under the names that publishers give them."""

import pandas as pd
import pytest

from seir_region import read_counts, read_deaths
from seir_region.reading import CountsFile, read_populations

NEW = [5, 9, 4, 8, 3, 7]
TOTALS = [5, 14, 18, 26, 29, 36]


def table(header, row, step="D"):
    dates = pd.date_range("2021-03-13", periods=6, freq=step).strftime("%Y-%m-%d")
    rows = (row.format(d=d, n=n, t=t) for d, n, t in zip(dates, NEW, TOTALS, strict=True))
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("count", "header", "row"),
    [
        *(
            ("admissions", f"{name},deaths,cases", "{n},{t}0,{t}00")
            for name in (
                "admissions",
                "ingresos",
                "nuovi_ricoveri",
                "internações",
                "incid_hosp",
                "nouvelles_hospitalisations",
                "Hospitalisierungen",
                "Total Influenza Admissions",
            )
        ),
        ("admissions", "newAdmissions,cumAdmissions,hospitalCases", "{n},{t},{n}0"),
        ("admissions", "hosp_patients,weekly_icu_admissions,new_hosp_admissions", "{n}0,1,{n}"),
        (
            "admissions",
            "hospitalizedCurrently,hospitalizedCumulative,hospitalizedIncrease,inIcuCumulative",
            "{n}0,{t},{n},1",
        ),
        (
            "admissions",
            "totalconfflunewadmped,totalconfflunewadm,totalconfflunewadmper100k,"
            "totalconfflunewadmhosprep,totalconffluhosppats,numinptbeds",
            "1,{n},0.{n},90,{n}0,900",
        ),
        (
            "admissions",
            "theme,geography,metric,sex,age,year,epiweek,metric_value",
            "infectious_disease,Norland,COVID-19_healthcare_admissionByDay,all,all,2021,10,{n}",
        ),
        ("tests", "total_tests,new_tests,new_tests_per_thousand,positive_rate", "{t},{n},0.1,0.2"),
        ("tests", "positive,negative,totalTestResults,positiveTestsViral", "1,2,{t},1"),
        ("tests", "new_cases,tests_done,testing_rate,positivity_rate", "1,{n},0.5,0.1"),
        ("tests", "totale_casi,tamponi,casi_testati", "1,{t},2"),
        ("tests", "newCasesBySpecimenDate,newVirusTestsByPublishDate", "1,{n}"),
        ("tests", "Anzahl Testungen,Positiv getestet,Positivenanteil", "{n},1,0.1"),
        ("imported", "new_cases,imported_cases", "{n}0,{n}"),
        ("imported", "casos,casos_importados", "{n}0,{n}"),
        ("cases", "new_cases,imported_cases", "{n},1"),
        ("cases", "confirmed_admissions,pruebas_positivas_tasa,confirmed", "1,2,{t}"),
    ],
)
def test_a_count_is_found_by_its_usual_names(write, count, header, row):
    counts = read_counts(write(table(f"date,{header}", "{d}," + row)), count)
    assert (counts.name, list(counts)) == (count, TOTALS)


@pytest.mark.parametrize("count", ["admissions", "tests", "imported"])
@pytest.mark.parametrize(
    "text",
    [
        table("date,region,X,deaths", "{d},North,{n},1\n{d},South,1{n},1"),
        table("date,X_North,X_DC", "{d},{n},1{n}"),
        table("date,North,South", "{d},{n},1{n}"),
        table("date,region,type,value", "{d},North,X,{n}\n{d},North,cases,1\n{d},North,deaths,1"),
        "region,type,3/13/21,3/14/21,3/15/21\nNorth,X,10,20,36\nNorth,cases,50,60,70",
        "X_date,region,age\n" + "2021-03-13,North,50\n2021-03-14,North,60\n" * 18,
    ],
)
def test_every_layout_holds_every_count(write, count, text):
    assert read_counts(write(text.replace("X", count)), count, region="North").iloc[-1] == 36


@pytest.mark.parametrize(
    "name",
    [
        "hospitalizedCurrently",
        "hosp_patients",
        "totale_ospedalizzati",
        "terapia_intensiva",
        "beds occupied",
        "hospitalCases",
        "totalconffluhosppats",
        "current_hospitalizations",
    ],
)
def test_people_in_hospital_are_not_admissions(write, name):
    path = write(table(f"date,{name}", "{d},{n}"))
    for options in ({}, {"column": name}, {"kind": "daily"}):
        with pytest.raises(ValueError, match="a stock, not admissions"):
            read_counts(path, "admissions", **options)
    counts = read_counts(path, "admissions", column=name, kind="daily")
    assert list(counts) == TOTALS and "stock" in " ".join(counts.attrs["notes"])


def test_rows_of_occupancy_are_not_admissions(write):
    path = write(table("date,indicator,value", "{d},Daily hospital occupancy,{n}"))
    for options in ({}, {"column": "value"}):
        with pytest.raises(ValueError, match="a stock, not admissions"):
            read_counts(path, "admissions", **options)


@pytest.mark.parametrize("name", ["weekly_rate", "admissions_per_100k", "share", "positivity"])
def test_a_rate_is_never_a_count(write, name):
    path = write(table(f"date,{name}", "{d},{n}.25"))
    with pytest.raises(ValueError, match="No column name indicates"):
        read_counts(path, "admissions")
    with pytest.raises(ValueError, match="a rate or a share"):
        read_counts(path, "admissions", column=name)


def test_admissions_are_not_assumed_to_be_deaths(write):
    with pytest.raises(ValueError, match="count of deaths"):
        read_deaths(write(table("date,weekly_admissions", "{d},{n}")))


def test_no_disease_is_the_default_for_admissions(write):
    path = write(table("date,totalconfc19newadm,totalconfflunewadm", "{d},{n}0,{n}"))
    with pytest.raises(ValueError, match="to one of 'totalconfc19newadm', 'totalconfflunewadm'"):
        read_counts(path, "admissions")
    assert list(read_counts(path, "admissions", column="totalconfflunewadm")) == TOTALS


@pytest.mark.parametrize("name", ["weekly_hosp_admissions", "7T_Hospitalisierung_Faelle"])
def test_a_weekly_sum_on_every_day_is_counted_once(write, name):
    rows = [f"2021-03-{day:02},{70 + day}" for day in range(1, 24)]
    counts = read_counts(write("\n".join([f"date,{name}", *rows])), "admissions")
    assert list(counts.diff().dropna()) == [72, 79, 86, 93]
    assert counts.index[-1] == pd.Timestamp("2021-03-23")


def test_a_hubs_target_data_need_no_options(write):
    row = '{d},"01","Norland",{n},0.{n}\n{d},"02","Westfold",1{n},1.{n}\n{d},"US","US",2{n},0.1'
    text = table("date,location,location_name,value,weekly_rate", row, "7D")
    path = write(text.replace('"Norland",4,0.4', '"Norland",NA,NA'))
    file = CountsFile(path, "admissions")
    assert file.regions == ["Norland", "Westfold", "US"]
    assert file.labels("Norland", listed=True) == {"location": "01", "location_name": "Norland"}
    counts = read_counts(path, "admissions", region="01")
    assert list(counts.diff().dropna()) == [5, 9, 8, 3, 7]
    assert counts.index[0] == pd.Timestamp("2021-03-06")
    assert pd.Timestamp("2021-03-27") not in counts.index


def test_a_code_keeps_its_zero(write):
    path = write(table("date,location,value", "{d},01,{n}\n{d},12,1{n}"))
    assert CountsFile(path, "admissions").regions == ["01", "12"]


def test_a_hubs_thresholds_are_not_taken_for_its_codes(write):
    population = read_populations(
        write(
            "abbreviation,location,location_name,population,count_rate1\n"
            "US,US,US,9000,90\nNO,01,Norland,1500,15\nWE,15,Westfold,7500,75\n"
        ),
        None,
    )
    names = ("01", "NO", "Norland", "15", "US")
    assert list(map(population, names)) == [1500, 1500, 1500, 7500, 9000]
    with pytest.raises(ValueError, match="no populations for '75'"):
        population("75")
