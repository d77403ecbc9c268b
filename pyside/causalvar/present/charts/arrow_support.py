"""How often the draws find each arrow."""

import dataclasses
from collections.abc import Mapping

from causalvar.present import diagrams
from causalvar.present.chart import MUTED, Diagram, Edge, display_names
from causalvar.resampling.arrow_support import ArrowSupport

_LEAST_REVERSED, _LEAST_LINKED = 0.05, 0.5


def chart(result: ArrowSupport, labels: Mapping[str, str] | None = None) -> Diagram:
    """The model's arrows, as wide as their support, and the links that most draws add."""
    names, table = result._order, result.table
    share = {(row.cause, row.effect): row.share for row in table.itertuples()}
    found = {(row.cause, row.effect) for row in table.itertuples() if row.status == "found"}
    edges = []
    for start, cause in enumerate(names):
        for end, effect in enumerate(names[start + 1 :], start + 1):
            along, against = share.get((cause, effect), 0.0), share.get((effect, cause), 0.0)
            if (cause, effect) in found:
                text = f"{along:.0%}" + (f"\n({against:.0%})" if against >= _LEAST_REVERSED else "")
                edges.append(Edge(start=start, end=end, label=text, width=0.4 + 2 * along))
            elif along + against >= _LEAST_LINKED:
                edges.append(_link(start, end, f"{along + against:.0%}"))
    caption = (
        f"The share of {result.draw_count:,} draws in which each arrow is found again. "
        "In parentheses: the share in which it is reversed."
    )
    if len(edges) > diagrams.MOST_LABELS:
        edges = [dataclasses.replace(edge, label="") for edge in edges]
        caption = "Wider arrows are found again in more draws."
    legend = [_link(0, 0, "not in the model, but linked in most draws")]
    nodes, edges = diagrams.arranged(display_names(names, labels), edges)
    return Diagram(
        nodes=nodes,
        edges=edges,
        legend=legend if any(not edge.head for edge in edges) else [],
        title="Support for the arrows",
        caption=caption if edges else "No variable moves another within the period.",
    )


def _link(start: int, end: int, label: str) -> Edge:
    return Edge(start=start, end=end, head=False, label=label, colour=MUTED, style="dashed")
