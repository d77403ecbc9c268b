"""Signs, zeros, bounds and narratives as plain data, and the linear forms that they restrict."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TypeAlias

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
_COEFFICIENTS = {1: "positive", -1: "negative", 0: "zero"}


@record
class ResponseSign:
    """A shock raises (1), lowers (-1) or leaves (0) a variable at one horizon, or ``LONG_RUN``."""

    shock: int
    variable: int
    horizon: int
    sign: int
    cumulative: bool

    @property
    def cell(self) -> tuple[int, int, int, bool]:
        """Which response is restricted."""
        return self.shock, self.variable, self.horizon, self.cumulative

    @property
    def when(self) -> str:
        """``at horizon 2``."""
        special = {LONG_RUN: "in the long run", 0: "on impact"}
        return special.get(self.horizon, f"at horizon {self.horizon}")

    def _what(self, names: Sequence[str]) -> str:
        return f"{'the sum of ' if self.cumulative else ''}'{names[self.variable]}'"

    def words(self, shocks: Sequence[str], names: Sequence[str]) -> str:
        """``'policy' raises 'rate' at horizon 2``."""
        return f"'{shocks[self.shock]}' {_VERBS[self.sign]} {self._what(names)} {self.when}"


@record
class ResponseBound(ResponseSign):
    """A response lies above (``sign`` is 1) or below (-1) a limit.

    With ``per``, its ratio to that variable's response does, whose sign is ``per_sign``.
    """

    limit: float
    per: int | None
    per_sign: int

    def implied_sign(self) -> ResponseSign:
        """The response's sign, if the bound leaves only one."""
        return ResponseSign(
            shock=self.shock,
            variable=self.variable,
            horizon=self.horizon,
            sign=self.sign * self.per_sign,
            cumulative=self.cumulative,
        )

    def words(self, shocks: Sequence[str], names: Sequence[str]) -> str:
        """``'demand' moves 'supply' by at most 0.03 per unit of 'price' on impact``."""
        amount = f"at {'least' if self.sign > 0 else 'most'} {self.limit:g}"
        if self.per is not None:
            amount += f" per unit of '{names[self.per]}'"
        return f"'{shocks[self.shock]}' moves {self._what(names)} by {amount} {self.when}"


@record
class EquationSign:
    """The sign of a variable's current value in a shock's own equation, with all on one side."""

    shock: int
    variable: int
    sign: int

    def words(self, shocks: Sequence[str], names: Sequence[str]) -> str:
        """``'gdp' has a negative coefficient in the equation of 'policy'``."""
        return (
            f"'{names[self.variable]}' has a {_COEFFICIENTS[self.sign]} coefficient in the "
            f"equation of '{shocks[self.shock]}'"
        )


# What restricts a linear form in one column of the rotation, whatever the data's dates.
Linear: TypeAlias = ResponseSign | EquationSign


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
    bounds: tuple[ResponseBound, ...] = ()
    equation: tuple[EquationSign, ...] = ()

    def __repr__(self) -> str:
        return f"<{len(self.every)} on {', '.join(self.shocks)}>"

    @property
    def every(self) -> list[Linear | Episode]:
        """The restrictions of all kinds."""
        return [*self.responses, *self.episodes, *self.bounds, *self.equation]

    def signs_of(self, shock: int) -> list[Linear]:
        """A shock's linear forms that have a sign: responses, coefficients and bounded ratios."""
        ratios = (each for each in self.bounds if each.per is not None)
        linear: list[Linear] = [*self.responses, *ratios, *self.equation]
        return [each for each in linear if each.shock == shock and each.sign]

    def zeros_of(self, shock: int) -> list[Linear]:
        """A shock's responses and coefficients that are zero."""
        linear: list[Linear] = [*self.responses, *self.equation]
        return [each for each in linear if each.shock == shock and not each.sign]

    def levels_of(self, shock: int) -> list[ResponseBound]:
        """The bounds on a shock's responses themselves, which depend on its size."""
        return [each for each in self.bounds if each.shock == shock and each.per is None]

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
    def zeros(self) -> list[Linear]:
        """Every zero, in the order of drawing."""
        return [each for shock in self.order for each in self.zeros_of(shock)]

    @property
    def last_horizon(self) -> int:
        """The last finite horizon that is restricted."""
        return max([0, *(each.horizon for each in (*self.responses, *self.bounds))])

    def labels(self, names: Sequence[str]) -> Shocks:
        """Each shock's anchor is one that it must move: its namesake, else one that it raises."""
        anchors = []
        for shock, name in enumerate(self.shocks):
            own = (each for each in self.responses if each.shock == shock)
            signed = [each for each in own if each.sign and each.horizon == 0]
            signed.sort(key=lambda each: (names[each.variable] != name, -each.sign))
            anchors.append((signed[0].variable, signed[0].sign) if signed else (-1, 0))
        places, signs = zip(*anchors, strict=True)
        return Shocks(names=self.shocks, anchors=places, signs=signs)

    def suit(self, design: Design) -> bool:
        """Whether a model on this design can have these restrictions."""
        shocks, variables, signs = range(len(self.shocks)), range(design.k), (-1, 0, 1)
        responses = (*self.responses, *self.bounds)
        return (
            0 < len(shocks) <= design.k
            and all(each.shock in shocks and each.sign in signs for each in self.every)
            and all(each.variable in variables for each in responses)
            and all(each.variable in variables for each in self.equation)
            and all(LONG_RUN <= each.horizon <= limits.HORIZON for each in responses)
            and all(each.per in (None, *variables) for each in self.bounds)
            and all(math.isfinite(each.limit) and each.sign * each.per_sign for each in self.bounds)
            and all(
                each.drives in (variables if not each.sign else [None]) for each in self.episodes
            )
            and all(len(self.zeros_of(j)) < design.k - at for at, j in enumerate(self.order))
        )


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

    @cached_property
    def inverse_factor(self) -> Array:
        """``[n, shock, variable]``: the Cholesky shocks' equations, which q mixes likewise."""
        scale = algebra.deviations(self.forms.sigma)[..., None]
        return np.linalg.inv(self.factor / scale) / scale.mT

    def rows(self, restricted: Sequence[Linear]) -> Array:
        """``[n, restriction, K]``: the rows whose product with q must be positive, or zero.

        For a bound on a response itself, the product must exceed its sign times its limit.
        """
        rows = np.empty((len(self.forms), len(restricted), self.factor.shape[1]))
        for place, each in enumerate(restricted):
            if isinstance(each, EquationSign):
                row = self.inverse_factor[:, :, each.variable]
            else:
                row = self._response(each, each.variable)
            if isinstance(each, ResponseBound) and each.per is not None:
                row = each.per_sign * (row - each.limit * self._response(each, each.per))
            rows[:, place] = -row if each.sign < 0 else row
        return rows

    def _response(self, at: ResponseSign, variable: int) -> Array:
        if at.horizon == LONG_RUN:
            return self.long_run[:, variable]
        if at.cumulative:
            return self.paths[:, : at.horizon + 1, variable].sum(axis=1)
        return self.paths[:, at.horizon, variable]


def floors_of(bounds: Sequence[ResponseBound]) -> Array:
    """What the products of these bounds' rows with q must exceed."""
    return np.array([each.sign * each.limit for each in bounds])
