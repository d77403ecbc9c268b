"""Noticing that a few dates carry the estimate, as the spring of 2020 does in many samples.

One look at the residuals clears nearly every fit. Only the others are fitted again.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import linalg, special
from scipy.linalg import lapack

from causalvar.core.errors import listed, warn
from causalvar.core.notes import Note
from causalvar.core.types import Array
from causalvar.data.runs.exclusion import as_argument, spans_among
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit

# One row's share of the errors' variance, in the direction where it is largest: that which is
# worth a second look, and that which makes the row a suspect.
_NOTABLE, _SUSPECT = 0.2, 0.25
# The chance that any row of normal errors has such a share, for each of those.
_UNUSUAL, _IMPROBABLE = 1e-2, 1e-6
# Cook's distance for an equation, in standard errors of the fit without the suspects.
_FAR = 2.5
# The errors of a variable may also shrink this much, which changes the size of every shock.
# Just above this lies the spring of 1980 in US rates, which nearly every study keeps.
_SHRUNK = 0.57
_MOST_STEPS = 12
_MOST_LOST = 0.25
# How the warning begins; a study knows it by this.
CARRIED = "A few dates carry the estimate"


class Influence(NamedTuple):
    """The dates that carry a fit, and what leaving them out does."""

    spans: list[str]
    distance: float
    # Each variable's standard deviation of errors, over what it was.
    ratios: Array
    explosive: bool


def influence_of(fit: Fit, estimate: Callable[[Design], Fit]) -> Influence | None:
    """Whether an unrestricted fit is far from the one that ``estimate`` makes without a few dates.

    A large shock that spreads as the model says it should moves no coefficient far, so it counts
    only if it makes up most of a variable's errors.
    """
    if fit.design.divisor <= 2 * fit.design.k:
        return None
    most = _shares(fit).max()
    if fit.largest_free_root <= 1 and (most < _NOTABLE or most < _bar(fit.design, 0.0, _UNUSUAL)):
        return None
    dropped, clean = _without_suspects(fit, estimate)
    if clean is fit:
        return None
    whole = _with_aftermath(fit, clean, dropped)
    if (whole != dropped).any() and (smaller := _without(fit, whole, estimate)):
        dropped, clean = whole, smaller
    sample, distance = fit.design.sample, _distance(fit, clean)
    ratios = algebra.deviations(clean.sigma) / algebra.deviations(fit.sigma)
    if distance < _FAR and ratios.min() > _SHRUNK:
        return None
    spans = spans_among(sample.index, sample.index[dropped])
    return Influence(spans, distance, ratios, fit.largest_free_root > 1 >= clean.largest_free_root)


def influence_notes(fit: Fit, estimate: Callable[[Design], Fit]) -> list[str]:
    """Warn of what :func:`influence_of` finds, with the ``exclude`` to try."""
    if (found := influence_of(fit, estimate)) is None:
        return []
    sample, ratios = fit.design.sample, found.ratios
    explosive = "They are also what makes the model explosive. " if found.explosive else ""
    text = (
        f"{CARRIED}: {listed(found.spans, quote=False)}. Without them an "
        f"equation's coefficients move by {found.distance:.1f} standard errors on average, and "
        f"the errors of '{sample.names[ratios.argmin()]}' are {1 - ratios.min():.0%} smaller. "
        f"{explosive}Check the data there, or try "
        f"{as_argument([*sample.excluded, *found.spans])}."
    )
    return [warn(Note(text, "explosive_by_dates" if found.explosive else "carried_by_dates"))]


def _shares(fit: Fit) -> Array:
    """Each row's share of the residuals' cross-product, found without building the lags."""
    design, values = fit.design, fit.design.sample.values
    k, m = design.k, design.m
    whiten = lapack.dtrtri(design.factor[m:, m:])[0] / design.scale[m:, None]
    if design.sample.absorbs:
        return np.square(fit.weighted_resid @ whiten).sum(axis=1)
    effects = fit.coef[:m] @ whiten
    white = values[design.at()] @ whiten - design.terms() @ effects[k * design.lags :]
    for lag in range(design.lags):
        white -= values[design.at(lag + 1)] @ effects[k * lag : k * lag + k]
    return np.einsum("tk,tk->t", white, white) * design.root_weights[:, 0] ** 2


def _deleted_shares(fit: Fit) -> Array:
    """What leaving each row out would take away, though the fit has bent towards that row."""
    design, m = fit.design, fit.design.m
    leverage = np.empty(design.nobs)
    for span, block in design.blocks():
        rows = ((block - design.shift) / design.scale * design.root_weights[span])[:, :m]
        solved = linalg.solve_triangular(design.factor[:m, :m], rows.T, trans="T") if m else rows.T
        leverage[span] = np.square(solved).sum(axis=0)
    # A row with a dummy of its own has a leverage of 1, and no residual.
    return _shares(fit) / np.maximum(1 - leverage, 1e-8)


def _bar(design: Design, share: float, chance: float) -> float:
    """A share that is large and, by its beta distribution under normal errors, rare."""
    k, freedom = design.k, design.divisor - design.k
    return max(share, 1 - special.betaincinv(freedom / 2, k / 2, chance / design.nobs))


def _without_suspects(fit: Fit, estimate: Callable[[Design], Fit]) -> tuple[Array, Fit]:
    """Which of the sample's rows to leave out, found one date at a time, and the fit without."""
    sample, lags = fit.design.sample, fit.design.lags
    dropped, clean = np.zeros(len(sample.index), dtype=bool), fit
    for _ in range(_MOST_STEPS):
        design = clean.design
        rows, shares = np.flatnonzero(~dropped)[design.at()], _deleted_shares(clean)
        # Beside a date that is already out, an improbable row belongs to the same episode.
        before, after = np.isin(rows + 1, np.flatnonzero(dropped)), dropped[rows - lags - 1]
        after &= rows > lags
        bars = [_bar(design, share, _IMPROBABLE) for share in (0.0, _SUSPECT)]
        shares[shares < np.where(before | after, *bars)] = 0.0
        if not shares.any():
            break
        worst = shares.argmax()
        dates = sample.index[rows[worst] - lags * after[worst] : rows[worst] + 1]
        more = dropped | sample.index.isin(dates)
        if (smaller := _without(fit, more, estimate)) is None:
            break
        dropped, clean = more, smaller
    return dropped, clean


