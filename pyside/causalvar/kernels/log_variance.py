"""Draws of a log variance, h_t = phi h_(t-1) + noise, which starts from its stationary law."""

import math

import numpy as np
from numpy.random import Generator

from causalvar.core.types import Array
from causalvar.kernels.compile import fast_kernel, kernel

# phi is normal within (-1, 1), and the noise's variance is inverse gamma.
PERSISTENCE_MEAN, PERSISTENCE_DEVIATION = 0.95, 0.05
VARIANCE_SHAPE, VARIANCE_SCALE = 3.0, 0.2
# A proposal for a whole path is hardly ever accepted.
_BLOCK = 24
_NEAR_THE_MODE, _LONGEST_STEP, _MOST_STEPS = 0.1, 3.0, 60


@fast_kernel
def draw_path(
    random: Generator,
    path: Array,
    counts: Array,
    squares: Array,
    phi: float,
    variance: float,
    settling: bool,
) -> None:
    """Update ``path``, where each period has ``counts`` normal errors with this sum of squares.

    Each block is proposed from the normal fit at its mode. A start far from the mode would never
    be left, so while ``settling`` every proposal is accepted.
    """
    periods, link = len(path), -phi / variance
    work = np.empty((7, _BLOCK))
    prior, pull, mode, curvature = work[0], work[1], work[2], work[3]
    pivots, step, proposal = work[4], work[5], work[6]
    start, stop = 0, 1 + int(random.random() * _BLOCK)
    while start < periods:
        size = min(stop, periods) - start
        old, count, square = path[start:stop], counts[start:stop], squares[start:stop]
        # The search for the mode must not begin from the block's own values.
        level = math.log((square.sum() + 0.1) / (count.sum() + 0.1))
        for t in range(size):
            ends = (start + t == 0) + (start + t == periods - 1)
            prior[t], pull[t], mode[t] = (1 + (1 - ends) * phi**2) / variance, 0.0, level
        if start > 0:
            pull[0] -= link * path[start - 1]
        if stop < periods:
            pull[size - 1] -= link * path[stop]

        for _ in range(_MOST_STEPS):
            for t in range(size):
                excess = 0.5 * square[t] * math.exp(-mode[t])
                curvature[t] = pivot = prior[t] + excess
                slope = pull[t] - prior[t] * mode[t] + excess - 0.5 * count[t]
                if t + 1 < size:
                    slope -= link * mode[t + 1]
                if t > 0:
                    slope -= link * (mode[t - 1] + pivots[t - 1] * step[t - 1])
                    pivot -= link * link * pivots[t - 1]
                pivots[t], step[t] = 1 / pivot, slope
            later = longest = 0.0
            for t in range(size - 1, -1, -1):
                later = (step[t] - link * later) * pivots[t]
                mode[t] += min(max(later, -_LONGEST_STEP), _LONGEST_STEP)
                longest = max(longest, abs(later))
            if longest < _NEAR_THE_MODE:
                break

        later = log_ratio = 0.0
        for t in range(size - 1, -1, -1):
            noise = random.standard_normal()
            later = noise * math.sqrt(pivots[t]) - link * pivots[t] * later
            proposal[t] = new = mode[t] + later
            was, gap = old[t], old[t] - mode[t]
            log_ratio += 0.5 * (noise**2 - curvature[t] * gap**2)
            log_ratio += (new - was) * (pull[t] - 0.5 * (count[t] + prior[t] * (new + was)))
            log_ratio -= 0.5 * square[t] * (math.exp(-new) - math.exp(-was))
            if t + 1 < size:
                log_ratio -= link * (new * proposal[t + 1] - was * old[t + 1])
                log_ratio -= link * gap * (old[t + 1] - mode[t + 1])
        if settling or math.log(random.random()) < log_ratio:
            for t in range(size):
                old[t] = proposal[t]
        start, stop = stop, stop + _BLOCK


@fast_kernel
def draw_dynamics(random: Generator, path: Array, phi: float) -> tuple[float, float]:
    """A new phi and a new variance of the noise, given the path."""
    first = path[0] ** 2
    noise, lagged, crossed = (1 - phi**2) * first, 0.0, 0.0
    for t in range(1, len(path)):
        noise += (path[t] - phi * path[t - 1]) ** 2
        lagged += path[t - 1] ** 2
        crossed += path[t - 1] * path[t]
    variance = (VARIANCE_SCALE + noise / 2) / random.standard_gamma(VARIANCE_SHAPE + len(path) / 2)
    precision = PERSISTENCE_DEVIATION**-2 + lagged / variance
    mean = (PERSISTENCE_MEAN / PERSISTENCE_DEVIATION**2 + crossed / variance) / precision
    new = mean + random.standard_normal() / math.sqrt(precision)
    if abs(new) < 1:
        # The proposal leaves out only the law of the first value.
        log_ratio = math.log((1 - new**2) / (1 - phi**2)) + (new**2 - phi**2) * first / variance
        if math.log(random.random()) < log_ratio / 2:
            phi = new
    return phi, variance


@kernel
def shift_law(path: Array, phi: float, variance: float) -> tuple[float, float]:
    """The mean and the precision, under the path's prior, of a number added to all of it."""
    precision, slope = 1 - phi**2, (1 - phi**2) * path[0]
    for t in range(1, len(path)):
        precision += (1 - phi) ** 2
        slope += (1 - phi) * (path[t] - phi * path[t - 1])
    return -slope / precision, precision / variance
