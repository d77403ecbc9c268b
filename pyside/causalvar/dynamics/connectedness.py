"""How much of each variable's forecast error comes from the others."""

import dataclasses
import itertools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import numpy as np
import pandas as pd

from causalvar.cases.on_demand import OnDemand
from causalvar.cases.result import Cases, cases_of, table_as_a_case
from causalvar.cases.verbs import by_case
from causalvar.causality.periods import PeriodBands, checked_bands
from causalvar.core import limits
from causalvar.core.arguments import whole
from causalvar.core.calls import remembers_call
from causalvar.core.errors import ModelError
from causalvar.core.record import detached, record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.type_checks import require
from causalvar.core.types import Array, Workers
from causalvar.dynamics.estimate import Request, caption
from causalvar.dynamics.spillovers import ConnectednessStatistic, RangeOverOrders
from causalvar.identification.build import reduced_form_of
from causalvar.identification.order_sets import are_sampled, precedence_of
from causalvar.models.base.build import notes_to_pass_on
from causalvar.models.base.draws import parameters_of
from causalvar.models.base.model import LINEAR, Model, fit_of
from causalvar.resampling.intervals import Bands, band_columns, bands_of, checked_levels
from causalvar.resampling.run import run
from causalvar.resampling.settings import settings_for
from causalvar.resampling.source import source_of

_OVER_ORDERS = ("least", "most", "total_range")
_DEFERRED = ("table", "net", *_OVER_ORDERS)
_CHUNK_CELLS = 1_000_000

# A field that is stored as None is found when it is asked for, so no reader sees None.
if TYPE_CHECKING:
    _Frame: TypeAlias = pd.DataFrame
    _Series: TypeAlias = pd.Series
else:
    _Frame, _Series = pd.DataFrame | None, pd.Series | None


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
        The extremes of each cell of the table over all Cholesky orders. Where the orders are too
        many to go through, these and ``total_range`` are found when they are first asked for.
    total_range : pair of float
        The extremes of the total over those orders.
    bands : Cases or None
        With ``periods``, the part of all this that lies in each band. The parts add up to it.
    method : str
        How the intervals were made. ``to_frame()`` has them.
    seed : int or None
        The seed of the draws.
    """

    table: _Frame
    total: float
    net: _Series
    least: _Frame
    most: _Frame
    total_range: tuple[float, float] | None
    steps: int
    method: str
    seed: int | None
    bands: Cases | None = None
    # For each level, the ends for the rows of ``to_frame``.
    _bands: dict[float, tuple[Array, Array]]
    # What the range over orders comes from, if it is not stored.
    _range: RangeOverOrders | None = None
    # The estimates in the order of ``to_frame``, if ``table`` and ``net`` are not stored.
    _estimates: Array | None = None

    _chart: ClassVar[str] = "connectedness"

    @property
    def names(self) -> list[str]:
        """The variables."""
        return list(self.table.columns)

    @property
    def given(self) -> pd.Series:
        """What each variable gives to the others: its column, without its own share."""
        table = self.table
        return (table.sum() - np.diag(table)).rename("given")

    @property
    def received(self) -> pd.Series:
        """What each variable receives from the others: its row, without its own share."""
        table = self.table
        return (table.sum(axis="columns") - np.diag(table)).rename("received")

    @property
    def pairwise(self) -> pd.DataFrame:
        """What each column gives to each row, less the reverse. Columns add up to ``net``."""
        return self.table - self.table.T

    def _views(self) -> dict[str, Any]:
        derived = ["names", "given", "received", "pairwise"]
        return {name: getattr(self, name) for name in derived}

    def _try_reading(self) -> None:
        repr(self)

    def _summary(self) -> Summary:
        band = [f" (band {low[-1]:.1f} to {high[-1]:.1f})" for low, high in self._bands.values()]
        ends = vars(self)["total_range"]
        orders = (
            " Over Cholesky orders it runs from {:.1f} to {:.1f}%.".format(*ends) if ends else ""
        )
        nets = slice(self.table.size, -1)
        flows = pd.concat([self.given, self.received, self.net], axis="columns").assign(
            **{name: end[nets] for name, end in band_columns(self._bands).items()}
        )
        parts: Summary = [
            f"Connectedness at {self.steps} steps",
            f"Total: {self.total:.1f}%{''.join(band[:1])}.{orders} {self.method}".strip(),
            Table("Percent of each row's variance that comes from each column", self.table),
            Table("Given less received", flows.rename_axis("variable")),
        ]
        if self.bands is not None:
            totals = pd.DataFrame({"total": [each.total for each in self.bands.values()]})
            index = pd.Index(self.bands.labels, name="periods")
            parts.append(Table("The total, by band", totals.set_axis(index)))
        return parts

    @property
    def _row(self) -> Array:
        """The estimates in the order of ``to_frame``."""
        if self._estimates is not None:
            return self._estimates
        return np.concatenate([self.table.to_numpy().ravel(), self.net, [self.total]])

    def to_frame(self) -> pd.DataFrame:
        """``measure receiver giver point least most`` and any bands: shares, nets, the total."""
        least, most, total_range = (getattr(self, name) for name in _OVER_ORDERS)
        none = [np.nan] * len(least)
        table = _without_range(self)
        table.insert(4, "least", [*least.to_numpy().flat, *none, total_range[0]])
        table.insert(5, "most", [*most.to_numpy().flat, *none, total_range[1]])
        return table


@table_as_a_case.register
def _without_range(result: Connectedness) -> pd.DataFrame:
    columns = {"point": result._row, **band_columns(result._bands)}
    return pd.DataFrame(_row_names(result.names) | columns)


def _found_when_asked(name: str) -> property:
    def get(result: Connectedness) -> Any:
        if (stored := vars(result)[name]) is not None or result._range is None:
            return detached(stored)
        if name in _OVER_ORDERS:
            return detached(result._range.ends[name])
        names, k = result._range.names, len(result._range.names)
        if name == "net":
            return pd.Series(result._row[k * k : -1], names, name="net", copy=True)
        return pd.DataFrame(result._row[: k * k].reshape(k, k), names, names, copy=True)

    return property(get, lambda result, value: vars(result).update({name: value}))


for _name in _DEFERRED:
    setattr(Connectedness, _name, _found_when_asked(_name))


def _row_names(names: list[str]) -> dict[str, list[str]]:
    k = len(names)
    return {
        "measure": ["share"] * k**2 + ["net"] * k + ["total"],
        "receiver": [*np.repeat(names, k).tolist(), *[""] * (k + 1)],
        "giver": [*names * (k + 1), ""],
    }


def _result(
    rows: Array,
    orders: RangeOverOrders,
    periods: PeriodBands,
    intervals: Bands,
    **fields: Any,
) -> Connectedness:
    """The result of one model's statistic ``[1 + bands, value]``."""
    shared: dict[str, Any] = {**dict.fromkeys(_DEFERRED), "method": "", "seed": None, **fields}

    def part(place: int, **own: Any) -> Connectedness:
        return Connectedness(
            total=float(rows[place, -1]),
            _estimates=rows[place],
            steps=orders.steps,
            _bands={level: (low[place], high[place]) for level, (low, high) in intervals.items()},
            **shared | own,
        )

    parts = {
        name: part(place, _range=dataclasses.replace(orders, periods=band), notes=())
        for place, (name, band) in enumerate(periods.items(), start=1)
    }
    return part(0, _range=orders, bands=cases_of(parts, "band", "joint") if parts else None)


