"""What a model's shocks are called, and which way each points."""

from collections.abc import Sequence

import numpy as np

from causalvar.core.record import record
from causalvar.core.types import Array

# In a history, what the shocks that were not identified add up to.
OTHER = "other"


@record
class Shocks:
    """The labels of r shocks.

    Attributes
    ----------
    anchors : tuple of int
        The variable on which each shock's size is measured, or -1 if it has none.
    signs : tuple of int
        1 or -1 if the shock moves its anchor up or down on impact in every draw, and 0 if its
        scheme alone signs it.
    """

    names: tuple[str, ...]
    anchors: tuple[int, ...]
    signs: tuple[int, ...]

    def __post_init__(self) -> None:
        if not len(set(self.names)) == len(self.names) == len(self.anchors) == len(self.signs):
            raise ValueError("the shocks' names, anchors and signs do not match")

    def are_of(self, k: int, count: int) -> bool:
        """Whether these can be so many shocks of k variables."""
        signed = set(self.signs) <= {-1, 0, 1}
        return len(self.names) == count and signed and all(-1 <= at < k for at in self.anchors)

    def on_anchors(self, impact: Array) -> Array:
        """``[..., r]``: how far each shock moves its anchor, in the anchor's direction."""
        directions = np.where(np.array(self.signs) < 0, -1.0, 1.0)
        return impact[..., self.anchors, range(len(self.names))] * directions

    def unmoved(self, impact: Array, sigma: Array) -> Array:
        """Which shocks have no anchor, or leave it where it is."""
        spread = np.sqrt(np.diag(sigma))[list(self.anchors)]
        return (np.array(self.anchors) < 0) | (np.abs(self.on_anchors(impact)) <= 1e-10 * spread)

    def flips(self, impact: Array) -> Array:
        """``[..., r]``: -1 for each shock that points against its sign, and otherwise 1."""
        return np.where((self.on_anchors(impact) < 0) & (np.array(self.signs) != 0), -1.0, 1.0)


def own_shocks(names: Sequence[str]) -> Shocks:
    """One shock for each variable, named after it and measured on it."""
    return Shocks(names=tuple(names), anchors=tuple(range(len(names))), signs=(0,) * len(names))
