"""How often a search finds each arrow again."""

from typing import ClassVar

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import whole
from causalvar.core.errors import ModelError, counted, listed
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array, Workers
from causalvar.models.base.draws import Draws
from causalvar.models.base.model import SVAR, fit_of, unnamed
from causalvar.resampling.bootstrap import bootstrap
from causalvar.resampling.settings import settings_for

# An arrow that the model lacks is printed if this share of the draws finds it.
_WORTH_PRINTING = 0.1


@record
class ArrowSupport(Result):
    """The share of bootstrap draws in which the search finds each same-period arrow.

    Attributes
    ----------
    table : DataFrame
        ``cause effect share status``: the model's arrows (``found``), then those that only draws
        have: the ``reversed`` ones, and those between variables that the model leaves unlinked
        (``absent``).
    draw_count : int
        How many draws the shares rest on.
    seed : int
        The seed of the draws.
    """

    table: pd.DataFrame
    draw_count: int
    seed: int
    # The variables, in the model's causal order.
    _order: list[str]

    _chart: ClassVar[str] = "arrow_support"

    def _summary(self) -> Summary:
        table = self.table
        shown = table[(table.status == "found") | (table.share >= _WORTH_PRINTING)]
        parts: Summary = [
            f"Support for same-period arrows, from {counted(self.draw_count, 'draw')}"
        ]
        if len(shown):
            parts.append(Table("Share of draws in which the search finds each arrow", shown))
        if hidden := len(table) - len(shown):
            parts.append(
                f"The table also lists {counted(hidden, 'arrow')} that under "
                f"{_WORTH_PRINTING:.0%} of the draws find."
            )
        return parts if len(table) else [*parts, "Neither the model nor any draw has an arrow."]


@record
class ArrowStatistic:
    """Which arrows each draw has."""

    def __call__(self, draws: Draws) -> Array:
        """``[n, cause, effect]``."""
        return draws.free[:, -draws.design.k :].astype(float)


@by_case()
def arrow_support(
    found: SVAR,
    *,
    draws: int = 200,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> ArrowSupport:
    r"""Repeat a model's search on bootstrap samples, and count each arrow.

    .. math:: \text{share}(j \to i) = \frac{1}{B} \sum_{b=1}^{B} 1[j \to i \text{ in draw } b]

    The samples are those of `irf`'s default bands: they come from the general model, and each
    breaks its ties at random. A share measures how stable the search is, and is not the chance
    that the arrow is true: if the search's assumptions fail, a wrong arrow can be found every time.

    Parameters
    ----------
    found : SVAR
        From `discover`, or from `gets` of a recursive SVAR.
    draws : int
        The number of samples. With 200, a share has a standard error of at most 0.035.
    seed : int, optional
        The same seed gives the same numbers on any number of workers.
    workers : int or Dask client, optional
        By default all cores.
    progress : bool, optional
        By default a bar appears on a terminal after a second.

    Returns
    -------
    ArrowSupport
        With ``table``: ``cause effect share status``. The status is ``found`` for the model's own
        arrows, and ``reversed`` or ``absent`` for those that only draws have.

    See Also
    --------
    discover, weigh

    References
    ----------
    Efron and Tibshirani (1993)

    Examples
    --------
    >>> import causalvar as cv
    >>> data = cv.datasets.us_macro()[["gdp", "unemployment", "rate"]]
    >>> found = cv.discover(cv.var(data, lags=2), tiers=[["gdp", "unemployment"], ["rate"]])
    >>> support = cv.arrow_support(found, draws=100, seed=1)
    >>> support.table.columns.tolist()
    ['cause', 'effect', 'share', 'status']
    """
    fit, found = fit_of(found, "arrow_support"), unnamed(found)
    if not found._is_recursive or found.recipe[-1].held is None:
        raise ModelError(
            "arrow_support needs arrows that a search found, and this model's structure was not "
            "searched for. Give it the result of cv.discover, or of cv.gets on a recursive cv.svar."
        )
    settings = settings_for(
        found.nobs, whole(draws, "draws", 1), seed=seed, workers=workers, progress=progress
    )
    values, _, notes, _, _ = bootstrap(found, ArrowStatistic(), settings)
    table = _support_table(fit.free[fit.design.m :], values.mean(axis=0), found.names)
    return ArrowSupport(
        table=table,
        draw_count=len(values),
        seed=settings.seed,
        _order=list(found.order),
        notes=(*_support_notes(table, assumed="rivals" not in found._parts), *notes),
    )


def _support_table(arrows: Array, shares: Array, names: list[str]) -> pd.DataFrame:
    kinds = np.select([arrows, arrows.T], [0, 1], 2)
    cause, effect = np.nonzero(arrows | (shares > 0))
    sequence = np.lexsort((-shares[cause, effect], kinds[cause, effect]))
    cause, effect, labels = cause[sequence], effect[sequence], np.array(names, dtype=object)
    return pd.DataFrame(
        {
            "cause": labels[cause],
            "effect": labels[effect],
            "share": shares[cause, effect],
            "status": np.array(["found", "reversed", "absent"], dtype=object)[kinds[cause, effect]],
        }
    )


def _support_notes(table: pd.DataFrame, *, assumed: bool) -> list[str]:
    notes = ["A share says how stable the search is, not how likely the arrow is to be true."]
    if assumed:
        notes.append("The order was assumed, so a draw can lose an arrow but never reverse it.")
    rare = table[(table.status == "found") & (table.share < 0.5)]
    if len(rare):
        arrows = listed(rare.cause + " -> " + rare.effect, quote=False)
        notes.append(f"Fewer than half of the draws find {arrows}.")
    return notes
