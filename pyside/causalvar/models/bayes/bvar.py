"""The Bayesian vector autoregression."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from causalvar.core import limits, seeds
from causalvar.core.arguments import as_list, choice, flag, number, positions, whole
from causalvar.core.errors import DataError, ModelError, counted, listed, warn
from causalvar.core.notes import Note
from causalvar.core.progress import bar
from causalvar.core.recipe import Step, provides
from causalvar.core.types import Array, Data, Workers
from causalvar.core.workers import thread_count, threads_at_most
from causalvar.data.prepare import prepare
from causalvar.data.runs.exclusion import as_argument
from causalvar.data.sample import Sample
from causalvar.io.dates.labels import date_label, row_of
from causalvar.models.base.build import build
from causalvar.models.base.design import Design
from causalvar.models.base.design_checks import refuse_equal_labels, without_short_units
from causalvar.models.base.fit import gaussian_loglik
from causalvar.models.base.model import VAR, Model
from causalvar.models.base.panel import with_time_effects
from causalvar.models.bayes import latent
from causalvar.models.bayes.aggregates import checked_kinds
from causalvar.models.bayes.holes import joined, prepare_with_holes, several_tables
from causalvar.models.bayes.pandemic import ages
from causalvar.models.bayes.posterior import estimate, named_hyperparameters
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
    season: int | None = None,
    time_effects: bool = False,
    volatility: Literal["common", "each"] | None = None,
    tails: float | None = None,
    aggregate: Mapping[str, str] | None = None,
    fill: bool = False,
    draws: int = 5000,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> VAR:
    r"""Fit a VAR under a Minnesota prior (Giannone, Lenza and Primiceri 2015).

    .. math:: \Sigma \sim IW(\mathrm{diag}\,\psi, K + 2), \qquad
              \mathrm{var}(A_l[i, j] \mid \Sigma) = \lambda^2 \Sigma_{ii} / (l^2 \psi_j)

    The prior pulls each variable toward a random walk, and distant lags toward zero, so the model
    may have more regressors than rows. Each :math:`\psi_j` is the residual variance of an AR(1).
    A hyperparameter that is not given is set to its posterior mode, and is drawn with the
    coefficients wherever a verb has ``draws``.

    With ``volatility``, ``tails``, ``aggregate`` or ``fill``, two Gibbs chains are run, and the
    hyperparameters stay at their mode. A log variance follows
    :math:`h_t = \phi h_{t-1} + \sigma \eta_t`.

    Parameters
    ----------
    data : DataFrame, array, dict, polars or Arrow table, or path
        One column for each variable, usually in levels or logs. A list of tables of
        different frequencies is joined by date.
    lags : int
        The lag order. Be generous: the prior does the choosing.
    tightness : float, optional
        :math:`\lambda`. Near 0 the prior decides, and a large one gives least squares.
    sum_of_coefficients : float or False, optional
        The looseness of the prior that each variable has a unit root of its own, or more exactly
        that its own lags sum to ``mean``. False leaves that prior out.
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
    season : int, optional
        The number of seasons, whose centred dummies have a flat prior.
    time_effects : bool
        In a panel, a constant for each date, as in `var`. The two dummy priors are then left out.
    volatility : {"common", "each"}, optional
        One path of stochastic volatility that scales all errors (Carriero, Clark and Marcellino
        2016), or one for each shock, whatever the columns' order (Chan, Koop and Yu 2024).
    tails : float, optional
        The degrees of freedom of Student-t errors, above 2. By default the errors are normal.
    aggregate : dict, optional
        The columns of a lower frequency, as in ``{"gdp": "mean"}``. Each is observed only in the
        last row of its period: as the ``mean``, the ``sum`` or the ``last`` of its rows, or as the
        ``growth`` of their mean level, if the rows are growth rates.
    fill : bool
        Draw every other missing value too, those of a ragged edge among them.
    draws : int
        The sweeps of each chain, after a fifth as many to warm up.
    seed : int, optional
        The chains' seed, which the model records in place of their draws.
    workers : int or Dask client, optional
        The most threads to use; a chain takes one, in this process.
    progress : bool, optional
        Whether to show a bar. By default it appears on a terminal after a second.

    Returns
    -------
    VAR
        At its posterior mean, with posterior standard deviations as ``stderr``. It adds
        ``hyperparameters`` and ``log_evidence``, the log marginal likelihood given them. It has
        no p-values, and the verbs that test by least squares refuse it.

        Chains give no ``log_evidence``. They add ``convergence``, with ``rhat effective`` by
        parameter; with ``volatility``, ``scales``, each residual's scale by date; and with holes,
        ``filled`` and ``filled_stderr``.

    See Also
    --------
    var : Least squares.
    forecast : Forecasts, nowcasts and scenarios.
    over_time : The model at chosen dates, with their volatility.

    References
    ----------
    Giannone, Lenza and Primiceri (2015)
    Lenza and Primiceri (2022)
    Carriero, Clark and Marcellino (2016)
    Chan, Koop and Yu (2024)
    Chan, Poon and Zhu (2023)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.bvar(cv.datasets.us_macro(), lags=5)
    >>> model.coef.shape
    (36, 7)
    >>> data = cv.datasets.us_macro()[["unemployment", "rate"]]
    >>> scales = cv.bvar(data, lags=2, volatility="common", draws=2000, seed=1).scales
    >>> scales["rate"].idxmax().year
    1980
    """
    fill, kinds = flag(fill, "fill"), {}
    chained = volatility is not None or tails is not None
    if by is not None and (chained or fill or aggregate is not None):
        raise ModelError(
            "volatility, tails, aggregate and fill are for one unit, not for a panel. Leave out "
            "by, and fit each unit's rows alone."
        )
    if fill or aggregate is not None or several_tables(data):
        kinds = checked_kinds(aggregate)
        data = joined(data, kinds)
        positions(kinds, list(data), "aggregate")
    terms = {"season": season, "exog": exog, "exclude": exclude}
    if fill or kinds:
        sample, notes = prepare_with_holes(data, kinds, fill, **terms)
    else:
        sample, notes = prepare(data, by=by, **terms)
    sample, absorbed = with_time_effects(sample, time_effects)
    notes += absorbed
    if time_effects:
        _refuse_with_time_effects(sum_of_coefficients, single_unit_root, pandemic)
        sum_of_coefficients = single_unit_root = False
    lags = whole(lags, "lags", 1, limits.LAGS)
    if pandemic is None and pandemic_scales is not None:
        raise ModelError("pandemic_scales needs pandemic, the first date of the larger shocks.")
    options: dict[str, Any] = {
        "lags": lags,
        "tightness": _hyperparameter(tightness, "tightness"),
        "sum_of_coefficients": _dummy_prior(sum_of_coefficients, "sum_of_coefficients"),
        "single_unit_root": _dummy_prior(single_unit_root, "single_unit_root"),
        "mean": _own_means(mean, sample.names),
        "pandemic": None if pandemic is None else _first_date(sample, pandemic),
        "pandemic_scales": None if pandemic_scales is None else _scales(pandemic_scales),
    }
    sums_at_mean = bool((options["mean"] != 1).any() and options["sum_of_coefficients"] != 0)
    if volatility is not None:
        choice(volatility, "volatility", latent.VOLATILITIES)
    chains = {
        "volatility": volatility,
        "tails": _tails(tails),
        "aggregate": kinds,
        "fill": fill,
        "draws": whole(draws, "draws", latent.FEWEST_DRAWS, limits.DRAWS),
        "seed": seeds.resolve_seed(seed),
        "date": None,
        "sums_at_mean": sums_at_mean,
    }
    if chained or kinds or (sample.observed is not None and np.isnan(sample.observed).any()):
        threads = threads_at_most(thread_count(workers))
        with threads, bar(1, progress, "chains") as advance, advance.step(1):
            return _chained_model(sample, options | chains, notes)
    # Models stored without this option centre those sums on 1.
    options |= {"sums_at_mean": True} if sums_at_mean else {}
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
    options, parts = first.options, {}
    if sample.observed is not None:  # fill found no holes
        sample, parts = sample.with_values(sample.values), latent.filled_parts(sample, 0.0)
    sample, dropped = without_short_units(sample, options["lags"])
    _require_room(sample, options["lags"])
    fit, distribution, hyper, log_evidence, age = estimate(sample, options)
    stderr = np.zeros(fit.coef.shape)
    stderr[: fit.design.m] = np.sqrt(
        np.outer((distribution.root**2).sum(axis=1), np.diag(fit.sigma))
    )
    return build(
        VAR,
        fit,
        first,
        "Bayesian VAR",
        lasting_notes=[*notes, *dropped, *_prior_notes(sample, options)],
        stderr=stderr,
        loglik=gaussian_loglik(fit.design, fit.cross, fit.sigma),
        overid=None,
        hyperparameters=named_hyperparameters(hyper, pandemic=bool(len(age))),
        log_evidence=log_evidence,
        **parts,
    )


@provides("bvar", "remake")
def _remake(sample: Sample, first: Step, _: Model) -> VAR:
    whole(first.options["lags"], "lags", 1)
    return posterior_model(sample, first)


def _chained_model(sample: Sample, options: Mapping[str, Any], notes: Sequence[str] = ()) -> VAR:
    _require_room(sample, options["lags"])
    return latent.latent_model(sample, options, [*notes, *_prior_notes(sample, options)])


@provides(latent.VOLATILE, "remake")
@provides(latent.STEADY, "remake")
def _remake_chains(sample: Sample, first: Step, _: Model) -> VAR:
    whole(first.options["lags"], "lags", 1)
    return _chained_model(sample, first.options)


def _refuse_with_time_effects(sum_of_coefficients: Any, single_unit_root: Any, date: Any) -> None:
    if sum_of_coefficients or single_unit_root:
        raise ModelError(
            "time_effects absorb the levels, of which sum_of_coefficients and single_unit_root "
            "speak. Leave those two out."
        )
    if date is not None:
        raise ModelError(
            "time_effects cannot be had with pandemic. They absorb what it did to all units "
            "alike; exclude its dates if it also scattered them."
        )


def _tails(tails: Any) -> float | None:
    if tails is not None and not 2 < number(tails, "tails") <= 1e6:
        raise ModelError(
            f"tails is the errors' degrees of freedom, which need a variance: above 2 and at most "
            f"a million, not {tails!r}. 5 is usual; leave it out for normal errors."
        )
    return None if tails is None else float(tails)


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


def _prior_notes(sample: Sample, options: Mapping[str, Any]) -> list[str]:
    notes = []
    if options.get("sums_at_mean"):
        others = listed(np.array(sample.names)[options["mean"] != 1])
        notes.append(
            f"For {others}, the sum-of-coefficients prior centres the sum of the own lags on mean, "
            "and not on a unit root."
        )
    means = dict(zip(sample.names, options["mean"], strict=True))
    kinds = options.get("aggregate", {})
    if rates := [name for name in kinds if kinds[name] == "growth" and means[name] == 1]:
        notes.append(
            f"The prior takes {listed(rates)} for a random walk, which smooths its unobserved "
            f'values. For a growth rate, consider mean={{"{rates[0]}": 0}}.'
        )
    fitted = Design(sample=sample, lags=options["lags"]).at()
    if (rows := int(ages(sample, options["pandemic"])[fitted].max()) + 1) < 1:
        return notes
    notes.append(
        f"From {options['pandemic']} the shocks are scaled; sigma is that of ordinary times."
    )
    if rows < 4 and options["pandemic_scales"] is None:
        notes.append(
            warn(
                f"The sample has only {counted(rows, 'row')} of the pandemic, so the size of its "
                "later shocks comes from the prior alone. For forecasts, give pandemic_scales."
            )
        )
    return notes
