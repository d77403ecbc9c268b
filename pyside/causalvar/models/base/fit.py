"""The numbers of a fitted model, without names or notes: what a recipe's steps pass along."""

import math
from functools import cached_property

import numpy as np

from causalvar.core.record import record
from causalvar.core.result import Test
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.dependence import LEVEL, dependence_test, shared_variables
from causalvar.models.base.design import Design
from causalvar.models.base.shocks import Shocks, own_shocks

# The estimator of a fit that is the mean of a posterior.
POSTERIOR = "posterior"
# That of a panel whose coefficients are corrected for the bias of the units' constants.
JACKKNIFE = "jackknife"


@record
class Fit:
    """The equations ``Y = Z coef + errors`` on a design, and the covariance behind the responses.

    Attributes
    ----------
    coef : ndarray
        ``[m + K, K]``: Z's columns by equations. The last K rows hold same-period effects
        ``[cause, effect]``, and are 0 in a reduced form.
    free : ndarray
        Which cells of ``coef`` are estimated. The others are exactly 0.
    sigma : ndarray
        The covariance of the reduced-form errors, with the design's divisor.
    impact : ndarray or None
        ``[K, r]``, once r shocks are identified. If r is K, ``sigma`` is ``impact @ impact.T``.
    shocks : Shocks or None
        Their names and anchors, unless they are the variables' own.
    estimator : str
        How ``coef`` was estimated: ``ols`` by equation, ``egls``, ``fiml``, ``2sls``, ``3sls``
        ``POSTERIOR`` or ``JACKKNIFE``.
    breaks : tuple of int
        The first of the T rows of each later regime. The bootstrap resamples regimes apart.
    base : Fit or None
        For a fit that only identifies the shocks of another and leaves its reduced form alone,
        that other fit.
    """

    design: Design
    coef: Array
    free: Array
    sigma: Array
    impact: Array | None = None
    estimator: str = "ols"
    breaks: tuple[int, ...] = ()
    base: "Fit | None" = None
    shocks: Shocks | None = None

    def __post_init__(self) -> None:
        k, shape = self.design.k, (len(self.design.labels), self.design.k)
        count = len(self.shock_labels.names)
        if (
            not self.coef.shape == self.free.shape == shape
            or self.sigma.shape != (k, k)
            or (self.impact is not None and self.impact.shape != (k, count))
            or not (0 < count <= k and self.shock_labels.are_of(k, count))
        ):
            raise ValueError("a fit's arrays do not match its design")

    @property
    def shock_labels(self) -> Shocks:
        """``shocks``, or else those named after the variables."""
        return self.shocks or own_shocks(self.design.names)

    @property
    def same_period(self) -> Array:
        """The same-period coefficients, ``[cause, effect]``."""
        return self.coef[self.design.m :]

    @property
    def unrestricted(self) -> bool:
        """Whether the reduced form is the plain OLS fit on all the design's regressors."""
        return bool(self.free[: self.design.m].all()) and self.estimator == "ols"

    @cached_property
    def reduced(self) -> Array:
        """The reduced form's coefficients on the design's regressors, ``[m, K]``."""
        if self.base is not None:
            return self.base.reduced
        direct = self.coef[: self.design.m]
        if not self.same_period.any():
            return direct
        return direct @ algebra.total_effects(self.same_period, algebra.deviations(self.sigma))

    @cached_property
    def levels(self) -> Array:
        """The reduced form in levels, ``[K p + terms, K]``: lags, then the sample's terms."""
        return self.design.levels(self.reduced)

    @cached_property
    def lag_matrices(self) -> Array:
        """``[lag, equation, variable]``, in levels."""
        return algebra.lag_blocks(self.levels, self.design.lags)

    @property
    def terms(self) -> Array:
        """``[term, K]``: the coefficients of the sample's terms, in levels."""
        return self.levels[self.design.k * self.design.lags :]

    @cached_property
    def roots(self) -> Array:
        """The moduli of the companion's eigenvalues, largest first."""
        return algebra.root_moduli(self.lag_matrices, algebra.deviations(self.sigma))

    @property
    def largest_free_root(self) -> float:
        """The largest modulus but for the unit roots that a VECM imposes; 0 if there is none."""
        imposed = np.abs(self.roots - 1) <= algebra.UNIT_ROOT_GAP
        free = self.roots if type(self.design) is Design else self.roots[~imposed]
        return float(free.max(initial=0.0))

    @cached_property
    def resid(self) -> Array:
        """The reduced-form residuals ``[T, K]``, in the data's units and without weights."""
        resid = np.empty((self.design.nobs, self.design.k))
        for span, block in self.design.blocks():
            resid[span] = block[:, self.design.m :] - block[:, : self.design.m] @ self.reduced
        return resid

    @property
    def weighted_resid(self) -> Array:
        """The residuals at weight 1: the rows whose covariance ``sigma`` estimates."""
        weighted = self.design.sample.weights is not None
        resid = self.resid * self.design.root_weights if weighted else self.resid
        return resid if self.design.local is None else _recoloured(resid, self.cross)

    @cached_property
    def dependence(self) -> Test | None:
        """In a panel, the test that the units share no shocks."""
        sample, rows = self.design.sample, self.design.at()
        if not sample.units:
            return None
        if self.base is not None:
            return self.base.dependence
        return dependence_test(
            self.weighted_resid,
            sample.unit_of[rows],
            sample.date_of[rows],
            time_effects=sample.time_effects,
        )

    @cached_property
    def shares_shocks(self) -> bool:
        """Whether units share shocks or a variable, so that only dates are independent."""
        test = self.dependence
        return test is not None and (
            test.pvalue < LEVEL or bool(shared_variables(self.design.sample))
        )

    @property
    def freedom(self) -> Array:
        """The degrees of freedom of each equation's t-statistics."""
        if self.shares_shocks:
            return np.full(self.design.k, len(self.design.dates) - 1)
        return self.design.free_rows - self.free.sum(axis=0)

    @cached_property
    def cross(self) -> Array:
        """The cross-product of ``weighted_resid``, found without going back to the rows."""
        return residual_cross(self.design, self.reduced)

    @property
    def orthogonal_impact(self) -> Array:
        """``impact``, or the Cholesky factor in column order if no shocks were identified."""
        return np.linalg.cholesky(self.sigma) if self.impact is None else self.impact

    @property
    def root(self) -> Array:
        """A square root of ``sigma``, K by K, whose first columns are ``orthogonal_impact``."""
        return algebra.completed(self.orthogonal_impact, self.sigma)

    @property
    def loglik(self) -> float:
        """The Gaussian log-likelihood, with ``sigma`` rescaled to the divisor T."""
        design = self.design
        return gaussian_loglik(design, self.cross, self.sigma * design.divisor / design.nobs)


