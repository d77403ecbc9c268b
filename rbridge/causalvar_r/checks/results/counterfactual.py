"""A counterfactual: R solves the stacked rule, at the estimate and in each draw."""

from typing import Any

import numpy as np

from causalvar.models.base.draws import parameters_of
from causalvar.policy.rules import checked_rules
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.results.exog import ask, compare_together, stack_of


def check(comparison: ComparisonTable, result: Any, model: Any, options: dict[str, Any]) -> None:
    """The three responses with their bands, the shocks needed, and the share missed."""
    shocks, horizon = model._fit.shock_labels, result.horizons[-1]
    shock, rules = (
        shocks.names.index(result.shock_names[0]),
        checked_rules(options["hold"], result.names)[0],
    )
    lag, rule, variable = np.nonzero(rules)
    spec = {
        "shock": shock + 1,
        "using": [shocks.names.index(name) + 1 for name in result.needed],
        "lag": lag,
        "rule": rule + 1,
        "variable": variable + 1,
        "weight": rules[lag, rule, variable],
        "horizon": horizon,
        "through": horizon if options["through"] is None else int(options["through"]),
        "dates": len(result.needed),
        "anchor": shocks.anchors[shock] + 1,
        "size": np.nan
        if options["size"] is None
        else float(options["size"]) * (shocks.signs[shock] or 1),
        "sums": np.isin(result.names, result.cumulative).astype(int),
        "scale": 1.0,
        "levels": list(result.bands),
        "interval": "percentile",
    }
    three = [result, result.baseline, result.difference]
    compare_together(
        comparison, "counterfactual, baseline and difference", three, model, spec, options
    )
    theirs = ask("offset_at", stack_of(parameters_of(model._fit), model), spec)
    if result.modesty:
        needed = result.needed.to_numpy().ravel()
        comparison.compare("shocks needed", lambda: needed, theirs, lambda r: r["needed"])
        comparison.compare(
            "share missed", lambda: 1 + result.missed, theirs, lambda r: 1 + r["missed"]
        )
