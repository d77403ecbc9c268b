"""The ways in which a study can identify its shocks: one table, which every other part reads."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from causalvar.discovery.discover import discover
from causalvar.identification.any_order.any_order import any_order
from causalvar.identification.instruments.proxy_svar import proxy_svar
from causalvar.identification.signs.sign_svar import sign_svar
from causalvar.identification.svar import svar
from causalvar.models.base.model import SVAR, Model


class Given(NamedTuple):
    """What a scheme works from. ``before`` holds the sure arrows."""

    model: Model
    data: pd.DataFrame
    options: dict[str, Any]
    before: Any
    drawing: dict[str, Any]


class Identification(NamedTuple):
    """One choice of ``identify=``.

    Attributes
    ----------
    premise : str
        What its responses take for granted, as the start of a sentence.
    assumes : str
        The same as a whole sentence, for the report's list.
    own : tuple of str
        The options that belong to it alone. The first implies it.
    takes : tuple of str
        Which of ``tiers``, ``state``, ``prior`` and ``volatility`` go with it.
    searched : bool
        Its structure is only a candidate, so the bounds over all orders lead.
    bounded : bool
        Its responses are those bounds.
    ordered : bool
        It assumes one order, which the bounds put to the test.
    has_zeros : bool
        It imposes zeros that `check_structure` can test.
    partial : bool
        It identifies only some shocks, and so allows for common causes.
    lasting : bool
        Its zeros are about cumulated responses.
    """

    identify: Callable[[Given], SVAR]
    premise: str = "In the structure found"
    assumes: str = "The structure is recursive: no variable feeds back on itself within a period."
    own: tuple[str, ...] = ()
    takes: tuple[str, ...] = ()
    searched: bool = False
    bounded: bool = False
    ordered: bool = False
    has_zeros: bool = False
    partial: bool = False
    lasting: bool = False


def instruments_of(data: pd.DataFrame, options: dict[str, Any]) -> pd.DataFrame:
    """The instruments as they were read, with each row's unit in a panel."""
    return data[[*options["instrument"], *filter(None, [options["by"]])]]


def no_event_of(options: dict[str, Any]) -> dict[str, Any]:
    """The argument that says what an instrument is in a period without an event."""
    return {"no_event": options.get("no_event", "missing")}


def _search(method: Any) -> Identification:
    return Identification(
        lambda given: discover(given.model, method, tiers=given.options["tiers"]),
        takes=("tiers", "state"),
        searched=True,
        has_zeros=True,
    )


def _by_instrument(given: Given) -> SVAR:
    instruments = instruments_of(given.data, given.options)
    return proxy_svar(
        given.model, instruments, given.options["target"], **no_event_of(given.options)
    )


def _by_signs(given: Given) -> SVAR:
    options, signs = given.options, given.options["signs"]
    name = options["shock"] or next((name for name in signs if signs[name]), next(iter(signs)))
    return sign_svar(given.model, {name: signs}, through=options["through"], **given.drawing)


_BAYESIAN = ("prior", "volatility")
SEARCHES: tuple[Any, ...] = ("gets", "graph", "chain", "shape")
# With an instrument or signs, the tiers serve the bounds that are shown beside.
IDENTIFICATIONS = {
    **{method: _search(method) for method in SEARCHES},
    "any-order": Identification(
        lambda given: any_order(given.model, tiers=given.options["tiers"], before=given.before),
        takes=("tiers", "state", *_BAYESIAN),
        bounded=True,
    ),
    "cholesky": Identification(
        lambda given: svar(given.model, order=given.options["order"]),
        "In the order assumed",
        own=("order",),
        takes=("state", *_BAYESIAN),
        ordered=True,
        has_zeros=True,
    ),
    "long-run": Identification(
        lambda given: svar(given.model, long_run=True),
        "Under the long-run zeros",
        "No shock has a lasting effect on the cumulated level of a variable before it.",
        takes=_BAYESIAN,
        has_zeros=True,
        lasting=True,
    ),
    "independent": Identification(
        lambda given: svar(given.model, independent=True),
        "If the shocks are independent",
        "The shocks are independent, and at most one is normal.",
    ),
    "volatility": Identification(
        lambda given: svar(given.model, volatility=given.options["break_date"]),
        "If only the shocks' variances change",
        "The shocks' variances change, in different proportions, and their effects stay.",
        own=("break_date",),
    ),
    "instrument": Identification(
        _by_instrument,
        "If the instrument is valid",
        "The instrument moves with its target's shock, and with no other.",
        own=("instrument", "target"),
        takes=("tiers", "state", *_BAYESIAN),
        partial=True,
    ),
    "signs": Identification(
        _by_signs,
        "Under the signs assumed",
        "Every rotation that meets the signs is equally likely, which shapes the bands.",
        own=("signs", "through"),
        takes=("tiers", *_BAYESIAN),
        partial=True,
    ),
}


def scheme_of(options: dict[str, Any]) -> Identification:
    """The scheme that a study's options name."""
    return IDENTIFICATIONS[options["identify"]]


def identify_shocks(
    model: Model, data: pd.DataFrame, options: dict[str, Any], before: Any = None, **drawing: Any
) -> SVAR:
    """The structural model by the chosen scheme. ``before`` holds the sure arrows."""
    return scheme_of(options).identify(Given(model, data, options, before, drawing))
