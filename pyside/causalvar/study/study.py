"""The whole job as one value."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from causalvar.causality.feedback import FeedbackMeasures
from causalvar.causality.table import CausalityTable
from causalvar.core import display
from causalvar.core.errors import counted
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table, Test
from causalvar.diagnostics.diagnose import Diagnosis
from causalvar.diagnostics.unit_roots import UnitRoots
from causalvar.discovery.evidence.weigh import Evidence
from causalvar.dynamics.fevd import VarianceShares
from causalvar.dynamics.historical import HistoricalDecomposition
from causalvar.dynamics.irf import Responses
from causalvar.models.base.model import SVAR, Model
from causalvar.models.var.lags import LagSelection
from causalvar.models.vecm.johansen import Johansen
from causalvar.resampling.arrow_support import ArrowSupport
from causalvar.study.crosscheck_result import CrossCheck
from causalvar.study.robustness import Variant

FIRST_SCREEN = ("answer", "settled", "chief doubts")


@record
class Study(Result):
    """A structural VAR study. An optional part is None if it does not apply or has failed.

    Attributes
    ----------
    findings : dict
        Plain sentences, by subject.
    data : DataFrame
        The columns used, before any transformation.
    options : dict
        The arguments with which `analyze` makes this study of ``data`` again.
    model, structure, responses, variance
        The reduced form, its identified shocks, their responses and the variance decomposition.
    evidence : Evidence or None
        What `weigh` says of each arrow.
    bounds : Responses or None
        The responses in every order that the tiers and the sure arrows allow. After a search, the
        report leads with these; otherwise with ``responses``.
    shares : VarianceShares or None
        The variance shares that go with the leading responses, cumulated as those are.
    projections : Responses or None
        With an instrument, the local projection on it.
    lag_choice, unit_roots, cointegration, diagnostics, history
        From `select_lags`, `unit_roots`, `johansen`, `diagnose` and `historical_decomposition`.
    causality, feedback
        The Granger table, and Geweke's measures for its strongest pairs.
    support, structure_check
        What `arrow_support` and `check_structure` gave.
    searches : DataFrame or None
        What each of the four searches says of every link.
    cross_examination : DataFrame or None
        What sparsity and shape say of each arrow.
    alternatives : dict
        The responses of the unreduced VAR and of the nearest rival structures.
    crosscheck : CrossCheck or None
        The comparison with R.
    failures : dict
        Why each optional part that failed did so.
    versions : dict
        Those of causalvar and of what it computes with.
    checksum : str
        The SHA-256 of the names, dates and values of ``data``.
    seed : int
        The seed of all draws.
    """

    findings: dict[str, list[str]]
    data: pd.DataFrame
    options: dict[str, Any]
    model: Model
    structure: SVAR
    responses: Responses
    variance: VarianceShares
    lag_choice: LagSelection | None
    unit_roots: UnitRoots | None
    cointegration: Johansen | None
    diagnostics: Diagnosis | None
    history: HistoricalDecomposition | None
    causality: CausalityTable | None
    feedback: list[FeedbackMeasures]
    support: ArrowSupport | None
    structure_check: Test | None
    searches: pd.DataFrame | None
    cross_examination: pd.DataFrame | None
    alternatives: dict[str, Responses]
    crosscheck: CrossCheck | None
    failures: dict[str, str]
    versions: dict[str, str]
    checksum: str
    seed: int
    evidence: Evidence | None = None
    bounds: Responses | None = None
    shares: VarianceShares | None = None
    projections: Responses | None = None
    _variants: list[Variant] | None = None

    _chart = "study"

    @property
    def _lead(self) -> Responses:
        """The responses that answer the study's question."""
        searched = self.structure._is_discovered
        return self.bounds if searched and self.bounds is not None else self.responses

    def _first_screen(self) -> dict[str, list[str]]:
        """The answer, what the data settle, and the chief doubts; empty in an old study."""
        return {subject: found for subject in FIRST_SCREEN if (found := self.findings.get(subject))}

    def _summary(self) -> Summary:
        title, facts = self.model._summary()[:2]
        parts: Summary = [f"Study: {title}, of {', '.join(self.model.names)}", facts]
        if self.options.get("prior"):
            parts.append("The responses are those of a Minnesota prior; the tests are not.")
        first = self._first_screen()
        for subject, sentences in first.items():
            numbered = (f"Doubt {place}. {each}" for place, each in enumerate(sentences, start=1))
            parts += ["", *(numbered if subject == "chief doubts" else sentences)]
        if not first and len(arrows := self._arrows()):
            parts.append(Table(f"{self.structure._title}: same-period arrows", arrows))
        doubts = counted(len(self.findings["doubts"]), "doubt")
        return [*parts, "", *self.findings["check"], f"The report's findings include {doubts}."]

    def _arrows(self) -> pd.DataFrame:
        """The discovered arrows, with the share of draws that find each."""
        arrows = self.structure._parts.get("arrows", pd.DataFrame())
        if self.support is None or arrows.empty:
            return arrows
        return arrows.merge(self.support.table[["cause", "effect", "share"]], "left")

    def to_frame(self) -> pd.DataFrame:
        """The findings: ``subject finding``."""
        rows = [(subject, each) for subject, found in self.findings.items() for each in found]
        return pd.DataFrame(rows, columns=["subject", "finding"])

    def write(self, folder: str | os.PathLike[str]) -> Path:
        """Write the report and the files beside it, and return the report's path.

        The folder gets ``report.html``, ``study.json``, ``tables/``, ``figures/`` and two scripts
        that reproduce the study. Earlier output stays whole until all of the new is ready, and a
        file that causalvar did not write is never lost.
        """
        return display.write_study(self, folder)
