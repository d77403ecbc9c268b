"""Running a model's chains: the kernels' units, the hyperparameters, and the warm-up."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from causalvar.core import limits, seeds
from causalvar.core.errors import ModelError
from causalvar.core.progress import Bar, bar
from causalvar.core.types import Array
from causalvar.core.workers import map_pieces, one_blas_thread
from causalvar.data.sample import Sample
from causalvar.kernels.gibbs import Problem, State, precisions_of, run_sweeps
from causalvar.kernels.holes import Holes
from causalvar.kernels.log_variance import PERSISTENCE_MEAN, VARIANCE_SCALE
from causalvar.models.base.design import Design
from causalvar.models.bayes import hyperparameters
from causalvar.models.bayes.chain import CHAINS, Chain
from causalvar.models.bayes.minnesota import Hyper, Minnesota
from causalvar.models.bayes.pandemic import ages, shock_scales
from causalvar.models.bayes.posterior import given_hyperparameters, prior_of
from causalvar.models.bayes.unobserved import Unobserved

_SETTLING = 20
# A chain is thinned to so many numbers, but to no fewer than so many draws.
_KEPT_CELLS, _FEWEST_KEPT = 2_000_000, 500
# Kernels return after about so many operations, so that Ctrl-C is heard.
_OPERATIONS_AT_ONCE = 5e8
# The search for the hyperparameters: its rounds, each one's draws, and the sweeps between them.
_ROUNDS, _DRAWS, _APART = 3, 8, 15


class Walker:
    """One chain, whose state is a view of one array, so that a draw is a copy of that."""

    def __init__(
        self, problem: Problem, holes: Holes, table: Array, paths: int, random: np.random.Generator
    ) -> None:
        self.problem, self.holes, self.random = problem, holes, random
        k, periods = table.shape[1], int(problem.periods[-1]) + 1
        shapes = [(len(problem.prior) - k, k), (k, k), (paths, periods), (paths,), (paths,)]
        self._shapes = [*shapes, (len(problem.periods),), table.shape]
        self._ends = np.cumsum([math.prod(shape) for shape in self._shapes])
        self.memory = np.zeros(self._ends[-1])
        self.state = state = self.unpacked(self.memory)
        state.table[:], state.mixing[:] = table, 1.0
        state.persistence[:], state.variance[:] = PERSISTENCE_MEAN, VARIANCE_SCALE / 2
        # Chains start apart, so that their agreement says something.
        state.whitening[:] = np.diag(np.exp(random.uniform(-0.5, 0.5, k)))
        state.paths[:] = random.uniform(-1, 1, (paths, 1))

    @property
    def width(self) -> int:
        """How many numbers a draw has."""
        return len(self.memory)

    def unpacked(self, memory: Array) -> State:
        """The state in a draw, or those of many, with the draws' axes first."""
        parts = zip(np.split(memory, self._ends[:-1], axis=-1), self._shapes, strict=True)
        return State(*(part.reshape(*memory.shape[:-1], *shape) for part, shape in parts))

    def advance(self, count: int, thinning: int = 1, *, settling: bool = False) -> Array:
        """``[count, width]``: the next draws."""
        kept = np.empty((count, self.width))
        fixed = self.random, self.problem, self.holes, self.state
        try:
            run_sweeps(*fixed, self.memory, kept, thinning, settling)
        except np.linalg.LinAlgError:
            kept[:] = np.nan
        if not np.isfinite(kept).all():
            raise ModelError(
                "the chain broke down: a variance went to zero, as when a column stands exactly "
                "still for long or follows from the others. Exclude those dates or leave that "
                'column out; volatility="common" also bears one that stands still. Or choose '
                "hyperparameters nearer to 1."
            )
        return kept


