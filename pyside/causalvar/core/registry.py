"""Tables of things that are stored by name: result types and recipe steps."""

import importlib
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

Entry = TypeVar("Entry")


class Registry(dict[str, Entry]):
    """Entries add themselves when their module loads; a miss loads every verb and looks again."""

    def __init__(self) -> None:
        super().__init__()
        self._homes: dict[str, tuple[str, str]] = {}

    def add(self, name: str, entry: Entry, source: Any) -> None:
        """Enter what the class or function ``source`` defines. Only a reload may repeat a name."""
        home = (inspect.getfile(source), source.__qualname__)
        if self._homes.setdefault(name, home) != home:
            raise TypeError(f"'{name}' is taken, in {self._homes[name][0]}")
        self[name] = entry

    def __missing__(self, name: str) -> Entry:
        load_verbs(until=lambda: name in self)
        if name not in self:
            raise KeyError(name)
        return self[name]


def load_verbs(until: Callable[[], bool]) -> None:
    """Import one public verb after another, until what is looked for has been registered."""
    package = importlib.import_module("causalvar")
    for public in package.__all__:
        if until():
            return
        getattr(package, public)
