import numpy as np
import pandas as pd
import pytest

from comparisons.papers import geweke
from comparisons.studies import feedback, granger_size
from support import simulated


def test_the_papers_intervals_follow_from_its_estimates():
    table = geweke.intervals()
    assert np.abs(table["upper"] - table["paper's upper"]).max() < 0.002
    assert np.abs(table["lower"] - table["paper's lower"]).drop("M.Y").max() < 0.002
    # The paper prints this one negative end as .000.
    assert table.at["M.Y", "lower"] == pytest.approx(-0.015, abs=0.002)


def test_the_papers_example_runs_on_a_file(tmp_path, capsys):
    lags = np.array([[[0.3, 0.0, 0.8], [0.0, 0.3, 0.0], [0.0, 0.0, 0.5]]])
    data = simulated(lags, np.eye(3), rows=53, names=["y", "p", "m"])
    data.index = pd.period_range("1926", periods=53, freq="Y", name="year")
    data.to_csv(tmp_path / "growth.csv")
    geweke.main(str(tmp_path / "growth.csv"))
    assert "| 3.2 |" in capsys.readouterr().out
    measures, _ = geweke.example(data)
    assert measures["estimate"].idxmax() == "M to Y"


def test_the_test_of_constancy_finds_a_change_of_coefficients():
    names = ["y", "p", "m"]
    early, late = (
        simulated(
            own * np.eye(3)[None], np.eye(3), rows=53, seed=1, names=names, mean=0.0
        ).set_axis(pd.period_range("1926", periods=53, freq="Y"))
        for own in (0.8, -0.8)
    )
    steady, changed = (pd.concat([part[:25] / 0.275, late[25:]]) for part in (late, early))
    assert (geweke.constancy(changed)["pvalue"] < 0.01).all()
    assert (geweke.constancy(steady)["pvalue"] > 0.01).all()
    assert (geweke.constancy(steady)["df"] == 15).all()


# The bounds below are about three standard errors of so few samples.


def test_robust_tests_and_extra_lags_mend_the_size_of_the_classic_test():
    rates = granger_size.size_in_var(80)
    assert rates.loc["stable"].max() < 0.16
    moving, walks = rates.loc["changing variances"], rates.loc["random walks"]
    assert moving[["hc3", "wild", "wild hc3"]].max() < min(0.13, moving["classic"])
    assert walks["extra lag"] < min(0.13, walks["classic"])


def test_the_small_sample_and_two_sided_tests_hold_their_level():
    short = granger_size.size_in_short_samples(60).loc[["0", "0.5"]].mean()
    assert short["four effects"] > 0.6
    assert short.filter(like="small_sample").max() < 0.12
    leads = granger_size.size_with_leads(50)
    assert leads[["stable", "random walks"]].mean() < 0.12
    assert leads["through z"] > 0.75


def test_the_test_in_a_vecm_holds_its_level_and_has_power():
    rates = granger_size.size_in_vecm(30)
    assert rates["VECM"].iloc[:3].max() < 0.17
    assert rates["VECM"].iloc[3] > rates["extra lag"].iloc[3] + 0.3


def test_gewekes_tests_hold_their_level():
    rates = feedback.size(60, 300)
    assert rates.max() < 0.14
    assert 0.02 < rates.mean() < 0.08


def test_gewekes_intervals_cover():
    rates = feedback.coverage(40, 200, 100).drop("truth")
    assert rates.min(axis=None) > 0.74
    assert rates.mean(axis=1).between(0.82, 0.96).all()