class Standardised:
    """A sample and its prior in the kernels' units: centred, and over the root of psi."""

    def __init__(self, sample: Sample, options: Mapping[str, Any]) -> None:
        self.options, design = options, Design(sample=sample, lags=options["lags"])
        self.age = ages(sample, options["pandemic"])[design.at()]
        unobserved, psi = Unobserved(design, options), None
        if unobserved.missing.any():
            psi = unobserved.own_variances(self.age < 0)
            design = Design(sample=sample.with_values(unobserved.stand_ins), lags=design.lags)
        self.design, self.prior = design, prior_of(design, options, self.age, psi)
        self.centre, self.scale = design.sample.values.mean(axis=0), np.sqrt(self.prior.psi)
        self.holes = unobserved.holes(self.centre, self.scale)
        # What is taken from each column of a row, and what it is then divided by.
        terms = design.terms().mean(axis=0)
        responses = (1 - options["mean"]) * self.centre
        self._shifts = np.r_[np.tile(self.centre, design.lags), terms, responses]
        self._shifts[design.const] = 0.0
        self._scales = np.r_[np.tile(self.scale, design.lags), np.ones(len(terms)), self.scale]

    def problem(self, hyper: Hyper, *, each: bool = False) -> Problem:
        """What a chain holds fixed, at these hyperparameters."""
        design, factor = self.design, np.triu(self.prior.prior_factor(hyper))
        factor = (factor - np.outer(factor[:, design.const], self._shifts)) / self._scales
        periods = design.sample.periods[design.positions]
        return Problem(
            positions=design.positions,
            periods=periods - periods[0],
            terms=np.ascontiguousarray(design.terms() - self._shifts[self.prior.lagged : design.m]),
            weights=shock_scales(self.age, hyper[3:]) ** -2.0,
            own_means=np.array(self.options["mean"]),
            prior=np.ascontiguousarray(factor.T @ factor),
            prior_df=float(self.prior.prior_df(hyper)),
            tails=float(self.options["tails"] or 0),
            each=each,
        )

    def walker(self, hyper: Hyper, number: int, *, each: bool = False) -> Walker:
        """A chain that has left its starting values."""
        paths = self.design.k if each else int(self.options["volatility"] is not None)
        table = (self.design.sample.values - self.centre) / self.scale
        random = seeds.generator(self.options["seed"], number, seeds.stream_of("chain"))
        walker = Walker(self.problem(hyper, each=each), self.holes, table, paths, random)
        walker.advance(1, _SETTLING, settling=True)
        return walker

    def conjugate(self, problem: Problem, state: State) -> Minnesota:
        """The prior with one draw's data, under its weights but for the pandemic's."""
        sample = self.design.sample.with_values(self.centre + self.scale * state.table)
        weights = precisions_of(problem, state).T / problem.weights[:, None]
        rows = Design(sample=sample, lags=self.design.lags).rows() * np.sqrt(weights)
        return self.prior.given(rows, self.age, self.design.nobs)

    def chain(self, hyper: Hyper, problem: Problem, draws: State) -> Chain:
        """Many draws, in the data's units."""
        m, const, (count, paths, _) = self.design.m, self.design.const, draws.paths.shape
        coef = draws.coef * self.scale / self._scales[:m, None]
        coef[:, const] += self._shifts[m:] - self._shifts[:m] @ coef
        cells, constant = self.holes.cells, np.zeros((count, 1))
        columns, rows = cells % self.design.k, len(problem.periods)
        holes = draws.table.reshape(count, -1)[:, cells]
        return Chain(
            hyper=hyper,
            coef=coef + self.prior.mean,
            roots=self.scale[:, None] * np.linalg.inv(draws.whitening),
            paths=draws.paths[..., problem.periods]
            if paths
            else np.broadcast_to(0.0, (count, 1, rows)),
            persistence=draws.persistence.copy() if paths else constant,
            variance=draws.variance.copy() if paths else constant,
            log_pandemic=-np.log(problem.weights),
            tail_weights=(1 / draws.mixing).mean(axis=0),
            cells=cells,
            holes=self.centre[columns] + self.scale[columns] * holes,
        )


def run_chains(sample: Sample, options: Mapping[str, Any]) -> Chain:
    """The chains that a step's options ask for."""
    draws, each = options["draws"], options["volatility"] == "each"
    with one_blas_thread(), bar(1.2 * draws, None, "chains") as advance:
        data = Standardised(sample, options)
        hyper = _hyperparameters(data)
        walkers = [data.walker(hyper, number, each=each) for number in range(CHAINS)]
        thinning = -(-draws // max(_KEPT_CELLS // walkers[0].width, _FEWEST_KEPT))
        count = draws // thinning
        cells = 2 * CHAINS * count * walkers[0].width
        limits.within_limit(cells, limits.CELLS, "numbers in the chains", "Fit a smaller model.")
        _together(walkers, count // 5, thinning, advance)
        kept = _together(walkers, count, thinning, advance)
    return data.chain(hyper, walkers[0].problem, walkers[0].unpacked(kept))


def _together(walkers: list[Walker], count: int, thinning: int, advance: Bar) -> Array:
    """So many draws of each chain, one chain after the other."""
    problem, kept = walkers[0].problem, np.empty((len(walkers), count, walkers[0].width))
    rows, width = len(problem.periods), len(problem.prior)
    operations = max(len(walkers[0].state.paths), 1) * ((rows + width) * width**2 + 500 * rows)
    size = max(1, int(_OPERATIONS_AT_ONCE / operations / thinning))
    for first in range(0, count, size):
        some = min(size, count - first)
        with advance.step(some * thinning):
            kept[:, first : first + some] = map_pieces(
                lambda walker, some=some: walker.advance(some, thinning),  # type: ignore[misc]
                walkers,
                "chains",
            )
    return kept.reshape(-1, kept.shape[2])


def _hyperparameters(data: Standardised) -> Hyper:
    """Their mode with what is unobserved integrated out, by Monte Carlo EM.

    The evidence is known given a common path, so that also serves a model with one for each shock.
    """
    hyper, free = given_hyperparameters(data.options, data.prior)
    if not free.any():
        return hyper
    # The pandemic's scales start high, or a path would take their place.
    hyper = hyperparameters.mode([data.prior], hyper, free & (np.arange(len(free)) >= 3))
    pilot = data.walker(hyper, CHAINS)
    for _ in range(_ROUNDS):
        states = map(pilot.unpacked, pilot.advance(_DRAWS, _APART))
        versions = [data.conjugate(pilot.problem, state) for state in states]
        hyper = hyperparameters.mode(versions, hyper, free)
        pilot.problem = data.problem(hyper)
    return hyper
