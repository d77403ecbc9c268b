"""How uncertain a recursive system's equations are, under the reduced form's posterior."""

import numpy as np

from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model
from causalvar.models.bayes.latent import latent_sampler

_DRAWS = 2000


def structural_deviations(reduced: Model, fit: Fit) -> Array:
    """The posterior standard deviations of ``fit.coef``, given the hyperparameters.

    Each equation is a conjugate regression on the lags and on its same-period causes.
    """
    if reduced._is("latent"):
        return _from_draws(reduced, fit)
    base, hyper = reduced._fit, reduced.hyperparameters
    k, m = base.design.k, base.design.m
    dummies = k * bool(hyper["sum_of_coefficients"]) + bool(hyper["single_unit_root"])
    # The inverse Wishart's scale is sigma times this.
    divisor = base.design.free_rows + dummies + 1
    unit_variances = reduced._stderr[:m, 0] ** 2 / base.sigma[0, 0]
    variances = np.zeros(fit.coef.shape)
    for effect in range(k):
        causes = np.flatnonzero(fit.free[m:, effect])
        precision = algebra.inverse_covariance(base.sigma[np.ix_(causes, causes)]) / divisor
        weights = np.eye(k)[effect] - fit.same_period[:, effect]
        error = weights @ base.sigma @ weights * divisor / (divisor + len(causes))
        carried = (base.reduced[:, causes] @ precision * base.reduced[:, causes]).sum(axis=1)
        variances[:m, effect] = error * (unit_variances + carried)
        variances[m + causes, effect] = error * precision.diagonal()
    return np.sqrt(variances)


def _from_draws(reduced: Model, fit: Fit) -> Array:
    sampler, m = latent_sampler(reduced, 0), fit.design.m
    coef, sigma = (draws[sampler.places[:_DRAWS]] for draws in (sampler.coef, sampler.sigma))
    deviations = np.zeros(fit.coef.shape)
    for effect in range(fit.design.k):
        causes = np.flatnonzero(fit.free[m:, effect])
        slopes = np.linalg.solve(sigma[:, causes[:, None], causes], sigma[:, causes, effect, None])
        deviations[m + causes, effect] = slopes[..., 0].std(axis=0)
        deviations[:m, effect] = (coef[..., effect] - (coef[..., causes] @ slopes)[..., 0]).std(0)
    return deviations
