"""Responses and variance shares: R computes them from the parameters, and from each draw's."""

import inspect
import itertools
from pathlib import Path
from typing import Any

import numpy as np

import causalvar as cv
from causalvar.core.recipe import provider
from causalvar.core.types import Array
from causalvar.dynamics.measurement import measurement_of
from causalvar.dynamics.original import in_original_units
from causalvar.identification.build import reduced_form_of
from causalvar.identification.order_sets import precedence_of
from causalvar.models.base.draws import Draws, Parameters, parameters_of
from causalvar.models.base.sampler import Settings, Source
from causalvar.models.base.shocks import own_shocks
from causalvar.resampling.bootstrap import BootstrapSampler, bias_rows
from causalvar.resampling.intervals import INTERVALS
from causalvar.resampling.settings import settings_for
from causalvar.resampling.source import source_of
from causalvar_r.checks.common import BANDS
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.standardised import HORIZON, StandardisedData, asker

ask = asker(*map(Path(__file__).with_name, ("paths.R", "bootstrap.R")))

_FITS = "each draw's fit"
_MOST_IN_ORDERS, _MOST_MODELS = 7, 20_000
_SETTINGS = list(inspect.signature(settings_for).parameters)[1:]


def check(comparison: ComparisonTable, result: Any, model: Any, options: dict[str, Any]) -> None:
    """The estimate, its range over orders, and the bands."""
    name = "variance shares" if isinstance(result, cv.VarianceShares) else "responses"
    spec = _specification(result, model, options)
    if spec["kind"] != "orthogonal" and provider(model.recipe, "paths"):
        model = reduced_form_of(model)
    if model._is("many_orders"):
        if len(model.names) > _MOST_IN_ORDERS:
            return comparison.skip(
                name, f"R visits the orders of {_MOST_IN_ORDERS} variables at most."
            )
        spec["orders"] = _orders(model) + 1
    # Each response on its own scale.
    unit = np.abs(result.point).max(axis=(0, 2), keepdims=True)
    unit = np.where(unit > 0, unit, 1.0)

    def shaped(rows: Array) -> Array:
        return np.reshape(rows, (-1, *result.point.shape[::-1])).transpose(0, 3, 2, 1)

    medians = model._is("set_identified") and result.draw_count
    if not medians:
        ours = [result.least, result.most, result.point] if "orders" in spec else result.point
        theirs = ask("point", _stack(parameters_of(model._fit), model), spec)
        comparison.compare(name, lambda: ours, theirs, shaped, unit=unit)
    if not result.bands:
        return None
    if options["interval"] is None:
        return comparison.skip("bands", "The result was stored without the options of its draws.")
    if options["interval"] not in INTERVALS:
        return comparison.skip("bands", f"R has no twin of interval='{options['interval']}'.")
    if result.draw_count * len(spec.get("orders", [0])) > _MOST_MODELS:
        return comparison.skip([*([name] if medians else []), BANDS], "They would take R too long.")
    given = {key: options[key] for key in _SETTINGS if key in options} | {"seed": result.seed}
    settings = settings_for(model.nobs, **given)
    source = source_of(model, settings)
    draws = source.sampler(0, result.draw_count if medians else settings.draws)
    spec["weights"] = None if draws.weight is None else draws.weight[~draws.failed]
    r = ask("drawn_bands", _stack(draws, model), _stack(source.centre, model), spec)
    if medians:
        comparison.compare(name, lambda: result.point, r, lambda r: shaped(r["median"]), unit=unit)
    clip = (0, 1) if spec["shares"] else (None, None)
    ends = [end for band in result.bands.values() for end in band]
    comparison.compare(BANDS, lambda: ends, r, lambda r: shaped(r["ends"]).clip(*clip), unit=unit)
    return _check_fits(comparison, reduced_form_of(model), source, draws, settings)


