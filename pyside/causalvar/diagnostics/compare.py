"""Models of the same variables side by side."""

import dataclasses
import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import ModelError, counted, listed
from causalvar.core.recipe import has_search, held_fixed, replay
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table, make_test
from causalvar.core.types import Array
from causalvar.diagnostics.nesting import has_gaussian_likelihood, nests
from causalvar.io.dates.labels import date_label, span
from causalvar.models.base.design import Design
from causalvar.models.base.model import Model, fit_of
from causalvar.models.subset.estimate import NOT_MAXIMUM, maximises_likelihood
from causalvar.models.var.lags import penalties

_TEST_COLUMNS = ["model", "against", "statistic", "df", "pvalue"]


@record
class Comparison(Result):
    """Information criteria and likelihood-ratio tests, all on the same rows.

    Attributes
    ----------
    table : DataFrame
        ``model lags nobs parameters loglik aic hq sc against statistic df pvalue``: one row for
        each model, with its test against the largest model that nests it, if any does.
    tests : DataFrame
        ``model against statistic df pvalue``: the test of every nested pair.
    best : dict
        The model that each of ``aic hq sc`` prefers.
    """

    table: pd.DataFrame
    tests: pd.DataFrame
    best: dict[str, str]

    def _summary(self) -> Summary:
        choices = "; ".join(f"{name.upper()} {model}" for name, model in self.best.items())
        criteria = Table("Criteria (smaller is better)", self.table.loc[:, :"sc"])
        tests = Table("Likelihood-ratio tests (null: the smaller model holds)", self.tests)
        last = tests if len(self.tests) else "No pair is nested so as to have a chi-square test."
        return ["Comparison of models", f"Preferred: {choices}.", criteria, last]


def compare(models: Sequence[Model] | Mapping[str, Model]) -> Comparison:
    r"""Compare models of the same variables by information criteria and likelihood ratios.

    The criteria have the scale of `select_lags` (Lütkepohl 2005):

    .. math:: \log\det\tilde\Sigma + c n / T

    where n counts the parameters beyond the K (K + 1) / 2 of a covariance, and c is 2 (AIC),
    2 log log T (HQ) or log T (SC). Models with different lags are fitted again on the rows that
    they share. Only nested pairs get a test; VECMs of different ranks do not, as theirs is
    `johansen`.

    Parameters
    ----------
    models : list or dict
        Two or more fitted models. The keys of a dict name them.

    Returns
    -------
    Comparison
        With ``table``, ``tests`` and ``best``.

    See Also
    --------
    select_lags, backtest

    References
    ----------
    Akaike (1974)
    Hannan and Quinn (1979)
    Lütkepohl (2005)
    Schwarz (1978)

    Examples
    --------
    >>> import causalvar as cv
    >>> data = cv.datasets.us_macro()[["unemployment", "rate"]]
    >>> cv.compare({"short": cv.var(data, 1), "long": cv.var(data, 2)}).best["sc"]
    'long'
    """
    named, notes = _aligned(_named(models))
    rows = [
        (name, model.lags, model.nobs, model._parameters, model.loglik, *_criteria(model))
        for name, model in named.items()
    ]
    table = pd.DataFrame(
        rows, columns=["model", "lags", "nobs", "parameters", "loglik", "aic", "hq", "sc"]
    )
    tests = []
    for (name, small), (against, large) in itertools.permutations(named.items(), 2):
        if nests(large, small):
            gain, df = 2 * (large.loglik - small.loglik), large._parameters - small._parameters
            test = make_test("", "", gain, df)
            tests.append((name, against, test.statistic, df, test.pvalue))
            notes += (
                [NOT_MAXIMUM]
                if not all(maximises_likelihood(m._fit) for m in (small, large))
                else []
            )
    if any(has_search(model.recipe) for model in named.values()):
        notes.append("A model that a search chose is flattered by its criteria and its tests.")
    if not all(map(has_gaussian_likelihood, named.values())):
        notes.append("Not every likelihood here is that of normal errors with one covariance.")
    widest = {row[0]: row[1:] for row in sorted(tests, key=lambda row: row[3])}
    own = [widest.get(name, ("", np.nan, np.nan, np.nan)) for name in named]
    table[["against", "statistic", "df", "pvalue"]] = pd.DataFrame(own)
    return Comparison(
        table=table,
        tests=pd.DataFrame(tests, columns=_TEST_COLUMNS),
        best={name: table["model"][table[name].idxmin()] for name in ("aic", "hq", "sc")},
        notes=tuple(notes),
    )


