"""Responses in levels, by the record of what was done to the table."""

from typing import Any

import numpy as np

from causalvar.core.errors import ModelError, abridged, warn
from causalvar.data.transform import how_transformed
from causalvar.dynamics.measurement import measurement_of
from causalvar.models.base.model import Model


def in_original_units(model: Any, cumulated: list[int]) -> tuple[dict[str, Any], list[str]]:
    """The fields of a PathStatistic that undo the differences, and notes.

    ``cumulated`` may name further variables, of which the record does not know.
    """
    if not isinstance(model, Model):
        raise ModelError("a known process has no original units. Use cumulative=.")
    sample, measurement = model._fit.design.sample, measurement_of(model)
    names, data = (
        (measurement.names, measurement.data) if measurement else (model.names, sample.values)
    )
    found = [
        how_transformed(sample.transform, *column) for column in zip(names, data.T, strict=True)
    ]
    differences, scale = np.transpose([each or (0, 1.0) for each in found])

    def named(chosen: Any) -> str:
        return abridged([f"'{name}'" for name in np.compress(chosen, names)], "column")

    if (differences > 2).any():
        raise ModelError(
            f"original cannot undo over two differences, as of {named(differences > 2)}."
        )
    notes = []
    if any(changed := [each is None for each in found]):
        notes.append(f"Changed since the table was transformed, so left as is: {named(changed)}.")
    if differences.any():
        notes.append(f"Summed to their levels: {named(differences > 0)}. Logs stay, in percent.")
    elif (scale == 1).all():
        notes.append(
            warn("original=True changes nothing: the data carry no record of a difference.")
        )
    fields = {
        "cumulated": sorted({*cumulated, *np.flatnonzero(differences).tolist()}),
        "twice": tuple(np.flatnonzero(differences == 2).tolist()),
        "scale": None if (scale == 1).all() else scale,
    }
    return fields, notes
