"""Narrative restrictions and their weights (Antolín-Díaz and Rubio-Ramírez 2018)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from causalvar.core.errors import DataError, ModelError
from causalvar.core.types import Array
from causalvar.dynamics.residuals import residuals_of
from causalvar.identification.signs.restrictions import CholeskyResponses, Episode
from causalvar.io.dates.labels import date_label, has_dates, row_of, rows_between, span
from causalvar.models.base.design import Design

# A chance is simulated until it has been met so often, which gives it to a tenth or better.
_ENOUGH_HITS = 100
_TRIALS_AT_ONCE, _MOST_TRIALS = 1024, 65_536
_CELLS_AT_ONCE = 500_000


def labelled_window(design: Design, date: Any, until: Any) -> tuple[str, str]:
    """The labels of an episode's first and last row."""
    window = _window(design, date, until)
    return date_label(design.index[window[0]]), date_label(design.index[window[-1]])


def window_of(design: Design, episode: Episode) -> range:
    """An episode's places among the T rows."""
    return _window(design, episode.date, episode.until)


def _window(design: Design, date: Any, until: Any) -> range:
    first = _rows_at(design, date)[0]
    last = first if until is None else _rows_at(design, until)[-1]
    if last < first:
        raise ModelError(f"narrative: until, {date_label(until)}, comes before {date_label(date)}.")
    if not any(run.start <= first and last < run.stop for run in design.runs):
        raise DataError(
            f"narrative: dates are excluded between {date_label(date)} and {date_label(until)}. "
            "Give each unbroken stretch an entry of its own."
        )
    return range(first, last + 1)


def _rows_at(design: Design, date: Any) -> list[int]:
    """Those of the T rows that lie in a date, which may be a longer span such as a year."""
    if design.sample.units:
        raise ModelError("narrative: in a panel, a date has a shock for each unit. Fit one unit.")
    index = design.sample.index
    row = row_of(index, date, "narrative")
    inside = rows_between(index, date, date) if has_dates(index) else np.arange(len(index)) == row
    if rows := np.flatnonzero(inside[design.positions]).tolist():
        return rows
    why = "only serves as a lag" if inside.any() else "is not among the rows"
    raise DataError(
        f"narrative: {date_label(date)} is outside the sample of shocks, {span(design.index)}: "
        f"it {why}."
    )


def cholesky_shocks(responses: CholeskyResponses, window: range) -> Array:
    """``[n, date, K]``: the residuals of each draw's own coefficients, as Cholesky shocks."""
    return residuals_of(responses.forms, window.start, window.stop) @ responses.inverse_factor.mT


def loadings(paths: Array, rotations: Array, episode: Episode, length: int) -> Array:
    """``[n, date, shock]``: what a shock at each date adds to the driven variable at the last."""
    return paths[:, length - 1 :: -1, episode.drives] @ rotations


def dominates(contributions: Array, episode: Episode) -> Array:
    """Whether the episode's shock is the main one in ``contributions[..., shock, trial]``."""
    sizes = np.abs(contributions)
    own = sizes[..., episode.shock, :].copy()
    sizes[..., episode.shock, :] = 0.0
    return own > (sizes.sum(axis=-2) if episode.overwhelming else sizes.max(axis=-2))


def log_chance(
    random: np.random.Generator,
    episodes: Sequence[tuple[Episode, range]],
    paths: Array,
    rotations: Array,
    root_weights: Array,
) -> Array:
    """For each model, the log chance that fresh shocks meet the episodes, given their signs.

    The chance of the signs is the same in every model. Runs of dates that do not overlap are
    independent, so each is simulated alone, and no product of small chances has to be met.
    """
    total = np.zeros(len(rotations))
    for run in _overlapping(episodes):
        if any(episode.drives is not None for episode, _ in run):
            total += np.log(_chance(random, run, paths, rotations, root_weights))
    return total


def _overlapping(episodes: Sequence[tuple[Episode, range]]) -> list[list[tuple[Episode, range]]]:
    runs: list[list[tuple[Episode, range]]] = []
    stop = 0
    for episode, window in sorted(episodes, key=lambda pair: pair[1].start):
        if window.start >= stop:
            runs.append([])
        runs[-1].append((episode, window))
        stop = max(stop, window.stop)
    return runs


def _chance(
    random: np.random.Generator,
    run: list[tuple[Episode, range]],
    paths: Array,
    rotations: Array,
    root_weights: Array,
) -> Array:
    count, k, _ = rotations.shape
    start, stop = run[0][1].start, max(window.stop for _, window in run)
    dated = [(each, slice(window.start - start, window.stop - start)) for each, window in run]
    driven = [
        (each, dates, loadings(paths, rotations, each, dates.stop - dates.start).transpose(2, 0, 1))
        for each, dates in dated
        if each.drives is not None
    ]
    hits, trials = np.zeros(count), np.zeros(count)
    while len(wanting := np.flatnonzero((hits < _ENOUGH_HITS) & (trials < _MOST_TRIALS))):
        some = wanting[: max(1, _CELLS_AT_ONCE // (k * _TRIALS_AT_ONCE))]
        shocks = random.standard_normal((k, stop - start, _TRIALS_AT_ONCE))
        shocks /= root_weights[start:stop]
        for each, dates in dated:
            if each.sign:
                shocks[each.shock, dates] = each.sign * np.abs(shocks[each.shock, dates])
        met = [
            dominates((effects[:, some] @ shocks[:, dates]).swapaxes(0, 1), each)
            for each, dates, effects in driven
        ]
        hits[some] += np.logical_and.reduce(met).sum(axis=1)
        trials[some] += _TRIALS_AT_ONCE
    # The data themselves met the episodes, so the chance is not zero.
    return np.maximum(hits, 1) / trials
