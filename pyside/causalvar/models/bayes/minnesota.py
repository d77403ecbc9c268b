"""The conjugate Minnesota prior: the posterior and the evidence at any hyperparameters.

The prior, its dummy rows and the data are rows of one regression. Its triangular factor is
updated by each in turn, so X'X is never formed and there may be fewer rows than regressors.
"""

import dataclasses
import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special
from scipy.linalg import lapack

from causalvar.core.errors import DataError, counted
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.models.base.design import Design, triangular_factor
from causalvar.models.bayes.pandemic import shock_scales
from causalvar.models.bayes.wishart import NormalInverseWishart

# The prior variance of a constant, over that of the equation's error.
_LOOSE = 1e7
# An autoregression that leaves this share of a series' size leaves only rounding.
_EXACT = 1e-13
_PANEL_WIDTH = 16


class Hyper(NamedTuple):
    """The hyperparameters. A dummy prior that is not used has 0."""

    tightness: float
    sum_of_coefficients: float
    single_unit_root: float
    s0: float = 1.0
    s1: float = 1.0
    s2: float = 1.0
    rho: float = 0.0


@record
class Minnesota:
    """What the posterior needs of the data. Rows are ``[X, Y - X mean]``.

    Attributes
    ----------
    mean : ndarray
        ``[m, K]``: the prior mean of the coefficients.
    precision : ndarray
        ``[m]``: one over their prior standard deviations, at a tightness of 1.
    lagged : int
        How many of the regressors are lags, to which the tightness applies.
    psi : ndarray
        The diagonal of the inverse Wishart's scale.
    dummies : ndarray
        K rows for the sum of coefficients, then one for the single unit root, at weight 1.
    calm : ndarray
        The triangular factor of the rows before any pandemic.
    late, age : ndarray
        The later rows, and how far into the pandemic each lies.
    """

    mean: Array
    precision: Array
    lagged: int
    psi: Array
    dummies: Array
    calm: Array
    late: Array
    age: Array
    nobs: float

    def given(self, rows: Array, age: Array, nobs: float) -> "Minnesota":
        """The same prior with other weighted rows ``[X, Y]``, which count as ``nobs``."""
        rows = _less_prior_mean(rows.copy(), self.mean.diagonal())
        calm = np.asfortranarray(_short_factor(rows[age < 0]))
        return dataclasses.replace(
            self, calm=calm, late=rows[age >= 0], age=age[age >= 0], nobs=nobs
        )

    def log_evidence(self, hyper: Hyper) -> float:
        """The log marginal likelihood of the data, given the first rows and the dummies."""
        (before, after), df = self._factors(hyper), self.prior_df(hyper)
        k = len(self.psi)
        jacobian = k * np.log(self._scales(hyper)).sum()
        gain = self._log_volume(after, df + self.nobs) - self._log_volume(before, df)
        return float(gain - k * self.nobs / 2 * math.log(math.pi) - jacobian)

    def posterior(self, hyper: Hyper) -> NormalInverseWishart:
        """The distribution of the coefficients and the covariance."""
        factor, m = self._factors(hyper)[1], len(self.mean)
        root = lapack.dtrtri(factor[:m, :m])[0]
        return NormalInverseWishart(
            mean=self.mean + root @ factor[:m, m:],
            root=root,
            scale_root=factor[m:, m:].T.copy(),
            df=float(self.prior_df(hyper) + self.nobs),
        )

    def _scales(self, hyper: Hyper) -> Array:
        return shock_scales(self.age, hyper[3:]) if len(self.age) else np.ones(0)

    def prior_df(self, hyper: Hyper) -> int:
        """The inverse Wishart's degrees of freedom, after the dummy rows."""
        k = len(self.psi)
        return k + 2 + k * bool(hyper.sum_of_coefficients) + bool(hyper.single_unit_root)

    @cached_property
    def _diagonal(self) -> Array:
        return np.concatenate([self.precision, np.sqrt(self.psi)])

    def prior_factor(self, hyper: Hyper) -> Array:
        """The triangular factor of the prior with its dummies."""
        diagonal = self._diagonal.copy()
        diagonal[: self.lagged] /= hyper.tightness
        prior = np.diag(diagonal).T
        looseness = np.repeat(hyper[1:3], [len(self.psi), 1])
        if (used := looseness > 0).any():
            prior = _with_rows(prior, self.dummies[used] / looseness[used, None], 0)
        return prior

    def _factors(self, hyper: Hyper) -> tuple[Array, Array]:
        """The factor of the prior, and that of the posterior."""
        prior, rows = self.prior_factor(hyper), self.calm
        if len(self.age):
            rows = np.vstack([self.late / self._scales(hyper)[:, None], rows])
        return prior, _with_rows(prior, rows, len(self.calm))

    def _log_volume(self, factor: Array, df: float) -> float:
        """The log of a normal-inverse-Wishart's normalising constant, but for powers of pi."""
        logs, m, k = np.log(np.abs(factor.diagonal())), len(self.mean), len(self.psi)
        gammas = special.gammaln((df - np.arange(k)) / 2).sum()
        return gammas - k * logs[:m].sum() - df * logs[m:].sum()


