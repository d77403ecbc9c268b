"""The warning that a Bayesian VAR's chains have not mixed."""

import warnings

import numpy as np

import causalvar as cv
from causalvar.core.notes import has_note
from comparisons.studies.latent_coverage import quarterly, simulated
from comparisons.studies.verdicts import Verdict

_SHORT = 50


def _share_warned(samples: int, volatility: str | None, draws: int) -> float:
    random, warned = np.random.default_rng(0), 0
    for seed in range(samples):
        data, aggregate = simulated(random, 200, volatility)[0], None
        if volatility is None:
            data["b"], aggregate = quarterly(data["b"], "mean"), {"b": "mean"}
        with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
            model = cv.bvar(
                data, 2, mean=0, tightness=0.5, sum_of_coefficients=False, single_unit_root=False,
                volatility=volatility, aggregate=aggregate, draws=draws, seed=seed, workers=1,
            )  # fmt: skip
        warned += has_note(model.notes, "poor_mixing")
    return warned / samples


def rows(samples: int) -> list[Verdict]:
    """Chains of the default length take a second or two, so a tenth of the samples is run."""
    count = max(samples // 10, 1)
    return [
        Verdict(
            "the chains have not mixed well",
            f"{truth}, 5,000 sweeps",
            _share_warned(count, volatility, 5000),
            f"{_SHORT} sweeps",
            _share_warned(count, volatility, _SHORT),
            count,
        )
        for volatility, truth in (
            ("common", "common volatility"),
            ("each", "a volatility for each shock"),
            (None, "a quarterly column"),
        )
    ]
