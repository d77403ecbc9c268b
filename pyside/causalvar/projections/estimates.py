"""From the regressions of a local projection to its responses and their bands."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.errors import counted, listed
from causalvar.core.notes import has_note
from causalvar.core.workers import map_pieces
from causalvar.dynamics.estimate import cumulated_title, period_of
from causalvar.identification.instruments.anderson_rubin import confidence_sets, unbounded_notes
from causalvar.models.base.sampler import Settings
from causalvar.projections import bands as bands_by
from causalvar.projections.doubts import doubts
from causalvar.projections.regressions import AUGMENTED, Projection, Regressions
from causalvar.projections.result import Projections
from causalvar.projections.studentized import drawn_ratios, studentized_bands

KINDS = {
    "pointwise": "bands",
    "joint": "joint (sup-t) bands",
    "anderson-rubin": "Anderson-Rubin sets",
}


class Request(NamedTuple):
    """What is wanted of the regressions."""

    horizon: int
    size: float
    levels: list[float]
    interval: str
    settings: Settings


def fits_of(regressions: Regressions, horizon: int) -> list[Projection]:
    """The regressions of every horizon."""
    return map_pieces(regressions.at, range(horizon + 1), "projections", heavy=False)


def responses_of(
    regressions: Regressions, fits: list[Projection], request: Request, notes: list[str]
) -> Projections:
    """The responses with their bands, and with all doubts after these notes."""
    ratio, levels = bands_by.ratios(regressions, fits), request.levels
    stderr, robust = np.sqrt(ratio.own), request.interval == "anderson-rubin"
    draws, seed = request.settings.draws, request.settings.seed
    notes = [*notes, *doubts(regressions, fits, stderr[..., 0], robust=robust, drawn=bool(draws))]
    gaps, method = None, _method(regressions, request)
    if robust:
        bands, gaps = confidence_sets(ratio, levels)
        notes += unbounded_notes(bands, gaps, 1 / max(ratio.below.max(), np.finfo(float).tiny))
    elif draws:
        drawn = drawn_ratios(regressions, request.horizon, request.settings)
        ratios, draws = drawn.values[..., regressions.outcomes], len(drawn.values)
        joint = request.interval == "joint"
        bands = studentized_bands(ratio.point, stderr, ratios, levels, joint=joint)
        method += f" Critical values from {counted(draws, 'bootstrap draw')} (seed {seed})."
        notes += drawn.notes
    else:
        bands = bands_by.wald_bands(regressions, fits, ratio, levels, request.interval)
    names, outcomes = regressions.sample.names, regressions.outcomes
    counts, first_stage = np.array([fit.counts for fit in fits]), None
    if regressions.in_two_stages:
        first_stage = pd.DataFrame([fit.first_stage for fit in fits], columns=["f", "robust_f"])
    return Projections(
        names=[names[i] for i in outcomes],
        **_sized(request.size, ratio.point, stderr, bands, gaps),
        draws=None,
        draw_count=draws,
        method=method,
        seed=seed if draws else None,
        orthogonal=True,
        cumulative=[names[i] for i in regressions.cumulated if i in outcomes],
        nobs=counts.max(axis=1),
        first_stage=None if first_stage is None else first_stage.rename_axis("horizon"),
        notes=tuple(notes),
        _title=_title(regressions, request.size),
        _shock_names=[names[regressions.impulse]],
        _sizes=np.array([request.size]),
        _period=period_of(regressions.sample.index),
        _regressions=regressions,
        _counts=counts if np.ptp(counts, axis=1).any() else None,
    )


def difference_of(
    results: dict[str, Projections], fits: dict[str, list[Projection]], request: Request
) -> Projections:
    """The responses of ``on`` less those of ``off``, with the covariance between the two."""
    off, on = results.values()
    regressions, notes, method = on._regressions, [], on.method
    joined = [_less(*pair) for pair in zip(fits["on"], fits["off"], strict=True)]
    ratio = bands_by.ratios(regressions, joined)
    if request.interval == "anderson-rubin":
        first, second = (bands_by.ratios(regressions, fits[label]) for label in ("on", "off"))
        bands = bands_by.difference_sets(first, second, request.levels)
        method += " They hold every difference between the two states' own sets, so are cautious."
    else:
        bands = bands_by.wald_bands(regressions, joined, ratio, request.levels, request.interval)
        if has_note([*on.notes, *off.notes], "weak_instrument"):
            notes.append("The difference's bands assume a strong instrument in both states.")
    counts = on._nobs_by_response + (0 if regressions.smooth else off._nobs_by_response)
    return dataclasses.replace(
        on,
        **_sized(request.size, ratio.point, np.sqrt(ratio.own), bands, None),
        method=method,
        nobs=counts.max(axis=1),
        first_stage=None,
        notes=tuple(notes),
        _title=f"{on._title}: on less off",
        _counts=counts if np.ptp(counts, axis=1).any() else None,
        _less=off._regressions,
    )


def _less(first: Projection, second: Projection) -> Projection:
    rows = np.union1d(first.rows, second.rows)
    scores = np.zeros((len(rows), len(first.point)))
    scores[rows.searchsorted(first.rows)] = first.scores
    scores[rows.searchsorted(second.rows)] -= second.scores
    point = first.point - second.point
    return first._replace(rows=rows, point=point, scores=scores, denominator=0 * scores)


def _sized(size: float, point: Any, stderr: Any, bands: Any, gaps: Any) -> dict[str, Any]:
    def scaled(sets: Any) -> Any:
        turn = 1 if size > 0 else -1
        return sets and {key: (size * a, size * b)[::turn] for key, (a, b) in sets.items()}

    return {
        "point": size * point,
        "stderr": abs(size) * stderr,
        "bands": scaled(bands),
        "gaps": scaled(gaps),
    }


def _title(regressions: Regressions, size: float) -> str:
    names, instrument = regressions.sample.names, regressions.instrument
    title = "Cumulative multipliers of" if regressions.multiplier else "Local projections on"
    title += f" {'one unit' if size == 1 else f'{size:g} units'} of {names[regressions.impulse]}"
    title += f", instrumented by {listed(instrument.names, quote=False)}" if instrument else ""
    if regressions.multiplier:
        return title
    outcomes = regressions.outcomes
    summed = [place for place, i in enumerate(outcomes) if i in regressions.cumulated]
    return cumulated_title(title, summed, [names[i] for i in outcomes])


def _method(regressions: Regressions, request: Request) -> str:
    percents = listed((f"{100 * level:g}%" for level in request.levels), quote=False)
    lags, width = counted(regressions.lags, "lag"), regressions.hac_lags
    if regressions.cov in AUGMENTED:
        errors = "HC1" if regressions.cov == "augmented" else "errors added up by date"
        how = f"{errors}, with {lags}, of which one is extra"
    else:
        bandwidth = "h + 1" if width is None else width
        how = f"{regressions.cov.title()}, with {lags} and a bandwidth of {bandwidth}"
    sentences = [f"{percents} {KINDS[request.interval]} by {how}."]
    if regressions.sample.time_effects:
        sentences.append("Each date has its own constant.")
    if regressions.jackknife:
        sentences.append("The split-panel jackknife corrects the estimates.")
    return " ".join(sentences)
