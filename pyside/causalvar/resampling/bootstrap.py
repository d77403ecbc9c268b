"""The one bootstrap: draw series from a model, replay its recipe, and apply a statistic."""

import dataclasses
from typing import NamedTuple, Protocol

import numpy as np

from causalvar.core import limits, seeds
from causalvar.core.errors import ModelError, counted, warn
from causalvar.core.recipe import STEPS, Recipe, before_search, has_search, held_fixed
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.core.workers import map_draws
from causalvar.models.base import algebra
from causalvar.models.base.draws import Draws
from causalvar.models.base.model import Model
from causalvar.resampling.generator import World, world_of
from causalvar.resampling.replay import as_draw, replay, replay_draws, run_batch, unfitted_draws
from causalvar.resampling.schemes import choose_rows
from causalvar.resampling.settings import Settings

# The bias is a mean, so these many draws give it to 3% of a standard error.
_MOST_BIAS_DRAWS = 1000
_FEWEST_BIAS_DRAWS = 200
# The share of the correction that keeps a draw stable is found to 1/8, the world's to 1/128.
_DRAW_HALVINGS, _WORLD_HALVINGS = 3, 7
# A VECM's roots of exactly 1 must not count as explosive.
_UNIT_ROOT_RADIUS = 1.001
# A task's arrays should stay near the processor's cache.
_TASK_CELLS = 400_000
_QUICK_STEPS = ("var", "recursive")
_BIAS_STREAM, _DRAW_STREAM = 0, 1


class Statistic(Protocol):
    """A record that maps draws to an array ``[n, ...]``, with NaN where it does not exist."""

    def __call__(self, draws: Draws) -> Array:
        """The statistic of each draw."""


class Bootstrap(NamedTuple):
    """A statistic's draws ``[draw, ...]``, its value in the corrected model, and the notes."""

    values: Array
    centre: Array
    notes: list[str]


@record
class LagMatrices:
    """The statistic whose mean gives the bias."""

    def __call__(self, draws: Draws) -> Array:
        """``[n, lag, equation, variable]``."""
        return draws.lag_matrices


@record
class BootstrapJob:
    """Any run of one bootstrap's draws. ``units`` is None if stability is not to be examined."""

    world: World
    recipe: Recipe
    statistic: Statistic
    scheme: str
    block_length: int
    indices: Array | None
    seed: int
    stream: int
    bias: Array | None
    units: Array | None
    plain: bool

    def __call__(self, first: int, count: int) -> tuple[Array, int]:
        """The statistic of the draws in which it exists, and how many of those are explosive."""
        world, nobs = self.world, self.world.design.nobs
        uniforms = seeds.uniforms(self.seed, self.stream, first, count, nobs + world.design.k)
        if self.indices is None:
            rows, signs = choose_rows(
                self.scheme, uniforms[:, :nobs], world.breaks, self.block_length
            )
        else:
            rows, signs = self.indices[first : first + count], None
        start = unfitted_draws(
            world.design, world.series(rows, signs), world.origin, uniforms[:, nobs:].copy()
        )
        draws, explosive = self.finish(replay_draws(self._early, start, plain=self.plain))
        with np.errstate(all="ignore"):
            values = self.statistic(draws)
            kept = ~draws.failed & np.isfinite(values.reshape(count, -1).sum(axis=1))
        return values if kept.all() else values[kept], int((explosive & kept).sum())

    @property
    def _early(self) -> Recipe:
        late = STEPS[self.recipe[-1].verb].role == "long_run" and self.bias is not None
        return self.recipe[:-1] if late else self.recipe

    def finish(self, draws: Draws) -> tuple[Draws, Array]:
        """Correct the lag matrices, and then identify whatever depends on them."""
        explosive = np.zeros(len(draws), dtype=bool)
        if self.units is not None:
            lag_matrices, explosive = _corrected(
                draws.lag_matrices, self.bias, self.units, _DRAW_HALVINGS
            )
            draws = dataclasses.replace(draws, lag_matrices=lag_matrices)
        for late in self.recipe[len(self._early) :]:
            with np.errstate(all="ignore"):
                identified = run_batch(late, draws)
            assert identified is not None, "a long-run step always has a batch form"
            draws = identified
        return draws, explosive


