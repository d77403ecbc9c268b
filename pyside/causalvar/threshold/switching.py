"""The numbers of a threshold VAR: its rows, the search for its threshold, and its paths."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg

from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.models.base.design import Design, triangular_factor

REGIMES = ("low", "high")


class Split(NamedTuple):
    """The best threshold, with its likelihood ratio against the linear model."""

    threshold: float
    ratio: float
    at_the_edge: bool


class Regimes(NamedTuple):
    """A threshold VAR's parameters. Arrays but the shocks have the regime as first axis.

    Attributes
    ----------
    coef : ndarray
        ``[regime, regressor, equation]``, on the lags and then the terms.
    shocks : ndarray
        ``[variable, row]``: the residuals, each standardised by its own regime's ``impact``.
    """

    threshold: float
    coef: Array
    impact: Array
    shocks: Array


@record
class Switching:
    """A sample, and the rule by which its rows fall into regimes. Variables are given by place.

    Attributes
    ----------
    threshold : float or None
        None if it is estimated.
    order : list of int
        The Cholesky order within each regime.
    """

    sample: Sample
    lags: int
    state: int
    delay: int
    threshold: float | None
    trim: float
    order: list[int]

    @property
    def memory(self) -> int:
        """How many earlier rows an equation needs."""
        return max(self.lags, self.delay)

    @cached_property
    def design(self) -> Design:
        """The rows that have those, run by run."""
        return Design(sample=self.sample, lags=self.memory)

    @cached_property
    def terms(self) -> Array:
        """``[row, term]`` in the rows that are fitted."""
        return self.design.terms()

    @property
    def m(self) -> int:
        """The regressors of one equation in one regime."""
        return self.design.k * self.lags + self.terms.shape[1]

    @property
    def fewest_rows(self) -> int:
        """What a regime needs for a covariance of full rank."""
        return self.m + self.design.k

    def rows(self, values: Array) -> tuple[Array, Array]:
        """The regressors and then the variables of some series, and the lagged state."""
        at = self.design.at
        lagged = [values[at(lag)] for lag in range(1, self.lags + 1)]
        return np.hstack([*lagged, self.terms, values[at(0)]]), values[at(self.delay), self.state]

    def best_split(self, rows: Array, level: Array) -> Split | None:
        """The observed level, or the given one, that leaves the least determinant; if any fits."""
        from causalvar.kernels.regimes import split_log_dets

        order, count = np.argsort(level, kind="stable"), len(level)
        ordered, fewest = level[order], self.fewest_rows
        if self.threshold is None:
            splits = np.flatnonzero(np.diff(ordered) > 0) + 1
            fewest = max(fewest, math.ceil(self.trim * count - 1e-9))
        else:
            splits = ordered.searchsorted([self.threshold], "right")
        splits = splits[(splits >= fewest) & (splits <= count - fewest)]
        # In an orthonormal basis the linear model's determinant is 1, and units do not matter.
        basis = np.ascontiguousarray(np.linalg.qr(rows[order])[0])
        values = split_log_dets(basis, self.m, splits)
        if not np.isfinite(values).any():
            return None
        best = int(values.argmin())
        return Split(
            float(ordered[splits[best] - 1]) if self.threshold is None else self.threshold,
            -count * float(values[best]),
            self.threshold is None and best in (0, len(splits) - 1),
        )

    def estimated(self, rows: Array, level: Array, threshold: float) -> Regimes:
        """Least squares in each regime. The shocks have a variance of exactly 1."""
        m, order, back = self.m, self.order, np.argsort(self.order)
        coef, impact, shocks = [], [], np.empty((len(order), len(rows)))
        for own in (level <= threshold, level > threshold):
            x, y = rows[own, :m], rows[own, m:][:, order]
            factor = triangular_factor(np.hstack([x, y]))
            slopes = linalg.solve_triangular(factor[:m, :m], factor[:m, m:])
            root = factor[m:, m:].T * np.sign(factor.diagonal()[m:])
            standard = linalg.solve_triangular(root, (y - x @ slopes).T, lower=True)
            shocks[:, own] = standard[back] * np.sqrt(len(x))
            coef.append(slopes[:, back])
            impact.append(root[np.ix_(back, back)] / np.sqrt(len(x) - m))
        return Regimes(threshold, np.array(coef), np.array(impact), shocks)

    def loglik(self, threshold: float) -> float:
        """The Gaussian log-likelihood at its maximum, with a covariance for each regime."""
        (rows, level), total = self.rows(self.sample.values), 0.0
        for own in (rows[level <= threshold], rows[level > threshold]):
            variances = np.square(triangular_factor(own).diagonal()[self.m :]) / len(own)
            total -= len(own) / 2 * np.log(2 * np.pi * np.e * variances).sum()
        return float(total)

    def paths(self, regimes: Regimes, starts: Array, inputs: Array) -> Array:
        """``[step, variable, path]``, after ``starts[memory, variable, path]``.

        ``inputs[step, input, path]`` holds the terms, and then the standardised shocks.
        """
        from causalvar.kernels.regimes import switching_paths

        coef = np.ascontiguousarray(np.concatenate([regimes.coef.mT, regimes.impact], axis=2))
        paths = np.empty((self.memory + len(inputs), *starts.shape[1:]))
        paths[: self.memory] = starts
        rule = (self.lags, self.state, self.delay, regimes.threshold)
        switching_paths(coef, *rule, np.ascontiguousarray(inputs), paths)
        return paths[self.memory :]

    def series(self, regimes: Regimes, shocks: Array) -> Array:
        """Other values for the sample, from ``shocks[variable, row]``. Runs start as they did."""
        values, inputs = self.sample.values.copy(), np.hstack([self.terms, shocks.T])[..., None]
        for first, row, length in self.design.run_table:
            start, now = values[first : first + self.memory, :, None], first + self.memory
            run = self.paths(regimes, start, inputs[row : row + length])
            values[now : now + length] = run[..., 0]
        return values


def switching_of(sample: Sample, options: dict[str, Any]) -> Switching:
    """From the options of the step, which name the variables."""
    names = sample.names
    order = [names.index(name) for name in options["order"] or names]
    places: dict[str, Any] = {"state": names.index(options["state"]), "order": order}
    return Switching(sample=sample, **options | places)
