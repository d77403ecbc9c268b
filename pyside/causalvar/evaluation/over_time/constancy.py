"""The bootstrap test that no coefficient changes, whatever the variances do."""

import dataclasses

import numpy as np

from causalvar.core import seeds
from causalvar.core.errors import CausalVarError, ModelError, collected_warnings
from causalvar.core.notes import Note
from causalvar.core.record import record
from causalvar.core.result import Test, pvalue_text
from causalvar.core.types import Array
from causalvar.core.workers import map_draws
from causalvar.models.base.design import Design
from causalvar.models.base.design_checks import checked_design
from causalvar.models.base.sampler import Settings
from causalvar.models.var.dgp import BootstrapDGP, dgp_of
from causalvar.models.var.var import fit_unrestricted

_LEVEL = 0.05
# A regressor may be still within a stretch, as a dummy is.
_RIDGE = 1e-9

UNTESTED = Note(
    "Estimates by date move by chance even if nothing changes. over_time's draws= tests whether "
    "these move by more.",
    "drift_untested",
)


@record
class ConstancyJob:
    """The statistic on series from the constant VAR, with each date's errors of random sign."""

    dgp: BootstrapDGP
    # ``[stretch, T]``
    weights: Array
    seed: int

    def __call__(self, first: int, count: int) -> Array:
        """That of each draw."""
        design = self.dgp.design
        dates = np.unique(design.sample.date_of[design.positions], return_inverse=True)[1]
        uniforms = seeds.uniforms(
            self.seed, seeds.stream_of("constancy"), first, count, int(dates.max()) + 1
        )
        # A panel's units share a date's sign, which keeps the shocks that they share.
        signs = np.ascontiguousarray(np.where(uniforms < 0.5, -1.0, 1.0)[:, dates])
        series = self.dgp.series(np.tile(np.arange(design.nobs), (count, 1)), signs)
        samples = (design.sample.with_values(each + self.dgp.origin) for each in series)
        designs = (dataclasses.replace(design, sample=each) for each in samples)
        return np.array([local_scores(each, self.weights) for each in designs])


def local_scores(design: Design, weights: Array) -> float:
    """The mean over stretches of the LM statistic that the coefficients differ there."""
    rows = design.rows()
    if design.const is not None:
        rows = rows - rows.mean(axis=0)
        rows[:, design.const] = 1.0
    # Its first columns span the regressors, and the last are the residuals, made orthonormal.
    basis = np.linalg.qr(rows * design.root_weights)[0]
    weighted = weights[:, None, :] * basis[:, : design.m].T
    share, scores = np.split(weighted @ basis, [design.m], axis=2)
    spread = weighted @ weighted.mT - share @ share + _RIDGE * np.eye(design.m)
    total = np.sum(scores * np.linalg.solve(spread, scores))
    return round(float(design.divisor * total / len(weights)), 9)


def constancy_test(design: Design, weights: Array, settings: Settings) -> Test:
    """The test on the unrestricted VAR of these rows. ``weights`` are ``[stretch, N]``."""
    try:
        with collected_warnings():
            design = checked_design(design.sample, design.lags)[0]
    except CausalVarError as fault:
        raise ModelError(
            f"the test of constancy rests on least squares, so leave draws out: {fault}"
        ) from None
    if not design.m or len(design.sample.index) != weights.shape[1]:
        raise ModelError("the model has no coefficients whose constancy could be tested.")
    fit, weights = fit_unrestricted(design), weights[:, design.positions]
    statistic = local_scores(design, weights)
    job = ConstancyJob(
        dgp=dgp_of(fit, (), rescale=False, centre=False), weights=weights, seed=settings.seed
    )
    tasks = map_draws(
        job, settings.draws, workers=settings.workers, progress=settings.progress, sizes=(2, 32)
    )
    drawn = np.concatenate([part for _, part in tasks])
    return Test(
        name="Constancy of the coefficients, by the wild bootstrap",
        null="the coefficients of the unrestricted VAR are the same at all dates",
        statistic=statistic,
        df=design.m * design.k,
        pvalue=float((1 + (~(drawn < statistic)).sum()) / (1 + len(drawn))),
        seed=settings.seed,
    )


def drift_notes(test: Test, draws: int) -> list[str]:
    """That the drift is no more than chance, if the test says so and had the draws to say else."""
    if 1 / (draws + 1) >= _LEVEL:
        return ["With so few draws the test of constancy cannot reject. Use several hundred."]
    if test.pvalue < _LEVEL:
        return []
    text = (
        f"The coefficients drift no more than chance would make them ({pvalue_text(test.pvalue)}). "
        "That does not show them constant, and the errors' covariance may still change."
    )
    return [Note(text, "drift_is_chance")]
