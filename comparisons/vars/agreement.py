"""The cross-check over many models, as one table."""

import warnings
from collections.abc import Iterable

import pandas as pd

import causalvar as cv
import causalvar_r
from comparisons.vars.planted import planted
from comparisons.vars.specifications import Case
from comparisons.vars.third_opinion import statsmodels_errors


def check_all(cases: Iterable[Case], *, plant: bool = False) -> pd.DataFrame:
    """Every row of every model's cross-check, with statsmodels' error beside it.

    With ``plant``, the column ``planted`` has the verdict once a small error is planted.
    """
    tables = []
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for name, make in cases:
            model = make()
            check = causalvar_r.crosscheck(model)
            table = check.table.assign(verdict=check.verdict)
            if plant:
                table["planted"] = causalvar_r.crosscheck(planted(model)).verdict
            third = table["quantity"].map(statsmodels_errors(model)).astype(float)
            tables.append(table.assign(model=name, statsmodels=third))
    rows = pd.concat(tables, ignore_index=True)
    return rows.assign(quantity=rows["quantity"].str.replace(r"^.*: ", "", regex=True))


def by_quantity(rows: pd.DataFrame) -> pd.DataFrame:
    """How often each quantity agrees, and its worst differences from R and from statsmodels."""
    statuses = ["agrees", "differs", "not compared"]
    counts = pd.crosstab(rows["quantity"], rows["status"]).reindex(columns=statuses, fill_value=0)
    worst = rows.groupby("quantity", sort=False)[["error", "statsmodels"]].max()
    worst = worst.map("{:.0e}".format, na_action="ignore")
    table = counts.join(
        worst.set_axis(["worst against R", "against statsmodels"], axis=1), how="right"
    )
    return table[table["agrees"] + table["differs"] > 0]
