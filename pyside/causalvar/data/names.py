"""Column names as people type them."""

import re
from collections.abc import Sequence
from typing import Any

from causalvar.core.arguments import as_list, positions
from causalvar.core.errors import DataError, listed


def _loose(name: str) -> str:
    return re.sub(r"[\s_]+", "", name.casefold())


def match_columns(typed: Any, known: Sequence[str], argument: str) -> list[str]:
    """The columns meant by names that may differ from them in case, spaces or underscores."""
    known = list(known)
    names = []
    for name in map(str, as_list(typed)):
        alike = [each for each in known if _loose(each) == _loose(name)]
        if name.strip() in alike and name not in alike:
            name = name.strip()
        if name not in alike and len(alike) > 1:
            raise DataError(f"{argument}: '{name}' may be {listed(alike, 'or')}. Type it exactly.")
        names.append(alike[0] if len(alike) == 1 else name)
    return [known[place] for place in positions(names, known, argument, DataError)]
