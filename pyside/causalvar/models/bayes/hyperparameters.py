"""The hyperparameters' own posterior (Giannone, Lenza and Primiceri 2015): its mode and draws.

``free`` marks the fields of a Hyper that are estimated.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import optimize, special

from causalvar.core import seeds
from causalvar.core.progress import Bar, bar
from causalvar.core.types import Array
from causalvar.core.workers import map_pieces
from causalvar.models.bayes.minnesota import Hyper, Minnesota

# The hyperpriors' modes, from which the search starts, and the Gamma ones' standard deviations.
USUAL = Hyper(0.2, 1.0, 1.0, 1.0, 1.0, 1.0, 0.8)
_GAMMA_DEVIATIONS = np.array([0.4, 1.0, 1.0])
_RATIOS = np.square(np.array(USUAL[:3]) / _GAMMA_DEVIATIONS)
_GAMMA_SHAPES = (2 + _RATIOS + np.sqrt((4 + _RATIOS) * _RATIOS)) / 2
_GAMMA_SCALES = _GAMMA_DEVIATIONS / np.sqrt(_GAMMA_SHAPES)
# Mode 0.8 and standard deviation 0.2.
_BETA = (3.035685, 1.508921)
_LOWEST = np.array([1e-5, 1e-6, 1e-6, 1.0, 1.0, 1.0, 1e-3])
_HIGHEST = np.array([100.0, 100.0, 100.0, 1e6, 1e6, 1e6, 1 - 1e-4])

# The proposals of each round of importance sampling; all but the last only adapt the next.
_ROUNDS = (256, 1024)
# About how many evaluations the search for a peak takes.
_SEARCH_COST = 100
_PROPOSAL_DF = 5


def log_posterior(prior: Minnesota, hyper: Hyper, free: Array) -> float:
    """The log evidence plus the log density of the free hyperparameters."""
    values = np.where(free, hyper, USUAL)
    gamma, rho = values[:3] / _GAMMA_SCALES, values[6]
    densities = [
        *(_GAMMA_SHAPES - 1) * np.log(gamma)
        - gamma
        - special.gammaln(_GAMMA_SHAPES)
        - np.log(_GAMMA_SCALES),
        *-2 * np.log(values[3:6]),
        (_BETA[0] - 1) * math.log(rho) + (_BETA[1] - 1) * math.log1p(-rho) - special.betaln(*_BETA),
    ]
    return prior.log_evidence(hyper) + float(np.dot(densities, free))


def _with(hyper: Hyper, free: Array, values: Array) -> Hyper:
    every = np.array(hyper)
    every[free] = values
    return Hyper(*every.tolist())


def mode(priors: Sequence[Minnesota], given: Hyper, free: Array) -> Hyper:
    """The hyperparameters of the highest log posterior, on average over versions of the data.

    Searching over their logs adds no Jacobian.
    """
    if not free.any():
        return given

    def loss(logs: Array) -> float:
        hyper = _with(given, free, np.exp(logs))
        return -sum(log_posterior(prior, hyper, free) for prior in priors) / len(priors)

    start = np.array(USUAL)
    start[3:6] = _first_scales(priors[0])
    bounds = optimize.Bounds(np.log(_LOWEST[free]), np.log(_HIGHEST[free]))
    with bar(_SEARCH_COST, None, "hyperparameters") as advance:
        found = optimize.minimize(
            loss,
            np.log(start[free]),
            method="L-BFGS-B",
            jac="3-point",
            bounds=bounds,
            options={"ftol": 1e-13, "gtol": 1e-4},
            callback=lambda _: advance(_SEARCH_COST / (5 * free.sum())),
        )
    return _with(given, free, np.exp(found.x))


def _first_scales(prior: Minnesota) -> Array:
    """Roughly how much larger than usual the pandemic's first three surprises were."""
    sizes = np.sqrt(np.mean(prior.late[:, len(prior.mean) :] ** 2 / prior.psi, axis=1))
    return np.clip([sizes[prior.age == age].max(initial=1.0) for age in range(3)], 1.0, 1e3)


