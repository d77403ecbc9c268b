"""A conjugate posterior against a regression on further rows in base R."""

from pathlib import Path
from typing import Any

import numpy as np

from causalvar.core.types import Array
from causalvar.models.bayes.pandemic import ages
from causalvar_r.checks.comparison import ITERATED, ComparisonTable
from causalvar_r.checks.standardised import StandardisedData, asker

ask = asker(Path(__file__).with_name("prior.R"))


def posterior_in_r(model: Any, unit: Array, **changes: Any) -> Any:
    """R's posterior for the data over ``unit``. The prior speaks of levels, so none is centred."""
    sample, chosen = model._fit.design.sample, model.hyperparameters
    options = model.recipe[0].options
    spec = {
        "y": sample.values / unit,
        "start": sample.values / unit,
        "terms": sample.terms(0, len(sample.values)) if sample.term_labels else None,
        "fixed": len(sample.deterministic_labels),
        "p": model.lags,
        "unit": sample.unit_of,
        "period": sample.periods,
        "date": sample.date_of if sample.time_effects else None,
        "age": ages(sample, options["pandemic"]),
        "scales": chosen.get("pandemic_scales", (1, 1, 1, 0)),
        "deviations": 1.0,
        "tightness": chosen["tightness"],
        "looseness": [chosen["sum_of_coefficients"], chosen["single_unit_root"]],
        "mean": options["mean"],
        "sums": options["mean"] if options.get("sums_at_mean") else np.ones(len(unit)),
    }
    return ask("prior_posterior", spec | changes)


def compare_moments(
    comparison: ComparisonTable, model: Any, unit: Array, ours: Any, theirs: Any, suffix: str = ""
) -> None:
    """Compare a pair of coefficients and covariance with R's, which are for data over ``unit``."""
    design, square = model._fit.design, np.outer(unit, unit)
    to_ours = (
        unit / np.r_[np.tile(unit, design.lags), np.ones(len(design.sample.term_labels))][:, None]
    )
    comparison.compare(
        f"coefficients{suffix}",
        lambda: ours[0],
        theirs,
        lambda r: r["coef"] * to_ours,
        unit=unit / design.scale[: design.m, None],
    )
    comparison.compare(
        f"covariance{suffix}", lambda: ours[1], theirs, lambda r: r["sigma"] * square, unit=square
    )


def check(comparison: ComparisonTable, model: Any, standardised: StandardisedData) -> None:
    """Compare the posterior means and the evidence, given the hyperparameters."""
    fit, unit = model._fit, standardised.unit
    theirs = posterior_in_r(model, unit)
    compare_moments(comparison, model, unit, (fit.coef[: fit.design.m], fit.sigma), theirs)
    evidence = model.log_evidence + fit.design.free_rows * np.log(unit).sum()
    comparison.compare(
        "log evidence", lambda: evidence, theirs, lambda r: r["evidence"], tolerance=ITERATED
    )
    comparison.skip(["the choice of hyperparameters", "bands"], "R is given the hyperparameters.")
