"""Unit-root and stationarity tests of each variable."""

import math

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import flag, whole
from causalvar.core.errors import DataError, listed
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array, Data
from causalvar.data.dates.labels import span
from causalvar.data.prepare import prepare
from causalvar.diagnostics.auxiliary import factor_of
from causalvar.models.base.model import Model

_FEWEST_ROWS = 12
# Schwert's rule passes this at 7,000 rows, and the cost grows with its square.
_MOST_LAGS = 36
_COLUMNS = ["variable", "form", "adf", "adf_pvalue", "adf_lags", "kpss", "kpss_pvalue", "kpss_lags"]
_UNIT_ROOT = "unit root"
# The critical values of Kwiatkowski, Phillips, Schmidt and Shin (1992) at these levels.
_KPSS_LEVELS = (0.10, 0.05, 0.025, 0.01)
_KPSS_CRITICAL = {1: (0.347, 0.463, 0.574, 0.739), 2: (0.119, 0.146, 0.176, 0.216)}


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
            f"Add rows{' or test fewer lags' * bool(lags)}."
        )
    rows, verdicts = [], {}
    for name, values in zip(sample.names, sample.values[run].T, strict=True):
        forms = {
            "level": (values, 1),
            "level with trend": (values, 2),
            "difference": (np.diff(values), 1),
        }
        if not flag(constant, "constant"):
            forms["level, no constant"] = values, 0
            forms["difference, no constant"] = np.diff(values), 0
        own = [(name, form, *_tests(name, *case, lags)) for form, case in forms.items()]
        tests = pd.DataFrame(own[:3], columns=_COLUMNS)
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


def _tests(name: str, values: Array, terms: int, lags: int | None) -> tuple[float, ...]:
    """Both tests, with ``terms`` powers of time: none, a constant, or a trend too."""
    from statsmodels.tsa.adfvalues import mackinnonp

    centred = values - values.mean()
    if not np.abs(centred).max() > 1e-13 * np.abs(values).max():
        raise _no_noise(name)
    standard = (centred if terms else values) / centred.std()
    lags = _choose_lags(name, standard, terms) if lags is None else lags
    factor = _adf_factor(name, standard, terms, lags)
    # The level's t-ratio is read off the factor once the level is its last regressor.
    last = np.linalg.qr(np.c_[np.delete(factor, [terms, -1], 1), factor[:, [terms, -1]]], "r")
    freedom = len(values) - 1 - lags - (terms + 1 + lags)
    adf = float(last[-2, -1] * np.sign(last[-2, -2]) / abs(last[-1, -1]) * math.sqrt(freedom))
    pvalue = float(mackinnonp(adf, regression=("n", "c", "ct")[terms]))
    return adf, pvalue, lags, *(_kpss(standard, terms) if terms else (math.nan,) * 3)


def _adf_factor(name: str, values: Array, terms: int, lags: int) -> Array:
    """The triangular factor of the terms, the level, the lagged changes and the change."""
    count, changes = len(values), np.diff(values)

    def rows(start: int, stop: int) -> Array:
        trend = np.vander(np.arange(start, stop) / count, terms)
        past = [changes[start - lag : stop - lag] for lag in range(1, lags + 1)]
        return np.column_stack([trend, values[start:stop], *past, changes[start:stop]])

    factor = factor_of(rows, lags, count - 1)
    if (np.abs(np.diag(factor)) <= 1e-9 * np.linalg.norm(factor, axis=0)).any():
        raise _no_noise(name)
    return factor


def _choose_lags(name: str, values: Array, terms: int) -> int:
    """AIC's choice as statsmodels makes it, but from one QR decomposition and not one for each."""
    count = len(values)
    most = min(math.ceil(12 * (count / 100) ** 0.25), count // 4, _MOST_LAGS)
    squares = np.cumsum(_adf_factor(name, values, terms, most)[::-1, -1] ** 2)[::-1][terms + 1 :]
    return int(((count - 1 - most) * np.log(squares) + 2 * np.arange(most + 1)).argmin())


def _kpss(values: Array, terms: int) -> tuple[float, float, int]:
    """The statistic, its p-value, and the bandwidth of Hobijn, Franses and Ooms (1998)."""
    count = len(values)
    trend = np.vander(np.arange(count) / count, terms)
    errors = values - trend @ np.linalg.lstsq(trend, values)[0]
    steps = np.arange(1, int(count ** (2 / 9)) + 1)
    products = 2 * np.array([errors[step:] @ errors[:-step] for step in steps])
    # The differences of a few spikes have no long-run variance, and so no finite bandwidth.
    with np.errstate(divide="ignore"):
        ratio = (steps @ products) / (errors @ errors + products.sum())
    lags = int(min(1.1447 * (ratio**2 * count) ** (1 / 3), count - 1))
    # Bartlett's weights are those of squared moving sums.
    sums = np.cumsum(np.pad(errors, (lags + 1, lags)))
    variance = np.sum((sums[lags + 1 :] - sums[: -lags - 1]) ** 2) / (lags + 1)
    statistic = float(np.sum(np.cumsum(errors) ** 2) / (count * variance))
    return statistic, float(np.interp(statistic, _KPSS_CRITICAL[terms], _KPSS_LEVELS)), lags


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
