"""A model at each of many dates, held as one sample and one recipe."""

import dataclasses
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from causalvar.cases.on_demand import OnDemand
from causalvar.cases.verbs import in_case
from causalvar.core import limits
from causalvar.core.errors import ModelError, collected_warnings, warn
from causalvar.core.record import record
from causalvar.core.registry import load_verbs
from causalvar.core.type_checks import require
from causalvar.core.types import Array
from causalvar.core.wire import encode
from causalvar.data.sample import Sample
from causalvar.evaluation.over_time.kernel import REACH, effective_rows, gaussian
from causalvar.evaluation.refit import remade
from causalvar.identification.build import reduced_form_of
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.model import VAR, Model, unnamed

_CHUNK_CELLS = 1_000_000


class ReducedForms(NamedTuple):
    """Each date's estimates; ``doubtful`` marks those that cross-products cannot give."""

    lag_matrices: Array
    sigma: Array
    doubtful: Array


@record
class ModelsByDate(OnDemand):
    """The recipe of ``model`` at each of ``dates``, which are among the sample's ``date_of``.

    With neither ``window`` nor ``bandwidth``, the model differs by date of itself.
    """

    model: Model
    sample: Sample
    dates: Array
    window: int | None
    bandwidth: float | None

    def _require_sound(self) -> None:
        require(self.window is None or self.bandwidth is None, "'window'")
        require(self.dates.ndim == 1 and np.isin(self.dates, self._calendar).all(), "'dates'")
        require((np.diff(self.dates) > 0).all(), "'dates'")
        require(self.sample.names == self.model._fit.design.names, "'sample'")

    def __len__(self) -> int:
        return len(self.dates)

    @cached_property
    def _calendar(self) -> Array:
        return np.unique(self.sample.date_of)

    def fitted(self, place: int) -> Model:
        """One date's model, with its warnings."""
        date, periods = int(self.dates[place]), self.sample.date_of
        if self.window is not None:
            first = self._calendar[self._calendar.searchsorted(date) + 1 - self.window]
            return remade(self.model, self.sample.only((periods >= first) & (periods <= date)))
        start, *later = self.model.recipe
        options = {"whole": self.sample, "centre": date, "bandwidth": self.bandwidth}
        with collected_warnings() as doubts:
            if self.bandwidth is None:
                reduced = reduced_form_of(unnamed(self.model))
                (made,) = start.kind.services["dates"](reduced, [self._label(place)]).values()
            else:
                made = start.kind.services["kernel"](self.model, options)
            made = _continued(made, later, self.model)
        for doubt in dict.fromkeys(doubt for doubt in doubts if doubt in made.notes):
            warn(doubt)
        return made

    def make(self, place: int) -> Model:
        """One date's model."""
        with collected_warnings():
            return in_case(self._label(place), lambda: self.fitted(place))

    def _label(self, place: int) -> Any:
        return self.sample.index[np.argmax(self.sample.date_of == self.dates[place])]

    def holding(self, results: list[Any]) -> "ModelsByDate | list[Any]":
        """Models that the same further steps make of each date's own need only those steps."""
        if not all(isinstance(each, Model) for each in results):
            return results
        # A kernel is a date's second step.
        own = 1 if self.bandwidth is None else 2
        start, later = results[0].recipe[0], results[0].recipe[own:]
        steps = encode(later)
        for place, each in enumerate(results):
            if (
                _origin(each, own) != _origin(self[place], own)
                or encode(each.recipe[own:]) != steps
            ):
                return results
        example = dataclasses.replace(results[0], recipe=(start, *later))
        held = dataclasses.replace(self, model=example)
        held.made.update(enumerate(results))
        return held

    @property
    def is_plain(self) -> bool:
        """Whether each date is one regression on stretches of the same rows."""
        (start, *later), sample = self.model.recipe, self.sample
        only_least_squares = type(self.model) is VAR and self.model._fit.unrestricted
        # A window's trend starts anew, which only a constant makes harmless.
        same_terms = not (sample.units or sample.exog_lags) and sample.trend != "trend"
        is_bare = not later and start.options.keys() == {"lags"} and self.model.lags > 0
        return only_least_squares and same_terms and is_bare

    def reduced_forms(self) -> ReducedForms | None:
        """Those of a plain VAR, with any doubtful date's from its own fit."""
        if not self.is_plain:
            return None
        lag_matrices, sigma, doubtful = self.solved
        for place in np.flatnonzero(doubtful).tolist():
            fit = self[place]._fit
            lag_matrices[place], sigma[place] = fit.lag_matrices, fit.sigma
        return self.solved

    @cached_property
    def solved(self) -> ReducedForms:
        """Every date's least squares, from cross-products."""
        from causalvar.kernels.least_squares import solve_systems

        design = Design(sample=self.sample, lags=self.model.lags)
        k, m, count = design.k, design.m, len(self)
        cells = count * k * k * (design.lags + 1)
        limits.within_limit(cells, limits.CELLS // 10, "numbers of all dates", "Choose some by at.")
        moments = self._rolling(design) if self.window else self._weighted(design)
        size, parts = max(1, _CHUNK_CELLS // (m + k) ** 2), []
        for first in range(0, count, size):
            stack, rows = np.empty((min(size, count - first), m + k, m + k)), []
            for moment in stack:
                moment[:], nobs = next(moments)
                rows.append(nobs)
            coef, cross, inexact = solve_systems(stack, m)
            divisor = np.array(rows) - m
            sigma = cross / np.maximum(divisor, 1)[:, None, None]
            parts.append((algebra.lag_blocks(coef, design.lags), sigma, inexact | (divisor < k)))
        return ReducedForms(*map(np.concatenate, zip(*parts, strict=True)))

    def _rolling(self, design: Design) -> Iterator[tuple[Array, int]]:
        """Each window's cross-products and rows: the last's, plus what enters, less what leaves."""
        assert self.window is not None
        ends = self._calendar.searchsorted(self.dates) + 1
        starts = design.positions.searchsorted(ends - self.window + design.lags).tolist()
        stops = design.positions.searchsorted(ends).tolist()
        origin = fresh_until = left = entered = 0
        rows = moment = peak = np.empty(0)
        for start, stop in zip(starts, stops, strict=True):
            if start < fresh_until:
                new, old = (
                    rows[entered - origin : stop - origin],
                    rows[left - origin : start - origin],
                )
                moment = moment + new.T @ new - old.T @ old
            # Start anew before rounding builds up, or once a huge row has left its error behind.
            if start >= fresh_until or (moment.diagonal() < 1e-3 * peak).any():
                origin, fresh_until = start, (start + stop) // 2
                rows = _centred(design, start, min(stop + self.window, design.nobs), stop - start)
                moment = rows[: stop - start].T @ rows[: stop - start]
                peak = moment.diagonal()
            left, entered, peak = start, stop, np.maximum(peak, moment.diagonal())
            yield moment, stop - start

    def _weighted(self, design: Design) -> Iterator[tuple[Array, int]]:
        """Each kernel's cross-products, and its effective rows."""
        assert self.bandwidth is not None
        periods, reach = self.sample.date_of[design.positions], REACH * self.bandwidth
        table = design.rows()
        for date in self.dates:
            near = slice(*periods.searchsorted([date - reach, date + reach]))
            weights = gaussian(periods[near] - date, self.bandwidth)
            nobs, rows = round(effective_rows(weights)), table[near]
            weights = weights / (weights.sum() or 1.0)
            if design.const is not None:
                rows = rows - weights @ rows
                rows[:, design.const] = 1.0
            rows = rows * design.root_weights[near] * np.sqrt(nobs * weights)[:, None]
            yield rows.T @ rows, nobs


def _origin(model: Model, steps: int) -> tuple[Any, ...]:
    """A model's rows and first steps, in a form that can be compared."""
    sample, verbs = model._fit.design.sample, [each.verb for each in model.recipe[:steps]]
    return sample.values.tobytes(), sample.exog.tobytes(), verbs, encode(model.recipe[0])


def _centred(design: Design, start: int, stop: int, first: int) -> Array:
    """Weighted rows of Z, less the mean of so many ``first`` ones if there is a constant."""
    rows = design.rows(start, stop)
    if design.const is not None and first:
        rows = rows - rows[:first].mean(axis=0)
        rows[:, design.const] = 1.0
    return rows * design.root_weights[start:stop]


def _continued(made: Model, steps: Sequence[Any], old: Model) -> Model:
    """A date's reduced form, after the later steps of the ``old`` model's recipe."""
    load_verbs(until=lambda: all("remake" in each.kind.services for each in steps))
    for each in steps:
        if (remake := each.kind.services.get("remake")) is None:
            raise ModelError(f"over_time cannot repeat the step '{each.verb}'.")
        made = remake(made, each, old)
    return made
