"""Granger tests and Geweke's measures for every ordered pair."""

from typing import ClassVar, Literal

import numpy as np
import pandas as pd
from scipy import special

from causalvar.cases.verbs import by_case
from causalvar.causality import inference
from causalvar.causality.groups import Groups, require_two_variables
from causalvar.causality.pairs import all_pairs, ordered_pairs
from causalvar.causality.periods import BUSINESS_CYCLE, checked_bands, frequency_ranges
from causalvar.causality.small_sample import LEVEL
from causalvar.causality.tester import Tester, granger_tester, testable_fit
from causalvar.causality.wald import by_least_squares, quadratic_form
from causalvar.core.errors import ModelError, abridged, counted, warn
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array
from causalvar.io.dates.labels import period_unit
from causalvar.models.base.build import require_stable
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model
from causalvar.models.base.ols import regress_system

# A longer table is cut when it prints, so its strongest rows go first.
_ROWS_IN_ORDER = 60
# A matrix with more columns would not fit a page.
_WIDEST_MATRIX = 10


@record
class CausalityTable(Result):
    """Each ordered pair of variables, given all the others.

    Attributes
    ----------
    names : list of str
        The variables.
    table : DataFrame
        One row for each cause and effect.
    """

    names: list[str]
    table: pd.DataFrame
    _title: str
    _unit: str
    # The lag matrices and the covariance, if the model is stable.
    _dynamics: tuple[Array, Array] | None

    _chart: ClassVar[str] = "feedback_pairs"

    def _spectra(self, frequencies: Array) -> Array:
        """``[row of the table, frequency]``."""
        if self._dynamics is None:
            raise ModelError("feedback by frequency needs a stable model; see this table's notes.")
        return all_pairs(*self._dynamics).feedback.spectrum(frequencies)

    def _summary(self) -> Summary:
        shown = self.table.dropna(axis=1, how="all")
        if len(shown) > _ROWS_IN_ORDER:
            caption, shown = "Strongest evidence first", shown.sort_values("pvalue", kind="stable")
        else:
            caption = "Each pair, given all the other variables"
        matrix = [self._matrix()] if len(self.names) <= _WIDEST_MATRIX else []
        return [self._title, *matrix, Table(caption, shown)]

    def _matrix(self) -> Table:
        """The p-values, with a row for each effect and a column for each cause."""
        small = "small_sample_pvalue" in self.table
        pvalues = self.table["small_sample_pvalue" if small else "pvalue"]
        cells = np.full((len(self.names),) * 2, "", dtype=object)
        cells.T[~np.eye(len(cells), dtype=bool)] = [
            "<0.001" if p < 0.001 else f"{p:.3f}" for p in pvalues
        ]
        return Table(
            f"{'Small-sample p' if small else 'P'}-values of the null that the column does not "
            "Granger-cause the row",
            pd.DataFrame(cells, pd.Index(self.names, name="effect"), self.names),
        )


