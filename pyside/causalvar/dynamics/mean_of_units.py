"""The mean of the units' own responses, with bands for the mean over all units of their kind."""

import dataclasses
from typing import Any

import numpy as np
from scipy import special

from causalvar.cases.result import Cases
from causalvar.core import seeds
from causalvar.core.errors import listed
from causalvar.core.notes import Note
from causalvar.core.types import Array
from causalvar.dynamics.by_horizon import OF_ONE_MODEL, Paths
from causalvar.resampling.intervals import bands_of

# The noun of the cases that are a panel's units.
UNIT = "unit"

_UNIT_STREAM = seeds.stream_of("mean of units")
_NO_BANDS = "The mean has no bands: each unit has a range of answers, or draws of unequal weight."


def mean_of(cases: Cases, interval: str) -> Paths:
    """The mean over units. Its draws allow for each unit's error, and for which units were seen."""
    units = cases.values()
    last, count = units[-1], len(units)
    fields: dict[str, Any] = dict.fromkeys(OF_ONE_MODEL)
    fields |= {"point": np.mean([each.point for each in units], axis=0), "bands": {}, "method": ""}
    fields |= {"draw_count": 0, "_title": f"{last._title}: the mean of {count:,} units"}
    if last.least is not None:
        fields["least"] = np.mean([each.least for each in units], axis=0)
        fields["most"] = np.mean([each.most for each in units], axis=0)
    if not last.bands:
        return dataclasses.replace(last, **fields, notes=())
    if any(each.draws is None or each.weights is not None for each in units) or (
        last.least is not None
    ):
        return dataclasses.replace(last, **fields, notes=(_NO_BANDS,))
    centre, values = _draws_of_mean(units, paired=cases._dependence == "joint")
    percents = listed((f"{100 * level:g}%" for level in last.bands), quote=False)
    method = (
        f"{percents} {interval} bands from {len(values):,} draws of the units' own errors and of "
        f"their spread (seed {last.seed})."
    )
    fields |= {"draw_count": len(values), "method": Note(method, last._band_kind)}
    fields |= {"bands": bands_of(values, list(last.bands), interval, centre), "corrected": centre}
    return dataclasses.replace(last, **fields, notes=())


def _draws_of_mean(units: list[Any], *, paired: bool) -> tuple[Array, Array]:
    """The mean corrected for bias, and draws around it.

    A unit's bias does not average out, so each is corrected by the mean of its own draws. The
    spread of the estimates is that of the true responses plus the units' errors. Their draws give
    the second part, which shared shocks keep from averaging out; only the rest is added.
    """
    count, size = len(units), min(each.draw_count for each in units)
    centres, errors, noise = [], 0.0, 0.0
    for place, each in enumerate(units):
        draws = each.draws
        middle, estimate = (
            draws.mean(axis=0),
            each.point if each.corrected is None else each.corrected,
        )
        centres.append(middle if each._band_kind == "posterior" else 2 * estimate - middle)
        # All used one seed, so draws of the same number share their random numbers.
        order = np.arange(size) if paired else _uniforms(each, place + 1, size).argsort()
        errors += (draws[order] - middle) / count
        noise += draws.var(axis=0) / count
    centre = np.mean(centres, axis=0)
    deviations = np.array(centres) - centre
    spread = deviations.var(axis=0)
    unexplained = np.maximum(spread - noise + np.var(errors, axis=0), 0.0)
    share = np.sqrt(unexplained / np.where(spread > 0, spread, 1.0) / (count * (count - 1)))
    # Student's t, since the spread is estimated from the units at hand.
    chances = _uniforms(units[0], 0, size * (count + 1)).reshape(size, count + 1).clip(1e-12)
    tails = np.sqrt((count - 1) / special.chdtri(count - 1, chances[:, :1]))
    between = np.tensordot(special.ndtri(chances[:, 1:]) * tails, deviations, 1)
    return centre, centre + errors + share * between


def _uniforms(result: Paths, number: int, count: int) -> Array:
    assert result.seed is not None
    return seeds.uniforms(result.seed, _UNIT_STREAM, number, 1, count)[0]
