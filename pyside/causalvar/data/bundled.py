"""The US data that statsmodels ships."""

import importlib.metadata

import numpy as np
import pandas as pd

_COLUMNS = {
    "realgdp": "gdp",
    "realcons": "consumption",
    "realinv": "investment",
    "cpi": "prices",
    "unemp": "unemployment",
    "tbilrate": "rate",
    "m1": "money",
}


def us_macro() -> pd.DataFrame:
    """Quarterly US data, 1959Q1 to 2009Q3, from statsmodels (sources: FRED and the BLS).

    Returns
    -------
    DataFrame
        ``unemployment`` and the three-month bill ``rate`` in percent; real ``gdp``,
        ``consumption`` and ``investment``, consumer ``prices`` and ``money`` (M1) as 100 times
        their logs.

    See Also
    --------
    causalvar.read

    Examples
    --------
    >>> import causalvar as cv
    >>> cv.datasets.us_macro().shape
    (203, 7)
    """
    # Reading the file spares the second that importing statsmodels takes.
    package = importlib.metadata.distribution("statsmodels")
    raw = pd.read_csv(str(package.locate_file("statsmodels/datasets/macrodata/macrodata.csv")))
    data = raw[list(_COLUMNS)].rename(columns=_COLUMNS).astype(float)
    logged = data.columns.difference(["unemployment", "rate"])
    data[logged] = 100 * np.log(data[logged])
    return data.set_axis(pd.period_range("1959Q1", periods=len(data), freq="Q", name="date"))
