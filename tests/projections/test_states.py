"""Multipliers, states and panels, against plain regressions, known truths and R."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import linalg, special

import causalvar as cv
import causalvar_r
from broken_samples import PANEL
from causalvar.core import storage
from causalvar.core.notes import has_note
from comparisons.studies import states
from comparisons.studies.states import fiscal, multipliers_of
from support import assert_close

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

TABLE = fiscal(3, 200)
DATA, NEWS, SLUMP = TABLE[["gdp", "gov"]], TABLE["news"], TABLE["slump"] == 1
LEVEL = pd.Series(np.sin(np.arange(200) / 4), TABLE.index, name="level")
_NOISE = np.random.default_rng(0).standard_normal((2, len(PANEL)))
LONG = PANEL.assign(s=_NOISE[0], z=PANEL["rate"].diff() + _NOISE[1])


def projected(data=DATA, impulse="gov", **options):
    return cv.local_projections(data, impulse, **{"horizon": 3, "lags": 1} | options)


def plain(outcome, *regressors, cov=("HC1", None)):
    table = np.column_stack([outcome, *regressors]).astype(float)
    y, x = np.hsplit(table[~np.isnan(table).any(axis=1)], [1])
    factor, pivots = linalg.qr(x, mode="r", pivoting=True)
    independent = np.sort(pivots[np.abs(factor.diagonal()) > 1e-9])
    fit = sm.OLS(y, x[:, independent]).fit("pinv", *cov)
    return fit.params[0], fit.bse[0], fit.nobs


def last(result, response="gdp"):
    return result.to_frame(response=response).iloc[-1][["point", "stderr", "nobs"]].astype(float)


def test_a_multiplier_is_the_ratio_of_summed_responses():
    sums = projected(TABLE[["gdp", "gov", "news"]], "news", cumulative=True)
    result = projected(instrument=NEWS, controls=NEWS, multiplier=True)
    assert_close(result.point[:, 0, 0], sums.point[:, 0, 0] / sums.point[:, 1, 0])
    assert (result.point[:, 1] == 1).all()
    assert has_note(projected(instrument=NEWS, cumulative=True).notes, "no_multiplier")
    assert not has_note(result.notes, "no_multiplier")


def test_a_sharp_state_is_separate_regressions():
    cases = projected(state=SLUMP)
    controls = [DATA.shift(1), DATA.shift(2), np.ones(200)]
    for label, rows in (("off", ~SLUMP), ("on", SLUMP)):
        outcome = DATA["gdp"].shift(-3).where(rows.shift(1, fill_value=False))
        np.testing.assert_allclose(last(cases[label]), plain(outcome, DATA["gov"], *controls))
    assert_close(cases.difference.point, cases["on"].point - cases["off"].point)
    assert_close(cases.difference.stderr, np.hypot(cases["on"].stderr, cases["off"].stderr))
    assert storage.from_json(storage.to_json(cases)) == cases


@pytest.mark.parametrize("smooth", [None, 1.5])
def test_the_difference_is_the_interaction_in_one_regression(smooth):
    cases = projected(state=LEVEL if smooth else SLUMP, smooth=smooth, cov="newey-west")
    on = (special.expit(1.5 * LEVEL) if smooth else SLUMP * 1.0).shift().to_numpy()[:, None]
    regressors = np.c_[DATA["gov"], DATA.shift(), np.ones(200)]
    expected = plain(
        DATA["gdp"].shift(-3), on * regressors, regressors, cov=("HAC", {"maxlags": 4})
    )
    np.testing.assert_allclose(last(cases.difference), expected)


@pytest.mark.parametrize("trend", ["none", "trend", "both"])
def test_controls_responses_and_terms(trend):
    result = projected(controls=NEWS, responses="gdp", trend=trend, cov="newey-west", hac_lags=0)
    terms = np.c_[np.arange(1, 201), np.ones(200)][:, : ["none", "trend", "both"].index(trend)]
    lagged = TABLE[["gdp", "gov", "news"]].shift()
    expected = plain(DATA["gdp"].shift(-3), DATA["gov"], lagged, terms, cov=("HC0", None))
    np.testing.assert_allclose(last(result), expected)
    assert result.names == ["gdp"]
    assert projected(lags="sc")._regressions.lags == cv.select_lags(DATA).best["sc"] + 1


def test_each_response_uses_every_row_that_it_has():
    data, late = DATA.assign(gov=DATA["gov"][:120]), NEWS[30:]
    result = projected(data, exog=late)
    regressors = [data["gov"], data.shift(1), data.shift(2), late.reindex(data.index), np.ones(200)]
    for name in data:
        np.testing.assert_allclose(last(result, name), plain(data[name].shift(-3), *regressors))
    assert list(result.nobs) == [90] * 4
    assert not has_note(result.notes, "trimmed")
    both = pd.concat([data.assign(unit="a"), data.assign(unit="b")])
    assert_close(projected(both, by="unit", exog=late).point, result.point)
    with pytest.raises(cv.DataError, match="responses= can leave out 'gov'"):
        projected(data, horizon=115)
    assert projected(data, horizon=115, responses="gdp").nobs[-1] == 83


def test_time_effects_and_the_jackknife_are_regressions_with_dummies():
    own, dummies = PANEL.groupby("unit"), [pd.get_dummies(x) for x in (PANEL["unit"], PANEL.index)]
    outcome = own["output"].shift(-3)
    regressors = [PANEL["rate"], own.shift(1), own.shift(2), *dummies]
    options = {"data": PANEL, "impulse": "rate", "by": "unit", "time_effects": True}
    whole = plain(outcome, *regressors)
    np.testing.assert_allclose(last(projected(**options), "output"), whole)
    early = own.cumcount() - 2 < (own["rate"].transform("size") - 5) // 2
    halves = [plain(outcome.where(half), *regressors)[0] for half in (early, ~early)]
    corrected = projected(**options, jackknife=True)
    assert_close(last(corrected, "output")["point"], 2 * whole[0] - np.mean(halves))


def test_the_jackknife_mends_the_bias_that_is_warned_of():
    coverage, warned, by_date = states.panel_coverage(6, 40, 30, 0.0)
    assert coverage < 0.65
    assert (warned, by_date) == (1, 0)
    coverage, warned, by_date = states.panel_coverage(6, 40, 30, 0.3, jackknife=True)
    assert coverage > 0.7
    assert (warned, by_date) == (0, 1)


def test_multipliers_by_state_find_the_truth():
    cases = multipliers_of(fiscal(0, 8000), state="slump")
    for result, truth in zip(cases.values(), states.true_multipliers().T, strict=True):
        assert np.abs(result.point[:, 0, 0] - truth).max() < 0.08
    assert 0.8 < states.multiplier_coverage(8).mean() < 0.97


def test_doubts_about_a_state_name_it():
    assert not has_note(
        projected(state=SLUMP).notes, "few_episodes", "state_moves", "state_missing"
    )
    with pytest.warns(cv.CausalVarWarning, match="'late' is o.* in only 1 episode"):
        projected(state=pd.Series(np.arange(200) > 99, DATA.index, name="late"))
    with pytest.warns(cv.CausalVarWarning, match="moves the state 'gov'.*more likely"):
        projected(state=DATA["gov"] > 0)
    holed = projected(state=SLUMP.astype("boolean").mask(SLUMP.index.year == 1910))
    assert "'slump' has no value in 1910Q1..1910Q4. That leaves 4 rows" in " ".join(holed.notes)
    assert holed.difference.nobs[0] == 194


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"state": SLUMP & False}, "'slump' never changes"),
        ({"state": LEVEL}, "'level' must be true or false.*smooth="),
        ({"state": (LEVEL > 0.9999)}, "'level: on'.*too few rows"),
        ({"state": TABLE[["slump", "news"]]}, "one column"),
        ({"smooth": 1.5}, "needs a state"),
        ({"state": SLUMP, "draws": 10}, "draws is for"),
        ({"state": LEVEL, "smooth": 1, "instrument": NEWS, "interval": "anderson-rubin"}, "smooth"),
        ({"controls": DATA["gdp"]}, "both in the data and in controls"),
        ({"controls": "gdp", "responses": "gdp"}, "among the controls"),
        ({"multiplier": True, "cumulative": "gdp"}, "leave cumulative out"),
        ({"time_effects": True}, "for a panel"),
        ({"jackknife": True, "data": DATA.assign(unit="a"), "by": "unit"}, "only one unit"),
        (
            {
                "data": PANEL.assign(gov=np.sin(PANEL.index.asi8**2)),
                "by": "unit",
                "time_effects": True,
            },
            "'gov' is the same in all units",
        ),
    ],
)
def test_what_cannot_be_estimated_is_refused_with_the_cause(options, message):
    with pytest.raises(cv.CausalVarError, match=message):
        projected(**options)


_PANEL = {"data": LONG, "impulse": "rate", "by": "unit", "instrument": "z", "responses": "output"}
IN_R = {
    "multiplier": {"instrument": NEWS, "controls": NEWS, "multiplier": True, "state": SLUMP},
    "its own instrument": {"multiplier": True, "trend": "trend", "cov": "newey-west"},
    "smooth": {"instrument": NEWS, "state": LEVEL, "smooth": 2, "exclude": "1920Q1..1921Q2"},
    "sharp, newey-west": {"state": SLUMP, "cov": "newey-west", "responses": "gdp"},
    "ends early": {"data": DATA.assign(gov=DATA["gov"][:120]), "trend": "both"},
    "jackknife": _PANEL | {"jackknife": True, "time_effects": True, "cov": "dates"},
    "smooth panel": _PANEL | {"state": "s", "smooth": 1.5, "time_effects": True},
}


@pytest.mark.r
@pytest.mark.parametrize("kind", IN_R)
def test_ivreg_and_sandwich_agree(kind):
    result = projected(**IN_R[kind], horizon=1)
    if isinstance(result, cv.Cases):
        assert causalvar_r.crosscheck(result.difference).verdict == "passed"
        result = result["on"]
    check = causalvar_r.crosscheck(result)
    assert set(check.table["status"]) == {"agrees"}, check
    if kind == "multiplier":
        wrong = dataclasses.replace(result, point=result.point * 1.00001)
        assert causalvar_r.crosscheck(wrong).verdict == "failed"
