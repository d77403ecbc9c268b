"""Threshold VARs against plain loops, known truths, and tsDyn."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import causalvar as cv
import causalvar_r
from causalvar.core import storage
from causalvar.core.notes import has_note
from causalvar.threshold.result import ThresholdVAR
from comparisons.studies import states
from every_model import VERBS
from support import assert_close

DATA = states.switching(1, 160).set_axis(pd.period_range("1980Q1", periods=160, freq="Q"))
SPAN = "1995Q1..1996Q2"


def fitted(data=DATA, lags=1, state="z", **options):
    return cv.threshold_var(data, lags, state, **options)


@pytest.mark.parametrize(("lags", "delay"), [(2, 1), (1, 3), (0, 1)])
def test_the_search_is_a_plain_loop(lags, delay):
    rows = slice(max(lags, delay), None)
    x = np.column_stack([*(DATA.shift(lag + 1) for lag in range(lags)), np.ones(160)])[rows]
    y, level = DATA.to_numpy()[rows], DATA["z"].shift(delay).to_numpy()[rows]

    def resid(c):
        both = np.hstack([x * (level <= c)[:, None], x * (level > c)[:, None]])
        return y - both @ np.linalg.lstsq(both, y)[0]

    allowed = [c for c in level if 0.15 <= (level <= c).mean() <= 0.85]
    best = min(allowed, key=lambda c: np.linalg.det(resid(c).T @ resid(c)))
    model = fitted(lags=lags, delay=delay)
    assert model.threshold == best
    assert_close(model.resid, resid(best))
    assert list(model.regimes["low"].resid.index) == list(DATA.index[rows][level <= best])
    assert_close(model.loglik, sum(each.loglik for each in model.regimes.values()))


def test_a_large_sample_recovers_the_truth():
    model = fitted(states.switching(0, 20_000))
    assert model.threshold == pytest.approx(0.3, abs=0.02)
    assert_close(model.regimes["low"].lag_matrices[0], [[0.7, 0], [0.4, 0.5]], 0.05)


@settings(max_examples=4)
@given(st.sampled_from([1e-7, 1e7]), st.permutations(["z", "y"]))
def test_units_and_the_order_of_columns_change_nothing(unit, columns):
    def responses(data):
        cases = cv.irf(fitted(data, order=["y", "z"]), 2, draws=0)
        return cases.to_frame(shock=["z", "y"], response="y")["point"]

    assert_close(responses((DATA * [unit, 1] + [0, 1e4])[columns]), responses(DATA), 1e-6)


@pytest.mark.parametrize("options", [{"size": -2}, {"orthogonal": False, "cumulative": ["y"]}])
def test_equal_regimes_give_the_linear_responses(monkeypatch, options):
    model = fitted(lags=2, order=["y", "z"], trend="both")
    own = model._estimate
    equal = own._replace(coef=own.coef[[0, 0]], impact=own.impact[[0, 0]])
    monkeypatch.setattr(ThresholdVAR, "_estimate", equal)
    linear = cv.irf(model.regimes["low"], 5, draws=0, **options)
    for result in cv.irf(model, 5, draws=0, **options).values():
        assert_close(result.point, linear.point)


@pytest.mark.parametrize("size", [2, -2])
def test_responses_and_forecasts_are_those_of_a_plain_simulation(size):
    model, generator = fitted(), np.random.default_rng(0)
    regimes = [cv.svar(each, order=["z", "y"]) for each in model.regimes.values()]
    pool = np.vstack([each.shocks / each.shocks.std(ddof=0) for each in regimes])

    def means(now, shocks):
        for step in shocks:
            low, high = (
                now @ reduced.lag_matrices[0].T + reduced.coef.loc["const"].to_numpy()
                + step @ each.impact.to_numpy().T
                for reduced, each in zip(model.regimes.values(), regimes, strict=True)
            )  # fmt: skip
            now = np.where(now[:, :1] <= model.threshold, low, high)
            yield now.mean(axis=0)

    starts = np.repeat(DATA[:-1].query("z <= @model.threshold").to_numpy(), 500, axis=0)
    shocks = generator.choice(pool, (4, len(starts)))
    pushed = shocks.copy()
    pushed[0, :, 0] += size / regimes[0].impact.iloc[0, 0]
    expected = np.subtract([*means(starts, pushed)], [*means(starts, shocks)])
    found = cv.irf(model, 3, size=size, draws=0)["low"].point[..., 0]
    np.testing.assert_allclose(found, expected, atol=0.02)
    staying = cv.irf(regimes[0], 3, size=size, draws=0).point[..., 0]
    assert np.abs(found - staying).max() > 0.2
    ahead = [*means(np.tile(DATA.iloc[-1], (len(starts), 1)), shocks)]
    np.testing.assert_allclose(cv.forecast(model, 4, draws=40_000, seed=1).point, ahead, atol=0.04)


def test_bands_estimate_the_threshold_again_on_any_number_of_workers():
    model, options = fitted(exclude=SPAN), {"draws": 40, "seed": 1, "level": 0.8, "size": 1}
    cases = cv.irf(model, 2, **options, workers=1)
    assert cases == cv.irf(model, 2, **options, workers=2)
    assert "estimated again" in cases["low"].method
    assert cases["low"].draws is None
    assert cases.difference.upper[1, 1, 0] > cases.difference.lower[1, 1, 0]
    held = cv.irf(model, 2, **options, reselect=False, workers=1)
    assert not np.allclose(held["low"].lower, cases["low"].lower)


def test_linearity_is_rejected_only_where_it_is_false():
    assert states.rejections(20, states.linear, 19) <= 0.15
    assert states.rejections(4, states.switching, 19) == 1
    assert has_note(fitted().notes, "linearity_untested")


def test_it_is_saved_refitted_and_backtested():
    model = fitted(draws=9, seed=1, order=["y", "z"], exclude=SPAN)
    loaded = storage.from_json(storage.to_json(model))
    assert (loaded, repr(loaded)) == (model, repr(model))
    assert cv.refit(loaded, end="2010Q4") == fitted(DATA[:"2010Q4"], order=["y", "z"], exclude=SPAN)
    assert len(cv.backtest(model, 1, start="2019Q1").table)
    assert r"\begin{tabular}" in model.to_latex()
    with pytest.raises(cv.DataError):
        storage.from_json(storage.to_json(model).replace(repr(model.threshold), "99.0"))


@pytest.mark.parametrize("verb", ["fevd", "granger", "svar", "diagnose", "simulate", "vecm"])
def test_a_verb_that_needs_a_linear_model_points_to_the_regimes(verb):
    with pytest.raises(cv.ModelError, match=f"{verb}.*regimes"):
        VERBS[verb](fitted(), ["z", "y"])


def test_the_regimes_serve_those_verbs():
    model = fitted(lags=2)
    assert not hasattr(model, "coef")
    assert cv.granger(model.regimes, "z")["low"].pvalue < 0.01
    assert cv.irf(model.regimes, 2, draws=40, seed=1, workers=1).difference.bands


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"threshold": 50}, "threshold=50 leaves the high regime too few rows: 0"),
        ({"state": DATA["z"]}, "name of one of the variables"),
        ({"data": DATA.assign(z=1.0)}, "'z' is constant"),
        ({"data": DATA.assign(z=DATA["z"] > 0)}, "no threshold of 'z'"),
        ({"data": DATA.assign(z=DATA["z"].mask(DATA.index == "1990Q1"))}, "'z' has no value"),
        ({"data": DATA[:9]}, "cannot fill two regimes"),
        ({"delay": 0}, "delay"),
        ({"trim": 0.5}, "under 0.5"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_the_cause(options, message):
    with pytest.raises(cv.CausalVarError, match=message):
        fitted(**options)


def test_a_small_regime_warns_and_unusable_options_are_named():
    with pytest.warns(cv.CausalVarWarning, match="high regime only 6 rows"):
        fitted(threshold=DATA["z"][:-1].nlargest(7).iloc[-1])
    for name, value in {"bootstrap": "wild", "hac_lags": 2, "interval": "robust"}.items():
        with pytest.raises(cv.ModelError, match=name):
            cv.irf(fitted(), 2, **{name: value})


@pytest.mark.r
@pytest.mark.parametrize(
    "options",
    [
        {"lags": 2, "delay": 2, "order": ["y", "z"], "draws": 9},
        {"trend": "both", "threshold": 0.3},
        {"exclude": SPAN},
    ],
)
def test_base_r_and_tsdyn_agree(options):
    model = fitted(**options)
    check = causalvar_r.crosscheck(model)
    agreeing = set(check.table.query("status == 'agrees'")["quantity"])
    assert check.ok, check
    assert {"threshold", "coefficients by regime", "impact by regime"} <= agreeing, check
    assert ("a path on which regimes switch" in agreeing) == ("exclude" not in options), check
    wrong = dataclasses.replace(model, threshold=model.threshold + 1e-5)
    assert causalvar_r.crosscheck(wrong).verdict == "failed"


def test_a_regime_does_not_take_in_the_other_regimes_rows():
    model = cv.threshold_var(cv.datasets.us_macro()[["unemployment", "rate"]], 2, "rate")
    with pytest.raises(cv.ModelError, match="whole threshold VAR"):
        cv.refit(model.regimes["low"], lags=1)
    assert cv.refit(model, lags=1).nobs == model.nobs + 1
