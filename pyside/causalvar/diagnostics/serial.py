"""Tests for autocorrelation in a model's residuals."""

import dataclasses
from typing import Literal

import numpy as np

from causalvar.cases.verbs import by_case
from causalvar.core import limits
from causalvar.core.arguments import choice, whole
from causalvar.core.errors import ModelError, counted
from causalvar.core.result import Test, make_test
from causalvar.core.types import Array
from causalvar.diagnostics import auxiliary
from causalvar.diagnostics.auxiliary import Equations
from causalvar.models.base.build import independence_notes
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model, fit_of

_NAMES = {
    "portmanteau": "Portmanteau test",
    "adjusted": "Adjusted portmanteau test",
    "bg": "Breusch-Godfrey LM test",
    "es": "Edgerton-Shukur F test",
}
_PORTMANTEAU_LAGS, _LM_LAGS = 16, 5
# Up to this many units for each of a unit's rows, their constants barely move an LM test.
_FEW_UNITS = 0.1
_MANY_UNITS = (
    "Each unit's constant makes its residuals a little negatively correlated, so with this many "
    'units the LM tests reject too often; kind="adjusted" allows for most of that.'
)
_SHORT_UNITS = "With more units than each has rows, the portmanteau tests reject too often."


@by_case()
def serial_test(
    model: Model,
    lags: int | None = None,
    *,
    kind: Literal["portmanteau", "adjusted", "bg", "es"] = "portmanteau",
) -> Test:
    r"""Test for autocorrelation in the residuals (Lütkepohl 2005).

    With the residuals' autocovariances :math:`C_i`, the portmanteau statistic is

    .. math:: Q = T \sum_{i=1}^h \mathrm{tr}(C_i' C_0^{-1} C_i C_0^{-1})

    on :math:`K^2 h` degrees of freedom, less the estimated coefficients of lagged variables. The
    LM tests add h lags of all residuals to each equation.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        A fitted model.
    lags : int, optional
        The order h. By default 16 for the portmanteau tests (twice the model's lags if it has 16
        or more) and 5 for the LM tests, or fewer if the sample is too short.
    kind : {"portmanteau", "adjusted", "bg", "es"}
        ``adjusted`` corrects the portmanteau test for small samples. ``bg`` is the LM test of
        Breusch and Godfrey, and ``es`` its F form, whose size is the most accurate.

    Returns
    -------
    Test
        The ``parts`` of an LM test are F tests of each equation against its own lagged residuals.

    See Also
    --------
    diagnose, arch_test, select_lags

    References
    ----------
    Breusch (1978)
    Edgerton and Shukur (1999)
    Godfrey (1978)
    Lütkepohl (2005)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=1)
    >>> cv.serial_test(model, 4, kind="es").pvalue < 0.01
    True
    """
    fit = fit_of(model, "serial_test")
    kind = choice(kind, "kind", _NAMES)
    order = None if lags is None else whole(lags, "lags", 1, limits.LAGS)
    test = _portmanteau if kind in ("portmanteau", "adjusted") else _lagrange
    found = test(fit.base or fit, order, kind)
    return dataclasses.replace(found, notes=(*found.notes, *independence_notes(fit, "each test")))


def _null(lags: int) -> str:
    return f"the errors are not autocorrelated up to lag {lags}"


def _unit_constants(design: Design) -> int:
    """How many constants the units have beyond the first's, as columns or absorbed."""
    sample = design.sample
    return len(sample.units) - 1 if sample.absorbs_units else len(sample.unit_labels)


