"""Bootstrapping a panel whose constants are columns as one whose constants are absorbed.

The draws are the same, and their cost grows with the rows, not with the cube of the units.
"""

import dataclasses

import numpy as np

from causalvar.core.recipe import Recipe
from causalvar.core.types import Array
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit
from causalvar.models.base.panel import unit_constants, with_units_absorbed

# With fewer units, their columns cost less than putting them back in each draw.
_MANY_UNITS = 50


def can_absorb(fit: Fit, recipe: Recipe) -> bool:
    """Whether there are many constants, and no step after the VAR looks at its regressors."""
    later = all(each.kind.from_parameters for each in recipe[1:])
    many = len(fit.design.sample.unit_labels) >= _MANY_UNITS
    return many and later and (fit.base or fit).unrestricted


def absorbed(fit: Fit, design: Design | None = None) -> Fit:
    """The same fit on the design that absorbs the units' constants."""
    design = design or Design(sample=with_units_absorbed(fit.design.sample), lags=fit.design.lags)
    kept = _shared_columns(fit.design, design)
    base = fit.base and absorbed(fit.base, design)
    return dataclasses.replace(
        fit, design=design, coef=fit.coef[kept], free=fit.free[kept], base=base
    )


def with_columns(draws: Draws, design: Design) -> Draws:
    """Draws of an absorbed fit, with the terms of the design that has the constants as columns."""
    kept, first = _shared_columns(design, draws.design), design.k * design.lags
    free = np.ones((len(draws), len(kept), design.k), dtype=bool)
    free[:, kept] = draws.free
    constants = unit_constants(draws).copy()
    constants[:, 1:] -= constants[:, :1]
    terms, own = np.empty((len(draws), design.m - first, design.k)), kept[first : design.m]
    terms[:, own], terms[:, ~own] = draws.term_coefficients(), constants
    return dataclasses.replace(draws, design=design, free=free, terms=terms, uncorrected=None)


def _shared_columns(wide: Design, narrow: Design) -> Array:
    labels = set(narrow.labels)
    return np.array([label in labels for label in wide.labels])