def _with_rows(factor: Array, rows: Array, triangular: int) -> Array:
    """A triangular factor after more rows, of which so many last ones are triangular too."""
    return lapack.dtpqrt(triangular, min(_PANEL_WIDTH, len(factor)), factor, rows)[0]


def _short_factor(rows: Array) -> Array:
    return triangular_factor(rows)[: len(rows)] if len(rows) else rows


def _less_prior_mean(rows: Array, own_means: Array) -> Array:
    k = len(own_means)
    rows[:, -k:] -= rows[:, :k] * own_means
    return rows


def minnesota(
    design: Design,
    own_means: Array,
    age: Array,
    *,
    own_sums: Array | float = 1.0,
    psi: Array | None = None,
) -> Minnesota:
    """The prior for a design whose rows have these ages in the pandemic.

    The sum-of-coefficients prior centres each variable's own lags on the sum ``own_sums``.
    """
    m, k, lagged = design.m, design.k, design.k * design.lags
    mean = np.zeros((m, k))
    mean[range(k), range(k)] = own_means
    psi = own_variances(design, age < 0) if psi is None else psi
    dummies = _dummy_rows(design)
    dummies[:k, m:] *= own_sums
    calm, late = np.zeros((0, m + k)), []
    for span, block in design.blocks():
        block = _less_prior_mean(block, own_means)
        calm = _short_factor(np.vstack([calm, block[age[span] < 0]]))
        late.append(block[age[span] >= 0])
    on_lags = design.lag_of[:lagged] * np.tile(np.sqrt(psi), design.lags)
    return Minnesota(
        mean=mean,
        precision=np.concatenate([on_lags, _term_units(design) / math.sqrt(_LOOSE)]),
        lagged=lagged,
        psi=psi,
        dummies=_less_prior_mean(dummies, own_means),
        calm=np.asfortranarray(calm),
        late=np.vstack(late),
        age=age[age >= 0],
        nobs=design.free_rows,
    )


def _term_units(design: Design) -> Array:
    """1 for a constant and the spread of an exogenous variable, so that its units do not matter."""
    sample = design.sample
    spread = sample.exog.std(axis=0)
    for name, still in zip(sample.exog_names, spread == 0, strict=True):
        if still:
            raise DataError(f"column '{name}' is constant, like the model's own. Leave it out.")
    return np.concatenate([np.ones(len(sample.deterministic_labels)), spread])


def own_variances(design: Design, calm: Array) -> Array:
    """Each variable's residual variance in an AR(1) with a constant, within the calm rows."""
    values, units = design.sample.values[design.at()], design.sample.unit_of[design.at()]
    sizes, values = np.abs(values).max(axis=0), design.without_effects(values)
    later = np.arange(design.nobs)[design.pairs(1)[0]]
    later = later[calm[later]]
    groups = np.unique(units[later], return_inverse=True)[1]
    if (freedom := len(later) - max(len(set(groups)), design.absorbed) - 1) < 1:
        where = "" if calm.all() else " and before the pandemic"
        raise DataError(
            f"too few rows: the prior takes its scale from at least 4 in a row after the "
            f"{counted(design.lags, 'lag')}{where}, and the data have {calm.sum()}."
        )
    before, after = (_less_means(values[rows], groups) for rows in (later - 1, later))
    with np.errstate(all="ignore"):
        slopes = np.nan_to_num((before * after).sum(axis=0) / np.square(before).sum(axis=0))
        psi = np.square(after - slopes * before).sum(axis=0) / freedom
    require_scales(design.names, psi, sizes)
    return psi


def require_scales(names: Sequence[str], psi: Array, sizes: Array) -> None:
    """Refuse a column whose residual variance is only the rounding of values of its size."""
    for name, variance, size in zip(names, psi, sizes, strict=True):
        if size and not 1e-140 < size < 1e140:
            raise DataError(f"column '{name}' is too large or small to square. Change its units.")
        if not variance > (_EXACT * size) ** 2:
            raise DataError(
                f"column '{name}' is constant, or follows exactly from its own past, so the prior "
                "has no scale for it. Leave it out; a trend or a dummy belongs in exog."
            )


def _less_means(values: Array, groups: Array) -> Array:
    return values - pd.DataFrame(values).groupby(groups).mean().to_numpy()[groups]


def _dummy_rows(design: Design) -> Array:
    """Made from the mean of the first p rows; in a panel, of each unit's first p rows."""
    sample, lags, k = design.sample, design.lags, design.k
    firsts = design.positions[np.unique(sample.unit_of[design.at()], return_index=True)[1]]
    rows = (firsts[:, None] - np.arange(1, lags + 1)).ravel()
    level, terms = sample.values[rows].mean(axis=0), sample.terms_at(rows).mean(axis=0)
    levels = np.vstack([np.diag(level), level])
    return np.hstack([*[levels] * lags, np.vstack([np.zeros((k, len(terms))), terms]), levels])
