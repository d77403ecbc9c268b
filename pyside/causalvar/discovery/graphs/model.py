"""The DAG that directs a model's independence graph, as an SVAR with its margins and rivals."""

import numpy as np

from causalvar.core.errors import abridged, counted
from causalvar.core.limits import within_limit
from causalvar.core.progress import bar
from causalvar.core.recipe import Step
from causalvar.core.types import Array
from causalvar.discovery.arrows import Rival, discovered_model
from causalvar.discovery.equivalence import equivalents
from causalvar.discovery.graphs.correlations import Correlations, require_free_covariance, source_of
from causalvar.discovery.graphs.parent_sets import link_pairs, married, skeleton
from causalvar.discovery.graphs.steps import Directed, Pruner, direct_source, free_of
from causalvar.discovery.orders.best_order import MOST_VARIABLES, explore
from causalvar.discovery.orders.margins import Ranking, local_search_notes
from causalvar.discovery.tiers import Tiers, precedence
from causalvar.identification.recursive import fit_equations, identify_recursive
from causalvar.models.base.model import SVAR, Model

MOST_NODES = 400


def discover_graph(model: Model, *, tiers: Tiers, alpha: float, lagged: bool, impose: bool) -> SVAR:
    """`discover` by Reale and Tunnicliffe Wilson's graph, of the innovations or with the lags."""
    fit = model._fit
    require_free_covariance(fit)
    within_limit(fit.design.k, MOST_VARIABLES, "variables in a graph search", "Choose fewer.")
    source = source_of(model, None, "discover", lagged=lagged)
    within_limit(len(source.labels), MOST_NODES, "nodes in a graph search", "Fit fewer lags.")
    with bar(2, None, "search") as advance:
        with advance.step(1):
            directed = direct_source(source, tiers, alpha, None)
        with advance.step(1, "rivals"):
            rivals = _rivals(source, directed, precedence(tiers, source.names))
    if source.columns is None:
        held = Step(verb="recursive", options={"arrows": directed.cells})
        found = identify_recursive(fit, **held.options)
    else:
        free = free_of(fit.design, source.columns, directed.cells)
        held, found = Step(verb="equations", options={"free": free}), fit_equations(fit, free=free)
    verb = "lagged_graph" if lagged else "graph"
    return discovered_model(
        model,
        found,
        Step(verb=verb, options={"tiers": tiers, "alpha": alpha}, held=held),
        f"SVAR from the {'lagged ' if lagged else ''}independence graph at the {alpha:g} level",
        margins=np.full((source.k, source.k), np.inf),
        rivals=rivals,
        tiers=tiers,
        impose=impose,
        notes=[_links_note(source, directed), *local_search_notes(source.k)],
    )


def _rivals(source: Correlations, directed: Directed, before: Array) -> list[Rival]:
    """The equivalent DAGs, the nearest others, and the best one without each arrow."""
    pruner, k = Pruner(source.corr[None], directed.links[None], source.nobs), source.k
    ranking = Ranking(*explore(pruner, before))
    return [
        *(Rival(cells[-k:], 0.0) for cells in equivalents(directed.cells, before)),
        *ranking.nearest(),
        *(ranking.without(*arrow) for arrow in np.argwhere(directed.cells[-k:])),
    ]


def _links_note(source: Correlations, directed: Directed) -> str:
    joined = skeleton(directed.cells)
    dropped, moral = directed.graph & ~joined, married(directed.cells)
    outcomes = {
        "Explained as moral": dropped & moral,
        "Dropped as too weak": dropped & ~moral,
        "Added, as the residuals called for it": joined & ~directed.graph,
    }
    sentences = [f"The graph has {counted(len(link_pairs(directed.graph)), 'link')}."]
    for outcome, links in outcomes.items():
        names = [f"{source.labels[a]} - {source.labels[b]}" for a, b in link_pairs(links)]
        sentences += [f"{outcome}: {abridged(names, 'link')}."] if names else []
    return " ".join(sentences)
