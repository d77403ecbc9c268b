"""How the stored format grows: what each version knew, and how an old message becomes a new one.

A field that is added to a stored record needs a default. While it has that, it is left out of the
file, which keeps the version that an earlier release reads. Once it is used, or a new record, step
or option is, the file gets the latest version. A field without which the rest is still right is an
:func:`aside`: it is stored where earlier releases do not look, and raises no version.
"""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

from causalvar.core.record import is_record

VERSION = 2

# From each version to the next, for changes that defaults cannot cover.
UPGRADES: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}

# The fields of each record, but a result's notes, and the options of each step.
_FIRST_RECORDS = {
    "ArrowSupport": "table draw_count seed _order",
    "CausalityTable": "names table _title _unit _dynamics",
    "ChainCheck": "chain joint table alpha dag",
    "Chains": "table best two_step complete",
    "Columns": "origin bases",
    "Comparison": "table tests best",
    "CrossCheck": "table versions",
    "DagCheck": "parents deviance df pvalue aic hq sc moral_edges steps _labels _grid _cells "
    "_reversible _standard _scale _t _resid_corr _resid_pvalues",
    "Dags": "candidates table edges exact complete",
    "Design": "sample lags",
    "Diagnosis": "table outliers break_date advice skipped seed _resid _correlogram",
    "ErrorCorrection": "sample lags case beta beta_parameters",
    "FeedbackMeasures": "cause effect given measures spectrum averages equal invertible level "
    "unit draw_count method seed",
    "Fit": "design coef free sigma impact estimator breaks base",
    "Forecast": "point stderr bands _history",
    "HistoricalDecomposition": "contributions baseline",
    "IndependenceGraph": "partial threshold edges alpha df _names _grid",
    "Johansen": "names lags nobs trend eigenvalues trace trace_pvalues max_eigen "
    "max_eigen_pvalues rank",
    "LagSelection": "table best",
    "MonteCarlo": "table found retained errors names true mean lower upper mse nobs "
    "draw_count seed _title",
    "PartialCorrelations": "table cov",
    "Pattern": "a b long_run rank counts",
    "Process": "names lag_matrices impact const",
    "RelationRestrictions": "alpha beta units df added beta_alone rotation start",
    "Responses": "names point bands draws draw_count method seed _title orthogonal cumulative",
    "SEM": "loglik overid general recipe _fit _stderr _title _parameters _parts _lasting_notes",
    "SVAR": "loglik overid general recipe _fit _stderr _title _parameters _parts "
    "_lasting_notes _reduced",
    "Sample": "names values index exog_names exog trend season weights",
    "Stability": "table ols_cusum recursive_cusum cusum_squares recursive_resid estimates "
    "estimates_stderr dates regressors _line_rows _lines",
    "Step": "verb options held",
    "Study": "findings data options model structure responses variance lag_choice unit_roots "
    "cointegration diagnostics history causality feedback support structure_check "
    "searches cross_examination alternatives crosscheck failures versions checksum "
    "seed",
    "Test": "name null statistic df pvalue parts seed",
    "Tetrads": "table",
    "UnitRoots": "table verdicts",
    "VAR": "loglik overid general recipe _fit _stderr _title _parameters _parts _lasting_notes",
    "VECM": "loglik overid general recipe _fit _stderr _title _parameters _parts _lasting_notes",
    "VarianceShares": "names point bands draws draw_count method seed _title",
}
_FIRST_STEPS = {
    "ab": "pattern anchors start",
    "chain": "tiers",
    "enrich": "candidates instruments levels",
    "equations": "free",
    "gets": "keep levels joint estimator",
    "graph": "tiers alpha",
    "independent": "start tails",
    "lagged_graph": "tiers alpha",
    "long_run": "pattern anchors start",
    "mask": "mask estimator",
    "order": "method tiers levels",
    "recursive": "arrows",
    "sem": "free instruments estimator",
    "sem_gets": "keep levels instruments estimator",
    "subset": "free estimator",
    "threshold": "threshold estimator",
    "var": "lags",
    "vecm": "rank trend restrictions",
    "volatility": "row",
}
_FIRST_FIELDS = {name: {"notes", *fields.split()} for name, fields in _FIRST_RECORDS.items()}


def aside() -> Any:
    """A field that is None in older files, and that earlier releases may safely ignore."""
    return dataclasses.field(default=None, metadata={"aside": True})


def asides(value: Any) -> dict[str, Any]:
    """Those of a record's asides that it has."""
    names = (field.name for field in dataclasses.fields(value) if field.metadata.get("aside"))
    return {name: vars(value)[name] for name in names if vars(value)[name] is not None}


def stored_fields(value: Any) -> dict[str, Any]:
    """A record's fields, but asides and those added since version 1 that have their default."""
    first, values = _FIRST_FIELDS.get(type(value).__name__), vars(value)
    return {
        field.name: values[field.name]
        for field in dataclasses.fields(value)
        if not field.metadata.get("aside")
        and (first is None or field.name in first or not _is_default(values[field.name], field))
    }


def _is_default(value: Any, field: dataclasses.Field[Any]) -> bool:
    factory = field.default_factory
    default = field.default if factory is dataclasses.MISSING else factory()
    return type(value) is type(default) and bool(value == default)


def version_needed(value: Any) -> int:
    """The oldest version that holds everything in a value."""
    for each in _records(value):
        name = type(each).__name__
        if not stored_fields(each).keys() <= _FIRST_FIELDS.get(name, {None}):
            return VERSION
        if name == "Step" and set(each.options) != set(_FIRST_STEPS.get(each.verb, "?").split()):
            return VERSION
    return 1


def _records(value: Any) -> Iterator[Any]:
    if is_record(value):
        yield value
        value = stored_fields(value)
    if isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _records(item)


def upgraded(message: dict[str, Any]) -> dict[str, Any]:
    """A message of any earlier version as one of the latest."""
    for version in range(message["version"], VERSION):
        if version in UPGRADES:
            message = UPGRADES[version](message)
    return message
