"""The warning that a factor model's series trend."""

import causalvar as cv
from causalvar.core.errors import collected_warnings
from causalvar.core.notes import has_note
from comparisons.studies.factors import simulated
from comparisons.studies.verdicts import Verdict


def _share_warned(samples: int, *, summed: bool) -> float:
    warned = 0
    for seed in range(samples):
        data = simulated(seed, series=20, persistence=0.8).data
        with collected_warnings() as notes:
            cv.favar(data.cumsum() if summed else data, 1, observed="rate", factors=2)
        warned += has_note(notes, "trending_panel")
    return warned / samples


def rows(samples: int) -> list[Verdict]:
    """On 20 series of 200 rows."""
    false, true = (_share_warned(samples, summed=summed) for summed in (False, True))
    judgement = "a factor model's series seem to trend"
    return [Verdict(judgement, "stationary series", false, "their sums", true, samples)]
