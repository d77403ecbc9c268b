"""The unrestricted vector autoregression."""

from typing import Any

import numpy as np

from causalvar.core import limits
from causalvar.core.arguments import choice, flag, whole
from causalvar.core.errors import ModelError, collected_warnings, counted, warn
from causalvar.core.recipe import Step, batched, provides, step
from causalvar.core.types import Array, Data
from causalvar.data.exog_lags import with_exog_lags
from causalvar.data.prepare import prepare
from causalvar.data.sample import Sample, Trend
from causalvar.models.base.build import build
from causalvar.models.base.design import Design
from causalvar.models.base.design_checks import SINGULAR, checked_design
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit, gaussian_loglik
from causalvar.models.base.model import SEM, VAR, Model
from causalvar.models.base.ols import Regression, regress_system
from causalvar.models.base.panel import require_panel, with_time_effects, with_units_absorbed
from causalvar.models.base.step_options import Lags
from causalvar.models.var.influence import influence_notes, influence_of
from causalvar.models.var.jackknife import jackknife_model
from causalvar.models.var.lags import CRITERIA, compare_lags

_ROUNDING = 1e-14


def var(
    data: Data,
    lags: int | str = "aic",
    *,
    max_lags: int | None = None,
    trend: Trend = "const",
    season: int | None = None,
    exog: Data = None,
    weights: Any = None,
    exclude: Any = None,
    by: str | None = None,
    time_effects: bool = False,
    jackknife: bool = False,
    exog_lags: int = 0,
) -> VAR:
    r"""Fit a vector autoregression by least squares (Krolzig 2003, equation 1).

    .. math:: y_t = A_1 y_{t-1} + \dots + A_p y_{t-p} + C d_t + u_t

    ``sigma`` divides the residuals' cross-product by T - m, the rows less the regressors of one
    equation. No result depends on the units of the data. If a few dates carry the estimate, a
    warning names them and gives the ``exclude`` to try.

    Parameters
    ----------
    data : DataFrame, array, dict, polars or Arrow table, or path
        One column for each variable. Missing values at the start or the end trim the sample.
    lags : int or {"aic", "hq", "sc", "fpe"}
        The lag order p, or the criterion that chooses it.
    max_lags : int, optional
        The most lags that a criterion tries; see `select_lags`.
    trend : {"const", "none", "trend", "both"}
        The deterministic terms. The trend is the row's number.
    season : int, optional
        The number of seasons, for centred dummies. The first row is season 1. On trading days,
        5 seasons are the days of the week, whatever the holidays.
    exog : table, optional
        Variables that enter every equation. They are matched by date if both tables have dates.
    weights : array, optional
        One positive weight for each row of ``data``, as in weighted least squares. ``sigma`` is
        then that of a row of weight 1.
    exclude : date, span, list of these, or "missing", optional
        Dates that count as unobserved, such as ``"2020-03..2020-12"``: no equation uses them, on
        its left or as a lag. ``"missing"`` stands for every row with a hole.
    by : str, optional
        The column that names the unit (country, trial) in a long table. Units share all
        coefficients but the constant, and no lag crosses from one to the next. If the test
        ``dependence`` finds that they share shocks, standard errors add up by date, and the
        bootstrap resamples whole dates.
    time_effects : bool
        In a panel, a constant for each date, which takes out the shocks that all units share.
        These and the units' constants are absorbed, and not reported.
    jackknife : bool
        In a panel, correct the bias that the units' constants give the lags: twice the estimate,
        less the mean of those on each half of the dates. The constants are then not reported.
    exog_lags : int
        How many lags of each ``exog`` column enter too, labelled as ``oil.l1``. The first rows
        serve as lags: as many as the larger of ``lags`` and this. `irf` gives the responses to
        such a column.

    Returns
    -------
    VAR
        With ``names``, ``lags``, ``nobs``, ``coef``, ``stderr``, ``tvalues``, ``pvalues``,
        ``loglik``, ``resid``, ``fitted``, ``lag_matrices``, ``roots`` and ``sigma``. A panel
        adds the Test ``dependence``.

    See Also
    --------
    select_lags, diagnose, bvar, vecm, irf

    References
    ----------
    Dhaene and Jochmans (2015)
    Krolzig (2003)
    Lütkepohl (2005)
    Sims (1980)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> model.coef.index.tolist()
    ['unemployment.l1', 'rate.l1', 'unemployment.l2', 'rate.l2', 'const']
    """
    sample, notes = prepare(
        data, trend=trend, season=season, exog=exog, weights=weights, exclude=exclude, by=by
    )
    sample, effect_notes = with_time_effects(with_exog_lags(sample, exog_lags), time_effects)
    if len(sample.term_labels) >= limits.REGRESSORS and sample.unit_labels:
        sample = with_units_absorbed(sample)
        notes.append("The units' constants are absorbed and not reported, as they are so many.")
    if not flag(jackknife, "jackknife"):
        return _least_squares(sample, lags, max_lags, [*notes, *effect_notes])
    require_panel(sample, "jackknife")
    with collected_warnings() as doubts:
        plain = _least_squares(with_units_absorbed(sample), lags, max_lags, [*notes, *effect_notes])
        model = jackknife_model(plain)
    for doubt in dict.fromkeys(doubt for doubt in doubts if doubt in model.notes):
        warn(doubt)
    return model


