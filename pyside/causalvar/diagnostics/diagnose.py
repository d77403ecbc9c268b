"""Every check of a model's specification in one table, with what to try after each failure."""

import dataclasses
from collections.abc import Callable
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core import limits
from causalvar.core.arguments import choice, flag, whole
from causalvar.core.errors import ModelError, counted
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table, Test
from causalvar.core.seeds import resolve_seed
from causalvar.core.types import Array, Workers
from causalvar.core.workers import thread_count
from causalvar.diagnostics import advice, auxiliary
from causalvar.diagnostics.advice import ARCH, AUTOCORRELATION, BREAK, NORMALITY, PORTMANTEAU
from causalvar.diagnostics.arch import arch_by_equation, arch_test, most_arch_lags
from causalvar.diagnostics.breaks import search_break
from causalvar.diagnostics.normality import normality_by_equation, normality_test
from causalvar.diagnostics.serial import serial_test
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model, fit_of

SYSTEM = "(system)"
_ARCH_LAGS, _PORTMANTEAU_LAGS = 5, 16
_OUTLIERS = 5
_NO_BREAK = "the coefficients do not change at any date"
_CORRELOGRAM_LAGS = 24


@record
class Diagnosis(Result):
    """Tests of a model's specification.

    Attributes
    ----------
    table : DataFrame
        ``test statistic df df2 pvalue rejected null``, led by ``equation`` if by equation.
        ``df2`` is NaN for a chi-square test, and both are for the break search.
    outliers : DataFrame
        ``date variable resid z``: the largest residuals; ``z`` is in standard deviations. A
        panel adds ``unit``.
    break_date : date or None
        The likeliest first row of a new regime, whether or not the break is significant.
    advice : dict
        What to try, for each test that rejects at 5%.
    skipped : dict
        Why each test that is not in ``table`` could not be run.
    seed : int or None
        The seed of the break search's draws, if it made any.
    """

    table: pd.DataFrame
    outliers: pd.DataFrame
    break_date: Any
    advice: dict[str, str]
    skipped: dict[str, str]
    seed: int | None
    # The standardised residuals, and their autocorrelations [lag, variable] from lag 1.
    _resid: pd.DataFrame
    _correlogram: Array

    _chart: ClassVar[str] = "diagnosis"

    def _summary(self) -> Summary:
        failed = int(self.table["rejected"].sum())
        return [
            "Diagnostics",
            f"{counted(len(self.table), 'test')}; {failed or 'none'} rejected at 5%.",
            Table("Tests of the specification", self.table.drop(columns="null")),
            f"Nulls: {'; '.join(self.table.drop_duplicates('test')['null'])}.",
            Table("Largest residuals (z: in standard deviations)", self.outliers),
            *(f"{test[0].upper()}{test[1:]}: {text}" for test, text in self.advice.items()),
        ]


class _Row(NamedTuple):
    equation: str | None
    test: str
    statistic: float
    df: float
    df2: float
    pvalue: float
    null: str


