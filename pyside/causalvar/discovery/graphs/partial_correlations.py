"""First-order partial correlations of residuals, and their tests."""

import itertools
from typing import Any, Literal

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import choice
from causalvar.core.errors import ModelError
from causalvar.core.limits import within_limit
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table, t_pvalues
from causalvar.core.types import Array
from causalvar.discovery.graphs.correlations import (
    Correlations,
    source_of,
    t_of_correlation,
    used_regressors,
)
from causalvar.models.base.covariance import COVARIANCES
from causalvar.models.base.fit import Fit

MOST_VARIABLES = 100


@record
class PartialCorrelations(Result):
    """Every partial correlation of two residuals given a third.

    Attributes
    ----------
    table : DataFrame
        ``a b given rho t df pvalue``.
    cov : str
        The covariance behind ``t``.
    """

    table: pd.DataFrame
    cov: str

    def _summary(self) -> Summary:
        return [
            "First-order partial correlations",
            Table(f"t is that of b in the regression of a on b and given ({self.cov})", self.table),
        ]


@by_case()
def partial_correlations(
    source: Any,
    *,
    cov: Literal["classic", "hc0", "hc1", "hc2", "hc3"] = "classic",
    nobs: int | None = None,
) -> PartialCorrelations:
    r"""Test every first-order partial correlation of the residuals (Swanson and Granger 1997, 3.1).

    .. math:: \rho_{ab|g} = \frac{\rho_{ab} - \rho_{ag}\rho_{bg}}
        {\sqrt{(1 - \rho_{ag}^2)(1 - \rho_{bg}^2)}}

    The test is the t-test of b in the regression of a on b and g. It has T - m - 2 degrees of
    freedom for a model with m regressors, and n - 2 for a matrix, as in the paper.

    Parameters
    ----------
    source : model or DataFrame
        A fitted model, or a correlation or covariance matrix, of three variables or more.
    cov : {"classic", "hc0", "hc1", "hc2", "hc3"}
        The covariance of the regression; all but the first are robust to heteroskedasticity and
        need a model. A robust t depends on which of the pair is regressed on the other: the
        smaller is reported, with that variable as ``a``.
    nobs : int, optional
        The number of observations behind a matrix.

    Returns
    -------
    PartialCorrelations
        With ``table``: ``a b given rho t df pvalue``.

    See Also
    --------
    chains, tetrads, independence_graph

    References
    ----------
    Swanson and Granger (1997)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["gdp", "consumption", "investment"]], lags=2)
    >>> cv.partial_correlations(model, cov="hc3").table.shape
    (3, 7)
    """
    given = source_of(source, nobs, "partial_correlations", least=3)
    cov = choice(cov, "cov", COVARIANCES)
    a, b, third = triples(given.k)
    if cov != "classic":
        swap = np.abs(t_values(given, b, a, third, cov)) < np.abs(t_values(given, a, b, third, cov))
        a, b = np.where(swap, b, a), np.where(swap, a, b)
    table = partial_table(given, a, b, third, t_values(given, a, b, third, cov))
    return PartialCorrelations(table=table, cov=cov)


def triples(k: int) -> Array:
    """``[3, row]``: each pair of variables with each third, in the order of the paper's tables."""
    within_limit(k, MOST_VARIABLES, "variables in a table of partial correlations")
    pairs = itertools.combinations(range(k), 2)
    rows = [(a, b, given) for a, b in pairs for given in range(k) if given not in (a, b)]
    return np.array(rows, int).reshape(-1, 3).T


def partial_table(source: Correlations, a: Array, b: Array, given: Array, t: Array) -> pd.DataFrame:
    """``a b given rho t df pvalue``."""
    names, df = np.array(source.names, object), _degrees(source)
    return pd.DataFrame(
        {
            "a": names[a],
            "b": names[b],
            "given": names[given],
            "rho": _rho(source.corr, a, b, given),
            "t": t,
            "df": np.full(len(t), df),
            "pvalue": t_pvalues(t, df),
        }
    )


def t_values(source: Correlations, a: Array, b: Array, given: Array, cov: str = "classic") -> Array:
    """The t-statistic of each ``b`` in the regression of ``a`` on it and on ``given``."""
    if cov == "classic":
        return t_of_correlation(_rho(source.corr, a, b, given), _degrees(source))
    if source.fit is None:
        raise ModelError(
            f"cov='{cov}' needs the residuals themselves, so a fitted model and not a matrix."
        )
    inflation = source.nobs / _degrees(source) if cov == "hc1" else 1.0
    power = {"hc2": 1, "hc3": 2}.get(cov, 0)
    return _robust_t(source.fit, power)[a, b, given] / np.sqrt(inflation)


def _degrees(source: Correlations) -> int:
    # The paper's regressions have no constant.
    return source.nobs - 2 if source.fit is None else source.freedom - 2


def _rho(corr: Array, a: Array, b: Array, given: Array) -> Array:
    first, second = corr[a, given], corr[b, given]
    return (corr[a, b] - first * second) / np.sqrt((1 - first**2) * (1 - second**2))


def _robust_t(fit: Fit, power: int) -> Array:
    """``[a, b, given]``, with each squared error divided by ``(1 - leverage) ** power``."""
    k, resid = fit.design.k, fit.weighted_resid / np.linalg.norm(fit.weighted_resid, axis=0)
    leverage, t = _leverage(fit) if power else 0.0, np.zeros((k, k, k))
    for given, b in itertools.permutations(range(k), 2):
        a = np.delete(np.arange(k), [given, b])
        rest = resid - np.outer(resid[:, given], resid[:, given] @ resid)
        regressor = rest[:, b] / np.linalg.norm(rest[:, b])
        slopes = regressor @ rest[:, a]
        errors = rest[:, a] - np.outer(regressor, slopes)
        # A row that a dummy fits exactly has a leverage of 1, and no error to inflate.
        room = np.maximum(1 - leverage - resid[:, given] ** 2 - regressor**2, 1e-6)
        t[a, b, given] = slopes / np.sqrt((regressor**2 / room**power) @ errors**2)
    return t


def _leverage(fit: Fit) -> Array:
    design, used = fit.design, np.flatnonzero(used_regressors(fit))
    rows = design.rows() - design.shift * (design.const is not None and design.const in used)
    return np.square(np.linalg.qr(rows[:, used] * design.root_weights)[0]).sum(axis=1)
