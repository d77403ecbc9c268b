"""Column names as people type them."""

import csv
import re
from collections.abc import Sequence
from typing import Any

from causalvar.core.arguments import ORDERED, as_list, in_sequence, positions
from causalvar.core.errors import DataError, listed


def _loose(name: str) -> str:
    return re.sub(r"[\s_]+", "", name.casefold())


def match_columns(typed: Any, known: Sequence[str], argument: str) -> list[str]:
    """The columns meant by names that may differ from them in case, spaces or underscores."""
    known = list(known)
    names = []
    for name in map(str, in_sequence(typed, argument) if argument in ORDERED else as_list(typed)):
        alike = [each for each in known if _loose(each) == _loose(name)]
        if name.strip() in alike and name not in alike:
            name = name.strip()
        if name not in alike and len(alike) > 1:
            raise DataError(f"{argument}: '{name}' may be {listed(alike, 'or')}. Type it exactly.")
        names.append(alike[0] if len(alike) == 1 else name)
    return [known[place] for place in positions(names, known, argument, DataError)]


def typed_names(typed: Any, known: Sequence[str], argument: str) -> list[str]:
    """The columns meant by a list of names, or by one text with commas between them."""
    if not isinstance(typed, str) or typed in known:
        return match_columns(typed, known, argument)
    pieces = [piece for piece in next(csv.reader([typed], skipinitialspace=True), []) if piece]
    names: list[str] = []
    while pieces:
        # A name may hold commas itself, so the longest run of pieces that is a name wins.
        for count in range(len(pieces), 0, -1):
            try:
                names += match_columns(", ".join(pieces[:count]), known, argument)
            except DataError:
                if count == 1:
                    raise
            else:
                pieces = pieces[count:]
                break
    return match_columns(names, known, argument)
