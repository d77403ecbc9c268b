"""Accepted draws: how many rotations each reduced form gets, and what is kept of those that pass.

Every reduced form gets the same number, so it counts by the room that it leaves. Retrying one
until a rotation passes would count all alike, and give another posterior.
"""

import dataclasses
import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from causalvar.core import limits, seeds
from causalvar.core.errors import ModelError, counted, warn
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.dynamics.residuals import coefficients, in_levels
from causalvar.identification.signs.reduced_forms import gathered
from causalvar.identification.signs.restrictions import SignRestrictions
from causalvar.identification.signs.rotations import Hurdle, Rotations
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Parameters
from causalvar.models.base.sampler import Sampler, Settings, Source
from causalvar.models.bayes.wishart import BLOCK, as_parameters
from causalvar.resampling.run import require_room

# A pilot tries so many reduced forms and rotations of each, in turn, until enough have passed.
_PILOTS = ((64, 64), (256, 256), (2048, 1024))
_PILOT_PASSES, _PROBED_FORMS = 20, 128
MOST_ROTATIONS = 1024
# An accepted draw shares its reduced form with about so many others.
_SIBLINGS = 0.5
_BLOCK_CELLS, _BLOCK_FORMS = 1_000_000, 256
# The search ends after so many rotations or reduced forms for each draw that was asked for.
_ROTATIONS_A_DRAW, _FORMS_A_DRAW, _FEWEST_BUDGETED = 30_000, 200, 1000
_FEW_DRAWS, _SMALL_SHARE = 100, 0.1


@record
class AcceptedSampler:
    """Accepted draws, which hand themselves out. ``weight`` is None if all count alike.

    If volatility changes, each draw's future is that of the draw ``origins`` of ``forms``.
    """

    design: Design
    coef: Array
    sigma: Array
    impact: Array
    weight: Array | None
    completed: Array | None = None
    loadings: Array | None = None
    origins: Array | None = None
    forms: Sampler | None = None

    def __len__(self) -> int:
        return len(self.impact)

    def __call__(self, first: int, count: int) -> Parameters:
        """Draws ``first`` to ``first + count - 1``."""
        run = slice(first, first + count)
        forms = as_parameters(self.design, self.coef[run], self.sigma[run])
        weight = None if self.weight is None else self.weight[run]
        own = _carried(self, run)
        if self.forms is not None and self.origins is not None:
            own["future_volatility"] = functools.partial(_futures, self.forms, self.origins[run])
        return dataclasses.replace(
            forms, impact=self.impact[run], weight=weight, first=first, **own
        )

    @property
    def effective(self) -> float:
        """How many draws of equal weight these are worth."""
        weight = np.ones(len(self)) if self.weight is None else self.weight
        return float(weight.sum() ** 2 / np.square(weight).sum())


def _carried(draws: Parameters | AcceptedSampler, chosen: slice | Array) -> dict[str, Any]:
    """What only some reduced forms have, and their rotations keep."""
    given = {"completed": draws.completed, "loadings": draws.loadings}
    return {name: values[chosen] for name, values in given.items() if values is not None}


def _futures(forms: Any, origins: Array, steps: int) -> Array:
    return np.concatenate(
        [forms(origin, 1).future_volatility(steps) for origin in origins.tolist()]
    )


class Accepted(NamedTuple):
    """The draws, the share of all rotations that passed, and doubts."""

    draws: AcceptedSampler
    acceptance: float
    notes: list[str]


