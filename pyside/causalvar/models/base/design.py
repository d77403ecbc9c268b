"""The regressors and dependent variables of a system, and their sufficient statistics."""

import itertools
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import lapack

from causalvar.core.errors import ModelError
from causalvar.core.progress import bar
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.data.sample import Sample, slices
from causalvar.io.dates.labels import row_of
from causalvar.models.base.effects import Effects, Grouping, halves

# Rows are factored this many numbers at a time, so the lag matrix is never built whole.
_BLOCK_CELLS = 1_000_000


def lag_label(name: str, lag: int) -> str:
    """A lagged or same-period regressor's label. Labels are looked up, never parsed."""
    return f"{name}.l{lag}"


@record
class Design:
    """The T rows of Z = [X, Y] for a VAR: m regressors, then the K current values.

    X holds every variable at lag 1, then at lag 2 and so on, then the sample's terms. A form with
    other regressors, such as error correction, overrides the members down to ``levels``.

    Each run of the sample gives up its first ``lags`` rows. Whatever lags the sample goes through
    ``at``, and whatever lags the T rows through ``pairs``, so that no lag crosses a break.

    If the sample absorbs constants, Z is what they leave of each column.
    """

    sample: Sample
    lags: int
    # ``factor``, ``shift`` and ``scale``, if a kernel around these rows gives them.
    local: tuple[Array, Array, Array] | None = None

    def __post_init__(self) -> None:
        if self.lags < 0 or self.nobs < 1:
            raise ValueError("more lags than rows")
        if self.local and [a.shape for a in self.local] != [(w := len(self.labels), w), (w,), (w,)]:
            raise ValueError("a kernel's factor does not match its design")

    @cached_property
    def labels(self) -> list[str]:
        """The labels of Z's columns: the regressors, then the variables at lag 0."""
        lagged = [lag_label(name, lag + 1) for lag in range(self.lags) for name in self.names]
        return [*lagged, *self.sample.term_labels, *(lag_label(name, 0) for name in self.names)]

    @cached_property
    def lag_of(self) -> Array:
        """Each regressor's lag; 0 for one that is not a lag of one variable."""
        lagged = np.repeat(np.arange(1, self.lags + 1), self.k)
        return np.concatenate([lagged, np.zeros(self.m - len(lagged), int)])

    @cached_property
    def variable_of(self) -> Array:
        """Which variable each regressor is a lag of; -1 for the others."""
        lagged = np.tile(np.arange(self.k), self.lags)
        return np.concatenate([lagged, np.full(self.m - len(lagged), -1)])

    @property
    def divisor(self) -> int:
        """What the residual cross-product is divided by to give ``sigma``."""
        return self.free_rows - self.m

    @property
    def inner_parameters(self) -> int:
        """How many parameters were estimated in making the regressors themselves."""
        return self.absorbed * self.k

    def rows(self, start: int = 0, stop: int | None = None) -> Array:
        """Rows ``start`` to ``stop - 1`` of Z, in the data's units and without weights."""
        return self._swept[start:stop].copy() if self.sample.absorbs else self.raw_rows(start, stop)

    def raw_rows(self, start: int = 0, stop: int | None = None) -> Array:
        """The same rows with any absorbed constants still in them."""
        now, *lagged = (self.sample.values[self.at(j, start, stop)] for j in range(self.lags + 1))
        return np.hstack([*lagged, self.sample.terms_at(self.positions[start:stop]), now])

    def levels(self, reduced: Array) -> Array:
        """Reduced-form coefficients ``[m, K]`` as those of the VAR in levels: lags, then terms."""
        return reduced

    @property
    def names(self) -> tuple[str, ...]:
        """The variables."""
        return self.sample.names

    @cached_property
    def k(self) -> int:
        """The number of variables."""
        return len(self.sample.names)

    @cached_property
    def m(self) -> int:
        """The number of regressors, without same-period ones."""
        return len(self.labels) - self.k

    @property
    def nobs(self) -> int:
        """T: the rows that remain after the lags."""
        return len(self.positions) if self.sample.is_broken else len(self.sample.values) - self.lags

    @property
    def absorbed(self) -> int:
        """How many constants of each equation are no columns."""
        return 0 if self.effects is None else self.effects.count

    @property
    def free_rows(self) -> int:
        """T less the absorbed constants: what degrees of freedom are counted from."""
        return self.nobs - self.absorbed

    @cached_property
    def effects(self) -> Effects | None:
        """The absorbed constants of the T rows, if there are any."""
        return self._effects_among(slice(None)) if self.sample.absorbs else None

    @cached_property
    def halves(self) -> list[tuple[Array, Effects]]:
        """The earlier and the later half of each unit's rows, with constants of their own."""
        split = halves(self.sample.unit_of[self.at()])
        return [(rows, self._effects_among(rows)) for rows in split]

    def _effects_among(self, rows: slice | Array) -> Effects:
        sample, chosen = self.sample, self.positions[rows]
        return Effects(
            sample.unit_of[chosen] if sample.absorbs_units else None,
            sample.date_of[chosen] if sample.time_effects else None,
            None if sample.weights is None else sample.weights[chosen],
        )

    def without_effects(self, table: Array) -> Array:
        """What the absorbed constants leave of ``[T, ...]``, which has no weights."""
        return table if self.effects is None else self.effects.removed_from(table)

    @cached_property
    def _swept(self) -> Array:
        return self.without_effects(self.raw_rows())

    @cached_property
    def dates(self) -> Grouping:
        """The T rows by date; ``dates.sums(scores)`` adds up across units."""
        return Grouping(self.sample.date_of[self.at()])

    @cached_property
    def positions(self) -> Array:
        """The sample's row of each of the T equations."""
        return np.concatenate([np.arange(r.start + self.lags, r.stop) for r in self.sample.runs])

    @cached_property
    def runs(self) -> list[slice]:
        """The stretches of the T rows within which each follows the one before it."""
        lengths = (run.stop - run.start - self.lags for run in self.sample.runs)
        *starts, stop = itertools.accumulate(length for length in lengths if length > 0)
        return slices(starts, stop)

    @cached_property
    def run_table(self) -> Array:
        """For kernels, each run's first row in the sample and among the T, and its equations."""
        first = self.positions - self.lags
        return np.array([(first[run.start], run.start, run.stop - run.start) for run in self.runs])

    @property
    def run_lengths(self) -> Array:
        """How many of the T rows each of ``runs`` has."""
        return self.run_table[:, 2]

    def at(self, lag: int = 0, start: int = 0, stop: int | None = None) -> slice | Array:
        """Which of the sample's rows hold this lag of equations ``start`` to ``stop - 1``."""
        if self.sample.is_broken:
            return self.positions[start:stop] - lag
        first = self.lags - lag
        return slice(first + start, first + (self.nobs if stop is None else stop))

    def pairs(self, lag: int) -> tuple[slice | Array, slice | Array]:
        """Those of the T rows that have a row ``lag`` earlier in their run, and those rows."""
        if len(self.runs) == 1:
            return slice(lag, None), slice(max(self.nobs - lag, 0))
        later = np.concatenate([np.arange(run.start + lag, run.stop) for run in self.runs])
        return later, later - lag

    def require_one_unit(self, what: str) -> None:
        """Refuse a panel for what needs the rows in one order of time."""
        if self.sample.units:
            raise ModelError(
                f"{what} needs the rows in one order of time, and a panel (by='{self.sample.by}') "
                "has one for each unit. Fit the units apart, or compare periods with cv.refit."
            )

    def terms(self, start: int = 0, stop: int | None = None) -> Array:
        """The sample's terms in equations ``start`` to ``stop - 1``, as they are in Z."""
        if self.sample.absorbs:
            return self._swept[start:stop, self.k * self.lags : self.m].copy()
        return self.sample.terms_at(self.positions[start:stop])

    def row_of(self, date: Any, argument: str) -> int:
        """The first of the T rows from a date on: T if there is none, and below 0 in the lags."""
        self.require_one_unit(argument)
        row = row_of(self.sample.index, date, argument)
        return row - self.lags if row < self.lags else int(np.searchsorted(self.positions, row))

    @property
    def index(self) -> pd.Index:
        """The dates of the T rows. In a panel they repeat."""
        return self.sample.index[self.at()]

    @property
    def row_labels(self) -> pd.Index:
        """What labels the T rows in a result: ``index`` or, in a panel, the unit and ``index``."""
        return self.sample.row_labels[self.at()]

    @cached_property
    def deterministic(self) -> Array:
        """Which regressors are the constant, the trend or a seasonal dummy."""
        terms = set(self.sample.deterministic_labels)
        return np.array([label in terms for label in self.labels[: self.m]], dtype=bool)

    @cached_property
    def const(self) -> int | None:
        """The constant's column, if there is one."""
        present = "const" in self.sample.deterministic_labels and "const" in self.labels
        return self.labels.index("const") if present else None

    @cached_property
    def root_weights(self) -> Array:
        """What each row is multiplied by in weighted least squares, as ``[T, 1]``."""
        weights = self.sample.weights
        return np.ones((self.nobs, 1)) if weights is None else np.sqrt(weights[self.at(), None])

    def blocks(self) -> Iterator[tuple[slice, Array]]:
        """Z in blocks of rows of bounded size."""
        width = len(self.labels)
        size = max(_BLOCK_CELLS // width, 4 * width)
        for start in range(0, self.nobs, size):
            stop = min(start + size, self.nobs)
            yield slice(start, stop), self.rows(start, stop)

    @cached_property
    def _decomposition(self) -> tuple[Array, Array, Array]:
        if self.local is not None:
            return self.local
        width = len(self.labels)
        shift, factor = np.zeros(width), np.zeros((0, width))
        with bar(self.nobs, None, "fitting") as advance:
            for span, block in self.blocks():
                if self.const is not None:
                    if span.start == 0:
                        shift = block.mean(axis=0)
                        shift[self.const] = 0.0
                    block -= shift
                if self.sample.weights is not None:
                    block *= self.root_weights[span]
                factor = triangular_factor(np.vstack([factor, block]) if span.start else block)
                advance(len(block))
        scale = np.linalg.norm(factor, axis=0)
        scale[scale == 0] = 1.0
        return factor / scale, shift, scale

    @property
    def factor(self) -> Array:
        """R from the QR of the weighted ``(Z - shift) / scale``. Its columns have length 1."""
        return self._decomposition[0]

    @property
    def shift(self) -> Array:
        """What was taken from each column: about its mean if there is a constant, else 0."""
        return self._decomposition[1]

    @property
    def scale(self) -> Array:
        """The length of each shifted, weighted column."""
        return self._decomposition[2]

    @cached_property
    def raw_factor(self) -> Array:
        """A square matrix with the cross-products of the weighted Z itself, for any subset fit."""
        raw = self.factor * self.scale
        return raw if self.const is None else raw + np.outer(raw[:, self.const], self.shift)

    def moments(self, *, centred: bool = True) -> Array:
        """The cross-products of Z's weighted columns, in the data's units.

        Centred ones (of ``Z - shift``) serve every equation that keeps its constant.
        """
        factor = self.factor * self.scale if centred else self.raw_factor
        return factor.T @ factor


def triangular_factor(matrix: Array) -> Array:
    """The square R of a QR decomposition, padded with zero rows if the matrix is short."""
    rows, width = matrix.shape
    factor = np.zeros((width, width))
    if width:
        packed = lapack.dgeqrf(matrix, lwork=64 * width)[0]
        factor[: min(rows, width)] = np.triu(packed[:width])
    return factor
