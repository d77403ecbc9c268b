import dataclasses

import numpy as np
import pytest

import broken_samples
import causalvar as cv
import causalvar_r
import every_model
from causalvar.cli.main import main
from comparisons.vars import agreement, specifications
from frame.toy_scheme import news
from support import simulated

pytestmark = [pytest.mark.r, pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")]

# What a plain VAR must agree on.
CORE = {
    "coefficients", "standard errors", "covariance", "lag choice", "roots", "responses",
    "variance decomposition", "Granger tests", "instantaneous tests", "bands, draw for draw",
}  # fmt: skip


def with_status(model, status):
    table = causalvar_r.crosscheck(model).table
    return set(table.loc[table["status"] == status, "quantity"])


@pytest.fixture(scope="module")
def canada():
    return specifications.r_data("Canada", "vars")


@pytest.mark.parametrize("case", [0, 7, 9, 14])
def test_every_trend_agrees_on_canada(canada, case):
    _, make = list(specifications.every_term("Canada", canada, 2))[case]
    table = causalvar_r.crosscheck(make()).table.set_index("quantity")
    assert "differs" not in set(table["status"])
    assert (table.loc[list(CORE), "error"] < 1e-8).all()


def test_the_us_data_agree():
    assert with_status(cv.var(cv.datasets.us_macro(), 4), "agrees") >= CORE


@pytest.mark.parametrize("case", range(10))
def test_restricted_and_identified_models_agree(canada, case):
    _, make = list(specifications.structures(canada))[case]
    result = causalvar_r.crosscheck(make())
    assert result.ok, result
    assert result.table.set_index("quantity").loc["responses", "status"] == "agrees"


@pytest.mark.parametrize(
    ("case", "quantity"),
    [
        (0, "bands, draw for draw"),
        (4, "beta"),
        (8, "forecasts"),
        (9, "restriction test"),
        (12, "long-run effects"),
    ],
)
def test_error_correction_models_agree(canada, case, quantity):
    _, make = list(specifications.cointegrated(canada))[case]
    result = causalvar_r.crosscheck(make())
    assert result.ok, result
    assert result.table.set_index("quantity").loc[quantity, "status"] == "agrees"


def test_a_small_sweep_agrees_with_vars_and_statsmodels():
    cases = [(str(seed), lambda seed=seed: specifications.random_model(seed)) for seed in (11, 27)]
    cases += list(specifications.every_kind(1))[:2]
    rows = agreement.check_all(cases)
    assert agreement.by_quantity(rows)["differs"].sum() == 0
    assert rows["statsmodels"].max() < 1e-8


def test_names_units_and_means_that_mislead_vars_do_not_mislead_the_check():
    data = simulated(names=["construction", "y", "Δπ `x`"]) * [1e12, 1, 1e-9] + [0, 1e8, 0]
    assert with_status(cv.var(data, 2, trend="both"), "agrees") >= CORE


def test_what_vars_gets_wrong_is_not_counted():
    subset = cv.restrict(cv.var(simulated(), 2))
    assert with_status(subset, "not compared") >= {"variance decomposition", "Granger tests"}


def test_a_model_that_no_check_knows_is_not_checked():
    model = cv.var(simulated(), 1)
    result = causalvar_r.crosscheck(news(model, [0, 0, 1]))
    assert (result.verdict, result.ok) == ("not checked", True)
    assert "Passed" not in repr(result)
    nothing = dataclasses.replace(result, table=result.table[-1:])
    assert (nothing.verdict, nothing.ok) == ("not checked", False)


def test_dummies_do_not_fail_a_right_model(canada):
    rows = np.arange(len(canada))
    dummies = {"step": 1.0 * (rows >= 40), "impulse": 1.0 * (rows == 60)}
    result = causalvar_r.crosscheck(cv.var(canada, 2, exog=dummies))
    assert result.verdict == "passed"
    assert result.table.set_index("quantity").loc["recursive CUSUM", "status"] == "agrees"
    system = cv.vecm(canada, 2, rank=1, trend="restricted_const", exog=dummies)
    assert causalvar_r.crosscheck(system).verdict == "passed"


@pytest.mark.parametrize(
    "sample",
    [
        {"data": broken_samples.TABLE, "exclude": broken_samples.SPAN},
        {"data": broken_samples.PANEL, "by": "unit"},
    ],
)
def test_gaps_and_panels_agree_with_lm(sample):
    model = cv.var(**sample, lags=2, trend="both", season=4)
    assert with_status(model, "agrees") >= {"coefficients", "standard errors", "Granger tests"}


@pytest.mark.parametrize(
    ("kind", "quantity"),
    [
        ("fiml", "coefficients"),
        ("sem", "coefficients"),
        ("reduced sem", "coefficients"),
        ("reduced vecm", "coefficients"),
        ("full rank", "coefficients"),
        ("independent", "log-likelihood at our estimates"),
        ("volatility", "log-likelihood at our estimates"),
    ],
)
def test_models_beyond_vars_pass_and_a_planted_error_fails_them(kind, quantity):
    model, _ = every_model.model_and_names(kind, every_model.data())
    right = causalvar_r.crosscheck(model)
    assert right.verdict == "passed"
    assert ("Not checked: the search" in repr(right)) == (kind == "fiml" or "reduced" in kind)
    fit = model._fit
    if quantity == "coefficients":
        fit = dataclasses.replace(fit, coef=fit.coef * 1.0001)
    else:
        # Another root of the same covariance.
        turn = np.eye(4)
        turn[:2, :2] = [[np.cos(0.1), -np.sin(0.1)], [np.sin(0.1), np.cos(0.1)]]
        fit = dataclasses.replace(fit, impact=fit.impact @ turn)
    assert quantity in with_status(dataclasses.replace(model, _fit=fit), "differs")


def test_a_vecm_that_urca_lacks_has_its_rank_and_relations_checked():
    model = cv.vecm(simulated().cumsum(), 1, rank=1, trend="both")
    assert with_status(model, "agrees") >= {"rank p-values", "space of beta", "coefficients"}


def test_vars_bootstrap_drops_restrictions_and_ours_keeps_them():
    data = simulated()
    mask = np.vstack([np.eye(3), np.ones(3)])
    ours = cv.irf(cv.restrict(cv.var(data, 1), mask=mask), 2, orthogonal=False, draws=20)
    theirs = """function(y) {
      fit <- vars::restrict(vars::VAR(y, p = 1), "manual", resmat = cbind(diag(3), 1))
      vars::irf(fit, "rate", "output", n.ahead = 2, ortho = FALSE, runs = 20)$Upper$rate[2]
    }"""
    with causalvar_r.session.embedded_r() as robjects:
        assert robjects.r(theirs)(causalvar_r.to_r(data))[0] != 0
    assert ours.lower[1, 0, 2] == ours.upper[1, 0, 2] == 0


def off_by_a_little(fit):
    coef = fit.coef.copy()
    coef[1, 2] += 1e-5
    return {"coef": coef}


def transposed(fit):
    return {"coef": np.vstack([fit.coef[:3].T, fit.coef[3:]])}


def wrong_divisor(fit):
    return {"sigma": fit.sigma * fit.design.divisor / fit.design.nobs}


@pytest.mark.parametrize(
    ("fault", "quantity"),
    [(off_by_a_little, "coefficients"), (transposed, "responses"), (wrong_divisor, "covariance")],
)
def test_a_planted_error_is_caught_and_the_command_exits_1(fault, quantity, tmp_path, capsys):
    model = cv.var(simulated(), 2)
    wrong = dataclasses.replace(model, _fit=dataclasses.replace(model._fit, **fault(model._fit)))
    cv.save(wrong, tmp_path / "wrong.json")
    with pytest.raises(SystemExit) as stop:
        main(["crosscheck", str(tmp_path / "wrong.json")])
    assert stop.value.code == 1
    assert quantity in " ".join(capsys.readouterr().out.split("Largest")[0].split())


def test_a_planted_nan_is_caught():
    model = cv.var(simulated(), 2)
    stderr = model._stderr.copy()
    stderr[0, 0] = np.nan
    assert with_status(dataclasses.replace(model, _stderr=stderr), "differs") == {"standard errors"}


def test_the_command_exits_0_on_agreement(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["crosscheck", "--columns", "gdp,rate", "--diff", "gdp", "--lags", "2"])
    assert stop.value.code == 0
    assert "Passed" in capsys.readouterr().out


def test_the_check_leaves_rs_random_numbers_alone():
    with causalvar_r.session.embedded_r() as robjects:
        expected = robjects.r("set.seed(5); runif(1)")[0]
        robjects.r("set.seed(5)")
        causalvar_r.crosscheck(cv.var(simulated(), 1))
        assert robjects.r("runif(1)")[0] == expected
