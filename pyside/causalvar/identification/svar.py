"""Identifying a model's shocks by one scheme."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import flag, positions
from causalvar.core.errors import ModelError, listed
from causalvar.core.notes import has_note
from causalvar.core.recipe import Step, provides
from causalvar.identification import recursive
from causalvar.identification.ab.model import restricted_model
from causalvar.identification.build import reduced_form_of
from causalvar.identification.statistical.independent import independent_model
from causalvar.identification.statistical.volatility import volatility_model
from causalvar.models.base.fit import POSTERIOR
from causalvar.models.base.model import LINEAR, SVAR, Model, fit_of


@by_case()
def svar(
    model: Model,
    *,
    order: Sequence[str] | None = None,
    parents: Mapping[str, Sequence[str]] | None = None,
    a: Any = None,
    b: Any = None,
    long_run: Any = None,
    independent: bool = False,
    volatility: Any = None,
) -> SVAR:
    r"""Identify a model's shocks, by one scheme (Krolzig 2003, equations 5 to 8).

    .. math:: A u_t = B e_t, \qquad E[e_t e_t'] = I

    The errors u are the model's own, and its coefficients stay as they are. Fixed cells are imposed
    by maximum likelihood on ``sigma``, after a check of the order and rank conditions. Each shock
    raises its own variable on impact, or in the long run if ``long_run`` alone identifies a model
    without cointegration. Bootstrap draws are identified again, by the same rules.

    Parameters
    ----------
    model : VAR, VECM, SEM or SVAR
        The model. An SVAR is identified anew from its reduced form.
    order : list of str
        A Cholesky order: no variable moves an earlier one within the period. If no scheme is
        given, the order of the columns is assumed.
    parents : dict
        Each variable's same-period causes, as in ``{"y": ["x"]}``, without cycles.
    a : matrix, optional
        A, with NaN or None for a free cell. A table's rows and columns are matched to the
        variables by name. By default the identity.
    b : matrix, optional
        B, written in the same way. By default the identity, or all free with ``long_run``.
    long_run : bool or matrix, optional
        The long-run effects of the shocks (columns) on the variables (rows): the sum of the
        responses in a stable model, and their limit in a VECM. True makes it lower triangular
        (Blanchard and Quah 1989). It may come with ``b``.
    independent : bool
        Use no zeros, but independent Student-t shocks (Lanne, Meitz and Saikkonen 2017). At most
        one may be normal.
    volatility : date, optional
        Use no zeros, but a change in the shocks' variances (Rigobon 2003). The date is the first
        row of the second regime. The variances must change by different ratios.

    Returns
    -------
    SVAR
        With ``impact``, ``shocks`` and ``overid``, the likelihood-ratio test of the restrictions on
        the coefficients and on the shocks. A recursive scheme adds ``order`` and ``parents``.
        Fixed cells add ``a``, ``b``, ``a_stderr`` and ``b_stderr``, and ``long_run`` and
        ``long_run_stderr`` if it was restricted. ``independent`` adds ``tails`` and the Test
        ``independence``, ``volatility`` adds ``variance_ratios``, and both add the Test
        ``identification``.

    See Also
    --------
    any_order, proxy_svar, sign_svar, discover, irf

    References
    ----------
    Blanchard and Quah (1989)
    Krolzig (2003)
    Lanne, Meitz and Saikkonen (2017)
    Rigobon (2003)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.svar(model, order=["rate", "unemployment"]).parents
    {'unemployment': ['rate'], 'rate': []}
    >>> cv.svar(model, long_run=True).long_run.shape
    (2, 2)
    """
    fit_of(model, "svar", LINEAR)
    parent = reduced_form_of(model)
    if isinstance(long_run, bool | np.bool_):
        long_run = True if long_run else None
    schemes = {
        "order": order,
        "parents": parents,
        "a": a,
        "b": b,
        "long_run": long_run,
        "independent": flag(independent, "independent") or None,
        "volatility": volatility,
    }
    given = [name for name, value in schemes.items() if value is not None]
    if len(given) > 1 and given not in (["a", "b"], ["b", "long_run"]):
        raise ModelError(
            f"svar takes one scheme, but got {listed(given, quote=False)}. Only b can be combined: "
            "with a, or with long_run."
        )
    if parent._fit.estimator == POSTERIOR and (independent or volatility is not None):
        raise ModelError(
            f"svar's {given[0]}= cannot take a model from cv.bvar, whose posterior supposes normal "
            "shocks of one covariance. Fit cv.var."
        )
    if independent:
        return independent_model(parent)
    if volatility is not None:
        return volatility_model(parent, volatility)
    if {"a", "b", "long_run"} & set(given):
        return restricted_model(parent, a, b, long_run)
    return _recursive(parent, order, parents)


def _recursive(parent: Model, order: Any, parents: Any) -> SVAR:
    names, places, notes = parent.names, None, []
    if parents is not None:
        arrows = recursive.arrows_of_parents(parents, names)
    else:
        places = positions(names if order is None else order, names, "order")
        arrows = recursive.arrows_of_order([names[place] for place in places], names)
        if order is None and len(names) > 1:
            notes.append(recursive.assumed_order_note(names))
    last = Step(verb="recursive", options={"arrows": arrows})
    fit = last.run(parent._fit)
    return recursive.recursive_model(parent, fit, last, "Recursive SVAR", places, notes=notes)


@provides("recursive", "remake")
def _remake_recursive(parent: Model, step: Step, old: Model) -> Model:
    arrows, names = step.options["arrows"], parent.names
    if has_note(old.notes, "assumed_order"):
        return svar(parent)
    if arrows.sum() == len(names) * (len(names) - 1) // 2:
        return svar(parent, order=[names[place] for place in arrows.sum(axis=0).argsort()])
    return svar(parent, parents=recursive.parents_of(arrows, names))


@provides("ab", "remake")
@provides("long_run", "remake")
def _remake_pattern(parent: Model, step: Step, old: Model) -> Model:
    pattern = step.options["pattern"]
    if pattern.reads_lags:
        return svar(parent, b=pattern.b, long_run=pattern.long_run)
    return svar(parent, a=pattern.a, b=pattern.b)


@provides("independent", "remake")
def _remake_independent(parent: Model, step: Step, old: Model) -> Model:
    return svar(parent, independent=True)


@provides("volatility", "remake")
def _remake_volatility(parent: Model, step: Step, old: Model) -> Model:
    return svar(parent, volatility=old._fit.design.index[step.options["row"]])
