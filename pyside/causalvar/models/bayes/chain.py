"""A sampler that indexes the draws of a chain that was run once."""

import numpy as np

from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Parameters
from causalvar.models.bayes.wishart import as_parameters


@record
class ChainSampler:
    """``asked`` draws, spread evenly over a chain's ``coef`` ``[n, m, K]`` and ``sigma``.

    If more are asked for than were kept, some come twice.
    """

    design: Design
    coef: Array
    sigma: Array
    asked: int

    def places(self, first: int, count: int) -> Array:
        """Where in the chain these draws lie."""
        return np.arange(first, first + count) * len(self.coef) // self.asked % len(self.coef)

    def __call__(self, first: int, count: int) -> Parameters:
        """Draws ``first`` to ``first + count - 1``."""
        places = self.places(first, count)
        return as_parameters(self.design, self.coef[places], self.sigma[places])
