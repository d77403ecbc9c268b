"""A toy model with two cases gets every verb, a difference, a plot, saving and R."""

import dataclasses
import subprocess

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.api import VAR

import causalvar as cv
from causalvar.cases.result import cases_of
from causalvar.present.chart import Band, Line, chart_of
from frame.toy_cases import halves
from support import assert_close, simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

NAMES, ROWS = ["x", "y"], 400
# The effect of x on y rises from 0 to 0.5 halfway.
LAGS = [np.array([[[0.5, 0.0], [effect, 0.3]]]) for effect in (0.0, 0.5)]
DATA = pd.DataFrame(
    np.vstack(
        [simulated(each, np.eye(2), rows=ROWS, names=NAMES, seed=s) for s, each in enumerate(LAGS)]
    ),
    pd.period_range("1950-01", periods=2 * ROWS, freq="M"),
    NAMES,
)
MODELS = halves(DATA, 1)
RESPONSES = cv.irf(cv.svar(MODELS, order=NAMES), 4, size=1, level=0.9, draws=2000, seed=1)


def test_each_case_is_what_the_verb_gives_alone():
    assert RESPONSES.labels == list(RESPONSES) == ["early", "late"]
    late = cv.svar(MODELS["late"], order=NAMES)
    assert RESPONSES["late"] == cv.irf(late, 4, size=1, level=0.9, draws=2000, seed=1)
    assert cv.granger(model=MODELS, cause="x")["late"] == cv.granger(MODELS["late"], "x")
    table = RESPONSES.to_frame(shock="x")
    assert list(table)[:2] == ["case", "horizon"]
    assert len(table) == 2 * 2 * 5


@pytest.mark.parametrize(
    "verb",
    [
        cv.any_order,
        cv.fevd,
        cv.connectedness,
        lambda m: cv.name_shocks(cv.svar(m), {"x": "supply"}),
        lambda m: cv.max_share(m, "y", 4),
        lambda m: cv.irf(cv.any_order(m), 2, draws=50),
        lambda m: cv.irf(cv.sign_svar(m, {"up": {"x": 1}}, draws=100), 2, draws=100),
        lambda m: cv.irf(cv.proxy_svar(m, DATA["x"].diff().rename("z"), "x"), 2, draws=50),
        lambda m: cv.geweke(m, "x", "y"),
        lambda m: cv.forecast(m, 2),
    ],
)
def test_a_verb_on_cases_gives_cases_that_print_and_save(verb, tmp_path):
    result = verb(MODELS)
    assert isinstance(result, cv.Cases)
    assert "early" in repr(result)
    assert "tabular" in result.to_latex()
    assert set(result.to_frame()["case"]) == {"early", "late"}
    cv.save(result, tmp_path / "cases.json")
    assert cv.load(tmp_path / "cases.json") == result


def test_the_difference_has_the_band_of_two_independent_estimates():
    difference = RESPONSES.difference
    assert_close(difference.point, RESPONSES["late"].point - RESPONSES["early"].point)
    errors = [VAR(part).fit(1).stderr.loc["L1.x", "y"] for part in (DATA[:ROWS], DATA[ROWS:])]
    plain = cv.irf(MODELS, 1, orthogonal=False, level=0.9, draws=2000, seed=1).difference
    lower, upper = plain.lower[1, 1, 0], plain.upper[1, 1, 0]
    assert upper - lower == pytest.approx(2 * 1.645 * np.hypot(*errors), rel=0.1)
    assert 0 < lower < 0.5 < upper


def test_posteriors_on_one_seed_are_not_paired_with_themselves():
    prior = cv.bvar(DATA, 1, tightness=0.5, sum_of_coefficients=False, single_unit_root=False)
    twice = cases_of({"a": prior, "b": prior}, "copy", "independent")
    both = cv.irf(twice, 1, draws=2000, level=0.5, seed=1)
    one, difference = (each.upper[1] - each.lower[1] for each in (both["a"], both.difference))
    np.testing.assert_allclose(difference, np.sqrt(2) * one, rtol=0.12)
    joint = cv.irf(dataclasses.replace(twice, _dependence="joint"), 1, draws=50).difference
    assert joint.draw_count == 50
    assert not joint.upper.any()


def test_cases_that_share_rows_have_no_band_and_say_why():
    overlapping = dataclasses.replace(MODELS, _dependence="overlapping")
    difference = cv.irf(overlapping, 2, draws=50).difference
    assert difference.lower is None
    assert "share rows" in " ".join(difference.notes)


def test_a_few_cases_lie_on_top_of_one_another():
    marks = chart_of(RESPONSES, shock="x", response="y").panels[0].marks
    lines = {mark.label: mark.y for mark in marks if isinstance(mark, Line)}
    assert_close(lines["late"], RESPONSES["late"].point[:, 1, 0])
    assert len({mark.colour for mark in marks if isinstance(mark, Band)}) == 2
    assert len(RESPONSES.plot().axes) == len(RESPONSES.difference.plot().axes) == 4


def test_many_dates_are_paths_over_time_and_may_be_named_by_text():
    dates = DATA.index[99::100]
    windows = {date: cv.var(DATA[:date][-100:], 1) for date in dates}
    responses = cv.irf(cases_of(windows, "date", "overlapping"), 4, draws=40, seed=1)
    assert responses["1958-04"] is responses["1958M4"] is responses[dates[0]]
    marks = chart_of(responses, shock="x", response="y", horizons=1).panels[0].marks
    assert_close(marks[-1].y, [each.point[1, 1, 0] for each in responses.values()])
    assert_close(marks[-2].upper, [each.upper[1, 1, 0] for each in responses.values()])
    with pytest.raises(cv.ModelError, match="'1958-05' is not one of the cases"):
        responses["1958-05"]


def test_an_error_and_a_warning_name_their_case():
    with pytest.raises(cv.ModelError, match="in the case 'early'"):
        cv.svar(MODELS, order=["x", "z"])
    explosive = DATA[:60].mul(1.1 ** np.arange(60), axis=0).cumsum()
    mixed = cases_of({"calm": MODELS["early"], "wild": cv.var(explosive, 1)}, "kind", "joint")
    with pytest.warns(cv.CausalVarWarning, match="In 'wild': The model is explosive"):
        cv.svar(mixed)


@pytest.mark.r
def test_in_r_cases_are_a_named_list(tmp_path):
    cv.save(MODELS, tmp_path / "cases.json")
    code = """
    library(causalvar)
    models <- cv_svar(cv_load("cases.json"), order = c("x", "y"))
    responses <- cv_irf(models, 4, size = 1, level = 0.9, draws = 2000, seed = 1)
    stopifnot(identical(names(responses), c("early", "late")), length(responses) == 2)
    stopifnot(inherits(responses$late, "cv_responses"), inherits(cv_fevd(models$late), "cv_result"))
    stopifnot(names(as.data.frame(responses, shock = "x"))[1] == "case")
    stopifnot(is.character(responses$notes))
    pdf(NULL); plot(responses); plot(responses, shock = "x"); invisible(capture.output(responses))
    cat(format(responses$difference$upper["1", "y", "x"], digits = 15))
    """
    done = subprocess.run(["Rscript", "-e", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert_close(float(done.stdout), RESPONSES.difference.upper[1, 1, 0])
