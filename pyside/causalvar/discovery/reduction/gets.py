"""General-to-specific reduction of a fitted model."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeVar

import numpy as np

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import choice, flag, positions
from causalvar.core.errors import ModelError, warn
from causalvar.core.recipe import Step, batched, provides, step
from causalvar.core.result import Test, make_test
from causalvar.core.types import Array
from causalvar.discovery.reduction.report import describe
from causalvar.discovery.reduction.search import (
    Reduction,
    kept_cells,
    reduce_draws,
    reduce_equations,
)
from causalvar.discovery.reduction.sem import reduce_sem
from causalvar.discovery.reduction.strategy import levels_for, strategy_text
from causalvar.discovery.reduction.system import search_system_draws
from causalvar.identification.recursive import recursive_model
from causalvar.models.base import algebra
from causalvar.models.base.build import build, design_before
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import SEM, SVAR, Model, fit_of
from causalvar.models.base.step_options import Columns, Estimator, Levels
from causalvar.models.subset.estimate import ESTIMATORS, subset_stderr
from causalvar.models.subset.steps import refit, refit_draws

Kind = TypeVar("Kind", bound=Model)


@by_case()
def gets(
    model: Kind,
    *,
    strategy: str | Mapping[str, Any] = "conservative",
    keep: str | Sequence[str] | None = None,
    joint: bool = False,
    estimator: Literal["ols", "egls", "fiml"] = "ols",
    system: bool = False,
) -> Kind:
    r"""Reduce a model from general to specific (Krolzig 2003, sections 3 and 6.2).

    In the manner of PcGets, each equation is diagnosed, rid of its weakest blocks, and then
    reduced along every path that an insignificant regressor begins, while the diagnostics hold.
    The ends of the paths are tested against their union, and those that survive are ranked by

    .. math:: SC = T \ln(RSS / T) + k \ln T

    Equation by equation is efficient for a recursive SVAR (proposition 2), but for a reduced form
    only if its errors are uncorrelated (proposition 1). ``system`` allows for their correlation.

    Parameters
    ----------
    model : VAR, recursive SVAR, VECM or SEM
        The general model. What it excludes stays excluded. An SVAR keeps its order, and a VECM
        its cointegrating relations.
    strategy : {"conservative", "liberal"} or dict
        Tests at 1% or at 5%. A dict changes any of the levels ``t``, ``f``, ``presearch``,
        ``diagnostics``, ``guard`` and ``subsample``; its entry ``strategy`` names the strategy
        that gives the others.
    keep : list of str, optional
        Labels of regressors that are never deleted, such as ``"rate.l1"``. By default the
        deterministic terms; an empty list lets even the constant go.
    joint : bool
        Delete a regressor from all equations at once, by tests on the system. `johansen` and
        `vecm` accept a VAR that was reduced in this way.
    estimator : {"ols", "egls", "fiml"}
        How the coefficients left in a VAR or VECM are estimated. It does not change the
        search. In a recursive SVAR the three coincide.
    system : bool
        Search a whole VAR or VECM at once: delete the insignificant coefficient of smallest
        ``|t|``,
        estimate again by EGLS, and repeat (section 6.2, stage 3(i)(a)). The diagnostics guard
        each step. The last fit is by EGLS too, unless ``estimator`` is ``"fiml"``.

    Returns
    -------
    VAR, SVAR, VECM or SEM
        Of the type given. It adds ``signs``, the table of signs by lag; ``log``, what was deleted
        and why; ``reliability``, from 0 to 1 and shaped like ``coef``; ``general``, the model
        given; ``general_tests``, the p-values of its diagnostics; and ``reduction_test``, the
        likelihood-ratio test against it. `irf` repeats the search in each draw.

    See Also
    --------
    restrict : Delete by a mask or a threshold.
    monte_carlo : What a reduction does to a known truth.

    References
    ----------
    Krolzig (2003)

    Examples
    --------
    >>> import causalvar as cv
    >>> levels = cv.datasets.us_macro()[["gdp", "consumption"]]
    >>> data = cv.transform(levels, diff="all", start="1985")
    >>> general = cv.svar(cv.var(data, lags=4), order=["consumption", "gdp"])
    >>> reduced = cv.gets(general, strategy="liberal")
    >>> reduced.parents["gdp"]
    ['consumption']
    """
    fit = fit_of(model, "gets")
    levels, joint = levels_for(strategy), flag(joint, "joint")
    estimator = choice(estimator, "estimator", ESTIMATORS)
    kept = kept_cells(fit.design, keep)
    if system := flag(system, "system"):
        _require_reduced_form(model, joint)
        estimator = "egls" if estimator == "ols" else estimator
    if isinstance(model, SEM):
        return _reduce_sem(model, levels, kept, joint, estimator)
    _refuse_other_structures(model)
    _refuse_absent(fit, kept, named=keep is not None)
    if joint and model._is("cointegrated"):
        # To take a relation out of every equation is to choose the rank, which is johansen's job.
        kept[: model.rank] = True
    structural = isinstance(model, SVAR)
    estimator = "ols" if structural else estimator
    reduction = reduce_equations(
        fit.design, fit.free, kept, levels, diagnose=True, joint=joint, system=system
    )
    reduced = refit(fit, reduction.free, estimator)
    stderr = subset_stderr(reduced)
    parts, notes = describe(reduction, reduced, stderr)
    parts["reduction_test"] = _reduction_test(model, reduced)
    notes += _doubts(model, reduction, reduced)
    if parts["reduction_test"].pvalue < levels["f"]:
        notes.append(
            "The likelihood-ratio test rejects the reduction as a whole: too much may have gone. "
            "A higher level for t and f in strategy deletes less."
        )
    if structural:
        held = Step(verb="equations", options={"free": reduction.free})
    else:
        held = Step(verb="subset", options={"free": reduction.free, "estimator": estimator})
    options = {"keep": kept, "levels": levels, "joint": joint, "estimator": estimator}
    if system:
        options["system"] = True
    last = Step(verb="gets", options=options, held=held)
    details = ", ".join(
        [strategy_text(levels), *([estimator.upper()] if estimator != "ols" else [])]
    )
    manner = "jointly " if joint else "as a system " if system else ""
    title = f"{type(model).__name__} reduced {manner}from general to specific ({details})"
    more = {"notes": notes, "stderr": stderr, **parts}
    if not (structural and isinstance(model, SVAR)):
        return build(type(model), reduced, last, title, parent=model, **more)
    order = positions(model.order, model.names, "order")
    result: Any = recursive_model(model, reduced, last, title, order, **more)
    return result


@step("gets")
def _reduce_fit(
    fit: Fit,
    *,
    keep: Columns,
    levels: Levels,
    joint: bool,
    estimator: Estimator,
    ties: Any,
    system: bool = False,
) -> Fit:
    # Draws skip the diagnostics: they need the rows, and barely move the bands.
    found = reduce_equations(
        fit.design, fit.free, keep, levels, diagnose=ties is None, joint=joint, system=system
    )
    return refit(fit, found.free, estimator)


@batched("gets")
def _reduce_draws(
    draws: Draws,
    *,
    keep: Array,
    levels: dict[str, float],
    joint: bool,
    estimator: str,
    system: bool = False,
) -> Draws:
    if system:
        free, inexact = search_system_draws(draws, keep, levels["t"])
        return refit_draws(draws, free, estimator).updated(inexact=inexact)
    free = reduce_draws(draws, draws.free, keep, levels, joint=joint)
    return refit_draws(draws, free, estimator)


def _require_reduced_form(model: Model, joint: bool) -> None:
    if joint:
        raise ModelError(
            "joint and system are two searches. Run one after the other: "
            "cv.gets(cv.gets(model, joint=True), system=True)."
        )
    if isinstance(model, SVAR | SEM):
        raise ModelError(
            "system=True searches the reduced form of a VAR or a VECM. Reduce that and then "
            "identify its shocks, or leave system out: a recursive SVAR does not need it."
        )


def _reduce_sem(
    model: SEM, levels: dict[str, float], keep: Array, joint: bool, estimator: str
) -> Any:
    if joint or estimator != "ols":
        raise ModelError(
            f"{'joint' if joint else 'estimator'} is not for a SEM, which is reduced equation by "
            "equation and keeps the estimator that sem was given."
        )
    return reduce_sem(model, levels, keep)


def _refuse_other_structures(model: Model) -> None:
    base = model._fit.base or model._fit
    if isinstance(model, SVAR) and (not model._is_recursive or base.estimator not in ESTIMATORS):
        raise ModelError(
            "gets reduces an SVAR only if it is recursive and made from a VAR or VECM: otherwise "
            "its equations are not separate regressions. Reduce the model first and then identify "
            "its shocks, as in cv.svar(cv.gets(model), ...); bands still repeat the search."
        )


def _refuse_absent(fit: Fit, kept: Array, *, named: bool) -> None:
    absent = np.flatnonzero(kept & ~fit.free.any(axis=1))
    if named and len(absent):
        raise ModelError(
            f"keep names '{fit.design.labels[absent[0]]}', which is in no equation of this model. "
            "A reduction only deletes; start from a model that has it."
        )


def _reduction_test(model: Model, reduced: Fit) -> Test:
    general = model._fit
    # A restricted model may have been fitted less well than its reduction now is.
    loglik = max(model.loglik, refit(general, general.free, reduced.estimator).loglik)
    return make_test(
        "Likelihood-ratio test against the general model",
        "the deleted coefficients are zero",
        2 * (loglik - reduced.loglik),
        general.free.sum() - reduced.free.sum(),
    )


def _doubts(model: Model, reduction: Reduction, reduced: Fit) -> list[str]:
    design, base, notes = reduction.design, model._fit.base, []
    if base is not None and (reduction.general[: design.m] & ~base.free[: design.m]).any():
        notes.append(
            "The search began from the structural equations, each with its parents' regressors, "
            "so the reduced form's earlier zeros need not hold."
        )
    lagged = reduced.free[: design.m]
    if reduced.impact is None and not reduction.path and (lagged != lagged[:, :1]).any():
        dependence = -design.nobs * np.linalg.slogdet(algebra.correlation(reduced.sigma))[1]
        if make_test("", "", dependence, design.k * (design.k - 1) // 2).pvalue < 0.05:
            notes.append(
                "The errors are correlated, so reducing this form equation by equation is "
                "inefficient. Use system=True, or reduce a recursive cv.svar of it."
            )
    rank = model._parts.get("rank", 0)
    if rank and (left := _structural_rank(lagged[:rank])) < rank:
        notes.append(
            warn(
                f"The loadings that are left allow a rank of only {left}, not {rank}, so the "
                "reduced model has more unit roots. Reconsider the rank, or name the relations, "
                "such as 'ect1', in keep."
            )
        )
    return notes


def _structural_rank(cells: Array) -> int:
    from scipy.sparse import csgraph, csr_array

    return int(csgraph.structural_rank(csr_array(cells)))


@provides("gets", "remake")
@provides("sem_gets", "remake")
def _remake_gets(parent: Model, step: Step, old: Model) -> Model:
    design, options = design_before(parent, old), dict(step.options)
    kept, levels = options.pop("keep"), options.pop("levels")
    usual = kept_cells(design, None)
    if options.get("joint") and parent._is("cointegrated"):
        usual[: parent.rank] = True
    named = [label for label in np.array(design.labels)[kept] if label in parent._fit.design.labels]
    keep = None if np.array_equal(kept, usual) else named
    return gets(parent, strategy=levels, keep=keep, **{} if isinstance(parent, SEM) else options)
