"""The call that made a result, which the cross-check repeats in R."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd

from causalvar.core.record import detached, is_record, record

Verb = TypeVar("Verb", bound=Callable[..., Any])

# A result is saved without its call if that holds more numbers.
_MOST_CELLS = 200_000


@record
class Call:
    """A verb's name and all its arguments, but those that change no number."""

    verb: str
    arguments: dict[str, Any]

    @property
    def is_small(self) -> bool:
        """Whether its tables and models are worth saving with the result."""
        tables = (
            each for each in self.arguments.values() if isinstance(each, np.ndarray | pd.DataFrame)
        )
        fits = (vars(each).get("_fit") for each in self.arguments.values() if is_record(each))
        samples = (fit.design.sample.values for fit in fits if fit is not None)
        return sum(each.size for each in (*tables, *samples)) <= _MOST_CELLS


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
        vars(result)["_call"] = Call(verb=verb.__name__, arguments=kept)
        return result

    return cast(Verb, remembering)