def _recoloured(resid: Array, cross: Array) -> Array:
    """The rows nearest a kernel's date, centred and given the kernel's own cross-product."""
    centred = resid - resid.mean(axis=0)
    root = np.linalg.cholesky(centred.T @ centred)
    whiten = np.linalg.inv(root)
    # The symmetric root makes the change the same in any units and order.
    values, vectors = np.linalg.eigh(whiten @ cross @ whiten.T)
    return centred @ whiten.T @ (vectors * np.sqrt(values)) @ vectors.T @ root.T


def residual_cross(design: Design, reduced: Array) -> Array:
    """The cross-product of the weighted residuals that reduced-form coefficients leave."""
    rotated = design.raw_factor[:, design.m :] - design.raw_factor[:, : design.m] @ reduced
    return rotated.T @ rotated


def gaussian_loglik(design: Design, cross: Array, covariance: Array | None = None) -> float:
    """The log-likelihood of residuals with this cross-product; by default at its maximum."""
    if covariance is None:
        covariance, distance = cross / design.nobs, design.nobs * design.k
    else:
        distance = np.sum(algebra.inverse_covariance(covariance) * cross)
    jacobian = (
        0.0 if design.sample.weights is None else design.k * np.log(design.root_weights).sum()
    )
    volume = design.k * math.log(2 * math.pi) + algebra.log_det(covariance)
    return float(jacobian - (design.nobs * volume + distance) / 2)
