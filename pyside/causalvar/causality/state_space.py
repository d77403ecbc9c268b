"""Feedback as one joint model implies it, in time and by frequency, for a stack of models.

Someone who sees every variable but the causes lacks only the causes' last p values. Those are
the state of a Kalman filter, whose steady state is the exact model of the other variables
(Barnett and Seth 2015). The filter from the effects' own errors to their errors in that smaller
model is a ratio of polynomials, so its zeros and poles give the whole spectrum.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from causalvar.core import limits
from causalvar.core.types import Array
from causalvar.models.base import algebra

_MOST_STATES = 1_000
# Each doubling squares the filter's roots, so this covers any that a float can tell from one.
_MOST_DOUBLINGS = 60
_NEGLIGIBLE, _DIVERGING = 1e-10, 1e14


class Feedback(NamedTuple):
    r"""The feedback from one group to another, given the other variables, in each of n models.

    .. math:: f(\lambda) = F - \sum_j \ln|1 - \mu_j e^{-i\lambda}|^2
                             + \sum_j \ln|1 - \nu_j e^{-i\lambda}|^2

    ``measure`` is F; ``zeros`` and ``poles``, ``[n, state]``, are the mu and the nu.
    """

    measure: Array
    zeros: Array
    poles: Array

    @property
    def invertible(self) -> Array:
        """Whether the condition of Geweke's Theorem 2 holds, so that the spectrum averages F."""
        return (np.abs(self.zeros) < 1).all(axis=1)

    def spectrum(self, frequencies: Array) -> Array:
        """``[n, frequency]``: Geweke's (1982) equation 3.6, or its conditional form of 1984."""
        turn = np.exp(-1j * frequencies)
        logs = np.zeros((len(self.measure), len(frequencies)))
        with np.errstate(divide="ignore"):
            for zero, pole in zip(self.zeros.T, self.poles.T, strict=True):
                above, below = 1 - pole[:, None] * turn, 1 - zero[:, None] * turn
                logs += np.log((above.real**2 + above.imag**2) / (below.real**2 + below.imag**2))
        return np.maximum(self.measure[:, None] + logs, 0.0)

    def averages(self, ranges: Array) -> Array:
        """``[n, range]``: the spectrum's exact mean over each pair of frequencies."""
        logs = _mean_log_gain(self.poles, ranges) - _mean_log_gain(self.zeros, ranges)
        return np.maximum(self.measure[:, None] + logs, 0.0)


def _mean_log_gain(roots: Array, ranges: Array) -> Array:
    """The mean of the sum of ln|1 - root exp(-i lambda)|^2, whose integral is a dilogarithm."""
    squares = np.maximum(np.abs(roots) ** 2, 1.0)
    reflected = (roots / squares)[:, :, None, None]
    ends = 2 * special.spence(1 - reflected * np.exp(-1j * ranges)).imag.sum(axis=1)
    widths = ranges[:, 1] - ranges[:, 0]
    return np.log(squares).sum(axis=1)[:, None] + (ends[..., 1] - ends[..., 0]) / widths


