"""The call that made a result, which the cross-check repeats in R."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd

from causalvar.core.record import detached, is_record, record

Verb = TypeVar("Verb", bound=Callable[..., Any])

# A result is saved without its calls if they hold more numbers, or are those of more cases.
_MOST_CELLS, _MOST_CASES = 200_000, 24


@record
class Call:
    """A verb's name and all its arguments, but those that change no number."""

    verb: str
    arguments: dict[str, Any]

    @property
    def cells(self) -> int:
        """The numbers in its tables and in its models' samples."""
        tables = (
            each for each in self.arguments.values() if isinstance(each, np.ndarray | pd.DataFrame)
        )
        fits = (vars(each).get("_fit") for each in self.arguments.values() if is_record(each))
        samples = (fit.design.sample.values for fit in fits if fit is not None)
        return sum(each.size for each in (*tables, *samples))


def callers(value: Any) -> list[Any]:
    """A record, and its cases if it has a few: all that a saved file may know the calls of."""
    cases = vars(value).get("_results")
    return [value, *cases] if isinstance(cases, list) and len(cases) <= _MOST_CASES else [value]


def calls_to_save(value: Any) -> list[Call | None]:
    """The call of each of the :func:`callers`; no list if there is none, or if they are large."""
    calls = [vars(each).get("_call") for each in callers(value)]
    cells = [each.cells for each in calls if each is not None]
    return calls if cells and sum(cells) <= _MOST_CELLS else []


def remembers_call(verb: Verb) -> Verb:
    """Let the verb's result know its call."""
    parameters = inspect.signature(verb).parameters
    defaults = {name: each.default for name, each in parameters.items()}

    @functools.wraps(verb)
    def remembering(*placed: Any, **named: Any) -> Any:
        result = verb(*placed, **named)
        arguments = defaults | dict(zip(defaults, placed, strict=False)) | named
        kept = {
            name: detached(each)
            for name, each in arguments.items()
            if name not in ("workers", "progress")
        }
        if "seed" in kept and kept["draws"] == 0 and vars(result).get("seed") is None:
            kept["seed"] = None  # R always gives one, and it must not tell equal results apart
        vars(result)["_call"] = Call(verb=verb.__name__, arguments=kept)
        return result

    return cast(Verb, remembering)
