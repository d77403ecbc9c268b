"""The factor-augmented VAR of Bernanke, Boivin and Eliasz."""

import dataclasses
from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from causalvar.core.arguments import choice, positions, selection, whole
from causalvar.core.errors import DataError, ModelError, abridged, counted, listed, warn
from causalvar.core.notes import Note
from causalvar.core.recipe import Step, batched, from_trait, provides, step
from causalvar.core.types import Array, Data
from causalvar.core.workers import one_blas_thread
from causalvar.data.frames import as_floats
from causalvar.data.prepare import prepare
from causalvar.data.sample import Sample
from causalvar.factors import components
from causalvar.factors.bootstrap import Reextraction
from causalvar.io.rows import in_order, notes_of
from causalvar.io.stages import record_of
from causalvar.models.base.build import build, notes_to_pass_on
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import VAR, Model
from causalvar.models.var.var import var

# Above this first-order autocorrelation a series is taken to trend.
_TRENDING = 0.98

_Data: TypeAlias = Annotated[
    Array, lambda value, design: value.ndim == 2 and len(value) == len(design.sample.values)
]
_Count: TypeAlias = Annotated[int, lambda value, design: 0 < value <= design.k]


def favar(
    data: Data,
    lags: int | str,
    *,
    observed: str | Sequence[str],
    factors: int | None = None,
    slow: str | Sequence[str] | None = None,
    outliers: Literal["keep", "drop"] | None = None,
    exclude: Any = None,
) -> VAR:
    r"""Fit a VAR to the factors of many series and a few observed ones.

    .. math:: X_t = c + \Lambda F_t + \lambda R_t + e_t, \qquad
        (F_t, R_t) \text{ follows a VAR}(p)

    This is the two-step estimator of Bernanke, Boivin and Eliasz (2005). The factors are the
    principal components of the standardised series, which should be stationary. Holes are filled
    by the EM algorithm of McCracken and Ng (2016). Responses, shares and forecasts are of every
    series, and each bootstrap draw rebuilds the series and extracts the factors again.

    Parameters
    ----------
    data : DataFrame, array, dict, polars or Arrow table, or path
        One column for each series. Only the ``observed`` ones must be without holes.
    lags : int or {"aic", "hq", "sc", "fpe"}
        The lag order, or the criterion that chooses it.
    observed : str or list of str
        The columns that enter the VAR themselves, after the factors, such as a policy rate.
    factors : int, optional
        Their number. By default the IC_p2 of Bai and Ng (2002) chooses up to 8.
    slow : str or list of str, optional
        The series that do not respond to the observed ones within the period. They serve to take
        that response out of the factors, which a Cholesky order with the observed last needs.
    outliers : {"keep", "drop"}, optional
        Whether values over ten interquartile ranges from their median become holes. By default
        they do if there are holes already, and a complete table is used as it is.
    exclude : date, span, list of these, or "missing", optional
        Dates that count as unobserved, as in `var`.

    Returns
    -------
    VAR
        Of ``factor1``, ``factor2`` and so on, and the observed columns. It adds ``factors``, by
        date; ``loadings``, a row for each series; and ``explained``, each series' R-squared.

    See Also
    --------
    var, bvar, irf, forecast

    References
    ----------
    Bai and Ng (2002)
    Bernanke, Boivin and Eliasz (2005)
    McCracken and Ng (2016)

    Examples
    --------
    >>> import causalvar as cv
    >>> levels = ["gdp", "consumption", "investment", "prices", "unemployment", "money"]
    >>> data = cv.transform(cv.datasets.us_macro(), diff=levels)
    >>> slow = ["gdp", "prices", "investment"]
    >>> model = cv.favar(data, 2, observed="rate", factors=2, slow=slow)
    >>> cv.irf(model, 8, draws=0, original=True).point.shape
    (9, 7, 3)
    """
    table = in_order(as_floats(data, "data"))[0]
    if not table.index.is_unique:
        raise DataError("favar needs one row for each date, and takes no panel of units.")
    series = table.columns.tolist()
    own = [
        series[place]
        for place in selection([] if observed is None else observed, series, "observed")
    ]
    if len(empty := table.columns[table.isna().all()]):
        raise DataError(f"the column {listed(empty)} has no observation. Leave it out.")
    sample, notes = prepare(table[own], exclude=exclude)
    if absent := [name for name in own if name not in sample.names]:
        raise DataError(f"exclude leaves the observed column {listed(absent)} no value.")
    sample = dataclasses.replace(sample, transform=record_of(table.attrs.get("transform"), series))
    slow = None if slow is None else [series[at] for at in positions(slow, series, "slow")]
    options = {
        "series": series,
        "data": table.loc[sample.index].to_numpy(),
        "count": None if factors is None else whole(factors, "factors", 1),
        "slow": slow,
        "outliers": None if outliers is None else choice(outliers, "outliers", ("keep", "drop")),
    }
    return _factor_model(sample, lags, options, [*notes_of(table), *notes])


