"""Stochastic volatility: the samplers' laws, and what verbs make of the draws."""

import functools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal, stats

import causalvar as cv
from causalvar.core import storage
from causalvar.core.notes import has_note
from causalvar.kernels.log_variance import draw_dynamics, draw_path
from causalvar.models.bayes import latent, sweeps
from causalvar.models.bayes.convergence import convergence_table
from causalvar.present.chart import chart_of
from causalvar.resampling.settings import settings_for
from causalvar.resampling.source import source_of
from comparisons.studies import gibbs, latent_coverage
from support import simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

PRIOR = {"mean": 0, "tightness": 0.5, "sum_of_coefficients": False, "single_unit_root": False}
FIXED = {"seed": 1, "workers": 1, **PRIOR}
DATA, _, LOGS = latent_coverage.simulated(np.random.default_rng(2), 150, "each")


@functools.cache
def fitted(volatility, tails=None):
    return cv.bvar(DATA, 1, volatility=volatility, tails=tails, draws=1500, **FIXED)


def draws_of(model, count, first=0):
    return source_of(model, settings_for(model.nobs, count, seed=1)).sampler(first, count)


@pytest.mark.parametrize("name", ["common, t errors", "each", "holes and growth, common"])
def test_a_sampler_keeps_the_joint_law_of_parameters_and_data(name):
    assert gibbs.z_scores(name, 150).abs().max() < 3.5


@pytest.mark.parametrize(("name", "chains"), [("common", 400), ("each", 100)])
def test_that_test_finds_a_planted_fault(name, chains):
    assert gibbs.z_scores(name, chains, gibbs.FAULTS[name]).abs().max() > 3.5


@pytest.mark.r
def test_the_volatility_step_agrees_with_stochvol():
    from rpy2.robjects import FloatVector, r

    changes = cv.datasets.us_macro()["rate"].diff().dropna()
    changes = (changes - changes.mean()).to_numpy()
    theirs = r("""function(y) {
        set.seed(1)
        priors <- stochvol::specify_priors(
          mu = stochvol::sv_constant(0), phi = stochvol::sv_normal(0.95, 0.05),
          sigma2 = stochvol::sv_inverse_gamma(3, 0.2))
        fit <- stochvol::svsample(y, 6000, priorspec = priors, thinlatent = 4, quiet = TRUE)
        para <- stochvol::para(fit)
        c(colMeans(exp(stochvol::latent(fit) / 2)), mean(para[, "phi"]), mean(para[, "sigma"]^2))
    }""")(FloatVector(changes))
    random, path, phi, variance, kept = np.random.default_rng(1), 0 * changes, 0.95, 0.1, []
    for sweep in range(10_000):
        draw_path(random, path, np.ones(len(path)), changes**2, phi, variance, sweep < 20)
        phi, variance = draw_dynamics(random, path, phi)
        kept.append(np.append(np.exp(path / 2), [phi, variance]))
    errors = np.abs(np.mean(kept[500:], axis=0) / theirs - 1)
    assert errors[:-2].mean() < 0.02
    assert errors[:-2].max() < 0.08
    assert errors[-2] < 0.01
    assert errors[-1] < 0.15


def test_chains_without_volatility_give_the_conjugate_posterior():
    data = 100 + simulated(rows=60).cumsum()
    options = {"tightness": 0.3, "sum_of_coefficients": 1, "single_unit_root": 2, "season": 4}
    options |= {"pandemic": "2002Q1", "pandemic_scales": (3, 4, 2, 0.8), "mean": {"rate": 0.5}}
    options |= {"exog": simulated(rows=60, seed=4, names=list("xyz"))[["x"]] + 50}
    exact = cv.bvar(data, 2, exclude="1995Q1", **options)
    drawn = cv.bvar(data, 2, exclude="1995Q1", tails=1e6, draws=2000, seed=1, **options)
    assert (abs(drawn.coef - exact.coef) < 0.07 * exact.stderr).all(axis=None)
    assert_allclose(drawn.stderr, exact.stderr, rtol=0.06)
    scale = np.sqrt(np.outer(*[np.diag(exact.sigma)] * 2))
    assert_allclose(drawn.sigma / scale, exact.sigma / scale, atol=0.015)
    order = list(data)[::-1]
    ours, theirs = (cv.svar(model, order=order).stderr for model in (drawn, exact))
    assert_allclose(ours, theirs, rtol=0.08)


