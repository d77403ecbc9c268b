"""What all schemes share that identify a model's shocks and leave its coefficients alone."""

import dataclasses
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from causalvar.core.recipe import Step
from causalvar.core.result import Test, make_test
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.build import build, notes_to_pass_on
from causalvar.models.base.fit import POSTERIOR, Fit
from causalvar.models.base.model import SVAR, Model
from causalvar.models.base.shocks import Shocks

Kind = TypeVar("Kind", bound=SVAR)

_SIGMA_IS_KEPT = (
    "The model given was estimated as a recursive system. Its zeros, the same-period ones too, "
    "stay in the reduced form that is identified here. To drop them, start from the VAR."
)
_ZEROS_AFTER_THE_PRIOR = (
    "The zeros restrict the covariance. Each posterior draw is fitted to them afterwards, so they "
    "are neither part of the prior nor tested."
)


def reduced_form_of(model: Model) -> Model:
    """The model that an SVAR only identifies; any other model is its own reduced form."""
    return (model._reduced or model) if isinstance(model, SVAR) else model


def with_impact(
    base: Fit, impact: Array, breaks: tuple[int, ...] = (), shocks: Shocks | None = None
) -> Fit:
    """A fit's equations with identified shocks. Fewer than K need their labels, as ``shocks``."""
    # Only a full set of shocks can restrict the covariance.
    sigma = impact @ impact.T if impact.shape[1] == base.design.k else base.sigma
    return dataclasses.replace(
        base, sigma=sigma, impact=impact, breaks=breaks, base=base, shocks=shocks
    )


def identified_model(
    parent: Model,
    fit: Fit,
    last: Step,
    title: str,
    *,
    shock_parameters: int | None = None,
    kind: type[Kind] = SVAR,  # type: ignore[assignment]
    loglik: float | None = None,
    notes: Sequence[str] = (),
    **more: Any,
) -> Kind:
    """The SVAR whose shocks the step ``last`` identified; ``more`` goes to `build`.

    ``shock_parameters`` take the place of the K (K + 1) / 2 of the covariance, if the scheme
    restricts it. One with another likelihood than the Gaussian one of ``sigma`` gives its
    ``loglik``, and one with fields of its own a subclass of SVAR as ``kind``.
    """
    base, k = fit.base or fit, fit.design.k
    reduced = reduced_form_of(parent)
    spare = 0 if shock_parameters is None else k * (k + 1) // 2 - shock_parameters
    structure = None
    if loglik is None:
        distance = fit.design.nobs * _discrepancy(fit.sigma, base.sigma) if spare else 0.0
        loglik = reduced.loglik - distance / 2
        null = "the restrictions on the shocks hold"
        structure = make_test("Likelihood-ratio test", null, distance, spare) if spare else None
    inherited = notes_to_pass_on(reduced)
    if base.impact is not None:
        inherited = [_SIGMA_IS_KEPT]
    counted_by_build = int(fit.free.sum()) + fit.design.inner_parameters
    fields: dict[str, Any] = {
        "stderr": reduced._stderr,
        "covariance_parameters": reduced._parameters - spare - counted_by_build,
        "overid": _all_restrictions(reduced.overid, structure),
    }
    if fit.estimator == POSTERIOR:
        # Tests and standard errors of maximum likelihood say nothing of a posterior.
        more = {name: part for name, part in more.items() if not name.endswith("_stderr")}
        fields["overid"], title = None, f"{title}, at the posterior mean"
        notes = [*notes, *([_ZEROS_AFTER_THE_PRIOR] if spare > 0 else [])]
    model = build(
        kind,
        fit,
        last,
        title,
        parent=reduced,
        loglik=loglik,
        notes=[*inherited, *notes],
        **(fields | more),
    )
    return dataclasses.replace(model, _reduced=reduced)


def _discrepancy(model: Array, data: Array) -> float:
    """Twice the log-likelihood, per row, that is lost by using one covariance for another."""
    trace = np.sum(algebra.inverse_covariance(model) * data)
    return float(algebra.log_det(model) - algebra.log_det(data) + trace - len(data))


def _all_restrictions(reduced_form: Test | None, structure: Test | None) -> Test | None:
    """The two tests are of nested models, so their statistics and degrees of freedom add up."""
    if reduced_form is None or structure is None:
        return reduced_form or structure
    return make_test(
        structure.name,
        "the restrictions on the coefficients and on the shocks hold",
        reduced_form.statistic + structure.statistic,
        reduced_form.df + structure.df,
        parts={"reduced_form": reduced_form, "structure": structure},
    )
