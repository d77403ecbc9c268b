"""Subset models: a model with some of its coefficients set to zero."""

import dataclasses
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import choice, number, positions
from causalvar.core.errors import ModelError, counted, listed
from causalvar.core.recipe import Step, provides
from causalvar.core.types import Array
from causalvar.identification.recursive import recursive_model
from causalvar.models.base.build import build, design_before
from causalvar.models.base.model import SEM, SVAR, Model, fit_of
from causalvar.models.subset.estimate import (
    ESTIMATORS,
    NOT_MAXIMUM,
    has_tied_coefficients,
    maximises_likelihood,
    subset_stderr,
)
from causalvar.models.subset.steps import apply_mask, apply_threshold

Kind = TypeVar("Kind", bound=Model)


@by_case()
def restrict(
    model: Kind,
    *,
    threshold: float | None = None,
    mask: Any = None,
    estimator: Literal["ols", "egls", "fiml"] = "ols",
) -> Kind:
    r"""Set coefficients to zero, by t-ratio or by a mask (Lütkepohl 2005).

    With the free coefficients :math:`\gamma` and :math:`\mathrm{vec}(B) = R\gamma`,

    .. math:: \hat\gamma = [R'(\Sigma^{-1} \otimes X'X) R]^{-1} R' \mathrm{vec}(X'Y\Sigma^{-1})

    ``ols`` takes the identity for :math:`\Sigma`, ``egls`` the covariance of the OLS residuals,
    and ``fiml`` iterates to the maximum of the likelihood. What the model already excludes stays
    excluded.

    Parameters
    ----------
    model : VAR, VECM or recursive SVAR
        A VECM keeps its cointegrating relations. An SVAR is restricted in its structural
        equations, same-period effects among them.
    threshold : float, optional
        In each equation the regressor of smallest OLS t-ratio is dropped and the rest are fitted
        again, until every ratio is at least this large. Deterministic terms can go too. It is 2
        if there is no ``mask``.
    mask : array or DataFrame, optional
        Shaped like ``model.coef``: 1 or True keeps a coefficient, 0 or False excludes it. A
        DataFrame is matched by its labels.
    estimator : {"ols", "egls", "fiml"}
        How the coefficients that remain are estimated. In a recursive SVAR the three coincide.

    Returns
    -------
    VAR, VECM or SVAR
        Of the type given. ``overid`` is the likelihood-ratio test of all its zeros (given beta).

    See Also
    --------
    gets, compare

    References
    ----------
    Lütkepohl (2005)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=4)
    >>> subset = cv.restrict(model, threshold=2, estimator="fiml")
    >>> len(subset.to_frame()) < len(model.to_frame())
    True
    """
    fit = fit_of(model, "restrict")
    estimator = choice(estimator, "estimator", ESTIMATORS)
    _refuse_other_models(model)
    notes = []
    if mask is None:
        threshold = 2.0 if threshold is None else number(threshold, "threshold", 0)
        subset = apply_threshold(fit, threshold=threshold, estimator=estimator)
        held = Step(verb="mask", options={"mask": subset.free, "estimator": estimator})
        last = Step(
            verb="threshold", options={"threshold": threshold, "estimator": estimator}, held=held
        )
    elif threshold is not None:
        raise ModelError(
            "give threshold or mask, not both. To use both, restrict by the mask and then "
            "restrict the result by the threshold."
        )
    else:
        wanted = _cells_of_mask(mask, model)
        subset = apply_mask(fit, mask=wanted, estimator=estimator)
        last = Step(verb="mask", options={"mask": wanted, "estimator": estimator})
        if absent := int((wanted & ~fit.free)[: fit.design.m].sum()):
            notes.append(
                f"The mask keeps {counted(absent, 'coefficient')} that the model had already "
                "excluded. Exclusions stay; restrict the general model to undo them."
            )
    if empty := [name for name, i in zip(model.names, subset.free.T, strict=True) if not i.any()]:
        notes.append(f"No regressor is left in the equation of {listed(empty)}.")
    if isinstance(model, SVAR):
        order = positions(model.order, model.names, "order")
        result: Any = recursive_model(model, subset, last, "Subset SVAR", order, notes=notes)
        return result
    kind = f"VECM of rank {model.rank}" if model._is("cointegrated") else "VAR"
    title = f"Subset {kind} ({estimator.upper()})"
    stderr = subset_stderr(subset)
    result = build(type(model), subset, last, title, parent=model, notes=notes, stderr=stderr)
    if result.overid and result.overid.pvalue < 0.05 and not maximises_likelihood(subset):
        result = dataclasses.replace(result, notes=(*result.notes, NOT_MAXIMUM))
    return result


