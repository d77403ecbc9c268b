"""Whether the restrictions tell two shocks apart."""

import itertools

import numpy as np

from causalvar.core.errors import warn
from causalvar.core.notes import Note
from causalvar.core.types import Array
from causalvar.identification.signs.accepted import AcceptedSampler
from causalvar.identification.signs.restrictions import CholeskyResponses, SignRestrictions
from causalvar.identification.signs.rotations import sign_rows, within_bounds

_LEAST_SHARE = 0.01
_MOST_DRAWS, _MOST_CELLS = 1000, 10_000_000
_ROUNDING = 1e-9


def overlap_notes(restrictions: SignRestrictions, draws: AcceptedSampler) -> list[str]:
    """Warn of each pair of shocks that could swap names and still meet all their restrictions."""
    # Only one of two shocks can be the main driver of a movement.
    drivers = {each.shock for each in restrictions.episodes if each.drives is not None}
    shocks = [shock for shock in range(len(restrictions.shocks)) if shock not in drivers]
    if len(shocks) < 2:
        return []
    cells = (restrictions.last_horizon + 1) * draws.design.k**2
    forms = draws(0, min(_MOST_DRAWS, max(_MOST_CELLS // cells, 1)))
    responses = CholeskyResponses(forms, restrictions.last_horizon)
    columns = responses.inverse_factor @ forms.orthogonal_impact
    fits = {shock: _fit_to(restrictions, responses, shock, columns) for shock in shocks}
    notes = []
    for first, second in itertools.combinations(shocks, 2):
        share = np.average(fits[first][:, second] & fits[second][:, first], weights=forms.weight)
        if share >= _LEAST_SHARE:
            text = (
                f"The restrictions cannot tell '{restrictions.shocks[first]}' from "
                f"'{restrictions.shocks[second]}': in {share:.0%} of the accepted draws each, or "
                "its mirror image, meets those of the other too. Have them move one variable the "
                "same way and another in opposite ways."
            )
            notes.append(warn(Note(text, "shocks_overlap")))
    return notes


def _fit_to(
    restrictions: SignRestrictions, responses: CholeskyResponses, shock: int, columns: Array
) -> Array:
    """``[n, column]``: whether a column, either way round, meets one shock's restrictions."""
    zeros = responses.rows(restrictions.zeros_of(shock))
    slack = _ROUNDING * np.linalg.norm(zeros, axis=2, keepdims=True)
    rows, bounds = sign_rows(restrictions, responses, shock)[1], restrictions.levels_of(shock)
    upright, mirrored = (
        (rows @ each > 0).all(axis=1)
        & within_bounds(bounds, responses.rows(bounds), each).all(axis=1)
        for each in (columns, -columns)
    )
    return (np.abs(zeros @ columns) <= slack).all(axis=1) & (upright | mirrored)
