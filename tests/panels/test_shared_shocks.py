"""Finding shocks that units share, and counting each date once."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import causalvar as cv
from causalvar.core.notes import has_note
from causalvar.models.base.covariance import coefficient_covariance
from causalvar.resampling.schemes import rows_of_dates
from comparisons.studies.panels import NAMES, Truth, fitted, pooled

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

SHARED = Truth(12, 40, 0.4, ragged=True)


def test_errors_and_tests_add_up_by_date_as_in_statsmodels():
    table = SHARED.table(0)
    with pytest.warns(cv.CausalVarWarning, match="share shocks.*time_effects=True"):
        model = cv.var(table, 1, by="unit")
    rows = table.assign(year=table.index.year).reset_index(drop=True)
    rows = rows.join(rows.groupby("unit")[NAMES].shift().add_suffix("1")).dropna()

    def theirs(formula):
        options = {"cov_type": "cluster", "cov_kwds": {"groups": rows.year}, "use_t": True}
        return smf.ols(f"{formula} + C(unit)", rows).fit(**options)

    first, lags = theirs("x ~ x1 + y1 + z1"), ["x1", "y1", "z1"]
    np.testing.assert_allclose(model.stderr.x[:3], first.bse[lags], rtol=1e-9)
    np.testing.assert_allclose(model.pvalues.x[:3], first.pvalues[lags], rtol=1e-7)
    assert cv.granger(model, "z", "x").pvalue == pytest.approx(first.pvalues["z1"])
    assert cv.causality_table(model).table.query(
        "cause == 'z' and effect == 'x'"
    ).pvalue.item() == (pytest.approx(first.pvalues["z1"]))
    structural = cv.svar(model, order=NAMES).stderr.loc["x.l0", "y"]
    assert structural == pytest.approx(theirs("y ~ x + x1 + y1 + z1").bse["x"])
    classic = cv.granger(model, "z", "x", cov="classic")
    assert classic.statistic == pytest.approx(
        smf.ols("x ~ x1 + y1 + z1 + C(unit)", rows).fit().tvalues["z1"] ** 2
    )
    assert has_note(classic.notes, "units_taken_as_independent")


def test_a_system_estimate_has_the_sandwich_of_generalised_least_squares():
    model = fitted(SHARED, 0)
    mask = pd.DataFrame(True, model.coef.index, NAMES)
    mask.loc["z.l1", "x"] = False
    fit = cv.restrict(model, mask=mask, estimator="fiml")._fit
    design, cells = fit.design, fit.free[: fit.design.m].T.ravel()
    x, precision = design.rows()[:, : design.m], np.linalg.inv(fit.resid.T @ fit.resid)
    scores = np.einsum("ti,tj->tij", fit.resid @ precision, x).reshape(len(x), -1)[:, cells]
    sums = pd.DataFrame(scores).groupby(design.index.year).sum().to_numpy()
    root = np.linalg.solve(np.kron(precision, x.T @ x)[np.ix_(cells, cells)], sums.T)
    sizes = mask.sum().repeat(mask.sum()).to_numpy()[:, None]
    root *= np.sqrt(len(sums) / (len(sums) - 1) * (len(x) - 1) / (len(x) - sizes))
    np.testing.assert_allclose(coefficient_covariance(fit), root @ root.T, atol=1e-10)


def test_a_variable_that_all_units_share_counts_once():
    table = Truth(12, 40).table(0)
    price = np.random.default_rng(0).normal(size=40)
    model = cv.var(table.assign(price=np.tile(price, 12)), 1, by="unit")
    assert any("share 'price'" in note for note in model.notes)
    alone = cv.var(price[:, None], 1).stderr.iloc[0, 0]
    assert model.stderr.loc["price.l1", "price"] == pytest.approx(alone, rel=0.35)
    two = cv.var(table.assign(price=np.tile(price, 12)).query("unit < 2").iloc[30:], 1, by="unit")
    assert has_note(two.notes, "shared_shocks")


def test_the_default_bootstrap_follows_the_test():
    few = {"draws": 20, "seed": 1, "workers": 1}
    for model, scheme in (fitted(SHARED, 0), "dates"), (fitted(Truth(12, 40), 0), "residual"):
        assert cv.irf(model, 2, **few) == cv.irf(model, 2, bootstrap=scheme, **few)
        assert scheme in cv.geweke(model, "x", "y", frequencies=[1.0], **few).method
    assert "residual" in cv.irf(fitted(SHARED, 0), 2, bootstrap="residual", **few).method


def test_all_units_of_a_date_get_one_drawn_date_and_keep_their_own_errors_if_they_can():
    design = fitted(SHARED, 0)._fit.design
    rows = rows_of_dates(design, np.random.default_rng(0).random((400, design.nobs)))
    units, years = design.row_labels.get_level_values(0).to_numpy(), design.index.year.to_numpy()
    cells = set(zip(units, years, strict=True))
    for drawn in rows[:5]:
        assert (pd.Series(years[drawn]).groupby(years).nunique() == 1).all()
        has_date = [cell in cells for cell in zip(units, years[drawn], strict=True)]
        np.testing.assert_array_equal(units[drawn] == units, has_date)
    uses = np.bincount(rows.ravel(), minlength=design.nobs) / 400
    assert uses.min() > 0.6
    assert uses.max() < 1.5


def test_the_test_finds_what_time_effects_leave_and_spares_independent_units():
    def found(truth, **options):
        return sum(fitted(truth, seed, **options)._fit.shares_shocks for seed in range(6))

    assert found(Truth(20, 40, skewed=True)) == found(Truth(20, 40, 0.3), time_effects=True) == 0
    assert found(Truth(20, 40, 0.3)) == found(Truth(40, 30, 0.3, True), time_effects=True) == 6


def test_bands_by_date_cover():
    assert pooled(Truth(12, 40, 0.4), 12, draws=60)["coverage"] > 0.75


def test_dates_need_a_panel_and_enough_of_them():
    single = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], 1)
    with pytest.raises(cv.ModelError, match="bootstrap='dates' is for a panel"):
        cv.irf(single, 2, bootstrap="dates")
    with pytest.raises(cv.ModelError, match="cov='dates' is for a panel"):
        cv.granger(single, "rate", cov="dates")
    with pytest.raises(cv.ModelError, match="4 coefficients from 4 dates"):
        cv.granger(cv.var(Truth(30, 6).table(0), 2, by="unit"), "x", cov="dates")
