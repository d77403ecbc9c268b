"""The part of a factor model's bootstrap that rebuilds the panel and extracts the factors again."""

import numpy as np

from causalvar.core import seeds
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.factors.components import factors_of, regression, with_constant
from causalvar.resampling.schemes import default_block_length


@record
class Reextraction:
    """From a draw's true factors to those that would be estimated, with their loadings.

    Attributes
    ----------
    loadings : ndarray
        ``[1 + K, N]``, the constant first.
    noise : ndarray
        ``[row, N]``: the idiosyncratic residuals.
    in_panel : ndarray
        Which of the N series the factors come from; ``slow`` is among those.
    """

    loadings: Array
    noise: Array
    in_panel: Array
    slow: Array | None
    count: int

    def __call__(
        self, series: Array, origin: Array, seed: int, stream: int, first: int
    ) -> tuple[Array, Array]:
        """The series ``[n, row, K]``, less ``origin``, as estimated; and ``[n, 1 + K, N]``."""
        estimated, loadings = series + origin, np.empty((len(series), *self.loadings.shape))
        own = seeds.stream_of(f"idiosyncratic {stream}")
        for place, variables in enumerate(estimated):
            data = with_constant(variables) @ self.loadings
            data += self.noise * self._signs(seeds.generator(seed, first + place, own))
            truth, observed = variables[:, : self.count], variables[:, self.count :]
            factors = factors_of(data[:, self.in_panel], observed, self.count, self.slow)
            # Components are known only up to a rotation, which changes no series' response.
            rotation = regression(np.hstack([factors, observed]), truth)[1 : 1 + self.count]
            variables[:, : self.count] = factors @ rotation + truth.mean(axis=0)
            loadings[place] = regression(variables, data)
        return np.ascontiguousarray(estimated - origin), loadings

    def _signs(self, random: np.random.Generator) -> Array:
        """Wild weights, for each series apart and in blocks of time, which keep its persistence.

        Whole rows would not do: they are orthogonal to the loadings, so the factors would come
        back without error (Gonçalves and Perron 2014).
        """
        rows, width = self.noise.shape
        length = default_block_length(rows)
        signs = random.choice([-1.0, 1.0], (-(-rows // length), width))
        return signs.repeat(length, axis=0)[:rows]
