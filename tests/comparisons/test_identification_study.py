"""A small twin of the study of identification by shape and by a break."""

from comparisons.studies import identification as study


def chosen(cases, *places):
    return {name: case for place, (name, case) in enumerate(cases.items()) if place in places}


def test_true_zeros_pass_and_feedback_is_caught():
    true, false, long_run = study.structure_checks(20, chosen(study.STRUCTURES, 0, 1, 3))["zeros"]
    assert max(true, long_run) <= 0.2
    assert false >= 0.9


def test_independent_shocks_are_recovered_only_if_not_normal():
    fat, normal = study.independent_shocks(20, chosen(study.SHAPES, 0, 5)).to_numpy()
    assert fat[0] < 0.15
    assert fat[1] == 1
    assert normal[1] <= 0.2


def test_a_break_identifies_only_with_distinct_ratios():
    distinct, equal = study.volatility_breaks(20, chosen(study.BREAKS, 0, 2)).to_numpy()
    assert distinct[0] < 0.15
    assert distinct[1] == 1
    assert equal[1] <= 0.2
