import itertools
import warnings

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from support import simulated


def named_in(message, frame):
    return {name for name in frame.columns if f"'{name}'" in str(message)}


def complaint(data, lags=2, **options):
    """The error, or else the notes about collinear columns."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cv.CausalVarWarning)
        try:
            notes = cv.var(data, lags, **options).notes
        except cv.DataError as fault:
            return str(fault)
    return " ".join(note for note in notes if "collinear" in note)


@pytest.mark.parametrize("trend", ["none", "const", "both"])
@pytest.mark.parametrize("lags", [0, 1, 3, "aic"])
def test_an_identity_names_its_columns_in_any_order(trend, lags):
    data = simulated().assign(real=lambda d: d.rate - 1e-3 * d.prices)
    for order in list(itertools.permutations(data.columns))[::5]:
        with pytest.raises(cv.DataError) as fault:
            cv.var(data[list(order)], lags, trend=trend)
        assert named_in(fault.value, data) == {"real", "rate", "prices"}


@pytest.mark.parametrize("trend", ["none", "const"])
@pytest.mark.parametrize("lags", [0, 2])
@pytest.mark.parametrize("peg", [0.0, 0.1, np.resize([0.3, 0.1 + 0.2], 120)])
def test_a_constant_column_is_named_alone(trend, lags, peg):
    data = simulated().assign(peg=peg)
    with pytest.raises(cv.DataError, match="constant") as fault:
        cv.var(data, lags, trend=trend)
    assert named_in(fault.value, data) == {"peg"}


@pytest.mark.parametrize("row", [0, -1])
def test_a_column_that_moves_only_at_an_end(row):
    data = simulated().assign(peg=0.1)
    data.iloc[row, -1] = 2.0
    message = complaint(data)
    assert "constant from" in message
    assert named_in(message, data) == {"peg"}


def test_exog_may_bring_its_own_constant():
    data = simulated()
    ones = pd.DataFrame({"one": 1.0}, data.index)
    own = cv.var(data, 1, trend="none", exog=ones)
    np.testing.assert_allclose(own.coef, cv.var(data, 1).coef)
    assert "'one' is constant" in complaint(data, exog=ones)


@pytest.mark.parametrize(
    ("column", "options", "words"),
    [
        (np.arange(120) / 4, {"trend": "both"}, "the trend"),
        (np.arange(120) % 4 == 2, {"season": 4}, "seasonal dummies"),
    ],
)
def test_exog_that_repeats_a_deterministic_term(column, options, words):
    data = simulated()
    message = complaint(data, exog={"twin": column}, **options)
    assert "'twin'" in message
    assert words in message
    assert not named_in(message, data)


def test_a_lag_of_another_column():
    data = simulated().assign(before=lambda d: d.rate.shift())
    assert named_in(complaint(data), data) == {"rate", "before"}
    assert named_in(complaint(data.iloc[:, :3], exog=data[["before"]]), data) == {"rate", "before"}


def test_a_trend_among_the_variables():
    data = simulated().assign(clock=np.arange(120) * 0.37)
    assert named_in(complaint(data), data) == {"clock"}


@pytest.mark.parametrize("digits", ["%.1f", "%.2f", "%.4f", "%.8f", "%.4g", "%.7g", "single"])
@pytest.mark.parametrize("lags", [0, 2])
@pytest.mark.parametrize("unit", [1, 1e-9])
def test_an_identity_up_to_rounding(digits, lags, unit):
    data = simulated(mean=5).assign(real=lambda d: d.rate - d.prices)
    data = data.astype("float32") if digits == "single" else data.map(lambda x: float(digits % x))
    data["rate"] = data["rate"].astype(float) * unit
    assert named_in(complaint(data, lags), data) == {"real", "rate", "prices"}


def test_a_level_beside_its_own_rounded_growth():
    data = simulated().assign(level=lambda d: d.output.cumsum()).round(2)
    assert named_in(complaint(data, 1), data) == {"level", "output"}


@pytest.mark.parametrize("trend", ["none", "const", "both"])
@pytest.mark.parametrize("lags", [0, 1, 4, 12])
def test_ordinary_data_raise_no_doubt(trend, lags):
    macro, data = cv.datasets.us_macro(), simulated()
    strike = {"strike": np.arange(120) == 60}
    assert not complaint(macro, lags, trend=trend)
    assert not complaint(macro.round(1), lags, trend=trend)
    assert not complaint(data.cumsum().round(1), lags, trend=trend, exog=strike)
    assert not complaint(data * [1e12, 1, 1e-9], lags, trend=trend)
    assert not complaint(data + np.array([1e8, 0, 0]), lags, trend=trend)


@pytest.mark.parametrize("unit", [1e200, 1e-200])
def test_units_past_the_range_of_squares(unit):
    assert "'rate' is too" in complaint(simulated() * [1, 1, unit])
