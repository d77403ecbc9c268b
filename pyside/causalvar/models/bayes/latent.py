"""The steps that fit a Bayesian VAR by chains, and the models and draws that they give.

A model stores only its seed. Its chains are run once, and held for as long as it lives.
"""

import collections
import dataclasses
import hashlib
import math
import weakref
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
import pandas as pd

from causalvar.core import limits, seeds
from causalvar.core.errors import DataError, listed
from causalvar.core.recipe import Step, provides, step
from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.io.dates.labels import date_label, span
from causalvar.models.base.build import build
from causalvar.models.base.design import Design
from causalvar.models.base.draws import parameters_of
from causalvar.models.base.fit import POSTERIOR, Fit, gaussian_loglik
from causalvar.models.base.model import VAR, Model
from causalvar.models.base.sampler import Settings, Source
from causalvar.models.base.step_options import Lags
from causalvar.models.bayes import posterior
from causalvar.models.bayes.aggregates import KINDS, spans_of
from causalvar.models.bayes.chain import CHAINS, Chain, FutureVolatility, LatentSampler
from causalvar.models.bayes.convergence import convergence_note, convergence_table
from causalvar.models.bayes.pandemic import ages
from causalvar.models.var.var import reduced_form_cells

# Only a model with changing volatility already differs by date.
VOLATILE, STEADY = "bvar_volatility", "bvar_chain"
VOLATILITIES = ("common", "each")
FEWEST_DRAWS = 20
# Convergence is judged at so many dates of each path, and of each column's holes.
_WATCHED = 12
_ROWS_AT_ONCE = 50

_by_digest: weakref.WeakValueDictionary[str, Chain] = weakref.WeakValueDictionary()
_held_for: weakref.WeakKeyDictionary[Sample, Chain] = weakref.WeakKeyDictionary()
# A model from R is read anew for each verb, and dies after it.
_recent: collections.deque[Chain] = collections.deque(maxlen=3)


def chain_of(sample: Sample, options: Mapping[str, Any]) -> Chain:
    """The draws for a step's options. Of a sample with holes, only what was observed counts."""
    from causalvar.models.bayes.sweeps import run_chains

    table = sample.values if sample.observed is None else sample.observed
    terms, age = sample.terms(0, len(table)), ages(sample, options["pandemic"])
    digest = hashlib.sha256(repr(sorted({**options, "date": 0, "mean": 0}.items())).encode())
    for array in (table, terms, sample.periods, age, options["mean"]):
        digest.update(array.tobytes())
    if (chain := _by_digest.get(key := digest.hexdigest())) is None:
        chain = _by_digest[key] = run_chains(dataclasses.replace(sample, weights=None), options)
        _recent.append(chain)
    _held_for[sample] = chain
    return chain


def _are_spans(spans: dict[str, int], design: Design) -> bool:
    return set(spans) <= set(design.names) and all(
        1 < rows < design.nobs for rows in spans.values()
    )


@step(VOLATILE, starts=True, traits=("latent",), lacks={"least_squares": posterior.REFUSAL})
@step(STEADY, starts=True, traits=("latent",), lacks={"least_squares": posterior.REFUSAL})
def _fit_sample(
    sample: Sample,
    *,
    lags: Lags,
    tightness: posterior.Tightness,
    sum_of_coefficients: posterior.Looseness,
    single_unit_root: posterior.Looseness,
    mean: posterior.Means,
    pandemic: str | None,
    pandemic_scales: posterior.Scales,
    volatility: Annotated[str | None, lambda value, _: value in (None, *VOLATILITIES)],
    tails: Annotated[float | None, lambda value, _: value is None or 2 < value < math.inf],
    aggregate: Annotated[dict[str, str], lambda value, _: set(value.values()) <= set(KINDS)],
    spans: Annotated[dict[str, int], _are_spans],
    fill: bool,
    draws: Annotated[int, lambda value, _: FEWEST_DRAWS <= value <= limits.DRAWS],
    seed: Annotated[int, lambda value, _: 0 <= value <= seeds.LARGEST_SEED],
    date: str | None,
    sums_at_mean: bool,
) -> Fit:
    options = {name: value for name, value in locals().items() if name != "sample"}
    return _fit(sample, options, chain_of(sample, options))


def _reference(design: Design, options: Mapping[str, Any], chain: Chain) -> Array:
    """``[n, 1 or K]``: the log variances behind ``sigma``, those of the date or the usual ones."""
    logs, tails = chain.levels, options["tails"]
    if options["date"] is not None:
        row = _row(design, options["date"])
        logs = chain.paths[:, :, row] + chain.log_pandemic[row]
    return logs + (math.log(tails / (tails - 2)) if tails else 0.0)


