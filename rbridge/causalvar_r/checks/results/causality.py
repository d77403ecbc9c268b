"""Granger tests by lm and sandwich, and Geweke's measures by a plain Kalman filter."""

from pathlib import Path
from typing import Any

import numpy as np

from causalvar.causality.groups import groups_of
from causalvar.causality.tester import granger_tester
from causalvar.causality.wald import by_least_squares, kept_regressors
from causalvar.core.notes import has_note
from causalvar.core.result import Test
from causalvar.models.base.design import Design
from causalvar.models.base.fit import JACKKNIFE, Fit
from causalvar_r.checks.comparison import ITERATED, ComparisonTable
from causalvar_r.checks.standardised import StandardisedData, centred_if_possible

_SCRIPT = Path(__file__).with_name("causality.R")
_RESTRICTED = "R has this only for an unrestricted VAR in levels."


def check(comparison: ComparisonTable, result: Any, model: Any, options: dict[str, Any]) -> None:
    """A Granger test, or Geweke's measures."""
    groups = groups_of(model.names, options["cause"], options["effect"], "crosscheck")
    fit = model._fit.base or model._fit
    data = centred_if_possible(fit)
    spec = {"causes": np.add(groups.causes, 1), "effects": np.add(groups.effects, 1)}
    spec["tested_lags"] = np.array(model.lags)
    spec["time_effects"] = fit.design.sample.time_effects
    is_full = fit.unrestricted or (fit.estimator == JACKKNIFE and isinstance(result, Test))
    in_levels = type(fit.design) is Design and fit.design.local is None
    plain = is_full and in_levels
    if not isinstance(result, Test):
        _check_feedback(comparison, result, model, data, spec, plain)
    elif _is_in_full_var(model, options, plain):
        _check_granger(comparison, result, model, data, spec, options)
    elif in_levels and _is_classic_subset(fit, options):
        kept, const = kept_regressors(fit), fit.design.const
        data = StandardisedData(fit, centred=const is not None and bool(kept[const].all()))
        r = data.ask("subset_test", _SCRIPT, **spec, kept=1.0 * kept)
        comparison.compare_tests("Granger test", lambda: result, r)
    else:
        comparison.skip("Granger test", "R has no twin of this test in this kind of model.")


def _is_in_full_var(model: Any, options: dict[str, Any], plain: bool) -> bool:
    """Whether every regressor is in the test's equations, as when a VECM is refitted in levels."""
    if options["leads"] and model._fit.design.sample.absorbs:
        return False
    return plain or bool(model._is("cointegrated") and (options["leads"] or options["extra_lags"]))


def _is_classic_subset(fit: Fit, options: dict[str, Any]) -> bool:
    """Whether it is the usual test, in equations that are regressions on their own columns."""
    regressions = by_least_squares(fit) and not fit.design.sample.absorbs
    classic = options["cov"] == "classic" or (options["cov"] is None and not fit.shares_shocks)
    return regressions and classic and not options["draws"]


def _check_granger(
    comparison: ComparisonTable,
    test: Test,
    model: Any,
    data: StandardisedData,
    spec: dict[str, Any],
    options: dict[str, Any],
) -> None:
    chosen = (options[name] for name in ("cov", "extra_lags", "hac_lags", "leads"))
    tester = granger_tester(model, "crosscheck", *chosen)
    if tester.hac_lags and data.sample.is_broken:
        return comparison.skip("Granger test", "sandwich's lags would cross the gaps.")
    spec |= {"cov": "newey-west" if tester.hac_lags else tester.cov, "hac_lags": tester.hac_lags}
    spec |= {"p": model.lags + options["extra_lags"], "leads": options["leads"]}
    if has_note(test.notes, "jackknifed") or tester.fit.estimator == JACKKNIFE:
        if tester.cov not in ("classic", "dates") or options["draws"]:
            return comparison.skip("Granger test", "R has the jackknife's only classic or by date.")
        r = data.ask("jackknife_statistic", _SCRIPT, **spec)
    else:
        r = data.ask("granger_test", _SCRIPT, **spec)
    if tester.cov == "dates" and not isinstance(r, str):
        # Hotelling's F, on the dates.
        dates = sum(test.df)
        r = np.ravel(r)[:1] * (dates - test.df[0]) / (dates - 1)
    if not options["draws"] and np.size(r) > 1:
        return comparison.compare_tests("Granger test", lambda: test, r)
    comparison.compare("Granger statistic", lambda: test.statistic, r, lambda r: np.ravel(r)[0])
    return comparison.skip("its p-value", "R has only that of the usual F distribution.")


def _check_feedback(
    comparison: ComparisonTable,
    result: Any,
    model: Any,
    data: StandardisedData,
    spec: dict[str, Any],
    plain: bool,
) -> None:
    if plain:
        theirs = data.ask("feedback_estimates", _SCRIPT, **spec)
        comparison.compare("Geweke's measures", lambda: result.measures["estimate"], theirs)
    else:
        comparison.skip("Geweke's measures", _RESTRICTED)
    fit, unit, spectrum = model._fit, data.unit, result.spectrum
    r = data.ask(
        "implied_both_ways",
        _SCRIPT,
        **spec,
        lags=np.hstack(fit.lag_matrices * unit / unit[:, None]),
        sigma=fit.sigma / np.outer(unit, unit),
        frequencies=spectrum.index.to_numpy(),
    )
    integrated = result.measures["integrated"][:2]
    comparison.compare(
        "implied feedback", lambda: integrated, r, lambda r: r[0], tolerance=ITERATED
    )
    ours = spectrum[["forward", "backward"]]
    comparison.compare(
        "feedback by frequency", lambda: ours, r, lambda r: r[1:], tolerance=ITERATED
    )
    if result.draw_count:
        comparison.skip("bands", "R has no bootstrap of these measures.")