@record
class RotationJob:
    """Blocks of reduced forms, each with ``tries`` first columns, and so many ``branches``."""

    sampler: Sampler
    restrictions: SignRestrictions
    design: Design
    tries: int
    seed: int
    use: str
    branches: tuple[int, ...] = ()

    @property
    def forms(self) -> int:
        """How many reduced forms make a block: as many as keep its arrays small."""
        k, restrictions = self.design.k, self.restrictions
        rows = len(restrictions.every) + k
        # Later shocks and narratives copy the rows for each rotation that is left.
        copies = k if len(restrictions.shocks) > 1 or restrictions.episodes else 2
        cells = self.tries * rows * copies + k * (self.design.m + k * restrictions.last_horizon)
        limits.within_memory(BLOCK * cells, "the restricted responses", "Restrict fewer horizons.")
        return min(max(_BLOCK_CELLS // cells // BLOCK, 1) * BLOCK, _BLOCK_FORMS)

    def rotate(
        self, first: int, count: int, *, tally: bool = False
    ) -> tuple[Parameters, Rotations]:
        """Some reduced forms, and their rotations that pass."""
        forms = self.sampler(first, count)
        random = seeds.generator(self.seed, first, seeds.stream_of(self.use))
        with np.errstate(all="ignore"):
            return forms, Rotations(
                self.restrictions, forms, self.tries, random, branches=self.branches, tally=tally
            )

    def __call__(self, block: int) -> dict[str, Array]:
        """The accepted draws of one block."""
        forms, passed = self.rotate(block * self.forms, self.forms)
        own = _carried(forms, passed.form)
        if forms.future_volatility is not None:
            own["origins"] = block * self.forms + passed.form
        return own | {
            "coef": coefficients(forms)[passed.form],
            "sigma": forms.sigma[passed.form],
            "impact": passed.impact(),
            "log_weight": passed.log_weights(),
        }

    def run(
        self, settings: Settings, guess: float, most_forms: int
    ) -> tuple[AcceptedSampler, float]:
        """Up to ``settings.draws`` accepted draws, and the share that passed, near ``guess``."""
        size = self.forms * self.tries * math.prod(self.branches)
        found, blocks = gathered(
            self,
            settings,
            per_block=guess * size,
            most_blocks=max(1, most_forms // self.forms),
            label="rotations",
        )
        acceptance = len(found["impact"]) / (blocks * size)
        kept = {name: values[: settings.draws] for name, values in found.items()}
        logs = kept.pop("log_weight")
        weight = np.exp(logs - logs.max()) if logs.any() else None
        forms = self.sampler if "origins" in kept else None
        return AcceptedSampler(design=self.design, weight=weight, forms=forms, **kept), acceptance


def accepted_draws(restrictions: SignRestrictions, source: Source, settings: Settings) -> Accepted:
    """``settings.draws`` models that meet the restrictions, or as many as a long search finds."""
    design = in_levels(source.centre.design)
    require_room(settings.draws, design.k * (design.m + 2 * design.k))
    job = RotationJob(
        sampler=source.sampler,
        restrictions=restrictions,
        design=design,
        tries=1,
        seed=settings.seed,
        use="pilot rotations",
    )
    job = with_branches(job)
    tries, guess, hurdles = _pilot(job)
    budget = max(settings.draws, _FEWEST_BUDGETED)
    most_forms = budget * min(_FORMS_A_DRAW, _ROTATIONS_A_DRAW // tries)
    job = dataclasses.replace(job, tries=tries, use="rotations")
    draws, acceptance = job.run(settings, guess, most_forms)
    if not len(draws):
        raise _nothing_passed(most_forms // job.forms * job.forms, tries, hurdles, job)
    notes = []
    if len(draws) < settings.draws:
        notes.append(
            warn(
                f"Only {len(draws):,} of {counted(settings.draws, 'draw')} were found, as one "
                f"rotation in {1 / acceptance:,.0f} passes. {_hardest(hurdles, job)}"
            )
        )
    return Accepted(draws, acceptance, [*notes, *_few_draws_notes(draws)])


def with_branches(job: RotationJob) -> RotationJob:
    """Under bounds, let the few columns that pass each try many columns for the next shock.

    All get the same number, so the law is the same, but two tight bounds cost their sum and not
    their product. No shock tries more columns in all than the first.
    """
    restrictions = job.restrictions
    if not restrictions.bounds:
        return job
    for place, shock in enumerate(restrictions.order[1:], start=1):
        probe = dataclasses.replace(job, tries=MOST_ROTATIONS, use=f"{job.use}, shock {place}")
        firsts = range(0, _PROBED_FORMS, probe.forms)
        survivors = np.sum([probe.rotate(at, probe.forms)[1].survivors for at in firsts], axis=0)
        reached, passed = np.maximum(survivors[place - 1 : place + 1], 1)
        room = len(firsts) * probe.forms * probe.tries / reached
        is_fixed = job.design.k - place - len(restrictions.zeros_of(shock)) == 1
        count = 1 if is_fixed else max(1, int(min(room, _SIBLINGS * reached / passed)))
        job = dataclasses.replace(job, branches=(*job.branches, count))
    return job


def _pilot(job: RotationJob) -> tuple[int, float, list[list[Hurdle]]]:
    """The rotations to give each reduced form, the share that pass, and where the others fail."""
    for forms, tries in _PILOTS:
        job = dataclasses.replace(job, tries=tries)
        size, passes, hurdles = min(job.forms, forms), [], []
        for first in range(0, forms, size):
            count = min(size, forms - first)
            passed = job.rotate(first, count, tally=True)[1]
            passes.append(np.bincount(passed.form, minlength=count))
            hurdles.append(passed.hurdles)
        counts = np.concatenate(passes)
        if counts.sum() >= _PILOT_PASSES:
            break
    if not counts.any():
        raise _nothing_passed(forms, tries, hurdles, job)
    share = float(counts.mean() / tries)
    # Where few reduced forms leave any room, a rotation passes far more often in those.
    beside = max(share, float(counts @ (counts - 1) / counts.sum() / (tries - 1)))
    tries = min(max(round(_SIBLINGS / beside), 1), MOST_ROTATIONS)
    return tries, share / math.prod(job.branches), hurdles


def _nothing_passed(
    forms: int, tries: int, hurdles: Sequence[Sequence[Hurdle]], job: RotationJob
) -> ModelError:
    return ModelError(
        f"none of the {forms * tries * math.prod(job.branches):,} rotations tried, on "
        f"{counted(forms, 'reduced form')}, met the restrictions. {_hardest(hurdles, job)} Drop "
        "it, or hold the signs for fewer horizons."
    )


def _hardest(hurdles: Sequence[Sequence[Hurdle]], job: RotationJob) -> str:
    """Name what failed most, at the hurdle that the smallest share passed."""
    totals = [functools.reduce(Hurdle.joined, same) for same in zip(*hurdles, strict=True)]
    worst = min((each for each in totals if each.tried), key=lambda each: each.passed / each.tried)
    place = int(worst.broken.argmax())
    words = worst.restrictions[place].words(job.restrictions.shocks, job.design.names)
    share = worst.broken[place] / worst.tried
    return f"The restriction that failed most, in {share:.0%} of its tests, is that {words}."


def _few_draws_notes(draws: AcceptedSampler) -> list[str]:
    if draws.effective >= max(_FEW_DRAWS, _SMALL_SHARE * len(draws)):
        return []
    return [
        warn(
            f"The effective number of draws is only {draws.effective:,.0f}, of {len(draws):,}: "
            "medians and bands rest on few models, and change with the seed. Ask for more draws."
        )
    ]
