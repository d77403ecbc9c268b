"""Forecasts and backtests of models whose volatility, months or factors are not observed."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import causalvar as cv
from causalvar.resampling.settings import settings_for
from causalvar.resampling.source import source_of

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

PRIOR = {"tightness": 0.5, "sum_of_coefficients": False, "single_unit_root": False, "mean": 0}
CHAIN = {"draws": 100, "seed": 0, **PRIOR}
GROWTH = np.array([1, 2, 3, 2, 1]) / 3


def months(count, seed=0):
    truth = cv.var_process([[0.5, 0.1], [0.3, 0.3]], impact=[[1, 0], [0.8, 0.5]])
    values = cv.simulate(truth, count, seed=seed).to_numpy()
    return pd.DataFrame(values, pd.period_range("2000-01", periods=count, freq="M"), ["ip", "gdp"])


def with_quarters(table):
    quarters = table["gdp"].rolling(5).apply(GROWTH.dot, raw=True)
    return table.assign(gdp=quarters.where(table.index.month % 3 == 0))


def draws_of(model, count):
    return source_of(model, settings_for(model.nobs, count, seed=1)).sampler(0, count)


@pytest.mark.parametrize("rows", [119, 120, 121])
def test_a_nowcast_aggregates_each_draws_months_by_the_columns_rule(rows):
    data = with_quarters(months(rows))
    data.loc["2009-12":, "gdp"] = np.nan
    model = cv.bvar(data, 1, aggregate={"gdp": "growth"}, **CHAIN)
    ours = cv.forecast(model, 1, period="Q", draws=100, seed=1, workers=1)
    assert str(ours.point.index[0]) == "2009Q4"
    draws = draws_of(model, 100)
    path, variance = draws.completed, 0.0
    if rows == 119:
        ahead = np.einsum("nij,nj->ni", draws.lag_matrices[:, 0], path[:, -1]) + draws.terms[:, 0]
        path, variance = np.hstack([path, ahead[:, None]]), draws.sigma[:, 1, 1].mean() / 9
    quarter = path[:, 115:120, 1] @ GROWTH
    assert_allclose(ours.point.iloc[0], [path[:, 117:120, 0].mean(), quarter.mean()])
    assert ours.stderr["gdp"].iloc[0] == pytest.approx(np.sqrt(quarter.var() + variance))
    assert_allclose(ours._history["gdp"].iloc[-8:], data["gdp"].dropna().iloc[-8:], atol=1e-3)
    fixed = cv.forecast(model, 7, period="Q", given={"gdp": {"2010Q2": 2}}, draws=20, seed=0)
    assert fixed.point.loc["2010Q2", "gdp"] == pytest.approx(2)


def test_intervals_follow_the_latest_volatility():
    calm = months(160)
    stormy = calm * np.repeat([1, 4], [145, 15])[:, None]
    model = cv.bvar(stormy, 1, volatility="common", **CHAIN)
    ours, plain = cv.forecast(model, 1, draws=200, seed=1), cv.forecast(cv.var(stormy, 1), 1)
    assert 2.5 < ours.stderr.iloc[0, 0] < 6
    assert plain.stderr.iloc[0, 0] < 2
    draws = draws_of(model, 200)
    scale = draws.future_volatility(1)[:, 0]
    means = draws.lag_matrices[:, 0] @ stormy.to_numpy()[-1] + draws.terms[:, 0]
    variance = (scale @ draws.sigma @ scale.mT).mean(axis=0).diagonal() + means.var(axis=0)
    assert_allclose(ours.stderr.iloc[0] ** 2, variance)
    assert cv.forecast(model, 1).draw_count == 1000
    # This is modest at today's volatility, though not at a typical date's.
    high = {"ip": [ours.point.iloc[0, 0] + 1.5 * ours.stderr.iloc[0, 0]]}
    assert 1.4 < cv.forecast(model, 1, given=high, draws=200, seed=1).modesty < 2.2
    with pytest.raises(cv.ModelError, match=r"cv\.refit"):
        cv.forecast(model, 1, data=calm)


def test_a_filled_edge_carries_a_level_on_from_its_last_observation():
    levels = 100 * np.exp(months(120).cumsum() / 100)
    levels.iloc[-2:, 1] = np.nan
    model = cv.bvar(cv.transform(levels, log="all", diff="all"), 1, fill=True, **CHAIN)
    options = {"draws": 100, "seed": 1, "keep_draws": True}
    changes, ours = (
        cv.forecast(model, 2, **options),
        cv.forecast(model, 2, original=True, **options),
    )
    total = draws_of(model, 100).completed[:, -2:, 1].sum(axis=1) + changes.paths[..., 1].sum(
        axis=1
    )
    assert_allclose(ours.paths[:, 1, 1], levels.iloc[-3, 1] * np.exp(total / 100))


def test_mixed_frequencies_are_scored_on_quarters_from_what_was_published():
    def backtest_of(data):
        model = cv.bvar(data, 1, aggregate={"gdp": "growth"}, **CHAIN)
        return cv.backtest(model, 1, start="2009-09", delays={"gdp": 1}, draws=50, seed=0).forecasts

    data = with_quarters(months(120))
    ours = backtest_of(data)
    quarters = ours[ours["variable"] == "gdp"]
    assert [(str(row.origin), row.step) for row in quarters.itertuples()] == [
        ("2009-09", 0),
        ("2009-11", 1),
    ]
    assert_allclose(quarters["actual"], data["gdp"].dropna().iloc[-2:])
    changed = data.copy()
    changed.loc["2009-09":, "gdp"] += 9
    changed.loc["2009-10":, "ip"] -= 9
    early, made = ours["origin"] == "2009-09", ["point", "lower", "upper"]
    assert_allclose(backtest_of(changed).loc[early, made], ours.loc[early, made], rtol=1e-12)


def panel_of_series():
    random, common = np.random.default_rng(0), months(100)
    values = common.to_numpy() @ random.normal(size=(2, 8)) + random.normal(size=(100, 8)) / 2
    table = pd.DataFrame(values + 5, common.index).add_prefix("x")
    return table.assign(rate=common["gdp"] + random.normal(size=100))


def test_a_factor_model_forecasts_every_series_with_its_own_noise():
    data = panel_of_series()
    model = cv.favar(data, 1, observed="rate", factors=2)
    ours, loadings = cv.forecast(model, 1), model.loadings.to_numpy()
    last = model.fitted.iloc[-1] + model.resid.iloc[-1]
    ahead = model.lag_matrices[0] @ last + model.coef.loc["const"]
    assert_allclose(ours.point.iloc[0], loadings @ np.append(1, ahead))
    noise = (1 - model.explained) * data.var(ddof=0)
    joint = loadings[:, 1:] @ model.sigma.to_numpy() @ loadings[:, 1:].T + np.diag(noise)
    assert_allclose(ours.stderr.iloc[0] ** 2, joint.diagonal())
    given = cv.forecast(model, 1, given={"x0": [ours.point.iloc[0, 0] + 1]})
    assert_allclose((given.point - ours.point).iloc[0], joint[0] / joint[0, 0])
    drawn = cv.forecast(model, 1, draws=30, seed=0, workers=1, keep_draws=True)
    assert_allclose(drawn.stderr, ours.stderr, rtol=0.2)


def test_later_rows_change_no_forecast_of_factors_or_thresholds():
    def backtest_of(data):
        small = data[["x0", "rate"]]
        models = {
            "small": cv.var(small, 1),
            "factors": cv.favar(data, 1, observed="rate", factors=2),
            "threshold": cv.threshold_var(small, 1, "rate"),
        }
        return cv.backtest(models, 2, start=data.index[-4], seed=0)

    data = panel_of_series()
    data.iloc[30, 2] = np.nan
    changed = data.copy()
    changed.iloc[-3:] += np.random.default_rng(1).normal(0, 3, (3, 9))
    ours, theirs = backtest_of(data), backtest_of(changed)
    early, made = ours.forecasts["origin"] == data.index[-4], ["point", "lower", "upper"]
    assert_allclose(ours.forecasts.loc[early, made], theirs.forecasts.loc[early, made], rtol=1e-12)
    assert ours.table["crps_relative"].between(0.3, 3).all()
    assert set(ours.table["model"]) == {"small", "factors", "threshold"}


def test_growth_over_a_year_adds_up_the_quarters_of_a_table_of_its_own():
    levels = 100 * np.exp(months(120).cumsum() / 100)
    quarters = np.exp(np.log(levels[["gdp"]]).groupby(levels.index.asfreq("Q")).mean())
    tables = [cv.transform(each, log="all", diff="all") for each in (levels[["ip"]], quarters)]
    model = cv.bvar(tables, 1, aggregate={"gdp": "growth"}, **CHAIN)
    options = {"period": "Q", "draws": 50, "seed": 0, "keep_draws": True}
    first = cv.forecast(model, 3, **options).paths[:, 0, 1]
    expected = 100 * (quarters["gdp"].iloc[-1] * np.exp(first / 100) / quarters["gdp"].iloc[-4] - 1)
    assert_allclose(
        cv.forecast(model, 3, growth="gdp", **options).paths[:, 0, 1], expected, atol=1e-3
    )
    scored = cv.backtest(model, 1, start="2009-11", growth="gdp", draws=50).forecasts.iloc[-1]
    assert scored["actual"] == pytest.approx(100 * quarters["gdp"].pct_change(4).iloc[-1])
    assert abs(scored["actual"] - scored["point"]) < scored["upper"] - scored["lower"]
    with pytest.raises(cv.ModelError, match="Fit its level"):
        cv.forecast(model, 3, original=True)
