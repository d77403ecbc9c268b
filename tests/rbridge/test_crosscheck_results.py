"""Results and the newer kinds of model pass in R, and fail with an error of 1e-5."""

import dataclasses
import gzip
import json

import numpy as np
import pytest

import causalvar as cv
import causalvar_r
import every_verb
from causalvar.core import storage
from causalvar.core.notes import Note
from comparisons.vars.planted import planted
from comparisons.vars.specifications import kinds
from frame.toy_sampler import scaled
from scripts.store_results import stored_files
from support import simulated

pytestmark = [pytest.mark.r, pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")]

# With a gap, the model's own check is quick.
MODEL = cv.var(simulated(), 2, exclude="2000Q1")
NAMES = MODEL.names


def agreeing(check):
    return set(check.table.query("status == 'agrees'")["quantity"])


@pytest.mark.parametrize(
    "kind",
    [
        "restricted beta",
        "factors",
        "prior, then an order",
        "responses",
        "responses, signs",
        "rank test",
        "forecast, panel",
        "forecast, factors",
        "forecast, threshold",
        "nowcast",
        "Granger test, leads",
        "Granger test, subset",
        "Granger test, by date",
        "Granger test, jackknife",
        "one regime",
    ],
)
def test_a_kind_passes_and_a_planted_error_fails_it(kind):
    value = kinds(1)[kind]()
    assert causalvar_r.crosscheck(value).verdict == "passed"
    assert causalvar_r.crosscheck(planted(value)).verdict == "failed"


@pytest.mark.parametrize(
    "make",
    [
        lambda: cv.irf(MODEL, 3, draws=40, interval="joint", level=0.5, orthogonal=False, size=2),
        lambda: cv.irf(cv.any_order(MODEL), 2, draws=20, interval="hall"),
        lambda: cv.fevd(MODEL, 3, draws=20, cumulative=NAMES[:1]),
        lambda: cv.fevd(cv.over_time(MODEL, breaks="2005Q1"), 3),
        lambda: cv.irf(
            cv.threshold_var(simulated(), 1, NAMES[0], delay=2, trend="both"),
            2,
            size={NAMES[0]: -2},
            cumulative=NAMES[1],
            draws=0,
        ),
        lambda: cv.granger(MODEL, NAMES[0], NAMES[1], cov="hc3", extra_lags=1),
        lambda: cv.geweke(MODEL, NAMES[0], NAMES[2], frequencies=[0.2, 2.0]),
    ],
)
def test_a_result_is_checked_with_its_own_options_also_after_saving(make):
    result = storage.from_json(storage.to_json(make()))
    assert causalvar_r.crosscheck(result).verdict == "passed"
    assert causalvar_r.crosscheck(planted(result)).verdict == "failed"


def test_r_makes_the_corrected_draws_of_a_persistent_model_itself():
    model = cv.var(cv.datasets.us_macro()[["gdp", "rate"]], 2)
    responses = cv.irf(model, 4, draws=60, seed=1)
    check = causalvar_r.crosscheck(responses)
    assert check.verdict == "passed"
    assert {"each draw's fit", "bands, draw for draw"} <= agreeing(check)
    wider = {0.95: (responses.lower, responses.upper * (1 + 1e-5))}
    assert causalvar_r.crosscheck(dataclasses.replace(responses, bands=wider)).verdict == "failed"


def test_a_result_of_release_1_asks_for_its_model():
    stored = storage.from_json(gzip.decompress(stored_files()["irf"].read_bytes()))
    with pytest.raises(cv.ModelError, match="made_from="):
        causalvar_r.crosscheck(stored)
    inputs = every_verb.inputs()
    assert causalvar_r.crosscheck(stored, made_from=inputs["found"]).verdict == "passed"
    assert causalvar_r.crosscheck(stored, made_from=inputs["model"]).verdict == "failed"


def test_a_result_with_its_call_is_still_one_that_release_1_reads():
    message = json.loads(storage.to_json(cv.fevd(cv.var(simulated(), 1), 2)))
    assert message["version"] == 1
    assert "calls" in message


def test_a_scheme_on_a_step_that_r_lacks_is_not_passed():
    check = causalvar_r.crosscheck(cv.svar(scaled(MODEL)))
    assert (check.verdict, check.ok) == ("not checked", True)
    assert "'toy_scaled'" in repr(check)
    assert "ok is not passed" in " ".join(repr(check).split())


def test_an_error_in_the_reduced_form_behind_a_scheme_fails_it():
    model = cv.max_share(MODEL, NAMES[0], 4)
    wrong = dataclasses.replace(model, _reduced=planted(MODEL))
    assert causalvar_r.crosscheck(wrong).verdict == "failed"


@pytest.mark.parametrize("noise", [1e-3, 1e-5])
def test_a_right_model_of_nearly_collinear_series_passes(noise):
    data = simulated()
    data["total"] = data.sum(axis=1) + noise * np.random.default_rng(0).standard_normal(len(data))
    assert causalvar_r.crosscheck(cv.var(data, 2)).verdict == "passed"


def test_a_difference_is_not_checked_as_if_it_were_its_last_case():
    responses = cv.irf(cv.over_time(MODEL, breaks="2005Q1"), 2, draws=0)
    with pytest.raises(cv.ModelError, match="check those whole"):
        causalvar_r.crosscheck(responses.difference)


def test_projections_on_other_rows_than_those_of_r_fail():
    projections = cv.local_projections(simulated(), NAMES[0], horizon=1, lags=1)
    noted = dataclasses.replace(projections, notes=(Note("Other rows.", "differs_from_r"),))
    assert causalvar_r.crosscheck(noted).verdict == "failed"
