"""Samples from a known process or from a fitted model."""

import math
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core import limits, seeds
from causalvar.core.arguments import choice, number, whole
from causalvar.core.errors import ModelError, counted, listed
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.dynamics.moving_average import run_forward
from causalvar.dynamics.process import Process, dynamics_of
from causalvar.io.dates.labels import future_index, has_dates
from causalvar.models.base import algebra
from causalvar.models.base.algebra import UNIT_ROOT_GAP
from causalvar.models.base.design import Design
from causalvar.models.base.model import SVAR, Model, structural_shocks
from causalvar.models.base.panel import effects_of
from causalvar.resampling.schemes import regimes

# A stable process runs unseen until its start has faded to this share, within these bounds.
_FADED, _FEWEST_UNSEEN, _MOST_UNSEEN = 1e-4, 100, 100_000
# The last whole year that a pandas timestamp in nanoseconds can hold.
_LAST_YEAR = 2261


@record
class Simulator:
    """The rows that follow ``start``, of which the first ``unseen`` are thrown away.

    Attributes
    ----------
    drift, spread : ndarray
        ``[t, K]``: what the terms add to each variable, and each shock's standard deviation.
    pool : ndarray or None
        Standardised shocks to resample whole rows of.
    tails : float or None
        The degrees of freedom of Student-t shocks.
    """

    lag_matrices: Array
    impact: Array
    start: Array
    drift: Array
    spread: Array
    unseen: int
    pool: Array | None
    tails: float | None

    def rows(self, seed: int, draw: int = 0) -> Array:
        """One sample, which depends only on the seed and the draw's number."""
        random, shape = seeds.generator(seed, draw), self.drift.shape
        if self.pool is not None:
            shocks = self.pool[random.integers(len(self.pool), size=shape[0])]
        elif self.tails is not None:
            shocks = random.standard_t(self.tails, shape) * math.sqrt(1 - 2 / self.tails)
        else:
            shocks = random.standard_normal(shape)
        inputs = self.drift + (shocks * self.spread) @ self.impact.T
        rows = run_forward(self.lag_matrices, self.start, inputs[None])[0, self.unseen :]
        # Beyond this, cross-products of the rows overflow.
        if not np.abs(rows).max() < 1e150:
            raise ModelError("the model is so explosive that its sample overflows. Lower nobs.")
        return rows


def simulate(
    model: Model | Process, nobs: int, *, shocks: str | float = "normal", seed: int | None = None
) -> pd.DataFrame:
    r"""Draw a sample from a known process or a fitted model (Krolzig 2003, equations 1 and 2).

    .. math:: y_t = C d_t + A_1 y_{t-1} + \dots + A_p y_{t-p} + B e_t

    A stable process starts in its stationary distribution, and any other from zeros. A fitted
    model starts from its data's first p rows, and keeps its dates, deterministic terms, exogenous
    variables, weights and break in variance. The sample has no gaps. A panel gives ``nobs`` rows
    for each unit, labelled by unit and date.

    Parameters
    ----------
    model : known process, VAR, SVAR, VECM or SEM
        The truth. B is its ``impact``, or the Cholesky factor of ``sigma`` if it has none.
    nobs : int
        The number of rows. A model with exogenous variables or weights has them for only its own
        ``nobs`` rows.
    shocks : {"normal", "residual"} or float
        Independent standard normal shocks; whole rows of the fitted model's own; or Student-t
        shocks of variance 1, with this many degrees of freedom.
    seed : int, optional
        The same seed gives the same sample.

    Returns
    -------
    DataFrame
        One column for each variable. ``attrs["seed"]`` records the seed.

    See Also
    --------
    var_process, monte_carlo

    References
    ----------
    Krolzig (2003)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.simulate(model, 100, seed=1).shape
    (100, 2)
    """
    names = dynamics_of(model, "simulate").names
    nobs, seed = whole(nobs, "nobs", 1, limits.ROWS), seeds.resolve_seed(seed)
    if isinstance(model, Process):
        sample = pd.DataFrame(simulator_of(model, nobs, shocks).rows(seed), columns=names)
    else:
        design = model._fit.design
        limits.within_limit(nobs * len(design.sample.units), limits.ROWS, "rows of all units")
        tables = [
            pd.DataFrame(
                simulator_of(model, nobs, shocks, unit).rows(seed, unit),
                _dates(design.index[run], nobs),
                names,
            )
            for unit, run in enumerate(_first_runs(design))
        ]
        units, by = design.sample.units, design.sample.by
        level = design.index.name or ("date" if has_dates(design.index) else "row")
        sample = pd.concat(tables, keys=units, names=[by, level]) if units else tables[0]
    sample.attrs["seed"] = seed
    return sample


