"""Time never runs backwards unnoticed, however the rows are labelled."""

import io

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date

import causalvar as cv
from causalvar.core.errors import collected_warnings
from causalvar.io.dates.labels import future_index, period_unit
from causalvar.io.dates.regular import regular_index
from causalvar_r.series import start_and_frequency
from support import assert_close, simulated

ROWS = 48
DATA = simulated(rows=ROWS).iloc[:, :2].round(4).reset_index(drop=True)
EXPECTED = cv.var(DATA, 1).coef
QUARTERS = pd.period_range("2008Q1", periods=ROWS, freq="Q")
MONTHS = pd.period_range("2010-01", periods=ROWS, freq="M")
YEARS = pd.period_range("1970", periods=ROWS, freq="Y")
DAYS = (MONTHS.start_time - pd.Timestamp("1970")).days.to_numpy()
ROMAN = ["I", "II", "III", "IV"]
WEEKS = [pd.Timestamp(2009 + n // 52, 1, 1) + pd.Timedelta(weeks=n % 52) for n in range(420)]


def quarters(form):
    return [form.format(y=q.year, q=q.quarter, r=ROMAN[q.quarter - 1]) for q in QUARTERS]


def spoken(dates, form, language):
    return [format_date(date.start_time, form, language) for date in dates]


# The name of the labels, the labels, and the dates that they are; None if they are no dates.
LABELS = {
    "dutch": ("x", quarters("{q}kw{y}"), QUARTERS),
    "dutch in words": ("x", quarters("{y} {q}e kwartaal"), QUARTERS),
    "chinese": ("x", spoken(QUARTERS, "y年QQQQ", "zh"), QUARTERS),
    "japanese": ("x", spoken(QUARTERS, "y年QQQQ", "ja"), QUARTERS),
    "korean": ("x", quarters("{y} {q}/4"), QUARTERS),
    "roman": ("x", quarters("{r} квартал {y} г."), QUARTERS),
    "arabic": ("x", spoken(QUARTERS, "QQQQ y", "ar"), QUARTERS),
    "russian": ("x", spoken(MONTHS, "LLLL y", "ru"), MONTHS),
    "russian spreadsheet": ("x", spoken(MONTHS, "MMM yy", "ru"), MONTHS),
    "polish days": ("x", spoken(MONTHS, "long", "pl"), MONTHS),
    "croatian": ("x", spoken(MONTHS, "LLLL y", "hr"), MONTHS),
    "swedish": ("x", spoken(MONTHS, "MMM y", "sv"), MONTHS),
    "hindi": ("x", spoken(MONTHS, "LLLL y", "hi"), MONTHS),
    "r names": ("x", [f"X{month.year}.{month.month:02}" for month in MONTHS], MONTHS),
    "years in words": ("x", [f"{year}年度" for year in YEARS], YEARS),
    "years": ("year", YEARS.year, YEARS),
    "unix": ("timestamp", DAYS * 86_400, MONTHS),
    "milliseconds": ("time", DAYS * 86_400_000, MONTHS),
    "stata": ("date", DAYS + 3653, MONTHS),
    "r": ("date", DAYS, MONTHS),
    "matlab": ("date", DAYS + 719_529, MONTHS),
    "unix under any name": ("when", DAYS * 86_400, None),
    "months under any name": ("per", MONTHS.year * 100 + MONTHS.month, None),
    "stata's quarters": ("date", np.arange(ROWS) + 120, None),
    "count": ("t", np.arange(ROWS), None),
    "row numbers": (None, np.arange(ROWS), None),
    "unnamed years": (None, YEARS.year, None),
    "numbered words": ("x", [f"obs{row}" for row in range(ROWS)], None),
    "seasons": ("x", [f"{['wet', 'dry'][row % 2]} {1990 + row // 2}" for row in range(ROWS)], None),
    "another era": ("x", [f"{month.year - 1911}年{month.month}月" for month in MONTHS], None),
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("order") / "data.csv"

    def saved(text):
        path.write_text(text, encoding="utf-8")
        return path

    return saved


def labelled(kind):
    name, labels, _ = LABELS[kind]
    return DATA.set_axis(pd.Index(labels, name=name))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [kind for kind in LABELS if LABELS[kind][2] is not None])
def test_dates_are_understood_down_and_across(saved, kind):
    table = labelled(kind)[::-1]
    for text in (table.to_csv(), table.T.to_csv()):
        pd.testing.assert_frame_equal(
            cv.read(saved(text)), DATA.set_axis(LABELS[kind][2].rename("date"))
        )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [kind for kind in LABELS if LABELS[kind][2] is None])
def test_rows_in_order_raise_no_doubt(saved, kind):
    for data in (labelled(kind), saved(labelled(kind).to_csv())):
        assert_close(cv.var(data, 1).coef, EXPECTED)


@pytest.mark.parametrize("kind", LABELS)
def test_disorder_gives_the_same_model_or_is_noticed(saved, kind):
    rows = np.arange(ROWS)
    shuffled = np.random.default_rng(list(LABELS).index(kind)).permutation(rows)
    for order in (rows[::-1], shuffled, np.tile(rows, 2)):
        table = labelled(kind).iloc[order]
        for data in (table, table.reset_index(), saved(table.to_csv())):
            with collected_warnings() as doubts:
                try:
                    model = cv.var(data, 1)
                except cv.DataError:
                    continue
            if doubts:
                assert set(doubts) <= set(model.notes)
            else:
                assert_close(model.coef, EXPECTED)


def test_falling_years_in_a_range_are_sorted():
    model = cv.var(DATA[::-1].set_axis(pd.RangeIndex(2017, 1969, -1)), 1)
    assert_close(model.coef, EXPECTED)


def test_a_guessed_origin_is_noted_and_can_be_changed(saved):
    path = saved(DATA.set_axis(pd.Index(14_000 + np.arange(ROWS), name="date")).to_csv())
    assert "since 1960-01-01" in cv.read(path).attrs["notes"][0]
    assert str(cv.read(path, origin="1970-01-01").index[0]) == "2008-05-01"


def test_fiscal_years_are_not_sorted_into_calendar_years(saved):
    months = MONTHS + 3
    path = saved(DATA.assign(year=MONTHS.year, month=months.strftime("%b")).to_csv(index=False))
    with pytest.raises(cv.DataError, match=r"fiscal .* date='none'"):
        cv.read(path)
    assert_close(cv.read(path, date="none")[list(DATA)], DATA)


@pytest.mark.parametrize("form", ["days", "numbered", "stata"])
def test_years_of_52_weeks(saved, form):
    data = simulated(rows=410).set_axis(pd.DatetimeIndex(WEEKS[:410], name="date"))
    numbered = data.set_axis([f"{2009 + n // 52}w{n % 52 + 1}" for n in range(410)])
    path = saved((numbered if form == "numbered" else data).to_csv())
    if form == "stata":
        data.to_stata(path, convert_dates={"date": "tw"})
    read = cv.read(path)
    assert list(read.index) == WEEKS[:410]
    assert (cv.var(read, 1).nobs, period_unit(read.index)) == (409, "weeks")
    assert list(future_index(read.index, 10)) == WEEKS[410:]
    with pytest.raises(cv.DataError, match=r"2010-12-03|2010-12-10"):
        cv.var(read.drop(read.index[101]), 1)


@pytest.mark.parametrize("frequency", [0.2, 1, 2, 3, 4, 6, 7, 12, 52, 365.25 / 7, 260, 365.25])
def test_a_ts_of_any_frequency_has_a_future_and_a_way_back(tmp_path, frequency):
    index = regular_index(2000 + 1 / frequency, frequency, 130)
    assert_close(start_and_frequency(index), (2000 + 1 / frequency, frequency), 1e-7)
    cv.save(cv.var(simulated(rows=130).set_axis(index), 1), tmp_path / "model.json")
    model = cv.load(tmp_path / "model.json")
    assert start_and_frequency(model.resid.index)[1] == pytest.approx(frequency)
    future, expected = future_index(index[:120], 10), index[120:]
    assert future.equals(expected) or np.allclose(future, expected, rtol=0, atol=1e-7)


@pytest.mark.parametrize(
    ("start", "last"),
    [
        ("1960 II", "1960Q4"),
        ("1960 H2", "1961Q3"),
        ("1960 W3", "1960-01-29"),
        ("5.1.1990 (5)", "1990-01-09"),
    ],
)
def test_other_first_dates_of_jmulti(saved, start, last):
    assert str(cv.read(saved(f"<{start}>\na b\n1 2\n3 5\n4 1\n")).index[-1]).startswith(last)


def test_a_table_in_memory_with_time_across_is_refused():
    wide = pd.read_csv(io.StringIO(labelled("dutch").T.to_csv()), index_col=0)
    with pytest.raises(cv.DataError, match="transpose"):
        cv.var(wide, 1)
