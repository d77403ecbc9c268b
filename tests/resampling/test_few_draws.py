import pytest

import causalvar as cv
from causalvar.resampling.intervals import few_draws_notes


def test_too_few_draws_for_the_level_raise_a_doubt():
    # A further draw falls inside the range of n others with a chance of (n - 1) / (n + 1).
    assert not few_draws_notes(39, [0.68, 0.95]) + few_draws_notes(0, [0.95])
    with pytest.warns(cv.CausalVarWarning, match="level=0.95.* 38 draws covers only 94.9%.* 400 "):
        few_draws_notes(38, [0.68, 0.95])
