"""How the stored format grows: what each version knew, and how an old message becomes a new one.

A field that is added to a stored record needs a default. While it has that, it is left out of the
file, which keeps the version that an earlier release reads. Once it is used, or a new record, step
or option is, the file gets the latest version. A field without which the rest is still right is an
:func:`aside`: it is stored apart, and is None when an older file is loaded.
"""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

from causalvar.core.record import is_record

VERSION = 3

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
# What version 2 added, asides among it.
_SECOND_RECORDS = {
    "Backtest": "table forecasts level seed _method",
    "Connectedness": "table total net least most total_range steps method seed _bands",
    "Episode": "shock date until sign drives overwhelming",
    "Evidence": "names tiers arrows log_odds families",
    "Fit": "shocks",
    "Forecast": "shocks plausibility draw_count method seed _given _measures",
    "HistoricalDecomposition": "cumulative exog lower upper _starts _shock_names",
    "Instrument": "names index values",
    "Johansen": "draw_count seed _critical",
    "MaxShareSVAR": "loglik overid general recipe _fit _stderr _title _parameters _parts "
    "_lasting_notes _choices _reduced _unnamed",
    "MonteCarlo": "_standard",
    "Projections": "names point bands draws draw_count method seed least most weights gaps "
    "corrected _title _inner _period _shock_names orthogonal cumulative "
    "generalised _sizes stderr nobs first_stage _regressions",
    "ProxySVAR": "loglik overid general recipe _fit _stderr _title _parameters _parts "
    "_lasting_notes _choices _reduced _unnamed",
    "Regressions": "sample impulse before cumulated lags instrument cov hac_lags",
    "ResponseSign": "shock variable horizon sign cumulative",
    "Responses": "least most weights gaps corrected _inner _period _shock_names generalised _sizes",
    "SEM": "_choices",
    "SVAR": "_choices _unnamed",
    "Sample": "run_starts clock by units unit_starts excluded week transform edge",
    "Shocks": "names anchors signs",
    "SignRestrictions": "shocks responses episodes",
    "SignSVAR": "loglik overid general recipe _fit _stderr _title _parameters _parts "
    "_lasting_notes _choices _reduced _unnamed",
    "Study": "evidence bounds shares projections _variants",
    "Test": "small_sample",
    "VAR": "_choices",
    "VECM": "_choices",
    "VarianceShares": "least most weights gaps corrected _inner _period _shock_names cumulative "
    "stderr",
    "Variant": "kind label flag responses lost distance furthest",
}
_SECOND_STEPS = {
    "any_order": "before",
    "bvar": "lags tightness sum_of_coefficients single_unit_root mean pandemic pandemic_scales",
    "gets": "system",
    "max_share": "target steps cumulative",
    "name_shocks": "shocks",
    "order": "quick",
    "order_only": "search",
    "proxy": "instrument targets",
    "signs": "restrictions draws seed",
}

# The parts that version 3 added to models whose steps are older.
_THIRD_PARTS = {"dependence"}


def _known(*tables: dict[str, str]) -> dict[str, set[str]]:
    names = {name for table in tables for name in table}
    return {name: set(" ".join(table.get(name, "") for table in tables).split()) for name in names}


_FIELDS = {1: _known(_FIRST_RECORDS), 2: _known(_FIRST_RECORDS, _SECOND_RECORDS)}
_OPTIONS = {1: _known(_FIRST_STEPS), 2: _known(_FIRST_STEPS, _SECOND_STEPS)}
# The fields that each record had when it was first released.
_BORN_WITH = _FIELDS[2] | _FIELDS[1]


def aside() -> Any:
    """A field that is None in older files, and without which the rest is still right."""
    return dataclasses.field(default=None, metadata={"aside": True})


def asides(value: Any) -> dict[str, Any]:
    """Those of a record's asides that it has."""
    names = (field.name for field in dataclasses.fields(value) if field.metadata.get("aside"))
    return {name: vars(value)[name] for name in names if vars(value)[name] is not None}


def stored_fields(value: Any) -> dict[str, Any]:
    """A record's fields, but asides and those added since its release that have their default."""
    first, values = _BORN_WITH.get(type(value).__name__), vars(value)
    return {
        field.name: values[field.name]
        for field in dataclasses.fields(value)
        if not field.metadata
        and (
            first is None
            or field.name in {"notes", *first}
            or not _is_default(values[field.name], field)
        )
    }


def _is_default(value: Any, field: dataclasses.Field[Any]) -> bool:
    factory = field.default_factory
    default = field.default if factory is dataclasses.MISSING else factory()
    return type(value) is type(default) and bool(value == default)


def version_needed(value: Any) -> int:
    """The oldest version that holds everything in a value."""
    records = list(_records(value))
    holding = (old for old in _FIELDS if all(_holds(old, each) for each in records))
    return next(holding, VERSION)


def _holds(version: int, record: Any) -> bool:
    name = type(record).__name__
    # Release 1 ignores all asides, but release 2 refuses those that it does not know.
    if not asides(record).keys() <= _FIELDS[2].get(name, set()):
        return False
    if vars(record).get("_parts", {}).keys() & _THIRD_PARTS:
        return False
    if name == "Step":
        options = _OPTIONS[version]
        return record.verb in options and record.options.keys() <= options[record.verb]
    return (
        name in _FIELDS[version]
        and stored_fields(record).keys() - {"notes"} <= _FIELDS[version][name]
    )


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