def _portmanteau(fit: Fit, lags: int | None, kind: str) -> Test:
    design = fit.design
    nobs, k, terms = design.nobs, design.k, design.sample.term_labels
    dynamic = [label not in terms for label in design.labels[: design.m]]
    estimated = int(fit.free[: design.m][dynamic].sum())
    fewest, longest = estimated // k**2 + 1, int(design.run_lengths.max())
    if lags is None:
        lags = _PORTMANTEAU_LAGS if design.lags < _PORTMANTEAU_LAGS else 2 * design.lags
        lags = lags if lags < longest else max(longest // 2, fewest)
    if not fewest <= lags < longest:
        rows = "of the longest run" if longest < nobs else "fitted"
        raise ModelError(
            f"the portmanteau test needs lags of {fewest} or more, to have degrees of freedom, and "
            f'under the {longest} rows {rows}, not {lags}. For low orders use kind="es".'
        )
    white, orders = auxiliary.whitened(auxiliary.standard_resid(fit)), np.arange(1, lags + 1)
    pairs = [design.pairs(order) for order in range(1, lags + 1)]
    products = np.array([white[later].T @ white[earlier] for later, earlier in pairs])
    if _unit_constants(design):
        products += _taken_by_constants(fit, white, lags)
    counts = np.maximum(design.run_lengths - orders[:, None], 0).sum(axis=1)
    traces = np.square(products).sum(axis=(1, 2))
    statistic = (traces / (counts if kind == "adjusted" else counts + orders)).sum()
    if design.sample.time_effects:
        # Each date's residuals add up to zero, so they hold one unit fewer than they seem to.
        statistic *= 1 - len(design.dates) / nobs
    notes = [_SHORT_UNITS] if _unit_constants(design) ** 2 > nobs else []
    if design.sample.exog_names:
        notes.append(
            "With exogenous variables the portmanteau test's distribution is only approximate; "
            'kind="es" allows for them.'
        )
    df = k**2 * lags - estimated
    return make_test(_NAMES[kind], _null(lags), statistic, df, notes=tuple(notes))


def _taken_by_constants(fit: Fit, white: Array, lags: int) -> Array:
    """The bias that unit fixed effects give the residuals' autocovariance at each lag.

    That is 1 / rows for each pair, but for the part that the estimated lags absorb.
    """
    design, k = fit.design, fit.design.k
    unit_of = design.sample.unit_of[design.at()]
    shares = 1 / np.bincount(unit_of)[unit_of]
    orders = range(1, lags + 1)
    taken = np.hstack([shares[design.pairs(order)[0]].sum() * np.eye(k) for order in orders])
    if design.lags:
        # Column block i holds how the lagged variables move with the errors of i periods before.
        state = np.zeros((k * design.lags, k))
        state[:k] = fit.weighted_resid.T @ white
        moves = []
        for _ in orders:
            moves.append(state)
            state = np.vstack([np.hstack(list(fit.lag_matrices)) @ state, state[:-k]])
        basis = np.linalg.qr(np.hstack(moves).T)[0]
        taken -= taken @ basis @ basis.T
    return taken.reshape(k, lags, k).transpose(1, 0, 2)


def _lagrange(fit: Fit, lags: int | None, kind: str) -> Test:
    equations, design = Equations(fit), fit.design
    nobs, k = design.free_rows, design.k
    regressors = max(design.m, int(equations.sizes.max()))
    most = (nobs - regressors - k) // k
    lags = max(min(_LM_LAGS, most), 1) if lags is None else lags
    if lags > most:
        way_out = f"At most {counted(most, 'lag')} can fit" if most > 0 else "Fit a smaller model"
        raise ModelError(
            f"too few rows: an LM test of {counted(lags, 'lag')} needs "
            f"{regressors + k * (lags + 1)}, and the model has {nobs}. {way_out}."
        )
    limits.within_limit(design.m + k * lags, limits.REGRESSORS, "regressors", "Test fewer lags.")
    padded = np.vstack([equations.errors, np.zeros(k)])
    first = np.repeat([run.start for run in design.runs], design.run_lengths)

    def lagged(start: int, stop: int) -> Array:
        earlier = np.arange(start, stop)[:, None] - np.arange(lags, 0, -1)
        # Before a run's first row the errors count as 0, which is the padding.
        past = padded[np.where(earlier < first[start:stop, None], -1, earlier)]
        return past.reshape(stop - start, -1)

    swept = None
    if design.absorbed:
        swept = (
            design.without_effects(lagged(0, design.nobs) / design.root_weights)
            * design.root_weights
        )

    def rows(start: int, stop: int) -> Array:
        past = lagged(start, stop) if swept is None else swept[start:stop]
        return np.hstack([equations.rows(start, stop), past])

    factor = auxiliary.factor_of(rows, 0, design.nobs)
    errors, bases, past = (
        equations.errors_in(factor),
        equations.bases_in(factor),
        factor[:, -k * lags :],
    )
    before = equations.residuals(errors, bases)
    # The same span, in which nearly collinear errors do not pass for rounding.
    apart = past @ np.kron(np.eye(lags), np.linalg.inv(np.linalg.qr(errors, "r")))
    after = equations.residuals(before, [auxiliary.widened(basis, apart) for basis in bases])
    parts = {
        name: auxiliary.f_test(
            f"Breusch-Godfrey F test of {name}",
            _null(lags),
            errors[:, i],
            bases[i],
            auxiliary.widened(bases[i], past[:, i::k]),
            nobs,
        )
        for i, name in enumerate(design.names)
    }
    if kind == "es":
        statistic, df = auxiliary.rao_f(before, after, k * lags, nobs - design.m - k * lags)
    else:
        left = np.trace(np.linalg.solve(before.T @ before, after.T @ after))
        statistic, df = nobs * (k - left), lags * k**2
    notes = (_MANY_UNITS,) if _unit_constants(design) ** 2 > _FEW_UNITS * nobs else ()
    return make_test(_NAMES[kind], _null(lags), statistic, df, parts=parts, notes=notes)
