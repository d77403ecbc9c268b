"""A refitted model is the one that the same calls make of the other rows."""

import warnings

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from broken_samples import PANEL, SPAN, TABLE
from every_model import MODELS, data
from every_verb import NAMES

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")


def assert_same(model, expected):
    assert type(model) is type(expected)
    assert [each.verb for each in model.recipe] == [each.verb for each in expected.recipe]
    assert (model._title, model._parts.keys()) == (expected._title, expected._parts.keys())
    pd.testing.assert_frame_equal(model.coef, expected.coef, rtol=1e-6, atol=1e-8)
    pd.testing.assert_frame_equal(model.stderr, expected.stderr, rtol=1e-6, atol=1e-8)
    if isinstance(expected, cv.SVAR):
        pd.testing.assert_frame_equal(model.impact, expected.impact, rtol=1e-5, atol=1e-7)


@pytest.mark.parametrize("name", MODELS)
def test_every_model_is_made_again_on_other_values(name):
    first, second = (MODELS[name](data(seed=seed), NAMES) for seed in (3, 4))
    # An instrument is part of the data, and these bounds are made from them.
    if name == "bounds" or any(each.kind.follows_rows for each in first.recipe):
        first = second
    if name in ("kernel", "kernel prior"):  # one date's model, whose weights belong to its rows
        with pytest.raises(cv.ModelError, match="one date of a kernel"):
            cv.refit(first, data(seed=4))
        return
    if first.lags != second.lags:
        first = cv.refit(first, lags=second.lags)
    sample = second._fit.design.sample
    table = pd.DataFrame(
        np.hstack([sample.values, sample.exog]), sample.index, [*sample.names, *sample.exog_names]
    )
    if sample.observed is not None:
        table[list(sample.names)] = sample.observed
    if name == "factors":  # its sample holds the factors, and not the series
        table = data(seed=4)
    if sample.exog_lags:  # and this one lacks the first rows
        table = data(seed=4).assign(x=lambda rows: np.cos(np.arange(len(rows)) ** 2))
    if sample.by:
        table[sample.by] = sample.row_labels.get_level_values(0)
    assert_same(cv.refit(first, table), second)


def found(table, lags=2, **options):
    reduced = cv.gets(cv.var(table, lags, trend="both", **options), keep=["const", "rate.l1"])
    ordered = cv.svar(reduced, order=["prices", "output", "rate"])
    return cv.name_shocks(ordered, {"rate": "easing"}, anchors={"easing": {"rate": -1}})


def test_rows_and_lags_change_and_the_rest_stays():
    model = found(TABLE, exclude=SPAN)
    assert_same(cv.refit(model, lags=3), found(TABLE, 3, exclude=SPAN))
    assert_same(cv.refit(model, start="1985Q2"), found(TABLE["1985Q2":], exclude=SPAN))
    assert_same(cv.refit(model, end=1999), found(TABLE[:"1999Q4"]))
    assert_same(cv.refit(model, TABLE, end=1999), found(TABLE[:"1999Q4"]))
    assert_same(cv.refit(model, TABLE * 2), found(TABLE * 2, exclude=SPAN))
    assert_same(cv.refit(model, TABLE, exclude=[]), found(TABLE))
    more = cv.refit(model, exclude="1990")
    assert_same(more, found(TABLE, exclude=[SPAN, "1990"]))
    assert "only data can bring them back" in " ".join(more.notes)
    assert "only data can add rows" in " ".join(cv.refit(model, start=1970).notes)
    assert cv.refit(model, lags="sc").lags == cv.var(TABLE, "sc", trend="both", exclude=SPAN).lags


def test_a_panel_keeps_its_units_and_its_exogenous_variables():
    oil = TABLE["rate"].rename("oil")
    model, later = cv.var(PANEL, 1, by="unit", exog=oil), PANEL[PANEL.index >= "1994Q1"]
    expected = cv.var(later, 1, by="unit", exog=oil)
    assert_same(cv.refit(model, start=1994), expected)
    assert_same(cv.refit(model, later), expected)


def test_a_break_in_volatility_keeps_its_date():
    model = cv.refit(cv.svar(cv.var(TABLE, 1), volatility="2000Q1"), start=1985, lags=2)
    assert_same(model, cv.svar(cv.var(TABLE["1985":], 2), volatility="2000Q1"))


def test_a_doubt_is_raised_once_and_only_about_the_last_model():
    walks = TABLE.cumsum().mul(1.01 ** np.arange(len(TABLE)), axis=0)
    var, vecm = cv.svar(cv.var(walks, 1)), cv.vecm(walks, 1, rank=0)
    for model, count in ((var, 1), (vecm, 0)):
        with warnings.catch_warnings(record=True, action="always") as caught:
            cv.refit(model, start=1981)
        assert sum("explosive" in str(each.message) for each in caught) == count


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"data": TABLE[["output"]]}, "lacks the model's 'prices' and 'rate'"),
        ({"start": 2030}, "no row lies from start=2030"),
        ({"exclude": "2030Q1"}, "2030Q1 is outside the sample"),
        ({"start": "2019Q2"}, "too few rows"),
        ({"lags": 2}, "mask says nothing of 'output.l2'"),
    ],
)
def test_a_fault_is_named(options, words):
    model = cv.restrict(cv.var(TABLE, 1), mask=np.r_[np.eye(3), np.ones((1, 3))])
    with pytest.raises(cv.CausalVarError, match=words):
        cv.refit(model, **options)
