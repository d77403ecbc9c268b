"""Saying that work goes on: in a terminal, a notebook or R's console, and nowhere else."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import Any

from causalvar.core.arguments import flag


def is_watched() -> bool:
    """Whether a person sees standard error as it is written."""
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or getattr(sys.stderr, "isatty", bool)()


@contextlib.contextmanager
def bar(total: int, progress: bool | None, label: str) -> Iterator[Callable[[int], Any]]:
    """A function to call with each amount done. By default it shows only after a second."""
    if not (is_watched() if progress is None else flag(progress, "progress")):
        yield lambda count: None
        return
    from tqdm import tqdm

    with tqdm(total=total, desc=label, unit="", delay=0 if progress else 1, leave=False) as shown:
        yield shown.update


def say(text: str) -> None:
    """Tell whoever is watching what is being waited for."""
    if is_watched():
        print(text, file=sys.stderr, flush=True)
