"""Asking a model where its draws come from."""

import dataclasses

from causalvar.core.errors import ModelError
from causalvar.core.recipe import Recipe
from causalvar.core.record import record
from causalvar.models.base.draws import Parameters
from causalvar.models.base.model import Model
from causalvar.models.base.sampler import Sampler, Settings, Source
from causalvar.resampling.bootstrap import bootstrap_source
from causalvar.resampling.replay import identified


@record
class IdentifiedSampler:
    """Another sampler's draws, after the recipe's later steps."""

    sampler: Sampler
    steps: Recipe

    def __call__(self, first: int, count: int) -> Parameters:
        """Draws ``first`` to ``first + count - 1``."""
        return identified(self.steps, self.sampler(first, count))


def source_of(model: Model, settings: Settings) -> Source:
    """The draws of the last step that has a sampler of its own, or else the bootstrap's.

    A step's sampler gives the parameters as they are after that step; the later ones follow here.
    """
    own = [at for at, each in enumerate(model.recipe) if "sampler" in each.kind.services]
    if not own:
        return bootstrap_source(model, settings)
    steps = model.recipe[own[-1] + 1 :]
    for each in steps:
        if not each.kind.from_parameters:
            raise ModelError(
                f"the step '{each.verb}' needs new data in each draw, and this model's draws are "
                "of its parameters alone. draws=0 gives the estimate."
            )
    source = model.recipe[own[-1]].kind.services["sampler"](model, settings)
    if not steps:
        return source
    return dataclasses.replace(
        source,
        sampler=IdentifiedSampler(sampler=source.sampler, steps=steps),
        centre=identified(steps, source.centre),
    )
