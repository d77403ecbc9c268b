import numpy as np
import pytest
from statsmodels.tsa.api import VAR

import causalvar as cv
from support import assert_close, simulated

DATA = simulated()
LEVELS = DATA.cumsum()


def pairs(**models):
    tests = cv.compare(models).tests
    return dict(zip(zip(tests["model"], tests["against"], strict=True), tests["df"], strict=True))


def test_lag_orders_are_compared_on_their_common_rows(tmp_path):
    result = cv.compare([cv.var(DATA, lags, trend="both", season=4) for lags in (1, 2, 3)])
    assert (result.table["nobs"] == 117).all()
    assert "common sample" in result.notes[0]
    criteria = cv.select_lags(DATA, 3, trend="both", season=4).table
    assert_close(result.table[["aic", "hq", "sc"]], criteria[["aic", "hq", "sc"]])
    assert list(result.table["df"][:2]) == [18, 9]
    cv.save(result, tmp_path / "result.json")
    assert cv.load(tmp_path / "result.json") == result


def test_the_likelihood_ratio_is_statsmodels():
    small, large = (VAR(DATA.to_numpy()[3 - lags :]).fit(lags).llf for lags in (1, 3))
    result = cv.compare([cv.var(DATA, 1), cv.var(DATA.iloc[:, ::-1], 3)])
    assert result.tests["statistic"].item() == pytest.approx(2 * (large - small))


def test_only_nested_pairs_are_tested():
    full = cv.var(DATA, 1)
    lower, upper = (
        np.vstack([cells, np.ones(3)]) for cells in (np.tri(3), np.eye(3) + np.eye(3, k=1))
    )
    found = pairs(
        full=full,
        lower=cv.restrict(full, mask=lower, estimator="fiml"),
        upper=cv.restrict(full, mask=upper, estimator="fiml"),
        weighted=cv.var(DATA, 0, weights=np.arange(1, 121)),
    )
    assert found == {("lower", "full"): 3, ("upper", "full"): 4}


def test_an_exogenous_variable_is_known_by_its_values():
    def fit(lags, values):
        return cv.var(DATA.iloc[:, :2], lags, exog=values.to_frame("x"))

    found = pairs(a=fit(1, DATA["rate"]), b=fit(2, DATA["rate"]), c=fit(2, DATA["rate"] ** 2))
    assert found == {("a", "b"): 4}


def test_structures_nest_by_their_arrows():
    model = cv.var(DATA, 1)
    found = pairs(
        var=model,
        chain=cv.svar(model, parents={"prices": ["output"], "rate": ["prices"]}),
        link=cv.svar(model, parents={"prices": ["output"]}),
        other=cv.svar(model, parents={"rate": ["output"]}),
    )
    assert found == {
        ("chain", "var"): 1,
        ("link", "var"): 2,
        ("other", "var"): 2,
        ("link", "chain"): 1,
    }


def test_vecms_nest_only_at_one_rank():
    free = cv.vecm(LEVELS, 2, rank=1)
    tied = cv.vecm(LEVELS, 2, alpha_span=[[1], [1], [0]], rank=1)
    found = pairs(
        free=free,
        short=cv.vecm(LEVELS, 1, rank=1),
        tied=tied,
        two=cv.vecm(LEVELS, 2, rank=2),
        var=cv.var(LEVELS, 2),
    )
    assert found == {("short", "free"): 9, ("tied", "free"): 2}
    assert cv.compare([tied, free]).table["statistic"][0] == pytest.approx(tied.overid.statistic)
    with pytest.raises(cv.ModelError, match="restrictions on alpha"):
        cv.restrict(tied)


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (lambda: cv.var(DATA[:100], 2), "different samples"),
        (lambda: cv.var(DATA * 2, 2), "different data"),
        (lambda: cv.var(DATA[["rate"]], 2), "different variables"),
        (lambda: cv.var(DATA, 1, trend="trend"), "from 1990Q2"),
        (lambda: DATA, "fitted model"),
    ],
)
def test_what_cannot_be_compared_is_refused(other, words):
    with pytest.raises(cv.ModelError, match=words):
        cv.compare([cv.var(DATA, 2), other()])
