"""The one accepted model whose responses lie nearest the medians (Fry and Pagan 2011)."""

import dataclasses
import math

import numpy as np

from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.dynamics.moving_average import ma_matrices
from causalvar.dynamics.residuals import in_levels
from causalvar.identification.signs.accepted import (
    MOST_ROTATIONS,
    AcceptedSampler,
    RotationJob,
    with_branches,
)
from causalvar.identification.signs.reduced_forms import EstimateSampler
from causalvar.identification.signs.restrictions import SignRestrictions
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.sampler import Settings
from causalvar.models.var.var import reduced_form_cells
from causalvar.resampling.intervals import bands_of

# Responses are compared up to this horizon, in units of their quartiles' distance.
HORIZON = 20
_MOST_CANDIDATES, _MOST_FORMS = 1000, 4096
NONE_AT_THE_ESTIMATE = "no rotation of the estimate itself was found to meet the restrictions"


def rotations_of(
    fit: Fit, restrictions: SignRestrictions, settings: Settings, acceptance: float = 0.01
) -> AcceptedSampler:
    """Accepted rotations of the estimate itself, if any. ``acceptance`` sizes the search."""
    job = RotationJob(
        sampler=EstimateSampler(fit=fit),
        restrictions=restrictions,
        design=in_levels(fit.design),
        tries=min(math.ceil(1 / acceptance), MOST_ROTATIONS),
        seed=settings.seed,
        use="rotations of the estimate",
    )
    draws = min(settings.draws, _MOST_CANDIDATES)
    quiet = dataclasses.replace(settings, draws=draws, workers=1, progress=False)
    return with_branches(job).run(quiet, acceptance, _MOST_FORMS)[0]


def nearest(candidates: AcceptedSampler, draws: AcceptedSampler) -> int:
    """The candidate whose responses are nearest the medians of the draws."""
    values = _responses(draws)
    bands = bands_of(values, [0.0, 0.5], weights=draws.weight)
    median, spread = bands[0.0][0], bands[0.5][1] - bands[0.5][0]
    # A response that is restricted to zero varies by rounding alone.
    varies = spread > 1e-9 * algebra.deviations(draws.sigma[0])[:, None]
    gaps = (_responses(candidates) - median)[:, varies] / spread[varies]
    return int(np.square(gaps).sum(axis=1).argmin())


def _responses(draws: AcceptedSampler) -> Array:
    return ma_matrices(algebra.lag_blocks(draws.coef, draws.design.lags), draws.impact, HORIZON)


def fit_of_draw(draws: AcceptedSampler, place: int) -> Fit:
    """One draw's reduced form, as a VAR in levels."""
    design = draws.design
    coef = np.vstack([draws.coef[place], np.zeros((design.k, design.k))])
    return Fit(design=design, coef=coef, free=reduced_form_cells(design), sigma=draws.sigma[place])


def in_place_of(fit: Fit, drawn: Fit) -> Fit:
    """A VAR with a draw's reduced form instead of its estimate."""
    if type(fit.design) is not Design or fit.free[fit.design.m :].any():
        raise ModelError(f"{NONE_AT_THE_ESTIMATE}. Loosen them, or start from an unrestricted VAR.")
    return dataclasses.replace(fit, coef=drawn.coef * fit.free, sigma=drawn.sigma, base=None)
