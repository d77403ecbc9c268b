"""Putting names, tests and notes on a fit."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import ModelError, listed, warn
from causalvar.core.notes import Note, has_note, notes_without
from causalvar.core.parts import is_part
from causalvar.core.recipe import Recipe, Step, from_trait, has_search
from causalvar.core.result import Result, Test, make_test
from causalvar.core.types import Array
from causalvar.models.base.algebra import UNIT_ROOT_GAP, deviations
from causalvar.models.base.covariance import reduced_covariance, stderr_by_date
from causalvar.models.base.dependence import shared_variables
from causalvar.models.base.design import Design
from causalvar.models.base.error_correction import ErrorCorrection
from causalvar.models.base.fit import POSTERIOR, Fit, gaussian_loglik
from causalvar.models.base.model import Kind, Model, unnamed
from causalvar.models.base.ols import ols_stderr, regress_system
from causalvar.models.base.reduced_rank import concentrated_factor, error_cross, reduced_rank

NEAR_ONE = 0.97
# A prior that is centred on unit roots leaves them a little to either side of one.
_POSTERIOR_ROOT = 1.02
_DEFAULT: Any = object()

_NAMES_ARE_LOST = "The shocks were estimated anew, so cv.name_shocks must name them again."
AFTER_SEARCH = Note(
    "Standard errors and p-values are computed after a search, as if the model had been chosen "
    "beforehand, so they overstate the evidence.",
    "after_search",
)


def build(
    kind: type[Kind],
    fit: Fit,
    last: Step,
    title: str,
    *,
    parent: Model | None = None,
    earlier: Recipe = (),
    notes: Sequence[str] = (),
    lasting_notes: Sequence[str] = (),
    stderr: Array | None = None,
    covariance_parameters: int | None = None,
    loglik: float | None = None,
    overid: Test | None = _DEFAULT,
    choices: dict[str, dict[str, Any]] | None = None,
    **parts: Any,
) -> Kind:
    """The model that the step ``last`` made from ``parent``.

    Parameters
    ----------
    earlier : tuple of Step
        The steps before ``last``, if they made no model that could be the ``parent``.
    notes, lasting_notes : sequence of str
        Notes on this model; the lasting ones also pass to models made from it.
    stderr : ndarray, optional
        Shaped like ``fit.coef``. By default those of OLS, equation by equation.
    covariance_parameters : int, optional
        Estimated parameters other than the cells of ``fit.free``. By default K if there are
        identified shocks, and K (K + 1) / 2 if not.
    loglik, overid : optional
        By default the Gaussian one, and the LR test against the design's unrestricted fit.
    choices : dict, optional
        For each step in which the data chose an option, the options that would choose it again.
    **parts
        Public fields that only this kind of model has.
    """
    k = fit.design.k
    if strays := [name for name in parts if not is_part(kind, name)]:
        raise TypeError(f"{kind.__name__} declares no Part named {strays}")
    if parent is not None and unnamed(parent) is not parent:
        parent, notes = unnamed(parent), [*notes, _NAMES_ARE_LOST]
    recipe = (*(parent.recipe if parent else earlier), last)
    if covariance_parameters is None:
        covariance_parameters = k * (k + 1) // 2 if fit.impact is None else k
    parameters = int(fit.free.sum()) + covariance_parameters
    loglik = fit.loglik if loglik is None else loglik
    lasting = (*(parent._lasting_notes if parent else ()), *lasting_notes)
    known = parent._parts if parent else {}
    inherited = {
        name: part for name, part in known.items() if getattr(type(parent), name).inherited
    }
    if "alpha" in inherited:
        inherited |= _adjustments(fit, inherited["alpha"])
        notes = [*notes, *_lost_restrictions(recipe)]
    if fit.dependence is not None:
        inherited["dependence"] = fit.dependence
    if fit.shares_shocks:
        notes = [*notes, *_shared_shock_notes(fit, parent)]
        if fit.estimator != POSTERIOR and (fit.base is None or fit.base.unrestricted):
            stderr = stderr_by_date(fit)
    search_notes = [AFTER_SEARCH] if has_search(recipe) else []
    return kind(
        notes=(*lasting, *notes, *_root_notes(fit, lasting), *search_notes),
        loglik=loglik,
        overid=restrictions_test(fit, loglik, parameters) if overid is _DEFAULT else overid,
        general=parent if last.held else parent and parent.general,
        recipe=recipe,
        _fit=fit,
        _stderr=ols_stderr(fit.design, fit.free) if stderr is None else stderr,
        _title=title,
        _parameters=parameters + fit.design.inner_parameters,
        _parts=inherited | parts,
        _lasting_notes=lasting,
        _choices=((parent and parent._choices) or {}) | (choices or {}) or None,
    )


def _shared_shock_notes(fit: Fit, parent: Model | None) -> list[str]:
    """What was done about shocks that the units share. Only the first model of a recipe warns."""
    sample, dates = fit.design.sample, len(fit.design.dates)
    if shared := shared_variables(sample):
        found = f"The units share {listed(shared)}, which counts once for each date"
        remedy = ""
    elif sample.time_effects:
        found, remedy = "The units share shocks, and respond to them unequally", ""
    else:
        found = "The units share shocks"
        remedy = " The estimates mix those shocks' effects with the units' own: time_effects=True "
        remedy += "takes them out."
    done = (
        f"So the coefficients' standard errors and Granger tests add up by date, and the bootstrap "
        f"resamples the {dates:,} dates whole. Other tests and searches take the units to be "
        "independent, and overstate the evidence."
    )
    if fit.estimator == POSTERIOR:
        done = "The posterior takes them to be independent, so its bands are too narrow."
    note = Note(f"{found} (see dependence). {done}{remedy}", "shared_shocks")
    return [note if parent and has_note(parent.notes, "shared_shocks") else warn(note)]


def independence_notes(fit: Fit, what: str, way_out: str = "") -> list[str]:
    """A note, if the units share shocks, on a test that takes them to be independent."""
    if not fit.shares_shocks:
        return []
    text = (
        f"The units share shocks, but {what} takes them to be independent, so it rejects too often."
    )
    return [Note(text + way_out, "units_taken_as_independent")]


def notes_to_pass_on(result: Result) -> list[str]:
    """A model's notes for a result made from it, without that on the model's own p-values."""
    return notes_without(result.notes, "after_search")


def restrictions_test(fit: Fit, loglik: float, parameters: int) -> Test | None:
    """The LR test of a model against the unrestricted fit on its design, if it is smaller."""
    design = fit.design
    df = design.m * design.k + design.k * (design.k + 1) // 2 - parameters
    if isinstance(design, ErrorCorrection):
        df += design.beta.size - design.rank**2 - design.inner_parameters
    if df <= 0:
        return None
    statistic = 2 * (gaussian_loglik(design, _unrestricted_cross(design)) - loglik)
    return make_test("Likelihood-ratio test", "the model's restrictions hold", statistic, df)


def _unrestricted_cross(design: Design) -> Array:
    """That of OLS or, in a VECM, of the same rank with alpha and beta free."""
    if not isinstance(design, ErrorCorrection):
        return regress_system(design).cross
    levels, kept = Design(sample=design.sample, lags=design.lags), design.m - design.rank
    factor = concentrated_factor(levels, design.case, np.ones(kept, dtype=bool))
    return error_cross(factor, *reduced_rank(factor, design.k, design.rank))


def _adjustments(fit: Fit, earlier: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """A VECM's ``alpha`` and its standard errors, if this step estimated them anew."""
    # The relations are the first regressors.
    k, rank = earlier.shape
    alpha = fit.reduced[:rank].T
    if np.array_equal(alpha, earlier):
        return {}
    cells = np.zeros(fit.reduced.shape, dtype=bool)
    cells[:rank] = True
    stderr = deviations(reduced_covariance(fit, cells)).reshape(k, rank)
    return {
        name: pd.DataFrame(values, earlier.index, earlier.columns, copy=True)
        for name, values in (("alpha", alpha), ("alpha_stderr", stderr))
    }


