"""The bootstrap test that a threshold VAR is linear."""

import numpy as np

from causalvar.core import seeds
from causalvar.core.record import record
from causalvar.core.result import Test, pvalue_text
from causalvar.core.types import Array
from causalvar.core.workers import map_draws
from causalvar.models.base.sampler import Settings
from causalvar.threshold.switching import Regimes, Switching

_STREAM = seeds.stream_of("linearity")


@record
class LinearityTest(Test):
    """The largest likelihood ratio over thresholds. It has no chi-square distribution.

    ``df`` counts the coefficients that the second regime adds.
    """

    def _verdict(self) -> str:
        return f"LR = {self.statistic:.4g}, bootstrap {pvalue_text(self.pvalue)}"


@record
class LinearDraws:
    """Ratios ``[draw, 2]`` under the linear model, whose residuals get random signs.

    The first keeps the regressors and the state as observed (Hansen 1996), and so allows for a
    variance that depends on the state. The second makes them anew, and so allows for persistence.
    """

    switching: Switching
    seed: int

    def __call__(self, first: int, count: int) -> Array:
        """Draws ``first`` to ``first + count - 1``."""
        own, m = self.switching, self.switching.m
        rows, level = own.rows(own.sample.values)
        basis, factor = np.linalg.qr(rows)
        resid = basis[:, m:] @ factor[m:, m:]
        coef, identity = np.linalg.solve(factor[:m, :m], factor[:m, m:]), np.eye(resid.shape[1])
        linear = Regimes(0.0, np.array([coef, coef]), np.array([identity, identity]), resid.T)
        signs = np.sign(seeds.uniforms(self.seed, _STREAM, first, count, len(rows)) - 0.5)
        ratios = np.empty((count, 2))
        for ratio, sign in zip(ratios, signs, strict=True):
            errors = resid * sign[:, None]
            fixed = own.best_split(np.hstack([rows[:, :m], errors]), level)
            anew = own.best_split(*own.rows(own.series(linear, errors.T)))
            ratio[:] = [np.inf if split is None else split.ratio for split in (fixed, anew)]
        return ratios


def linearity_test(switching: Switching, ratio: float, settings: Settings) -> Test:
    """The larger of the two bootstraps' p-values."""
    job = LinearDraws(switching=switching, seed=settings.seed)
    runs = map_draws(job, settings.draws, workers=settings.workers, progress=settings.progress)
    beyond = (np.vstack([ratios for _, ratios in runs]) >= ratio).sum(axis=0).max()
    return LinearityTest(
        name="Test of linearity",
        null="both regimes have the same coefficients",
        statistic=ratio,
        df=switching.m * switching.design.k,
        pvalue=float(beyond + 1) / (settings.draws + 1),
        seed=settings.seed,
    )
