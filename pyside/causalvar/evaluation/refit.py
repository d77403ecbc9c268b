"""Making a whole model again, with its parts and notes, on other rows or lags."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core.errors import DataError, ModelError, collected_warnings, listed, warn
from causalvar.core.notes import has_note
from causalvar.core.recipe import provider
from causalvar.core.registry import load_verbs
from causalvar.core.types import Array, Data
from causalvar.data.exog_lags import with_exog_lags, without_exog_lags
from causalvar.data.frames import as_floats
from causalvar.data.prepare import prepare
from causalvar.data.runs.exclusion import Exclusion, exclusion_note, exclusion_of
from causalvar.data.runs.panel import split_units
from causalvar.data.sample import Sample
from causalvar.identification.build import reduced_form_of
from causalvar.io.dates.labels import has_dates, rows_between, span
from causalvar.models.base.fit import POSTERIOR
from causalvar.models.base.model import SEM, Kind, Model, fit_of
from causalvar.models.bayes.holes import joined, prepare_with_holes
from causalvar.models.var.var import resolve_lags


@by_case()
def refit(
    model: Kind,
    data: Data = None,
    *,
    lags: int | str | None = None,
    start: Any = None,
    end: Any = None,
    exclude: Any = None,
) -> Kind:
    r"""Make a model again by its own recipe, on other rows or with other lags.

    .. math:: \text{refit}(f_n(\dots f_1(\text{data}))) = f_n(\dots f_1(\text{other data}))

    Every search runs anew, and the shocks keep their names. What is not given stays, and so do a
    lag order and a rank that were once chosen.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        A fitted model.
    data : DataFrame, array, dict, polars or Arrow table, or path, optional
        A table with the model's variables, by name; by default the model's own rows. Exogenous
        variables that it lacks, and weights, are matched by date from the model.
    lags : int or {"aic", "hq", "sc", "fpe"}, optional
        The lag order, or the criterion that chooses it.
    start, end : date or row label, optional
        The first and the last row to use, lags included.
    exclude : date, span, list of these, or "missing", optional
        As in `var`. A model does not keep the rows that it excluded, so only ``data`` can bring
        them back.

    Returns
    -------
    VAR, SVAR, VECM or SEM
        A model of the same kind.

    See Also
    --------
    chow_test : Tests whether two periods differ.

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.refit(model, lags=4, start="1984Q1").nobs
    99
    """
    own = (model._fit if isinstance(model, Model) else fit_of(model, "refit")).design.sample
    if model._fit.design.local is not None:
        raise ModelError("this model is one date of a kernel. Refit the whole model.")
    if data is not None and (with_data := provider(model.recipe, "with_data")):
        return refit(with_data(model, data), lags=lags, start=start, end=end, exclude=exclude)
    if isinstance(reduced_form_of(model), SEM) and not (lags is None and exclude is None):
        raise ModelError(
            "refit takes neither lags nor exclude for a SEM, whose equations name their own lags. "
            "Call cv.sem again, or give start and end."
        )
    if lags is not None and has_note(model.notes, "one_regime"):
        raise ModelError(
            "one regime cannot take other lags, since they decide which rows are its own. Refit "
            "the whole threshold VAR."
        )
    if model._fit.estimator == POSTERIOR:  # its weights were estimated
        own = dataclasses.replace(own, weights=None)
    if data is None:
        sample, notes = _own_rows(own, start, end, exclude)
    else:
        sample, notes = _other_rows(own, model.recipe[0].options, data, start, end, exclude)
    return remade(model, sample, lags, notes)


def remade(
    model: Kind,
    sample: Sample,
    lags: Any = None,
    notes: Sequence[str] = (),
    *,
    choose_again: bool = False,
) -> Kind:
    """The model that a recipe makes of a sample. Each step has a ``remake`` for that.

    With ``choose_again``, lags and a rank that the data chose are chosen anew. Lags stay if a
    later step has a mask, which is for those lags.
    """
    load_verbs(until=lambda: all("remake" in each.kind.services for each in model.recipe))
    first, *later = model.recipe
    choices = dict(model._choices or {}) if choose_again else {}
    start = choices.get(first.verb, {})
    if lags is not None or any("mask" in each.options for each in later):
        start = {"lags": lags}
    wanted = model.lags if start.get("lags") is None else start["lags"]
    order, lag_notes = resolve_lags(sample, wanted, start.get("max_lags"))
    choices[first.verb] = {"lags": order}
    made: Any = sample
    reduced = reduced_form_of(model)
    with collected_warnings() as doubts:
        for place, each in enumerate(model.recipe):
            if (remake := each.kind.services.get("remake")) is None:
                raise ModelError(f"refit cannot repeat the step '{each.verb}'. Call it again.")
            old = reduced if isinstance(reduced, SEM) and place < len(reduced.recipe) else model
            options = each.options | choices.get(each.verb, {})
            made = remake(made, dataclasses.replace(each, options=options), old)
    if isinstance(wanted, str):
        asked = {first.verb: {"lags": wanted, "max_lags": start.get("max_lags")}}
        made = dataclasses.replace(made, _choices=(made._choices or {}) | asked)
    # A doubt about a model on the way matters only if it is left on the last.
    for doubt in dict.fromkeys(doubt for doubt in doubts if doubt in made.notes):
        warn(doubt)
    added = (*notes, *lag_notes)
    return _with_notes(made, added) if added else made


def _with_notes(model: Kind, notes: tuple[str, ...]) -> Kind:
    """The notes go to the models inside too, from which later verbs start."""
    inner = {
        name: _with_notes(value, notes)
        for name in ("general", "_reduced", "_unnamed")
        if (value := getattr(model, name, None)) is not None
    }
    lasting = (*notes, *model._lasting_notes)
    return dataclasses.replace(model, notes=(*notes, *model.notes), _lasting_notes=lasting, **inner)


def _between(index: pd.Index, start: Any, end: Any) -> Array:
    labels = index.unique()
    inside = np.asarray(index.isin(labels[rows_between(labels, start, end)]))
    if not inside.any():
        rows = span(labels.sort_values())
        raise DataError(f"no row lies from start={start} to end={end}: the sample runs {rows}.")
    return inside


def _own_rows(own: Sample, start: Any, end: Any, exclude: Any) -> tuple[Sample, list[str]]:
    exclusion = exclusion_of(exclude, own.index)
    kept = _between(own.index, start, end) & ~exclusion.covers(own.index)
    if kept.sum() < (own.season or 1):
        raise DataError(f"too few rows: start, end and exclude leave {kept.sum()}.")
    both = Exclusion(tuple(dict.fromkeys(own.excluded + exclusion.items)))
    sample = dataclasses.replace(own.only(kept), excluded=both.items)
    if end is not None:
        sample = dataclasses.replace(sample, edge=None)
    notes = exclusion_note(both.within(own.index[_between(own.index, start, end)]).spans)
    if exclude is not None and (gone := [i for i in own.excluded if i not in exclusion.items]):
        notes.append(f"The model has no rows for {listed(gone)}; only data can bring them back.")
    if has_dates(own.index) and not (
        rows_between(own.index, None, start).any() and rows_between(own.index, end, None).any()
    ):
        notes.append("start or end lies beyond the model's own rows; only data can add rows.")
    return sample, notes


def _other_rows(
    own: Sample, options: dict[str, Any], data: Data, start: Any, end: Any, exclude: Any
) -> tuple[Sample, list[str]]:
    exog_lags, own = own.exog_lags, without_exog_lags(own)
    prepared: Callable[..., tuple[Sample, list[str]]] = prepare
    if own.observed is not None:
        aggregate, fill = options.get("aggregate") or {}, options.get("fill", False)
        data = joined(data, aggregate)
        prepared = partial(prepare_with_holes, aggregate=aggregate, fill=fill)
    table, units = (as_floats(data, "data"), None) if own.by is None else split_units(data, own.by)
    if absent := [name for name in own.names if name not in table]:
        raise DataError(f"data lacks the model's {listed(absent)}.")
    if start is not None or end is not None:
        inside = _between(table.index, start, end)
        table, units = table[inside], None if units is None else units[inside]
    variables = table[list(own.names)]
    exog = None
    if own.exog_names:
        given = all(name in table for name in own.exog_names)
        exog = table[list(own.exog_names)] if given else _by_date(own, own.exog, own.exog_names)
    sample, notes = prepared(
        variables if units is None else variables.assign(**{str(own.by): units}),
        trend=own.trend,
        season=own.season,
        exog=exog,
        weights=None if own.weights is None else _by_date(own, own.weights, ("weights",)),
        exclude=Exclusion(own.excluded) if exclude is None else exclude,
        by=own.by,
    )
    sample = dataclasses.replace(
        sample, time_effects=own.time_effects, absorbs_units=own.absorbs_units
    )
    return with_exog_lags(sample, exog_lags), notes


def _by_date(own: Sample, values: Array, names: Sequence[str]) -> pd.DataFrame:
    """Columns of the model's own sample, as a table that is matched to the new one."""
    table = pd.DataFrame(values, own.index, list(names))
    if own.units and not has_dates(own.index):
        raise DataError(f"without dates, the model's {listed(names)} cannot be matched to data.")
    if own.units:
        table[own.by] = own.row_labels.get_level_values(0)
    return table
