"""The difference between two cases' responses."""

import dataclasses
from typing import TYPE_CHECKING, Any

import numpy as np

from causalvar.cases.result import Cases, Dependence
from causalvar.core.errors import listed
from causalvar.core.notes import Note
from causalvar.core.result import Result
from causalvar.core.types import Array
from causalvar.dynamics.by_horizon import KEPT_FIELDS, OF_ONE_MODEL, Paths
from causalvar.dynamics.mean_of_units import UNIT, mean_of
from causalvar.io.dates.labels import date_label
from causalvar.resampling.intervals import bands_of

if TYPE_CHECKING:
    from causalvar.dynamics.irf import Responses

_OWN_SIZES = (
    "Each case's shocks are of its own standard deviation, so the difference mixes a change in "
    "their size with a change in their effects. size=1 compares shocks of one size."
)


class ResponseComparison:
    """Gives cases of responses their ``difference``, and those of units their ``mean``."""

    def needs_draws(self, models: Cases, place: int) -> bool:
        """Those of the first and the last case, if they can be paired; and those of all units."""
        if models._noun == UNIT:
            return True
        return models._dependence != "overlapping" and place in (0, len(models) - 1)

    def parts(self, results: Cases, options: dict[str, Any]) -> dict[str, Result]:
        """The difference, if there are two cases with the same responses and shocks."""
        first, last = results.values()[0], results.values()[-1]
        if len(results) < 2 or not isinstance(first, Paths) or first._axes() != last._axes():
            return {}
        parts: dict[str, Result] = {"difference": difference_of(results, options["interval"])}
        if results._noun == UNIT and all(each._axes() == last._axes() for each in results.values()):
            parts["mean"] = mean_of(results, options["interval"])
        return parts

    def without_draws(self, result: Any) -> Result:
        """The responses alone."""
        if isinstance(result, Cases):
            return dataclasses.replace(result, _results=[*map(self.without_draws, result.values())])
        return dataclasses.replace(result, **dict.fromkeys(KEPT_FIELDS))


def difference_of(cases: Cases, interval: str = "percentile") -> "Responses":
    """The last case's responses less the first's, with bands from pairs of their kept draws."""
    (before, first), (after, last) = cases.items()[0], cases.items()[-1]
    fields: dict[str, Any] = dict.fromkeys(OF_ONE_MODEL)
    fields |= {"point": last.point - first.point, "bands": {}, "draw_count": 0, "method": ""}
    fields["_title"] = f"{last._title}: {date_label(after)} less {date_label(before)}"
    if first.corrected is not None and last.corrected is not None:
        fields["corrected"] = last.corrected - first.corrected
    notes = [_OWN_SIZES] if last._sizes is not None and np.isnan(last._sizes).any() else []
    if obstacle := _obstacle(first, last, cases._dependence):
        notes.append(Note(f"The difference has no bands: {obstacle}.", "difference_without_bands"))
    else:
        earlier, later = _pairs(first, last, cases._dependence)
        values, weights = last.draws[later] - first.draws[earlier], None
        if last.weights is not None and first.weights is not None:
            weights = last.weights[later]
            if cases._dependence == "independent":
                weights = weights * first.weights[earlier]
        centre = fields["point"] if fields["corrected"] is None else fields["corrected"]
        percents = listed((f"{100 * level:g}%" for level in last.bands), quote=False)
        method = (
            f"{percents} {interval} bands from {len(values):,} pairs of the two cases' "
            f"{cases._dependence} draws (seed {last.seed})."
        )
        fields["bands"] = bands_of(values, list(last.bands), interval, centre, weights=weights)
        fields |= {"draw_count": len(values), "method": Note(method, last._band_kind)}
    return dataclasses.replace(last, **fields, notes=tuple(notes))


def _obstacle(first: Paths, last: Paths, dependence: Dependence) -> str:
    """Why the draws cannot be paired, if they cannot."""
    if dependence == "overlapping":
        return "the two cases share rows, and their estimates have no known joint distribution"
    if first.least is not None or last.least is not None:
        return "each case has a range of answers, and not one"
    if first.draws is None or last.draws is None:
        return "the cases have no draws"
    if dependence == "joint" and (first._draw_numbers is None or last._draw_numbers is None):
        return "each case keeps its own draws, so these are no longer pairs"
    return ""


def _pairs(first: Any, last: Any, dependence: Dependence) -> tuple[Array, Array]:
    """The places of the draws that go together, in the first case and in the last."""
    if dependence == "joint":
        return np.intersect1d(first._draw_numbers, last._draw_numbers, return_indices=True)[1:]
    # Both used one seed, so draws of the same number share their random numbers.
    places = np.arange(min(len(first.draws), len(last.draws)))
    return places, np.roll(places, len(places) // 2)
