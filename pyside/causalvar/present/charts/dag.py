"""A DAG or a chain, with its coefficients."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from causalvar.core.arguments import whole
from causalvar.core.result import pvalue_text
from causalvar.discovery.chains.chains import Chains
from causalvar.discovery.chains.check_chain import ChainCheck
from causalvar.discovery.graphs.check_dag import DagCheck
from causalvar.discovery.graphs.dags import Dags
from causalvar.present import diagrams
from causalvar.present.chart import Diagram, display_names


def chart(result: Any, labels: Mapping[str, str] | None = None, candidate: int = 1) -> Diagram:
    """The graph of the result or, of a list of DAGs, the ``candidate`` in that place from 1."""
    dag = _chosen(result, candidate)
    names, coef = display_names(list(dag.parents), labels), dag._coef
    past, cells = len(coef) - len(names), [tuple(cell) for cell in np.argwhere(dag._cells)]
    looks = ["tie" if dag._reversible[cell] else "directed" for cell in cells]
    edges = [
        diagrams.arrow(cause, past + effect, diagrams.coefficient_text(coef[cause, effect]), look)
        for (cause, effect), look in zip(cells, looks, strict=True)
    ]
    caption = "Numbers are regression coefficients." if edges else ""
    if len(edges) > diagrams.MOST_LABELS:
        edges = diagrams.by_strength(edges, [dag._standard[cell] for cell in cells])
        caption = diagrams.STRENGTH_CAPTION
    nodes, edges = diagrams.arranged(names, edges, dag._grid)
    fit = f"Deviance {dag.deviance:.2f} on {dag.df} df, {pvalue_text(dag.pvalue)}."
    return Diagram(
        nodes=nodes,
        edges=edges,
        legend=diagrams.arrow_legend(looks),
        title="Causal chain"
        if isinstance(result, Chains | ChainCheck)
        else "Directed acyclic graph",
        caption=f"{caption}\n{fit}".strip(),
    )


def _chosen(result: Any, candidate: int) -> DagCheck:
    if isinstance(result, Chains):
        result = result.best
    single = result.dag if isinstance(result, ChainCheck) else result
    listed = result.candidates if isinstance(result, Dags) else [single]
    return listed[whole(candidate, "candidate", 1, len(listed)) - 1]
