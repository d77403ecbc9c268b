import re

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from causalvar.study import optional_parts
from support import assert_close, simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

CHAIN = np.linalg.inv(np.eye(3) - 0.6 * np.eye(3, k=-1))
DATA = simulated(np.array([CHAIN @ (0.5 * np.eye(3) - 0.3 * np.eye(3, k=2))]), CHAIN, rows=500)


def said(study, subject):
    return " ".join(study.findings[subject])


@pytest.fixture(scope="module")
def study():
    return cv.analyze(DATA, lags=1, draws=40, horizon=6, seed=3)


def test_the_parts_are_what_the_verbs_give(study):
    found = cv.discover(cv.var(DATA, 1))
    assert study.structure == found
    assert study.responses == cv.irf(found, 6, draws=40, level=[0.95, 0.68], seed=3)
    assert not study.failures
    unreduced = cv.irf(cv.svar(study.model, order=found.order), 6, draws=0)
    assert_close(study.alternatives["unreduced VAR"].point, unreduced.point)


def test_the_findings_state_the_known_truth(study):
    assert "one unit more of output raises prices by 0." in said(study, "moves")
    assert "The past of rate predicts output" in said(study, "predicts")
    assert "No tiers were given" in said(study, "doubts")
    assert "cointegration" not in said(study, "doubts")
    assert "common cause" in said(study, "assumes")
    # The shocks are normal.
    assert set(study.cross_examination["verdict"]) == {"only sparsity speaks"}


def test_shape_contradicts_a_false_order():
    shocks = np.random.default_rng(0).standard_t(4, (1500, 2))
    data = pd.DataFrame(shocks @ [[1, 0.8], [0, 1]], columns=["x", "y"])
    study = cv.analyze(data, lags=0, order=["y", "x"], draws=0)
    assert "The shape of the shocks would reverse y → x" in said(study, "unsettled")
    assert study.searches.loc[0, ["cause", "gets", "shape"]].tolist() == ["x", "undirected", "same"]


def test_cointegration_is_pointed_out_and_then_imposed():
    rng = np.random.default_rng(1)
    trend = rng.normal(0.2, 1, 400).cumsum()
    data = pd.DataFrame({"a": trend + rng.normal(size=400), "b": trend + rng.normal(size=400)})
    assert "point to cointegration" in said(cv.analyze(data, draws=0), "doubts")
    study = cv.analyze(data, rank="auto", draws=10)
    assert (type(study.model), study.model.rank, study.failures) == (cv.VECM, 1, {})


@pytest.mark.parametrize(
    "options",
    [
        {"identify": "graph"},
        {"identify": "chain", "tiers": "output < prices, rate"},
        {"identify": "shape"},
        {"identify": "long-run"},
        {"identify": "independent"},
        {"break_date": "2010Q1"},
        {"columns": "Output"},
        {"exog": "rate", "diff": "all", "season": 4, "start": "1995", "horizon": 0},
    ],
)
def test_every_scheme_makes_a_whole_study(options):
    study = cv.analyze(
        DATA.iloc[:150], **{"lags": 1, "draws": 6, "horizon": 2, "seed": 0} | options
    )
    assert not study.failures
    assert study.findings["moves"]
    assert cv.analyze(study.data, **study.options) == study


def test_the_bundled_data_get_the_policy_tiers():
    study = cv.analyze(columns="rate,gdp", lags=2, draws=0)
    assert study.options["tiers"] == [["gdp"], ["rate"]]


def test_a_failed_part_does_not_lose_the_rest(monkeypatch):
    monkeypatch.setattr(optional_parts, "diagnose", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cv.analyze(DATA, lags=1, draws=0)
    monkeypatch.setattr(optional_parts, "TOLERATED", Exception)
    study = cv.analyze(DATA, lags=1, draws=0)
    assert study.diagnostics is None
    assert "ZeroDivisionError" in study.failures["diagnostics"]
    assert study.causality is not None


def test_the_checksum_follows_the_data(study):
    other = DATA.copy()
    other.iloc[7, 1] += 1e-12
    assert cv.analyze(other, lags=1, draws=0).checksum != study.checksum


def test_options_that_do_not_go_together_are_named():
    with pytest.raises(cv.ModelError, match="tiers= goes with"):
        cv.analyze(DATA, identify="cholesky", tiers="output < rate")
    with pytest.raises(cv.ModelError, match="needs break_date"):
        cv.analyze(DATA, identify="volatility")


def test_what_was_done_to_the_data_is_printed():
    data = DATA.iloc[:80].assign(empty=np.nan)
    data.iloc[:3, 1] = np.nan
    text = " ".join(repr(cv.analyze(data, lags=1, draws=0)).split())
    assert "'empty'" in text
    assert "1990Q4" in text


def test_only_clear_and_directed_effects_are_stated_as_such():
    impact = np.array([[1, 0, 0], [0.8, 1, 0], [0, 0, 1]])
    data = simulated(np.zeros((1, 3, 3)), impact, rows=300)
    ordered = said(cv.analyze(data, lags=0, identify="cholesky", draws=0), "moves")
    assert "output raises prices" in ordered
    assert "Not significant at 5%: output → rate and prices → rate" in ordered
    assert "rate by" not in ordered
    searched = said(cv.analyze(data, lags=0, draws=0), "moves")
    assert "in no known direction: output with prices" in searched
    assert "raises" not in searched
    assert "do not identify" in said(
        cv.analyze(data, lags=0, identify="independent", draws=0), "moves"
    )


def test_the_findings_follow_a_shock_through_time(study):
    orders = cv.irf(cv.any_order(study.model), 6, draws=0)
    peak = np.abs(orders.point[:, 0, 2]).argmax()
    least, most = -orders.most[peak, 0, 2], -orders.least[peak, 0, 2]
    sentence = next(each for each in study.findings["responds"] if "deviation rate shock" in each)
    assert f"lowers output by {least:.2g}\N{EN DASH}{most:.2g} after {peak} quarter" in sentence


def test_long_run_zeros_show_in_the_responses():
    study = cv.analyze(DATA.cumsum(), diff="all", lags=1, identify="long-run", horizon=200, draws=0)
    assert_close(study.responses.point[-1], study.structure.long_run)


def test_changing_variances_make_the_granger_tests_robust():
    data = DATA.mul(np.where(np.arange(500) // 50 % 2, 3, 1), axis=0)
    study = cv.analyze(data, lags=1, draws=0)
    assert study.causality == cv.causality_table(study.model, cov="hc3")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, r"raises prices by 0\.\d+%"),
        ({"diff": "all"}, r"raises the growth of prices by 0\.\d+ percentage points"),
    ],
)
def test_effects_are_stated_in_the_units_of_the_transformation(options, words):
    study = cv.analyze(np.exp(DATA / 100), log="all", identify="cholesky", draws=0, **options)
    assert re.search(words, said(study, "moves"))