def _without(fit: Fit, dropped: Array, estimate: Callable[[Design], Fit]) -> Fit | None:
    """The fit without these rows, if they are few and the rest can be fitted."""
    try:
        design = Design(sample=fit.design.sample.only(~dropped), lags=fit.design.lags)
        enough = design.nobs >= (1 - _MOST_LOST) * fit.design.nobs and design.divisor > 2 * design.k
        return estimate(design) if enough and design.labels == fit.design.labels else None
    except ValueError:
        return None


def _with_aftermath(fit: Fit, clean: Fit, dropped: Array) -> Array:
    """With the rows that follow a suspect, for as long as ``clean`` cannot explain them.

    A row must be improbable both after the suspects as they are and after what was expected in
    their place. The row after a slip of the pen is only the first.
    """
    design, sample, dropped = fit.design, fit.design.sample, dropped.copy()
    precision = algebra.inverse_covariance(clean.sigma)
    bar = special.chdtri(design.k, _IMPROBABLE / design.nobs)
    surprise = np.zeros(sample.values.shape)
    for t in np.flatnonzero(dropped[design.at()]).tolist():
        for later in range(t, min(t + _MOST_STEPS, design.nobs)):
            row, z = design.positions[later], design.rows(later, later + 1)[0]
            error = z[design.m :] - z[: design.m] @ clean.reduced
            earlier = surprise[row - design.lags : row][::-1]
            unforeseen = error + np.einsum("lij,lj->i", clean.lag_matrices, earlier)
            sizes = [each @ precision @ each for each in (error, unforeseen)]
            odd = min(sizes) * design.root_weights[later, 0] ** 2 > bar
            if row - design.positions[t] != later - t or not (dropped[row] or odd):
                break
            surprise[row], dropped[row] = unforeseen, True
    return np.asarray(sample.index.isin(sample.index[dropped]))


def _distance(fit: Fit, clean: Fit) -> float:
    """The largest root mean square of an equation's changes, in the standard errors of ``clean``.

    It is measured by the residuals, so it does not matter where either fit's trend starts.
    """
    design = clean.design
    shared = fit.design.row_labels.isin(design.row_labels)
    if shared.sum() != design.nobs or not design.m:
        return 0.0
    gap = fit.weighted_resid[shared] - clean.weighted_resid
    return float(np.sqrt((np.square(gap).sum(axis=0) / np.diag(clean.sigma)).max() / design.m))
