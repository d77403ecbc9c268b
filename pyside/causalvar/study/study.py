"""The whole job as one value."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from causalvar.cases.result import Cases
from causalvar.causality.feedback import FeedbackMeasures
from causalvar.causality.table import CausalityTable
from causalvar.core import display
from causalvar.core.errors import counted
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table, Test
from causalvar.core.versions import aside
from causalvar.diagnostics.diagnose import Diagnosis
from causalvar.diagnostics.unit_roots import UnitRoots
from causalvar.discovery.evidence.weigh import Evidence
from causalvar.dynamics.fevd import VarianceShares
from causalvar.dynamics.historical import HistoricalDecomposition
from causalvar.dynamics.irf import Responses
from causalvar.io.stages import stages_of
from causalvar.models.base.model import SVAR, Model
from causalvar.models.var.lags import LagSelection
from causalvar.models.vecm.johansen import Johansen
from causalvar.resampling.arrow_support import ArrowSupport
from causalvar.study.crosscheck_result import CrossCheck
from causalvar.study.robustness import Variant
from causalvar.study.selection import Headline, headline_of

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
        report leads with those that the tiers alone allow; otherwise with ``responses``.
    effects : DataFrame or None
        ``shock response horizon size clear``: what the first screen chose among, a row for each
        pair. ``clear`` allows for that choice, and is false without bands.
    shares : VarianceShares or None
        The variance shares that go with the leading responses, cumulated as those are.
    projections : Responses or None
        With an instrument, the local projection on it.
    periods : Cases or None
        If the test finds a break, the responses before and from it, with their ``difference``.
    states : Cases or None
        With ``state``, the leading shock's local projections in each, with their ``difference``.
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
    effects: pd.DataFrame | None = aside()
    periods: Cases | None = aside()
    states: Cases | None = aside()
    # The bounds without the sure arrows, if there are any and the bounds lead.
    _within_tiers: Responses | None = aside()

    _chart = "study"

    @property
    def _lead(self) -> Responses:
        """The responses that answer the study's question."""
        if self._within_tiers is not None:
            return self._within_tiers
        searched = self.structure._is_discovered
        return self.bounds if searched and self.bounds is not None else self.responses

    @property
    def _leads_with_orders(self) -> bool:
        """Whether the leading responses are those over all orders."""
        searched = self.structure._is_discovered and self.bounds is not None
        return searched or self.structure._is("many_orders")

    @property
    def _headline(self) -> Headline:
        """The leading shock, and those of its effects that are stated first."""
        return headline_of(self._lead, self.options, self.effects)

    @property
    def _shock(self) -> str:
        """The leading shock's name."""
        return self._lead.shock_names[self._headline.impact.shock]

    @property
    def _wording(self) -> dict[str, Any]:
        """The options, with the logs and differences that `transform` had taken beforehand too."""
        options, sample = self.options, self.model._fit.design.sample
        log, diff = list(options["log"] or ()), list(options["diff"] or ())
        for name in sample.names:
            stages = [each[name] for each in stages_of(sample.transform) if name in each]
            done = [each for each in stages if isinstance(each, dict)]
            # FRED's own logs are not in percent.
            if len(done) == 1 and not (done[0].get("natural") or done[0].get("growth")):
                log += [name] if done[0]["log"] else []
                diff += [name] if "levels" in done[0] else []
        return options | {"log": log, "diff": diff}

    def _first_screen(self) -> dict[str, list[str]]:
        """The answer, what the data favour, and the chief doubts; empty in an old study."""
        return {subject: found for subject in FIRST_SCREEN if (found := self.findings.get(subject))}

    def _summary(self) -> Summary:
        title, facts = self.model._summary()[:2]
        parts: Summary = [f"Study: {title}, of {', '.join(self.model.names)}", facts]
        if self.options.get("prior"):
            varying = ", with a common volatility" if self.options.get("volatility") else ""
            parts.append(
                f"The responses are those of a Minnesota prior{varying}; the tests are not."
            )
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
