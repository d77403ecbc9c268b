"""The restrictions as tables: as a model hands them out, and as it prints them."""

import itertools
import math
from collections.abc import Sequence

import pandas as pd

from causalvar.identification.signs.restrictions import LONG_RUN, SignRestrictions

_SYMBOLS = {1: "+", -1: "-", 0: "0"}


def restrictions_table(restrictions: SignRestrictions, names: Sequence[str]) -> pd.DataFrame:
    """The signs and zeros, in the form that `sign_svar` takes."""
    rows = [
        (
            restrictions.shocks[each.shock],
            names[each.variable],
            math.inf if each.horizon == LONG_RUN else float(each.horizon),
            each.sign,
            each.cumulative,
        )
        for each in restrictions.responses
    ]
    return pd.DataFrame(rows, columns=["shock", "response", "horizon", "sign", "cumulative"])


def narrative_table(restrictions: SignRestrictions, names: Sequence[str]) -> pd.DataFrame:
    """The episodes, with each claim in words."""
    rows = [
        (restrictions.shocks[each.shock], each.date, each.until, each.claim(names))
        for each in restrictions.episodes
    ]
    return pd.DataFrame(rows, columns=["shock", "date", "until", "claim"])


def signs_by_shock(table: pd.DataFrame) -> pd.DataFrame:
    """Variables by shocks, with cells such as ``+ 0..5``."""
    cells = pd.DataFrame("", table["response"].unique(), table["shock"].unique())
    for _, rows in table.groupby(["response", "shock", "sign", "cumulative"], sort=False):
        first = rows.iloc[0]
        text = f"{_SYMBOLS[first['sign']]} {'summed ' if first['cumulative'] else ''}"
        place = (first["response"], first["shock"])
        cells.at[place] = "; ".join(
            filter(None, [str(cells.at[place]), text + _runs(rows["horizon"])])
        )
    return cells


def _runs(horizons: pd.Series) -> str:
    words = []
    for _, pairs in itertools.groupby(enumerate(sorted(horizons)), lambda pair: pair[1] - pair[0]):
        first, *later = (horizon for _, horizon in pairs)
        words.append(f"{first:g}..{later[-1]:g}" if later else f"{first:g}")
    return f"at {', '.join(words)}".replace("at inf", "in the long run").replace("inf", "long run")
