"""An accepted draw under signs, beside gretl's and a bootstrap draw of vars.

Run as ``python -m comparisons.speed.signs [PYTHON [FILE]]``, with ``OMP_NUM_THREADS=1``. PYTHON is
the interpreter of an environment that has ``gretl4py``. FILE has Uhlig's data; without it, a model
of the same size is fitted to simulated data.
"""

import sys
import time
import warnings
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.identification.signs.accepted import MOST_ROTATIONS, RotationJob
from causalvar.identification.signs.arguments import checked_restrictions
from causalvar.identification.signs.reduced_forms import reduced_forms
from causalvar.resampling.settings import settings_for
from comparisons.output import show
from comparisons.papers import uhlig
from comparisons.speed import gretl, jobs
from comparisons.speed.measure import megabytes, once

DRAWS, GRETL_DRAWS, ROUNDS = 5000, 200, 3


def stand_in() -> pd.DataFrame:
    """468 rows of six persistent variables, of which one shock has Uhlig's signs."""
    names = ["gdp", "deflator", "commodities", "total_reserves", "nonborrowed", "rate"]
    impact = np.eye(6) + 0.3 * np.eye(6, k=-1)
    impact[:, 5] = [0.0, -0.1, -0.1, 0.0, -0.1, 1.0]
    return cv.simulate(cv.var_process(0.9 * np.eye(6), impact=impact, names=names), 468, seed=0)


def in_gretl(python: str, data: pd.DataFrame) -> float:
    """The processor seconds of one accepted draw in gretl's SVAR package."""
    signs = [
        f'SVAR_SRplain(&model, "{name}", "policy", "{"+" if sign > 0 else "-"}", {uhlig.THROUGH})'
        for name, sign in uhlig.SIGNS["policy"].items()
    ]
    setup = [
        "include SVAR.gfn",
        "setobs 12 1965:01 --time-series",
        f"list Y = {' '.join(data.columns)}",
        "list Z = const",
        f'bundle model = SVAR_setup("SR", Y, Z, {uhlig.LAGS})',
        f"model.horizon = {uhlig.HORIZON}",
        'model.snames[1] = "policy"',
        *signs,
    ]
    draw = f"SVAR_SRdraw(&model, {GRETL_DRAWS}, 1, 0.68, 1000000)"
    seconds, said = gretl.timed(python, data, setup, draw)
    if "COULDN'T" in said:
        raise RuntimeError("gretl found too few draws")
    return seconds / GRETL_DRAWS


def cost_of_bounds(reduced: Any, forms: int = 256, rounds: int = 7) -> pd.DataFrame:
    """A rotation's time over that under signs alone, with the same reduced forms and tries."""
    sampler = reduced_forms(reduced, settings_for(reduced.nobs, 1, seed=0)).sampler
    where = {"shock": "policy", "horizon": 0}
    level = where | {"response": "rate", "lower": 0.2, "upper": 0.202}
    ratio = where | {"response": "gdp", "lower": -0.005, "upper": 0.005, "per": "rate"}
    kinds = {"signs alone": None, "a level": [level], "a ratio": [ratio]}
    each = {
        name: RotationJob(
            sampler=sampler,
            restrictions=checked_restrictions(
                reduced._fit, uhlig.SIGNS, uhlig.THROUGH, None, bounds
            ),
            design=reduced._fit.design,
            tries=MOST_ROTATIONS,
            seed=0,
            use="rotations",
        )
        for name, bounds in kinds.items()
    }

    def kept(job: RotationJob) -> int:
        return sum(len(job(block)["impact"]) for block in range(forms // job.forms))

    counts = pd.Series({name: kept(job) for name, job in each.items()})
    seconds = pd.DataFrame(
        {name: once(partial(kept, job), time.process_time) for name, job in each.items()}
        for _ in range(rounds)
    )
    ratios = seconds.div(seconds["signs alone"], axis=0).median()
    return pd.DataFrame({"one draw kept in": counts.iloc[0] / counts, "times as long": ratios})


def main(python: str | None = None, path: str | None = None) -> None:
    """Print the time of an accepted draw with its responses and bands, and the peak memory."""
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    data = stand_in() if path is None else cv.read(path)
    reduced, one = cv.var(data, uhlig.LAGS), {"seed": 0, "workers": 1}
    model = cv.sign_svar(reduced, uhlig.SIGNS, through=uhlig.THROUGH, **one)
    bands = partial(cv.irf, model, uhlig.HORIZON, draws=DRAWS, level=0.68, **one)
    rounds, usual = [], jobs.size_named("usual")
    for _ in range(ROUNDS):
        ours = once(bands, time.process_time) / DRAWS
        times = {"causalvar": ours, "vars": jobs.vars_draw(usual)}
        rounds.append(times | ({"gretl": in_gretl(python, data)} if python else {}))
    seconds = pd.DataFrame(rounds)
    ratios = seconds.div(seconds["causalvar"], axis=0)
    table = pd.DataFrame({"µs a draw": 1e6 * seconds.median(), "times as long": ratios.median()})
    show(f"An accepted draw; {model.acceptance:.1%} of rotations pass", table, 0)
    memory = {}
    for through in (0, uhlig.THROUGH, 11, 23):
        each = cv.sign_svar(reduced, uhlig.SIGNS, through=through, **one)
        peak = megabytes(lambda each=each: cv.irf(each, uhlig.HORIZON, **one))
        memory[f"through {through}"] = (1 / each.acceptance, peak)
    columns = ["rotations a draw", "MB"]
    show("Memory of 1,000 accepted draws", pd.DataFrame(memory, columns).T, 0)
    show("A rotation under bounds", cost_of_bounds(reduced), 2)


if __name__ == "__main__":
    main(*sys.argv[1:3])
