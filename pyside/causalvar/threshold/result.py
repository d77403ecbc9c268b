"""What `threshold_var` returns."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from causalvar.cases.result import Cases
from causalvar.core.errors import ModelError, counted
from causalvar.core.parts import Part
from causalvar.core.record import record
from causalvar.core.result import Summary, Table, Test
from causalvar.core.type_checks import require
from causalvar.core.types import Array
from causalvar.io.dates.labels import span
from causalvar.models.base.model import Model
from causalvar.models.base.summary import model_summary, regression_table
from causalvar.threshold.regimes import regime_models
from causalvar.threshold.switching import Regimes, Switching, switching_of

_BY_REGIME = ("coef", "stderr", "tvalues", "pvalues", "lag_matrices", "roots", "sigma")


class _DiffersByRegime(ModelError, AttributeError):
    """Says where a field is, and still lets ``hasattr`` answer."""


@record
class ThresholdVAR(Model):
    """A VAR with two regimes. Its ``_fit`` is the linear VAR that it nests, and is never shown.

    Attributes
    ----------
    threshold : float
        The highest level of the lagged state that belongs to the low regime.
    """

    threshold: float

    _chart: ClassVar[str] = "threshold"

    linearity = Part[Test]("With draws, the test that both regimes have the same coefficients.")

    if not TYPE_CHECKING:

        def __getattribute__(self, name: str) -> Any:
            return self.__getattr__(name) if name in _BY_REGIME else super().__getattribute__(name)

        def __getattr__(self, name: str) -> Any:
            if name in _BY_REGIME:
                raise _DiffersByRegime(
                    f"a threshold VAR has {name} for each regime: see its regimes."
                )
            return super().__getattr__(name)

    def __dir__(self) -> list[str]:
        return [name for name in super().__dir__() if name not in _BY_REGIME]

    def _require_sound(self) -> None:
        super()._require_sound()
        low, fewest = self._is_low, self._switching.fewest_rows
        require(fewest <= low.sum() <= len(low) - fewest, "'threshold'")

    @property
    def regimes(self) -> Cases:
        """``low`` and ``high``: an ordinary model of each regime's rows."""
        return self._regimes

    @cached_property
    def _regimes(self) -> Cases:
        return regime_models(self._switching, self._is_low, self.recipe[0].options["order"])

    @cached_property
    def _switching(self) -> Switching:
        return switching_of(self._fit.design.sample, self.recipe[0].options)

    @property
    def _is_low(self) -> Array:
        own = self._switching
        return own.sample.values[own.design.at(own.delay), own.state] <= self.threshold

    @property
    def _estimate(self) -> Regimes:
        own = self._switching
        return own.estimated(*own.rows(own.sample.values), self.threshold)

    @property
    def nobs(self) -> int:
        """The number of rows fitted, in both regimes."""
        return self._switching.design.nobs

    @property
    def resid(self) -> pd.DataFrame:
        """Each row's residuals in its own regime, dated."""
        values, low = np.empty((self.nobs, len(self.names))), self._is_low
        values[low], values[~low] = (each._fit.resid for each in self.regimes.values())
        return pd.DataFrame(values, self._switching.design.index, self.names)

    @property
    def fitted(self) -> pd.DataFrame:
        """Each row's fitted values in its own regime."""
        design = self._switching.design
        return design.sample.values[design.at()] - self.resid

    def _axes(self) -> dict[str, list[Any]]:
        return {}

    def _summary(self) -> Summary:
        own, (low, high) = self._switching, self.regimes.values()
        how = "estimated" if own.threshold is None else "given"
        parts: Summary = [
            f"{self._title}, {counted(self.lags, 'lag')}",
            f"{counted(self.nobs, 'row')}, {span(own.design.index)}; log-likelihood "
            f"{self.loglik:.2f}.",
            f"The regime is low ({low.nobs:,} rows) when '{self.names[own.state]}' at lag "
            f"{own.delay} is at most {self.threshold:.6g} ({how}), and else high ({high.nobs:,}).",
        ]
        for label, regime in self.regimes.items():
            tables = (part for part in model_summary(regime) if isinstance(part, Table))
            parts += [Table(f"{label}. {caption}", frame) for caption, frame in tables]
        if "linearity" in self._parts:
            test = self.linearity
            parts.append(f"{test.name}. Null: {test.null}. {test._outcome()}")
        return parts

    def to_frame(self) -> pd.DataFrame:
        """One row for each coefficient: ``case equation regressor coef stderr t pvalue``."""
        return self.regimes.to_frame()

    def to_latex(self, *, digits: int = 3, labels: Mapping[str, str] | None = None) -> str:
        """Each regime's coefficients over their standard errors, as LaTeX."""
        tables = []
        for (label, regime), side in zip(self.regimes.items(), ("up to", "above"), strict=True):
            caption, frame = regression_table(regime)
            heading = f"The {label} regime, {side} {self.threshold:.6g}"
            tables.append(Table(f"{heading}: {caption}", frame))
        return self._latex(tables, digits, labels)
