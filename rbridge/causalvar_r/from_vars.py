"""Models of vars, urca and tsDyn, fitted again here and compared with the numbers they had."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

import causalvar as cv
from causalvar.core.errors import collected_warnings, warn
from causalvar.core.notes import Note
from causalvar.models.base import algebra
from causalvar_r.checks.cointegrated import ECDET
from causalvar_r.incoming import as_array, from_node

Node = dict[str, Any]

_URCA_TRENDS = {theirs: ours for ours, theirs in ECDET.items()}
# By tsDyn's include and LRinclude.
_TSDYN_TRENDS: dict[tuple[str, str], Any] = {
    ("none", "none"): "none",
    ("const", "none"): "const",
    ("both", "none"): "both",
    ("none", "const"): "restricted_const",
    ("const", "trend"): "restricted_trend",
}
_BETA_IS_HELD = (
    "The relations are held at tsDyn's, which were given or estimated in two steps. Tests and "
    "bands take them as known; with estim='ML' they are estimated again."
)
# In standard deviations of the errors. R's optimisers, and its closed forms, stay well below.
_SAME, _EXACT = 1e-3, 1e-7


def model_of(node: Node) -> Any:
    """The model, with a warning if it is not the one that R holds."""
    model = _refitted(node)
    if not (gaps := _differences(model, node)):
        return model
    text = (
        f"This {node['class']} was fitted again from its data and settings, and the numbers differ "
        f"from its own: {'; '.join(gaps)}. Perhaps it was edited, or its optimiser stopped early. "
        "Results are those of the refit. Impose zeros with cv.restrict and relations with "
        "cv.vecm(beta=), or give your own numbers to cv.var_process."
    )
    return _noted(model, warn(Note(text, "differs_from_r")))


def _noted(model: Any, note: str) -> Any:
    lasting = (*model._lasting_notes, note)
    return dataclasses.replace(model, notes=(*model.notes, note), _lasting_notes=lasting)


def _refitted(node: Node) -> Any:
    return from_node(node["origin"]) if node.get("origin") else _BUILDERS[node["$"]](node)


def _differences(model: Any, node: Node) -> list[str]:
    fit, gaps = model._fit, []
    unit = algebra.deviations(fit.sigma)
    # Some of R's estimators solve normal equations in levels, which squares the conditioning.
    condition = max(
        np.linalg.cond(fit.design.factor), (np.abs(fit.design.sample.values) / unit).max()
    )
    exact = np.clip(100 * np.finfo(float).eps * condition**2, _EXACT, _SAME)
    if node.get("resid"):
        theirs = as_array(node["resid"])
        ours = model.resid.to_numpy()
        gap = np.abs((theirs - ours) / unit).max() if theirs.shape == ours.shape else np.inf
        if not gap < exact:
            gaps.append(f"fitted values by up to {gap:.2g} standard deviations of the errors")
    has_lags = gaps and node.get("lag_coef")
    if has_lags and (theirs := as_array(node["lag_coef"])).size == fit.lag_matrices.size:
        ours, sizes = np.hstack(fit.lag_matrices), np.tile(unit, model.lags) / unit[:, None]
        apart = np.abs(theirs - ours) * sizes
        i, j = np.unravel_index(apart.argmax(), apart.shape)
        if apart[i, j] > exact:
            label = f"{model.names[j % len(unit)]}.l{j // len(unit) + 1}"
            digits = 4 if apart[i, j] > _SAME else 9
            gaps.append(
                f"'{label}' in '{model.names[i]}' is "
                f"{ours[i, j]:.{digits}g}, not {theirs[i, j]:.{digits}g}"
            )
    if node.get("impact"):
        gap = np.abs((as_array(node["impact"]) - fit.root) / unit[:, None]).max()
        if not gap < _SAME:
            gaps.append(f"the shocks' impact by up to {gap:.2g} standard deviations of the errors")
    return gaps


def _common(node: Node) -> dict[str, Any]:
    data = from_node(node["data"], "data")
    exog = node.get("exog") and from_node(node["exog"], "exog").set_axis(data.index)
    return {"data": data, "lags": node["lags"], "season": node.get("season"), "exog": exog}


def _varest(node: Node) -> Any:
    model = cv.var(**_common(node), trend=node["trend"])
    return model if node.get("mask") is None else cv.restrict(model, mask=as_array(node["mask"]).T)


def _svarest(node: Node) -> Any:
    model = _refitted(node["var"])
    if node["long_run"]:
        return cv.svar(model, long_run=True)
    return cv.svar(model, a=as_array(node["a"]), b=as_array(node["b"]))


def _svecest(node: Node) -> Any:
    model = _refitted(node["vecm"])
    return cv.svar(model, b=as_array(node["b"]), long_run=as_array(node["long_run"]))


def johansen_arguments(node: Node, verb: str = "vecm") -> dict[str, Any]:
    """What an ``urca::ca.jo`` object, or a test on one, says of the arguments of a verb."""
    arguments = _common(node) | {"trend": _URCA_TRENDS[node["ecdet"]]}
    if verb != "vecm":
        return arguments
    if node.get("statistic") is None:
        return arguments | {"rank": node.get("rank")}
    arguments |= {name: as_array(node[name]) for name in ("alpha_span", "beta_span") if node[name]}
    return arguments | {"rank": _tested_rank(arguments, node["statistic"])}


def _tested_rank(arguments: dict[str, Any], statistic: float) -> int:
    """The rank that gives the statistic of a test by urca, which does not record it."""
    spans = (arguments[name] for name in ("alpha_span", "beta_span") if name in arguments)
    most = min(arguments["data"].shape[1] - 1, *(span.shape[1] for span in spans))
    with collected_warnings():
        tests = [cv.vecm(**arguments, rank=rank).overid for rank in range(1, most + 1)]
    gaps = [abs(test.statistic - statistic) if test else np.inf for test in tests]
    if not min(gaps, default=np.inf) < 1e-4 * (1 + statistic):
        raise cv.ModelError(
            "only the results of blrtest, alrtest and ablrtest say which model they tested. Pass "
            "the ca.jo object to cv.vecm, with the restrictions as beta=."
        )
    return int(np.argmin(gaps)) + 1


def _tvar(node: Node) -> Any:
    data = from_node(node["data"], "data")
    options = {name: node[name] for name in ("lags", "delay", "trend", "trim")}
    options["state"] = data.columns[node["state"] - 1]
    given = cv.threshold_var(data, **options, threshold=node["threshold"])
    if not node["estimated"]:
        return given
    with collected_warnings():
        found = cv.threshold_var(data, **options)
    if found.regimes["low"].nobs == given.regimes["low"].nobs:
        return found
    return _noted(
        given,
        f"The threshold is held at tsDyn's {given.threshold:g}, also in bands. tsDyn minimises the "
        f"total sum of squares, which depends on the units; cv.threshold_var minimises the "
        f"determinant, and finds {found.threshold:g}.",
    )


def _tsdyn_vecm(node: Node) -> Any:
    if (trend := _TSDYN_TRENDS.get((node["include"], node["restricted"]))) is None:
        raise cv.ModelError(
            f"this VECM has include='{node['include']}' with LRinclude='{node['restricted']}', "
            "which is none of Johansen's five cases. Pass its data to cv.vecm, and choose a trend."
        )
    beta = node.get("beta") and as_array(node["beta"])
    model = cv.vecm(**_common(node), rank=node["rank"], trend=trend, beta=beta)
    return model if beta is None else _noted(model, _BETA_IS_HELD)


_BUILDERS: dict[str, Callable[[Node], Any]] = {
    "varest": _varest,
    "svarest": _svarest,
    "svecest": _svecest,
    "TVAR": _tvar,
    "VECM": _tsdyn_vecm,
    "ca.jo": lambda node: cv.vecm(**johansen_arguments(node)),
}
