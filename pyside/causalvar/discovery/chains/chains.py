"""Ranking causal chains, and Swanson and Granger's search in two steps."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import probability
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table, pvalue_text
from causalvar.core.types import Array
from causalvar.discovery.chains.check_chain import (
    REVERSIBLE,
    ChainCheck,
    Pieces,
    chain_text,
    checked_chain,
    coordinates,
    verdicts,
)
from causalvar.discovery.chains.ranking import link_costs, ranked_chains
from causalvar.discovery.graphs.correlations import Correlations, source_of
from causalvar.discovery.graphs.partial_correlations import partial_table, t_values, triples
from causalvar.models.base.graph_export import Exportable, Graph

# Seven variables have 12,412 chains, and eight have 117,692.
MOST_VARIABLES_IN_FULL = 7
MOST_LISTED = 200
_SHOWN = 10


@record
class Chains(Exportable, Result):
    """Chains and broken chains, best first.

    Attributes
    ----------
    table : DataFrame
        ``chain deviance df pvalue sc agrees``. ``agrees`` counts partial correlations.
    best : ChainCheck
        The first chain, tested.
    two_step : ChainCheck
        The listed chain that agrees with most partial correlations: the paper's choice.
    complete : bool
        Whether ``table`` holds every chain.
    """

    table: pd.DataFrame
    best: ChainCheck
    two_step: ChainCheck
    complete: bool

    _chart: ClassVar[str] = "dag"

    def _summary(self) -> Summary:
        head = self.table.head(_SHOWN)
        among = f"all {len(self.table):,}" if self.complete else f"the {len(self.table):,} listed"
        return [
            "Causal chains in the residuals",
            Table(
                f"The best {len(head)} of {among}, by SC against the saturated model",
                head.assign(chain=[chain_text(chain, " - ") for chain in head.chain]),
            ),
            f"The two-step search chooses {chain_text(self.two_step.chain, ' - ')}, which "
            f"{self.two_step._verdict}.",
        ]

    def _graph(self) -> Graph:
        return self.best._graph()


@by_case()
def chains(source: Any, *, alpha: float = 0.05, nobs: int | None = None) -> Chains:
    r"""Rank the causal chains of the residuals (Swanson and Granger 1997, section 3).

    .. math:: D = n \sum_{i \to j} \ln(1 - \rho_{ij}^2) - n \ln|R|, \qquad SC = D - df \ln n

    Every chain and broken chain is listed for up to 7 variables. For 8 to 18, dynamic
    programming finds exactly the best 200. A chain and its reverse are one row.

    The paper picks a chain by eye from the partial correlations, and then tests each. Here
    ``two_step`` is the chain that passes most of those tests, with ties settled by SC.

    Parameters
    ----------
    source : model or DataFrame
        A fitted model, or a correlation or covariance matrix.
    alpha : float
        The level of the test of each partial correlation.
    nobs : int, optional
        The number of observations behind a matrix.

    Returns
    -------
    Chains
        With ``table``, best first: ``chain deviance df pvalue sc agrees``. A ``chain`` is a list
        of pieces, each a list of names; ``agrees`` counts the partial correlations that agree
        with it. ``best`` and ``two_step`` are as from `check_chain`.

    See Also
    --------
    check_chain, partial_correlations, discover

    References
    ----------
    Swanson and Granger (1997)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["gdp", "consumption", "investment"]], lags=2)
    >>> cv.chains(model).best.chain
    [['consumption', 'gdp', 'investment']]
    """
    given = source_of(source, nobs, "chains")
    alpha, k, n = probability(alpha, "alpha"), given.k, given.nobs
    complete = k <= MOST_VARIABLES_IN_FULL
    cost, untiered = link_costs(given.corr, n), np.zeros((k, k), dtype=bool)
    costs, found = zip(
        *ranked_chains(cost, untiered, None if complete else MOST_LISTED), strict=True
    )
    turned, agrees = _best_directions(given, found, alpha)
    links = k - np.array([len(chain) for chain in found])
    df = k * (k - 1) // 2 - links
    deviance = np.maximum(np.array(costs) - links * math.log(n) - n * given.saturated, 0) * (df > 0)
    table = pd.DataFrame(
        {
            "chain": [[[given.names[node] for node in piece] for piece in c] for c in turned],
            "deviance": deviance,
            "df": df,
            "pvalue": given.pvalues(deviance, (np.arange(k) < links[:, None]).astype(int)),
            "sc": deviance - df * math.log(n),
            "agrees": agrees,
        }
    )
    best, two_step = (checked_chain(given, turned[row], alpha) for row in (0, agrees.argmax()))
    partial = (
        f"Only the best {MOST_LISTED} chains are listed, as there are more than "
        f"{MOST_VARIABLES_IN_FULL} variables. Dynamic programming found exactly those."
    )
    notes = (
        REVERSIBLE,
        *([partial] if not complete else []),
        *_rejection_notes(best),
        *given.notes,
    )
    return Chains(table=table, best=best, two_step=two_step, complete=complete, notes=notes)


def _rejection_notes(best: ChainCheck) -> list[str]:
    """The doubt about a best chain that fails its own test."""
    text = (
        f"Even the best chain fails its joint test ({pvalue_text(best.joint.pvalue)}): the "
        "residuals may not form a chain. cv.dags and the other methods of cv.discover allow more."
    )
    return [text] if best.joint.pvalue < best.alpha else []


def _best_directions(
    source: Correlations, found: Sequence[Pieces], alpha: float
) -> tuple[list[Pieces], Array]:
    """Orient each piece of a chain as more tests favour, so that column order does not matter.

    The two ways differ only in which correlations are tested and which are inferred.
    """
    a, b, given = triples(source.k)
    table = partial_table(source, a, b, given, t_values(source, a, b, given))
    significant = table.pvalue.to_numpy() < alpha
    piece, place = coordinates(found)
    forward, backward = (verdicts(piece, way, significant).agrees for way in (place, -place))
    change, owner = backward.astype(int) - forward, piece[:, a]
    gains = np.column_stack([(change * (owner == n)).sum(axis=1) for n in range(source.k)])
    turned: list[Pieces] = [
        [part[::-1] if gain > 0 else part for part, gain in zip(chain, row, strict=False)]
        for chain, row in zip(found, gains.tolist(), strict=True)
    ]
    return turned, forward.sum(axis=1) + np.maximum(gains, 0).sum(axis=1)
