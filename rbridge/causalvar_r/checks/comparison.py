"""The running table of one cross-check."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import CausalVarError
from causalvar.core.result import Test
from causalvar.core.types import Array
from causalvar.study.crosscheck_result import AGREES, DIFFERS, NOT_COMPARED

CLOSED_FORM, ITERATED = 1e-8, 1e-6


class ComparisonTable:
    """Compares quantities. ``floor`` is the least tolerance that the data's digits allow."""

    def __init__(self, floor: float) -> None:
        self.floor = floor
        self.prefix = self.suffix = ""
        self._rows: list[tuple[str, float, float, str, str]] = []

    def _named(self, quantity: str) -> str:
        return self.prefix + quantity + self.suffix

    def skip(self, quantities: str | Iterable[str], reason: str) -> None:
        """Record that some quantities cannot be compared, and why."""
        for quantity in [quantities] if isinstance(quantities, str) else quantities:
            self._rows.append((self._named(quantity), np.nan, np.nan, NOT_COMPARED, reason))

    def compare(
        self,
        quantity: str,
        ours: Callable[[], Any],
        theirs: Any,
        convert: Callable[[Any], Any] = np.asarray,
        *,
        unit: Any = 1.0,
        tolerance: float = CLOSED_FORM,
    ) -> None:
        """Compare our value with R's, once ``convert`` has put that in the data's units.

        ``theirs`` is a message if R stopped. Both sides are divided by ``unit``, so that no
        variable hides behind a larger one.
        """
        if isinstance(theirs, str):
            return self.skip(quantity, f"R stops: {' '.join(theirs.split())}")
        try:
            actual = np.asarray(ours(), dtype=float)
        except CausalVarError as refusal:
            return self.skip(quantity, f"causalvar declines: {refusal}")
        expected = np.asarray(convert(theirs), dtype=float)
        if np.isfinite(actual).all() and not np.isfinite(expected).all():
            return self.skip(quantity, "R gives a missing or infinite value.")
        error, tolerance = _error(actual, expected, unit), max(tolerance, self.floor)
        status = AGREES if error <= tolerance else DIFFERS
        return self._rows.append((self._named(quantity), error, tolerance, status, ""))

    def compare_tests(
        self, quantity: str, ours: Callable[[], Any], theirs: Any, *, tolerance: float = CLOSED_FORM
    ) -> None:
        """Compare one Test, or several, with rows of R's statistic, df and p-value."""

        def rows() -> list[list[float]]:
            found = ours()
            tests = [found] if isinstance(found, Test) else found
            return [[each.statistic, *np.ravel(each.df), each.pvalue] for each in tests]

        # Each entry on its own scale, but p-values and small statistics on the scale of 1.
        unit = 1.0 if isinstance(theirs, str) else np.maximum(np.abs(np.atleast_2d(theirs)), 1.0)
        self.compare(quantity, rows, theirs, np.atleast_2d, unit=unit, tolerance=tolerance)

    def table(self) -> pd.DataFrame:
        """Every row so far."""
        return pd.DataFrame(
            self._rows, columns=["quantity", "error", "tolerance", "status", "reason"]
        )


def _error(actual: Array, expected: Array, unit: Any) -> float:
    if actual.size != expected.size or np.squeeze(actual).shape != np.squeeze(expected).shape:
        return np.inf
    if not np.isfinite(actual).all():
        return np.inf
    expected = expected.reshape(actual.shape)
    size = np.abs(expected / unit).max(initial=0)
    return float(np.abs((actual - expected) / unit).max(initial=0) / (size or 1.0))
