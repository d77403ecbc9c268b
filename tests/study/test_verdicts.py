"""A study's words on truths where they are false, and on truths where they hold."""

import re

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from blank_figures import blank_figures  # noqa: F401
from causalvar.cli.main import main
from causalvar.study.comparisons import differing
from comparisons.studies.arrow_truths import FOUR_ARROWS
from comparisons.studies.verdicts import core, doubts
from support import assert_close, simulated

pytestmark = [
    pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning"),
    pytest.mark.usefixtures("blank_figures"),
]
FEW = {"lags": 1, "horizon": 6, "draws": 100}


def said(study, *subjects):
    return " ".join(each for subject in subjects for each in study.findings[subject])


def test_effects_are_announced_in_a_sparse_truth_and_seldom_in_random_walks():
    walks = [core.announces(cv.var(core.unrelated(s, walks=True), 1), s) for s in range(12)]
    assert sum(walks) <= 2
    assert sum(core.announces(FOUR_ARROWS.model(s)[0], s) for s in range(6)) >= 5


def test_a_band_that_excludes_zero_by_chance_is_only_a_hint():
    study = cv.analyze(core.unrelated(3, walks=True), identify="cholesky", seed=0, **FEW)
    assert "raises" in said(study, "responds") or "lowers" in said(study, "responds")
    assert list(study.effects) == ["shock", "response", "horizon", "size", "clear"]
    assert (len(study.effects), study.effects["clear"].sum()) == (12, 0)
    assert re.search("no shock has a clear effect.*chance could explain", said(study, "answer"))


def test_the_headline_needs_no_sure_arrow_and_the_bounds_keep_them():
    impact = np.linalg.inv(np.eye(3) - 0.6 * np.eye(3, k=-1))
    study = cv.analyze(
        simulated([impact * 0.6], impact, rows=800), identify="any-order", seed=0, **FEW
    )
    for responses, before in ((study._lead, None), (study.bounds, study.evidence.sure)):
        assert responses == cv.irf(cv.any_order(study.model, before=before), 6, draws=100, seed=0)
    assert said(study, "answer").startswith("In every order, ")
    assert said(study, "settled").startswith("If nothing is hidden or mismeasured, the data favour")


def test_a_stable_model_seldom_gets_a_chief_doubt():
    studies = (core.study_of(core.stable(seed), seed, **FEW) for seed in range(4))
    assert sum(map(core.has_chief_doubt, studies)) <= 1


def test_a_break_leads_to_both_periods_at_the_size_asked_for(tmp_path):
    study = core.study_of(core.broken(0), 0, size=0.25, **FEW)
    first, last = study.periods.values()
    assert_close([each.point[0, 2, 2] for each in (study._lead, first, last)], [0.25] * 3)
    true = 0.25 * (core.REVERSED - core.LAGS)[0, 2]
    assert study.periods.difference.point[1, 0, 2] == pytest.approx(true, abs=0.06)
    assert re.search("effect on a.* differs between the periods", said(study, "doubts"))
    page = study.write(tmp_path).read_text()
    assert "Before and after the break" in page
    assert "could not" not in page.lower()
    assert cv.load(tmp_path / "study.json") == study


def test_states_are_compared_from_the_shell(tmp_path, capsys):
    data = doubts.in_states(0, core.REVERSED)
    data.to_csv(tmp_path / "data.csv", index_label="date")
    flags = "--columns a,b,c --state state --order a,b,c --shock c --size 2 --lags 1 --horizon 4"
    with pytest.raises(SystemExit, match="0"):
        main(
            [
                "analyze",
                str(tmp_path / "data.csv"),
                *flags.split(),
                "--draws",
                "50",
                "--out",
                str(tmp_path),
            ]
        )
    assert "differs between the states of state" in " ".join(capsys.readouterr().out.split())
    states = cv.load(tmp_path / "study.json").states
    assert "a" in differing(states, "c")
    own = cv.local_projections(
        data, "c", horizon=4, lags=1, size=2, before=["a", "b"], state="state"
    )
    assert_close(states.difference.upper, own.difference.upper)


