"""The whole job in one call."""

import contextlib
import dataclasses
import hashlib
import importlib.metadata
import os
import platform
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from causalvar.causality.geweke import geweke
from causalvar.causality.table import causality_table
from causalvar.core import limits
from causalvar.core.arguments import flag, probability, whole
from causalvar.core.errors import CausalVarError, CausalVarWarning, ModelError
from causalvar.core.seeds import resolve_seed
from causalvar.core.types import Data, Workers
from causalvar.diagnostics.diagnose import diagnose
from causalvar.diagnostics.structure import check_structure
from causalvar.diagnostics.unit_roots import unit_roots
from causalvar.discovery.discover import discover
from causalvar.discovery.gets import gets
from causalvar.dynamics.fevd import fevd
from causalvar.dynamics.historical import historical_decomposition
from causalvar.dynamics.irf import Responses, irf
from causalvar.models.build import NEAR_ONE
from causalvar.models.design import lag_label
from causalvar.models.johansen import johansen
from causalvar.models.lags import compare_lags
from causalvar.models.model import SVAR, VECM, Model
from causalvar.models.svar import svar
from causalvar.resampling.arrow_support import arrow_support
from causalvar.study import witnesses
from causalvar.study.findings import findings_of
from causalvar.study.options import (
    SEARCHES,
    chosen_data,
    fit_model,
    identify_shocks,
    model_options,
    scheme_options,
)
from causalvar.study.study import Study

UNREDUCED = "unreduced VAR"
_INNER_LEVEL = 0.68
_SUPPORT_DRAWS, _RIVALS, _FEEDBACK_PAIRS = 200, 2, 3
# The responses alone have the square of this many panels.
_MOST_VARIABLES = 30


