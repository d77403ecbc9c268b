"""The errors a user can mend, and the warning for a doubt that may make numbers wrong."""

import contextlib
import inspect
import warnings
from collections.abc import Iterable, Iterator, Sequence


class CausalVarError(ValueError):
    """The parent of every error that causalvar raises on purpose."""


class DataError(CausalVarError):
    """A file or a table cannot be used as it is."""


class ModelError(CausalVarError):
    """A model or an argument does not allow what was asked."""


class CausalVarWarning(UserWarning):
    """A doubt that may make the numbers wrong. Its text also stays in the result's notes."""


def warn(text: str) -> str:
    """Raise a warning at the user's own line, and hand its text back for the notes."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("causalvar.", "causalvar_r.")):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, CausalVarWarning, stacklevel=level)
    return text


@contextlib.contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Hold back all warnings. When the block ends, the list has the texts of causalvar's own."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True, action="always", category=CausalVarWarning) as caught:
        yield texts
    texts += [str(each.message) for each in caught or () if each.category is CausalVarWarning]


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
