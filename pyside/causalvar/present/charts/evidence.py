"""The same-period arrows that the data favour, with their probabilities."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from causalvar.discovery.evidence.posterior import SURE
from causalvar.discovery.evidence.weigh import LEANING
from causalvar.models.base import algebra
from causalvar.present import diagrams
from causalvar.present.chart import Diagram, display_names


def chart(evidence: Any, labels: Mapping[str, str] | None = None) -> Diagram:
    """Each arrow that the data lean toward; a pair that the tiers direct is not drawn."""
    names, edges, looks = evidence.names, [], []
    drawn = np.zeros((len(names), len(names)), dtype=bool)
    for cause, effect, chance in evidence._leaning()[: diagrams.MOST_LABELS]:
        pair = names.index(cause), names.index(effect)
        drawn[pair] = True
        # Arrows that are each more likely than not can still close a cycle.
        if algebra.cycle_in(drawn):
            drawn[pair] = False
            continue
        looks.append("directed" if chance > SURE else "weak")
        edges.append(diagrams.arrow(*pair, f"{chance:.2f}", looks[-1]))
    caption = f"No arrow has a probability over {LEANING:g}."
    if edges:
        caption = f"Numbers are probabilities. Arrows under {LEANING:g} are left out."
        caption += "\nEach assumes that nothing is hidden or mismeasured."
    if len(evidence.tiers) > 1:
        caption += "\nPairs that the tiers direct are not shown."
    nodes, edges = diagrams.arranged(display_names(names, labels), edges)
    return Diagram(
        nodes=nodes,
        edges=edges,
        legend=diagrams.arrow_legend(looks),
        title="Evidence on the same-period arrows",
        caption=caption,
    )
