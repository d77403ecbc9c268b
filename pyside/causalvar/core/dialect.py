"""How advice is spelled and rows are counted: as in Python, unless the user came from elsewhere."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar

_DIALECT: ContextVar[tuple[Callable[[str], str], int]] = ContextVar("dialect", default=(str, 0))


@contextlib.contextmanager
def spoken_as(respell: Callable[[str], str], first_row: int = 0) -> Iterator[None]:
    """Within the block, reports pass their advice through ``respell``."""
    token = _DIALECT.set((respell, first_row))
    try:
        yield
    finally:
        _DIALECT.reset(token)


def in_dialect(text: str) -> str:
    """Advice in the user's own spelling."""
    return _DIALECT.get()[0](text)


def first_row() -> int:
    """The number of the first row of a table that has no labels: 1 in R."""
    return _DIALECT.get()[1]
