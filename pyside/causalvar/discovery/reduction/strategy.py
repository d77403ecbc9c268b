"""The significance levels of a reduction, and the critical values that follow from them."""

import functools
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from causalvar.core.arguments import choice, number, probability
from causalvar.core.errors import ModelError
from causalvar.core.types import Array

_DIAGNOSTICS = {"diagnostics": 0.01, "guard": 0.005}
STRATEGIES = {
    "conservative": {"t": 0.01, "f": 0.01, "presearch": 0.50, **_DIAGNOSTICS, "subsample": 0.05},
    "liberal": {"t": 0.05, "f": 0.05, "presearch": 0.75, **_DIAGNOSTICS, "subsample": 0.10},
}
# The level at which a stage does nothing.
_OFF = {"presearch": 1.0, "diagnostics": 0.0, "guard": 0.0}


def levels_for(strategy: Any) -> dict[str, float]:
    """The levels of a named strategy, or of a dict like ``{"strategy": "liberal", "t": 0.02}``."""
    changes = dict(strategy) if isinstance(strategy, Mapping) else {"strategy": strategy}
    name = choice(changes.pop("strategy", "conservative"), "strategy", STRATEGIES)
    levels = dict(STRATEGIES[name])
    for key, value in changes.items():
        label = f"strategy's level '{choice(key, 'a level of the strategy', levels)}'"
        off = number(value, label) == _OFF.get(key)
        levels[key] = float(value) if off else probability(value, label)
    if levels["guard"] > levels["diagnostics"]:
        if "guard" in changes:
            raise ModelError(
                "strategy's level 'guard' cannot exceed 'diagnostics': the general model itself "
                "could then fail a test that guards its reductions."
            )
        levels["guard"] = levels["diagnostics"]
    return levels


def strategy_text(levels: Mapping[str, float]) -> str:
    """A strategy's name, or its main level if it has none."""
    named = [name for name, known in STRATEGIES.items() if known == levels]
    return f"{named[0]} strategy" if named else f"t-tests at {100 * levels['t']:g}%"


class Wilks(NamedTuple):
    """The distribution of a rise in misfit: ``exp(-rise / power)`` is Beta(``a``, ``b``)."""

    a: Array
    b: Array
    power: Array

    def pvalue(self, rise: Any) -> Array:
        """The chance of so large a rise."""
        return special.betainc(self.a, self.b, np.exp(-np.maximum(rise, 0) / self.power))

    def critical(self, level: float) -> Array:
        """The rise that has this p-value."""
        return -self.power * np.log(special.betaincinv(self.a, self.b, level))


def wilks(freedom: Any, deleted: Any, width: int) -> Wilks:
    """The test of deleting regressors from ``width`` equations with these degrees of freedom.

    It is the usual F-test for one equation, and Rao's (1951) for several, which is exact up to two
    equations or two regressors.
    """
    cells, spread = deleted * width, deleted**2 + width**2 - 5
    power = np.sqrt(np.where(spread > 0, (cells**2 - 4) / np.maximum(spread, 1), 1.0))
    rest = (freedom - (width - deleted + 1) / 2) * power - cells / 2 + 1
    return Wilks(rest / 2, cells / 2, power)


@functools.lru_cache(maxsize=32)
def critical_rises(nobs: int, most: int, width: int, level: float) -> Array:
    """``[g, k]``: the rise in misfit at which k of g regressors are rejected; infinite if k = g."""
    table = np.full((most + 1, most + 1), np.inf)
    larger, smaller = np.tril_indices(most + 1, -1)
    table[larger, smaller] = wilks(nobs - larger, larger - smaller, width).critical(level)
    return table