def _named(models: Any) -> dict[str, Model]:
    if not isinstance(models, Mapping | list | tuple) or len(models) < 2:
        raise ModelError(
            "compare needs a list or a dict of two or more models, as in compare([a, b])."
        )
    for model in models.values() if isinstance(models, Mapping) else models:
        fit_of(model, "compare")
    if isinstance(models, Mapping):
        return {str(name): model for name, model in models.items()}
    return {f"{i}: {model._title}": model for i, model in enumerate(models, 1)}


def _criteria(model: Model) -> list[float]:
    k, nobs = len(model.names), model.nobs
    fit = -2 * model.loglik / nobs - k * (1 + math.log(2 * math.pi))
    size = (model._parameters - k * (k + 1) // 2) / nobs
    return [fit + c * size for c in penalties(nobs).values()]


def _aligned(named: dict[str, Model]) -> tuple[dict[str, Model], list[str]]:
    """The models on the rows that all of them explain, which must be the last of each run."""
    shortest = min(named, key=lambda name: named[name].nobs)
    target = named[shortest]._fit.design
    for name, model in named.items():
        design, pair = model._fit.design, listed([name, shortest])
        if set(design.names) != set(target.names):
            odd = sorted(set(design.names) ^ set(target.names))
            raise ModelError(
                f"{pair} explain different variables ({listed(odd)}), so their likelihoods cannot "
                "be compared. To test a variable's lags, use cv.granger."
            )
        rows, order = _last_rows(design, target), [design.names.index(n) for n in target.names]
        if not design.sample.row_labels[rows].equals(target.row_labels):
            raise ModelError(
                f"{pair} have different samples, {span(design.index)} and {span(target.index)}. "
                "Fit them on the same rows"
                + (
                    ", with the same exclude and by"
                    if len(design.runs) + len(target.runs) > 2
                    else ""
                )
                + "."
            )
        if not np.array_equal(
            design.sample.values[rows][:, order], target.sample.values[target.at()]
        ):
            raise ModelError(f"{pair} were fitted to different data. Fit them on the same table.")
    if all(model.nobs == target.nobs for model in named.values()):
        return named, []
    refitted = [name for name, model in named.items() if model.nobs > target.nobs]
    note = (
        f"{listed(refitted)} had more rows, and {'was' if len(refitted) == 1 else 'were'} fitted "
        f"again on the common sample of {counted(target.nobs, 'row')}, {span(target.index)}."
    )
    moved = {name: _on_last_rows(name, named[name], target) for name in refitted}
    return named | moved, [note]


def _last_rows(design: Design, target: Design) -> Array:
    """The sample's rows that a design has in common with a shorter one, if it has them all."""
    if not design.sample.is_broken:
        return design.positions[-target.nobs :]
    later = design.pairs(max(target.lags - design.lags, 0))[0]
    return design.positions[later]


def _on_last_rows(name: str, model: Model, target: Design) -> Model:
    """The same model on fewer rows, with only its fit and its likelihood brought up to date."""
    design = model._fit.design
    kept = np.zeros(len(design.sample.index), dtype=bool)
    kept[_last_rows(design, target)[:, None] - np.arange(design.lags + 1)] = True
    sample, fit = design.sample, model._fit.base or model._fit
    # The trend and the seasons count from the first row, which only a full set of terms undoes.
    counts_rows = set(sample.deterministic_labels) - {"const", *sample.unit_labels}
    complete = design.const is not None and fit.free[: design.m][design.deterministic].all()
    units = set(sample.unit_of[kept]) == set(sample.unit_of)
    if not (has_gaussian_likelihood(model) and units) or (counts_rows and not complete):
        raise ModelError(
            f"'{name}' has a longer sample than the others and cannot be moved to theirs. Fit it "
            f"again on the data from {date_label(sample.index[kept.argmax()])}."
        )
    moved = replay(held_fixed(model.recipe), sample.only(kept))
    return dataclasses.replace(model, _fit=moved, loglik=moved.loglik)
