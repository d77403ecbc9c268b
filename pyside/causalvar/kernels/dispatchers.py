"""All that rests on numba's private names. Importing this fails if one of them has changed."""

import contextlib
from collections.abc import Callable
from typing import Any

import numba
from numba.core.cpu import CPUTargetOptions
from numba.core.errors import NumbaError
from numba.core.registry import CPUDispatcher


def _require_private_names() -> None:
    probe = numba.njit(lambda: None)
    _ = probe._cache.flush, probe._cache.disable, probe._numba_type_, probe.get_call_template
    _ = CPUTargetOptions.no_cfunc_wrapper, CPUTargetOptions.no_cpython_wrapper


_require_private_names()


class _Kernel(CPUDispatcher):
    """A kernel from which Ctrl-C comes as itself, and which survives its cache.

    numba runs Python code to hand back an array. A Ctrl-C that waited for the kernel to end is
    raised in there, and if more arrays follow, it arrives as the cause of a SystemError.
    """

    inner: CPUDispatcher

    @property
    def _numba_type_(self) -> Any:
        """Other kernels call a twin with no entry from Python, which is less to compile."""
        return self.inner._numba_type_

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

    def compile(self, signature: Any) -> Any:
        """Compile, or load. A damaged cache is emptied, and one that cannot be used is left."""
        for mend in (self._cache.flush, self._cache.disable):
            try:
                return super().compile(signature)
            except NumbaError:
                raise
            except Exception:
                with contextlib.suppress(OSError):
                    mend()
        return super().compile(signature)


class _Typed(CPUDispatcher):
    """A kernel for other kernels that converts its arguments to one signature."""

    signature: Any

    def get_call_template(self, arguments: Any, named: Any) -> Any:
        """Compile on first use, and so not at all if the callers come from the cache."""
        if not self.overloads:
            self.compile(self.signature)
            self.disable_compile()
        return super().get_call_template(arguments, named)


def cached(function: Callable[..., Any], signature: Any, options: dict[str, Any]) -> Any:
    """The function as a kernel whose code is kept on disk."""
    options = {"no_cfunc_wrapper": True, **options}
    try:
        # numba caches beside the source, or in the user's cache folder if that is read-only.
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither can be written
        compiled = numba.njit(**options)(function)
    compiled.__class__ = _Kernel
    compiled.inner = numba.njit(no_cpython_wrapper=True, **options)(function)
    if signature is not None:
        compiled.inner.__class__, compiled.inner.signature = _Typed, signature
    return compiled
