"""The test that all units of a panel have the same lag matrices."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from causalvar.core import seeds
from causalvar.core.result import Test, make_test
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.var.dgp import dgp_of, unfitted_draws
from causalvar.models.var.var import fit_unrestricted

# So many simulated panels give the statistic's mean to a sixth of its standard deviation.
_PANELS, _SEED = 40, 0


def poolability_test(designs: Sequence[Design]) -> Test:
    """The sum of the units' likelihood ratios against common lags, scaled to its mean.

    In a short unit each ratio is a little too large, and over many units that adds up to a
    rejection. So Bartlett's correction is found by simulating the units with common lags.
    """
    k, lags = designs[0].k, designs[0].lags
    rows = np.array([design.divisor + k * lags for design in designs])
    moments = np.array([_without_terms(each, each.moments()) for each in designs])
    statistic, common = _likelihood_ratio(moments, rows, k)
    df = (len(designs) - 1) * k * k * lags
    if df:

        def simulated(coefficients: Array) -> list[tuple[float, Array]]:
            null = algebra.lag_blocks(coefficients, lags)
            drawn = [_simulated(design, null, place) for place, design in enumerate(designs)]
            return [_likelihood_ratio(each, rows, k) for each in np.swapaxes(drawn, 0, 1)]

        # The correction grows with persistence, which the units' constants hide.
        bias = np.mean([estimate for _, estimate in simulated(common)], axis=0) - common
        statistic *= df / float(np.mean([ratio for ratio, _ in simulated(common - bias)]))
    return make_test("Test of poolability", "all units have the same lag matrices", statistic, df)


def _likelihood_ratio(moments: Array, rows: Array, k: int) -> tuple[float, Array]:
    """The statistic and the common coefficients, from each unit's cross-products.

    Units are weighed by their precision, as in Swamy (1970), so that a noisy one does not set the
    common coefficients. Later rounds take the precision under the null, which short units need.
    """
    scale = algebra.deviations(moments.sum(axis=0))
    standard = moments / np.outer(scale, scale)
    xx, xy, yy = standard[:, :-k, :-k], standard[:, :-k, -k:], standard[:, -k:, -k:]
    own = errors = yy - xy.mT @ np.linalg.solve(xx, xy)
    for _ in range(3):
        precision = algebra.inverse_covariance(errors) * rows[:, None, None]
        information = np.tensordot(xx, precision, (0, 0)).transpose(0, 2, 1, 3)
        pull = (xy @ precision).sum(axis=0)
        common = np.linalg.solve(information.reshape(pull.size, pull.size), pull.ravel())
        common = common.reshape(pull.shape)
        errors = yy - xy.mT @ common - common.T @ (xy - xx @ common)
    statistic = rows @ (algebra.log_det(errors) - algebra.log_det(own))
    return float(statistic), common * scale[-k:] / scale[:-k, None]


def _simulated(design: Design, lag_matrices: Array, place: int) -> Array:
    """A unit's cross-products in each simulated panel, with its own start, terms and covariance."""
    fit = fit_unrestricted(design)
    random = seeds.generator(_SEED, place, seeds.stream_of("poolability"))
    rows = np.arange(_PANELS * design.nobs).reshape(_PANELS, -1)
    errors = random.standard_normal((rows.size, design.k)) @ fit.orthogonal_impact.T
    dgp = dgp_of(fit, (), rescale=False).with_lags(lag_matrices)
    series = dataclasses.replace(dgp, errors=errors).series(rows, None)
    draws = unfitted_draws(design, series, dgp.origin, np.zeros((_PANELS, design.k)))
    return _without_terms(design, draws.moments)


def _without_terms(design: Design, moments: Array) -> Array:
    """The cross-products of the lags and the current values, once the terms are taken out."""
    terms = np.arange(design.k * design.lags, design.m)
    others = np.delete(np.arange(len(design.labels)), terms)
    between = moments[..., terms[:, None], others]
    explained = between.mT @ np.linalg.solve(moments[..., terms[:, None], terms], between)
    return moments[..., others[:, None], others] - explained
