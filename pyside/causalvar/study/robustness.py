"""Doubts put to the test: the answer without some dates, with other lags, and on each half."""

import dataclasses
import json
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from causalvar.core.errors import CausalVarError
from causalvar.core.record import record
from causalvar.core.versions import aside
from causalvar.dynamics.irf import Responses
from causalvar.models.base.model import Model
from causalvar.models.var.var import carrying_spans
from causalvar.study.changes import BLOCKS, DATES, OTHER_BANDS, ROTATIONS, Change
from causalvar.study.effects import Effect, ends_of, is_clear, spread_of
from causalvar.study.selection import Headline

_MEDIAN_DRAWS = 300
# In yardsticks of about two standard errors.
_MATTERS = 0.5


@record
class Variant:
    """The leading answer under one change to the study.

    Attributes
    ----------
    label, flag : str
        The change in words, and as the argument of `analyze` that makes it.
    lost : list of str
        The variables whose stated effects change sign, or shrink by more than half.
    distance : float
        How far the responses move beyond chance, in half widths of their bands.
    furthest : str
        The variable whose response moves that far.
    follows_dates : bool
        Whether it is judged against the answer without some dates, which may have lost more.
    """

    kind: str
    label: str
    flag: str
    responses: Responses
    lost: list[str]
    distance: float
    furthest: str
    follows_dates: bool | None = aside()

    @property
    def matters(self) -> bool:
        """Whether the change alters the answer."""
        return bool(self.lost) or self.distance > _MATTERS


def variants_of(
    lead: Responses,
    headline: Headline,
    model: Model,
    options: dict[str, Any],
    changes: Callable[[dict[str, Any]], Iterable[Change]],
    again: Callable[[dict[str, Any]], Responses],
) -> list[Variant]:
    """Each change that can be made, those that matter most first.

    If a few dates carry the estimate, they come first. The other changes are then made without
    them too, and judged against the answer without them: a half that merely lacks those dates is
    no further doubt.
    """
    (impact, effects), carrying = headline, carrying_spans(model._fit)
    base, variants = lead, []
    # What the study chose by itself goes with each flag, or the next run may choose otherwise.
    held: dict[str, str] = {}
    if isinstance(options["lags"], str):
        held["lags"] = f"lags={model.lags}"
    if options["shock"] is None and len(lead.shock_names) > 1:
        held["shock"] = f"shock={json.dumps(lead.shock_names[impact.shock], ensure_ascii=False)}"
    without: list[str] = []
    # Refits have no bands, but the medians under signs need draws.
    draws = min(options["draws"], _MEDIAN_DRAWS) if options["signs"] else 0
    options = options | {"lags": model.lags, "draws": draws}
    for change in changes(options):
        if change.kind in (BLOCKS, ROTATIONS) and not effects:
            continue
        try:
            other = again(options | change.options)
        except CausalVarError:
            continue
        flags = [text for name, text in held.items() if name not in change.options]
        told = change._replace(
            label=" and ".join([*without, change.label]),
            flag=", ".join([change.flag, *flags]) if change.is_argument else change.flag,
        )
        variant = _judged(told, lead, base, other, effects, impact)
        variants.append(dataclasses.replace(variant, follows_dates=bool(without)))
        if change.kind == DATES and carrying and change.is_remedy:
            options, base = options | change.options, other
            without, held = [change.label], {"exclude": change.flag, **held}
    # The best measured effect counts most.
    worth = {lead.names[effect.response]: 1 / place for place, effect in enumerate(effects, 1)}

    def weight(variant: Variant) -> tuple[Any, ...]:
        carries = variant.kind == DATES and bool(carrying)
        return variant.matters, carries, sum(map(worth.__getitem__, variant.lost)), variant.distance

    return sorted(variants, key=weight, reverse=True)


def _judged(
    change: Change,
    lead: Responses,
    base: Responses,
    other: Responses,
    effects: list[Effect],
    impact: Effect,
) -> Variant:
    """Which of the effects that ``base`` has ``other`` loses, and how far apart the two are."""
    before, after = (rescaled(each, lead, impact) for each in (base, other))

    def holds(responses: Responses, effect: Effect) -> bool:
        shares = [
            end[effect] / lead.point[effect] for end in (responses.point, *ends_of(responses))
        ]
        return shares[0] >= 0.5 and min(shares) > 0

    moves, spread = np.abs(after.point - before.point), spread_of(lead)
    lost = [
        each
        for each in effects
        if holds(before, each) and not holds(after, each)
        if not change.chance or moves[each] > (change.chance + _MATTERS) * spread[each]
    ]
    if change.kind in OTHER_BANDS:
        lost = [each for each in effects if not is_clear(other)[:, each.response, each.shock].any()]
        moves = np.zeros_like(moves)
    moved, usual = (np.linalg.norm(each[:, :, impact.shock], axis=0) for each in (moves, spread))
    distances = moved / usual
    return Variant(
        kind=change.kind,
        label=change.label,
        flag=change.flag,
        responses=other,
        lost=[lead.names[each.response] for each in lost],
        distance=max(0.0, float(distances.max()) - change.chance),
        furthest=lead.names[distances.argmax()],
    )


def rescaled(responses: Responses, like: Responses, impact: Effect) -> Responses:
    """The estimate, for a shock that moves its own variable as much as that of ``like`` does."""
    own = responses.point[impact]
    factor = (
        like.point[impact] / own if own * like.point[impact] > 0 and is_clear(like)[impact] else 1.0
    )
    least, most = (factor * end for end in ends_of(responses))
    return dataclasses.replace(
        responses, point=factor * responses.point, least=least, most=most, bands={}
    )
