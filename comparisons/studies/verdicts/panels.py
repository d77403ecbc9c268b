"""The judgements on a panel: shared shocks, poolability, and Granger tests in short units."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

import causalvar as cv
from causalvar.core.notes import has_note
from comparisons.studies.panels import Truth, fitted
from comparisons.studies.verdicts import Verdict


def _shared(model: Any) -> bool:
    return has_note(model.notes, "shared_shocks")


def _differ(model: Any) -> bool:
    return cv.each_unit(model).poolability.pvalue < 0.05


def _causes(cause: str) -> Callable[[Any], bool]:
    return lambda model: cv.granger(model, cause, "x" if cause == "z" else "z").pvalue < 0.05


def rows(samples: int) -> list[Verdict]:
    """Each judgement on a truth where it is false, and on one where it is true."""

    def share(given: Callable[[Any], bool], truth: Truth, **options: Any) -> float:
        with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
            return float(
                np.mean([given(fitted(truth, seed, **options)) for seed in range(samples)])
            )

    def row(name: str, given: Any, false: Truth, true: Truth, **options: Any) -> Verdict:
        shares = [share(given, truth, **options) for truth in (false, true)]
        return Verdict(name, str(false), shares[0], str(true), shares[1], samples)

    shared, differ, short = "the units share shocks", "poolability is rejected", Truth(40, 30)
    return [
        row(shared, _shared, Truth(8, 40), Truth(20, 40, 0.1)),
        row(shared, _shared, Truth(3, 20, skewed=True), Truth(5, 40, 0.3)),
        row(shared, _shared, Truth(20, 40, turbulent=True), Truth(20, 40, 0.3, unequal=True)),
        row(
            f"{shared}, beyond the time effects",
            _shared,
            Truth(20, 40, skewed=True),
            Truth(40, 30, 0.3, unequal=True),
            time_effects=True,
        ),
        row(differ, _differ, short, Truth(40, 30, spread=0.2)),
        Verdict(
            "Granger causality in short units",
            f"{short}, no effect",
            share(_causes("z"), short),
            f"{short}, an effect of 0.1",
            share(_causes("x"), short),
            samples,
        ),
    ]
