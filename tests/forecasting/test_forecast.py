import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import causalvar as cv
from causalvar.present.chart import Band, chart_of
from support import assert_close, simulated


def with_exog():
    data = simulated(rows=122)
    x = pd.DataFrame(np.random.default_rng(1).normal(size=(122, 2)), data.index, ["oil", "tax"])
    return data.iloc[:118].add(x["oil"], axis=0).dropna(), x


@pytest.mark.r
@pytest.mark.parametrize(
    ("trend", "season"), [("const", None), ("both", 4), ("trend", None), ("none", 4)]
)
def test_forecasts_agree_with_vars(trend, season):
    from rpy2.robjects import r

    values = np.array(r("vars::Canada"))
    model = cv.var(values[:78, :3], 2, trend=trend, season=season, exog={"U": values[:78, 3]})
    ours = cv.forecast(model, 6, level=0.8, exog={"U": values[78:, 3]})
    theirs = r(f"""
        x <- vars::Canada[, 4, drop = FALSE]
        fit <- vars::VAR(vars::Canada[1:78, 1:3], p = 2, type = '{trend}',
                         season = {season or "NULL"}, exogen = x[1:78, , drop = FALSE])
        simplify2array(predict(fit, n.ahead = 6, ci = 0.8, dumvar = x[79:84, , drop = FALSE])$fcst)
    """)
    point, lower, upper, half = np.array(theirs).swapaxes(0, 1)
    assert_close([ours.point, ours.lower, ours.upper], [point, lower, upper], 1e-10)
    assert_close(ours.upper - ours.point, half)


def test_several_levels_agree_with_statsmodels_and_carry_future_dates():
    data = simulated()
    ours = cv.forecast(cv.var(data, 2), 5, level=[0.9, 0.5])
    fitted = sm.tsa.VAR(data.to_numpy()).fit(2)
    for level, ends in ours.bands.items():
        assert_close([ours.point, *ends], fitted.forecast_interval(data.to_numpy(), 5, 1 - level))
    assert ours.lower.equals(ours.bands[0.9][0])
    assert list(map(str, ours.point.index[[0, -1]])) == ["2020Q1", "2021Q1"]
    row = ours.to_frame().query("variable == 'rate' and step == 2").iloc[0]
    assert row["upper_50"] == ours.bands[0.5][1].loc[row["date"], "rate"]
    assert sum(isinstance(mark, Band) for mark in chart_of(ours).panels[0].marks) == 2


def test_a_vecm_agrees_with_statsmodels():
    data = simulated().cumsum()
    theirs = sm.tsa.VECM(data.to_numpy(), k_ar_diff=1, coint_rank=1, deterministic="coli").fit()
    ours = cv.forecast(cv.vecm(data, 2, rank=1, trend="restricted_trend"), 6)
    assert_close([ours.point, ours.lower, ours.upper], theirs.predict(6, alpha=0.05), 1e-7)


def test_without_lags_the_forecast_is_the_mean():
    data = simulated()
    ours = cv.forecast(cv.var(data, 0), 3)
    assert_close(ours.point, [data.mean()] * 3)
    assert_close(ours.stderr, [data.std()] * 3)


def test_forecasts_follow_the_units():
    data, units, origin = simulated(), np.array([1, 1e9, 1e-9]), np.array([1e8, 0, 0])
    before, after = (cv.forecast(cv.var(each, 2), 8) for each in (data, data * units + origin))
    assert_close((after.lower - origin) / units, before.lower, 1e-6)


def test_exog_is_matched_by_name_and_by_date():
    data, x = with_exog()
    model = cv.var(data, 1, exog=x)
    ours = cv.forecast(model, 4, exog=x.iloc[118:])
    theirs = sm.tsa.VAR(data.to_numpy(), exog=x.to_numpy()[:118]).fit(1)
    assert_close(ours.point, theirs.forecast(data.to_numpy(), 4, x.to_numpy()[118:]))
    for same in (
        x.iloc[::-1, ::-1].assign(spare=1.0),
        x.iloc[118:].to_dict("list"),
        x.to_timestamp(),
    ):
        assert cv.forecast(model, 4, exog=same) == ours
    nameless = cv.forecast(model, 4, exog=x.to_numpy()[118:])
    assert nameless.point.equals(ours.point)
    assert "no names" in nameless.notes[0]


def test_undated_exog_may_be_the_whole_path_or_only_the_future():
    data, x = (each.reset_index(drop=True) for each in with_exog())
    model = cv.var(data, 1, exog=x.iloc[:118])
    whole = cv.forecast(model, 4, exog=x)
    assert whole == cv.forecast(model, 4, exog=x.iloc[118:].reset_index(drop=True))
    assert list(whole.point.index) == [118, 119, 120, 121]


def test_an_excluded_exogenous_variable_needs_no_future():
    data, x = with_exog()
    mask = np.ones((6, 3))
    mask[4] = 0
    model = cv.restrict(cv.var(data, 1, exog=x), mask=mask)
    expected = cv.forecast(cv.var(data, 1, exog=x[["tax"]]), 4, exog=x).point
    for exog in (x[["tax"]], x, x.to_numpy()[118:], x[["tax"]].to_numpy()[118:]):
        assert_close(cv.forecast(model, 4, exog=exog).point, expected)


def test_a_missing_future_is_named():
    data, x = with_exog()
    model = cv.var(data, 1, exog=x)
    for exog, words in [
        (None, "'oil' and 'tax'"),
        (x.iloc[119:], "3 rows.*4 future rows"),
        (x[["oil"]], "no column 'tax'"),
        (x.iloc[:-1], "'oil' in 2020Q2"),
        (x.iloc[:50], "from 2019Q3"),
    ]:
        with pytest.raises(cv.DataError, match=words):
            cv.forecast(model, 4, exog=exog)
    with pytest.raises(cv.ModelError, match="no exogenous"):
        cv.forecast(cv.var(data, 1), 4, exog=x)


def test_after_a_break_in_variance_the_intervals_use_the_later_regime():
    data = simulated(np.zeros((1, 3, 3)), rows=600, mean=0.0)
    data.iloc[300:] *= [3.0, 0.5, 1.5]
    model = cv.svar(cv.var(data, 1), volatility=data.index[300])
    assert_close(cv.forecast(model, 1).stderr.iloc[0], data.iloc[300:].std(), 0.02)


def test_an_overflow_is_an_error():
    with pytest.warns(cv.CausalVarWarning):
        model = cv.var(simulated(np.array([[[1.1]]]), [[1.0]], rows=30), 1)
    with pytest.raises(cv.ModelError, match="shorter horizon"):
        cv.forecast(model, 10_000)


@pytest.mark.parametrize("dated", [True, False])
def test_a_forecast_prints_draws_and_survives_saving(tmp_path, dated):
    data = simulated(names=["date", "lower", "$x_1$"])
    ours = cv.forecast(cv.var(data if dated else data.to_numpy(), 2), 3, level=[0.9, 0.68])
    cv.save(ours, tmp_path / "saved.json")
    assert cv.load(tmp_path / "saved.json") == ours
    assert "90% intervals" in repr(ours)
    assert len(ours.plot(response=ours.names[:2], history=8).axes) == 2


def test_a_printed_interval_shows_its_width_around_a_high_level():
    data = 0.05 * simulated() + 1200
    result = cv.forecast(cv.var(data, 1), 1)
    printed = next(line for line in repr(result).splitlines() if line[:2] == "20").split()[1:]
    ends = [table.iloc[0, 0] for table in (result.point, result.lower, result.upper)]
    np.testing.assert_allclose(np.array(printed, float), ends, rtol=0, atol=0.005)
