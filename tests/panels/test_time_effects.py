"""Absorbed constants, against least squares on their dummies."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st

import causalvar as cv
from causalvar.core.notes import has_note
from causalvar.models.base.draws import parameters_of
from causalvar.models.base.effects import Effects
from causalvar.models.base.panel import effects_of, unit_constants
from causalvar.resampling import many_units
from causalvar.resampling.bootstrap import bootstrap_source
from causalvar.resampling.settings import settings_for
from causalvar_r import session
from comparisons.studies.panels import NAMES, Truth

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

BALANCED, RAGGED = Truth(7, 24).table(0), Truth(9, 24, ragged=True).table(1)
HOLES = RAGGED.iloc[np.arange(len(RAGGED)) % 23 != 11]
FEW = {"draws": 24, "seed": 1, "workers": 1, "bias_correct": False}


def with_lags(table, lags):
    """The rows that have all their lags, which pandas finds by unit and year."""
    flat = table.assign(year=table.index.year).reset_index(drop=True)
    whole = flat
    for lag in range(1, lags + 1):
        earlier = flat[[*NAMES, "unit", "year"]].assign(year=flat.year + lag)
        whole = whole.merge(earlier, on=["unit", "year"], suffixes=("", f"_{lag}"))
    return whole, [f"{name}_{lag}" for lag in range(1, lags + 1) for name in NAMES]


def with_dummies(table, lags):
    years = pd.Series(table.index.year.astype("category"), table.index, name="when")
    return cv.var(table, lags, by="unit", exog=years.to_frame())


@pytest.mark.parametrize("table", [BALANCED, RAGGED, HOLES, Truth(30, 8).table(2)])
def test_time_effects_are_weighted_least_squares_on_both_sets_of_dummies(table):
    random = np.random.default_rng(0)
    more = table.assign(w=random.uniform(0.5, 2, len(table)), oil=random.normal(size=len(table)))
    options = {"exog": more[["oil", "unit"]], "weights": more[["w", "unit"]], "exclude": "missing"}
    model = cv.var(table, 2, by="unit", time_effects=True, **options)
    rows, lagged = with_lags(more, 2)
    for name in NAMES:
        formula = f"{name} ~ {' + '.join(lagged)} + oil + C(unit) + C(year)"
        theirs, own = smf.wls(formula, rows, weights=rows.w).fit(), [*lagged, "oil"]
        np.testing.assert_allclose(model.coef[name], theirs.params[own], rtol=1e-9)
        np.testing.assert_allclose(model.stderr[name], theirs.bse[own], rtol=1e-9)
        np.testing.assert_allclose(model.pvalues[name], theirs.pvalues[own], rtol=1e-7)
        np.testing.assert_allclose(model.fitted[name], theirs.fittedvalues, atol=1e-9)


@pytest.mark.r
@pytest.mark.parametrize("table", [BALANCED, HOLES])
def test_time_effects_equal_lm(table, tmp_path):
    (script := tmp_path / "lm.R").write_text(
        "both <- function(y, x, unit, year) "
        "stats::coef(stats::lm(y ~ x + factor(unit) + factor(year)))[1 + seq_len(ncol(x)), ]"
    )
    rows, lagged = with_lags(table, 2)
    parts = (rows[each].to_numpy(float) for each in (NAMES, lagged, "unit", "year"))
    model = cv.var(table, 2, by="unit", time_effects=True, exclude="missing")
    np.testing.assert_allclose(model.coef, session.call(script, "both", *parts), rtol=1e-9)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.integers(1, 7), st.integers(1, 7), st.integers(1, 30), st.integers(0, 99))
def test_effects_are_exact_however_units_and_dates_hang_together(units, dates, rows, seed):
    random = np.random.default_rng(seed)
    unit, date = random.integers(units, size=rows), random.integers(dates, size=rows)
    table, dummies = random.normal(size=(rows, 2)), np.hstack([np.eye(7)[unit], np.eye(7)[date]])
    effects, left = Effects(unit, date), table - dummies @ np.linalg.lstsq(dummies, table)[0]
    assert effects.count == np.linalg.matrix_rank(dummies)
    np.testing.assert_allclose(effects.removed_from(table), left, atol=1e-10)
    drawn = effects.removed_from_lags(table[None], np.arange(rows), 0)[0]
    np.testing.assert_allclose(drawn, left, atol=1e-10)
    by_unit, by_date = effects.of(table)
    fitted = by_unit[effects.units.of] + by_date[effects.dates.of]
    np.testing.assert_allclose(fitted, table - left, atol=1e-10)


def _masked(model):
    mask = pd.DataFrame(True, model.coef.index, model.names)
    mask.loc["z.l1", "x"] = False
    return cv.restrict(model, mask=mask, estimator="egls")


SAME = {
    "sigma": lambda m: m.sigma,
    "loglik": lambda m: [m.loglik, m._parameters],
    "bands": lambda m: cv.irf(m, 3, **FEW).bands[0.95],
    "bands by date": lambda m: cv.irf(m, 3, bootstrap="dates", **FEW).bands[0.95],
    "long run": lambda m: cv.irf(cv.svar(m, long_run=True), 3, **FEW).bands[0.95],
    "svar": lambda m: cv.svar(m, order=NAMES).stderr.loc[["x.l1", "x.l0"]],
    "restrict": lambda m: _masked(m).stderr.iloc[:6],
    "restricted bands": lambda m: cv.irf(_masked(m), 3, **FEW).bands[0.95],
    "granger": lambda m: cv.granger(m, "z", cov="classic").to_frame().iloc[0, 1:].astype(float),
    "hc1": lambda m: cv.granger(m, "z", cov="hc1").small_sample.pvalue,
    "table": lambda m: cv.causality_table(m, cov="classic").table.iloc[:, 2:],
    "geweke": lambda m: cv.geweke(m, "x", "y", frequencies=[1.0]).spectrum,
    "serial": lambda m: cv.serial_test(m, 2, kind="es").pvalue,
    "history": lambda m: cv.historical_decomposition(m).contributions,
}


@pytest.mark.parametrize("verb", SAME)
def test_a_verb_gives_what_it_gives_with_a_dummy_for_each_date(verb):
    absorbed, columns = cv.var(RAGGED, 2, by="unit", time_effects=True), with_dummies(RAGGED, 2)
    np.testing.assert_allclose(SAME[verb](absorbed), SAME[verb](columns), rtol=1e-7, atol=1e-10)


def test_the_test_with_leads_and_the_choice_of_lags_count_the_absorbed_constants():
    model = cv.var(BALANCED, 1, by="unit", time_effects=True)
    assert cv.granger(model, "z", "x", leads=1).small_sample.df == (1, 7 * 22 - (7 + 21) - 6)
    table = cv.select_lags(BALANCED, 2, by="unit", time_effects=True).table
    years = BALANCED.assign(when=BALANCED.index.year.astype("category"))[["when"]]
    pd.testing.assert_frame_equal(table, cv.select_lags(BALANCED, 2, by="unit", exog=years).table)


def test_a_category_whose_first_levels_only_serve_as_lags_gets_another_base():
    model = with_dummies(BALANCED, 2)
    assert "when_1953" in model.coef.index
    assert "when_1952" not in model.coef.index
    assert any("'when_1951' and 'when_1952'" in note for note in model.notes)


def test_the_constants_and_time_effects_add_up_to_the_fit():
    model = cv.var(RAGGED, 1, by="unit", time_effects=True)
    design, (units, dates) = model._fit.design, effects_of(model._fit)
    lagged = design.raw_rows()[:, :3] @ model.coef.to_numpy()
    own = units[design.sample.unit_of[design.at()]] + dates[design.dates.of]
    np.testing.assert_allclose(lagged + own, model.fitted)
    np.testing.assert_allclose(unit_constants(parameters_of(model._fit))[0], units)


def test_rows_without_dates_are_matched_by_their_count_of_time():
    counted = RAGGED.assign(t=RAGGED.index.year - 1950).set_index("t")
    dated = cv.var(RAGGED, 1, by="unit", time_effects=True)
    np.testing.assert_allclose(cv.var(counted, 1, by="unit", time_effects=True).coef, dated.coef)


def test_refit_keeps_the_time_effects_and_the_jackknife():
    options = {"by": "unit", "time_effects": True, "jackknife": True}
    model = cv.var(BALANCED, 1, **options)
    pd.testing.assert_frame_equal(cv.refit(model, RAGGED).coef, cv.var(RAGGED, 1, **options).coef)
    later = cv.var(BALANCED[BALANCED.index.year >= 1955], 2, **options)
    pd.testing.assert_frame_equal(cv.refit(model, lags=2, start="1955").coef, later.coef)


def test_many_units_give_the_draws_that_their_columns_would(monkeypatch):
    weights = 1.0 + np.arange(len(RAGGED)) % 3
    reduced = cv.var(RAGGED, 1, by="unit", trend="both", weights=weights)
    model, asked = cv.svar(reduced, long_run=True), settings_for(reduced.nobs, 8, seed=1, workers=1)
    columns = bootstrap_source(model, asked)
    monkeypatch.setattr(many_units, "_MANY_UNITS", 1)
    absorbed = bootstrap_source(model, asked)
    assert absorbed.sampler.dgp.design.absorbed == 9
    for ours, theirs in (
        (absorbed.sampler(0, 8), columns.sampler(0, 8)),
        (
            absorbed.centre,
            columns.centre,
        ),
    ):
        np.testing.assert_allclose(ours.impact, theirs.impact, atol=1e-9)
        np.testing.assert_allclose(ours.term_coefficients(), theirs.term_coefficients(), atol=1e-9)


def test_more_units_than_there_may_be_regressors_are_absorbed(monkeypatch):
    whole = cv.var(BALANCED, 1, by="unit")
    monkeypatch.setattr("causalvar.core.limits.REGRESSORS", 6)
    model = cv.var(BALANCED, 1, by="unit")
    pd.testing.assert_frame_equal(model.coef, whole.coef.iloc[:3])
    assert not has_note(model.notes, "shared_shocks")


_PRICE = np.sin(BALANCED.index.year.to_numpy() ** 2.0)


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (BALANCED[BALANCED.unit == 0], {}, "time_effects needs several units, but 'unit' has only"),
        (BALANCED.iloc[:25], {}, "time_effects needs several units"),
        (BALANCED[NAMES].iloc[:24], {"by": None}, "time_effects is for a panel. Give by="),
        (BALANCED.assign(price=_PRICE), {}, "'price' is the same in all units at each date"),
        (BALANCED, {"exog": BALANCED[[]].assign(oil=_PRICE)}, "'oil' is the same in all units"),
        (
            BALANCED,
            {"exog": BALANCED[[]].assign(area=BALANCED.unit)},
            "'area' does not vary within",
        ),
        (BALANCED[(BALANCED.unit < 2) & (BALANCED.index.year < 1955)], {}, "too few rows"),
        (BALANCED, {"time_effects": "yes"}, "time_effects"),
    ],
)
def test_what_time_effects_cannot_take_is_named(table, options, words):
    with pytest.raises(cv.CausalVarError, match=words):
        cv.var(table, 1, **{"by": "unit", "time_effects": True} | options)
