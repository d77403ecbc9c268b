"""The same-period arrows of a recursive SVAR."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import positions
from causalvar.core.errors import ModelError
from causalvar.models.base import algebra
from causalvar.present import diagrams
from causalvar.present.chart import Diagram, display_names

_LOOK_OF_BASIS = {"sparsity": "directed", "shape": "directed"}


def chart(model: Any, support: Any = None, labels: Mapping[str, str] | None = None) -> Diagram:
    """Each arrow with its coefficient and, given ``support``, how often it is found again."""
    fit, names = model._fit, model.names
    pairs = list(zip(*np.nonzero(fit.free[fit.design.m :]), strict=True))
    discovered = model._is_discovered
    bases = _by_pair(model.arrows, "basis", names) if discovered else {}
    looks = [_LOOK_OF_BASIS.get(bases.get(pair, ""), bases.get(pair)) for pair in pairs]
    texts = [diagrams.coefficient_text(fit.same_period[pair]) for pair in pairs]
    caption = "Numbers are same-period coefficients."
    if support is not None:
        shares = _by_pair(_support_table(support), "share", names)
        texts = [
            f"{text}\n({shares.get(pair, 0):.0%})" for text, pair in zip(texts, pairs, strict=True)
        ]
        caption += "\nIn parentheses: the share of draws in which the arrow is found again."
    edges = [diagrams.arrow(*pair, *rest) for pair, *rest in zip(pairs, texts, looks, strict=True)]
    if len(edges) > diagrams.MOST_LABELS:
        scale = algebra.deviations(fit.sigma)
        standard = fit.same_period * scale[:, None] / scale
        edges = diagrams.by_strength(edges, [standard[pair] for pair in pairs])
        caption = diagrams.STRENGTH_CAPTION
    if not edges:
        caption = "No variable moves another within the period."
    elif not discovered:
        caption += " The directions are assumed."
    nodes, edges = diagrams.arranged(display_names(names, labels), edges)
    legend = diagrams.arrow_legend(looks)
    return Diagram(
        nodes=nodes, edges=edges, legend=legend, title="Same-period structure", caption=caption
    )


def _support_table(support: Any) -> pd.DataFrame:
    table = getattr(support, "table", None)
    if not isinstance(table, pd.DataFrame) or not {"cause", "effect", "share"} <= set(table):
        raise ModelError(
            f"support must be the result of cv.arrow_support, not a {type(support).__name__}."
        )
    return table


def _by_pair(table: pd.DataFrame, column: str, names: list[str]) -> dict[tuple[int, ...], Any]:
    rows = table[["cause", "effect", column]].itertuples(index=False)
    return {tuple(positions(pair, names, "support")): value for *pair, value in rows}
