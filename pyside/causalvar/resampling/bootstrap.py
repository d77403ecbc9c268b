"""The bootstrap as a sampler: draw series from a model, and replay its recipe on each."""

import dataclasses
from typing import Any

import numpy as np

from causalvar.core import seeds
from causalvar.core.dialect import in_dialect
from causalvar.core.errors import ModelError, warn
from causalvar.core.recipe import (
    Recipe,
    before_search,
    has_search,
    held_fixed,
    provider,
    quick_form,
    replay,
)
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws, Parameters
from causalvar.models.base.fit import JACKKNIFE
from causalvar.models.base.model import Model
from causalvar.models.base.panel import require_panel
from causalvar.models.base.sampler import Settings, Source
from causalvar.models.var.dgp import BootstrapDGP, dgp_of, unfitted_draws
from causalvar.resampling.many_units import absorbed, can_absorb, with_columns
from causalvar.resampling.replay import as_draw, identified, replay_draws
from causalvar.resampling.run import Drawn, Statistic, run
from causalvar.resampling.schemes import (
    choose_rows,
    default_block_length,
    default_scheme,
    rows_of_dates,
)

# The bias is a mean, so these many draws give it to 3% of a standard error.
_MOST_BIAS_DRAWS = 1000
_FEWEST_BIAS_DRAWS = 200
# The share of the correction that keeps a draw stable is found to 1/8, the DGP's to 1/128.
_DRAW_HALVINGS, _DGP_HALVINGS = 3, 7
# A VECM's roots of exactly 1 must not count as explosive.
_UNIT_ROOT_RADIUS = 1.001
_BIAS_STREAM, _DRAW_STREAM = 0, 1
_SCHEME_NAMES = {
    "residual": "residual",
    "wild": "wild",
    "block": "moving-block",
    "dates": "whole-date",
}


@record
class LagMatrices:
    """The statistic whose mean gives the bias."""

    def __call__(self, draws: Parameters) -> Array:
        """``[n, lag, equation, variable]``."""
        return draws.lag_matrices


@record
class BootstrapSampler:
    """Any run of one bootstrap's draws.

    ``units`` is None if stability is not to be examined. ``measured`` is a record that passes the
    simulated series through a measurement step. ``with_constants`` is the model's own design, if
    the DGP absorbs the units' constants and that does not.
    """

    dgp: BootstrapDGP
    recipe: Recipe
    scheme: str
    block_length: int
    indices: Array | None
    seed: int
    stream: int
    bias: Array | None
    units: Array | None
    plain: bool
    measured: Any = None
    with_constants: Design | None = None

    def __call__(self, first: int, count: int) -> Draws:
        """The recipe's outcome on each of these draws' series."""
        dgp, nobs = self.dgp, self.dgp.design.nobs
        uniforms = seeds.uniforms(self.seed, self.stream, first, count, nobs + dgp.design.k)
        rows, signs = self.rows(first, uniforms[:, :nobs])
        series, loadings = dgp.series(rows, signs), None
        if self.measured is not None:
            series, loadings = self.measured(series, dgp.origin, self.seed, self.stream, first)
        start = unfitted_draws(dgp.design, series, dgp.origin, uniforms[:, nobs:].copy(), rows)
        if loadings is not None:
            start = dataclasses.replace(start, loadings=loadings)
        draws = self.finish(replay_draws(self.early, start, plain=self.plain))
        return draws if self.with_constants is None else with_columns(draws, self.with_constants)

    def rows(self, first: int, uniforms: Array) -> tuple[Array, Array | None]:
        """The residual rows ``[draw, t]`` that these uniform numbers choose, and any signs."""
        if self.indices is not None:
            return self.indices[first : first + len(uniforms)], None
        if self.scheme == "dates":
            return rows_of_dates(self.dgp.design, uniforms), None
        return choose_rows(self.scheme, uniforms, self.dgp.breaks, self.block_length)

    @property
    def early(self) -> Recipe:
        """The steps that come before the correction: all, up to one that reads the lags."""
        roles = [each.kind.role for each in self.recipe]
        late = "long_run" in roles and self.bias is not None
        return self.recipe[: roles.index("long_run")] if late else self.recipe

    def finish(self, draws: Draws) -> Draws:
        """Correct the lag matrices, and then identify whatever depends on them."""
        if self.units is not None:
            lag_matrices, explosive = _corrected(
                draws.lag_matrices, self.bias, self.units, _DRAW_HALVINGS
            )
            uncorrected = None if self.bias is None else draws.lag_matrices
            draws = dataclasses.replace(
                draws, lag_matrices=lag_matrices, explosive=explosive, uncorrected=uncorrected
            )
        return identified(self.recipe[len(self.early) :], draws)


def bootstrap(
    model: Model, statistic: Statistic, settings: Settings, *, plain: bool = False
) -> Drawn:
    """Bootstrap draws of a statistic, whatever sampler the model has of its own."""
    return run(bootstrap_source(model, settings, plain=plain), [statistic], settings)[0]


