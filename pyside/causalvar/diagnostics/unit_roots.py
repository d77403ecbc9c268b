"""Unit-root and stationarity tests of each variable."""

import math

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import flag, whole
from causalvar.core.errors import DataError, library_warnings, listed
from causalvar.core.notes import Note, code_of
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array, Data
from causalvar.data.prepare import prepare
from causalvar.io.dates.labels import span
from causalvar.models.base.model import Model

_FEWEST_ROWS = 12
# Schwert's rule passes this at 7,000 rows, and the cost grows with its square.
_MOST_LAGS = 36
# Of a series of variance 1, what rounding alone leaves unexplained.
_EXACT = 1e-20
_COLUMNS = ["variable", "form", "adf", "adf_pvalue", "adf_lags", "kpss", "kpss_pvalue", "kpss_lags"]


@record
class UnitRoots(Result):
    """ADF and KPSS tests, and what they say together.

    Attributes
    ----------
    table : DataFrame
        ``variable form adf adf_pvalue adf_lags kpss kpss_pvalue kpss_lags``. The forms are
        ``level``, ``level with trend`` and ``difference``; each has a constant. Those that
        end in ``no constant`` have no KPSS test.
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


def unit_roots(data: Data, *, lags: int | None = None, constant: bool = True) -> UnitRoots:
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
    constant : bool
        False adds ADF tests of the level and the difference without a constant, as ``urca``'s
        ``type = "none"``. KPSS has no such form, and the verdicts do not use them.

    Returns
    -------
    UnitRoots
        With ``table``, and ``verdicts``: what the tests say of each variable, in words.

    See Also
    --------
    johansen, transform

    References
    ----------
    Kwiatkowski, Phillips, Schmidt and Shin (1992)
    Said and Dickey (1984)

    Examples
    --------
    >>> import causalvar as cv
    >>> cv.unit_roots(cv.datasets.us_macro()[["gdp"]]).verdicts["gdp"]
    'unit root: stationary in differences'
    """
    sample, notes = (data._fit.design.sample, []) if isinstance(data, Model) else prepare(data)
    lags = None if lags is None else whole(lags, "lags", 0, limits.LAGS)
    run = max(sample.runs, key=lambda rows: rows.stop - rows.start)
    if sample.is_broken:
        unit = f" of '{sample.row_labels[run.start][0]}'" if sample.units else ""
        notes.append(f"Only the longest unbroken run{unit} was tested, {span(sample.index[run])}.")
    count, needed = run.stop - run.start, max(_FEWEST_ROWS, 2 * (lags or 0) + 7)
    if count < needed:
        raise DataError(
            f"too few rows: these unit-root tests need {needed}, and the data have {count}. "
            f"Add rows{' or test fewer lags' if lags else ''}."
        )
    rows, verdicts = [], {}
    for name, values in zip(sample.names, sample.values[run].T, strict=True):
        forms = {
            "level": (values, "c"),
            "level with trend": (values, "ct"),
            "difference": (np.diff(values), "c"),
        }
        if not flag(constant, "constant"):
            forms["level, no constant"] = values, "n"
            forms["difference, no constant"] = np.diff(values), "n"
        own = [(name, form, *_tests(name, *case, lags)) for form, case in forms.items()]
        tests = pd.DataFrame(own[:3], columns=_COLUMNS)
        verdicts[name] = _verdict(
            *(tests[p].to_numpy() < 0.05 for p in ("adf_pvalue", "kpss_pvalue"))
        )
        rows += own
    integrated = [name for name, verdict in verdicts.items() if code_of(verdict) == "unit_root"]
    if len(integrated) > 1:
        notes.append(
            f"{listed(integrated)} may share trends: test with cv.johansen before differencing "
            "them. A VAR in levels stays consistent either way."
        )
    return UnitRoots(table=pd.DataFrame(rows, columns=_COLUMNS), verdicts=verdicts, notes=(*notes,))


def _tests(name: str, values: Array, terms: str, lags: int | None) -> tuple[float, ...]:
    """Both tests; ``terms`` is "n" for none, "c" for a constant, or "ct" for a trend too."""
    from statsmodels.tsa.stattools import adfuller

    centred, count = values - values.mean(), len(values)
    if not np.abs(centred).max() > 1e-13 * np.abs(values).max():
        raise _no_noise(name)
    standard = (values if terms == "n" else centred) / centred.std()
    most = min(math.ceil(12 * (count / 100) ** 0.25), count // 4, _MOST_LAGS)
    chosen = {"maxlag": most} if lags is None else {"maxlag": lags, "autolag": None}
    # statsmodels warns of every KPSS statistic beyond its table.
    with library_warnings("ignore"), np.errstate(all="ignore"):
        adf, pvalue, _, details = adfuller(standard, regression=terms, store=True, **chosen)
        regression = details.resols
        if regression.model.rank < len(regression.params) or regression.mse_resid < _EXACT:
            raise _no_noise(name)
        stationarity = (math.nan,) * 3 if terms == "n" else _kpss(standard, terms)
    return float(adf), float(pvalue), details.usedlag, *stationarity


def _kpss(values: Array, terms: str) -> tuple[float, ...]:
    """The statistic, its p-value, and the bandwidth of Hobijn, Franses and Ooms (1998)."""
    from statsmodels.tsa.stattools import kpss

    try:
        return tuple(kpss(values, terms))[:3]
    except OverflowError:  # the differences of a few spikes have no long-run variance
        return tuple(kpss(values, terms, nlags=len(values) - 1))[:3]


def _no_noise(name: str) -> DataError:
    return DataError(
        f"'{name}' follows an exact rule, as a constant, a trend or a dummy does, so it cannot be "
        "tested for a unit root. Leave it out."
    )


def _verdict(no_root: Array, not_stationary: Array) -> str:
    """A verdict from ADF's and KPSS's rejections: in level, with trend, and in differences."""
    stationary = no_root & ~not_stationary
    if stationary[0]:
        return Note("stationary", "stationary")
    if stationary[1]:
        return Note("stationary around a linear trend", "stationary")
    if no_root[:2].any():
        return "unclear: both tests reject; a break or long memory can do that"
    if not not_stationary[0]:
        return "unclear: neither test rejects; the sample is too short to tell"
    if not no_root[2]:
        return Note(
            "unit root, and perhaps a second: the differences are persistent too", "unit_root"
        )
    if not not_stationary[1]:
        return "unclear: a unit root, or stationary around a linear trend"
    if not_stationary[2]:
        return Note("unit root: the differences have none, but their mean may shift", "unit_root")
    return Note("unit root: stationary in differences", "unit_root")