def weighted_draws(prior: Minnesota, best: Hyper, free: Array, seed: int) -> tuple[Array, Array]:
    """Hyperparameters ``[n, 7]`` and weights that sum to one, by adaptive importance sampling."""
    with bar(_SEARCH_COST + sum(_ROUNDS), None, "hyperparameters") as advance:
        return _sampled(prior, best, free, seed, advance)


def _sampled(
    prior: Minnesota, best: Hyper, free: Array, seed: int, advance: Bar
) -> tuple[Array, Array]:
    """Proposals are Student's t in unbounded coordinates, from a scrambled Sobol sequence."""
    from scipy.stats import qmc

    count, floors, is_rho = int(free.sum()), np.array([0, 0, 0, 1, 1, 1, 0])[free], free[6]

    def bounded(point: Array) -> Array:
        values = floors + np.exp(np.minimum(point, 50.0))
        if is_rho:
            values[-1] = special.expit(point[-1])
        return values

    def target(point: Array) -> float:
        values = bounded(point)
        if (values < _LOWEST[free]).any() or (values > _HIGHEST[free]).any():
            return -math.inf
        jacobian = point.sum() + (2 * math.log1p(-values[-1]) if is_rho else 0.0)
        return log_posterior(prior, _with(best, free, values), free) + jacobian

    # A scale's mode may be its floor, which these coordinates put infinitely far away.
    values = np.array(best)[free]
    start = np.log(np.maximum(values - floors, np.where(floors, 0.5, 2 * _LOWEST[free])))
    if is_rho:
        start[-1] = special.logit(np.clip(values[-1], 0.05, 0.95))
    with advance.step(_SEARCH_COST):
        centre, covariance = _laplace(target, start)
    random = seeds.generator(seed, 0, seeds.stream_of("hyperparameters"))
    for size in _ROUNDS:
        uniforms = qmc.Sobol(count + 1, seed=random).random(size).clip(1e-12, 1 - 1e-12)
        radii = np.sqrt(_PROPOSAL_DF / special.chdtri(_PROPOSAL_DF, uniforms[:, :1]))
        steps = special.ndtri(uniforms[:, 1:]) * radii
        points = centre + steps @ np.linalg.cholesky(covariance).T
        proposal = -(_PROPOSAL_DF + count) / 2 * np.log1p((steps**2).sum(axis=1) / _PROPOSAL_DF)
        with advance.step(size):
            targets = map_pieces(target, list(points), "hyperparameters", heavy=False)
        weights = special.softmax(np.array(targets) - proposal)
        centre = weights @ points
        # The old covariance keeps the new one regular if a few points have all the weight.
        covariance = 0.1 * covariance + 0.9 * (points - centre).T * weights @ (points - centre)
    kept = weights > 0
    draws = np.array([_with(best, free, bounded(point)) for point in points[kept]])
    return draws, weights[kept]


def _laplace(target: Callable[[Array], float], start: Array) -> tuple[Array, Array]:
    """A log density's peak, and the covariance of its Laplace approximation."""
    with np.errstate(invalid="ignore"):
        found = optimize.minimize(
            lambda point: -target(point), start, method="BFGS", options={"gtol": 0.05, "eps": 1e-5}
        )
        peak, steps = (found.x if np.isfinite(found.fun) else start), 0.05 * np.eye(len(start))
        curvature = np.zeros(steps.shape)
        for i, j in zip(*np.tril_indices(len(start)), strict=True):
            across, along = steps[i] - steps[j], steps[i] + steps[j]
            ends = [target(peak + step) for step in (across, -across, along, -along)]
            curvature[i, j] = (ends[0] + ends[1] - ends[2] - ends[3]) / (2 * 0.05) ** 2
    sizes, axes = np.linalg.eigh(np.where(np.isfinite(curvature), curvature, 0.0))
    return peak, axes / np.maximum(sizes, 0.25) @ axes.T
