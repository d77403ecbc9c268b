"""Reading what a counterfactual holds at zero, and applying that to responses."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import as_list, number, positions
from causalvar.core.errors import ModelError, listed
from causalvar.core.types import Array
from causalvar.models.base.design import lag_label

_FORM = (
    'hold is a variable, a rule such as {"rate": 1, "rate.l1": -0.5, "inflation": -0.75}, or a '
    "list of these."
)


def checked_rules(hold: Any, names: Sequence[str]) -> tuple[Array, str]:
    """The weights ``[lag, rule, variable]`` of the sums held at zero, and those in words."""
    given = [hold] if isinstance(hold, Mapping | pd.Series) else as_list(hold)
    if hold is None or not given:
        raise ModelError(_FORM)
    cells = {
        lag_label(name, lag): (lag, place)
        for lag in range(limits.LAGS + 1)
        for place, name in enumerate(names)
    }
    cells |= {name: (0, place) for place, name in enumerate(names)}
    rules, words = np.zeros((limits.LAGS + 1, len(given), len(names))), []
    for rule, each in enumerate(given):
        # R writes a rule as named numbers.
        terms = dict(each.items()) if isinstance(each, Mapping | pd.Series) else {str(each): 1}
        positions([label for label in terms if label not in cells], names, "hold")
        for label, weight in terms.items():
            lag, place = cells[label]
            rules[lag, rule, place] += number(weight, f"hold: the weight of '{label}'")
        if not rules[:, rule].any():
            raise ModelError(f"a rule needs a weight that is not zero: {_FORM}")
        words.append(_in_words(terms))
    return rules[: np.flatnonzero(rules.any(axis=(1, 2)))[-1] + 1], listed(words, quote=False)


def _in_words(terms: dict[str, Any]) -> str:
    """``rate - 0.5 rate.l1``."""
    words: list[str] = []
    for label, weight in terms.items():
        if weight < 0 or words:
            words.append("-" if weight < 0 else "+")
        words.append(label if abs(weight) == 1 else f"{abs(weight):.3g} {label}")
    return " ".join(words)


def departures(rules: Array, paths: Array) -> Array:
    """``[n, horizon, rule, shock]``: the rules' sums, where all is zero before impact."""
    total = rules[0] @ paths
    for lag, weights in enumerate(rules[1 : paths.shape[1]], start=1):
        total[:, lag:] += weights @ paths[:, :-lag]
    return total
