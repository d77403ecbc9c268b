"""Identification without zeros: by independent shocks, and by a change of variances."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import causalvar as cv
from causalvar.identification.ab.pattern import Pattern
from causalvar.identification.statistical import student_likelihood
from support import assert_close, simulated

IMPACT = np.array([[1.0, 0.3, 0.4], [-0.5, 1.0, 0.2], [0.3, -0.4, 1.0]])
RATIOS = np.array([4.0, 1.0, 0.25])
BREAK = "2040Q1"
SCHEMES = [{"independent": True}, {"volatility": BREAK}]


def sample(rows=400, seed=0):
    """Fat-tailed shocks whose variances change halfway."""
    shocks = np.random.default_rng(seed).standard_t(5, (rows, 3)) * np.sqrt(0.6)
    shocks[rows // 2 :] *= np.sqrt(RATIOS)
    values = shocks @ IMPACT.T
    for t in range(1, rows):
        values[t] += 0.5 * values[t - 1]
    return pd.DataFrame(values, pd.period_range("1990Q1", periods=rows, freq="Q"), list("xyz"))


def test_independent_shocks_are_at_the_maximum_of_scipys_t_likelihood():
    model = cv.var(sample(), 1)
    found, resid = cv.svar(model, independent=True), model.resid.to_numpy()

    def loss(values):
        unmixing = values[:9].reshape(3, 3)
        density = stats.t.logpdf(resid @ unmixing.T, values[9:]).sum()
        return -density - len(resid) * np.linalg.slogdet(unmixing)[1]

    start = [*np.linalg.inv(IMPACT).ravel(), 5, 5, 5]
    best = optimize.minimize(loss, start, bounds=[(None, None)] * 9 + [(2.2, 100)] * 3, tol=1e-13)
    impact = np.linalg.inv(best.x[:9].reshape(3, 3))
    assert found.loglik == pytest.approx(-best.fun, abs=1e-5)
    assert_close(found.impact / np.diag(found.impact), impact / np.diag(impact), 1e-3)
    assert_close(found.tails["df"], best.x[9:], 1e-2)
    assert_close((found.shocks**2).sum(), np.full(3, model.nobs - 4))
    assert found.identification.pvalue < 0.01


def test_the_student_derivatives_are_those_of_the_loss():
    n, random = np.nan, np.random.default_rng(0)
    a, b = [[1, n, 0], [0, 1, 0], [n, 0, 1]], [[n, 0, n], [n, n, 0], [0, 0, n]]
    pattern = Pattern(
        a=np.array(a), b=np.array(b), long_run=np.full((3, 3), n), rank=3, counts=(1, 2, 1)
    )
    space, rows = pattern.space(np.ones((1, 3)), None), random.standard_t(4, (1, 3, 50))
    cells = space.nearest(np.tile(np.eye(3), 2) + 0.2 * random.standard_normal((3, 6)))
    tails = np.array([[0.1, 0.2, 0.3]])

    def loss(move):
        return student_likelihood.loss_of(
            rows, cells + space.moves(move[None, :7]), tails + move[7:]
        )[0]

    steps = 1e-4 * np.eye(10)
    first = [(loss(s) - loss(-s)) / 2e-4 for s in steps]
    second = [
        [(loss(s + t) - loss(s - t) - loss(t - s) + loss(-s - t)) / 4e-8 for t in steps]
        for s in steps
    ]
    gradient, hessian = student_likelihood.derivatives(rows, cells, tails, space)
    assert_close(gradient[0], first, 1e-6)
    assert_close(hessian[0], second, 1e-5)


def test_volatility_reproduces_both_regimes():
    model = cv.var(sample(), 1)
    found = cv.svar(model, volatility=BREAK)
    impact, share = found.impact.to_numpy(), (model.nobs - 4) / model.nobs
    regimes = [(model.resid.loc[:"2039Q4"], 1.0), (model.resid.loc[BREAK:], found.variance_ratios)]
    loglik = 0.0
    for resid, ratios in regimes:
        covariance = resid.T @ resid / len(resid)
        assert_close(impact * np.asarray(ratios) @ impact.T, covariance / share, 1e-12)
        loglik += stats.multivariate_normal(cov=covariance).logpdf(resid).sum()
    assert found.loglik == pytest.approx(loglik)


def test_volatility_recovers_a_known_impact():
    found = cv.svar(cv.var(sample(20_000).to_numpy(), 1), volatility=10_000)
    assert_close(found.impact, IMPACT, 0.06)
    np.testing.assert_allclose(found.variance_ratios, RATIOS, rtol=0.12)


def test_draws_keep_the_regimes_apart():
    found = cv.svar(cv.var(sample(), 1), volatility=BREAK)
    impacts = cv.irf(found, 0, draws=200, keep_draws=True, seed=1).draws[:, 0]
    # Mixed regimes would give the pooled covariance, which is twice as large.
    assert_close((impacts @ impacts.transpose(0, 2, 1)).mean(axis=0), found.sigma, 0.05)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_draw_matches_shocks_by_the_rule(scheme):
    found = cv.svar(cv.var(sample(), 1), **scheme)
    for impact in cv.irf(found, 0, draws=40, keep_draws=True, seed=1).draws[:, 0]:
        for order in [[0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]]:
            assert abs(np.diag(impact[:, order]).prod()) < np.diag(impact).prod()
        assert (np.diag(impact) > 0).all()


@pytest.mark.parametrize("scheme", SCHEMES)
def test_units_levels_and_column_order_do_not_matter(scheme):
    units = pd.Series([1e9, 1.0, 1e-9], list("xyz"))
    other = (sample() * units + [0, 1e6, 0])[list("zxy")]
    before, after = (cv.svar(cv.var(data, 1), **scheme) for data in (sample(), other))
    restored = after.impact.div(units, axis=0).loc[before.names, before.names]
    assert_close(restored, before.impact, 1e-7)
    assert after.identification.statistic == pytest.approx(before.identification.statistic)


@pytest.mark.parametrize("scheme", [{"independent": True}, {"volatility": "2005Q1"}])
def test_normal_shocks_of_constant_variance_identify_nothing(scheme):
    with pytest.warns(cv.CausalVarWarning, match="may not be identified"):
        found = cv.svar(cv.var(simulated(), 2), **scheme)
    assert found.identification.pvalue > 0.05


@pytest.mark.parametrize(
    ("date", "message"),
    [
        ("1980Q1", "1980Q1 is outside"),
        ("2200Q1", "2200Q1 is outside"),
        ("1990Q1", "1990Q1 leaves too few rows: 0 rows before"),
        ("2089Q2", "2089Q2 leaves too few rows: 3 rows from it on.*1992Q2 to 2088Q1"),
        ("soon", "soon"),
        (True, "the date"),
    ],
)
def test_a_bad_break_date_is_named(date, message):
    with pytest.raises(cv.CausalVarError, match=message):
        cv.svar(cv.var(sample(), 1), volatility=date)
