"""The spelling in which advice is written out: Python's, unless the user came from R or a shell."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar

_RESPELL: ContextVar[Callable[[str], str]] = ContextVar("dialect", default=str)


@contextlib.contextmanager
def spoken_as(respell: Callable[[str], str]) -> Iterator[None]:
    """Within the block, reports pass their advice through ``respell``."""
    token = _RESPELL.set(respell)
    try:
        yield
    finally:
        _RESPELL.reset(token)


def in_dialect(text: str) -> str:
    """Advice in the user's own spelling."""
    return _RESPELL.get()(text)
