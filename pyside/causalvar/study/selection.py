"""Choosing the effects to lead with, and allowing for that choice."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from causalvar.causality.table import CausalityTable
from causalvar.core.types import Array
from causalvar.dynamics.irf import Responses
from causalvar.models.base.build import NEAR_ONE
from causalvar.models.base.model import Model
from causalvar.study.effects import (
    Effect,
    anchor_of,
    effects_of,
    ends_of,
    is_assumed,
    is_clear,
    leading_shock,
    spread_of,
)

# How many tests a pair's horizons count as: its impact, and its later path. Near a unit root the
# bands of one order cover too little, and simulations on random walks ask for more.
_TESTS, _TESTS_NEAR_UNIT_ROOT = 2, 8
_COLUMNS = {"shock": object, "response": object, "horizon": int, "size": float, "clear": bool}


class Headline(NamedTuple):
    """The leading shock's impact on its anchor, and the effects stated, the best measured first."""

    impact: Effect
    effects: list[Effect]


def effects_table(
    lead: Responses, options: dict[str, Any], model: Model, causality: CausalityTable | None
) -> pd.DataFrame:
    """``shock response horizon size clear``: each pair's largest clear effect, or else its best.

    A pair is clear if a band excludes zero by Bonferroni's bound over the pairs and horizons. It is
    clear too if a band excludes zero and the Granger test, which is one test of all horizons,
    passes that bound over the pairs. The shock with the most clear effects comes first, and within
    a shock the best measured.
    """
    shocks = [j for j, name in enumerate(lead.shock_names) if options.get("shock") in (name, None)]
    anchors = {j: anchor_of(lead, j, options) for j in shocks}
    pairs = [(i, j) for j in shocks for i in range(len(lead.names)) if i != anchors[j]]
    errors, pvalues, rows = _errors_from_zero(lead), _granger_pvalues(causality), []
    # The range over all orders is wide enough by itself.
    in_all_orders = lead.least is not None and not (options.get("tiers") or options.get("signs"))
    persistent = (model.roots[:1] > NEAR_ONE).any() and not in_all_orders
    tests = min(_TESTS_NEAR_UNIT_ROOT if persistent else _TESTS, len(lead.point))
    alone, among_horizons = is_clear(lead), clear_of_chance(lead, tests)
    among_all = clear_of_chance(lead, len(pairs) * tests)
    for i, j in pairs:
        pvalue = pvalues.get((lead.names[anchors[j]], lead.names[i]), 1.0)
        predicts = lead.level is not None and pvalue * len(pairs) < 1 - lead.level
        clear = among_all[:, i, j].any() or (predicts and alone[:, i, j].any())
        sizes = np.abs(lead.point[:, i, j])
        merits = (
            sizes * among_horizons[:, i, j],
            errors[:, i, j] * alone[:, i, j],
            errors[:, i, j],
        )
        effect = Effect(int(next(filter(np.any, merits), sizes).argmax()), i, j)
        if not is_assumed(lead, effect, options):
            names = lead.shock_names[j], lead.names[i]
            rows.append((*names, effect.horizon, lead.point[effect], clear, errors[:, i, j].max()))
    table = pd.DataFrame(rows, columns=[*_COLUMNS, "errors"]).astype(_COLUMNS)
    table = table.sort_values(["clear", "errors"], ascending=False, ignore_index=True)
    counts = table.groupby("shock", sort=False)["clear"].sum()
    ranks = counts.rank(method="first", ascending=False)
    table = table.sort_values("shock", key=lambda names: names.map(ranks), kind="stable")
    return table[list(_COLUMNS)].reset_index(drop=True)


def _granger_pvalues(causality: CausalityTable | None) -> dict[tuple[str, str], float]:
    if causality is None:
        return {}
    table = causality.table
    pvalues = table["small_sample_pvalue"].fillna(table["pvalue"])
    return dict(zip(zip(table["cause"], table["effect"], strict=True), pvalues, strict=True))


def clear_of_chance(responses: Responses, tests: int) -> Array:
    """The cells that are clear of zero by Bonferroni's bound for so many, at the bands' level."""
    if responses.level is None:
        return np.zeros(responses.point.shape, dtype=bool)
    # The ends of a band from n draws are about as uncertain as a variance on n / 2 degrees.
    freedom = responses.draw_count / 2 or np.inf
    critical = -special.stdtrit(freedom, (1 - responses.level) / 2 / max(tests, 1))
    return is_clear(responses) & (_errors_from_zero(responses) > critical)


def _errors_from_zero(responses: Responses) -> Array:
    """How many standard errors, read off the band, part zero from the nearer end of the range."""
    least, most = ends_of(responses)
    distance, margin = np.maximum(least, -most).clip(0), spread_of(responses)
    if responses.level is None or responses.lower is None or responses.upper is None:
        return distance / margin
    towards_zero = np.where(least > 0, least - responses.lower, responses.upper - most)
    return distance / np.fmax(margin, towards_zero) * special.ndtri((1 + responses.level) / 2)


def places_of(lead: Responses, rows: pd.DataFrame) -> list[Effect]:
    """Rows of an `effects_table` as cells of the responses."""
    return [
        Effect(int(horizon), lead.names.index(response), lead.shock_names.index(shock))
        for shock, response, horizon in zip(
            rows["shock"], rows["response"], rows["horizon"], strict=True
        )
    ]


def headline_of(lead: Responses, options: dict[str, Any], table: pd.DataFrame | None) -> Headline:
    """What a study leads with. Without bands, or in a study that has no table, signs decide."""
    if table is None or table.empty or lead.level is None:
        shock = leading_shock(lead, options)
        found = effects_of(lead, shock, anchor_of(lead, shock, options))
        effects = [each for each in found if not is_assumed(lead, each, options)]
    else:
        name = table["shock"].iloc[0]
        shock = lead.shock_names.index(name)
        effects = places_of(lead, table[table["clear"] & (table["shock"] == name)])
    return Headline(Effect(0, anchor_of(lead, shock, options), shock), effects)
