"""Doubts put to the test: the answer without some dates, with other lags, and on each half."""

import dataclasses
import json
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.errors import CausalVarError, counted, listed
from causalvar.core.record import record
from causalvar.core.versions import aside
from causalvar.data.runs.exclusion import as_argument, spans_of
from causalvar.diagnostics.diagnose import Diagnosis
from causalvar.dynamics.irf import Responses
from causalvar.io.dates.labels import date_label
from causalvar.models.base.model import Model
from causalvar.models.var.var import carrying_spans
from causalvar.study.effects import (
    Effect,
    anchor_of,
    effects_of,
    ends_of,
    is_assumed,
    is_clear,
    spread_of,
)

HUGE = 5
_MEDIAN_DRAWS = 300
DATES, FEWER_LAGS, MORE_LAGS, FIRST_HALF, SECOND_HALF, BLOCKS = (
    "dates", "fewer lags", "more lags", "first half", "second half", "blocks",
)  # fmt: skip
ROTATIONS = "rotations"
# In yardsticks of about two standard errors. Half a sample lies one standard error away by chance.
_MATTERS, _BY_CHANCE = 0.5, 0.5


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


class _Change(NamedTuple):
    kind: str
    label: str
    flag: str
    options: dict[str, Any]


def variants_of(
    lead: Responses,
    shock: int,
    model: Model,
    diagnostics: Diagnosis | None,
    options: dict[str, Any],
    again: Callable[[dict[str, Any]], Responses],
) -> list[Variant]:
    """Each change that can be made, those that matter most first.

    If a few dates carry the estimate, they come first. The other changes are then made without
    them too, and judged against the answer without them: a half that merely lacks those dates is
    no further doubt.
    """
    impact, carrying = Effect(0, anchor_of(lead, shock, options), shock), carrying_spans(model._fit)
    effects = [
        each
        for each in effects_of(lead, shock, impact.response)
        if not is_assumed(lead, each, options)
    ]
    base, variants = lead, []
    # What the study chose by itself goes with each flag, or the next run may choose otherwise.
    held: dict[str, str] = {}
    if isinstance(options["lags"], str):
        held["lags"] = f"lags={model.lags}"
    if options["shock"] is None and len(lead.shock_names) > 1:
        held["shock"] = f"shock={json.dumps(lead.shock_names[shock], ensure_ascii=False)}"
    without: list[str] = []
    # Refits have no bands, but the medians under signs need draws.
    draws = min(options["draws"], _MEDIAN_DRAWS) if options["signs"] else 0
    options = options | {"lags": model.lags, "draws": draws}
    for change in _changes(lead, model, diagnostics, options, carrying):
        try:
            other = again(options | change.options)
        except CausalVarError:
            continue
        flags = [text for name, text in held.items() if name not in change.options]
        told = change._replace(
            label=" and ".join([*without, change.label]),
            flag=", ".join([change.flag, *flags * (change.kind != ROTATIONS)]),
        )
        variant = _judged(told, lead, base, other, effects, impact)
        variants.append(dataclasses.replace(variant, follows_dates=bool(without)))
        if change.kind == DATES and carrying:
            options, base = options | change.options, other
            without, held = [change.label], {"exclude": change.flag, **held}
    # The best measured effect counts most.
    worth = {lead.names[effect.response]: 1 / place for place, effect in enumerate(effects, 1)}

    def weight(variant: Variant) -> tuple[Any, ...]:
        carries = variant.kind == DATES and bool(carrying)
        return variant.matters, carries, sum(map(worth.__getitem__, variant.lost)), variant.distance

    return sorted(variants, key=weight, reverse=True)


def _changes(
    lead: Responses,
    model: Model,
    diagnostics: Diagnosis | None,
    options: dict[str, Any],
    carrying: list[str],
) -> Iterator[_Change]:
    if options["signs"]:
        yield _Change(
            ROTATIONS,
            "over all that the signs allow",
            "more signs, or a larger through=",
            {"robust": True, "draws": 0},
        )
    if diagnostics and "ARCH" in diagnostics.advice and lead._band_kind == "residual":
        drawn = {"bootstrap": "block", "draws": lead.draw_count}
        yield _Change(BLOCKS, "allowing for changing variances", 'bootstrap="block"', drawn)
    if spans := carrying or _outlying_spans(model, diagnostics):
        exclude = [*(options["exclude"] or ()), *spans]
        shown = (
            listed(spans, quote=False) if len(spans) <= 2 else counted(len(spans), "outlying date")
        )
        yield _Change(DATES, f"without {shown}", as_argument(exclude), {"exclude": exclude})
    for kind, lags in (
        (FEWER_LAGS, model.lags // 2),
        (MORE_LAGS, model.lags + max(2, model.lags // 2)),
    ):
        if lags:
            yield _Change(kind, f"with {counted(lags, 'lag')}", f"lags={lags}", {"lags": lags})
    dates = model._fit.design.index.unique().sort_values()
    last, first = (date_label(dates[len(dates) // 2 - back]) for back in (1, 0))
    yield _Change(FIRST_HALF, f"up to {last}", f'end="{last}"', {"end": last})
    yield _Change(SECOND_HALF, f"from {first}", f'start="{first}"', {"start": first})


def _outlying_spans(model: Model, diagnostics: Diagnosis | None) -> list[str]:
    if diagnostics is None:
        return []
    outliers, dates = diagnostics.outliers, model._fit.design.index.unique().sort_values()
    huge = set(map(date_label, outliers["date"][outliers["z"].abs() > HUGE]))
    return (
        spans_of(dates, np.flatnonzero(pd.Index(map(date_label, dates)).isin(huge))) if huge else []
    )


def _judged(
    change: _Change,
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

    lost = [each for each in effects if holds(before, each) and not holds(after, each)]
    if change.kind in (BLOCKS, ROTATIONS):
        lost = [each for each in effects if not is_clear(other)[:, each.response, each.shock].any()]
        after = before
    moves = ((after.point - before.point) / spread_of(lead))[:, :, impact.shock]
    distances = np.sqrt(np.square(moves).mean(axis=0))
    chance = _BY_CHANCE if change.kind in (FIRST_HALF, SECOND_HALF) else 0.0
    return Variant(
        kind=change.kind,
        label=change.label,
        flag=change.flag,
        responses=other,
        lost=[lead.names[each.response] for each in lost],
        distance=max(0.0, float(distances.max()) - chance),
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
