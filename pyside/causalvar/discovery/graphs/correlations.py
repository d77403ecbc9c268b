"""What chains and graphs work from: a model's residuals, or a published matrix."""

import dataclasses
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from causalvar.core.arguments import positions, whole
from causalvar.core.errors import ModelError, counted, listed
from causalvar.core.types import Array
from causalvar.discovery.graphs.published_matrix import checked_matrix
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import SEM, Model, fit_of
from causalvar.models.base.ols import Regression

_LARGEST_NOBS = 2**53


@dataclasses.dataclass(frozen=True, kw_only=True)
class Correlations:
    """The covariance of some nodes: any lagged values, then the K variables at time t.

    Attributes
    ----------
    labels : list of str
        The nodes' labels: the names themselves, unless the source is lagged.
    corr, scale : ndarray
        The nodes' correlations, and their standard deviations up to one factor.
    freedom : int
        ``nobs`` less the regressors that were taken out of every node; of a matrix, the mean.
    fit : Fit or None
        None for a matrix.
    columns : ndarray or None
        For a lagged source, the design's column of each node.
    """

    names: list[str]
    labels: list[str]
    corr: Array
    scale: Array
    nobs: int
    freedom: int
    fit: Fit | None = None
    columns: Array | None = None
    notes: tuple[str, ...] = ()

    @property
    def k(self) -> int:
        """The number of variables."""
        return len(self.names)

    @property
    def past(self) -> int:
        """The number of lagged nodes."""
        return len(self.labels) - self.k

    @cached_property
    def short_labels(self) -> list[str]:
        """The labels, with a variable at time t by its plain name unless a lag has that label."""
        lags, now = self.labels[: self.past], self.labels[self.past :]
        pairs = zip(self.names, now, strict=True)
        return [*lags, *(label if name in self.labels else name for name, label in pairs)]

    @cached_property
    def grid(self) -> Array | None:
        """For a lagged source, each node's variable and its lag, as ``[2, node]``."""
        if self.fit is None or self.columns is None:
            return None
        design = self.fit.design
        now = [np.arange(self.k), np.zeros(self.k, int)]
        return np.hstack([[design.variable_of, design.lag_of], now])[:, self.columns]

    @cached_property
    def saturated(self) -> float:
        """The log determinant of the variables' correlations given the lagged nodes."""
        return float(2 * np.log(np.diag(np.linalg.cholesky(self.corr))[self.past :]).sum())

    def nodes(self, chosen: list[Any], argument: str) -> list[int]:
        """The places of some nodes; a variable at time t goes by its label or its name."""
        short = dict(zip(self.labels, self.short_labels, strict=True))
        return positions([short.get(str(c), c) for c in chosen], self.short_labels, argument)

    def pvalues(self, deviance: Array, sizes: Array) -> Array:
        """The chi-square p-values of DAGs whose variables have ``sizes[..., K]`` parents.

        A model's deviance is first divided by its exact mean over the degrees of freedom
        (Bartlett's correction), which allows for the regressors.
        """
        saturated = self.past + np.arange(self.k)
        df = saturated.sum() - sizes.sum(axis=-1)
        if self.fit is not None:
            logs = special.digamma((self.freedom - sizes) / 2)
            mean = self.nobs * (logs - special.digamma((self.freedom - saturated) / 2)).sum(axis=-1)
            deviance = deviance * df / np.where(df > 0, mean, 1.0)
        return np.where(df > 0, special.chdtrc(np.maximum(df, 1), np.maximum(deviance, 0)), 1.0)


def source_of(
    source: Any, nobs: Any, verb: str, *, lagged: bool = False, least: int = 1
) -> Correlations:
    """A verb's ``source`` and ``nobs``, checked to hold ``least`` variables or more."""
    if isinstance(source, Model):
        if nobs is not None and whole(nobs, "nobs") != source.nobs:
            raise ModelError(f"nobs is for a matrix; this model has its own {source.nobs:,} rows.")
        # Residuals need no complete system, so a SEM that lacks an equation is not refused.
        fit = source._fit if isinstance(source, SEM) else fit_of(source, verb)
        made = lagged_source(fit) if lagged else residual_source(fit)
    elif lagged:
        raise ModelError(
            "lagged=True needs a fitted model: a correlation matrix of innovations says nothing "
            "of lags. Fit one with cv.var(data)."
        )
    else:
        made = _matrix_source(source, nobs, verb)
    if made.k < least:
        raise ModelError(f"{verb} needs at least {least} variables, and there are only {made.k}.")
    return made


def used_regressors(fit: Fit) -> Array:
    """The regressors that some equation of the reduced form holds."""
    return (fit.base or fit).free[: fit.design.m].any(axis=1)


def residual_source(fit: Fit) -> Correlations:
    """The weighted residuals of a fit's reduced form."""
    design, used = fit.design, int(used_regressors(fit).sum())
    note = (
        f"The p-values allow for the model's {counted(used, 'regressor')} (Bartlett's correction)."
    )
    return Correlations(
        names=list(design.names),
        labels=list(design.names),
        corr=algebra.correlation(fit.cross),
        scale=algebra.deviations(fit.cross),
        nobs=design.nobs,
        freedom=design.free_rows - used,
        fit=fit,
        notes=((note,) if used else ()),
    )


def require_free_covariance(fit: Fit) -> None:
    """Refuse to look for new arrows in a fit whose lags were estimated along with its old ones."""
    if fit.impact is not None and fit.base is None:
        raise ModelError(
            "this model's equations were estimated with their same-period arrows, so its shocks "
            "cannot be identified anew. Give the reduced form that it came from."
        )


def lagged_columns(design: Design, used: Array) -> tuple[Array, Array]:
    """The columns of Z that are taken out of a lagged graph, and those that are its nodes."""
    is_lag = design.lag_of > 0
    nodes = np.concatenate([np.flatnonzero(is_lag & used), design.m + np.arange(design.k)])
    return np.flatnonzero(~is_lag), nodes


def lagged_source(fit: Fit) -> Correlations:
    """Current and past values, net of the regressors that are not lags of one variable."""
    design, used = fit.design, used_regressors(fit)
    terms, nodes = lagged_columns(design, used)
    cross, notes = Regression(design, terms, nodes).cross, []
    if others := [design.labels[term] for term in terms if term != design.const]:
        notes.append(f"Every equation also holds {listed(others)}, which the graph leaves out.")
    if left_out := design.m + design.k - len(terms) - len(nodes):
        notes.append(f"The model leaves out {counted(left_out, 'lag')} altogether; so does this.")
    return Correlations(
        names=list(design.names),
        labels=[design.labels[node] for node in nodes],
        corr=algebra.correlation(cross),
        scale=algebra.deviations(cross),
        nobs=design.nobs,
        freedom=design.free_rows - len(terms),
        fit=fit,
        columns=nodes,
        notes=tuple(notes),
    )


def _matrix_source(source: Any, nobs: Any, verb: str) -> Correlations:
    names, matrix = checked_matrix(source, verb)
    if nobs is None:
        raise ModelError(f"{verb} needs nobs=, the number of observations behind the matrix.")
    rows = whole(nobs, "nobs", len(names) + 1, _LARGEST_NOBS)
    corr = algebra.correlation(matrix)
    return Correlations(
        names=names,
        labels=names,
        corr=(corr + corr.T) / 2,
        scale=algebra.deviations(matrix),
        nobs=rows,
        freedom=rows - 1,
    )


def t_of_correlation(rho: Array, df: Any) -> Array:
    """The regression t-statistic of a partial correlation."""
    return rho * np.sqrt(df / (1 - rho**2))
