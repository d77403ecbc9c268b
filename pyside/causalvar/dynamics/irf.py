"""Impulse responses."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core import limits
from causalvar.core.arguments import flag, number, positions, selection, whole
from causalvar.core.calls import remembers_call
from causalvar.core.errors import ModelError, listed, warn
from causalvar.core.recipe import provider
from causalvar.core.record import record
from causalvar.core.result import Summary, Table
from causalvar.core.types import Array, Workers
from causalvar.core.versions import aside
from causalvar.dynamics.by_horizon import Paths
from causalvar.dynamics.difference import ResponseComparison
from causalvar.dynamics.estimate import (
    PathStatistic,
    cumulated_places,
    cumulated_title,
    estimate_paths,
)
from causalvar.dynamics.exogenous import exogenous_statistic, feedback_notes, pulses_of
from causalvar.dynamics.original import in_original_units
from causalvar.dynamics.process import Dynamics, Process, dynamics_of
from causalvar.models.base import algebra
from causalvar.models.base.model import SVAR, Model
from causalvar.models.base.shocks import Shocks, own_shocks
from causalvar.resampling.intervals import Interval
from causalvar.resampling.schemes import Scheme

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
    generalised : bool
        Whether each shock is a generalised one.
    """

    orthogonal: bool
    cumulative: list[str]
    generalised: bool = False
    # How far each shock moves its anchor, or NaN for one standard deviation.
    _sizes: Array | None = aside()

    _chart: ClassVar[str] = "responses"

    def _tables(self, rows: Sequence[int], shock: Any = None, response: Any = None) -> list[Table]:
        responses = selection(response, self.names, "response")
        return [
            Table(
                f"Responses to the {self.shock_names[j]} shock",
                self._table(self.point[:, :, j], rows, self.names).iloc[:, responses],
            )
            for j in selection(shock, self.shock_names, "shock")
        ]

    def _summary(self) -> Summary:
        if self.least is None or self.most is None:
            return super()._summary()
        caption = "Signs that nothing in the range reverses (doubled: the band excludes zero too)"
        return [*super()._summary(), Table(caption, self._sign_table(self.least, self.most))]

    def _sign_table(self, least: Array, most: Array) -> pd.DataFrame:
        lower, upper = self.bands[self.level] if self.level else (0 * least, 0 * most)
        up, down = (least >= 0) & (most > 0), (most <= 0) & (least < 0)
        marks = np.select(
            [up & (lower > 0), up, down & (upper < 0), down, (least == 0) & (most == 0)],
            ["++", "+", "--", "-", "0"],
            "?",
        )
        rows = self._rows(None)
        index = pd.MultiIndex.from_product(
            [self.shock_names, self.names], names=["shock", "response"]
        )
        return pd.DataFrame(
            marks[rows].T.reshape(-1, len(rows)), index, np.take(self.horizons, rows)
        )


@record
class ResponseStatistic(PathStatistic):
    """Responses, with some variables cumulated and the shocks at a given size."""

    # How far each shock moves its anchor, or NaN for one standard deviation; None if all are that.
    sizes: Array | None = None
    shocks: Shocks | None = None

    def of(self, lag_matrices: Array, impact: Array, sigma: Array | None = None) -> Array:
        """``[n, horizon + 1, response, shock]``."""
        if self.generalised:
            sigma = impact @ impact.mT if sigma is None else sigma
            impact = sigma / algebra.deviations(sigma)[:, None, :]
        elif not self.orthogonal:
            count, k, _ = impact.shape
            impact = np.broadcast_to(np.eye(k), (count, k, k))
        if self.sizes is not None and self.shocks is not None:
            sized = self.sizes * (impact / self.shocks.on_anchors(impact)[:, None, :])
            impact = np.where(np.isnan(self.sizes), impact, sized)
        return self.paths(lag_matrices, impact, self.horizon)

    def doubts(self, model: Model, point: Array, values: Array) -> list[str]:
        """Warn of shocks that the sign rule turns around in many draws."""
        if not self.orthogonal or not isinstance(model, SVAR):
            return []
        shocks = model._fit.shock_labels
        if model._is_recursive and not any(shocks.signs):
            return []
        variances = np.diag(model._fit.sigma)
        if self.is_mapped:
            every = self.paths(model._fit.lag_matrices[None], model._fit.root[None], 0)
            variances = np.square(every[0, 0]).sum(axis=1)
        alike = np.einsum("dij,ij->dj", values[:, 0], point[0] / variances[:, None])
        return [
            warn(
                f"In {share:.0%} of the draws the shock '{name}' points the other way, so its "
                f"bands mix both signs. It is signed by its effect on '{model.names[anchor]}', "
                "which is near zero or poorly identified. With the anchors= of cv.name_shocks, "
                "sign it by a variable that it clearly moves."
            )
            for name, anchor, share in zip(
                shocks.names, shocks.anchors, (alike < 0).mean(axis=0), strict=True
            )
            if share > _MOST_TURNED and anchor >= 0
        ]


