"""Whether the coefficients are said to change over time."""

from comparisons.studies.over_time import CUTS, rejections
from comparisons.studies.verdicts import Verdict


def rows(samples: int) -> list[Verdict]:
    """Where the test does not reject, a note says that the drift is no more than chance."""
    return [
        Verdict(
            f"the coefficients change ({cut})",
            "constant coefficients, and variances that halve",
            rejections(samples, "constant", "halving", cut),
            "three coefficients break halfway",
            rejections(samples, "break", "constant", cut),
            samples,
        )
        for cut in CUTS
    ]
