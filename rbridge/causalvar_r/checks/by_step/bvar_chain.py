"""A model from chains: its means over their draws, and what is exact given one draw."""

import copy
from typing import Any

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.gibbs import complete, precisions_of
from causalvar.models.bayes.latent import chain_of
from causalvar.models.bayes.sweeps import Standardised, Walker
from causalvar.study.crosscheck_result import CHAIN
from causalvar_r.checks.by_step.bvar import ask, compare_moments, posterior_in_r
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.standardised import StandardisedData

# R's precision is dense.
_MOST_HOLES = 2000
# R leaves out the last, small step, by which a draw meets its aggregates exactly.
_NEARLY_BINDING = 1e-3


def check(comparison: ComparisonTable, model: Any, standardised: StandardisedData) -> None:
    """Compare all but the chain's own path."""
    fit, options, unit = model._fit, model.recipe[0].options, standardised.unit
    design, each = fit.design, options["volatility"] == "each"
    chain, logs = chain_of(design.sample, options), None
    if options["date"] is not None:
        row = design.row_of(options["date"], "at")
        logs = chain.paths[:, :, row] + chain.log_pandemic[row]
    draws = {"coef": chain.coef, "roots": chain.roots, "tails": options["tails"]}
    theirs = ask("chain_means", draws | {"logs": chain.levels if logs is None else logs})
    ours = fit.coef[: design.m], fit.sigma
    compare_moments(comparison, model, np.ones(design.k), ours, theirs, ", over the draws")
    _check_aggregates(comparison, model)

    data = Standardised(design.sample, options)
    walker = data.walker(chain.hyper, 0, each=each)
    if not each:
        _check_conjugate(comparison, model, unit, data, walker, chain.hyper)
    if 0 < len(chain.cells) <= _MOST_HOLES:
        _check_holes(comparison, walker, design.lags)
    comparison.skip(CHAIN, "R has no sampler of this model, and is given the draws.")


def _check_aggregates(comparison: ComparisonTable, model: Any) -> None:
    sample, options = model._fit.design.sample, model.recipe[0].options
    for name, kind in options["aggregate"].items():
        ours, theirs, column = [], [], sample.names.index(name)
        for run in (run for run in sample.runs if run.stop - run.start > options["spans"][name]):
            filled = model.filled[name].to_numpy()[run]
            ours.append(sample.observed[run, column])
            theirs.append(
                ask("aggregated", {"column": filled, "kind": kind, "span": options["spans"][name]})
            )
        both = np.array([np.concatenate(ours), np.concatenate(theirs)])
        observed, made = both[:, ~np.isnan(both).any(axis=0)]
        comparison.compare(f"aggregates of '{name}'", observed.copy, made)


def _check_conjugate(
    comparison: ComparisonTable,
    model: Any,
    unit: Array,
    data: Standardised,
    walker: Walker,
    hyper: Any,
) -> None:
    problem, state = walker.problem, walker.state
    ours = data.conjugate(problem, state).posterior(hyper)
    theirs = posterior_in_r(
        model,
        unit,
        y=(data.centre + data.scale * state.table) / unit,
        start=data.design.sample.values / unit,
        psi=data.prior.psi / unit**2 if len(walker.holes.cells) else None,
        deviations=np.sqrt(problem.weights / precisions_of(problem, state)[0]),
    )
    compare_moments(comparison, model, unit, (ours.mean, ours.mean_sigma), theirs, ", given a draw")


def _check_holes(comparison: ComparisonTable, walker: Walker, lags: int) -> None:
    problem, holes, state = walker.problem, walker.holes, walker.state
    spec = holes._asdict() | {
        "cells": holes.cells + 1,
        "members": holes.members + 1,
        "table": state.table,
        "p": lags,
        "rows": problem.positions + 1,
        "terms": problem.terms,
        "coef": state.coef + np.eye(*state.coef.shape) * problem.own_means,
        "whitening": state.whitening,
        "precisions": precisions_of(problem, state),
        # The kernel draws from the last hole backward.
        "noise": copy.deepcopy(walker.random).standard_normal(len(holes.cells))[::-1],
    }
    theirs = ask("drawn_holes", spec)
    complete(walker.random, problem, holes, state)
    ours = state.table.ravel()[holes.cells]
    comparison.compare("holes, given a draw", ours.copy, theirs, tolerance=_NEARLY_BINDING)
