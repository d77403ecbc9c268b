"""Geweke's measures of linear feedback, in time and by frequency."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd
from scipy import special

from causalvar.cases.verbs import by_case
from causalvar.causality import inference
from causalvar.causality.feedback import DIRECTIONS, FeedbackMeasures
from causalvar.causality.feedback_notes import (
    BANDS_ARE_NO_TEST,
    measure_notes,
    model_notes,
    total_notes,
)
from causalvar.causality.groups import Groups, groups_of, in_words, require_lags
from causalvar.causality.inference import Measure
from causalvar.causality.periods import (
    checked_bands,
    checked_frequencies,
    frequency_ranges,
    period_of,
)
from causalvar.causality.state_space import Feedback, WithoutCauses, dependence
from causalvar.core.arguments import choice, probability
from causalvar.core.calls import remembers_call
from causalvar.core.errors import ModelError, counted
from causalvar.core.recipe import has_search, provider
from causalvar.core.record import record
from causalvar.core.result import Test, make_test
from causalvar.core.types import Array, Workers
from causalvar.identification.build import reduced_form_of
from causalvar.io.dates.labels import period_unit
from causalvar.models.base.build import require_stable
from causalvar.models.base.draws import Draws
from causalvar.models.base.model import Model, fit_of
from causalvar.resampling.bootstrap import bootstrap as run_bootstrap
from causalvar.resampling.intervals import bands_of, few_draws_notes
from causalvar.resampling.run import Drawn
from causalvar.resampling.schemes import default_scheme
from causalvar.resampling.settings import settings_for

MEASURES = (*DIRECTIONS, "instantaneous", "total")


@record
class FeedbackStatistic:
    """The four measures, then both spectra, then both directions' averages, in one row."""

    causes: list[int]
    effects: list[int]
    frequencies: Array
    ranges: Array

    def directions(self, lag_matrices: Array, sigma: Array) -> list[Feedback]:
        """Forward and backward, for a stack of models."""
        ways = (self.causes, self.effects), (self.effects, self.causes)
        return [WithoutCauses(lag_matrices, sigma, start).feedback(end) for start, end in ways]

    def total(self, lag_matrices: Array, sigma: Array, measure: Array) -> Feedback:
        """The two groups' whole dependence."""
        groups = self.effects, self.causes
        smaller = [WithoutCauses(lag_matrices, sigma, group) for group in groups[::-1]]
        return dependence(smaller, groups, measure)

    def row(self, directions: Sequence[Feedback], sigma: Array) -> Array:
        """``[n, value]``."""
        same_period = inference.instantaneous_measure(sigma, Groups(self.causes, self.effects))
        parts = [*(each.measure for each in directions), same_period]
        spectra = [each.spectrum(self.frequencies) for each in directions]
        averages = [each.averages(self.ranges) for each in directions]
        return np.column_stack([*parts, sum(parts), *spectra, *averages])

    def __call__(self, draws: Draws) -> Array:
        """The row of each draw."""
        return self.row(self.directions(draws.lag_matrices, draws.sigma), draws.sigma)

    def split(self, row: Array) -> tuple[Array, Array, Array]:
        """One row as measures, spectra ``[direction, frequency]`` and averages."""
        measures, spectra, averages = np.split(row, [4, 4 + 2 * len(self.frequencies)])
        return measures, spectra.reshape(2, -1), averages.reshape(2, len(self.ranges))


