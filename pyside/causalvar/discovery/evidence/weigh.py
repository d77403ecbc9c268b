"""A probability for each same-period arrow."""

import dataclasses
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core.errors import ModelError, abridged
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.versions import aside
from causalvar.discovery.evidence.posterior import FAMILIES, SURE, obstacle, posterior_of
from causalvar.discovery.evidence.reasons import (
    NOTHING_HIDDEN,
    Zeros,
    identity_notes,
    reason_text,
    zeros_of,
)
from causalvar.discovery.tiers import Tiers, checked_tiers, precedence
from causalvar.models.base.build import independence_notes
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.graph_export import Exportable, Graph
from causalvar.models.base.model import Model, fit_of

# An arrow is shown from this probability: nearer to one half, it says next to nothing.
LEANING = 0.6


@record
class Evidence(Exportable, Result):
    """What the data say of each same-period arrow.

    Attributes
    ----------
    names : list of str
        The variables.
    tiers : list of lists of str
        The groups that were assumed, earliest first.
    arrows : DataFrame
        ``cause effect probability``, for every ordered pair.
    log_odds : float
        The natural log of the odds of the directed families against the undirected.
    families : DataFrame
        ``family coordinates log_evidence probability``.
    """

    names: list[str]
    tiers: list[list[str]]
    arrows: pd.DataFrame
    log_odds: float
    families: pd.DataFrame
    # The `Zeros` of each sure arrow.
    _zeros: list[list[list[str]]] | None = aside()

    _chart: ClassVar[str] = "evidence"

    @property
    def sure(self) -> list[tuple[str, str]]:
        """The ``(cause, effect)`` pairs over 0.95 that the tiers do not already direct."""
        return [(cause, effect) for cause, effect, chance in self._leaning() if chance > SURE]

    @property
    def reasons(self) -> pd.DataFrame:
        """``cause effect absent``: the regressors whose absence directs each sure arrow.

        They are in the cause's equation, and not in the effect's. The summary also gives those
        that only the effect's has. ``absent`` is missing in a file of an earlier release.
        """
        absent = [Zeros(*each).not_in_effect for each in self._zeros or ()]
        arrows = pd.DataFrame(self.sure, columns=["cause", "effect"])
        return arrows.assign(absent=pd.Series(absent or None, arrows.index, dtype=object))

    def _leaning(self) -> list[tuple[str, str, float]]:
        """The arrows that the data favour and the tiers leave open, likeliest first."""
        before, place = precedence(self.tiers, self.names), self.names.index
        rows = [
            (cause, effect, float(chance))
            for cause, effect, chance in self.arrows.itertuples(index=False)
            if chance > LEANING and not before[place(cause), place(effect)]
        ]
        return sorted(rows, key=lambda row: -round(row[2], 9))

    def _graph(self) -> Graph:
        links: list[tuple[str, str, dict[str, Any]]] = [
            (
                cause,
                effect,
                {"probability": chance, "basis": "sparsity" if chance > SURE else "weak"},
            )
            for cause, effect, chance in self._leaning()
        ]
        return Graph(self.names, links, True)

    def _summary(self) -> Summary:
        sure = abridged([" -> ".join(pair) for pair in self.sure], "arrow", most=12)
        beyond = " beyond the tiers" if len(self.tiers) > 1 else ""
        chances = self.arrows.pivot(index="cause", columns="effect", values="probability")
        square = chances.reindex(index=self.names, columns=self.names).rename_axis(columns=None)
        side = "favour" if self.log_odds > 0 else "do not favour"
        return [
            "Evidence on the same-period arrows",
            f"Sure (over {SURE:g}): {sure}." if sure else f"No arrow is sure{beyond}.",
            *(
                reason_text(*arrow, Zeros(*zeros))
                for arrow, zeros in zip(self.sure, self._zeros or (), strict=False)
            ),
            f"The data {side} a sparse recursive model over explanations that need no direction: "
            f"the log odds are {self.log_odds:.1f}.",
            Table("Probability that the row moves the column within the period", square.round(3)),
            Table("Families", self.families.round({"log_evidence": 1, "probability": 3})),
        ]

    def to_frame(self) -> pd.DataFrame:
        """``cause effect probability``, for every ordered pair."""
        return self.arrows.copy()


