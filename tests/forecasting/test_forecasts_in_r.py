"""A forecast with its own options, against its twin in R."""

import dataclasses

import numpy as np
import pytest

import causalvar as cv
from broken_samples import TABLE
from causalvar_r.checks.comparison import AGREES, DIFFERS, ComparisonTable
from causalvar_r.checks.results.forecast import check

pytestmark = [pytest.mark.r, pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")]

LEVELS = TABLE.assign(output=50 * np.exp(TABLE["output"].cumsum() / 100))
DATA = cv.transform(LEVELS, log="output", diff=["output", "rate"]).iloc[:-1].copy()
DATA.iloc[-1, :2] = np.nan
PATH = {"rate": {"2019Q4": 1.0, "2020": 0.5}}


def statuses(result, model, options):
    comparison = ComparisonTable(0.0)
    check(comparison, result, model, options)
    return comparison.table()["status"].tolist()


@pytest.mark.parametrize(
    "options",
    [
        {"level": [0.9, 0.5]},
        {"original": True, "growth": "output", "period": "Y"},
        {"known": True, "given": PATH, "shocks": "rate", "original": True},
        {"known": True, "given": PATH, "period": "Y", "draws": 12},
        {"given": PATH, "shocks": ["prices", "rate"], "growth": True, "draws": 12},
    ],
)
def test_r_agrees_and_sees_a_planted_error(options):
    model = cv.svar(cv.var(DATA, 2, trend="both"), order=["prices", "output", "rate"])
    result = cv.forecast(model, 7, seed=0, workers=1, **options)
    asked = result._call.arguments
    assert statuses(result, model, asked) == [AGREES, AGREES]
    wrong = dataclasses.replace(result, point=result.point * (1 + 1e-5))
    assert statuses(wrong, model, asked) == [DIFFERS, AGREES]
    bands = {level: (low, high * (1 + 1e-5)) for level, (low, high) in result.bands.items()}
    assert statuses(dataclasses.replace(result, bands=bands), model, asked) == [AGREES, DIFFERS]