def bootstrap(
    model: Model, statistic: Statistic, settings: Settings, *, plain: bool = False
) -> Bootstrap:
    """Draws of a statistic. ``plain`` replays every draw by QR, to check the batch forms.

    If the recipe has a search and it is repeated, draws come from the general model: a world made
    from the selected one would lack the weak effects that were deleted, and seldom find them.
    """
    fit, notes = model._fit, []
    recipe = model.recipe if settings.reselect else held_fixed(model.recipe)
    if has_search(model.recipe) and not settings.reselect:
        notes.append(
            warn(
                "reselect=False holds the selected model fixed, so these bands ignore the search "
                "and are too narrow."
            )
        )
    general = before_search(recipe)
    source = replay(general, fit.design.sample) if has_search(recipe) else fit
    world = world_of(
        source, fit.breaks, rescale=settings.bias_correct, centre=settings.scheme != "wild"
    )
    system = any(STEPS[each.verb].role == "system" for each in recipe)
    scale = algebra.deviations(source.sigma)
    decay = (_UNIT_ROOT_RADIUS if system else 1.0) ** -np.arange(1.0, fit.design.lags + 1)
    units = decay[:, None, None] * scale / scale[:, None]
    job = BootstrapJob(
        world=world,
        recipe=recipe,
        statistic=statistic,
        scheme=settings.scheme,
        block_length=settings.block_length,
        indices=settings.indices,
        seed=settings.seed,
        stream=_DRAW_STREAM,
        bias=None,
        units=units,
        plain=plain,
    )
    centre = statistic(as_draw(fit))[0]
    require_room(settings.draws, centre.size)
    if settings.bias_correct and not system and fit.design.lags:
        job = _with_correction(job, general, units, settings)
        unidentified = fit if job._early == recipe else fit.base or fit
        centre = statistic(job.finish(as_draw(unidentified))[0])[0]
    values, explosive = _run(job, settings.draws, centre.shape, settings, "draws")
    return Bootstrap(values, centre, notes + _count_notes(settings.draws, len(values), explosive))


def require_room(draws: int, cells: int) -> None:
    """Refuse more draws than can be held, of a statistic with so many cells."""
    way_out = "Ask for fewer draws or horizons."
    limits.within_limit(draws * cells, limits.CELLS, "numbers in all draws", way_out)


def _with_correction(
    job: BootstrapJob, general: Recipe, units: Array, settings: Settings
) -> BootstrapJob:
    """The job with Kilian's (1998) correction, of its world and of each of its draws."""
    while STEPS[general[-1].verb].role != "estimate":
        general = general[:-1]
    first_stage = dataclasses.replace(
        job, recipe=general, statistic=LagMatrices(), stream=_BIAS_STREAM, units=None
    )
    count = min(max(settings.draws, _FEWEST_BIAS_DRAWS), _MOST_BIAS_DRAWS)
    truth = job.world.lag_matrices
    bias = _run(first_stage, count, truth.shape, settings, "bias")[0].mean(axis=0) - truth
    world = job.world.with_lags(_corrected(truth[None], bias, units, _WORLD_HALVINGS)[0][0])
    return dataclasses.replace(job, world=world, bias=bias)


def _corrected(
    lag_matrices: Array, bias: Array | None, units: Array, halvings: int
) -> tuple[Array, Array]:
    from causalvar.kernels.stability import correct_bias

    lag_matrices = np.require(lag_matrices, requirements=("C", "W"))
    if bias is None:
        return lag_matrices, correct_bias(lag_matrices, units, units, 0)[1]
    shares, explosive = correct_bias(lag_matrices, bias, units, halvings)
    return lag_matrices - shares[:, None, None, None] * bias, explosive


def _run(
    job: BootstrapJob, draws: int, shape: tuple[int, ...], settings: Settings, label: str
) -> tuple[Array, int]:
    design = job.world.design
    cells = design.sample.values.size + len(design.labels) ** 2 + int(np.prod(shape))
    if design.sample.weights is not None:
        cells += design.nobs * len(design.labels)
    most = max(1, _TASK_CELLS // cells // 8 * 8 or min(8, 8 * _TASK_CELLS // cells))
    # Tasks start small unless the draws are known to be quick, so that Ctrl-C never waits long.
    quick = all(each.verb in _QUICK_STEPS for each in job.recipe) and not job.plain
    values, kept, explosive = np.empty((draws, *shape)), 0, 0
    tasks = map_draws(
        job,
        draws,
        workers=settings.workers,
        progress=settings.progress,
        sizes=(most if quick else 2, most),
        label=label,
    )
    for _, (part, count) in tasks:
        values[kept : kept + len(part)] = part
        kept, explosive = kept + len(part), explosive + count
    if not kept:
        raise ModelError(
            f"the model could not be fitted again in any of {counted(draws, 'draw')}, so there "
            "are no bands. draws=0 gives the estimate alone."
        )
    return values[:kept], explosive


def _count_notes(asked: int, kept: int, explosive: int) -> list[str]:
    notes = []
    if explosive:
        notes.append(
            f"In {explosive:,} of {counted(kept, 'draw')} the model is explosive; they stay in."
        )
    if kept < asked:
        text = (
            f"{asked - kept:,} of {counted(asked, 'draw')} are left out: in them the fit failed to "
            "converge, or the statistic does not exist."
        )
        notes.append(warn(text) if kept < 0.9 * asked else text)
    return notes
