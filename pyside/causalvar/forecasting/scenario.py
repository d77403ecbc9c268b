"""Which shocks deliver a scenario, whether they can, and how large they must be."""

import itertools
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from causalvar.core.arguments import selection
from causalvar.core.errors import ModelError, counted, listed, warn
from causalvar.core.notes import Note
from causalvar.core.types import Array
from causalvar.forecasting.conditions import Conditions
from causalvar.forecasting.origin import Origin
from causalvar.io.dates.labels import date_label, row_label
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model
from causalvar.models.base.shocks import OTHER

_IMPLAUSIBLE = 0.01
_IMMODEST = 2.0


def drivers_of(shocks: Any, model: Model) -> Array:
    """Which of the K shocks the argument ``shocks`` names; the identified ones come first."""
    fit = model._fit
    drivers = np.full(fit.design.k, shocks is None)
    if shocks is not None:
        if model._is("many_orders"):
            raise ModelError(
                "shocks needs one identification, and cv.any_order leaves the order open. Choose "
                "one with cv.svar."
            )
        drivers[selection(shocks, fit.shock_labels.names, "shocks")] = True
    return drivers


def refuse_too_many(conditions: Conditions, origin: Origin, fit: Fit) -> None:
    """Raise if by some date there are more conditions than chosen shocks."""
    room = conditions.drivers.sum() * (conditions.steps + 1)
    if (excess := np.arange(len(room)) >= room).any():
        first = int(excess.argmax())
        cause = (
            f"that makes {first + 1} conditions, and only {counted(room[first], 'shock')} by then"
        )
        raise _undeliverable(first, cause, conditions, origin, fit)


def refuse_unmet(unmet: Array, conditions: Conditions, origin: Origin, fit: Fit) -> None:
    """Raise if the chosen shocks cannot move some given value."""
    if unmet.any():
        first = int(unmet.argmax())
        cause = "they cannot move it by then" + (
            ", apart from the earlier conditions" if first else ""
        )
        raise _undeliverable(first, cause, conditions, origin, fit)


def _undeliverable(
    place: int, cause: str, conditions: Conditions, origin: Origin, fit: Fit
) -> ModelError:
    named = list(itertools.compress(fit.shock_labels.names, conditions.drivers))
    which = "the shocks" if conditions.drivers.all() else f"shocks to {listed(named)}"
    name, date = origin.names[conditions.variables[place]], origin.dates[conditions.steps[place]]
    return ModelError(
        f"{which} cannot deliver the value given for '{name}' in {date_label(date)}: {cause}. "
        "Name more shocks, or leave that value free."
    )


def shock_table(shocks: Array, index: pd.Index, fit: Fit) -> pd.DataFrame:
    """The mean shocks by date. Those not identified count as one, by their joint length."""
    names = list(fit.shock_labels.names)
    if (count := len(names)) < shocks.shape[1]:
        shocks = np.column_stack([shocks[:, :count], np.linalg.norm(shocks[:, count:], axis=1)])
        names.append(OTHER)
    return pd.DataFrame(shocks + 0.0, index, names)


def plausibility_of(table: pd.DataFrame, count: int) -> float:
    """The chance that ordinary shocks are as long, in the directions that the conditions fix."""
    return float(special.chdtrc(count, np.square(table.to_numpy()).sum()))


def size_note(table: pd.DataFrame, count: int, named: list[str] | None, assumed: bool) -> str:
    """How large the shocks must be. An implausible scenario warns; values that are known do not."""
    sizes, chance = np.abs(table.to_numpy()), plausibility_of(table, count)
    which = "shocks" if named is None else f"shocks to {listed(named)}"
    values = counted(count, "given value" if assumed else "known value")
    text = (
        f"The {values} {'needs' if count == 1 else 'need'} {which} of "
        f"{np.linalg.norm(sizes):.3g} standard deviations in all"
    )
    if named is not None and sizes.any():
        row = int(sizes.max(axis=1).argmax())
        text += f", and {sizes.max():.3g} at most, in {row_label(table.index[row])}"
    odds = (
        "under 0.01%" if chance < 1e-4 else f"{100 * chance:.2g}%" if chance < 0.99 else "over 99%"
    )
    text += f"; ordinary shocks are that large with a chance of {odds}."
    if chance >= _IMPLAUSIBLE or not assumed:
        return text
    text += " The scenario is implausible, and the model may not hold under it."
    return warn(Note(text, "implausible"))


def modesty_note(effects: pd.DataFrame) -> str:
    """The largest effect of the delivering shocks, over their usual one. An immodest one warns."""
    sizes = effects.to_numpy()
    row, place = np.unravel_index(sizes.argmax(), sizes.shape)
    text = (
        f"They move '{effects.columns[place]}' in {row_label(effects.index[row])} by "
        f"{sizes.max():.3g} standard deviations of what such shocks usually do by then"
    )
    if sizes.max() <= _IMMODEST:
        return f"{text}, and nothing by more."
    text += (
        ". By Leeper and Zha's bound of 2 that is not modest: people might see a new regime. It is "
        "the largest of many effects, though, and long paths of ordinary shocks often pass 2."
    )
    return warn(Note(text, "immodest"))
