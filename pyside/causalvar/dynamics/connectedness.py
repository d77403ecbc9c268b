"""How much of each variable's forecast error comes from the others."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core import limits
from causalvar.core.arguments import whole
from causalvar.core.errors import ModelError
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array, Workers
from causalvar.dynamics.estimate import Request, caption
from causalvar.dynamics.moving_average import ma_matrices
from causalvar.identification.build import reduced_form_of
from causalvar.identification.order_sets import orders_within, precedence_of
from causalvar.models.base import algebra
from causalvar.models.base.build import notes_to_pass_on
from causalvar.models.base.draws import Parameters, parameters_of
from causalvar.models.base.model import LINEAR, Model, fit_of
from causalvar.resampling.intervals import band_columns, bands_of, checked_levels
from causalvar.resampling.run import run
from causalvar.resampling.settings import settings_for
from causalvar.resampling.source import source_of


@record
class Connectedness(Result):
    """Generalised variance shares in percent, and what they add up to.

    Attributes
    ----------
    table : DataFrame
        What each variable (row) receives from each (column). Rows add up to 100.
    total : float
        The mean share that comes from other variables.
    net : Series
        What each variable gives to the others, less what it receives.
    least, most : DataFrame
        The extremes of each cell of the table over all Cholesky orders.
    total_range : pair of float
        The extremes of the total over those orders.
    method : str
        How the bands were made. ``to_frame()`` has them.
    seed : int or None
        The seed of the draws.
    """

    table: pd.DataFrame
    total: float
    net: pd.Series
    least: pd.DataFrame
    most: pd.DataFrame
    total_range: tuple[float, float]
    steps: int
    method: str
    seed: int | None
    # For each level, the ends for the rows of ``to_frame``.
    _bands: dict[float, tuple[Array, Array]]

    _chart: ClassVar[str] = "connectedness"

    @property
    def names(self) -> list[str]:
        """The variables."""
        return list(self.table.columns)

    def _summary(self) -> Summary:
        band = [f" (band {low[-1]:.1f} to {high[-1]:.1f})" for low, high in self._bands.values()]
        nets = self.to_frame().query("measure == 'net'").set_index("giver").rename_axis("variable")
        return [
            f"Connectedness at {self.steps} steps",
            f"Total: {self.total:.1f}%{''.join(band[:1])}. Over Cholesky orders it runs from "
            f"{self.total_range[0]:.1f} to {self.total_range[1]:.1f}%. {self.method}".strip(),
            Table("Percent of each row's variance that comes from each column", self.table),
            Table("Given less received", nets[["point", *band_columns(self._bands)]]),
        ]

    def to_frame(self) -> pd.DataFrame:
        """``measure receiver giver point least most`` and any bands: shares, nets, the total."""
        names, none = self.names, [np.nan] * len(self.names)
        k = len(names)
        return pd.DataFrame(
            {
                "measure": ["share"] * k**2 + ["net"] * k + ["total"],
                "receiver": [*np.repeat(names, k).tolist(), *[""] * (k + 1)],
                "giver": [*names * (k + 1), ""],
                "point": [*self.table.to_numpy().flat, *self.net, self.total],
                "least": [*self.least.to_numpy().flat, *none, self.total_range[0]],
                "most": [*self.most.to_numpy().flat, *none, self.total_range[1]],
                **band_columns(self._bands),
            }
        )


@record
class ConnectednessStatistic:
    """The table's cells, the nets and the total, in one row."""

    steps: int

    def __call__(self, draws: Parameters) -> Array:
        """``[n, K K + K + 1]``."""
        impact = draws.sigma / algebra.deviations(draws.sigma)[:, None, :]
        squares = np.square(ma_matrices(draws.lag_matrices, impact, self.steps - 1)).sum(axis=1)
        table = 100 * squares / squares.sum(axis=2, keepdims=True)
        total = 100 - np.diagonal(table, axis1=1, axis2=2).mean(axis=1, keepdims=True)
        return np.hstack([table.reshape(len(table), -1), table.sum(axis=1) - 100, total])


