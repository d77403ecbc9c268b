"""A result for each date, regime or unit."""

import inspect
from collections.abc import Iterator, Mapping
from functools import cached_property, singledispatch
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np
import pandas as pd

from causalvar.cases.on_demand import OnDemand
from causalvar.core.errors import DataError, ModelError, abridged
from causalvar.core.parts import Part, is_part
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table, Test
from causalvar.core.type_checks import require
from causalvar.io.dates.labels import date_label, has_dates, rows_between

# How the cases' estimates depend on each other, which decides whether a difference has bands.
#   independent: they share no rows, so any draw of one goes with any other draw of another.
#   joint:       on one seed, the draws that have one number come from one joint distribution.
#   overlapping: they share rows, and nothing says how their errors move together.
Dependence: TypeAlias = Literal["independent", "joint", "overlapping"]

_MOST_PRINTED = 4
# More cases than this are not all made, or sent to R, until they are asked for.
MOST_AT_ONCE = 24


class _NoSuchCase(ModelError, KeyError):
    """Both the package's error and a mapping's."""

    __str__ = ModelError.__str__


@record
class Cases(Result):
    """One result for each case: a date, a period, a regime, a unit or a band of frequencies.

    ``cases[label]`` is one case's result, and a date may be given as text. A verb that takes a
    model also takes cases of models, and gives cases of its results.

    Attributes
    ----------
    labels : list
        The cases, in order.
    """

    labels: list[Any]
    _results: list[Result] | OnDemand
    # What one case is, such as "regime".
    _noun: str
    _dependence: Dependence
    # The fields that only some cases have, by their public names.
    _parts: dict[str, Any]

    _chart: ClassVar[str] = "cases"

    difference = Part[Any](
        "Of responses, the last case less the first. It has bands only if the two have a joint "
        "distribution or share no rows."
    )
    mean = Part[Any]("Of units' responses, their mean, with bands.")
    poolability = Part[Test]("From `each_unit`, the test that one model serves all units.")
    constancy = Part[Test](
        "From `over_time` with draws, the test that no coefficient changes.", inherited=True
    )

    def _require_sound(self) -> None:
        require(len(self.labels) == len(self._results) > 0, "'labels'")
        require(len(self._places) == len(self), "'labels'")
        require(all(is_part(type(self), name) for name in self._parts), "'_parts'")

    def _try_reading(self) -> None:
        repr(self)
        for place in (0, len(self) - 1) if self._are_many else range(len(self)):
            self._at(place)._try_reading()

    def __dir__(self) -> list[str]:
        names = super().__dir__()
        return [name for name in names if name in self._parts or not is_part(type(self), name)]

    def __len__(self) -> int:
        return len(self._results)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.labels)

    def __contains__(self, label: Any) -> bool:
        return self._place_of(label) is not None

    def __getitem__(self, label: Any) -> Any:
        if (place := self._place_of(label)) is None:
            known = abridged([f"'{date_label(each)}'" for each in self.labels], self._noun)
            raise _NoSuchCase(f"'{date_label(label)}' is not one of the cases, which are {known}.")
        return self._at(place)

    def _at(self, place: int) -> Any:
        return self._results[place]

    @property
    def _are_many(self) -> bool:
        return len(self) > MOST_AT_ONCE

    @cached_property
    def _places(self) -> dict[str, int]:
        return {date_label(label): place for place, label in enumerate(self.labels)}

    @cached_property
    def _own_places(self) -> dict[Any, int]:
        """By the labels themselves, which spares a loop over many dates their spelling."""
        return {label: place for place, label in enumerate(self.labels)}

    def _place_of(self, label: Any) -> int | None:
        if isinstance(label, pd.Period | pd.Timestamp) and label in self._own_places:
            return self._own_places[label]
        if (place := self._places.get(date_label(label))) is not None:
            return place
        if not has_dates(index := pd.Index(self.labels)):
            return None
        try:
            places = np.flatnonzero(rows_between(index, label, label))
        except DataError:
            return None
        return int(places[0]) if len(places) == 1 else None

    def keys(self) -> list[Any]:
        """The labels."""
        return self.labels

    def values(self) -> list[Any]:
        """The results, in the order of the labels."""
        return list(map(self._at, range(len(self))))

    def items(self) -> list[tuple[Any, Any]]:
        """Each label with its result."""
        return list(zip(self.labels, self.values(), strict=True))

    def _views(self) -> dict[str, Any]:
        return super()._views() | self._parts

    def to_frame(self, **options: Any) -> pd.DataFrame:
        """Every case's own table, after a column ``case``. Options are those of that table."""
        known = inspect.signature(self._at(0).to_frame).parameters
        if unknown := sorted(options.keys() - known.keys()):
            raise ModelError(f"the table of these cases has no option '{unknown[0]}'.")
        held = self._results
        if isinstance(held, OnDemand) and not options and (table := held.table()) is not None:
            lengths = [len(table) // len(self)] * len(self)
        else:
            frames = [table_as_a_case(each, **options) for each in self.values()]
            table = pd.concat(frames, ignore_index=frames[0].index.name is None)
            lengths = list(map(len, frames))
        labels = pd.Index(self.labels).repeat(lengths)
        # Cases within cases keep their own labels.
        table = table.rename(columns={"case": "inner_case"})
        table.insert(0, "case", labels)
        return table

    def _summary(self) -> Summary:
        texts = list(self._places)
        labels = abridged(texts, self._noun)
        parts: Summary = [f"{self._at(0)._summary()[0]}; by {self._noun}", f"Cases: {labels}."]
        shown = list(range(len(self)))
        if len(shown) > _MOST_PRINTED:
            shown = [shown[0], shown[-1]]
            parts.append("The first and the last follow; to_frame() has all.")
        for place in shown:
            parts += _under(texts[place], self._at(place)._summary()[1:])
        for name, part in self._parts.items():
            if isinstance(part, Result):
                parts += _under(name.capitalize(), part._summary())
        return parts

    def _by_text(self) -> dict[str, Any]:
        """The results by their labels as text."""
        return dict(zip(self._places, self.values(), strict=True))


@singledispatch
def table_as_a_case(result: Result, **options: Any) -> pd.DataFrame:
    """A result's rows in the table of its Cases. One kind may leave out what is costly."""
    return result.to_frame(**options)


def _under(heading: str, parts: Summary) -> Summary:
    """A part of a summary, with the heading before its first sentence and on each table."""
    headed: Summary = []
    for part in parts:
        if isinstance(part, Table):
            headed.append(Table(f"{heading}. {part.caption}", part.frame))
        else:
            headed.append(part if headed else f"{heading}. {part}")
    return headed


def cases_of(
    results: Mapping[Any, Result],
    noun: str,
    dependence: Dependence,
    *,
    notes: Any = (),
    **parts: Any,
) -> Cases:
    """Cases of these results, by label. They get the notes that all of the results have."""
    if strays := [name for name in parts if not is_part(Cases, name)]:
        raise TypeError(f"Cases declares no Part named {strays}")
    first, *others = (result.notes for result in results.values())
    common = [note for note in first if all(note in each for each in others)]
    shown = [note for part in parts.values() if isinstance(part, Result) for note in part.notes]
    return Cases(
        labels=list(results),
        _results=list(results.values()),
        _noun=noun,
        _dependence=dependence,
        _parts=parts,
        notes=(*notes, *common, *shown),
    )
