"""The small twin of the table of verdicts. Those of a study are in tests/study."""

import pytest

from comparisons.studies.verdicts.__main__ import TOPICS, table


@pytest.mark.parametrize("topic", sorted(set(TOPICS) - {"core", "doubts"}))
def test_judgements_are_given_more_often_where_they_are_true(topic):
    false, true = table([topic], 4)["given"].mean()
    assert false + 0.25 < true
