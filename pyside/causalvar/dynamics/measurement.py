"""The series that a factor model's variables stand for."""

from typing import Any, NamedTuple

import numpy as np

from causalvar.core.recipe import from_trait
from causalvar.core.types import Array
from causalvar.models.base.model import Model


class Measurement(NamedTuple):
    """N series as a constant, loadings on the VAR's K variables, and white noise.

    Attributes
    ----------
    loadings : ndarray
        ``[1 + K, N]``, the constant first.
    noise : ndarray
        ``[N]``: the idiosyncratic variances; 0 for a series that is one of the variables.
    data, filled : ndarray
        ``[row, N]``, on the sample's rows: with NaN in the holes, and with their estimates.
    """

    names: list[str]
    loadings: Array
    noise: Array
    data: Array
    filled: Array


def measurement_of(model: Any) -> Measurement | None:
    """A factor model's measurement equations; None for any other model."""
    if not isinstance(model, Model) or not (steps := from_trait(model.recipe, "factors")):
        return None
    table, data = model.loadings, steps[0].options["data"]
    loadings = table.to_numpy().T
    common = loadings[0] + model._fit.design.sample.values @ loadings[1:]
    filled = np.where(np.isnan(data), common, data)
    noise = (1 - model.explained.to_numpy()) * np.nanvar(data, axis=0)
    return Measurement(list(table.index), loadings, noise, data, filled)
