"""What every verb returns: a frozen value that prints, saves and tabulates itself."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from scipy import special

from causalvar.core import display
from causalvar.core.arguments import whole
from causalvar.core.calls import Call
from causalvar.core.labels import relabelled_frames
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.core.versions import aside
from causalvar.core.wire import encode, to_wire


class Table(NamedTuple):
    """A captioned table in a summary. An unnamed RangeIndex is not shown."""

    caption: str
    frame: pd.DataFrame


# The title, then sentences and tables.
Summary: TypeAlias = list[str | Table]


@record
class Result:
    """The base of everything that a verb returns.

    Attributes
    ----------
    notes : tuple of str
        Doubts about the result, and what was done to the data. They print with it.
    """

    notes: tuple[str, ...] = ()
    # No part of the value: only a whole file keeps it, beside the record.
    _call: Call | None = dataclasses.field(default=None, metadata={"apart": True})

    # The module of ``present.charts`` that draws this kind of result, if a picture helps.
    _chart: ClassVar[str | None] = None
    _is_handed_out: ClassVar[bool] = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "notes", tuple(dict.fromkeys(self.notes)))
        _freeze(vars(self))

    def _summary(self) -> Summary:
        raise NotImplementedError

    def _views(self) -> dict[str, Any]:
        """The public fields that are derived and not stored: the class's properties."""
        cls = type(self)
        public = (name for name in dir(cls) if not name.startswith("_"))
        return {
            name: getattr(self, name) for name in public if isinstance(getattr(cls, name), property)
        }

    def _axes(self) -> Mapping[str, Sequence[Sequence[Any] | None]]:
        """For each array field, the labels along each of its axes: R's dimnames."""
        return {}

    def _try_reading(self) -> None:
        """Do what any reader of a result will do, so that damage in a file shows at once."""
        repr(self)
        self.to_frame()

    def to_frame(self) -> pd.DataFrame:
        """The result as a tidy table, with one estimate in each row."""
        table = getattr(self, "table", None)
        if table is None:
            raise NotImplementedError
        return table.copy()

    def to_dict(self) -> dict[str, Any]:
        """The result as plain, versioned data that is ready for JSON."""
        return to_wire(self)

    def to_latex(self, *, digits: int = 3, labels: Mapping[str, str] | None = None) -> str:
        """The summary's tables as LaTeX (for ``booktabs``), with ``digits`` decimals.

        ``labels`` maps names to what is shown.
        """
        tables = [part for part in self._summary() if isinstance(part, Table)]
        return self._latex(tables, digits, labels)

    def _latex(self, tables: Sequence[Table], digits: int, labels: Any = None) -> str:
        tables = tables or [Table(str(self._summary()[0]), self.to_frame())]
        if labels is not None:
            frames = relabelled_frames(labels, [table.frame for table in tables])
            tables = [
                Table(table.caption, frame) for table, frame in zip(tables, frames, strict=True)
            ]
        return display.as_latex(tables, self.notes, whole(digits, "digits", limit=17))

    def plot(self, **options: Any) -> Any:
        """The result's picture, as a matplotlib Figure.

        Every picture takes ``title`` and ``caption``, and most take ``labels``, which maps names to
        what is shown. ``ax`` (one Axes for each panel) or ``figure`` draws into yours. The verb's
        own page lists any other options.
        """
        return display.as_figure(self, **options)

    def __repr__(self) -> str:
        return display.as_text(self)

    def _repr_html_(self) -> str:
        return display.as_html(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and encode(self) == encode(other)


def _freeze(value: Any) -> None:
    """Make arrays read-only, so that they can be handed out without a copy."""
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif isinstance(value, dict | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            _freeze(item)


@record
class Test(Result):
    """A hypothesis test.

    Attributes
    ----------
    name : str
        Which test this is.
    null : str
        The null hypothesis, in words.
    statistic : float
        Chi-square if ``df`` is a number, F if it is a pair.
    df : int or pair of int
        Degrees of freedom.
    pvalue : float
        The chance of so large a statistic if the null is true.
    parts : dict of Test
        The tests that this one is made of or comes with. Each is also an attribute.
    seed : int or None
        The seed of the draws, if the p-value comes from any.
    small_sample : Test or None
        The same null with a correction for a short sample, if the test has one.
    """

    __test__ = False  # not for pytest to collect

    name: str
    null: str
    statistic: float
    df: Any
    pvalue: float
    parts: dict[str, "Test"] = dataclasses.field(default_factory=dict)
    seed: int | None = None
    small_sample: "Test | None" = aside()

    def __getattr__(self, name: str) -> "Test":
        try:
            return vars(self)["parts"][name]
        except KeyError:
            raise AttributeError(f"this test has no '{name}'") from None

    def _views(self) -> dict[str, Any]:
        return super()._views() | self.parts

    def _verdict(self) -> str:
        """The statistic, its distribution and its p-value in one line."""
        distribution = (
            f"F({self.df[0]:g}, {self.df[1]:g})"
            if isinstance(self.df, tuple)
            else f"chi2({self.df:g})"
        )
        return f"{distribution} = {self.statistic:.4g}, {pvalue_text(self.pvalue)}"

    def _outcome(self) -> str:
        return f"{self._verdict()}: {'rejected' if self.pvalue < 0.05 else 'not rejected'} at 5%."

    def _summary(self) -> Summary:
        lines: Summary = [self.name, f"Null: {self.null}.", self._outcome()]
        if self.small_sample is not None:
            lines.append(f"{self.small_sample.name}: {self.small_sample._outcome()}")
        return [*lines, Table("With its parts", self.to_frame())] if self.parts else lines

    def to_frame(self) -> pd.DataFrame:
        """One row for the test and one for each part. ``df2`` is NaN for a chi-square test."""
        rows = [
            (
                name,
                test.statistic,
                *(test.df if isinstance(test.df, tuple) else (test.df, np.nan)),
                test.pvalue,
            )
            for name, test in [(self.name, self), *self.parts.items()]
        ]
        return pd.DataFrame(rows, columns=["test", "statistic", "df", "df2", "pvalue"])


def make_test(name: str, null: str, statistic: float, df: Any, **more: Any) -> Test:
    """A chi-square test, or an F test if ``df`` is a pair. With nothing to test, p is 1."""
    statistic = max(float(statistic), 0.0)
    if isinstance(df, tuple):
        df = (int(df[0]), int(df[1]))
        pvalue = special.fdtrc(*df, statistic)
    else:
        df = int(df)
        pvalue = special.chdtrc(df, statistic) if df else 1.0
    return Test(name=name, null=null, statistic=statistic, df=df, pvalue=float(pvalue), **more)


def pvalue_text(pvalue: float) -> str:
    """A p-value for a sentence."""
    return "p < 0.0001" if pvalue < 1e-4 else f"p = {pvalue:.4f}"


def t_pvalues(t: Array, df: Any) -> Array:
    """Two-sided p-values of t-statistics."""
    return 2 * special.stdtr(df, -np.abs(t))
