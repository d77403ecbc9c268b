"""Tests of the cointegration rank."""

from typing import Any

import causalvar as cv
from causalvar_r.checks.cointegrated import check_rank_tests, rank_tests_in_r
from causalvar_r.checks.comparison import ComparisonTable


def model_behind(result: Any, options: dict[str, Any]) -> Any:
    """A VECM on the rows, lags and terms of the tests."""
    shared = {name: options[name] for name in ("trend", "season", "exog", "exclude", "by")}
    lags = None if isinstance(options["data"], cv.Model) else result.lags
    return cv.vecm(options["data"], lags, rank=min(1, len(result.names)), **shared)


def check(comparison: ComparisonTable, result: Any, model: Any, options: dict[str, Any]) -> None:
    """The eigenvalues, both statistics and their p-values."""
    if isinstance(r := rank_tests_in_r(model), str):
        comparison.skip("rank tests", f"R stops: {r}")
    else:
        check_rank_tests(comparison, result, r)
