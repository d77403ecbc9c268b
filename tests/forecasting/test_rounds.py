"""Periods, known values, paths and modesty, against the stacked normal law."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import causalvar as cv
from broken_samples import PANEL, TABLE
from causalvar.core import storage
from causalvar.core.notes import has_note
from causalvar.present.chart import chart_of
from comparisons.studies.verdicts import scenarios

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

NAMES, FREE = list(TABLE), np.nan
# It ends in 2019Q2, so half of the year is past.
HALF = TABLE.iloc[:-2]
MODEL = cv.svar(cv.var(HALF, 2), order=NAMES)
LEVELS = pd.DataFrame(
    {"output": 50 * np.exp(TABLE["output"].cumsum() / 100), "rate": TABLE["rate"]}
)


def stacked(model, horizon):
    """The future's mean, and its loading on the Cholesky shocks."""
    psi = cv.irf(model, horizon, draws=0).point
    m = np.block([[psi[h - j] * (j <= h) for j in range(horizon)] for h in range(horizon)])
    return cv.forecast(model, horizon).point.to_numpy().ravel(), m


def test_years_are_means_of_past_and_future_rows():
    mean, m = stacked(MODEL, 6)
    pool = np.kron([[1, 1, 0, 0, 0, 0], [0, 0, 1, 1, 1, 1]], np.eye(3)) / 4
    past = np.append(HALF.iloc[-2:].sum() / 4, np.zeros(3))
    ours = cv.forecast(MODEL, 3, period="Y")
    assert list(map(str, ours.point.index)) == ["2019", "2020"]
    assert_allclose(ours.point.to_numpy().ravel(), pool @ mean + past)
    assert_allclose(ours.stderr.to_numpy().ravel(), np.linalg.norm(pool @ m, axis=1))
    assert_allclose(ours._history, HALF.groupby(HALF.index.year).mean().iloc[:-1])
    assert cv.forecast(MODEL, 3, period="Q").point.equals(cv.forecast(MODEL, 3).point)


@pytest.mark.parametrize(
    "given",
    [
        {"rate": {"2019": 3.0, 2020: 4.0}},
        pd.Series([3.0, 4.0], pd.period_range("2019", "2020", freq="Y"), name="rate"),
        {"year": [2019, 2020], "rate": [3.0, 4.0]},
    ],
)
def test_a_year_in_given_fixes_the_mean_over_it(given):
    mean, m = stacked(MODEL, 6)
    pool = np.kron([[1, 1, 0, 0, 0, 0], [0, 0, 1, 1, 1, 1]], [0, 0, 1]) / 4
    gap = [3.0 - HALF["rate"].iloc[-2:].sum() / 4, 4.0] - pool @ mean
    gain = m @ np.linalg.pinv(pool @ m)
    ours = cv.forecast(MODEL, 6, given=given)
    assert_allclose(ours.point.to_numpy().ravel(), mean + gain @ gap)
    assert_allclose(ours.stderr.to_numpy().ravel(), np.linalg.norm(m - gain @ pool @ m, axis=1))
    years = cv.forecast(MODEL, 6, given=given, period="Y", keep_draws=True, seed=0)
    assert_allclose(years.paths[:, :, 2], np.tile([3.0, 4.0], (1000, 1)))
    assert years._given["rate"].all()


def test_growth_by_year_is_that_of_the_geometric_mean():
    model = cv.var(cv.transform(LEVELS, log="output", diff="output").iloc[:-2], 2)
    future = cv.forecast(model, 6, original=True).point["output"]
    logs = np.log(pd.concat([LEVELS["output"].iloc[:-2], future]))
    expected = 100 * np.expm1(logs.groupby(logs.index.year).mean().diff().iloc[-2:])
    assert_allclose(cv.forecast(model, 6, growth="output", period="Y").point["output"], expected)


def test_known_values_are_news_of_all_shocks_and_the_path_comes_on_top():
    ragged = TABLE.iloc[:-1].copy()
    ragged.iloc[-1, :2] = FREE
    model, path = cv.svar(cv.var(ragged, 2), order=NAMES), {"rate": [FREE, 6.0, 6.0]}
    mean, m = stacked(MODEL, 4)
    noise = np.random.default_rng(0).standard_normal((40_000, 12))
    futures = mean + noise @ m.T
    futures += np.outer(ragged.iloc[-1, 2] - futures[:, 2], m @ m[2] / (m[2] @ m[2]))
    for cell in (5, 8):
        futures += np.outer((6.0 - futures[:, cell]) / m[cell, cell], m[:, cell])
    ours = cv.forecast(model, 4, known=True, given=path, shocks="rate")
    assert_allclose(ours.point.to_numpy().ravel(), futures.mean(axis=0), atol=0.03)
    assert_allclose(ours.stderr.to_numpy().ravel(), futures.std(axis=0), rtol=0.015, atol=1e-9)
    assert_allclose(mean + m @ ours.shocks.to_numpy().ravel(), ours.point.to_numpy().ravel())
    assert ours.shocks.iloc[0].all()
    assert not ours.shocks.iloc[1:, :2].to_numpy().any()

    joint = cv.forecast(model, 4, given={"rate": [ragged.iloc[-1, 2], 6.0, 6.0]})
    both = cv.forecast(model, 4, known=True, given=path)
    assert_allclose([both.point, both.stderr], [joint.point, joint.stderr], atol=1e-9)
    alone = cv.forecast(model, 4, known=True)
    assert_allclose(alone.point, cv.forecast(model, 4, given="known").point)
    assert alone.modesty is None
    # A path that the news already implies needs nothing more.
    same = cv.forecast(model, 4, known=True, given=alone.point[["rate"]].iloc[1:], shocks="rate")
    assert (same.plausibility, same.modesty) == pytest.approx((1, 0), abs=1e-9)


