"""The arguments of ``read``, checked."""

from collections.abc import Callable
from typing import Any

import numpy as np

from causalvar.core.arguments import as_list, choice, flag, in_sequence, whole
from causalvar.core.errors import DataError, ModelError
from causalvar.io.codes import declared
from causalvar.io.files.options import Options
from causalvar.io.files.table_dates import FREQUENCIES

_NAMED_SIGNS = {
    "tab": "\t",
    "\\t": "\t",
    "space": " ",
    "comma": ",",
    "semicolon": ";",
    "point": ".",
}


def checked(**given: Any) -> Options:
    """The options for any of `read`'s arguments; None leaves a choice to the file."""
    values, words = declared(given.pop("missing", None))
    try:
        own = {
            name: _CHECKS[name](value, name) for name, value in given.items() if value is not None
        }
    except ModelError as fault:
        raise DataError(str(fault)) from None
    return Options(**own, missing_numbers=values, missing_words=words)


def _origin(origin: Any) -> str:
    try:
        if len(str(origin)) >= 10 and not np.isnat(moment := np.datetime64(str(origin), "s")):
            return str(moment).removesuffix("T00:00:00")
    except ValueError:
        pass
    raise DataError(f"origin must be a day, written as '1960-01-01', not {origin!r}.")


def _date_names(date: Any) -> list[str]:
    names = [str(name) for name in in_sequence(date, "date")]
    return [] if names in (["none"], ["False"]) else names


def _number(value: Any) -> Any:
    return int(value) if isinstance(value, str) and value.isdecimal() else value


def _sign(value: Any, name: str) -> str:
    sign = _NAMED_SIGNS.get(str(value), str(value))
    if len(sign) != 1 or sign in '"\r\n':
        raise DataError(f"{name} must be one character, not {value!r}.")
    return sign


_CHECKS: dict[str, Callable[[Any, str], Any]] = {
    "columns": lambda value, name: list(map(str, in_sequence(value, name))),
    "sheet": lambda value, name: value if isinstance(value, str) else str(whole(value, name, 1)),
    "date": lambda value, _: _date_names(value),
    "table": lambda value, name: whole(_number(value), name, 1),
    "header": lambda value, name: [whole(_number(each), name, 1) for each in as_list(value)],
    "frequency": lambda value, name: choice(value, name, FREQUENCIES),
    "decimal": lambda value, name: choice(_sign(value, name), name, ".,"),
    "separator": _sign,
    "origin": lambda value, _: _origin(value),
    **dict.fromkeys(["encoding", "by"], lambda value, _: str(value)),
    **dict.fromkeys(["dayfirst", "fred_codes", "categories", "narrow"], flag),
}