def _lost_restrictions(recipe: Recipe) -> list[str]:
    """A later regression on the relations can keep alpha's zeros, but no other restriction."""
    first, *later = from_trait(recipe, "cointegrated")
    given = first.options["restrictions"]
    if given is None or (
        not given.alpha.origin.any() and given.alpha.size == given.alpha.moving.sum()
    ):
        return []
    if all(each.kind.role != "estimate" for each in later):
        return []
    return ["Alpha was estimated again with only its zeros: its other restrictions do not hold."]


def _root_notes(fit: Fit, lasting: Sequence[str]) -> list[str]:
    root = fit.largest_free_root
    if fit.estimator == POSTERIOR and root <= _POSTERIOR_ROOT:
        slow = f"A root of {root:.4f} is above one, so very distant forecasts grow without bound."
        return [slow] if root > 1 + UNIT_ROOT_GAP else []
    if root > 1:
        vecm = isinstance(fit.design, ErrorCorrection)
        remedy = "logs or another rank" if vecm else "logs, differences or cv.vecm"
        if has_note(lasting, "explosive_by_dates"):
            remedy = "exclude= for the few dates that carry the estimate, which are the cause"
        text = (
            f"The model is explosive: its largest root is {root:.6f}. Responses and "
            f"forecasts grow without bound; consider {remedy}."
        )
        return [warn(Note(text, "explosive"))]
    if root > NEAR_ONE:
        return [
            f"A root of {root:.4f} is near one: tests may not have their usual distributions, "
            "and responses at long horizons are poorly determined."
        ]
    return []


def require_stable(fit: Fit, what: str) -> None:
    """Refuse what exists only in a stable model, giving the root."""
    if len(fit.roots) and fit.roots[0] >= 1 - UNIT_ROOT_GAP:
        by_construction = fit.roots[0] <= 1 + UNIT_ROOT_GAP
        way_out = ", as in any VECM. Use a VAR" if by_construction else ". Fit fewer lags, or a VAR"
        raise ModelError(
            f"{what} needs a stable model, but the largest root is {fit.roots[0]:.6f}{way_out} "
            "with the trending variables differenced."
        )


def design_before(parent: Model, old: Model) -> Design:
    """The design to which a step's options point, when the ``old`` model is made again."""
    design = old._fit.design
    if type(parent._fit.design) is Design:
        return Design(sample=design.sample, lags=design.lags)
    return design
