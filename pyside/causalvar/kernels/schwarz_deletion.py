"""Backward elimination by Schwarz's criterion, from correlation matrices."""

import math

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.deletion import eliminate
from causalvar.kernels.sweep import sweep


@kernel
def prune(
    corr: Array, samples: Array, targets: Array, nobs: float, kept: Array, scores: Array
) -> None:
    """Regress node ``targets[i]`` of ``corr[samples[i]]`` on the nodes that ``kept[i]`` marks.

    Nodes are unmarked, the weakest first, while that lowers the criterion. It goes in ``scores``,
    or infinity if the nodes are collinear.
    """
    nodes, price = kept.shape[1], math.log(nobs)
    columns, none = np.empty(nodes, np.int64), np.zeros(nodes, np.bool_)
    for i in range(len(targets)):
        size = 0
        for node in range(nodes):
            columns[size] = node
            size += kept[i, node]
        columns[size] = targets[i]
        matrix = np.empty((size + 1, size + 1))
        for a in range(size + 1):
            for b in range(size + 1):
                matrix[a, b] = corr[samples[i], columns[a], columns[b]]
        sound, left, active = True, 0, np.ones(size + 1, np.bool_)
        for a in range(size):
            sound &= sweep(matrix, a)
        sound &= matrix[size, size] > 0
        if sound:
            eliminate(matrix, active, none[:size], size, float(nobs))
        for a in range(size):
            kept[i, columns[a]] = active[a]
            left += active[a]
        scores[i] = nobs * math.log(matrix[size, size]) + price * left if sound else np.inf
