"""Each limit is stated as the code has it, and is refused by name before memory is taken."""

import functools
import importlib
import re
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from causalvar.causality.state_space import WithoutCauses
from support import simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

PAGE = (Path(__file__).parents[2] / "docs" / "limits.md").read_text()
STATED = {
    what: int(limit.replace(",", ""))
    for what, limit in re.findall(r"^\| (.+?) \| ([\d,]+) \|", PAGE, re.MULTILINE)
}
HUGE = 10**12


def noise(k, rows):
    return pd.DataFrame(np.random.default_rng(0).standard_normal((rows, k))).add_prefix("v")


@functools.cache
def model(k=3, lags=1):
    return cv.var(noise(k, k * (lags + 1) + lags + 50), lags)


def free(k):
    return np.where(np.tri(k), np.nan, 0)


# The limits on files are passed in the tests of the reader.
CONSTANTS = {
    "bytes in a file, packed or unpacked": "core.limits.FILE_BYTES",
    "bytes in a workbook's content": "io.files.options.WORKBOOK_BYTES",
    "times its size that a file may unpack to, past 32 MiB": "io.files.options.UNPACKING_FACTOR",
    "columns in a file": "io.files.options.COLUMNS",
    "cells in a sheet, or in text that is not plain": "io.files.options.GRID_CELLS",
    "levels of nesting": "core.limits.JSON_DEPTH",
}
# The limit's name, the size of a model, and a call that passes the limit.
PAST = [
    ("rows", (), lambda m: cv.var(np.broadcast_to(1.0, (20_000_001, 3)), 1)),
    ("rows", (), lambda m: cv.simulate(m, HUGE)),
    ("rows", (), lambda m: cv.monte_carlo(m, m, nobs=HUGE)),
    ("variables", (), lambda m: cv.var(noise(201, 300), 0)),
    ("variables", (), lambda m: cv.johansen(noise(201, 300), 1)),
    ("lags", (), lambda m: cv.var(simulated(), HUGE)),
    ("lags", (), lambda m: cv.vecm(simulated(), HUGE)),
    ("lags", (), lambda m: cv.select_lags(simulated(), HUGE)),
    ("lags", (), lambda m: cv.granger(m, "v0", extra_lags=HUGE)),
    ("regressors", (), lambda m: cv.var(noise(11, 7000), 500)),
    ("regressors", (), lambda m: cv.select_lags(noise(11, 7000), 500)),
    ("horizon", (), lambda m: cv.irf(m, HUGE)),
    ("horizon", (), lambda m: cv.fevd(m, HUGE)),
    ("horizon", (), lambda m: cv.forecast(m, HUGE)),
    ("horizon", (), lambda m: cv.monte_carlo(m, m, nobs=50, horizon=HUGE)),
    ("horizon", (), lambda m: cv.analyze(simulated(), horizon=HUGE)),
    ("draws", (), lambda m: cv.irf(m, draws=HUGE)),
    ("draws", (), lambda m: cv.granger(m, "v0", draws=HUGE)),
    ("draws", (), lambda m: cv.geweke(m, "v0", draws=HUGE)),
    ("draws", (), lambda m: cv.diagnose(m, draws=HUGE)),
    ("draws", (), lambda m: cv.chow_test(m, 25, draws=HUGE)),
    ("draws", (), lambda m: cv.monte_carlo(m, m, nobs=50, draws=HUGE)),
    ("workers", (), lambda m: cv.irf(m, workers=HUGE)),
    ("numbers in all draws", (), lambda m: cv.irf(m, 10_000, draws=10**6)),
    ("numbers in all draws", (101,), lambda m: cv.irf(m, 9_000)),
    (
        "numbers in all draws",
        (),
        lambda m: cv.monte_carlo(m, m, nobs=50, horizon=9999, draws=10**6),
    ),
    ("numbers in the result", (101,), lambda m: cv.irf(m, 10_000, draws=0)),
    ("variables in a study", (), lambda m: cv.analyze(noise(31, 200))),
    ("regressors in one reduction", (3, 170), cv.gets),
    ("regressors in one reduction", (3, 170), cv.discover),
    ("coefficients in one system search", (16, 4), lambda m: cv.gets(m, system=True)),
    ("variables in an order search", (61,), cv.discover),
    ("variables in an order search", (61,), lambda m: cv.discover(m, "shape")),
    ("nodes in a graph search", (3, 170), lambda m: cv.discover(m, "graph", lagged=True)),
    ("variables in a search for chains", (31,), cv.chains),
    ("variables in a search for chains", (31,), lambda m: cv.discover(m, "chain")),
    ("variables in a list of DAGs", (31,), cv.dags),
    ("variables in a table of partial correlations", (101,), cv.partial_correlations),
    ("variables in a table of tetrads", (61,), cv.tetrads),
    ("variables for independent shocks", (31,), lambda m: cv.svar(m, independent=True)),
    ("variables for a, b or long_run", (61,), lambda m: cv.svar(m, b=free(61))),
    ("free cells", (31,), lambda m: cv.svar(m, b=np.where(np.eye(31, k=-1), 0, free(31)))),
    (
        "coefficients estimated jointly",
        (101,),
        lambda m: cv.restrict(m, mask=np.tri(102, 101, 50), estimator="egls"),
    ),
    ("cells of alpha", (61,), lambda m: cv.vecm(m, rank=60)),
    ("cells of a restricted beta", (31,), lambda m: cv.vecm(m, rank=10, beta_span=np.eye(31, 30))),
    ("coefficients in one test", (61, 4), lambda m: cv.granger(m, m.names[:30], cov="hc0")),
    (
        "lags of one group",
        (),
        lambda m: WithoutCauses(np.zeros((1, 334, 4, 4)), np.eye(4)[None], [0, 1, 2]),
    ),
    ("frequencies", (), lambda m: cv.geweke(m, "v0", frequencies=np.linspace(0, 3, 100_001))),
    (
        "bands in periods",
        (),
        lambda m: cv.geweke(m, "v0", periods=dict.fromkeys(map(str, range(1001)), (2, 3))),
    ),
]


def test_the_page_has_every_limit_and_no_other():
    assert set(STATED) == set(CONSTANTS) | {what for what, _, _ in PAST}


@pytest.mark.parametrize("what", CONSTANTS)
def test_the_page_has_the_limits_on_files(what):
    module, _, name = CONSTANTS[what].rpartition(".")
    assert getattr(importlib.import_module(f"causalvar.{module}"), name) == STATED[what]


@pytest.mark.parametrize(("what", "size", "call"), PAST, ids=[each[0] for each in PAST])
def test_work_past_a_limit_is_refused_by_name_before_it_allocates(what, size, call):
    given = model(*size)
    tracemalloc.start()
    try:
        with pytest.raises(cv.CausalVarError, match=f"the limit of {STATED[what]:,}\\.") as fault:
            call(given)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert what.split()[0] in str(fault.value).replace("nobs", "rows")
    assert peak < 100e6


def test_a_file_past_the_limit_is_not_read(tmp_path):
    with (tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(STATED["bytes in a file, packed or unpacked"] + 1)
    for verb in (cv.read, cv.load):
        with pytest.raises(cv.DataError, match="limit of 1,073,741,824"):
            verb(tmp_path / "large.csv")
