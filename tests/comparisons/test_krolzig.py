import numpy as np

from comparisons.papers import krolzig
from support import assert_close, simulated


def test_the_process_is_the_papers():
    printed = [[0.60, 0.0, 0.40], [-0.24, 0.60, 0.24], [-0.42, 0.30, 0.52]]
    assert_close(krolzig.truth().lag_matrices[0], printed)


def test_a_short_run_comes_near_tables_1_and_2(tmp_path):
    draws = 60
    runs = krolzig.experiments(draws)
    first = krolzig.table_1(runs, draws)
    paper, here = (first.filter(like=source).to_numpy() for source in ("paper", "here"))
    # Three standard errors of a share, and the lasting gap to PcGets.
    assert (np.abs(here - paper) < 3 * np.sqrt(paper * (1 - paper) / draws) + 0.02).all()
    second = krolzig.table_2(runs)
    # At 1,000 replications the tolerances are about 11% of the paper's figures.
    np.testing.assert_allclose(
        second["MSE here"], second["MSE paper"], 0.11 * np.sqrt(1000 / draws)
    )
    for _, part in second.groupby("responses"):
        assert part["MSE here"].is_monotonic_increasing
    searches = krolzig.searches(runs)
    assert searches.at["system search", "MSE"] > searches.at["selected SVAR", "MSE"]
    krolzig.figures(runs, tmp_path)
    assert len(list(tmp_path.glob("figure-*.png"))) == 8


def test_the_monetary_model_runs_on_any_such_table():
    data = simulated(0.5 * np.eye(7)[None], np.eye(7), rows=163, names=krolzig.ORDER)
    models = krolzig.monetary_models(data)
    assert models["unrestricted VAR"].coef.size == 203
    assert models["selected SVAR"].overid.df > 170
    assert krolzig.monetary_table(models)["LR here"].str.startswith("chi2").sum() == 2
