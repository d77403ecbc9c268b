"""Kinds of option that several steps take, each with its check on a model from a file.

Compiled kernels trust the sizes that they are given, so every array of a step has a check.
"""

from typing import Annotated, Any, TypeAlias

import numpy as np

from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.design import Design

ESTIMATORS = ("ols", "egls", "fiml", "2sls", "3sls")
_LEVELS = {"t", "f", "presearch", "diagnostics", "guard", "subsample"}


def is_finite(array: Array, *shape: int) -> bool:
    """Whether an array holds finite floats, in this shape."""
    return array.dtype == float and array.shape == shape and bool(np.isfinite(array).all())


def are_flags(array: Array, *shape: int) -> bool:
    """Whether an array is boolean, in this shape."""
    return array.dtype == bool and array.shape == shape


def are_among(array: Array, shape: tuple[int, ...], places: range) -> Any:
    """Whether an array of this shape holds only these integers."""
    return array.dtype.kind == "i" and array.shape == shape and np.isin(array, places).all()


def _are_cells(value: Array, design: Design) -> bool:
    return are_flags(value, len(design.labels), design.k)


def _are_arrows(value: Array, design: Design) -> bool:
    return are_flags(value, design.k, design.k) and not algebra.cycle_in(value)


def _are_levels(value: dict[str, float], _: Design) -> bool:
    return value.keys() == _LEVELS and all(0 <= level <= 1 for level in value.values())


def _are_tiers(value: list[list[str]], design: Design) -> bool:
    return {name for group in value for name in group} <= set(design.names)


Lags: TypeAlias = Annotated[int, lambda value, design: value == design.lags]
Estimator: TypeAlias = Annotated[str, lambda value, _: value in ESTIMATORS]
Significance: TypeAlias = Annotated[float, lambda value, _: 0 < value < 1]
Levels: TypeAlias = Annotated[dict[str, float], _are_levels]
Tiers: TypeAlias = Annotated[list[list[str]], _are_tiers]
# One flag for each column of Z.
Columns: TypeAlias = Annotated[Array, lambda value, design: are_flags(value, len(design.labels))]
# Shaped like ``Fit.free``.
Cells: TypeAlias = Annotated[Array, _are_cells]
RecursiveCells: TypeAlias = Annotated[
    Array, _are_cells, lambda value, design: _are_arrows(value[-design.k :], design)
]
# ``[cause, effect]``, without a cycle.
Arrows: TypeAlias = Annotated[Array, _are_arrows]
