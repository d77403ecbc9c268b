"""The optional parts of a study."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from causalvar.causality.geweke import geweke
from causalvar.causality.table import causality_table
from causalvar.core.errors import CausalVarError
from causalvar.core.progress import Bar
from causalvar.diagnostics.advice import ARCH, BREAK
from causalvar.diagnostics.diagnose import diagnose
from causalvar.diagnostics.structure import check_structure
from causalvar.diagnostics.unit_roots import unit_roots
from causalvar.discovery.discover import discover
from causalvar.discovery.evidence.posterior import obstacle
from causalvar.discovery.evidence.weigh import Evidence, weigh
from causalvar.discovery.reduction.gets import gets
from causalvar.discovery.tiers import checked_tiers
from causalvar.dynamics.historical import historical_decomposition
from causalvar.dynamics.irf import Responses, irf
from causalvar.identification.svar import svar
from causalvar.models.base.build import NEAR_ONE
from causalvar.models.base.design import lag_label
from causalvar.models.base.model import SVAR, VECM, Model
from causalvar.models.var.lags import compare_lags
from causalvar.models.vecm.johansen import johansen
from causalvar.resampling.arrow_support import arrow_support
from causalvar.study import compare_searches as witnesses
from causalvar.study.answer import Answer, size_of
from causalvar.study.changes import changes_of
from causalvar.study.comparisons import by_period, by_state
from causalvar.study.preprocess import rank_draws
from causalvar.study.robustness import variants_of
from causalvar.study.schemes import SEARCHES, scheme_of
from causalvar.study.selection import effects_table, headline_of

# A user keeps the rest of a study whatever goes wrong in one part. The tests narrow this.
TOLERATED: type[Exception] = Exception

UNREDUCED, _UNTIERED = "unreduced VAR", "the search without tiers"
_SUPPORT_DRAWS, _RIVALS, _FEEDBACK_PAIRS = 200, 2, 3


def extra_lags(model: Model) -> int:
    """With a root near one, an untested extra lag keeps the tests valid (Toda and Yamamoto)."""
    return int(model.lags > 0 and not isinstance(model, VECM) and model.roots[0] > NEAR_ONE)


def needs_hc3(model: Model, diagnostics: Any) -> bool:
    """Whether the variances change, and the Granger tests do not already add up by date."""
    return diagnostics is not None and ARCH in diagnostics.advice and not model._fit.shares_shocks


def can_weigh(model: Model, options: dict[str, Any]) -> bool:
    """Whether the model has arrows, and is small enough for `weigh`."""
    tiers = checked_tiers(options["tiers"], model.names)
    return len(model.names) > 1 and not obstacle(model._fit.design, tiers)


def effort(part: str | None, model: Model, options: dict[str, Any]) -> float:
    """About how long a part takes beside the others, for the bar; with None, all together."""
    size, thousands = len(model.names) / 7, options["draws"] / 1000
    searched = scheme_of(options).searched
    bands = thousands * size**2
    efforts = {
        "evidence": 2.0,
        "structure": searched * size**3,
        "responses": 10 * bands * size**2 if searched else bands,
        "diagnostics": 4 * size**2,
        **{f"the {m} search": size**3 for m in ("gets", "shape") if m != options["identify"]},
        "support": searched * 10 * min(thousands, _SUPPORT_DRAWS / 1000) * size**4,
        "structure_check": size**4,
        "robustness": 1 + 2 * bands,
    }
    return sum(efforts.values()) if part is None else efforts.get(part, 0.0)


class OptionalParts:
    """The optional parts of a study. One that fails leaves None, and its reason in ``failures``."""

    def __init__(
        self, model: Model, options: dict[str, Any], drawing: dict[str, Any], advance: Bar
    ) -> None:
        self.model, self.options, self.drawing, self.advance = model, options, drawing, advance
        self.failures: dict[str, str] = {}
        self._started: dict[str, Callable[[], Any]] = {}

    def start_searches(self, start: Callable[[Callable[[], Any]], Callable[[], Any]]) -> None:
        """Start the searches shown for comparison on a spare core, the last needed first."""
        if self.options["tiers"] and scheme_of(self.options).has_zeros:
            self._started[_UNTIERED] = start(partial(discover, self.model))
        for method in reversed(SEARCHES):
            if method != self.options["identify"] and len(self.model.names) > 1:
                self._started[f"the {method} search"] = start(self._search(method))

    def _search(self, method: Any) -> Callable[[], SVAR]:
        return partial(discover, self.model, method, tiers=self.options["tiers"])

    def step(self, name: str) -> AbstractContextManager[None]:
        """Count a part on the bar."""
        return self.advance.step(effort(name, self.model, self.options), name.replace("_", " "))

    def attempt(self, name: str, compute: Callable[[], Any], applies: Any = True) -> Any:
        """One part, or None if it does not apply or fails."""
        if not applies:
            return None
        try:
            with self.step(name):
                return self._started.pop(name, compute)()
        except TOLERATED as fault:
            known = isinstance(fault, CausalVarError)
            self.failures[name] = str(fault) if known else f"{type(fault).__name__}: {fault}"
            return None

    def evidence(self) -> Evidence | None:
        """What the data say of each arrow, unless the model is too large to weigh."""
        model, tiers = self.model, self.options["tiers"]
        fits = can_weigh(model, self.options)
        return self.attempt("evidence", lambda: weigh(model, tiers=tiers), fits)

    def of_the_answer(
        self,
        answer: Answer,
        structure: SVAR,
        responses: Responses,
        diagnostics: Any,
        causality: Any,
    ) -> dict[str, Any]:
        """The bounds, and the parts that go with the leading responses."""
        options, is_bounded = self.options, scheme_of(self.options).bounded
        orders = (
            structure if is_bounded else self.attempt("bounds", partial(answer.orders, answer.sure))
        )
        bounds = (
            responses
            if is_bounded
            else self.attempt("bounds", lambda: answer.responses(orders), orders)
        )
        within_tiers = None
        # A search's structure is only a candidate, and no arrow is sure enough to carry a headline.
        if (is_bounded or scheme_of(options).searched) and bounds is not None:
            structure, responses = orders, bounds
            if answer.sure:
                structure = answer.orders()
                responses = within_tiers = answer.responses(structure)
        effects = effects_table(responses, options, self.model, causality)
        headline = headline_of(responses, options, effects)
        shock = responses.shock_names[headline.impact.shock]
        changes = partial(changes_of, answer.data, self.model, structure, responses, diagnostics)
        leading = answer, structure, responses, headline.impact
        has_break = diagnostics is not None and BREAK in diagnostics.advice
        return {
            "periods": self.attempt(
                "periods",
                lambda: by_period(*leading, diagnostics.break_date),
                has_break and options["draws"] and not options.get("volatility"),
            ),
            "states": self.attempt("states", lambda: by_state(*leading), options.get("state")),
            "bounds": bounds,
            "effects": effects,
            "_within_tiers": within_tiers,
            "shares": self.attempt("shares", lambda: answer.shares(structure)),
            "projections": self.attempt(
                "projections", lambda: answer.projections(shock), options["instrument"]
            ),
            "_variants": self.attempt(
                "robustness",
                lambda: variants_of(
                    responses, headline, self.model, options, changes, answer.again
                ),
            ),
        }

    def of_the_model(self) -> dict[str, Any]:
        """The parts that need only the reduced form, by their names in a Study."""
        model, several = self.model, len(self.model.names) > 1
        dynamic = several and model.lags > 0
        diagnostics = self.attempt("diagnostics", lambda: diagnose(model, **self.drawing))
        cov: Any = "hc3" if needs_hc3(model, diagnostics) else None
        causality = self.attempt(
            "causality",
            lambda: causality_table(model, cov=cov, extra_lags=extra_lags(model)),
            dynamic,
        )
        stable = causality is not None and causality.table["geweke"].notna().all()
        return {
            "lag_choice": self.attempt(
                "lag_choice", lambda: compare_lags(model._fit.design.sample, None)
            ),
            "unit_roots": self.attempt("unit_roots", lambda: unit_roots(model)),
            "cointegration": self.attempt(
                "cointegration", self._rank_tests, dynamic and not self.options.get("time_effects")
            ),
            "diagnostics": diagnostics,
            "causality": causality,
            "feedback": self.attempt("feedback", lambda: self._feedback(causality.table), stable)
            or [],
        }

    def _rank_tests(self) -> Any:
        trend = self.options["trend"]
        arguments = self.model._fit.design.sample.arguments() | rank_draws(self.options)
        return johansen(
            **arguments, lags=self.model.lags, trend="both" if trend == "trend" else trend
        )

    def _feedback(self, table: pd.DataFrame) -> list[Any]:
        pairs: dict[frozenset[str], Any] = {}
        for row in table.sort_values("pvalue", kind="stable").itertuples():
            pairs.setdefault(frozenset((row.cause, row.effect)), (row.cause, row.effect))
        return [geweke(self.model, *pair) for pair in list(pairs.values())[:_FEEDBACK_PAIRS]]

    def of_the_structure(self, structure: SVAR, sure: Any) -> dict[str, Any]:
        """The parts that examine the identified shocks, by their names in a Study."""
        model, options = self.model, self.options
        several, recursive = len(model.names) > 1, structure._is_recursive
        searched = scheme_of(options).searched
        searches = {options["identify"]: structure} if searched else {}
        for method in SEARCHES:
            if method not in searches:
                found = self.attempt(
                    f"the {method} search",
                    self._search(method),
                    several,
                )
                searches |= {} if found is None else {method: found}

        def examine() -> pd.DataFrame:
            untiered = self._started.pop(_UNTIERED, partial(discover, model))
            free = untiered() if options["tiers"] else searches["gets"]
            return witnesses.examine_arrows(structure, searches["gets"], free, sure or ())

        draws = min(options["draws"], _SUPPORT_DRAWS)
        has_zeros = scheme_of(options).has_zeros and not options["prior"]
        return {
            "history": self.attempt("history", lambda: historical_decomposition(structure)),
            "support": self.attempt(
                "support",
                lambda: arrow_support(structure, draws=draws, **self.drawing),
                searched and several and draws,
            ),
            "structure_check": self.attempt(
                "structure_check", lambda: check_structure(structure), several and has_zeros
            ),
            "searches": self.attempt(
                "searches", lambda: witnesses.compare_searches(searches), several and searches
            ),
            "cross_examination": self.attempt(
                "cross_examination",
                examine,
                several and recursive and has_zeros and "gets" in searches,
            ),
            "alternatives": self.attempt(
                "alternatives", partial(self._alternatives, structure), searched
            )
            or {},
        }

    def _alternatives(self, structure: SVAR) -> dict[str, Responses]:
        model = self.model
        others: dict[str, Any] = {UNREDUCED: svar(model, order=structure.order)}
        terms = list(np.array(model.coef.index)[model._fit.design.deterministic])
        for place, arrows in enumerate(structure.rivals["arrows"][:_RIVALS], start=1):
            parents = {
                name: [cause for cause, effect in arrows if effect == name] for name in model.names
            }
            rival = svar(model, parents=parents)
            keep = [*terms, *{lag_label(cause, 0): None for cause, _ in arrows}]
            reduces = "log" in structure._parts
            others[f"rival {place}"] = gets(rival, keep=keep) if reduces else rival
        return {
            name: irf(
                other,
                self.options["horizon"],
                draws=0,
                size=size_of(self.options),
                cumulative=self.options["cumulative"] or False,
            )
            for name, other in others.items()
        }
