"""What a model's printed summary holds."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import counted
from causalvar.core.result import Summary, Table, Test

# The fields that print, in this order, if the model has them.
_CAPTIONS = {
    "beta": "Cointegrating relations (beta)",
    "alpha": "Adjustment (alpha)",
    "arrows": "Same-period arrows",
    "rivals": "Rival structures, nearest first",
    "a": "A, in A u = B e",
    "b": "B, in A u = B e",
    "impact": "Impact of one-standard-deviation shocks (columns) on the variables (rows)",
    "long_run": "Long-run effects",
    "variance_ratios": "Variance of each shock after the break, over that before",
    "first_stage": "Strength of the instruments",
    "signs": "Signs by lag (+ or -: significant at 5%; a dot: not significant; 0: excluded)",
}


def model_summary(model: Any, *, equations: bool = True) -> Summary:
    """The sample, the coefficients, the model's own tables and its tests."""
    index = model._fit.design.index
    span = f"{date_text(index[0])} to {date_text(index[-1])}"
    facts = f"{counted(model.nobs, 'row')}, {span}; log-likelihood {model.loglik:.2f}"
    root = f"; largest root {model.roots[0]:.4f}" if model.lags else ""
    parts: Summary = [f"{model._title}, {counted(model.lags, 'lag')}", f"{facts}{root}."]
    if "order" in model._parts:
        parts.append(f"Order: {', '.join(model.order)}.")
    if equations and "signs" not in model._parts:
        parts.append(Table("Coefficients (* p < 0.05, ** p < 0.01)", _starred(model)))
    for name, caption in _CAPTIONS.items():
        table = getattr(model, name, None)
        if table is not None and len(table):
            parts.append(Table(caption, pd.DataFrame(table)))
    tests = [model.overid, *model._parts.values()]
    return parts + [
        f"{test.name}. Null: {test.null}. {test._verdict()}."
        for test in tests
        if isinstance(test, Test)
    ]


def date_text(date: Any) -> str:
    """A row's date or label for a sentence, without a time of day that says nothing."""
    return str(date).removesuffix(" 00:00:00")


def _starred(model: Any) -> pd.DataFrame:
    free = model._fit.free[: model._shown_rows]
    pvalues = model.pvalues.to_numpy()
    stars = np.select([pvalues < 0.01, pvalues < 0.05], ["**", "* "], "  ")
    cells = np.char.add(model.coef.map("{:.4g}".format).to_numpy(str), stars)
    table = pd.DataFrame(np.where(free, cells, "0  "), model.coef.index, model.names)
    return table[free.any(axis=1)]


def regression_table(model: Any) -> Table:
    """Each coefficient with its standard error beneath, as journals print them."""
    free = model._fit.free[: model._shown_rows]
    coef, stderr = model.coef.where(free), model.stderr.where(free)
    rows, labels = [], []
    for label in coef.index[free.any(axis=1)]:
        rows += [list(coef.loc[label]), [(e,) if e == e else e for e in stderr.loc[label]]]
        labels += [label, ""]
    return Table(
        f"{model._title}; standard errors in parentheses", pd.DataFrame(rows, labels, model.names)
    )
