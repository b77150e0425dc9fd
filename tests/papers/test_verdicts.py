import pandas as pd
import pytest

from seir_book.papers.verdicts import Printed


@pytest.mark.parametrize(
    ("text", "ours", "roundings", "verdict"),
    [
        ("8997 k", 8.908e6, [], "reproduced"),
        ("8997 k", 8.9e6, [], "differs"),
        ("19 k", 19_999, [], "reproduced"),
        ("19 k", 20_000, [], "differs"),
        ("19 k", 18_500, [], "reproduced"),
        ("19 k", 18_499, [], "differs"),
        ("3", 2.40, [], "differs"),
        ("-0.3", -0.39, [], "reproduced"),
        ("-0.3", -0.24, [], "differs"),
        ("4-5 days", 3.5, [], "reproduced"),
        ("4-5 days", 3.45, [], "differs"),
        ("between 5 million and 9 million", 4.02e6, [], "differs"),
        ("over 100", 5000, [], "reproduced"),
        ("over 100", 90, [], "differs"),
        ("less than 100", 5, [], "reproduced"),
        ("less than 100", 120, [], "differs"),
        ("0.37%", 0.00379, [], "reproduced"),
        ("0.37%", 0.0038, [], "differs"),
        ("day 300", 302, [], "reproduced"),
        ("day 300", 303, [], "differs"),
        ("day 300", 303, [305, 302], "within rounding"),
        ("day 300", 303, [305, 303], "differs"),
        ("2020-03-18", 8, [], "reproduced"),
        ("2020-03-18", 7, [], "differs"),
        ("about 2.50 M", 2.74e6, [], "reproduced"),
        ("about 2.50 M", 2.76e6, [], "differs"),
        ("about 2.50 M", 2.26e6, [], "reproduced"),
        ("about 2.50 M", 2.24e6, [], "differs"),
        ("almost 4 M", 3.7e6, [], "reproduced"),
        ("almost 4 M", 3.5e6, [], "reproduced"),
        ("almost 4 M", 3.4e6, [], "differs"),
        ("almost 4 M", 4.5e6, [], "differs"),
        ("almost 4.00 M", 3.7e6, [], "reproduced"),
        ("almost 4.00 M", 4.1e6, [], "differs"),
    ],
)
def test_the_rules(text, ours, roundings, verdict):
    assert Printed(text, pd.Timestamp("2020-03-09")).verdict(ours, roundings) == verdict


def test_final_zeros_are_digits_only_in_a_table():
    assert Printed("220,000", in_table=False).verdict(228_000) == "reproduced"
    assert Printed("220,000").verdict(228_000) == "differs"


@pytest.mark.parametrize("hedge", ["about", "roughly", "~"])
@pytest.mark.parametrize("bare", ["4 M", "173,000", "0.5", "1.13%"])
def test_about_only_widens_the_tolerance(hedge, bare):
    (low, high), wider = (
        Printed(text, in_table=False).accepted for text in (bare, f"{hedge} {bare}")
    )
    assert wider[0] <= low and high <= wider[1]


@pytest.mark.parametrize(
    ("text", "same_as"),
    [
        ("173 K", "173 k"),
        ("173K", "173 thousand"),
        ("0.57 %", "0.0057"),
        ("2.1 million", "2.1e6"),
        ("2.1\u202fM", "2.1 × 10^6"),
        ("3.6e-5", "0.000036"),
        ("11 460", "11,460"),
        (".5", "0.5"),
        ("5-9 million", "between 5 million and 9 million"),
        ("500 to 2 M", "500 – 2e6"),
        ("0.5 to 1.1%", "from 0.005 to 0.011"),
        ("About 3 times", "~3"),
        ("18 March 2020", "day 10"),
        ("March 18, 2020", "2020-03-18"),
    ],
)
def test_numbers_as_papers_print_them(text, same_as):
    one, other = (Printed(each, pd.Timestamp("2020-03-09")).accepted for each in (text, same_as))
    assert one == pytest.approx(other)


@pytest.mark.parametrize("text", ["1,5", "0,570", "5 weeks", "9-5", "many", "", "1/2", "3/4/2020"])
def test_a_number_that_could_be_misread_is_refused(text):
    with pytest.raises(ValueError, match=r"Cannot read|backwards"):
        Printed(text).verdict(1)
