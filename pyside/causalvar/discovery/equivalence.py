"""Recursive systems that normal data cannot tell apart.

An arrow j -> i is covered if i's regressors, lags included, are exactly j's and j. Reversing it
changes neither the likelihood nor the size, and such reversals reach every equivalent system
(Chickering 1995). A system is its ``free``, ``[m + K, K]``; ``before`` is the tiers' precedence.
"""

import numpy as np

from causalvar.core.types import Array
from causalvar.models.base import algebra

# A saturated system has K! equivalents. The search's own margins find the ties beyond these.
_MOST_EQUIVALENTS = 500


def break_ties(free: Array, before: Array, ties: Array) -> Array:
    """A stack of systems in which each covered arrow runs toward the larger of ``ties[n, K]``."""
    free, backward = free.copy(), ties[:, :, None] > ties[:, None, :]
    while (wrong := _reversible(free, before) & backward).any():
        system, cause, effect = np.nonzero(wrong)
        first = np.unique(system, return_index=True)[1]
        _reverse(free, system[first], cause[first], effect[first])
    return free


def equivalents(free: Array, before: Array, most: float = _MOST_EQUIVALENTS) -> list[Array]:
    """The other systems that reversals within the tiers reach, the nearest first."""
    found, latest = {free.tobytes(): free}, [free]
    while latest and len(found) < most:
        stack = np.array(latest)
        system, cause, effect = np.nonzero(_reversible(stack, before))
        reached = stack[system]
        _reverse(reached, np.arange(len(reached)), cause, effect)
        fresh = {key: each for each in reached if (key := each.tobytes()) not in found}
        found, latest = found | fresh, list(fresh.values())
    return list(found.values())[1:]


def _reversible(free: Array, before: Array) -> Array:
    """``[n, cause, effect]``: the covered arrows whose reversal the tiers allow."""
    k, cells = len(before), free.astype(np.float32)
    shared, sizes = cells.mT @ cells, cells.sum(axis=1)
    covered = free[:, -k:] & (shared == sizes[:, :, None]) & (shared + 1 == sizes[:, None, :])
    if not before.any():
        return covered
    # Once reversed, the effect moves all that the cause moves.
    return covered & ~(algebra.reachable(free[:, -k:]) @ before)


def _reverse(free: Array, system: Array, cause: Array, effect: Array) -> None:
    k = free.shape[-1]
    free[system, cause - k, effect], free[system, effect - k, cause] = False, True