def _row(design: Design, date: Any) -> int:
    if not 0 <= (row := design.row_of(date, "at")) < design.nobs:
        raise DataError(
            f"at: {date_label(date)} is not among the rows fitted, {span(design.index)}."
        )
    return row


def _covariances(chain: Chain, log_variances: Array) -> Array:
    roots = chain.roots * np.exp(log_variances / 2)[:, None]
    return roots @ roots.mT


def _fit(sample: Sample, options: Mapping[str, Any], chain: Chain) -> Fit:
    """The posterior mean. Its weights bring each row's errors to the size of ``sigma``."""
    design = Design(sample=sample, lags=options["lags"])
    reference = _reference(design, options, chain)
    values, weights = sample.values, None
    if len(chain.cells):
        assert sample.observed is not None
        values = sample.observed.copy()
        values.flat[chain.cells] = chain.holes.mean(axis=0)
    if options["volatility"] or options["tails"] or chain.log_pandemic.any():
        weights = np.ones(len(values))
        weights[design.at()] = chain.weights * math.exp((reference - chain.levels).mean())
    sample = dataclasses.replace(sample, values=values, weights=weights)
    _held_for[sample] = chain
    design = Design(sample=sample, lags=design.lags)
    return Fit(
        design=design,
        coef=np.vstack([chain.coef.mean(axis=0), np.zeros((design.k, design.k))]),
        free=reduced_form_cells(design),
        sigma=_covariances(chain, reference).mean(axis=0),
        estimator=POSTERIOR,
    )


def latent_model(sample: Sample, options: Mapping[str, Any], notes: Sequence[str] = ()) -> VAR:
    """The model that chains make of a sample. The aggregates' ``spans`` are found here."""
    options = {**options, "spans": spans_of(sample, options["aggregate"])}
    chain = chain_of(sample, options)
    fit = _fit(sample, options, chain)
    design = fit.design
    parts = _filled(design.sample, chain) if sample.observed is not None else {}
    if options["volatility"]:
        means = [scales.mean(axis=0) for scales in _scales_in_pieces(chain)]
        parts["scales"] = pd.DataFrame(np.vstack(means), design.row_labels, list(design.names))
    convergence = _convergence(design, options, chain)
    pandemic = bool((ages(sample, options["pandemic"])[design.at()] >= 0).any())
    run = f"{CHAINS} chains of {options['draws']:,} sweeps were run (seed {options['seed']})."
    return build(
        VAR,
        fit,
        Step(verb=VOLATILE if options["volatility"] else STEADY, options=options),
        _title(options),
        lasting_notes=[
            *notes,
            *_notes(options, len(chain.cells)),
            run,
            convergence_note(convergence, options["draws"]),
        ],
        stderr=np.vstack([chain.coef.std(axis=0), np.zeros((design.k, design.k))]),
        loglik=gaussian_loglik(design, fit.cross, fit.sigma),
        overid=None,
        hyperparameters=posterior.named_hyperparameters(chain.hyper, pandemic=pandemic),
        convergence=convergence,
        **parts,
    )


def _scales_in_pieces(chain: Chain) -> Iterator[Array]:
    rows = np.arange(chain.paths.shape[2])
    return map(chain.scales, np.split(rows, rows[_ROWS_AT_ONCE::_ROWS_AT_ONCE]))


def scale_quantiles(model: Model, shares: Array) -> Array:
    """``[share, T, K]``: the posterior quantiles of ``scales``."""
    chain = chain_of(model._fit.design.sample, model.recipe[0].options)
    return np.hstack([np.quantile(scales, shares, axis=0) for scales in _scales_in_pieces(chain)])


def _filled(sample: Sample, chain: Chain) -> dict[str, Any]:
    stderr = np.zeros(sample.values.shape)
    stderr.flat[chain.cells] = chain.holes.std(axis=0)
    return filled_parts(sample, stderr)


def filled_parts(sample: Sample, stderr: Array | float) -> dict[str, Any]:
    """A model's ``filled`` and ``filled_stderr``."""
    return {
        name: pd.DataFrame(values, sample.index, list(sample.names), copy=True)
        for name, values in (("filled", sample.values), ("filled_stderr", stderr))
    }


def _spread_out(items: Array) -> Array:
    return items[np.unique(np.linspace(0, len(items) - 1, min(_WATCHED, len(items))).astype(int))]