def simulator_of(model: Model | Process, nobs: int, shocks: Any, unit: int = 0) -> Simulator:
    """What draws samples of ``nobs`` rows from a model, or from one unit of a panel."""
    dynamics = dynamics_of(model, "simulate")
    names, lag_matrices = dynamics.names, dynamics.lag_matrices
    impact = algebra.completed(dynamics.impact, dynamics.sigma)
    limits.within_limit(nobs * len(names), limits.CELLS // 10, "numbers in a sample")
    resample, tails = _checked_shocks(shocks, model)
    pool = None
    if isinstance(model, Process):
        start, unseen = _stationary_start(model)
        drift = np.tile(model.const.to_numpy(), (unseen + nobs, 1))
        spread = np.ones(drift.shape)
    else:
        fit, unseen = model._fit, 0
        design, sample, lags = fit.design, fit.design.sample, model.lags
        require_own_rows(model, lags + nobs, "the model", unit)
        top = _first_runs(design)[unit].start
        first = design.positions[top]
        start = sample.values[first - lags : first]
        terms = sample.deterministic_at(np.full(nobs, first), np.arange(nobs))
        if sample.exog_names:
            terms = np.hstack([terms, sample.exog[first : first + nobs]])
        drift = terms @ fit.terms
        if sample.absorbs:
            # Time effects stay at their mean, 0.
            drift += effects_of(fit)[0][unit]
        spread = np.ones(drift.shape)
        if fit.breaks and isinstance(model, SVAR):
            later = sample.periods[design.positions[fit.breaks[0]]] - sample.periods[first]
            spread[later:] = np.sqrt(model.variance_ratios.to_numpy())
        if sample.weights is not None:
            spread /= design.root_weights[top : top + nobs]
        if resample:
            own = structural_shocks(fit)
            parts = [own[rows] - own[rows].mean(axis=0) for rows in regimes(len(own), fit.breaks)]
            pool = np.vstack([part / part.std(axis=0) for part in parts])
    return Simulator(
        lag_matrices=lag_matrices,
        impact=impact,
        start=start,
        drift=drift,
        spread=spread,
        unseen=unseen,
        pool=pool,
        tails=tails,
    )


def _first_runs(design: Design) -> list[slice]:
    """Each unit's first run among the T rows."""
    unit_of = design.sample.unit_of[design.at()]
    runs = {unit_of[run.start]: run for run in reversed(design.runs)}
    return list(runs.values())[::-1]


def require_own_rows(model: Model, rows: int, role: str, unit: int = 0) -> None:
    """Refuse more rows than a model's exogenous variables or weights cover."""
    sample, run = model._fit.design.sample, _first_runs(model._fit.design)[unit]
    given = [f"'{name}'" for name in sample.exog_names]
    given += ["its weights"] if sample.weights is not None else []
    if given and rows > model.lags + (own := run.stop - run.start):
        raise ModelError(
            f"nobs is too large: {role} has {listed(given, quote=False)} for only "
            f"{counted(own, 'row')} after its lags"
            f"{' and before a break' if sample.is_broken else ''}. "
            "Lower nobs, or fit it to more rows."
        )


def _checked_shocks(shocks: Any, model: Model | Process) -> tuple[bool, float | None]:
    if not isinstance(shocks, str):
        if number(shocks, "shocks, if not a word,") <= 2:
            raise ModelError(
                f"Student-t shocks have a variance only above 2 degrees of freedom, not {shocks:g}."
            )
        return False, float(shocks)
    resample = choice(shocks, "shocks, if not a number,", ("normal", "residual")) == "residual"
    if resample and isinstance(model, Process):
        raise ModelError(
            "shocks='residual' needs a fitted model: a known process has no residuals."
        )
    return resample, None


def _stationary_start(process: Process) -> tuple[Array, int]:
    """The mean and the rows to throw away; zeros and none if the process has no mean."""
    k, root = len(process.names), process.roots.max(initial=0.0)
    if not process.lags or root > 1 - UNIT_ROOT_GAP:
        return np.zeros((process.lags, k)), 0
    scale = np.linalg.norm(process.impact, axis=1)
    persistence = process.lag_matrices.sum(axis=0) * scale / scale[:, None]
    mean = scale * np.linalg.solve(np.eye(k) - persistence, process.const.to_numpy() / scale)
    fading = math.log(_FADED) / math.log(max(root, _FADED))
    unseen = min(max(int(fading), _FEWEST_UNSEEN, k * process.lags), _MOST_UNSEEN)
    return np.tile(mean, (process.lags, 1)), unseen


def _dates(index: pd.Index, nobs: int) -> pd.Index:
    """The model's dates, carried on if need be; row numbers if the calendar ends first."""
    if nobs <= len(index):
        return index[:nobs]
    try:
        future = future_index(index, nobs - len(index))
    except (ValueError, OverflowError):
        return pd.RangeIndex(nobs)
    lasting = future.dtype == index.dtype and getattr(future[-1], "year", 0) <= _LAST_YEAR
    return index.append(future) if lasting else pd.RangeIndex(nobs)
