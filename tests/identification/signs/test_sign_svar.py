"""Sign-restricted models as a user meets them: summaries, other verbs, and refusals."""

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from broken_samples import PANEL, SPAN, TABLE
from causalvar.core import storage
from causalvar.identification.signs.arguments import parse_signs
from comparisons.papers import uhlig
from support import assert_close, simulated

FEW = {"draws": 200, "seed": 1, "workers": 1}
DATA = simulated()
VAR = cv.var(DATA, 2)
POLICY = {"policy": {"prices": -1, "rate": 1}}
MODEL = cv.sign_svar(VAR, POLICY, through=1, **FEW)
STORY = {"shock": "policy", "date": "2000Q1", "sign": 1}


def table(*rows):
    return pd.DataFrame(rows, columns=["shock", "response", "horizon", "sign"])


def test_the_estimate_is_the_median_and_the_model_lies_near_it():
    found = cv.irf(MODEL, 20, keep_draws=True, level=0.5, **FEW)
    assert_close(found.point, np.median(found.draws, axis=0))
    assert found.draw_count == MODEL.effective_draws == 200

    def distance(paths):
        return np.square((paths - found.point) / (found.upper - found.lower)).sum(axis=(-3, -2, -1))

    assert distance(cv.irf(MODEL, 20, draws=0).point) < np.quantile(distance(found.draws), 0.05)
    assert MODEL.coef.equals(VAR.coef)
    assert MODEL.sigma.equals(VAR.sigma)


def test_shares_are_of_the_whole_variance_and_history_adds_up():
    drawn = cv.irf(MODEL, 0, keep_draws=True, **FEW).draws[:, 0, :, 0]
    shares = cv.fevd(MODEL, 1, keep_draws=True, **FEW).draws[:, 0, :, 0]
    assert_close(np.median(drawn**2 / shares, axis=0), np.diag(VAR.sigma), 0.08)
    history = cv.historical_decomposition(MODEL)
    assert history.shock_names == ["policy", "other"]
    assert_close(history.contributions.sum(axis=2) + history.baseline, DATA[2:])
    assert_close(history.baseline, cv.historical_decomposition(VAR).baseline)
    assert (history.lower < history.contributions).all()
    assert (history.contributions < history.upper).all()


def test_history_shows_the_narrative():
    story = STORY | {"drives": "rate", "overwhelming": True}
    data = DATA["1999Q3":].copy()
    data.loc["2000Q1"] += [0, -2, 3]
    model = cv.sign_svar(cv.var(data, 2), POLICY, narrative=[story], **FEW)
    own, others = cv.historical_decomposition(model).contributions[0, 2]
    assert own > abs(others)


def test_the_robust_region_holds_the_usual_band_and_the_set_holds_the_model():
    found = cv.irf(MODEL, 4, interval="robust", level=0.68, **FEW)
    usual, one = cv.irf(MODEL, 4, level=0.68, **FEW), cv.irf(MODEL, 4, draws=0).point
    assert np.array_equal(found._inner, usual.bands[0.68])
    assert ((found.lower <= usual.lower) & (usual.upper <= found.upper)).all()
    assert ((found.least <= one) & (one <= found.most)).all()


@pytest.mark.parametrize(
    "reduced",
    [
        lambda: cv.bvar(DATA, 2, tightness=0.01, sum_of_coefficients=False, single_unit_root=False),
        lambda: cv.restrict(VAR, mask=VAR.coef.apply(lambda column: column.index == "const")),
    ],
    ids=["prior", "subset"],
)
def test_the_draws_keep_the_prior_or_the_restrictions_of_the_reduced_form(reduced):
    reduced = reduced()
    for model in (cv.sign_svar(reduced, POLICY, **FEW), cv.max_share(reduced, "rate", 4)):
        paths = cv.irf(model, 1, keep_draws=True, reselect=True, **FEW).draws
        assert np.abs(paths[:, 1] - reduced.lag_matrices[0] @ paths[:, 0]).max() < 0.1


def test_a_narrative_holds_in_a_vecm():
    model = cv.sign_svar(
        cv.vecm(DATA, 2, rank=1), POLICY, narrative=STORY | {"date": "1990Q3"}, **FEW
    )
    assert model.shocks.loc["1990Q3", "policy"] > 0
    assert cv.historical_decomposition(model, level=0.999).lower[0, 2, 0] > 0


