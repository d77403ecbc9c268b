"""Giving a panel time effects, and finding the absorbed effects of a fit again."""

import dataclasses
from typing import Any

import numpy as np

from causalvar.core.arguments import flag
from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.data.sample import TRENDS, Sample
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws, Parameters
from causalvar.models.base.fit import Fit


def require_panel(sample: Sample, what: str) -> None:
    """Refuse what needs several units."""
    if sample.units:
        return
    if sample.by is None:
        raise ModelError(f"{what} is for a panel. Give by=, the column that names the units.")
    raise ModelError(
        f"{what} needs several units, but '{sample.by}' has only one unit with enough rows. Add "
        "units, or do without it."
    )


def with_time_effects(sample: Sample, time_effects: Any) -> tuple[Sample, list[str]]:
    """The sample with the dates' and the units' constants absorbed, if that was asked for."""
    if not flag(time_effects, "time_effects"):
        return sample, []
    require_panel(sample, "time_effects")
    notes = []
    if sample.season or "trend" in TRENDS[sample.trend]:
        notes.append("The time effects take the place of the trend and the seasonal dummies.")
    return dataclasses.replace(with_units_absorbed(sample), time_effects=True), notes


def with_units_absorbed(sample: Sample) -> Sample:
    """The sample in which the units' constants, if it has any, are no columns."""
    absorbs = bool(sample.units) and "const" in TRENDS[sample.trend]
    return dataclasses.replace(sample, absorbs_units=absorbs)


def effects_of(fit: Fit) -> tuple[Array, Array]:
    """The absorbed constants ``[unit, K]`` and time effects ``[date, K]``, which average 0.

    The dates are the ``levels`` of ``design.dates``. Without time effects there are none.
    """
    design = fit.design
    raw = design.raw_rows()
    return _effects_in(design, raw[:, design.m :] - raw[:, : design.m] @ fit.reduced)


def unit_constants(draws: Parameters) -> Array:
    """``[n, unit, K]``: the absorbed constants that go with each draw's lags and terms.

    A bootstrap draw's are from its own series. Others are from the real rows, and so lack the
    error of a unit's mean, whose covariance is about ``sigma`` over the unit's rows.
    """
    design, count = draws.design, len(draws)
    series = draws.series + draws.origin if isinstance(draws, Draws) else design.sample.values[None]
    left = series[:, design.at()] - (
        design.sample.terms_at(design.positions) @ draws.term_coefficients()
    )
    for lag in range(design.lags):
        left -= series[:, design.at(lag + 1)] @ draws.lag_matrices[:, lag].mT
    units = _effects_in(design, left.swapaxes(0, 1).reshape(design.nobs, -1))[0]
    return units.reshape(-1, count, design.k).swapaxes(0, 1)


def _effects_in(design: Design, table: Array) -> tuple[Array, Array]:
    assert design.effects is not None
    units, dates = design.effects.of(table)
    return np.broadcast_to(units, (len(design.sample.units), table.shape[1])), dates
