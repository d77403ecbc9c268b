"""Unit-root and stationarity tests of each variable."""

import math
import warnings

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import whole
from causalvar.core.errors import DataError, listed
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array, Data
from causalvar.data.prepare import prepare
from causalvar.diagnostics.auxiliary import factor_of
from causalvar.models.base.model import Model

_FEWEST_ROWS = 12
# Schwert's rule passes this at 7,000 rows, and the cost grows with its square.
_MOST_LAGS = 36
_COLUMNS = ["variable", "form", "adf", "adf_pvalue", "adf_lags", "kpss", "kpss_pvalue", "kpss_lags"]
_UNIT_ROOT = "unit root"


@record
class UnitRoots(Result):
    """ADF and KPSS tests, and what they say together.

    Attributes
    ----------
    table : DataFrame
        ``variable form adf adf_pvalue adf_lags kpss kpss_pvalue kpss_lags``. The forms are
        ``level``, ``level with trend`` and ``difference``; each has a constant.
    verdicts : dict
        Each variable's verdict at 5%, in words.
    """

    table: pd.DataFrame
    verdicts: dict[str, str]

    def _summary(self) -> Summary:
        verdicts = pd.DataFrame(self.verdicts.items(), columns=["variable", "verdict"])
        caption = (
            "ADF (null: a unit root) and KPSS (null: stationary; p is cut off at 0.01 and 0.1)"
        )
        return ["Unit roots", Table("Verdicts at 5%", verdicts), Table(caption, self.table)]


def unit_roots(data: Data, *, lags: int | None = None) -> UnitRoots:
    r"""Test each variable for a unit root, in levels and in differences.

    The augmented Dickey-Fuller test (Said and Dickey 1984) is the t-ratio of :math:`\rho` in

    .. math:: \Delta y_t = c + \rho y_{t-1} + \sum_{j=1}^{p} \gamma_j \Delta y_{t-j} + e_t

    and has a unit root as its null. The KPSS test (Kwiatkowski, Phillips, Schmidt and Shin 1992)
    has stationarity as its null. Levels are tested with and without a linear trend.

    Parameters
    ----------
    data : DataFrame, array, dict, polars or Arrow table, path, or fitted model
        One column for each variable. Missing values at the start or the end trim the sample.
    lags : int, optional
        The lagged differences p of the ADF test. By default AIC chooses them.

    Returns
    -------
    UnitRoots
        With ``table``, and ``verdicts``: what the tests say of each variable, in words.

    Examples
    --------
    >>> import causalvar as cv
    >>> cv.unit_roots(cv.datasets.us_macro()[["gdp"]]).verdicts["gdp"]
    'unit root: stationary in differences'
    """
    sample, notes = (data._fit.design.sample, []) if isinstance(data, Model) else prepare(data)
    lags = None if lags is None else whole(lags, "lags", 0, limits.LAGS)
    count, needed = len(sample.values), max(_FEWEST_ROWS, 2 * (lags or 0) + 7)
    if count < needed:
        raise DataError(
            f"too few rows: these unit-root tests need {needed}, and the data have {count}. "
            f"Add rows{' or test fewer lags' * bool(lags)}."
        )
    rows, verdicts = [], {}
    for name, values in zip(sample.names, sample.values.T, strict=True):
        forms = {
            "level": (values, "c"),
            "level with trend": (values, "ct"),
            "difference": (np.diff(values), "c"),
        }
        own = [(name, form, *_tests(name, *case, lags)) for form, case in forms.items()]
        tests = pd.DataFrame(own, columns=_COLUMNS)
        verdicts[name] = _verdict(
            *(tests[p].to_numpy() < 0.05 for p in ("adf_pvalue", "kpss_pvalue"))
        )
        rows += own
    integrated = [name for name, verdict in verdicts.items() if verdict.startswith(_UNIT_ROOT)]
    if len(integrated) > 1:
        notes.append(
            f"{listed(integrated)} may share trends: test with cv.johansen before differencing "
            "them. A VAR in levels stays consistent either way."
        )
    return UnitRoots(table=pd.DataFrame(rows, columns=_COLUMNS), verdicts=verdicts, notes=(*notes,))


def _tests(
    name: str, values: Array, terms: str, lags: int | None
) -> tuple[float, float, int, float, float, int]:
    from statsmodels.tsa.stattools import adfuller, kpss

    centred = values - values.mean()
    if not np.abs(centred).max() > 1e-13 * np.abs(values).max():
        raise _no_noise(name)
    standard = centred / centred.std()
    lags = _choose_lags(name, standard, terms, lags)
    with warnings.catch_warnings():
        # statsmodels warns of each p-value beyond its table; the summary says so once.
        warnings.simplefilter("ignore")
        adf = adfuller(standard, maxlag=lags, regression=terms, autolag=None)
        level = kpss(standard, regression=terms, nlags="auto")
    return float(adf[0]), float(adf[1]), lags, float(level[0]), float(level[1]), int(level[2])


def _choose_lags(name: str, values: Array, terms: str, given: int | None) -> int:
    """AIC's choice as statsmodels makes it, but from one QR decomposition and not one for each."""
    count, changes = len(values), np.diff(values)
    most = min(math.ceil(12 * (count / 100) ** 0.25), count // 4, _MOST_LAGS)
    most = most if given is None else given

    def rows(start: int, stop: int) -> Array:
        trend = np.vander(np.arange(start, stop) / count, len(terms))
        past = [changes[start - lag : stop - lag] for lag in range(1, most + 1)]
        return np.column_stack([trend, values[start:stop], *past, changes[start:stop]])

    factor = factor_of(rows, most, count - 1)
    if (np.abs(np.diag(factor)) <= 1e-9 * np.linalg.norm(factor, axis=0)).any():
        raise _no_noise(name)
    squares = np.cumsum(factor[::-1, -1] ** 2)[::-1][len(terms) + 1 :]
    criterion = (count - 1 - most) * np.log(squares) + 2 * np.arange(most + 1)
    return int(criterion.argmin()) if given is None else given


def _no_noise(name: str) -> DataError:
    return DataError(
        f"'{name}' follows an exact rule, as a constant, a trend or a dummy does, so it cannot be "
        "tested for a unit root. Leave it out."
    )


def _verdict(no_root: Array, not_stationary: Array) -> str:
    """From whether ADF and KPSS reject in the level, the level with trend, and the difference."""
    stationary = no_root & ~not_stationary
    if stationary[0]:
        return "stationary"
    if stationary[1]:
        return "stationary around a linear trend"
    if no_root[:2].any():
        return "unclear: both tests reject; a break or long memory can do that"
    if not not_stationary[0]:
        return "unclear: neither test rejects; the sample is too short to tell"
    if not no_root[2]:
        return f"{_UNIT_ROOT}, and perhaps a second: the differences are persistent too"
    if not not_stationary[1]:
        return "unclear: a unit root, or stationary around a linear trend"
    if not_stationary[2]:
        return f"{_UNIT_ROOT}: the differences have none, but their mean may shift"
    return f"{_UNIT_ROOT}: stationary in differences"
