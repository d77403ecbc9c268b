"""One date of a kernel under a prior, against a regression on further rows in base R."""

from typing import Any

from causalvar_r.checks.by_step.kernel import compare_fit
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.standardised import StandardisedData


def check(comparison: ComparisonTable, model: Any, standardised: StandardisedData) -> None:
    """Compare the posterior means, given the hyperparameters."""
    prior, whole = model.recipe[0].options, model.recipe[-1].options["whole"]
    if whole.is_broken or whole.term_labels != ("const",) or prior.get("sums_at_mean"):
        reason = "R has this prior only for one run of rows, a constant and the usual dummies."
        comparison.skip(["coefficients", "covariance"], reason)
        return
    chosen = model.hyperparameters
    looseness = [float(chosen[name]) for name in ("sum_of_coefficients", "single_unit_root")]
    more = {"tightness": chosen["tightness"], "looseness": looseness, "mean": prior["mean"]}
    compare_fit(comparison, model, standardised, "kernel_posterior", **more)
