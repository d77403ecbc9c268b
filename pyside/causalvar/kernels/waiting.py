"""Showing that kernels are being compiled, and how long that will still take."""

import contextlib
from typing import Any

from numba.core import event
from numba.core.registry import CPUDispatcher

from causalvar.core import progress


def is_cached(kernel: Any) -> bool:
    """Whether nothing is to be gained by compiling a kernel in another process."""
    try:
        return bool(kernel.overloads or kernel._cache._cache_file._load_index())
    except Exception:  # It is plain Python, or its cache cannot be written or read.
        return True


def _size(function: Any) -> int:
    return len(function.__code__.co_code)


def _to_compile(function: Any) -> set[Any]:
    """A kernel's function, and those of the kernels behind it that are not yet compiled."""
    named = map(function.__globals__.get, function.__code__.co_names)
    called = (each.inner for each in named if isinstance(each, CPUDispatcher))
    waiting = {each.py_func for each in called if not each.overloads} - {function}
    return {function}.union(*map(_to_compile, waiting))


class Announcer(event.Listener):
    """Hears of each kernel that cannot be loaded from the cache. numba compiles one at a time."""

    def __init__(self) -> None:
        self._said, self._depth, self._stack = False, 0, contextlib.ExitStack()
        self._advance: progress.Bar | None = None

    def on_start(self, happening: Any) -> None:
        """Open a bar for an outermost kernel, unless it is a part of work that has one."""
        if (function := _own_function(happening)) is None:
            return
        if not self._said:
            self._said = True
            progress.say("Compiling, once only; this takes up to a minute ...")
        if not self._depth and not progress.remark("compiling"):
            total = sum(map(_size, _to_compile(function)))
            self._advance = self._stack.enter_context(progress.bar(total, None, "compiling"))
        self._depth += 1

    def on_end(self, happening: Any) -> None:
        """Count a kernel as done."""
        if (function := _own_function(happening)) is None:
            return
        self._depth = max(self._depth - 1, 0)
        if self._advance is None:
            progress.remark("compiling")
        else:
            self._advance(_size(function))
        if not self._depth:
            self._advance = None
            self._stack.close()


def _own_function(happening: Any) -> Any:
    function = happening.data["dispatcher"].py_func
    return function if str(function.__module__).startswith("causalvar.kernels.") else None
