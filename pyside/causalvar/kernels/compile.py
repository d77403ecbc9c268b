"""How every kernel is compiled: without the interpreter lock, and cached on disk."""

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
from numba.core import event
from numba.extending import intrinsic

from causalvar.core import progress

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered and fused, so that loops vectorise; NaN and infinity keep their meaning.
_FAST = {"contract", "reassoc"}
_IMPORT = re.compile(rb"^from causalvar\.kernels\.(\w+) import", re.MULTILINE)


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


def _compiled(function: Function, signature: Any = None, **options: Any) -> Function:
    options = {"nogil": True, "error_model": "numpy", **options}
    if numba.config.DISABLE_JIT:
        # Compiled code never raises on arithmetic, and some of it lets integers wrap.
        return np.errstate(all="ignore")(function)
    try:
        from causalvar.kernels.dispatchers import cached
    except (ImportError, AttributeError):
        # This numba has other private names, so each session compiles afresh.
        return numba.njit(**options)(function)
    _name_after_sources(function)
    return cached(function, signature, options)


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
        with builder.if_then(builder.icmp_unsigned("==", answer, answer.type(None)), likely=False):
            python.gil_release(lock)
            context.call_conv.return_exc(builder)
        truth = python.object_istrue(answer)
        python.decref(answer)
        python.gil_release(lock)
        return builder.icmp_unsigned("!=", truth, truth.type(0))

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
