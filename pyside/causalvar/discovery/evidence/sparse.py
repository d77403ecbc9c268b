"""The priors of the sparse families, and the evidence of an equation or a block under them."""

import itertools
from typing import NamedTuple

import numpy as np

from causalvar.core.progress import bar
from causalvar.core.types import Array
from causalvar.core.workers import map_pieces
from causalvar.discovery.evidence.coordinates import Coordinates
from causalvar.discovery.evidence.partitions import members

_CURRENT = (0.25, 0.6)
_CROSS = (0.1, 0.3, 0.6)
# Searches start from the likely regressors, or from all but the unlikely. No prior sits on these.
_LIKELY, _UNLIKELY = 0.61, 0.09
# Cells in one compiled call, so that Ctrl-C is prompt.
_CELLS_PER_CALL = 2_000_000


class Grid(NamedTuple):
    """Priors that differ only in each regressor's chance of being present.

    ``variances`` is ``[equation, column]``, and ``present`` is ``[prior, equation, column]``. Each
    prior has the ``share`` of its family.
    """

    data: Coordinates
    variances: Array
    present: Array
    share: float


def grids_of(data: Coordinates, current: tuple[float, ...] = _CURRENT) -> list[Grid]:
    """The sparse priors in one set of coordinates."""
    k, p = data.k, data.lags
    lag = np.repeat(np.arange(1.0, p + 1), k)
    own, first = np.tile(np.eye(k, dtype=bool), p), lag == 1
    if data.name == "levels":
        variances = [np.where(own & first, 1.0, 0.25 / lag)]
        decays = (2, 6) if p > 1 else (2,)
        chances = [np.where(own, 0.9, q) / lag**d for q in _CROSS for d in decays]
    else:
        back = np.maximum(lag - 1, 1)
        variances = [np.tile(np.where(first, a**2, 0.09 / back), (k, 1)) for a in (0.01, 0.05)]
        chances = [np.where(own, np.where(first, 0.5, 0.7), q) / back**2 for q in _CROSS]
    present = np.array(
        [np.hstack([lags, np.full((k, k), q)]) for lags, q in itertools.product(chances, current)]
    )
    share = 1 / (len(present) * len(variances))
    return [Grid(data, np.hstack([each, np.ones((k, k))]), present, share) for each in variances]


def step_evidence(grid: Grid, present: Array, blocks: Array, earlier: Array) -> tuple[Array, Array]:
    """The log evidence ``[step, prior]`` of blocks, each placed after an earlier set.

    Also each arrow's chance ``[step, cause, effect]`` under the first prior, which guides the
    search.
    """
    k, several = grid.data.k, blocks & blocks - 1 > 0
    evidence, chances = np.empty((len(blocks), len(present))), np.zeros((len(blocks), k, k))
    with bar(len(blocks), None, "weighing") as advance:
        if len(alone := np.flatnonzero(~several)):
            effects = members(blocks[alone], k).argmax(axis=1)
            with advance.step(len(alone)):
                evidence[alone], held = equations(grid, present, effects, earlier[alone])
            chances[alone, :, effects] = held[:, -k:]
        if several.any():
            with advance.step(int(several.sum())):
                evidence[several], chances[several] = _blocks(
                    grid, present, blocks[several], earlier[several], _LIKELY, 2
                )
    return evidence, chances


def equations(grid: Grid, present: Array, effects: Array, earlier: Array) -> tuple[Array, Array]:
    """The log evidence ``[step, prior]`` of single equations, and each regressor's chance."""
    from causalvar.kernels.one_equation import equation_evidence

    data, count = grid.data, len(effects)
    evidence, chances = np.empty((count, len(present))), np.empty((count, len(data.moments)))

    def run(some: slice) -> None:
        scales = _variances_left(data.covariance, effects[some], earlier[some])
        equation_evidence(
            data.moments, data.nobs, grid.variances, present, effects[some], earlier[some],
            scales, evidence[some], chances[some],
        )  # fmt: skip

    map_pieces(run, _runs(data, count), "weighing")
    return evidence, chances


def _variances_left(covariance: Array, effects: Array, earlier: Array) -> Array:
    """The variance of each effect's residual, given those of its earlier set."""
    k = len(covariance)
    held = members(earlier | 1 << effects, k) > 0
    among = np.where(held[:, :, None] & held[:, None, :], covariance, np.eye(k))
    return 1 / np.linalg.inv(among)[np.arange(len(effects)), effects, effects]


def sparse_lags_evidence(data: Coordinates) -> float:
    """The log evidence of sparse lags with a free covariance: Krolzig's subset VAR."""
    everyone, nobody = np.array([(1 << data.k) - 1]), np.zeros(1, np.int64)
    evidence = [
        max(
            _blocks(grid, present[None], everyone, nobody, start, 3)[0][0, 0]
            for start in (_LIKELY, _UNLIKELY)
        )
        for grid in grids_of(data, current=_CURRENT[:1])
        for present in grid.present
    ]
    return float(np.logaddexp.reduce(evidence) - np.log(len(evidence)))


def _blocks(
    grid: Grid, present: Array, blocks: Array, earlier: Array, start: float, rounds: int
) -> tuple[Array, Array]:
    from causalvar.kernels.separate_regressors import separate_evidence

    data, count = grid.data, len(blocks)
    evidence, chances = np.empty((count, len(present))), np.zeros((count, data.k, data.k))
    largest = max(block.bit_count() for block in set(blocks.tolist()))

    def run(some: slice) -> None:
        separate_evidence(
            data.moments, data.nobs, grid.variances, present, blocks[some], earlier[some],
            evidence[some], chances[some], data.covariance, largest, start, rounds,
        )  # fmt: skip

    map_pieces(run, _runs(data, count), "weighing")
    return evidence, chances


def _runs(data: Coordinates, count: int) -> list[slice]:
    most = _CELLS_PER_CALL // data.moments.size + 1
    return [slice(first, first + most) for first in range(0, count, most)]
