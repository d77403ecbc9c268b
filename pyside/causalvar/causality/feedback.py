"""What `geweke` returns."""

from typing import ClassVar

import numpy as np
import pandas as pd

from causalvar.core.errors import listed
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table, Test

DIRECTIONS = ("forward", "backward")


@record
class FeedbackMeasures(Result):
    """Geweke's measures between two groups. ``forward`` runs from ``cause`` to ``effect``.

    Attributes
    ----------
    cause, effect, given : list of str
        The two groups, and the model's other variables, on which the measures are conditional.
    measures : DataFrame
        The two directions, instantaneous feedback and their total.
    spectrum : DataFrame
        Both directions by frequency, with their p-values; total dependence and its remainder.
    averages : DataFrame
        The spectrum's mean over each band of periods.
    equal : Test
        That the two directions are equally strong.
    invertible : dict
        By direction, whether the spectrum averages to ``integrated``.
    level : float
        The coverage of all intervals and bands.
    unit : str
        What periods are counted in.
    draw_count : int
        How many draws the bootstrap bands rest on.
    method : str
        How the bootstrap bands were made, in words.
    seed : int or None
        The seed of the draws.
    """

    cause: list[str]
    effect: list[str]
    given: list[str]
    measures: pd.DataFrame
    spectrum: pd.DataFrame
    averages: pd.DataFrame
    equal: Test
    invertible: dict[str, bool]
    level: float
    unit: str
    draw_count: int
    method: str
    seed: int | None

    _chart: ClassVar[str] = "feedback"

    def _summary(self) -> Summary:
        cause, effect = listed(self.cause, quote=False), listed(self.effect, quote=False)
        given = f", given {listed(self.given, quote=False)}" if self.given else ""
        percent = f"{100 * self.level:g}%"
        measures = _paired(self.measures, {"integrated": "band of integrated"})
        parts: Summary = [
            f"Geweke's feedback between {cause} and {effect}{given}",
            f"Forward is from {cause} to {effect}; backward is the reverse.",
            Table(f"Measures, with {percent} intervals for the estimate", measures),
            f"Null: {self.equal.null}. {self.equal._verdict()}.",
        ]
        if len(self.averages):
            averages = _paired(self.averages, {way: f"{way} band" for way in DIRECTIONS})
            parts.append(Table(f"Mean feedback by period, in {self.unit}", averages))
        peaks = [self._peak(way) for way in DIRECTIONS if self.spectrum[way].max() > 0]
        return [*parts, *peaks, *([self.method] if self.method else [])]

    def _peak(self, direction: str) -> str:
        row = self.spectrum.iloc[int(self.spectrum[direction].argmax())]
        period = row["period"]
        where = "frequency 0" if np.isinf(period) else f"a period of {period:.3g} {self.unit}"
        return f"{direction.capitalize()} feedback is largest at {where}: {row[direction]:.3g}."

    def to_frame(self) -> pd.DataFrame:
        """One row for each measure. ``spectrum`` and ``averages`` are tables of their own."""
        return self.measures.reset_index()


def _paired(table: pd.DataFrame, headings: dict[str, str]) -> pd.DataFrame:
    """A table with the two ends of each bootstrap band in one column."""
    table = table.copy()
    for name, heading in headings.items():
        if f"{name}_lower" in table:
            ends = table.pop(f"{name}_lower"), table.pop(f"{name}_upper")
            table[heading] = list(zip(*ends, strict=True))
    return table
