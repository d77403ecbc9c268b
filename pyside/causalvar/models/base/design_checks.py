"""Refusing designs that cannot be fitted, in the user's own column names."""

from collections import Counter
from itertools import product

import numpy as np
from scipy.linalg import lapack

from causalvar.core import limits
from causalvar.core.errors import DataError, abridged, counted, listed, warn
from causalvar.core.notes import Note
from causalvar.core.types import Array
from causalvar.data.exog_lags import with_known_exog_lags
from causalvar.data.rounding import rounding_error
from causalvar.data.sample import Sample
from causalvar.io.dates.labels import span
from causalvar.models.base.design import Design
from causalvar.models.base.dummies import without_spent_levels
from causalvar.models.base.panel import require_panel

# The share of a column's length that the columns before it must leave unexplained.
SINGULAR = 1e-9
_CLEARLY_REGULAR = 0.25
# What a relation leaves unexplained, over its columns' changes from row to row.
_TIGHT, _NEARLY_SINGULAR, _HOPELESS = 0.12, 1e-4, 1e-6
# Rounding is all that is left if its expected variance is this share of what is left.
_ROUNDING_SHARE = 0.4
_LAST_DIGITS = 2e-15
_LARGEST = 1e140
_SHORT_UNIT = 30
_TERMS = {"const": "the constant", "trend": "the trend"}


def most_lags(sample: Sample) -> int:
    """The most lags that leave ``sigma`` of full rank; negative if not even none do."""
    rows, k = sample.values.shape
    terms = count_of_terms(sample)
    most = (rows - terms - k) // (k + 1)
    if not sample.is_broken or most < 0:
        return most
    orders = np.arange(min(most, limits.LAGS) + 1)
    lengths = np.diff([0, *sample.run_starts, rows])
    nobs = np.maximum(lengths - orders[:, None], 0).sum(axis=1)
    # Each lag uses up a date, and so its time effect.
    return int((nobs >= (k - sample.time_effects) * orders + terms + k).sum()) - 1


def count_of_terms(sample: Sample) -> int:
    """The regressors of an equation other than lags, with the absorbed constants."""
    units = len(sample.units) if sample.absorbs_units else 0
    dates = len(np.unique(sample.date_of)) - sample.absorbs_units if sample.time_effects else 0
    return len(sample.term_labels) + units + dates


def checked_design(sample: Sample, lags: int, *, kept: bool = True) -> tuple[Design, list[str]]:
    """The design of a VAR that can be fitted, with notes on one that barely can.

    One that only serves to choose the lags is not ``kept``, and its bias does not matter.
    """
    sample, notes = without_short_units(with_known_exog_lags(sample, lags), lags, kept=kept)
    if sample.absorbs:
        require_panel(sample, "time_effects" if sample.time_effects else "jackknife")
    if any(run.stop - run.start > lags for run in sample.runs):
        sample, level_notes = without_spent_levels(sample, lags)
        notes += level_notes if kept else []
    rows, k = sample.values.shape
    if lags > (most := most_lags(sample)):
        way_out = f"At most {counted(most, 'lag')} can fit" if most >= 0 else "No model fits"
        needed = lags * (k + 1) + count_of_terms(sample) + k
        needed += sum(min(lags, run.stop - run.start) for run in sample.runs) - lags
        have = f"exclude ({listed(sample.excluded)}) leaves" if sample.excluded else "the data have"
        runs = f" in {len(sample.runs)} runs, each with its own lags" if sample.is_broken else ""
        raise DataError(
            f"too few rows: {counted(k, 'variable')} with {counted(lags, 'lag')} need {needed}, "
            f"and {have} {rows}{runs}. {way_out}; add rows or leave variables out."
        )
    limits.within_limit(k * lags + len(sample.term_labels), limits.REGRESSORS, "regressors")
    design = Design(sample=sample, lags=lags)
    refuse_equal_labels(design)
    if design.absorbed and design.divisor < k:
        raise DataError(
            f"too few rows: the constants of the units and dates take {design.absorbed:,} of the "
            f"{design.nobs:,}. Fit fewer lags, or add units that have the same dates."
        )
    return design, [
        *notes,
        *(_short_panel_notes(design) if kept else ()),
        *singularity_notes(design),
    ]


def without_short_units(
    sample: Sample, lags: int, *, kept: bool = True
) -> tuple[Sample, list[str]]:
    """A unit that gives no equation has no constant to estimate."""
    if not sample.units:
        return sample, []
    unit_of = sample.unit_of
    used = np.isin(unit_of, [unit_of[r.start] for r in sample.runs if r.stop - r.start > lags])
    if used.all() or not used.any():
        return sample, []
    short = [f"'{sample.units[unit]}'" for unit in np.unique(unit_of[~used])]
    fate = "Left out" if kept else "Left out of the choice of lags"
    note = f"{fate}, as too short for {counted(lags, 'lag')}: {abridged(short, 'unit')}."
    return sample.only(used), [note]


