"""Each job here, in vars and in statsmodels, on the same data and one thread."""

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from statsmodels.tsa.api import VAR

import causalvar as cv
from causalvar.core.workers import threads_at_most
from causalvar_r import session
from comparisons.speed.measure import megabytes, seconds
from comparisons.vars.specifications import r_data

HORIZON = 20
_PEERS = Path(__file__).with_name("peers.R")


class Size(NamedTuple):
    """A data set, its lags, and the draws that each side is timed on."""

    data: pd.DataFrame
    lags: int
    draws: int
    search_draws: int
    peer_draws: int


def size_named(name: str) -> Size:
    """``small``: vars' Canada. ``usual``: the US data. ``large``: a simulated sparse SVAR."""
    if name == "small":
        data, counts = r_data("Canada", "vars"), (2, 1000, 1000, 100)
    elif name == "usual":
        data, counts = cv.datasets.us_macro().iloc[:200], (4, 1000, 300, 60)
    else:
        first = 0.5 * np.eye(20) + 0.2 * np.eye(20, k=1)
        impact = np.linalg.inv(np.eye(20) - 0.4 * np.eye(20, k=-1))
        data, counts = (
            cv.simulate(cv.var_process(first, impact=impact), 2000, seed=0),
            (12, 200, 8, 3),
        )
    # Centred, or R's own precision would limit the check of the estimates.
    return Size(data - data.mean(), *counts)


def vars_draw(size: Size) -> float:
    """The seconds of one plain draw of ``vars::irf``."""
    spec = {"y": size.data.to_numpy(), "p": size.lags, "horizon": HORIZON, "runs": size.peer_draws}
    return session.call(_PEERS, "cholesky", spec)["seconds"].item()


class Job(NamedTuple):
    """Our call, how many draws it makes, and each peer's measurement."""

    name: str
    ours: Callable[[], Any]
    draws: int
    in_vars: dict[str, Any] | None
    in_statsmodels: float | None = None


def require_equal(name: str, ours: Any, theirs: Any) -> None:
    """Refuse to time two calls whose estimates differ."""
    error = np.abs(np.squeeze(np.asarray(ours)) - np.squeeze(theirs)).max() / np.abs(theirs).max()
    if not error < 1e-5:
        raise AssertionError(f"{name}: the estimates differ by {error:.1e}")