@by_case()
def connectedness(
    model: Model,
    steps: int = 10,
    *,
    draws: int = 0,
    level: float | Sequence[float] = 0.95,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> Connectedness:
    r"""Measure how much the variables' errors spill into one another (Diebold and Yilmaz 2012).

    .. math:: d_{ij} \propto \sum_{h<H} (C_h \Sigma)_{ij}^2 / \Sigma_{jj},
              \qquad \sum_j d_{ij} = 100

    The shocks are generalised ones, so no order is needed. They overlap, and a common cause counts
    as a spillover both ways: the table measures how connected the series are, and not what causes
    what. The range over Cholesky orders shows what an order would change.

    Parameters
    ----------
    model : VAR, VECM, SEM or SVAR
        The model; its reduced form is used. One from `any_order` limits the orders.
    steps : int
        The forecast's length H, counting the impact as the first step.
    draws : int
        The number of draws for bands, made as by `irf`; 0 gives none.
    level, seed, workers, progress : optional
        As in `irf`.

    Returns
    -------
    Connectedness
        With ``table`` in percent (rows receive), ``total`` and ``net``; and over the Cholesky
        orders ``least``, ``most`` and ``total_range``.

    See Also
    --------
    any_order, fevd

    References
    ----------
    Diebold and Yilmaz (2012)
    Pesaran and Shin (1998)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["prices", "unemployment", "rate"]], lags=4)
    >>> cv.connectedness(model, 8).table.shape
    (3, 3)
    """
    fit_of(model, "connectedness", LINEAR)
    before, model = precedence_of(model), reduced_form_of(model)
    statistic = ConnectednessStatistic(steps=whole(steps, "steps", 1, limits.HORIZON))
    settings = settings_for(model.nobs, draws, seed=seed, workers=workers, progress=progress)
    levels, k, notes = checked_levels(level), len(before), notes_to_pass_on(model)
    with np.errstate(all="ignore"):
        point = statistic(parameters_of(model._fit))[0]
    if not np.isfinite(point).all():
        raise ModelError("the model is so explosive that connectedness overflows. Lower steps.")
    drawn: dict[str, Any] = {"_bands": {}, "method": "", "seed": None}
    if settings.draws:
        source = source_of(model, settings)
        values, _, more, weights, _ = run(source, [statistic], settings)[0]
        request = Request("connectedness", levels, "percentile", 0, settings, point)
        bands = bands_of(values, levels, weights=weights)
        drawn = {
            "_bands": bands,
            "method": caption(source, request, len(values)),
            "seed": settings.seed,
        }
        notes += more
    if orders_within(before).number is None:
        notes.append("The orders were sampled, so the true range over them may be wider.")
    return Connectedness(
        table=model._square(point[: k * k].reshape(k, k)),
        total=float(point[-1]),
        net=pd.Series(point[k * k : -1], model.names, name="net"),
        steps=statistic.steps,
        notes=tuple(notes),
        **_over_orders(model, before, statistic.steps),
        **drawn,
    )


def _over_orders(model: Model, before: Array, steps: int) -> dict[str, Any]:
    fit, orders, k = model._fit, orders_within(before), len(before)
    paths = ma_matrices(fit.lag_matrices[None], np.eye(k)[None], steps - 1)[0]
    # Each variable's variance is a quadratic form in the impact.
    forms = np.einsum("hia,hib->iab", paths, paths)
    impacts = orders.impacts(fit.sigma[None])[0]
    variances = np.array([(impacts @ form * impacts).sum(axis=1) for form in forms])
    shares = 100 * variances / (forms * fit.sigma).sum(axis=(1, 2))[:, None]
    by_shock = [shares[:, orders.variable == shock] for shock in range(k)]
    own = shares[orders.variable, np.arange(len(impacts))] / k
    return {
        "least": model._square(np.column_stack([each.min(axis=1) for each in by_shock])),
        "most": model._square(np.column_stack([each.max(axis=1) for each in by_shock])),
        "total_range": (100 + orders.least_total(-own), 100 - orders.least_total(own)),
    }