def _short_panel_notes(design: Design) -> list[str]:
    """Nickell's (1981) bias falls with each unit's rows, and the standard errors with all rows."""
    units = len(design.sample.units)
    if not ((design.sample.unit_labels or design.sample.absorbs_units) and design.lags):
        return []
    if (rows := design.nobs / units) >= max(_SHORT_UNIT, units):
        return []
    text = (
        f"The {units:,} units average {rows:.0f} rows, few enough for their constants to bias "
        f"the lags: own lags come out too low, by up to about {min(2 / rows, 1):.2g}, and "
        "more units do not help. Bands corrected for bias allow for only part of it; cv.var's "
        "jackknife=True corrects the estimate too."
    )
    return [warn(Note(text, "short_units"))]


def refuse_equal_labels(design: Design) -> None:
    """Raise if a column's name gives two regressors one label."""
    if len(set(design.labels)) < len(design.labels):
        twice = [label for label, count in Counter(design.labels).items() if count > 1]
        raise DataError(f"two regressors would be labelled {listed(twice)}. Rename the column.")


def singularity_notes(design: Design) -> list[str]:
    """Raise if a column is constant or some are collinear, and warn if they nearly are."""
    _refuse_unusable_columns(design.sample)
    if design.sample.absorbs:
        _refuse_absorbed_columns(design)
    pivots = np.abs(design.factor.diagonal())
    if pivots.min() > _CLEARLY_REGULAR:
        return []
    if not pivots.min() >= SINGULAR:
        _refuse_still_columns(design)
        raise DataError(_exact_relation(design, int(np.argmin(pivots >= SINGULAR))))
    return _near_relations(design)


def _refuse_unusable_columns(sample: Sample) -> None:
    for names, values in ((sample.names, sample.values), (sample.exog_names, sample.exog)):
        if names and max(values.max(), -values.min()) > _LARGEST:
            name = names[np.abs(values).max(axis=0).argmax()]
            raise DataError(f"column '{name}' is too large to square. Change its units.")
        # Comparing the ends first spares nearly all columns a pass over their rows.
        first, last = values[0], values[-1]
        alike = np.abs(first - last) <= _LAST_DIGITS * np.abs(first) + 1 / _LARGEST
        for column in np.flatnonzero(alike) if alike.any() else ():
            if 0 < np.abs(values[:, column]).max() < 1 / _LARGEST:
                raise DataError(
                    f"column '{names[column]}' is too small to square. Change its units."
                )
            # Without a constant in the model, the user may bring their own.
            own_constant = values is sample.exog and "const" not in sample.deterministic_labels
            if _is_still(values[:, column]) and not (own_constant and first[column]):
                raise DataError(
                    f"column '{names[column]}' is constant (always {first[column]:g}), so nothing "
                    "can be learnt from it. Leave it out."
                )


def _refuse_absorbed_columns(design: Design) -> None:
    """Refuse a column of which the constants of the units and the dates leave nothing."""
    raw, known = design.raw_rows(), design.names + design.sample.exog_names
    nothing = np.maximum(SINGULAR * raw.std(axis=0), 50 * _LAST_DIGITS * np.abs(raw).max(axis=0))
    gone = np.flatnonzero((design.rows().std(axis=0) <= nothing) & (_sources(design) >= 0))
    if not len(gone):
        return
    name, values = known[_sources(design)[gone[0]]], raw[:, gone[0]]
    by_date = values - design.dates.means(values)[design.dates.of]
    if design.sample.time_effects and by_date.std() <= nothing[gone[0]]:
        raise DataError(
            f"column '{name}' is the same in all units at each date, so the time effects absorb "
            "it. Leave it out, or fit without time_effects to see its effect."
        )
    apart = ", or only by the same steps in all" if design.sample.time_effects else ""
    raise DataError(
        f"column '{name}' does not vary within units{apart}, so the constants absorb it. Leave it "
        "out."
    )


def _is_still(values: Array) -> bool:
    return bool(np.ptp(values) <= _LAST_DIGITS * abs(values[0]))


def _refuse_still_columns(design: Design) -> None:
    """A column that moves only in the first or last rows is constant at some lag."""
    sample = design.sample
    for names, values, lags in (
        (sample.names, sample.values, range(design.lags + 1)),
        (sample.exog_names, sample.exog, range(1)),
    ):
        for (column, name), lag in product(enumerate(names), lags):
            used = design.at(lag)
            series = values[used, column]
            if _is_still(series) and (design.const is not None or not series[0]):
                raise DataError(
                    f"column '{name}' is constant {span(sample.index[used])}, the rows that a "
                    f"model with {counted(design.lags, 'lag')} uses. Leave it out."
                )


