"""A VAR under Gaussian weights around one date.

The weights are not inverse variances. With n = (sum k)^2 / sum k^2, the estimate is as precise as
an ordinary one from n rows. So the model takes its cross-products from the weighted rows, and its
degrees of freedom, residuals and bootstrap from the n rows nearest the date.
"""

import dataclasses
from typing import Annotated, Any, TypeAlias

import numpy as np

from causalvar.core.errors import ModelError, counted
from causalvar.core.recipe import Step, batched, provides, step
from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.models.base.build import build
from causalvar.models.base.design import Design, triangular_factor
from causalvar.models.base.draws import Draws, parameters_of
from causalvar.models.base.fit import POSTERIOR, Fit, gaussian_loglik
from causalvar.models.base.model import VAR, Model
from causalvar.models.base.sampler import Settings, Source
from causalvar.models.base.step_options import is_finite
from causalvar.models.bayes.minnesota import Hyper
from causalvar.models.bayes.posterior import prior_of, refuse_bootstrap_options
from causalvar.models.bayes.wishart import NormalInverseWishart, WishartSampler
from causalvar.models.var.var import fit_unrestricted, reduced_form_cells

# Beyond so many bandwidths, a weight is lost in rounding.
REACH = 8.6

_Whole: TypeAlias = Annotated[Sample, lambda value, design: value.names == design.names]
_Bandwidth: TypeAlias = Annotated[float, lambda value, _: value > 0]
_Posterior: TypeAlias = Annotated[
    NormalInverseWishart,
    lambda value, design: is_finite(value.mean, design.m, design.k) and value.df > design.k,
    lambda value, design: is_finite(value.root, design.m, design.m),
    lambda value, design: is_finite(value.scale_root, design.k, design.k),
]


def gaussian(distances: Array, bandwidth: float) -> Array:
    """The kernel, which is 1 at its date."""
    return np.exp(-0.5 * np.square(distances / bandwidth))


def effective_rows(weights: Array) -> float:
    """How many equal rows give an estimate as precise."""
    return float(weights.sum() ** 2 / (weights @ weights)) if weights.any() else 0.0


def local_design(whole: Sample, lags: int, centre: int, bandwidth: float) -> tuple[Design, float]:
    """The design around the period ``centre``, and the effective rows before rounding."""
    design = Design(sample=whole, lags=lags)
    distances = np.abs(whole.date_of[design.positions] - centre)
    weights = gaussian(distances, bandwidth) * (distances <= REACH * bandwidth)
    rows = effective_rows(weights)
    if rows <= design.k:
        raise too_narrow(rows, design.k + 1)
    # A panel's units enter a date together.
    inside = np.argsort(distances, kind="stable")[: round(rows)]
    if whole.units:
        inside = np.flatnonzero(distances <= distances[inside[-1]])
    kept = np.zeros(len(whole.index), dtype=bool)
    kept[design.positions[inside, None] - np.arange(lags + 1)] = True
    sample = whole.only(kept)
    if whole.season or "trend" in whole.deterministic_labels:
        sample = dataclasses.replace(sample, clock=whole.periods[kept])
    near = Design(sample=sample, lags=lags)
    if near.labels != design.labels:
        raise ModelError("a unit has no rows near this date. Leave it out, or use window=.")
    start, last = np.flatnonzero(weights)[[0, -1]]
    weights = weights[start : last + 1] * near.nobs / weights.sum()
    weights = weights * design.root_weights[start : last + 1, 0] ** 2
    block, shift = design.rows(start, last + 1), np.zeros(len(design.labels))
    if design.const is not None:
        shift = weights @ block / weights.sum()
        shift[design.const] = 0.0
    factor = triangular_factor((block - shift) * np.sqrt(weights)[:, None])
    scale = np.linalg.norm(factor, axis=0)
    scale[scale == 0] = 1.0
    return Design(sample=sample, lags=lags, local=(factor / scale, shift, scale)), rows