def test_each_shocks_volatility_is_found_whatever_the_units_and_the_order():
    model, units = fitted("each"), pd.Series([1e-5, 1.0, 1e6], list(DATA))
    truth = np.sqrt(np.exp(LOGS[1:]) @ (latent_coverage.IMPACT**2).T)
    assert np.corrcoef(np.log(truth).ravel(), np.log(model.scales).to_numpy().ravel())[0, 1] > 0.75
    other = cv.bvar((DATA * units).iloc[:, ::-1], 1, volatility="each", draws=1500, **FIXED)
    ratios = (other.scales / units / model.scales).to_numpy()
    assert np.abs(ratios - 1).mean() < 0.03


def test_the_hyperparameters_are_not_misled_by_an_outlier():
    data = simulated(rows=150)
    spoilt = data.copy()
    spoilt.iloc[-1] += 60
    options = {"mean": 0, "sum_of_coefficients": False, "single_unit_root": False}
    clean = cv.bvar(data, 2, **options)
    robust = cv.bvar(spoilt, 2, volatility="common", tails=5, draws=300, seed=1, **options)
    assert abs(robust.coef - clean.coef).max(axis=None) < 0.1


def test_future_volatility_follows_the_paths_own_law():
    model = fitted("common", 5)
    chain = latent.chain_of(model._fit.design.sample, model.recipe[0].options)
    draws = draws_of(model, 3000)
    factors = draws.future_volatility(3)
    places = latent.latent_sampler(model, 1).places
    covariance = factors[:, 2] @ draws.sigma @ factors[:, 2].mT
    logs = np.log(covariance[:, 0, 0] / chain.roots[places, 0, 0] ** 2)
    phi, variance, random = chain.persistence[:, 0], chain.variance[:, 0], np.random.default_rng(0)
    spread = np.sqrt(variance * (1 + phi**2 + phi**4))
    expected = random.normal(phi**3 * chain.paths[:, 0, -1], spread)
    assert stats.ks_2samp(logs, expected + np.log(5 / random.chisquare(5, 3000))).pvalue > 0.01
    assert_array_equal(draws_of(model, 5, 10).future_volatility(2), factors[10:15, :2])


def test_intervals_widen_after_turbulence_and_narrow_after_calm():
    table = latent_coverage.one_step("common", 24, draws=100)
    assert table.loc["with volatility", "calm"] < table.loc["without", "calm"]
    assert table.loc["with volatility", "turbulence"] > table.loc["without", "turbulence"]
    assert 0.85 < table.loc["with volatility"].mean() < 0.95


def test_the_dates_share_their_draws_and_have_their_own_covariance():
    model = fitted("common")
    dates = [model.scales["a"].idxmin(), model.scales["a"].idxmax()]
    cases = cv.over_time(cv.svar(model, order=model.names), at=dates)
    calm, wild = (draws_of(cases[date], 3000) for date in dates)
    assert_array_equal(calm.lag_matrices, wild.lag_matrices)
    for date, draws in zip(dates, (calm, wild), strict=True):
        assert draws.impact[:, 0, 0].mean() == pytest.approx(model.scales.loc[date, "a"])
    with pytest.raises(cv.CausalVarError, match="2000-01"):
        cv.over_time(model, at=["2000-01"])


