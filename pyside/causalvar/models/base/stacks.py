"""Linear algebra on a stack of draws, in which one that is singular gives NaN and no error."""

import numpy as np

from causalvar.core.types import Array


def inverses(stack: Array) -> Array:
    """The inverse of each matrix of ``[n, K, K]``."""
    from causalvar.kernels.small_systems import invert_each

    result = np.array(stack, dtype=float, order="C")
    invert_each(result)
    return result


def solutions(rows: Array, values: Array | float, rank: int) -> tuple[Array, Array]:
    """Every x with ``rows @ x = values``, for ``rows[n, equation, K]`` of a known rank.

    Returns the shortest solution ``[n, K]`` and orthonormal free directions ``[n, K - rank, K]``.
    """
    from causalvar.kernels.small_systems import solve_equations

    equations = np.empty((*rows.shape[:2], rows.shape[2] + 1))
    equations[..., :-1], equations[..., -1] = rows, values
    return solve_equations(equations, int(rank))
