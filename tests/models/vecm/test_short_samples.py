"""The rank's bootstrap, critical values, and the doubt about beta's normalisation."""

import warnings

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.coint_tables import c_sja, c_sjt

import causalvar as cv
from causalvar.core import seeds
from causalvar.models.base.error_correction import CASES
from comparisons.studies.cointegration import short_samples
from support import assert_close


def walks(rows, k, seed=0):
    values = np.random.default_rng(seed).standard_normal((rows, k)).cumsum(axis=0)
    return pd.DataFrame(values, columns=list("abcdef")[:k])


@pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
@pytest.mark.parametrize("case", CASES)
def test_each_null_is_drawn_from_its_own_model(case):
    data, count = walks(40, 2) + 5, 20
    found = cv.johansen(data, 2, trend=case, draws=count, seed=3, workers=1)
    rows = (seeds.uniforms(3, seeds.stream_of("rank"), 0, count, 38) * 38).astype(int)
    for rank in range(2):
        null, values = cv.vecm(data, 2, rank=rank, trend=case), data.to_numpy()
        (first, second), resid = null.lag_matrices, null.resid.to_numpy()
        drift = values[2:] - values[1:-1] @ first.T - values[:-2] @ second.T - resid
        drawn = []
        for errors in (resid - resid.mean(axis=0))[rows]:
            series = values.copy()
            for t in range(2, 40):
                series[t] = first @ series[t - 1] + second @ series[t - 2] + (drift + errors)[t - 2]
            drawn.append(cv.johansen(series, 2, trend=case).trace[rank])
        assert found.trace_pvalues[rank] == (1 + np.sum(drawn >= found.trace[rank])) / (1 + count)
        assert_close(found.trace_critical.loc[rank], np.quantile(drawn, [0.9, 0.95, 0.99]), 1e-6)


def test_a_short_sample_warns_and_the_bootstrap_mends_it():
    data = walks(60, 6)
    with pytest.warns(cv.CausalVarWarning, match="draws=999"):
        assert cv.vecm(data, 4).rank > 0
    with warnings.catch_warnings(action="error"):
        model = cv.vecm(data, 4, draws=99, seed=5, workers=1)
    assert model.rank == 0
    assert "seed 5" in model.notes[0]
    one, two = (cv.johansen(data, 4, draws=40, seed=5, workers=n) for n in (1, 2))
    assert one == two
    assert (one.seed, one.draw_count) == (5, 40)


def test_draws_that_could_do_nothing_do_not_pass_in_silence():
    with pytest.raises(cv.ModelError, match="already gives"):
        cv.vecm(walks(60, 2), 2, rank=1, draws=99)
    with pytest.warns(cv.CausalVarWarning, match="never reject"):
        cv.johansen(walks(60, 2), 2, draws=10)


@pytest.mark.parametrize(("case", "order"), [("none", -1), ("const", 0), ("both", 1)])
def test_critical_values_are_near_the_published_ones(case, order):
    found = cv.johansen(walks(500, 5), 1, trend=case)
    for ours, table in ((found.trace_critical, c_sjt), (found.max_eigen_critical, c_sja)):
        np.testing.assert_allclose(ours, [table(n, order) for n in range(5, 0, -1)], rtol=0.015)


@pytest.mark.parametrize("rank", [1, 2])
def test_normalising_on_a_bystander_is_warned_of_with_an_order_that_works(rank):
    data = walks(300, 4, seed=2)
    noise = np.random.default_rng(9).standard_normal((2, 300))
    data["d"] = 1e3 * (data["c"] + noise[0])
    if rank == 2:
        data["b"] = data["a"] + noise[1]
    with pytest.warns(cv.CausalVarWarning, match="normalised on 'a'") as caught:
        cv.vecm(data, 2, rank=rank)
    order = str(caught[0].message).split("in the order")[1].split("'")[1::2]
    with warnings.catch_warnings(action="error"):
        beta = cv.vecm(data[order], 2, rank=rank).beta
    assert (beta.loc["c"].sum() / beta.loc["d"].sum()) == pytest.approx(-1e3, rel=0.1)


def test_the_bootstrap_holds_its_level_where_the_limit_does_not():
    rates = short_samples(25, draws=39).iloc[[0, -1]]
    assert (rates["asymptotic"] > 0.8).all()
    assert (rates["and no warning"] == 0).all()
    # Three standard errors above 5%.
    assert rates["bootstrap"].mean() < 0.15
