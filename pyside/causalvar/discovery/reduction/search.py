"""General-to-specific reduction of a design's equations, one by one or all together."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from causalvar.core.arguments import positions
from causalvar.core.errors import ModelError, listed
from causalvar.core.limits import within_limit
from causalvar.core.types import Array
from causalvar.core.workers import map_pieces
from causalvar.discovery.reduction.misspecification import TESTS, Guards
from causalvar.discovery.reduction.strategy import critical_rises
from causalvar.discovery.reduction.system import SystemPath, search_system
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws

if TYPE_CHECKING:
    from causalvar.kernels.deletion import Targets
    from causalvar.kernels.multipath import Rules

# The paths cost up to the fourth power of this.
MOST_REGRESSORS = 500
# Past this, an equation is worth a thread of its own.
_MANY_REGRESSORS = 40


class Reduction(NamedTuple):
    """What a search found. Arrays are ``[m + K, K]``, like a fit's ``free``.

    Attributes
    ----------
    stages : ndarray
        The stage at which each cell of ``general`` was deleted, as in ``kernels.multipath``.
    pvalues : ndarray
        ``[test, equation]``: the general model's diagnostics; NaN for a test that was not made.
    width : int
        How many equations were reduced together: 1, or K.
    path : SystemPath or None
        The steps of a search of the whole system, which has no stages.
    """

    design: Design
    general: Array
    keep: Array
    levels: Mapping[str, float]
    free: Array
    stages: Array
    pvalues: Array
    width: int
    path: SystemPath | None = None


def kept_cells(design: Design, keep: Any) -> Array:
    """Which of Z's columns are never deleted: those named, or by default the deterministic ones."""
    kept = np.zeros(len(design.labels), dtype=bool)
    if keep is None:
        kept[: design.m] = design.deterministic
    else:
        kept[positions(keep, design.labels, "keep")] = True
    return kept


def reduce_equations(
    design: Design,
    general: Array,
    keep: Array,
    levels: Mapping[str, float],
    *,
    diagnose: bool,
    joint: bool = False,
    system: bool = False,
) -> Reduction:
    """Reduce each equation from the columns that ``general`` marks (Krolzig, section 3).

    With ``joint``, the m regressors leave all equations at once, by tests on the reduced form.
    With ``system``, single coefficients leave it by their EGLS t-ratios.
    """
    from causalvar.kernels.deletion import Targets, centre, include
    from causalvar.kernels.multipath import STAYED
    from causalvar.kernels.sweep import COLLINEAR_PIVOT

    if system:
        path = search_system(design, general, keep, levels, diagnose=diagnose)
        stages = np.full(general.shape, STAYED)
        return Reduction(design, general, keep, levels, path.free, stages, path.pvalues, 1, path)
    width = design.k if joint else 1
    groups, const = _groups(design, general, joint), const_column(design)
    rules, guards = _rules(design, groups, keep, levels, width), Guards(design)
    matrix, means = centre(design.moments(), design.shift, const)
    stages, pvalues = np.zeros(general.shape, int), np.full((len(TESTS), design.k), np.nan)

    def reduce_group(group: int) -> None:
        chosen, equations = groups[group], range(group * width, (group + 1) * width)
        first, swept = design.m + equations[0], matrix.copy()
        if include(swept, chosen) or not swept[first, first] > COLLINEAR_PIVOT:
            raise _collinear(design, swept, chosen, first)
        fixed = const >= 0 and chosen[const] and keep[const]
        targets = Targets(first, width, -1 if fixed else const, means)
        if diagnose:
            for i in equations:
                pvalues[:, i] = guards.pvalues(chosen, design.m + i)
        # A test that the general model fails cannot guard its reductions.
        on = {design.m + i: pvalues[:, i] >= levels["diagnostics"] for i in equations}
        # Equations that go together share the level, or chance would fail most of their models.
        found = _guarded_search(swept, chosen, targets, rules, guards, on, levels["guard"] / width)
        stages[:, equations] = found[:, None]

    map_pieces(reduce_group, range(len(groups)), "reduction", heavy=design.m > _MANY_REGRESSORS)
    if joint:
        stages[design.m :] = STAYED
    free = general & (stages == STAYED)
    return Reduction(design, general, keep, levels, free, stages, pvalues, width)