def jobs(size: Size) -> Iterator[Job]:
    """Every job, with the estimates checked equal wherever a peer computes the same thing."""
    data, lags, k = size.data, size.lags, size.data.shape[1]
    model, values = cv.var(data, lags), data.to_numpy()
    theirs = VAR(values).fit(lags)

    def in_vars(job: str, ours: Any = None, **more: Any) -> dict[str, Any]:
        spec = {"y": values, "p": lags, "horizon": HORIZON, "runs": size.peer_draws, **more}
        measured = session.call(_PEERS, job, spec)
        if ours is not None:
            require_equal(job, ours, measured["value"])
        return measured

    def bands(fitted: Any, draws: int = size.draws, correct: bool = False) -> Callable[..., Any]:
        options = {"draws": draws, "bias_correct": correct, "seed": 0, "workers": 1}
        return partial(cv.irf, fitted, HORIZON, **options)

    def point(fitted: Any) -> Any:
        return cv.irf(fitted, HORIZON, draws=0).point

    require_equal("statsmodels", point(model), theirs.orth_ma_rep(HORIZON))
    yield Job(
        "fit",
        lambda: cv.var(data, lags),
        1,
        in_vars("fit", model.coef),
        seconds(lambda: VAR(data).fit(lags)),
    )
    aic = cv.select_lags(data, lags).table["aic"]
    yield Job(
        "lag choice",
        lambda: cv.select_lags(data, lags),
        1,
        in_vars("lag_choice", aic),
        seconds(lambda: VAR(data).select_order(lags)),
    )
    plain = in_vars("cholesky", point(model))
    simulated = seconds(
        lambda: theirs.irf(HORIZON).errband_mc(orth=True, repl=3 * size.peer_draws)
    ) / (3 * size.peer_draws)
    yield Job("Cholesky bands", bands(model), size.draws, plain, simulated)
    yield Job(
        "Cholesky bands, corrected for bias",
        bands(model, correct=True),
        size.draws,
        plain,
        simulated,
    )

    default = partial(cv.irf, model, HORIZON, draws=size.draws)
    yield Job("the same on every core: the default call", default, size.draws, plain, simulated)
    yield Job(
        "bands over all orders (2)",
        bands(cv.any_order(model), size.search_draws),
        size.search_draws,
        plain,
    )

    mask = (model.tvalues.abs() > 1).to_numpy() | (model.coef.index == "const")[:, None]
    # A chain in A and one more cell in B, so that there is no closed form.
    a = np.where(np.eye(k, k=-1), np.nan, np.eye(k))
    b = np.diag(np.full(k, np.nan))
    b[-1, 1] = np.nan
    others = {
        "restricted bands": ("restricted", cv.restrict(model, mask=mask), {"mask": mask}),
        "AB bands": ("ab", cv.svar(model, a=a, b=b), {"a": a, "b": b}),
        "Blanchard-Quah bands": ("blanchard_quah", cv.svar(model, long_run=True), {}),
        "VECM bands": ("vecm", cv.vecm(data, lags, rank=k // 2), {"rank": k // 2}),
    }
    for name, (job, fitted, more) in others.items():
        peer = in_vars(job, point(fitted), **more)
        yield Job(name, bands(fitted), size.draws, peer)
    yield Job("VECM bands, on every core", partial(bands(fitted), workers=None), size.draws, peer)

    cause = model.names[0]
    tested = in_vars("granger", cv.granger(model, cause).statistic)
    yield Job(
        "Granger bootstrap",
        lambda: cv.granger(model, cause, draws=size.draws, seed=0, workers=1),
        size.draws,
        tested,
    )
    thinned, ordered = in_vars("thinning"), cv.svar(model)
    yield Job("gets (1)", lambda: cv.gets(ordered), 1, thinned)
    yield Job("discover (1)", lambda: cv.discover(model), 1, thinned)
    found = cv.discover(model)
    yield Job(
        "bands that repeat the search (2)",
        bands(found, size.search_draws),
        size.search_draws,
        plain,
    )
    if size.lags * k > 60:
        quick = partial(bands(found, 4 * size.search_draws), reselect="quick")
        yield Job('the same, with `reselect="quick"` (2)', quick, 4 * size.search_draws, plain)
    yield Job(
        "Geweke spectra, all pairs (3)",
        lambda: all_spectra(model),
        1,
        None,
        _all_granger_tests(theirs, k),
    )


def all_spectra(model: Any) -> Any:
    """Every conditional pair's tests, measures and spectrum at 256 frequencies."""
    return cv.causality_table(model)._spectra(np.linspace(0, np.pi, 256))


def _all_granger_tests(fitted: Any, k: int) -> float:
    # One cause's tests are timed, as each of the others costs the same.
    pairs = list(itertools.permutations(range(k), 2))[: k - 1]
    return k * seconds(lambda: [fitted.test_causality(effect, cause) for cause, effect in pairs])


def timings(size: Size) -> pd.DataFrame:
    """One row for each job: microseconds (a draw, for a bootstrap), ratios and peak megabytes."""
    rows = {}
    for job in jobs(size):
        with threads_at_most(1):
            ours, peer = seconds(job.ours) / job.draws, job.in_vars or {}
        rows[job.name] = {
            "µs": 1e6 * ours,
            "vars µs": 1e6 * float(np.squeeze(peer.get("seconds", np.nan))),
            "times vars": float(np.squeeze(peer.get("seconds", np.nan))) / ours,
            "times statsmodels": (job.in_statsmodels or np.nan) / ours,
            "MB": megabytes(job.ours),
            "vars MB": float(np.squeeze(peer.get("megabytes", np.nan))),
        }
    return pd.DataFrame(rows).T.rename_axis("job")
