"""The effects that a study can state, and the words for them."""

from typing import Any, NamedTuple

import numpy as np

from causalvar.core.errors import counted
from causalvar.core.types import Array
from causalvar.dynamics.irf import Responses


class Effect(NamedTuple):
    """A response at one horizon, by its places in the array."""

    horizon: int
    response: int
    shock: int


def ends_of(responses: Responses) -> tuple[Array, Array]:
    """The range that the assumptions leave at the estimate; a point, if they leave none."""
    if responses.least is None or responses.most is None:
        return responses.point, responses.point
    return responses.least, responses.most


def is_clear(responses: Responses) -> Array:
    """Where the whole range at the estimate, and the band if there is one, lie on one side of 0."""
    ends = [*ends_of(responses), *next(iter(responses.bands.values()), ())]
    return (np.min(ends, axis=0) > 0) | (np.max(ends, axis=0) < 0)


def spread_of(responses: Responses) -> Array:
    """A yardstick for each cell: what the band adds to each end of the range, about 2 errors."""
    sizes = np.abs(responses.point).max(axis=0, keepdims=True)
    rough = np.broadcast_to(np.where(sizes > 0, sizes / 2, np.inf), responses.point.shape)
    if responses.lower is None or responses.upper is None:
        return rough
    least, most = ends_of(responses)
    added = (responses.upper - responses.lower - (most - least)) / 2
    return np.where(np.isfinite(added) & (added > 1e-6 * sizes), added, rough)


def anchor_of(responses: Responses, shock: int, options: dict[str, Any]) -> int:
    """The variable by whose move a shock's size is told."""
    signs = options.get("signs") or {}
    signed = (name for name in signs if signs[name])
    name = responses.shock_names[shock]
    return responses.names.index(
        name if name in responses.names else next(signed, responses.names[0])
    )


def effects_of(responses: Responses, shock: int, anchor: int) -> list[Effect]:
    """Each other variable's largest clear response to a shock, the best measured first."""
    sizes = (np.abs(responses.point) * is_clear(responses))[:, :, shock]
    strength = (sizes / spread_of(responses)[:, :, shock]).max(axis=0)
    others = [i for i in np.argsort(-strength, kind="stable") if i != anchor and sizes[:, i].any()]
    return [Effect(int(sizes[:, i].argmax()), int(i), shock) for i in others]


def is_assumed(responses: Responses, effect: Effect, options: dict[str, Any]) -> bool:
    """Whether a sign restriction makes an effect what it is."""
    signed = (options.get("signs") or {}).get(responses.names[effect.response])
    return bool(signed) and effect.horizon <= options["through"]


def leading_shock(responses: Responses, options: dict[str, Any]) -> int:
    """The shock that was asked for, or else the one with the most clear effects on the others."""
    if options.get("shock") in responses.shock_names:
        return responses.shock_names.index(options["shock"])
    clear = is_clear(responses)

    def clarity(shock: int) -> tuple[int, int]:
        others = np.delete(clear[:, :, shock], anchor_of(responses, shock, options), axis=1)
        return int(others.any(axis=0).sum()), int(others.sum())

    return max(range(len(responses.shock_names)), key=clarity)


def change(options: dict[str, Any], name: str, *sizes: float, summed: bool = True) -> str:
    """An effect, or its range, as a clause; in percent if the study itself took the log."""
    logged, differenced, cumulated = (
        name in (options[key] or ()) for key in ("log", "diff", "cumulative")
    )
    subject, unit = name, "%" if logged else ""
    if differenced and not (summed and cumulated):
        subject = f"the {'growth of' if logged else 'change in'} {name}"
        unit = " percentage points" if logged else ""
    elif summed and cumulated and not differenced:
        subject = f"the sum of {name}"
    amounts = "\N{EN DASH}".join(dict.fromkeys(_rounded(sorted(map(abs, sizes)))))
    return f"{'raises' if sizes[0] > 0 else 'lowers'} {subject} by {amounts}{unit}"


def _rounded(sizes: list[float]) -> list[str]:
    """Three digits for one number, and two for the ends of a range."""
    digits = 3 if np.isclose(sizes[0], sizes[-1], rtol=1e-6, atol=0) else 2
    return [np.format_float_positional(size, digits, fractional=False, trim="-") for size in sizes]


def stated(responses: Responses, effect: Effect, options: dict[str, Any]) -> str:
    """An effect as a clause, with its horizon."""
    after = counted(effect.horizon, responses._period or "period")
    sizes = (end[effect] for end in ends_of(responses))
    when = f"after {after}" if effect.horizon else "at once"
    when += " (sign assumed)" if is_assumed(responses, effect, options) else ""
    return f"{change(options, responses.names[effect.response], *sizes)} {when}"


def shock_name(responses: Responses, shock: int) -> str:
    """A shock in words, without an article."""
    sized = responses._sizes is not None and not np.isnan(responses._sizes[shock])
    return f"{'' if sized else 'one-standard-deviation '}{responses.shock_names[shock]} shock"


def shock_words(responses: Responses, shock: int, options: dict[str, Any]) -> str:
    """The subject of a sentence: the shock, with its size."""
    subject, anchor = f"A {shock_name(responses, shock)}", anchor_of(responses, shock, options)
    impact = Effect(0, anchor, shock)
    if not is_clear(responses)[impact]:
        return subject
    return f"{subject}, which {stated(responses, impact, options)},"
