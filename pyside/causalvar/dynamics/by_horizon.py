"""What responses and variance decompositions share: an array over horizons, with bands."""

import dataclasses
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import as_list, choice, selection, whole
from causalvar.core.errors import ModelError, counted, listed, warn
from causalvar.core.recipe import has_search
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array
from causalvar.dynamics.process import Process, dynamics_of
from causalvar.models.base.build import notes_to_pass_on
from causalvar.models.base.draws import Draws
from causalvar.models.base.model import Model
from causalvar.models.identification.recursive import assumed_order_note
from causalvar.resampling.bootstrap import bootstrap, require_room
from causalvar.resampling.intervals import INTERVALS, Bands, band_columns, bands_of, checked_levels
from causalvar.resampling.settings import Settings, settings_for

_SCHEME_NAMES = {"residual": "residual", "wild": "wild", "block": "moving-block"}
_INTERVAL_NAMES = {"percentile": "percentile", "hall": "Hall", "joint": "joint (sup-t)"}


@record
class Paths(Result):
    """An estimate ``[horizon, response, shock]`` and its bands.

    Attributes
    ----------
    names : list of str
        The variables, which also name the shocks.
    point : ndarray
        The estimate.
    bands : dict
        For each level, the lower and the upper end. Empty without draws.
    draws : ndarray or None
        ``[draw, horizon, response, shock]``, if they were kept.
    draw_count : int
        How many draws the bands rest on.
    method : str
        How the bands were made, in words.
    seed : int or None
        The seed of the draws.
    """

    names: list[str]
    point: Array
    bands: Bands
    draws: Array | None
    draw_count: int
    method: str
    seed: int | None
    _title: str

    _first_horizon: ClassVar[int] = 0

    @property
    def horizons(self) -> list[int]:
        """The horizon of each entry along the first axis."""
        return list(range(self._first_horizon, self._first_horizon + len(self.point)))

    @property
    def level(self) -> float | None:
        """The coverage of ``lower`` and ``upper``: the first level asked for."""
        return next(iter(self.bands), None)

    @property
    def lower(self) -> Array | None:
        """The lower end of the first level's band."""
        return None if self.level is None else self.bands[self.level][0]

    @property
    def upper(self) -> Array | None:
        """The upper end of the first level's band."""
        return None if self.level is None else self.bands[self.level][1]

    def _axes(self) -> dict[str, list[Any]]:
        axes: list[Any] = [self.horizons, self.names, self.names]
        return {**dict.fromkeys(("point", "lower", "upper", "bands"), axes), "draws": [None, *axes]}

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

    def _table(self, values: Array, rows: Sequence[int]) -> pd.DataFrame:
        return pd.DataFrame(
            values[rows], pd.Index(np.take(self.horizons, rows), name="horizon"), self.names
        )

    def _tables(self, rows: Sequence[int], shock: Any = None, response: Any = None) -> list[Table]:
        raise NotImplementedError

    def _summary(self) -> Summary:
        hint = [f"{self.method} to_frame() and plot() show them."] if self.bands else []
        return [self._title, *hint, *self._tables(self._rows(None))]

    def to_frame(self, *, shock: Any = None, response: Any = None) -> pd.DataFrame:
        """One row for each shock, response and horizon, with the estimate and its bands.

        Later levels add columns such as ``lower_68``.
        """
        shocks = selection(shock, self.names, "shock")
        responses = selection(response, self.names, "response")
        j, i, h = (
            grid.ravel()
            for grid in np.meshgrid(shocks, responses, range(len(self.point)), indexing="ij")
        )
        names = np.array(self.names, dtype=object)
        columns = {
            "horizon": h + self._first_horizon,
            "response": names[i],
            "shock": names[j],
            "point": self.point[h, i, j],
        }
        columns |= {name: end[h, i, j] for name, end in band_columns(self.bands).items()}
        return pd.DataFrame(columns)

    def to_latex(
        self, *, horizons: Any = None, digits: int = 3, shock: Any = None, response: Any = None
    ) -> str:
        """LaTeX tables at the chosen horizons, each estimate with its band beneath."""
        return self._latex(self._banded_tables(self._rows(horizons), shock, response), digits)

    def _banded_tables(self, rows: Sequence[int], shock: Any, response: Any) -> list[Table]:
        tables = self._tables(rows, shock, response)
        if self.level is None:
            return tables
        ends = [
            self._with_point(end)._tables(rows, shock, response) for end in self.bands[self.level]
        ]
        banded = []
        for (caption, point), (_, lower), (_, upper) in zip(tables, *ends, strict=True):
            cells, labels = [], []
            for row, horizon in enumerate(point.index):
                cells += [
                    list(point.iloc[row]),
                    list(zip(lower.iloc[row], upper.iloc[row], strict=True)),
                ]
                labels += [str(horizon), ""]
            frame = pd.DataFrame(cells, pd.Index(labels, name="horizon"), point.columns)
            banded.append(Table(f"{caption}; {100 * self.level:g}% bands in parentheses", frame))
        return banded

    def _with_point(self, point: Array) -> "Paths":
        return dataclasses.replace(self, point=point)


