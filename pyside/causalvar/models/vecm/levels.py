"""The VAR in levels that `johansen` and `vecm` start from."""

import dataclasses
from typing import Any, NamedTuple

from causalvar.core.arguments import choice
from causalvar.core.errors import ModelError
from causalvar.core.recipe import Recipe, Step
from causalvar.core.types import Array, Data
from causalvar.data.prepare import prepare
from causalvar.data.sample import Sample
from causalvar.models.base.design_checks import checked_design
from causalvar.models.base.error_correction import CASES
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import VAR, Model, fit_of
from causalvar.models.base.reduced_rank import concentrated_factor, short_run_kept
from causalvar.models.var.influence import influence_notes
from causalvar.models.var.var import fit_unrestricted, lag_choices, resolve_lags


class LevelsVAR(NamedTuple):
    """The VAR in levels that a cointegration analysis starts from, and the steps that made it."""

    fit: Fit
    case: str
    recipe: Recipe
    general: Model | None
    notes: list[str]
    # What the data chose, as in ``build``.
    choices: dict[str, dict[str, Any]] | None = None

    def factor(self) -> Array:
        """The lagged levels and the differences, given the short run; see ``reduced_rank``."""
        design = self.fit.design
        kept = short_run_kept(design, self.case, self.fit.free)
        return concentrated_factor(design, self.case, kept)


def levels_model(verb: str, data: Data, lags: Any, trend: Any, **of_sample: Any) -> LevelsVAR:
    """The VAR in levels that `johansen` and `vecm` start from; other options go to ``prepare``."""
    case = choice(trend, "trend", CASES)
    if isinstance(data, Model):
        if fit_of(data, verb).design.sample.absorbs:
            raise ModelError(
                f"{verb} cannot take a model with time effects, which change the distribution of "
                "the rank test. Fit it without time_effects, or fit the VAR in differences."
            )
        levels = _from_model(data, lags, case, of_sample)._replace(choices=data._choices)
    else:
        sample, notes = prepare(data, trend=CASES[case][0], **of_sample)
        lags = "aic" if lags is None else lags
        order, lag_notes = resolve_lags(sample, lags)
        levels = _from_sample(sample, order, case, [*notes, *lag_notes])
        notes = [*levels.notes, *influence_notes(levels.fit, fit_unrestricted)]
        levels = levels._replace(notes=notes, choices=lag_choices(lags))
    if case == "restricted_const" and levels.fit.design.sample.units:
        raise ModelError(
            "with by, each unit has a constant of its own, which cannot be confined to the "
            "relations. Use trend='const' or 'restricted_trend'."
        )
    return levels


def _from_sample(sample: Sample, lags: int, case: str, notes: list[str]) -> LevelsVAR:
    if not lags:
        raise ModelError("lags counts lags in levels, and must be 1 or more; 1 has no differences.")
    design, design_notes = checked_design(sample, lags)
    recipe = (Step(verb="var", options={"lags": lags}),)
    return LevelsVAR(fit_unrestricted(design), case, recipe, None, [*notes, *design_notes])


def _from_model(model: Model, lags: Any, case: str, of_sample: dict[str, Any]) -> LevelsVAR:
    fit, sample, notes = model._fit, model._fit.design.sample, list(model._lasting_notes)
    by_equation = any(each.held and not each.options.get("joint") for each in model.recipe)
    if not isinstance(model, VAR) or by_equation or (fit.free != fit.free[:, :1]).any():
        raise ModelError(
            "Johansen's method needs a VAR in levels with the same regressors in every equation. "
            "Pass the data, cv.var(data), or cv.gets(model, joint=True)."
        )
    if model._is("factors") or fit.design.local is not None:
        raise ModelError(
            "Johansen's method is for observed series on all their rows, and not for factors or "
            "for one date of a kernel. Pass the data."
        )
    if any(value is not None for value in of_sample.values()) or not (
        lags is None or lags == model.lags
    ):
        raise ModelError(
            "a fitted VAR brings its own lags, season, exog, exclude and by. Leave them out, or "
            "pass the data."
        )
    if case == "const":
        if sample.trend not in CASES:
            raise ModelError(
                "this VAR has a trend but no constant, which is none of Johansen's five cases. "
                "Fit it with trend='both'."
            )
        case = sample.trend
    if CASES[case][0] == sample.trend and model.lags:
        return LevelsVAR(fit, case, model.recipe, model.general, notes)
    if len(model.recipe) > 1 and model.lags:
        raise ModelError(
            f"trend='{case}' needs a VAR with trend='{CASES[case][0]}', and this one was reduced "
            f"with trend='{sample.trend}'. Fit and reduce it again."
        )
    return _from_sample(dataclasses.replace(sample, trend=CASES[case][0]), model.lags, case, notes)