def _sources(design: Design) -> Array:
    """For each column of Z, the user's column behind it: variables, then exog; else -1."""
    exog = {name: design.k + place for place, name in enumerate(design.sample.exog_names)}
    sources = np.concatenate([design.variable_of, np.arange(design.k)])
    for column in np.flatnonzero(sources < 0) if exog else ():
        sources[column] = exog.get(design.labels[column], -1)
    return sources


def _relation(design: Design, column: int) -> tuple[list[str], list[str], bool]:
    """What a column of Z cannot do without, among those before it.

    These are the user's columns, the deterministic terms, and whether it takes several lags.
    """
    factor, sources = design.factor, _sources(design)[: column + 1]
    inverse = lapack.dtrtri(factor[:column, :column])[0] if column else np.zeros((0, 0))
    weights = inverse @ factor[:column, column]
    least = max(2 * abs(factor[column, column]), SINGULAR)
    groups = np.where(sources < 0, -1 - np.arange(column + 1), sources)
    needed = [column]
    for group in np.unique(groups[:column]):
        members = np.flatnonzero(groups[:column] == group)
        # How much more would be left unexplained without the whole group: a Wald statistic.
        if np.linalg.norm(np.linalg.lstsq(inverse[members], weights[members])[0]) > least:
            sizes = np.abs(weights[members])
            needed += members[sizes > 0.01 * sizes.max() * (group != groups[column])].tolist()
    known = design.names + design.sample.exog_names
    names = [known[source] for source in sorted({sources[each] for each in needed} - {-1})]
    labels = [design.labels[each] for each in sorted(needed) if sources[each] < 0]
    words = _TERMS | dict.fromkeys(design.sample.unit_labels, "the units' constants")
    terms = [words.get(label, "the seasonal dummies") for label in labels]
    lag_of = np.append(design.lag_of, np.zeros(design.k, int))
    lagged = len({lag_of[each] for each in needed if sources[each] >= 0}) > 1
    return names, list(dict.fromkeys(terms)), lagged


def _parties(names: list[str], terms: list[str]) -> str:
    return listed([*(f"'{name}'" for name in names), *terms], quote=False)


def _exact_relation(design: Design, column: int) -> str:
    names, terms, lagged = _relation(design, column)
    if not names:
        return f"{_parties(names, terms)} are collinear in so few rows. Add rows, or drop a term."
    if len(names) == 1:
        causes = (
            listed([*(["its own past"] if lagged else []), *terms], quote=False)
            or "the other terms"
        )
        return (
            f"column '{names[0]}' follows exactly from {causes}, with which it is collinear. Leave "
            "it out; a trend or a dummy belongs in trend, season or exog."
        )
    how = "the others and their lags" if lagged else "the others"
    return (
        f"{_parties(names, terms)} are collinear: one follows exactly from {how}. "
        "Leave one of these columns out."
    )


def _near_relations(design: Design) -> list[str]:
    """Find a combination of Z's columns that leaves next to nothing, or only their rounding.

    What it leaves is set against the columns' changes from row to row. Their levels would make
    every trending series look collinear with its own lags.
    """
    sample, sources = design.sample, _sources(design)
    values = np.hstack([sample.values, sample.exog]) if sample.exog_names else sample.values
    stride = max(len(values) // 1000, 1)
    later = np.arange(1, len(values), stride)
    if sample.is_broken and len(within := np.setdiff1d(later, sample.run_starts)):
        later = within
    movement = np.square(values[later] - values[later - 1]).mean(axis=0)
    # Column j of the inverse combines Z's columns up to j into a residual of length 1.
    inverse = lapack.dtrtri(design.factor)[0] / design.scale[:, None]
    total_weight = design.nobs if sample.weights is None else sample.weights[design.at()].sum()
    squares = total_weight * np.square(inverse)
    moved = np.append(movement, 0)[sources] @ squares
    if moved.max() < _TIGHT**-2:
        return []
    noise = np.square(rounding_error(values))
    noise[noise > _TIGHT**2 * movement] = 0  # dummies and counts are exact, not rounded
    rounded = (np.append(noise, 0)[sources] @ squares > _ROUNDING_SHARE) & (moved > _TIGHT**-2)
    for column in np.flatnonzero(rounded | (moved > _NEARLY_SINGULAR**-2))[:50]:
        names, terms, lagged = _relation(design, column)
        # A smooth series, such as a population, may follow from its own past up to its rounding.
        if len(names) < 2 and lagged and moved[column] < _NEARLY_SINGULAR**-2:
            continue
        subject = _parties(
            names, [*terms, *(["its own past"] if len(names) == 1 and lagged else [])]
        )
        if rounded[column] and moved[column] > _HOPELESS**-2:
            raise DataError(f"{subject} are collinear, up to rounding. Leave one column out.")
        how = (
            "collinear up to the rounding of their digits"
            if rounded[column]
            else "nearly collinear"
        )
        return [
            warn(
                f"{subject} are {how}, so their separate coefficients and shocks mean little. "
                "Leave one of these columns out."
            )
        ]
    return []
