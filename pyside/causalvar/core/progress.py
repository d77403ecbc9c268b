"""Saying that work goes on: in a terminal, a notebook or R's console, and nowhere else.

There is one line, however deeply work is nested: an inner bar fills the outer one's current step.
Only the thread that opened a bar writes to it, as R's console allows no other.
"""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from causalvar.core.arguments import flag

_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left{postfix}"
# A way to be quicker is named once this many seconds are left.
_SLOW = 20

_open = threading.local()
# What other threads have to say, until the main one next moves its bar.
_unsaid: list[str] = []


def is_watched() -> bool:
    """Whether a person sees standard error as it is written."""
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or getattr(sys.stderr, "isatty", bool)()


class Bar:
    """Work of a known amount. Call it with each amount done."""

    def __init__(self, total: float, show: Callable[[float, str], None] | None) -> None:
        self._total, self._show = max(total, 1e-9), show
        self._done, self._reached, self._step, self._name = 0.0, 0.0, 0.0, ""

    def __call__(self, amount: float) -> None:
        """Count this much more as done."""
        self._done += amount
        self._within(0.0)

    @contextlib.contextmanager
    def step(self, amount: float, name: str = "") -> Iterator[None]:
        """Do this much of the work; bars that open meanwhile show how far it has come."""
        self._step, self._name = amount, name
        self._within(0.0)
        try:
            yield
        finally:
            self._step = 0.0
        self(amount)

    def _within(self, share: float, remark: str = "") -> None:
        self._reached = max(self._reached, self._done + share * self._step)
        if self._show:
            remarks = ", ".join(filter(None, [self._name, remark]))
            self._show(min(self._reached / self._total, 1.0), remarks)


@contextlib.contextmanager
def bar(total: float, progress: bool | None, label: str, quicker: str = "") -> Iterator[Bar]:
    """A bar with the time left. By default it shows only after a second, and only if watched.

    ``quicker`` is advice for when the wait will be long.
    """
    outer: Bar | None = getattr(_open, "bar", None)
    wanted = None if progress is None else flag(progress, "progress")
    with contextlib.ExitStack() as stack:
        show: Callable[[float, str], None] | None = None
        if outer is not None:
            show = outer._within if outer._show else None
        elif wanted or (wanted is None and _is_main() and is_watched()):
            show = stack.enter_context(_line(label, 0 if wanted else 1, quicker))
        _open.bar = Bar(total, show)
        try:
            yield _open.bar
        finally:
            _open.bar = outer


def _is_main() -> bool:
    return threading.current_thread() is threading.main_thread()


@contextlib.contextmanager
def _line(label: str, delay: float, quicker: str) -> Iterator[Callable[[float, str], None]]:
    """The line is made only when it is due, since most work is over long before."""
    start = time.time()
    lines: list[Any] = []

    def show(share: float, remark: str) -> None:
        while _unsaid:
            _write(_unsaid.pop())
        if (elapsed := time.time() - start) < delay:
            return
        if not lines:
            from tqdm import tqdm

            # The time left comes from the mean speed, as steps differ widely.
            options = {"bar_format": _FORMAT, "miniters": 0, "smoothing": 0, "leave": False}
            lines.append(stack.enter_context(tqdm(total=1.0, desc=label, **options)))
            lines[0].start_t, lines[0].last_print_t = start, 0
        slow = quicker and elapsed * (1 - share) > _SLOW * share and elapsed > 2
        lines[0].set_postfix_str(quicker if slow else remark, refresh=False)
        lines[0].update(share - lines[0].n)

    with contextlib.ExitStack() as stack:
        stack.callback(_unsaid.clear)
        show(0.0, "")
        yield show


def keep_ticking() -> None:
    """Let the open bar's clock go on while its work is awaited."""
    if (current := getattr(_open, "bar", None)) is not None:
        current._within(0.0)


@contextlib.contextmanager
def logged() -> Iterator[None]:
    """Make `say` print even without a terminal, since a command's output may be read later."""
    _open.logged = True
    try:
        yield
    finally:
        _open.logged = False


def say(text: str) -> None:
    """Tell whoever is watching what is being waited for."""
    current = getattr(_open, "bar", None)
    if not _is_main():
        _unsaid.append(text)
    elif getattr(_open, "logged", False) or (is_watched() if current is None else current._show):
        _write(text)


def _write(text: str) -> None:
    from tqdm import tqdm

    tqdm.write(text, file=sys.stderr)
    sys.stderr.flush()
