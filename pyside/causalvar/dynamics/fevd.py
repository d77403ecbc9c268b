"""Forecast error variance decompositions."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal

import numpy as np

from causalvar.cases.verbs import by_case
from causalvar.core import limits
from causalvar.core.arguments import flag, selection, whole
from causalvar.core.calls import remembers_call
from causalvar.core.record import record
from causalvar.core.result import Table
from causalvar.core.types import Array, Workers
from causalvar.core.versions import aside
from causalvar.dynamics.by_horizon import Paths
from causalvar.dynamics.estimate import (
    PathStatistic,
    cumulated_places,
    cumulated_title,
    estimate_paths,
)
from causalvar.dynamics.process import Process, dynamics_of
from causalvar.models.base.model import Model
from causalvar.resampling.intervals import Interval
from causalvar.resampling.schemes import Scheme


@record
class VarianceShares(Paths):
    """Each shock's share of each forecast error variance, ``[step, variable, shock]``.

    Attributes
    ----------
    cumulative : list of str
        The variables whose shares are those of their level: the sum over the steps.
    stderr : ndarray or None
        ``[step, variable]``: the standard error of the forecast whose variance is split.
    """

    cumulative: list[str] = dataclasses.field(default_factory=list)
    stderr: Array | None = aside()

    _chart: ClassVar[str] = "variance_shares"
    _first_horizon: ClassVar[int] = 1

    def _tables(self, rows: Sequence[int], shock: Any = None, response: Any = None) -> list[Table]:
        shocks = selection(shock, self.shock_names, "shock")
        if len(self.shock_names) == 1:
            table = self._table(self.point[:, :, 0], rows, self.names)
            caption = f"Shares of each variance that are due to the {self.shock_names[0]} shock"
            return [Table(caption, table.iloc[:, selection(response, self.names, "response")])]
        return [
            Table(
                f"Shares of the variance of {self.names[i]}, by shock",
                self._table(self.point[:, i], rows, self.shock_names).iloc[:, shocks],
            )
            for i in selection(response, self.names, "response")
        ]

    def _axes(self) -> dict[str, list[Any]]:
        return super()._axes() | {"stderr": [self.horizons, self.names]}

    def to_latex(
        self,
        *,
        horizons: Any = None,
        digits: int = 3,
        shock: Any = None,
        response: Any = None,
        labels: Mapping[str, str] | None = None,
        percent: bool = False,
    ) -> str:
        """LaTeX tables of the shares. In ``percent``, the forecast's standard error leads them."""
        if not flag(percent, "percent"):
            chosen = {"horizons": horizons, "shock": shock, "response": response}
            return super().to_latex(digits=digits, labels=labels, **chosen)
        shown, rows = self._labelled(labels), self._rows(horizons)
        shocks = selection(shock, self.shock_names, "shock")
        tables = []
        for i in selection(response, self.names, "response"):
            table, *ends = (
                self._table(100 * values[:, i], rows, shown.shock_names)
                .iloc[:, shocks]
                .map("{:.1f}".format)
                for values in (self.point, *self.bands.get(self.level or 0, ()))
            )
            caption = f"Variance of {shown.names[i]}, in percent by shock"
            if ends:
                table = table + " (" + ends[0] + ", " + ends[1] + ")"
                caption += f"; {100 * (self.level or 0):g}% bands in parentheses"
            if self.stderr is not None:
                table.insert(0, "standard error", self.stderr[rows, i], allow_duplicates=True)
            tables.append(Table(caption, table))
        return self._latex(tables, digits)


