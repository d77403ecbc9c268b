"""The regressions of a local projection: their rows, their estimates and their scores."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from causalvar.core.errors import DataError, counted, listed
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.data.sample import TRENDS, Sample
from causalvar.identification.instruments.instrument import Instrument, present
from causalvar.identification.instruments.regression import clock_of, first_stage
from causalvar.models.base.algebra import residualize
from causalvar.models.base.design_checks import SINGULAR
from causalvar.models.base.effects import halves
from causalvar.models.base.hac import bartlett_sums
from causalvar.projections.effects import StateEffects, span_of

# The covariances that add a lag to the controls, and so need no autocovariances.
AUGMENTED = ("augmented", "dates")
BY_DATE = ("dates", "driscoll-kraay")
# With fewer degrees of freedom, the residuals say nothing of the variance.
_LEAST_FREEDOM = 2


class Projection(NamedTuple):
    """One horizon's estimates. Scores have a row for each of ``rows``.

    Attributes
    ----------
    counts : ndarray
        How many of the rows each response has.
    regressors : int
        How many there are, without those that repeat others.
    events : float
        The effective number of rows in which the impulse moves.
    scores, denominator : ndarray
        ``[row, response]``: of the response, and of the log of the first stage's effect.
    first_stage : pair of float or None
        The classic and the robust F.
    """

    rows: Array
    counts: Array
    regressors: int
    events: float
    point: Array
    scores: Array
    denominator: Array
    first_stage: tuple[float, float] | None


@record
class Regressions:
    """What is regressed on what. Variables are given by their places.

    Attributes
    ----------
    sample : Sample
        With NaN where a column has not begun, or has ended.
    lags : int
        Those among the controls, the one that augments them included.
    hac_lags : int or None
        The bandwidth, or None for one more than the horizon.
    responses : list of int or None
        None stands for all variables.
    state : ndarray or None
        Each row's weight on the state whose responses these are, before it is lagged.
    smooth : bool
        Whether that weight lies between 0 and 1, so that both states share their rows.
    """

    sample: Sample
    impulse: int
    before: list[int]
    cumulated: list[int]
    lags: int
    instrument: Instrument | None
    cov: str
    hac_lags: int | None
    responses: list[int] | None = None
    multiplier: bool = False
    state: Array | None = None
    smooth: bool = False
    jackknife: bool = False

    @property
    def outcomes(self) -> list[int]:
        """The variables that get a response."""
        return self.responses or list(range(len(self.sample.names)))

    @property
    def has_constants(self) -> bool:
        """Whether each unit has a constant."""
        return "const" in TRENDS[self.sample.trend]

    @property
    def in_two_stages(self) -> bool:
        """Without an instrument, the impulse at date t is that of a multiplier's summed one."""
        return self.multiplier or self.instrument is not None

    @property
    def can_be_drawn(self) -> bool:
        """Whether samples of a VAR can give the critical values."""
        plain = not (self.in_two_stages or self.sample.time_effects or self.jackknife)
        return plain and self.state is None

    @property
    def has_robust_sets(self) -> bool:
        """Whether there is one impulse and one instrument, as Anderson-Rubin sets need."""
        single = self.multiplier if self.instrument is None else len(self.instrument.names) == 1
        return single and not (self.smooth or self.jackknife)

    @cached_property
    def _units(self) -> Array:
        return self.sample.unit_of

    @cached_property
    def instrument_values(self) -> Array | None:
        """``[row, instrument]``."""
        return None if self.instrument is None else self.instrument.on(self.sample.row_labels)

    @cached_property
    def _clock(self) -> Array:
        return clock_of(self.sample)

    @cached_property
    def dates(self) -> Array:
        """Each row's period, unless numbered units start apart: then only their labels tell."""
        periods, dates = self.sample.periods, self.sample.date_of
        return periods if (np.unique(periods, return_inverse=True)[1] == dates).all() else dates

    @cached_property
    def _regressors(self) -> tuple[Array, Array, Array]:
        """The starts, with their controls and what moves the impulse in them."""
        sample, values = self.sample, self.sample.values
        reach = max(self.lags, self.state is not None)
        rows = np.arange(reach, len(self._clock))
        unbroken = self._clock[rows] - self._clock[rows - reach] == reach
        rows = rows[unbroken & (self._units[rows] == self._units[rows - reach])]
        if self.state is not None:
            weights = self.state[rows - 1]
            rows = rows[~np.isnan(weights) if self.smooth else weights == 1]
        columns = [values[rows - lag] for lag in range(1, self.lags + 1)]
        columns += [values[np.ix_(rows, self.before)], sample.exog[rows]]
        if "trend" in TRENDS[sample.trend]:
            columns.append(sample.periods[rows, None] + 1.0)
        controls, impulse = np.hstack(columns), values[rows, self.impulse, None]
        sources = impulse if self.instrument_values is None else self.instrument_values[rows]
        known = present(controls) & present(impulse) & present(sources)
        return rows[known], controls[known], sources[known]

    @property
    def starts(self) -> Array:
        """The rows that have the impulse, all controls and any instrument, in the state if any."""
        return self._regressors[0]

    def pairs(self, horizon: int, *, unbroken: bool = False) -> tuple[Array, Array]:
        """Which starts have a row so far ahead, and that row. A sum needs those between too."""
        wanted = self._clock[self.starts] + horizon
        ends = np.minimum(self._clock.searchsorted(wanted), len(self._clock) - 1)
        found = (self._clock[ends] == wanted) & (self._units[ends] == self._units[self.starts])
        if unbroken or self.cumulated:
            found &= ends - self.starts == horizon
        return found, ends[found]

    def bandwidth(self, horizon: int) -> int:
        """How many autocovariances of the scores enter the variance."""
        return horizon + 1 if self.hac_lags is None else self.hac_lags

    def on_calendar(self, rows: Array, scores: Array, *, by_date: bool = False) -> Array:
        """Scores in a row for each period, with zeros between, or added up over the units."""
        times = self.dates if by_date or self.cov in BY_DATE else self._clock
        spread = np.zeros((times.max() + 1, *scores.shape[1:]))
        np.add.at(spread, times[rows], scores)
        return spread

    def summed(self, rows: Array, scores: Array, horizon: int, *, by_date: bool = False) -> Array:
        """Rows whose cross-product is the covariance of the estimates with these scores."""
        spread = self.on_calendar(rows, scores, by_date=by_date)
        return bartlett_sums(spread, self.bandwidth(horizon))

    def at(self, horizon: int) -> Projection:
        """Each response at one horizon, on all the rows that it has."""
        found, ends = self.pairs(horizon)
        places, values = np.flatnonzero(found), self.sample.values
        rows, ahead = self.starts[places], values[ends]
        if self.cumulated:
            summed = values[:, self.cumulated]
            ahead[:, self.cumulated] = sum(summed[rows + step] for step in range(horizon + 1))
        impulse = ahead[:, self.impulse] if self.multiplier else values[rows, self.impulse]
        table = np.column_stack([impulse, ahead[:, self.outcomes]])
        known = ~np.isnan(table[:, 1:] + table[:, :1])
        alike: dict[bytes, list[int]] = {}
        for response, own in enumerate(known.T):
            alike.setdefault(own.tobytes(), []).append(response)
        point, scores = np.zeros(known.shape[1]), np.zeros((2, *known.shape))
        # The response that has the most rows comes last, and speaks for the horizon.
        for group in sorted(alike.values(), key=lambda group: known[:, group[0]].sum()):
            own = known[:, group[0]]
            self._require_rows(rows[own], horizon, group if len(alike) > 1 else [])
            fit = self._corrected(places[own], table[np.ix_(own, [0, *np.add(group, 1)])], horizon)
            point[group] = fit.point
            scores[np.ix_([0, 1], own, group)] = fit.scores, fit.denominator
        fixed = [] if horizon else self.before
        if self.multiplier or not horizon:
            fixed = [*fixed, self.impulse]
        for response in np.flatnonzero(np.isin(self.outcomes, fixed)).tolist():
            point[response], scores[0, :, response] = self.outcomes[response] == self.impulse, 0.0
        return fit._replace(
            rows=rows,
            counts=known.sum(axis=0),
            point=point,
            scores=scores[0],
            denominator=scores[1],
        )

    def innovations(self) -> tuple[Array, Array]:
        """The starts that have every variable, and what the controls leave of those with news."""
        rows, controls, _ = self._regressors
        known = present(self.sample.values[rows])
        rows, controls, values = rows[known], controls[known], self.sample.values[rows[known]]
        effects = StateEffects(self._groupings(rows), np.ones((len(rows), 1)))
        values = effects.removed_from(values)
        news = residualize(values, span_of(effects.removed_from(controls)))
        return rows, news[
            :, np.linalg.norm(news, axis=0) > SINGULAR * np.linalg.norm(values, axis=0)
        ]

    def _groupings(self, rows: Array) -> list[Array]:
        """What has a constant of its own: each unit, each date, or both."""
        groupings = [self._units[rows]] if self.has_constants else []
        return [*groupings, self.sample.date_of[rows]] if self.sample.time_effects else groupings

    def require_starts(self) -> None:
        """Refuse lags that leave too few rows even on impact."""
        self._require_rows(self.starts, 0, [])

    def _require_rows(self, rows: Array, horizon: int, responses: list[int]) -> None:
        """Refuse too few rows. ``responses`` are those that have them, if others have more."""
        _, controls, sources = self._regressors
        constants = [max(1, len(np.unique(groups))) for groups in self._groupings(rows)]
        size = (controls.shape[1] + sources.shape[1] + sum(constants)) * (1 + self.smooth)
        if len(rows) >= (size + _LEAST_FREEDOM) * (1 + self.jackknife):
            return
        way_out = f"The longest horizon that fits is {horizon - 1}; or use" if horizon else "Use"
        way_out += " fewer lags or variables."
        if responses:
            short = listed(self.sample.names[self.outcomes[each]] for each in responses)
            way_out += f" The other columns have more rows: responses= can leave out {short}."
        raise DataError(
            f"too few rows: horizon {horizon} leaves {counted(len(rows), 'row')}"
            f"{' with an instrument' if self.instrument else ''} for {counted(size, 'regressor')}"
            f"{' in each half of the jackknife' if self.jackknife else ''}. {way_out}"
        )

    def _corrected(self, places: Array, table: Array, horizon: int) -> Projection:
        """The regression or, with the jackknife, twice that less the mean of its two halves'.

        The scores combine as the estimates do, so the errors include the correction's own noise.
        """
        whole = self._regression(places, table, horizon)
        if not self.jackknife:
            return whole
        point, scores = 2 * whole.point, 2 * whole.scores
        for half in halves(self._units[whole.rows]):
            fit = self._regression(places[half], table[half], horizon)
            point -= fit.point / 2
            scores[half] -= fit.scores / 2
        return whole._replace(point=point, scores=scores)

    def _regression(self, places: Array, table: Array, horizon: int) -> Projection:
        """Of the table's later columns on its first, the impulse, in some of the starts."""
        rows, controls, sources = (part[places] for part in self._regressors)
        states = np.ones((len(rows), 1))
        if self.smooth and self.state is not None:
            states = np.column_stack([self.state[rows - 1], 1 - self.state[rows - 1]])
        groupings = self._groupings(rows)
        if groupings:
            # The constants make up for it, and a high level then costs no digits.
            table, controls, sources = (part - part[0] for part in (table, controls, sources))

        def by_state(columns: Array) -> Array:
            return np.hstack([columns * weight[:, None] for weight in states.T])

        effects, count = StateEffects(groupings, states), states.shape[1]
        basis = span_of(effects.removed_from(by_state(controls)))
        moving = np.hstack([by_state(table[:, :1]), by_state(sources)])
        rest = residualize(effects.removed_from(np.hstack([moving, table[:, 1:]])), basis)
        impulses, sources, outcomes = np.hsplit(rest, [count, moving.shape[1]])
        fitted = self._fitted(impulses, sources, np.linalg.norm(moving, axis=0), horizon)
        weights, held = fitted @ np.linalg.inv(fitted.T @ fitted), basis.shape[1] + effects.rank
        points, own = weights.T @ outcomes, weights[:, :1] * self._inflation(rows, held + count)
        strength = None
        if self.in_two_stages:
            strength = self._strength(rows, impulses, fitted, sources, held, horizon)
        return Projection(
            rows=rows,
            counts=np.full(outcomes.shape[1], len(rows)),
            regressors=held + count,
            events=np.square(own).sum() ** 2 / (own**4).sum(),
            point=points[0],
            # The residual is that of the impulse itself, not of its fitted value.
            scores=own * (outcomes - impulses @ points),
            denominator=np.broadcast_to(own * (impulses - fitted)[:, :1], outcomes.shape),
            first_stage=strength,
        )

    def _inflation(self, rows: Array, regressors: int) -> float:
        """The root of HC1's factor, for single rows or for clusters of a date."""
        if self.cov not in AUGMENTED:
            return 1.0
        clusters = len(np.unique(self.sample.date_of[rows])) if self.cov == "dates" else len(rows)
        if min(clusters - 1, len(rows) - regressors) < 1:
            raise DataError("too few dates are left for a standard error. Use a shorter horizon.")
        return np.sqrt(clusters / (clusters - 1) * (len(rows) - 1) / (len(rows) - regressors))

    def _strength(
        self, rows: Array, impulses: Array, fitted: Array, sources: Array, held: int, horizon: int
    ) -> tuple[float, float]:
        """The first stage's classic and robust F.

        With a smooth state they are of what the instruments do not also predict in the other
        state's impulse (Sanderson and Windmeijer 2016).
        """
        if self.instrument is None and not horizon:
            return np.inf, np.inf
        impulse = impulses[:, 0]
        if self.smooth:
            slope = (fitted[:, 1] @ impulse) / (fitted[:, 1] @ fitted[:, 1])
            impulse = impulse - slope * impulses[:, 1]
        factor, freedom = self._inflation(rows, held + sources.shape[1]), sources.shape[1]
        classic, robust = first_stage(
            impulse, sources, held, lambda scores: self.summed(rows, factor * scores, horizon)
        )
        return classic / (freedom - self.smooth), robust / (freedom - self.smooth)

    def _fitted(self, impulses: Array, sources: Array, lengths: Array, horizon: int) -> Array:
        """The part of the impulse that is used: all of it, or what the instruments predict."""
        name, where = self.sample.names[self.impulse], f"in the rows of horizon {horizon}"
        controls = "controls and time effects" if self.sample.time_effects else "controls"
        count = impulses.shape[1]
        if _repeats(impulses, lengths[:count]):
            raise DataError(
                f"the impulse '{name}' is constant, or exactly predicted by the {controls}, "
                f"{where}, so it holds no news."
            )
        if not self.in_two_stages:
            return impulses
        basis = np.linalg.qr(sources)[0]
        fitted = basis @ (basis.T @ impulses)
        if _repeats(sources, lengths[count:]) or _repeats(fitted, np.linalg.norm(impulses, axis=0)):
            names = self.instrument.names if self.instrument else [name]
            raise DataError(
                f"the instrument {listed(names)} says nothing of '{name}' {where}: it is constant "
                f"there, or repeats the {controls} or another instrument."
            )
        return fitted


def _repeats(columns: Array, lengths: Array) -> bool:
    """Whether those before it leave next to nothing of some column's original length."""
    return bool((np.abs(np.linalg.qr(columns, "r").diagonal()) <= SINGULAR * lengths).any())