def analyze(
    data: Data = None,
    *,
    columns: str | Sequence[str] | None = None,
    exog: str | Sequence[str] | None = None,
    log: str | Sequence[str] | None = None,
    diff: str | Sequence[str] | None = None,
    start: Any = None,
    end: Any = None,
    lags: int | str = "aic",
    trend: str = "const",
    season: int | None = None,
    rank: int | str | None = None,
    identify: str | None = None,
    order: str | Sequence[str] | None = None,
    tiers: str | Sequence[Sequence[str]] | None = None,
    break_date: Any = None,
    horizon: int = 20,
    draws: int = 1000,
    level: float = 0.95,
    crosscheck: bool = False,
    out: str | os.PathLike[str] | None = None,
    seed: int | None = None,
    workers: Workers = None,
    scheduler: str | None = None,
    progress: bool | None = None,
) -> Study:
    """Do a whole study: fit, test, find the structure, and trace the shocks.

    It runs `var` or `vecm`, `diagnose`, `causality_table`, `geweke`, `discover` or `svar`, `irf`,
    `fevd` and `historical_decomposition`, and sets the four searches against one another. Their
    pages give the equations. An optional part that fails is recorded, and does not lose the rest.

    Parameters
    ----------
    data : DataFrame, array, dict, polars or Arrow table, or path, optional
        By default the bundled US data, with ``rate`` and ``money`` in a later tier than the rest.
    columns, exog : list of str, optional
        The columns to model, by default all, and those to take as exogenous.
    log, diff : list of str or "all", optional
        The columns to turn into 100 times their logs, and then those to difference.
    start, end : date, optional
        The first and last dates to use.
    lags : int or {"aic", "hq", "sc", "fpe"}
        The lag order, or the criterion that chooses it.
    trend : str
        The deterministic terms, as in `var`, or with a rank as in `vecm`.
    season : int, optional
        The number of seasons, for centred dummies.
    rank : int or "auto", optional
        Fit a VECM of this rank, or of the one that the trace test chooses.
    identify : str, optional
        A search (``gets``, ``graph``, ``chain``, ``shape``), or ``cholesky``, ``long-run``,
        ``independent`` or ``volatility``. By default ``gets``, unless ``order`` or ``break_date``
        is given.
    order : list of str, optional
        The Cholesky order.
    tiers : list of lists of str, or text, optional
        Groups of names, as in `discover`, or a text such as ``"gdp, prices < rate"``.
    break_date : date, optional
        The first date of the second regime of variances.
    horizon : int
        The last horizon of the responses.
    draws : int
        The number of bootstrap draws; 0 gives no bands.
    level : float
        The coverage of the outer bands. The inner ones have 68%.
    crosscheck : bool
        Also compare the model with R's vars.
    out : str or path, optional
        A folder to write the report to.
    seed : int, optional
        The seed of all draws.
    workers : int or Dask client, optional
        By default all cores.
    scheduler : str, optional
        The address of a Dask scheduler to draw on.
    progress : bool, optional
        By default a bar appears on a terminal after a second.

    Returns
    -------
    Study
        With ``findings``, ``model``, ``structure``, ``responses``, ``variance`` and the other
        parts. Its ``write`` makes the report.

    Examples
    --------
    >>> import causalvar as cv
    >>> study = cv.analyze(columns=["unemployment", "rate"], lags=2, draws=50, seed=0)
    >>> study.structure.order
    ['unemployment', 'rate']
    """
    frame, outside = chosen_data(data, columns, exog)
    limits.within_limit(
        frame.shape[1] - len(outside),
        _MOST_VARIABLES,
        "variables in a study",
        "Choose some with columns=.",
    )
    shaping = {"log": log, "diff": diff, "start": start, "end": end, "lags": lags, "rank": rank}
    options = model_options(
        list(frame.columns), **shaping, exog=outside or None, trend=trend, season=season
    )
    model = fit_model(frame, options)
    scheme = {"identify": identify, "order": order, "tiers": tiers, "break_date": break_date}
    options |= scheme_options(model.names, **scheme, bundled=data is None)
    options |= {
        "horizon": whole(horizon, "horizon", 0, limits.HORIZON),
        "draws": whole(draws, "draws", 0, limits.DRAWS),
        "level": probability(level, "level"),
        "crosscheck": flag(crosscheck, "crosscheck"),
        "seed": resolve_seed(seed),
    }
    structure = identify_shocks(model, options)
    agreement = None
    if crosscheck:
        import causalvar_r

        # Before the draws, so that a missing R is known at once.
        agreement = causalvar_r.crosscheck(structure)
    with _cluster(scheduler, workers) as workers:
        drawing = {"seed": options["seed"], "workers": workers, "progress": progress}
        levels = list(dict.fromkeys([options["level"], _INNER_LEVEL]))
        responses = irf(
            structure, options["horizon"], draws=options["draws"], level=levels, **drawing
        )
        parts = _Parts(model, structure, options, drawing)
        with warnings.catch_warnings(action="ignore", category=CausalVarWarning):
            optional = parts.of_the_model() | parts.of_the_structure()
    study = Study(
        findings={},
        data=frame,
        options=options,
        model=model,
        structure=structure,
        responses=responses,
        variance=fevd(structure, max(options["horizon"], 1)),
        crosscheck=agreement,
        failures=parts.failures,
        versions=_versions() | (agreement.versions if agreement else {}),
        checksum=_checksum(frame),
        seed=options["seed"],
        notes=tuple(f"{part} could not be computed: {why}" for part, why in parts.failures.items()),
        **optional,
    )
    study = dataclasses.replace(study, findings=findings_of(study))
    if out is not None:
        study.write(out)
    return study


