"""Identification by a change in the shocks' variances (Rigobon 2003; Lanne and Lütkepohl 2008)."""

from typing import Annotated, Any, TypeAlias

import numpy as np
import pandas as pd

from causalvar.core.errors import ModelError, counted, listed, warn
from causalvar.core.recipe import Step, batched, step
from causalvar.core.result import Test, make_test, pvalue_text
from causalvar.core.types import Array
from causalvar.identification.build import identified_model, with_impact
from causalvar.identification.statistical.residuals import (
    MATCHING_RULE,
    identified_by_residuals,
    matched,
)
from causalvar.io.dates.labels import date_label
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit, gaussian_loglik
from causalvar.models.base.model import SVAR, Model, structural_shocks

# A regime whose variance in some direction is below this share of the whole has none there.
_SINGULAR = 1e-10
_SHORT_REGIME = 30


def regime_covariances(resid: Array, row: int, divisor: int) -> tuple[Array, Array]:
    """The covariances before a row and from it on. Each regime has its share of the divisor."""
    share = divisor / resid.shape[-2]
    before, after = (
        part.mT @ part / (part.shape[-2] * share)
        for part in (resid[..., :row, :], resid[..., row:, :])
    )
    return before, after


def _decompose(resid: Array, row: int, divisor: int) -> tuple[Array, Array]:
    """Each draw's B and ratios L: B B' before, and B L B' after. NaN for a singular regime."""
    before, after = regime_covariances(resid, row, divisor)
    # Their sum is positive definite even in a draw that repeats a few rows of one regime.
    scale = algebra.deviations(before + after)
    factor = np.linalg.cholesky(algebra.correlation(before + after))
    whitening = np.linalg.inv(factor) / scale[:, None, :]
    shares, axes = np.linalg.eigh(whitening @ before @ whitening.mT)
    shares[(shares < _SINGULAR) | (shares > 1 - _SINGULAR)] = np.nan
    impact, order = matched(factor @ axes * np.sqrt(shares)[:, None, :])
    return impact * scale[:, :, None], np.take_along_axis(1 / shares - 1, order, axis=1)


_Row: TypeAlias = Annotated[int, lambda value, design: 0 < value < design.nobs]


@step("volatility", role="identify")
def identify_volatility(fit: Fit, *, row: _Row) -> Fit:
    """Identify a fit's shocks by a change of variances at ``row``, counted among the T rows."""
    base = fit.base or fit
    if base.design.nobs - row < base.design.k:
        raise ModelError(f"a sample of {base.design.nobs} rows is too short for the model's break.")
    impact = _decompose(base.weighted_resid[None], row, base.design.divisor)[0][0]
    if not np.isfinite(impact).all():
        raise ModelError(
            f"volatility: on one side of {date_label(base.design.index[row])} some combination of "
            "the errors does not vary, so the shocks are not identified. Choose another date."
        )
    return with_impact(base, impact, (row,))


@batched("volatility")
def identify_volatility_draws(draws: Draws, *, row: int) -> Draws:
    """The batch form of :func:`identify_volatility`."""
    divisor = draws.design.divisor
    return identified_by_residuals(draws, lambda resid: _decompose(resid, row, divisor)[0])


def volatility_model(parent: Model, date: Any) -> SVAR:
    """The SVAR whose shocks change their variances at a date, with its test of identification."""
    base, names, design = parent._fit, parent.names, parent._fit.design
    row = _break_row(design, date)
    last = Step(verb="volatility", options={"row": row})
    fit = last.run(base)
    ratios = _decompose(base.weighted_resid[None], row, design.divisor)[1][0]
    # With both covariances reproduced, two regimes gain only through their determinants.
    first = algebra.log_det(fit.sigma) - algebra.log_det(base.cross / design.divisor)
    gain = -(design.nobs * first + (design.nobs - row) * np.log(ratios).sum()) / 2
    start = date_label(design.index[row])
    notes = [
        f"impact, sigma and the responses are those before {start}. From then on each shock's "
        "variance is multiplied by its variance_ratios; its effects are assumed to stay the same."
    ]
    tests: dict[str, Any] = {}
    if design.k > 1:
        test, pair = _nearest_ratios(structural_shocks(fit), ratios, row)
        tests["identification"] = test
        notes += [_verdict(test, listed(names[shock] for shock in pair)), MATCHING_RULE]
    if (fewest := min(row, design.nobs - row)) < _SHORT_REGIME:
        notes.append(f"One regime has only {fewest} rows, so the estimate and its test are rough.")
    return identified_model(
        parent,
        fit,
        last,
        f"SVAR with a change of variances at {start}",
        shock_parameters=design.k * (design.k + 1),
        loglik=gaussian_loglik(design, base.cross) + float(gain),
        notes=notes,
        variance_ratios=pd.Series(ratios, names, name="ratio"),
        **tests,
    )


def _break_row(design: Design, date: Any) -> int:
    """The first of the T rows in the second regime."""
    if isinstance(date, bool | np.bool_):
        raise ModelError(f"volatility is the date at which the variances change, not {date}.")
    row = design.row_of(date, "volatility")
    fewest = 2 * (design.k + 1)
    if min(row, design.nobs - row) >= fewest:
        return row
    short = f"{counted(max(row, 0), 'row')} before it"
    if row >= fewest:
        short = f"{counted(design.nobs - row, 'row')} from it on"
    way_out = "The sample is too short for two regimes."
    if design.nobs >= 2 * fewest:
        first, last = (date_label(design.index[place]) for place in (fewest, -fewest))
        way_out = f"Choose a date from {first} to {last}."
    raise ModelError(
        f"volatility: a break at {date_label(date)} leaves too few rows: {short}, and each regime "
        f"needs {fewest}. {way_out}"
    )


def _nearest_ratios(shocks: Array, ratios: Array, row: int) -> tuple[Test, list[int]]:
    """The test that two neighbouring ratios are equal, for the pair that is hardest to tell apart.

    Every pair must differ, so the least of the statistics is the test. It compares the ratios'
    arithmetic and geometric means, and allows for fat tails through the pair's kurtosis.
    """
    order = np.argsort(ratios)
    pairs = np.column_stack([order[:-1], order[1:]])
    spread = 0.0
    for part in (shocks[:row], shocks[row:]):
        radii = (part**2 / (part**2).mean(axis=0))[:, pairs].sum(axis=2)
        # The mean of the squared radius is 8 n / (n + 2) in n normal rows, once they are whitened.
        spread = spread + (radii**2).mean(axis=0) / 8 * (len(part) + 2) / len(part) ** 2
    distances = 2 * np.log(ratios[pairs].mean(axis=1)) - np.log(ratios[pairs]).sum(axis=1)
    nearest = np.argmin(distances / spread)
    null = "two shocks have the same variance ratio, so that the break does not identify them"
    test = make_test("Test of identification", null, (distances / spread)[nearest], 2)
    return test, sorted(pairs[nearest])


def _verdict(test: Test, pair: str) -> str:
    if test.pvalue < 0.05:
        return (
            "If their effects stay the same, the shocks are identified by the break: their "
            "variance ratios all seem distinct "
            f"({pvalue_text(test.pvalue)} for the nearest pair, {pair})."
        )
    return warn(
        f"The shocks may not be identified: the variance ratios of {pair} are not distinct "
        f"({pvalue_text(test.pvalue)}), so any mixture of the two fits about as well. Their "
        "responses and bands are not to be relied on."
    )
