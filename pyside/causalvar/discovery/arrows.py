"""What every discovered structure reports: its arrows, what directs each, and its rivals.

Arrays here are ``[cause, effect]``, and costs are in Schwarz points (T ln RSS + k ln T).
"""

import dataclasses
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.errors import abridged
from causalvar.core.recipe import Step
from causalvar.core.result import Test, pvalue_text
from causalvar.core.types import Array
from causalvar.discovery.tiers import Tiers, order_within, precedence
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import SVAR, Model
from causalvar.models.base.ols import ols_stderr
from causalvar.models.identification.recursive import causal_order, recursive_model

# Scores closer than this are equal.
TIE = 1e-7
# Kass and Raftery's "strong" evidence: odds of 20 to 1. Nearer structures are rivals.
STRONG = 6.0
MOST_RIVALS = 20

_RESTS_ON = {
    "sparsity": (
        "Only zero coefficients identify this order: with normal shocks every order fits a "
        "saturated model equally well. If the truth has few zeros, feedback within the period or "
        "a common cause that is left out, an arrow can be wrong even with a large margin."
    ),
    "shape": (
        "The order rests on shocks that are independent and not normal. Feedback within the "
        "period, a common cause that is left out or a volatility that the shocks share can make "
        "an arrow wrong even with a large margin."
    ),
}


class Rival(NamedTuple):
    """Another same-period graph, and its score less that of the one found."""

    arrows: Array
    cost: float


def discovered_model(
    parent: Model,
    fit: Fit,
    last: Step,
    title: str,
    *,
    margins: Array,
    rivals: Sequence[Rival],
    tiers: Tiers,
    evidence: str = "sparsity",
    notes: Sequence[str] = (),
    **more: Any,
) -> SVAR:
    """A recursive fit as an SVAR with ``arrows``, ``rivals`` and the notes on both.

    ``margins`` is read where the fit has an arrow, and lowered to the cost of any rival that lacks
    it. ``rivals`` may come in any order, and hold repeats, distant graphs or the one found.
    ``evidence`` is ``sparsity`` or ``shape``; ``more`` goes to `recursive_model`.
    """
    names, found = fit.design.names, fit.free[fit.design.m :]
    before = precedence(tiers, names)
    for rival in rivals:
        margins = np.minimum(margins, np.where(rival.arrows, np.inf, rival.cost))
    arrows = _arrows_table(fit, margins, before, evidence, more.get("stderr"))
    more.setdefault("order", order_within(found, before))
    model = recursive_model(
        parent,
        fit,
        last,
        title,
        notes=[*notes, *_structure_notes(arrows, tiers, evidence, len(names))],
        arrows=arrows,
        rivals=_rivals_table(found, rivals, before, names),
        **more,
    )
    return dataclasses.replace(model, notes=(*_rejection_notes(model.overid), *model.notes))


def _arrows_table(
    fit: Fit, margins: Array, before: Array, evidence: str, stderr: Array | None = None
) -> pd.DataFrame:
    """``cause effect coef t margin basis``, in causal order."""
    design = fit.design
    found = fit.free[design.m :]
    order = np.array(order_within(found, before) or causal_order(found))
    cause, effect = (order[places] for places in np.nonzero(found[np.ix_(order, order)]))
    stderr = ols_stderr(design, fit.free) if stderr is None else stderr
    coef, margin = fit.same_period[cause, effect], margins[cause, effect]
    margin = np.where(margin > TIE, margin, 0.0)
    basis = np.select(
        [before[cause, effect], margin > STRONG, margin > 0], ["tiers", evidence, "weak"], "tie"
    )
    names = np.array(design.names, dtype=object)
    return pd.DataFrame(
        {
            "cause": names[cause],
            "effect": names[effect],
            "coef": coef,
            "t": coef / stderr[design.m + cause, effect],
            "margin": margin,
            "basis": basis.astype(object),
        }
    )


def _rivals_table(
    found: Array, rivals: Iterable[Rival], before: Array, names: Sequence[str]
) -> pd.DataFrame:
    """``order arrows cost change``: the nearest distinct graphs, and how each differs."""
    seen = {found.tobytes()}
    rows: list[tuple[Any, ...]] = []
    for arrows, cost in sorted(rivals, key=lambda rival: round(max(rival[1], 0.0) / TIE)):
        if cost > STRONG or len(rows) == MOST_RIVALS:
            break
        if arrows.tobytes() not in seen:
            seen.add(arrows.tobytes())
            order = order_within(arrows, before) or causal_order(arrows)
            rows.append(
                (
                    [names[place] for place in order],
                    _pairs(arrows, names),
                    float(cost) if cost > TIE else 0.0,
                    _change(found, arrows, names),
                )
            )
    table = pd.DataFrame(rows, columns=["order", "arrows", "cost", "change"])
    return table.astype({"cost": float})


def _structure_notes(arrows: pd.DataFrame, tiers: Tiers, evidence: str, k: int) -> list[str]:
    """What the arrows rest on, and which of them the data do not settle."""
    if arrows.empty:
        return ["No same-period arrow was found, so the order does not matter."] * (k > 1)
    notes = []
    if len(tiers) > 1:
        groups = " < ".join(", ".join(group) for group in tiers)
        notes.append(f"The tiers ({groups}) are assumed, not tested.")
    if (arrows.basis != "tiers").any():
        advice = "" if len(tiers) > 1 else " Give tiers= to rule out what you know is impossible."
        notes.append(_RESTS_ON[evidence] + advice)
    if tied := _named(arrows[arrows.basis == "tie"]):
        notes.append(
            f"The data cannot settle {tied}: another structure does exactly as well. The estimate "
            "breaks the tie by column order, and each bootstrap draw breaks it at random."
        )
    if weak := _named(arrows[arrows.basis == "weak"]):
        notes.append(
            f"The structure is barely identified: the margin is under {STRONG:g} for {weak}. "
            "Under 2 is a coin toss; see rivals, and cv.arrow_support."
        )
    return notes


def _rejection_notes(overid: Test | None) -> list[str]:
    if overid is None or overid.pvalue >= 0.05:
        return []
    return [
        f"The structure is rejected: its zeros fail the likelihood-ratio test "
        f"({pvalue_text(overid.pvalue)}), although a search chose them. Effects too small to find "
        "one by one may matter together, so compare the responses with those of cv.svar."
    ]


def _pairs(arrows: Array, names: Sequence[str]) -> list[tuple[str, str]]:
    return [(names[cause], names[effect]) for cause, effect in np.argwhere(arrows)]


def _change(found: Array, rival: Array, names: Sequence[str]) -> str:
    changes = {
        "reverses": found & rival.T,
        "drops": found & ~rival & ~rival.T,
        "adds": rival & ~found & ~found.T,
    }
    return "; ".join(
        f"{verb} {', '.join(map(' -> '.join, _pairs(cells, names)))}"
        for verb, cells in changes.items()
        if cells.any()
    )


def _named(arrows: pd.DataFrame) -> str:
    texts = [" -> ".join(pair) for pair in zip(arrows.cause, arrows.effect, strict=True)]
    return abridged(texts, "arrow")
