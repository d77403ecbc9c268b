"""The two groups of variables that a question about causality names."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from causalvar.core.arguments import positions
from causalvar.core.errors import ModelError, listed
from causalvar.models.base.design import Design


class Groups(NamedTuple):
    """Where the causes and the effects stand among a model's variables."""

    causes: list[int]
    effects: list[int]

    def swapped(self) -> "Groups":
        """The same question in the other direction."""
        return Groups(self.effects, self.causes)


def groups_of(names: Sequence[str], cause: Any, effect: Any, verb: str) -> Groups:
    """Two groups that are not empty and do not overlap. No ``effect`` means all the others."""
    require_two_variables(names, verb)
    causes = positions([] if cause is None else cause, names, "cause")
    others = [place for place in range(len(names)) if place not in causes]
    effects = others if effect is None else positions(effect, names, "effect")
    if shared := [names[place] for place in effects if place in causes]:
        raise ModelError(
            f"cause and effect overlap: both name {listed(shared)}. Put each variable on one side."
        )
    if not others:
        raise ModelError("cause names every variable, which leaves no effect. Leave one out.")
    if not causes or not effects:
        raise ModelError(f"{'effect' if causes else 'cause'} names no variable.")
    return Groups(causes, effects)


def require_two_variables(names: Sequence[str], verb: str) -> None:
    """Refuse a model of one variable."""
    if len(names) < 2:
        raise ModelError(f"{verb} needs a second variable, and the model has only {listed(names)}.")


def require_lags(design: Design, verb: str) -> None:
    """Refuse a model in which the past plays no part."""
    if not design.lags:
        raise ModelError(
            f"{verb} asks what the past predicts, and the model has no lags. Fit it with lags=1 "
            "or more, or use cv.instantaneous."
        )


def in_words(names: Sequence[str], group: Sequence[int], last: str = "and") -> str:
    """A group's names for a sentence."""
    return listed((names[place] for place in group), last, quote=False)