@record
class PathStatistic:
    """A function of lag matrices and impact, for one model or for a stack of draws."""

    horizon: int
    orthogonal: bool

    def of(self, lag_matrices: Array, impact: Array) -> Array:
        """``[n, horizon, response, shock]``."""
        raise NotImplementedError

    def doubts(self, model: Model, point: Array, values: Array) -> list[str]:
        """What is wrong with these draws of the statistic, if anything."""
        return []

    def __call__(self, draws: Draws) -> Array:
        """The statistic of each draw."""
        return self.of(draws.lag_matrices, draws.orthogonal_impact)


def estimate_paths(
    model: Model | Process,
    statistic: PathStatistic,
    verb: str,
    *,
    level: Any,
    interval: Any,
    keep_draws: bool,
    **options: Any,
) -> dict[str, Any]:
    """The fields of a Paths but its title; ``options`` are those of ``settings_for``."""
    names, lag_matrices, impact, identified = dynamics_of(model, verb)
    levels, kind = checked_levels(level), choice(interval, "interval", INTERVALS)
    cells = (statistic.horizon + 1) * len(names) ** 2
    limits.within_limit(cells, limits.CELLS // 10, "numbers in the result")
    settings = None if isinstance(model, Process) else settings_for(model.nobs, **options)
    if settings:
        # Before the estimate, which may itself be large.
        require_room(settings.draws, cells)
    with np.errstate(all="ignore"):
        point = statistic.of(lag_matrices[None], impact[None])[0]
    if not np.isfinite(point).all():
        raise ModelError(
            f"the model is so explosive that {verb} overflows. Ask for a shorter horizon."
        )
    notes = notes_to_pass_on(model)
    if statistic.orthogonal and not identified and len(names) > 1:
        notes.append(assumed_order_note(names))
    fields = {
        "names": names,
        "point": point,
        "bands": {},
        "draws": None,
        "draw_count": 0,
        "method": "",
        "seed": None,
    }
    if isinstance(model, Process) or not (settings and settings.draws):
        return fields | {"notes": notes}
    values, centre, draw_notes = bootstrap(model, statistic, settings)
    bands = bands_of(values, levels, kind, centre, settings.workers)
    draw_notes += statistic.doubts(model, point, values)
    if settings.scheme == "wild" and statistic.orthogonal:
        draw_notes.append(
            warn(
                "The wild bootstrap only flips the residuals' signs, which leaves their covariance "
                "as it was, so its bands for orthogonal responses are too narrow. Use "
                "bootstrap='block'."
            )
        )
    return fields | {
        "bands": bands,
        "draws": values if keep_draws else None,
        "draw_count": len(values),
        "method": _method(model, settings, levels, kind, len(values)),
        "seed": settings.seed,
        "notes": [*notes, *draw_notes, *_outside_notes(model, point, bands[levels[0]], settings)],
    }


def _method(
    model: Model, settings: Settings, levels: Sequence[float], kind: str, draws: int
) -> str:
    percents = listed((f"{100 * level:g}%" for level in levels), quote=False)
    source = counted(draws, f"{_SCHEME_NAMES[settings.scheme]} bootstrap draw")
    details = [f"{percents} {_INTERVAL_NAMES[kind]} bands from {source}"]
    if settings.bias_correct:
        details.append("corrected for bias")
    if has_search(model.recipe):
        details.append(
            "each repeating the search" if settings.reselect else "with the selection held fixed"
        )
    return f"{', '.join(details)} (seed {settings.seed})."


def _outside_notes(
    model: Model, point: Array, band: tuple[Array, Array], settings: Settings
) -> list[str]:
    slack = 1e-7 * np.abs(point).max(axis=(0, 2), keepdims=True)
    outside = int(((point < band[0] - slack) | (point > band[1] + slack)).sum())
    if not outside:
        return []
    if has_search(model.recipe) and settings.reselect:
        reason = (
            "the draws come from the general model, which keeps the effects that the search "
            "deleted, and bias_correct moves only the bands"
        )
    elif settings.bias_correct:
        reason = "bias_correct moves the bands, and never the estimate"
    else:
        reason = (
            "the estimate is biased and its draws twice over; bias_correct=True allows for that"
        )
    cells = f"{outside:,} of {counted(point.size, 'cell')}"
    return [f"The estimate lies outside its band in {cells}: {reason}."]
