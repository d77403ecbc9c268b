"""The factor model against statsmodels' components and VAR, and against known truths."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.multivariate.pca import PCA
from statsmodels.tsa.api import VAR

import causalvar as cv
from comparisons.studies import factors as study
from support import assert_close

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

TRUTH = study.simulated(0, rows=120, series=16)
DATA = TRUTH.data
OPTIONS = {"observed": "rate", "factors": 2, "slow": TRUTH.slow}
MODEL = cv.favar(DATA, 2, **OPTIONS)


def to_the_rate(model, **options):
    responses = cv.irf(model, 6, draws=0, size=1, **options)
    return pd.DataFrame(responses.point[:, :, -1], columns=responses.names)


def fitted(regressors, targets):
    return np.linalg.lstsq(np.column_stack([np.ones(len(targets)), regressors]), targets)[0]


def test_responses_are_those_of_the_two_steps_done_by_statsmodels():
    rate = DATA[["rate"]].to_numpy()
    every, slow = (
        PCA(part.to_numpy(), 2).factors for part in (DATA.iloc[:, :-1], DATA[TRUTH.slow])
    )
    variables = np.hstack([every - rate @ fitted(np.hstack([slow, rate]), every)[-1:], rate])
    paths = VAR(variables).fit(2).orth_ma_rep(6)[:, :, -1]
    assert_close(to_the_rate(MODEL), paths / paths[0, -1] @ fitted(variables, DATA)[1:])
    assert MODEL.names == ["factor1", "factor2", "rate"]
    assert MODEL.explained["rate"] == 1


@settings(max_examples=5)
@given(order=st.permutations(list(DATA)), power=st.integers(-8, 8))
def test_units_and_the_order_of_the_series_change_nothing(order, power):
    units = pd.Series(1.0, DATA.columns)
    units[["x0", "x9"]] = -(10.0**power)
    other = cv.favar((DATA * units + 5 * units)[order], 2, **OPTIONS)
    assert_close((to_the_rate(other) / units)[list(DATA)], to_the_rate(MODEL), 1e-7)


def test_the_criterion_finds_the_number_of_factors():
    data = study.simulated(1, series=80).data
    assert cv.favar(data.iloc[:, np.r_[:40, -1]], 1, observed="rate").factors.shape[1] == 2


def test_em_restores_a_panel_without_noise():
    data = study.simulated(2, rows=80, series=40, noise=0).data.iloc[:, np.r_[:20, -1]]
    holed = data.mask(np.random.default_rng(0).random(data.shape) < 0.05).assign(rate=data["rate"])
    model = cv.favar(holed, 1, observed="rate", factors=2)
    common = model.loadings["const"] + model.factors @ model.loadings[["factor1", "factor2"]].T
    assert_close(common.iloc[:, :-1], data.iloc[:, :-1], 1e-2)


def test_an_outlier_is_named_and_can_be_dropped():
    spiked = DATA.copy()
    spiked.iloc[50, 3] = 1e4
    assert "outliers='drop'" in " ".join(cv.favar(spiked, 2, **OPTIONS).notes)
    mended = cv.favar(spiked, 2, **OPTIONS, outliers="drop")
    assert_close(to_the_rate(mended), to_the_rate(MODEL), 0.03)


def test_shares_leave_each_series_its_own_noise():
    shares = cv.fevd(MODEL, 400)
    assert shares.names == list(DATA)
    np.testing.assert_allclose(shares.point[-1].sum(axis=1), MODEL.explained, atol=0.04)


def test_bands_cover_a_known_truth():
    assert study.coverage(6, draws=60, rows=120, series=24) > 0.75


def test_bands_include_the_error_of_the_loadings():
    drawn = cv.irf(MODEL, 0, size=1, draws=40, seed=1)
    assert (drawn.upper - drawn.lower)[0, :-1, -1].min() > 0.05
    assert drawn == cv.irf(MODEL, 0, size=1, draws=40, seed=1, workers=1)


def test_a_refit_extracts_the_factors_from_its_own_rows():
    short = cv.favar(DATA[:"1990Q4"], 2, **OPTIONS)
    ordered = cv.svar(MODEL)
    for again in (cv.refit(ordered, end="1990Q4"), cv.refit(ordered, DATA[:"1990Q4"])):
        assert_close(to_the_rate(again), to_the_rate(short))


def test_original_sums_what_was_differenced():
    levels = np.exp(DATA.cumsum() / 100).assign(rate=DATA["rate"])
    changes = cv.transform(levels, log=TRUTH.slow, diff=list(DATA)[:-1])
    for model in (cv.favar(changes, 2, **OPTIONS), cv.var(changes[["x0", "rate"]], 2)):
        plain, original = to_the_rate(model), to_the_rate(model, original=True)
        assert_close(original["x0"], plain["x0"].cumsum())
        assert_close(original["rate"], plain["rate"])


def test_original_undoes_freds_codes(tmp_path):
    levels = np.exp(DATA[["x0", "x1"]].cumsum().cumsum() / 1000).assign(rate=DATA["rate"])
    rows = levels.set_axis(levels.index.strftime("%m/1/%Y")).to_csv(header=False)
    (tmp_path / "fred.csv").write_text(f"sasdate,x0,x1,rate\nTransform:,5,6,1\n{rows}")
    model = cv.var(cv.read(tmp_path / "fred.csv", fred_codes=True), 2)
    plain, original = to_the_rate(model), to_the_rate(model, original=True)
    assert_close(original["x0"], 100 * plain["x0"].cumsum())
    assert_close(original["x1"], 100 * plain["x1"].cumsum().cumsum())


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (DATA, {"factors": 17, "slow": None}, "17 factors cannot come from 16 series"),
        (DATA, {"slow": ["x0"]}, "1 slow series"),
        (DATA, {"slow": ["x0", "x1", "rate"]}, "'rate' is observed"),
        (DATA.assign(rate=np.nan), {}, "'rate'"),
        (DATA.rename(columns={"x15": "factor1"}), {}, "name of a factor"),
    ],
)
def test_what_cannot_be_fitted_is_named(data, options, words):
    with pytest.raises(cv.CausalVarError, match=words):
        cv.favar(data, 1, **OPTIONS | options)


def test_an_empty_column_is_named():
    with pytest.raises(cv.DataError, match="'x12' has no observation"):
        cv.favar(DATA.assign(x12=np.nan), 1, **OPTIONS)


@pytest.mark.parametrize("verb", [cv.irf, cv.fevd])
def test_every_series_ranges_over_the_orders(verb):
    orders = itertools.permutations(MODEL.names)
    each = [verb(cv.svar(MODEL, order=order), 3, draws=0).point for order in orders]
    ranges = verb(cv.any_order(MODEL), 3, draws=10, seed=0)
    assert_close(ranges.least, np.min(each, axis=0))
    assert_close(ranges.most, np.max(each, axis=0))
