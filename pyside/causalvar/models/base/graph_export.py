"""Graphs for other tools: networkx, and Graphviz's DOT."""

from typing import Any, NamedTuple

import numpy as np

from causalvar.core.errors import ModelError


class Graph(NamedTuple):
    """Named nodes, and links ``(start, end, attributes)`` whose first attribute is their number."""

    nodes: list[str]
    links: list[tuple[str, str, dict[str, Any]]]
    directed: bool


class Exportable:
    """A result that is a graph."""

    def _graph(self) -> Graph:
        raise NotImplementedError

    def to_networkx(self) -> Any:
        """The graph as a networkx ``Graph`` or ``DiGraph``, with each link's numbers on it."""
        import networkx as nx

        graph = self._graph()
        made = nx.DiGraph() if graph.directed else nx.Graph()
        made.add_nodes_from(graph.nodes)
        made.add_edges_from(graph.links)
        return made

    def to_dot(self) -> str:
        """The graph in Graphviz's language. An arrow that the data do not direct is broken."""
        graph = self._graph()
        kind, joint = ("digraph", "->") if graph.directed else ("graph", "--")
        lines = ["node [shape=box, style=rounded]"]
        # Graphviz reads HTML entities in a label, but not in a node's name.
        lines += [f"{_quoted(n)} [label={_quoted(n.replace('&', '&amp;'))}]" for n in graph.nodes]
        for start, end, facts in graph.links:
            style = {"tie": "dotted", "weak": "dashed"}.get(facts.get("basis", ""), "solid")
            label = f"{next(iter(facts.values())):.3g}"
            lines.append(
                f'{_quoted(start)} {joint} {_quoted(end)} [label="{label}", style={style}]'
            )
        return "".join([f"{kind} {{\n", *(f"  {line};\n" for line in lines), "}\n"])


def _quoted(name: str) -> str:
    escaped = name.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + escaped.replace("\r", "\\r").replace("\n", "\\n") + '"'


def structure_graph(model: Any) -> Graph:
    """A recursive SVAR's same-period arrows, with ``coef``, ``t`` and the rest of ``arrows``."""
    if not model._is_recursive:
        raise ModelError(
            "only a recursive SVAR is a graph. Make one with cv.discover, or with cv.svar's "
            "order= or parents=."
        )
    fit, names = model._fit, model.names
    if model._is_discovered:
        rows = model.arrows.to_dict("records")
        return Graph(names, [(row.pop("cause"), row.pop("effect"), row) for row in rows], True)
    coef, t = fit.same_period, model._tvalues[fit.design.m :]
    links = [
        (names[i], names[j], {"coef": float(coef[i, j]), "t": float(t[i, j])})
        for i, j in np.argwhere(fit.free[fit.design.m :])
    ]
    return Graph(names, links, True)
