"""What responses and variance decompositions share: an array over horizons, with bands."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from causalvar.core.arguments import as_list, selection, whole
from causalvar.core.labels import relabelled
from causalvar.core.notes import code_of
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array
from causalvar.core.versions import aside
from causalvar.resampling.intervals import Bands, band_columns

# What only ``keep_draws`` fills.
KEPT_FIELDS = ("draws", "weights", "_draw_numbers")
# What a result that combines several models' paths cannot take over from one of them.
OF_ONE_MODEL = (*KEPT_FIELDS, "least", "most", "gaps", "corrected", "_inner", "_call")


@record
class Paths(Result):
    """An estimate ``[horizon, response, shock]`` and its bands.

    Attributes
    ----------
    names : list of str
        The variables.
    point : ndarray
        The estimate.
    bands : dict
        For each level, the lower and the upper end. Empty without draws.
    draws : ndarray or None
        ``[draw, horizon, response, shock]``, if they were kept.
    weights : ndarray or None
        The importance weights of the kept draws, if they have any.
    draw_count : int
        How many draws the bands rest on.
    method : str
        How the bands were made, in words.
    seed : int or None
        The seed of the draws.
    least, most : ndarray or None
        Where the assumptions leave a range of answers at the estimate, its ends.
    gaps : dict or None
        Where a confidence set is two rays, for each level the ends of the stretch between them,
        which it rules out. NaN elsewhere.
    corrected : ndarray or None
        The estimate after the correction for bias, around which corrected bands lie.
    """

    names: list[str]
    point: Array
    bands: Bands
    draws: Array | None
    draw_count: int
    method: str
    seed: int | None
    least: Array | None = None
    most: Array | None = None
    weights: Array | None = None
    gaps: Bands | None = None
    corrected: Array | None = aside()
    _title: str
    # A narrower band to draw inside the first, as its lower and upper end.
    _inner: tuple[Array, Array] | None = None
    # What one horizon is, such as "quarter".
    _period: str | None = aside()
    # Which of the sampler's draws were kept, if two results on one seed can be paired by them.
    _draw_numbers: Array | None = aside()
    # None if they are the variables' names.
    _shock_names: list[str] | None = None

    _first_horizon: ClassVar[int] = 0

    @property
    def shock_names(self) -> list[str]:
        """The shocks, along the last axis."""
        return list(self._shock_names or self.names)

    @property
    def horizons(self) -> list[int]:
        """The horizon of each entry along the first axis."""
        return list(range(self._first_horizon, self._first_horizon + len(self.point)))

    @property
    def level(self) -> float | None:
        """The coverage of ``lower`` and ``upper``: the first level asked for."""
        return next(iter(self.bands), None)

    @property
    def _band_kind(self) -> str:
        """``posterior``, ``anderson-rubin``, or a scheme of the bootstrap; empty if unknown."""
        return code_of(self.method)

    @property
    def lower(self) -> Array | None:
        """The lower end of the first level's band."""
        return None if self.level is None else self.bands[self.level][0]

    @property
    def upper(self) -> Array | None:
        """The upper end of the first level's band."""
        return None if self.level is None else self.bands[self.level][1]

    def _axes(self) -> dict[str, list[Any]]:
        axes: list[Any] = [self.horizons, self.names, self.shock_names]
        arrays = ("point", "lower", "upper", "bands", "least", "most", "gaps", "corrected")
        return {**dict.fromkeys(arrays, axes), "draws": [None, *axes]}

    def _rows(self, horizons: Any) -> list[int]:
        last = self.horizons[-1]
        if horizons is None:
            usual = (0, 1, 2, 4, 8, 12, 20, 40, last)
            return sorted(
                {h - self._first_horizon for h in usual if self._first_horizon <= h <= last}
            )
        return [
            whole(h, "horizons", self._first_horizon, last) - self._first_horizon
            for h in as_list(horizons)
        ]

    def _table(self, values: Array, rows: Sequence[int], columns: list[str]) -> pd.DataFrame:
        return pd.DataFrame(
            values[rows], pd.Index(np.take(self.horizons, rows), name="horizon"), columns
        )

    def _tables(self, rows: Sequence[int], shock: Any = None, response: Any = None) -> list[Table]:
        raise NotImplementedError

    def _summary(self) -> Summary:
        hint = [f"{self.method} to_frame() and plot() show them."] if self.bands else []
        rows = self._rows(None)
        if self.least is None or self.most is None:
            return [self._title, *hint, *self._tables(rows)]
        ranges = self._paired_tables((self.least, self.most), rows, None, None)
        return [
            self._title,
            *hint,
            *(Table(f"{caption}; range in parentheses", frame) for caption, frame in ranges),
        ]

    def to_frame(self, *, shock: Any = None, response: Any = None) -> pd.DataFrame:
        """One row for each shock, response and horizon, with the estimate and its bands.

        Later levels add columns such as ``lower_68``.
        """
        shocks = selection(shock, self.shock_names, "shock")
        responses = selection(response, self.names, "response")
        j, i, h = (
            grid.ravel()
            for grid in np.meshgrid(shocks, responses, range(len(self.point)), indexing="ij")
        )
        columns = {
            "horizon": h + self._first_horizon,
            "response": np.array(self.names, dtype=object)[i],
            "shock": np.array(self.shock_names, dtype=object)[j],
            "point": self.point[h, i, j],
        }
        columns |= {name: end[h, i, j] for name, end in band_columns(self.bands).items()}
        if self.least is not None and self.most is not None:
            columns |= {"least": self.least[h, i, j], "most": self.most[h, i, j]}
        columns |= {
            f"gap_{name}": end[h, i, j] for name, end in band_columns(self.gaps or {}).items()
        }
        return pd.DataFrame(columns)

    def to_latex(
        self,
        *,
        horizons: Any = None,
        digits: int = 3,
        shock: Any = None,
        response: Any = None,
        labels: Mapping[str, str] | None = None,
    ) -> str:
        """LaTeX tables at the chosen horizons, each estimate with its band beneath."""
        shocks = selection(shock, self.shock_names, "shock")
        responses = selection(response, self.names, "response")
        shown, rows = self._labelled(labels), self._rows(horizons)
        shock, response = np.take(shown.shock_names, shocks), np.take(shown.names, responses)
        if self.level is None:
            return self._latex(shown._tables(rows, shock, response), digits)
        banded = shown._paired_tables(self.bands[self.level], rows, shock, response)
        remark = f"{100 * self.level:g}% bands in parentheses"
        noted = dataclasses.replace(self, notes=(f"{self._title}. {self.method}", *self.notes))
        return noted._latex(
            [Table(f"{caption}; {remark}", frame) for caption, frame in banded], digits
        )

    def _labelled(self, labels: Mapping[str, str] | None) -> Self:
        """The result with its variables and shocks called as ``labels`` says."""
        names, shocks = relabelled(labels, self.names, self.shock_names)
        return dataclasses.replace(self, names=names, _shock_names=shocks)

    def _paired_tables(
        self, ends: tuple[Array, Array], rows: Sequence[int], shock: Any, response: Any
    ) -> list[Table]:
        """The tables, with two ends beneath each estimate."""
        tables = (
            dataclasses.replace(self, point=values)._tables(rows, shock, response)
            for values in (self.point, *ends)
        )
        paired = []
        for (caption, point), (_, lower), (_, upper) in zip(*tables, strict=True):
            cells, labels = [], []
            for horizon, estimates, lows, highs in zip(
                point.index, point.to_numpy(), lower.to_numpy(), upper.to_numpy(), strict=True
            ):
                cells += [list(estimates), list(zip(lows, highs, strict=True))]
                labels += [str(horizon), ""]
            index = pd.Index(labels, name="horizon")
            paired.append(Table(caption, pd.DataFrame(cells, index, point.columns)))
        return paired
