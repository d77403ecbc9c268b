"""The R package inside an R that Python embeds, and values moved across."""

import atexit
import contextlib
import functools
import importlib
import json
import re
import sys
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.data.frames import as_frame
from causalvar_r.package import source_folder
from causalvar_r.session import embedded_r

# The R package's own code runs here, with the gateway called directly and not through reticulate.
_LOAD = """
function(files, version, gateway) {
  options(causalvar.gateway = gateway)
  code <- new.env(parent = asNamespace("stats"))
  for (file in files) sys.source(file, envir = code)
  code$package_version_text <- function() version
  code$tidy <- generics::tidy
  code$glance <- generics::glance
  code$augment <- generics::augment
  code
}
"""
_ATTACH = """
function(code, exports, generics, classes) {
  for (i in seq_along(generics)) local({
    name <- rev(strsplit(generics[i], "::")[[1]])
    class <- classes[i]
    register <- function(...) {
      home <- if (length(name) > 1) asNamespace(name[2]) else code
      registerS3method(name[1], class, code[[paste0(name[1], ".", class)]], home)
    }
    # The generic of a suggested package exists only once that is loaded.
    if (length(name) > 1) setHook(packageEvent(name[2], "onLoad"), register)
    if (length(name) == 1 || isNamespaceLoaded(name[2])) register()
  })
  if ("causalvar" %in% search()) detach("causalvar")
  attach(mget(exports, code), name = "causalvar", warn.conflicts = FALSE)
  invisible()
}
"""


@functools.cache
def _door() -> Any:
    """The gateway as an R function. The cache keeps it alive, as R holds only its address."""
    from rpy2 import rinterface

    # Released while rpy2 still stands, or it complains at exit.
    atexit.register(_door.cache_clear)
    return rinterface.rternalize(_answer)


def _answer(request: Any) -> Any:
    from rpy2 import rinterface

    from causalvar_r import gateway

    return rinterface.StrSexpVector([gateway.call(request[0])])


@functools.cache
def _r_code() -> Any:
    with embedded_r() as robjects:
        files = robjects.StrVector(sorted(map(str, (source_folder() / "R").glob("*.R"))))
        return robjects.r(_LOAD)(files, cv.__version__, _door())


def expose() -> None:
    """Give the embedded R every ``cv_*`` function, and the methods on their results.

    R code run from Python, or from a ``%%R`` notebook cell, then calls this very Python. The R
    package need not be installed. Results then cross by ``%%R -i`` and ``%%R -o``.

    See Also
    --------
    to_r, from_r

    Examples
    --------
    >>> import causalvar_r
    >>> causalvar_r.expose()
    >>> from rpy2.robjects import r
    >>> r("nobs(cv_var(vars::Canada, lags = 2))")[0]
    82
    """
    namespace = (source_folder() / "NAMESPACE").read_text(encoding="utf-8")
    exports = re.findall(r"^export\((.+)\)", namespace, re.MULTILINE)
    methods = zip(
        *re.findall(r'^S3method\("?(.+?)"?, (.+)\)', namespace, re.MULTILINE), strict=True
    )
    with embedded_r() as robjects:
        robjects.r(_ATTACH)(_r_code(), *map(robjects.StrVector, (exports, *methods)))
    _teach_converters()


def _teach_converters() -> None:
    """Let results cross by ``%%R -i`` and ``%%R -o``, and models of vars keep their class."""
    from rpy2 import rinterface, robjects

    robjects.default_converter.py2rpy.register(cv.Result, _moved)
    # IPython's magic has converters of its own, which turn any R list into a Python one.
    if "IPython" not in sys.modules:
        return
    default = importlib.import_module("rpy2.ipython.rmagic").default
    shell = sys.modules["IPython"].get_ipython()
    loaded = shell and shell.magics_manager.registry.get("RMagics")
    for converter in {default.converter, (loaded.options if loaded else default).converter}:
        converter.py2rpy.register(cv.Result, _moved)
        by_class = converter.rpy2py_nc_map[rinterface.ListSexpVector]
        by_class["cv_result"] = from_r
        for name in ("varest", "svarest", "vec2var", "svecest"):
            by_class[name] = robjects.ListVector


def _moved(value: Any) -> Any:
    from causalvar_r.outgoing import for_r

    with embedded_r():
        return _r_code()["from_json"](json.dumps(for_r(value), allow_nan=False))


def to_r(value: Any) -> Any:
    """Move a table, an array or a result into the embedded R.

    Parameters
    ----------
    value : DataFrame, array or Result
        A DataFrame becomes a data frame with its dates as row names, and a result becomes what
        the ``cv_*`` function would have returned. It also calls `expose`.

    Returns
    -------
    rpy2 object
        Ready for ``rpy2.robjects.globalenv`` or for an R function.

    See Also
    --------
    from_r, expose

    Examples
    --------
    >>> import causalvar as cv
    >>> import causalvar_r
    >>> model = causalvar_r.to_r(cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], 2))
    >>> list(model.rclass)
    ['cv_var', 'cv_model', 'cv_result']
    """
    expose()
    return _moved(value)


def from_r(value: Any) -> Any:
    """Move data, a fitted ``vars`` model or a result out of the embedded R.

    Parameters
    ----------
    value : rpy2 object
        A data frame, matrix, ``ts``, ``zoo`` or ``xts``; a ``varest``, ``svarest``, ``ca.jo`` or
        ``vec2var``, which is fitted again here; or what a ``cv_*`` function returned.

    Returns
    -------
    DataFrame, array or Result
        With the dates and the names.

    See Also
    --------
    to_r, expose

    Examples
    --------
    >>> import causalvar_r
    >>> causalvar_r.expose()
    >>> from rpy2.robjects import r
    >>> causalvar_r.from_r(r("vars::VAR(vars::Canada, p = 2)")).names
    ['e', 'prod', 'rw', 'U']
    """
    from causalvar_r.incoming import from_node

    # What ``%%R -o`` gives may be Python's already.
    if not isinstance(value, cv.Result | pd.DataFrame | np.ndarray):
        with embedded_r():
            text = _r_code()["value_json"](value)[0]
        value = from_node(json.loads(text))
    if isinstance(value, pd.DataFrame):
        # A table that is no series, such as one with a column of names, stays as it is.
        with contextlib.suppress(cv.DataError):
            return as_frame(value)
    return value
