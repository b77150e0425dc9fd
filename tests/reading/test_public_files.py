import pytest

from seir_region import fit_region, forecast, read_cases, read_deaths, repair_deaths

from reading_flags import is_stated_in_full


@pytest.mark.parametrize(
    ("file", "region", "last_date", "total"),
    [
        ("dpc_regions.csv", "Lombardia", "2020-07-31", 16_806),
        ("jhu_global.csv", "Argentina", "2021-03-07", 52_880),
        ("jhu_global.csv", "Canada", "2021-03-07", 22_234),
        ("jhu_global.csv", "Quebec", "2021-03-07", 10_472),
        ("jhu_global.csv", "United Kingdom", "2021-03-07", 124_501),
        ("jhu_global.csv", "Korea, South", "2021-03-07", 1_642),
        ("jhu_global.csv", "Laos", "2021-03-07", 0),
        ("ecdc_semicolon.csv", "Belgium", "2020-12-14", 17_951),
        ("ecdc_semicolon.csv", "Spain", "2020-12-13", 47_624),
        ("who_daily.csv", "Cote d'Ivoire", "2020-06-25", 58),
        ("who_weekly.csv", "Portugal", "2024-08-04", 28_809),
        ("nyt_states_resaved.csv", "Alabama", "2023-03-23", 21_631),
        ("neherlab_veneto.tsv", None, "2021-11-01", 11_833),
        ("rmba_as_reported.csv", "RMBA", "2020-11-14", 21_396),
        ("rmba_by_date_of_death.csv", "RMBA", "2021-12-31", 53_407),
    ],
)
def test_it_reads_fits_and_forecasts(public_files, file, region, last_date, total):
    deaths = read_deaths(public_files / file, region)
    assert (f"{deaths.index[-1]:%F}", deaths.iloc[-1]) == (last_date, total)
    assert is_stated_in_full(public_files / file, *(["--region", region] if region else []))
    if total > 1000:
        weekly = fit_region(repair_deaths(deaths)[0], 2e7).weekly
        assert weekly["fitted"].sum() == pytest.approx(weekly["reported"].sum(), rel=0.1)
        assert total <= forecast(deaths, 2e7)["q50"].iloc[-1] < 1.6 * total


def test_columns_that_contradict_each_other(public_files):
    path = public_files / "argentina_provinces.csv"
    with pytest.raises(ValueError, match=r"disagree.*option column"):
        read_deaths(path, "CABA")
    assert read_deaths(path, "CABA", column="muertes_nuevos").iloc[-1] == 4_234


@pytest.mark.parametrize(
    ("file", "region", "column", "total"),
    [
        ("dpc_regions.csv", "Lombardia", "totale_casi", 96_219),
        ("ecdc_semicolon.csv", "Spain", "cases", 1_730_575),
        ("who_weekly.csv", "Portugal", "Cumulative_cases", 5_664_109),
        ("nyt_states_resaved.csv", "Alabama", "cases", 1_648_385),
        ("neherlab_veneto.tsv", None, "cases", 480_822),
    ],
)
def test_cases(public_files, file, region, column, total):
    cases = read_cases(public_files / file, region)
    assert (cases.attrs["column"], cases.iloc[-1]) == (column, total)
