"""Each kind of model as a function of the data, and each verb as a function of a model.

Both take the variables' names in the order of their roles, so that a test may rename, reorder
and rescale the columns and still ask for the same thing.
"""

import numpy as np
import pandas as pd

import causalvar as cv
from every_verb import IMPACT, LAGS, NAMES
from topics import gathered, one_of

FREE = np.nan
ROWS = 120


def data(rows=ROWS, seed=3):
    """Four series with fat tails and a change of variance, so that every scheme identifies them."""
    values = np.random.default_rng(seed).laplace(size=(rows, 4))
    values[rows // 2 :] *= [0.5, 1.0, 1.6, 2.5]
    values = values @ IMPACT.T
    for t in range(1, rows):
        values[t] += LAGS[0] @ values[t - 1]
    # On this grid, adding 1e8 loses no digit.
    values = np.round(values * 2**10) / 2**10
    return pd.DataFrame(values + 1, pd.period_range("1990Q1", periods=rows, freq="Q"), NAMES)


def outside(index, columns=("x",)):
    """Series that have nothing to do with the data."""
    values = np.random.default_rng(1).standard_normal((len(index), len(columns)))
    return pd.DataFrame(values.round(3), index, list(columns))


def _pattern(frame, names, cells):
    """A matrix given by role, in the frame's column order."""
    return pd.DataFrame(cells, names, names).loc[frame.columns, frame.columns].to_numpy()


def _sem(frame, names, **options):
    a, b, c, d = names
    return cv.sem(frame, {a: [f"{b}.l0", c], b: [f"{a}.l0", d]}, lags=1, **options)


def _trading_days(frame):
    return frame.set_axis(pd.bdate_range("2021-01-04", periods=len(frame) + 2).delete([9, 40]))


def _weights(frame):
    return np.linspace(2, 1, len(frame))


_BELOW = np.eye(4) + np.diag([FREE] * 3, -1)
_VAR = {
    "var": lambda d, n: cv.var(d, 2),
    "chosen lags": lambda d, n: cv.var(d, max_lags=3),
    "no lags": lambda d, n: cv.var(d, 0),
    "nothing at all": lambda d, n: cv.var(d, 0, trend="none"),
    "one variable": lambda d, n: cv.var(d[[n[0]]], 2),
    "weights": lambda d, n: cv.var(d, 1, weights=_weights(d)),
    "terms": lambda d, n: cv.var(d, 1, trend="both", season=4, exog=outside(d.index)),
    "no constant": lambda d, n: cv.var(d, 1, trend="none"),
    "undated": lambda d, n: cv.var(d.reset_index(drop=True), 1),
    "trading days": lambda d, n: cv.var(_trading_days(d), 1),
    "short": lambda d, n: cv.var(d[:10], 1),
    "explosive": lambda d, n: cv.var(d.mul(1.06 ** np.arange(len(d)), axis=0).cumsum(), 1),
    "subset": lambda d, n: cv.restrict(cv.var(d, 1)),
    "masked": lambda d, n: cv.restrict(cv.var(d, 1), mask=np.r_[np.eye(4), np.ones((1, 4))]),
    "fiml": lambda d, n: cv.restrict(cv.var(d, 1), estimator="fiml"),
    "gets": lambda d, n: cv.gets(cv.var(d, 1)),
}
_SVAR = {
    "cholesky": lambda d, n: cv.svar(cv.var(d, 1), order=n[::-1]),
    "parents": lambda d, n: cv.svar(cv.var(d, 1), parents={n[1]: [n[0]], n[2]: [n[1]]}),
    "reduced svar": lambda d, n: cv.gets(cv.svar(cv.var(d, 1), order=n)),
    "ab": lambda d, n: cv.svar(cv.var(d, 1), a=_pattern(d, n, _BELOW), b=np.diag([FREE] * 4)),
    "long run": lambda d, n: cv.svar(
        cv.var(d, 1), long_run=_pattern(d, n, np.where(np.tri(4), FREE, 0))
    ),
    "independent": lambda d, n: cv.svar(cv.var(d, 1), independent=True),
    "volatility": lambda d, n: cv.svar(cv.var(d, 1), volatility=d.index[len(d) // 2]),
    "found": lambda d, n: cv.discover(cv.var(d, 1), tiers=[[name] for name in n]),
    "graph": lambda d, n: cv.discover(cv.var(d, 1), "graph", tiers=[[name] for name in n]),
    "lagged graph": lambda d, n: cv.discover(cv.var(d, 1), "graph", lagged=True),
    "chain": lambda d, n: cv.discover(cv.var(d, 1), "chain", tiers=[[name] for name in n]),
    "shape": lambda d, n: cv.discover(cv.var(d, 1), "shape"),
}
_SYSTEMS = {
    "rank 0": lambda d, n: cv.vecm(d, 2, rank=0),
    "vecm": lambda d, n: cv.vecm(d, 2, rank=2, trend="restricted_const"),
    "full rank": lambda d, n: cv.vecm(d, 1, rank=4),
    "restricted vecm": lambda d, n: cv.vecm(
        d, 2, rank=1, alpha=[[0 if name == n[3] else FREE] for name in d]
    ),
    "reduced vecm": lambda d, n: cv.gets(cv.vecm(d, 2, rank=1)),
    "svec": lambda d, n: cv.svar(cv.vecm(d, 2, rank=1), order=n),
    "sem": _sem,
    "reduced sem": lambda d, n: cv.gets(_sem(d, n, estimator="3sls")),
    "enriched": lambda d, n: cv.enrich(_sem(d, n), outside(d.index, "xy")),
}
MODELS = gathered("MODELS", _VAR | _SVAR | _SYSTEMS)
IDENTIFIED = gathered("IDENTIFIED", {*_SVAR, "svec"})


def forecast(model, names, **options):
    future = one_of(model)._fit.design.sample.exog_names
    return cv.forecast(model, 2, exog={name: [1.0, 2.0] for name in future} or None, **options)


FEW = {"draws": 4, "seed": 1, "workers": 1}
VERBS = {
    "itself": lambda m, n: m,
    "arch_test": lambda m, n: cv.arch_test(m, 1),
    "arrow_support": lambda m, n: cv.arrow_support(m, **FEW),
    "causality_table": lambda m, n: cv.causality_table(m),
    "chains": lambda m, n: cv.chains(m),
    "check_chain": lambda m, n: cv.check_chain(m, n),
    "check_dag": lambda m, n: cv.check_dag(m, {n[-1]: n[:1]}),
    "check_structure": lambda m, n: cv.check_structure(m),
    "chow_test": lambda m, n: cv.chow_test(m, one_of(m).resid.index[one_of(m).nobs // 2]),
    "compare": lambda m, n: cv.compare([m, one_of(m).general or m]),
    "dags": lambda m, n: cv.dags(m),
    "diagnose": lambda m, n: cv.diagnose(m, draws=19, seed=0, workers=1),
    "discover": lambda m, n: cv.discover(m, tiers=[[name] for name in n]),
    "fevd": lambda m, n: cv.fevd(m, 2, **FEW),
    "forecast": forecast,
    "forecast, paths": lambda m, n: forecast(m, n, keep_draws=True, **FEW),
    "gets": lambda m, n: cv.gets(m),
    "geweke": lambda m, n: cv.geweke(m, n[0], n[-1], frequencies=[0.5, 1.0]),
    "granger": lambda m, n: cv.granger(m, n[0]),
    "historical_decomposition": lambda m, n: cv.historical_decomposition(m),
    "independence_graph": lambda m, n: cv.independence_graph(m),
    "instantaneous": lambda m, n: cv.instantaneous(m, n[0]),
    "irf": lambda m, n: cv.irf(m, 2, **FEW),
    "johansen": lambda m, n: cv.johansen(m),
    "monte_carlo": lambda m, n: cv.monte_carlo(m, m, nobs=one_of(m).nobs, horizon=2, **FEW),
    "normality_test": lambda m, n: cv.normality_test(m),
    "partial_correlations": lambda m, n: cv.partial_correlations(m),
    "restrict": lambda m, n: cv.restrict(m),
    "serial_test": lambda m, n: cv.serial_test(m),
    "simulate": lambda m, n: cv.simulate(m, 5, seed=1),
    "stability": lambda m, n: cv.stability(m),
    "svar": lambda m, n: cv.svar(m, order=n),
    "tetrads": lambda m, n: cv.tetrads(m),
    "vecm": lambda m, n: cv.vecm(m, rank=1),
}
gathered("VERBS", VERBS)


def model_and_names(kind, frame, names=NAMES):
    """A model of one kind, and the names of its variables by role."""
    model = MODELS[kind](frame, list(names))
    return model, [name for name in names if name in model.names]
