import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import causalvar as cv
from broken_samples import PANEL, SPAN, TABLE
from causalvar.discovery import arrows
from causalvar.discovery.evidence import posterior
from comparisons.studies import sure_arrows
from comparisons.studies.order_processes import SPARSE
from support import assert_close, simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
US = cv.datasets.us_macro()
FIVE = US[["gdp", "consumption", "investment", "unemployment", "rate"]]


def chances(result):
    return result.arrows.set_index(["cause", "effect"]).probability.sort_index()


def test_four_us_series_direct_nothing():
    evidence = cv.weigh(cv.var(US[["gdp", "prices", "rate", "money"]], 4))
    assert evidence.sure == []
    assert evidence.reasons.empty
    assert evidence.families.probability.sum() == pytest.approx(1)
    assert "No arrow is sure" in str(evidence)


@pytest.mark.parametrize("noise", [0.1, 1e-3])
def test_an_identity_is_named_and_has_no_direction(noise):
    a, b, other, error = np.random.default_rng(0).standard_normal((4, 400))
    data = {"a": a, "b": b, "total": a + b + noise * error, "other": other}
    evidence = cv.weigh(cv.var(data, 1))
    assert evidence.sure == []
    assert "near identity among 'a', 'b' and 'total'. " in evidence.notes[0]


def test_a_column_of_noise_hardly_matters():
    data, rng = US[["gdp", "prices", "unemployment", "rate"]], np.random.default_rng(0)
    assert sure_arrows.move_by_noise(data, 4, rng) < 0.15


def test_a_sure_arrow_shows_the_zeros_of_the_truth(tmp_path):
    impact = np.linalg.inv(np.eye(3) - 0.6 * np.eye(3, k=-1))
    evidence = cv.weigh(cv.var(simulated([impact * 0.6], impact, rows=1000, names=list("xyz")), 1))
    absent = evidence.reasons.set_index(["cause", "effect"])["absent"].to_dict()
    assert absent == {("x", "y"): ["x.l1"], ("y", "z"): ["y.l1", "x.l0"]}
    text = " ".join(str(evidence).split())
    assert "x.l1 can move y only through x, and that y.l1 can move y but not x" in text
    assert "nothing is hidden or mismeasured" in text
    assert set(evidence.sure) == set(evidence.to_networkx().edges)
    cv.save(evidence, tmp_path / "evidence.json")
    assert cv.load(tmp_path / "evidence.json").reasons.equals(evidence.reasons)


@settings(max_examples=4, deadline=None, derandomize=True, database=None)
@given(st.permutations(list(FIVE)), st.integers(0, 99))
def test_units_means_and_column_order_do_not_matter(order, seed):
    rng = np.random.default_rng(seed)
    units = rng.choice([-1, 1], 5) * 10 ** rng.uniform(-8, 8, 5)
    first, second = (cv.weigh(cv.var(d, 2)) for d in (FIVE, ((FIVE + 1e4) * units)[order]))
    assert_close(chances(second), chances(first), 1e-6)
    assert second.log_odds == pytest.approx(first.log_odds, abs=1e-5)


def test_what_the_terms_explain_does_not_matter():
    data, exog = simulated(rows=100), np.random.default_rng(1).standard_normal((100, 1))
    first, second = (cv.weigh(cv.var(data + slope * exog, 0, exog=exog)) for slope in (0, 9))
    assert_close(chances(second), chances(first))
    assert list(first.families.coordinates) == ["levels"] * 3


def test_a_vecm_or_a_subset_is_weighed_as_its_var():
    model = cv.var(FIVE, 2)
    plain = cv.weigh(model)
    assert "unrestricted" not in " ".join(plain.notes)
    for other in (cv.vecm(FIVE, 2, rank=2), cv.restrict(model)):
        evidence = cv.weigh(other)
        assert_close(chances(evidence), chances(plain))
        assert "unrestricted VAR" in evidence.notes[0]


def test_excluded_dates_and_units_levels_do_not_matter():
    spoilt = TABLE.copy()
    spoilt.loc["2001Q2":"2002Q3"] = 1e6
    first, second = (cv.weigh(cv.var(data, 2, exclude=SPAN)) for data in (TABLE, spoilt))
    assert first == second
    (by,) = PANEL.select_dtypes(exclude="number")
    moved = PANEL.assign(**{name: PANEL[name] + 50 * pd.factorize(PANEL[by])[0] for name in TABLE})
    first, second = (cv.weigh(cv.var(data, 1, by=by)) for data in (PANEL, moved))
    assert_close(chances(second), chances(first))


def test_tiers_forbid_arrows_and_are_not_called_sure():
    model = cv.var(SPARSE.sample(400, 0), 2)
    evidence = cv.weigh(model, tiers=[["y1", "y2"], ["y3", "y4", "y5"]])
    assert chances(evidence)["y3", "y1"] == 0 == chances(evidence)["y4", "y2"]
    assert set(evidence.sure) == SPARSE.arrows - {("y1", "y3"), ("y2", "y4")}
    assert "assumed" in evidence.notes[0]


@pytest.mark.parametrize("method", ["gets", "graph", "chain", "shape"])
def test_discover_reports_the_probabilities(method):
    model, tiers = cv.var(FIVE, 2), [["unemployment"], ["rate"]]
    found, weighed = cv.discover(model, method, tiers=tiers), chances(cv.weigh(model, tiers=tiers))
    assert found.arrows.columns[-1] == "probability"
    assert_close(chances(found), weighed[chances(found).index], 1e-12)
    left = found.arrows[found.arrows.basis != "tiers"]
    assert ((left.basis == "sparsity") == (left.probability > 0.95) & (method != "shape")).all()
    notes = " ".join(note for note in found.notes if "favours the reverse" in note)
    for cause, effect in chances(found).index:
        assert (f" {cause} -> {effect} (" in notes) == (weighed[effect, cause] > 0.55)


def test_a_large_margin_in_a_dense_system_is_weak():
    found = cv.discover(cv.var(US[["gdp", "prices", "unemployment", "rate"]], 4))
    assert found.arrows.margin.max() > 6
    assert "sparsity" not in set(found.arrows.basis)


def test_no_draw_pays_for_the_weighing(monkeypatch):
    found = cv.discover(cv.var(simulated(), 1))
    monkeypatch.setattr(arrows, "posterior_of", None)
    monkeypatch.setattr(posterior, "_posterior", None)
    assert cv.irf(found, 2, draws=5, seed=0, workers=1).draw_count == 5
    assert cv.monte_carlo(found, found, nobs=80, draws=3, seed=0, workers=1).draw_count == 3


def test_past_the_limit_nothing_is_sure_unless_tiers_help():
    impact = np.linalg.inv(np.eye(12) - 0.6 * np.eye(12, k=-1))
    model = cv.var(simulated([impact * 0.5], impact, rows=400, names=list("abcdefghijkl")), 1)
    with pytest.raises(cv.ModelError, match=r"too many to weigh.*tiers="):
        cv.weigh(model)
    found = cv.discover(model, "chain")
    assert found.arrows.probability.isna().all()
    assert "sparsity" not in set(found.arrows.basis)
    assert any("no probability, so none" in note for note in found.notes)
    assert "nan" not in str(found).lower()
    tiers = [list("abcd"), list("efgh"), list("ijkl")]
    assert ("c", "d") in cv.weigh(model, tiers=tiers).sure


def test_series_that_dwarf_their_residuals_are_refused():
    data = simulated(rows=100) + 1e9 * np.array([1.0, 0, 0])
    with pytest.raises(cv.ModelError, match="rounding error"):
        cv.weigh(cv.var(data, 1, trend="none"))
