import numpy as np
import pytest

import causalvar as cv
from comparisons.papers import reale_wilson as rw
from comparisons.papers import swanson_granger as sg
from comparisons.studies import chains_and_graphs
from support import simulated


@pytest.mark.parametrize(
    ("example", "skipped", "tolerance", "agreeing"),
    [(sg.FIRST, 1, 0.002, 10), (sg.SECOND, 0, 1e-4, 11)],
)
def test_swanson_and_grangers_tables(example, skipped, tolerance, agreeing):
    table = sg.partial_table(example, sg.published(example))
    assert (table.printed - table.computed)[skipped:].abs().max() <= tolerance
    # The blanks fall where the paper's do.
    np.testing.assert_allclose(table["computed t"], table["printed t"], atol=25 * tolerance)
    assert table.agrees.sum() == agreeing


def test_the_first_examples_chain_is_rejected_and_two_others_fit_better():
    table = sg.chain_table(sg.FIRST, sg.published(sg.FIRST)).set_index("chain")
    deviances = table.deviance[["M-C-I-Y", "M-C-Y-I", "M-I-Y-C"]]
    assert deviances.tolist() == pytest.approx([18.1, 8.17, 9.88], abs=0.005)
    assert table.pvalue["M-C-I-Y"] == pytest.approx(0.0004, abs=5e-5)


def test_two_steps_choose_the_second_examples_broken_chain():
    found = cv.chains(alpha=0.06, **sg.published(sg.SECOND)).two_step
    assert found.chain == [["P", "R", "Y"], ["M"]]
    assert (found.joint.statistic, found.joint.df, found.joint.pvalue) == pytest.approx(
        (1.93, 4, 0.749), abs=0.005
    )


def test_reale_and_wilsons_tables():
    source = rw.published()
    table = rw.correlation_table(source).set_index("pair")
    assert (table["Table 2"] - table.partial).abs().max() <= 0.015
    assert (table["Table 4"] - table.residual).drop("1-4").abs().max() <= 0.015
    assert list(table.index[table["link at 1%"]]) == [
        "1-2",
        "2-3",
        "3-4",
        "3-5",
        "4-5",
        "5-6",
        "5-7",
        "6-7",
    ]
    assert list(rw.graph_table(source).computed) == ["0.0804", "0.1055", "8", "28", "98"]
    for criteria, tolerance in ((rw.criteria_table(source), 0.4), (rw.italian_table(), 0.011)):
        numbers = criteria[rw.FIELDS].to_numpy()
        assert np.abs(numbers[::2] - numbers[1::2]).max() <= tolerance


def test_the_italian_threshold_leaves_the_means_uncounted():
    table = rw.italian_threshold()
    assert table.df.tolist() == [86, 85]
    assert table.threshold.round(3).tolist() == [0.207, 0.208]


def test_the_papers_responses_keep_what_its_chain_leaves_out():
    money = sg.impact_table(sg.FIRST, sg.published(sg.FIRST))["M"]
    # The first shock moves output by their correlation; along the chain, by the product of links.
    assert money.tolist() == pytest.approx([0.0390, 0.1615 * 0.4402 * 0.6412])


def test_refinement_adds_the_papers_link_and_no_other():
    refined = cv.check_dag(parents=rw.PARENTS, refine=True, **rw.published())
    assert refined.steps[["action", "cause", "effect"]].to_numpy().tolist() == [["add", "3", "1"]]


@pytest.mark.parametrize(("script", "names"), [(sg, list("ciym")), (rw, list("abcdefg"))])
def test_the_scripts_run_with_and_without_a_file(script, names, tmp_path, capsys):
    k = len(names)
    simulated([0.5 * np.eye(k)], np.tri(k), rows=200, names=names).to_csv(tmp_path / "data.csv")
    script.main([])
    printed = capsys.readouterr().out
    script.main([str(tmp_path / "data.csv")])
    assert "printed" in printed
    assert capsys.readouterr().out not in ("", printed)


def test_a_true_chain_is_ranked_first():
    assert chains_and_graphs.chain_shares(500, 1, 25)["ranked first"] >= 0.9


def test_lags_direct_equation_7():
    shares = chains_and_graphs.direction_shares(500, 25)
    assert shares.pop("`discover`, innovations alone") < 0.6
    assert min(shares.values()) >= 0.8
