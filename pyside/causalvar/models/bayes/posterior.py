"""The step that fits a Bayesian VAR, and the sampler of its posterior."""

import dataclasses
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np

from causalvar.core.errors import ModelError, listed, warn
from causalvar.core.recipe import provides, step
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.core.workers import one_blas_thread
from causalvar.data.sample import Sample
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Parameters, parameters_of
from causalvar.models.base.fit import POSTERIOR, Fit
from causalvar.models.base.model import Model
from causalvar.models.base.sampler import Sampler, Settings, Source
from causalvar.models.base.step_options import Lags, is_finite
from causalvar.models.bayes import hyperparameters
from causalvar.models.bayes.minnesota import Hyper, Minnesota, minnesota
from causalvar.models.bayes.pandemic import ages, shock_scales
from causalvar.models.bayes.wishart import (
    BLOCK,
    NormalInverseWishart,
    WishartSampler,
    as_parameters,
    blockwise,
)
from causalvar.models.var.var import reduced_form_cells

REFUSAL = (
    "it rests on least squares, and a model made from cv.bvar has a posterior. Fit cv.var to the "
    "same data for it."
)
_NAMES = Hyper._fields[:3]
_FEWEST_EFFECTIVE = 50

# None is chosen from the data, and 0 leaves a dummy prior out.
Looseness: TypeAlias = Annotated[float | None, lambda value, _: value is None or 0 <= value < 1e99]
Tightness: TypeAlias = Annotated[Looseness, lambda value, _: value != 0]
Means: TypeAlias = Annotated[Array, lambda value, design: is_finite(value, design.k)]
Scales: TypeAlias = Annotated[
    list[float] | None,
    lambda value, _: value is None or (len(value) == 4 and min(value[:3]) > 0 <= value[3] <= 1),
]


class PosteriorFit(NamedTuple):
    """A fit at the posterior mean, with what it came from; ``age`` is of the pandemic's rows."""

    fit: Fit
    distribution: NormalInverseWishart
    hyper: Hyper
    log_evidence: float
    age: Array


def estimate(sample: Sample, options: Mapping[str, Any]) -> PosteriorFit:
    """The posterior at the hyperparameters that the step's options give, or else at their mode."""
    design = Design(sample=dataclasses.replace(sample, weights=None), lags=options["lags"])
    age = ages(sample, options["pandemic"])
    # BLAS's threads slow factors of this size down, and would move the mode's last digits.
    with one_blas_thread():
        prior = prior_of(design, options, age[design.at()])
        hyper = hyperparameters.mode([prior], *given_hyperparameters(options, prior))
        distribution, log_evidence = prior.posterior(hyper), prior.log_evidence(hyper)
    if not (np.isfinite(distribution.mean).all() and np.isfinite(log_evidence)):
        raise ModelError("the posterior overflows. Choose hyperparameters nearer to 1.")
    if len(prior.age):
        weighted = dataclasses.replace(sample, weights=shock_scales(age, hyper[3:]) ** -2.0)
        design = Design(sample=weighted, lags=design.lags)
    fit = Fit(
        design=design,
        coef=np.vstack([distribution.mean, np.zeros((design.k, design.k))]),
        free=reduced_form_cells(design),
        sigma=distribution.mean_sigma,
        estimator=POSTERIOR,
    )
    return PosteriorFit(fit, distribution, hyper, log_evidence, prior.age)


def prior_of(
    design: Design, options: Mapping[str, Any], age: Array, psi: Array | None = None
) -> Minnesota:
    """The prior that a step's options give a design, whose T rows have these ages."""
    own_sums = options["mean"] if options.get("sums_at_mean") else 1.0
    return minnesota(design, options["mean"], age, own_sums=own_sums, psi=psi)


def named_hyperparameters(hyper: Hyper, *, pandemic: bool) -> dict[str, Any]:
    """As a model shows them."""
    named: dict[str, Any] = {name: getattr(hyper, name) or False for name in _NAMES}
    return named | ({"pandemic_scales": hyper[3:]} if pandemic else {})


