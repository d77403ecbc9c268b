"""Checking a correlation or covariance matrix that a user gives in place of a model."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import lapack

from causalvar.core import limits
from causalvar.core.errors import DataError, ModelError, counted, listed
from causalvar.core.types import Array
from causalvar.models.base import algebra

_ASYMMETRY = 1e-7
_SMALLEST_SHARE = 1e-12


def checked_matrix(source: Any, verb: str) -> tuple[list[str], Array]:
    """The names and the numbers of a symmetric, positive definite matrix."""
    names, matrix = _named_matrix(source, verb)
    _check_covariance(names, matrix)
    return names, matrix


def _named_matrix(source: Any, verb: str) -> tuple[list[str], Array]:
    needs = f"{verb} needs a fitted model, or a correlation or covariance matrix with nobs="
    if isinstance(source, np.ndarray) and source.ndim == 2:
        source = pd.DataFrame(source, columns=[f"y{j + 1}" for j in range(source.shape[1])])
    if not isinstance(source, pd.DataFrame):
        raise ModelError(f"{needs}, not a {type(source).__name__}.")
    rows, k = source.shape
    if rows != k or not k:
        raise DataError(
            f"{needs}, but this table is not square: it has {counted(rows, 'row')} and "
            f"{counted(k, 'column')}. If it holds the data, give cv.var(data)."
        )
    limits.within_limit(k, limits.VARIABLES, "variables", error=DataError)
    names, index = [str(name) for name in source.columns], [str(name) for name in source.index]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise DataError(f"the matrix has two columns named {listed(repeated)}.")
    if sorted(index) == sorted(names):
        source = source.iloc[[index.index(name) for name in names]]
    elif not all(label.isdigit() for label in index):
        raise DataError(
            f"the matrix's rows ({listed(index)}) must have the names of its columns "
            f"({listed(names)})."
        )
    return names, source.apply(pd.to_numeric, errors="coerce").to_numpy(float, na_value=np.nan)


def _check_covariance(names: list[str], matrix: Array) -> None:
    for i, j in np.argwhere(~np.isfinite(matrix)):
        raise DataError(
            f"the matrix has no finite number for '{names[i]}' and '{names[j]}'. Fill in both "
            "triangles."
        )
    for i in np.flatnonzero(np.diag(matrix) <= 0):
        raise DataError(
            f"the matrix is not positive definite: '{names[i]}' has variance {matrix[i, i]:g}."
        )
    corr = algebra.correlation(matrix)
    for i, j in np.argwhere(np.abs(corr - corr.T) > _ASYMMETRY):
        raise DataError(
            f"the matrix is not symmetric: it has {matrix[i, j]:.8g} for '{names[i]}' and "
            f"'{names[j]}', but {matrix[j, i]:.8g} the other way round."
        )
    factor, stopped = lapack.dpotrf(corr)
    flawed = np.diag(factor) ** 2 < _SMALLEST_SHARE
    if stopped or flawed.any():
        last = stopped - 1 if stopped else int(flawed.argmax())
        raise DataError(
            f"the matrix is not positive definite: the correlations of '{names[last]}' with "
            f"{listed(names[:last])} are impossible, or make it an exact combination of them. "
            "Check for a misprint or coarse rounding."
        )
