"""A model's recipe: the steps that made it, as plain data that can be replayed.

A step is defined twice at most. Its plain form, marked by :func:`step`, makes one fit from the
one before. Its optional batch form, marked by :func:`batched`, does the same for many draws at
once, and is tested equal to the plain form. Each kind of step says what it can do, and nothing
else branches on its name.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, TypeAlias, TypeVar

from causalvar.core.record import record
from causalvar.core.registry import Registry

Function = TypeVar("Function", bound=Callable[..., Any])

# What a step does to the lag matrices, which decides how the bias correction treats it.
#   estimate: estimates them by least squares.
#   system:   estimates them under rank or instrument conditions; Kilian's correction is not used.
#   identify: leaves them as they are.
#   long_run: leaves them but reads them, so its batch form runs after the correction.
#   label:    only names the shocks and turns them around; it always comes last.
Role: TypeAlias = Literal["estimate", "system", "identify", "long_run", "label"]

# What a step makes of every model whose recipe has it.
#   cointegrated:   it has a rank, and its options are those of `vecm`.
#   system:         its equations are simultaneous, so no VAR lies behind it.
#   recursive:      its option ``arrows`` gives the same-period causes.
#   many_orders:    its answers range over the orders that its option ``before`` allows.
#   set_identified: its restrictions leave a set of models, and it shows one.
#   drops_terms:    its search may delete the constant and the other terms.
#   factors:        its variables stand for many series, which its option ``data`` holds.
#   latent:         its volatilities or some of its data are drawn, so forecasts need its draws.
Trait: TypeAlias = Literal[
    "cointegrated",
    "system",
    "recursive",
    "many_orders",
    "set_identified",
    "drops_terms",
    "latent",
    "factors",
]

# What a verb may need of a model. A model has each, unless a step of its recipe lacks it.
#   least_squares: estimates that have sampling distributions, and not a posterior.
#   linear:        one set of lag matrices, whatever the history.
Ability: TypeAlias = Literal["least_squares", "linear"]

# What a step may do in its own way, for every model whose recipe has it; see :func:`provides`.
Service: TypeAlias = Literal[
    "sampler",
    "paths",
    "history",
    "remake",
    "quick",
    "responses",
    "forecast",
    "dates",
    "measured",
    "with_data",
    "kernel",
]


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

    _is_handed_out: ClassVar[bool] = True

    def __repr__(self) -> str:
        options = ", ".join(f"{name}={value!r}" for name, value in self.options.items())
        return f"{self.verb}({options})"

    @property
    def kind(self) -> "StepKind":
        """What steps with this verb can do."""
        return STEPS[self.verb]

    def run(self, state: Any, ties: Any = None, rows: Any = None) -> Any:
        """The fit that the step makes of the one before it, or of a sample."""
        return self.kind.plain(state, **self.arguments(ties, rows))

    def arguments(self, ties: Any = None, rows: Any = None) -> dict[str, Any]:
        """The options, with whatever else the plain form takes from a draw."""
        arguments = dict(self.options)
        if self.held is not None:
            arguments["ties"] = ties
        if self.kind.follows_rows:
            arguments["rows"] = rows
        return arguments


Recipe: TypeAlias = tuple[Step, ...]


@dataclass
class StepKind:
    """How to carry out the steps that have one verb.

    Attributes
    ----------
    starts : bool
        It begins a recipe: it takes a Sample, and has the option ``lags``.
    redesigns : bool
        Its fit has another kind of Design than the one before.
    quick : bool
        Its batch form costs about as little as simulating the draw.
    from_parameters : bool
        Its batch form needs no data, so it can follow any sampler.
    follows_rows : bool
        Its plain form also takes ``rows``: None on real data, and in a bootstrap draw the row
        from which each date's errors came. Its batch form finds them in the draws.
    intervals : tuple of str
        The further choices of ``interval`` that its ``paths`` offers.
    traits : tuple of str
        What it makes of a model.
    lacks : dict
        For each ability that such a model lacks, why, and the way out. The text completes
        "it cannot take this model: ".
    """

    plain: Callable[..., Any]
    role: Role
    starts: bool = False
    redesigns: bool = False
    quick: bool = False
    from_parameters: bool = False
    follows_rows: bool = False
    intervals: tuple[str, ...] = ()
    traits: tuple[Trait, ...] = ()
    lacks: dict[Ability, str] = field(default_factory=dict)
    batch: Callable[..., Any] | None = None
    services: dict[Service, Callable[..., Any]] = field(default_factory=dict)


STEPS: Registry[StepKind] = Registry()


def step(verb: str, role: Role = "estimate", **abilities: Any) -> Callable[[Function], Function]:
    """Register ``function(fit, **options) -> Fit``; ``abilities`` are those of a StepKind.

    An option annotated ``Annotated[kind, check]`` must pass ``check(value, design)`` when a saved
    model is loaded. A search also takes ``ties``: None on real data, and in a bootstrap draw one
    uniform number for each variable, by which it breaks its ties. Steps raise errors but never
    warn.
    """

    def register(function: Function) -> Function:
        STEPS.add(verb, StepKind(function, role, **abilities), function)
        return function

    return register


def provides(verb: str, service: Service) -> Callable[[Function], Function]:
    """Register a step's own way of doing something, beside the step or beside its verb.

    ``sampler(model, settings) -> Source`` says where draws come from. ``paths(model, statistic,
    request) -> Estimate | None`` gives responses and shares, or None for the usual way.
    ``history(model, cumulated, level, settings) -> History`` gives each shock's part of each row.
    ``remake(parent, step, old) -> Model`` does the step again, with all its parts, for `refit`.
    ``quick(step, design) -> Step`` gives a cheaper search for draws, or the same step if none is.
    ``responses(model, **arguments)`` and ``forecast(model, **arguments)`` do the whole of `irf` and
    `forecast` for a model that is not linear. ``dates(model, at) -> dict`` gives, by date, the
    reduced forms of a model that already differs by date, for `over_time`.
    ``measured(model)`` gives a record that passes the bootstrap's series through a step of
    measurement, and ``with_data(model, data)`` the model that `refit` repeats on a new table.
    ``kernel(model, options) -> Model`` gives a first step's model under a kernel's weights.
    """

    def register(function: Function) -> Function:
        STEPS[verb].services[service] = function
        return function

    return register


def provider(recipe: Recipe, service: Service) -> Callable[..., Any] | None:
    """The service of the last step that has it."""
    offers = (each.kind.services.get(service) for each in reversed(recipe))
    return next(filter(None, offers), None)


def batched(verb: str) -> Callable[[Function], Function]:
    """Register ``function(draws, **options) -> Draws | None``. None asks for the plain form."""

    def register(function: Function) -> Function:
        STEPS[verb].batch = function
        return function

    return register


def replay(recipe: Recipe, sample: Any, ties: Any = None, rows: Any = None) -> Any:
    """The Fit that a recipe makes of a Sample. Without ``ties``, exactly as on real data."""
    state = sample
    for each in recipe:
        state = each.run(state, ties, rows)
    return state


def has_search(recipe: Recipe) -> bool:
    """Whether any step chose among models."""
    return any(each.held is not None for each in recipe)


def options_of(recipe: Recipe, verb: str) -> Any:
    """The options of the first step of this name; None if there is none."""
    return next((each.options for each in recipe if each.verb == verb), None)


def from_trait(recipe: Recipe, trait: Trait) -> Recipe:
    """The steps from the first that has this trait on; none, if none has it."""
    places = (place for place, each in enumerate(recipe) if trait in each.kind.traits)
    return recipe[next(places, len(recipe)) :]


def held_fixed(recipe: Recipe) -> Recipe:
    """The recipe with each search replaced by its outcome."""
    return tuple(each.held or each for each in recipe)


def quick_form(each: Step, design: Any) -> Step:
    """The cheaper search that a step offers for draws on this design, or else the step itself."""
    offer = each.kind.services.get("quick")
    return offer(each, design) if offer else each


def before_search(recipe: Recipe) -> Recipe:
    """The steps that made the general model, with a rank that was imposed after a search."""
    first = next((place for place, each in enumerate(recipe) if each.held), len(recipe))
    later = (each for each in recipe[first:] if not each.held and each.kind.role == "system")
    return (*recipe[:first], *later)
