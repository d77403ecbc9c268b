"""Choosing the lag order by information criteria."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import whole
from causalvar.core.errors import counted, listed
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Data
from causalvar.data.exog_lags import with_exog_lags
from causalvar.data.prepare import prepare
from causalvar.data.sample import Sample, Trend
from causalvar.io.dates.labels import period_unit
from causalvar.models.base import algebra
from causalvar.models.base.design import triangular_factor
from causalvar.models.base.design_checks import checked_design, count_of_terms, most_lags
from causalvar.models.base.panel import with_time_effects

CRITERIA = ("aic", "hq", "sc", "fpe")
# Made once: an index of text takes pandas a tenth of a small choice's time.
_COLUMNS = pd.Index(CRITERIA)


@record
class LagSelection(Result):
    """Information criteria by lag order.

    Attributes
    ----------
    table : DataFrame
        ``aic hq sc fpe``, indexed by the number of lags.
    best : dict
        The order that each criterion chooses.
    """

    table: pd.DataFrame
    best: dict[str, int]

    _chart: ClassVar[str] = "lags"

    def _summary(self) -> Summary:
        choices = ", ".join(f"{name.upper()} {order}" for name, order in self.best.items())
        return [
            "Lag order",
            f"Chosen: {choices}.",
            Table("Criteria, all on the same rows", self.table),
        ]

    def to_frame(self) -> pd.DataFrame:
        """One row for each order: ``lags aic hq sc fpe``."""
        return self.table.reset_index()


def select_lags(
    data: Data,
    max_lags: int | None = None,
    *,
    trend: Trend = "const",
    season: int | None = None,
    exog: Data = None,
    exclude: Any = None,
    by: str | None = None,
    time_effects: bool = False,
    exog_lags: int = 0,
) -> LagSelection:
    r"""Compare lag orders 1 to ``max_lags`` on the same n rows (Lütkepohl 2005).

    .. math:: \log\det(U'U / n) + c K m / n

    with m regressors in each of K equations, and c = 2 (AIC), 2 log log n (HQ) or log n (SC).
    FPE is the determinant times :math:`((n + m) / (n - m))^K`.

    Parameters
    ----------
    data : DataFrame, array, dict, polars or Arrow table, or path
        One column for each variable.
    max_lags : int, optional
        By default 10, or 13 for monthly data, lowered until the regressors are at most half the
        rows.
    trend : {"const", "none", "trend", "both"}
        The deterministic terms.
    season : int, optional
        The number of seasons, for centred dummies.
    exog : table, optional
        Variables that enter every equation.
    exclude : date, span, list of these, or "missing", optional
        Dates that count as unobserved, such as ``"2020-03..2020-12"``: no equation uses them, on
        its left or as a lag. ``"missing"`` stands for every row with a hole.
    by : str, optional
        The column that names the unit (country, trial) in a long table. Units share all
        coefficients but the constant, and no lag crosses from one to the next.
    time_effects : bool
        In a panel, a constant for each date, which takes out the shocks that all units share.
        These and the units' constants are absorbed, and not reported.
    exog_lags : int
        How many lags of each ``exog`` column enter too, as in `var`.

    Returns
    -------
    LagSelection
        With ``table``, and ``best``: the order that each of ``aic hq sc fpe`` chooses.

    See Also
    --------
    var, compare

    References
    ----------
    Akaike (1974)
    Hannan and Quinn (1979)
    Lütkepohl (2005)
    Schwarz (1978)

    Examples
    --------
    >>> import causalvar as cv
    >>> cv.select_lags(cv.datasets.us_macro()[["unemployment", "rate"]], 8).best["sc"]
    2
    """
    sample, notes = prepare(data, trend=trend, season=season, exog=exog, exclude=exclude, by=by)
    sample, effect_notes = with_time_effects(with_exog_lags(sample, exog_lags), time_effects)
    return compare_lags(sample, max_lags, notes=[*notes, *effect_notes])


def penalties(nobs: int) -> dict[str, float]:
    """What each criterion charges for a parameter, against twice the log-likelihood."""
    return {"aic": 2.0, "hq": 2 * math.log(math.log(nobs)), "sc": math.log(nobs)}


def compare_lags(
    sample: Sample, max_lags: Any, *, noted: Sequence[str] = CRITERIA, notes: Sequence[str] = ()
) -> LagSelection:
    """The criteria of every order from one QR decomposition, with notes on those ``noted``."""
    most = (
        _default_max_lags(sample)
        if max_lags is None
        else whole(max_lags, "max_lags", 1, limits.LAGS)
    )
    design, design_notes = checked_design(sample, most, kept=False)
    k, n, m = design.k, design.nobs, design.m
    # With the terms first, each order's regressors are a leading block.
    columns = np.r_[k * most : m, : k * most, m : m + k]
    tail = triangular_factor(design.factor[:, columns])[:, m:] * design.scale[m:]
    counts = m - k * most + k * np.arange(most + 1)
    fit = algebra.log_det(np.array([tail[count:].T @ tail[count:] / n for count in counts]))
    counts += design.absorbed
    scores = {name: fit + penalty * k * counts / n for name, penalty in penalties(n).items()}
    scores["fpe"] = fit + k * np.log((n + counts) / (n - counts))
    best = {name: int(score[1:].argmin()) + 1 for name, score in scores.items()}

    notes = [*notes, *design_notes]
    if at_limit := [name.upper() for name in noted if best[name] == most]:
        notes.append(
            f"The choice of {listed(at_limit, quote=False)} lies at the limit of "
            f"{counted(most, 'lag')}, so more might fit better; max_lags sets the limit."
        )
    if at_zero := [name.upper() for name in noted if scores[name].argmin() == 0]:
        notes.append(
            f"By {listed(at_zero, quote=False)}, no lags at all fit better than any order tried: "
            "the data may have no dynamics. lags=0 fits that model."
        )
    with np.errstate(over="ignore"):
        scores["fpe"] = np.exp(scores["fpe"])
    table = pd.DataFrame(
        np.column_stack(list(scores.values()))[1:],
        pd.RangeIndex(1, most + 1, name="lags"),
        _COLUMNS.copy(),  # before pandas 3, tables would share its name
    )
    return LagSelection(table=table, best=best, notes=tuple(notes))


def _default_max_lags(sample: Sample) -> int:
    rows, k = sample.values.shape
    monthly = period_unit(sample.index) == "months"
    roomy = (rows - 2 * count_of_terms(sample)) // (2 * k + len(sample.runs))
    # Every order is judged on the rows that the longest leaves, so short runs must keep half.
    if sample.is_broken:
        roomy = min(roomy, rows // (2 * len(sample.runs)))
    return max(1, min(13 if monthly else 10, roomy, most_lags(sample)))
