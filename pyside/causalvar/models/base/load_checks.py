"""The checks on a model that came from a file: compiled kernels trust the sizes they are given."""

import inspect
from typing import Any

import numpy as np

from causalvar.core import limits
from causalvar.core.recipe import STEPS, Recipe, Step
from causalvar.core.type_checks import require, require_types
from causalvar.core.types import Array
from causalvar.data.sample import TRENDS
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.error_correction import CASES, ErrorCorrection
from causalvar.models.base.fit import Fit

_ESTIMATORS = ("ols", "egls", "fiml", "2sls", "3sls")
_LEVELS = {"t", "f", "presearch", "diagnostics", "guard", "subsample"}


def require_sound(fit: Fit, stderr: Array, recipe: Recipe) -> None:
    """Refuse a model whose numbers and steps do not belong together."""
    _require_fit(fit)
    require(stderr.shape == fit.coef.shape and stderr.dtype == float, "'_stderr'")
    verbs = [each.verb for each in recipe]
    require(verbs[:1] == ["var"] and verbs.count("var") == 1, "the recipe")
    require(("vecm" in verbs) == isinstance(fit.design, ErrorCorrection), "the recipe")
    design = Design(sample=fit.design.sample, lags=fit.design.lags)
    for each in recipe:
        design = fit.design if each.verb == "vecm" else design
        for form in filter(None, (each, each.held)):
            _require_step(form, design)


def is_finite(array: Array, *shape: int) -> bool:
    """Whether an array holds finite floats, in this shape."""
    return array.dtype == float and array.shape == shape and bool(np.isfinite(array).all())


def is_regular(matrix: Array) -> bool:
    """Whether a square matrix has an inverse, whatever the units of its rows."""
    lengths = np.linalg.norm(matrix, axis=1, keepdims=True)
    return bool(lengths.all()) and np.linalg.slogdet(matrix / lengths)[0] != 0


def _require_fit(fit: Fit) -> None:
    design, sample, k = fit.design, fit.design.sample, fit.design.k
    require(0 < k <= limits.VARIABLES and design.m <= limits.REGRESSORS, "the model's size")
    require(sample.trend in TRENDS and (sample.season or 0) >= 0, "the deterministic terms")
    require(design.divisor > 0 and len(set(design.names)) == k, "the sample")
    numbers = [sample.values, sample.exog, fit.coef, fit.sigma, fit.impact, sample.weights]
    numbers.append(getattr(design, "beta", None))
    require(all(a is None or is_finite(a, *a.shape) for a in numbers), "a number of the model")
    require(sample.weights is None or (sample.weights > 0).all(), "'weights'")
    require(fit.free.dtype == bool and fit.estimator in _ESTIMATORS, "the fit")
    require(not np.diag(fit.free[design.m :]).any(), "'free'")
    require((np.diag(fit.sigma) > 0).all(), "'sigma'")
    require(np.linalg.eigvalsh(algebra.correlation(fit.sigma))[0] > 0, "'sigma'")
    require(fit.impact is None or is_regular(fit.impact), "'impact'")
    require((np.diff([0, *fit.breaks, design.nobs]) > 0).all(), "'breaks'")
    if fit.base is not None:
        _require_fit(fit.base)
        same = fit.base.design.labels == design.labels and fit.base.design.nobs == design.nobs
        require(same, "'base'")


def _require_step(each: Step, design: Design) -> None:
    plain = STEPS[each.verb].plain
    search = {} if each.held is None else {"ties": None}
    inspect.signature(plain).bind(design, **each.options, **search)
    require_types(each.options, plain)
    for name, value in each.options.items():
        require(_fits(name, value, design, each.verb), f"'{name}' in the step '{each.verb}'")


def _fits(name: str, value: Any, design: Any, verb: str) -> Any:
    k, width = design.k, len(design.labels)
    match name:
        case "lags":
            return value == design.lags
        case "rank":
            return value == design.rank <= k
        case "trend":
            return value in CASES and value == design.case
        case "row":
            return 0 < value < design.nobs
        case "free" | "mask":
            flags = value.dtype == bool and value.shape == (width, k)
            return flags and (verb == "sem" or _acyclic(value[-k:]))
        case "arrows":
            return value.dtype == bool and value.shape == (k, k) and _acyclic(value)
        case "keep" | "instruments" | "candidates":
            return value.dtype == bool and value.shape == (width,)
        case "start":
            return is_finite(value, k, k if verb == "independent" else 2 * k)
        case "tails":
            return is_finite(value, k)
        case "anchors":
            return _are_among(value, (k,), range(-1, 2 * k))
        case "pattern":
            cells = (value.a, value.b, value.long_run)
            counts = all(0 <= count <= 2 * k for count in (value.rank, *value.counts))
            squares = all(a.shape == (k, k) and a.dtype == float for a in cells)
            return squares and counts and len(value.counts) == k
        case "restrictions":
            return value is None or _fit_relations(value, design)
        case "tiers":
            return {name for group in value for name in group} <= set(design.names)
        case "levels":
            return value.keys() == _LEVELS and all(0 <= level <= 1 for level in value.values())
        case "threshold":
            return value >= 0
        case "alpha":
            return 0 < value < 1
        case "estimator":
            return value in _ESTIMATORS
    return True


def _acyclic(arrows: Array) -> bool:
    return not np.linalg.matrix_power(arrows, len(arrows)).any()


def _are_among(array: Array, shape: tuple[int, ...], places: range) -> Any:
    return array.dtype.kind == "i" and array.shape == shape and np.isin(array, places).all()


def _fit_relations(given: Any, design: ErrorCorrection) -> Any:
    rows, rank = design.beta.shape
    return (
        all(
            is_finite(columns.origin, size, rank)
            and len(columns.bases) == rank
            and all(is_finite(b, size, min(b.shape[-1], size)) for b in columns.bases)
            for columns, size in ((given.alpha, design.k), (given.beta, rows))
        )
        and is_finite(given.units, rows)
        and (given.units > 0).all()
        and (given.start is None or is_finite(given.start, rows, rank))
        and (given.rotation is None or _are_among(given.rotation, (rank, rank), range(rows)))
    )
