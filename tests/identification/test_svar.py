"""Every scheme on every kind of model, and the recursive schemes."""

import functools

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from causalvar.dynamics.irf import ResponseStatistic
from causalvar.resampling.bootstrap import bootstrap
from causalvar.resampling.settings import settings_for
from support import IMPACT, LAGS, assert_close, simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

N = np.nan
CHAIN = {"prices": ["output"], "rate": ["prices"]}
SCHEMES = {
    "order": {"order": ["rate", "output", "prices"]},
    "parents": {"parents": CHAIN},
    "graph as A": {"a": [[N, 0, 0], [N, N, 0], [0, N, N]]},
    "B": {"b": [[N, 0, N], [N, N, 0], [0, 0, N]]},
    "long run": {"long_run": True},
    "independent": {"independent": True},
    "volatility": {"volatility": "2010Q1"},
}


def data(rows=160, cointegrated=False):
    """Fat-tailed shocks whose variances change halfway, with an exogenous series ``oil``."""
    random = np.random.default_rng(3)
    shocks = random.standard_t(4, (rows, 3))
    shocks[rows // 2 :] *= [2.0, 1.0, 0.5]
    lag = np.eye(3) + np.outer([-0.4, 0.1, 0.1], [1, -1, 0.5]) if cointegrated else LAGS[0]
    oil = random.standard_normal(rows)
    values = shocks @ IMPACT.T + np.outer(oil, [1.0, 0.5, 0.0]) * (not cointegrated) + 0.5
    for t in range(1, rows):
        values[t] += lag @ values[t - 1]
    dates = pd.period_range("1990Q1", periods=rows, freq="Q")
    return pd.DataFrame(values, dates, ["output", "prices", "rate"]), pd.DataFrame(
        {"oil": oil}, dates
    )


def simultaneous():
    equations = {"output": ["oil"], "prices": ["output.l0"], "rate": []}
    return cv.sem(pd.concat(data(), axis=1), equations, lags=1)


MODELS = {
    "terms": lambda: cv.var(data()[0], 2, trend="both", season=4, exog=data()[1]),
    "no lags": lambda: cv.var(data()[0], 0),
    "weighted": lambda: cv.var(data()[0], 1, weights=np.linspace(1, 3, 160)),
    "subset": lambda: cv.restrict(cv.var(data()[0], 2), mask=MASK, estimator="egls"),
    "reduced SVAR": lambda: cv.gets(cv.svar(cv.var(data()[0], 1))),
    "VECM": lambda: cv.vecm(data(cointegrated=True)[0], 2, rank=1),
    "restricted VECM": lambda: cv.vecm(
        data(cointegrated=True)[0], 2, rank=1, trend="restricted_trend", alpha=[[N], [N], [0]]
    ),
    "SEM": simultaneous,
}
MASK = np.vstack([np.tri(3).T, np.eye(3), np.ones(3)])


@functools.cache
def identified(kind, scheme):
    return cv.svar(model_of(kind), **SCHEMES[scheme])


@functools.cache
def model_of(kind):
    return MODELS[kind]()


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("kind", MODELS)
def test_a_scheme_keeps_the_reduced_form_and_is_replayed_in_draws(kind, scheme):
    model, found = model_of(kind), identified(kind, scheme)
    assert_close(found.lag_matrices, model.lag_matrices)
    assert_close(found.impact @ found.impact.T, found.sigma)
    same = cv.irf(found, 4, indices=np.arange(found.nobs)[None], reselect=False)
    assert_close(same.lower, same.point)
    statistic = ResponseStatistic(horizon=3, orthogonal=True, cumulated=[])
    settings = settings_for(found.nobs, 4, seed=1, workers=1, bias_correct=False)
    fast, plain = (bootstrap(found, statistic, settings, plain=p).values for p in (False, True))
    assert len(fast) == 4
    assert_close(fast, plain)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_saved_svar_is_identified_again_from_its_reduced_form(scheme, tmp_path):
    found = identified("subset", scheme)
    cv.save(found, tmp_path / "svar.json")
    loaded = cv.load(tmp_path / "svar.json")
    assert loaded == found
    assert "Impact" in repr(loaded)
    again, direct = cv.svar(loaded, parents=CHAIN), identified("subset", "parents")
    assert [each.verb for each in again.recipe] == [each.verb for each in direct.recipe]
    assert again.notes == direct.notes
    assert_close(again.stderr, direct.stderr)
    assert_close(again.impact, direct.impact)


@pytest.mark.parametrize("scheme", ["B", "long run", "independent", "volatility"])
def test_bands_do_not_depend_on_the_workers(scheme):
    found = identified("terms", scheme)
    one, three = (cv.irf(found, 3, draws=30, seed=2, workers=count) for count in (1, 3))
    assert np.array_equal(one.lower, three.lower)


@pytest.mark.parametrize(
    "scheme", [{}, {"b": [[N]]}, {"a": N}, *map(SCHEMES.get, list(SCHEMES)[-3:-1])]
)
def test_one_variable_has_its_standard_deviation_as_impact(scheme):
    model = cv.var(data()[0][["rate"]], 1)
    found = cv.svar(model, **scheme)
    assert_close(found.impact, np.sqrt(model.sigma))
    assert (cv.irf(found, 1, draws=10, seed=0).lower > 0).all()


def test_an_order_is_a_cholesky_factor_and_a_default_one_is_noted():
    model, order = cv.var(simulated(), 2), ["rate", "output", "prices"]
    found = cv.svar(model, order=order)
    assert found.order == order
    assert_close(found.impact.loc[order, order], np.linalg.cholesky(model.sigma.loc[order, order]))
    assert (found.notes, found.overid, found.loglik) == ((), None, model.loglik)
    assert "assumed" in cv.svar(model).notes[0]
    assert not cv.svar(cv.svar(model), order=order).notes


def test_structural_equations_are_those_of_ols():
    import statsmodels.api as sm

    frame = simulated()
    found = cv.svar(cv.var(frame, 1), parents=CHAIN)
    regressors = frame.shift().add_suffix(".l1").assign(const=1.0, **{"prices.l0": frame.prices})
    ols = sm.OLS(frame.rate[1:], regressors[1:]).fit()
    assert_close(found.coef.loc[ols.params.index, "rate"], ols.params)
    assert_close(found.stderr.loc[ols.params.index, "rate"], ols.bse)


@pytest.mark.parametrize("kind", ["subset", "VECM", "restricted VECM", "SEM"])
def test_overid_adds_the_zeros_of_the_structure_to_the_models_own(kind):
    model, found = model_of(kind), identified(kind, "parents")
    precision = np.linalg.inv(model.sigma)
    partial = precision[0, 2] ** 2 / precision[0, 0] / precision[2, 2]
    statistic, df = (model.overid.statistic, model.overid.df) if model.overid else (0, 0)
    assert found.overid.statistic == pytest.approx(statistic - model.nobs * np.log(1 - partial))
    assert found.overid.df == df + 1
    assert found._parameters == model._parameters - 1
    assert identified(kind, "order").overid == model.overid


def test_standard_errors_on_a_subset_var_match_the_spread_of_estimates():
    mask = np.vstack([np.eye(3), np.ones(3)])
    samples = (simulated([0.6 * np.eye(3)], rows=200, seed=seed) for seed in range(100))
    found = [cv.svar(cv.restrict(cv.var(each, 1), mask=mask)) for each in samples]
    spread = np.std([each.coef for each in found], axis=0)
    np.testing.assert_allclose(np.mean([each.stderr for each in found], axis=0), spread, rtol=0.25)


def test_a_parents_doubts_stay():
    model = cv.restrict(cv.var(simulated(), "aic"))
    assert model.notes
    assert set(model.notes) <= set(cv.svar(model, long_run=True).notes)


def test_a_vecm_has_no_more_transitory_shocks_than_its_rank():
    with pytest.raises(cv.ModelError, match=r"2 transitory shocks.*rank is 1"):
        cv.svar(model_of("VECM"), long_run=[[N, 0, 0]] * 3)
    frame = data(cointegrated=True)[0]
    with pytest.raises(cv.ModelError, match=r"not identified.*b\['output', 'prices'\]"):
        cv.svar(cv.vecm(frame, 2, rank=2), long_run=True)
    found = cv.svar(cv.vecm(frame, 2, rank=2), long_run=True, b=[[N] * 3, [N, N, 0], [N] * 3])
    assert_close(cv.irf(found, 3000, draws=0).point[-1], found.long_run)


def test_a_transitory_shock_to_a_weakly_exogenous_variable_is_signed_by_another():
    found = identified("restricted VECM", "long run")
    assert any("'rate' shock cannot move its own" in note for note in found.notes)
    assert cv.irf(found, 0, draws=30, seed=1).lower[0, 0, 2] > 0


def test_long_run_zeros_at_rank_zero_and_full_rank_are_those_of_a_var():
    frame = simulated()
    for rank, levels, lags in [(0, frame.cumsum(), 3), (3, frame[1:], 2)]:
        expected = cv.svar(cv.var(frame[1:], 2), long_run=True)
        found = cv.svar(cv.vecm(levels, lags, rank=rank), long_run=True)
        assert_close(found.impact, expected.impact * np.sqrt(1 - 7 / found.nobs))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": ["rate", "output"]}, "lacks 'prices'"),
        ({"order": ["rate", "output", "price"]}, "Did you mean 'prices'"),
        ({"parents": {"rate": "prices", "prices": "rate"}}, "cycle"),
        ({"parents": {"rate": "rate"}}, "cycle"),
        ({"parents": ["rate"]}, "maps each effect"),
        ({"parents": CHAIN, "independent": True}, "one scheme.*parents and independent"),
        ({"independent": "yes"}, "True or False"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(cv.ModelError, match=message):
        cv.svar(model_of("no lags"), **options)
