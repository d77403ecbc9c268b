from comparisons.studies.diagnostic_sizes import sizes


def test_true_models_are_seldom_rejected():
    shares = sizes(25, ["VAR", "subset, FIML"]).drop("LR of restrictions").mean(axis=1)
    # At a true size of 5%, one test passes 20% of 50 samples about once in 30,000 times.
    assert shares.max() <= 0.2
    assert 0.02 < shares.mean() < 0.08
