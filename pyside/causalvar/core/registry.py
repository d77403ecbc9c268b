"""Tables of things that are stored by name: result types and recipe steps."""

import importlib
from typing import TypeVar

Entry = TypeVar("Entry")


class Registry(dict[str, Entry]):
    """Entries add themselves when their module loads; a miss loads every verb and looks again."""

    def __missing__(self, name: str) -> Entry:
        package = importlib.import_module("causalvar")
        for public in package.__all__:
            if name in self:
                break
            getattr(package, public)
        if name not in self:
            raise KeyError(name)
        return self[name]
