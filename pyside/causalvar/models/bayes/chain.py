"""The draws that a model's chains kept, and the sampler that hands them out."""

import dataclasses
import functools

import numpy as np
from scipy import special

from causalvar.core import seeds
from causalvar.core.errors import ModelError
from causalvar.core.recipe import Recipe
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Parameters
from causalvar.models.bayes.minnesota import Hyper
from causalvar.models.bayes.wishart import as_parameters

CHAINS = 2


@dataclasses.dataclass(frozen=True, eq=False)
class Chain:
    """n draws, of one chain after the other, in the data's units.

    An equation's errors are ``roots`` ``[n, K, K]`` times independent shocks, whose log variances
    are ``paths`` ``[n, 1 or K, T]`` plus ``log_pandemic`` ``[T]``, before any tails.

    Attributes
    ----------
    persistence, variance : ndarray
        ``[n, 1 or K]``: those of the paths; 0 if the volatility is constant.
    tail_weights : ndarray
        ``[T]``: the posterior mean of what t errors multiply each row's precision by.
    cells, holes : ndarray
        The holes' places in the flat table, and ``[n, hole]`` their values.
    """

    hyper: Hyper
    coef: Array
    roots: Array
    paths: Array
    persistence: Array
    variance: Array
    log_pandemic: Array
    tail_weights: Array
    cells: Array
    holes: Array

    @functools.cached_property
    def levels(self) -> Array:
        """``[n, 1 or K]``: each path's average."""
        return self.paths.mean(axis=2)

    @functools.cached_property
    def weights(self) -> Array:
        """``[T]``: about the posterior mean of each row's precision, over that at ``levels``."""
        logs = self.paths.mean(axis=1) - self.levels.mean(axis=1, keepdims=True)
        return np.exp(-logs - self.log_pandemic).mean(axis=0) * self.tail_weights

    def scales(self, rows: Array) -> Array:
        """``[n, row, K]``: the residuals' standard deviations, before any tails."""
        variances = np.exp(self.paths[:, :, rows] + self.log_pandemic[rows])
        by_shock = np.broadcast_to(variances, (*self.roots.shape[:2], len(rows)))
        return np.sqrt(self.roots**2 @ by_shock).mT


@record
class ChainSampler:
    """A chain's draws, in the order that ``places`` gives; past its end they come again."""

    design: Design
    coef: Array
    sigma: Array
    places: Array

    def chosen(self, first: int, count: int) -> Array:
        """Where in the chain these draws lie."""
        return self.places[np.arange(first, first + count) % len(self.places)]

    def __call__(self, first: int, count: int) -> Parameters:
        """Draws ``first`` to ``first + count - 1``."""
        places = self.chosen(first, count)
        return as_parameters(self.design, self.coef[places], self.sigma[places])


@record
class FutureVolatility:
    """How the errors' scales go on after the sample, in each of a chain's draws.

    ``sigma`` has the log variances ``reference``, and the last row ``last``. ``tails`` is 0 for
    normal errors.
    """

    roots: Array
    reference: Array
    last: Array
    persistence: Array
    variance: Array
    tails: float
    seed: int

    def __call__(self, first: int, places: Array, steps: int) -> Array:
        """``Parameters.future_volatility`` of the draws from ``first``, at these places."""
        roots, path = self.roots[places], self.last[places]
        logs = np.empty((len(places), steps, path.shape[1]))
        for step in range(steps):
            stream = seeds.stream_of(f"volatility {step}")
            shares = seeds.uniforms(self.seed, stream, first, len(places), path.shape[1] + 1)
            noise = np.sqrt(self.variance[places]) * special.ndtri(shares[:, 1:])
            logs[:, step] = path = self.persistence[places] * path + noise
            if self.tails:
                logs[:, step] += np.log(self.tails / special.chdtri(self.tails, shares[:, :1]))
        factors = np.exp((logs - self.reference[places, None]) / 2)
        return roots[:, None] * factors[:, :, None] @ np.linalg.inv(roots)[:, None]


@record
class LatentSampler(ChainSampler):
    """Draws that also have their own future volatility, and their ``holes`` in ``cells``."""

    future: FutureVolatility | None
    cells: Array
    holes: Array

    def __call__(self, first: int, count: int) -> Parameters:
        """Draws ``first`` to ``first + count - 1``."""
        places, completed = self.chosen(first, count), None
        if len(self.cells):
            completed = np.repeat(self.design.sample.values[None], count, axis=0)
            completed.reshape(count, -1)[:, self.cells] = self.holes[places]
        return dataclasses.replace(
            super().__call__(first, count),
            completed=completed,
            future_volatility=functools.partial(self.future, first, places)
            if self.future
            else None,
        )


def drawn_rows(design: Design, completed: Array, start: int = 0, stop: int | None = None) -> Array:
    """``[n, row, m + K]``: ``Design.rows`` of each draw's own table."""
    now, *lagged = (completed[:, design.at(lag, start, stop)] for lag in range(design.lags + 1))
    terms = design.terms(start, stop)
    return np.concatenate([*lagged, np.broadcast_to(terms, (len(now), *terms.shape)), now], axis=2)


def refuse_narratives(recipe: Recipe, *, several_dates: bool) -> None:
    """Refuse narrative restrictions where the draws do not say what they need."""
    options = recipe[0].options
    if options.get("volatility") == "each":
        raise ModelError(
            'narrative restrictions need one impact matrix for all dates, and volatility="each" '
            'gives each date its own. Use volatility="common".'
        )
    if several_dates and (options.get("volatility") or options.get("tails")):
        raise ModelError(
            "narrative: with volatility or tails, a contribution cannot be summed over several "
            "dates, as its chance depends on their unknown scales. Restrict it date by date."
        )
