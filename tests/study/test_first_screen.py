"""What a study says first, against its own numbers and against known truths."""

import dataclasses
import re
import shlex

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from blank_figures import blank_figures  # noqa: F401
from causalvar.cli.main import main
from causalvar.cli.options import as_flags
from causalvar.study.findings import findings_of
from causalvar.study.study import FIRST_SCREEN
from support import assert_close, simulated

pytestmark = [
    pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning"),
    pytest.mark.usefixtures("blank_figures"),
]

# No zeros among output and prices, and a rate that lowers output with a lag.
LAGS = np.array([[[0.7, 0.2, -0.4], [0.2, 0.6, 0.0], [0.2, 0.2, 0.6]]])
IMPACT = np.array([[1.0, 0.4, 0.0], [0.4, 1.0, 0.0], [0.4, 0.4, 1.0]])
DATA = simulated(LAGS, IMPACT, rows=240)
TIERS = "output, prices < rate"
FEW = {"lags": 1, "draws": 60, "horizon": 6, "seed": 0, "workers": 1}


def said(study, *subjects):
    return " ".join(each for subject in subjects for each in study.findings[subject])


@pytest.fixture(scope="module")
def study():
    return cv.analyze(DATA, tiers=TIERS, shock="rate", **FEW)


def test_the_answer_is_what_holds_in_every_order(study):
    orders = cv.any_order(study.model, tiers=study.options["tiers"], before=study.evidence.sure)
    assert study.bounds == cv.irf(orders, 6, draws=60, seed=0)
    pattern = (
        r"In every order that the tiers allow, .* lowers output by ([\d.]+) after (\d) quarters"
    )
    size, horizon = re.search(pattern, said(study, "answer")).groups()
    true = np.linalg.matrix_power(LAGS[0], int(horizon)) @ IMPACT
    assert float(size) == pytest.approx(-study.bounds.point[int(horizon), 0, 2], abs=1e-3)
    assert float(size) == pytest.approx(-true[0, 2], abs=0.12)
    assert "No same-period arrow is sure beyond the tiers" in said(study, "settled")
    assert len(said(study, *FIRST_SCREEN).split()) <= 120
    assert " ".join(said(study, "answer").split()[:12]) in " ".join(repr(study).split())


def test_exactly_the_pairs_whose_band_excludes_zero_are_named(study):
    bounds = study.bounds
    clear = ((bounds.lower > 0) & (bounds.least > 0)) | ((bounds.upper < 0) & (bounds.most < 0))
    for j, shock in enumerate(bounds.names):
        sentences = [
            each for each in study.findings["responds"] if f"deviation {shock} shock" in each
        ]
        named = set(re.findall(r"(?:raises|lowers) (\w+) by", " ".join(sentences))) - {shock}
        assert named == {n for i, n in enumerate(bounds.names) if clear[:, i, j].any()} - {shock}


def test_an_arrow_that_is_not_sure_is_never_a_cause(study):
    assert not re.search("of (output raises prices|prices raises output)", said(study, "moves"))
    assert "in no known direction" in said(study, "moves")


def test_dates_that_carry_the_answer_are_the_first_doubt():
    data = DATA.copy()
    data.iloc[200:202] += np.outer([30, 12], [-1, -0.3, -1])
    study = cv.analyze(data, tiers=TIERS, shock="rate", **FEW)
    first = study.findings["chief doubts"][0]
    assert re.match(r'Without 2040Q1.*Try exclude="2040Q1', first)
    assert said(study, "answer").endswith("But a few dates carry this.")
    exclude = re.search(r'exclude="(.*)"', first)[1]
    mended = cv.analyze(data, tiers=TIERS, shock="rate", exclude=exclude, **FEW)
    assert "2040" not in said(mended, "chief doubts")
    assert_close(mended.bounds.point, study._variants[0].responses.point)


