"""Backward elimination by Schwarz's criterion, from correlation matrices."""

import math

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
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
    worthwhile, columns = math.expm1(price / nobs), np.empty(nodes, np.int64)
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
        sound, left = True, size
        for a in range(size):
            sound &= sweep(matrix, a)
        sound &= matrix[size, size] > 0
        while sound:
            weakest, least = -1, worthwhile * matrix[size, size]
            for a in range(size):
                rise = -matrix[a, size] * matrix[a, size] / matrix[a, a]
                if kept[i, columns[a]] and rise < least:
                    weakest, least = a, rise
            if weakest < 0:
                break
            sweep(matrix, weakest)
            kept[i, columns[weakest]] = False
            left -= 1
        scores[i] = nobs * math.log(matrix[size, size]) + price * left if sound else np.inf
