"""The A, B, AB and long-run models: the estimate, its signs, its standard errors and its test."""

from typing import Any

import numpy as np

from causalvar.core.errors import ModelError, counted, listed, warn
from causalvar.core.recipe import Step
from causalvar.core.types import Array
from causalvar.identification.ab import steps
from causalvar.identification.ab.conditions import checked_pattern, unidentified_cells
from causalvar.identification.ab.long_run import multiplier_errors, multiplier_of
from causalvar.identification.ab.pattern import Pattern, covariance_jacobian, impact_of
from causalvar.identification.build import identified_model
from causalvar.models.base import algebra
from causalvar.models.base.fit import POSTERIOR, Fit
from causalvar.models.base.model import SVAR, Model

# The step of a numerical derivative, in standard errors.
_STEP = 1e-6
# A likelihood counts as flat if its Jacobian is this near to singular.
_FLAT = 1e-7
# An effect below this many standard deviations is a zero with rounding error.
_ZERO = 1e-9
# The numbers in one stack of perturbed problems.
_STACK_CELLS = 50_000


def restricted_model(parent: Model, a: Any, b: Any, long_run: Any) -> SVAR:
    """The SVAR that fixed cells of A, B and the long-run effects identify."""
    base, k = parent._fit, parent._fit.design.k
    pattern, notes = checked_pattern(base, a, b, long_run, parent._parts.get("rank"))
    scale = algebra.deviations(base.sigma)[None]
    multiplier = multiplier_of(base, pattern.rank) if pattern.reads_lags else None
    with np.errstate(all="ignore"):
        start, rivals = _best_estimate(pattern, base, multiplier)
    anchors, sign_notes = _anchors(pattern, impact_of(start[None])[0], multiplier, parent.names)
    options: dict[str, Any] = {"pattern": pattern, "anchors": anchors, "start": start}
    last = Step(verb="long_run" if pattern.reads_lags else "ab", options=options)
    fit = last.run(base)
    cells = _as_written(pattern, start, scale, multiplier, anchors)
    if loose := unidentified_cells(cells, pattern.space(scale, multiplier), parent.names, _FLAT):
        raise ModelError(
            "the shocks are not identified in these data: at the maximum, the likelihood is flat "
            f"in {loose}. The restrictions may not be able to reproduce the errors' covariance."
        )
    if rivals:
        notes.append(
            warn(
                "The pattern identifies the shocks only locally: the search found "
                f"{counted(rivals, 'other solution')} with the same likelihood. This is the one "
                "in which the shocks move their own variables most."
            )
        )
    if pattern.reads_lags and pattern.size < k * (k + 1) // 2 and base.estimator != POSTERIOR:
        notes.append(
            "The test of the restrictions takes the long-run matrix as known, as in R's vars. It "
            "is estimated, so the test rejects true long-run restrictions too often."
        )
    tables = _tables(pattern, base, cells, multiplier)
    return identified_model(
        parent,
        fit,
        last,
        _title(pattern),
        shock_parameters=pattern.size,
        notes=[*notes, *sign_notes],
        **{name: parent._square(values) for name, values in tables.items()},
    )


def _title(pattern: Pattern) -> str:
    if pattern.reads_lags:
        return "Structural VECM" if pattern.rank < pattern.k else "SVAR with long-run restrictions"
    sides = {"A": pattern.a, "B": pattern.b}
    kind = "".join(name for name, cells in sides.items() if (cells != np.eye(pattern.k)).any())
    return f"SVAR ({kind or 'AB'} model)"


def _best_estimate(pattern: Pattern, base: Fit, multiplier: Array | None) -> tuple[Array, int]:
    """The highest maximum of many starts, and how many different ones are as high."""
    k, scale = pattern.k, algebra.deviations(base.sigma)[None]
    correlation, starts = algebra.correlation(base.sigma)[None], steps.starts(k, steps.STARTS)
    if pattern.is_triangular:
        return steps.solve(pattern, correlation, scale, multiplier, starts[0]).cells[0], 0
    again = np.zeros(len(starts), dtype=int)
    space = pattern.relaxed.space(scale, multiplier).take(again)
    cells, loss = steps.climb(correlation[again], space, starts)
    if np.isnan(loss).all():
        raise ModelError(
            f"the likelihood did not converge from any of {len(starts)} starts: in these data the "
            "shocks may not be identified. Try other restrictions."
        )
    cells = cells[loss < np.nanmin(loss) + 1e-9]
    sizes = np.abs(impact_of(cells))
    apart = np.abs(sizes[:, None] - sizes).max(axis=(2, 3)) > 1e-4
    distinct = sum(apart[each, :each].all() for each in range(len(cells)))
    own = np.maximum(np.diagonal(sizes, axis1=1, axis2=2), _ZERO).prod(axis=1)
    return cells[np.argmax(own > (1 - 1e-6) * own.max())], int(distinct) - 1


def _pinned(pattern: Pattern) -> tuple[Array, Array]:
    """For each shock, whether a fixed cell forbids flipping its column, or its whole equation."""
    a, b, late = (np.nan_to_num(cells) != 0 for cells in (pattern.a, pattern.b, pattern.long_run))
    others = b & ~np.eye(pattern.k, dtype=bool)
    return (b | late).any(axis=0), (a | others).any(axis=1) | (others | late).any(axis=0)