def test_a_test_that_fails_and_changes_nothing_goes_below_a_break_that_does():
    reversed_effect = LAGS * [[1, 1, -0.3], [1, 1, 1], [1, 1, 1]]
    data = pd.concat([DATA, simulated(reversed_effect, IMPACT, rows=200, seed=1)])
    noise = np.random.default_rng(0).standard_t(3, len(data)).clip(-4, 4)
    data = data.set_axis(pd.period_range("1900Q1", periods=len(data), freq="Q"))
    study = cv.analyze(data.assign(prices=data["prices"] + noise), tiers=TIERS, shock="rate", **FEW)
    assert re.match(r'From 1955Q\d, .*output .*start="1955', study.findings["doubts"][0])


def test_a_permanent_effect_is_stated_with_shares_of_the_same_level():
    study = cv.analyze(DATA[["output", "rate"]].cumsum(), diff="all", identify="long-run", **FEW)
    size = study.structure.long_run.loc["output", "output"]
    assert f"long run, a one-standard-deviation output shock raises output by {size:.3g}" in said(
        study, "responds"
    )
    assert study.shares.cumulative == study.responses.cumulative == ["output", "rate"]
    assert study.variance == cv.fevd(study.structure, 6)


def with_instrument(strength):
    shocks = np.linalg.solve(
        IMPACT, (DATA - 1).to_numpy()[1:].T - LAGS[0] @ (DATA - 1)[:-1].T.to_numpy()
    )
    noise = np.random.default_rng(2).standard_normal(len(DATA) - 1)
    return DATA.assign(surprise=pd.Series(strength * shocks[2] + noise, DATA.index[1:])[40:])


def test_an_instrument_leads_with_its_strength_and_a_projection():
    data = with_instrument(1.0)
    study = cv.analyze(data, instrument="surprise", target="rate", **FEW)
    proxy = cv.proxy_svar(cv.var(DATA, 1), data[["surprise"]], "rate")
    assert_close(study.responses.upper, cv.irf(proxy, 6, draws=60, size=1, seed=0).upper)
    assert re.search("If the instrument is valid.*lowers output", said(study, "answer"))
    assert "instrument is strong" in said(study, "settled")
    assert_close(study.projections.point[:2], study.responses.point[:2], 0.5)


def test_a_weak_instrument_is_the_first_doubt():
    study = cv.analyze(with_instrument(0.08), instrument="surprise", target="rate", **FEW)
    assert study.findings["chief doubts"][0].startswith("The instrument 'surprise' is weak")
    assert "Anderson-Rubin" in study.responses.method


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            {"signs": "rate +, output -", "through": 1, "shock": "policy"},
            "Under the signs.* policy shock",
        ),
        ({"prior": "minnesota", "tiers": TIERS}, "every order.*posterior band"),
        (
            {"prior": "minnesota", "diff": "output", "order": "output, prices, rate"},
            "order assumed",
        ),
        ({"instrument": "surprise", "target": "rate", "prior": "minnesota"}, "valid.*posterior"),
        ({"instrument": "surprise", "target": "rate", "exclude": "2020Q1..2020Q4"}, "instrument"),
    ],
)
def test_each_lead_makes_a_whole_report(options, words, tmp_path):
    data = with_instrument(1.0) if "instrument" in options else DATA
    study = cv.analyze(data, **FEW | options)
    assert not study.failures
    assert re.search(words, said(study, "answer"))
    assert cv.analyze(study, **study.options) == study
    if "diff" not in options:
        assert "could not" not in study.write(tmp_path).read_text().lower()
        assert cv.load(tmp_path / "study.json") == study


@pytest.mark.parametrize("absent", [False, True])
def test_excluded_dates_leave_no_trace_in_a_difference(absent):
    levels, span = np.exp(DATA.cumsum() / 100), pd.period_range("2020Q1", "2020Q3", freq="Q")
    broken = (
        levels.drop(span)
        if absent
        else levels.mask(levels.index.to_series().isin(span), -1, axis=0)
    )
    study = cv.analyze(
        broken, log="all", diff="all", exclude="2020Q1..2020Q3", **FEW | {"draws": 0}
    )
    assert_close(study.model.coef, cv.var(DATA[1:], 1, exclude="2020Q1..2020Q4").coef)


