"""Whether values that came from a file have the types that their fields declare."""

import functools
import types
import typing
from collections.abc import Callable, Mapping
from typing import Any

# Either of a pair serves the code that reads it.
_ALIKE: dict[Any, Any] = {float: (float, int), list: (list, tuple), tuple: (list, tuple)}
_hints = functools.cache(typing.get_type_hints)


def require(condition: Any, what: str) -> None:
    """Refuse a part of a saved result that no verb could have made."""
    if not condition:
        raise ValueError(f"{what} is not as causalvar writes it")


def require_types(values: Mapping[str, Any], owner: Callable[..., Any]) -> None:
    """Refuse values that a record's fields, or a function's parameters, do not declare."""
    hints = _hints(owner)
    for name, value in values.items():
        require(name in hints and _conforms(value, hints[name]), f"'{name}'")


def _conforms(value: Any, hint: Any) -> bool:
    hint = getattr(typing.get_origin(hint), "__value__", None) or hint
    kind, inner = typing.get_origin(hint) or hint, typing.get_args(hint)
    if kind in (types.UnionType, typing.Union):
        return any(_conforms(value, each) for each in inner)
    if kind is Any or not isinstance(kind, type) or getattr(kind, "_is_protocol", False):
        return True
    if not isinstance(value, _ALIKE.get(kind, kind)):
        return False
    if kind is tuple and inner and inner[-1] is not Ellipsis:
        return len(value) == len(inner) and all(map(_conforms, value, inner))
    if kind in (list, tuple) and inner:
        return all(_conforms(item, inner[0]) for item in value)
    if kind is dict and inner:
        return _conforms(list(value.items()), list[tuple[inner]])  # type: ignore[valid-type]
    return True
