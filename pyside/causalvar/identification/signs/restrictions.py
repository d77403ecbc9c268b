"""Signs, zeros and narratives as plain data, and the linear forms that they restrict."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from causalvar.core import limits
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.dynamics.moving_average import ma_matrices
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Parameters
from causalvar.models.base.shocks import Shocks

LONG_RUN = -1
_VERBS = {1: "raises", -1: "lowers", 0: "does not move"}


@record
class ResponseSign:
    """A shock raises (1), lowers (-1) or leaves (0) a variable at one horizon, or ``LONG_RUN``."""

    shock: int
    variable: int
    horizon: int
    sign: int
    cumulative: bool

    def words(self, shocks: Sequence[str], names: Sequence[str]) -> str:
        """``'policy' raises 'rate' at horizon 2``."""
        when = {LONG_RUN: "in the long run", 0: "on impact"}.get(self.horizon)
        what = f"{'the sum of ' if self.cumulative else ''}'{names[self.variable]}'"
        when = when or f"at horizon {self.horizon}"
        return f"'{shocks[self.shock]}' {_VERBS[self.sign]} {what} {when}"


@record
class Episode:
    """What is known of a shock from one date to another: its sign, or else a variable it drove."""

    shock: int
    date: str
    until: str
    sign: int
    drives: int | None
    overwhelming: bool

    def words(self, shocks: Sequence[str], names: Sequence[str]) -> str:
        """``in 1979-10 'policy' is positive``."""
        when = f"in {self.date}" if self.date == self.until else f"from {self.date} to {self.until}"
        return f"{when} '{shocks[self.shock]}' {self.claim(names)}"

    def claim(self, names: Sequence[str]) -> str:
        """``is positive``."""
        if self.drives is None:
            return "is positive" if self.sign > 0 else "is negative"
        rivals = "all other shocks together" if self.overwhelming else "any other shock"
        return f"moves '{names[self.drives]}' more than {rivals}"


@record
class SignRestrictions:
    """All that is assumed of some shocks."""

    shocks: tuple[str, ...]
    responses: tuple[ResponseSign, ...]
    episodes: tuple[Episode, ...]

    def __repr__(self) -> str:
        return f"<{len(self.every)} on {', '.join(self.shocks)}>"

    @property
    def every(self) -> list[ResponseSign | Episode]:
        """The restrictions of both kinds."""
        return [*self.responses, *self.episodes]

    def signs_of(self, shock: int) -> list[ResponseSign]:
        """The responses to a shock that have a sign."""
        return [each for each in self.responses if each.shock == shock and each.sign]

    def zeros_of(self, shock: int) -> list[ResponseSign]:
        """The responses to a shock that are zero."""
        return [each for each in self.responses if each.shock == shock and not each.sign]

    def dated_signs_of(self, shock: int) -> list[Episode]:
        """The episodes in which a shock has a sign."""
        return [each for each in self.episodes if each.shock == shock and each.sign]

    @cached_property
    def order(self) -> list[int]:
        """The order in which shocks are drawn, whatever the user's: most zeros, then most signs."""
        return sorted(
            range(len(self.shocks)),
            key=lambda j: (-len(self.zeros_of(j)), -len(self.signs_of(j)), self.shocks[j]),
        )

    @property
    def zeros(self) -> list[ResponseSign]:
        """Every zero, in the order of drawing."""
        return [each for shock in self.order for each in self.zeros_of(shock)]

    @property
    def last_horizon(self) -> int:
        """The last finite horizon that is restricted."""
        return max([0, *(each.horizon for each in self.responses)])

    def labels(self, names: Sequence[str]) -> Shocks:
        """Each shock's anchor is one that it must move: its namesake, else one that it raises."""
        anchors = []
        for shock, name in enumerate(self.shocks):
            signed = [each for each in self.signs_of(shock) if each.horizon == 0]
            signed.sort(key=lambda each: (names[each.variable] != name, -each.sign))
            anchors.append((signed[0].variable, signed[0].sign) if signed else (-1, 0))
        places, signs = zip(*anchors, strict=True)
        return Shocks(names=self.shocks, anchors=places, signs=signs)

    def suit(self, design: Design) -> bool:
        """Whether a model on this design can have these restrictions."""
        shocks, variables, signs = range(len(self.shocks)), range(design.k), (-1, 0, 1)
        return (
            0 < len(shocks) <= design.k
            and all(each.shock in shocks and each.sign in signs for each in self.every)
            and all(each.variable in variables for each in self.responses)
            and all(LONG_RUN <= each.horizon <= limits.HORIZON for each in self.responses)
            and all(
                each.drives in (variables if not each.sign else [None]) for each in self.episodes
            )
            and all(len(self.zeros_of(j)) < design.k - at for at, j in enumerate(self.order))
        )


def in_levels(design: Design) -> Design:
    """The design of the VAR in levels, to which draws of lag matrices and terms belong."""
    return design if type(design) is Design else Design(sample=design.sample, lags=design.lags)


class CholeskyResponses:
    """The responses of n reduced forms to their Cholesky shocks, which a rotation q mixes."""

    def __init__(self, forms: Parameters, horizon: int) -> None:
        self.forms = forms
        self.factor = np.linalg.cholesky(forms.sigma)
        self.paths = ma_matrices(forms.lag_matrices, self.factor, horizon)

    @cached_property
    def long_run(self) -> Array:
        """``[n, variable, shock]``: the sum of the responses over all horizons."""
        scale = algebra.deviations(self.forms.sigma)[..., None]
        total = self.forms.lag_matrices.sum(axis=1) * scale.mT / scale
        return np.linalg.solve(np.eye(total.shape[1]) - total, self.factor / scale) * scale

    def rows(self, restricted: Sequence[ResponseSign]) -> Array:
        """``[n, restriction, K]``: the rows whose product with q must be positive, or zero."""
        rows = np.empty((len(self.forms), len(restricted), self.factor.shape[1]))
        for place, each in enumerate(restricted):
            if each.horizon == LONG_RUN:
                row = self.long_run[:, each.variable]
            elif each.cumulative:
                row = self.paths[:, : each.horizon + 1, each.variable].sum(axis=1)
            else:
                row = self.paths[:, each.horizon, each.variable]
            rows[:, place] = -row if each.sign < 0 else row
        return rows
