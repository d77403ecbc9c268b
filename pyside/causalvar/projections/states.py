"""States of a local projection: their weights, and what is doubtful in them."""

import dataclasses

import numpy as np
import pandas as pd
from scipy import special

from causalvar.core.errors import DataError, abridged, counted, warn
from causalvar.core.notes import Note
from causalvar.core.types import Array
from causalvar.data.runs.exclusion import spans_of
from causalvar.data.sample import Sample
from causalvar.projections.bands import ratio_at
from causalvar.projections.regressions import Regressions

_FEW_EPISODES = 5
# Where the state's own response is tested, and the level of all those tests together.
_HORIZONS, _LEVEL = (0, 1, 2, 4, 8), 0.01
# A change of the weight that is only rounding.
_NO_CHANGE = 1e-8


def weights_of(state: pd.DataFrame, smooth: float | None) -> dict[str, Array]:
    """Each row's weight on ``off`` and on ``on``; NaN where the state is not known."""
    if state.shape[1] != 1:
        raise DataError(f"state must be one column, not {state.shape[1]}.")
    name, values = state.columns[0], state.to_numpy()[:, 0]
    known = values[~np.isnan(values)]
    if not len(known) or (known == known[0]).all():
        always = f"is always {known[0]:g}" if len(known) else "has no value"
        raise DataError(
            f"the state '{name}' never changes: it {always} in the rows that are used, so there "
            "are no two states to compare. Choose another threshold, or leave state out."
        )
    if smooth is not None:
        return {"off": special.expit(-smooth * values), "on": special.expit(smooth * values)}
    if len(odd := known[~np.isin(known, (0, 1))]):
        raise DataError(
            f"the state '{name}' must be true or false, and holds {odd[0]:g}. Compare it with a "
            "threshold, or give smooth= for a gradual transition."
        )
    return {"off": 1 - values, "on": values}


def state_doubts(name: str, pooled: Regressions, on: Array, horizon: int) -> list[str]:
    """Notes on a state with the weights ``on``, given the regressions that ignore it."""
    sample, starts = pooled.sample, pooled.starts
    # Each regression takes its state from the row before.
    rows = starts[~np.isin(starts, (0, *sample.run_starts))] - 1
    found = [
        _holes(name, sample, rows[np.isnan(on[rows])]),
        _few_episodes(name, sample, on, rows[~np.isnan(on[rows])]),
        _moved(name, pooled, on, horizon),
    ]
    return list(filter(None, found))


def _holes(name: str, sample: Sample, rows: Array) -> str:
    if not len(rows):
        return ""
    spans = abridged(list(dict.fromkeys(spans_of(sample.index, rows))), "span", 4)
    return Note(
        f"The state '{name}' has no value in {spans}. That leaves {counted(len(rows), 'row')} in "
        "neither state, and out of the regressions.",
        "state_missing",
    )


def _few_episodes(name: str, sample: Sample, on: Array, rows: Array) -> str:
    """Episodes that begin in many units at once count once, if all units share the state."""
    is_on, periods = on[rows] > 0.5, sample.date_of[rows]
    begins = np.r_[True, (np.diff(is_on) != 0) | (np.diff(sample.unit_of[rows]) != 0)]
    shared = not np.isin(periods[is_on], periods[~is_on]).any()
    if shared:
        is_on = is_on[np.unique(periods, return_index=True)[1]]
        begins = np.r_[True, np.diff(is_on) != 0]
    count, label = min((int((begins & is_on).sum()), "on"), (int((begins & ~is_on).sum()), "off"))
    if count >= _FEW_EPISODES:
        return ""
    text = (
        f"The state '{name}' is {label} in only {counted(count, 'episode')}. Whatever else set "
        "those times apart passes for an effect of the state, and the bands do not allow for that."
    )
    return warn(Note(text, "few_episodes"))


def _moved(name: str, pooled: Regressions, on: Array, horizon: int) -> str:
    """Project the state itself on the impulse, with its own lags among the controls."""
    sample, horizons = pooled.sample, [step for step in _HORIZONS if step <= horizon]
    regressions = dataclasses.replace(
        pooled,
        sample=dataclasses.replace(
            sample, names=(*sample.names, name), values=np.c_[sample.values, on], edge=None
        ),
        responses=[len(sample.names)],
        cumulated=[],
        multiplier=False,
        jackknife=False,
    )
    least = _NO_CHANGE / np.nanstd(sample.values[:, pooled.impulse])
    scores = np.zeros(len(horizons))
    for place, step in enumerate(horizons):
        try:
            fit = regressions.at(step)
        except DataError:  # the state's own lags may leave too few rows, or no news
            break
        point, own, across, below = (part[0] for part in ratio_at(regressions, fit, step))
        if abs(point) > least:
            # Anderson and Rubin's variance under no effect holds for a weak instrument too.
            variance = own + 2 * point * across + point**2 * below
            scores[place] = point / np.sqrt(max(variance, np.finfo(float).tiny))
    strongest = np.abs(scores).argmax()
    if abs(scores[strongest]) < -special.ndtri(_LEVEL / len(horizons) / 2):
        return ""
    text = (
        f"The impulse moves the state '{name}' itself: a rise makes 'on' "
        f"{'more' if scores[strongest] > 0 else 'less'} likely at horizon {horizons[strongest]}. "
        "The two states' responses then hold only for small shocks "
        "(Gonçalves, Herrera, Kilian and Pesavento 2024). cv.threshold_var lets a shock change "
        "the state."
    )
    return warn(Note(text, "state_moves"))