def _anchors(
    pattern: Pattern, impact: Array, multiplier: Array | None, names: list[str]
) -> tuple[Array, list[str]]:
    """The effect that each shock must raise (see `steps.signs`), and notes on unusual ones."""
    k, (column, equation) = pattern.k, _pinned(pattern)
    blanchard_quah = pattern.rank in (0, k) and pattern.reads_lags and np.isnan(pattern.b).all()
    # Judged by number, as a zero may follow from others: a transitory shock leaves a weakly
    # exogenous variable unmoved.
    moves = np.abs(np.diag(impact)) > _ZERO
    lasts = np.abs(np.diag(0 * impact if multiplier is None else multiplier[0] @ impact)) > _ZERO
    anchors, notes = np.arange(k), []
    for shock, name in enumerate(names):
        if column[shock] and equation[shock]:
            anchors[shock] = -1
            if impact[shock, shock] < 0:
                notes.append(f"A fixed cell sets the sign of the '{name}' shock, which lowers it.")
        elif lasts[shock] and (blanchard_quah or not moves[shock]):
            anchors[shock] += k
        elif not moves[shock]:
            anchors[shock] = np.abs(impact[:, shock]).argmax()
            notes.append(
                f"The '{name}' shock cannot move its own variable on impact, so it is signed to "
                f"raise '{names[anchors[shock]]}'."
            )
    if late := [names[shock] for shock in np.flatnonzero(anchors >= k)]:
        which = "Each shock" if len(late) == k else f"The shock to {listed(late)}"
        notes.append(f"{which} is signed to raise its own variable in the long run.")
    return anchors, notes


def _as_written(
    pattern: Pattern, relaxed: Array, scale: Array, multiplier: Array | None, anchors: Array
) -> Array:
    """[A, B] without units, signed, and with the user's fixed cells for the relaxed ones."""
    k, cells = pattern.k, relaxed.copy()
    origin = pattern.space(scale, multiplier).origin[0]
    rows = np.flatnonzero(pattern.normalised_rows)
    cells[rows] *= (origin[rows, rows] / cells[rows, rows])[:, None]
    flips = steps.signs(impact_of(cells[None]), multiplier, anchors)[0]
    cells[:, k:] *= flips
    return cells * np.where(_pinned(pattern)[0], flips, 1.0)[:, None]


def _tables(
    pattern: Pattern, base: Fit, cells: Array, multiplier: Array | None
) -> dict[str, Array]:
    """A, B and the long-run effects in the data's units, with their standard errors."""
    k, scale = pattern.k, algebra.deviations(base.sigma)[None]
    space, units = pattern.space(scale, multiplier), pattern.units(scale)[0]
    root = np.linalg.inv(np.linalg.qr(covariance_jacobian(cells[None], space), mode="r"))
    errors = space.moves(root.T / np.sqrt(base.design.nobs))
    tables = {
        "a": (pattern.a, cells[:, :k], errors[:, :, :k], 1 / units[:, :k]),
        "b": (pattern.b, cells[:, k:], errors[:, :, k:], 1 / units[:, k:]),
    }
    if multiplier is not None:
        b, moved = cells[:, k:], np.zeros((0, k, k))
        if base.estimator != POSTERIOR:
            moved = multiplier_errors(base, pattern.rank)
        b_errors = np.concatenate([errors[:, :, k:], _carried(pattern, base, cells, moved)])
        late_errors = multiplier @ b_errors
        late_errors[len(errors) :] += moved @ b
        tables["b"] = (pattern.b, b, b_errors, scale.T)
        tables["long_run"] = (pattern.long_run, multiplier[0] @ b, late_errors, scale.T)
    parts = {}
    for name, (fixed, values, parts_of_error, unit) in tables.items():
        estimated = np.isnan(fixed) & (np.abs(values) > _ZERO)
        parts[name] = np.where(estimated, values * unit, np.nan_to_num(fixed))
        parts[f"{name}_stderr"] = estimated * np.linalg.norm(parts_of_error, axis=0) * unit
    return parts


def _carried(pattern: Pattern, base: Fit, cells: Array, moved: Array) -> Array:
    """The errors in B that errors in the long-run matrix bring, by the delta method."""
    k, multiplier = pattern.k, multiplier_of(base, pattern.rank)
    changes, run = [np.zeros((0, k, k))], max(1, _STACK_CELLS // k**2)
    for first in range(0, len(moved), run):
        # The first problem is the unchanged one, so that its rounding cancels.
        nearby = np.concatenate([multiplier, multiplier + _STEP * moved[first : first + run]])
        sigma = np.broadcast_to(base.sigma, nearby.shape)
        scale, correlation = algebra.deviations(sigma), algebra.correlation(sigma)
        b = steps.solve(pattern, correlation, scale, nearby, cells).cells[:, :, k:]
        b = b * np.sign((b * cells[:, k:]).sum(axis=1, keepdims=True))
        changes.append((b[1:] - b[0]) / _STEP)
    return np.concatenate(changes)
