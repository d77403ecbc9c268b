"""Granger tests in short samples, with a HAC covariance, and in the two-sided form."""

import io
import subprocess

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import causalvar as cv
from causalvar.causality import equations
from causalvar.models.base import design
from support import simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")


def shifted(data, lags):
    return pd.concat({lag: data.shift(lag) for lag in lags}, axis=1)


def in_r(code, data):
    script = f"d <- read.csv(file('stdin')); {code}; cat(sprintf('%.15g', out))"
    done = subprocess.run(
        ["Rscript", "-e", script], input=data.to_csv(index=False), text=True, capture_output=True
    )
    assert not done.returncode, done.stderr
    return np.loadtxt(io.StringIO(done.stdout))


def numbers(test):
    return [test.statistic, *test.df, test.pvalue]


@pytest.mark.r
def test_the_small_sample_and_hac_tests_are_those_of_r():
    data = simulated(np.eye(5)[None] * 0.4, np.tri(5), rows=40)
    expected = in_r(
        "e <- embed(as.matrix(d), 4); x <- e[, -(1:5)]; own <- c(1, 6, 11);"
        "f <- function(y, ...) anova(lm(y ~ x), lm(y ~ x[, -own]), ...);"
        "one <- f(e[, 2]); several <- f(e[, 2:5], test = 'Wilks');"
        "hac <- function(y) { m <- lm(y ~ x);"
        "at <- outer(own + 1, 16 * (1:NCOL(y) - 1), '+');"
        "v <- sandwich::NeweyWest(m, lag = 3, prewhite = FALSE, adjust = FALSE)[c(at), c(at)];"
        "b <- c(coef(m))[c(at)]; sum(b * solve(v, b)) / length(b) };"
        "out <- c(one$F[2], 3, one$Res.Df[1], one[2, 6], unlist(several[2, 5:8]),"
        "hac(e[, 2]), hac(e[, 2:3]))",
        data,
    )
    model = cv.var(data, 3)
    found = [
        *numbers(cv.granger(model, "y1", "y2").small_sample),
        *numbers(cv.granger(model, "y1").small_sample),
        cv.granger(model, "y1", "y2", cov="newey-west").statistic,
        cv.granger(model, "y1", ["y2", "y3"], cov="newey-west", hac_lags=3).statistic,
    ]
    np.testing.assert_allclose(found, expected, rtol=1e-9)


def test_a_restricted_equation_has_its_own_f_test():
    data = simulated(rows=40)
    model = cv.var(data, 2)
    mask = pd.DataFrame(True, model.coef.index, model.coef.columns)
    mask.loc[["rate.l1", "rate.l2"], "prices"] = mask.loc["prices.l2", "output"] = False
    x = sm.add_constant(shifted(data, [1, 2]).drop(columns=[(2, "prices")]).to_numpy()[2:])
    expected = sm.OLS(data["output"].to_numpy()[2:], x).fit().f_test(np.eye(6)[[3, 5]])
    found = cv.granger(cv.restrict(model, mask=mask), "rate").small_sample
    assert numbers(found) == pytest.approx([expected.fvalue, 2, 32, expected.pvalue])


def test_hac_does_not_depend_on_the_blocks_and_is_hc0_without_lags(monkeypatch):
    data = simulated(rows=200)
    whole = cv.granger(cv.var(data, 2), "rate", cov="newey-west", hac_lags=50)
    monkeypatch.setattr(design, "_BLOCK_CELLS", 1)
    monkeypatch.setattr(equations, "_CELLS", 1)
    model = cv.var(data, 2)
    in_blocks = cv.granger(model, "rate", cov="newey-west", hac_lags=50)
    assert in_blocks.statistic == pytest.approx(whole.statistic)
    none = cv.granger(model, "rate", cov="newey-west", hac_lags=0)
    assert none.statistic == pytest.approx(cv.granger(model, "rate", cov="hc0").statistic)
    with pytest.raises(cv.ModelError, match="hac_lags is for"):
        cv.granger(model, "rate", hac_lags=2)


