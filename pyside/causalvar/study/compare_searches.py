"""Setting the searches against one another, arrow by arrow."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from causalvar.discovery.orders.shape_evidence import cross_examine
from causalvar.models.base.model import SVAR

Margins = dict[tuple[str, str], float]


def _margins(found: SVAR) -> Margins:
    return {(row.cause, row.effect): row.margin for row in found.arrows.itertuples()}


def compare_searches(searches: Mapping[str, SVAR]) -> pd.DataFrame:
    """``cause effect`` for every link that a search finds, and then what each search says of it."""
    said = {method: _margins(found) for method, found in searches.items()}
    links: dict[frozenset[str], tuple[str, str]] = {}
    for margins in said.values():
        for arrow in margins:
            links.setdefault(frozenset(arrow), arrow)

    def reading(margins: Margins, arrow: tuple[str, str]) -> str:
        for way, word in ((arrow, "same"), (arrow[::-1], "reversed")):
            if way in margins:
                return word if margins[way] > 0 else "undirected"
        return "no link"

    rows = [(*arrow, *(reading(each, arrow) for each in said.values())) for arrow in links.values()]
    return pd.DataFrame(rows, columns=["cause", "effect", *said])


def examine_arrows(
    structure: SVAR, within_tiers: SVAR, without_tiers: SVAR, settled: Any = ()
) -> pd.DataFrame:
    """``cause effect sparsity shape verdict dates`` for each arrow of a recursive model.

    The other two models come from the search by sparsity. An arrow that the tiers direct is put to
    the search without them, and shape never sees the tiers, so both can contradict an assumption.
    ``settled`` holds the arrows that are sure within the tiers, whichever way the search has them.
    """
    table = cross_examine(structure)
    assumed = {
        (row.cause, row.effect) for row in within_tiers.arrows.itertuples() if row.basis == "tiers"
    }
    tiered, free = (
        {(row.cause, row.effect) for row in found.arrows.itertuples() if row.basis == "sparsity"}
        for found in (within_tiers, without_tiers)
    )

    def sparsity(arrow: Any) -> str:
        sure = free if arrow in assumed else tiered | set(map(tuple, settled))
        return "agrees" if arrow in sure else "conflicts" if arrow[::-1] in sure else "silent"

    table["sparsity"] = [
        sparsity(arrow) for arrow in zip(table["cause"], table["effect"], strict=True)
    ]
    table["verdict"] = list(map(_verdict, table["sparsity"], table["shape"]))
    return table[["cause", "effect", "sparsity", "shape", "verdict", "dates"]]


def _verdict(sparsity: str, shape: str) -> str:
    if "silent" not in (sparsity, shape):
        return "they agree" if sparsity == shape else "they conflict"
    if sparsity == shape:
        return "both are silent"
    return "only shape speaks" if sparsity == "silent" else "only sparsity speaks"
