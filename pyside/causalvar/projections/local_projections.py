"""Local projections: a regression for each horizon, in place of a VAR."""

import dataclasses
import functools
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from causalvar.cases.result import Cases, cases_of
from causalvar.cases.verbs import case_warnings, in_case
from causalvar.core import limits
from causalvar.core.arguments import choice, flag, number, positions, selection, whole
from causalvar.core.errors import ModelError, collected_warnings, listed
from causalvar.core.types import Data, Workers
from causalvar.data.sample import Trend
from causalvar.dynamics.estimate import cumulated_places
from causalvar.models.base.design import Design
from causalvar.models.base.design_checks import singularity_notes
from causalvar.models.base.panel import require_panel
from causalvar.models.var.var import resolve_lags
from causalvar.projections.estimates import KINDS, Request, difference_of, fits_of, responses_of
from causalvar.projections.panels import allowing_for_shared_shocks, refuse_shared_variables
from causalvar.projections.regressions import AUGMENTED, Regressions
from causalvar.projections.result import Projections
from causalvar.projections.states import state_doubts, weights_of
from causalvar.projections.tables import Tables, tables_of
from causalvar.resampling.intervals import checked_levels
from causalvar.resampling.settings import settings_for

Covariance: TypeAlias = Literal["augmented", "newey-west", "driscoll-kraay", "dates"]
Interval: TypeAlias = Literal["pointwise", "joint", "anderson-rubin"]


