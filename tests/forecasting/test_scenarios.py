"""Conditional forecasts, other units, other rows and draws, against their closed forms."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import causalvar as cv
from broken_samples import PANEL, SPAN, TABLE
from causalvar.core import storage
from causalvar.forecasting.mixture import mixture_quantile
from causalvar.present.chart import Points, chart_of

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

NAMES, FREE = list(TABLE), np.nan
MODEL = cv.var(TABLE, 2)
PATH = {"rate": [4.0, 4.5, FREE, 3.0], "output": [FREE, 2.0]}
LEVELS = pd.DataFrame(
    {"output": 50 * np.exp(TABLE["output"].cumsum() / 100), "prices": np.exp(TABLE["prices"] / 9)}
).assign(rate=TABLE["rate"].cumsum())


def loading(model, horizon):
    """The stacked future on the stacked Cholesky shocks."""
    psi = cv.irf(model, horizon, draws=0).point
    return np.block([[psi[h - j] * (j <= h) for j in range(horizon)] for h in range(horizon)])


def simulated_paths(model, horizon, count=40_000):
    noise = np.random.default_rng(0).standard_normal((count, 3 * horizon))
    errors = (noise @ loading(model, horizon).T).reshape(count, horizon, 3)
    return cv.forecast(model, horizon).point.to_numpy() + errors


def test_a_scenario_is_the_conditional_normal_law():
    mean, m = cv.forecast(MODEL, 5).point.to_numpy().ravel(), loading(MODEL, 5)
    cells, values, joint = [2, 3, 5, 11], np.array([4.0, 2.0, 4.5, 3.0]), m @ m.T
    inverse, gap = np.linalg.inv(joint[np.ix_(cells, cells)]), values - mean[cells]
    ours = cv.forecast(MODEL, 5, given=PATH)
    assert_allclose(ours.point.to_numpy().ravel(), mean + joint[:, cells] @ inverse @ gap)
    variance = (joint - joint[:, cells] @ inverse @ joint[cells]).diagonal()
    assert_allclose(ours.stderr.to_numpy().ravel() ** 2, variance, atol=1e-12)
    assert not ours.stderr.to_numpy().ravel()[cells].any()
    assert ours.plausibility == pytest.approx(stats.chi2.sf(gap @ inverse @ gap, 4))
    assert_allclose(mean + m @ ours.shocks.to_numpy().ravel(), ours.point.to_numpy().ravel())


def test_named_shocks_offset_whatever_the_others_do():
    model = cv.svar(MODEL, order=NAMES)
    paths, m = simulated_paths(model, 3).reshape(-1, 9), loading(model, 3)
    for cell in (2, 5):
        paths += np.outer((6.0 - paths[:, cell]) / m[cell, cell], m[:, cell])
    ours = cv.forecast(model, 3, given={"rate": [6, 6]}, shocks="rate")
    assert_allclose(ours.point.to_numpy().ravel(), paths.mean(axis=0), atol=0.03)
    assert_allclose(ours.stderr.to_numpy().ravel(), paths.std(axis=0), rtol=0.015, atol=1e-9)
    assert not ours.shocks[["output", "prices"]].to_numpy().any()


def test_one_identified_shock_delivers_as_it_does_in_a_full_set():
    first = cv.max_share(MODEL, "output", 1)
    part = cv.forecast(first, 4, given={"output": [5, 5]}, shocks=first.shock_names)
    whole = cv.forecast(MODEL, 4, given={"output": [5, 5]}, shocks="output")
    assert_allclose([part.point, part.stderr], [whole.point, whole.stderr], atol=1e-9)


def test_the_forecasts_own_mean_changes_no_mean():
    free = cv.forecast(MODEL, 6)
    for shocks in (None, "rate"):
        ours = cv.forecast(MODEL, 6, given=free.point[["rate"]].iloc[1:4], shocks=shocks)
        assert_allclose(ours.point, free.point)
        assert ours.plausibility == pytest.approx(1)


@settings(max_examples=6, derandomize=True, deadline=None)
@given(st.permutations(NAMES), st.integers(-7, 7))
def test_a_scenario_of_all_shocks_ignores_order_and_units(order, power):
    units = pd.Series([10.0**power, 1, 1], NAMES)
    model = cv.svar(cv.var((TABLE * units)[order], 2), order=order[::-1])
    ours = cv.forecast(model, 5, given={name: np.array(PATH[name]) * units[name] for name in PATH})
    plain = cv.forecast(MODEL, 5, given=PATH)
    assert_allclose(
        [ours.point[NAMES] / units, ours.stderr[NAMES] / units], [plain.point, plain.stderr]
    )
    assert ours.plausibility == pytest.approx(plain.plausibility)


@pytest.mark.parametrize(
    "form",
    [
        {"rate": {"2020Q2": 4}},
        {"date": ["2020-04-01"], "rate": [4]},
        {"rate": [None, 4]},
        pd.Series([4.0], pd.PeriodIndex(["2020Q2"], freq="Q"), name="rate"),
        pd.DataFrame({"rate": [FREE, FREE, 4]}, pd.date_range("2019-10-01", periods=3, freq="QS")),
        pd.DataFrame({"rate": [FREE, 4]}),
        np.array([[FREE] * 3, [FREE, FREE, 4]]),
    ],
)
def test_given_takes_any_kind_of_table(form):
    assert cv.forecast(MODEL, 3, given=form) == cv.forecast(MODEL, 3, given={"rate": [FREE, 4.0]})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"given": {"rat": [1]}}, "there is no 'rat'"),
        ({"given": TABLE.iloc[-2:]}, "2019Q3, which is not a future date"),
        ({"given": {"rate": {"2030Q1": 1}}}, "longer horizon"),
        ({"given": {"rate": [1] * 5}}, "longer horizon"),
        ({"given": {"rate": {"2020-01": 1, "2020-02": 2}}}, "two values for one date"),
        ({"given": {"rate": [np.inf]}}, "infinite"),
        ({"given": "all"}, "or 'known'"),
        ({"given": {"output": [1]}, "shocks": "rate"}, "'output' in 2020Q1: they cannot move it"),
        ({"given": {"prices": [1], "rate": [1]}, "shocks": "output"}, "2 conditions, and only 1"),
        ({"given": {"rate": [1]}, "shocks": "policy"}, "there is no 'policy'"),
        ({"given": {"rate": {"2021": 1}}}, "longer horizon"),
        ({"given": {"rate": {"soon": 1}}}, "given: 'rate' has a value in soon"),
        ({"shocks": "rate"}, "needs given"),
        ({"data": TABLE.iloc[:2], "growth": True}, "a whole year"),
        ({"data": TABLE[["rate"]]}, "no values of 'output' or 'prices'"),
        ({"data": TABLE.iloc[:1]}, "ends with only 1"),
        ({"data": TABLE.set_axis(pd.period_range("2000-01", periods=160, freq="M"))}, "in months"),
    ],
)
def test_a_wrong_question_is_refused_by_name(options, message):
    with pytest.raises(cv.CausalVarError, match=message):
        cv.forecast(MODEL, 4, **options)


def test_an_implausible_scenario_warns():
    with pytest.warns(cv.CausalVarWarning, match="implausible"):
        assert cv.forecast(MODEL, 2, given={"rate": [20]}).plausibility < 1e-9


def test_a_ragged_edge_is_used_or_noted():
    ragged = TABLE.copy()
    ragged.iloc[-2:, 0] = ragged.iloc[-1, 1] = FREE
    model = storage.from_json(storage.to_json(cv.var(ragged, 2)))
    assert "'prices' to 2019Q3 and 'rate' to 2019Q4" in cv.forecast(model, 3).notes[-1]
    known = cv.forecast(model, 3, given="known")
    assert not any("does not use" in note for note in known.notes)
    short = cv.var(TABLE.iloc[:-2], 2)
    assert_allclose(known.point, cv.forecast(short, 3, given=ragged.iloc[-2:]).point)
    assert_allclose(known.point, cv.forecast(short, 3, given="known", data=ragged).point)


def test_original_units_and_growth_are_quantiles_of_transformed_paths():
    data = cv.transform(LEVELS, log=["output", "prices"], diff=["output", "rate"]).iloc[3:-6]
    model, past = (
        storage.from_json(storage.to_json(cv.var(data, 2))),
        LEVELS.iloc[-10:-6].to_numpy(),
    )
    output, prices, rate = simulated_paths(model, 6).T
    paths = [
        past[-1, 0] * np.exp(output.cumsum(0) / 100),
        np.exp(prices / 100),
        past[-1, 2] + rate.cumsum(0),
    ]
    levels = np.transpose(paths)
    before = np.concatenate([np.tile(past, (len(levels), 1, 1)), levels[:, :2]], axis=1)
    growth = np.dstack([100 * (levels / before - 1)[..., :2], (levels - before)[..., 2]])
    for values, options in [(levels, {"original": True}), (growth, {"growth": True})]:
        ours, spread = cv.forecast(model, 6, level=0.9, **options), values.std(axis=0)
        errors = np.array([ours.lower, ours.point, ours.upper]) - np.quantile(
            values, [0.05, 0.5, 0.95], 0
        )
        assert_allclose(errors / spread, 0, atol=0.04)
        assert_allclose(ours.stderr, spread, rtol=0.02)


def test_two_differences_are_undone_and_a_changed_table_is_refused():
    twice = cv.transform(cv.transform(LEVELS, log="output", diff="output"), diff="output")
    model, logs = cv.var(twice[["output"]], 1), 100 * np.log(LEVELS["output"].to_numpy())
    changes = logs[-1] - logs[-2] + cv.forecast(model, 3).point["output"].cumsum()
    ours = cv.forecast(model, 3, original=True)
    assert_allclose(100 * np.log(ours.point["output"]), logs[-1] + changes.cumsum())
    assert_allclose(ours._history["output"], LEVELS["output"].iloc[2:])
    for changed in (4 * twice, cv.transform(LEVELS, log="output") / 100):
        with pytest.raises(cv.DataError, match=r"not those that cv\.transform gave"):
            cv.forecast(cv.var(changed, 1), 3, original=True)
    with pytest.warns(cv.CausalVarWarning, match="changes nothing"):
        cv.forecast(MODEL, 3, original=True)


def test_a_level_is_found_after_a_long_flat_stretch():
    steps = TABLE.assign(rate=np.repeat([1.0, 3.0, 2.0, 5.0], 40))
    model = cv.var(cv.transform(steps, diff="rate").iloc[:100], 1)
    change = cv.forecast(model, 1).point["rate"]
    assert_allclose(cv.forecast(model, 1, original=True).point["rate"], 2.0 + change)


@pytest.mark.parametrize("dated", [True, False])
def test_new_rows_carry_on_the_trend_and_the_seasons(dated):
    data = TABLE if dated else TABLE.reset_index(drop=True)
    model = cv.var(data.iloc[:-3], 2, trend="both", season=4)
    expected = cv.forecast(model, 7, given=data.iloc[-3:]).point.iloc[3:]
    for rows in (data, data.iloc[-3:], data.iloc[50:, ::-1].assign(more=1.0)):
        pd.testing.assert_frame_equal(cv.forecast(model, 4, data=rows).point, expected)
    one = cv.forecast(model, 2, data=data.iloc[-3:-2]).point
    assert_allclose(one, cv.forecast(model, 3, given=data.iloc[-3:-2]).point.iloc[1:])
    assert_allclose(cv.forecast(model, 1, data=data.iloc[:41]).point.iloc[0], model.fitted.iloc[39])


def test_each_unit_of_a_panel_starts_from_its_own_rows():
    model = cv.var(PANEL, 2, by="unit")
    earlier = cv.forecast(model, 1, data=PANEL.groupby("unit").head(-1))
    assert_allclose(earlier.point, model.fitted.groupby("unit").tail(1))
    alone = cv.forecast(model, 2, data=PANEL[PANEL["unit"] == "c"])
    assert_allclose(alone.point.xs("c"), cv.forecast(model, 2).point.xs("c"))
    ours = cv.forecast(model, 2, given={"unit": ["b"], "rate": [9.0]}, draws=8, seed=0, workers=1)
    assert ours.point.loc["b", "rate"].iloc[0] == 9
    assert_allclose(ours.point.xs("a"), cv.forecast(model, 2).point.xs("a"))
    assert ours.to_frame()["step"].tolist() == [1, 2] * 9
    assert chart_of(ours, unit="b").title.endswith("for b")
    assert storage.from_json(storage.to_json(ours)) == ours


def test_after_a_gap_a_forecast_starts_from_the_last_rows():
    model = cv.var(TABLE, 2, exclude=SPAN, trend="both")
    assert_allclose(
        cv.forecast(model, 1, data=TABLE.iloc[:-1]).point.iloc[0], model.fitted.iloc[-1]
    )
    assert_allclose(cv.forecast(model, 2).point, cv.forecast(model, 2, data=TABLE).point)


def test_with_posterior_draws_one_step_is_students_t():
    data = TABLE.iloc[:16]
    model = cv.bvar(data, 2, tightness=1e4, sum_of_coefficients=False, single_unit_root=False)
    x, row = model._fit.design.rows()[:, :7], np.append(data.to_numpy()[:-3:-1], 1)
    df = model.nobs + 3
    variance = np.diag(model.sigma) * (1 + row @ np.linalg.solve(x.T @ x, row))
    ours = cv.forecast(model, 1, draws=6000, seed=0, workers=1)
    half = stats.t.ppf(0.975, df) * np.sqrt(variance * (df - 2) / df)
    assert_allclose([ours.upper - ours.point, ours.point - ours.lower], [[half]] * 2, rtol=0.03)
    assert_allclose(ours.stderr.iloc[0], np.sqrt(variance), rtol=0.02)
    assert "posterior" in chart_of(ours).caption


def test_bootstrap_draws_widen_the_intervals_but_not_a_given_cell():
    model = cv.var(TABLE.iloc[:40], 2)
    plain, drawn = (cv.forecast(model, 4, given=PATH, draws=n, seed=1, workers=1) for n in (0, 200))
    assert drawn.point.equals(plain.point)
    assert ((drawn.upper - drawn.lower)["prices"] > (plain.upper - plain.lower)["prices"]).all()
    assert drawn.lower.iloc[0, 2] == drawn.upper.iloc[0, 2] == 4


def test_a_mixtures_quantile_has_its_share_below_it():
    random = np.random.default_rng(0)
    means, deviations = 5 * random.standard_cauchy((30, 9)), np.exp(3 * random.normal(size=(30, 9)))
    weights = random.dirichlet(np.ones(30))
    for share in (0.001, 0.5, 0.95):
        point = mixture_quantile(means, deviations, weights, share)
        assert_allclose(weights @ stats.norm.cdf(point, means, deviations), share, rtol=1e-6)


def test_the_chart_sets_a_scenario_against_the_baseline():
    scenario = cv.forecast(MODEL, 5, given=PATH)
    marks = chart_of(scenario, beside={"baseline": cv.forecast(MODEL, 5)}).panels[2].marks
    assert {"scenario", "baseline"} < {getattr(mark, "label", "") for mark in marks}
    (points,) = (mark for mark in marks if isinstance(mark, Points))
    assert_allclose([points.x, points.y], [[2020, 2020.25, 2020.75], [4, 4.5, 3]], atol=0.01)
