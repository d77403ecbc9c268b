"""From the user's matrices to a pattern that is known to identify the shocks."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core import limits, seeds
from causalvar.core.arguments import positions
from causalvar.core.errors import ModelError, abridged, counted, listed
from causalvar.core.types import Array
from causalvar.identification.ab.long_run import long_run_rank, multiplier_of
from causalvar.identification.ab.pattern import Pattern, Space, covariance_jacobian
from causalvar.identification.ab.steps import solve
from causalvar.models.base import algebra
from causalvar.models.base.fit import Fit

# Past these, one fit or its standard errors would take minutes.
MOST_VARIABLES, MOST_FREE_CELLS = 50, 300
_TRIAL_POINTS = 4
_SINGULAR = 1e-9


def cells_of(value: Any, name: str, names: Sequence[str]) -> Array:
    """A K by K matrix with NaN for its free cells. A table's labels are matched by name."""
    k = len(names)
    if isinstance(value, dict):
        raise ModelError(f"{name} must be a {k} by {k} matrix, not a mapping.")
    try:
        table = isinstance(value, pd.DataFrame)
        raw = np.array(value.to_numpy(object) if table else value, dtype=object, ndmin=2)
        cells = np.where(pd.isna(raw), np.nan, raw).astype(float)
    except (TypeError, ValueError):
        raise ModelError(
            f"{name} must be a {k} by {k} matrix of numbers, with NaN or None for a free cell."
        ) from None
    if cells.shape != (k, k):
        raise ModelError(f"{name} must be {k} by {k}, not of shape {np.shape(value)}.")
    if all(isinstance(cell, bool | np.bool_) for cell in raw.flat):
        raise ModelError(
            f"{name} holds True and False. Write NaN for a free cell and a number for a fixed one."
        )
    if np.isinf(cells).any():
        raise ModelError(f"{name} has an infinite cell. Write NaN for a free one.")
    # Row numbers are not labels; a side without labels follows the side that has them.
    places = [
        np.argsort(positions(labels, names, f"the labels of {name}"))
        for labels in (value.axes if table else [])
        if not pd.api.types.is_integer_dtype(labels) or set(map(str, labels)) == set(names)
    ]
    return np.ascontiguousarray(cells[np.ix_(places[0], places[-1])] if places else cells)


def checked_pattern(
    fit: Fit, a: Any, b: Any, long_run: Any, cointegrating: int | None
) -> tuple[Pattern, list[str]]:
    """The pattern that the arguments of `svar` describe, if it identifies the shocks, and notes."""
    names, k = fit.design.names, fit.design.k
    limits.within_limit(k, MOST_VARIABLES, "variables for a, b or long_run", "Use order= instead.")
    free = np.full((k, k), np.nan)
    if long_run is True:
        long_run = np.where(np.tri(k), np.nan, 0.0)
    late = free if long_run is None else cells_of(long_run, "long_run", names)
    left = np.eye(k) if a is None else cells_of(a, "a", names)
    right = (free if a is None else np.eye(k)) if b is None else cells_of(b, "b", names)
    notes = [] if a is None or b is None else _normalise(left, right, names)
    counts = tuple((~np.isnan(right)).sum(axis=0).tolist())
    pattern = Pattern(a=left, b=right, long_run=late, rank=k, counts=counts)
    scale, multiplier = algebra.deviations(fit.sigma)[None], None
    if pattern.reads_lags:
        pattern = dataclasses.replace(pattern, rank=long_run_rank(fit, cointegrating))
        _check_transitory(pattern, names)
        multiplier = multiplier_of(fit, pattern.rank)
        counts = tuple(_count(pattern, shock, scale, multiplier, names) for shock in range(k))
        pattern = dataclasses.replace(pattern, counts=counts)
    _check_order_and_rank(pattern, scale, multiplier, names)
    if not pattern.is_triangular:
        limits.within_limit(pattern.size, MOST_FREE_CELLS, "free cells", "Fix more of them.")
    return pattern, notes


def _normalise(a: Array, b: Array, names: Sequence[str]) -> list[str]:
    """Set a_ii to 1 where nothing else fixes an equation's scale, as ``vars`` does."""
    rows = np.flatnonzero(np.isnan(np.diag(a)) & ~np.nan_to_num(np.hstack([a, b])).any(axis=1))
    a[rows, rows] = 1.0
    text = f"The diagonal of A is set to 1 for {listed(names[row] for row in rows.tolist())}"
    return [f"{text}: nothing else fixes the scale of an equation."] if len(rows) else []


