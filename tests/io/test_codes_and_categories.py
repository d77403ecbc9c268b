"""Numbers that measure nothing, and sets that have no order."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import statsmodels.formula.api as smf

import causalvar as cv
from causalvar.io.codes import code_notes
from support import assert_close, simulated

DATA = simulated(rows=80).round(4)
SEASON = np.array(["winter", "spring", "summer", "autumn"] * 20)


def coded(code, rows=10, data=DATA):
    data = data.copy()
    data.iloc[:rows, 2] = code
    return data


@pytest.mark.parametrize(
    ("code", "rows"), [(-999, 1), (123456789, 30), (-99.99, 5), (555, 2), (1e20, 50)]
)
def test_a_code_is_named_and_can_be_declared(tmp_path, code, rows):
    coded(code, rows).to_csv(path := tmp_path / "data.csv")
    with pytest.warns(cv.CausalVarWarning, match="'rate' is .* missing=") as caught:
        model = cv.var(path, 1)
    advice = str(caught[0].message)
    assert advice in model.notes
    typed = advice.partition("missing=")[2].partition(",")[0]
    assert_close(cv.var(cv.read(path, missing=typed), 1).coef, cv.var(DATA[rows:], 1).coef)


def test_codes_that_a_trend_or_another_code_would_hide():
    level = np.linspace(100, 5000, 80)[:, None] + DATA.to_numpy()[:, :1]
    for codes, words in (([0, 0], "is 0 in"), ([-99], "is -99 in"), ([-99999, 99999], " or ")):
        values = level.copy()
        values[40 : 40 + len(codes), 0] = codes
        with pytest.warns(cv.CausalVarWarning, match=words):
            code_notes(values, ["gdp"])


def test_a_difference_does_not_hide_a_code():
    with pytest.warns(cv.CausalVarWarning, match="missing=-999"):
        cv.transform(coded(-999), diff="rate")


@pytest.mark.filterwarnings("error")
def test_honest_columns_raise_no_doubt():
    rng = np.random.default_rng(0)
    shape = (200, 40)
    for values in (
        rng.standard_t(3, shape).round(1),
        rng.lognormal(size=shape).round(2) * (rng.random(shape) < 0.15),
        np.maximum(0, 2 + 0.25 * rng.integers(-2, 3, shape).cumsum(axis=0)),
        100.0 * (rng.random(shape) < 0.1),
    ):
        assert code_notes(values, ["x"] * 40) == []


def test_words_and_codes_by_column(tmp_path):
    (path := tmp_path / "data.csv").write_text("x,b\nx,x\n0,0\n2,secret\n3,4\n")
    data = cv.read(path, missing={"b": [0, "X", "secret"]})
    np.testing.assert_array_equal(data, [[np.nan] * 2, [0, np.nan], [2, np.nan], [3, 4]])


def test_a_code_in_single_precision(tmp_path):
    coded(-99.99).astype("float32").reset_index(drop=True).to_stata(path := tmp_path / "data.dta")
    assert cv.read(path, missing=-99.99)["rate"].isna().sum() == 10


@pytest.mark.parametrize(
    "exog",
    [
        pd.Series(pd.Categorical(np.arange(80) % 4 + 1, [1, 2, 3, 4, 5]), name="quarter"),
        pd.DataFrame({"s": SEASON}),
        pl.DataFrame({"s": SEASON}, {"s": pl.Enum(SEASON[:4])}),
        pl.DataFrame({"s": (np.arange(80) % 4).astype(str)}, {"s": pl.Categorical}),
        pa.table({"s": pa.array(np.arange(80) % 4).dictionary_encode()}),
    ],
)
def test_categories_become_dummies(exog):
    lagged = DATA.shift().add_suffix("_1").assign(y=DATA["output"], s=SEASON)
    expected = smf.ols("y ~ output_1 + prices_1 + rate_1 + C(s)", lagged).fit()
    model = cv.var(DATA, 1, exog=exog)
    assert len(model.coef) == 7
    assert_close(model.coef["output"].iloc[:3], expected.params.iloc[-3:])


def test_a_forecast_takes_some_of_the_levels():
    model = cv.var(DATA, 1, exog=pd.Series(SEASON, name="s"))
    forecast = cv.forecast(model, 2, exog={"s": ["winter", "spring"]})
    assert_close(forecast.point, cv.forecast(cv.var(DATA, 1, season=4), 2).point)


@pytest.mark.parametrize(
    "column",
    [
        pd.Categorical(np.random.default_rng(0).integers(1, 5, 80)),
        np.repeat([101, 205], 40),
        np.tile([3, 1, 7, 2], 20),
    ],
)
def test_labels_among_the_variables_raise_a_doubt(column):
    with pytest.warns(cv.CausalVarWarning, match="'k' .*by="):
        cv.var(DATA.assign(k=column), 1)


def test_a_set_is_no_order(tmp_path):
    model = cv.var(DATA, 1)
    DATA.to_csv(path := tmp_path / "data.csv")
    with pytest.raises(cv.DataError, match="order is a set"):
        cv.svar(model, order=set(DATA))
    with pytest.raises(cv.DataError, match="columns is a set"):
        cv.read(path, columns={"rate", "output"})
    as_set = cv.granger(model, {"rate", "prices"})
    assert as_set.statistic == cv.granger(model, ["prices", "rate"]).statistic
