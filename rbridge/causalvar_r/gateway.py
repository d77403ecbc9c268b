"""The one door from R into Python: JSON in, JSON out, through reticulate or through rpy2."""

import contextlib
import inspect
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import causalvar as cv
from causalvar.core.dialect import spoken_as
from causalvar.core.errors import collected_warnings
from causalvar.core.progress import logged
from causalvar_r import session
from causalvar_r.from_vars import johansen_arguments
from causalvar_r.held import with_rows_compared
from causalvar_r.incoming import from_node, wanted_by
from causalvar_r.methods import METHODS, counts_from_zero
from causalvar_r.outgoing import for_r
from causalvar_r.spelling import respelled
from causalvar_r.verify import crosscheck

_CLASSES = {cv.DataError: "cv_data_error", cv.ModelError: "cv_model_error"}
_OTHER_VERBS: dict[str, Callable[..., Any]] = {
    "us_macro": cv.datasets.us_macro,
    "crosscheck": crosscheck,
}


def verbs() -> dict[str, Callable[..., Any]]:
    """Every function that R has as ``cv_<name>``."""
    public = {name: getattr(cv, name) for name in cv.__all__}
    return {name: each for name, each in public.items() if inspect.isfunction(each)} | _OTHER_VERBS


def call(request: str) -> str:
    """Answer a request with its value or its error, and with its warnings."""
    message = json.loads(request)
    reply: dict[str, Any] = {}
    stream: Any = _Console(sys.stderr) if message["interactive"] else sys.stderr
    with (
        collected_warnings() as warned,
        contextlib.redirect_stderr(stream),
        # A script too is told when it waits for the compiler.
        logged(),
        spoken_as(respelled, first_row=1),
    ):
        try:
            reply["value"] = _answer(message)
        except _VersionError as fault:
            reply["error"] = {"class": "cv_version_error", "message": str(fault)}
        except cv.CausalVarError as fault:
            kind = next((name for cls, name in _CLASSES.items() if isinstance(fault, cls)), None)
            reply["error"] = {"class": kind, "message": respelled(str(fault))}
        except MemoryError:
            text = "this needs more memory than there is. Ask for fewer draws or a smaller model."
            reply["error"] = {"class": "cv_model_error", "message": text}
        except KeyboardInterrupt:
            reply["interrupted"] = True
        except Exception as fault:
            text = f"causalvar's Python core failed ({type(fault).__name__}: {fault})."
            reply["error"] = {"class": "cv_internal_error", "message": text}
    reply["warnings"] = list(dict.fromkeys(map(respelled, warned)))
    return json.dumps(reply, allow_nan=False)


def hosted_by(run: Callable[[str], str]) -> None:
    """Run R code by this function of the R that started Python, and not through rpy2."""

    def call_back(scripts: tuple[Path, ...], name: str, arguments: tuple[Any, ...]) -> Any:
        request = {"scripts": list(map(str, scripts)), "name": name}
        message = for_r(request | {"arguments": dict(enumerate(map(_as_arrays, arguments)))})
        return from_node(json.loads(run(json.dumps(message, allow_nan=False))), "reply")

    session.host = call_back


def _as_arrays(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_arrays(item) for key, item in value.items()}
    is_lone = value is None or isinstance(value, str | bool | int | float)
    return value if is_lone else np.asarray(value, dtype=float)


class _VersionError(Exception):
    pass


class _Console:
    """R's console is no terminal to Python, but can show a progress bar all the same."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def isatty(self) -> bool:
        return True

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def _answer(message: dict[str, Any]) -> Any:
    if message["version"] != cv.__version__:
        raise _VersionError(
            f"the R package causalvar is version {message['version']}, but the one in "
            f"{sys.executable} is {cv.__version__}. Run 'causalvar install-r' from that Python to "
            "make them match."
        )
    name, nodes = message["name"], dict(message["arguments"] or {})
    function = METHODS.get(name) or _OTHER_VERBS.get(name) or getattr(cv, name)
    arguments, data = {}, nodes.get("data")
    if name in ("vecm", "johansen") and isinstance(data, dict) and data.get("ecdet"):
        if name == "vecm" and len(nodes) == 1:
            return for_r(from_node(data))
        arguments = johansen_arguments(nodes.pop("data"), name)
    for key, node in nodes.items():
        arguments[key] = from_node(node, wanted_by(function, key, message.get("frequency")))
    value = with_rows_compared(function(**arguments), message.get("held"))
    # Cases keep their rows' labels as they are, since a saved one cannot tell how they counted.
    counted = [] if isinstance(value, cv.Cases) else [value, *arguments.values()]
    from_zero = any(map(counts_from_zero, counted))
    with spoken_as(respelled, first_row=0 if from_zero else 1):
        return for_r(
            str(value) if isinstance(value, Path) else value, [] if name == "vcov" else None
        )
