"""A VAR whose parameters are known."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import in_sequence, positions
from causalvar.core.errors import ModelError, counted
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.type_checks import require
from causalvar.core.types import Array
from causalvar.dynamics.measurement import Measurement, measurement_of
from causalvar.models.base import algebra
from causalvar.models.base.design import lag_label
from causalvar.models.base.load_checks import is_regular
from causalvar.models.base.model import LINEAR, fit_of
from causalvar.models.base.shocks import Shocks, own_shocks
from causalvar.models.base.step_options import is_finite


@record
class Process(Result):
    """A known VAR with standard normal shocks.

    Attributes
    ----------
    names : list of str
        The variables.
    lag_matrices : ndarray
        ``[lag, equation, variable]``.
    impact : DataFrame
        Variables by shocks.
    const : Series
        Each equation's intercept.
    """

    names: list[str]
    lag_matrices: Array
    impact: pd.DataFrame
    const: pd.Series

    def _require_sound(self) -> None:
        k, impact = len(self.names), self.impact.to_numpy()
        require(0 < k <= limits.VARIABLES and k * self.lags <= limits.REGRESSORS, "the size")
        require(is_finite(self.lag_matrices, self.lags, k, k), "'lag_matrices'")
        require(is_finite(impact, k, k) and is_regular(impact), "'impact'")
        require(is_finite(self.const.to_numpy(), k), "'const'")

    @property
    def lags(self) -> int:
        """The number of lags."""
        return len(self.lag_matrices)

    @property
    def sigma(self) -> pd.DataFrame:
        """The covariance of the reduced-form errors."""
        return self.impact @ self.impact.T

    @property
    def roots(self) -> Array:
        """The moduli of the companion matrix's eigenvalues, largest first."""
        return algebra.root_moduli(self.lag_matrices, algebra.deviations(self.sigma.to_numpy()))

    @property
    def coef(self) -> pd.DataFrame:
        """The reduced form, regressors by equations."""
        labels = [lag_label(name, lag + 1) for lag in range(self.lags) for name in self.names]
        rows = np.vstack([*self.lag_matrices.transpose(0, 2, 1), self.const])
        return pd.DataFrame(rows, [*labels, "const"], self.names)

    def _axes(self) -> dict[str, list[Any]]:
        return {"lag_matrices": [list(range(1, self.lags + 1)), self.names, self.names]}

    def _summary(self) -> Summary:
        root = f"; largest root {self.roots[0]:.4f}" if self.lags else ""
        title = f"Known VAR, {counted(self.lags, 'lag')}{root}"
        return [title, Table("Coefficients", self.coef), Table("Impact of the shocks", self.impact)]

    def to_frame(self) -> pd.DataFrame:
        """One row for each coefficient: ``equation regressor coef``."""
        stacked = self.coef.T.stack().rename_axis(["equation", "regressor"])
        return stacked.rename("coef").reset_index()


