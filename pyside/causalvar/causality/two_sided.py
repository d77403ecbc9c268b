"""The causes' equations with current and future values of the effects (Geweke 1982, eq. 2.15)."""

import dataclasses
from typing import NamedTuple

import numpy as np
import pandas as pd

from causalvar.causality.groups import Groups
from causalvar.core.errors import CausalVarError, ModelError, counted
from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.models.base.design import Design, lag_label
from causalvar.models.base.design_checks import checked_design


class TwoSided(NamedTuple):
    """A regression of the causes, the contrasts that pick its leads, and the rows' layout."""

    design: Design
    contrasts: Array
    windows: Design


def two_sided(levels: Design, groups: Groups, leads: int) -> TwoSided:
    """The causes on all lags, the other variables' current values, and leads of the effects."""
    sample, lags, k = levels.sample, levels.lags, levels.k
    width = lags + leads
    # A window is dated by its last lead, so the weights and exog of its middle move there.
    moved = dataclasses.replace(
        sample,
        exog=np.roll(sample.exog, leads, axis=0),
        weights=None if sample.weights is None else np.roll(sample.weights, leads),
    )
    if all(run.stop - run.start <= width for run in sample.runs):
        raise _too_many(leads, f"no {width + 1} rows follow one another.")
    windows = Design(sample=moved, lags=width)
    rows = windows.rows()
    # [row, periods before the last lead, variable]
    values = np.hstack([rows[:, -k:], rows[:, : k * width]]).reshape(len(rows), width + 1, k)
    others = [place for place in range(k) if place not in groups.causes]
    cells = [(lag, place) for lag in range(1, lags + 1) for place in range(k)]
    cells += [(0, place) for place in others]
    cells += [(-lead, place) for lead in range(1, leads + 1) for place in groups.effects]
    lag, place = np.transpose(cells)
    terms = [j for j in range(k * width, windows.m) if j != windows.const]
    flat = Sample(
        names=tuple(sample.names[place] for place in groups.causes),
        values=values[:, leads, groups.causes],
        index=pd.RangeIndex(len(rows)),
        exog_names=(
            *(windows.labels[j] for j in terms),
            *(_label(sample.names[place], lag) for lag, place in cells),
        ),
        exog=np.hstack([rows[:, terms], values[:, leads + lag, place]]),
        trend="none" if windows.const is None else "const",
        season=None,
        weights=None if sample.weights is None else windows.root_weights[:, 0] ** 2,
    )
    if sample.absorbs:
        # The regression keeps the panel's layout, so that it counts the absorbed constants.
        own = ("names", "values", "exog_names", "exog", "trend", "season", "weights")
        flat = dataclasses.replace(
            sample.at_rows(windows.positions),
            **{name: getattr(flat, name) for name in own},
            exog_lags=0,
            exog_lead_in=0,
        )
    count = len(flat.term_labels)
    if len(rows) < count + len(groups.causes):
        raise _too_many(leads, f"{counted(len(rows), 'row')} cannot fit {count} regressors.")
    try:
        design = checked_design(flat, 0)[0]
    except CausalVarError as fault:
        raise _too_many(leads, str(fault)) from None
    tested = np.arange(design.m - leads * len(groups.effects), design.m)
    return TwoSided(design, 1.0 * (tested[:, None] == np.arange(design.m)), windows)


def run_of_rows(design: Design) -> Array:
    """Which unbroken run each of the T rows is in."""
    return np.searchsorted([run.stop for run in design.runs], np.arange(design.nobs), "right")


def _label(name: str, lag: int) -> str:
    return lag_label(name, lag) if lag >= 0 else f"{name}.f{-lag}"


def _too_many(leads: int, reason: str) -> ModelError:
    return ModelError(f"leads={leads} is too many for this sample: {reason} Ask for fewer.")
