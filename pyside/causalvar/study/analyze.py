"""The whole job in one call."""

import contextlib
import dataclasses
import hashlib
import importlib.metadata
import os
import platform
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import choice, flag, number, probability, whole
from causalvar.core.errors import CausalVarError, ModelError, collected_warnings, warn
from causalvar.core.progress import bar
from causalvar.core.seeds import resolve_seed
from causalvar.core.types import Data, Workers
from causalvar.core.workers import in_background, thread_count, threads_at_most
from causalvar.dynamics.fevd import fevd
from causalvar.models.base.model import Model
from causalvar.resampling.schemes import SCHEMES, Scheme
from causalvar.study.answer import Answer
from causalvar.study.caveats import failure_notes
from causalvar.study.findings import findings_of
from causalvar.study.optional_parts import OptionalParts, effort
from causalvar.study.options import cumulated, model_options, scheme_options, suits_prior
from causalvar.study.preprocess import chosen_data, fit_model, fit_with_prior
from causalvar.study.study import Study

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
    cumulative: str | Sequence[str] | None = None,
    bootstrap: Scheme = "residual",
    crosscheck: bool = False,
    out: str | os.PathLike[str] | None = None,
    seed: int | None = None,
    workers: Workers = None,
    scheduler: str | None = None,
    progress: bool | None = None,
    exclude: Any = None,
    by: str | None = None,
    missing: Any = None,
    shock: str | None = None,
    instrument: str | Sequence[str] | None = None,
    target: str | Sequence[str] | None = None,
    signs: str | Mapping[str, int] | None = None,
    through: int = 0,
    prior: Literal["minnesota"] | None = None,
    size: float | None = None,
    time_effects: bool = False,
    volatility: Literal["common"] | None = None,
    state: str | None = None,
    no_event: Literal["missing", "zero"] = "missing",
) -> Study:
    """Do a whole study: fit, test, find the structure, and trace the shocks.

    It fits `var` or `vecm` and tests it. It leads with the responses that hold in `any_order` that
    the tiers allow, or with those of the scheme that you give, and allows for its own choice among
    shocks, variables and horizons. What the sure arrows of `weigh` add comes next. It then finds
    the answer again without outlying dates, with other lags and on each half. The four searches
    are shown as candidates. An optional part that fails is recorded, and loses no other.

    Parameters
    ----------
    data : DataFrame, array, dict, polars or Arrow table, path or Study, optional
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
        A search (``gets``, ``graph``, ``chain``, ``shape``), or ``any-order``, ``cholesky``,
        ``long-run``, ``independent``, ``volatility``, ``instrument`` or ``signs``. By default the
        one that the other arguments imply: ``any-order`` with a prior, and otherwise ``gets``.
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
    cumulative : list of str or "all", optional
        The variables whose responses are summed over horizons. By default none, but with long-run
        restrictions those in ``diff``.
    bootstrap : {"residual", "block", "wild", "dates"}
        The scheme of the draws, as in `irf`. Where units share shocks, "residual" draws dates.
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
    exclude : date, span, list of these, or "missing", optional
        Dates that count as unobserved, as in `var`. The difference that follows a span goes too.
    by : str, optional
        The column that names the unit in a long table.
    missing : number, str or list of these, optional
        What stands for a missing value.
    shock : str, optional
        The shock that the report leads with; by default the one with the most clear effects. With
        ``signs``, the name to give it.
    instrument, target : str or list of str, optional
        A column that measures a shock, and the variable whose shock it is, as in `proxy_svar`.
    signs : str or dict, optional
        The signs of one shock's effects, such as ``"rate +, prices -"``, as in `sign_svar`.
    through : int
        The last horizon at which the signs hold.
    prior : {"minnesota"}, optional
        Take the responses from `bvar`. The tests stay those of least squares.
    size : float, optional
        How far the shock moves its own variable on impact, such as 0.25 for a rate, or 10 for 10%
        on a variable in ``log``. By default one standard deviation, or with an instrument one unit.
    time_effects : bool
        In a panel, give each date a constant, as in `var`.
    volatility : {"common"}, optional
        Let one stochastic volatility scale all errors, as in `bvar`. It implies the prior.
    state : str, optional
        A column of true and false. The leading shock's `local_projections` in each state, and
        their difference, are set beside the answer.
    no_event : {"missing", "zero"}
        What an instrument is in a period without an event, as in `proxy_svar`.

    Returns
    -------
    Study
        With ``findings``, ``model``, ``structure``, ``responses``, ``effects``, ``evidence``,
        ``bounds`` and the other parts. With ``out``, the report is written too.

    See Also
    --------
    var, weigh, any_order, discover, diagnose

    References
    ----------
    Geweke (1982)
    Krolzig (2003)
    Reale and Tunnicliffe Wilson (2001)
    Swanson and Granger (1997)

    Examples
    --------
    >>> import causalvar as cv
    >>> study = cv.analyze(columns=["unemployment", "rate"], lags=2, draws=50, seed=0)
    >>> study.structure.order
    ['unemployment', 'rate']
    """
    frame, roles = chosen_data(
        data, columns=columns, exog=exog, by=by, missing=missing, instrument=instrument, state=state
    )
    beside = len([*(roles["exog"] or ()), *(roles["instrument"] or ())]) + bool(roles["by"])
    beside += "state" in roles
    limits.within_limit(
        frame.shape[1] - beside,
        _MOST_VARIABLES,
        "variables in a study",
        "Choose some with columns=.",
    )
    preprocessing = {
        "log": log,
        "diff": diff,
        "start": start,
        "end": end,
        "lags": lags,
        "rank": rank,
    }
    # Options that came after the first releases are recorded only where they are used.
    used = {
        "time_effects": flag(time_effects, "time_effects"),
        "volatility": volatility and choice(volatility, "volatility", ["common"]),
        "size": _checked_size(size),
        "no_event": choice(no_event, "no_event", ["missing", "zero"]) == "zero" and no_event,
    }
    seed = resolve_seed(seed)
    with collected_warnings() as warned:
        options = model_options(
            frame, **preprocessing, **roles, trend=trend, season=season, exclude=exclude
        )
        remarks = list(warned)
        options |= {name: value for name, value in used.items() if value}
        model = _reduced_form(frame, options, prior or volatility, seed)
    for text in warned:
        warn(text)
    scheme = {"identify": identify, "order": order, "tiers": tiers, "break_date": break_date}
    scheme |= {"target": target, "signs": signs, "through": through, "prior": prior, "shock": shock}
    scheme |= {"state": roles.get("state"), "volatility": volatility}
    options |= scheme_options(
        model.names, **scheme, instrument=roles["instrument"], bundled=data is None
    )
    options |= {
        "horizon": whole(horizon, "horizon", 0, limits.HORIZON),
        "draws": whole(draws, "draws", 0, limits.DRAWS),
        "level": probability(level, "level"),
        "cumulative": cumulated(cumulative, model.names, options),
        "bootstrap": choice(bootstrap, "bootstrap", SCHEMES),
        "crosscheck": flag(crosscheck, "crosscheck"),
        "seed": seed,
    }
    with _cluster(scheduler, workers) as workers, contextlib.ExitStack() as stack:
        advance = stack.enter_context(bar(effort(None, model, options), progress, "study"))
        drawing = {"seed": options["seed"], "workers": workers, "progress": progress}
        parts = OptionalParts(model, options, drawing, advance)
        with collected_warnings():
            parts.start_searches(stack.enter_context(in_background(workers)))
        with collected_warnings() as later:
            study = _study(frame, parts)
    for text in later:
        warn(text)
    of_the_answer = [text for text in later if text in study._lead.notes]
    findings = findings_of(study, [*warned, *of_the_answer])
    study = dataclasses.replace(study, findings=findings, notes=(*remarks, *study.notes))
    if out is not None:
        with (
            threads_at_most(thread_count(workers)),
            bar(1, progress, "report") as advance,
            advance.step(1),
        ):
            study.write(out)
    return study