@by_case()
@remembers_call
def geweke(
    model: Model,
    cause: str | Sequence[str],
    effect: str | Sequence[str] | None = None,
    *,
    frequencies: Sequence[float] | Array | None = None,
    periods: Sequence[float] | Mapping[str, Sequence[float]] | None = None,
    level: float = 0.95,
    draws: int = 0,
    bootstrap: Literal["residual", "block", "dates"] | None = None,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> FeedbackMeasures:
    r"""Measure feedback between two groups, in total and by frequency (Geweke 1982, section 3).

    .. math:: F_{Y \to X} = \ln \frac{|\Sigma_1|}{|\Sigma_2|}
              \ge \frac{1}{\pi} \int_0^\pi f_{Y \to X}(\lambda) \, d\lambda

    :math:`\Sigma_1` and :math:`\Sigma_2` are the covariances of the errors in forecasting the
    effects X without and with the past of the causes Y. The model's other variables are used in
    both (Geweke 1984). ``estimate`` compares two regressions, and has the tests and the intervals
    of the paper's equations 4.5 to 4.12. ``integrated`` and the spectrum come from the one joint
    model.

    Parameters
    ----------
    model : VAR, SVAR or SEM
        A stable model with at least one lag.
    cause : str or list of str
        The group from which ``forward`` feedback runs.
    effect : str or list of str, optional
        The group to which it runs. By default all the other variables.
    frequencies : array, optional
        Where to evaluate the spectrum, in radians from 0 to pi. By default 257 even steps.
    periods : pair of float or dict of pairs, optional
        Bands of periods, in rows, over which to average the spectrum, such as ``(6, 32)``. For
        dated data the default is the business cycle (1.5 to 8 years) and the bands beside it.
    level : float
        The coverage of the intervals and the bands.
    draws : int
        The number of bootstrap draws behind percentile bands for ``integrated``, the spectrum and
        its averages; 0 gives none. Each draw replays the model's recipe. The bands of
        ``integrated`` are moved down by its bias.
    bootstrap : {"residual", "block", "dates"}, optional
        Resample single rows of residuals, or runs of rows to allow for changing variances.
        ``dates`` resamples a panel's whole dates, and is the default if its units share shocks.
    seed : int, optional
        The same seed gives the same numbers on any number of workers.
    workers : int or Dask client, optional
        By default all cores.
    progress : bool, optional
        By default a bar appears on a terminal after a second.

    Returns
    -------
    FeedbackMeasures
        ``measures`` has the rows ``forward backward instantaneous total`` and the columns
        ``estimate integrated df pvalue lower upper``. ``spectrum`` has, by frequency, ``period
        forward backward forward_pvalue backward_pvalue``, and last ``total``, the dependence at
        that frequency, and ``instantaneous``, what the two directions leave of it, which may be
        negative. ``averages`` has both directions by band. Draws add columns such as
        ``integrated_lower`` and ``forward_upper``. ``equal`` tests that the directions are equally
        strong (4.13). ``invertible`` says, by direction, whether the spectrum averages to
        ``integrated`` (Theorem 2). ``plot(total=True)`` adds the total and the remainder.

    See Also
    --------
    granger : The F test, and its two-sided form.
    causality_table : Every ordered pair at once.

    References
    ----------
    Geweke (1982)
    Geweke (1984)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=4)
    >>> feedback = cv.geweke(model, cause="rate", effect="unemployment")
    >>> feedback.averages.shape
    (3, 4)
    """
    fit = fit_of(model, "geweke")
    design, names = fit.design, model.names
    groups = groups_of(names, cause, effect, "geweke")
    require_lags(design, "geweke")
    level, bands = probability(level, "level"), checked_bands(periods, design.sample.index)
    statistic = FeedbackStatistic(
        causes=groups.causes,
        effects=groups.effects,
        frequencies=checked_frequencies(frequencies),
        ranges=frequency_ranges(bands),
    )
    # Flipping signs leaves the errors' covariance as it was, and every measure depends on it.
    scheme = default_scheme(fit) if bootstrap is None else bootstrap
    scheme = choice(scheme, "bootstrap", ("residual", "block", "dates"))
    settings = settings_for(
        model.nobs, draws, bootstrap=scheme, seed=seed, workers=workers, progress=progress
    )
    require_stable(fit, "explosive and integrated series have no spectrum: geweke")
    directions = statistic.directions(fit.lag_matrices[None], fit.sigma[None])
    row = statistic.row(directions, fit.sigma[None])[0]
    if np.isnan(row).any():
        raise ModelError(
            "the feedback cannot be computed: some variables' errors are almost collinear. Leave "
            "one out."
        )
    integrated, spectra, means = statistic.split(row)

    reduced, ways = inference.in_levels(fit), (groups, groups.swapped())
    equations = [inference.equations_for(reduced, way) for way in ways]
    estimates = [inference.directed_estimate(each) for each in equations]
    same_period = float(inference.instantaneous_measure(reduced.cross, groups))
    estimates.append(Measure(same_period, len(groups.causes) * len(groups.effects)))
    estimates.append(Measure(sum(e.value for e in estimates), sum(e.df for e in estimates)))
    measures = _measures(estimates, integrated, design.free_rows, level)
    spectrum = {"period": period_of(statistic.frequencies), **_by_direction(spectra)}
    pvalues = [
        inference.frequency_pvalues(each, way, statistic.frequencies)
        for each, way in zip(equations, ways, strict=True)
    ]
    spectrum |= _by_direction(pvalues, "_pvalue")
    total = statistic.total(fit.lag_matrices[None], fit.sigma[None], integrated[-1:])
    limits = np.reshape(list(bands.values()), (-1, 2))
    averages = {"shortest": limits[:, 0], "longest": limits[:, 1], **_by_direction(means)}
    invertible = {
        way: bool(each.invertible[0]) for way, each in zip(DIRECTIONS, directions, strict=True)
    }
    notes = [
        *model.notes,
        *model_notes(fit, reduced),
        *measure_notes(measures, directions, model.nobs),
        *total_notes(total),
    ]

    method, count = "", 0
    if settings.draws:
        drawn = run_bootstrap(_drawn_form(model), statistic, settings)
        ends, count = bands_of(drawn.values, [level], workers=workers)[level], len(drawn.values)
        bias = _bias_of_measures(drawn, model)
        for side, end in zip(("_lower", "_upper"), ends, strict=True):
            drawn_measures, spectra, means = statistic.split(end)
            # The estimate has the bias once, and the draws made from it have it twice.
            measures[f"integrated{side}"] = np.maximum(drawn_measures - 2 * bias, 0.0)
            spectrum |= _by_direction(spectra, side)
            averages |= _by_direction(means, side)
        method = (
            f"{100 * level:g}% percentile bands from "
            f"{counted(count, f'{scheme} bootstrap draw')} (seed {settings.seed})."
        )
        notes += [*drawn.notes, *few_draws_notes(count, [level]), BANDS_ARE_NO_TEST]
    spectrum["total"] = total.spectrum(statistic.frequencies)[0]
    spectrum["instantaneous"] = spectrum["total"] - spectrum["forward"] - spectrum["backward"]
    return FeedbackMeasures(
        cause=[names[place] for place in groups.causes],
        effect=[names[place] for place in groups.effects],
        given=[name for i, name in enumerate(names) if i not in groups.causes + groups.effects],
        measures=measures,
        spectrum=pd.DataFrame(spectrum, pd.Index(statistic.frequencies, name="frequency")),
        averages=pd.DataFrame(averages, pd.Index(list(bands), name="band", dtype=str)),
        equal=_equal_test(estimates[0], estimates[1], model, groups),
        invertible=invertible,
        level=level,
        unit=period_unit(design.sample.index),
        draw_count=count,
        method=method,
        seed=settings.seed if settings.draws else None,
        notes=tuple(notes),
    )


def _drawn_form(model: Model) -> Model:
    """The model without a scheme that brings its own inference, which no measure depends on."""
    reduced = reduced_form_of(model)
    later = model.recipe[len(reduced.recipe) :]
    return reduced if provider(later, "sampler") or provider(later, "paths") else model


def _bias_of_measures(drawn: Drawn, model: Model) -> Array:
    """How much noise adds to each measure, about df / T.

    After a search the draws come from the general model, so they do not show the estimate's bias.
    """
    bias = drawn.values[:, : len(MEASURES)].mean(axis=0) - drawn.centre[: len(MEASURES)]
    return np.zeros_like(bias) if has_search(model.recipe) else bias


def _by_direction(values: Sequence[Array] | Array, suffix: str = "") -> dict[str, Array]:
    return {f"{way}{suffix}": value for way, value in zip(DIRECTIONS, values, strict=True)}


def _measures(
    estimates: Sequence[Measure], integrated: Array, nobs: int, level: float
) -> pd.DataFrame:
    rows = [
        (
            each.value,
            implied,
            each.df,
            special.chdtrc(each.df, nobs * each.value) if each.df else 1.0,
            *inference.interval(each, nobs, level),
        )
        for each, implied in zip(estimates, integrated, strict=True)
    ]
    columns = ["estimate", "integrated", "df", "pvalue", "lower", "upper"]
    return pd.DataFrame(rows, pd.Index(MEASURES, name="measure"), columns)


def _equal_test(forward: Measure, backward: Measure, model: Model, groups: Groups) -> Test:
    """Equation 4.13, squared. Each root is moved to the same degrees of freedom first."""
    common = max(forward.df, backward.df)
    roots = [
        inference.sankaran_root(
            Measure(each.value + (common - each.df) / model.nobs, common), model.nobs
        )
        for each in (forward, backward)
    ]
    return make_test(
        "Test of equal feedback",
        f"feedback from {in_words(model.names, groups.causes)} to "
        f"{in_words(model.names, groups.effects)} is as strong as the reverse",
        (roots[0] - roots[1]) ** 2 / 2,
        1,
    )
