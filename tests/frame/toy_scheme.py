"""A scheme that identifies one shock: the news in a weighted sum of the variables."""

from typing import Annotated

import numpy as np

from causalvar.core.recipe import Step, step
from causalvar.core.types import Array
from causalvar.identification.build import identified_model, with_impact
from causalvar.models.base.shocks import Shocks

# Another step has an option of this name, with another meaning.
Alpha = Annotated[Array, lambda value, design: value.shape == (design.k,)]


@step("toy_news", role="identify")
def _identify(fit, *, alpha: Alpha):
    impact = fit.sigma @ alpha / np.sqrt(alpha @ fit.sigma @ alpha)
    shocks = Shocks(names=("news",), anchors=(int(alpha.argmax()),), signs=(1,))
    return with_impact(fit, impact[:, None], shocks=shocks)


def news(model, weights):
    last = Step(verb="toy_news", options={"alpha": np.array(weights, float)})
    return identified_model(model, last.run(model._fit), last, "SVAR of news")
