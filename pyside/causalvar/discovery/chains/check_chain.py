"""Testing one causal chain against the partial correlations of the residuals."""

from collections.abc import Mapping, Sequence, Set
from typing import Any, ClassVar, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import as_list, choice, in_sequence, positions, probability
from causalvar.core.errors import ModelError, listed
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table, Test
from causalvar.core.types import Array
from causalvar.discovery.graphs.check_dag import DagCheck, checked_dag
from causalvar.discovery.graphs.correlations import Correlations, source_of
from causalvar.discovery.graphs.parent_sets import ParentRegressions
from causalvar.discovery.graphs.partial_correlations import partial_table, t_values, triples
from causalvar.models.base.covariance import COVARIANCES
from causalvar.models.base.graph_export import Exportable, Graph

# Each piece holds the places of its variables, from cause to effect.
Pieces: TypeAlias = Sequence[tuple[int, ...]]

REVERSIBLE = "A chain and its reverse fit equally well: the data never give its direction."


@record
class ChainCheck(Exportable, Result):
    """A causal chain, tested.

    Attributes
    ----------
    chain : list of list of str
        Its pieces, each from cause to effect.
    joint : Test
        The test of all its restrictions at once.
    table : DataFrame
        ``a b given rho t df pvalue implied_zero testable agrees``.
    alpha : float
        The level behind ``agrees``.
    dag : DagCheck
        The chain as a DAG, with its coefficients and criteria.
    """

    chain: list[list[str]]
    joint: Test
    table: pd.DataFrame
    alpha: float
    dag: DagCheck

    _chart: ClassVar[str] = "dag"

    @property
    def _verdict(self) -> str:
        return (
            f"agrees with {self.table.agrees.sum()} of {len(self.table)} partial correlations at "
            f"the {self.alpha:g} level; joint test {self.joint._verdict()}"
        )

    def _summary(self) -> Summary:
        lines: Summary = [f"Causal chain {chain_text(self.chain)}", f"It {self._verdict}."]
        caption = "Partial correlations. One that is not testable agrees if the zero behind it does"
        return [*lines, Table(caption, self.table)] if len(self.table) else lines

    def _graph(self) -> Graph:
        return self.dag._graph()


@by_case()
def check_chain(
    source: Any,
    chain: Sequence[str | Sequence[str]],
    *,
    alpha: float = 0.05,
    cov: Literal["classic", "hc0", "hc1", "hc2", "hc3"] = "classic",
    nobs: int | None = None,
) -> ChainCheck:
    r"""Test a causal chain in the residuals (Swanson and Granger 1997, 2.4 and theorem 3.1).

    .. math:: u_1 = v_1, \qquad u_i = \alpha_i u_{i-1} + v_i

    The chain makes the partial correlation of two variables zero given one between them, and
    also whenever they lie in different pieces. Where the given variable comes after both, the
    paper's regression is not consistent; that correlation is not zero if the first and the last
    of the three are uncorrelated given the middle one. The joint test, which the paper leaves
    open, is the likelihood ratio of the chain against the saturated model.

    Parameters
    ----------
    source : model or DataFrame
        A fitted model, or a correlation or covariance matrix.
    chain : list of str, or list of lists of str
        Every variable, from cause to effect. A broken chain is a list of pieces.
    alpha : float
        The level of each test.
    cov : {"classic", "hc0", "hc1", "hc2", "hc3"}
        The covariance of each regression, in which the later variable of a pair is explained.
        The joint test is always the classic one.
    nobs : int, optional
        The number of observations behind a matrix.

    Returns
    -------
    ChainCheck
        With ``joint``, a Test, and ``table``: the partial correlations with ``implied_zero``,
        ``testable`` and ``agrees``.

    See Also
    --------
    chains, tetrads, check_dag

    References
    ----------
    Swanson and Granger (1997)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["gdp", "consumption", "investment"]], lags=2)
    >>> cv.check_chain(model, ["consumption", "gdp", "investment"]).joint.df
    1
    """
    given = source_of(source, nobs, "check_chain")
    alpha, cov = probability(alpha, "alpha"), choice(cov, "cov", COVARIANCES)
    return checked_chain(given, pieces_of(chain, given.names), alpha, cov)


