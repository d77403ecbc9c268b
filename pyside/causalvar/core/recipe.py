"""A model's recipe: the steps that made it, as plain data that can be replayed.

A step is defined twice at most. Its plain form, marked by :func:`step`, makes one fit from the
one before. Its optional batch form, marked by :func:`batched`, does the same for many draws at
once from their cross-products, and is tested equal to the plain form.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypeVar

from causalvar.core.record import record
from causalvar.core.registry import Registry

Function = TypeVar("Function", bound=Callable[..., Any])

# What a step does to the lag matrices, which decides how the bias correction treats it.
#   estimate: estimates them by least squares.
#   system:   estimates them under rank or instrument conditions; Kilian's correction is not used.
#   identify: leaves them as they are.
#   long_run: leaves them but reads them, so its batch form runs after the correction.
Role: TypeAlias = Literal["estimate", "system", "identify", "long_run"]


@record
class Step:
    """One step of a recipe.

    Attributes
    ----------
    verb : str
        The name under which the step is registered.
    options : dict
        Its arguments, with every default resolved.
    held : Step or None
        For a search, the step that imposes what it found. Otherwise None.
    """

    verb: str
    options: dict[str, Any]
    held: "Step | None" = None

    def __repr__(self) -> str:
        options = ", ".join(f"{name}={value!r}" for name, value in self.options.items())
        return f"{self.verb}({options})"


Recipe: TypeAlias = tuple[Step, ...]


@dataclass
class StepKind:
    """How to carry out the steps that have one verb."""

    plain: Callable[..., Any]
    role: Role
    batch: Callable[..., Any] | None = None


STEPS: Registry[StepKind] = Registry()


def step(verb: str, role: Role = "estimate") -> Callable[[Function], Function]:
    """Register ``function(fit, **options) -> Fit``. The first step takes a Sample for the fit.

    A search also takes ``ties``: None on real data, and in a bootstrap draw one uniform number
    for each variable, by which it breaks its ties. Steps raise errors but never warn.
    """

    def register(function: Function) -> Function:
        STEPS.add(verb, StepKind(function, role), function)
        return function

    return register


def batched(verb: str) -> Callable[[Function], Function]:
    """Register ``function(draws, **options) -> Draws | None``. None asks for the plain form."""

    def register(function: Function) -> Function:
        STEPS[verb].batch = function
        return function

    return register


def has_search(recipe: Recipe) -> bool:
    """Whether any step chose among models."""
    return any(each.held is not None for each in recipe)


def held_fixed(recipe: Recipe) -> Recipe:
    """The recipe with each search replaced by its outcome."""
    return tuple(each.held or each for each in recipe)


def before_search(recipe: Recipe) -> Recipe:
    """The steps that made the general model, with a rank that was imposed after a search."""
    first = next((place for place, each in enumerate(recipe) if each.held), len(recipe))
    later = (each for each in recipe[first:] if not each.held and STEPS[each.verb].role == "system")
    return (*recipe[:first], *later)
