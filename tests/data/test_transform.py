import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from support import simulated

DATA = simulated(rows=20, mean=50)


def test_logs_then_differences():
    expected = DATA.assign(output=100 * np.log(DATA["output"]).diff(), rate=DATA["rate"].diff())
    result = cv.transform(DATA, log="output", diff=["rate", "output"])
    pd.testing.assert_frame_equal(result, expected[1:])


def test_the_first_difference_uses_the_row_before_the_start():
    result = cv.transform(DATA, diff="all", start="1991:2", end=1992)
    pd.testing.assert_frame_equal(result, DATA.diff().loc["1991Q2":"1992Q4"])


def test_a_log_needs_positive_numbers_only_where_it_is_used():
    data = DATA.copy()
    data.iloc[2, 2] = 0
    with pytest.raises(cv.DataError, match="'rate' is 0 in 1990Q3"):
        cv.transform(data, log="all")
    assert cv.transform(data, log="all", start=1991).notna().all(axis=None)


def test_no_difference_spans_a_gap():
    data = DATA.drop(DATA.index[4])
    with pytest.raises(cv.DataError, match="no row for 1991Q1"):
        cv.transform(data, diff="all")
    assert cv.transform(data, diff="all", start="1991Q2").iloc[0].isna().all()


def test_a_difference_passes_over_a_holiday():
    data = DATA.set_axis(pd.bdate_range("2021-03-01", periods=20))
    data.iloc[7] = np.nan
    pd.testing.assert_frame_equal(cv.transform(data, diff="all").dropna(), data.dropna().diff()[1:])


def test_an_empty_period_is_refused():
    with pytest.raises(cv.DataError, match="1990Q1 to 1994Q4"):
        cv.transform(DATA, start=2005)
