"""The DAGs that explain a conditional independence graph, ranked."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import as_list, choice, flag, probability
from causalvar.core.errors import ModelError, counted
from causalvar.core.limits import within_limit
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array
from causalvar.discovery.graphs.check_dag import DagCheck, checked_dag
from causalvar.discovery.graphs.correlations import Correlations, source_of
from causalvar.discovery.graphs.demoralize import Classes, explaining_classes
from causalvar.discovery.graphs.independence_graph import graph_of
from causalvar.discovery.graphs.markov_classes import class_members, class_size
from causalvar.discovery.graphs.parent_sets import (
    Masks,
    ParentRegressions,
    cells_of,
    link_pairs,
    married,
    skeleton,
)
from causalvar.models.base.graph_export import Exportable, Graph
from causalvar.models.var.lags import penalties

MOST_VARIABLES = 30
# Enough for every graph of five nodes, of which the complete one has 2,715 DAGs.
MOST_DAGS = 3_000
MOST_CLASSES = 200
_CRITERIA = ("sc", "hq", "aic", "deviance")
_SHOWN, _SPELLED, _MOST_ARROWS = 10, 3, 25


@record
class Dags(Exportable, Result):
    """The DAGs that explain a graph, best first.

    Attributes
    ----------
    candidates : list of DagCheck
        Each as from `check_dag`.
    table : DataFrame
        A row for each: ``group equivalents arrows deviance df pvalue aic hq sc extra_edges``.
        Equivalent DAGs share a ``group``, which has ``equivalents`` members in all. ``arrows``
        are the same-period ones; ``extra_edges`` are moral links that the graph lacks.
    edges : list of pairs
        The graph's links.
    exact : bool
        Whether the candidates moralize to the graph, or only come nearest to it.
    complete : bool
        Whether every one is listed.
    """

    candidates: list[DagCheck]
    table: pd.DataFrame
    edges: list[tuple[str, str]]
    exact: bool
    complete: bool

    _chart: ClassVar[str] = "dag"

    def _graph(self) -> Graph:
        return self.candidates[0]._graph()

    def _summary(self) -> Summary:
        groups = self.table.drop_duplicates("group")
        head = groups.head(_SHOWN).drop(columns="arrows")
        head = head.assign(extra_edges=head.extra_edges.map(len))
        spelled = [_arrows_text(arrows) for arrows in groups.arrows[:_SPELLED]]
        return [
            f"DAGs for a graph of {counted(len(self.edges), 'link')}",
            f"{counted(len(self.table), 'candidate')} in {counted(len(groups), 'group')}. The DAGs "
            "of a group are equivalent: no data can choose among them.",
            Table(
                "The best groups, against the saturated model",
                head.drop(columns="extra_edges") if self.exact else head,
            ),
            *(
                f"Same-period arrows of one DAG in group {n}: {text}."
                for n, text in enumerate(spelled, 1)
            ),
        ]


def _arrows_text(arrows: list[tuple[str, str]]) -> str:
    more = f" and {len(arrows) - _MOST_ARROWS} more" if len(arrows) > _MOST_ARROWS else ""
    return (", ".join(map(" -> ".join, arrows[:_MOST_ARROWS])) or "none") + more


@by_case()
def dags(
    source: Any,
    *,
    lagged: bool = False,
    alpha: float = 0.05,
    moral: bool = False,
    edges: Sequence[Sequence[str]] | None = None,
    criterion: Literal["sc", "hq", "aic", "deviance"] = "sc",
    nobs: int | None = None,
) -> Dags:
    """List the DAGs that moralize to a graph (Reale and Tunnicliffe Wilson 2001, sections 2 and 3).

    Moralization links the parents of each variable and drops the directions, which turns a DAG
    into its conditional independence graph. If no DAG gives the graph, as with a cycle that has no
    chord, the candidates are those that explain all its links and imply some more.

    Past 3,000 DAGs, one stands for each of the best 200 groups of equivalent ones, which are
    counted. The search of a dense graph is bounded, and a note says if it was cut short.

    Parameters
    ----------
    source : model or DataFrame
        A fitted model, or a correlation or covariance matrix, of up to 30 variables.
    lagged : bool
        Use a model's graph of current and past values. Arrows from the past follow time.
    alpha : float
        The level of the graph's tests.
    moral : bool
        Let a link be explained by moralization alone. Otherwise each link is an arrow.
    edges : list of pairs of str, optional
        The graph's links, in place of the significant ones.
    criterion : {"sc", "hq", "aic", "deviance"}
        What ranks the candidates.
    nobs : int, optional
        The number of observations behind a matrix.

    Returns
    -------
    Dags
        With ``candidates``, best first and each as from `check_dag`, and ``table``, which marks
        equivalent ones by their ``group``. ``plot(candidate=2)`` draws the second.

    See Also
    --------
    independence_graph, check_dag

    References
    ----------
    Reale and Tunnicliffe Wilson (2001)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["gdp", "consumption", "investment"]], lags=2)
    >>> len(cv.dags(model).candidates)
    6
    """
    given = source_of(source, nobs, "dags", lagged=flag(lagged, "lagged"))
    alpha, criterion = probability(alpha, "alpha"), choice(criterion, "criterion", _CRITERIA)
    within_limit(
        given.k, MOST_VARIABLES, "variables in a list of DAGs", "check_dag fits a larger one."
    )
    links = _links_of_edges(graph_of(given, alpha).edges if edges is None else edges, given)
    regressions, nodes = ParentRegressions(given), len(given.labels)
    classes = explaining_classes(regressions, links, moral=flag(moral, "moral"))
    ranked = _ranked(regressions, classes.dags, criterion)
    sizes = [class_size(dag, given.past) for dag in ranked[: MOST_DAGS + 1]]
    in_full = classes.complete and sum(sizes) <= MOST_DAGS
    candidates, rows = [], []
    for group, (dag, size) in enumerate(
        zip(ranked, sizes[: None if in_full else MOST_CLASSES], strict=False), 1
    ):
        first = None
        for member in (
            sorted(class_members(dag, given.past), key=_backward(given.past)) if in_full else [dag]
        ):
            candidates.append(checked_dag(regressions, cells_of(member, nodes), alpha, twin=first))
            first = first or candidates[-1]
            rows.append(
                {
                    "group": group,
                    "equivalents": size if size < 2**53 else float(size),
                    **_row(candidates[-1], given, links),
                }
            )
    result = Dags(
        candidates=candidates,
        table=pd.DataFrame(rows),
        edges=_labelled(links, given),
        exact=classes.exact,
        complete=in_full,
    )
    return dataclasses.replace(result, notes=(*_notes(result, classes, sizes), *given.notes))


def _links_of_edges(edges: Any, source: Correlations) -> Array:
    if isinstance(edges, pd.DataFrame):
        edges = edges.iloc[:, :2].to_numpy()
    if isinstance(edges, str | Mapping) or not isinstance(edges, Iterable):
        raise ModelError(f'edges must be a list of pairs, as in [("x", "y")], not {edges!r}.')
    links = np.zeros((len(source.labels), source.k), dtype=bool)
    for edge in edges:
        if len(pair := as_list(edge)) != 2:
            raise ModelError(
                f'edges must be pairs of names, as in [("x", "y")], but one is {edge!r}.'
            )
        a, b = sorted(source.nodes(pair, "edges"))
        if b < source.past:
            raise ModelError(
                f"edges: '{pair[0]}' and '{pair[1]}' are both past; a link must touch time t."
            )
        links[a, b - source.past] = True
    return skeleton(links)


def _ranked(regressions: ParentRegressions, found: list[Masks], criterion: str) -> list[Masks]:
    price = penalties(regressions.source.nobs).get(criterion, 0.0)

    def score(dag: Masks) -> tuple[float, int]:
        arrows = sum(parents.bit_count() for parents in dag)
        return round(regressions.deviance(dag) + price * arrows, 7), arrows

    return sorted(found, key=score)


def _backward(past: int) -> Any:
    """The key that puts first the DAG with the fewest arrows against the column order."""
    return lambda dag: (sum((mask >> past + v).bit_count() for v, mask in enumerate(dag)), dag)


def _labelled(links: Array, source: Correlations) -> list[tuple[str, str]]:
    return [(source.labels[a], source.labels[b]) for a, b in link_pairs(links)]


def _row(dag: DagCheck, source: Correlations, links: Array) -> dict[str, Any]:
    names = source.names
    return {
        "arrows": [(names[a], names[b]) for a, b in np.argwhere(dag._cells[source.past :])],
        **{field: getattr(dag, field) for field in ("deviance", "df", "pvalue", "aic", "hq", "sc")},
        "extra_edges": _labelled(married(dag._cells) & ~links, source),
    }


def _notes(result: Dags, classes: Classes, sizes: list[int]) -> list[str]:
    notes = []
    if not result.exact:
        notes.append(
            f"No DAG {'' if classes.complete else 'that the search saw '}moralizes to this graph: "
            "it has a chordless cycle, or lacks a link between two parents of one variable. These "
            "are the nearest candidates: each explains all its links, and implies moral links that "
            "it lacks (extra_edges). Weak moral links often go undetected."
        )
    listing = (
        f"One DAG stands for each equivalence class, and the list has the best {len(result.table)}"
    )
    if not classes.complete:
        notes.append(
            "The graph is too dense to search in full: at the limit, only the most promising "
            f"partial DAGs were followed, so a better one may exist. {listing} found. A smaller "
            "alpha gives a sparser graph, and cv.discover(method='graph') searches every order."
        )
    elif not result.complete:
        notes.append(
            f"The graph allows {'over ' if len(classes.dags) > len(sizes) else ''}"
            f"{sum(sizes):,} DAGs, past the limit of {MOST_DAGS:,} that are listed in full. "
            f"{listing} of "
            f"{len(classes.dags):,}; the column equivalents counts their members."
        )
    return notes
