"""Forecast error variance decompositions."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from causalvar.core import limits
from causalvar.core.arguments import flag, selection, whole
from causalvar.core.record import record
from causalvar.core.result import Table
from causalvar.core.types import Array, Workers
from causalvar.dynamics.by_horizon import Paths, PathStatistic, estimate_paths
from causalvar.dynamics.moving_average import ma_matrices
from causalvar.dynamics.process import Process
from causalvar.models.base.model import Model


@record
class VarianceShares(Paths):
    """Each shock's share of each forecast error variance, ``[step, variable, shock]``."""

    _chart: ClassVar[str] = "variance_shares"
    _first_horizon: ClassVar[int] = 1

    def _tables(self, rows: Sequence[int], shock: Any = None, response: Any = None) -> list[Table]:
        shocks = selection(shock, self.names, "shock")
        return [
            Table(
                f"Shares of the variance of {self.names[i]}, by shock",
                self._table(self.point[:, i], rows).iloc[:, shocks],
            )
            for i in selection(response, self.names, "response")
        ]


@record
class ShareStatistic(PathStatistic):
    """Variance shares at steps 1 to the horizon."""

    def of(self, lag_matrices: Array, impact: Array) -> Array:
        """``[n, horizon, variable, shock]``."""
        variances = np.square(ma_matrices(lag_matrices, impact, self.horizon - 1)).cumsum(axis=1)
        return variances / variances.sum(axis=3, keepdims=True)


def fevd(
    model: Model | Process,
    horizon: int = 20,
    *,
    draws: int = 0,
    level: float | Sequence[float] = 0.95,
    bootstrap: str = "residual",
    block_length: int | None = None,
    interval: str = "percentile",
    bias_correct: bool = True,
    reselect: bool = True,
    indices: Any = None,
    keep_draws: bool = False,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> VarianceShares:
    r"""Split each forecast error variance among the shocks (Lütkepohl 2005, equation 2.3.37).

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

    Returns
    -------
    VarianceShares
        With ``point``, ``[step, variable, shock]``, whose shares add up to 1, and with draws
        ``lower``, ``upper`` and ``bands``.

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.fevd(model, 8).point[7].sum(axis=1)
    array([1., 1.])
    """
    fields = estimate_paths(
        model,
        ShareStatistic(horizon=whole(horizon, "horizon", 1, limits.HORIZON), orthogonal=True),
        "fevd",
        level=level,
        interval=interval,
        keep_draws=flag(keep_draws, "keep_draws"),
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
    return VarianceShares(_title="Forecast error variance decomposition", bands=bands, **fields)