def _specification(result: Any, model: Any, options: dict[str, Any]) -> dict[str, Any]:
    shares, measurement = isinstance(result, cv.VarianceShares), measurement_of(model)
    kind = "orthogonal" if shares or result.orthogonal else "reduced"
    kind = "generalised" if options.get("generalised") else kind
    shocks = model._fit.shock_labels if kind == "orthogonal" else own_shocks(model.names)
    sums, scale = np.isin(result.names, result.cumulative).astype(int), None
    if options.get("original"):
        fields = in_original_units(model, [])[0]
        sums[list(fields["twice"])], scale = 2, fields["scale"]
    size = options.get("size")
    size = (
        dict.fromkeys(shocks.names, size)
        if np.isscalar(size)
        else dict(() if size is None else size)
    )
    return {
        "shares": shares,
        "kind": kind,
        "horizon": result.horizons[-1],
        "rows": len(result.point),
        "sizes": [size.get(name, np.nan) for name in shocks.names],
        "anchors": np.add(shocks.anchors, 1),
        "signs": shocks.signs,
        "directions": [sign or 1 for sign in shocks.signs],
        "sums": sums,
        "scale": 1.0 if scale is None else scale,
        "noise": 0.0 if measurement is None else measurement.noise,
        "levels": list(result.bands),
        "interval": options["interval"],
    }


def _orders(model: Any) -> Array:
    earlier, later = np.nonzero(precedence_of(model))
    ranks = map(np.array, itertools.permutations(range(len(model.names))))
    return np.array([np.argsort(rank) for rank in ranks if (rank[earlier] < rank[later]).all()])


def _stack(draws: Parameters, model: Any) -> dict[str, Array]:
    kept = ~draws.failed
    stack = {"lags": draws.lag_matrices, "sigma": draws.sigma, "impact": draws.orthogonal_impact}
    if (measurement := measurement_of(model)) is not None:
        stack["loadings"] = measurement.loadings[None] if draws.loadings is None else draws.loadings
    return {name: values[kept] for name, values in stack.items()}


def _check_fits(
    comparison: ComparisonTable, reduced: Any, source: Source, draws: Parameters, settings: Settings
) -> None:
    """R makes each draw's series from the same rows, fits them, and corrects their bias."""
    sampler, design = source.sampler, reduced._fit.design
    sample = design.sample
    plain = len(reduced.recipe) == 1 and design.lags and sample.weights is None
    resampled = isinstance(sampler, BootstrapSampler) and sampler.scheme in ("residual", "block")
    # A structure that restricts the covariance, or a search, moves what the draws come from.
    if not (plain and resampled and not sample.is_broken and _draws_from(sampler, reduced)):
        comparison.skip(_FITS, "R took our parameters in each draw: it can refit only a plain VAR.")
        return
    assert isinstance(draws, Draws)
    assert isinstance(sampler, BootstrapSampler)
    data = StandardisedData(reduced._fit, centred=design.const is not None)
    unit, kept = data.unit, ~draws.failed
    spec = {
        "y": (sample.values - data.mean) / unit,
        "p": design.lags,
        "terms": design.terms(),
        "rows": np.asarray(draws.rows)[kept] + 1,
        "bias_rows": None if sampler.bias is None else bias_rows(sampler, settings) + 1,
    }
    lags = (draws.lag_matrices * unit / unit[:, None]).transpose(0, 2, 1, 3)
    r = ask("bootstrap_draws", spec)
    comparison.compare(_FITS, lambda: lags[kept].reshape(kept.sum(), -1), r, lambda r: r["lags"])
    if np.allclose(source.centre.sigma[0], reduced._fit.sigma, rtol=1e-9, atol=0):
        sigma = (draws.sigma / np.outer(unit, unit))[kept].reshape(kept.sum(), -1)
        comparison.compare("each draw's covariance", lambda: sigma, r, lambda r: r["sigma"])


def _draws_from(sampler: Any, reduced: Any) -> bool:
    """Whether every later step leaves the reduced form of a draw as it was fitted."""
    return all(each.kind.role != "estimate" and not each.held for each in sampler.recipe[1:])


def check_dynamics(comparison: ComparisonTable, model: Any) -> None:
    """A model's responses and variance shares, with the usual options and no bands."""
    for verb in (cv.irf, cv.fevd):
        check(comparison, verb(model, HORIZON, draws=0), model, {"interval": "percentile"})
