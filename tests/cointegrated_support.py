"""Inputs that the tests of cointegrated and simultaneous systems share."""

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.resampling import bootstrap as resampling
from causalvar.resampling.settings import settings_for

CASES = ["none", "restricted_const", "const", "restricted_trend", "both"]
ALPHA = np.array([[-0.4, 0.1], [0.1, -0.3], [0.0, 0.2], [0.0, 0.0]])
BETA = np.array([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -0.5]])
MARKET = {"q": ["p.l0", "income"], "p": ["q.l0", "cost", "weather"]}


def cointegrated(rows=200, seed=0, drift=0.3):
    """Four quarterly series with the relations BETA, of which the last is weakly exogenous."""
    random = np.random.default_rng(seed)
    errors = random.standard_normal((rows, 4)) @ (np.eye(4) + 0.4 * np.eye(4, k=1))
    values = np.zeros((rows, 4))
    for t in range(2, rows):
        change = ALPHA @ BETA.T @ values[t - 1] + 0.3 * (values[t - 1] - values[t - 2])
        values[t] = values[t - 1] + change + drift + errors[t]
    return pd.DataFrame(values, pd.period_range("1970Q1", periods=rows, freq="Q"), list("abcd"))


def market(rows=200, seed=0, omitted=0.0):
    """Demand ``q = -p + income + .4 q.l1`` and supply ``p = .5 q + cost - weather``."""
    random = np.random.default_rng(seed)
    income, cost, weather, tax, *noise = random.standard_normal((8, rows))
    errors = random.standard_normal((rows, 2)) @ [[1.0, 0.5], [0.0, 0.8]]
    pushes = errors + np.column_stack([5 + income + omitted * tax, 1 + cost - weather])
    values, total = np.zeros((rows, 2)), np.linalg.inv([[1.0, 1.0], [-0.5, 1.0]])
    for t in range(rows):
        values[t] = total @ (pushes[t] + [0.4 * values[t - 1, 0], 0.0])
    names = ["q", "p", "income", "cost", "weather", "tax", "n1", "n2", "n3", "n4"]
    table = np.column_stack([values, income, cost, weather, tax, *noise])
    return pd.DataFrame(table, pd.period_range("1970Q1", periods=rows, freq="Q"), names)


def r_frame(expression):
    """A table from R."""
    from rpy2.robjects import r

    matrix = f"as.matrix({expression})"
    return pd.DataFrame(np.array(r(matrix)), columns=list(r(f"colnames({matrix})")))


def r_array(expression):
    """Numbers from R."""
    from rpy2.robjects import r

    return np.array(r(expression))


class _Everything:
    def __call__(self, draws):
        return np.concatenate([draws.lag_matrices, draws.orthogonal_impact[:, None]], axis=1)


def batch_and_plain(model, draws=6):
    """The lag matrices and impacts of the same draws, by the batch forms and by QR."""
    settings = settings_for(model.nobs, draws=draws, seed=1, workers=1)
    return [
        resampling.bootstrap(model, _Everything(), settings, plain=plain).values
        for plain in (False, True)
    ]


def identity_draw(model):
    """The responses, and those of the draw that rebuilds the data."""
    responses = cv.irf(model, 8, draws=1, indices=np.arange(model.nobs)[None])
    return responses.lower, responses.point
