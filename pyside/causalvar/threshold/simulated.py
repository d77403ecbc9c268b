"""Responses and forecasts of a threshold VAR, from paths on which the regime switches."""

import dataclasses
import inspect
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from causalvar.cases.result import Cases, cases_of
from causalvar.core import limits, seeds
from causalvar.core.arguments import choice, flag, whole
from causalvar.core.errors import ModelError, collected_warnings, counted, listed, warn
from causalvar.core.notes import Note
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.core.workers import map_draws
from causalvar.dynamics.difference import ResponseComparison
from causalvar.dynamics.irf import ResponseStatistic, irf
from causalvar.forecasting.result import Forecast
from causalvar.forecasting.simulated import forecast_by_simulation
from causalvar.models.base.sampler import Settings
from causalvar.models.base.shocks import own_shocks
from causalvar.resampling.intervals import INTERVALS, bands_of, checked_levels, few_draws_notes
from causalvar.resampling.settings import settings_for
from causalvar.threshold.result import ThresholdVAR
from causalvar.threshold.switching import REGIMES, Regimes, Switching

# Paths for each history, and the most for a regime; for a regime in one draw; and made at once.
_PATHS, _MOST_PATHS, _PATHS_IN_A_DRAW, _LANES = 500, 250_000, 1_000, 1_000
_MOST_LOST = 0.05
_BANDS, _FUTURES = seeds.stream_of("threshold bands"), seeds.stream_of("threshold futures")
# The arguments of `irf` that define the shocks, and those that set up the bootstrap.
_OF_SHOCKS = ("cumulative", "orthogonal", "generalised", "size")
_OF_DRAWS = ("bias_correct", "reselect", "seed", "workers", "progress")
_OTHERS = ("horizon", "draws", "level", "interval", "keep_draws", "bootstrap")


