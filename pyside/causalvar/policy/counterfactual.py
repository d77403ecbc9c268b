"""The verb that asks what a shock would have done under another policy."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core import limits
from causalvar.core.arguments import flag, number, selection, whole
from causalvar.core.calls import remembers_call
from causalvar.core.errors import ModelError, listed, warn
from causalvar.core.notes import Note
from causalvar.core.types import Array, Workers
from causalvar.dynamics.estimate import cumulated_places, cumulated_title, estimate_paths
from causalvar.dynamics.irf import Responses
from causalvar.dynamics.process import Dynamics, Process, dynamics_of
from causalvar.models.base.model import Model
from causalvar.policy.offset import HELD, CounterfactualStatistic, Offset
from causalvar.policy.result import Counterfactual
from causalvar.policy.rules import checked_rules

# Leeper and Zha's limit for an intervention that the public would not notice.
_MODEST = 2.0


@by_case()
@remembers_call
def counterfactual(
    model: Model | Process,
    shock: str,
    *,
    hold: str | Mapping[str, float] | Sequence[str | Mapping[str, float]],
    using: str | Sequence[str],
    through: int | None = None,
    surprises: bool = True,
    horizon: int = 20,
    size: float | None = None,
    cumulative: bool | str | Sequence[str] = False,
    draws: int = 1000,
    level: float | Sequence[float] = 0.95,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> Counterfactual:
    r"""Trace a shock while policy shocks hold a variable, or a rule, at zero.

    .. math:: b + \Theta v, \qquad v = -(R \Theta)^+ R b

    b stacks the baseline responses over horizons, the columns of :math:`\Theta` those to the policy
    shocks, and R is the rule. Each draw of the model is solved anew. A new surprise in every
    period holds the rule exactly (Sims and Zha 2006), but supposes that nobody learns of the new
    policy: the Lucas critique. Several policy shocks at date 0 alone respect expectations, and
    hold it as nearly as least squares can (McKay and Wolf 2023).

    Parameters
    ----------
    model : SVAR, VAR, VECM, SEM or known process
        A model that identifies ``shock`` and ``using``. Without identified shocks, the Cholesky
        factor in column order is used.
    shock : str
        The shock to trace.
    hold : str, dict, or list of these
        A variable whose response is held at zero, or a rule whose sum is, such as
        ``{"rate": 1, "rate.l1": -0.5, "inflation": -0.75}``. Where several cannot all hold, their
        units weight them.
    using : str or list of str
        The policy shocks. If they could hold the rule in many ways, the smallest shocks are taken.
    through : int, optional
        The last horizon at which the rule is held; by default ``horizon``.
    surprises : bool
        Whether the policy shocks come at every horizon up to ``through``, or at date 0 only.
    horizon, cumulative, draws, level, seed, workers, progress : optional
        As in `irf`. The rule is on the responses before they are cumulated.
    size : float, optional
        Make the shock move its anchor by this much on impact in the baseline. By default it is one
        standard deviation.

    Returns
    -------
    Counterfactual
        Responses, with ``baseline`` and ``difference``, which are Responses too. ``needed`` has the
        policy shocks by horizon, in standard deviations, and ``missed`` the share of the rule that
        they leave unmet. ``modesty`` is their largest effect, in standard deviations of what such
        shocks usually do (Leeper and Zha 2003); over 2, repeated surprises get a warning. ``plot``
        takes ``response`` and ``labels``.

    See Also
    --------
    irf, forecast, sign_svar

    References
    ----------
    Leeper and Zha (2003)
    McKay and Wolf (2023)
    Sims and Zha (2006)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> held = cv.counterfactual(
    ...     model, "unemployment", hold="rate", using="rate", through=3, draws=200, seed=1
    ... )
    >>> held.needed.shape
    (4, 1)
    """
    dynamics = dynamics_of(model, "counterfactual")
    if isinstance(model, Model) and model._is("many_orders"):
        raise ModelError(
            "counterfactual cannot take this model: it needs its shocks from one order, and "
            "any_order leaves many. Choose one with cv.svar(model, order=...)."
        )
    shocks, horizon = dynamics.shocks, whole(horizon, "horizon", 0, limits.HORIZON)
    (traced, policy), names = _checked_shocks(shock, using, shocks.names), dynamics.response_names
    rules, held = checked_rules(hold, names)
    statistic = CounterfactualStatistic(
        horizon=horizon,
        orthogonal=True,
        cumulated=cumulated_places(cumulative, names),
        shock=traced,
        using=policy,
        rules=rules,
        through=horizon if through is None else whole(through, "through", 0, limits.HORIZON),
        surprises=flag(surprises, "surprises"),
        size=_checked_size(size, dynamics, traced),
        shocks=shocks,
        **dynamics.mapping,
    )
    offset = _offset_at_estimate(statistic, dynamics, held)
    fields = estimate_paths(
        model,
        statistic,
        "counterfactual",
        level=level,
        interval="percentile",
        keep_draws=False,
        draws=draws,
        seed=seed,
        workers=workers,
        progress=progress,
    )
    usual = np.where(offset.usual > 0, offset.usual, np.inf)
    modesty = float(np.abs(offset.difference / usual).max())
    policy_names = [shocks.names[place] for place in policy]
    notes = [*fields["notes"], *_lucas_notes(statistic, modesty)]
    if isinstance(model, Model) and model._is("set_identified") and fields["draw_count"]:
        notes.append(
            "needed, missed and modesty are those of the accepted model nearest the medians."
        )
    fields |= {
        "notes": notes,
        "orthogonal": True,
        "cumulative": [names[place] for place in statistic.cumulated],
        "_shock_names": [shocks.names[traced]],
        "_sizes": np.array([np.nan if statistic.size is None else statistic.size]),
    }
    baseline, difference, own = _titles(statistic, names, held, policy_names)
    return Counterfactual(
        **_part(fields, 0),
        _title=own,
        baseline=Responses(**_part(fields | {"notes": ()}, 1), _title=baseline),
        difference=Responses(**_part(fields, 2), _title=difference),
        needed=pd.DataFrame(
            offset.needed[0], pd.RangeIndex(statistic.dates, name="horizon"), policy_names
        ),
        missed=0.0 if offset.missed[0] < HELD else float(offset.missed[0]),
        modesty=modesty,
    )


def _checked_shocks(shock: Any, using: Any, names: Sequence[str]) -> tuple[int, list[int]]:
    if len(names) < 2:
        raise ModelError(
            f"counterfactual needs a shock to trace and another to hold the rule, and this model "
            f"identifies only {listed(names)}. Identify both, as with cv.svar or cv.sign_svar."
        )
    if using is None or len(traced := selection(shock, names, "shock")) != 1:
        raise ModelError("counterfactual traces one shock, and using names the policy shocks.")
    if traced[0] in (policy := selection(using, names, "using")):
        raise ModelError(
            f"using names '{names[traced[0]]}', the shock that is traced, which would only undo "
            "itself. Name the policy shocks."
        )
    return traced[0], policy


def _checked_size(size: Any, dynamics: Dynamics, shock: int) -> float | None:
    if size is None:
        return None
    if dynamics.shocks.unmoved(dynamics.impact, dynamics.sigma)[shock]:
        raise ModelError(
            f"size cannot scale the shock '{dynamics.shocks.names[shock]}', which has no anchor "
            "that it moves on impact. cv.name_shocks gives one."
        )
    return number(size, "size")


def _offset_at_estimate(
    statistic: CounterfactualStatistic, dynamics: Dynamics, held: str
) -> Offset:
    """The solution for the model itself, or else why its shocks cannot hold the rule."""
    rules, count, last = statistic.rules.shape[1], len(statistic.using), statistic.through
    cells = (last + 1) * (rules * statistic.dates + len(dynamics.response_names)) * count
    limits.within_limit(
        cells, limits.CELLS // 1000, "numbers in the rule's equations", "Lower through."
    )
    with np.errstate(all="ignore"):
        offset = statistic.offset(
            dynamics.lag_matrices[None], dynamics.impact[None], dynamics.sigma[None]
        )
    (missed,), (reach,) = offset.missed, offset.reach
    if not (np.isfinite(missed) and np.isfinite(offset.difference).all()):
        raise ModelError(
            "the model is so explosive that counterfactual overflows. Ask for a shorter horizon."
        )
    if missed <= HELD or (not statistic.surprises and reach.any(axis=0).all()):
        return offset
    names = listed(dynamics.shocks.names[place] for place in statistic.using)
    if not reach.any(axis=0).all():
        cause = f"no such shock moves it by horizon {last}. Name one that does."
    elif not reach[0].all():
        cause = (
            "no such shock moves it on impact. Name one that does, or give surprises=False to "
            "hold it as nearly as they can."
        )
    elif rules > count:
        cause = (
            f"{rules} rules need as many shocks. Name more, or give surprises=False to hold them "
            "as nearly as these can."
        )
    else:
        cause = (
            "the shocks needed grow without bound, or the rules contradict each other. Hold it "
            "for fewer horizons with through, or give surprises=False."
        )
    raise ModelError(f"the shocks in using, {names}, cannot hold {held} at zero: {cause}")


def _lucas_notes(statistic: CounterfactualStatistic, modesty: float) -> list[str]:
    if statistic.dates == 1 or not modesty:
        return []
    effect = f"move a variable by {modesty:.3g} standard deviations of what such shocks usually do"
    if modesty <= _MODEST:
        return [f"Each policy shock is taken to come as a surprise. Together they {effect}."]
    text = (
        f"The Lucas critique bites: the repeated surprises {effect}. The public would notice, and "
        "the model would change. Hold the rule for fewer horizons, or give surprises=False."
    )
    return [warn(Note(text, "lucas_critique"))]


def _titles(
    statistic: CounterfactualStatistic, names: Sequence[str], held: str, policy: list[str]
) -> list[str]:
    """Those of the baseline, of the difference and of the counterfactual."""
    size = "one standard deviation" if statistic.size is None else f"size {statistic.size:g}"
    shock = f"the {statistic.shocks.names[statistic.shock]} shock of {size}"
    means = "surprises" if statistic.surprises else "shocks at date 0"
    rule = f"{held} held at zero to horizon {statistic.through}"
    rule += f" by {listed(policy, quote=False)} {means}"
    titles = (
        f"Responses to {shock}",
        f"Change in the responses to {shock}, with {rule}",
        f"Responses to {shock}, with {rule}",
    )
    return [cumulated_title(title, statistic.cumulated, names) for title in titles]


def _part(fields: dict[str, Any], place: int) -> dict[str, Any]:
    """The fields of one of the three results that were estimated together."""

    def own(values: Array) -> Array:
        return values[:, :, [place]]

    return fields | {
        "point": own(fields["point"]),
        "corrected": None if fields["corrected"] is None else own(fields["corrected"]),
        "bands": {level: tuple(map(own, ends)) for level, ends in fields["bands"].items()},
    }
