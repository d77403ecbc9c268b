"""The Bayesian vector autoregression."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import as_list, number, positions, whole
from causalvar.core.errors import DataError, ModelError, counted, listed, warn
from causalvar.core.notes import Note
from causalvar.core.recipe import Step, provides
from causalvar.core.types import Array, Data
from causalvar.data.prepare import prepare
from causalvar.data.runs.exclusion import as_argument
from causalvar.data.sample import Sample
from causalvar.io.dates.labels import date_label, row_of
from causalvar.models.base.build import build
from causalvar.models.base.design import Design
from causalvar.models.base.design_checks import refuse_equal_labels, without_short_units
from causalvar.models.base.fit import gaussian_loglik
from causalvar.models.base.model import VAR, Model
from causalvar.models.bayes.posterior import estimate
from causalvar.models.var.influence import CARRIED
from causalvar.models.var.var import carrying_spans

_SMALLEST, _LARGEST = 1e-12, 1e12


def bvar(
    data: Data,
    lags: int,
    *,
    tightness: float | None = None,
    sum_of_coefficients: float | Literal[False] | None = None,
    single_unit_root: float | Literal[False] | None = None,
    mean: float | Mapping[str, float] = 1,
    pandemic: Any = None,
    pandemic_scales: Sequence[float] | None = None,
    exog: Data = None,
    exclude: Any = None,
    by: str | None = None,
) -> VAR:
    r"""Fit a VAR under a Minnesota prior (Giannone, Lenza and Primiceri 2015).

    .. math:: \Sigma \sim IW(\mathrm{diag}\,\psi, K + 2), \qquad
              \mathrm{var}(A_l[i, j] \mid \Sigma) = \lambda^2 \Sigma_{ii} / (l^2 \psi_j)

    The prior pulls each variable toward a random walk, and distant lags toward zero, so the model
    may have more regressors than rows. Each :math:`\psi_j` is the residual variance of an AR(1).
    A hyperparameter that is not given is set to its posterior mode, and is drawn with the
    coefficients wherever there are ``draws``.

    Parameters
    ----------
    data : DataFrame, array, dict, polars or Arrow table, or path
        One column for each variable, usually in levels or logs.
    lags : int
        The lag order. Be generous: the prior does the choosing.
    tightness : float, optional
        :math:`\lambda`. Near 0 the prior decides, and a large one gives least squares.
    sum_of_coefficients : float or False, optional
        The looseness of the prior that each variable has a unit root of its own. False leaves
        that prior out.
    single_unit_root : float or False, optional
        The looseness of the prior that the variables stay where they began, which allows for
        cointegration. False leaves that prior out.
    mean : float or dict
        The prior mean of a variable's own first lag: 1 for a level, 0 for a growth rate. By name,
        as in ``{"growth": 0}``, the others keep 1.
    pandemic : date, optional
        The first date of the pandemic's larger shocks (Lenza and Primiceri 2022).
    pandemic_scales : four floats, optional
        ``(s0, s1, s2, rho)``: the shocks are s0, s1 and s2 times their usual size in the first
        three rows, and the excess then shrinks by the factor rho in each row.
    exog : table, optional
        Variables that enter every equation, unlagged, with a flat prior like the constant's.
    exclude : date, span, list of these, or "missing", optional
        Dates that count as unobserved, as in `var`.
    by : str, optional
        The column that names the unit in a long table, as in `var`.

    Returns
    -------
    VAR
        At its posterior mean, with posterior standard deviations as ``stderr``. It adds
        ``hyperparameters`` and ``log_evidence``, the log marginal likelihood given them. It has
        no p-values, and the verbs that test by least squares refuse it.

    See Also
    --------
    var : Least squares.
    forecast : Forecasts and scenarios.

    References
    ----------
    Giannone, Lenza and Primiceri (2015)
    Lenza and Primiceri (2022)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.bvar(cv.datasets.us_macro(), lags=5)
    >>> model.coef.shape
    (36, 7)
    """
    sample, notes = prepare(data, exog=exog, exclude=exclude, by=by)
    lags = whole(lags, "lags", 1, limits.LAGS)
    if pandemic is None and pandemic_scales is not None:
        raise ModelError("pandemic_scales needs pandemic, the first date of the larger shocks.")
    options = {
        "lags": lags,
        "tightness": _hyperparameter(tightness, "tightness"),
        "sum_of_coefficients": _dummy_prior(sum_of_coefficients, "sum_of_coefficients"),
        "single_unit_root": _dummy_prior(single_unit_root, "single_unit_root"),
        "mean": _own_means(mean, sample.names),
        "pandemic": None if pandemic is None else _first_date(sample, pandemic),
        "pandemic_scales": None if pandemic_scales is None else _scales(pandemic_scales),
    }
    model = posterior_model(sample, Step(verb="bvar", options=options), notes)
    if pandemic is None and (spans := carrying_spans(model._fit)):
        text = warn(
            Note(
                f"{CARRIED}: {listed(spans, quote=False)}. The prior does not "
                f"allow for them. Try {as_argument([*sample.excluded, *spans])}, or pandemic=.",
                "carried_by_dates",
            )
        )
        model = dataclasses.replace(
            model, notes=(text, *model.notes), _lasting_notes=(text, *model._lasting_notes)
        )
    return model


def posterior_model(sample: Sample, first: Step, notes: Sequence[str] = ()) -> VAR:
    """The model that a ``bvar`` step makes of a sample."""
    options = first.options
    sample, dropped = without_short_units(sample, options["lags"])
    _require_room(sample, options["lags"])
    fit, distribution, hyper, log_evidence, age = estimate(sample, options)
    stderr = np.zeros(fit.coef.shape)
    stderr[: fit.design.m] = np.sqrt(
        np.outer((distribution.root**2).sum(axis=1), np.diag(fit.sigma))
    )
    chosen: dict[str, Any] = {name: getattr(hyper, name) or False for name in hyper._fields[:3]}
    notes = [*notes, *dropped, *_conflict_notes(options)]
    if len(age):
        chosen["pandemic_scales"] = hyper[3:]
        notes += _pandemic_notes(options, int(age.max()) + 1)
    return build(
        VAR,
        fit,
        first,
        "Bayesian VAR",
        lasting_notes=notes,
        stderr=stderr,
        loglik=gaussian_loglik(fit.design, fit.cross, fit.sigma),
        overid=None,
        hyperparameters=chosen,
        log_evidence=log_evidence,
    )


@provides("bvar", "remake")
def _remake(sample: Sample, first: Step, _: Model) -> VAR:
    whole(first.options["lags"], "lags", 1)
    return posterior_model(sample, first)


def _require_room(sample: Sample, lags: int) -> None:
    rows, k = max(run.stop - run.start for run in sample.runs), len(sample.names)
    if rows <= lags:
        raise DataError(f"too few rows: {counted(lags, 'lag')} use up all {rows}. Fit fewer lags.")
    limits.within_limit(k * lags + len(sample.term_labels), limits.REGRESSORS, "regressors")
    refuse_equal_labels(Design(sample=sample, lags=lags))


def _hyperparameter(value: Any, name: str) -> float | None:
    if value is not None and not _SMALLEST <= number(value, name) <= _LARGEST:
        raise ModelError(
            f"{name} must be positive, from {_SMALLEST:g} to {_LARGEST:g}, not {value!r}. Leave "
            "it out to have it chosen."
        )
    return None if value is None else float(value)


def _dummy_prior(value: Any, name: str) -> float | None:
    if not isinstance(value, bool | np.bool_):
        return _hyperparameter(value, name)
    if value:
        raise ModelError(f"{name} is a number, or False to do without. By default it is chosen.")
    return 0.0


def _own_means(mean: Any, names: Sequence[str]) -> Array:
    if not isinstance(mean, Mapping | pd.Series):
        return np.full(len(names), number(mean, "mean, if not by name,"))
    means, given = np.ones(len(names)), dict(mean)
    means[positions(given, names, "mean")] = [number(each, "mean") for each in given.values()]
    return means


def _first_date(sample: Sample, pandemic: Any) -> str:
    calendar = sample.index.unique().sort_values() if sample.units else sample.index
    return date_label(calendar[row_of(calendar, pandemic, "pandemic")])


def _scales(scales: Any) -> list[float]:
    values = [number(each, "pandemic_scales") for each in as_list(scales)]
    sized = len(values) == 4 and all(_SMALLEST <= each <= _LARGEST for each in values[:3])
    if not (sized and 0 <= values[3] <= 1):
        raise ModelError(
            "pandemic_scales is (s0, s1, s2, rho): three positive scales and a decay from 0 to 1, "
            f"not {scales!r}."
        )
    return values


def _conflict_notes(options: Mapping[str, Any]) -> list[str]:
    if (options["mean"] == 1).all() or options["sum_of_coefficients"] == 0:
        return []
    return [
        "The sum-of-coefficients prior pulls every variable toward a unit root, whatever its "
        "mean. For growth rates, consider sum_of_coefficients=False."
    ]


def _pandemic_notes(options: Mapping[str, Any], rows: int) -> list[str]:
    notes = [f"From {options['pandemic']} the shocks are scaled; sigma is that of ordinary times."]
    if rows < 4 and options["pandemic_scales"] is None:
        notes.append(
            warn(
                f"The sample has only {counted(rows, 'row')} of the pandemic, so the size of its "
                "later shocks comes from the prior alone. For forecasts, give pandemic_scales."
            )
        )
    return notes