def futures(
    is_low: Array, horizon: int, generator: Generator, most: int = _MOST_PATHS
) -> Iterator[tuple[int, int, Array, Array]]:
    """Paths in batches: the regime, its count of paths, their first rows and their shocks' rows."""
    for regime, inside in enumerate((is_low, ~is_low)):
        count = min(_PATHS * inside.sum(), most)
        chosen = np.flatnonzero(inside)[np.arange(count) * inside.sum() // count]
        for rows in np.split(chosen, range(_LANES, count, _LANES)):
            picks = generator.integers(len(is_low), size=(horizon + 1, len(rows)))
            yield regime, count, rows, picks


@record
class GeneralisedResponses:
    """The mean difference that a shock makes to paths that start from the sample's histories.

    Attributes
    ----------
    shocks : ResponseStatistic
        At horizon 0: what each shock adds to the residuals, given a regime's Cholesky factor.
    """

    switching: Switching
    horizon: int
    shocks: ResponseStatistic
    cumulated: list[int]

    @cached_property
    def _terms(self) -> Array:
        """``[step, term, row]``, from each fitted row on."""
        sample, rows = self.switching.sample, self.switching.design.positions
        return np.array([sample.deterministic_at(rows, step).T for step in range(self.horizon + 1)])

    def of(self, values: Array, regimes: Regimes, generator: Generator, most: int) -> Array:
        """``[regime, horizon, response, shock]``, from the histories in a sample's ``values``."""
        own, k = self.switching, len(regimes.shocks)
        starts = values[own.design.positions + np.arange(-own.memory, 0)[:, None]].mT.copy()
        impulses = self.shocks.of(np.zeros((2, 0, k, k)), regimes.impact)[:, 0]
        pushes = np.linalg.solve(regimes.impact, impulses)
        means = np.zeros((2, self.horizon + 1, k, k))
        is_low = starts[-own.delay, own.state] <= regimes.threshold
        for regime, count, rows, picks in futures(is_low, self.horizon, generator, most):
            shocks = regimes.shocks.take(picks, axis=1).swapaxes(0, 1)
            inputs = np.ascontiguousarray(np.hstack([self._terms.take(rows, axis=2), shocks]))
            totals = self._differences(regimes, starts.take(rows, axis=2), inputs, pushes[regime])
            means[regime] += totals / count
        means[:, 0] = impulses
        means[:, :, self.cumulated] = means[:, :, self.cumulated].cumsum(axis=1)
        return means

    def _differences(self, regimes: Regimes, starts: Array, inputs: Array, pushes: Array) -> Array:
        """The sum over paths of what each push changes, with all other shocks kept alike."""
        first, sums = inputs[0, -len(pushes) :].copy(), []
        with np.errstate(over="ignore", invalid="ignore"):
            baseline = self.switching.paths(regimes, starts, inputs)
            for push in pushes.T:
                inputs[0, -len(pushes) :] = first + push[:, None]
                sums.append((self.switching.paths(regimes, starts, inputs) - baseline).sum(axis=2))
        return np.stack(sums, axis=2)


@record
class ResponseDraws:
    """Responses of the model fitted again to samples that it generates; NaN where it cannot be."""

    responses: GeneralisedResponses
    threshold: float
    reselect: bool
    scaled: bool
    seed: int

    def __call__(self, first: int, count: int) -> Array:
        """Draws ``first`` to ``first + count - 1``."""
        own, k = self.responses.switching, self.responses.switching.design.k
        truth = own.estimated(*own.rows(own.sample.values), self.threshold)
        search = own if self.reselect else dataclasses.replace(own, threshold=self.threshold)
        nobs, values = (
            own.design.nobs,
            np.full((count, 2, self.responses.horizon + 1, k, k), np.nan),
        )
        pool = truth.shocks * (1 if self.scaled else np.sqrt(1 - 2 * own.m / nobs))
        for place in range(count):
            generator = seeds.generator(self.seed, first + place, _BANDS)
            series = own.series(truth, pool[:, generator.integers(nobs, size=nobs)])
            rows, level = own.rows(series)
            if np.isfinite(rows).all() and (split := search.best_split(rows, level)):
                regimes = own.estimated(rows, level, split.threshold)
                values[place] = self.responses.of(series, regimes, generator, _PATHS_IN_A_DRAW)
        return values


def responses(model: ThresholdVAR, **arguments: Any) -> Cases:
    """`irf` of a threshold VAR: cases by the regime in which the shock strikes."""
    _refuse_unusable(arguments)
    horizon, own = whole(arguments["horizon"], "horizon", 0, limits.HORIZON), model._switching
    settings = settings_for(0, arguments["draws"], **{name: arguments[name] for name in _OF_DRAWS})
    cells = (horizon + 1) * (2 * settings.draws * len(model.names) ** 2 + own.m * model.nobs)
    limits.within_limit(cells, limits.CELLS, "draws times responses", "Ask for fewer horizons.")
    # A regime's own impact says what the shocks are, and checks the arguments that define them.
    with collected_warnings():
        impact = irf(
            model.regimes["low"], 0, draws=0, **{key: arguments[key] for key in _OF_SHOCKS}
        )
    statistic = GeneralisedResponses(
        switching=own,
        horizon=horizon,
        shocks=ResponseStatistic(
            horizon=0,
            orthogonal=impact.orthogonal,
            generalised=impact.generalised,
            cumulated=[],
            sizes=impact._sizes,
            shocks=own_shocks(model.names),
        ),
        cumulated=[model.names.index(name) for name in impact.cumulative],
    )
    # A numerical integral and no experiment, so the estimate's paths are always the same.
    point = statistic.of(own.sample.values, model._estimate, seeds.generator(0), _MOST_PATHS)
    if not np.isfinite(point).all():
        raise ModelError(f"the paths explode before horizon {horizon}. Ask for a shorter one.")
    fields, notes = _bands(model, statistic, point, settings, arguments)
    if impact.orthogonal and len(model.names) > 1 and model.recipe[0].options["order"] is None:
        text = (
            f"The shocks rest on a Cholesky order that was assumed: {', '.join(model.names)}. "
            "cv.threshold_var's order= sets one."
        )
        notes.append(Note(text, "assumed_order"))
    template = dataclasses.replace(
        impact,
        notes=(*model.notes, *notes),
        _title=f"{impact._title}, as regimes switch",
        _call=None,
    )
    results = {
        label: dataclasses.replace(template, point=centre, **own_fields)
        for label, centre, own_fields in zip(REGIMES, point, fields, strict=True)
    }
    comparison = ResponseComparison()
    parts = comparison.parts(cases_of(results, "starting regime", "joint"), arguments)
    keeps = flag(arguments["keep_draws"], "keep_draws")
    kept = {key: each if keeps else comparison.without_draws(each) for key, each in results.items()}
    return cases_of(kept, "starting regime", "joint", **parts)


def _refuse_unusable(arguments: dict[str, Any]) -> None:
    if arguments["bootstrap"] is not None:
        choice(arguments["bootstrap"], "in a threshold VAR, bootstrap", ["residual"])
    for name, parameter in inspect.signature(irf).parameters.items():
        if name not in ("model", *_OF_SHOCKS, *_OF_DRAWS, *_OTHERS):
            given, usual = arguments[name], parameter.default
            if not (type(given) is type(usual) and given == usual):
                raise ModelError(
                    f"{name} is not for a threshold VAR, whose responses are simulated. Leave it "
                    "out, or ask for the responses of its regimes."
                )


def _bands(
    model: ThresholdVAR,
    statistic: GeneralisedResponses,
    point: Array,
    settings: Settings,
    arguments: dict[str, Any],
) -> tuple[list[dict[str, Any]], list[str]]:
    """For each regime the fields of its Responses that the draws fill, and notes on the draws."""
    levels = checked_levels(arguments["level"])
    interval = choice(arguments["interval"], "in a threshold VAR, interval", INTERVALS)
    if not settings.draws:
        return [{}, {}], []
    job = ResponseDraws(
        responses=statistic,
        threshold=model.threshold,
        reselect=bool(settings.reselect),
        scaled=settings.bias_correct,
        seed=settings.seed,
    )
    runs = map_draws(job, settings.draws, workers=settings.workers, progress=settings.progress)
    values = np.concatenate([each for _, each in runs])
    numbers = np.flatnonzero(np.isfinite(values).all(axis=(1, 2, 3, 4)))
    lost = f"{settings.draws - len(numbers):,} of {counted(settings.draws, 'draw')}"
    lost += " exploded or left a regime too few rows"
    if not len(numbers):
        raise ModelError(f"{lost}. draws=0 gives the responses without bands.")
    notes = few_draws_notes(len(numbers), levels)
    if len(numbers) < (1 - _MOST_LOST) * settings.draws:
        notes.append(warn(f"{lost}. The bands rest on the others, and may be too narrow."))
    searched = settings.reselect and statistic.switching.threshold is None
    method = (
        f"{listed((f'{100 * level:g}%' for level in levels), quote=False)} {interval} bands from "
        f"{counted(len(numbers), 'bootstrap draw')} (seed {settings.seed}), in which the threshold "
        f"is {'estimated again' if searched else 'held fixed'}."
    )
    shared = {"draw_count": len(numbers), "method": Note(method, "residual"), "seed": settings.seed}
    return [
        shared
        | {"bands": bands_of(own, levels, interval, centre), "draws": own, "_draw_numbers": numbers}
        for own, centre in zip(values[numbers].swapaxes(0, 1).copy(), point, strict=True)
    ], notes


def future_rows(rows: int, steps: int, count: int, seed: int) -> Array:
    """``[step, path]``: the rows whose shocks a forecast's paths meet."""
    return seeds.generator(seed, 0, _FUTURES).integers(rows, size=(steps, count))


def forecast(model: ThresholdVAR, **arguments: Any) -> Forecast:
    """`forecast` of a threshold VAR, at its estimates and with resampled shocks."""
    own, regimes = model._switching, model._estimate

    def simulate(start: Array, terms: Array, count: int, seed: int) -> Array:
        picks = future_rows(model.nobs, len(terms), count, seed)
        terms = np.broadcast_to(terms[..., None], (*terms.shape, count))
        inputs = np.hstack([terms, regimes.shocks[:, picks].swapaxes(0, 1)])
        starts = np.broadcast_to(start[..., None], (*start.shape, count))
        return own.paths(regimes, starts, inputs).transpose(2, 0, 1)

    return forecast_by_simulation(simulate, memory=own.memory, model=model, **arguments)
