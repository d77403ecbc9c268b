"""How steps are made again: each calls its verb on the model so far, as the user did.

Options that point to rows or regressors of the ``old`` model are carried over by date or label.
"""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import ModelError, listed
from causalvar.core.recipe import Step, provides
from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.discovery.discover import discover
from causalvar.discovery.reduction import sem as _  # noqa: F401 (it defines the step sem_gets)
from causalvar.discovery.reduction.enrich import enrich
from causalvar.discovery.reduction.gets import gets
from causalvar.discovery.reduction.search import kept_cells
from causalvar.models.base.design import Design
from causalvar.models.base.model import SEM, SVAR, Model
from causalvar.models.identification import recursive
from causalvar.models.identification.name_shocks import name_shocks
from causalvar.models.identification.svar import svar
from causalvar.models.sem.equations import System, checked
from causalvar.models.sem.sem import system_model
from causalvar.models.subset.restrict import restrict
from causalvar.models.var.var import var


def _design_before(parent: Model, old: Model) -> Design:
    """The old model's design, as it was at the step that follows ``parent``."""
    design = old._fit.design
    if type(parent._fit.design) is Design:
        return Design(sample=design.sample, lags=design.lags)
    return design


@provides("var", "remake")
def _var(sample: Sample, step: Step, old: Model) -> Model | Sample:
    # A SEM's exogenous columns may hold endogenous variables, so it has no VAR to start from.
    return sample if isinstance(old, SEM) else var(sample, step.options["lags"], trend=sample.trend)


@provides("mask", "remake")
def _mask(parent: Model, step: Step, old: Model) -> Model:
    design, labels = parent._fit.design, _design_before(parent, old).labels
    lagged = np.array(design.labels[: design.m])[design.lag_of > 0]
    if unknown := [label for label in lagged if label not in labels]:
        raise ModelError(
            f"the model's mask says nothing of {listed(unknown[:3])}, so refit cannot add lags. "
            "Restrict a model with more lags."
        )
    mask = pd.DataFrame(step.options["mask"], labels, parent.names)
    mask = mask.reindex(parent.coef.index, fill_value=True)
    return restrict(parent, mask=mask, estimator=step.options["estimator"])


@provides("threshold", "remake")
def _threshold(parent: Model, step: Step, old: Model) -> Model:
    return restrict(parent, **step.options)


@provides("gets", "remake")
@provides("sem_gets", "remake")
def _gets(parent: Model, step: Step, old: Model) -> Model:
    design, options = _design_before(parent, old), dict(step.options)
    kept, levels = options.pop("keep"), options.pop("levels")
    usual = kept_cells(design, None)
    if options.get("joint") and hasattr(parent, "rank"):
        usual[: parent.rank] = True
    named = [label for label in np.array(design.labels)[kept] if label in parent._fit.design.labels]
    keep = None if np.array_equal(kept, usual) else named
    return gets(parent, strategy=levels, keep=keep, **{} if isinstance(parent, SEM) else options)


@provides("recursive", "remake")
def _recursive(parent: Model, step: Step, old: Model) -> Model:
    arrows, names = step.options["arrows"], parent.names
    if recursive.assumed_order_note(names) in old.notes:
        return svar(parent)
    if arrows.sum() == len(names) * (len(names) - 1) // 2:
        return svar(parent, order=[names[place] for place in arrows.sum(axis=0).argsort()])
    return svar(parent, parents=recursive.parents_of(arrows, names))


@provides("ab", "remake")
@provides("long_run", "remake")
def _pattern(parent: Model, step: Step, old: Model) -> Model:
    pattern = step.options["pattern"]
    if pattern.reads_lags:
        return svar(parent, b=pattern.b, long_run=pattern.long_run)
    return svar(parent, a=pattern.a, b=pattern.b)


@provides("independent", "remake")
def _independent(parent: Model, step: Step, old: Model) -> Model:
    return svar(parent, independent=True)


@provides("volatility", "remake")
def _volatility(parent: Model, step: Step, old: Model) -> Model:
    return svar(parent, volatility=old._fit.design.index[step.options["row"]])


@provides("order", "remake")
@provides("graph", "remake")
@provides("lagged_graph", "remake")
@provides("chain", "remake")
def _discover(parent: Model, step: Step, old: Model) -> Model:
    options: dict[str, Any] = {"method": step.verb, **step.options}
    if step.verb == "lagged_graph":
        options |= {"method": "graph", "lagged": True}
    if "levels" in options:
        options["strategy"] = options.pop("levels")
    return discover(parent, **options)


@provides("name_shocks", "remake")
def _names(parent: SVAR, step: Step, old: Model) -> Model:
    shocks, given = step.options["shocks"], parent._fit.shock_labels
    anchors = {
        name: {parent.names[shocks.anchors[j]]: shocks.signs[j]}
        for j, name in enumerate(shocks.names)
        if (shocks.anchors[j], shocks.signs[j]) != (given.anchors[j], given.signs[j])
    }
    return name_shocks(parent, list(shocks.names), anchors=anchors)


@provides("sem", "remake")
def _sem(sample: Sample, step: Step, old: Model) -> Model:
    options = step.options
    return _system(sample, old.lags, options["free"], options["instruments"], options["estimator"])


def _system(sample: Sample, lags: int, free: Array, instruments: Array, estimator: str) -> SEM:
    if len(sample.index) <= lags or sample.is_broken:
        raise ModelError("a SEM needs one unbroken run of rows, longer than its lags.")
    system = System(Design(sample=sample, lags=lags), free, instruments, [])
    return system_model(checked(system), estimator)


@provides("enrich", "remake")
def _enrich(parent: SEM, step: Step, old: Model) -> Model:
    fit, new = parent._fit, step.options["candidates"]
    sample = fit.design.sample
    exog = pd.DataFrame(sample.exog, sample.index, list(sample.exog_names))
    candidates = exog[np.array(fit.design.labels)[new]]
    rest = exog.drop(columns=candidates.columns)
    sample = dataclasses.replace(sample, exog_names=tuple(rest), exog=rest.to_numpy())
    instruments = step.options["instruments"][~new]
    without = _system(sample, parent.lags, fit.free[~new], instruments, fit.estimator)
    return enrich(without, candidates, strategy=step.options["levels"])