@by_case(ResponseComparison())
@remembers_call
def irf(
    model: Model | Process,
    horizon: int = 20,
    *,
    draws: int = 1000,
    level: float | Sequence[float] = 0.95,
    cumulative: bool | str | Sequence[str] = False,
    orthogonal: bool = True,
    size: float | Mapping[str, float] | None = None,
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
    generalised: bool = False,
    hac_lags: int = 0,
    original: bool = False,
    exog: str | Sequence[str] | None = None,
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
    size : float or dict, optional
        Make each shock, or those named, move its anchor by this much on impact, in each draw too.
        The anchor is the shock's own variable, unless `name_shocks` gave another. By default a
        shock is one standard deviation.
    bootstrap : {"residual", "wild", "block", "dates"}, optional
        Resample whole rows of residuals, flip their signs, or resample runs of rows. The last two
        allow for changing variances; the wild scheme suits only reduced-form responses. By default
        "residual", unless the model has a way of its own. "dates" resamples whole dates across a
        panel's units, and is the default where they share shocks.
    block_length : int, optional
        The length of the runs. By default the cube root of the number of rows.
    interval : {"percentile", "hall", "joint", "robust", "anderson-rubin"}
        Joint (sup-t) bands hold over all horizons of a response at once. Robust ones are for
        `sign_svar`, and Anderson-Rubin sets for `proxy_svar`.
    bias_correct : bool
        Scale the residuals by sqrt(T / (T - m)) and apply the correction of Kilian (1998); a VECM
        or SEM gets the scaling alone. It moves the bands, never the estimate. False is the scheme
        of R's ``vars``, whose bands cover too little on persistent data.
    reselect : bool or "quick"
        Repeat the model's searches in each draw, but not the choice of lags or rank. With
        ``"quick"``, each draw of a large model from `discover` first drops from each equation the
        lags that it needs neither first in the order nor last, which is many times faster.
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
    generalised : bool
        Give each variable the shock that it would have if it came first in a Cholesky order
        (Pesaran and Shin 1998). These need no order, but are correlated, and so are no causes.
    hac_lags : int
        For Anderson-Rubin sets, the lags of a Newey-West covariance.
    original : bool
        Undo the differences that `transform`, or FRED's codes in `read`, took of each variable.
        Logs stay, in percent.
    exog : str or list of str, optional
        Respond to a pulse of one unit, or of ``size``, in these exogenous variables, and not to
        the shocks. ``cumulative=True`` gives the responses to a lasting step. A warning says if the
        model's own variables predict one.

    Returns
    -------
    Responses
        With ``point``, ``lower`` and ``upper``, each ``[horizon, response, shock]``, and
        ``bands``, which maps each level to its two ends. ``plot`` and ``to_frame`` take ``shock``
        and ``response``; ``plot`` also takes ``labels``, ``corrected`` to draw the estimate after
        its correction for bias, and ``beside`` to overlay other results, whose bands
        ``beside_bands=False`` leaves out.

    See Also
    --------
    fevd, historical_decomposition, local_projections

    References
    ----------
    Kilian (1998)
    Krolzig (2003)
    Pesaran and Shin (1998)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> responses = cv.irf(model, 12, draws=200, level=[0.9, 0.68], seed=1)
    >>> responses.lower.shape
    (13, 2, 2)
    """
    arguments = locals().copy()
    if isinstance(model, Model) and (own := provider(model.recipe, "responses")):
        return own(**arguments)
    dynamics, orthogonal = dynamics_of(model, "irf"), flag(orthogonal, "orthogonal")
    names, generalised = dynamics.names, flag(generalised, "generalised")
    if generalised and not orthogonal:
        raise ModelError("generalised=True and orthogonal=False are two kinds of shock.")
    orthogonal = orthogonal and not generalised and exog is None
    shocks = dynamics.shocks if orthogonal else own_shocks(names)
    if exog is not None:
        shocks = pulses_of(model, exog, generalised)
    responses = dynamics.response_names
    summing: dict[str, Any] = {"cumulated": cumulated_places(cumulative, responses)}
    notes: list[str] = []
    if flag(original, "original"):
        summing, notes = in_original_units(model, summing["cumulated"])
    statistic = ResponseStatistic(
        horizon=whole(horizon, "horizon", 0, limits.HORIZON),
        orthogonal=orthogonal,
        generalised=generalised,
        sizes=_checked_sizes(size, shocks),
        shocks=shocks,
        **summing,
        **dynamics.mapping,
    )
    if statistic.sizes is not None and orthogonal:
        _require_moved(dynamics, statistic.sizes)
    fields = estimate_paths(
        model,
        statistic
        if exog is None
        else exogenous_statistic(model, statistic, shocks.names, statistic.sizes),
        "irf",
        level=level,
        interval=interval,
        keep_draws=keep_draws,
        hac_lags=hac_lags,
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
    if exog is not None:
        fields["_shock_names"] = list(shocks.names)
        notes += feedback_notes(model, shocks.names)
    fields["notes"] = [*fields["notes"], *notes]
    usual = np.full(len(shocks.names), np.nan if orthogonal or generalised else 1.0)
    title = _title(statistic, shocks, "reduced-form errors" if exog is None else "exogenous pulses")
    return Responses(
        generalised=generalised,
        _sizes=usual
        if statistic.sizes is None
        else np.where(np.isnan(statistic.sizes), usual, statistic.sizes),
        orthogonal=statistic.orthogonal,
        cumulative=[responses[i] for i in statistic.cumulated],
        _title=f"{title}, in levels"
        if original
        else cumulated_title(title, statistic.cumulated, responses),
        **fields,
    )


def _checked_sizes(size: Any, shocks: Shocks) -> Array | None:
    if size is None:
        return None
    # R writes sizes by shock as named numbers.
    size = size.to_dict() if isinstance(size, pd.Series) else size
    if not isinstance(size, Mapping):
        return np.full(len(shocks.names), number(size, "size"))
    sizes = np.full(len(shocks.names), np.nan)
    sizes[positions(size, shocks.names, "size")] = [number(each, "size") for each in size.values()]
    return sizes


def _require_moved(dynamics: Dynamics, sizes: Array) -> None:
    unmoved = dynamics.shocks.unmoved(dynamics.impact, dynamics.sigma) & ~np.isnan(sizes)
    if unmoved.any():
        raise ModelError(
            f"size cannot scale the shock {listed(np.array(dynamics.shocks.names)[unmoved])}: it "
            "does not move its own variable on impact, and has no other anchor. cv.name_shocks "
            "gives one."
        )


def _title(statistic: ResponseStatistic, shocks: Shocks, kind: str) -> str:
    """``kind`` names the impulses, unless they are orthogonal or generalised shocks."""
    usual, sizes = "one unit", statistic.sizes
    if statistic.orthogonal or statistic.generalised:
        kind = "generalised shocks" if statistic.generalised else "shocks"
        usual = "one standard deviation"
    if sizes is None or np.isnan(sizes).all():
        return f"Responses to {kind} of {usual}"
    if (sizes == sizes[0]).all():
        return f"Responses to {kind} of size {sizes[0]:g}"
    given = [
        f"{size:g} ({name})" for name, size in zip(shocks.names, sizes, strict=True) if size == size
    ]
    others = f", and otherwise {usual}" if len(given) < len(sizes) else ""
    return f"Responses to {kind} of size {listed(given, quote=False)}{others}"
