"""Whether one model is a special case of another, so that their likelihood ratio is chi-square."""

import numpy as np

from causalvar.core.types import Array
from causalvar.models.base.error_correction import ErrorCorrection
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model
from causalvar.models.subset.estimate import has_tied_coefficients

_SAME = 1e-7


def has_gaussian_likelihood(model: Model) -> bool:
    """Whether ``loglik`` is that of normal errors with one covariance."""
    fit = model._fit
    return not fit.breaks and abs(fit.loglik - model.loglik) < _SAME * model.nobs * fit.design.k


def nests(large: Model, small: Model) -> bool:
    """Whether ``small`` restricts ``large``. Both must explain the same rows."""
    fits = large._fit, small._fit
    if (
        small._parameters >= large._parameters
        or any((fit.base or fit).estimator in ("2sls", "3sls") for fit in fits)
        or not has_gaussian_likelihood(large)
        or not has_gaussian_likelihood(small)
        or large._parts.get("rank") != small._parts.get("rank")
        or has_tied_coefficients(large)
        or not _same_weights(*fits)
        or type(fits[0].design) is not type(fits[1].design)
    ):
        return False
    wide, narrow = fits
    if _has_free_covariance(large):
        wide = wide.base or wide
        narrow = narrow.base or narrow
        needed = narrow.free[: narrow.design.m] | (narrow.reduced != 0)
    elif _is_recursive(large) and _is_recursive(small):
        needed = narrow.free
    else:
        return False
    if isinstance(wide.design, ErrorCorrection):
        return _within_cointegrated(wide, narrow, needed)
    return _within(wide, narrow, needed)


def _same_weights(first: Fit, second: Fit) -> bool:
    ratio = first.design.root_weights / second.design.root_weights
    return bool(np.ptp(ratio) <= _SAME * ratio.max())


def _has_free_covariance(model: Model) -> bool:
    """Whether the model is a reduced form, or identifies one without restricting it."""
    fit, k = model._fit, len(model.names)
    if fit.impact is None:
        return True
    if fit.base is not None and fit.base.impact is None:
        return abs(fit.base.loglik - model.loglik) < _SAME * model.nobs * k
    return fit.unrestricted and int(fit.free[fit.design.m :].sum()) == k * (k - 1) // 2


def _is_recursive(model: Model) -> bool:
    fit = model._fit
    return model._is_recursive and (fit.base is None or fit.base.unrestricted)


def _within_cointegrated(wide: Fit, narrow: Fit, needed: Array) -> bool:
    """A VECM whose relations and their effects are all free nests any others of its rank."""
    large, small = wide.design, narrow.design
    assert isinstance(large, ErrorCorrection)
    assert isinstance(small, ErrorCorrection)
    rank = large.rank
    if large.beta_parameters == large.beta.size - rank**2 and wide.free[:rank].all():
        needed = needed & (np.arange(len(needed)) >= rank)[:, None]
    return large.case == small.case and _within(wide, narrow, needed)


def _within(wide: Fit, narrow: Fit, needed: Array) -> bool:
    """Whether each equation of ``wide`` has the columns that ``needed`` marks in ``narrow``."""
    large, small = wide.design, narrow.design
    order = [large.names.index(name) for name in small.names]
    if small.absorbed != large.absorbed:
        return False
    ours, theirs = small.rows(), large.rows()
    for row in np.flatnonzero(needed.any(axis=1)):
        if small.labels[row] not in large.labels:
            return False
        place = large.labels.index(small.labels[row])
        if not wide.free[place, order][needed[row]].all():
            return False
        gap = np.abs(ours[:, row] - theirs[:, place]).max()
        same = gap <= _SAME * np.ptp(ours[:, row])
        if not same and not (row < small.m and small.deterministic[row] and _spans(wide, narrow)):
            return False
    return True


def _spans(wide: Fit, narrow: Fit) -> bool:
    """Whether ``wide`` has the trend and seasons of ``narrow``, wherever their rows start."""
    design = wide.design
    complete = design.const is not None and wide.free[: design.m][design.deterministic].all()
    return bool(complete) and narrow.design.sample.season in (None, design.sample.season)