def pieces_of(chain: Any, names: Sequence[str]) -> Pieces:
    """A user's chain, checked to name each variable once."""
    if chain is None or isinstance(chain, Mapping | Set):
        raise ModelError(
            f'chain must be a list, as in ["x", "y"] or [["x", "y"], ["z"]], not {chain!r}.'
        )
    items = as_list(chain)
    plain = not any(isinstance(item, list | tuple | Set | np.ndarray | pd.Index) for item in items)
    pieces = [items] if plain else [in_sequence(item, "chain") for item in items]
    named = positions([name for piece in pieces for name in piece], names, "chain")
    if missing := [name for place, name in enumerate(names) if place not in named]:
        raise ModelError(
            f"chain must name every variable, and lacks {listed(missing)}. One that stands alone "
            'is a piece of its own, as in [["x", "y"], ["z"]].'
        )
    return [tuple(positions(piece, names, "chain")) for piece in pieces if piece]


def chain_text(chain: Sequence[Sequence[str]], link: str = " -> ") -> str:
    """A chain for a sentence."""
    return "; ".join(link.join(piece) for piece in chain)


def chain_arrows(pieces: Pieces, k: int) -> Array:
    """A chain's arrows, ``[cause, effect]``."""
    arrows = np.zeros((k, k), dtype=bool)
    for piece in pieces:
        arrows[list(piece[:-1]), list(piece[1:])] = True
    return arrows


def coordinates(chains: Sequence[Pieces]) -> tuple[Array, Array]:
    """For each chain and variable, the number of its piece and its place in the whole chain."""
    place = np.argsort([[node for piece in chain for node in piece] for chain in chains], axis=1)
    numbers = [[n for n, piece in enumerate(chain) for _ in piece] for chain in chains]
    return np.take_along_axis(np.array(numbers), place, axis=1), place


class ChainVerdicts(NamedTuple):
    """For each chain and each row of `triples`."""

    implied_zero: Array
    testable: Array
    agrees: Array


def verdicts(piece: Array, place: Array, significant: Array) -> ChainVerdicts:
    """What chains, by their `coordinates`, imply and whether the tests bear them out."""
    k = piece.shape[1]
    a, b, given = triples(k)
    linked = piece[:, a] == piece[:, b]
    together, forward = linked & (piece[:, a] == piece[:, given]), place[:, a] < place[:, b]
    after_a, after_b = place[:, given] > place[:, a], place[:, given] > place[:, b]
    implied_zero = ~linked | (together & (after_a != after_b))
    testable = ~(together & after_a & after_b)
    cube = np.zeros((k, k, k), dtype=bool)
    cube[a, b, given] = cube[b, a, given] = significant
    inferred = ~np.where(forward, cube[a, given, b], cube[b, given, a])
    return ChainVerdicts(
        implied_zero, testable, np.where(testable, implied_zero != significant, inferred)
    )


def checked_chain(
    source: Correlations, pieces: Pieces, alpha: float, cov: str = "classic"
) -> ChainCheck:
    """The paper's second step, and the joint test."""
    (a, b, given), (piece, place) = triples(source.k), coordinates([pieces])
    later = place[0, a] > place[0, b]
    t = t_values(source, np.where(later, a, b), np.where(later, b, a), given, cov)
    table = partial_table(source, a, b, given, t)
    found = verdicts(piece, place, table.pvalue.to_numpy() < alpha)
    table = table.assign(**{name: rows[0] for name, rows in found._asdict().items()})
    dag = checked_dag(ParentRegressions(source), chain_arrows(pieces, source.k), alpha)
    joint = Test(
        name="Joint test of the chain",
        null="all the chain's zeros hold",
        statistic=dag.deviance,
        df=dag.df,
        pvalue=dag.pvalue,
        notes=source.notes,
    )
    return ChainCheck(
        chain=[[source.names[node] for node in piece] for piece in pieces],
        joint=joint,
        table=table,
        alpha=alpha,
        dag=dag,
        notes=(*([REVERSIBLE] if len(pieces) < source.k else []), *source.notes),
    )
