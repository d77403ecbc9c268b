"""The error-correction form of a VAR, as a design whose first regressors are the relations."""

import itertools
from functools import cached_property

import numpy as np

from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.data.sample import Sample, Trend
from causalvar.models.base.design import Design, lag_label

# For each deterministic case: the trend of the VAR in levels that nests it, the term that enters
# only through the relations, and the case in words.
CASES: dict[str, tuple[Trend, str | None, str]] = {
    "none": ("none", None, "no constant and no trend"),
    "restricted_const": ("const", "const", "a constant in the relations only"),
    "const": ("const", None, "a free constant"),
    "restricted_trend": ("both", "trend", "a free constant and a trend in the relations only"),
    "both": ("both", None, "a free constant and a free trend"),
}


@record
class ErrorCorrection(Design):
    """The T rows of Z for a VECM: the relations, lagged differences, free terms, then differences.

    Attributes
    ----------
    case : str
        A key of ``CASES``. The plain Design on the same sample is the VAR that nests this one.
    beta : ndarray
        The relations, in columns: a row for each variable, then one for a restricted term.
    beta_parameters : int
        How many of its numbers were estimated.
    """

    case: str
    beta: Array
    beta_parameters: int

    def __post_init__(self) -> None:
        super().__post_init__()
        rows = len(relation_rows(self.sample, self.case))
        if self.lags < 1 or self.beta.ndim != 2 or len(self.beta) != rows:
            raise ValueError("the relations do not match their design")

    @property
    def rank(self) -> int:
        """The number of relations, which are the first regressors."""
        return self.beta.shape[1]

    @property
    def restricted(self) -> str | None:
        """The term that enters only through the relations."""
        return CASES[self.case][1]

    @cached_property
    def labels(self) -> list[str]:
        """As in ``urca``: ``ect1``, ``gdp.dl1``. The current difference is ``gdp.l0``."""
        return [
            *(f"ect{j + 1}" for j in range(self.rank)),
            *(f"{name}.dl{lag}" for lag in range(1, self.lags) for name in self.names),
            *(self.sample.term_labels[j] for j in free_terms(self.sample, self.case)),
            *(lag_label(name, 0) for name in self.names),
        ]

    @cached_property
    def lag_of(self) -> Array:
        """The lag of each lagged difference; 0 for the other regressors."""
        return self._among_regressors(np.repeat(np.arange(1, self.lags), self.k), 0)

    @cached_property
    def variable_of(self) -> Array:
        """The variable of each lagged difference; -1 for the other regressors."""
        return self._among_regressors(np.tile(np.arange(self.k), self.lags - 1), -1)

    def _among_regressors(self, values: Array, elsewhere: int) -> Array:
        whole = np.full(self.m, elsewhere)
        whole[self.rank : self.rank + len(values)] = values
        return whole

    @cached_property
    def deterministic(self) -> Array:
        """Which regressors are a free constant, a free trend or a seasonal dummy."""
        terms = free_terms(self.sample, self.case) < len(self.sample.deterministic_labels)
        return np.concatenate([np.zeros(self.m - len(terms), dtype=bool), terms])

    @property
    def divisor(self) -> int:
        """T, as in maximum likelihood."""
        return self.nobs

    @property
    def inner_parameters(self) -> int:
        """Those of ``beta``."""
        return self.beta_parameters

    def rows(self, start: int = 0, stop: int | None = None) -> Array:
        """Rows ``start`` to ``stop - 1`` of Z. A restricted trend is lagged, like the levels."""
        levels = [self.sample.values[self.at(lag, start, stop)] for lag in range(self.lags + 1)]
        relations = levels[1] @ self.beta[: self.k]
        if self.restricted == "const":
            relations += self.beta[-1]
        elif self.restricted == "trend":
            relations += np.outer(self.sample.periods[self.at(0, start, stop)], self.beta[-1])
        now, *lagged = (later - earlier for later, earlier in itertools.pairwise(levels))
        terms = self.terms(start, stop)[:, free_terms(self.sample, self.case)]
        return np.hstack([relations, *lagged, terms, now])

    def levels(self, reduced: Array) -> Array:
        """Reduced-form coefficients ``[m, K]`` as those of the VAR in levels: lags, then terms."""
        return self.levels_given(self.beta, reduced)

    def levels_given(self, beta: Array, reduced: Array) -> Array:
        """As `levels`, with other relations; for one model or for a stack."""
        labels, free = self.sample.term_labels, free_terms(self.sample, self.case)
        terms = np.zeros((*reduced.shape[:-2], len(labels), self.k))
        terms[..., free, :] = reduced[..., self.m - len(free) :, :]
        if self.restricted:
            effect = (beta[..., -1:, :] @ reduced[..., : self.rank, :])[..., 0, :]
            terms[..., labels.index(self.restricted), :] = effect
            if self.restricted == "trend":
                terms[..., labels.index("const"), :] -= effect
        return np.concatenate([level_lags(reduced, beta, self.lags), terms], axis=-2)


def relation_rows(sample: Sample, case: str) -> list[str]:
    """What the rows of ``beta`` stand for."""
    restricted = CASES[case][1]
    return [*sample.names, *([restricted] if restricted else [])]


def free_terms(sample: Sample, case: str) -> Array:
    """The places, among the sample's terms, of those that enter outside the relations."""
    places = np.arange(len(sample.term_labels))
    restricted = CASES[case][1]
    return np.delete(places, sample.term_labels.index(restricted)) if restricted else places


def level_lags(reduced: Array, beta: Array, lags: int) -> Array:
    r"""The coefficients ``[K p, K]`` of the lagged levels, for one model or for a stack.

    .. math:: A_1 = I + \alpha\beta' + \Gamma_1, \quad A_i = \Gamma_i - \Gamma_{i-1}
    """
    k, rank = reduced.shape[-1], beta.shape[-1]
    short_run = reduced[..., rank : rank + k * (lags - 1), :]
    coef = np.zeros((*reduced.shape[:-2], k * lags, k))
    coef[..., :k, :] = np.eye(k) + beta[..., :k, :] @ reduced[..., :rank, :]
    coef[..., : k * (lags - 1), :] += short_run
    coef[..., k:, :] -= short_run
    return coef
