"""Local projections: a regression for each horizon, in place of a VAR."""

import dataclasses
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import choice, number, positions, whole
from causalvar.core.errors import ModelError, counted, listed
from causalvar.core.types import Data, Workers
from causalvar.core.workers import map_pieces
from causalvar.data.frames import as_floats
from causalvar.data.prepare import aligned_by_unit, prepare
from causalvar.data.runs.panel import names_units, split_units
from causalvar.dynamics.estimate import cumulated_places, cumulated_title, period_of
from causalvar.identification.instruments.anderson_rubin import confidence_sets, unbounded_notes
from causalvar.identification.instruments.instrument import Instrument, matched
from causalvar.models.base.design import Design
from causalvar.models.base.design_checks import singularity_notes
from causalvar.models.base.sampler import Settings
from causalvar.projections import bands as bands_by
from causalvar.projections.doubts import doubts
from causalvar.projections.regressions import Regressions
from causalvar.projections.result import Projections
from causalvar.projections.studentized import drawn_ratios, studentized_bands
from causalvar.resampling.intervals import checked_levels
from causalvar.resampling.settings import settings_for

Covariance: TypeAlias = Literal["augmented", "newey-west", "driscoll-kraay"]
Interval: TypeAlias = Literal["pointwise", "joint", "anderson-rubin"]

_KINDS = {
    "pointwise": "bands",
    "joint": "joint (sup-t) bands",
    "anderson-rubin": "Anderson-Rubin sets",
}


