"""The rule that a verb on cases of models gives cases of its results."""

import dataclasses
import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeAlias, TypeVar, cast

from causalvar.cases.on_demand import OnDemand
from causalvar.cases.result import Cases, cases_of
from causalvar.core.arguments import flag
from causalvar.core.errors import CausalVarError, abridged, collected_warnings, counted, warn
from causalvar.core.notes import Note, code_of
from causalvar.core.progress import bar
from causalvar.core.result import Result
from causalvar.core.seeds import resolve_seed
from causalvar.io.dates.labels import date_label

Verb = TypeVar("Verb", bound=Callable[..., Any])

Batch: TypeAlias = Callable[..., tuple[OnDemand, list[str]] | None]

_MOST_WARNINGS = 5


class Comparison(Protocol):
    """What a verb with ``keep_draws`` makes of its results together, such as their difference."""

    def needs_draws(self, models: Cases, place: int) -> bool:
        """Whether the draws of this case are needed."""

    def parts(self, results: Cases, options: dict[str, Any]) -> dict[str, Result]:
        """The further fields of the results' Cases, given the verb's options."""

    def without_draws(self, result: Any) -> Result:
        """A result as it is when its draws are not kept."""


def by_case(
    comparison: Comparison | None = None, *, batch: Batch | None = None
) -> Callable[[Verb], Verb]:
    """Let a verb take Cases as its first argument. Each case gets the same options and seed.

    ``batch(cases, **options)`` may give many cases' results and notes at once, or else None.
    """

    def decorate(verb: Verb) -> Verb:
        signature = inspect.signature(verb)
        first = next(iter(signature.parameters))

        @functools.wraps(verb)
        def either(*arguments: Any, **named: Any) -> Any:
            if not isinstance(models := arguments[0] if arguments else named.get(first), Cases):
                return verb(*arguments, **named)
            call = signature.bind(*arguments, **named)
            call.apply_defaults()
            options = {name: value for name, value in call.arguments.items() if name != first}
            if batch and models._are_many and (found := batch(models, **options)):
                parts, notes = _inherited(models), (*models.notes, *found[1])
                return dataclasses.replace(models, _results=found[0], _parts=parts, notes=notes)
            return _on_each(either, models, options, comparison)

        return cast(Verb, either)

    return decorate


def _on_each(
    verb: Callable[..., Any], models: Cases, options: dict[str, Any], comparison: Comparison | None
) -> Cases:
    if "seed" in options:
        options["seed"] = resolve_seed(options["seed"])
    keeps = comparison is None or flag(options["keep_draws"], "keep_draws")

    def one(place: int) -> Any:
        needed = comparison and comparison.needs_draws(models, place)
        return verb(models._at(place), **options | ({"keep_draws": True} if needed else {}))

    labels = models.labels
    results, doubts = each_case(
        dict(enumerate(labels)),
        one,
        models._noun,
        options.get("progress"),
        lenient=models._are_many and models._noun == "date",
    )
    # What is true of the models as a set stays true of their results.
    first = models._at(0).notes
    notes = [*(note for note in models.notes if note not in first), *doubts]
    # Other ends than those of the models may share rows.
    has_ends = labels[0] in results and labels[-1] in results
    dependence = models._dependence if has_ends else "overlapping"
    cases = cases_of(results, models._noun, dependence, notes=notes, **_inherited(models))
    if comparison is None:
        source = models._results
        if isinstance(source, OnDemand) and len(cases) == len(models):
            return dataclasses.replace(cases, _results=source.holding(cases.values()))
        return cases
    parts = comparison.parts(cases, options)
    kept = cases.values() if keeps else list(map(comparison.without_draws, cases.values()))
    more = (note for part in parts.values() for note in part.notes)
    return dataclasses.replace(
        cases, _results=kept, _parts=cases._parts | parts, notes=(*cases.notes, *more)
    )


def _inherited(cases: Cases) -> dict[str, Any]:
    return {name: part for name, part in cases._parts.items() if getattr(Cases, name).inherited}


def each_case(
    labels: Mapping[int, Any],
    work: Callable[[int], Any],
    noun: str,
    progress: bool | None,
    *,
    lenient: bool = False,
) -> tuple[dict[Any, Any], list[str]]:
    """The results at these places by their labels, and the warnings that they raised.

    If ``lenient``, a case that fails is left out with a warning, unless all do.
    """
    results, doubts, faults = {}, {}, {}
    with bar(len(labels), progress, "cases") as advance:
        for place, label in labels.items():
            try:
                with advance.step(1), collected_warnings() as texts:
                    results[label] = in_case(label, functools.partial(work, place))
                doubts[label] = texts
            except CausalVarError as fault:
                if not lenient:
                    raise
                faults[date_label(label)] = fault
    if not faults:
        return results, case_warnings(doubts, noun)
    first = next(iter(faults.values()))
    if not results:
        raise first
    text = f"Left out, as they have no answer: {abridged(list(faults), noun)}. For one, {first}"
    return results, [warn(Note(text, "cases_left_out")), *case_warnings(doubts, noun)]


def in_case(label: Any, work: Callable[[], Any]) -> Any:
    """Do one case's work, and name the case in any error."""
    try:
        return work()
    except CausalVarError as fault:
        raise type(fault)(f"in the case '{date_label(label)}': {fault}") from None


def case_warnings(doubts: dict[Any, list[str]], noun: str) -> list[str]:
    """Raise each kind of the cases' warnings once, with the cases that have it."""
    kinds: dict[str, tuple[str, list[str]]] = {}
    for label, texts in doubts.items():
        for text in texts:
            labels = kinds.setdefault(code_of(text) or text, (text, []))[1]
            if (quoted := f"'{date_label(label)}'") not in labels[-1:]:
                labels.append(quoted)
    notes = []
    for text, labels in list(kinds.values())[:_MOST_WARNINGS]:
        if all(text in texts for texts in doubts.values()):
            notes.append(warn(text))
        else:
            others = f" (and alike in {abridged(labels[1:], noun, 3)})" if labels[1:] else ""
            notes.append(warn(Note(f"In {labels[0]}{others}: {text}", code_of(text))))
    if (rest := len(kinds) - _MOST_WARNINGS) > 0:
        notes.append(warn(f"The cases' own notes hold {counted(rest, 'further warning')}."))
    return notes
