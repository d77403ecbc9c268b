"""Replaying a recipe on other data: on one sample by QR, or on many from their cross-products."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from causalvar.core.errors import CausalVarError
from causalvar.core.recipe import Recipe, Step, replay
from causalvar.core.types import Array
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws, Many
from causalvar.models.base.fit import Fit
from causalvar.models.var.dgp import origin_of, unfitted_draws


def replay_draws(recipe: Recipe, start: Draws, *, plain: bool = False) -> Draws:
    """The recipe on every series of ``start``, by its batch forms if every step has one."""
    draws = None if plain else _batch_replay(recipe, start)
    if draws is None:
        return _plain_replay(recipe, start, start, np.arange(len(start)))
    again = np.flatnonzero(draws.inexact)
    return _plain_replay(recipe, start, draws, again) if len(again) else draws


def run_batch(each: Step, draws: Many) -> Many | None:
    """One step's batch form, or None if it has none for these draws."""
    batch = each.kind.batch
    return None if batch is None else batch(draws, **each.options)


def identified(steps: Recipe, draws: Many) -> Many:
    """The draws after steps whose batch forms never ask for the plain one."""
    for each in steps:
        with np.errstate(all="ignore"):
            after = run_batch(each, draws)
        assert after is not None, f"the step '{each.verb}' needs a batch form"
        draws = after
    return draws


def _batch_replay(recipe: Recipe, draws: Draws) -> Draws | None:
    if any(each.kind.batch is None for each in recipe):
        return None
    for each in recipe:
        # Draws that overflow or divide by zero are marked, and then replayed or left out.
        with np.errstate(all="ignore"):
            after = run_batch(each, draws)
        if after is None:
            return None
        draws = after
    return draws


def _plain_replay(recipe: Recipe, start: Draws, draws: Draws, chosen: Array) -> Draws:
    fits = {}
    for draw in chosen:
        sample = start.design.sample.with_values(start.series[draw] + start.origin)
        try:
            with np.errstate(over="raise", divide="raise", invalid="raise"):
                rows = None if start.rows is None else start.rows[draw]
                fit = replay(recipe, sample, start.ties[draw], rows)
                if np.isfinite(fit.lag_matrices).all() and np.isfinite(fit.orthogonal_impact).all():
                    fits[draw] = fit
        except (CausalVarError, np.linalg.LinAlgError, FloatingPointError):
            continue
    failed = draws.failed.copy()
    failed[chosen] = [draw not in fits for draw in chosen]
    filled = _filled(draws, list(fits), list(fits.values()))
    return dataclasses.replace(filled, failed=failed, inexact=np.zeros_like(failed)).updated()


def _filled(draws: Draws, places: Sequence[int], fits: Sequence[Fit]) -> Draws:
    """The draws with these fits in these places."""
    changes: dict[str, Any] = {}
    for name in ("free", "lag_matrices", "terms", "sigma", "impact"):
        values = [getattr(fit, name) for fit in fits]
        if values and values[0] is not None:
            old, shape = getattr(draws, name), (len(draws), *values[0].shape)
            keep = old is not None and old.shape == shape
            changes[name] = old.copy() if keep else np.zeros(shape, values[0].dtype)
            changes[name][places] = values
    return dataclasses.replace(draws, **changes)


def as_draw(fit: Fit) -> Draws:
    """A fit as a single draw, so that a statistic is written once for estimates and for draws."""
    design = Design(sample=fit.design.sample, lags=fit.design.lags)
    origin = origin_of(design)
    series = np.ascontiguousarray(design.sample.values - origin)[None]
    return _filled(unfitted_draws(design, series, origin, np.zeros((1, design.k))), [0], [fit])
