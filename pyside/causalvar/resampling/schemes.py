"""Bootstrap schemes: which residual row each draw uses at each date, and with what sign."""

import itertools
from typing import Literal, TypeAlias, get_args

import numpy as np

from causalvar.core.types import Array
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit

Scheme: TypeAlias = Literal["residual", "wild", "block", "dates"]
SCHEMES = get_args(Scheme)


def default_scheme(fit: Fit) -> Scheme:
    """Single rows, unless a panel's units share shocks."""
    return "dates" if fit.shares_shocks else "residual"


def default_block_length(nobs: int) -> int:
    """The cube root of the rows: the best rate for a variance (Hall, Horowitz and Jing 1995)."""
    return max(1, round(nobs ** (1 / 3)))


def regimes(nobs: int, breaks: tuple[int, ...]) -> list[slice]:
    """The runs of rows that are resampled apart."""
    return [slice(*ends) for ends in itertools.pairwise((0, *breaks, nobs))]


def choose_rows(
    scheme: str, uniforms: Array, breaks: tuple[int, ...], block_length: int
) -> tuple[Array, Array | None]:
    """Rows and signs, both ``[draw, t]``, from one uniform number for each cell."""
    rows = np.empty(uniforms.shape, dtype=np.int64)
    if scheme == "wild":
        rows[:] = np.arange(uniforms.shape[1])
        return rows, np.where(uniforms < 0.5, -1.0, 1.0)
    for regime in regimes(uniforms.shape[1], breaks):
        size = regime.stop - regime.start
        np.multiply(uniforms[:, regime], size, out=rows[:, regime], casting="unsafe")
        if scheme == "block":
            # Blocks wrap around, so every row is equally likely and the mean stays zero.
            within = np.arange(size) % block_length
            rows[:, regime] = (rows[:, regime][:, np.arange(size) - within] + within) % size
        if regime.start:
            rows[:, regime] += regime.start
    return rows, None


def rows_of_dates(design: Design, uniforms: Array) -> Array:
    """Rows ``[draw, t]`` in which all units take the errors of one drawn date, each its own.

    Dates are drawn in proportion to their rows. A unit that lacks the drawn date borrows another
    unit's errors of that date, and so still gets the shock that they share.
    """
    date_of, sizes = design.dates.of, design.dates.totals.astype(int)
    by_date, starts = design.dates.members.indices, design.dates.members.indptr
    drawn = date_of[(uniforms[:, by_date[starts[:-1]]] * design.nobs).astype(int)][:, date_of]
    unit = design.sample.unit_of[design.at()] * len(sizes)
    cells, wanted = unit + date_of, unit + drawn
    rows = np.minimum(np.searchsorted(cells, wanted), design.nobs - 1)
    lacking = cells[rows] != wanted
    # The first row's number chose the date; its later digits are still unused.
    dates, chances = drawn[lacking], uniforms[lacking] * design.nobs % 1
    rows[lacking] = by_date[starts[dates] + (chances * sizes[dates]).astype(int)]
    return rows
