import warnings

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.stattools import adfuller, kpss

import causalvar as cv
from support import assert_close

NOISE = np.random.default_rng(0).standard_normal((400, 4))
DATA = pd.DataFrame(
    {
        "noise": NOISE[:, 0],
        "trend": NOISE[:, 1] + 0.05 * np.arange(400),
        "walk": NOISE[:, 2].cumsum(),
        "twice": NOISE[:, 3].cumsum().cumsum(),
    }
)


@pytest.mark.filterwarnings("error")
def test_verdicts_on_known_series_come_without_warnings():
    verdicts = cv.unit_roots(DATA).verdicts
    assert verdicts["noise"] == "stationary"
    assert verdicts["trend"] == "stationary around a linear trend"
    assert verdicts["walk"] == "unit root: stationary in differences"
    assert "perhaps a second" in verdicts["twice"]


def test_statsmodels_chooses_the_same_lags():
    data = cv.datasets.us_macro()[["prices", "rate"]]
    for row in cv.unit_roots(data).table.itertuples():
        values = data[row.variable].to_numpy()
        values = np.diff(values) if row.form == "difference" else values
        terms = "ct" if "trend" in row.form else "c"
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            expected = [*adfuller(values, regression=terms)][:3] + [*kpss(values, terms)][:3]
        assert_close(row[3:], expected)


def test_units_and_levels_change_nothing():
    before, after = (cv.unit_roots(d) for d in (DATA, DATA * [1e9, 1e-9, 1, 1] + [0, 0, 1e8, 0]))
    assert_close(after.table.iloc[:, 2:], before.table.iloc[:, 2:], 1e-6)


def test_a_model_stands_for_its_data():
    assert cv.unit_roots(cv.var(DATA.iloc[:, :2], 1), lags=3) == cv.unit_roots(
        DATA.iloc[:, :2], lags=3
    )


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (DATA[:8], "have 8"),
        (DATA.assign(peg=2.0), "'peg'"),
        (DATA.assign(line=0.1 * np.arange(400)), "'line'"),
    ],
)
def test_what_cannot_be_tested_is_named(data, words):
    with pytest.raises(cv.DataError, match=words):
        cv.unit_roots(data)


@pytest.mark.filterwarnings("error")
def test_a_few_spikes_among_zeros():
    for rows in ([20, 60, 100], [30, 31, 90], [40, 47, 83]):
        spikes = np.zeros(120)
        spikes[rows] = 1
        result = cv.unit_roots({"x": spikes})
        assert np.isfinite(result.table[["adf", "kpss"]]).all(axis=None)
        assert result.verdicts["x"] == "stationary"


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_without_a_constant():
    table = cv.unit_roots(DATA[["walk"]] + 5, lags=2, constant=False).table.set_index("form")
    expected = adfuller(DATA["walk"] + 5, 2, "n", autolag=None)
    assert_close(table.loc["level, no constant", ["adf", "adf_pvalue"]].tolist(), expected[:2])
