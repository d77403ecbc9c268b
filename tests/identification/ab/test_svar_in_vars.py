"""Estimates, standard errors, tests and bands against live R."""

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from support import assert_close

pytestmark = pytest.mark.r

N = np.nan
PATTERNS = {
    "A": {"a": [[N, 0, 0, 0], [N, N, 0, 0], [0, N, N, 0], [N, 0, N, N]]},
    "B": {"b": [[N, 0, 0, 0], [0, N, 0, 0], [N, 0, N, N], [N, N, 0, N]]},
    "AB": {
        "a": [[1, 0, 0, 0], [0, 1, 0, 0], [N, 0, 1, 0], [N, 0, 0, 1]],
        "b": [[N, 0, 0, 0], [0, N, 0, 0], [0, 0, N, N], [0, 0, 0, N]],
    },
}


@pytest.fixture(scope="module")
def r():
    from rpy2 import robjects

    robjects.r("suppressMessages(library(vars)); data(Canada)")
    return lambda code: np.array(robjects.r(code))


def matrix(cells):
    return f"matrix(c({', '.join(map(str, np.ravel(cells))).replace('nan', 'NA')}), 4, byrow=TRUE)"


def canada(r, data="Canada"):
    return pd.DataFrame(r(f"unclass(as.matrix({data}))"), columns=r(f"colnames({data})"))


def assert_same_bands(r, found, tolerance, starts=0):
    """``starts`` is how many normal numbers vars draws after each sample of rows."""
    r("bands <- irf(theirs, n.ahead=6, runs=12, seed=7); 0")
    draw = f"rows <- sample.int({found.nobs}, replace=TRUE); rnorm({starts}); rows"
    rows = r(f"set.seed(7); t(replicate(12, {{{draw}}})) - 1")
    ours = cv.irf(found, 6, indices=rows)
    for name, field in {"point": "irf", "lower": "Lower", "upper": "Upper"}.items():
        assert_close(getattr(ours, name), r(f"simplify2array(bands${field})"), tolerance)


@pytest.mark.parametrize("name", PATTERNS)
def test_short_run_models(r, name):
    found = cv.svar(cv.var(canada(r), 2), **PATTERNS[name])
    cells = ", ".join(f"{side.upper()}mat={matrix(c)}" for side, c in PATTERNS[name].items())
    r(f"theirs <- SVAR(VAR(Canada, p=2), 'scoring', {cells}, conv.crit=1e-12, max.iter=999); 0")
    for ours, field in {"a": "A", "b": "B", "a_stderr": "Ase", "b_stderr": "Bse"}.items():
        assert_close(getattr(found, ours), r(f"theirs${field}"))
    assert found.overid.statistic == pytest.approx(r("theirs$LR$statistic")[0], rel=1e-8)
    assert found.overid.df == r("theirs$LR$parameter")[0]
    assert_same_bands(r, found, 1e-7)


def test_blanchard_quah(r):
    found = cv.svar(cv.var(canada(r), 2), long_run=True)
    r("theirs <- BQ(VAR(Canada, p=2)); 0")
    assert_close(found.impact, r("theirs$B"))
    assert_close(found.long_run, r("theirs$LRIM"))
    assert_same_bands(r, found, 1e-8)


@pytest.mark.parametrize("extra", [N, 0])
def test_the_canadian_structural_vecm(r, extra):
    """Lutkepohl's labour market, just identified and with one zero more."""
    data = "Canada[, c('prod', 'e', 'U', 'rw')]"
    long_run = [[N, 0, 0, 0], [N, N, N, 0], [N, N, extra, 0], [N, N, N, 0]]
    b = [[N] * 4, [N] * 4, [N] * 4, [N, 0, N, N]]
    model = cv.vecm(canada(r, data), 3, rank=1, trend="restricted_trend")
    found = cv.svar(model, long_run=long_run, b=b)
    r(f"""
        set.seed(1)
        jo <- urca::ca.jo({data}, ecdet='trend', K=3, spec='transitory')
        theirs <- SVEC(jo, LR={matrix(long_run)}, SR={matrix(b)}, r=1, max.iter=999,
                       conv.crit=1e-10, lrtest={"TRUE" if extra == 0 else "FALSE"}); 0
    """)
    assert_close(found.impact, r("theirs$SR"), 1e-6)
    assert_close(found.long_run, r("theirs$LR"), 1e-6)
    assert_close(cv.irf(found, 500, draws=0).point[-1], found.long_run)
    if extra == 0:
        assert found.overid.statistic == pytest.approx(r("theirs$LRover$statistic")[0], rel=1e-6)
        assert found.overid.df == 1
    else:
        assert_same_bands(r, found, 1e-6, starts=10)