def given_hyperparameters(options: Mapping[str, Any], prior: Minnesota) -> tuple[Hyper, Array]:
    """The hyperparameters, with stand-ins for those to be estimated, and which these are."""
    scales = options["pandemic_scales"] or [None] * 4 if len(prior.age) else [1.0, 1.0, 1.0, 0.0]
    values = [*(options[name] for name in _NAMES), *scales]
    free = np.array([value is None for value in values])
    return Hyper(*np.where(free, hyperparameters.USUAL, values).astype(float).tolist()), free


@step("bvar", starts=True, lacks={"least_squares": REFUSAL})
def _fit_sample(
    sample: Sample,
    *,
    lags: Lags,
    tightness: Tightness,
    sum_of_coefficients: Looseness,
    single_unit_root: Looseness,
    mean: Means,
    pandemic: str | None,
    pandemic_scales: Scales,
    sums_at_mean: bool = False,
) -> Fit:
    return estimate(sample, locals()).fit


@dataclasses.dataclass(frozen=True, kw_only=True)
class ScaledParameters(Parameters):
    """Parameters with each draw's ``(s0, s1, s2, rho)`` of the pandemic."""

    pandemic_scales: Array


@record
class HierarchicalSampler:
    """Posterior draws, of which each block first draws its hyperparameters from a weighted pool."""

    design: Design
    prior: Minnesota
    pool: Array
    cumulative_weights: Array
    seed: int

    def __call__(self, first: int, count: int) -> Parameters:
        """Draws ``first`` to ``first + count - 1``."""
        coef, sigma, scales = blockwise(self._block, self.seed, first, count)
        draws = as_parameters(self.design, coef, sigma)
        return ScaledParameters(**vars(draws), pandemic_scales=scales)

    def _block(self, random: np.random.Generator) -> tuple[Array, ...]:
        chosen = self.pool[self.cumulative_weights[:-1].searchsorted(random.random())]
        distribution = self.prior.posterior(Hyper(*chosen.tolist()))
        return *distribution.block(random), np.tile(chosen[3:], (BLOCK, 1))


@provides("bvar", "sampler")
def _source(model: Model, settings: Settings) -> Source:
    refuse_bootstrap_options(settings)
    fit, options = model._fit.base or model._fit, model.recipe[0].options
    design, chosen = fit.design, model.hyperparameters
    age = ages(design.sample, options["pandemic"])
    best = Hyper(*(float(chosen[name]) for name in _NAMES), *chosen.get("pandemic_scales", ()))
    sampler: Sampler
    details, notes = [], []
    with one_blas_thread():
        prior = prior_of(design, options, age[design.at()])
        if (free := given_hyperparameters(options, prior)[1]).any():
            pool, weights = hyperparameters.weighted_draws(prior, best, free, settings.seed)
            sampler = HierarchicalSampler(
                design=design,
                prior=prior,
                pool=pool,
                cumulative_weights=weights.cumsum(),
                seed=settings.seed,
            )
            details, notes = ["with the hyperparameters drawn too"], _pool_notes(weights)
        else:
            sampler = WishartSampler(
                design=design, distribution=prior.posterior(best), seed=settings.seed
            )
    return Source(
        sampler=sampler,
        centre=parameters_of(fit),
        noun="posterior draw",
        kind="posterior",
        details=details,
        notes=notes,
        outside="it is computed from the posterior mean, which is not the middle of the draws",
        cells=3 * fit.coef.size,
        quick=True,
    )


def refuse_bootstrap_options(settings: Settings) -> None:
    """Refuse the settings that only a bootstrap has."""
    given = {
        "bootstrap": settings.scheme,
        "block_length": settings.block_length,
        "indices": settings.indices,
    }
    if named := [name for name, value in given.items() if value is not None]:
        raise ModelError(
            f"a model made from cv.bvar has posterior draws, and no bootstrap. Leave out "
            f"{listed(named, quote=False)}."
        )


def _pool_notes(weights: Array) -> list[str]:
    effective = 1 / np.square(weights).sum()
    if effective >= _FEWEST_EFFECTIVE:
        return []
    return [
        warn(
            f"The hyperparameters' posterior is irregular, and only about {effective:.0f} values "
            "stand for it. Fix some of them in cv.bvar, and see whether the bands change."
        )
    ]
