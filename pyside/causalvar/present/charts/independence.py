"""A conditional independence graph."""

from collections.abc import Mapping

import numpy as np

from causalvar.discovery.graphs.independence_graph import IndependenceGraph, threshold_of
from causalvar.present import diagrams
from causalvar.present.chart import Diagram, Edge, display_names

# A link that would not pass at this share of the level is drawn broken.
_STRICTER = 0.1


def chart(graph: IndependenceGraph, labels: Mapping[str, str] | None = None) -> Diagram:
    """Each link with its partial correlation; a lagged graph has a column for each lag."""
    partial, index, lagged = graph.partial.to_numpy(), graph.partial.index, graph._grid is not None
    pairs = [(index.get_loc(a), index.get_loc(b)) for a, b in graph.edges]
    firm = threshold_of(graph.df, graph.alpha * _STRICTER, lagged=lagged)
    edges = [
        Edge(
            start=a,
            end=b,
            head=False,
            label=f"{partial[a, b]:.2f}".replace("-", "\N{MINUS SIGN}"),
            style="solid" if abs(partial[a, b]) > firm else "dashed",
            width=1.2,
        )
        for a, b in (pairs if lagged else _along_the_graph(pairs, len(partial)))
    ]
    levels = {"solid": graph.alpha * _STRICTER, "dashed": graph.alpha}
    legend = [
        Edge(start=0, end=0, head=False, label=f"p < {level:g}", style=style, width=1.2)
        for style, level in levels.items()
        if any(edge.style == style for edge in edges)
    ]
    caption = "Numbers are partial correlations given all other nodes." if edges else ""
    if len(edges) > diagrams.MOST_LABELS:
        edges = diagrams.by_strength(edges, [partial[edge.start, edge.end] for edge in edges])
        caption = diagrams.STRENGTH_CAPTION
    nodes, edges = diagrams.arranged(display_names(graph._names, labels), edges, graph._grid)
    return Diagram(
        nodes=nodes,
        edges=edges,
        legend=legend,
        title="Conditional independence graph",
        caption=f"{caption}\nThe threshold is {graph.threshold:.3f}.".strip(),
    )


def _along_the_graph(pairs: list[tuple[int, int]], k: int) -> list[tuple[int, int]]:
    """The links turned to run one way along an order that keeps neighbours close."""
    from scipy.sparse import csgraph, csr_matrix

    linked = np.zeros((k, k))
    for a, b in pairs:
        linked[a, b] = linked[b, a] = 1
    rank = np.argsort(csgraph.reverse_cuthill_mckee(csr_matrix(linked))[::-1])
    return [(a, b) if rank[a] < rank[b] else (b, a) for a, b in pairs]