def local_projections(
    data: Data,
    impulse: str,
    *,
    horizon: int = 20,
    size: float = 1.0,
    lags: int = 4,
    before: str | Sequence[str] | None = None,
    instrument: Data = None,
    cov: Covariance = "augmented",
    hac_lags: int | None = None,
    cumulative: bool | str | Sequence[str] = False,
    level: float | Sequence[float] = 0.95,
    interval: Interval = "pointwise",
    exog: Data = None,
    exclude: Any = None,
    by: str | None = None,
    draws: int = 0,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> Projections:
    r"""Estimate each response at each horizon by a regression of its own (Jordà 2005).

    .. math:: y_{t+h} = \beta_h x_t + \gamma_h' w_t + \xi_{t+h}

    x is the impulse. The controls w are a constant, the lags of every column, and the current
    values of ``before`` and ``exog``. Each horizon uses every row that it can. Projections are
    less biased than a VAR with too few lags, and noisier than one with enough.

    Parameters
    ----------
    data : table
        The variables, the impulse among them.
    impulse : str
        The column that moves.
    horizon : int
        The last horizon; the first is 0.
    size : float
        By how much the impulse moves.
    lags : int
        The lags of every column among the controls.
    before : list of str, optional
        The variables to which the impulse may react within the period, as those before it in a
        Cholesky order. They do not respond on impact.
    instrument : Series, table or str, optional
        One or more instruments for the impulse, which give two-stage least squares. They are
        matched by date, and may be short or have holes. A column of ``data`` that is named here is
        neither a response nor a control.
    cov : {"augmented", "newey-west", "driscoll-kraay"}
        "augmented" adds one lag and uses HC1 errors, which also hold on persistent data (Montiel
        Olea and Plagborg-Møller 2021). "driscoll-kraay" is Newey-West's estimator after adding up
        the units of each date, for a panel whose units share shocks.
    hac_lags : int, optional
        The bandwidth of the last two. By default one more than the horizon.
    cumulative : bool or list of str
        Project the sum over horizons 0 to h: of all variables, or of those named.
    level : float or list of float
        The coverage of the bands. ``lower`` and ``upper`` are the first level's.
    interval : {"pointwise", "joint", "anderson-rubin"}
        Joint (sup-t) bands hold over all horizons of a response at once. Anderson-Rubin sets, for
        one instrument, hold however weak it is, and may have infinite ends.
    exog : table, optional
        Further controls that enter at date t alone, such as a trend.
    exclude : date, span, list of these, or "missing", optional
        Dates that count as unobserved, such as ``"2020-03..2020-12"``: no equation uses them, on
        its left or as a lag. ``"missing"`` stands for every row with a hole.
    by : str, optional
        The column that names the unit (country, trial) in a long table. Units share all
        coefficients but the constant, and no lag or lead crosses from one to the next.
    draws : int
        Above 0, the bands' critical values come from so many bootstrap samples of a VAR, and not
        from the normal distribution. That covers better on persistent data. It is for
        ``cov="augmented"`` without an instrument.
    seed : int, optional
        The same seed gives the same numbers on any number of workers.
    workers : int or Dask client, optional
        By default all cores.
    progress : bool, optional
        By default a bar appears on a terminal after a second.

    Returns
    -------
    Responses
        As from `irf`, with one shock. It adds ``stderr``, shaped like ``point``; ``nobs``, by
        horizon; and with an instrument ``first_stage``, a table of ``f robust_f`` by horizon.
        ``plot(beside={"VAR": responses})`` sets it against a VAR's of the same ``size``.

    See Also
    --------
    irf, proxy_svar

    References
    ----------
    Driscoll and Kraay (1998)
    Jordà (2005)
    Montiel Olea and Plagborg-Møller (2021)
    Newey and West (1987)

    Examples
    --------
    >>> import causalvar as cv
    >>> data = cv.datasets.us_macro()[["unemployment", "rate"]]
    >>> cv.local_projections(data, "rate", horizon=12, before="unemployment").stderr.shape
    (13, 2, 1)
    """
    horizon, levels = whole(horizon, "horizon", 0, limits.HORIZON), checked_levels(level)
    cov, interval = choice(cov, "cov", get_args(Covariance)), choice(interval, "interval", _KINDS)
    frame, instrument = _split(data, instrument, by)
    sample, notes = prepare(frame, exog=exog, exclude=exclude, by=by)
    names = list(sample.names)
    regressions = Regressions(
        sample=sample,
        **_roles(impulse, before, names),
        cumulated=cumulated_places(cumulative, names),
        lags=whole(lags, "lags", 0, limits.LAGS) + (cov == "augmented"),
        instrument=None if instrument is None else matched(instrument, sample, frame.index),
        cov=cov,
        hac_lags=_bandwidth(hac_lags, cov, len(sample.values)),
    )
    notes += _instrument_notes(regressions.instrument, sample.row_labels, interval)
    settings = settings_for(0, draws, seed=seed, workers=workers, progress=progress)
    if settings.draws and (cov != "augmented" or instrument is not None):
        raise ModelError("draws is for cov='augmented', without an instrument.")
    limits.within_limit(len(names) * regressions.lags, limits.REGRESSORS, "regressors")
    cells = sample.values.size * max(horizon + 1, regressions.lags)
    limits.within_limit(cells, limits.CELLS // 2, "rows times responses", "Ask for fewer horizons.")
    regressions.require_rows(horizon)
    notes += singularity_notes(Design(sample=sample, lags=0))
    if not (size := number(size, "size")):
        raise ModelError("size must not be 0.")
    return _sized(_estimated(regressions, horizon, levels, interval, settings, notes), size)


def _sized(result: Projections, size: float) -> Projections:
    def scaled(sets: Any) -> Any:
        turn = 1 if size > 0 else -1
        return sets and {key: (size * a, size * b)[::turn] for key, (a, b) in sets.items()}

    words = "one unit" if size == 1 else f"{size:g} units"
    return dataclasses.replace(
        result,
        point=size * result.point,
        stderr=abs(size) * result.stderr,
        bands=scaled(result.bands),
        gaps=scaled(result.gaps),
        _sizes=np.array([size]),
        _title=result._title.replace("one unit", words, 1),
    )


def _split(data: Data, instrument: Any, by: str | None) -> tuple[pd.DataFrame, Any]:
    """The data, and the instrument, which may be some of their columns by name."""
    rest, units = (data, None) if by is None else split_units(data, by)
    frame = as_floats(rest, "data")
    is_file = isinstance(instrument, str) and "." in instrument and instrument not in frame
    names = [instrument] if isinstance(instrument, str) and not is_file else instrument
    if isinstance(names, list | tuple) and names and all(isinstance(n, str) for n in names):
        columns = frame.columns[positions(names, list(frame.columns), "instrument")]
        frame, instrument = frame.drop(columns=columns), frame[columns]
    if by is None:
        return frame, instrument
    if instrument is not None and not names_units(instrument, by):
        table = aligned_by_unit(instrument, frame, "instrument", by, units)
        instrument = table.assign(**{by: units})
    return frame.assign(**{by: units}), instrument


def _roles(impulse: Any, before: Any, names: list[str]) -> dict[str, Any]:
    places = positions(impulse, names, "impulse")
    earlier = positions([] if before is None else before, names, "before")
    if len(places) != 1:
        raise ModelError("impulse must name one column.")
    if places[0] in earlier:
        raise ModelError(f"the impulse '{names[places[0]]}' cannot be among before.")
    return {"impulse": places[0], "before": earlier}


def _bandwidth(hac_lags: Any, cov: str, rows: int) -> int | None:
    if cov != "augmented":
        return None if hac_lags is None else whole(hac_lags, "hac_lags", 0, rows - 1)
    if hac_lags is not None:
        raise ModelError("hac_lags is for cov='newey-west'. Augmented projections need none.")
    return 0


def _instrument_notes(instrument: Instrument | None, index: pd.Index, interval: str) -> list[str]:
    if interval == "anderson-rubin" and (instrument is None or len(instrument.names) > 1):
        raise ModelError("interval='anderson-rubin' needs exactly one instrument.")
    if instrument is None:
        return []
    instrument.checked_on(index)
    return instrument.code_notes(index)


def _estimated(
    regressions: Regressions,
    horizon: int,
    levels: list[float],
    interval: str,
    settings: Settings,
    notes: list[str],
) -> Projections:
    fits = map_pieces(regressions.at, range(horizon + 1), "projections", heavy=False)
    ratio, robust = bands_by.ratios(regressions, fits), interval == "anderson-rubin"
    stderr, gaps, method = np.sqrt(ratio.own), None, _method(regressions, levels, interval)
    count = 0
    notes += doubts(regressions, fits, stderr[..., 0], robust=robust, drawn=bool(settings.draws))
    if robust:
        bands, gaps = confidence_sets(ratio, levels)
        notes += unbounded_notes(bands, gaps, 1 / ratio.below.max())
    elif settings.draws:
        drawn = drawn_ratios(regressions, horizon, settings)
        joint, count = interval == "joint", len(drawn.values)
        bands = studentized_bands(ratio.point, stderr, drawn.values, levels, joint=joint)
        method += (
            f" Critical values from {counted(count, 'bootstrap draw')} (seed {settings.seed})."
        )
        notes += drawn.notes
    elif interval == "joint":
        multiples = bands_by.joint_multiples(regressions, fits, levels)
        bands = bands_by.normal_bands(ratio.point, stderr, multiples)
    else:
        bands = bands_by.normal_bands(ratio.point, stderr, bands_by.pointwise_multiples(levels))
    names, instrument = list(regressions.sample.names), regressions.instrument
    title = f"Local projections on one unit of {names[regressions.impulse]}"
    title += f", instrumented by {listed(instrument.names, quote=False)}" if instrument else ""
    first_stage = None
    if instrument:
        first_stage = pd.DataFrame([fit.first_stage for fit in fits], columns=["f", "robust_f"])
    return Projections(
        names=names,
        point=ratio.point,
        bands=bands,
        gaps=gaps,
        draws=None,
        draw_count=count,
        method=method,
        seed=settings.seed if count else None,
        orthogonal=True,
        cumulative=[names[i] for i in regressions.cumulated],
        stderr=stderr,
        nobs=np.array([len(fit.rows) for fit in fits]),
        first_stage=None if first_stage is None else first_stage.rename_axis("horizon"),
        notes=tuple(notes),
        _title=cumulated_title(title, regressions.cumulated, names),
        _shock_names=[names[regressions.impulse]],
        _sizes=np.ones(1),
        _period=period_of(regressions.sample.index),
        _regressions=regressions,
    )


def _method(regressions: Regressions, levels: list[float], interval: str) -> str:
    percents = listed((f"{100 * level:g}%" for level in levels), quote=False)
    lags, width = counted(regressions.lags, "lag"), regressions.hac_lags
    if regressions.cov == "augmented":
        return f"{percents} {_KINDS[interval]} by HC1, with {lags}, of which one is extra."
    bandwidth = f"a bandwidth of {'h + 1' if width is None else width}"
    return (
        f"{percents} {_KINDS[interval]} by {regressions.cov.title()}, with {lags} and {bandwidth}."
    )
