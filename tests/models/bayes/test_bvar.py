"""The Minnesota posterior against textbook formulas, written here without any factor."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import causalvar as cv
from broken_samples import GAP, PANEL, SPAN, TABLE
from causalvar.core.recipe import Step
from causalvar.data.prepare import prepare
from causalvar.models.bayes import hyperparameters
from causalvar.models.bayes.bvar import posterior_model
from causalvar.models.bayes.minnesota import Hyper, minnesota
from causalvar.resampling.settings import settings_for
from causalvar.resampling.source import source_of

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

DATA = TABLE.iloc[:50]
OFF = {"sum_of_coefficients": False, "single_unit_root": False}


def regression(data, lags):
    x = pd.concat([data.shift(lag) for lag in range(1, lags + 1)], axis=1).assign(const=1.0)
    return x.to_numpy()[lags:], data.to_numpy()[lags:]


def updated(state, x, y):
    mean, omega, scale, df = state
    gain = omega @ x / (1 + x @ omega @ x)
    error = y - x @ mean
    scale = scale + np.outer(error, error) / (1 + x @ omega @ x)
    return mean + np.outer(gain, error), omega - np.outer(gain, x @ omega), scale, df + 1


def filtered(data, lags, tightness, mu=None, delta=None, own=1.0, scales=None):
    """The posterior, and the sum of the log one-step predictive densities."""
    (x, y), k = regression(data, lags), data.shape[1]
    scales = np.ones(len(y)) if scales is None else scales
    calm = y[: np.argmax(np.append(scales, 2) != 1)]
    psi = np.array([np.polyfit(v[:-1], v[1:], 1, full=True)[1][0] for v in calm.T]) / (
        len(calm) - 3
    )
    variances = [tightness**2 / lag**2 / each for lag in range(1, lags + 1) for each in psi]
    state = np.eye(k * lags + 1, k) * own, np.diag([*variances, 1e7]), np.diag(psi), k + 2
    level = data.to_numpy()[:lags].mean(axis=0)
    for row in np.diag(level) / mu if mu else ():
        state = updated(state, np.append(np.tile(row, lags), 0), row * own)
    if delta:
        state = updated(state, np.append(np.tile(level, lags), 1) / delta, level / delta)
    total = 0.0
    for row, outcome, s in zip(x, y, scales, strict=True):
        mean, omega, scale, df = state
        shape = scale * (s**2 + row @ omega @ row) / (df - k + 1)
        total += stats.multivariate_t(row @ mean, shape, df=df - k + 1).logpdf(outcome)
        state = updated(state, row / s, outcome / s)
    return state, total


def draws_of(model, count):
    return source_of(model, settings_for(model.nobs, count, seed=1)).sampler(0, count)


@pytest.mark.parametrize(
    ("rows", "lags", "mu", "delta", "own"),
    [
        (50, 2, False, False, 1),
        (50, 2, 0.7, 2.0, 1),
        (50, 1, False, 0.5, 0.3),
        (50, 2, 0.4, 1.0, 0),
        (14, 6, 1.5, False, 1),
    ],
)
def test_evidence_and_moments_are_those_of_one_step_predictions(rows, lags, mu, delta, own):
    data = DATA.iloc[:rows]
    model = cv.bvar(
        data, lags, tightness=0.3, sum_of_coefficients=mu, single_unit_root=delta, mean=own
    )
    (mean, omega, scale, df), evidence = filtered(data, lags, 0.3, mu, delta, own)
    assert model.log_evidence == pytest.approx(evidence, abs=1e-5)
    assert_allclose(model.coef, mean, atol=1e-6)
    assert_allclose(model.sigma, scale / (df - 4), rtol=1e-6)
    assert_allclose(model.stderr**2, np.outer(omega.diagonal(), scale.diagonal()) / (df - 4), 1e-5)


def test_the_pandemic_scales_the_shocks_in_the_fit_and_in_forecasts():
    scales = np.append(np.ones(43), [5, 9, 4, 2.5, 1.75])
    model = cv.bvar(
        DATA, 2, tightness=0.3, sum_of_coefficients=1, single_unit_root=1,
        pandemic=DATA.index[-5], pandemic_scales=(5, 9, 4, 0.5),
    )  # fmt: skip
    (mean, *_), evidence = filtered(DATA, 2, 0.3, 1, 1, scales=scales)
    assert model.log_evidence == pytest.approx(evidence, abs=1e-5)
    assert_allclose(model.coef, mean, atol=1e-6)
    sigma, first = model.sigma.to_numpy(), model.lag_matrices[0]
    second = 1.375**2 * first @ sigma @ first.T + 1.1875**2 * sigma
    expected = np.sqrt([1.375**2 * sigma.diagonal(), second.diagonal()])
    assert_allclose(cv.forecast(model, 2).stderr, expected)
    earlier = cv.forecast(model, 1, data=DATA.iloc[:-4])
    assert_allclose(earlier.stderr.iloc[0], 9 * np.sqrt(sigma.diagonal()))


def test_the_scales_of_a_simulated_pandemic_are_found_and_drawn():
    errors = np.random.default_rng(0).standard_normal((120, 6))
    errors[100:] *= np.append([20, 60], 1 + 14 * 0.7 ** np.arange(18))[:, None]
    model = cv.bvar(errors.cumsum(axis=0), 1, pandemic=100, **OFF)
    assert_allclose(model.hyperparameters["pandemic_scales"], [20, 60, 15, 0.7], rtol=0.5)
    low, high = np.quantile(draws_of(model, 800).pandemic_scales, [0.01, 0.99], axis=0)
    assert (low < [20, 60, 15, 0.7]).all()
    assert (high > [20, 60, 15, 0.7]).all()


def test_a_loose_prior_gives_least_squares_on_any_sample():
    exog = pd.DataFrame({"x": np.sin(np.arange(160.0)) * 1e-5}, TABLE.index)
    for data, more in [
        (TABLE, {"exog": exog}),
        (TABLE, {"exclude": SPAN}),
        (PANEL, {"by": "unit"}),
    ]:
        loose = cv.bvar(data, 2, tightness=1e6, **OFF, **more)
        assert_allclose(loose.coef, cv.var(data, 2, **more).coef, rtol=1e-5, atol=1e-6)


def test_excluded_rows_do_not_reach_the_prior():
    spoilt = TABLE.mask(np.tile(GAP[:, None], 3), 1e4)
    assert_array_equal(cv.bvar(spoilt, 2, exclude=SPAN).coef, cv.bvar(TABLE, 2, exclude=SPAN).coef)


def test_the_chosen_tightness_is_the_mode_and_its_draws_follow_the_posterior():
    model, grid = cv.bvar(DATA, 2, **OFF), np.geomspace(0.02, 4, 600)
    prior = minnesota(model._fit.design, np.ones(3), np.full(model.nobs, -1))
    # Mode 0.2 and standard deviation 0.4.
    hyperprior = stats.gamma(1.640388, scale=0.312311)
    logs = [prior.log_evidence(Hyper(each, 0, 0)) for each in grid] + hyperprior.logpdf(grid)
    best = model.hyperparameters["tightness"]
    assert best == pytest.approx(grid[logs.argmax()], rel=0.005)
    mass = integrate.cumulative_trapezoid(np.exp(logs - logs.max()), grid, initial=0)
    pool, weights = hyperparameters.weighted_draws(prior, Hyper(best, 0, 0), np.arange(7) == 0, 1)
    shares = [0.05, 0.5, 0.95]
    drawn = np.quantile(pool[:, 0], shares, weights=weights, method="inverted_cdf")
    assert_allclose(drawn, np.interp(shares, mass / mass[-1], grid), rtol=0.01)


def test_draws_have_the_posteriors_moments_and_so_do_structural_equations():
    model = cv.bvar(DATA.iloc[:25], 1, tightness=0.5, sum_of_coefficients=2, single_unit_root=2)
    draws = draws_of(model, 20_000)
    coef = np.concatenate([draws.lag_matrices[:, 0].mT, draws.terms], axis=1)
    assert_allclose((coef.mean(axis=0) - model.coef) / model.stderr, 0, atol=0.03)
    assert_allclose(coef.std(axis=0), model.stderr, rtol=0.02)
    assert_allclose(draws.sigma.mean(axis=0), model.sigma, atol=0.015)
    slopes = np.linalg.solve(draws.sigma[:, :2, :2], draws.sigma[:, :2, 2:])
    last = np.concatenate([coef[:, :, 2:] - coef[:, :, :2] @ slopes, slopes], axis=1)[..., 0]
    stderr = cv.svar(model, order=model.names).stderr["rate"]
    assert_allclose(last.std(axis=0), stderr.iloc[:6], rtol=0.02)


def test_bands_are_posterior_ones_on_any_number_of_workers():
    model = cv.svar(cv.bvar(DATA, 2, **OFF), long_run=True)
    one, two = (cv.irf(model, 3, draws=50, seed=2, workers=n) for n in (1, 2))
    assert one == two
    assert "posterior draws, with the hyperparameters drawn too" in one.method
    with pytest.raises(cv.ModelError, match="no bootstrap"):
        cv.irf(model, bootstrap="wild")


def test_nothing_of_least_squares_is_shown():
    model = cv.bvar(DATA, 1, mean=0, **OFF)
    sparse = cv.svar(model, parents={"prices": ["output"]})
    for each in (model, sparse, cv.svar(model, long_run=True)):
        assert each.overid is None
        assert not hasattr(each, "b_stderr")
        assert "pvalue" not in each.to_frame()
        assert "p <" not in repr(each)
        with pytest.raises(cv.ModelError, match="posterior"):
            _ = each.pvalues
        with pytest.raises(cv.ModelError, match=r"granger cannot.*cv\.bvar"):
            cv.granger(each, "rate")


@settings(max_examples=5, derandomize=True, deadline=None)
@given(st.permutations(list(DATA)), st.lists(st.integers(-6, 6), min_size=3, max_size=3))
def test_neither_units_nor_column_order_matter(order, powers):
    units = pd.Series(10.0 ** np.array(powers), DATA.columns)
    plain, other = (
        cv.bvar(DATA, 2, mean={"rate": 0}),
        cv.bvar((DATA * units)[order], 2, mean={"rate": 0}),
    )
    assert other.hyperparameters == pytest.approx(plain.hyperparameters, rel=1e-3)
    assert_allclose(
        cv.forecast(other, 3).point[list(DATA)] / units, cv.forecast(plain, 3).point, 1e-3
    )


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (DATA, {"pandemic": "2020Q1"}, "pandemic: 2020Q1 is outside the sample"),
        (DATA, {"pandemic": "1980Q4"}, "before the pandemic"),
        (DATA, {"pandemic_scales": (2, 2, 2, 0.5)}, "needs pandemic"),
        (DATA, {"pandemic": "1990Q1", "pandemic_scales": (2, 2, 2, 2)}, "a decay from 0 to 1"),
        (DATA, {"tightness": 0}, "must be positive"),
        (DATA, {"single_unit_root": True}, "or False"),
        (DATA, {"mean": {"rat": 0}}, "Did you mean 'rate'"),
        (DATA.assign(rate=3.0), {}, "'rate' is constant"),
        (DATA.assign(rate=np.arange(50.0)), {}, "'rate' is constant, or follows exactly"),
        (DATA.iloc[:5], {}, "too few rows"),
        (DATA.iloc[:2], {}, "too few rows"),
    ],
)
def test_bad_input_is_refused_by_name(data, options, message):
    with pytest.raises(cv.CausalVarError, match=message):
        cv.bvar(data, 2, **options)


def test_a_model_stored_with_sums_centred_on_one_still_draws_around_its_estimate():
    options = (
        cv.bvar(DATA, 2, mean=0, tightness=0.3, sum_of_coefficients=0.01, single_unit_root=False)
        .recipe[0]
        .options
    )
    del options["sums_at_mean"]
    old = posterior_model(prepare(DATA)[0], Step(verb="bvar", options=options))
    assert_allclose(old.lag_matrices.sum(axis=0).diagonal(), 1, atol=0.2)
    assert_allclose(draws_of(old, 2000).lag_matrices.mean(axis=0), old.lag_matrices, atol=0.02)


def test_under_a_loose_prior_seasons_and_time_effects_are_those_of_least_squares():
    for data, options in ((DATA, {"season": 4}), (PANEL, {"by": "unit", "time_effects": True})):
        loose = cv.bvar(data, 2, tightness=1e4, **OFF, **options)
        assert_allclose(loose.coef, cv.var(data, 2, **options).coef, atol=1e-4)
    with pytest.raises(cv.ModelError, match="absorb the levels"):
        cv.bvar(PANEL, 1, by="unit", time_effects=True, single_unit_root=1)
