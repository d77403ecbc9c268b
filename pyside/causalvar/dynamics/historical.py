"""The historical decomposition: what each shock contributed to each observation."""

import dataclasses
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core import limits
from causalvar.core.arguments import positions, probability, selection
from causalvar.core.calls import remembers_call
from causalvar.core.errors import ModelError, counted, warn
from causalvar.core.notes import Note
from causalvar.core.recipe import provider
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array, Workers
from causalvar.core.versions import aside
from causalvar.data.exog_lags import without_exog_lags
from causalvar.dynamics.estimate import cumulated_places, cumulated_title
from causalvar.dynamics.moving_average import run_forward
from causalvar.dynamics.residuals import residuals_of
from causalvar.identification.recursive import assumed_order_note
from causalvar.io.dates.labels import date_label, has_dates, span
from causalvar.models.base import algebra
from causalvar.models.base.build import notes_to_pass_on
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Parameters
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import LINEAR, Model, fit_of, structural_shocks
from causalvar.models.base.sampler import Settings
from causalvar.models.base.shocks import OTHER
from causalvar.resampling.intervals import bands_of, few_draws_notes
from causalvar.resampling.run import Drawn, Statistic, run
from causalvar.resampling.settings import settings_for
from causalvar.resampling.source import source_of

_BLOCK_CELLS = 1_000_000
_ROWS_SHOWN = 4
_USUAL_LEVEL = 0.68
# The code of the note that says how the bands were made.
HISTORY_BANDS = "history_bands"
# Parts so much larger than the data cancel, and leave few correct digits in their sum.
_CANCELLING = 1e6


class History(NamedTuple):
    """What a step's own ``history`` gives, already cumulated: the parts, notes and any band."""

    contributions: Array
    notes: Sequence[str] = ()
    band: tuple[Array, Array] | None = None


@record
class HistoryStatistic:
    """What each draw of the parameters makes of the real data."""

    cumulated: list[int]

    def __call__(self, draws: Parameters) -> Array:
        """``[n, T, variable, shock]``."""
        design, impact = draws.design, draws.orthogonal_impact
        roots, scale = algebra.completed(impact, draws.sigma), algebra.deviations(draws.sigma)
        scale = scale[..., None]
        shocks = np.linalg.solve(roots / scale, residuals_of(draws).mT / scale).mT
        histories = (
            passed_through(design, lag_matrices, own, _loadings(root, impact.shape[2]))
            for lag_matrices, own, root in zip(draws.lag_matrices, shocks, roots, strict=True)
        )
        return np.array([summed(design, parts, self.cumulated) for parts in histories])


@record
class HistoricalDecomposition(Result):
    """The data as a baseline plus the contributions of the shocks.

    Attributes
    ----------
    contributions : ndarray
        ``[t, variable, shock]``, for the rows of ``baseline``.
    baseline : DataFrame
        The path without any shock: what the first rows and the model's terms account for.
    cumulative : list of str
        The variables that are summed over time, from the first row fitted.
    exog : dict or None
        For each exogenous column, the part of ``baseline`` that it has added since that row.
    lower, upper : ndarray or None
        With draws, or where the shocks are known by their signs, a band for each contribution.
    seed : int or None
        The seed of the draws that were asked for.
    """

    contributions: Array
    baseline: pd.DataFrame
    cumulative: list[str] = dataclasses.field(default_factory=list)
    exog: dict[str, pd.DataFrame] | None = aside()
    lower: Array | None = None
    upper: Array | None = None
    seed: int | None = aside()
    # The rows at which a later run begins.
    _starts: list[int] | None = None
    # None if they are the variables' names.
    _shock_names: list[str] | None = None

    _chart: ClassVar[str] = "historical"

    @property
    def names(self) -> list[str]:
        """The variables."""
        return list(self.baseline.columns)

    @property
    def shock_names(self) -> list[str]:
        """The shocks. If some are not identified, the last is ``other``: all of those together."""
        return list(self._shock_names or self.names)

    @property
    def _is_panel(self) -> bool:
        return self._starts is not None and self.baseline.index.nlevels == 2

    @property
    def _dates(self) -> pd.Index:
        return self.baseline.index.get_level_values(1) if self._is_panel else self.baseline.index

    @property
    def _title(self) -> str:
        summed = positions(self.cumulative, self.names, "cumulative")
        return cumulated_title("Historical decomposition", summed, self.names)

    def _axes(self) -> dict[str, list[Any]]:
        axes = [
            list(map(date_label, self.baseline.index)),
            self.names,
            self.shock_names,
        ]
        return dict.fromkeys(("contributions", "lower", "upper"), axes)

    def _summary(self) -> Summary:
        last = self.baseline.iloc[-_ROWS_SHOWN:]
        names = ["date" if has_dates(self._dates) else "row"] * last.index.nlevels
        index = last.index.set_names(["unit", names[0]] if self._is_panel else names)
        columns = ["data", "baseline", *(f"{name} shock" for name in self.shock_names)]
        tables = []
        for place, name in enumerate(self.names):
            parts = np.column_stack([last[name], self.contributions[-_ROWS_SHOWN:, place]])
            frame = pd.DataFrame(np.column_stack([parts.sum(axis=1), parts]), index, columns)
            tables.append(Table(f"The last rows of {name}", frame))
        title = (
            f"{self._title}, {span(self._dates.sort_values() if self._is_panel else self._dates)}"
        )
        return [title, "to_frame() and plot() show every row.", *tables]

    def to_frame(
        self,
        *,
        shock: str | Sequence[str] | None = None,
        response: str | Sequence[str] | None = None,
    ) -> pd.DataFrame:
        """A row for each cell: ``date response shock contribution baseline``."""
        chosen = (
            selection(response, self.names, "response"),
            selection(shock, self.shock_names, "shock"),
        )
        i, j, t = (
            grid.ravel() for grid in np.meshgrid(*chosen, range(len(self.baseline)), indexing="ij")
        )
        index, ends = self.baseline.index, {"lower": self.lower, "upper": self.upper}
        return pd.DataFrame(
            {
                **({"unit": index.get_level_values(0)[t]} if self._is_panel else {}),
                "date": self._dates[t],
                "response": self.baseline.columns[i],
                "shock": pd.Index(self.shock_names)[j],
                "contribution": self.contributions[t, i, j],
                "baseline": self.baseline.to_numpy()[t, i],
                **{name: end[t, i, j] for name, end in ends.items() if end is not None},
            }
        )