def test_a_shock_may_not_move_what_is_known():
    ragged = TABLE.copy()
    ragged.iloc[-1, :2] = FREE
    model = cv.svar(cv.var(ragged, 2), order=NAMES)
    with pytest.raises(cv.ModelError, match="'output' in 2019Q4: they cannot move it"):
        cv.forecast(model, 2, known=True, given={"output": [1]}, shocks="output")
    ours = cv.forecast(model, 2, known=True, given={"output": [1]}, shocks=["output", "rate"])
    assert ours.point.iloc[0, ::2].tolist() == [1, ragged.iloc[-1, 2]]
    with pytest.warns(cv.CausalVarWarning, match="the known 'rate' in 2019Q4"):
        assert cv.forecast(model, 2, known=True, given={"rate": [1]}).point.iloc[0, 2] == 1


@pytest.mark.parametrize("draws", [0, 1000])
def test_paths_have_the_forecasts_quantiles_and_the_models_correlations(draws):
    model = cv.bvar(cv.transform(LEVELS, log="output", diff="output"), 2, tightness=0.3)
    options = {"level": 0.8, "given": {"rate": [FREE, 3]}, "original": True, "seed": 1}
    ours = cv.forecast(model, 4, keep_draws=True, draws=draws, workers=1, **options)
    assert ours.paths.shape == (1000, 4, 2)
    assert (ours.paths[:, 1, 1] == 3).all()
    for end, share in [(ours.lower, 0.1), (ours.upper, 0.9)]:
        assert_allclose((ours.paths < end.to_numpy())[..., 0].mean(axis=0), share, atol=0.035)
    assert ours == cv.forecast(model, 4, keep_draws=True, draws=draws, workers=2, **options)
    assert storage.from_json(storage.to_json(ours)) == ours
    m, free = stacked(MODEL, 3)[1], cv.forecast(MODEL, 3, keep_draws=True, seed=draws).paths
    scale = np.linalg.norm(m, axis=1)
    assert_allclose(np.corrcoef(free.reshape(-1, 9).T), m @ m.T / np.outer(scale, scale), atol=0.12)


def test_modesty_is_leeper_and_zhas_statistic():
    psi = cv.irf(MODEL, 11, draws=0).point[:, :, 2]
    shocks = np.repeat([0.8, 0.0], [8, 4])
    effects = np.array([shocks[h::-1] @ psi[: h + 1] for h in range(12)])
    path = cv.forecast(MODEL, 12).point[["rate"]].iloc[:8] + effects[:8, 2:]
    with pytest.warns(cv.CausalVarWarning, match="not modest"):
        ours = cv.forecast(MODEL, 12, given=path, shocks="rate")
    usual = np.sqrt(np.square(psi).cumsum(axis=0))
    assert ours.modesty == pytest.approx(np.abs(effects[1:] / usual[1:]).max())
    assert ours.plausibility > 0.5
    assert has_note(ours.notes, "immodest")
    one = cv.forecast(MODEL, 12, given=path.iloc[:1], shocks="rate")
    assert one.modesty == pytest.approx(0.8)


def test_the_warnings_tell_ordinary_scenarios_from_a_new_regime():
    for row in scenarios.rows(12):
        assert row.given_where_false < 0.4 < row.given_where_true


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (HALF, {"period": "M"}, "period must be"),
        (HALF.reset_index(drop=True), {"period": "Y"}, "rows that divide it"),
        (HALF, {"known": "yes"}, "True or False"),
        (HALF, {"given": {"rate": {"2020": 1}}}, "ends after the last forecast"),
        (HALF, {"given": {"rate": {"2018": 1}}}, "not a future date"),
        (HALF, {"given": {"rate": {"2019": 1, "2019Q3": 1, "2019Q4": 1}}}, "cannot move it"),
        (HALF, {"period": "Y", "data": HALF.iloc[-8:-7]}, "needs rows from before"),
    ],
)
def test_a_wrong_round_is_refused_by_name(data, options, message):
    with pytest.raises(cv.CausalVarError, match=message):
        cv.forecast(cv.var(data, 1), 3, **options)


