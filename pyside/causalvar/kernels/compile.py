"""How every kernel is compiled: without the interpreter lock, and cached on disk."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core import event
from numba.core.registry import CPUDispatcher

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered and fused, so that loops vectorise; NaN and infinity keep their meaning.
_FAST = {"contract", "reassoc"}


class _Interruptible(CPUDispatcher):
    """A kernel from which Ctrl-C comes as itself.

    numba runs Python code to hand back an array. A Ctrl-C that waited for the kernel to end is
    raised in there, and if more arrays follow, it arrives as the cause of a SystemError.
    """

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        try:
            return super().__call__(*arguments, **named)
        except SystemError as fault:
            cause: BaseException | None = fault
            while isinstance(cause, SystemError):
                cause = cause.__cause__
            if cause is None:
                raise
            raise cause from None


def _compiled(function: Function, *signature: Any, **options: Any) -> Function:
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    try:
        # numba caches beside the source, or in the user's cache folder if that is read-only.
        compiled = numba.njit(*signature, cache=True, **options)(function)
    except RuntimeError:  # neither can be written
        compiled = numba.njit(*signature, **options)(function)
    if isinstance(compiled, CPUDispatcher):  # not under NUMBA_DISABLE_JIT
        compiled.__class__ = _Interruptible
    return compiled


def kernel(function: Function) -> Function:
    """Compile a function with strict floating-point arithmetic."""
    return _compiled(function)


def fast_kernel(function: Function) -> Function:
    """Compile a function whose sums may be reordered."""
    return _compiled(function, fastmath=_FAST)


def typed_kernel(signature: Any) -> Callable[[Function], Function]:
    """Compile a function at once, for one signature alone."""
    return lambda function: _compiled(function, signature)


def on_first_compile(callback: Callable[[], None]) -> None:
    """Call back once, if a kernel has to be compiled and cannot be loaded from the cache."""

    class Listener(event.Listener):
        called = False

        def on_start(self, _: Any) -> None:
            if not self.called:
                self.called = True
                callback()

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:compile", Listener())