@record
class ShareStatistic(PathStatistic):
    """Variance shares at steps 1 to the horizon."""

    def of(self, lag_matrices: Array, impact: Array, sigma: Array | None = None) -> Array:
        """``[n, horizon, variable, shock]``."""
        variances = self._variances(lag_matrices, impact)
        if sigma is None or (impact.shape[2] == impact.shape[1] and self.noise is None):
            return variances / variances.sum(axis=3, keepdims=True)
        return variances / self.whole(lag_matrices, sigma)[..., None]

    def whole(self, lag_matrices: Array, sigma: Array) -> Array:
        """``[n, horizon, variable]``: the variances that are split."""
        whole = self._variances(lag_matrices, np.linalg.cholesky(sigma)).sum(axis=3)
        if self.noise is None:
            return whole
        own = np.zeros((1, self.horizon, len(self.noise), 1))
        own[0, 0, :, 0] = np.sqrt(self.noise)
        return whole + np.square(self.summed(own)).cumsum(axis=1)[..., 0]

    def _variances(self, lag_matrices: Array, impact: Array) -> Array:
        return np.square(self.paths(lag_matrices, impact, self.horizon - 1)).cumsum(axis=1)


@by_case()
@remembers_call
def fevd(
    model: Model | Process,
    horizon: int = 20,
    *,
    draws: int = 0,
    level: float | Sequence[float] = 0.95,
    bootstrap: Scheme | None = None,
    block_length: int | None = None,
    interval: Interval = "percentile",
    bias_correct: bool = True,
    reselect: bool | Literal["quick"] = True,
    indices: Any = None,
    keep_draws: bool = False,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
    cumulative: bool | str | Sequence[str] = False,
) -> VarianceShares:
    r"""Split each forecast error variance among the shocks (Lütkepohl 2005).

    .. math:: \omega_{ij}(h) = \sum_{s<h} \Psi_s[i, j]^2 \Big/ \sum_{s<h} \sum_l \Psi_s[i, l]^2

    Parameters
    ----------
    model : VAR, SVAR, VECM, SEM or known process
        The model. Without identified shocks, the Cholesky factor in column order is used.
    horizon : int
        The last step; the first is 1.
    draws : int
        The number of bootstrap draws; 0 gives no bands.
    level, bootstrap, block_length, interval, bias_correct, reselect, indices, keep_draws : optional
        As in `irf`.
    seed, workers, progress : optional
        As in `irf`.
    cumulative : bool or list of str
        Split the variance of the level of a differenced variable: of all, or of those named.

    Returns
    -------
    VarianceShares
        With ``point``, ``[step, variable, shock]``, and with draws ``lower``, ``upper`` and
        ``bands``. Shares are of the whole variance: they add up to 1 if every shock is identified.

    See Also
    --------
    irf, historical_decomposition, connectedness

    References
    ----------
    Lütkepohl (2005)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.fevd(model, 8).point[7].sum(axis=1)
    array([1., 1.])
    """
    dynamics = dynamics_of(model, "fevd")
    names = dynamics.response_names
    cumulated = cumulated_places(cumulative, names)
    steps = whole(horizon, "horizon", 1, limits.HORIZON)
    statistic = ShareStatistic(
        horizon=steps, orthogonal=True, cumulated=cumulated, **dynamics.mapping
    )
    fields = estimate_paths(
        model,
        statistic,
        "fevd",
        level=level,
        interval=interval,
        keep_draws=keep_draws,
        draws=draws,
        bootstrap=bootstrap,
        block_length=block_length,
        bias_correct=bias_correct,
        reselect=reselect,
        indices=indices,
        seed=seed,
        workers=workers,
        progress=progress,
    )
    # Hall's bands can leave the range of a share.
    bands = {at: tuple(end.clip(0, 1) for end in ends) for at, ends in fields.pop("bands").items()}
    if dynamics.measurement is not None:
        fields["notes"].append("What the shares leave of a series' variance is its own noise.")
    return VarianceShares(
        _title=cumulated_title("Forecast error variance decomposition", cumulated, names),
        cumulative=[names[i] for i in cumulated],
        bands=bands,
        stderr=np.sqrt(statistic.whole(dynamics.lag_matrices[None], dynamics.sigma[None])[0]),
        **fields,
    )
