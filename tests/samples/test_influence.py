"""The warning that a few dates carry the estimate."""

import ast
import re

import numpy as np
import pytest

import causalvar as cv
from broken_samples import PANEL, TABLE
from causalvar.models.var.var import carrying_spans
from comparisons.studies import broken_samples as study

pytestmark = pytest.mark.filterwarnings("error::causalvar.CausalVarWarning")


def spoilt(table, rows, sizes):
    table = table.copy()
    table.iloc[rows, 0] += sizes
    return table


@pytest.mark.parametrize(
    ("table", "options", "spans"),
    [
        (spoilt(TABLE, 100, 80), {}, ["2005Q1"]),
        (spoilt(TABLE, [100, 101, 102], [-30, -90, 45]) * 1e6, {}, ["2005Q1..2005Q3"]),
        (spoilt(TABLE, [20, 100], [70, 80]), {"exclude": 1999}, ["1985Q1", "2005Q1"]),
        (spoilt(PANEL, 100, 90), {"by": "unit", "trend": "both"}, ["1997Q4"]),
        (spoilt(TABLE, 100, 80).to_numpy(), {}, ["100"]),
    ],
)
def test_the_warning_names_the_dates_and_an_exclude_that_ends_it(table, options, spans):
    with pytest.warns(cv.CausalVarWarning, match="A few dates carry") as caught:
        model = cv.var(table, 2, **options)
    assert carrying_spans(model._fit) == spans
    exclude = ast.literal_eval(re.search(r"exclude=(.*)\.$", str(caught[0].message))[1])
    cv.var(table, 2, **options | {"exclude": exclude})


def test_an_explosive_root_is_blamed_on_the_dates_that_cause_it():
    with pytest.warns(cv.CausalVarWarning) as caught:
        cv.var(spoilt(TABLE, [158, 159], [-15, -200]), 1)
    dates, root = (str(each.message) for each in caught)
    assert "2019Q3..2019Q4" in dates
    assert "consider exclude=" in root


@pytest.mark.filterwarnings("ignore:The model is explosive")
def test_one_quarter_like_the_pandemic_s_is_noticed_in_real_data():
    table = cv.datasets.us_macro().loc[:"2007Q4", ["gdp", "prices", "rate", "money"]]
    with pytest.warns(cv.CausalVarWarning, match="A few dates carry.*2000Q2"):
        cv.var(spoilt(table, table.index.get_loc("2000Q2"), -12), 4)


def test_a_dummy_or_a_small_weight_leaves_nothing_to_warn_of():
    table, rows = spoilt(TABLE, 100, 80), np.arange(len(TABLE))
    cv.var(table, 1, exog=1.0 * (rows[:, None] == [100, 101]))
    cv.var(table, 1, weights=np.where(np.isin(rows, [100, 101]), 1e-5, 1))


@pytest.mark.filterwarnings("ignore:The model is explosive")
def test_the_bundled_data_and_clean_simulations_pass():
    for lags in (1, 2, 4, 8):
        cv.var(cv.datasets.us_macro(), lags)
    rates = study.warning_rates(samples=10)
    assert not rates.loc["normal shocks"].any()
    assert (rates.loc["one value wrong by 50"][:2] > 0.85).all()


def test_a_prior_warns_too_unless_it_scales_those_dates():
    data = cv.datasets.us_macro()[["gdp", "unemployment"]]
    data.iloc[180] += [-12, 9]
    with pytest.warns(cv.CausalVarWarning, match="carry the estimate: 2004Q1.*or pandemic="):
        cv.bvar(data, 2)
    assert "carry" not in " ".join(cv.bvar(data, 2, pandemic="2004Q1").notes)