@by_case()
def weigh(model: Model, *, tiers: Sequence[str | Sequence[str]] | None = None) -> Evidence:
    r"""Give each same-period arrow a probability, against explanations that need no direction.

    .. math:: P(j \to i) = \sum_M P(j \to i \mid M) \, P(M \mid \text{data})

    The models M are the sparse recursive ones of Krolzig (2003) in every admissible order, in which
    any group of variables may also form a block with no direction inside; VARs without zeros; and
    VARs with sparse lags and a free covariance. Each is weighed in levels and in changes. Where a
    model has no direction, an arrow gets the share of admissible orders that put its cause first.
    So 0.5 both ways means that the data do not tell, and 0 both ways that there is no link.

    An arrow assumes that nothing is hidden or mismeasured: no prior can tell a cause from a good
    measure of a hidden one. A note names any near identity, which has no direction.

    Nothing is drawn, and units, means and column order do not matter. Without tiers it takes up
    to 9 variables with 4 lags.

    Parameters
    ----------
    model : VAR, VECM or SVAR
        Only its data, lags, terms and weights count: it is weighed as the unrestricted VAR.
    tiers : list of lists of str, optional
        Groups of names, earliest first, as in `discover`. Names left out are free.

    Returns
    -------
    Evidence
        ``arrows`` has ``cause effect probability`` for every ordered pair. ``sure`` lists the
        ``(cause, effect)`` pairs over 0.95 that the tiers do not already direct, and ``reasons``
        the zeros that direct each. ``log_odds`` are those of the directed families against the
        others, and ``families`` has each one's probability. ``plot()`` draws the arrows over 0.6.

    See Also
    --------
    discover : The one best structure, with these probabilities beside its arrows.

    References
    ----------
    Kass and Raftery (1995)
    Krolzig (2003)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["gdp", "prices", "rate", "money"]], lags=4)
    >>> cv.weigh(model).sure
    []
    """
    fit = fit_of(model, "weigh")
    design, groups = fit.design, checked_tiers(tiers, model.names)
    if reason := obstacle(design, groups):
        raise ModelError(reason)
    posterior, names = posterior_of(design, groups), np.array(model.names, dtype=object)
    cause, effect = np.nonzero(~np.eye(design.k, dtype=bool))
    spaces = ["levels", "changes"][: len(posterior.evidence)]
    evidence = Evidence(
        names=model.names,
        tiers=groups,
        arrows=pd.DataFrame(
            {
                "cause": names[cause],
                "effect": names[effect],
                "probability": posterior.arrows[cause, effect],
            }
        ),
        log_odds=posterior.log_odds,
        families=pd.DataFrame(
            {
                "family": list(FAMILIES) * len(spaces),
                "coordinates": [space for space in spaces for _ in FAMILIES],
                "log_evidence": posterior.evidence.ravel(),
                "probability": posterior.families.ravel(),
            }
        ),
        notes=tuple(_notes(fit, groups)),
    )
    notes = [*evidence.notes, NOTHING_HIDDEN] if evidence._leaning() else evidence.notes
    zeros = zeros_of(design, posterior.arrows > LEANING, evidence.sure) if evidence.sure else []
    stored = [list(each) for each in zeros] or None
    return dataclasses.replace(evidence, notes=tuple(notes), _zeros=stored)


def unrestricted_notes(fit: Fit) -> list[str]:
    """That a model's own restrictions played no part in the probabilities."""
    plain = type(fit.design) is Design and (fit.base or fit).unrestricted
    text = (
        "The probabilities are those of the unrestricted VAR in levels, with this model's lags "
        "and terms: its rank, zeros or prior play no part."
    )
    return [text] if not plain else []


def _notes(fit: Fit, tiers: Tiers) -> list[str]:
    notes = [*unrestricted_notes(fit), *identity_notes(fit.design)]
    notes += independence_notes(fit, "weigh", " Its probabilities are too sure: fit time effects.")
    if len(tiers) > 1:
        groups = " < ".join(", ".join(group) for group in tiers)
        notes.append(
            f"The tiers ({groups}) are assumed, not tested. For a pair that they direct, a high "
            "probability does not show that the link is needed."
        )
    return notes