def _checked_size(size: Any) -> float | None:
    if size is not None and (size := number(size, "size")) == 0:
        raise ModelError("size must not be 0: it is how far the shock moves its own variable.")
    return size


def _reduced_form(frame: pd.DataFrame, options: dict[str, Any], prior: Any, seed: int) -> Model:
    """That of least squares or, if only a prior can fit so few rows, that of the prior."""
    if prior is None:
        return fit_model(frame, options)
    if not suits_prior(options):
        raise ModelError("a prior fits a VAR with a constant: it takes no rank= or trend=.")
    try:
        return fit_model(frame, options)
    except CausalVarError:
        if isinstance(options["lags"], str):
            raise
        return fit_with_prior(frame, options, options["lags"], seed=seed)


def _study(frame: pd.DataFrame, parts: OptionalParts) -> Study:
    """Every part of the study but its findings."""
    model, options, drawing = parts.model, parts.options, parts.drawing
    evidence = parts.evidence()
    answer = Answer(frame, model, options, evidence and evidence.sure, drawing)
    with parts.step("structure"):
        structure, agreement = answer.structure(), None
    if options["crosscheck"]:
        import causalvar_r

        # Before the draws, so that a missing R is known at once.
        agreement = causalvar_r.crosscheck(structure)
    with parts.step("responses"):
        responses = answer.responses(structure)
    with collected_warnings():
        optional = parts.of_the_model() | parts.of_the_structure(structure, answer.sure)
        tests = optional["diagnostics"], optional["causality"]
        optional |= parts.of_the_answer(answer, structure, responses, *tests)
    return Study(
        findings={},
        data=frame,
        options=options,
        model=model,
        structure=structure,
        responses=responses,
        variance=fevd(structure, max(options["horizon"], 1), **drawing),
        evidence=evidence,
        crosscheck=agreement,
        failures=parts.failures,
        versions=_versions() | (agreement.versions if agreement else {}),
        checksum=_checksum(frame),
        seed=options["seed"],
        notes=(*model.notes, *failure_notes(parts.failures)),
        **optional,
    )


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
