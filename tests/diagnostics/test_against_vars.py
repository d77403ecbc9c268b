"""The tests and restrictions that vars also has, against the live package."""

import numpy as np
import pytest

import causalvar as cv
from support import assert_close, simulated

pytestmark = pytest.mark.r

MASK = np.array([[1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1]])
CASES = {
    "plain": ("VAR(y, 2)", lambda d: cv.var(d, 2)),
    "no constant": ('VAR(y, 1, type = "none")', lambda d: cv.var(d, 1, trend="none")),
    "all terms": (
        'VAR(y[, 1:2], 3, type = "both", season = 4, exogen = y[, 3, drop = FALSE])',
        lambda d: cv.var(d.iloc[:, :2], 3, trend="both", season=4, exog=d[["rate"]]),
    ),
    "by t-ratio": (
        'restrict(VAR(y, 3, type = "both"), thresh = 1.5)',
        lambda d: cv.restrict(cv.var(d, 3, trend="both"), threshold=1.5),
    ),
    "by mask": (
        f'restrict(VAR(y, 2), "manual", resmat = matrix(c{tuple(MASK.ravel().tolist())}, 3))',
        lambda d: cv.restrict(cv.var(d, 2), mask=MASK),
    ),
}


def in_r(data, call):
    """A function that evaluates R code in which ``x`` is this model of the data."""
    from rpy2.robjects import FloatVector, r

    scope = r(
        f"""function(values) {{
        suppressMessages(library(vars))
        y <- matrix(values, ncol = 3, byrow = TRUE, dimnames = list(NULL, c("v1", "v2", "v3")))
        x <- {call}
        function(code) eval(parse(text = code))
        }}"""
    )(FloatVector(data.to_numpy().ravel()))
    return lambda code: np.array(scope(code))


@pytest.fixture(scope="module", params=CASES)
def pair(request):
    call, make = CASES[request.param]
    return make(simulated()), in_r(simulated(), call)


def numbers(test):
    return [test.statistic, *np.atleast_1d(test.df), test.pvalue]


def numbers_in_r(r, test):
    return r(f"t <- {test}; as.numeric(c(t$statistic, t$parameter, t$p.value))")


def test_coefficients_and_likelihood(pair):
    model, r = pair
    assert_close(model.coef.T, r("Bcoef(x)"))
    assert_close(
        model.to_frame()["stderr"],
        r("unlist(lapply(x$varresult, function(e) sqrt(diag(vcov(e)))))"),
    )
    assert_close([model.loglik], r("as.numeric(logLik(x))"))


@pytest.mark.parametrize(("kind", "name"), [("bg", "BG"), ("es", "ES")])
def test_lm_tests(pair, kind, name):
    model, r = pair
    expected = numbers_in_r(r, f'serial.test(x, type = "{name}")$serial')
    np.testing.assert_allclose(numbers(cv.serial_test(model, kind=kind)), expected, rtol=1e-8)


@pytest.mark.parametrize(
    ("kind", "name"), [("portmanteau", "asymptotic"), ("adjusted", "adjusted")]
)
def test_portmanteau_counts_the_restrictions(pair, kind, name):
    model, r = pair
    statistic, df, _ = numbers_in_r(r, f'serial.test(x, type = "PT.{name}")$serial')
    ours = cv.serial_test(model, kind=kind)
    assert ours.statistic == pytest.approx(statistic, rel=1e-8)
    assert ours.df == df + (model.lag_matrices == 0).sum()


def test_arch_and_normality(pair):
    model, r = pair
    arch, normal = cv.arch_test(model), cv.normality_test(model)
    of_arch = "arch.test(x, lags.single = 5, multivariate.only = FALSE)"
    of_normal = "normality.test(x, multivariate.only = FALSE)"
    for ours, theirs in [
        (arch, f"{of_arch}$arch.mul"),
        (arch.prices, f"{of_arch}$arch.uni$v2"),
        (normal, f"{of_normal}$jb.mul$JB"),
        (normal.skewness, f"{of_normal}$jb.mul$Skewness"),
        (normal.kurtosis, f"{of_normal}$jb.mul$Kurtosis"),
        (normal.prices, f"{of_normal}$jb.uni$v2"),
    ]:
        np.testing.assert_allclose(numbers(ours), numbers_in_r(r, theirs), rtol=1e-8)


def test_cusum_paths(pair):
    model, r = pair
    ours = cv.stability(model)
    table = ours.table.set_index(["equation", "test"]).loc["prices"]
    used = int((model.coef["prices"] != 0).sum())
    for kind, path, row, tolerance in [
        ("OLS", np.r_[0, ours.ols_cusum["prices"]], "OLS CUSUM", 1e-8),
        ("Rec", ours.recursive_cusum["prices"][used - 1 :], "recursive CUSUM", 1e-6),
    ]:
        efp = f'stability(x, type = "{kind}-CUSUM")$stability$v2'
        assert_close(path, r(f"as.numeric({efp}$process)"), tolerance)
        statistic, pvalue = numbers_in_r(r, f"sctest({efp})")
        assert table.loc[row, "statistic"] == pytest.approx(statistic, rel=tolerance)
        # strucchange cuts the series for the recursive test's p-value short.
        assert table.loc[row, "pvalue"] == pytest.approx(pvalue, abs=0.02 if pvalue > 0.8 else 1e-4)


@pytest.mark.parametrize("rank", [1, 2])
def test_vecm(rank):
    data = simulated().cumsum()
    data -= data.mean()
    r = in_r(data, f'vec2var(ca.jo(y, K = 3, spec = "transitory"), r = {rank})')
    model = cv.vecm(data, 3, rank=rank)
    for ours, theirs in [
        (cv.serial_test(model), "serial.test(x)$serial"),
        (cv.arch_test(model), "arch.test(x)$arch.mul"),
        (cv.normality_test(model), "normality.test(x)$jb.mul$JB"),
    ]:
        assert ours.statistic == pytest.approx(numbers_in_r(r, theirs)[0], rel=1e-7)
