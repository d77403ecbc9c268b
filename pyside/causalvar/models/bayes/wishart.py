"""The normal-inverse-Wishart distribution of a VAR's coefficients and covariance, and its draws."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from causalvar.core import seeds
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Parameters
from causalvar.models.base.ols import regress_system
from causalvar.models.var.var import reduced_form_cells

# So many draws share a generator, which costs more to make than a small model's numbers.
BLOCK = 8


@record
class NormalInverseWishart:
    """Sigma is inverse Wishart; given it, B is normal with covariance Sigma ⊗ (root root').

    Attributes
    ----------
    mean : ndarray
        ``[m, K]``: the mean of B.
    root : ndarray
        ``[m, m]``.
    scale_root : ndarray
        ``[K, K]``: a square root of the inverse Wishart's scale.
    df : float
        Its degrees of freedom.
    """

    mean: Array
    root: Array
    scale_root: Array
    df: float

    @property
    def mean_sigma(self) -> Array:
        """The mean of Sigma."""
        return self.scale_root @ self.scale_root.T / (self.df - len(self.scale_root) - 1)

    @cached_property
    def _below_diagonal(self) -> Array:
        return np.tri(len(self.scale_root), k=-1)

    def block(self, random: np.random.Generator) -> tuple[Array, Array]:
        """``BLOCK`` draws of B ``[n, m, K]`` and of Sigma, by Bartlett's decomposition."""
        m, k = self.mean.shape
        bartlett = random.standard_normal((BLOCK, k, k)) * self._below_diagonal
        squares = random.chisquare(self.df - np.arange(k), (BLOCK, k))
        bartlett.reshape(BLOCK, -1)[:, :: k + 1] = np.sqrt(squares)
        # Sigma is half' half.
        half = np.linalg.inv(bartlett) @ self.scale_root.T
        noise = random.standard_normal((BLOCK * k, m)) @ self.root.T
        return self.mean + noise.reshape(BLOCK, k, m).mT @ half, half.mT @ half


def flat_posterior(design: Design) -> NormalInverseWishart:
    """The posterior around least squares, with scale U'U and T degrees of freedom."""
    regression = regress_system(design)
    return NormalInverseWishart(
        mean=regression.coef,
        root=regression.root,
        scale_root=np.linalg.cholesky(regression.cross),
        df=float(design.free_rows),
    )


def blockwise(
    block: Callable[[np.random.Generator], tuple[Array, ...]], seed: int, first: int, count: int
) -> list[Array]:
    """Any run of draws, from a function that makes ``BLOCK`` of them with a generator."""
    numbers = range(first // BLOCK, (first + count - 1) // BLOCK + 1)
    stream = seeds.stream_of("posterior")
    blocks = [block(seeds.generator(seed, number, stream)) for number in numbers]
    return [np.concatenate(parts)[first % BLOCK :][:count] for parts in zip(*blocks, strict=True)]


def as_parameters(design: Design, coef: Array, sigma: Array) -> Parameters:
    """Draws of the coefficients ``[n, m, K]`` of a VAR in levels, with their covariances."""
    free = reduced_form_cells(design)
    return Parameters(
        design=design,
        free=np.broadcast_to(free, (len(coef), *free.shape)),
        lag_matrices=algebra.lag_blocks(coef, design.lags),
        terms=coef[:, design.k * design.lags :],
        sigma=sigma,
        failed=np.zeros(len(coef), dtype=bool),
    )


@record
class WishartSampler:
    """Any run of independent draws from one distribution, on the design of a VAR in levels."""

    design: Design
    distribution: NormalInverseWishart
    seed: int

    def __call__(self, first: int, count: int) -> Parameters:
        """Draws ``first`` to ``first + count - 1``; multiples of ``BLOCK`` waste none."""
        return as_parameters(
            self.design, *blockwise(self.distribution.block, self.seed, first, count)
        )
