"""The one shock that explains most of a variable's forecast errors."""

from typing import Annotated, TypeAlias

import numpy as np

from causalvar.cases.verbs import by_case
from causalvar.core import limits
from causalvar.core.arguments import flag, positions, whole
from causalvar.core.errors import ModelError, counted, warn
from causalvar.core.parts import Part
from causalvar.core.recipe import Step, batched, provides, step
from causalvar.core.record import record
from causalvar.core.result import Summary
from causalvar.core.types import Array
from causalvar.dynamics.moving_average import ma_matrices
from causalvar.identification.build import identified_model, reduced_form_of, with_impact
from causalvar.models.base.draws import Many
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import LINEAR, SVAR, Model, fit_of
from causalvar.models.base.shocks import Shocks

# A second shock that explains this much of what the first does is hard to tell from it.
_CLOSE_SECOND = 0.8

_Target: TypeAlias = Annotated[str, lambda value, design: value in design.names]
_Steps: TypeAlias = Annotated[int, lambda value, _: 0 < value <= limits.HORIZON]


@record
class MaxShareSVAR(SVAR):
    """An SVAR of the one shock that explains most of a variable. It adds ``share``."""

    share = Part[float]("The shock's share of the target's forecast error variance.")

    def _summary(self) -> Summary:
        title, facts, *rest = super()._summary()
        return [title, facts, f"The shock explains {self.share:.1%} of that variance.", *rest]


@by_case()
def max_share(model: Model, target: str, steps: int, *, cumulative: bool = False) -> MaxShareSVAR:
    r"""Identify the shock that explains most of one variable's forecast error variance.

    .. math:: \max_{q'q = 1} \; q' \Big( \sum_{h < H} (C_h L)_i' (C_h L)_i \Big) q

    C are the moving-average matrices, L is the Cholesky factor of ``sigma``, and i is the target.
    The impact is L q, whatever the order of the variables. It is signed so that the target's
    responses over those steps add up to a rise. The shock is a statistical summary, and may mix
    several economic ones.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        The reduced form.
    target : str
        The variable to explain. The shock is named after it.
    steps : int
        H, the forecast's length, as in `fevd`: horizons 0 to H - 1.
    cumulative : bool
        Explain the level of a differenced target.

    Returns
    -------
    MaxShareSVAR
        An SVAR with one shock, and its ``share``. Each draw of `irf` or `fevd` finds it anew.

    See Also
    --------
    fevd, sign_svar, svar

    References
    ----------
    Kilian and Lütkepohl (2017)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.max_share(model, "unemployment", 20).shock_names
    ['unemployment']
    """
    fit_of(model, "max_share", LINEAR)
    base = reduced_form_of(model)._fit
    place = positions(str(target), base.design.names, "target")[0]
    target, steps = base.design.names[place], whole(steps, "steps", 1, limits.HORIZON)
    cumulative = flag(cumulative, "cumulative")
    last = Step(
        verb="max_share", options={"target": target, "steps": steps, "cumulative": cumulative}
    )
    fit = last.run(base)
    shares = _leading(base.lag_matrices[None], base.sigma[None], place, steps, cumulative)[1][0]
    notes = []
    if len(shares) > 1 and shares[-2] > _CLOSE_SECOND * shares[-1]:
        notes.append(
            warn(
                f"A second shock explains {shares[-2]:.1%} of the variance, against the first's "
                f"{shares[-1]:.1%}, so the data hardly tell them apart."
            )
        )
    what = f"the level of {target}" if cumulative else target
    title = f"SVAR of the shock that explains most of {what} over {counted(steps, 'step')}"
    return identified_model(
        model, fit, last, title, kind=MaxShareSVAR, notes=notes, share=float(shares[-1])
    )


def _leading(
    lag_matrices: Array, sigma: Array, target: int, steps: int, cumulative: bool
) -> tuple[Array, Array]:
    """The impacts ``[n, K, 1]``, and each principal shock's share, rising; NaN on overflow."""
    what, way_out = "numbers in the responses behind the share", "Ask for fewer steps."
    limits.within_limit(steps * sigma[0].size, limits.CELLS // 10, what, way_out)
    limits.within_memory(steps * sigma.size, f"the {what}", way_out)
    factor = np.linalg.cholesky(sigma)
    with np.errstate(all="ignore"):
        rows = ma_matrices(lag_matrices, factor, steps - 1)[:, :, target]
        rows = rows.cumsum(axis=1) if cumulative else rows
        cross = rows.mT @ rows
        cross /= np.trace(cross, axis1=1, axis2=2)[:, None, None]
        finite = np.isfinite(cross).all(axis=(1, 2))
        shares, vectors = np.linalg.eigh(np.where(finite[:, None, None], cross, 0.0))
        column = vectors[:, :, -1:]
        column = np.where((rows @ column).sum(axis=1, keepdims=True) < 0, -column, column)
    return factor @ column, np.where(finite[:, None], shares, np.nan)


@step("max_share", role="long_run", quick=True, from_parameters=True)
def _identify(fit: Fit, *, target: _Target, steps: _Steps, cumulative: bool) -> Fit:
    place = fit.design.names.index(target)
    impact, shares = _leading(fit.lag_matrices[None], fit.sigma[None], place, steps, cumulative)
    if np.isnan(shares).any():
        raise ModelError("the model is so explosive that max_share overflows. Ask for fewer steps.")
    return with_impact(fit, impact[0], shocks=Shocks(names=(target,), anchors=(place,), signs=(0,)))


@batched("max_share")
def _identify_draws(draws: Many, *, target: str, steps: int, cumulative: bool) -> Many:
    place = draws.design.names.index(target)
    impact, shares = _leading(draws.lag_matrices, draws.sigma, place, steps, cumulative)
    return draws.updated(impact=impact, failed=np.isnan(shares[:, 0]))


@provides("max_share", "remake")
def _remake(parent: Model, last: Step, old: Model) -> MaxShareSVAR:
    return max_share(parent, **last.options)
