"""Where a model's draws come from: what a step's own sampler is given, and what it returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from causalvar.core.types import Array, Workers
from causalvar.models.base.draws import Parameters


@dataclass(frozen=True)
class Settings:
    """How to draw. The fields are the arguments of `irf` that have the same names.

    ``scheme`` and ``block_length`` are None if the user left them to the model.
    """

    draws: int
    scheme: str | None
    block_length: int | None
    bias_correct: bool
    reselect: bool | Literal["quick"]
    indices: Array | None
    seed: int
    workers: Workers
    progress: bool | None


class Sampler(Protocol):
    """A record that gives any run of draws, with numbers that do not depend on the run.

    Each use of randomness has a stream of its own in ``core.seeds``.
    """

    def __call__(self, first: int, count: int) -> Parameters:
        """Draws ``first`` to ``first + count - 1``."""


@dataclass(frozen=True, kw_only=True)
class Source:
    """A sampler that is ready to run, and what to say of its draws.

    Attributes
    ----------
    centre : Parameters
        The one model around which the draws lie.
    noun : str
        What one draw is called, such as "posterior draw".
    kind : str
        The code of its bands' caption: ``posterior``, or a scheme of the bootstrap.
    details : sequence of str
        Clauses for the caption.
    outside : str
        Why the estimate may lie outside its band.
    cells : int
        How many numbers one draw needs while it is made.
    quick : bool
        Whether a draw takes only microseconds, so that tasks may be large from the start.
    quicker : str
        What the bar advises if the draws turn out slow.
    """

    sampler: Sampler
    centre: Parameters
    noun: str
    kind: str = ""
    details: Sequence[str] = ()
    notes: Sequence[str] = ()
    outside: str = "it is not the middle of the draws"
    cells: int = 0
    quick: bool = False
    quicker: str = ""