class WithoutCauses:
    """The model of all variables but the causes, for lag matrices and covariances ``[n, ...]``.

    One Riccati equation serves every group of effects. Where it has no solution, as in some
    explosive draws, the measure is NaN.
    """

    def __init__(self, lag_matrices: Array, sigma: Array, causes: list[int]) -> None:
        count, lags, k, _ = lag_matrices.shape
        size, width = lags * len(causes), len(causes)
        limits.within_limit(size, _MOST_STATES, "lags of one group", "Name fewer variables.")
        scale = algebra.deviations(sigma)
        standard = (
            lag_matrices[..., causes] * scale[:, None, None, causes] / scale[:, None, :, None]
        )
        self._sigma = algebra.correlation(sigma)
        self._loadings = standard.transpose(0, 2, 1, 3).reshape(count, k, size)
        self._transition = np.tile(np.eye(size, k=-width), (count, 1, 1))
        self._transition[:, :width] = self._loadings[:, causes]
        # The covariance of the state's errors with every variable's.
        self._shared = np.zeros((count, size, k))
        self._shared[:, :width] = self._sigma[:, causes]

        others = [place for place in range(k) if place not in causes]
        seen, noise = self._loadings[:, others], self._sigma[:, others][:, :, others]
        shared, weighted = self._shared[:, :, others], np.linalg.solve(noise, seen)
        fresh = -shared @ np.linalg.solve(noise, shared.mT)
        fresh[:, :, :width] += self._shared[:, :, causes]
        variance = solve_riccati(self._transition - shared @ weighted, seen.mT @ weighted, fresh)
        self._failed = np.isnan(variance).any(axis=(1, 2))
        self._variance = np.nan_to_num(variance)
        ahead = self._transition @ self._variance @ seen.mT + shared
        gain = np.linalg.solve(seen @ self._variance @ seen.mT + noise, ahead.mT).mT
        self._transition -= gain @ seen
        self._shared -= gain @ self._sigma[:, others]
        self._poles = _eigenvalues(self._transition)

    def feedback(self, effects: list[int]) -> Feedback:
        """From the causes to these effects, given all other variables."""
        seen, noise = self._loadings[:, effects], self._sigma[:, effects][:, :, effects]
        measure = algebra.log_det(noise + seen @ self._variance @ seen.mT) - algebra.log_det(noise)
        inverse = self._transition - self._shared[:, :, effects] @ np.linalg.solve(noise, seen)
        measure = np.where(self._failed, np.nan, np.maximum(measure, 0.0))
        return Feedback(measure, _eigenvalues(inverse), self._poles)


def dependence(
    smaller: Sequence[WithoutCauses], groups: Sequence[list[int]], measure: Array
) -> Feedback:
    """Two groups' total dependence, whose ``measure`` is given, as a function of frequency.

    ``smaller[i]`` is the model without the group other than ``groups[i]``. The filter is that from
    both groups' errors in the full model to each one's errors in its smaller model. With no other
    variables, this gives the log of the groups' spectral determinants over their joint one.
    """
    both = [*groups[0], *groups[1]]
    sizes = [each._transition.shape[1] for each in smaller]
    transition = np.zeros((len(measure), sum(sizes), sum(sizes)))
    seen = np.zeros((len(measure), len(both), sum(sizes)))
    states = slice(sizes[0]), slice(sizes[0], None)
    rows = slice(len(groups[0])), slice(len(groups[0]), None)
    for each, group, state, row in zip(smaller, groups, states, rows, strict=True):
        transition[:, state, state], seen[:, row, state] = (
            each._transition,
            each._loadings[:, group],
        )
    shared = np.concatenate([each._shared[:, :, both] for each in smaller], axis=1)
    noise = smaller[0]._sigma[:, both][:, :, both]
    zeros = _eigenvalues(transition - shared @ np.linalg.solve(noise, seen))
    return Feedback(measure, zeros, np.hstack([each._poles for each in smaller]))


def _eigenvalues(matrices: Array) -> Array:
    return np.linalg.eigvals(matrices).astype(complex)


def solve_riccati(transition: Array, information: Array, noise: Array) -> Array:
    """The stabilising P of ``P = A P inv(I + G P) A' + Q`` for stacks of A, G and Q, by doubling.

    Each model stops at its own step. One that does not converge gets NaN.
    """
    solution, live = np.full(noise.shape, np.nan), np.arange(len(noise))
    a, g, h = transition, information, noise
    for _ in range(_MOST_DOUBLINGS):
        left = np.abs(a).max(axis=(1, 2))
        solution[live[left < _NEGLIGIBLE]] = h[left < _NEGLIGIBLE]
        going = (left >= _NEGLIGIBLE) & (left + np.abs(h @ g).max(axis=(1, 2)) < _DIVERGING)
        live, a, g, h = live[going], a[going], g[going], h[going]
        if not len(live):
            break
        damped = np.linalg.inv(np.eye(a.shape[1]) + h @ g)
        carried = damped @ a
        a, g, h = a @ carried, g + a.mT @ g @ carried, h + a @ damped @ h @ a.mT
    return (solution + solution.mT) / 2
