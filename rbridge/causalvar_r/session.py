"""The embedded R: starting it, and calling it safely from any thread."""

import contextlib
import functools
import importlib
import os
import shutil
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from causalvar.core.errors import CausalVarError
from causalvar.core.interrupts import interrupts_deferred

HOW_TO_ADD_R = (
    "Take Python, R, vars and rpy2 from one conda-forge environment: run 'make environment' in "
    "causalvar's source folder, or 'conda install -c conda-forge r-base r-vars r-reticulate "
    'r-jsonlite r-generics rpy2\'. With an R of your own, run install.packages("vars") in it and '
    "'pip install rpy2'."
)

_LOCK = threading.RLock()


class RError(CausalVarError):
    """R is missing, or code in R stopped."""


# Where R started Python, what calls a function of some scripts in that R.
host: Callable[[tuple[Path, ...], str, tuple[Any, ...]], Any] | None = None


def _rscript_in(home: str | Path) -> str | None:
    folders = (Path(home, "bin"), Path(home, "bin", "x64"))
    files = (folder / name for folder in folders for name in ("Rscript", "Rscript.exe"))
    return next((str(file) for file in files if file.is_file()), None)


def r_home() -> Path | None:
    """Where this Python's own conda environment keeps R, if it has one."""
    homes = (Path(sys.base_prefix, folder, "R") for folder in ("lib", "Lib"))
    return next(filter(_rscript_in, homes), None)


def _registered_homes() -> Iterator[str]:
    """Where the registry says that R is. Its installer for Windows leaves PATH alone."""
    try:
        winreg = importlib.import_module("winreg")
    except ImportError:
        return
    for root in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
        with contextlib.suppress(OSError), winreg.OpenKey(root, r"Software\R-core\R") as key:
            yield winreg.QueryValueEx(key, "InstallPath")[0]


def rscript() -> str | None:
    """The Rscript of the R that would be embedded."""
    if home := os.environ.get("R_HOME") or r_home():
        return _rscript_in(home)
    registered = map(_rscript_in, _registered_homes())
    return shutil.which("Rscript") or next(filter(None, registered), None)


@functools.cache
def _robjects() -> Any:
    if home := r_home():
        os.environ.setdefault("R_HOME", str(home))
    try:
        from rpy2 import robjects
    except (ImportError, RuntimeError, ValueError, OSError) as fault:
        raise RError(
            f"this needs R and rpy2, which did not load ({fault}). {HOW_TO_ADD_R}"
        ) from None
    return robjects


@contextlib.contextmanager
def embedded_r() -> Iterator[Any]:
    """Hold R for one call, and give ``rpy2.robjects``.

    R is single-threaded, a new thread has no converter, and a Ctrl-C that arrives inside R would
    be lost, so it is kept and raised afterwards.
    """
    with _LOCK:
        robjects = _robjects()
        with robjects.default_converter.context(), interrupts_deferred():
            yield robjects


@functools.cache
def _sourced(paths: tuple[Path, ...]) -> Any:
    with embedded_r() as robjects:
        functions = robjects.r["new.env"](parent=robjects.baseenv)
        for path in paths:
            robjects.r["sys.source"](str(path), envir=functions)
        return functions


def call(script: Path | tuple[Path, ...], function: str, *arguments: Any) -> Any:
    """Call a function of an R script on plain values, and get plain values back."""
    scripts = script if isinstance(script, tuple) else (script,)
    if host is not None:
        return host(scripts, function, arguments)
    functions = _sourced(scripts)
    with embedded_r() as robjects:
        return _plain(robjects, functions[function](*(_as_r(robjects, each) for each in arguments)))


def _as_r(robjects: Any, value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None:
        return robjects.NULL
    if isinstance(value, dict):
        return robjects.ListVector([(key, _as_r(robjects, item)) for key, item in value.items()])
    if isinstance(value, str | bool | int | float):
        return robjects.conversion.get_conversion().py2rpy(value)
    array = np.asarray(value, dtype=float)
    vector = robjects.FloatVector(array.ravel(order="F"))
    return (
        vector
        if array.ndim < 2
        else robjects.r["array"](vector, dim=robjects.IntVector(array.shape))
    )


def _plain(robjects: Any, value: Any) -> Any:
    if value is robjects.NULL:
        return None
    if isinstance(value, robjects.ListVector):
        return dict(zip(value.names or (), (_plain(robjects, item) for item in value), strict=True))
    if isinstance(value, robjects.StrVector):
        return value[0]
    return np.array(value, dtype=float)
