"""What a model's printed summary holds."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import counted
from causalvar.core.result import Summary, Table, Test
from causalvar.io.dates.labels import date_label, has_dates

# The fields that print, in this order, if the model has them.
_CAPTIONS = {
    "beta": "Cointegrating relations (beta)",
    "beta_stderr": "Standard errors of beta",
    "alpha": "Adjustment (alpha)",
    "arrows": "Same-period arrows",
    "rivals": "Rival structures, nearest first",
    "a": "A, in A u = B e",
    "a_stderr": "Standard errors of A",
    "b": "B, in A u = B e",
    "impact": "Impact of one-standard-deviation shocks (columns) on the variables (rows)",
    "b_stderr": "Standard errors of B",
    "long_run": "Long-run effects",
    "long_run_stderr": "Standard errors of the long-run effects",
    "tails": "Each shock's Student-t degrees of freedom, and likelihood ratio against the normal",
    "variance_ratios": "Variance of each shock after the break, over that before",
    "first_stage": "Strength of the instruments",
    "strength": "Strength of the instruments",
}
_MOST_RIVALS = 5


def model_summary(model: Any, *, equations: bool = True) -> Summary:
    """The sample, the coefficients, the model's own tables and its tests."""
    facts = _rows_fitted(model._fit.design)
    # An incomplete system has neither a likelihood nor a reduced form, as its note says.
    if not model._parts.get("endogenous"):
        facts += f"; log-likelihood {model.loglik:.2f}"
        facts += f"; largest root {model.roots[0]:.4f}" if model.lags else ""
    parts: Summary = [f"{model._title}, {counted(model.lags, 'lag')}", f"{facts}."]
    if model._is_recursive:
        parts.append(f"Order: {', '.join(model.order)}.")
    if "log" in model._parts:
        parts.append(
            f"The search deleted {counted(len(model.log), 'coefficient')} and left "
            f"{model._fit.free.sum():,}; its log says why."
        )
    if len(model._parts.get("signs", ())):
        parts.append(Table(_signs_caption(model), model.signs))
    if model._is_posterior:
        parts.append(_prior_line(model))
        parts += [Table("Posterior means of the coefficients", model.coef)] if equations else []
    elif equations and model._fit.free.any():
        parts.append(Table("Coefficients (* p < 0.05, ** p < 0.01)", _starred(model)))
    return [*parts, *_own_tables(model), *_test_lines(model)]


def _rows_fitted(design: Any) -> str:
    index, units, rows = design.index, design.sample.units, counted(design.nobs, "row")
    if len(design.runs) > max(len(units), 1):
        rows += f" in {len(design.runs):,} runs"
    if units:
        rows += f" of {counted(len(units), 'unit')}"
        rows += ", with time effects" if design.sample.time_effects else ""
        if not has_dates(index):
            return rows
        index = index.sort_values()
    return f"{rows}, {date_label(index[0])} to {date_label(index[-1])}"


def _prior_line(model: Any) -> str:
    values = (
        f"{name} {' '.join(f'{each:.4g}' for each in np.ravel(value))}"
        for name, value in model.hyperparameters.items()
        if value
    )
    evidence = f"; log evidence {model.log_evidence:.2f}" if "log_evidence" in model._parts else ""
    return f"Minnesota prior: {', '.join(values)}{evidence}."


def _signs_caption(model: Any) -> str:
    design = model._fit.design
    longest = design.lag_of.max(initial=0)
    places = ["same period"] if model._shown_rows > design.m else []
    places += [f"lags 1 to {longest}" if longest > 1 else "lag 1"] if longest else []
    layout = f", as {' | '.join(places)}" if places else ""
    return f"Signs in each equation{layout} (+ -: significant at 5%; dot: not; 0: excluded)"


def _own_tables(model: Any) -> list[Table]:
    fields = {name: getattr(model, name, None) for name in _CAPTIONS}
    tables = {name: pd.DataFrame(each) for name, each in fields.items() if each is not None}
    captions = dict(_CAPTIONS)
    for name in ("a", "b"):
        if name in tables and np.array_equal(tables[name], np.eye(len(model.names))):
            del tables[name]
            tables.pop(f"{name}_stderr", None)
    if "b" in tables and np.allclose(tables["b"], tables["impact"], rtol=1e-9, atol=0):
        del tables["b"]
        captions["b_stderr"] = "Standard errors of the impact"
    if (rivals := tables.get("rivals")) is not None:
        wide = ["order", "arrows"] if "change" in rivals else []
        tables["rivals"] = rivals.drop(columns=wide).head(_MOST_RIVALS)
        captions["rivals"] += (
            f" ({_MOST_RIVALS} of {len(rivals)})" if len(rivals) > _MOST_RIVALS else ""
        )
    return [Table(captions[name], table) for name, table in tables.items() if len(table)]


def _test_lines(model: Any) -> list[str]:
    """A line for each test, but only one for tests that come to the same."""
    lines: dict[str, str] = {}
    for test in (*model._parts.values(), model.overid):
        if isinstance(test, Test) and test.df:
            lines.setdefault(test._verdict(), f"{test.name}. Null: {test.null}. {test._verdict()}.")
    return list(lines.values())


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
    spread = "posterior standard deviations" if model._is_posterior else "standard errors"
    caption = f"{model._title}; {spread} in parentheses"
    return Table(caption, pd.DataFrame(rows, labels, model.names))