@record
class ConnectednessByDate(OnDemand):
    """Many dates' connectedness: ``rows`` is the statistic of these stacked models."""

    names: list[str]
    steps: int
    periods: PeriodBands
    rows: Array
    lag_matrices: Array
    sigma: Array

    def _require_sound(self) -> None:
        k, count = len(self.names), len(self.sigma)
        require(self.rows.shape == (count, 1 + len(self.periods), k * k + k + 1), "'rows'")
        require(self.lag_matrices.shape[:1] + self.lag_matrices.shape[2:] == (count, k, k), "lags")

    def __len__(self) -> int:
        return len(self.rows)

    def make(self, place: int) -> Connectedness:
        """One date's."""
        orders = RangeOverOrders(
            names=self.names,
            lag_matrices=self.lag_matrices[place],
            sigma=self.sigma[place],
            before=np.zeros(self.sigma.shape[1:], dtype=bool),
            steps=self.steps,
            periods=None,
        )
        return _result(self.rows[place], orders, self.periods, {})

    def table(self) -> pd.DataFrame:
        """Every date's, without the range over orders."""
        one = pd.DataFrame(_row_names(self.names))
        table = one.take(np.tile(np.arange(len(one)), len(self))).reset_index(drop=True)
        return table.assign(point=self.rows[:, 0].ravel())


