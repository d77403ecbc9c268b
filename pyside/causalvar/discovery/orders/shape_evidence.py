"""The shape of the shocks as a second witness to any arrow, and the dates that it leans on."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.errors import counted, listed
from causalvar.core.limits import within_limit
from causalvar.core.types import Array
from causalvar.discovery.arrows import STRONG
from causalvar.discovery.orders.best_order import MOST_VARIABLES, TIE, explore, masks_of
from causalvar.discovery.orders.margins import Ranking
from causalvar.discovery.orders.shape_score import ShapeScorer
from causalvar.discovery.tiers import checked_tiers, precedence
from causalvar.identification.statistical.shared_volatility import (
    shared_volatility_scores,
    without_extremes,
)
from causalvar.io.dates.labels import date_label
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import SVAR, Model

HANDFUL = 5


class Verdict(NamedTuple):
    """How far the best order is ahead of the best that reverses one pair.

    ``rows`` are the fewest, up to `HANDFUL`, without which a strong margin is no longer strong;
    there are none if it is weak already or stands. ``margin_without`` is what is left without
    them, or else without the handful that favour it most.
    """

    margin: float
    rows: list[int]
    margin_without: float


def beats_shared_volatility(fit: Fit, ranking: Ranking) -> bool:
    """Whether the best order is well ahead of the same fat tails with no direction in them.

    Any two huge dates lie near the axes of some order, so half that lead must be left without them.
    """
    resid = fit.weighted_resid
    if not shared_volatility_scores(resid)[1] - ranking.score > STRONG:
        return False
    rest = without_extremes(resid)
    score = ShapeScorer(rest[None]).by_row(masks_of(ranking.best)).sum()
    return bool(shared_volatility_scores(rest)[1] - score > STRONG / 2)


def shape_verdicts(model: Model, tiers: Any = None) -> pd.DataFrame:
    """What shape says of each pair: ``cause effect margin dates margin_without strong``.

    ``cause`` comes before ``effect`` in the best order. ``dates`` lists those that a margin over 6
    rests on, if a handful do; see `Verdict`. A model that a search made is examined by the
    residuals of its general model. A pair that the tiers settle has an infinite margin. A
    ``strong`` verdict has a margin over 6, in an order that `beats_shared_volatility`.
    """
    while model.general is not None:
        model = model.general
    fit, names = model._fit, model.names
    within_limit(len(names), MOST_VARIABLES, "variables in an order search", "Choose fewer.")
    before = precedence(checked_tiers(tiers, names), names)
    ranking = Ranking(*explore(ShapeScorer(fit.weighted_resid[None]), before))
    directed = beats_shared_volatility(fit, ranking)
    rows = [
        (names[cause], names[effect], margin, _dates(fit, rows), without)
        for (cause, effect), (margin, rows, without) in _verdicts(
            fit, ranking, ranking.best
        ).items()
    ]
    table = pd.DataFrame(rows, columns=["cause", "effect", "margin", "dates", "margin_without"])
    return table.assign(strong=table["margin"] > (STRONG if directed else np.finfo(float).max))


def ordered_arrows(structure: SVAR) -> list[tuple[str, str]]:
    """A recursive model's ``(cause, effect)`` pairs, in causal order."""
    order = structure.order
    return [
        (cause, effect) for cause in order for effect in order if cause in structure.parents[effect]
    ]


def cross_examine(found: SVAR, tiers: Any = None) -> pd.DataFrame:
    """Each arrow of a recursive SVAR: ``cause effect shape shape_margin dates margin_without``.

    ``shape`` is ``agrees`` or ``conflicts`` if the verdict is strong, and otherwise ``silent``.
    Both margins are negative if they favour the reverse. Without ``tiers``, shape may contradict
    those that the model assumed.
    """
    said = {}
    for cause, effect, margin, dates, without, strong in shape_verdicts(found, tiers).to_numpy():
        said[cause, effect] = ("agrees" if strong else "silent", margin, dates, without)
        said[effect, cause] = ("conflicts" if strong else "silent", 0 - margin, dates, 0 - without)
    rows = [(*arrow, *said[arrow]) for arrow in ordered_arrows(found)]
    columns = ["cause", "effect", "shape", "shape_margin", "dates", "margin_without"]
    return pd.DataFrame(rows, columns=columns)


def shape_notes(fit: Fit, ranking: Ranking, found: Array, directed: bool) -> list[str]:
    """Whether shape says nothing of these arrows, or says it on the strength of a few dates."""
    verdicts = _verdicts(fit, ranking, found)
    margins = [verdict.margin for verdict in verdicts.values() if verdict.margin < np.inf]
    if margins and max(margins) <= STRONG:
        return [
            "Shape directs no arrow: the shocks are too near normal, or their tails are too thin."
        ]
    shared = (
        "Shape directs no arrow, whatever its margin: one volatility that all shocks share, or a "
        "few huge dates, explains their tails about as well, and that has no direction."
    )
    return ([shared] if margins and not directed else []) + _handful_notes(fit, verdicts)


def _handful_notes(fit: Fit, verdicts: dict[tuple[int, int], Verdict]) -> list[str]:
    leaning = [verdict.rows for verdict in verdicts.values() if verdict.rows]
    if not leaning:
        return []
    rows, counts = np.unique(np.concatenate(leaning), return_counts=True)
    dates = _dates(fit, rows[np.argsort(-counts, kind="stable")[:HANDFUL]].tolist())
    return [
        f"The direction of {counted(len(leaning), 'arrow')} rests on a handful of dates, "
        f"{'chiefly ' if len(rows) > HANDFUL else ''}{listed(dates, quote=False)}: without "
        f"{HANDFUL} or fewer, "
        f"{'its' if len(leaning) == 1 else 'each'} margin falls under {STRONG:g}."
    ]


def _dates(fit: Fit, rows: list[int]) -> list[str]:
    return [date_label(date) for date in fit.design.index[sorted(rows)]]


def _verdicts(fit: Fit, ranking: Ranking, pairs: Array) -> dict[tuple[int, int], Verdict]:
    resid, verdicts = fit.weighted_resid, {}
    # Many pairs have one rival order.
    by_rival: dict[bytes, Verdict] = {}
    for cause, effect in np.argwhere(pairs).tolist():
        arrows, margin = ranking.without(cause, effect)
        if not STRONG < margin < np.inf:
            verdicts[cause, effect] = Verdict(margin * (margin > TIE), [], np.nan)
            continue
        if (key := arrows.tobytes()) not in by_rival:
            by_rival[key] = _examine(resid, masks_of(ranking.best), masks_of(arrows), margin)
        verdicts[cause, effect] = by_rival[key]
    return verdicts


def _examine(resid: Array, best: Array, rival: Array, margin: float) -> Verdict:
    """Leave out the row that favours the best order most, fit both orders again, and repeat."""
    nobs, k = resid.shape
    rows = np.arange(nobs)
    gone: list[int] = []
    while True:
        scorer = ShapeScorer(resid[None, rows])
        favour = scorer.by_row(rival) - scorer.by_row(best)
        if gone and favour.sum() <= STRONG:
            return Verdict(margin, gone, float(favour.sum()))
        if len(gone) == HANDFUL or len(rows) <= k + 1:
            return Verdict(margin, [], float(favour.sum()))
        gone.append(int(rows[favour.argmax()]))
        rows = np.delete(rows, favour.argmax())
