"""The simultaneous-equation model."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from causalvar.core import limits
from causalvar.core.arguments import choice, whole
from causalvar.core.errors import ModelError
from causalvar.core.recipe import Step, provides
from causalvar.core.types import Array, Data
from causalvar.data.frames import as_floats
from causalvar.data.sample import TRENDS, Sample, Trend
from causalvar.io.rows import in_order
from causalvar.models.base.design import Design
from causalvar.models.base.model import SEM, Model
from causalvar.models.sem.equations import System, checked, read_equations, system_of
from causalvar.models.sem.inference import sem_model
from causalvar.models.sem.least_squares import ESTIMATORS
from causalvar.models.sem.steps import fit_system, require_identified


def sem(
    data: Data,
    equations: Mapping[str, Sequence[str]],
    *,
    lags: int = 0,
    estimator: Literal["2sls", "3sls"] = "2sls",
    trend: Trend = "const",
    season: int | None = None,
    endogenous: Sequence[str] | None = None,
    instruments: Sequence[str] | None = None,
) -> SEM:
    r"""Fit simultaneous equations by instrumental variables (Krolzig 2003, equation 32).

    .. math:: B y_t = \delta + \sum_{i=1}^p \Gamma_i y_{t-i} + R x_t + \eta_t

    The instruments are the deterministic terms, the lags and all exogenous variables. Each
    equation must meet the order and rank conditions. Standard errors are those of R's
    ``systemfit``. Responses and forecasts come from the reduced form that the equations imply.

    Parameters
    ----------
    data : DataFrame, array, dict, polars or Arrow table, or path
        The endogenous and the exogenous variables. Other columns of numbers are ignored.
    equations : dict
        Each endogenous variable's regressors, as in ``{"q": ["p.l0", "income"]}``: ``p.l0`` is
        the current value of another, ``p.l1`` a lag, and any other column is exogenous. Write
        supply and demand with the quantity on the left of one and the price on the left of the
        other. An equation that holds exactly is an identity, and is not estimated.
    lags : int
        This many lags of every endogenous variable enter every equation.
    estimator : {"2sls", "3sls"}
        Two-stage least squares, or three-stage, which also uses the errors' correlation.
    trend : {"const", "none", "trend", "both"}
        The deterministic terms of every equation.
    season : int, optional
        The number of seasons, for centred dummies in every equation.
    endogenous : list of str, optional
        Regressors that are endogenous but have no equation. With these, or with identities among
        the regressors, the system is incomplete: only `gets` and `enrich` accept it, and its
        ``loglik`` is NaN.
    instruments : list of str, optional
        More instruments, which are in no equation.

    Returns
    -------
    SEM
        A model whose ``coef`` holds the structural equations. It adds ``first_stage``, the
        strength of the instruments, ``instruments`` and ``endogenous``. ``overid`` is the
        likelihood-ratio test against the unrestricted reduced form, with Sargan's tests as its
        parts; in an incomplete system it is Hansen and Sargan's test.

    See Also
    --------
    enrich, gets, svar

    References
    ----------
    Krolzig (2003)
    Sargan (1958)
    Zellner and Theil (1962)

    Examples
    --------
    >>> import causalvar as cv
    >>> data = cv.datasets.us_macro()
    >>> equations = {"consumption": ["gdp.l0"], "gdp": ["investment"]}
    >>> cv.sem(data, equations, lags=2).first_stage["regressor"].tolist()
    ['gdp.l0']
    """
    estimator = choice(estimator, "estimator", ESTIMATORS)
    lags, terms = whole(lags, "lags", 0, limits.LAGS), TRENDS[choice(trend, "trend", TRENDS)]
    frame = in_order(as_floats(data, "data"))[0]
    read = read_equations(equations, endogenous, instruments, frame.columns.tolist(), terms)
    return system_model(system_of(frame, read, lags, trend, season), estimator)


def system_model(system: System, estimator: str, **more: Any) -> SEM:
    """The model of a checked system; ``more`` goes to `sem_model`."""
    design, free, instruments, notes = system
    require_identified(design, free, instruments)
    options = {"free": free, "instruments": instruments, "estimator": estimator}
    return sem_model(
        fit_system(design, free, instruments, estimator),
        instruments,
        Step(verb="sem", options=options),
        f"Simultaneous equations by {estimator.upper()}",
        earlier=(Step(verb="var", options={"lags": design.lags}),),
        lasting_notes=notes,
        **more,
    )


@provides("sem", "remake")
def _remake_sem(sample: Sample, step: Step, old: Model) -> Model:
    options = step.options
    return system_on(
        sample, old.lags, options["free"], options["instruments"], options["estimator"]
    )


def system_on(sample: Sample, lags: int, free: Array, instruments: Array, estimator: str) -> SEM:
    """The SEM with these regressors and instruments, on another sample."""
    if len(sample.index) <= lags or sample.is_broken:
        raise ModelError("a SEM needs one unbroken run of rows, longer than its lags.")
    system = System(Design(sample=sample, lags=lags), free, instruments, [])
    return system_model(checked(system), estimator)
