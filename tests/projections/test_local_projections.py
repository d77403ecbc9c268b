"""Local projections against statsmodels, a known truth, and the VAR that shares their impact."""

import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import causalvar as cv
from broken_samples import PANEL
from causalvar.core import storage
from causalvar.present.chart import chart_of
from causalvar.projections.studentized import ProjectionRatios
from causalvar.resampling.replay import as_draw
from comparisons.studies.instruments import NAMES, economy, truth
from support import assert_close

DATA, INSTRUMENT = economy(2, 160, f=60)
SPAN = "1986-03..1986-05"


def projected(data=DATA, impulse="rate", **options):
    return cv.local_projections(data, impulse, **{"horizon": 5, "lags": 1} | options)


@pytest.mark.parametrize("cumulative", [False, True])
@pytest.mark.parametrize(
    ("options", "lags", "kind"),
    [
        ({}, 2, ("HC1", None)),
        ({"exclude": SPAN}, 2, ("HC1", None)),
        ({"cov": "newey-west"}, 1, ("HAC", {"maxlags": 6})),
    ],
)
def test_a_horizon_is_the_regression_of_statsmodels(options, lags, kind, cumulative):
    data = DATA.copy()
    if "exclude" in options:
        data.loc["1986-03":"1986-05"] = np.nan
    outcome = sum(data["output"].shift(-h) for h in (range(6) if cumulative else [5]))
    lagged = [data.shift(lag) for lag in range(1, lags + 1)]
    regressors = sm.add_constant(np.hstack([data[["rate", "prices"]], *lagged]), prepend=False)
    fit = sm.OLS(outcome.to_numpy(), regressors, missing="drop").fit("pinv", *kind)
    result = projected(before="prices", cumulative=cumulative, level=0.9, **options)
    row = result.to_frame(response="output").iloc[5]
    expected = [fit.params[0], fit.bse[0], fit.nobs, fit.conf_int(0.1)[0, 0]]
    np.testing.assert_allclose(row[["point", "stderr", "nobs", "lower"]].astype(float), expected)


def test_the_impact_is_that_of_the_var():
    model, options = cv.var(DATA, 2), {"size": 1, "draws": 0}
    ordered = cv.irf(cv.svar(model, order=["prices", "rate", "output"]), 0, **options)
    result = projected(before="prices")
    assert_close(result.point[0, :, 0], ordered.point[0, :, 0])
    assert list(result.stderr[0, :, 0] == 0) == [True, False, True]
    proxy = cv.proxy_svar(model, INSTRUMENT, "rate")
    result, responses = projected(instrument=INSTRUMENT), cv.irf(proxy, 5, **options)
    assert_close(result.point[0], responses.point[0])
    assert_close(result.first_stage["robust_f"][0], proxy.strength["full_f"].iloc[0])
    assert len(chart_of(result, beside={"VAR": responses}).panels) == 3
    assert len(chart_of(responses, beside={"projections": result}).panels) == 3


def test_an_instrument_finds_the_truth_that_least_squares_misses():
    data, instrument = economy(0, 20_000, f=5000)
    result = projected(data.assign(z=instrument), instrument="z")
    assert result.names == NAMES
    assert (np.abs(result.point - truth()[:6]) <= 4 * result.stderr).all()
    assert result.stderr.max() < 0.03
    assert np.abs(projected(data).point - truth()[:6]).max() > 0.3


def test_a_short_instrument_costs_no_rows_of_controls():
    assert list(projected(instrument=INSTRUMENT[60:]).nobs) == [100, 99, 98, 97, 96, 95]


@settings(max_examples=8)
@given(st.tuples(*[st.sampled_from([1e-8, 1.0, 1e8])] * 3), st.permutations(NAMES))
def test_units_levels_and_the_order_of_columns_change_nothing(units, order):
    options = {"instrument": INSTRUMENT, "horizon": 2, "interval": "joint"}
    changed = projected(((DATA + 1e5) * units)[order], **options).upper[..., 0]
    back = pd.DataFrame(changed, columns=order)[NAMES] / units * units[0]
    assert_close(back, projected(**options).upper[..., 0], 1e-7)


def test_joint_bands_of_independent_estimates_have_sidaks_critical_value():
    noise = {"y": np.random.default_rng(0).standard_normal(5000)}
    result = projected(noise, "y", horizon=10, interval="joint", level=0.9)
    multiples = (result.upper - result.point)[1:] / result.stderr[1:]
    np.testing.assert_allclose(multiples, stats.norm.ppf((1 + 0.9**0.1) / 2), atol=0.02)


def test_the_ends_of_a_robust_set_are_where_the_reduced_forms_test_rejects():
    result = projected(instrument=INSTRUMENT, interval="anderson-rubin", lags=0, horizon=2)
    regressors = sm.add_constant(np.c_[INSTRUMENT, DATA.shift()])
    for end in (result.lower[2, 1, 0], result.upper[2, 1, 0]):
        rest = (DATA["output"].shift(-2) - end * DATA["rate"]).to_numpy()
        fit = sm.OLS(rest, regressors, missing="drop").fit(cov_type="HC1")
        assert fit.pvalues[1] == pytest.approx(0.05)