@by_case()
def causality_table(
    model: Model,
    *,
    cov: Literal["classic", "hc0", "hc1", "hc2", "hc3", "newey-west", "dates"] | None = None,
    extra_lags: int = 0,
    hac_lags: int | None = None,
) -> CausalityTable:
    r"""Test and measure feedback for every ordered pair, from one fit (Geweke 1982, 1984).

    .. math:: F_{j \to i} = \ln(\sigma_{i,\,\text{without } j}^2 / \sigma_i^2)

    Each row is what `granger` and `geweke` give for that pair, conditional on all the other
    variables. The p-values are not adjusted for their number.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        The model. If it is not stable, the tests are given and Geweke's measures are missing.
    cov : {"classic", "hc0", "hc1", "hc2", "hc3", "newey-west", "dates"}, optional
        The covariance behind the tests, as in `granger`.
    extra_lags : int
        Untested extra lags, which make the tests valid with unit roots, as in `granger`.
    hac_lags : int, optional
        The lags of ``newey-west``, as in `granger`.

    Returns
    -------
    CausalityTable
        Its ``table`` has ``cause effect``, the F test's ``statistic df df2 pvalue``, Geweke's
        measure from two regressions, ``geweke``, and from the joint model, ``integrated``. Dated
        data add ``business_cycle``, the mean feedback at periods of 1.5 to 8 years. Last is
        ``small_sample_pvalue``, on the equation's own degrees of freedom, which also prints as a
        matrix of effects by causes. ``plot`` draws every spectrum.

    See Also
    --------
    granger : One test, also of groups.
    geweke : One pair's measures, with intervals.

    References
    ----------
    Geweke (1982)
    Geweke (1984)
    Granger (1969)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.causality_table(model).table.shape
    (2, 10)
    """
    fit = testable_fit(model, "causality_table")
    require_two_variables(model.names, "causality_table")
    tester = granger_tester(model, "causality_table", cov, extra_lags, hac_lags)
    causes, effects = np.transpose(ordered_pairs(fit.design.k))
    statistic, df, df2, pvalue, small = _tests(tester)
    names, notes = np.array(model.names, dtype=object), tester.all_notes
    columns = {"cause": names[causes], "effect": names[effects], "statistic": statistic}
    columns |= {"df": df.astype(int), "df2": df2.astype(int), "pvalue": pvalue}
    if tester.unbiased is not None and tester.yields:
        notes.append(
            "The units are so short that their constants bias the lags. Where the jackknife "
            "overturns a rejection at 1, 5 or 10%, the row has its test."
        )
    if excluded := int((df == 0).sum()):
        notes.append(
            f"In {counted(excluded, 'pair')} the model already excludes the cause, which leaves "
            "nothing to test: df is 0 and the p-value 1."
        )
    dynamics = None
    try:
        require_stable(fit, "Geweke's measure is missing: it")
    except ModelError as fault:
        columns |= dict.fromkeys(("geweke", "integrated"), np.full(len(causes), np.nan))
        notes.append(str(fault))
    else:
        dynamics = fit.lag_matrices.copy(), fit.sigma.copy()
        feedback = all_pairs(*dynamics).feedback
        columns |= {"geweke": _estimates(inference.in_levels(fit)), "integrated": feedback.measure}
        if not by_least_squares(fit.base or fit) and not by_least_squares(tester.fit):
            notes.append(
                "The column 'geweke' refits the reduced form by OLS, on the regressors that are "
                "left in it; 'integrated' is the model's own."
            )
        if cycle := checked_bands(None, fit.design.sample.index).get(BUSINESS_CYCLE):
            columns["business_cycle"] = feedback.averages(frequency_ranges({"": cycle}))[:, 0]
    columns["small_sample_pvalue"] = small
    if (changed := (pvalue < LEVEL) != (small < LEVEL)).any():
        pairs = list(names[causes[changed]] + " to " + names[effects[changed]])
        notes.append(
            warn(
                "The verdict at 5% changes with the correction for a small sample, for "
                f"{abridged(pairs, 'pair')}. Trust small_sample_pvalue."
            )
        )
    return CausalityTable(
        names=model.names,
        table=pd.DataFrame(columns),
        notes=tuple(notes),
        _title=tester.name + ("; Geweke's feedback" if dynamics is not None else ""),
        _unit=period_unit(fit.design.sample.index),
        _dynamics=dynamics,
    )


def _tests(tester: Tester) -> Array:
    """The statistic, both degrees of freedom and both p-values of each pair, as five rows."""
    design = tester.fit.design
    plain = tester.cov == "classic" and tester.rank is None and tester.unbiased is None
    if tester.fit.unrestricted and plain:
        statistic = _shares_explained(tester.fit, tester.lags) * design.divisor / tester.lags
        df = np.outer([tester.lags, design.k * design.divisor], np.ones(len(statistic)))
        small = special.fdtrc(tester.lags, design.divisor, statistic)
        return np.array([statistic, *df, special.fdtrc(*df, statistic), small])
    tests = [tester.test(Groups([cause], [effect])) for cause, effect in ordered_pairs(design.k)]
    nothing = (0.0, 0, tester.freedom, 1.0, 1.0)
    return np.transpose(
        [
            (t.statistic, *t.df, t.pvalue, (t.small_sample or t).pvalue) if t else nothing
            for t in tests
        ]
    )


def _estimates(fit: Fit) -> Array:
    """Each pair's measure from two regressions."""
    if fit.unrestricted:
        return np.log1p(_shares_explained(fit, fit.design.lags))
    groups = (Groups([cause], [effect]) for cause, effect in ordered_pairs(fit.design.k))
    return np.array(
        [inference.directed_estimate(inference.equations_for(fit, each)).value for each in groups]
    )


def _shares_explained(fit: Fit, lags: int) -> Array:
    """For each pair in a full VAR, the rise in squared residuals without the cause, as a share."""
    design = fit.design
    root, shares = regress_system(design).root, np.empty((design.k, design.k))
    for cause in range(design.k):
        rows = (design.variable_of == cause) & (design.lag_of <= lags)
        shares[cause] = quadratic_form(fit.reduced[rows].T, root[rows] @ root[rows].T)
    return (shares / np.diag(fit.cross))[~np.eye(design.k, dtype=bool)]