@by_case()
def diagnose(
    model: Model,
    *,
    by: Literal["system", "equation"] = "system",
    draws: int | None = None,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> Diagnosis:
    r"""Run every test of a model's specification, and say what to try after each that fails.

    The tests are the adjusted portmanteau and Edgerton-Shukur forms of `serial_test`, `arch_test`,
    `normality_test`, and a search for a break of unknown date (Andrews 1993):

    .. math:: \max_t \; T \log \frac{\det S}{\det(S_1(t) + S_2(t))}

    over the middle 70% of the sample. Its p-value comes from a wild bootstrap of the whole search.
    A test for which the sample is too short is left out, with the reason.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        A fitted model.
    by : {"system", "equation"}
        ``equation`` adds each equation's own tests to those of the system.
    draws : int, optional
        The draws of the break search: by default 499, or 0 if the model is so large that they
        would take long. With 0 the p-value is Bonferroni's bound, which assumes stationary data.
    seed : int, optional
        The seed of those draws; the result records it.
    workers : int or Dask client, optional
        By default all cores. The numbers do not depend on it.
    progress : bool, optional
        Whether to show a bar; by default on a terminal, after a second.

    Returns
    -------
    Diagnosis
        With ``table``, ``outliers``, ``break_date``, ``advice`` and ``skipped``. Its plot shows the
        residuals and their autocorrelations.

    See Also
    --------
    serial_test, normality_test, arch_test, stability, unit_roots

    References
    ----------
    Andrews (1993)
    Lütkepohl (2005)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> "normality" in cv.diagnose(model).advice
    True
    """
    fit = fit_of(model, "diagnose")
    by = choice(by, "by", ("system", "equation"))
    draws = None if draws is None else whole(draws, "draws", 0, limits.DRAWS)
    seed = resolve_seed(seed)
    # Checked here, as a bad argument must not pass for a test that cannot be run.
    thread_count(workers)
    progress = None if progress is None else flag(progress, "progress")
    rows, skipped, notes = _residual_tests(model)
    break_date, drawn, at_edge = None, False, False
    try:
        search = search_break(fit, draws, seed, workers, progress)
    except ModelError as reason:
        skipped[BREAK] = str(reason)
    else:
        found = zip([None, *model.names], search.statistics, search.pvalues, strict=True)
        rows += [_Row(name, BREAK, value, np.nan, np.nan, p, _NO_BREAK) for name, value, p in found]
        break_date, drawn = fit.design.index[search.row], bool(search.draws)
        notes.append(advice.break_method(search.draws))
        at_edge = search.at_edge
    table = pd.DataFrame(rows, columns=_Row._fields).astype({"df": float, "df2": float})
    table.insert(len(table.columns) - 1, "rejected", table["pvalue"] < 0.05)
    standard = pd.DataFrame(_standardised(fit), fit.design.row_labels, model.names)
    outliers = _outliers(fit, standard)
    system = np.array([row.equation is None for row in rows])
    place = [-1 if row.equation is None else model.names.index(row.equation) for row in rows]
    shown = table[system].drop(columns="equation")
    if by == "equation":
        shown = table.fillna({"equation": SYSTEM}).iloc[np.argsort(place, kind="stable")]
    return Diagnosis(
        table=shown.reset_index(drop=True),
        outliers=outliers,
        break_date=break_date,
        advice=advice.advise(
            model, table, set(shown["test"][shown["rejected"]]), outliers, break_date, at_edge
        ),
        skipped=skipped,
        seed=seed if drawn else None,
        _resid=standard,
        _correlogram=_correlogram(fit.design, standard.to_numpy()),
        notes=(*notes, *(f"Not run, {test}: {reason}" for test, reason in skipped.items())),
    )


def _residual_tests(model: Model) -> tuple[list[_Row], dict[str, str], list[str]]:
    fit, k = model._fit, len(model.names)
    # Half the lags that fit, as the test has no power when its regression is nearly saturated.
    joint, single = (
        max(1, min(_ARCH_LAGS, most_arch_lags(fit.design.run_lengths, n) // 2)) for n in (k, 1)
    )
    tests: dict[str, Callable[[], Test]] = {
        PORTMANTEAU: lambda: _portmanteau(model),
        AUTOCORRELATION: lambda: serial_test(model, kind="es"),
        ARCH: lambda: dataclasses.replace(arch_test(model, joint), parts={}),
        NORMALITY: lambda: dataclasses.replace(normality_test(model), parts={}),
    }
    rows, skipped = [], {}
    notes: list[str] = []
    for label, run in tests.items():
        try:
            test = run()
        except ModelError as reason:
            skipped[label] = str(reason)
            continue
        rows += [_row(name, label, each) for name, each in [(None, test), *test.parts.items()]]
        notes += test.notes
    if most_arch_lags(fit.design.run_lengths, 1) > 0:
        rows += [_row(name, ARCH, test) for name, test in arch_by_equation(fit, single).items()]
    rows += [_row(name, NORMALITY, test) for name, test in normality_by_equation(fit).items()]
    return rows, skipped, notes


def _portmanteau(model: Model) -> Test:
    """The test is chi-square only for an order well above the model's and well below the rows."""
    longest = int(model._fit.design.run_lengths.max())
    lags = min(max(_PORTMANTEAU_LAGS, 3 * model.lags), model.nobs // 4, longest // 2, limits.LAGS)
    if lags < (needed := max(2 * model.lags, 1)):
        raise ModelError(
            f"too few rows: with {counted(model.lags, 'lag')} the test is reliable from "
            f"{4 * needed}, and the model has {model.nobs}"
            + (f", at most {longest} in a run" if longest < model.nobs else "")
            + "."
        )
    return serial_test(model, lags, kind="adjusted")


def _row(equation: str | None, label: str, test: Test) -> _Row:
    df, df2 = test.df if isinstance(test.df, tuple) else (test.df, np.nan)
    return _Row(equation, label, test.statistic, df, df2, test.pvalue, test.null)


def _standardised(fit: Fit) -> Array:
    return auxiliary.standard_resid(fit) * np.sqrt(fit.design.divisor / fit.design.nobs)


def _outliers(fit: Fit, standard: pd.DataFrame) -> pd.DataFrame:
    z = standard.to_numpy()
    largest = np.argsort(-np.abs(z), axis=None, kind="stable")[:_OUTLIERS]
    row, column = np.unravel_index(largest, z.shape)
    where = {"date": fit.design.index[row].tolist(), "variable": standard.columns[column]}
    table = pd.DataFrame({**where, "resid": fit.resid[row, column], "z": z[row, column]})
    if fit.design.sample.units:
        table["unit"] = standard.index[row].get_level_values(0)
    return table


def _correlogram(design: Design, resid: Array) -> Array:
    most = min(_CORRELOGRAM_LAGS, len(resid) // 4, int(design.run_lengths.max()) // 2)
    pairs = map(design.pairs, range(1, max(most, 1) + 1))
    products = np.array([(resid[later] * resid[earlier]).sum(axis=0) for later, earlier in pairs])
    return products / np.square(resid).sum(axis=0)
