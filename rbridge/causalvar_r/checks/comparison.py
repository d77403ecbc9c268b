"""The running table of one cross-check."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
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

    def __init__(self, floor: float = 0.0) -> None:
        self.floor = floor
        self.prefix = self.suffix = ""
        # The steps of which nothing particular could be compared.
        self.unchecked: list[str] = []
        self._own = 0
        self._rows: list[tuple[str, float, float, str, str]] = []

    def _named(self, quantity: str) -> str:
        return self.prefix + quantity + self.suffix

    @contextlib.contextmanager
    def step(self, name: str) -> Iterator[None]:
        """Check one step of a recipe, or a result. It needs a comparison of its own."""
        outer, self._own = self._own, 0
        yield
        if not self._own:
            self.unchecked.append(name)
        self._own = outer

    @contextlib.contextmanager
    def behind(self, label: str = "") -> Iterator[None]:
        """Check what lies behind the step, such as its reduced form, under this label."""
        own = self._own
        with self.of_part(label):
            yield
        self._own = own

    @contextlib.contextmanager
    def of_part(self, label: str | None) -> Iterator[None]:
        """Check one part of the step itself, such as a unit, under this label."""
        prefix = self.prefix
        self.prefix = f"{prefix}{label}: " if label else prefix
        yield
        self.prefix = prefix

    @contextlib.contextmanager
    def allowing(self, floor: float) -> Iterator[None]:
        """Compare with at least this tolerance."""
        outer, self.floor = self.floor, max(self.floor, floor)
        yield
        self.floor = outer

    def extend(self, other: "ComparisonTable") -> None:
        """Take over another table's rows."""
        self._rows += [(self._named(row[0]), *row[1:]) for row in other._rows]
        self._own += other._own

    def fail(self, quantity: str, reason: str) -> None:
        """Record a difference that was found elsewhere."""
        self._rows.append((self._named(quantity), np.inf, 0.0, DIFFERS, reason))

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
        self._own += 1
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
