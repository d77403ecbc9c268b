"""One call of every verb, in Python and in R, on the same small data."""

import functools
import warnings

import numpy as np

import causalvar as cv
from support import simulated
from topics import DATA, FOUND, MODEL, SEM, Code, gathered

NAMES = ["a", "b", "c", "d"]
# The second variable leads the third, and the last is nearly on its own.
LAGS = np.array([0.5 * np.eye(4) + 0.3 * np.eye(4, k=-1)])
IMPACT = np.linalg.inv(np.eye(4) - 0.6 * np.eye(4, k=-1))


def data(rows=60):
    return simulated(LAGS, IMPACT, rows=rows, names=NAMES).round(6)


EQUATIONS = {"a": ["b.l0", "c"], "b": ["a.l0", "d"]}

# For each verb, its arguments; some verbs come twice.
CALLS = {
    "analyze": {
        "data": DATA,
        "columns": ["a", "b"],
        "lags": 1,
        "draws": 8,
        "horizon": 2,
        "seed": 1,
    },
    "arch_test": {"model": MODEL, "lags": 1},
    "arrow_support": {"found": FOUND, "draws": 10, "seed": 1},
    "causality_table": {"model": MODEL},
    "chains": {"source": MODEL},
    "check_chain": {"source": MODEL, "chain": NAMES},
    "check_dag": {"source": MODEL, "parents": {"b": ["a"], "c": ["b"]}},
    "check_structure": {"model": FOUND},
    "chow_test": {"model": MODEL, "at": "1997Q1"},
    "compare": {"models": {"general": MODEL, "found": FOUND}},
    "dags": {"source": MODEL},
    "diagnose": {"model": MODEL, "draws": 19, "seed": 1},
    "discover": {"model": MODEL, "method": "chain", "tiers": [["a"], ["b", "c", "d"]]},
    "enrich": {"model": SEM, "candidates": Code("extra")},
    "fevd": {"model": FOUND, "horizon": 2, "draws": 10, "seed": 1},
    "forecast": {"model": MODEL, "horizon": 2, "level": [0.9, 0.5]},
    "gets": {"model": MODEL, "strategy": "liberal", "keep": []},
    "geweke": {
        "model": MODEL,
        "cause": "a",
        "effect": "b",
        "frequencies": [0.5, 1.0],
        "draws": 10,
        "seed": 1,
    },
    "granger": {"model": MODEL, "cause": ["a", "b"], "draws": 20, "seed": 1},
    "historical_decomposition": {"model": FOUND},
    "independence_graph": {"source": MODEL, "lagged": True},
    "instantaneous": {"model": MODEL, "cause": "a"},
    "irf": {"model": FOUND, "horizon": 2, "draws": 10, "level": [0.9, 0.5], "seed": 1},
    "johansen": {"data": DATA, "lags": 2},
    "monte_carlo": {"truth": FOUND, "like": FOUND, "nobs": 60, "draws": 5, "seed": 1},
    "normality_test": {"model": MODEL},
    "partial_correlations": {"source": MODEL},
    "restrict": {"model": MODEL, "estimator": "egls"},
    "select_lags": {"data": DATA, "max_lags": 3},
    "sem": {"data": DATA, "equations": EQUATIONS, "estimator": "3sls"},
    "serial_test": {"model": MODEL, "kind": "es"},
    "simulate": {"model": MODEL, "nobs": 5, "seed": 1},
    "stability": {"model": MODEL},
    "svar": {"model": MODEL, "long_run": True},
    "tetrads": {"source": MODEL},
    "transform": {"data": DATA, "diff": "all", "start": "1995Q1"},
    "unit_roots": {"data": DATA},
    "var": {"data": DATA, "lags": 1, "trend": "both", "season": 4},
    "var_process": {"lag_matrices": Code("square"), "names": NAMES},
    "vecm": {"data": DATA, "lags": 2, "rank": 1},
}
gathered("CALLS", CALLS)


@functools.cache
def inputs():
    frame = data()
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        model = cv.var(frame, 1)
        return {
            "data": frame,
            "model": model,
            "found": cv.discover(model),
            "sem": cv.sem(frame, EQUATIONS),
            "panel": cv.var(frame.reset_index(drop=True).assign(g=np.arange(60) // 20), 1, by="g"),
            "extra": simulated(rows=60, seed=9).round(6),
            "square": LAGS[0],
        }


def _resolved(value):
    if isinstance(value, dict):
        return {key: _resolved(item) for key, item in value.items()}
    return inputs()[value] if isinstance(value, Code) else value


@functools.cache
def result_of(verb):
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        return getattr(cv, verb)(**_resolved(CALLS[verb]))