def _check_transitory(pattern: Pattern, names: Sequence[str]) -> None:
    transitory = [names[j] for j in range(pattern.k) if (pattern.long_run[:, j] == 0).all()]
    if transitory and pattern.rank == pattern.k:
        raise ModelError(
            f"long_run makes the shock to {listed(transitory)} transitory, but in a stable model "
            "it holds cumulated effects, and no shock can have none. Transitory shocks need a VECM "
            f"of rank below {pattern.k}."
        )
    if len(transitory) > pattern.rank:
        raise ModelError(
            f"long_run has {counted(len(transitory), 'transitory shock')} (the columns of zeros, "
            f"{listed(transitory)}), but the rank is {pattern.rank}, and there can be no more "
            "transitory shocks than that. Free a cell, or raise the rank."
        )


def _count(
    pattern: Pattern, shock: int, scale: Array, multiplier: Array, names: Sequence[str]
) -> int:
    """The independent restrictions on a shock. In a VECM some zeros follow from the others."""
    rows, values = (part[0] for part in pattern.equations(shock, scale, multiplier))
    if not len(rows):
        return 0
    solution, _, rank, _ = np.linalg.lstsq(rows, values, rcond=_SINGULAR)
    if np.abs(rows).max() < _SINGULAR:
        solution, rank = 0 * solution, 0
    if np.abs(rows @ solution - values).max() > 1e-6 * np.abs(values).max():
        raise ModelError(
            f"the fixed effects of the shock to '{names[shock]}' in b and long_run contradict "
            "each other or the model's long-run relations."
        )
    return int(rank)


def _trials(pattern: Pattern, space: Space, scale: Array, multiplier: Array | None) -> Array:
    """Arbitrary matrices [A, B] of the pattern.

    They run from near the identity to far from it, as a large triangular matrix of random numbers
    is all but singular.
    """
    k = pattern.k
    spread = np.geomspace(0.5 / np.sqrt(k), 2.0, _TRIAL_POINTS)[:, None, None]
    noise = spread * seeds.generator(0).standard_normal((_TRIAL_POINTS, k, 2 * k))
    trials = space.nearest(np.tile(np.eye(k), 2) + noise)
    if pattern.is_triangular:
        with np.errstate(all="ignore"):
            orthogonal = solve(pattern, np.eye(k)[None], scale, multiplier, trials[0]).cells
        if np.allclose(space.nearest(orthogonal), orthogonal):
            return np.concatenate([orthogonal, trials])
    return trials


def _check_order_and_rank(
    pattern: Pattern, scale: Array, multiplier: Array | None, names: Sequence[str]
) -> None:
    """Rothenberg's (1971) condition, at a few arbitrary matrices of the pattern.

    The Jacobian has the same rank at almost all of them, so one of full rank settles it.
    """
    moments = pattern.k * (pattern.k + 1) // 2
    space = pattern.space(scale, multiplier)
    trials = _trials(pattern, space, scale, multiplier)
    regular_a, regular_b = (np.linalg.cond(side) < 1e12 for side in np.split(trials, 2, axis=2))
    if not (regular_a & regular_b).any():
        which = "B" if regular_a.any() else "A"
        raise ModelError(
            f"the shocks are not identified: the fixed cells make {which} singular, whatever the "
            "free ones are. Every variable needs a shock, and every shock an effect."
        )
    findings = []
    for trial in trials[regular_a & regular_b]:
        findings.append(unidentified_cells(trial, space, names))
        if not findings[-1]:
            return
        if pattern.size > moments:
            break
    loose = min(findings, key=len)
    if pattern.size > moments:
        raise ModelError(
            f"the shocks are not identified: there are {counted(pattern.size, 'free cell')}, and "
            f"the errors' covariance has only {counted(moments, 'moment')}. Fix at least "
            f"{pattern.size - moments} more. The data cannot determine {loose}."
        )
    raise ModelError(
        f"the shocks are not identified: {counted(pattern.size, 'free cell')} for "
        f"{counted(moments, 'moment')} are not too many, but the rank condition fails. The "
        f"data cannot determine {loose}. Fix some of these."
    )


def unidentified_cells(
    cells: Array, space: Space, names: Sequence[str], tolerance: float = _SINGULAR
) -> str:
    """The cells that can move from [A, B] and leave the covariance as it is, for a sentence."""
    k, jacobian = len(names), covariance_jacobian(cells[None], space)
    if not jacobian.size:
        return ""
    lengths = np.linalg.norm(jacobian, axis=0)
    _, sizes, axes = np.linalg.svd(jacobian / lengths)
    flat = axes[int((sizes > tolerance * sizes[0]).sum()) :]
    weights = np.linalg.norm(flat, axis=0)[None]
    moved = space._replace(directions=np.abs(space.directions)).moves(weights)[0] > 1e-6
    places = sorted((j // k, i, j % k) for i, j in zip(*np.nonzero(moved), strict=True))
    labels = [f"{'ab'[side]}['{names[i]}', '{names[j]}']" for side, i, j in places]
    return abridged(labels, "cell", 16)