def local_projections(
    data: Data,
    impulse: str,
    *,
    horizon: int = 20,
    size: float = 1.0,
    lags: int | str = 4,
    before: str | Sequence[str] | None = None,
    instrument: Data = None,
    cov: Covariance | None = None,
    hac_lags: int | None = None,
    cumulative: bool | str | Sequence[str] = False,
    level: float | Sequence[float] = 0.95,
    interval: Interval = "pointwise",
    exog: Data = None,
    exclude: Any = None,
    by: str | None = None,
    draws: int = 0,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
    controls: Data = None,
    responses: str | Sequence[str] | None = None,
    trend: Trend = "const",
    multiplier: bool = False,
    state: Data = None,
    smooth: float | None = None,
    time_effects: bool = False,
    jackknife: bool = False,
    no_event: Literal["missing", "zero"] = "missing",
) -> Projections | Cases:
    r"""Estimate each response at each horizon by a regression of its own (Jordà 2005).

    .. math:: y_{t+h} = \beta_h x_t + \gamma_h' w_t + \xi_{t+h}

    x is the impulse. The controls w are a constant, the lags of every column, and the current
    values of ``before`` and ``exog``. Each horizon uses every row that it can. Projections are
    less biased than a VAR with too few lags, and noisier than one with enough.

    Parameters
    ----------
    data : table
        The variables, the impulse among them.
    impulse : str
        The column that moves.
    horizon : int
        The last horizon; the first is 0.
    size : float
        By how much the impulse moves.
    lags : int or {"aic", "hq", "sc", "fpe"}
        The lags of every column among the controls, or the criterion that chooses them for a VAR.
    before : list of str, optional
        The variables to which the impulse may react within the period, as those before it in a
        Cholesky order. They do not respond on impact.
    instrument : Series, table or str, optional
        One or more instruments for the impulse, which give two-stage least squares. They are
        matched by date, and may be short or have holes. A column of ``data`` that is named here is
        no response, and no control unless ``controls`` names it too.
    cov : {"augmented", "newey-west", "driscoll-kraay", "dates"}, optional
        "augmented" adds one lag and uses HC1 errors, which also hold on persistent data (Montiel
        Olea and Plagborg-Møller 2021). "driscoll-kraay" is Newey-West's estimator after adding up
        the units of each date, for a panel whose units share shocks. "dates" is "augmented" after
        doing so. The default is "dates" if a test finds shared shocks, and else "augmented".
    hac_lags : int, optional
        The bandwidth of "newey-west" and "driscoll-kraay". By default one more than the horizon.
    cumulative : bool or list of str
        Project the sum over horizons 0 to h: of all variables, or of those named.
    level : float or list of float
        The coverage of the bands. ``lower`` and ``upper`` are the first level's.
    interval : {"pointwise", "joint", "anderson-rubin"}
        Joint (sup-t) bands hold over all horizons of a response at once. Anderson-Rubin sets, for
        one instrument, hold however weak it is, and may have infinite ends.
    exog : table, optional
        Further controls that enter at date t alone, such as a trend.
    exclude : date, span, list of these, or "missing", optional
        Dates that count as unobserved, such as ``"2020-03..2020-12"``: no equation uses them, on
        its left or as a lag. ``"missing"`` stands for every row with a hole.
    by : str, optional
        The column that names the unit (country, trial) in a long table. Units share all
        coefficients but the constant, and no lag or lead crosses from one to the next.
    draws : int
        Above 0, the bands' critical values come from so many bootstrap samples of a VAR, and not
        from the normal distribution. That covers better on persistent data. It is for
        ``cov="augmented"`` without an instrument, a multiplier, a state or a panel's corrections.
    seed : int, optional
        The same seed gives the same numbers on any number of workers.
    workers : int or Dask client, optional
        By default all cores.
    progress : bool, optional
        By default a bar appears on a terminal after a second.
    controls : table, str or list of str, optional
        Further series, or columns of ``data``, whose ``lags`` are controls. They get no response.
    responses : str or list of str, optional
        The columns that get a response. By default all but the ``controls``.
    trend : {"const", "none", "trend", "both"}
        The deterministic terms, as in `var`.
    multiplier : bool
        Sum both the outcome and the impulse over horizons 0 to h, so that the estimate is a
        cumulative multiplier (Ramey and Zubairy 2018). Both must be in the same units. Without an
        ``instrument``, the impulse at date t is the instrument of its sum.
    state : Series, table or str, optional
        True or false by date, or the column of ``data`` that is; NaN where it is not known. It is
        lagged once here, and every regressor is interacted with it, the constants too.
    smooth : float, optional
        Take ``state`` as a number s, and give "on" the weight 1 / (1 + exp(-smooth s)). The state
        is not standardised for you.
    time_effects : bool
        In a panel, a constant for each date.
    jackknife : bool
        In a panel, correct the bias that the units' constants cause: twice the estimate, less the
        mean of those on the first and on the second half of each unit's rows.
    no_event : {"missing", "zero"}
        What an ``instrument`` of dated events is in a period without one, as in `proxy_svar`.

    Returns
    -------
    Responses or Cases
        As from `irf`, with one shock. It adds ``stderr``, shaped like ``point``; ``nobs``, by
        horizon; and with an instrument ``first_stage``, a table of ``f robust_f`` by horizon.
        ``plot(beside={"VAR": responses})`` sets it against a VAR's of the same ``size``. With a
        ``state``, the Cases "off" and "on" of such responses, and their ``difference``.

    See Also
    --------
    irf, proxy_svar, threshold_var

    References
    ----------
    Driscoll and Kraay (1998)
    Jordà (2005)
    Montiel Olea and Plagborg-Møller (2021)
    Newey and West (1987)
    Ramey and Zubairy (2018)

    Examples
    --------
    >>> import causalvar as cv
    >>> data = cv.datasets.us_macro()[["unemployment", "rate"]]
    >>> cv.local_projections(data, "rate", horizon=12, before="unemployment").stderr.shape
    (13, 2, 1)
    >>> slack = data["unemployment"] > 6
    >>> cv.local_projections(data, "rate", horizon=4, before="unemployment", state=slack).labels
    ['off', 'on']
    """
    request = Request(
        horizon=whole(horizon, "horizon", 0, limits.HORIZON),
        size=number(size, "size"),
        levels=checked_levels(level),
        interval=choice(interval, "interval", KINDS),
        settings=settings_for(0, draws, seed=seed, workers=workers, progress=progress),
    )
    errors = "augmented" if cov is None else choice(cov, "cov", get_args(Covariance))
    multiplier = flag(multiplier, "multiplier")
    if smooth is not None and (not (smooth := number(smooth, "smooth")) or state is None):
        raise ModelError("smooth is the speed of the transition: it needs a state, and is not 0.")
    tables = tables_of(
        data,
        instrument=instrument,
        controls=controls,
        state=state,
        exog=exog,
        exclude=exclude,
        by=by,
        trend=trend,
        time_effects=time_effects,
        no_event=no_event,
    )
    sample, names = tables.sample, list(tables.sample.names)
    refuse_shared_variables(tables.complete)
    if flag(jackknife, "jackknife"):
        require_panel(sample, "jackknife")
    order, lag_notes = resolve_lags(tables.complete, lags)
    cumulated = cumulated_places(cumulative, names)
    if multiplier and 0 < len(cumulated) < len(names):
        raise ModelError("multiplier=True sums every response, so leave cumulative out.")
    regressions = Regressions(
        sample=sample,
        **_roles(impulse, before, responses, tables),
        cumulated=list(range(len(names))) if multiplier else cumulated,
        lags=order + (errors in AUGMENTED),
        instrument=tables.instrument,
        cov=errors,
        hac_lags=_bandwidth(hac_lags, errors, len(sample.values)),
        multiplier=multiplier,
        jackknife=bool(jackknife),
    )
    notes = [*tables.notes, *lag_notes]
    if tables.instrument is not None:
        tables.instrument.checked_on(sample.row_labels)
        notes += tables.instrument.code_notes(sample.row_labels)
    limits.within_limit(len(names) * regressions.lags, limits.REGRESSORS, "regressors")
    cells = sample.values.size * max(request.horizon + 1, regressions.lags)
    limits.within_limit(cells, limits.CELLS // 2, "rows times responses", "Ask for fewer horizons.")
    regressions.require_starts()
    notes += singularity_notes(Design(sample=tables.complete, lags=0))
    # The draws of a panel that shares shocks resample whole dates instead.
    if cov is None and not request.settings.draws:
        regressions, said = allowing_for_shared_shocks(regressions)
        notes += said
    if tables.state is not None:
        return _by_state(regressions, tables.state, smooth, request, notes)
    _require_possible(regressions, request)
    return responses_of(regressions, fits_of(regressions, request.horizon), request, notes)


def _by_state(
    pooled: Regressions,
    state: pd.DataFrame,
    smooth: float | None,
    request: Request,
    notes: list[str],
) -> Cases:
    weights, name = weights_of(state, smooth), state.columns[0]
    fits, results, doubts = {}, {}, {}
    for label, weight in weights.items():
        own = dataclasses.replace(pooled, state=np.array(weight), smooth=smooth is not None)
        _require_possible(own, request)
        fits[label] = in_case(f"{name}: {label}", functools.partial(fits_of, own, request.horizon))
        with collected_warnings() as doubts[label]:
            results[label] = responses_of(own, fits[label], request, notes)
    found = state_doubts(name, pooled, weights["on"], request.horizon)
    return cases_of(
        results,
        "state",
        "joint",
        notes=[*found, *case_warnings(doubts, "state")],
        difference=difference_of(results, fits, request),
    )


def _roles(impulse: Any, before: Any, responses: Any, tables: Tables) -> dict[str, Any]:
    names = list(tables.sample.names)
    places = positions(impulse, names, "impulse")
    earlier = positions([] if before is None else before, names, "before")
    if len(places) != 1:
        raise ModelError("impulse must name one column.")
    if places[0] in earlier:
        raise ModelError(f"the impulse '{names[places[0]]}' cannot be among before.")
    usual = [name for name in names if name not in tables.controls]
    chosen = selection(usual if responses is None else responses, names, "responses")
    if both := [names[place] for place in chosen if names[place] in tables.controls]:
        raise ModelError(f"{listed(both)} is among the controls, which get no response.")
    every = chosen == list(range(len(names)))
    return {"impulse": places[0], "before": earlier, "responses": None if every else chosen}


def _bandwidth(hac_lags: Any, cov: str, rows: int) -> int | None:
    if cov not in AUGMENTED:
        return None if hac_lags is None else whole(hac_lags, "hac_lags", 0, rows - 1)
    if hac_lags is not None:
        raise ModelError("hac_lags is for cov='newey-west'. Augmented projections need none.")
    return 0


def _require_possible(regressions: Regressions, request: Request) -> None:
    if not request.size:
        raise ModelError("size must not be 0.")
    if request.interval == "anderson-rubin" and not regressions.has_robust_sets:
        raise ModelError(
            "interval='anderson-rubin' needs exactly one instrument, and neither smooth nor "
            "jackknife."
        )
    if request.settings.draws and not (regressions.cov == "augmented" and regressions.can_be_drawn):
        raise ModelError(
            "draws is for cov='augmented', without an instrument, multiplier, state, time_effects "
            "or jackknife."
        )