def var_process(
    lag_matrices: Any, *, impact: Any = None, const: Any = None, names: Sequence[str] | None = None
) -> Process:
    r"""Describe a known VAR, to simulate from or to compare estimates with (Krolzig, equation 1).

    .. math:: y_t = c + A_1 y_{t-1} + \dots + A_p y_{t-p} + B e_t, \qquad e_t \sim N(0, I)

    Parameters
    ----------
    lag_matrices : array
        ``[lag, equation, variable]``, a list of matrices, or one matrix for a VAR(1).
    impact : array, optional
        B, variables by shocks. By default the identity. A table is matched by its labels, if they
        are the names.
    const : array, optional
        The intercepts, matched in the same way. By default zero.
    names : list of str, optional
        By default the labels of the rows of ``impact``, or else ``y1``, ``y2`` and so on.

    Returns
    -------
    Process
        With ``lag_matrices``, ``impact``, ``const``, ``sigma`` and ``roots``. `irf`, `fevd`,
        `simulate` and `monte_carlo` take it.

    See Also
    --------
    simulate, monte_carlo

    References
    ----------
    Krolzig (2003)

    Examples
    --------
    >>> import causalvar as cv
    >>> truth = cv.var_process([[0.5, 0.0], [0.2, 0.4]], names=["x", "y"])
    >>> truth.roots
    array([0.5, 0.4])
    """
    lags = _finite(lag_matrices, "lag_matrices")
    lags = lags[None] if lags.ndim == 2 else lags
    if lags.ndim != 3 or lags.shape[1] != lags.shape[2] or not lags.shape[1]:
        raise ModelError(
            f"lag_matrices must be [lag, equation, variable] and square, not {lags.shape}."
        )
    k = lags.shape[1]
    limits.within_limit(k, limits.VARIABLES, "variables")
    limits.within_limit(k * len(lags), limits.REGRESSORS, "regressors")
    if names is None and isinstance(impact, pd.DataFrame) and len(impact) == k:
        names = impact.index if impact.index.inferred_type == "string" else None
    labels = (
        [f"y{i + 1}" for i in range(k)]
        if names is None
        else list(map(str, in_sequence(names, "names")))
    )
    if len(labels) != k or len(set(labels)) != k:
        raise ModelError(f"names must be {k} different names, one for each variable.")
    effects = np.eye(k) if impact is None else _finite(_by_name(impact, labels), "impact")
    if effects.shape != (k, k):
        raise ModelError(f"impact must be {k} by {k}, not {effects.shape}.")
    sizes = np.abs(effects).max(axis=1, keepdims=True)
    if not sizes.all() or np.linalg.matrix_rank(effects / sizes) < k:
        raise ModelError("impact is singular: there must be as many separate shocks as variables.")
    if isinstance(const, pd.Series) and const.index.inferred_type == "string":
        const = const.iloc[np.argsort(positions(const.index, labels, "const"))]
    intercept = np.zeros(k) if const is None else _finite(_by_name(const, labels), "const")
    if intercept.shape not in ((), (k,)):
        raise ModelError(f"const must be one number or {k}, not of shape {intercept.shape}.")
    return Process(
        names=labels,
        lag_matrices=lags,
        impact=pd.DataFrame(effects, labels, labels),
        const=pd.Series(np.zeros(k) + intercept, labels),
    )


def _by_name(value: Any, names: list[str]) -> Any:
    """A pandas object with each axis that is labelled by the names put in their order."""
    for axis, labels in enumerate(getattr(value, "axes", ())):
        if labels.is_unique and set(labels) == set(names):
            value = value.reindex(names, axis=axis)
    return value


def _finite(value: Any, name: str) -> Array:
    try:
        array = np.array(value, dtype=float, order="C")
    except (TypeError, ValueError):
        raise ModelError(f"{name} must be an array of numbers.") from None
    if not np.isfinite(array).all():
        raise ModelError(f"{name} has a missing or infinite value.")
    return array


class Dynamics(NamedTuple):
    """What responses need. If the shocks are not ``identified``, ``impact`` is Cholesky's."""

    names: list[str]
    lag_matrices: Array
    impact: Array
    identified: bool
    sigma: Array
    shocks: Shocks
    measurement: Measurement | None = None

    @property
    def response_names(self) -> list[str]:
        """What responds: the variables, or a factor model's series."""
        return self.names if self.measurement is None else self.measurement.names

    @property
    def mapping(self) -> dict[str, Any]:
        """The fields of a PathStatistic that lead from the variables to those."""
        if self.measurement is None:
            return {}
        return {"loadings": self.measurement.loadings[None], "noise": self.measurement.noise}


def dynamics_of(model: Any, verb: str) -> Dynamics:
    """The dynamics of a fitted model or of a known process."""
    if isinstance(model, Process):
        names, impact = model.names, model.impact.to_numpy()
        return Dynamics(
            names, model.lag_matrices, impact, True, impact @ impact.T, own_shocks(names)
        )
    fit = fit_of(model, verb, LINEAR)
    impact, identified = fit.orthogonal_impact, fit.impact is not None
    return Dynamics(
        model.names,
        fit.lag_matrices,
        impact,
        identified,
        fit.sigma,
        fit.shock_labels,
        measurement_of(model),
    )
