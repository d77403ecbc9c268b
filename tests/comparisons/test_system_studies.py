"""Small twins of the cointegration and enrichment studies. Bounds allow three standard errors."""

import pytest

from comparisons.studies import cointegration, enrichment

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")


def test_the_rank_tests_have_their_size():
    table = cointegration.size(samples=200, rows=400, trends=(2,))
    assert table.stack().between(0.004, 0.1).all()
    assert table.stack().mean() == pytest.approx(0.05, abs=0.02)


def test_the_true_rank_is_found():
    assert (cointegration.rank_found(samples=25).mean(axis=1) >= 0.85).all()


def test_true_restrictions_are_seldom_rejected():
    table = cointegration.restriction_size(samples=20)
    assert table["df"].tolist() == [4, 1, 4, 4]
    assert table["size"].mean() < 0.15


def test_enrich_adds_the_tax_and_little_noise():
    table = enrichment.enrichment(samples=12).set_index(["effect of tax", "strategy"])
    assert table.loc[0.4, "tax added"].min() > 0.7
    assert table["noise added"].max() < 0.13


def test_gets_keeps_what_is_true():
    table = enrichment.reduction(samples=10)
    assert table["power"].min() > 0.9
    assert table["size"].max() < 0.15