@pytest.mark.parametrize(
    "options",
    [{"before": "prices", "cumulative": ["output"]}, {"data": PANEL, "by": "unit"}],
    ids=["sums", "panel"],
)
def test_the_bootstraps_stacked_ratios_are_those_of_the_plain_regressions(options):
    result = projected(**options)
    own = result._regressions
    draw = as_draw(cv.var(own.sample, 1)._fit)
    ratios = ProjectionRatios(regressions=own, truth=np.zeros((6, 3)))(draw)
    assert_close(ratios[0, 1:], result.point[1:, :, 0] / result.stderr[1:, :, 0], 1e-7)


def test_bootstrap_bands_lean_against_the_bias_of_a_persistent_series():
    walk = {"y": np.random.default_rng(1).standard_normal(120).cumsum()}
    plain, drawn = (projected(walk, "y", horizon=8, draws=n, seed=1, workers=1) for n in (0, 300))
    assert "draws=1000" in " ".join(plain.notes)
    assert (plain.seed, drawn.seed, drawn.draw_count) == (None, 1, 300)
    assert np.array_equal(plain.point, drawn.point)
    assert (drawn.lower + drawn.upper - 2 * drawn.point)[8] > drawn.stderr[8] / 2
    again = projected(walk, "y", horizon=8, draws=300, seed=1, workers=2)
    assert again == drawn


def test_units_that_share_their_shocks_get_a_warning_and_a_covariance():
    copies = pd.concat([DATA.assign(unit=name) for name in "abcd"])
    with pytest.warns(cv.CausalVarWarning, match="2.0 times as large"):
        projected(copies, by="unit", cov="augmented")
    with pytest.warns(cv.CausalVarWarning, match="share shocks.*158 dates"):
        projected(copies, by="unit")
    pooled = projected(copies, by="unit", cov="driscoll-kraay", instrument=INSTRUMENT)
    assert_close(pooled.stderr, projected(cov="newey-west", instrument=INSTRUMENT).stderr)
    assert storage.from_json(storage.to_json(pooled)) == pooled


def test_a_weak_instrument_warns_unless_the_bands_allow_for_it():
    data, instrument = economy(0, 200, f=1)
    with pytest.warns(cv.CausalVarWarning, match="weak.*anderson-rubin"):
        projected(data, instrument=instrument)
    sets = projected(data, instrument=instrument, interval="anderson-rubin")
    assert np.isinf(sets.upper).any()
    assert "unbounded" in " ".join(sets.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"horizon": 155}, "horizon 149 leaves 9 rows for 8 regressors.*fits is 148"),
        ({"lags": 200}, "horizon 0 leaves 0 rows"),
        ({"instrument": INSTRUMENT[-12:]}, "horizon 3 leaves 9 rows with an instrument"),
        ({"instrument": INSTRUMENT.set_axis(INSTRUMENT.index + 400)}, "none of the data's dates"),
        ({"instrument": INSTRUMENT * 0}, "constant"),
        ({"instrument": DATA["output"].shift()}, "repeats the controls"),
        ({"instrument": "surprise"}, "there is no 'surprise'"),
        ({"data": DATA.assign(rate=DATA["output"].shift())}, "exactly predicted"),
        ({"data": DATA.assign(prices=1.0)}, "'prices' is constant"),
        ({"before": "rate"}, "cannot be among before"),
        ({"hac_lags": 3}, "newey-west"),
        ({"interval": "anderson-rubin"}, "exactly one instrument"),
        ({"instrument": INSTRUMENT, "draws": 10}, "without an instrument"),
    ],
)
def test_what_cannot_be_estimated_is_refused_with_the_cause(options, message):
    with pytest.raises(cv.CausalVarError, match=message):
        projected(**options)


def test_an_impulse_of_a_few_events_warns():
    with pytest.warns(cv.CausalVarWarning, match="about 3 rows in which"):
        projected(DATA.assign(strike=np.arange(160) % 50 == 20), "strike")


def test_size_scales_every_number_and_sets_it_beside_a_var_of_that_size():
    data = cv.datasets.us_macro()[["unemployment", "rate"]]
    options = {"horizon": 3, "lags": 2, "before": "unemployment"}
    unit, cut = (cv.local_projections(data, "rate", size=each, **options) for each in (1, -0.25))
    assert cut.point[0, 1, 0] == -0.25
    np.testing.assert_allclose([cut.lower, cut.stderr], [-unit.upper / 4, unit.stderr / 4])
    responses = cv.irf(cv.svar(cv.var(data, 2)), 3, size=-0.25, draws=0)
    with warnings.catch_warnings(action="error", category=cv.CausalVarWarning):
        responses.plot(shock="rate", beside={"projection": cut})
