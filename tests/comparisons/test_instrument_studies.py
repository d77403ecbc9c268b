import numpy as np
import pytest

from comparisons.papers import instruments as papers
from comparisons.studies.instruments import coverage, economy


@pytest.mark.parametrize(
    ("case", "samples"),
    [
        ("block bootstrap, F = 100", 80),
        ("Anderson-Rubin, F = 3", 100),
        ("Anderson-Rubin, F = 3, half of the rows", 100),
        ("projections, root 0.98", 100),
    ],
)
def test_nominal_90_percent_intervals_cover_near_their_level(case, samples):
    # The cells of a sample move together, so a mean has a standard error near 0.015.
    assert 0.83 < coverage(case, samples)["coverage"] < 0.97


@pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
def test_the_replications_find_a_known_impact_in_a_file_of_their_layout(tmp_path, capsys):
    data, instrument = economy(0, 1000, f=400)
    oil = data.set_axis(papers.OIL, axis="columns").assign(instrument=instrument)
    oil.to_csv(tmp_path / "oil.csv", index_label="date")
    papers.main([str(tmp_path / "oil.csv")])
    row = next(line for line in capsys.readouterr().out.splitlines() if "price on impact" in line)
    assert float(row.split("|")[3]) == pytest.approx(0.3, abs=0.15)
    monetary = data.set_axis(papers.MONETARY[:3], axis="columns")
    monetary = monetary.assign(ebp=np.random.default_rng(1).random(1000), ff4_tc=instrument)
    _, output = papers.gertler_karadi(monetary, draws=20).values()
    np.testing.assert_allclose(output["point"].xs(0, level="horizon"), 0.3, atol=0.15)
