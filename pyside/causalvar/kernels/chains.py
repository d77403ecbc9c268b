"""The dynamic programme behind the best chains. A set of variables is a bit mask."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel


@kernel
def chain_tables(cost: Array, later: Array) -> tuple[Array, Array, Array]:
    """For each set, the least cost of one path through it by its end, of any, and of several.

    ``cost[a, b]`` is that of a link from a to b. No member of ``later[b]`` may precede b on a
    path. The first table is Held and Karp's (1962).
    """
    k = len(later)
    ends, path, cover = np.empty((1 << k, k)), np.empty(1 << k), np.empty(1 << k)
    cover[0] = 0.0
    for members in range(1, 1 << k):
        path[members] = np.inf
        for last in range(k):
            rest, best = members & ~(1 << last), np.inf
            if rest == 0:
                best = 0.0
            elif rest != members and rest & later[last] == 0:
                for previous in range(k):
                    best = min(best, ends[rest, previous] + cost[previous, last])
            ends[members, last] = best
            path[members] = min(path[members], best)
        # The lowest member's piece leaves some of the others over.
        others = members & (members - 1)
        left, best = others, path[members]
        while left:
            best = min(best, path[members ^ left] + cover[left])
            left = (left - 1) & others
        cover[members] = best
    return ends, path, cover