def test_a_chain_runs_once_and_a_stored_model_keeps_only_its_seed(monkeypatch):
    runs, real = [], sweeps.run_chains
    monkeypatch.setattr(sweeps, "run_chains", lambda *given: runs.append(1) or real(*given))
    model = cv.bvar(DATA, 1, volatility="each", draws=60, **FIXED)
    text = storage.to_json(model)
    bands = cv.irf(cv.svar(storage.from_json(text), order=model.names), 2, draws=30, seed=1)
    cv.forecast(model, 2)
    assert len(runs) == 1
    assert len(text) < 100_000
    latent._by_digest.clear()
    assert cv.irf(cv.svar(storage.from_json(text), order=model.names), 2, draws=30, seed=1) == bands
    latent._by_digest.clear()
    assert cv.bvar(DATA, 1, volatility="each", draws=60, **FIXED | {"workers": 2}) == model
    assert len(runs) == 3


@pytest.mark.parametrize("volatility", ["common", "each"])
def test_every_identification_works_on_the_draws(volatility):
    model, few = fitted(volatility), {"draws": 40, "seed": 1, "workers": 1}
    signs = {"up": {"a": 1, "b": 1}}
    for identified in (
        cv.svar(model, long_run=True),
        cv.any_order(model),
        cv.max_share(model, "a", 4),
        cv.proxy_svar(model, DATA["a"].diff().rename("z"), "a"),
        cv.sign_svar(model, signs, **few),
    ):
        responses = cv.irf(identified, 2, **few)
        assert (responses.lower <= responses.upper).all()
        assert (responses.lower < responses.upper).any()
    narrative = [{"shock": "up", "date": "2005-01", "sign": 1}]
    if volatility == "each":
        with pytest.raises(cv.ModelError, match='Use volatility="common"'):
            cv.sign_svar(model, signs, narrative=narrative, **few)
    else:
        assert (
            cv.sign_svar(model, signs, narrative=narrative, **few).shocks.loc["2005-01", "up"] > 0
        )


def test_convergence_measures_match_an_autoregressions():
    noise = np.random.default_rng(0).standard_normal((2, 20_000, 2))
    draws = signal.lfilter([1], [1, -0.8], noise, axis=1)
    draws[1, :, 1] += 2 / np.sqrt(1 - 0.8**2)
    table = convergence_table(draws, ["mixed", "apart"])
    assert table.loc["mixed", "effective"] == pytest.approx(40_000 * 0.2 / 1.8, rel=0.1)
    assert_allclose(table["rhat"], [1, np.sqrt(1 + 4 / 3)], rtol=0.02)


def test_short_chains_warn_and_the_advice_mends_them():
    with pytest.warns(cv.CausalVarWarning, match=r"not mixed well.*draws=\d+") as said:
        cv.bvar(DATA, 1, volatility="common", draws=500, **FIXED)
    advised = int(str(said[0].message).split("draws=")[1].split()[0])
    longer = cv.bvar(DATA, 1, volatility="common", draws=advised, **FIXED)
    assert not has_note(longer.notes, "poor_mixing")


def test_a_rate_that_stands_still_is_refused_with_advice_that_works():
    data = DATA.cumsum()
    data.loc["2004-01":"2010-12", "c"] = 0.5
    options = FIXED | {"mean": 1, "draws": 300}
    with pytest.raises(cv.ModelError, match="stands exactly still"):
        cv.bvar(data, 1, volatility="each", **options)
    for advice in ({"volatility": "common"}, {"volatility": "each", "exclude": "2004-01..2010-12"}):
        assert cv.bvar(data, 1, **advice, **options).scales["c"].min() > 0.01


def test_the_picture_has_each_scale_within_its_band():
    model = fitted("each")
    for panel, name in zip(chart_of(model).panels, model.names, strict=True):
        band, line = panel.marks
        assert_array_equal(line.y, model.scales[name])
        assert ((band.lower < line.y) & (line.y < band.upper)).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"volatility": "all"}, "'common' or 'each'"),
        ({"tails": 2}, "above 2"),
        ({"volatility": "common", "draws": 5}, "20 or more"),
        ({"volatility": "common", "by": "a"}, "not for a panel"),
    ],
)
def test_bad_input_is_refused_by_name(options, message):
    with pytest.raises(cv.ModelError, match=message):
        cv.bvar(DATA, 1, **options)