def test_a_panel_is_differenced_within_its_units(tmp_path, capsys):
    units = {name: simulated(LAGS, IMPACT, rows=80, seed=seed) for seed, name in enumerate("xyz")}
    levels = pd.concat(rows.cumsum().assign(country=name) for name, rows in units.items())
    levels.iloc[-1, 0] = -999
    levels.to_csv(tmp_path / "panel.csv", index_label="date")
    flags = f"--by country --diff all --missing -999 --lags 1 --draws 9 --out {tmp_path}"
    with pytest.raises(SystemExit, match="2"):
        main(["analyze", str(tmp_path / "panel.csv"), "--lags", "99"])
    assert "give --by country" in " ".join(capsys.readouterr().err.split())
    with pytest.raises(SystemExit, match="0"):
        main(["analyze", str(tmp_path / "panel.csv"), *flags.split()])
    changes = pd.concat(rows[1:].assign(country=name) for name, rows in units.items())[:-1]
    assert_close(cv.load(tmp_path / "study.json").model.coef, cv.var(changes, 1, by="country").coef)
    page = (tmp_path / "report.html").read_text()
    assert "could not be drawn" not in page
    assert "Try --tiers" in re.sub("</?span[^>]*>", "", page)
    assert "Try --tiers" in " ".join(capsys.readouterr().out.split())


def test_numpy_scalars_become_plain_options():
    study = cv.analyze(DATA, season=np.int64(4), trend=np.str_("both"), **FEW | {"draws": 0})
    assert (repr(study.options["season"]), repr(study.options["trend"])) == ("4", "'both'")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"instrument": "prices"}, "needs target="),
        ({"target": "rate"}, "target= goes with"),
        ({"through": 3}, "through= goes with"),
        ({"signs": "rate +", "order": "rate, prices, output"}, "signs= goes with"),
        ({"prior": "minnesota", "identify": "gets"}, "prior= goes with"),
        ({"prior": "minnesota", "rank": 1}, "no rank="),
        ({"size": 0}, "size must not be 0"),
        ({"time_effects": True}, "by="),
        ({"state": "prices", "identify": "long-run"}, "state= goes with"),
        ({"volatility": "common", "identify": "gets"}, "volatility= goes with"),
        ({"shock": "rat"}, "Did you mean 'rate'"),
    ],
)
def test_options_that_make_no_sense_are_named(options, words):
    with pytest.raises(cv.CausalVarError, match=words):
        cv.analyze(DATA, **FEW | options)


def test_pasted_advice_gives_the_answer_that_the_doubt_describes(tmp_path, capsys):
    data = DATA.copy()
    data.iloc[200:202] += np.outer([30, 12], [-1, -0.3, -1])
    data.to_csv(tmp_path / "data.csv", index_label="date")

    def run(*flags):
        command = ["analyze", str(tmp_path / "data.csv"), "--identify", "any-order", *flags]
        with pytest.raises(SystemExit, match="0"):
            main([*command, "--draws", "40", "--horizon", "4", "--out", str(tmp_path / "out")])
        return cv.load(tmp_path / "out" / "study.json")

    study = run()
    assert len(said(study, *FIRST_SCREEN).split()) <= 125
    later = next(each for each in study._variants if each.kind == "second half")
    pasted = run(*shlex.split(as_flags(later.flag)))
    assert pasted.options["shock"] in said(study, "answer").split(",")[1]
    assert_close(pasted.responses.point, later.responses.point)


def test_an_assumed_sign_is_no_finding():
    study = cv.analyze(DATA[["output", "prices"]], signs="output +, prices +", through=6, **FEW)
    assert said(study, "answer").endswith("on another variable, beyond the signs assumed.")


def test_a_candidate_that_runs_against_a_sure_arrow_says_so(study):
    cause, effect = study._arrows().query("basis != 'tiers'").iloc[0][["cause", "effect"]]
    arrows = study.evidence.arrows.copy()
    arrows.loc[(arrows["cause"] == effect) & (arrows["effect"] == cause), "probability"] = 0.99
    against = dataclasses.replace(study.evidence, arrows=arrows)
    findings = findings_of(dataclasses.replace(study, evidence=against), [])
    assert findings["unsettled"][0].startswith(f"The candidate has {cause} → {effect}, but")
    assert "no known direction" not in " ".join(findings["moves"])
