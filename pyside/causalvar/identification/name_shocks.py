"""Names and anchors for shocks that are already identified."""

import dataclasses
from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, TypeAlias, TypeVar

import numpy as np

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import in_sequence, positions
from causalvar.core.errors import ModelError, listed
from causalvar.core.recipe import Step, batched, provides, step
from causalvar.models.base.draws import Many
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import LINEAR, SVAR, Model, fit_of, unnamed
from causalvar.models.base.shocks import OTHER, Shocks

Kind = TypeVar("Kind", bound=SVAR)

# The parts that have a column, or a row, for each shock. Those of the first group change sign.
_SIGNED, _UNSIGNED = ("b", "long_run"), ("b_stderr", "long_run_stderr")
_BY_ROW = ("tails", "variance_ratios")
# Those that name a shock in each row.
_BY_CELL = ("restrictions", "narrative")
_EXAMPLE = '{"demand": {"output": 1}}'

_Shocks: TypeAlias = Annotated[
    Shocks, lambda value, design: value.are_of(design.k, len(value.names))
]


@by_case()
def name_shocks(
    model: Kind,
    names: Mapping[str, str] | list[str] | None = None,
    *,
    anchors: Mapping[str, Mapping[str, int]] | None = None,
) -> Kind:
    r"""Give the shocks of an SVAR their own names, and say which way each points.

    .. math:: B_{\cdot j} \to s_j \, \mathrm{sign}(B_{a_j j}) \, B_{\cdot j}

    Shock j is turned so that it moves its anchor, variable a, in the direction s on impact. Every
    draw is turned by the same rule, and `irf` measures ``size`` on the anchor, in its direction.

    Parameters
    ----------
    model : SVAR
        A model with identified shocks.
    names : dict or list of str, optional
        New names by the present ones, or one name for each shock.
    anchors : dict, optional
        For some shocks, by their new names, one variable and 1 (up) or -1 (down). Choose a variable
        that the shock clearly moves. After `sign_svar`, it must be one of the shock's signs on
        impact.

    Returns
    -------
    SVAR
        The same model, with new ``shock_names``.

    See Also
    --------
    svar, irf

    Examples
    --------
    >>> import causalvar as cv
    >>> data = cv.transform(cv.datasets.us_macro()[["gdp", "unemployment"]], diff=["gdp"])
    >>> model = cv.svar(cv.var(data, lags=4), long_run=True)
    >>> names = {"gdp": "supply", "unemployment": "demand"}
    >>> cv.name_shocks(model, names, anchors={"demand": {"gdp": 1}}).shock_names
    ['supply', 'demand']
    """
    fit = fit_of(model, "name_shocks", LINEAR)
    if not isinstance(model, SVAR):
        raise ModelError(
            f"name_shocks needs an SVAR, and a {type(model).__name__} has no identified shocks. "
            "Identify them first, as with cv.svar."
        )
    shocks = _anchored(fit, _renamed(fit, names), anchors)
    plain = unnamed(model)
    _require_signs_kept(plain, shocks)
    last = Step(verb="name_shocks", options={"shocks": shocks})
    flips = shocks.flips(plain._fit.orthogonal_impact)
    turned = [name for name, flip in zip(shocks.names, flips, strict=True) if flip < 0]
    notes = [f"Turned around, to follow the anchors: {listed(turned)}."] if turned else []
    return dataclasses.replace(
        plain,
        notes=(*plain.notes, *notes),
        recipe=(*plain.recipe, last),
        _fit=last.run(plain._fit),
        _parts=_relabelled(plain, list(shocks.names), flips),
        _unnamed=plain,
    )


def _renamed(fit: Fit, names: Any) -> list[str]:
    renamed = list(fit.shock_labels.names)
    if isinstance(names, Mapping):
        for place, name in zip(positions(names, renamed, "names"), names.values(), strict=True):
            renamed[place] = name
    elif names is not None:
        if len(given := in_sequence(names, "names")) != len(renamed):
            raise ModelError(
                f"names must map some of {listed(renamed)} to new names, or list one for each."
            )
        renamed = given
    if wrong := [name for name in renamed if not isinstance(name, str) or not name.strip()]:
        raise ModelError(f"names: a shock's name must be text, not {wrong[0]!r}.")
    if twice := [name for name, count in Counter(renamed).items() if count > 1]:
        raise ModelError(f"names: two shocks would be named {listed(twice)}.")
    if OTHER in renamed and len(renamed) < fit.design.k:
        raise ModelError(f"names: '{OTHER}' stands for the shocks that are not identified.")
    return renamed