@by_case()
@remembers_call
def historical_decomposition(
    model: Model,
    *,
    cumulative: bool | str | Sequence[str] = False,
    level: float = 0.68,
    draws: int = 0,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> HistoricalDecomposition:
    r"""Split each observation among the shocks up to its date (Kilian and Lütkepohl 2017).

    .. math:: y_{it} = b_{it} + \sum_j \sum_{s=0}^{t-1} \Psi_s[i, j] \, e_{j, t-s}

    The baseline b is the path that the first rows, the deterministic terms and the exogenous
    variables would have made without any shock.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        The model. Without identified shocks, the Cholesky factor in column order is used.
    cumulative : bool or list of str
        Decompose the level of a differenced variable, as its change since the first row fitted: of
        all, or of those named.
    level : float
        The coverage of the band for each contribution.
    draws : int
        How many draws of the parameters, as in `irf`, each of which decomposes the real data anew.
        0 gives no bands, but that a model from `sign_svar` then uses its own draws.
    seed, workers, progress : optional
        As in `irf`.

    Returns
    -------
    HistoricalDecomposition
        With ``contributions``, ``[t, variable, shock]``, and ``baseline``, a dated table, which
        add up to the data. Shocks that are not identified come last, together, as ``other``.
        ``lower`` and ``upper`` are the bands, which a plot of one shock a panel shows.
        ``plot`` and ``to_frame`` take ``shock`` and ``response``; ``plot`` also takes
        ``labels``, ``start``, ``end``, ``split`` for one panel a shock, and ``exog`` to show the
        exogenous columns' parts too; in a panel, ``unit``.

    See Also
    --------
    irf, fevd

    References
    ----------
    Kilian and Lütkepohl (2017)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.historical_decomposition(model).contributions.shape
    (201, 2, 2)
    """
    fit = fit_of(model, "historical_decomposition", LINEAR)
    design = fit.design
    limits.within_limit(
        design.nobs * design.k**2, limits.CELLS // 10, "numbers in the result", "Fit fewer rows."
    )
    cumulated, own = cumulated_places(cumulative, model.names), provider(model.recipe, "history")
    level, data = (
        probability(level, "level"),
        summed(design, design.sample.values[design.at(0)], cumulated),
    )
    settings = settings_for(model.nobs, draws, seed=seed, workers=workers, progress=progress)
    with np.errstate(all="ignore"):
        contributions, own_notes, band = (own or usual_history)(model, cumulated, level, settings)
        baseline = data - contributions.sum(axis=2)
    shock_names = [*fit.shock_labels.names, OTHER][: contributions.shape[2]]
    if not np.isfinite(baseline).all():
        raise ModelError("the model is so explosive that historical_decomposition overflows.")
    notes = [*notes_to_pass_on(model), *own_notes]
    if band is None and level != _USUAL_LEVEL:
        text = f"level={level:g} is that of the bands, and there are none. Give draws=1000."
        notes.append(warn(Note(text, "level_without_draws")))
    if len(design.runs) > 1:
        notes.append(
            "History starts afresh with each run of rows: earlier shocks are in the baseline."
        )
    if fit.impact is None and design.k > 1:
        notes.append(assumed_order_note(model.names))
    if (np.abs(baseline).max(axis=0) > _CANCELLING * np.abs(data).max(axis=0)).any():
        notes.append(warn("The parts are far larger than the data, and cancel: they mean little."))
    return HistoricalDecomposition(
        contributions=contributions,
        baseline=pd.DataFrame(baseline, design.row_labels, model.names),
        cumulative=[model.names[i] for i in cumulated],
        exog=_exogenous_parts(fit, cumulated),
        lower=band and band[0],
        upper=band and band[1],
        seed=settings.seed if settings.draws else None,
        _starts=[rows.start for rows in design.runs[1:]] or None,
        notes=tuple(notes),
        _shock_names=None if shock_names == model.names else shock_names,
    )


def usual_history(model: Model, cumulated: list[int], level: float, settings: Settings) -> History:
    """The contributions at the estimate, with percentile bands from the model's sampler."""
    parts = summed(model._fit.design, contributions_of(model._fit), cumulated)
    if not settings.draws:
        return History(parts)
    drawn = drawn_histories(model, HistoryStatistic(cumulated=cumulated), level, settings)
    bands = bands_of(drawn.values, [level], workers=settings.workers, weights=drawn.weights)
    return History(parts, drawn.notes, bands[level])


def drawn_histories(model: Model, statistic: Statistic, level: float, settings: Settings) -> Drawn:
    """The draws of a history. Their notes begin with how they were made."""
    source = source_of(model, settings)
    drawn = run(dataclasses.replace(source, quick=False), [statistic], settings)[0]
    count = len(drawn.values)
    clauses = [f"{100 * level:g}% bands from {counted(count, source.noun)}", *source.details]
    method = Note(f"{', '.join(clauses)} (seed {settings.seed}).", HISTORY_BANDS)
    return drawn._replace(notes=[method, *drawn.notes, *few_draws_notes(count, [level])])


def contributions_of(fit: Fit, loadings: Array | None = None) -> Array:
    """``[T, variable, shock]``, with one more column for all the shocks that are not identified.

    ``loadings[j]``, ``[K, variable]``, makes shock j's part of the errors from the K orthogonal
    shocks of the fit. By default that is its own times its impact.
    """
    if loadings is None:
        loadings = _loadings(fit.root, len(fit.shock_labels.names))
    shocks = structural_shocks(fit) / fit.design.root_weights
    return passed_through(fit.design, fit.lag_matrices, shocks, loadings)


def _loadings(root: Array, identified: int) -> Array:
    k = len(root)
    groups = np.minimum(np.arange(k), identified) == np.arange(min(k, identified + 1))[:, None]
    return groups[:, :, None] * root.T


def summed(design: Design, table: Array, cumulated: list[int]) -> Array:
    """A copy of ``[T, variable, ...]`` with some variables summed over each run of rows."""
    table = table.copy()
    for rows in design.runs if cumulated else ():
        table[rows, cumulated] = table[rows, cumulated].cumsum(axis=0)
    return table


def _exogenous_parts(fit: Fit, cumulated: list[int]) -> dict[str, pd.DataFrame] | None:
    design, sample = fit.design, fit.design.sample
    if not sample.exog_names:
        return None
    names = without_exog_lags(sample).exog_names
    own_lags = np.tile(np.eye(len(names)), sample.exog_lags + 1)
    loadings = own_lags[:, :, None] * fit.levels[-len(sample.exog_names) :]
    parts = passed_through(design, fit.lag_matrices, sample.exog[design.at(0)], loadings)
    parts = summed(design, parts, cumulated)
    return {
        name: pd.DataFrame(parts[:, :, j], design.row_labels, list(design.names))
        for j, name in enumerate(names)
    }


def passed_through(design: Design, lag_matrices: Array, series: Array, loadings: Array) -> Array:
    """Run the VAR on each ``series @ loadings[j]``, from zero in each run of rows."""
    return np.concatenate([_one_run(lag_matrices, series[rows], loadings) for rows in design.runs])


def _one_run(lag_matrices: Array, series: Array, loadings: Array) -> Array:
    lags, k, _ = lag_matrices.shape
    paths = np.zeros((len(series), k, len(loadings)))
    size = max(_BLOCK_CELLS // k**2, lags, 1)
    for start in range(0, len(series), size):
        inputs = series[start : start + size] @ loadings
        # Each path has a past of its own, which enters as an input to the first rows.
        for lag, matrix in enumerate(lag_matrices if start else [], start=1):
            carried = (matrix @ paths[start - lag : start]).transpose(2, 0, 1)
            inputs[:, :lag] += carried[:, : inputs.shape[1]]
        block = run_forward(lag_matrices, np.zeros((lags, k)), inputs)
        paths[start : start + size] = block.transpose(1, 2, 0)
    return paths
