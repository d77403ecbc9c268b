"""A VECM and a SEM are models like any other: every verb takes them, or says why not."""

import numpy as np
import pytest

import causalvar as cv
from cointegrated_support import BETA, MARKET, batch_and_plain, cointegrated, market
from support import assert_close

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

n = np.nan
EXOGENOUS = [[n, n], [n, n], [n, n], [0, 0]]
MODELS = {
    "vecm": lambda: cv.vecm(cointegrated(), 2, rank=2),
    "restricted": lambda: cv.vecm(cointegrated(), 2, trend="restricted_trend", alpha=EXOGENOUS),
    "sem": lambda: cv.sem(market(), MARKET | {"tax": ["q.l0"]}, lags=1, estimator="3sls"),
}
FEW = {"draws": 4, "seed": 0, "workers": 1}


def future(model):
    names = model._fit.design.sample.exog_names
    return {name: [0.0, 1.0] for name in names} or None


VERBS = {
    "irf": lambda m: cv.irf(m, 4, **FEW),
    "fevd": lambda m: cv.fevd(m, 4, **FEW),
    "historical_decomposition": cv.historical_decomposition,
    "forecast": lambda m: cv.forecast(m, 2, exog=future(m)),
    "serial_test": cv.serial_test,
    "bg": lambda m: cv.serial_test(m, kind="bg"),
    "arch_test": cv.arch_test,
    "normality_test": cv.normality_test,
    "chow_test": lambda m: cv.chow_test(m, "1995Q1"),
    "stability": cv.stability,
    "diagnose": lambda m: cv.diagnose(m, **FEW),
    "by equation": lambda m: cv.diagnose(m, by="equation", **FEW),
    "compare": lambda m: cv.compare([m, cv.gets(m)]),
    "restrict": cv.restrict,
    "granger": lambda m: cv.granger(m, m.names[0]),
    "instantaneous": lambda m: cv.instantaneous(m, m.names[0]),
    "causality_table": cv.causality_table,
    "geweke": lambda m: cv.geweke(m, m.names[0]),
    "svar": lambda m: cv.irf(cv.svar(m, order=m.names[::-1]), 4, **FEW),
    "partial_correlations": cv.partial_correlations,
    "chains": cv.chains,
    "check_chain": lambda m: cv.check_chain(m, m.names),
    "independence_graph": cv.independence_graph,
    "lagged graph": lambda m: cv.independence_graph(m, lagged=True),
    "dags": cv.dags,
    "check_dag": lambda m: cv.check_dag(m, {m.names[1]: [m.names[0]]}),
    "gets": lambda m: cv.irf(cv.gets(m), 4, **FEW),
    "discover": lambda m: cv.irf(cv.discover(m), 4, **FEW),
    "by graph": lambda m: cv.irf(cv.discover(m, "graph"), 4, **FEW),
    "by chain": lambda m: cv.irf(cv.discover(m, "chain"), 4, **FEW),
    "arrow_support": lambda m: cv.arrow_support(cv.discover(m), **FEW),
    "monte_carlo": lambda m: cv.monte_carlo(m, cv.gets(m), nobs=100, **FEW),
}
# Integrated series have no spectrum, and a SEM has its same-period structure already.
REFUSED = {
    *((kind, "geweke") for kind in ("vecm", "restricted")),
    *(("sem", verb) for verb in ("restrict", "discover", "arrow_support")),
}


@pytest.mark.parametrize("verb", VERBS)
@pytest.mark.parametrize("kind", MODELS)
def test_the_verb_answers_or_refuses(kind, verb):
    model = MODELS[kind]()
    if (kind, verb) in REFUSED:
        with pytest.raises(cv.ModelError):
            VERBS[verb](model)
    else:
        result = VERBS[verb](model)
        assert len(result.to_frame())
        assert "nan" not in str(result).split()


def test_krolzigs_route_from_the_var_to_a_structural_vecm():
    """Section 6.2: reduce jointly, find the rank, restrict the relations, reduce, and order."""
    system = cv.gets(cv.var(cointegrated(400), 5), joint=True)
    assert cv.johansen(system).rank == 2
    model = cv.vecm(system, beta=BETA, alpha=EXOGENOUS)
    assert (model.overid.df, model.overid.pvalue > 0.01) == (6, True)
    assert not model.coef.filter(regex="dl[234]", axis=0).any(axis=None)
    for reduced in (cv.gets(model), cv.discover(model)):
        assert reduced.beta.equals(model.beta)
        assert not reduced.coef.filter(regex="dl[234]", axis=0).any(axis=None)
        long_run = reduced.lag_matrices.sum(axis=0) - np.eye(4)
        assert_close(reduced.alpha @ reduced.beta.T, long_run)
        assert not reduced.alpha.equals(model.alpha)
        assert not reduced.alpha.loc["d"].any()
        assert_close(*batch_and_plain(reduced, 4))


def test_alpha_keeps_its_standard_errors_in_models_made_from_a_vecm():
    model = MODELS["vecm"]()
    relations = model.alpha.columns
    assert cv.svar(model).alpha_stderr.equals(model.alpha_stderr)
    for reduced in (cv.restrict(model), cv.restrict(model, estimator="fiml"), cv.gets(model)):
        assert_close(reduced.alpha_stderr, reduced.stderr.loc[relations].T)
    # With every coefficient kept, the delta method through the structure gives the VECM's own.
    structural = cv.restrict(cv.svar(model), threshold=0)
    assert_close(structural.alpha_stderr, model.alpha_stderr, 0.01)


def test_an_incomplete_system_prints_no_likelihood():
    equations = {"consumption": ["gdp.l0"]}
    model = cv.sem(cv.datasets.us_macro(), equations, endogenous="gdp", instruments="investment")
    assert "log-likelihood" not in str(model)
    assert any("no likelihood" in note for note in model.notes)
