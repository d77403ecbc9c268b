"""Agreement with urca and vars, on their own data."""

import numpy as np
import pytest

import causalvar as cv
from cointegrated_support import r_array, r_frame
from support import assert_close

pytestmark = [pytest.mark.r, pytest.mark.filterwarnings("ignore:The model is explosive")]

ECDET = {"const": "none", "restricted_const": "const", "restricted_trend": "trend"}
DATA = {
    # Less their means, as urca's normal equations lose digits on the raw Canadian data.
    "canada": ("scale(vars::Canada, scale = FALSE)", 3, None),
    "denmark": ("denmark[, c('LRM', 'LRY', 'IBO', 'IDE')]", 2, 4),
    "finland": ("finland", 2, 4),
}
H = np.array([[1, 0, 0, 0], [-1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1.0]])
A = np.eye(4)[:, :3]
FREE = np.nan


def both(name, case, dummy=False):
    """The arguments of our verbs, with the same analysis as ``jo`` in R."""
    from rpy2.robjects import r

    source, lags, season = DATA[name]
    r(f"suppressMessages(library(urca)); data(denmark); data(finland); y <- as.matrix({source})")
    r("x <- cbind(x = sin(seq_len(nrow(y))))" if dummy else "x <- NULL")
    r(
        f"jo <- ca.jo(y, 'trace', '{ECDET[case]}', K = {lags}, spec = 'transitory', "
        f"season = {season or 'NULL'}, dumvar = x)"
    )
    exog = r_frame("x") if dummy else None
    return {"data": r_frame("y"), "lags": lags, "trend": case, "season": season, "exog": exog}


def in_r(matrix):
    return f"matrix(c({', '.join(map(str, np.ravel(matrix, 'F')))}), {len(matrix)})"


@pytest.mark.parametrize("case", ECDET)
@pytest.mark.parametrize(
    ("name", "rank", "dummy"), [("canada", 1, False), ("denmark", 1, True), ("finland", 2, False)]
)
def test_tests_estimates_responses_and_forecasts(name, rank, dummy, case):
    from rpy2.robjects import r

    arguments = both(name, case, dummy)
    tests, model = cv.johansen(**arguments), cv.vecm(**arguments, rank=rank)
    assert_close(tests.eigenvalues, r_array("jo@lambda[1:4]"), 1e-7)
    assert_close(tests.trace, r_array("rev(jo@teststat)"), 1e-7)
    r(f"ols <- cajorls(jo, {rank}); v <- vars::vec2var(jo, {rank})")
    assert_close(model.beta, r_array("ols$beta"), 1e-7)
    theirs = r_frame("t(coef(ols$rlm))").T.rename({"constant": "const"})
    assert_close(model.coef.loc[theirs.index], theirs, 1e-7)
    assert_close(model.alpha.T, theirs[:rank], 1e-7)
    stderr = r_array("sapply(summary(ols$rlm), function(s) coef(s)[, 2])")
    assert_close(model.stderr.loc[theirs.index], stderr, 1e-7)
    assert_close(
        cv.irf(model, 12, draws=0).point, r_array("vars::Psi(v, 12)").transpose(2, 0, 1), 1e-7
    )
    future = {"x": [0.5, 0.0, -1.0]} if dummy else None
    dumvar = "cbind(x = c(0.5, 0, -1))" if dummy else "NULL"
    forecasts = r_array(f"simplify2array(predict(v, n.ahead = 3, dumvar = {dumvar})$fcst)")
    ours = cv.forecast(model, 3, exog=future)
    assert_close(ours.point, forecasts[:, 0], 1e-7)
    assert_close(ours.upper, forecasts[:, 2], 1e-7)


def test_the_raw_canadian_data():
    from rpy2.robjects import r

    # Centring changes neither result, and urca loses its seventh digit to these means.
    r("jo <- urca::ca.jo(scale(vars::Canada, scale = FALSE), 'eigen', 'trend', 3, 'transitory')")
    data = r_frame("vars::Canada")
    tests = cv.johansen(data, 3, trend="restricted_trend")
    assert_close(tests.max_eigen, r_array("rev(jo@teststat)"), 1e-7)
    model = cv.vecm(data, 3, rank=1, trend="restricted_trend")
    assert_close(model.beta, r_array("urca::cajorls(jo, 1)$beta"), 1e-7)


@pytest.mark.parametrize("rank", [1, 2])
@pytest.mark.parametrize("name", DATA)
def test_restrictions_on_spans(name, rank):
    from rpy2.robjects import r

    arguments = both(name, "restricted_const")
    exogenous = np.vstack([np.full((3, rank), FREE), np.zeros(rank)])
    for call, restrictions in [
        (f"blrtest(jo, {in_r(H)}, {rank})", {"beta_span": H}),
        (f"alrtest(jo, {in_r(A)}, {rank})", {"alpha_span": A}),
        (f"alrtest(jo, {in_r(A)}, {rank})", {"alpha": exogenous}),
        (f"ablrtest(jo, {in_r(H)}, {in_r(A)}, {rank})", {"alpha_span": A, "beta_span": H}),
    ]:
        model = cv.vecm(**arguments, rank=rank, **restrictions)
        r(f"test <- {call}")
        assert model.overid.statistic == pytest.approx(r_array("test@teststat")[0], rel=1e-7)
        if len(restrictions) == 1:
            theirs = r_array("test@pval").tolist()
            assert [model.overid.pvalue, model.overid.df] == pytest.approx(theirs, abs=1e-7)
        else:  # ablrtest forgets the restricted term, and so counts too few
            assert model.overid.df == 2 * rank
        beta = r_array(f"test@V[, 1:{rank}, drop = FALSE]")
        assert_close(beta @ np.linalg.lstsq(beta, model.beta)[0], model.beta, 1e-7)


@pytest.mark.parametrize("name", DATA)
def test_one_known_relation_of_two(name):
    from rpy2.robjects import r

    known = np.array([[1.0], [-1.0], [0.0], [0.0], [0.0]])
    model = cv.vecm(**both(name, "restricted_const"), beta=np.hstack([known, known * FREE]))
    r(f"test <- bh5lrtest(jo, {in_r(known)}, 2)")
    assert model.overid.statistic == pytest.approx(r_array("test@teststat")[0], rel=1e-7)
    assert model.overid.df == r_array("test@pval")[1]


def test_the_bootstrap_draw_for_draw():
    from rpy2.robjects import r

    model = cv.vecm(**both("canada", "const"), rank=1)
    rows = r_array(f"set.seed(7); t(replicate(5, sample.int({model.nobs}, replace = TRUE))) - 1")
    r("bands <- vars::irf(vars::vec2var(jo, r = 1), n.ahead = 6, runs = 5, seed = 7)")
    assert_close(cv.irf(model, 6, indices=rows).lower, r_array("simplify2array(bands$Lower)"), 1e-7)


def test_one_relation_in_a_subspace_fits_better_than_where_urca_stops():
    from rpy2.robjects import r

    beta = np.full((5, 2), FREE)
    beta[:2, 0] = 0
    model = cv.vecm(**both("denmark", "restricted_const"), beta=beta)
    at_ours = r_array(f"bh5lrtest(jo, {in_r(model.beta.values[:, :1])}, 2)@teststat")[0]
    assert model.overid.statistic == pytest.approx(at_ours, rel=1e-7)
    r(f"theirs <- suppressWarnings(bh6lrtest(jo, {in_r(np.eye(5)[:, 2:])}, 2, 1))")
    assert at_ours <= r_array("theirs@teststat")[0]
