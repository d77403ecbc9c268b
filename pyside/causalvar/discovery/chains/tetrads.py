"""Tetrad differences of residual correlations."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from causalvar.cases.verbs import by_case
from causalvar.core.limits import within_limit
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array
from causalvar.discovery.chains.check_chain import Pieces, coordinates, pieces_of
from causalvar.discovery.graphs.correlations import source_of

MOST_VARIABLES = 40


@record
class Tetrads(Result):
    """The three tetrad differences of every four residuals.

    Attributes
    ----------
    table : DataFrame
        ``a b c d difference stderr z pvalue``, and ``implied_zero`` if a chain was given.
    """

    table: pd.DataFrame

    def _summary(self) -> Summary:
        return [
            "Tetrad differences",
            Table("rho(a, b) rho(c, d) - rho(a, c) rho(b, d)", self.table),
        ]


@by_case()
def tetrads(
    source: Any, *, chain: Sequence[str | Sequence[str]] | None = None, nobs: int | None = None
) -> Tetrads:
    r"""Test every tetrad difference of the residuals (Swanson and Granger 1997, 2.10).

    .. math:: \tau = \rho_{ab}\rho_{cd} - \rho_{ac}\rho_{bd}

    A chain makes one difference in three vanish; one unseen common cause makes all three vanish,
    and no partial correlation. The standard error is Wishart's, for normal residuals.

    Parameters
    ----------
    source : model or DataFrame
        A fitted model, or a correlation or covariance matrix, of four variables or more.
    chain : list of str, or list of lists of str, optional
        A chain, as in `check_chain`, whose zeros are to be marked.
    nobs : int, optional
        The number of observations behind a matrix.

    Returns
    -------
    Tetrads
        With ``table``: ``a b c d difference stderr z pvalue``, and ``implied_zero`` for a chain.

    See Also
    --------
    chains, partial_correlations

    References
    ----------
    Swanson and Granger (1997)

    Examples
    --------
    >>> import causalvar as cv
    >>> data = cv.datasets.us_macro()[["gdp", "consumption", "investment", "money"]]
    >>> len(cv.tetrads(cv.var(data, lags=2)).table)
    3
    """
    given = source_of(source, nobs, "tetrads", least=4)
    within_limit(given.k, MOST_VARIABLES, "variables in a table of tetrads")
    fours = np.array(list(itertools.combinations(range(given.k), 4)))
    places = fours[:, [[0, 1, 2, 3], [0, 1, 3, 2], [0, 2, 3, 1]]].reshape(-1, 4)
    (a, b, c, d), rho, n = places.T, given.corr, given.freedom
    difference = rho[a, b] * rho[c, d] - rho[a, c] * rho[b, d]
    whole = np.linalg.det(rho[places[:, :, None], places[:, None]])
    halves = (1 - rho[a, d] ** 2) * (1 - rho[b, c] ** 2)
    stderr = np.sqrt((halves * (n + 2) / n - whole) / (n - 1))
    table = pd.DataFrame(np.array(given.names, object)[places], columns=list("abcd")).assign(
        difference=difference,
        stderr=stderr,
        z=difference / stderr,
        pvalue=2 * special.ndtr(-np.abs(difference / stderr)),
    )
    if chain is not None:
        table["implied_zero"] = _vanishing(pieces_of(chain, given.names), places)
    return Tetrads(table=table)


def _vanishing(pieces: Pieces, places: Array) -> Array:
    """A chain's correlation is the product of the links between, so compare the links."""
    (piece,), (place,) = coordinates([pieces])
    past = (np.arange(len(place)) < place[:, None]).astype(np.int8)
    between, linked = past[:, None] ^ past, piece[:, None] == piece
    a, b, c, d = places.T
    first, second = linked[a, b] & linked[c, d], linked[a, c] & linked[b, d]
    same = (between[a, b] + between[c, d] == between[a, c] + between[b, d]).all(axis=1)
    return (first == second) & (same | ~first)
