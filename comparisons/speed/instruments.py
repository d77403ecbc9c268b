"""A draw with an instrument against a Cholesky draw, and projections against statsmodels.

Run as ``python -m comparisons.speed.instruments``.
"""

import warnings
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm

import causalvar as cv
from comparisons.output import show
from comparisons.speed.measure import ratio

_HORIZON = 20


def _data(k: int, rows: int) -> tuple[pd.DataFrame, pd.Series]:
    data = cv.simulate(cv.var_process([0.6 * np.eye(k)]), rows, seed=1)
    news = data.iloc[:, 0] - 0.6 * data.iloc[:, 0].shift()
    return data, news + np.random.default_rng(0).standard_normal(rows)


def draw_ratio(k: int, lags: int, rows: int, share: float, rounds: int = 7) -> float:
    """The time of default bands with an instrument, over that of a Cholesky order's."""
    data, instrument = _data(k, rows)
    model = cv.var(data, lags)
    instrument.iloc[: round(rows * (1 - share))] = np.nan
    proxy = cv.proxy_svar(model, instrument, data.columns[0])
    options: dict[str, Any] = {"draws": 2000, "seed": 1, "workers": 1}
    return ratio(
        lambda: cv.irf(proxy, _HORIZON, **options),
        lambda: cv.irf(model, _HORIZON, **options),
        rounds,
    )


def by_statsmodels(data: pd.DataFrame, lags: int, cov: str) -> np.ndarray:
    """The standard errors of a plain loop over horizons and responses."""
    values = data.to_numpy()
    lags += cov == "augmented"
    lagged = [values[lags - lag : -lag] for lag in range(1, lags + 1)]
    regressors = sm.add_constant(np.hstack([values[lags:, :1], *lagged]), prepend=False)
    errors = np.empty((_HORIZON + 1, values.shape[1]))
    for h, response in np.ndindex(errors.shape):
        outcome = values[lags + h :, response]
        kind = ("HC1", None) if cov == "augmented" else ("HAC", {"maxlags": h + 1})
        errors[h, response] = sm.OLS(outcome, regressors[: len(outcome)]).fit("pinv", *kind).bse[0]
    return errors


def projection_ratio(lags: int, rows: int, cov: Any, rounds: int = 5) -> float:
    """The loop's time over ours, for 7 variables at 21 horizons."""
    data = _data(7, rows)[0]

    def ours() -> Any:
        return cv.local_projections(data, data.columns[0], horizon=_HORIZON, lags=lags, cov=cov)

    np.testing.assert_allclose(ours().stderr[..., 0], by_statsmodels(data, lags, cov), atol=1e-9)
    return ratio(lambda: by_statsmodels(data, lags, cov), ours, rounds)


def main() -> None:
    """Print both tables."""
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    sizes = [(2, 1, 400, 0.5), (3, 2, 200, 1.0), (4, 12, 400, 0.67), (7, 4, 400, 1.0)]
    columns = ["variables", "lags", "rows", "share with instrument", "ratio"]
    draws = pd.DataFrame([(*size, draw_ratio(*size)) for size in sizes], columns=columns)
    show("A draw with an instrument, over a Cholesky draw", draws, 2)
    cases = [(4, 400, "augmented"), (4, 400, "newey-west"), (4, 200, "augmented")]
    cases.append((12, 400, "augmented"))
    rows = [(*case, projection_ratio(*case)) for case in cases]
    table = pd.DataFrame(rows, columns=["lags", "rows", "cov", "ratio"])
    show("A loop over statsmodels, over local_projections", table, 1)


if __name__ == "__main__":
    main()
