"""The changes to a study that put its doubts to the test."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.errors import CausalVarError, counted, listed
from causalvar.data.runs.exclusion import Exclusion, as_argument, spans_of
from causalvar.diagnostics import advice
from causalvar.diagnostics.diagnose import Diagnosis
from causalvar.dynamics.irf import Responses
from causalvar.evaluation.each_unit import each_unit
from causalvar.identification.instruments.strength import middling
from causalvar.io.dates.labels import date_label
from causalvar.models.base.model import SVAR, Model
from causalvar.models.var.var import carrying_spans

HUGE = 5
DATES, FEWER_LAGS, MORE_LAGS = "dates", "fewer lags", "more lags"
FIRST_HALF, SECOND_HALF = "first half", "second half"
BLOCKS, ROTATIONS, SETS = "blocks", "rotations", "sets"
TIME_EFFECTS, OWN_DYNAMICS = "time effects", "own dynamics"
# These leave the estimate as it is.
OTHER_BANDS = (BLOCKS, ROTATIONS, SETS)
# The changes that put each failed test to the proof.
TRIED_BY = {
    advice.PORTMANTEAU: (MORE_LAGS,),
    advice.AUTOCORRELATION: (MORE_LAGS,),
    advice.ARCH: (BLOCKS,),
    advice.NORMALITY: (DATES,),
    advice.BREAK: (FIRST_HALF, SECOND_HALF),
}
# What is put down to chance, in yardsticks of about two standard errors. An estimate from half the
# rows, or with more lags, lies about one error away; where no test points to it, two are allowed.
_CHANCE_IF_SUSPECTED, _CHANCE = 0.5, 1.0
# Each unit's own model takes a few milliseconds.
_MOST_UNITS = 300
_BLOCK_DRAWS = 500


class Change(NamedTuple):
    """One change: in words, as advice, and as the options that make it.

    ``chance`` is how far it may move the responses by chance. ``is_argument`` says that the advice
    can be pasted, and ``is_remedy`` that the study would be better for the change.
    """

    kind: str
    label: str
    flag: str
    options: dict[str, Any]
    chance: float = 0.0
    is_argument: bool = True
    is_remedy: bool = True


def changes_of(
    data: pd.DataFrame,
    model: Model,
    structure: SVAR,
    lead: Responses,
    diagnostics: Diagnosis | None,
    options: dict[str, Any],
) -> Iterator[Change]:
    """Other bands first, then other dates, a panel's models, other lags and halves."""
    failed = diagnostics.advice if diagnostics else {}

    def chance(kind: str) -> float:
        return _CHANCE_IF_SUSPECTED if any(kind in TRIED_BY[test] for test in failed) else _CHANCE

    yield from _other_bands(structure, lead, advice.ARCH in failed, options)
    dates = model._fit.design.index.unique().sort_values()
    if spans := carrying_spans(model._fit) or _outlying_spans(dates, diagnostics):
        yield _without(spans, data, dates, lead._period or "date", options)
    if options["by"]:
        yield from _of_a_panel(model)
    for kind, lags in (
        (FEWER_LAGS, model.lags // 2),
        (MORE_LAGS, model.lags + max(2, model.lags // 2)),
    ):
        if lags:
            label = f"with {counted(lags, 'lag')}"
            yield Change(kind, label, f"lags={lags}", {"lags": lags}, chance(kind))
    last, first = (date_label(dates[len(dates) // 2 - back]) for back in (1, 0))
    by_half = chance(FIRST_HALF)
    yield Change(FIRST_HALF, f"up to {last}", f'end="{last}"', {"end": last}, by_half)
    yield Change(SECOND_HALF, f"from {first}", f'start="{first}"', {"start": first}, by_half)


def _other_bands(
    structure: SVAR, lead: Responses, variances_change: bool, options: dict[str, Any]
) -> Iterator[Change]:
    if options["signs"]:
        label, flag = "over all that the signs allow", "more signs, or a larger through="
        yield Change(ROTATIONS, label, flag, {"robust": True, "draws": 0}, is_argument=False)
    strength = structure._parts.get("strength")
    has_sets = strength is not None and len(strength) == 1 and not options["prior"]
    if has_sets and lead.level and middling(strength):
        sets = {"sets": True, "draws": lead.draw_count}
        label = "allowing for a weak instrument"
        yield Change(SETS, label, "a stronger instrument", sets, is_argument=False)
    if variances_change and lead._band_kind == "residual":
        drawn = {"bootstrap": "block", "draws": min(lead.draw_count, _BLOCK_DRAWS)}
        yield Change(BLOCKS, "allowing for changing variances", 'bootstrap="block"', drawn)


def _of_a_panel(model: Model) -> Iterator[Change]:
    sample = model._fit.design.sample
    if model._fit.shares_shocks and not sample.time_effects:
        label = "with time effects for the units' shared shocks"
        yield Change(TIME_EFFECTS, label, "time_effects=True", {"time_effects": True})
    if len(sample.units) <= _MOST_UNITS and _dynamics_differ(model):
        label, own = "with each unit's own dynamics", {"each_unit": True}
        yield Change(
            OWN_DYNAMICS, label, "cv.each_unit", own, _CHANCE_IF_SUSPECTED, is_argument=False
        )


def _dynamics_differ(model: Model) -> bool:
    try:
        test = each_unit(model)._parts.get("poolability")
    except CausalVarError:
        return False
    return test is not None and test.pvalue < 0.01


def _without(
    spans: list[str], data: pd.DataFrame, dates: pd.Index, period: str, options: dict[str, Any]
) -> Change:
    """Leaving out some dates, which is no remedy if they are what identifies the shock."""
    covers, exclude = Exclusion(tuple(spans)).covers, [*(options["exclude"] or ()), *spans]
    count = counted(int(covers(dates).sum()), f"outlying {period}")
    label = f"without {listed(spans, quote=False) if len(spans) <= 2 else count}"
    share = 0.0
    if options["instrument"]:
        used = data.loc[data.index.isin(dates), options["instrument"]]
        squares = (used - used.mean()) ** 2
        share = float((squares[covers(used.index)].sum() / squares.sum()).max())
    if identifying := share > 0.5:
        label += f" ({share:.0%} of the instrument's variation)"
    return Change(
        DATES, label, as_argument(exclude), {"exclude": exclude}, is_remedy=not identifying
    )


def _outlying_spans(dates: pd.Index, diagnostics: Diagnosis | None) -> list[str]:
    if diagnostics is None:
        return []
    outliers = diagnostics.outliers
    huge = set(map(date_label, outliers["date"][outliers["z"].abs() > HUGE]))
    return (
        spans_of(dates, np.flatnonzero(pd.Index(map(date_label, dates)).isin(huge))) if huge else []
    )
