"""The warnings of projections by state and on panels, and the test of linearity."""

from collections.abc import Callable

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.core.notes import has_note
from comparisons.studies import states
from comparisons.studies.verdicts import Verdict


def _share(samples: int, code: str, table: Callable[[int], pd.DataFrame]) -> float:
    results = (
        states.multipliers_of(table(seed), state="slump", horizon=4) for seed in range(samples)
    )
    return float(np.mean([has_note(result.notes, code) for result in results]))


def _low_output(seed: int) -> pd.DataFrame:
    data = states.fiscal(seed)
    return data.assign(slump=data["gdp"] < 0)


def _rare_news(seed: int) -> pd.DataFrame:
    data = states.fiscal(seed)
    return data.assign(news=data["news"].where(data["news"].abs() > 1.8, 0.0))


def _two_slumps(seed: int) -> pd.DataFrame:
    return states.fiscal(seed).assign(slump=np.arange(400) // 80 % 2)


def _edges(samples: int, trim: float) -> float:
    models = (
        cv.threshold_var(states.switching(seed), 1, "z", trim=trim) for seed in range(samples)
    )
    return float(np.mean([has_note(model.notes, "threshold_at_edge") for model in models]))


def rows(samples: int) -> list[Verdict]:
    """One row for each judgement."""
    long, short = (states.panel_coverage(samples, *size) for size in ((4, 200, 0), (40, 30, 0.3)))
    moved = _share(samples, "state_moves", _low_output)
    found = [
        ("the impulse moves the state", "a state that comes by itself",
         _share(samples, "state_moves", states.fiscal), "the state is low output", moved),
        ("the impulse moves the state", "the same, with news in 7% of the rows",
         _share(samples, "state_moves", _rare_news), "the state is low output", moved),
        ("a state has few episodes", "about 20 episodes",
         _share(samples, "few_episodes", states.fiscal),
         "two episodes", _share(samples, "few_episodes", _two_slumps)),
        ("the constants bias projections", "4 units of 200 rows", long[1], "40 of 30", short[1]),
        ("projected units share shocks", "independent units", long[2], "30% shared", short[2]),
        ("linearity is rejected", "a linear VAR", states.rejections(samples, states.linear, 19),
         "two regimes", states.rejections(samples, lambda seed: states.switching(seed, 200), 19)),
        ("the threshold is at the edge", "one well inside trim", _edges(samples, 0.15),
         "one beyond it", _edges(samples, 0.45)),
    ]  # fmt: skip
    return [Verdict(*row, samples) for row in found]
