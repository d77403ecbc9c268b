"""The checks on a model that came from a file: compiled kernels trust the sizes they are given."""

import inspect
import typing
from typing import Any

import numpy as np

from causalvar.core import limits
from causalvar.core.recipe import Recipe, Step
from causalvar.core.type_checks import require, require_types
from causalvar.core.types import Array
from causalvar.data.sample import TRENDS
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.fit import JACKKNIFE, POSTERIOR, Fit
from causalvar.models.base.step_options import ESTIMATORS, is_finite


def require_sound(fit: Fit, stderr: Array, recipe: Recipe) -> None:
    """Refuse a model whose numbers and steps do not belong together."""
    _require_fit(fit)
    require(stderr.shape == fit.coef.shape and stderr.dtype == float, "'_stderr'")
    starts = [each.kind.starts for each in recipe]
    require(starts[:1] == [True] and sum(starts) == 1, "the recipe")
    redesigned = any(each.kind.redesigns for each in recipe)
    require(redesigned == (type(fit.design) is not Design), "the recipe")
    design = Design(sample=fit.design.sample, lags=fit.design.lags)
    for each in recipe:
        design = fit.design if each.kind.redesigns else design
        for form in filter(None, (each, each.held)):
            _require_step(form, design)


def is_regular(matrix: Array) -> bool:
    """Whether a matrix has independent columns, whatever the units of its rows."""
    lengths = np.linalg.norm(matrix, axis=1, keepdims=True)
    if matrix.shape[1] < len(matrix):
        return np.linalg.matrix_rank(matrix / np.where(lengths > 0, lengths, 1)) == matrix.shape[1]
    return bool(lengths.all()) and np.linalg.slogdet(matrix / lengths)[0] != 0


def are_hyperparameters(chosen: dict[str, Any]) -> bool:
    """Whether these can be a Minnesota prior's: three numbers, and four more for a pandemic."""
    scales = chosen.get("pandemic_scales", (1.0,) * 4)
    numbers = [chosen[name] for name in ("tightness", "sum_of_coefficients", "single_unit_root")]
    return len(scales) == 4 and all(each >= 0 for each in (*numbers, *scales))


def _require_fit(fit: Fit) -> None:
    design, sample, k = fit.design, fit.design.sample, fit.design.k
    require(0 < k <= limits.VARIABLES and design.m <= limits.REGRESSORS, "the model's size")
    require(sample.trend in TRENDS and (sample.season or 0) >= 0, "the deterministic terms")
    enough = design.divisor > 0 or fit.estimator == POSTERIOR
    require(enough and len(set(design.names)) == k, "the sample")
    numbers = [sample.values, sample.exog, fit.coef, fit.sigma, fit.impact, sample.weights]
    numbers.append(getattr(design, "beta", None))
    require(all(a is None or is_finite(a, *a.shape) for a in numbers), "a number of the model")
    require(sample.weights is None or (sample.weights > 0).all(), "'weights'")
    estimators = (*ESTIMATORS, POSTERIOR, *([JACKKNIFE] if sample.absorbs_units else []))
    require(fit.free.dtype == bool and fit.estimator in estimators, "the fit")
    require(sample.units or not sample.absorbs, "the absorbed constants")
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
    plain = each.kind.plain
    inspect.signature(plain).bind(design, **each.arguments())
    require_types(each.options, plain)
    hints = typing.get_type_hints(plain, include_extras=True)
    for name, value in each.options.items():
        for check in getattr(hints[name], "__metadata__", ()):
            require(check(value, design), f"'{name}' in the step '{each.verb}'")
