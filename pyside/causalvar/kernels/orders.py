"""The best causal order, as the cheapest path from the empty set of variables to the full one.

A step adds one variable to the set of those before it, its offer. Sets are bit masks.
"""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel


@kernel
def step_costs(
    offers: Array, starts: Array, variables: Array, parents: Array, scores: Array, costs: Array
) -> None:
    """Lower each step's cost ``[n, step]`` to the score of any family whose parents it offers.

    The steps of variable i run from ``starts[i]`` to ``starts[i + 1]``.
    """
    for draw in range(len(scores)):
        for family in range(len(variables)):
            score, needed, i = scores[draw, family], parents[draw, family], variables[family]
            if score < np.inf:
                for step in range(np.uintp(starts[i]), np.uintp(starts[i + 1])):
                    old = costs[draw, step]
                    better = (needed & ~offers[step] == 0) & (score < old)
                    costs[draw, step] = score if better else old


@kernel
def cheapest_paths(
    variables: Array, tails: Array, heads: Array, sequence: Array,
    costs: Array, ties: Array, tolerance: float, taken: Array, totals: Array,
) -> None:  # fmt: skip
    """Fill in each draw's step for each variable, and their total: infinite if there is no path.

    Steps run from node ``tails`` to node ``heads``, and ``sequence`` sorts them by head. Of steps
    that do equally well, the variable with the largest of ``ties`` goes last.
    """
    end = heads[sequence[-1]]
    best, last = np.empty(end + 1), np.empty(end + 1, np.int64)
    for draw in range(len(costs)):
        for node in range(end + 1):
            best[node], last[node] = np.inf if node else 0.0, -1
        for step in sequence:
            head, total = heads[step], best[tails[step]] + costs[draw, step]
            if total < best[head] - tolerance or (
                total < best[head] + tolerance
                and ties[draw, variables[step]] > ties[draw, variables[last[head]]]
            ):
                best[head], last[head] = total, step
        totals[draw], step = best[end], last[end]
        while step >= 0:
            taken[draw, variables[step]] = step
            step = last[tails[step]]