def test_a_shared_shock_is_the_first_doubt_and_time_effects_mend_it():
    data = doubts.panel(0, shared=1.0)
    doubt = core.study_of(data, 0, by="unit", **FEW).findings["chief doubts"][0]
    assert re.match("With time effects.*Try time_effects=True", doubt)
    mended = core.study_of(data, 0, by="unit", time_effects=True, **FEW)
    assert_close(mended.model.coef, cv.var(data, 1, by="unit", time_effects=True).coef)
    assert mended._lead.upper[1, 0, 2] < 0
    assert not mended.failures


def with_instrument(values):
    data = core.stable(0)
    return data.assign(z=values(cv.svar(cv.var(data, 1)).shocks["a"].reindex(data.index)))


def test_a_middling_instrument_gets_anderson_rubin_sets_too(tmp_path):
    noise = np.random.default_rng(0).standard_normal(core.ROWS)
    data = with_instrument(lambda shock: 0.33 * shock + noise)
    study = cv.analyze(data, instrument="z", target="a", seed=0, **FEW)
    assert 10 < study.structure.strength["robust_f"].item() < 23.1
    assert "not clearly strong" in said(study, "settled")
    assert "Anderson-Rubin" not in study.responses.method
    study.write(tmp_path)
    sets = cv.irf(study.structure, 6, size=1, interval="anderson-rubin").to_frame()
    assert_close(pd.read_csv(tmp_path / "tables/anderson_rubin.csv")["upper"], sets["upper"])


def test_outlying_dates_are_counted_by_row_and_may_hold_the_instrument():
    data = core.stable(0).assign(z=0.1 * np.random.default_rng(0).standard_normal(core.ROWS))
    data.iloc[[40, 41, 100, 160], [0, 3]] += np.array([[25], [-15], [20], [25]])
    study = cv.analyze(data, instrument="z", target="a", seed=0, **FEW)
    (dates,) = (each for each in study._variants if each.kind == "dates")
    count = re.match(r"without (\d+) outlying quarters \(9\d% of the instrument's", dates.label)[1]
    spans = re.findall('"(.*?)"', dates.flag)
    assert int(count) == cv.transform(data, exclude=spans)["a"].isna().sum() > len(spans)


def test_a_volatility_takes_seasons_and_an_exclusion_may_lie_after_the_data():
    data = core.stable(0)[["a", "c"]]
    study = cv.analyze(data, volatility="common", season=4, exclude="2050Q1", seed=1, **FEW)
    prior = cv.bvar(data, 1, volatility="common", season=4, seed=1)
    assert_close(study.responses.point, cv.irf(cv.any_order(prior), 6, draws=0).point)
    assert "2050Q1 lies outside the data" in study.notes[0]


def test_logs_taken_beforehand_are_stated_in_percent():
    data = cv.transform(np.exp(core.stable(0) / 100), log="all")
    assert re.search(r"lowers a by 0\.\d+% after", said(core.study_of(data, 0, **FEW), "answer"))


def test_bands_for_a_unit_shock_cover_under_garch_as_advised():
    def covers(seed):
        shocks, variances = np.random.default_rng(seed).standard_normal((250, 3)), np.ones(3)
        for row in shocks:
            row *= np.sqrt(variances)
            variances = 0.05 + 0.1 * row**2 + 0.85 * variances
        model = cv.svar(cv.var(core.series(core.LAGS, shocks @ core.IMPACT.T), 1))
        bands = cv.irf(model, 0, size=1, bootstrap="block", level=0.9, draws=200, seed=seed)
        return ((bands.lower[0] < core.IMPACT) & (bands.upper[0] > core.IMPACT))[
            np.tri(3, k=-1) > 0
        ]

    assert np.mean([covers(seed) for seed in range(40)]) >= 0.8