def _guarded_search(
    swept: Array,
    general: Array,
    targets: "Targets",
    rules: "Rules",
    guards: Guards,
    on: Mapping[int, Array],
    level: float,
) -> Array:
    """Run the search, diagnosing each model that it asks about once."""
    from causalvar.kernels.multipath import Judge, search

    active, known = np.empty_like(general), {general.tobytes(): True}

    def is_valid() -> bool:
        if (key := active.tobytes()) not in known:
            pvalues = (guards.pvalues(active, target, tests) for target, tests in on.items())
            known[key] = not any((each < level).any() for each in pvalues)
        return known[key]

    guarded = level and any(tests.any() for tests in on.values())
    return search(swept, general, targets, rules, Judge(id(is_valid) if guarded else 0, active))


def reduce_draws(
    draws: Draws, general: Array, keep: Array, levels: Mapping[str, float], *, joint: bool = False
) -> Array:
    """The batch form of :func:`reduce_equations` without diagnostics: ``free`` for each draw."""
    return reduce_moments(
        draws.design, draws.moments, draws.shift, general, keep, levels, joint=joint
    )


def reduce_moments(
    design: Design,
    moments: Array,
    shift: Array,
    general: Array,
    keep: Array,
    levels: Mapping[str, float],
    *,
    joint: bool = False,
) -> Array:
    """As :func:`reduce_draws`, from any stack of cross-products of columns less ``shift``."""
    from causalvar.kernels.multipath import Judge, search_draws

    count, size = len(moments), len(keep)
    width = design.k if joint else 1
    general = np.broadcast_to(general, (count, size, design.k))
    groups = _groups(design, general, joint)
    left = search_draws(
        np.require(moments, float, ["C", "W"]),
        np.array(np.broadcast_to(shift, (count, size)), order="C"),
        const_column(design),
        groups,
        width,
        _rules(design, groups, keep, levels, width),
        Judge(0, np.empty(size, dtype=bool)),
    )
    if joint:
        left[:, :, design.m :] = True
    return general & left.mT


def const_column(design: Design) -> int:
    """The constant's column as the kernels take it: -1 if there is none."""
    return -1 if design.const is None else design.const


def _groups(design: Design, general: Array, joint: bool) -> Array:
    """``[..., group, column]``: the general model of each set of equations that go together."""
    groups = np.array(general.mT, dtype=bool, order="C")
    if joint:
        groups = groups.any(axis=-2, keepdims=True)
        groups[..., design.m :] = False
    return groups


def _rules(
    design: Design, groups: Array, keep: Array, levels: Mapping[str, float], width: int
) -> "Rules":
    from causalvar.kernels.multipath import Rules

    nobs, largest = design.nobs, int(groups.sum(axis=-1).max(initial=0))
    within_limit(largest, MOST_REGRESSORS, "regressors in one reduction", "Fit fewer lags.")
    # Sized for any model on the design, so that all draws share the cached tables.
    most = min(len(keep) - 1, design.free_rows - width, MOST_REGRESSORS)
    t, f, presearch = (
        critical_rises(design.free_rows, most, width, levels[name])
        for name in ("t", "f", "presearch")
    )
    return Rules(
        keep=np.array(keep, dtype=bool),
        lag_of=np.concatenate([design.lag_of, np.zeros(design.k)]).astype(np.int64),
        codes=np.random.default_rng(0).integers(2**63, size=len(keep)),
        t=np.append(0.0, np.expm1(np.diagonal(t, -1))),
        f=f,
        presearch=presearch,
        penalty=float(width * np.log(nobs) / nobs),
    )


def _collinear(design: Design, swept: Array, chosen: Array, target: int) -> ModelError:
    refused = np.flatnonzero(chosen & (np.diag(swept) > -0.5))
    labels = listed(design.labels[j] for j in (refused if len(refused) else [target]))
    return ModelError(
        f"the other regressors explain {labels} almost exactly, so the tests of a reduction would "
        "be rounding error. Leave out a nearly collinear variable, or take logs or differences."
    )
