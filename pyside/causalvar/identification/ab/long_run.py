"""The long-run effect of the reduced-form errors on the variables."""

from collections.abc import Iterator

import numpy as np

from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.build import require_stable
from causalvar.models.base.covariance import reduced_covariance
from causalvar.models.base.fit import Fit
from causalvar.models.base.ols import regress_system
from causalvar.models.base.stacks import inverses, solutions

# The step of a numerical derivative, in standard errors.
_STEP = 1e-4


def multipliers(lag_matrices: Array, scale: Array, rank: int) -> Array:
    """The long-run matrix of each draw, for variables divided by ``scale[n, K]``.

    If Pi = sum(A_j) - I has full ``rank``, it is the sum of all responses, inv(-Pi). Otherwise it
    is their limit, N inv(M' Gamma N) M', where N and M span the right and left null spaces of Pi
    and Gamma = I + sum((j - 1) A_j) (Granger's representation theorem).
    """
    k, units = scale.shape[1], scale[:, None, :] / scale[:, :, None]
    pi = lag_matrices.sum(axis=1) * units - np.eye(k)
    if rank == k:
        return inverses(-pi)
    earlier = np.arange(lag_matrices.shape[1])[:, None, None]
    gamma = np.eye(k) + (earlier * lag_matrices).sum(axis=1) * units
    right, left = solutions(pi, 0.0, rank)[1].mT, solutions(pi.mT, 0.0, rank)[1]
    return right @ inverses(left @ gamma @ right) @ left


def multiplier_of(fit: Fit, rank: int) -> Array:
    """The long-run matrix of one fit, as a stack of one."""
    return multipliers(fit.lag_matrices[None], algebra.deviations(fit.sigma)[None], rank)


def long_run_rank(fit: Fit, cointegrating: int | None) -> int:
    """The rank of Pi, refusing a model whose long-run effects do not exist."""
    k = fit.design.k
    if cointegrating is None or cointegrating == k:
        require_stable(fit, "A long-run restriction")
        return k
    if fit.largest_free_root > 1:
        raise ModelError(
            "A long-run restriction needs a model that is stable but for its unit roots, and the "
            f"largest root is {fit.roots[0]:.6f}. Try another rank, or fewer lags."
        )
    scale = algebra.deviations(fit.sigma)
    pi = fit.lag_matrices.sum(axis=0) * scale / scale[:, None] - np.eye(k)
    # A reduction may have dropped a relation from every equation.
    return min(cointegrating, int(np.linalg.matrix_rank(pi, tol=1e-9)))


def multiplier_errors(fit: Fit, rank: int) -> Array:
    """The sampling error of the long-run matrix, as independent parts ``[part, K, K]``.

    Each part is one standard error in size. Cointegrating relations count as known, as their
    estimates converge faster than the others.
    """
    design, k = fit.design, fit.design.k
    if not design.lags:
        return np.zeros((0, k, k))
    centre, scale = multiplier_of(fit, rank), algebra.deviations(fit.sigma)[None]
    changes = []
    for error in _coefficient_errors(fit):
        moved = np.array([design.levels(fit.reduced + _STEP * each) for each in error])
        changes.append(multipliers(algebra.lag_blocks(moved, design.lags), scale, rank) - centre)
    flat = np.concatenate([np.zeros((0, k, k)), *changes]).reshape(-1, k * k) / _STEP
    sizes, axes = np.linalg.eigh(flat.T @ flat)
    kept = sizes > 1e-9 * sizes[-1]
    return (axes[:, kept] * np.sqrt(sizes[kept])).T.reshape(-1, k, k)


def _coefficient_errors(fit: Fit) -> Iterator[Array]:
    """Runs ``[part, m, K]`` of the independent parts of the reduced form's sampling error."""
    design = fit.design
    if fit.unrestricted and not fit.same_period.any():
        shocks = np.linalg.cholesky(fit.sigma).T
        for column in regress_system(design).root.T:
            yield column[None, :, None] * shocks[:, None, :]
        return
    cells = fit.reduced != 0
    if not cells.any():
        return
    covariance = reduced_covariance(fit, cells)
    size = np.where(np.diag(covariance) > 0, algebra.deviations(covariance), 1.0)
    variances, axes = np.linalg.eigh(covariance / size / size[:, None])
    for part in (axes * np.sqrt(np.maximum(variances, 0.0))).T * size:
        error = np.zeros((design.k, design.m))
        error[cells.T] = part
        yield error.T[None]
