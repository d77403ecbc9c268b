"""Shocks identified by instruments: known truths, the bootstrap, and Anderson-Rubin sets."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import causalvar as cv
from broken_samples import PANEL
from causalvar.core import storage
from causalvar.identification.instruments.anderson_rubin import Ratio, confidence_sets
from causalvar.identification.instruments.bands import joint_bootstrap
from causalvar.resampling.settings import settings_for
from comparisons.studies.instruments import IMPACT, NAMES, economy, truth
from support import assert_close

DATA, WHOLE = economy(3, 200, f=60)
SHORT = WHOLE[50:].mask(np.arange(150) % 11 == 3)
MODEL = cv.var(DATA, 2)
MASK = np.array([[1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 1, 1]])
SETS = {"interval": "anderson-rubin", "size": 1}
_NOISE = np.random.default_rng(5).standard_normal(len(PANEL))
BY_UNIT = PANEL[["unit"]].assign(z=PANEL.groupby("unit")["rate"].diff() + _NOISE)


def test_the_true_shock_is_found_where_no_order_would_find_it():
    data, instrument = economy(0, 20_000, f=4000, share=0.5)
    model = cv.proxy_svar(cv.var(data, 1), instrument + 7, "rate")
    np.testing.assert_allclose(model.impact["rate"], IMPACT[:, 0], atol=0.04)
    np.testing.assert_allclose(cv.irf(model, 12, size=1, draws=0).point, truth(), atol=0.04)
    assert model.shocks["rate"].var() == pytest.approx(1, abs=1e-3)
    shares = cv.fevd(model, 1).point[0, :, 0]
    np.testing.assert_allclose(shares, IMPACT[:, 0] ** 2 / (IMPACT**2).sum(axis=1), atol=0.03)
    assert cv.historical_decomposition(model).shock_names == ["rate", "other"]


def test_several_shocks_are_found_under_the_order_of_mertens_and_ravn():
    # The errors of c and a respond to those of b and d, and the second shock spares c.
    same_period = [[0, 0.4, 0, -0.3], [0.5, 0, 0.2, 0], [0, -0.6, 0, 0.2], [0.3, 0, -0.4, 0]]
    own = [[0.5, 0.8, 0, 0], [0, 0, 1, 0.3], [1.2, 0, 0, 0], [0, 0, -0.2, 0.7]]
    impact, random = np.linalg.solve(np.eye(4) - same_period, own), np.random.default_rng(0)
    shocks = random.standard_normal((40_000, 4))
    mixed = shocks[:, :2] @ [[1, -0.5], [0.7, 1]] + random.standard_normal((40_000, 2))
    reduced = cv.var(pd.DataFrame(shocks @ impact.T, columns=list("abcd")), 0)
    model = cv.proxy_svar(reduced, mixed, ["c", "a"])
    np.testing.assert_allclose(model.impact, impact[:, :2], atol=0.03)
    assert "assumed: c, a" in " ".join(model.notes)


def test_two_measures_of_one_shock_are_weak_for_two_targets():
    noisy = WHOLE + np.random.default_rng(1).standard_normal(200) / 2
    model = cv.proxy_svar(MODEL, pd.DataFrame({"x": WHOLE, "y": noisy}), ["rate", "output"])
    assert cv.proxy_svar(MODEL, noisy, "rate").strength["f"].iloc[0] > 20
    assert (model.strength["f"] < 5).all()


def test_zero_is_not_missing():
    holed, zeroed = (cv.proxy_svar(MODEL, z, "rate") for z in (SHORT, SHORT.fillna(0)))
    assert list(holed.strength["nobs"]) == [SHORT.count()]
    assert list(zeroed.strength["nobs"]) == [150]
    rows = MODEL.resid.join(SHORT).dropna().cov()["surprise"][NAMES]
    assert_close(cv.irf(holed, 0, size=1, draws=0).point[0, :, 0], rows / rows["rate"])


@settings(max_examples=8)
@given(st.sampled_from([-1e-7, 3.0, 1e9]), st.floats(-50, 50), st.randoms(use_true_random=False))
def test_the_instruments_units_level_and_order_of_rows_change_nothing(unit, level, random):
    changed = (unit * (SHORT + level)).iloc[random.sample(range(150), 150)]
    first, second = (cv.proxy_svar(MODEL, z, "rate") for z in (SHORT, changed))
    assert_close(second.strength, first.strength)
    assert_close(cv.irf(second, 3, **SETS).upper, cv.irf(first, 3, **SETS).upper)


def test_an_undated_instrument_has_the_rows_of_the_data_or_of_the_residuals():
    expected, undated = cv.proxy_svar(MODEL, WHOLE, "rate").impact, cv.var(DATA.to_numpy(), 2)
    for model, target in ((MODEL, "rate"), (undated, "y1")):
        for values in (WHOLE.to_numpy(), WHOLE.to_numpy()[2:]):
            assert_close(cv.proxy_svar(model, values, target).impact, expected)


def test_a_refit_meets_the_instrument_by_date():
    model = cv.proxy_svar(cv.var(DATA[:120], 2), SHORT, "rate")
    again = cv.refit(storage.from_json(storage.to_json(model)), DATA)
    assert_close(again.strength, cv.proxy_svar(MODEL, SHORT, "rate").strength)


REDUCED = {
    "plain": lambda: MODEL,
    "no lags": lambda: cv.var(DATA, 0, trend="none"),
    "terms": lambda: cv.var(DATA, 1, trend="both", season=12, weights=np.linspace(1, 2, 200)),
    "no constant in some": lambda: cv.restrict(cv.var(DATA, 1), estimator="egls"),
    "no trend in some": lambda: cv.restrict(cv.var(DATA, 1, trend="both")),
    "vecm": lambda: cv.vecm(DATA, 2, rank=2, trend="restricted_const"),
    "vecm with a trend": lambda: cv.vecm(DATA, 2, rank=2, trend="restricted_trend"),
    "excluded": lambda: cv.var(DATA, 2, exclude="1990-03..1990-09"),
    "panel": lambda: cv.var(PANEL, 1, by="unit"),
}


@pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
@pytest.mark.parametrize("kind", [*REDUCED, "two"])
def test_the_quick_draws_are_those_of_a_replay(kind):
    instrument, target = BY_UNIT if kind == "panel" else SHORT, "rate"
    if kind == "two":
        instrument, target = pd.concat([SHORT, DATA["prices"].diff()], axis=1), ["rate", "prices"]
    model = cv.proxy_svar(REDUCED.get(kind, REDUCED["plain"])(), instrument, target)
    options = settings_for(model.nobs, 4, seed=1, bias_correct=False)
    quick, plain = (joint_bootstrap(model, options, plain=p).sampler(0, 4) for p in (False, True))
    assert not plain.failed.any()
    assert_close(quick.impact, plain.impact, 1e-6)


def test_the_real_rows_give_the_estimate_back_and_every_draw_keeps_the_instruments_span():
    model = cv.proxy_svar(MODEL, WHOLE[50:], "rate")
    result = cv.irf(model, 4, indices=[np.arange(198)] * 2)
    assert_close(result.lower, result.point)
    rows = joint_bootstrap(model, settings_for(198, 20, seed=1)).sampler(0, 20).rows
    assert ((rows >= 48) == (np.arange(198) >= 48)).all()
    assert "blocks of 18" in cv.irf(model, 1, draws=10, workers=1).method


def _reweighted(weights, free, precision, horizon):
    """The responses per unit of the rate, by plain GLS with a weight on each row."""
    y, z = DATA.to_numpy(), SHORT.reindex(DATA.index).to_numpy()[1:]
    x, kept, there = np.c_[y[:-1], np.ones(199)], free.T.ravel() > 0, ~np.isnan(z)
    information = np.kron(precision, x.T * weights @ x)[np.ix_(kept, kept)]
    coef = np.zeros(12)
    coef[kept] = np.linalg.solve(information, (precision @ y[1:].T * weights @ x).ravel()[kept])
    coef = coef.reshape(3, 4)
    moments = (weights * (z - np.nanmean(z)))[there] @ (y[1:] - x @ coef.T)[there]
    return np.linalg.matrix_power(coef[:, :3], horizon) @ moments / moments[0]


@pytest.mark.parametrize("estimator", ["none", "ols", "fiml"])
def test_narrow_sets_have_the_variance_of_the_infinitesimal_jackknife(estimator):
    reduced, free = cv.var(DATA, 1), np.ones((4, 3)) if estimator == "none" else MASK
    if estimator != "none":
        reduced = cv.restrict(reduced, mask=free, estimator=estimator)
    precision = np.linalg.inv(reduced.sigma) if estimator == "fiml" else np.eye(3)
    result = cv.irf(cv.proxy_svar(reduced, SHORT, "rate"), 3, level=1e-4, **SETS)
    centre = _reweighted(np.ones(199), free, precision, 3)
    slopes = [(_reweighted(1 + step, free, precision, 3) - centre) for step in np.eye(199) * 1e-6]
    stderr = (result.upper - result.lower)[3, :, 0] / 2 / stats.norm.ppf(0.5 + 0.5e-4)
    assert_close(stderr, np.linalg.norm(slopes, axis=0) * 1e6, 1e-4)


def test_a_vecm_has_the_sets_of_the_var_that_it_equals():
    def ends(model, **options):
        result = cv.irf(cv.proxy_svar(model, SHORT, "rate"), 5, hac_lags=2, **SETS, **options)
        return np.array(result.bands[0.95])

    assert_close(ends(cv.vecm(DATA, 2, rank=3)), ends(MODEL), 1e-6)
    assert_close(
        ends(cv.vecm(DATA.cumsum(), 3, rank=0)), ends(cv.var(DATA[1:], 2), cumulative=True)
    )


def test_sets_follow_the_size_and_the_anchor():
    model = cv.proxy_svar(MODEL, WHOLE, "rate")
    unit = cv.irf(model, 3, **SETS)
    assert_close(cv.irf(model, 3, **SETS | {"size": -2}).lower, -2 * unit.upper)
    usual = cv.irf(model, 3, interval="anderson-rubin")
    assert_close(usual.upper, unit.upper * model.impact.loc["rate", "rate"])
    assert "taken as known" in " ".join(usual.notes)
    turned = cv.irf(cv.name_shocks(model, anchors={"rate": {"output": -1}}), 0, **SETS)
    assert_close(turned.lower[0, 0], -1 / unit.lower[0, 1])


@given(st.floats(-3, 3), st.floats(0.05, 3), st.floats(-0.95, 0.95))
def test_a_set_holds_exactly_the_values_that_the_test_accepts(top, bottom, correlation):
    point, values = top / bottom, np.linspace(-40, 40, 801) + 1e-3
    parts = (point, 1 - 2 * point * correlation + point**2, correlation - point, 1.0)
    ratio = Ratio(np.array([point]), *(np.array([part / bottom**2]) for part in parts[1:]))
    bands, gaps = confidence_sets(ratio, [0.9])
    inside = (bands[0.9][0] <= values) & (values <= bands[0.9][1])
    if gaps:
        inside &= ~((gaps[0.9][0] < values) & (values < gaps[0.9][1]))
    statistic = (top - values * bottom) ** 2 / (1 - 2 * values * correlation + values**2)
    assert (inside == (statistic <= stats.chi2.ppf(0.9, 1))).all()


def test_a_weak_instrument_warns_in_the_bootstrap_and_has_unbounded_sets():
    data, instrument = economy(0, 200, f=1)
    model = cv.proxy_svar(cv.var(data, 1), instrument, "rate")
    assert model.strength["wald"].iloc[0] < 3.84
    with pytest.warns(cv.CausalVarWarning) as caught:
        cv.irf(model, 2, size=1, draws=20, seed=1, workers=1)
    assert any("weak one" in str(w.message) and "anderson-rubin" in str(w.message) for w in caught)
    sets = cv.irf(model, 2, **SETS)
    assert (sets.lower.ravel()[0], sets.upper.ravel()[0]) == (1, 1)
    assert np.isneginf(sets.lower.ravel()[1:]).all()
    assert np.isposinf(sets.upper.ravel()[1:]).all()
    assert "unbounded in 8 cells" in " ".join(sets.notes)
    assert storage.from_json(storage.to_json(sets)) == sets


def test_copies_of_a_unit_that_share_its_instrument_add_no_precision():
    copies = pd.concat([DATA.assign(unit=name) for name in "ab"])
    alone, both = (cv.proxy_svar(m, WHOLE, "rate") for m in (MODEL, cv.var(copies, 2, by="unit")))
    assert_close(cv.irf(both, 3, **SETS).upper, cv.irf(alone, 3, **SETS).upper)
    with pytest.warns(cv.CausalVarWarning, match="share the instrument"):
        cv.irf(both, 1, draws=50, bootstrap="block", seed=1, workers=1)
    options = {"size": 1, "draws": 2000, "seed": 1, "workers": 1}
    by_date, one = cv.irf(both, 0, **options), cv.irf(alone, 0, bootstrap="residual", **options)
    assert "whole-date" in by_date.method
    assert np.allclose(by_date.upper - by_date.lower, one.upper - one.lower, rtol=0.15)


@pytest.mark.parametrize(
    ("instrument", "target", "message"),
    [
        (WHOLE.set_axis(WHOLE.index + 500), "rate", "none of the data's dates"),
        (WHOLE[:2], "rate", "no dates in common"),
        (WHOLE[:4], "rate", "only 2 rows"),
        (WHOLE * 0 + 3, "rate", r"constant \(always 3\)"),
        (WHOLE.where(WHOLE.index != "1990-01", np.inf), "rate", "infinite in 1990-01"),
        (WHOLE.resample("Q").sum(), "rate", "one frequency"),
        (WHOLE.to_numpy()[9:], "rate", "191 rows"),
        (DATA["output"].shift(), "rate", "exactly uncorrelated"),
        (WHOLE, ["rate", "output"], "too few instruments"),
        (pd.DataFrame({"x": WHOLE, "y": WHOLE**2}), "rate", "too many instruments"),
        (pd.DataFrame({"x": WHOLE, "y": -WHOLE}), ["rate", "output"], "cannot tell"),
        (WHOLE, "rates", "Did you mean 'rate'"),
    ],
)
def test_an_instrument_that_cannot_serve_is_refused_with_the_cause(instrument, target, message):
    with pytest.raises(cv.CausalVarError, match=message):
        cv.proxy_svar(MODEL, instrument, target)


def test_bands_that_would_be_wrong_are_refused():
    model = cv.proxy_svar(MODEL, WHOLE[100:], "rate")
    two = cv.proxy_svar(MODEL, DATA[["rate", "output"]].diff(), ["rate", "output"])
    for call, message in [
        (lambda: cv.irf(model, bootstrap="wild"), "leaves their product"),
        (lambda: cv.irf(model, block_length=60), "half of the instrument's 100"),
        (lambda: cv.irf(model, hac_lags=100, **SETS), "fewer than"),
        (lambda: cv.fevd(model, interval="anderson-rubin"), "for irf"),
        (lambda: cv.irf(two, **SETS), "one instrument"),
        (lambda: cv.irf(MODEL, **SETS), "interval"),
    ]:
        with pytest.raises(cv.ModelError, match=message):
            call()


def test_a_loose_prior_has_the_spread_of_the_sampling_law():
    data, instrument = economy(1, 1500, f=400, share=0.5)
    flat = cv.bvar(data, 1, tightness=100, sum_of_coefficients=False, single_unit_root=False)
    model = cv.name_shocks(cv.proxy_svar(flat, instrument, "rate"), ["policy"])
    drawn = cv.irf(model, 2, size=1, level=0.68, draws=2000, seed=1, workers=1)
    sets = cv.irf(cv.proxy_svar(cv.var(data, 1), instrument, "rate"), 2, level=0.68, **SETS)
    assert "posterior" in drawn.method
    np.testing.assert_allclose(drawn.upper - drawn.lower, sets.upper - sets.lower, rtol=0.15)
    np.testing.assert_allclose(drawn.upper, sets.upper, atol=0.015)


def test_without_dates_a_short_instrument_is_placed_by_its_row_numbers():
    undated, numbered = cv.var(DATA.reset_index(drop=True), 2), WHOLE.reset_index(drop=True)
    expected = cv.proxy_svar(MODEL, WHOLE[50:], "rate").impact
    assert_close(cv.proxy_svar(undated, numbered[50:], "rate").impact, expected)
    with pytest.raises(cv.DataError, match="150 rows"):
        cv.proxy_svar(undated, numbered[:150], "rate")


def test_a_very_short_or_miscoded_instrument_warns():
    with pytest.warns(cv.CausalVarWarning, match="only 6 rows"):
        assert cv.proxy_svar(MODEL, WHOLE[50:56], "rate").strength["full_f"].isna().all()
    with pytest.warns(cv.CausalVarWarning, match="-999 in 7 rows"):
        cv.proxy_svar(MODEL, WHOLE.mask(np.arange(200) % 30 == 5, -999), "rate")
