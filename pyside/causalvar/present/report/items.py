"""The kinds of item that a section of the report is made of."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import pandas as pd

from causalvar.core.result import Result, Table
from causalvar.present.chart import Chart, Diagram
from causalvar.study.caveats import failure_notes
from causalvar.study.study import Study


class Picture(NamedTuple):
    """A figure, with the stem of its files. It is built only when it is drawn."""

    name: str
    caption: str
    chart: Callable[[], Chart | Diagram]


class Sheet(NamedTuple):
    """A table, with the stem of its files. The page has its first ``shown`` rows."""

    name: str
    caption: str
    frame: pd.DataFrame
    shown: int = 45


class Remark(NamedTuple):
    """A remark in small print; a ``failure`` stands in place of a part that could not be made."""

    text: str
    failure: bool = False
    of_the_data: bool = False


class Sentences(NamedTuple):
    """Findings under a small heading, as a list."""

    heading: str
    sentences: list[str]
    ranked: bool = False


Item: TypeAlias = str | Sentences | Picture | Sheet | Remark


def failures(study: Study, *parts: str) -> Iterator[Item]:
    """A note in place of each of these parts that failed."""
    failed = {part: study.failures[part] for part in parts if part in study.failures}
    yield from (Remark(text, failure=True) for text in failure_notes(failed))


def summarised(result: Result | None, name: str) -> Iterator[Item]:
    """A result's own summary and its notes."""
    if result is None:
        return
    title, *parts = result._summary()
    tables = 0
    for part in parts:
        if isinstance(part, Table):
            tables += 1
            yield Sheet(
                name + (f"_{tables}" if tables > 1 else ""), f"{title}. {part.caption}", part.frame
            )
        else:
            yield part
    yield from map(Remark, result.notes)