def _factor_model(observed: Sample, lags: Any, options: dict[str, Any], notes: list[str]) -> VAR:
    """The model on the rows of the observed columns' sample, which are those of ``data`` too."""
    options, notes = _usable_series(observed, options, notes)
    series, data = options["series"], options["data"]
    in_panel, slow = _roles(series, observed.names, options["slow"])
    asked = options["count"]
    _require_enough(asked or 1, len(data), int(in_panel.sum()), slow)
    panel, outlier_notes = _without_outliers(data[:, in_panel], options["outliers"])
    with one_blas_thread():
        panel, count, converged = components.filled_by_em(panel, asked)
        _require_enough(count, len(data), int(in_panel.sum()), slow)
        _require_rank(panel if slow is None else panel[:, slow], count)
        factors = components.factors_of(panel, observed.values, count, slow)
    names = [f"factor{place + 1}" for place in range(count)]
    if taken := [name for name in names if name in series]:
        raise DataError(f"the column {listed(taken)} has the name of a factor. Rename it.")
    values = np.hstack([factors, observed.values])
    sample = dataclasses.replace(
        observed, names=(*names, *observed.names), values=values, edge=None
    )
    plain = var(sample, lags)
    loadings, explained = _measurement_equations(sample, series, in_panel, panel)
    notes += [
        _factor_note(count, asked, explained[in_panel]),
        *outlier_notes,
        *_doubts(np.compress(in_panel, series), data[:, in_panel], panel, count, asked, converged),
    ]
    if slow is None:
        notes.append(
            "Without slow=, the factors keep their same-period response to the observed variables, "
            "so an order that puts those last is doubtful."
        )
    return build(
        VAR,
        plain._fit,
        Step(verb="factors", options=options | {"count": count}),
        "Factor-augmented VAR",
        parent=plain,
        notes=notes_to_pass_on(plain),
        lasting_notes=notes,
        stderr=plain._stderr,
        choices={} if asked else {"factors": {"count": None}},
        factors=pd.DataFrame(factors, sample.index, names),
        loadings=pd.DataFrame(loadings.T, series, ["const", *sample.names]),
        explained=pd.Series(explained, series),
    )


def _usable_series(
    observed: Sample, options: dict[str, Any], notes: list[str]
) -> tuple[dict[str, Any], list[str]]:
    """The options without the series that never move on these rows, and the notes."""
    table = pd.DataFrame(options["data"], columns=options["series"])
    if len(infinite := table.columns[np.isinf(table).any()]):
        raise DataError(f"the column {listed(infinite[:1])} has an infinite value. Make it empty.")
    others = table.drop(columns=list(observed.names))
    if others.shape[1] and (empty := others.isna().all(axis=1).to_numpy()).any():
        raise DataError(
            f"only the observed columns have a value in {observed.index[empty][0]}, so it has no "
            "factors. Leave that date out, as with exclude=."
        )
    moves = (table.max() > table.min()) | table.columns.isin(observed.names)
    if not moves.all():
        still = [f"'{name}'" for name in table.columns[~moves]]
        notes = [*notes, warn(f"Left out, as empty or constant: {abridged(still, 'column')}.")]
    kept = table.loc[:, moves]
    return options | {"series": kept.columns.tolist(), "data": kept.to_numpy(copy=True)}, list(
        notes
    )


def _roles(
    series: list[str], observed: Sequence[str], slow: list[str] | None
) -> tuple[Array, Array | None]:
    """Which series the factors come from, and which of those are slow."""
    in_panel = ~np.isin(series, observed)
    if slow is not None and (both := [name for name in slow if name in observed]):
        raise ModelError(f"{listed(both)} is observed, so it cannot be slow too.")
    return in_panel, None if slow is None else np.isin(series, slow)[in_panel]


def _require_enough(count: int, rows: int, width: int, slow: Array | None) -> None:
    for have, what in (
        (width, "series beside the observed ones"),
        (width if slow is None else int(slow.sum()), "slow series"),
        (rows - 1, "rows after the first"),
    ):
        if count > have:
            raise ModelError(
                f"{counted(count, 'factor')} cannot come from {have} {what}. Give more of those, "
                "or a smaller factors=."
            )


def _require_rank(panel: Array, count: int) -> None:
    variances = components.principal_axes(components.standardised(panel), count)[0]
    if (rank := int((variances > 1e-12 * variances[0]).sum())) < count:
        raise ModelError(
            f"the series are exact combinations of {rank}, so they have no {count} factors. Give "
            f"factors={rank}."
        )


def _without_outliers(panel: Array, outliers: str | None) -> tuple[Array, list[str]]:
    far = components.outlying(panel)
    if not far.any() or outliers == "keep":
        return panel, []
    what = f"{counted(int(far.sum()), 'value')} over ten interquartile ranges from the median"
    if outliers == "drop" or np.isnan(panel).any():
        return np.where(far, np.nan, panel), [
            f"Taken as holes: {what}. outliers='keep' keeps them."
        ]
    return panel, [f"The factors include {what}. outliers='drop' takes such values as holes."]


