import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from causalvar.io.dates.labels import future_index, period_unit, periods_per_year, row_of

QUARTERS = pd.period_range("1998Q3", periods=14, freq="Q")
MONTHS = pd.period_range("1998-10", periods=30, freq="M")
YEARS = pd.period_range("1959", periods=14, freq="Y")


@pytest.fixture
def dates_of(tmp_path):
    def dates_of(labels, name="date", **options):
        path = tmp_path / "data.csv"
        rows = [f"{label};{np.sin(row):.4f};{np.cos(row):.4f}" for row, label in enumerate(labels)]
        path.write_text("\n".join([f"{name};a;b", *rows]), encoding="utf-8")
        data = cv.read(path, **options)
        assert data.columns.tolist() == ["a", "b"]
        return data.index

    return dates_of


ANY_FREQUENCY = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y", "%Y%m%d", "%d-%b-%y", "%d%b%Y"]
ANY_FREQUENCY += ["%B %d, %Y", "%Y-%m-%d 00:00:00", "%Y-%m-%dT00:00:00Z", "%m/%d/%Y 0:00"]
SPELLINGS = [
    *((QUARTERS, form) for form in ["%YQ%q", "%Y:%q", "%Y:0%q", "Q%q %Y", "%Y-Q%q", "%Y q%q"]),
    *((QUARTERS, form) for form in ["%Y.%q", "%Y%q", "%qQ%Y", "%qQ%y", "%yQ%q", "T%q %Y", "%Y-%m"]),
    *((MONTHS, form) for form in ["%Y-%m", "%YM%m", "%Y:%m", "%b %Y", "%Y %b", "%B %Y", "%m/%Y"]),
    *((MONTHS, form) for form in ["%Y%m", "%Y.%m", "%m.%Y", "%b-%y", "%Y年%m月", "%m/%d/%y"]),
    *((YEARS, form) for form in ["%Y", "%Y.0", "FY%Y", "%Y [YR%Y]"]),
    *((dates, form) for dates in (QUARTERS, MONTHS, YEARS) for form in ANY_FREQUENCY),
]


@pytest.mark.parametrize(("dates", "form"), SPELLINGS, ids=lambda x: getattr(x, "freqstr", x))
def test_spellings(dates_of, dates, form):
    assert dates_of([date.strftime(form) for date in dates]).equals(dates)


@pytest.mark.parametrize("name", ["date", "", "when"])
@pytest.mark.parametrize(
    ("dates", "spell"),
    [
        (QUARTERS, lambda q: q.year + (q.quarter - 1) / 4),
        (MONTHS, lambda m: round(m.year + (m.month - 1) / 12, 3)),
        (MONTHS, lambda m: round(m.year + m.month / 100, 2)),
        (MONTHS, lambda m: (m.start_time - pd.Timestamp("1899-12-30")).days),
        (MONTHS, lambda m: m.start_time.strftime("%d/%m/%Y")),
        (QUARTERS, lambda q: q.start_time.strftime("%m/%d/%Y")),
        (QUARTERS, lambda q: f"{q.year} {['I', 'II', 'III', 'IV'][q.quarter - 1]}"),
        (YEARS, lambda y: y.year),
        (YEARS, lambda y: f"{y.year}/{(y.year + 1) % 100:02}"),
    ],
)
def test_computed_spellings_under_any_name(dates_of, dates, spell, name):
    assert dates_of(map(spell, dates), name).equals(dates)


@pytest.mark.parametrize(
    ("dates", "name", "spell"),
    [
        (QUARTERS, "Year;Quarter", lambda q: f"{q.year};{q.quarter}"),
        (QUARTERS, "jahr;viertel", lambda q: f"{q.year};Q{q.quarter}"),
        (QUARTERS[2:], "year;qtr", lambda q: f"{q.year if q.quarter == 1 else ''};Q{q.quarter}"),
        (MONTHS, "month;year", lambda m: m.strftime("%B;%Y")),
        (MONTHS, "Year;Period", lambda m: m.strftime("%Y;M%m")),
        (MONTHS, "year;month;day", lambda m: m.strftime("%Y;%m;%d")),
        (MONTHS, "date;year;month", lambda m: m.strftime("%Y-%m;%Y;%m")),
    ],
)
def test_dates_in_several_columns(dates_of, dates, name, spell):
    assert dates_of(map(spell, dates), name).equals(dates)


def test_day_and_month_are_never_guessed(dates_of):
    labels = [f"{n:02}/01/2020" for n in range(1, 13)]
    with pytest.raises(cv.DataError, match="dayfirst=True or dayfirst=False"):
        dates_of(labels)
    assert dates_of(labels, dayfirst=True).equals(pd.period_range("2020-01-01", periods=12))
    assert dates_of(labels, dayfirst=False).equals(pd.period_range("2020-01", periods=12, freq="M"))
    with pytest.raises(cv.DataError, match=r"'13/01/2020' .* '01/14/2020'"):
        dates_of([*labels, "13/01/2020", "01/14/2020"])


def test_a_slip_does_not_make_a_variable_of_the_years(dates_of):
    with pytest.raises(cv.DataError, match=r"'199'"):
        dates_of([*range(1990, 1998), 199, 1999], "year")


def test_an_impossible_day_is_named(dates_of):
    with pytest.raises(cv.DataError, match="'2021-02-30' in line 4"):
        dates_of(["2020-12-31", "2021-01-31", "2021-02-30", "2021-03-31"])


@pytest.mark.parametrize(
    ("step", "unit", "per_year"),
    [
        ("B", "trading days", 252),
        ("D", "days", 365),
        ("W-WED", "weeks", 52),
        ("BME", "months", 12),
        ("QS-FEB", "quarters", 4),
        ("6MS", "half-years", 2),
        ("YE-JUN", "years", 1),
    ],
)
def test_frequencies_and_their_futures(dates_of, step, unit, per_year):
    times = pd.date_range("1990-01-01", periods=40, freq=step)
    dates = dates_of(times.strftime("%d.%m.%Y"))
    assert (period_unit(dates), periods_per_year(dates)) == (unit, per_year)
    assert future_index(dates[:33], 7).equals(dates[33:])
    assert row_of(dates, times[20], "at") == 20


@pytest.mark.parametrize(
    "date",
    ["2000Q3", "2000:3", "Q3 2000", "2000-07", "Aug 2000", 2000.5, [2000.0, 3.0], "30.09.2000"],
)
def test_a_date_typed_in_any_way(date):
    assert row_of(QUARTERS, date, "at") == 8


@pytest.mark.parametrize(
    ("date", "words"),
    [("2030Q1", "outside .* 1998Q3 to 2001Q4"), ("soon", "not a date"), ("1/7/2000", "day or")],
)
def test_a_date_that_names_no_row(date, words):
    with pytest.raises(cv.DataError, match=f"at: .*{words}"):
        row_of(QUARTERS, date, "at")
