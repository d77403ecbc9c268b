"""Impulse responses."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from causalvar.core import limits
from causalvar.core.arguments import flag, number, positions, selection, whole
from causalvar.core.errors import ModelError, listed, warn
from causalvar.core.record import record
from causalvar.core.result import Table
from causalvar.core.types import Array, Workers
from causalvar.dynamics.by_horizon import Paths, PathStatistic, estimate_paths
from causalvar.dynamics.moving_average import ma_matrices
from causalvar.dynamics.process import Process, dynamics_of
from causalvar.models.base.model import SVAR, Model

# Fewer than this share of turned draws leave a 90% band much as it was.
_MOST_TURNED = 0.05


@record
class Responses(Paths):
    """Impulse responses ``[horizon, response, shock]``, from horizon 0.

    Attributes
    ----------
    orthogonal : bool
        Whether the shocks are orthogonal, or the reduced form's errors.
    cumulative : list of str
        The variables whose responses are summed over horizons.
    """

    orthogonal: bool
    cumulative: list[str]

    _chart: ClassVar[str] = "responses"

    def _tables(self, rows: Sequence[int], shock: Any = None, response: Any = None) -> list[Table]:
        responses = selection(response, self.names, "response")
        return [
            Table(
                f"Responses to the {self.names[j]} shock",
                self._table(self.point[:, :, j], rows).iloc[:, responses],
            )
            for j in selection(shock, self.names, "shock")
        ]


@record
class ResponseStatistic(PathStatistic):
    """Responses, with some variables cumulated and the shocks at a given size."""

    cumulated: list[int]
    size: float | None

    def of(self, lag_matrices: Array, impact: Array) -> Array:
        """``[n, horizon + 1, response, shock]``."""
        if not self.orthogonal:
            impact = np.broadcast_to(np.eye(impact.shape[-1]), impact.shape)
        if self.size is not None:
            impact = self.size * (impact / np.diagonal(impact, axis1=1, axis2=2)[:, None, :])
        paths = ma_matrices(lag_matrices, impact, self.horizon)
        if self.cumulated:
            paths[:, :, self.cumulated] = paths[:, :, self.cumulated].cumsum(axis=1)
        return paths

    def doubts(self, model: Model, point: Array, values: Array) -> list[str]:
        """Warn of shocks that the sign rule turns around in many draws."""
        if not self.orthogonal or not isinstance(model, SVAR) or hasattr(model, "order"):
            return []
        alike = np.einsum("dij,ij->dj", values[:, 0], point[0] / np.diag(model._fit.sigma)[:, None])
        return [
            warn(
                f"In {share:.0%} of the draws the shock to '{name}' points the other way, so its "
                "bands mix both signs. It is signed by its effect on its own variable, which is "
                "near zero or poorly identified. If you can, give its column to a variable that "
                "it clearly moves."
            )
            for name, share in zip(model.names, (alike < 0).mean(axis=0), strict=True)
            if share > _MOST_TURNED
        ]


def irf(
    model: Model | Process,
    horizon: int = 20,
    *,
    draws: int = 1000,
    level: float | Sequence[float] = 0.95,
    cumulative: bool | str | Sequence[str] = False,
    orthogonal: bool = True,
    size: float | None = None,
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
) -> Responses:
    r"""Trace each shock through the system, with bootstrap bands (Krolzig, equations 4 and 9).

    .. math:: \Psi_0 = B, \qquad \Psi_h = \sum_{j=1}^{\min(h, p)} A_j \Psi_{h-j}

    B is the model's ``impact``, or the Cholesky factor of ``sigma`` if it has none. Each draw
    replays the model's whole recipe, so the bands keep its restrictions and include its search.

    Parameters
    ----------
    model : VAR, SVAR, VECM, SEM or known process
        The model. A known process has no bands.
    horizon : int
        The last horizon; the first is 0.
    draws : int
        The number of bootstrap draws; 0 gives no bands.
    level : float or list of float
        The coverage of the bands. ``lower`` and ``upper`` are the first level's.
    cumulative : bool or list of str
        Sum the responses over horizons: of all variables, or of those named.
    orthogonal : bool
        If False, the responses to a unit change in each reduced-form error.
    size : float, optional
        Make each shock move its own variable by this much on impact, in each draw too. By
        default a shock is one standard deviation.
    bootstrap : {"residual", "wild", "block"}
        Resample whole rows of residuals, flip their signs, or resample runs of rows. The last two
        allow for changing variances; the wild scheme suits only reduced-form responses.
    block_length : int, optional
        The length of the runs. By default the cube root of the number of rows.
    interval : {"percentile", "hall", "joint"}
        Joint (sup-t) bands hold over all horizons of a response at once.
    bias_correct : bool
        Scale the residuals by sqrt(T / (T - m)) and apply the correction of Kilian (1998); a VECM
        or SEM gets the scaling alone. It moves the bands, never the estimate. False is the scheme
        of R's ``vars``, whose bands cover too little on persistent data.
    reselect : bool
        Repeat the model's searches in each draw, but not the choice of lags or rank.
    indices : array, optional
        The residual rows to use, ``[draw, t]``, counted from 0. It sets ``draws`` and turns
        ``bias_correct`` off.
    keep_draws : bool
        Keep every draw's responses in the result's ``draws``.
    seed : int, optional
        The same seed gives the same numbers on any number of workers.
    workers : int or Dask client, optional
        By default all cores.
    progress : bool, optional
        By default a bar appears on a terminal after a second.

    Returns
    -------
    Responses
        With ``point``, ``lower`` and ``upper``, each ``[horizon, response, shock]``, and
        ``bands``, which maps each level to its two ends. ``plot`` and ``to_frame`` take ``shock``
        and ``response``; ``plot`` also takes ``labels``, and ``beside`` to overlay other results.

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> responses = cv.irf(model, 12, draws=200, level=[0.9, 0.68], seed=1)
    >>> responses.lower.shape
    (13, 2, 2)
    """
    names, _, impact, _ = dynamics_of(model, "irf")
    if isinstance(cumulative, bool | np.bool_):
        cumulative = names if cumulative else []
    statistic = ResponseStatistic(
        horizon=whole(horizon, "horizon", 0, limits.HORIZON),
        orthogonal=flag(orthogonal, "orthogonal"),
        cumulated=positions(cumulative, names, "cumulative"),
        size=None if size is None else number(size, "size"),
    )
    unmoved = np.abs(np.diag(impact)) <= 1e-10 * np.linalg.norm(impact, axis=1)
    if size is not None and orthogonal and unmoved.any():
        raise ModelError(
            f"size cannot scale the shock to {listed(np.array(names)[unmoved])}: it does not move "
            "its own variable on impact."
        )
    fields = estimate_paths(
        model,
        statistic,
        "irf",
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
    return Responses(
        orthogonal=statistic.orthogonal,
        cumulative=[names[i] for i in statistic.cumulated],
        _title=_title(statistic, names),
        **fields,
    )


def _title(statistic: ResponseStatistic, names: Sequence[str]) -> str:
    kind = "shocks" if statistic.orthogonal else "reduced-form errors"
    usual = "one standard deviation" if statistic.orthogonal else "one unit"
    title = (
        f"Responses to {kind} of {usual if statistic.size is None else f'size {statistic.size:g}'}"
    )
    if not statistic.cumulated:
        return title
    if len(statistic.cumulated) == len(names):
        return f"{title}, cumulated"
    return f"{title}, cumulated for {listed((names[i] for i in statistic.cumulated), quote=False)}"
