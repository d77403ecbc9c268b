"""The restrictions as tables: as a model hands them out, and as it prints them."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from causalvar.identification.signs.accepted import AcceptedSampler
from causalvar.identification.signs.restrictions import LONG_RUN, SignRestrictions
from causalvar.models.base import algebra
from causalvar.resampling.intervals import bands_of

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


def equations_table(restrictions: SignRestrictions, draws: AcceptedSampler) -> pd.DataFrame:
    """Variables by shocks: the medians of the restricted equations, with 1 on the anchor."""
    names, columns = draws.design.names, {}
    equations = algebra.inverse_covariance(draws.sigma) @ draws.impact
    for shock in sorted({each.shock for each in restrictions.equation}):
        signs = {each.variable: each.sign for each in restrictions.equation if each.shock == shock}
        # Without an anchor that the equation holds, a variable whose sign there is known serves.
        anchor = restrictions.labels(names).anchors[shock]
        choices = [anchor, *sorted(signs, key=lambda at: -signs[at]), *range(len(names))]
        first = next(at for at in choices if at >= 0 and signs.get(at) != 0)
        scaled = equations[:, :, shock] / equations[:, [first], shock]
        medians = bands_of(scaled, [0.0], weights=draws.weight)[0.0][0]
        zero = [signs.get(at) == 0 for at in range(len(names))]
        columns[restrictions.shocks[shock]] = np.where(zero, 0.0, medians)
    return pd.DataFrame(columns, list(names))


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
