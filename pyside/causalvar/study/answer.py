"""The parts of a study that answer its question: the shocks, their responses and the bounds."""

from typing import Any

import pandas as pd

from causalvar.dynamics.fevd import VarianceShares, fevd
from causalvar.dynamics.irf import Responses, irf
from causalvar.evaluation.each_unit import each_unit
from causalvar.identification.any_order.any_order import any_order
from causalvar.identification.instruments.proxy_svar import ProxySVAR
from causalvar.identification.instruments.strength import weakness
from causalvar.models.base.model import SVAR, Model
from causalvar.projections.local_projections import local_projections
from causalvar.study.preprocess import fit_model, fit_with_prior, model_arguments
from causalvar.study.schemes import identify_shocks, instruments_of, no_event_of, scheme_of

_INNER_LEVEL = 0.68


def size_of(options: dict[str, Any]) -> Any:
    """The ``size`` of `irf`: that of the shock asked for, or of each if none was."""
    size, shock = options.get("size"), options["shock"]
    return {shock: size} if size and shock else size


class Answer:
    """What a study's options make of its data. ``sure`` holds the sure arrows of `weigh`."""

    def __init__(
        self,
        data: pd.DataFrame,
        model: Model,
        options: dict[str, Any],
        sure: Any,
        drawing: dict[str, Any],
    ) -> None:
        self.data, self.options, self.sure, self.drawing = data, options, sure, drawing
        has_prior = options["prior"] and not model._is_posterior
        self.reduced = fit_with_prior(data, options, model.lags, **drawing) if has_prior else model

    def structure(self) -> SVAR:
        """The model by the chosen scheme."""
        return identify_shocks(self.reduced, self.data, self.options, self.sure, **self.drawing)

    def orders(self, before: Any = None) -> SVAR:
        """Every order that the tiers allow, and the arrows ``before``."""
        return any_order(self.reduced, tiers=self.options["tiers"], before=before)

    def responses(self, structure: SVAR) -> Responses:
        """A model's responses. An instrument's are to one unit, and allow for its being weak."""
        options = self.options
        more: dict[str, Any] = {"size": size_of(options)}
        if isinstance(structure, ProxySVAR):
            more["size"] = options.get("size", 1)
            has_sets = len(structure.strength) == 1 and options["draws"] and not options["prior"]
            if has_sets and (weakness(structure.strength) or options.get("sets")):
                more["interval"] = "anderson-rubin"
        if (
            options["bootstrap"] != "residual"
            and "interval" not in more
            and not structure._is("set_identified")
        ):
            more["bootstrap"] = options["bootstrap"]
        if options.get("robust"):
            more["interval"] = "robust"
        # Over many orders, the range takes the place of the inner band.
        inner = [] if structure._is("many_orders") else [_INNER_LEVEL]
        return irf(
            structure,
            options["horizon"],
            draws=options["draws"],
            level=list(dict.fromkeys([options["level"], *inner])),
            cumulative=options["cumulative"] or False,
            **more,
            **self.drawing,
        )

    def shares(self, structure: SVAR) -> VarianceShares:
        """The variance shares that go with a model's responses; medians, if those are."""
        options = self.options
        draws = options["draws"] if options["signs"] else 0
        steps, summed = max(options["horizon"], 1), options["cumulative"] or False
        return fevd(structure, steps, draws=draws, cumulative=summed, **self.drawing)

    def again(self, options: dict[str, Any]) -> Responses:
        """The leading responses under other options."""
        fit = (
            fit_with_prior(self.data, options, options["lags"], **self.drawing)
            if options["prior"]
            else fit_model(self.data, options)
        )
        other = Answer(self.data, fit, options, None, self.drawing)
        structure = other.orders() if scheme_of(options).searched else other.structure()
        if options.get("each_unit"):
            summed = options["cumulative"] or False
            units: Any = each_unit(structure)
            by_unit: Any = irf(units, options["horizon"], draws=0, cumulative=summed)
            return by_unit.mean
        return other.responses(structure)

    def projections(self, shock: str, **more: Any) -> Any:
        """The local projection on one shock, through its instrument if it has one."""
        options = self.options
        if options["instrument"]:
            pairs = zip(options["instrument"], options["target"], strict=True)
            others = [name for name, target in pairs if target != shock]
            more["instrument"] = instruments_of(self.data, options).drop(columns=others)
            more |= no_event_of(options)
        return local_projections(
            **model_arguments(self.data, options, keep_state="state" in more),
            impulse=shock,
            horizon=options["horizon"],
            lags=self.reduced.lags,
            cumulative=options["cumulative"] or False,
            level=options["level"],
            **{"size": options.get("size", 1.0)} | more,
        )
