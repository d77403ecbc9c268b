"""Second tables meet the data's rows by date, else by label, and only then by position."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import causalvar as cv
from causalvar.core.errors import collected_warnings
from causalvar.data.matching import matched_rows
from causalvar.data.prepare import prepare
from causalvar.identification.instruments.instrument import matched

VALUES = np.random.default_rng(0).normal(size=(48, 3))
DAYS = pd.bdate_range("2021-03-01", periods=48)
CALENDARS = [
    pd.date_range("2001", periods=48, freq="QS"),
    pd.date_range("2001", periods=48, freq="ME"),
    pd.date_range("2021-03-05", periods=48, freq="7D"),
    pd.date_range("2021-03-01", periods=48),
    DAYS,
]


@st.composite
def forms(draw):
    zone = draw(st.sampled_from([None, "Europe/Berlin", "Asia/Tokyo", "America/Denver", "NZ"]))
    hours = draw(st.sampled_from([0, 9.5, 16]))
    order = draw(st.sampled_from([np.arange(48), np.arange(48)[::-1], np.argsort(VALUES[:, 0])]))
    return zone, hours, order, draw(st.sampled_from(["index", "column", "dict", "text", "csv"]))


def contained(table, form, file):
    zone, hours, order, container = form
    stamps = (table.index + pd.Timedelta(hours=hours)).tz_localize(zone).rename("date")
    table = table.set_axis(stamps).iloc[order]
    if container == "csv":
        table.to_csv(file)
        return file
    if container == "dict":
        return table.reset_index().to_dict("list")
    if container == "text":
        return table.set_axis(table.index.astype(str))
    return table.reset_index() if container == "column" else table


@settings(max_examples=80, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(CALENDARS), forms(), forms())
def test_each_container_zone_and_order_gives_the_same_rows(tmp_path_factory, dates, own, other):
    table, folder = pd.DataFrame(VALUES, dates, ["a", "b", "z"]), tmp_path_factory.getbasetemp()
    second = contained(table[["z"]], other, folder / "second.csv")
    with collected_warnings():
        sample = prepare(contained(table[["a", "b"]], own, folder / "data.csv"), exog=second)[0]
        instrument = matched(second, sample, sample.index).on(sample.index)
    np.testing.assert_allclose(np.hstack([sample.values, sample.exog]), VALUES)
    np.testing.assert_allclose(instrument, VALUES[:, 2:])


@pytest.mark.parametrize("labels", [range(48), range(100, 148), [f"r{n}" for n in range(48)]])
def test_shuffled_labels_are_matched(labels):
    table = pd.DataFrame(VALUES, labels, ["a", "b", "z"])
    shuffled = table["z"].sample(frac=1, random_state=1)
    sample = prepare(table[["a", "b"]], exog=shuffled, weights=shuffled.abs())[0]
    np.testing.assert_array_equal(sample.exog, VALUES[:, 2:])
    np.testing.assert_array_equal(sample.weights, np.abs(VALUES[:, 2]))
    for given_rows, rows in ((shuffled, 48), (shuffled.drop(table.index[:2]), 46)):
        found = matched(given_rows, sample, sample.index[2:]).on(sample.index)
        np.testing.assert_array_equal(found[-rows:], VALUES[-rows:, 2:])


@pytest.mark.parametrize("time", [{"year": 2001}, {"t": 1}])
def test_labels_still_match_where_a_column_counts_time(time):
    times = {name: np.tile(first + np.arange(16), 3) for name, first in time.items()}
    long = pd.DataFrame({"firm": np.repeat(list("abc"), 16), **times, "y": VALUES[:, 0]})
    for data in (long, long.sample(frac=1, random_state=0)):
        sample = prepare(data, by="firm", exog=pd.Series(VALUES[:, 1]))[0]
        np.testing.assert_array_equal(np.hstack([sample.values, sample.exog]), VALUES[:, :2])
    found = matched(pd.Series(VALUES[:, 2]), sample, sample.index).values
    np.testing.assert_array_equal(found, VALUES[:, 2:])


def test_every_third_month_goes_on_by_threes():
    dates = pd.period_range("2001-01", periods=144, freq="M")[::3]
    future = cv.forecast(cv.var(pd.DataFrame(VALUES, dates), 1), 2).point.index
    assert list(map(str, future)) == ["2013-01", "2013-04"]


def test_as_many_rows_under_other_labels_raise_a_doubt():
    later = pd.Series(VALUES[:, 0], range(11, 59))
    with pytest.warns(cv.CausalVarWarning, match="matched by label"):
        assert matched_rows(later, pd.RangeIndex(10, 58), "exog").iloc[1, 0] == VALUES[0, 0]
    with pytest.warns(cv.CausalVarWarning, match="matched by position"):
        assert matched_rows(later, pd.RangeIndex(48), "exog").iloc[0, 0] == VALUES[0, 0]


def test_an_undated_instrument_beside_sorted_rows_raises_a_doubt():
    model = cv.var(pd.DataFrame(VALUES[:, :2], DAYS, ["a", "b"])[::-1], 1)
    with pytest.warns(cv.CausalVarWarning, match="rows were sorted"):
        cv.proxy_svar(model, VALUES[:, 0], "a")


def test_a_fiscal_calendar_is_named():
    fiscal = pd.Series(VALUES[:, 0], pd.period_range("2001Q1", periods=48, freq="Q-MAR"))
    with pytest.raises(cv.DataError, match=r"fiscal quarters \(Q-MAR\)"):
        matched_rows(fiscal, pd.period_range("2001Q1", periods=48, freq="Q"), "instrument")


def sample_on(dates):
    return prepare(pd.DataFrame({"a": np.sin(np.arange(len(dates)))}, dates))[0]


@pytest.mark.parametrize(
    "days",
    [
        pd.Timestamp("2020-01-07") + pd.to_timedelta(np.cumsum([0, 21, 42, 28, 35, 23, 40]), "D"),
        pd.date_range("2020-01-08", periods=7, freq="6W-WED"),
        pd.date_range("2020-01-01", periods=7, freq="WOM-1FRI"),
    ],
)
@pytest.mark.parametrize("hour", ["0h", "14h"])
def test_events_stay_on_their_days_and_add_up_over_periods(days, hour):
    events = pd.Series(2.0 ** np.arange(7), days + pd.Timedelta(hour))
    daily = sample_on(pd.bdate_range("2020", periods=300))
    found = matched(events, daily, daily.index).on(daily.index)[:, 0]
    assert list(daily.index[found > 0]) == list(days)
    quarters = sample_on(pd.period_range("2019Q4", periods=9, freq="Q"))
    instrument = matched(events, quarters, quarters.index)
    sums = events.resample("QE").sum()
    np.testing.assert_array_equal(instrument.on(quarters.index)[1 : len(sums) + 1, 0], sums)
    assert "added up over quarters" in instrument.notes[0]


@pytest.mark.parametrize(("no_event", "value"), [("missing", np.nan), ("zero", 0)])
def test_the_user_says_what_a_period_without_an_event_is(no_event, value):
    stamps = ["2020-02-03 09:00", "2020-02-03 14:00", "2020-02-20 09:00", "2020-04-30 23:30"]
    events = pd.Series([1.0, 2, 4, 8], pd.DatetimeIndex(stamps, tz="America/Denver"))
    months = sample_on(pd.period_range("2020-01", periods=5, freq="M"))
    found = matched(events, months, months.index, no_event).on(months.index)[:, 0]
    np.testing.assert_array_equal(found, [np.nan, 7, value, 8, np.nan])


def test_a_unit_that_the_instrument_lacks_counts_as_missing():
    years = np.tile(np.arange(2001, 2017), 3)
    long = pd.DataFrame({"firm": np.repeat(list("abc"), 16), "year": years, "y": VALUES[:, 0]})
    sample = prepare(long, by="firm")[0]
    some = long.assign(y=VALUES[:, 1])[16:].sample(frac=1, random_state=0)
    found = matched(some, sample, sample.index).on(sample.row_labels)[:, 0]
    np.testing.assert_array_equal(found, [*[np.nan] * 16, *VALUES[16:, 1]])