def _anchored(fit: Fit, names: list[str], anchors: Any) -> Shocks:
    anchors, variables = {} if anchors is None else anchors, fit.design.names
    if not isinstance(anchors, Mapping):
        raise ModelError(f"anchors maps a shock to a variable and a sign, as in {_EXAMPLE}.")
    places, signs = list(fit.shock_labels.anchors), list(fit.shock_labels.signs)
    chosen = positions(anchors, names, "anchors")
    for shock, anchor in zip(chosen, anchors.values(), strict=True):
        values = list(anchor.values()) if isinstance(anchor, Mapping) else []
        if len(values) != 1 or np.ndim(values[0]) or values[0] not in (1, -1):
            raise ModelError(
                f"anchors: '{names[shock]}' needs one variable with 1 or -1, as in {_EXAMPLE}."
            )
        places[shock], signs[shock] = positions(anchor, variables, "anchors")[0], int(values[0])
    shocks = Shocks(names=tuple(names), anchors=tuple(places), signs=tuple(signs))
    unmoved = shocks.unmoved(fit.orthogonal_impact, fit.sigma)
    for shock in (shock for shock in chosen if unmoved[shock]):
        raise ModelError(
            f"anchors: the shock '{names[shock]}' cannot move '{variables[places[shock]]}' on "
            "impact. Anchor it on a variable that it moves."
        )
    return shocks


def _require_signs_kept(model: SVAR, shocks: Shocks) -> None:
    """Under sign restrictions, allow only the anchors that every draw meets as it is."""
    if (table := model._parts.get("restrictions")) is None:
        return
    on_impact = table[(table["horizon"] == 0) & (table["sign"] != 0)]
    for old, name, place, sign in zip(
        model.shock_names, shocks.names, shocks.anchors, shocks.signs, strict=True
    ):
        own = on_impact[on_impact["shock"] == old]
        allowed = dict(zip(own["response"], own["sign"].tolist(), strict=True))
        if sign and allowed.get(model.names[place]) != sign:
            choices = (
                f"Anchor it by one of its signs on impact, {allowed}, or c" if allowed else "C"
            )
            way = "raise" if sign > 0 else "lower"
            raise ModelError(
                f"anchors: making '{name}' {way} '{model.names[place]}' would turn "
                f"draws against its restrictions. {choices}hange its signs in "
                "cv.sign_svar. For the opposite shock, give irf a negative size."
            )


def _relabelled(model: SVAR, names: list[str], flips: Any) -> dict[str, Any]:
    parts = dict(model._parts)
    for name in parts.keys() & {*_SIGNED, *_UNSIGNED}:
        # Adding 0 keeps a fixed zero from printing as -0.
        table = parts[name] * flips + 0.0 if name in _SIGNED else parts[name]
        parts[name] = table.set_axis(names, axis="columns")
    for name in parts.keys() & {*_BY_ROW}:
        parts[name] = parts[name].set_axis(names)
    renamed = dict(zip(model.shock_names, names, strict=True))
    for name in parts.keys() & {*_BY_CELL}:
        parts[name] = parts[name].assign(shock=parts[name]["shock"].map(renamed))
    if "equations" in parts:
        parts["equations"] = parts["equations"].rename(columns=renamed)
    return parts


@step("name_shocks", role="label", quick=True, from_parameters=True)
def _name(fit: Fit, *, shocks: _Shocks) -> Fit:
    impact = fit.orthogonal_impact
    return dataclasses.replace(fit, impact=impact * shocks.flips(impact) + 0.0, shocks=shocks)


@batched("name_shocks")
def _name_draws(draws: Many, *, shocks: Shocks) -> Many:
    impact = draws.orthogonal_impact
    return dataclasses.replace(draws, impact=impact * shocks.flips(impact)[:, None, :])


@provides("name_shocks", "remake")
def _remake_names(parent: SVAR, step: Step, old: Model) -> Model:
    shocks, given = step.options["shocks"], parent._fit.shock_labels
    anchors = {
        name: {parent.names[shocks.anchors[j]]: shocks.signs[j]}
        for j, name in enumerate(shocks.names)
        if (shocks.anchors[j], shocks.signs[j]) != (given.anchors[j], given.signs[j])
    }
    return name_shocks(parent, list(shocks.names), anchors=anchors)
