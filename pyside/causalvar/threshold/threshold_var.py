"""A VAR whose coefficients and shocks depend on the level of one of its variables."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np

from causalvar.core import limits
from causalvar.core.arguments import number, positions, probability, whole
from causalvar.core.errors import DataError, ModelError, counted, warn
from causalvar.core.notes import Note
from causalvar.core.recipe import Step, provides, step
from causalvar.core.result import Test
from causalvar.core.types import Array, Data, Workers
from causalvar.data.prepare import prepare
from causalvar.data.sample import Sample, Trend
from causalvar.identification.recursive import arrows_of_order
from causalvar.models.base.design import Design
from causalvar.models.base.design_checks import checked_design
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model
from causalvar.models.base.step_options import Lags
from causalvar.models.var.var import fit_unrestricted, lag_choices, resolve_lags
from causalvar.resampling.settings import settings_for
from causalvar.threshold import simulated
from causalvar.threshold.linearity import linearity_test
from causalvar.threshold.result import ThresholdVAR
from causalvar.threshold.switching import REGIMES, Split, Switching, switching_of

# With fewer rows for each regressor, a regime's estimates are mostly noise.
_FEW_ROWS = 3
_NOT_LINEAR = (
    "a threshold VAR is not linear. Each of its regimes, 'low' and 'high', is an ordinary model, "
    "which holds for as long as that regime lasts."
)


def threshold_var(
    data: Data,
    lags: int | str,
    state: str,
    *,
    delay: int = 1,
    threshold: float | None = None,
    trim: float = 0.15,
    order: Sequence[str] | None = None,
    trend: Trend = "const",
    exclude: Any = None,
    draws: int = 0,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> ThresholdVAR:
    r"""Fit a VAR with two regimes, chosen by the lagged level of one variable (Tsay 1998).

    .. math:: y_t = A_r' x_t + B_r e_t, \qquad
              r = \text{low if } z_{t-d} \le c, \text{ else high}

    Every observed level of z is tried for c, and that with the least determinant of the residuals'
    covariance is kept. `irf` gives generalised responses (Koop, Pesaran and Potter 1996), in which
    the regime does switch, and `forecast` simulates. Other verbs take its ``regimes``.

    Parameters
    ----------
    data : DataFrame, array, dict, polars or Arrow table, or path
        One column for each variable.
    lags : int or {"aic", "hq", "sc", "fpe"}
        The lag order in both regimes, or the criterion that chooses it for the linear VAR.
    state : str
        The variable z. It must be one of the columns, so that its future can be simulated.
    delay : int
        The lag d of the state, 1 or more.
    threshold : float, optional
        The level c. By default it is estimated.
    trim : float
        The least share of the rows that the search leaves in each regime.
    order : list of str, optional
        The Cholesky order of each regime's shocks. By default that of the columns is assumed.
    trend : {"const", "none", "trend", "both"}
        The deterministic terms, which also differ by regime.
    exclude : date, span, list of these, or "missing", optional
        Dates that count as unobserved, as in `var`.
    draws : int
        Above 0, test linearity with so many bootstrap samples, each searched again.
    seed : int, optional
        The same seed gives the same numbers on any number of workers.
    workers : int or Dask client, optional
        By default all cores.
    progress : bool, optional
        By default a bar appears on a terminal after a second.

    Returns
    -------
    Model
        With ``threshold``; ``regimes``, the Cases "low" and "high" of ordinary models; ``resid``
        and ``fitted``; and with draws the Test ``linearity``. ``plot`` shows the state against
        the threshold.

    See Also
    --------
    local_projections : Its ``state`` may be any series.
    irf, forecast

    References
    ----------
    Hansen (1996)
    Koop, Pesaran and Potter (1996)
    Tsay (1998)

    Examples
    --------
    >>> import causalvar as cv
    >>> data = cv.datasets.us_macro()[["unemployment", "rate"]]
    >>> model = cv.threshold_var(data, 2, "unemployment", draws=99, seed=1)
    >>> cv.irf(model, 8, size=-1, draws=0).labels
    ['low', 'high']
    """
    settings = settings_for(0, draws, seed=seed, workers=workers, progress=progress)
    sample, notes = prepare(data, trend=trend, exclude=exclude)
    if sample.weights is not None:
        raise ModelError("a threshold VAR takes no weights. Compare periods with breaks or window.")
    if not isinstance(state, str | int):
        raise ModelError(
            "state must be the name of one of the variables, so that its future can be simulated. "
            "Add it to the data, or give it to cv.local_projections as state."
        )
    if (trim := probability(trim, "trim")) >= 0.5:
        raise ModelError(f"trim is each regime's least share, so under 0.5, and not {trim:g}.")
    names, (count, lag_notes) = sample.names, resolve_lags(sample, lags)
    if order is not None:
        order = [names[place] for place in arrows_of_order(order, names).sum(axis=0).argsort()]
    options = {
        "lags": count,
        "state": names[positions([state], names, "state")[0]],
        "delay": whole(delay, "delay", 1, limits.LAGS),
        "threshold": None if threshold is None else number(threshold, "threshold"),
        "trim": trim,
        "order": order,
    }
    design, design_notes = checked_design(sample, count)
    switching, linear = switching_of(sample, options), fit_unrestricted(design)
    split, low = _split_of(switching)
    lasting = (*notes, *lag_notes, *design_notes)
    test = linearity_test(switching, split.ratio, settings) if settings.draws else None
    return ThresholdVAR(
        threshold=split.threshold,
        loglik=switching.loglik(split.threshold),
        overid=None,
        general=None,
        recipe=(Step(verb="threshold_var", options=options),),
        notes=(*lasting, *_doubts(switching, split, low, test)),
        _fit=linear,
        _stderr=np.zeros(linear.coef.shape),
        _title="Threshold VAR",
        _parameters=design.k * (2 * design.m + design.k + 1) + (threshold is None),
        _parts={"linearity": test} if test else {},
        _lasting_notes=lasting,
        _choices={"threshold_var": chosen["var"]} if (chosen := lag_choices(lags)) else None,
    )


def _split_of(own: Switching) -> tuple[Split, Array]:
    """The threshold, and which rows are in the low regime."""
    name = own.sample.names[own.state]
    count = sum(max(run.stop - run.start - own.memory, 0) for run in own.sample.runs)
    if not count or count < 2 * own.fewest_rows:
        raise DataError(
            f"too few rows: {counted(own.lags, 'lag')} and a delay of {own.delay} leave {count}, "
            "which cannot fill two regimes. Use fewer lags or variables."
        )
    rows, level = own.rows(own.sample.values)
    if split := own.best_split(rows, level):
        return split, level <= split.threshold
    if own.threshold is None:
        raise DataError(
            f"no threshold of '{name}' leaves each regime {own.trim:.0%} of the rows, with "
            f"columns that vary in both: it takes {counted(len(np.unique(level)), 'value')}. "
            "Lower trim, or for a state that is only on or off use cv.local_projections with state."
        )
    fewest, label = min(zip(np.bincount(level > own.threshold, minlength=2), REGIMES, strict=True))
    cause = "in which some columns are constant or collinear"
    if fewest < own.fewest_rows:
        cause = f"and it needs {own.fewest_rows}"
    raise DataError(
        f"threshold={own.threshold:g} leaves the {label} regime too few rows: {fewest}, {cause}. "
        f"'{name}' runs from {level.min():g} to {level.max():g}. Choose a threshold nearer its "
        "middle, or leave it to be estimated."
    )


def _doubts(own: Switching, split: Split, low: Array, test: Test | None) -> list[str]:
    notes: list[str] = []
    for label, count in zip(REGIMES, (low.sum(), (~low).sum()), strict=True):
        if count < _FEW_ROWS * own.m:
            text = (
                f"The threshold leaves the {label} regime only {count} rows for "
                f"{own.m} regressors, so its estimates are mostly noise."
            )
            notes.append(warn(Note(text, "small_regime")))
    if split.at_the_edge:
        text = "The threshold lies at the edge of what trim allows, so a lower trim may move it."
        notes.append(Note(text, "threshold_at_edge"))
    if test is None and own.threshold is None:
        text = (
            "A search finds a threshold in linear data too. draws=999 tests whether there is one."
        )
        notes.append(Note(text, "linearity_untested"))
    if test is not None and test.pvalue > 0.05:
        text = "Linearity is not rejected at 5%, so the regimes may differ by chance alone."
        notes.append(Note(text, "linearity_stands"))
    return notes


def _is_an_order(value: list[str] | None, design: Design) -> bool:
    return value is None or sorted(value) == sorted(design.names)


@step("threshold_var", starts=True, lacks={"linear": _NOT_LINEAR})
def _nested_linear_fit(
    sample: Sample,
    *,
    lags: Lags,
    state: Annotated[str, lambda value, design: value in design.names],
    delay: Annotated[int, lambda value, design: 1 <= value < len(design.sample.values)],
    threshold: float | None,
    trim: Annotated[float, lambda value, _: 0 < value < 0.5],
    order: Annotated[list[str] | None, _is_an_order],
) -> Fit:
    return fit_unrestricted(Design(sample=sample, lags=lags))


@provides("threshold_var", "remake")
def _remake(sample: Sample, step: Step, old: Model) -> Model:
    return threshold_var(sample, **step.options, trend=sample.trend)


provides("threshold_var", "responses")(simulated.responses)
provides("threshold_var", "forecast")(simulated.forecast)
