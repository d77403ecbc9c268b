"""The conditional independence graph of the innovations, or of current and past values."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy import special

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import flag, probability
from causalvar.core.errors import counted
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table, t_pvalues
from causalvar.core.types import Array
from causalvar.discovery.graphs.correlations import Correlations, source_of, t_of_correlation
from causalvar.discovery.graphs.parent_sets import link_pairs
from causalvar.models.base import algebra
from causalvar.models.base.graph_export import Exportable, Graph


@record
class IndependenceGraph(Exportable, Result):
    """The pairs that are correlated given all the other nodes.

    Attributes
    ----------
    partial : DataFrame
        The partial correlation of each two nodes. Those of two past values are not tested.
    threshold : float
        The size past which one is significant.
    edges : list of pairs
        The labels of the significant pairs.
    alpha : float
        The level of each test.
    df : int
        The degrees of freedom behind ``threshold``.
    """

    partial: pd.DataFrame
    threshold: float
    edges: list[tuple[str, str]]
    alpha: float
    df: int
    _names: list[str]
    _grid: Array | None

    _chart: ClassVar[str] = "independence"

    def to_frame(self) -> pd.DataFrame:
        """One row for each pair that is tested: ``a b partial t pvalue edge``."""
        labels, tested = self.partial.index, np.ones((len(self.partial), len(self._names)), bool)
        a, b = np.array(link_pairs(tested), int).reshape(-1, 2).T
        rho = self.partial.to_numpy()[a, b]
        t = t_of_correlation(rho, self.df)
        pvalue = t_pvalues(t, self.df) if self._grid is None else 2 * special.ndtr(-np.abs(t))
        return pd.DataFrame(
            {
                "a": labels[a],
                "b": labels[b],
                "partial": rho,
                "t": t,
                "pvalue": pvalue,
                "edge": np.abs(rho) > self.threshold,
            }
        )

    def _graph(self) -> Graph:
        rows = self.to_frame().query("edge").drop(columns="edge").to_dict("records")
        return Graph(list(self.partial), [(row.pop("a"), row.pop("b"), row) for row in rows], False)

    def _summary(self) -> Summary:
        of = "the innovations" if self._grid is None else "current and past values"
        shown = self.partial.iloc[:, -len(self._names) :]
        starred = shown.map(lambda rho: f"{rho:.3f}{'*' if abs(rho) > self.threshold else ' '}")
        itself = np.eye(len(shown), dtype=bool)[:, -len(self._names) :]
        return [
            f"Conditional independence graph of {of}",
            f"{counted(len(self.edges), 'link')}: at the {self.alpha:g} level, on {self.df} "
            f"degrees of freedom, the threshold is {self.threshold:.4f}.",
            Table(
                "Partial correlations given all other nodes (*: a link)", starred.mask(itself, "")
            ),
        ]


@by_case()
def independence_graph(
    source: Any, *, lagged: bool = False, alpha: float = 0.05, nobs: int | None = None
) -> IndependenceGraph:
    r"""Link the pairs correlated given all others (Reale and Tunnicliffe Wilson 2001).

    .. math:: \rho_{ij \mid rest} = -W_{ij} / \sqrt{W_{ii} W_{jj}}, \qquad W = V^{-1}

    A link needs :math:`|\rho| > t / \sqrt{t^2 + \nu}`, where :math:`\nu` is the degrees of freedom
    of one node's regression on all others. In the lagged graph only links that touch time t are
    tested, and the critical value is the normal one.

    Parameters
    ----------
    source : model or DataFrame
        A fitted model, or a correlation or covariance matrix.
    lagged : bool
        Make a model's lags nodes too; the current values are then labelled as in ``"gdp.l0"``.
        Deterministic, exogenous and error-correction terms are conditioned on.
    alpha : float
        The level of each test.
    nobs : int, optional
        The number of observations behind a matrix.

    Returns
    -------
    IndependenceGraph
        With ``partial``, ``threshold`` and ``edges``, and the methods ``plot``, ``to_networkx``
        and ``to_dot``.

    See Also
    --------
    dags, check_dag, partial_correlations

    References
    ----------
    Reale and Tunnicliffe Wilson (2001)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.independence_graph(model).edges
    [('unemployment', 'rate')]
    """
    given = source_of(source, nobs, "independence_graph", lagged=flag(lagged, "lagged"))
    return graph_of(given, probability(alpha, "alpha"))


def graph_of(source: Correlations, alpha: float) -> IndependenceGraph:
    """A source's graph."""
    partial, df = given_the_rest(source.corr), source.freedom - len(source.labels) + 1
    threshold, labels = threshold_of(df, alpha, lagged=source.grid is not None), source.labels
    pairs = link_pairs(links_of(partial, source.k, threshold))
    return IndependenceGraph(
        partial=pd.DataFrame(partial, labels, labels),
        threshold=float(threshold),
        edges=[(labels[a], labels[b]) for a, b in pairs],
        alpha=alpha,
        df=df,
        notes=() if source.grid is None else source.notes,
        _names=source.names,
        _grid=source.grid,
    )


def given_the_rest(corr: Array) -> Array:
    """The partial correlation of each two nodes given all others, for one matrix or a stack."""
    inverse = np.linalg.inv(corr)
    partial = -algebra.correlation(inverse + inverse.mT)
    return np.where(np.eye(corr.shape[-1], dtype=bool), 1.0, partial)


def threshold_of(df: Any, alpha: float, *, lagged: bool) -> Any:
    """The size past which a partial correlation is significant, for each of ``df``."""
    critical = special.ndtri(alpha / 2) if lagged else special.stdtrit(df, alpha / 2)
    return 1 / np.sqrt(1 + df / critical / critical)


def links_of(partial: Array, k: int, threshold: Any) -> Array:
    """``[..., node, variable]``: the significant pairs."""
    nodes = partial.shape[-1]
    return (np.abs(partial[..., -k:]) > threshold) & ~np.eye(nodes, k, k - nodes, dtype=bool)
