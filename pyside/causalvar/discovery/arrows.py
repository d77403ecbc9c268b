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
from causalvar.discovery.evidence.posterior import SURE, obstacle, posterior_of
from causalvar.discovery.evidence.reasons import NOTHING_HIDDEN, identity_notes
from causalvar.discovery.evidence.weigh import unrestricted_notes
from causalvar.discovery.orders.best_order import TIE
from causalvar.discovery.tiers import Tiers, order_within, precedence
from causalvar.identification.recursive import causal_order, recursive_model
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import SVAR, Model
from causalvar.models.base.ols import ols_stderr

# Kass and Raftery's "strong" evidence, between two models. Nearer structures are rivals.
STRONG = 6.0
MOST_RIVALS = 20
# The evidence favours an arrow's reverse from this probability.
_FAVOURED = 0.55

_RESTS_ON = {
    "sparsity": (
        "Only zero coefficients identify this order: with normal shocks every order fits a "
        "saturated model equally well. If the truth has few zeros, feedback within the period or "
        "a common cause that is left out, a wrong arrow can have a large margin. Its probability "
        f"allows for few zeros, but not for every such cause. {NOTHING_HIDDEN}"
    ),
    "shape": (
        "The order rests on shocks that are independent and not normal. Feedback within the "
        "period, a common cause that is left out or a volatility that some shocks share can make "
        "an arrow wrong even with a large margin."
    ),
}
_FALLS_SHORT = {
    "sparsity": f"there is no probability over {SURE:g} for",
    "shape": "shape does not clearly favour",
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
    impose: bool,
    by_shape: bool | None = None,
    notes: Sequence[str] = (),
    order: Sequence[int] | None = None,
    **more: Any,
) -> SVAR:
    """A recursive fit as an SVAR with ``arrows``, ``rivals`` and the notes on both.

    ``margins`` is read where the fit has an arrow, and lowered to the cost of any rival that lacks
    it. ``rivals`` may come in any order, and hold repeats, distant graphs or the one found. A
    search by shape says in ``by_shape`` if its margins count. ``more`` goes to `recursive_model`.
    """
    names, found = fit.design.names, fit.free[fit.design.m :]
    before = precedence(tiers, names)
    for rival in rivals:
        margins = np.minimum(margins, np.where(rival.arrows, np.inf, rival.cost))
    margins = np.where(found & (margins > TIE), margins, 0.0)
    order = order or order_within(found, before) or causal_order(found)
    chances, doubts = _probabilities(parent._fit, tiers)
    evidence, sure = "sparsity", chances > SURE
    if by_shape is not None:
        evidence, sure = "shape", (margins > STRONG) & by_shape
    leans = margins > 0
    if not impose:
        rank = np.argsort(order)
        held = Step(verb="recursive", options={"arrows": rank[:, None] < rank})
        fit, last = (
            held.run(parent._fit),
            Step(verb="order_only", options={"search": last}, held=held),
        )
        title, notes = (
            f"{title}, with only its order imposed",
            [*notes, _order_only_note(found, names)],
        )
        leans |= ~found & (_joined(leans | before) | (by_shape is not None))
    basis = np.select([before, sure, leans], ["tiers", evidence, "weak"], "tie")
    arrows = _arrows_table(
        fit, before, margin=margins, basis=basis.astype(object), probability=chances
    )
    model = recursive_model(
        parent,
        fit,
        last,
        title,
        order,
        notes=[
            *_reverse_notes(fit.free[fit.design.m :], chances, names),
            *notes,
            *_structure_notes(arrows, tiers, evidence, len(names)),
            *([] if arrows.empty else doubts),
        ],
        arrows=arrows,
        rivals=_rivals_table(found, rivals, before, names),
        **more,
    )
    rejected = _rejection_notes(model.overid if impose else None)
    return dataclasses.replace(model, notes=(*rejected, *model.notes))


def _probabilities(fit: Fit, tiers: Tiers) -> tuple[Array, list[str]]:
    """Each arrow's probability, or else NaN and the reason."""
    if reason := obstacle(fit.design, tiers):
        note = f"The arrows have no probability, so none is put down to sparsity: {reason}"
        return np.full(fit.sigma.shape, np.nan), [note]
    return posterior_of(fit.design, tiers).arrows, [
        *unrestricted_notes(fit),
        *identity_notes(fit.design),
    ]


def _joined(arrows: Array) -> Array:
    """The pairs with a path from the first to the second."""
    return np.linalg.matrix_power(arrows | np.eye(len(arrows), dtype=bool), len(arrows))


def _arrows_table(fit: Fit, before: Array, **columns: Array) -> pd.DataFrame:
    """``cause effect coef t`` and each arrow's cell of the other columns, in causal order."""
    design = fit.design
    found = fit.free[design.m :]
    order = np.array(order_within(found, before) or causal_order(found))
    cause, effect = (order[places] for places in np.nonzero(found[np.ix_(order, order)]))
    coef, names = fit.same_period[cause, effect], np.array(design.names, dtype=object)
    return pd.DataFrame(
        {
            "cause": names[cause],
            "effect": names[effect],
            "coef": coef,
            "t": coef / ols_stderr(design, fit.free)[design.m + cause, effect],
            **{name: cells[cause, effect] for name, cells in columns.items()},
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
    """What the arrows rest on, and which of them the data do not direct."""
    if arrows.empty:
        return ["No same-period arrow was found, so the order does not matter."] if k > 1 else []
    notes = []
    if len(tiers) > 1:
        groups = " < ".join(", ".join(group) for group in tiers)
        notes.append(f"The tiers ({groups}) are assumed, not tested.")
    if (arrows.basis != "tiers").any():
        advice = "" if len(tiers) > 1 else " Give tiers= to rule out what you know is impossible."
        notes.append(_RESTS_ON[evidence] + advice)
    if tied := _named(arrows[arrows.basis == "tie"]):
        notes.append(
            f"The data cannot direct {tied}: another structure does exactly as well. The estimate "
            "breaks the tie by column order, and each bootstrap draw breaks it at random."
        )
    if weak := _named(arrows[arrows.basis == "weak"]):
        notes.append(
            f"The structure is barely identified: {_FALLS_SHORT[evidence]} {weak}. See cv.weigh, "
            "and cv.any_order for what holds in any order."
        )
    return notes


def _reverse_notes(arrows: Array, chances: Array, names: Sequence[str]) -> list[str]:
    texts = [
        f"{names[cause]} -> {names[effect]} ({chances[effect, cause]:.2f} against "
        f"{chances[cause, effect]:.2f})"
        for cause, effect in np.argwhere(arrows & (chances.T > _FAVOURED))
    ]
    text = (
        f"The evidence favours the reverse of {abridged(texts, 'arrow')}. The search takes one "
        "best structure, where cv.weigh sums over them all."
    )
    return [text] if texts else []


def _order_only_note(found: Array, names: Sequence[str]) -> str:
    texts = [" -> ".join(pair) for pair in _pairs(found, names)]
    return (
        f"The search found {abridged(texts, 'arrow') or 'no arrow'}. Only its order is kept: the "
        "shocks come from the full Cholesky factor, and the arrows that this adds have no margin."
    )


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
