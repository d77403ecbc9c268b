"""How coarsely a column was written down."""

import numpy as np

from causalvar.core.types import Array

_DIGITS = np.arange(1, 15)[:, None, None]
_ROWS = 48


def rounding_error(values: Array) -> Array:
    """The standard deviation of each column's rounding, judged by the digits that it shows.

    A column may be cut to so many decimals, to so many significant digits, or to single precision.
    """
    rows = np.abs(values[:: max(len(values) // _ROWS, 1)])
    largest = np.maximum(rows.max(axis=0), 1e-290)
    sizes = np.where(rows > 1e-15 * largest, rows, largest)
    steps = [np.spacing(sizes)]
    for leading in (largest[None], sizes):
        step = 10.0 ** (np.floor(np.log10(leading)) + 1 - _DIGITS)
        scaled = rows / step
        fits = (np.abs(scaled - np.round(scaled)) <= 1e-15 * scaled + 1e-6).all(1, keepdims=True)
        steps.append((step * fits).max(axis=0))
    mantissas = np.frexp(rows)[0]
    steps.append(sizes * 2.0**-23 * (mantissas.astype(np.float32) == mantissas).all(axis=0))
    widest = np.max(np.broadcast_arrays(*steps), axis=0) / largest
    return largest * np.sqrt(np.square(widest).mean(axis=0) / 12)