def _least_squares(sample: Sample, lags: Any, max_lags: Any, notes: list[str]) -> VAR:
    order, lag_notes = resolve_lags(sample, lags, max_lags)
    design, design_notes = checked_design(sample, order)
    regression = regress_system(design)
    fit = _as_fit(design, regression)
    stderr = np.zeros(fit.coef.shape)
    stderr[: design.m] = np.sqrt(np.outer(regression.unit_variances, np.diag(fit.sigma)))
    return build(
        VAR,
        fit,
        Step(verb="var", options={"lags": order}),
        "VAR" if sample.weights is None else "Weighted VAR",
        lasting_notes=[*notes, *lag_notes, *design_notes, *influence_notes(fit, fit_unrestricted)],
        choices=lag_choices(lags, max_lags),
        stderr=stderr,
        loglik=gaussian_loglik(design, regression.cross),
    )


def resolve_lags(sample: Sample, lags: Any, max_lags: Any = None) -> tuple[int, list[str]]:
    """The lag order that ``lags`` gives or chooses, with notes on a choice."""
    if not isinstance(lags, str):
        return whole(lags, "lags", 0, limits.LAGS), []
    criterion = choice(lags, "lags, if not a number,", CRITERIA)
    selection = compare_lags(sample, max_lags, noted=[criterion])
    order = selection.best[criterion]
    tried = len(selection.table)
    return order, [
        f"{criterion.upper()} chose {counted(order, 'lag')} of at most {tried}.",
        *selection.notes,
    ]


def lag_choices(lags: Any, max_lags: Any = None) -> dict[str, dict[str, Any]]:
    """The ``choices`` of a model whose lags :func:`resolve_lags` gave."""
    if not isinstance(lags, str):
        return {}
    return {"var": {"lags": str(lags), "max_lags": None if max_lags is None else int(max_lags)}}


def reduced_form_cells(design: Design) -> Array:
    """The ``free`` of an unrestricted reduced form: every regressor, and no same-period one."""
    free = np.zeros((design.m + design.k, design.k), dtype=bool)
    free[: design.m] = True
    return free


def _as_fit(design: Design, regression: Regression) -> Fit:
    coef = np.vstack([regression.coef, np.zeros((design.k, design.k))])
    sigma = regression.cross / design.divisor
    return Fit(design=design, coef=coef, free=reduced_form_cells(design), sigma=sigma)


def fit_unrestricted(design: Design) -> Fit:
    """Every variable on all of a design's regressors, by OLS."""
    # Once centred, a column that is constant but for rounding would pass for one that varies.
    rounding = _ROUNDING * np.abs(design.shift) * np.sqrt(design.nobs) / design.scale
    if not (np.abs(np.diag(design.factor)) >= np.maximum(SINGULAR, rounding)).all():
        raise ModelError("the regressors are collinear.")
    return _as_fit(design, regress_system(design))


def carrying_spans(fit: Fit) -> list[str]:
    """The dates that carry the VAR in levels on a fit's rows, as ``exclude`` takes them."""
    try:
        levels = fit_unrestricted(Design(sample=fit.design.sample, lags=fit.design.lags))
    except ModelError:  # as under a prior, with more regressors than rows
        return []
    found = influence_of(levels, fit_unrestricted)
    return [] if found is None else found.spans


@step("var", starts=True, quick=True)
def _fit_sample(sample: Sample, *, lags: Lags) -> Fit:
    return fit_unrestricted(Design(sample=sample, lags=lags))


@batched("var")
def fit_unrestricted_draws(draws: Draws, **_: Any) -> Draws:
    """The batch form of :func:`fit_unrestricted`."""
    from causalvar.kernels.least_squares import solve_systems

    design = draws.design
    reduced, cross, inexact = solve_systems(draws.moments, design.m)
    free = reduced_form_cells(design)
    return draws.refitted(
        draws.unshift(reduced, free), cross / design.divisor, free, inexact=inexact
    )


@provides("var", "remake")
def _remake_var(sample: Sample, step: Step, old: Model) -> Model | Sample:
    # A SEM's exogenous columns may hold endogenous variables, so it has no VAR to start from.
    return sample if isinstance(old, SEM) else var(sample, step.options["lags"], trend=sample.trend)