class _Parts:
    """The optional parts of a study. One that fails leaves None, and its reason in ``failures``."""

    def __init__(
        self, model: Model, structure: SVAR, options: dict[str, Any], drawing: dict[str, Any]
    ) -> None:
        self.model, self.structure, self.options, self.drawing = model, structure, options, drawing
        self.failures: dict[str, str] = {}

    def attempt(self, name: str, compute: Callable[[], Any], applies: Any = True) -> Any:
        if not applies:
            return None
        try:
            return compute()
        except Exception as fault:
            known = isinstance(fault, CausalVarError)
            self.failures[name] = str(fault) if known else f"{type(fault).__name__}: {fault}"
            return None

    def of_the_model(self) -> dict[str, Any]:
        model, several = self.model, len(self.model.names) > 1
        dynamic = several and model.lags > 0
        # With roots near one, an untested extra lag keeps the tests valid (Toda and Yamamoto).
        extra = int(dynamic and not isinstance(model, VECM) and model.roots[0] > NEAR_ONE)
        causality = self.attempt(
            "causality", lambda: causality_table(model, extra_lags=extra), dynamic
        )
        stable = causality is not None and causality.table["geweke"].notna().all()
        return {
            "lag_choice": self.attempt(
                "lag_choice", lambda: compare_lags(model._fit.design.sample, None)
            ),
            "unit_roots": self.attempt("unit_roots", lambda: unit_roots(model)),
            "cointegration": self.attempt("cointegration", self._rank_tests, dynamic),
            "diagnostics": self.attempt("diagnostics", lambda: diagnose(model, **self.drawing)),
            "causality": causality,
            "feedback": self.attempt("feedback", lambda: self._feedback(causality.table), stable)
            or [],
        }

    def _rank_tests(self) -> Any:
        sample, trend = self.model._fit.design.sample, self.options["trend"]
        data = pd.DataFrame(sample.values, sample.index, list(sample.names))
        exog = pd.DataFrame(sample.exog, sample.index, list(sample.exog_names))
        case = "both" if trend == "trend" else trend
        return johansen(
            data,
            self.model.lags,
            trend=case,
            season=sample.season,
            exog=exog if exog.size else None,
        )

    def _feedback(self, table: pd.DataFrame) -> list[Any]:
        pairs: dict[frozenset[str], Any] = {}
        for row in table.sort_values("pvalue", kind="stable").itertuples():
            pairs.setdefault(frozenset((row.cause, row.effect)), (row.cause, row.effect))
        return [geweke(self.model, *pair) for pair in list(pairs.values())[:_FEEDBACK_PAIRS]]

    def of_the_structure(self) -> dict[str, Any]:
        model, structure, options = self.model, self.structure, self.options
        several, recursive = len(model.names) > 1, hasattr(structure, "parents")
        searched = options["identify"] in SEARCHES
        searches = {options["identify"]: structure} if searched else {}
        for method in SEARCHES:
            if method not in searches:
                found = self.attempt(
                    f"the {method} search",
                    partial(discover, model, method, tiers=options["tiers"]),
                    several,
                )
                searches |= {} if found is None else {method: found}

        def examine() -> pd.DataFrame:
            free = discover(model) if options["tiers"] else searches["gets"]
            return witnesses.examine_arrows(structure, searches["gets"], free)

        draws = min(options["draws"], _SUPPORT_DRAWS)
        has_zeros = options["identify"] not in ("independent", "volatility")
        return {
            "history": self.attempt("history", lambda: historical_decomposition(structure)),
            "support": self.attempt(
                "support",
                lambda: arrow_support(structure, draws=draws, **self.drawing),
                searched and several and draws,
            ),
            "structure_check": self.attempt(
                "structure_check", lambda: check_structure(structure), several and has_zeros
            ),
            "searches": self.attempt(
                "searches", lambda: witnesses.compare_searches(searches), several and searches
            ),
            "cross_examination": self.attempt(
                "cross_examination", examine, several and recursive and "gets" in searches
            ),
            "alternatives": self.attempt("alternatives", self._alternatives, searched) or {},
        }

    def _alternatives(self) -> dict[str, Responses]:
        model, structure = self.model, self.structure
        others: dict[str, Any] = {UNREDUCED: svar(model, order=structure.order)}
        terms = list(np.array(model.coef.index)[model._fit.design.deterministic])
        for place, arrows in enumerate(structure.rivals["arrows"][:_RIVALS], start=1):
            parents = {
                name: [cause for cause, effect in arrows if effect == name] for name in model.names
            }
            rival = svar(model, parents=parents)
            keep = [*terms, *{lag_label(cause, 0): None for cause, _ in arrows}]
            reduces = self.options["identify"] in ("gets", "shape")
            others[f"rival {place}"] = gets(rival, keep=keep) if reduces else rival
        return {
            name: irf(other, self.options["horizon"], draws=0) for name, other in others.items()
        }


@contextlib.contextmanager
def _cluster(scheduler: str | None, workers: Workers) -> Iterator[Workers]:
    if scheduler is None:
        yield workers
        return
    if workers is not None:
        raise ModelError("give workers= or scheduler=, not both.")
    try:
        from distributed import Client
    except ImportError:
        raise ModelError("scheduler= needs Dask: run 'pip install distributed'.") from None
    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as fault:
        raise ModelError(f"no Dask scheduler answers at '{scheduler}' ({fault}).") from None
    with client:
        yield client


def _versions() -> dict[str, str]:
    packages = ("causalvar", "numpy", "scipy", "pandas", "numba")
    return {name: importlib.metadata.version(name) for name in packages} | {
        "Python": platform.python_version()
    }


def _checksum(frame: pd.DataFrame) -> str:
    return hashlib.sha256(frame.to_csv(index_label=False, lineterminator="\n").encode()).hexdigest()