def _convergence(design: Design, options: Mapping[str, Any], chain: Chain) -> pd.DataFrame:
    """Only of what the data identify: the shocks can trade places, and their paths a level."""
    names, watched = design.names, {}
    for row, regressor in enumerate(design.labels[: design.m]):
        for column, name in enumerate(names):
            watched[f"{regressor} in {name}"] = chain.coef[:, row, column]
    rows = _spread_out(np.arange(design.nobs if options["volatility"] else 1))
    for row, logs in zip(rows, np.log(chain.scales(rows)).transpose(1, 2, 0), strict=True):
        date = f", {date_label(design.index[row])}" if options["volatility"] else ""
        watched |= {f"scale of {name}{date}": each for name, each in zip(names, logs, strict=True)}
    if options["volatility"]:
        watched["persistence of volatility"] = chain.persistence.mean(axis=1)
        watched["variance of volatility"] = np.log(chain.variance).mean(axis=1)
    for column, name in enumerate(names):
        for hole in _spread_out(np.flatnonzero(chain.cells % design.k == column)):
            date = date_label(design.sample.index[chain.cells[hole] // design.k])
            watched[f"{name}, {date}"] = chain.holes[:, hole]
    draws = np.column_stack(list(watched.values())).reshape(CHAINS, -1, len(watched))
    return convergence_table(draws, list(watched))


def _title(options: Mapping[str, Any]) -> str:
    features = {
        "common volatility": options["volatility"] == "common",
        "a volatility for each shock": options["volatility"] == "each",
        "t errors": options["tails"],
        "mixed frequencies": options["aggregate"],
        "drawn holes": options["fill"],
    }
    title = (
        f"Bayesian VAR with {listed((name for name in features if features[name]), quote=False)}"
    )
    return f"{title}, at {options['date']}" if options["date"] else title


def _notes(options: Mapping[str, Any], holes: int) -> list[str]:
    notes = []
    if options["volatility"]:
        notes.append(
            "sigma and the shocks have the log variances' average over the sample, but in the "
            "models that cv.over_time(model, at=) gives, which have their dates'."
        )
    if holes:
        notes.append(
            f"Unobserved values are drawn, {holes:,} in all. filled has their posterior means, "
            "which are smoother than the truth, as are the residuals and shocks made from them."
        )
    return notes


@provides(VOLATILE, "dates")
def _dates(model: Model, at: Sequence[Any] | None) -> dict[Any, Model]:
    reduced = getattr(model, "_reduced", None) or model
    first, design = reduced.recipe[0], reduced._fit.design
    chain, models = chain_of(design.sample, first.options), {}
    for row in range(design.nobs) if at is None else [_row(design, date) for date in at]:
        options = first.options | {"date": date_label(design.index[row])}
        models[design.index[row]] = dataclasses.replace(
            reduced,
            recipe=(Step(verb=first.verb, options=options),),
            _fit=_fit(design.sample, options, chain),
            _title=_title(options),
        )
    return models


def latent_sampler(model: Model, seed: int) -> LatentSampler:
    """The draws of a model's chains, shuffled by a seed."""
    design, options = (model._fit.base or model._fit).design, model.recipe[0].options
    chain, future = chain_of(design.sample, options), None
    reference = _reference(design, options, chain)
    if options["volatility"] or options["tails"]:
        future = FutureVolatility(
            roots=chain.roots,
            reference=reference,
            last=chain.paths[:, :, -1],
            persistence=chain.persistence,
            variance=chain.variance,
            tails=options["tails"] or 0.0,
            seed=seed,
        )
    return LatentSampler(
        design=design,
        coef=chain.coef,
        sigma=_covariances(chain, reference),
        places=seeds.generator(seed, 0, seeds.stream_of("places")).permutation(len(chain.coef)),
        future=future,
        cells=chain.cells,
        holes=chain.holes,
    )


@provides(VOLATILE, "sampler")
@provides(STEADY, "sampler")
def _source(model: Model, settings: Settings) -> Source:
    posterior.refuse_bootstrap_options(settings)
    fit, sampler = model._fit.base or model._fit, latent_sampler(model, settings.seed)
    kept = len(sampler.places)
    return Source(
        sampler=sampler,
        centre=parameters_of(fit),
        noun="posterior draw",
        kind="posterior",
        details=[f"among which the chains' {kept:,} repeat"] if settings.draws > kept else [],
        outside="it is computed from the posterior mean, which is not the middle of the draws",
        cells=3 * fit.coef.size + (fit.design.sample.values.size if len(sampler.cells) else 0),
        quick=True,
    )
