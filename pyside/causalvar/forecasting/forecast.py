"""Forecasts and scenarios, with their intervals."""

from collections.abc import Sequence
from typing import Literal

from causalvar.cases.verbs import by_case
from causalvar.core.calls import remembers_call
from causalvar.core.recipe import provider
from causalvar.core.types import Data, Workers
from causalvar.forecasting.linear import linear_outlook
from causalvar.forecasting.outlook import question_of
from causalvar.forecasting.result import Forecast
from causalvar.models.base.model import Model


@by_case()
@remembers_call
def forecast(
    model: Model,
    horizon: int,
    *,
    level: float | Sequence[float] = 0.95,
    exog: Data = None,
    given: Data | Literal["known"] = None,
    shocks: str | Sequence[str] | None = None,
    data: Data = None,
    original: bool = False,
    growth: bool | str | Sequence[str] = False,
    known: bool = False,
    period: Literal["Q", "Y"] | None = None,
    keep_draws: bool = False,
    draws: int = 0,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> Forecast:
    r"""Forecast every variable, freely or in a scenario (Lütkepohl 2005).

    .. math:: \hat y_{T+h} = \sum_j A_j \hat y_{T+h-j} + C d_{T+h}, \qquad
              \mathrm{MSE}(h) = \sum_{s<h} \Phi_s \Sigma \Phi_s'

    The intervals are normal ones. Like those of R's ``vars`` they take the coefficients as known,
    unless there are ``draws``. In a scenario, the smallest shocks that meet the given values are
    added (Waggoner and Zha 1999).

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        The model. Forecasts are of its reduced form, in the levels of its data.
    horizon : int
        The number of rows to forecast; with ``period``, on to the end of the last one's period.
    level : float or list of float
        The coverage of the intervals. Several levels give a fan chart; ``lower`` and ``upper``
        are the first level's.
    exog : table, optional
        The future of the model's exogenous variables. Columns are matched by name, and rows by
        date if both the model and the table have dates. With ``exog_lags`` the lags come from the
        sample; if ``data`` ends elsewhere, give them too, as columns such as ``oil.l1``.
    given : table, dict or "known", optional
        Future values of any variables, in the model's units, with NaN where they are free. Rows
        are matched by date; without dates they begin at the first step, as in
        ``{"rate": [5, 5]}``. A date that names a longer period, as in ``{"rate": {"2010": 2}}``,
        fixes the mean over it. ``"known"`` takes the data's ragged edge as the scenario.
    shocks : str or list of str, optional
        The shocks that alone deliver ``given``; the others vary as usual. By default all do, and
        the identification plays no part: that is what to expect if the path is seen, not what
        follows if a policy sets it.
    data : table, optional
        Start from the end of these rows, with the coefficients as they are. They may be only
        those that follow the sample.
    original : bool
        Undo the logs and differences of `transform`. A forecast whose log is undone is a median.
    growth : bool, str or list of str
        The variables to show as the change of their original level over a year: in percent if
        `transform` took their log.
    known : bool
        Use the values that some columns of the data have after the last complete row. They are
        news of all shocks, and ``given`` comes on top of them.
    period : {"Q", "Y"}, optional
        Show the means over quarters or years, from the one in progress. A column that `bvar`
        aggregates follows its own rule, so that the first quarter is its nowcast.
    keep_draws : bool
        Simulate a future for each draw, and keep them in ``paths``. Without ``draws`` there are
        1,000, which take the coefficients as known.
    draws : int
        Add the coefficients' uncertainty to the intervals, from so many bootstrap or posterior
        draws. The forecast itself stays that of the estimate. A model with stochastic volatility
        or filled values always needs draws: 0 then means 1,000, and the forecast is their mean.
    seed : int, optional
        For the draws. The result records the one used.
    workers : int or dask.distributed.Client, optional
        Threads, or a cluster. By default all cores.
    progress : bool, optional
        Whether to show a bar. By default on a terminal, after a second.

    Returns
    -------
    Forecast
        With ``point``, ``lower``, ``upper`` and ``stderr``, each a table of future dates by
        variables, and ``bands``, which maps each level to its two ends. A scenario adds
        ``shocks``, those that it needs; ``plausibility``, the chance of shocks as large; and
        ``modesty``, their largest effect in standard deviations (Leeper and Zha 2003).
        ``plot`` takes ``response``, ``labels``, ``history`` (the number of past rows to show),
        ``beside`` (other forecasts, by label), ``name`` and, in a panel, ``unit``.

    See Also
    --------
    backtest : How well a model has forecast.
    bvar : A prior for large models.

    References
    ----------
    Leeper and Zha (2003)
    Lütkepohl (2005)
    Waggoner and Zha (1999)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> ahead = cv.forecast(model, 8, level=[0.9, 0.68, 0.5])
    >>> ahead.point.shape
    (8, 2)
    >>> cv.forecast(model, 8, given={"rate": [0.5, 1.0]}).shocks.shape
    (8, 2)
    >>> years = cv.forecast(model, 5, given={"rate": {"2010": 1}}, period="Y", keep_draws=True)
    >>> years.paths.shape
    (1000, 2, 2)
    """
    arguments = locals().copy()
    if isinstance(model, Model) and (own := provider(model.recipe, "forecast")):
        return own(**arguments)
    question = question_of(**arguments)
    return linear_outlook(model, question).forecast(question)