def test_with_no_room_at_the_estimate_the_model_is_a_draw():
    data = simulated(np.array([[[-0.08]]]), np.eye(1), rows=100, seed=2)
    reduced = cv.var(data, 1)
    assert reduced.lag_matrices < 0
    with pytest.warns(cv.CausalVarWarning, match="no rotation of the estimate"):
        model = cv.sign_svar(reduced, {"s": {"y1": 1}}, through=1, **FEW)
    assert (cv.irf(model, 1, draws=0).point > 0).all()
    assert storage.from_json(storage.to_json(model)) == model
    with pytest.warns(cv.CausalVarWarning, match="set is empty"):
        assert cv.irf(model, 1, interval="robust", **FEW).least is None


def test_names_follow_and_no_anchor_turns_a_draw():
    named = cv.name_shocks(MODEL, ["money"], anchors={"money": {"prices": -1}})
    assert set(named.restrictions["shock"]) == {"money"}
    assert np.array_equal(cv.irf(named, 2, **FEW).point, cv.irf(MODEL, 2, **FEW).point)
    assert_close(cv.irf(MODEL, 0, size=0.25, **FEW).lower[0, 2], [0.25])
    assert_close(cv.irf(named, 0, size=0.25, **FEW).lower[0, 1], [-0.25])
    for anchor in ({"rate": -1}, {"output": 1}):
        with pytest.raises(cv.ModelError, match="against its restrictions"):
            cv.name_shocks(named, anchors={"money": anchor})


def test_a_refit_keeps_the_narratives_dates():
    def made(data):
        return cv.sign_svar(cv.var(data, 2), POLICY, narrative=[STORY], **FEW)

    again = cv.refit(made(DATA), start="1995Q1")
    assert_close(again.impact, made(DATA["1995Q1":]).impact)
    assert again.shocks.loc["2000Q1", "policy"] > 0
    with pytest.raises(cv.DataError, match="2000Q1 is outside"):
        cv.refit(again, start="2001Q1")


def test_broken_samples_have_no_shock_at_a_date_without_an_equation():
    reduced = cv.var(TABLE, 1, exclude=SPAN)
    model = cv.sign_svar(reduced, POLICY, narrative=STORY | {"date": "2005Q1"}, **FEW)
    assert model.shocks.loc["2005Q1", "policy"] > 0
    for story, cause in [
        ({"date": "2001Q3"}, "not among the rows"),
        ({"date": "2002Q4"}, "only serves as a lag"),
        ({"until": "2004Q1"}, "excluded between"),
    ]:
        with pytest.raises(cv.DataError, match=cause):
            cv.sign_svar(reduced, POLICY, narrative=STORY | story)
    panel = cv.var(PANEL, 1, by="unit")
    assert (cv.irf(cv.sign_svar(panel, POLICY, **FEW), 0, **FEW).lower[0, 2] > 0).all()
    with pytest.raises(cv.ModelError, match="panel"):
        cv.sign_svar(panel, POLICY, narrative=STORY)


_DRIVES = {"date": "2000Q1", "drives": "rate"}
_TWO = {"a": {"rate": 1}, "b": {"prices": 1}}