def _refuse_other_models(model: Model) -> None:
    fit = model._fit
    if isinstance(model, SEM) or (fit.base or fit).estimator not in ESTIMATORS:
        raise ModelError(
            "restrict cannot refit simultaneous equations. Leave the regressors out of sem's "
            "equations, or use cv.gets."
        )
    if isinstance(model, SVAR) and not model._is_recursive:
        raise ModelError(
            "restrict takes an SVAR only if it is recursive. Restrict the VAR first, and then "
            "identify its shocks."
        )
    if has_tied_coefficients(model):
        raise ModelError(
            "restrict would lose this VECM's restrictions on alpha, which are not all zeros. "
            "Restrict a VECM that has none, or only zeros."
        )
    if fit.base is not None and not fit.base.unrestricted:
        raise ModelError(
            "this SVAR's reduced form is already restricted, and its structural equations cannot "
            "be refitted without losing that. Restrict the VAR further, and then identify it."
        )


def _cells_of_mask(mask: Any, model: Model) -> Array:
    coef = model.coef
    if isinstance(mask, pd.DataFrame):
        mask = _by_label(_by_label(mask, coef.columns, "equations").T, coef.index, "regressors").T
    try:
        values = np.array(mask, dtype=float)
    except (TypeError, ValueError):
        raise ModelError("mask must be a table of 0 and 1, or of False and True.") from None
    if values.ndim == 1 and coef.shape[1] == 1:
        values = values[:, None]
    if values.shape != coef.shape:
        turned = " It looks transposed, as vars has it." if values.shape == coef.shape[::-1] else ""
        raise ModelError(
            f"mask must be shaped like coef, {len(coef)} regressors by {coef.shape[1]} equations, "
            f"not {values.shape}.{turned}"
        )
    for row, column in np.argwhere((values != 0) & (values != 1))[:1]:
        raise ModelError(
            f"mask must hold only 0 (exclude) and 1 (keep), but has {values[row, column]:g} for "
            f"'{coef.index[row]}' in the equation of '{coef.columns[column]}'."
        )
    cells = np.zeros(model._fit.free.shape, dtype=bool)
    cells[: len(values)] = values == 1
    return cells


def _by_label(mask: pd.DataFrame, labels: pd.Index, what: str) -> pd.DataFrame:
    """The columns in the order of ``labels``; as they stand if they are merely numbered."""
    if isinstance(mask.columns, pd.RangeIndex) and set(map(str, mask.columns)) != set(labels):
        return mask
    places = positions(mask.columns, list(labels), f"mask's {what}")
    if missing := [label for place, label in enumerate(labels) if place not in places]:
        raise ModelError(f"mask lacks the {what} {listed(missing)}. Shape it like model.coef.")
    return mask.iloc[:, np.argsort(places)]


@provides("mask", "remake")
def _remake_mask(parent: Model, step: Step, old: Model) -> Model:
    design, labels = parent._fit.design, design_before(parent, old).labels
    lagged = np.array(design.labels[: design.m])[design.lag_of > 0]
    if unknown := [label for label in lagged if label not in labels]:
        raise ModelError(
            f"the model's mask says nothing of {listed(unknown[:3])}, so refit cannot add lags. "
            "Restrict a model with more lags."
        )
    mask = pd.DataFrame(step.options["mask"], labels, parent.names)
    mask = mask.reindex(parent.coef.index, fill_value=True)
    return restrict(parent, mask=mask, estimator=step.options["estimator"])


@provides("threshold", "remake")
def _remake_threshold(parent: Model, step: Step, old: Model) -> Model:
    return restrict(parent, **step.options)
