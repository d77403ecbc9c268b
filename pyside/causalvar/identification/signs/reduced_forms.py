"""Where the reduced forms come from, and running a job over them until enough have served."""

import contextlib
import math
from typing import Any, Protocol

import numpy as np

from causalvar.core.errors import ModelError
from causalvar.core.recipe import provider
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.core.workers import map_draws
from causalvar.dynamics.residuals import in_levels
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Parameters, parameters_of
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model
from causalvar.models.base.sampler import Settings, Source
from causalvar.models.bayes.wishart import WishartSampler, as_parameters, flat_posterior
from causalvar.resampling.source import source_of


def reduced_forms(reduced: Model, settings: Settings) -> Source:
    """A model's own draws; else the flat posterior; else, to keep its restrictions, a bootstrap."""
    fit = reduced._fit
    if settings.indices is not None:
        raise ModelError("indices cannot be used with signs, which reject some of the draws.")
    plain = type(fit.design) is Design and fit.unrestricted and len(reduced.recipe) == 1
    if provider(reduced.recipe, "sampler") or not plain:
        return source_of(reduced, settings)
    if settings.scheme is not None or settings.block_length is not None:
        raise ModelError(
            "this model's draws come from a posterior, so bootstrap and block_length do not apply."
        )
    sampler = WishartSampler(
        design=fit.design, distribution=flat_posterior(fit.design), seed=settings.seed
    )
    return Source(
        sampler=sampler, centre=parameters_of(fit), noun="flat-posterior draw", kind="posterior"
    )


@record
class EstimateSampler:
    """The estimate itself, in every draw."""

    fit: Fit

    def __call__(self, first: int, count: int) -> Parameters:
        """So many copies."""
        copies = (
            np.repeat(each[None], count, axis=0) for each in (self.fit.levels, self.fit.sigma)
        )
        return as_parameters(in_levels(self.fit.design), *copies)


class BlockJob(Protocol):
    """A record that makes arrays, with a row for each thing found, from a block of forms."""

    def __call__(self, block: int) -> dict[str, Array]:
        """What one block gives, whoever computes it."""


@record
class BlocksFrom:
    """A job's blocks, counted from ``start``."""

    job: BlockJob
    start: int

    def __call__(self, first: int, count: int) -> list[dict[str, Array]]:
        """Each block's outcome."""
        return [self.job(self.start + block) for block in range(first, first + count)]


def gathered(
    job: BlockJob, settings: Settings, *, per_block: float, most_blocks: int, label: str
) -> tuple[dict[str, Array], int]:
    """All that the first blocks give, up to that which completes the draws, and their number.

    ``per_block`` is a guess at what a block yields. It only sizes the progress bar.
    """
    parts: list[dict[str, Array]] = []
    found = done = 0
    while found < settings.draws and done < most_blocks:
        rate = max(found, 1) / done if done else per_block
        planned = min(math.ceil(1.1 * (settings.draws - found) / rate), most_blocks - done)
        tasks: Any = map_draws(
            BlocksFrom(job=job, start=done),
            planned,
            workers=settings.workers,
            progress=settings.progress,
            sizes=(1, 1),
            label=label,
        )
        with contextlib.closing(tasks):
            for _, (part,) in tasks:
                size = len(next(iter(part.values())))
                found, done = found + size, done + 1
                parts += [part] if size or not parts else []
                if found >= settings.draws:
                    break
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}, done
