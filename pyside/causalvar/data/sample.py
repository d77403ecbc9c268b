"""The checked, unbroken sample that a model is fitted to."""

import dataclasses
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from causalvar.core.record import record
from causalvar.core.types import Array

Trend: TypeAlias = Literal["const", "none", "trend", "both"]
TRENDS = {"none": (), "const": ("const",), "trend": ("trend",), "both": ("const", "trend")}


@record
class Sample:
    """N rows of K variables, with the terms that enter every equation unlagged.

    Attributes
    ----------
    values, exog : ndarray
        ``[row, column]``, finite and oldest first.
    index : Index
        The rows' dates, or their labels.
    trend : str
        A key of ``TRENDS``.
    season : int or None
        The number of seasons; the first row is season 1.
    weights : ndarray or None
        A positive weight for each row.
    """

    names: tuple[str, ...]
    values: Array
    index: pd.Index
    exog_names: tuple[str, ...]
    exog: Array
    trend: Trend
    season: int | None
    weights: Array | None

    def __post_init__(self) -> None:
        rows = len(self.index)
        if (
            self.values.shape != (rows, len(self.names))
            or self.exog.shape != (rows, len(self.exog_names))
            or (self.weights is not None and self.weights.shape != (rows,))
            or (self.season or 0) > rows
        ):
            raise ValueError("a sample's parts differ in size")

    @cached_property
    def deterministic_labels(self) -> tuple[str, ...]:
        """The constant, the trend and the seasonal dummies, named as in ``vars``."""
        return (*TRENDS[self.trend], *(f"sd{j}" for j in range(1, self.season or 1)))

    @property
    def term_labels(self) -> tuple[str, ...]:
        """The deterministic terms, then the exogenous variables."""
        return self.deterministic_labels + self.exog_names

    def deterministic(self, start: int, stop: int) -> Array:
        """The deterministic terms of rows ``start`` to ``stop - 1``, which may lie in the future.

        The trend is the row's number, from 1. Seasonal dummies are centred.
        """
        rows = np.arange(start, stop)
        terms = np.empty((len(rows), len(self.deterministic_labels)))
        for column, term in enumerate(TRENDS[self.trend]):
            terms[:, column] = 1.0 if term == "const" else rows + 1.0
        if self.season and self.season > 1:
            in_season = rows[:, None] % self.season == np.arange(self.season - 1)
            terms[:, len(TRENDS[self.trend]) :] = in_season - 1 / self.season
        return terms

    def terms(self, start: int, stop: int) -> Array:
        """The columns of ``term_labels`` for rows ``start`` to ``stop - 1``."""
        deterministic = self.deterministic(start, stop)
        return (
            np.hstack([deterministic, self.exog[start:stop]]) if self.exog_names else deterministic
        )

    def arguments(self) -> dict[str, Any]:
        """The ``data``, ``season`` and ``exog`` with which a fitting verb makes this sample."""
        data = pd.DataFrame(self.values, self.index, list(self.names))
        exog = pd.DataFrame(self.exog, self.index, list(self.exog_names))
        return {"data": data, "season": self.season, "exog": exog if self.exog_names else None}

    def with_values(self, values: Array) -> "Sample":
        """The same dates and terms with other values of the variables, as in a draw."""
        return dataclasses.replace(self, values=values)