def bootstrap_source(model: Model, settings: Settings, *, plain: bool = False) -> Source:
    """A model's bootstrap. ``plain`` replays every draw by QR, to check the batch forms.

    If the recipe has a search and it is repeated, draws come from the general model: a DGP made
    from the selected one would lack the weak effects that were deleted, and seldom find them.
    """
    fit = model._fit
    scheme = settings.scheme or (default_scheme(fit) if settings.indices is None else "residual")
    if scheme == "dates":
        require_panel(fit.design.sample, "bootstrap='dates'")
    if settings.block_length is not None and scheme != "block":
        raise ModelError("block_length is for bootstrap='block'.")
    if can_absorb(fit, model.recipe) and not plain:
        fit = absorbed(fit)
    recipe = model.recipe if settings.reselect else held_fixed(model.recipe)
    quick = tuple(quick_form(each, fit.design) for each in recipe)
    screens = any(each is not other for each, other in zip(recipe, quick, strict=True))
    recipe = quick if settings.reselect == "quick" else recipe
    general = before_search(recipe)
    truth = replay(general, fit.design.sample) if has_search(recipe) else fit
    dgp = dgp_of(truth, fit.breaks, rescale=settings.bias_correct, centre=scheme != "wild")
    system = any(each.kind.role == "system" for each in recipe)
    scale = algebra.deviations(truth.sigma)
    decay = (_UNIT_ROOT_RADIUS if system else 1.0) ** -np.arange(1.0, fit.design.lags + 1)
    units = decay[:, None, None] * scale / scale[:, None]
    sampler = BootstrapSampler(
        dgp=dgp,
        recipe=recipe,
        scheme=scheme,
        block_length=settings.block_length or default_block_length(fit.design.nobs),
        indices=settings.indices,
        seed=settings.seed,
        stream=_DRAW_STREAM,
        bias=None,
        units=units,
        plain=plain,
        measured=own(model) if (own := provider(model.recipe, "measured")) else None,
    )
    centre = as_draw(fit)
    if settings.bias_correct and not system and fit.design.lags:
        # The constants' bias is so large against a panel's errors that it is worth estimating
        # again at the corrected lags.
        rounds = 2 if model._fit.design.sample.absorbs and fit.estimator != JACKKNIFE else 1
        sampler = _with_correction(sampler, centre, general, units, settings, rounds)
        if len(sampler.early) < len(recipe):
            centre = as_draw(fit.base or fit)
        centre = sampler.finish(centre)
    if fit is not model._fit:
        sampler = dataclasses.replace(sampler, with_constants=model._fit.design)
        centre = with_columns(centre, model._fit.design)
    return _described(_source(sampler, centre), has_search(model.recipe), screens, settings)


def _source(sampler: BootstrapSampler, centre: Draws) -> Source:
    design = sampler.dgp.design
    cells = design.sample.values.size + len(design.labels) ** 2
    if design.sample.weights is not None:
        cells += design.nobs * len(design.labels)
    return Source(
        sampler=sampler,
        centre=centre,
        noun=f"{_SCHEME_NAMES[sampler.scheme]} bootstrap draw",
        kind=sampler.scheme,
        cells=cells,
        quick=all(each.kind.quick for each in sampler.recipe)
        and not sampler.plain
        and sampler.measured is None,
    )


def _described(source: Source, searched: bool, screens: bool, settings: Settings) -> Source:
    details, notes, quicker = [], [], ""
    outside = "the estimate is biased and its draws twice over; bias_correct=True allows for that"
    if settings.bias_correct:
        details.append("corrected for bias")
        outside = "bias_correct moves the bands, and never the estimate"
    if searched and settings.reselect:
        is_quick = screens and settings.reselect == "quick"
        details.append(
            "each repeating the search" + (" among the lags that it needs" if is_quick else "")
        )
        quicker = in_dialect("try reselect='quick'") if screens and not is_quick else ""
        outside = (
            "the draws come from the general model, which keeps the effects that the search "
            "deleted, and bias_correct moves only the bands"
        )
    elif searched:
        details.append("with the selection held fixed")
        notes.append(
            warn(
                "reselect=False holds the selected model fixed, so these bands ignore the search "
                "and are too narrow."
            )
        )
    return dataclasses.replace(
        source, details=details, notes=notes, outside=outside, quicker=quicker
    )


def _with_correction(
    sampler: BootstrapSampler,
    centre: Draws,
    general: Recipe,
    units: Array,
    settings: Settings,
    rounds: int,
) -> BootstrapSampler:
    """The sampler with Kilian's (1998) correction, of its DGP and of each of its draws."""
    while general[-1].kind.role != "estimate":
        general = general[:-1]
    first_stage = dataclasses.replace(sampler, recipe=general, stream=_BIAS_STREAM, units=None)
    settings = dataclasses.replace(settings, draws=_bias_draws(settings))
    dgp, estimate = sampler.dgp, sampler.dgp.lag_matrices[None]
    for _ in range(rounds):
        source = _source(dataclasses.replace(first_stage, dgp=dgp), centre)
        drawn = run(source, [LagMatrices()], settings, "bias")[0]
        bias = drawn.values.mean(axis=0) - dgp.lag_matrices
        dgp = sampler.dgp.with_lags(_corrected(estimate, bias, units, _DGP_HALVINGS)[0][0])
    return dataclasses.replace(sampler, dgp=dgp, bias=bias)


def _bias_draws(settings: Settings) -> int:
    return min(max(settings.draws, _FEWEST_BIAS_DRAWS), _MOST_BIAS_DRAWS)


def bias_rows(sampler: BootstrapSampler, settings: Settings) -> Array:
    """``[draw, t]``: the residual rows of the draws from which the bias was estimated."""
    design = sampler.dgp.design
    width = design.nobs + design.k
    uniforms = seeds.uniforms(sampler.seed, _BIAS_STREAM, 0, _bias_draws(settings), width)
    return sampler.rows(0, uniforms[:, : design.nobs])[0]


def _corrected(
    lag_matrices: Array, bias: Array | None, units: Array, halvings: int
) -> tuple[Array, Array]:
    from causalvar.kernels.stability import correct_bias

    lag_matrices = np.require(lag_matrices, requirements=("C", "W"))
    if bias is None:
        return lag_matrices, correct_bias(lag_matrices, units, units, 0)[1]
    shares, explosive = correct_bias(lag_matrices, bias, units, halvings)
    return lag_matrices - shares[:, None, None, None] * bias, explosive