def test_new_rows_must_be_transformed_as_the_models_were():
    model = cv.var(cv.transform(LEVELS.iloc[:-8], log="output", diff="output"), 2)
    for wrong in (cv.transform(LEVELS, log="output"), LEVELS, LEVELS.iloc[-8:]):
        with pytest.raises(cv.DataError, match="'output' is not the same series"):
            cv.forecast(model, 2, data=wrong, original=True)
    right = cv.transform(LEVELS, log="output", diff="output")
    by_hand = pd.DataFrame(right.to_numpy(), right.index, right.columns)
    expected = cv.forecast(model, 2, data=right).point
    for rows in (by_hand, by_hand.iloc[-8:]):
        assert_allclose(cv.forecast(model, 2, data=rows).point, expected)


def test_rows_without_labels_cannot_restart_a_trend():
    rows = TABLE.to_numpy()
    model = cv.var(rows[:101], 1, trend="both", season=4)
    with pytest.raises(cv.DataError, match="Pass the sample's rows too"):
        cv.forecast(model, 2, data=rows[101:])
    expected = cv.forecast(model, 61, given=rows[101:]).point.iloc[-2:]
    assert_allclose(cv.forecast(model, 2, data=rows).point, expected)


def test_a_column_edited_after_its_log_is_not_undone():
    edited = cv.transform(LEVELS, log="output")
    edited["output"] += 5
    with pytest.raises(cv.DataError, match=r"not those that cv\.transform gave"):
        cv.forecast(cv.var(edited, 1), 2, original=True)


def test_the_lags_of_future_exog_are_shifted():
    news = pd.Series(np.cos(np.arange(160.0) ** 2), TABLE.index, name="news")
    lagged = pd.DataFrame({"news": news, "before": news.shift(1), "earlier": news.shift(2)})
    ours = cv.forecast(cv.var(TABLE.iloc[:-4], 2, exog=news, exog_lags=2), 4, exog=news)
    theirs = cv.var(TABLE.iloc[:-4], 2, exog=lagged.fillna(0))
    assert_allclose(ours.point, cv.forecast(theirs, 4, exog=lagged).point)


def test_time_effects_are_forecast_as_shocks_that_all_units_share():
    dates = pd.period_range("2000Q1", periods=30, freq="Q")
    random = np.random.default_rng(0)
    values = random.normal(size=(4, 30, 1)) + 2 * random.normal(size=(30, 1)) + np.c_[:4][:, None]
    panel = pd.DataFrame(
        {"y": values.ravel(), "unit": np.repeat(list("abcd"), 30)}, dates.append([dates] * 3)
    )
    model = cv.var(panel, 1, by="unit", time_effects=True)
    left = values[:, 1:, 0] - model.lag_matrices.item() * values[:, :-1, 0]
    ours = cv.forecast(model, 1, keep_draws=True, seed=0)
    assert_allclose(
        ours.point["y"], left.mean(axis=1) + model.lag_matrices.item() * values[:, -1, 0]
    )
    shared = left.mean(axis=0).var(ddof=1)
    assert_allclose(ours.stderr**2, model.sigma.iloc[0, 0] + shared)
    assert np.cov(ours.paths[:, :2, 0].T)[0, 1] == pytest.approx(shared, rel=0.15)
    drawn = cv.forecast(model, 1, draws=40, seed=0, workers=1)
    assert_allclose(drawn.stderr, ours.stderr, rtol=0.15)


def test_units_that_end_apart_have_their_own_years():
    panel = PANEL[~((PANEL["unit"] == "b") & (PANEL.index == PANEL.index.max()))]
    model = cv.var(panel, 1, by="unit")
    years, quarters = cv.forecast(model, 4, period="Y"), cv.forecast(model, 8).point
    for (unit, year), values in years.point.iterrows():
        rows = pd.concat([panel[panel["unit"] == unit][NAMES], quarters.xs(unit)])
        assert_allclose(values, rows[rows.index.year == year.year].mean())
    assert years.to_frame()["step"].min() == 1
    assert chart_of(years, unit="b").title.endswith("for b")


def test_each_unit_of_a_panel_gets_back_its_own_level():
    changes = cv.transform(PANEL, diff="rate", by="unit")
    model = cv.var(changes, 1, by="unit")
    last = PANEL.groupby("unit")["rate"].last().to_numpy()
    expected = last + cv.forecast(model, 1).point["rate"]
    assert_allclose(cv.forecast(model, 1, original=True).point["rate"], expected)
    scored = cv.backtest(model, 1, start="2010Q1", growth="rate").forecasts
    scored = scored.query("variable == 'rate' and unit == 'b'").set_index("date")
    yearly = PANEL.loc[PANEL["unit"] == "b", "rate"].diff(4)
    assert_allclose(scored["actual"], yearly[scored.index])