def _measurement_equations(
    sample: Sample, series: list[str], in_panel: Array, panel: Array
) -> tuple[Array, Array]:
    """Each series' constant and loadings, and its R-squared. An observed one is itself."""
    loadings, explained = np.zeros((1 + len(sample.names), len(series))), np.ones(len(series))
    loadings[1:] = np.equal.outer(np.array(sample.names, object), np.array(series, object))
    loadings[:, in_panel] = components.regression(sample.values, panel)
    errors = panel - components.with_constant(sample.values) @ loadings[:, in_panel]
    explained[in_panel] = 1 - errors.var(axis=0) / panel.var(axis=0)
    return loadings, explained


def _factor_note(count: int, asked: int | None, explained: Array) -> str:
    chosen = "" if asked else ", chosen by Bai and Ng's IC_p2"
    return (
        f"{counted(count, 'factor')} of {len(explained)} series{chosen}. With the observed "
        f"variables they explain {explained.mean():.0%} of a series' variance, on average."
    )


def _doubts(
    names: Array, data: Array, panel: Array, count: int, asked: int | None, converged: bool
) -> list[str]:
    notes = []
    if holes := int(np.isnan(data).sum()):
        notes.append(f"The EM algorithm filled {counted(holes, 'hole')}; bands take them as known.")
    if not converged:
        notes.append(warn("The EM algorithm did not converge. Leave out the emptiest series."))
    if not asked and count == components.most_factors(*panel.shape) > 1:
        text = f"The criterion stopped at its cap of {count} factors. Try others with factors=."
        notes.append(warn(Note(text, "factors_at_cap")))
    standard = components.standardised(panel)
    persistent = (standard[1:] * standard[:-1]).mean(axis=0) > _TRENDING
    if persistent.mean() > 0.25:
        shown = abridged([f"'{name}'" for name in names[persistent]], "column", 4)
        text = (
            f"{shown} seem to trend, and the components of trending series are spurious. "
            "Difference them with cv.transform; irf(original=True) gives their levels."
        )
        notes.append(warn(Note(text, "trending_panel")))
    return notes


class FilledPanel(NamedTuple):
    """The series that gave a model's factors, which cells were filled, and the series' roles."""

    values: Array
    holes: Array
    in_panel: Array
    slow: Array | None


def filled_panel(model: Model) -> FilledPanel:
    """The panel as it was when the factors were extracted."""
    options, names = from_trait(model.recipe, "factors")[0].options, model.names
    in_panel, slow = _roles(options["series"], names[options["count"] :], options["slow"])
    panel = _without_outliers(options["data"][:, in_panel], options["outliers"])[0]
    chosen = "factors" in (model._choices or {})
    with one_blas_thread():
        filled = components.filled_by_em(panel, None if chosen else options["count"])
    return FilledPanel(filled.values, np.isnan(panel), in_panel, slow)


@step("factors", traits=("factors",))
def _keep(
    fit: Fit,
    *,
    series: list[str],
    data: _Data,
    count: _Count,
    slow: list[str] | None,
    outliers: str | None,
) -> Fit:
    """The factors are the sample's first variables already; a draw gets its own beforehand."""
    return fit


@batched("factors")
def _keep_draws(draws: Draws, **_: Any) -> Draws:
    return draws


@provides("factors", "measured")
def _reextraction(model: Model) -> Reextraction:
    loadings, values = model.loadings.to_numpy().T, model._fit.design.sample.values
    panel, holes, in_panel, slow = filled_panel(model)
    noise = np.zeros((len(values), len(in_panel)))
    noise[:, in_panel] = ~holes * (panel - components.with_constant(values) @ loadings[:, in_panel])
    count = model.factors.shape[1]
    return Reextraction(loadings=loadings, noise=noise, in_panel=in_panel, slow=slow, count=count)


@provides("factors", "remake")
def _remake(parent: Model, last: Step, old: Model) -> VAR:
    """Only the parent's dates and lags count: its factors came from all of the old model's rows."""
    sample, before = parent._fit.design.sample, old._fit.design.sample
    count = old.factors.shape[1]
    observed = dataclasses.replace(
        sample, names=sample.names[count:], values=np.ascontiguousarray(sample.values[:, count:])
    )
    data = last.options["data"][before.index.get_indexer(sample.index)]
    return _factor_model(observed, parent.lags, last.options | {"data": data}, [])


@provides("factors", "with_data")
def _on_other_data(model: Model, data: Data) -> Model:
    """A stand-in for `refit`: the factor model of a new table, with the old model's later steps."""
    own, *later = from_trait(model.recipe, "factors")
    options, sample = own.options, model._fit.design.sample
    fresh = favar(
        data,
        model.lags,
        observed=sample.names[options["count"] :],
        factors=options["count"],
        slow=options["slow"],
        outliers=options["outliers"],
        exclude=list(sample.excluded) or None,
    )
    return dataclasses.replace(fresh, recipe=(*fresh.recipe, *later))