def too_narrow(rows: float, needed: int) -> ModelError:
    """The refusal of a kernel that holds too little."""
    return ModelError(
        f"the bandwidth is too short for the model: here its weights are worth {rows:.1f} rows, "
        f"and the model needs {needed}. Widen it, or fit fewer lags or variables."
    )


def _least_squares(design: Design, rows: float) -> Fit:
    if design.divisor < design.k:
        raise too_narrow(rows, design.nobs - design.divisor + design.k)
    return fit_unrestricted(design)


@step("kernel", quick=True)
def _reweigh(fit: Fit, *, whole: _Whole, centre: int, bandwidth: _Bandwidth) -> Fit:
    """The kernel's fit. On other data, as in a draw, the ordinary one that is as precise."""
    design, rows = local_design(whole, fit.design.lags, centre, bandwidth)
    is_real = np.array_equal(design.sample.values, fit.design.sample.values)
    return _least_squares(design, rows) if is_real else fit


@batched("kernel")
def _reweigh_draws(draws: Draws, **_: Any) -> Draws:
    return draws


@provides("var", "kernel")
def _kernel_var(model: Model, options: dict[str, Any]) -> VAR:
    fit = _least_squares(*local_design(lags=model.lags, **options))
    last = Step(verb="kernel", options=options)
    notes = [_note(fit.design)]
    return build(VAR, fit, last, "Kernel VAR", earlier=model.recipe[:1], lasting_notes=notes)


@step("kernel_prior")
def _at_posterior_mean(
    fit: Fit, *, whole: _Whole, centre: int, bandwidth: _Bandwidth, posterior: _Posterior
) -> Fit:
    return _posterior_fit(local_design(whole, fit.design.lags, centre, bandwidth)[0], posterior)


def _posterior_fit(design: Design, posterior: NormalInverseWishart) -> Fit:
    return Fit(
        design=design,
        coef=np.vstack([posterior.mean, np.zeros((design.k, design.k))]),
        free=reduced_form_cells(design),
        sigma=posterior.mean_sigma,
        estimator=POSTERIOR,
    )


@provides("bvar", "kernel")
def _kernel_bvar(model: Model, options: dict[str, Any]) -> VAR:
    """Petrova's (2019) quasi-posterior, under the prior of the whole sample."""
    design, rows = local_design(lags=model.lags, **options)
    whole, chosen = Design(sample=options["whole"], lags=model.lags), model.hyperparameters
    prior = prior_of(whole, model.recipe[0].options, np.full(whole.nobs, -1))
    weighted = design.raw_factor * np.sqrt(rows / design.nobs)
    posterior = prior.given(weighted, np.full(len(weighted), -1), nobs=rows).posterior(
        Hyper(*(float(chosen[name]) for name in Hyper._fields[:3]))
    )
    fit = _posterior_fit(design, posterior)
    stderr = np.zeros(fit.coef.shape)
    stderr[: design.m] = np.sqrt(np.outer((posterior.root**2).sum(axis=1), np.diag(fit.sigma)))
    return build(
        VAR,
        fit,
        Step(verb="kernel_prior", options=options | {"posterior": posterior}),
        "Bayesian kernel VAR",
        earlier=model.recipe[:1],
        lasting_notes=[_note(design), "The hyperparameters are held at the whole sample's."],
        stderr=stderr,
        loglik=gaussian_loglik(design, fit.cross, fit.sigma),
        overid=None,
        hyperparameters=chosen,
    )


@provides("kernel_prior", "sampler")
def _source(model: Model, settings: Settings) -> Source:
    refuse_bootstrap_options(settings)
    fit, posterior = model._fit.base or model._fit, model.recipe[1].options["posterior"]
    return Source(
        sampler=WishartSampler(design=fit.design, distribution=posterior, seed=settings.seed),
        centre=parameters_of(fit),
        noun="quasi-posterior draw",
        kind="posterior",
        cells=3 * fit.coef.size,
        quick=True,
    )


def _note(design: Design) -> str:
    return (
        f"The kernel's weights are worth {counted(design.nobs, 'row')}. Whatever needs single "
        "rows (residuals, an instrument, robust errors, a new fit) takes so many nearest the date."
    )
