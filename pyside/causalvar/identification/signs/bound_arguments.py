"""Reading and checking the table of bounds that a user writes."""

import math
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any

import pandas as pd

from causalvar.core.arguments import number, positions
from causalvar.core.errors import ModelError
from causalvar.identification.signs.restrictions import ResponseBound, ResponseSign

BOUNDS_FORM = (
    "bounds is a table with the columns 'shock', 'response', 'horizon', 'lower' and 'upper', which "
    "is NaN where a side is open, and optionally 'per' and 'cumulative'."
)


class Limits:
    """The signs and bounds so far. A bound that excludes one side of zero adds that sign."""

    def __init__(
        self, signs: Sequence[ResponseSign], shocks: Sequence[str], names: Sequence[str]
    ) -> None:
        self._shocks, self._names = shocks, names
        self.signs = {each.cell: each for each in signs}
        self.bounds: list[ResponseBound] = []

    def add_all(
        self, rows: list[dict[str, Any]], response: Callable[[dict[str, Any]], ResponseSign]
    ) -> None:
        """Add a table's rows. Ratios come last, since a bound may give one its divisor's sign."""
        for row in sorted(rows, key=lambda row: not _is_empty(row.get("per"))):
            self._add(response(row), row)

    def _add(self, response: ResponseSign, row: dict[str, Any]) -> None:
        per, per_sign = self._divisor(response, row.get("per"))
        given = [
            ResponseBound(
                shock=response.shock,
                variable=response.variable,
                horizon=response.horizon,
                cumulative=response.cumulative,
                sign=side,
                limit=number(row[column], f"bounds: {column}"),
                per=per,
                per_sign=per_sign,
            )
            for column, side in (("lower", 1), ("upper", -1))
            if not _is_open(row.get(column), side)
        ]
        if not given:
            raise ModelError(
                f"bounds: a row for '{self._names[response.variable]}' has neither a lower nor an "
                "upper end. Give one, or drop the row."
            )
        for bound in given:
            self._require_room(bound, [*self.bounds, *given])
            self._keep(bound)

    def _divisor(self, response: ResponseSign, name: Any) -> tuple[int | None, int]:
        if _is_empty(name):
            return None, 1
        per = positions(str(name), self._names, "bounds: per")[0]
        if per == response.variable:
            raise ModelError(f"bounds: the ratio of '{name}' to itself is always 1. Drop that row.")
        known = self.signs.get((response.shock, per, response.horizon, response.cumulative))
        if known is None or not known.sign:
            shock = self._shocks[response.shock]
            raise ModelError(
                f"bounds: a ratio per '{name}' needs '{shock}' to move '{name}' {response.when}, "
                f"but it {'need' if known is None else 'does'} not move it. Give that response a "
                "sign of 1 or -1, or divide by another variable."
            )
        return per, known.sign

    def _require_room(self, bound: ResponseBound, others: Sequence[ResponseBound]) -> None:
        for other in others:
            opposite = (other.cell, other.per, other.sign) == (bound.cell, bound.per, -bound.sign)
            if opposite and bound.sign * (other.limit - bound.limit) <= 0:
                raise self._contradiction("bounds leave no room", bound, other)

    def _keep(self, bound: ResponseBound) -> None:
        known, excludes_zero = self.signs.get(bound.cell), bound.sign * bound.limit > 0
        if known is not None and not known.sign:
            if excludes_zero:
                raise self._contradiction("a bound contradicts a zero", bound, known)
            return
        if bound.sign * bound.limit >= 0:
            implied = bound.implied_sign()
            if self.signs.setdefault(bound.cell, implied).sign != implied.sign:
                raise self._contradiction("a bound contradicts a sign", bound, known)
        # The sign says all that a limit of zero does.
        if bound.limit:
            self.bounds.append(bound)

    def _contradiction(self, fault: str, *both: Any) -> ModelError:
        first, second = (each.words(self._shocks, self._names) for each in both)
        return ModelError(f"{fault}: {first}, and {second}. Change or drop one of the two.")


def _is_empty(cell: Any) -> bool:
    return pd.isna(cell) is True or (isinstance(cell, str) and not cell)


def _is_open(limit: Any, side: int) -> bool:
    return _is_empty(limit) or (isinstance(limit, Real) and limit == -side * math.inf)
