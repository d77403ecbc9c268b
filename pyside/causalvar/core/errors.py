"""The errors a user can mend, and the warning for a doubt that may make numbers wrong."""

import contextlib
import inspect
import re
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any, Literal


class CausalVarError(ValueError):
    """The parent of every error that causalvar raises on purpose."""


class DataError(CausalVarError):
    """A file or a table cannot be used as it is."""


class ModelError(CausalVarError):
    """A model or an argument does not allow what was asked."""


class CausalVarWarning(UserWarning):
    """A doubt that may make the numbers wrong. Its text also stays in the result's notes."""


_HELD: ContextVar[list[str] | None] = ContextVar("held warnings", default=None)


def warn(text: str) -> str:
    """Raise a warning at the user's own line, and hand its text back for the notes."""
    if (held := _HELD.get()) is not None:
        held.append(text)
        return text
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("causalvar.", "causalvar_r.")):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, CausalVarWarning, stacklevel=level)
    return text


@contextlib.contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather the texts of causalvar's warnings in this thread, and raise none.

    ``warnings.catch_warnings`` would do it for every thread, and two at once can leave it so.
    """
    texts: list[str] = []
    token = _HELD.set(texts)
    try:
        yield texts
    finally:
        _HELD.reset(token)


class _InThisThread:
    """In place of a filter's pattern, one that matches only in the thread that made it."""

    def __init__(self, pattern: str) -> None:
        self.pattern, self.thread = pattern, threading.get_ident()

    def match(self, text: str) -> bool:
        return threading.get_ident() == self.thread and bool(re.match(self.pattern, text))


@contextlib.contextmanager
def library_warnings(
    action: Literal["ignore", "error"], category: type[Warning] = Warning, pattern: str = ""
) -> Iterator[None]:
    """Ignore another library's warnings, or make errors of them, in this thread alone."""
    matcher = _InThisThread(pattern)
    entry: Any = (action, matcher, category, None, 0)
    filters: Any = warnings.filters
    filters.insert(0, entry)
    # Setting any filter makes Python forget which warnings it has shown already.
    warnings.filterwarnings("default", "^(?!)", append=True)
    try:
        yield
    finally:
        matcher.thread = 0
        with contextlib.suppress(ValueError):
            filters.remove(entry)


def listed(items: Iterable[object], last: str = "and", *, quote: bool = True) -> str:
    """Join items for a sentence: ``'a', 'b' and 'c'``."""
    words = [f"'{item}'" if quote else str(item) for item in items]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    """Write a count with its noun: ``1 lag``, ``2,000 draws``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def abridged(texts: Sequence[str], noun: str, most: int = 6) -> str:
    """Join at most so many items for a sentence: ``a, b and 4 other arrows``."""
    if len(texts) > most:
        texts = [*texts[: most - 1], counted(len(texts) - most + 1, f"other {noun}")]
    return listed(texts, quote=False)