def test_a_verdict_that_the_correction_changes_is_warned_of():
    for seed in range(50):
        model = cv.var(simulated(np.zeros((1, 4, 4)), np.eye(4), rows=24, seed=seed), 3)
        table = cv.causality_table(model).table
        changed = table.query("pvalue < 0.05 <= small_sample_pvalue")
        if len(changed):
            break
    cause, effect = changed.iloc[0, :2]
    with pytest.warns(cv.CausalVarWarning, match="Trust small_sample"):
        test = cv.granger(model, cause, effect)
    with pytest.warns(cv.CausalVarWarning, match=f"{cause} to {effect}"):
        cv.causality_table(model)
    assert any("verdict" in note for note in test.notes)
    assert f"p = {test.small_sample.pvalue:.4f}: not rejected" in repr(test)
    assert len(test.to_frame()) == 1


@pytest.mark.parametrize("options", [{}, {"cov": "hc3"}, {"cov": "newey-west"}, {"extra_lags": 1}])
def test_the_table_has_each_pairs_small_sample_test_last_and_as_a_matrix(options):
    model = cv.var(simulated(rows=50), 2)
    result = cv.causality_table(model, **options)
    table = result.table
    assert table.columns[-1] == "small_sample_pvalue"
    expected = {
        (cause, effect): cv.granger(model, cause, effect, **options).small_sample.pvalue
        for cause, effect in zip(table["cause"], table["effect"], strict=True)
    }
    np.testing.assert_allclose(table["small_sample_pvalue"], list(expected.values()))
    row = f"prices & {expected['output', 'prices']:.3f} &  & {expected['rate', 'prices']:.3f} "
    assert row in result.to_latex()


def test_the_classic_test_keeps_to_the_limit_on_coefficients():
    data = np.random.default_rng(0).standard_normal((400, 60))
    model = cv.var(data, 4)
    with pytest.raises(cv.ModelError, match="3,600 is over the limit"):
        cv.granger(model, model.names[:30])


def test_the_two_sided_form_is_a_regression_on_leads():
    data = simulated(rows=80)
    rng = np.random.default_rng(1)
    exog = pd.DataFrame({"oil": rng.standard_normal(80)}, data.index)
    weights = rng.uniform(0.5, 2, 80)
    model = cv.var(data, 2, trend="both", season=4, exog=exog, weights=weights)
    x = np.column_stack(
        [
            shifted(data["output"], [-1, -2, -3]),
            shifted(data, [1, 2]),
            data[["output", "prices"]],
            exog,
            np.arange(80),
            np.eye(4)[np.arange(80) % 4],
        ]
    )
    fit = sm.WLS(data["rate"].to_numpy()[2:-3], x[2:-3], weights[2:-3]).fit()
    expected = fit.f_test(np.eye(x.shape[1])[:3])
    test = cv.granger(model, "rate", "output", leads=3)
    assert numbers(test) == pytest.approx([expected.fvalue, 3, fit.df_resid, expected.pvalue])
    assert numbers(test.small_sample) == pytest.approx(numbers(test))
    assert test.null.endswith("directly or through prices")


def test_the_two_sided_form_measures_the_same_feedback():
    lags = np.array([[[0.5, 0.4], [0.2, 0.3]]])
    model = cv.var(simulated(lags, [[1, 0], [0.5, 1]], rows=30_000), 1)
    measures = cv.geweke(model, "y2").measures["integrated"]
    for cause, way in (("y2", "forward"), ("y1", "backward")):
        test = cv.granger(model, cause, leads=8)
        two_sided = np.log1p(test.statistic * test.df[0] / test.df[1])
        assert two_sided == pytest.approx(measures[way], abs=0.002)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"leads": 12}, "too many"),
        ({"leads": 400}, "too many"),
        ({"leads": 1, "extra_lags": 1}, "Drop extra_lags"),
        ({"leads": -1}, "whole number"),
    ],
)
def test_leads_that_cannot_be_fitted_are_refused(options, message):
    with pytest.raises(cv.ModelError, match=message):
        cv.granger(cv.var(simulated(rows=30), 2), "rate", **options)
