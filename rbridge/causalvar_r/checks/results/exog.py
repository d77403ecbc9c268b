"""Responses to exogenous variables: R adds up each lag's, at the estimate and in each draw."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from causalvar.core.recipe import provider
from causalvar.core.types import Array
from causalvar.identification.build import reduced_form_of
from causalvar.models.base.design import lag_label
from causalvar.models.base.draws import Parameters, parameters_of
from causalvar.resampling.settings import settings_for
from causalvar.resampling.source import source_of
from causalvar_r.checks.common import BANDS
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.results import paths
from causalvar_r.checks.standardised import asker

ask = asker(*map(Path(__file__).with_name, ("paths.R", "policy.R")))


def check(comparison: ComparisonTable, result: Any, model: Any, options: dict[str, Any]) -> None:
    """The responses and their bands."""
    model = reduced_form_of(model) if provider(model.recipe, "paths") else model
    sample = model._fit.design.sample
    places = [
        [
            sample.term_labels.index(lag_label(name, lag) if lag else name) + 1
            for name in result.shock_names
        ]
        for lag in range(sample.exog_lags + 1)
    ]
    size = options["size"]
    sizes = [
        size if np.isscalar(size) else dict(() if size is None else size).get(name, 1.0)
        for name in result.shock_names
    ]
    spec = paths._specification(result, model, options) | {"places": places, "sizes": sizes}
    compare_together(comparison, "exogenous responses", [result], model, spec, options)


def compare_together(
    comparison: ComparisonTable,
    name: str,
    results: Sequence[Any],
    model: Any,
    spec: dict[str, Any],
    options: dict[str, Any],
) -> None:
    """Compare responses that R computes side by side, and their bands from our parameters."""
    first, point = results[0], np.dstack([each.point for each in results])
    unit = np.abs(point).max(axis=(0, 2), keepdims=True)
    unit = np.where(unit > 0, unit, 1.0)

    def shaped(rows: Array) -> Array:
        return np.reshape(rows, (-1, *point.shape[::-1])).transpose(0, 3, 2, 1)

    medians = model._is("set_identified") and first.draw_count
    if not medians:
        theirs = ask("point", stack_of(parameters_of(model._fit), model), spec)
        comparison.compare(name, lambda: point, theirs, shaped, unit=unit)
    if not first.bands:
        return None
    given = {key: options[key] for key in paths._SETTINGS if key in options} | {"seed": first.seed}
    settings = settings_for(model.nobs, **given)
    source = source_of(model, settings)
    draws = source.sampler(0, settings.draws)
    if (~draws.failed).sum() != first.draw_count:
        return comparison.skip(BANDS, "In some draws the statistic does not exist.")
    weights = None if draws.weight is None else draws.weight[~draws.failed]
    stacks = stack_of(draws, model), stack_of(source.centre, model)
    r = ask("drawn_bands", *stacks, spec | {"weights": weights})
    if medians:
        comparison.compare(name, lambda: point, r, lambda r: shaped(r["median"]), unit=unit)
    ends = [
        np.dstack([each.bands[level][end] for each in results])
        for level in first.bands
        for end in (0, 1)
    ]
    comparison.compare(BANDS, lambda: ends, r, lambda r: shaped(r["ends"]), unit=unit)
    return comparison.skip("each draw's fit", "R took our parameters in each draw.")


def stack_of(draws: Parameters, model: Any) -> dict[str, Array]:
    """The draws that did not fail, as R reads them."""
    return paths._stack(draws, model) | {"terms": draws.term_coefficients()[~draws.failed]}
