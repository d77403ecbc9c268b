import numpy as np
import pandas as pd

from comparisons.studies import sure_arrows
from comparisons.studies.arrow_truths import SHAPES, TOTALS, TRUTHS


def test_sure_arrows_are_found_in_a_sparse_truth_and_not_in_a_dense_one():
    sparse, dense = sure_arrows.record([TRUTHS[1], TRUTHS[8]], 6).to_dict("records")
    assert sparse["found"] >= 0.75
    assert sparse["wrong"] == dense["sure"] == 0
    assert sure_arrows.record(TOTALS, 2)["wrong"].sum() == 0


def test_shape_is_silent_under_a_shared_volatility_but_not_on_independent_shocks():
    shared, independent = sure_arrows.record([SHAPES[0], SHAPES[3]], 12, "shape").to_dict("records")
    assert shared["sure"] <= 1
    assert independent["found"] >= 0.8


def test_a_file_in_the_layout_of_fred_qd_is_read(tmp_path):
    steps = np.random.default_rng(0).standard_normal((244, 5))
    dates = [f"{month}/1/{year}" for year in range(1959, 2020) for month in (3, 6, 9, 12)]
    heads = pd.DataFrame([[1] * 5, [5, 5, 6, 2, 1]], ["factors", "transform"])
    table = pd.concat([heads, pd.DataFrame(np.exp(steps.cumsum(axis=0) / 100), dates)])
    table.set_axis(list("abcde"), axis=1).to_csv(tmp_path / "qd.csv", index_label="sasdate")
    changes = sure_arrows.fred_qd(str(tmp_path / "qd.csv"))["differenced"]
    np.testing.assert_allclose(changes["a"].iloc[1:], steps[4:, 0], atol=1e-9)