def _all_dates(
    models: Cases, *, steps: Any, periods: Any, draws: Any, level: Any, **_: Any
) -> tuple[ConnectednessByDate, list[str]] | None:
    if whole(draws, "draws") or not isinstance(models._results, OnDemand):
        return None
    if (forms := models._results.reduced_forms()) is None:
        return None
    checked_levels(level)
    model = models._at(0)
    statistic, bands = _statistic(model, steps, periods)
    size = max(1, _CHUNK_CELLS // (statistic.steps * forms.sigma[0].size))
    chunks = (slice(first, first + size) for first in range(0, len(models), size))
    with np.errstate(all="ignore"):
        rows = np.concatenate([statistic.of(forms.lag_matrices[c], forms.sigma[c]) for c in chunks])
    if not np.isfinite(rows).all():
        return None
    stack = ConnectednessByDate(
        names=model.names,
        steps=statistic.steps,
        periods=bands,
        rows=rows,
        lag_matrices=forms.lag_matrices,
        sigma=forms.sigma,
    )
    return stack, _band_notes(bands, statistic.steps)


def _statistic(
    model: Model, steps: Any, periods: Any
) -> tuple[ConnectednessStatistic, PeriodBands]:
    steps, design = whole(steps, "steps", 1, limits.HORIZON), model._fit.design
    bands = {} if periods is None else _all_periods(checked_bands(periods, design.index))
    cells = steps * max(design.k**2, steps if bands else 0)
    limits.within_limit(cells, limits.CELLS // 10, "numbers in the result", "Ask for fewer steps.")
    return ConnectednessStatistic(steps=steps, periods=tuple(bands.values())), bands


def _all_periods(bands: PeriodBands) -> PeriodBands:
    """These bands, and then those that they leave out."""
    ordered = [(2.0, 2.0), *sorted(bands.values()), (np.inf, np.inf)]
    rest = {}
    for (_, end), (start, _) in itertools.pairwise(ordered):
        if start < end:
            raise ModelError(
                f"periods has bands that overlap from {start:g} to {end:g}, so they could not add "
                "up to the whole. Let each begin where another ends."
            )
        if end < start:
            rest[f"{end:g} to {start:g}"] = (end, start)
    return bands | rest


def _band_notes(bands: PeriodBands, steps: int) -> list[str]:
    if (longest := max((shortest for shortest, _ in bands.values()), default=0)) <= steps:
        return []
    return [
        f"{steps} steps cannot tell cycles of {longest:g} rows from longer ones, so the bands run "
        f"into one another. Try steps={3 * round(longest)}."
    ]


@by_case(batch=_all_dates)
@remembers_call
def connectedness(
    model: Model,
    steps: int = 10,
    *,
    draws: int = 0,
    level: float | Sequence[float] = 0.95,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
    periods: Sequence[float] | Mapping[str, Sequence[float]] | None = None,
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
    periods : pair of float or dict of pairs, optional
        Bands of periods, in rows, among which to split the shares (Baruník and Křehlík 2018), as
        in `geweke`. The periods that they leave out form further bands. ``steps`` should exceed
        the longest period that divides two bands.

    Returns
    -------
    Connectedness
        With ``table`` in percent (rows receive), ``total``, ``given``, ``received``, ``net`` and
        ``pairwise``; over the Cholesky orders ``least``, ``most`` and ``total_range``; and with
        ``periods``, ``bands``. ``plot(network=True)`` draws the net flows.

    See Also
    --------
    any_order, fevd, geweke
    over_time : Rolling windows.

    References
    ----------
    Baruník and Křehlík (2018)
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
    statistic, bands = _statistic(model, steps, periods)
    settings = settings_for(model.nobs, draws, seed=seed, workers=workers, progress=progress)
    levels, fit = checked_levels(level), model._fit
    notes = [*notes_to_pass_on(model), *_band_notes(bands, statistic.steps)]
    with np.errstate(all="ignore"):
        point = statistic(parameters_of(fit))[0]
    if not np.isfinite(point).all():
        raise ModelError("the model is so explosive that connectedness overflows. Lower steps.")
    intervals, drawn = {}, {}
    if settings.draws:
        source = source_of(model, settings)
        source = dataclasses.replace(source, cells=source.cells + statistic.steps * fit.sigma.size)
        values, _, more, weights, _ = run(source, [statistic], settings)[0]
        request = Request("connectedness", levels, "percentile", 0, settings, point)
        intervals = bands_of(values, levels, weights=weights)
        drawn = {"method": caption(source, request, len(values)), "seed": settings.seed}
        notes += more
    if sampled := are_sampled(before):
        notes.append("The orders were sampled, so the true range over them may be wider.")
    orders = RangeOverOrders(
        names=model.names,
        lag_matrices=fit.lag_matrices,
        sigma=fit.sigma,
        before=before,
        steps=statistic.steps,
        periods=None,
    )
    result = _result(point, orders, bands, intervals, notes=tuple(notes), **drawn)
    # A copy reads every field, and so stores it.
    return result if sampled else dataclasses.replace(result, _range=None, _estimates=None)
