"""How every kernel is compiled: without the interpreter lock, and cached on disk."""

import contextlib
import ctypes
import functools
import hashlib
import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import cgutils, event
from numba.core.errors import NumbaError
from numba.core.registry import CPUDispatcher
from numba.extending import intrinsic

from causalvar.core import progress

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered and fused, so that loops vectorise; NaN and infinity keep their meaning.
_FAST = {"contract", "reassoc"}
_IMPORT = re.compile(rb"^from causalvar\.kernels\.(\w+) import", re.MULTILINE)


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


@functools.cache
def _digest(file: Path) -> str:
    """Of a file of kernels, and of all those that it imports, however indirectly."""
    source = file.read_bytes()
    imported = (file.with_name(f"{name.decode()}.py") for name in _IMPORT.findall(source))
    return hashlib.sha256(source + "".join(map(_digest, imported)).encode()).hexdigest()[:12]


def _name_after_sources(function: Callable[..., Any]) -> None:
    """Make the cache miss when a kernel that this one calls has changed.

    numba looks only at a kernel's own file, but it names the cached code after the function.
    """
    file = Path(inspect.getfile(function))
    if file.parent == Path(__file__).parent and file.exists():
        function.__qualname__ += f"_{_digest(file)}"


def _compiled(function: Function, *signature: Any, **options: Any) -> Function:
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    if numba.config.DISABLE_JIT:
        # Compiled code never raises on arithmetic, and some of it lets integers wrap.
        return np.errstate(all="ignore")(function)
    _name_after_sources(function)
    try:
        # numba caches beside the source, or in the user's cache folder if that is read-only.
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither can be written
        compiled = numba.njit(**options)(function)
    compiled.__class__ = _Kernel
    compiled.inner = numba.njit(no_cpython_wrapper=True, **options)(function)
    if signature:
        compiled.inner.__class__, compiled.inner.signature = _Typed, signature[0]
    return compiled


def kernel(function: Function) -> Function:
    """Compile a function with strict floating-point arithmetic."""
    return _compiled(function)


def fast_kernel(function: Function) -> Function:
    """Compile a function whose sums may be reordered."""
    return _compiled(function, fastmath=_FAST)


def typed_kernel(signature: Any) -> Callable[[Function], Function]:
    """Compile a function for one signature alone, whatever other kernels pass to it."""
    return lambda function: _compiled(function, signature)


def intrinsic_or(plain: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """Define a function by its machine code, or by its plain twin under ``NUMBA_DISABLE_JIT``."""
    return lambda emitter: plain if numba.config.DISABLE_JIT else intrinsic(emitter)


@intrinsic_or(lambda function: bool(ctypes.cast(function, ctypes.py_object).value()))
def ask(_: Any, function: Any) -> Any:
    """Call the Python function of this ``id``, which must be kept alive; its errors pass on."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        python = context.get_python_api(builder)
        lock = python.gil_ensure()
        answer = python.call_function_objargs(builder.inttoptr(arguments[0], python.pyobj), [])
        with builder.if_then(cgutils.is_null(builder, answer), likely=False):
            python.gil_release(lock)
            context.call_conv.return_exc(builder)
        truth = python.object_istrue(answer)
        python.decref(answer)
        python.gil_release(lock)
        return cgutils.is_not_null(builder, truth)

    return numba.boolean(numba.intp), emit


class _Announcer(event.Listener):
    """Says, once, that a kernel was not in the cache."""

    said = False

    def on_start(self, happening: Any) -> None:
        module = str(happening.data["dispatcher"].py_func.__module__)
        if not self.said and module.startswith("causalvar.kernels."):
            self.said = True
            progress.say("Compiling, once only; this takes up to a minute ...")

    def on_end(self, happening: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