@pytest.mark.parametrize(
    ("signs", "options", "cause"),
    [
        ({"policy": {"rat": 1}}, {}, "no 'rat'. Did you mean 'rate'"),
        ({"rate": 1}, {}, "maps each shock"),
        ({"policy": {"rate": 2}}, {}, "a sign is 1"),
        ({"policy": {}}, {}, "nothing is said of 'policy'"),
        ({name: {"rate": 1} for name in "abcd"}, {}, "4 shocks"),
        ({"s": dict.fromkeys(VAR.names, 0)}, {}, "'s' has 3 zeros.*at most 2"),
        ({name: {"rate": 0, "prices": 0} for name in "ab"}, {}, "beside 'a'.*at most 1"),
        (table(("s", "rate", 1, 1), ("s", "rate", 1, -1)), {}, "contradict.*at horizon 1"),
        (table(("s", "rate", -1, 1)), {}, "horizon"),
        (table(("s", "rate", 0, 1)), {"through": 2}, "through is for"),
        (POLICY, {"narrative": [STORY | {"date": "2050Q1"}]}, "2050Q1 is outside the sample"),
        (POLICY, {"narrative": [STORY | {"date": "1990Q2"}]}, "1990Q2 is outside the sample"),
        (POLICY, {"narrative": [STORY | {"shock": "oil"}]}, "no 'oil'"),
        (POLICY, {"narrative": [STORY | {"drive": "rate"}]}, "Did you mean 'drives'"),
        (POLICY, {"narrative": [STORY | {"until": "1999Q1"}]}, "comes before"),
        (POLICY, {"narrative": [STORY | {"overwhelming": True}]}, "needs drives"),
        (POLICY, {"narrative": [STORY, STORY | {"sign": -1}]}, "contradict"),
        (_TWO, {"narrative": [_DRIVES | {"shock": name} for name in _TWO]}, "contradict"),
    ],
)
def test_bad_restrictions_are_refused_by_their_cause(signs, options, cause):
    with pytest.raises(cv.CausalVarError, match=cause):
        cv.sign_svar(VAR, signs, **options)


def test_restrictions_that_nothing_meets_name_the_one_that_fails():
    signs = table(
        *(("s", name, 0, 0) for name in ("output", "prices")),
        *(("s", "rate", horizon, sign) for horizon, sign in ((0, 1), (1, -1), (2, 1))),
    )
    with pytest.raises(cv.ModelError, match=r"of the [\d,]+ rotations.*lowers 'rate' at horizon 1"):
        cv.sign_svar(VAR, signs, **FEW)


def test_few_effective_draws_and_a_shock_without_a_sign_are_warned_of():
    with pytest.warns(cv.CausalVarWarning, match="effective number of draws is only 20"):
        cv.sign_svar(VAR, POLICY, draws=20, seed=1)
    with pytest.warns(cv.CausalVarWarning, match="mirror image"):
        cv.sign_svar(VAR, {"s": {"rate": 0}}, **FEW)


@pytest.mark.filterwarnings("ignore:The restrictions cannot tell")
def test_what_has_no_exact_set_is_refused():
    two = cv.sign_svar(VAR, _TWO, **FEW)
    for call, cause in [
        (lambda: cv.irf(two, interval="robust"), "one shock"),
        (lambda: cv.irf(MODEL, interval="robust", size=1), "cannot take size"),
        (lambda: cv.fevd(MODEL, interval="robust"), "is for the irf"),
        (lambda: cv.irf(MODEL, interval="hall"), "a set of them"),
        (lambda: cv.irf(MODEL, bootstrap="block"), "from a posterior"),
    ]:
        with pytest.raises(cv.ModelError, match=cause):
            call()


def test_signs_are_read_from_words():
    text = "rate +, real gdp-, m0 0, x-1 = -1, y10:+"
    assert parse_signs(text) == {"rate": 1, "real gdp": -1, "m0": 0, "x-1": -1, "y10": 1}
    for wrong in ("", "rate", "m0", "+", "rate +, rate -"):
        with pytest.raises(cv.ModelError, match="signs"):
            parse_signs(wrong)


def test_the_replication_runs_on_a_file(tmp_path, capsys):
    names = ["gdp", "deflator", "commodities", "total_reserves", "nonborrowed", "rate"]
    impact = np.eye(6)
    impact[:, 5] = [0, -2, -2, 0, -2, 2]
    data = simulated(0.9 * np.eye(6)[None], impact, rows=300, names=names, mean=0)
    data.index = pd.period_range("1965-01", periods=300, freq="M", name="date")
    data.loc["1979-10"] += 4 * impact[:, 5]
    data.to_csv(tmp_path / "data.csv")
    with pytest.warns(cv.CausalVarWarning, match="effective number"):
        uhlig.main(str(tmp_path / "data.csv"), draws=30)
    impacts = [row.split("|") for row in capsys.readouterr().out.splitlines() if "rate at 0" in row]
    assert float(impacts[0][5]) == 0 < float(impacts[0][3]) < float(impacts[1][6])
