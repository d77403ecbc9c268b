"""A study's findings in plain sentences. Every one is made from its numbers."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from causalvar.causality.geweke import geweke
from causalvar.core.errors import counted, listed
from causalvar.core.result import pvalue_text
from causalvar.core.types import Array
from causalvar.data.dates.labels import period_unit
from causalvar.discovery.arrows import STRONG
from causalvar.discovery.orders.shape_evidence import ordered_arrows
from causalvar.dynamics.irf import Responses
from causalvar.models.base.design import lag_label
from causalvar.study.caveats import doubts_of, some
from causalvar.study.study import Study

_BASES = {
    "sparsity": "The pattern of zero coefficients directs",
    "shape": "The shape of the shocks directs",
    "tiers": "The tiers, and not the data, direct",
    "order": "The assumed Cholesky order, and not the data, directs",
}
_ASSUMED = {
    "long-run": "No shock has a lasting effect on the cumulated level of a variable before it.",
    "independent": "The shocks are independent, and at most one is normal.",
    "volatility": "The shocks' variances change, in different proportions, and their effects stay.",
}
_LARGE_SHARE = 0.2


def findings_of(study: Study, warned: Iterable[str]) -> dict[str, list[str]]:
    """Sentences under ``moves unsettled responds predicts doubts assumes check``.

    ``warned`` holds the warnings that fitting the reduced form raised.
    """
    return {
        "moves": _moves(study),
        "unsettled": [*_unsettled(study), *_witnesses(study)],
        "responds": _responds(study),
        "predicts": _predicts(study),
        "doubts": doubts_of(study, warned),
        "assumes": _assumes(study),
        "check": []
        if study.crosscheck is None
        else [f"Cross-check against R's vars. {study.crosscheck._verdict()}"],
    }


def _arrows(table: pd.DataFrame) -> str:
    return some(table["cause"] + " → " + table["effect"])


def _change(study: Study, name: str, size: float) -> str:
    """An effect as a clause; in percent if the study itself took the variable's log."""
    logged, differenced, summed = (
        name in (study.options[key] or ()) for key in ("log", "diff", "cumulative")
    )
    subject, unit = name, "%" * logged
    if differenced and not summed:
        subject = f"the {'growth of' if logged else 'change in'} {name}"
        unit = " percentage points" * logged
    return f"{'raises' if size > 0 else 'lowers'} {subject} by {abs(size):.3g}{unit}"


def _moves(study: Study) -> list[str]:
    structure, period = study.structure, period_unit(study.data.index).removesuffix("s")
    if len(structure.names) == 1:
        return ["With one variable there is nothing to order."]
    if not hasattr(structure, "parents"):
        return _impacts(study, period)
    links, coef, pvalues = ordered_arrows(structure), structure.coef, structure.pvalues
    cells = [(lag_label(cause, 0), effect) for cause, effect in links]
    arrows = pd.DataFrame(links, columns=["cause", "effect"]).assign(
        coef=[coef.loc[cell] for cell in cells],
        pvalue=[pvalues.loc[cell] for cell in cells],
    )
    searched = hasattr(structure, "arrows")
    bases = structure.arrows[["cause", "effect", "basis"]] if searched and cells else None
    arrows = arrows.assign(basis="order") if bases is None else arrows.merge(bases)
    clear = arrows[arrows["pvalue"] < 0.05]
    if clear.empty:
        return [f"No variable was found to move another within the {period}."]
    directed, tied = clear[clear["basis"] != "tie"], clear[clear["basis"] == "tie"]
    sentences = []
    for cause, rows in directed.groupby("cause", sort=False):
        step = "1%" if cause in (study.options["log"] or ()) else "one unit"
        moves = (
            _change(study, row.effect, row.coef) + " (barely settled)" * (row.basis == "weak")
            for row in rows.itertuples()
        )
        sentences.append(f"Within the {period}, {step} more of {cause} {some(moves)}.")
    if len(tied):
        pairs = some(tied["cause"] + " with " + tied["effect"])
        sentences.append(f"Some move together within the {period}, in no known direction: {pairs}.")
    if len(directed):
        sentences.append(
            "The numbers are direct effects, each with the other causes held fixed. An accounting "
            "identity among the variables can produce one too."
        )
    if len(clear) < len(arrows):
        sentences.append(f"Not significant at 5%: {_arrows(arrows.drop(clear.index))}.")
    groups = directed.groupby("basis")
    return sentences + [
        f"{words} {_arrows(groups.get_group(basis))}."
        for basis, words in _BASES.items()
        if basis in groups.groups
    ]


def _impacts(study: Study, period: str) -> list[str]:
    responses, test = study.responses, getattr(study.structure, "identification", None)
    if test is not None and test.pvalue >= 0.05:
        return [f"The data do not identify the shocks by this scheme ({pvalue_text(test.pvalue)})."]
    sentences, clear = [], _clear(responses)[0]
    for j, shock in enumerate(responses.names):
        moves = (
            _change(study, name, responses.point[0, i, j])
            for i, name in enumerate(responses.names)
            if clear[i, j]
        )
        effect = some(moves) or "has no effect whose band excludes zero"
        sentences.append(f"Within the {period}, a one-standard-deviation {shock} shock {effect}.")
    return sentences


def _clear(responses: Responses) -> Array:
    """Where the band lies on the estimate's side of zero; without bands, where that is not zero."""
    signs = np.sign(responses.point)
    if responses.lower is None or responses.upper is None:
        return signs != 0
    return (signs * responses.lower > 0) & (signs * responses.upper > 0)


def _responds(study: Study) -> list[str]:
    responses, shares, names = study.responses, study.variance.point[-1], study.model.names
    test = getattr(study.structure, "identification", None)
    if len(names) == 1 or (test is not None and test.pvalue >= 0.05):
        return []
    sentences, period = [], period_unit(study.data.index).removesuffix("s")
    sizes = np.abs(responses.point) * _clear(responses)
    for j, shock in enumerate(names if responses.level else ()):
        peaks = {i: int(sizes[:, i, j].argmax()) for i in range(len(names)) if i != j}
        moves = [
            f"{_change(study, names[i], responses.point[h, i, j])} "
            + (f"after {counted(h, period)}" if h else "at once")
            for i, h in peaks.items()
            if sizes[h, i, j]
        ]
        sentences += [f"A one-standard-deviation {shock} shock {some(moves)}."] * bool(moves)
    if responses.level:
        band = f"whose {100 * responses.level:g}% band excludes zero"
        largest = f"Each is the largest effect {band}; in the other pairs no band does."
        sentences.append(largest if sentences else f"No shock has an effect on another {band}.")
    others = shares * (1 - np.eye(len(names)))
    leading = [
        f"{share:.0%} of {name} to the {names[j]} shock"
        for name, j, share in zip(names, others.argmax(axis=1), others.max(axis=1), strict=True)
        if share >= _LARGE_SHARE
    ]
    ahead = counted(len(study.variance.point), period)
    variance = f"The estimate puts down, of the forecast error variance {ahead} ahead,"
    return sentences + [f"{variance} {some(leading)}."] * bool(leading)


def _unsettled(study: Study) -> list[str]:
    if (arrows := study._arrows()).empty:
        return []
    tied, weak = (arrows[arrows["basis"] == basis] for basis in ("tie", "weak"))
    sentences = []
    if len(tied):
        sentences.append(
            f"The data cannot direct {_arrows(tied)}: another structure fits exactly as well."
        )
    if len(weak):
        margins = (f"{row.cause} → {row.effect} ({row.margin:.1f})" for row in weak.itertuples())
        sentences.append(
            f"The data barely settle {some(margins)}. The numbers are margins in Schwarz points: "
            f"under 2 is a coin toss, and only over {STRONG:g} is strong."
        )
    if len(faint := arrows[(arrows["basis"] == "tiers") & (arrows["margin"] <= STRONG)]):
        sentences.append(
            f"The tiers direct {_arrows(faint)}, but the data barely show a link there at all."
        )
    if "share" in arrows and len(rare := arrows[arrows["share"] < 0.5]):
        sentences.append(f"Fewer than half of the bootstrap draws find {_arrows(rare)} again.")
    return sentences or [f"No arrow that was left to the data has a margin under {STRONG:g}."]


def _witnesses(study: Study) -> list[str]:
    table = study.cross_examination
    if table is None or table.empty:
        return []
    sentences = []
    if len(both := table[(table["sparsity"] == "agrees") & (table["shape"] == "agrees")]):
        sentences.append(
            f"Two separate kinds of evidence support {_arrows(both)}: the pattern of zeros, and "
            "the shape of the shocks."
        )
    for witness, name in (("sparsity", "pattern of zeros"), ("shape", "shape of the shocks")):
        if len(against := table[table[witness] == "conflicts"]):
            sentences.append(f"The {name} would reverse {_arrows(against)}.")
    if len(neither := table[(table["sparsity"] == "silent") & (table["shape"] == "silent")]):
        sentences.append(f"Both zeros and shape are silent on the direction of {_arrows(neither)}.")
    leaning = table[table["dates"].map(len) > 0]
    if len(leaning):
        dates = leaning["dates"].explode().value_counts().index[:5]
        sentences.append(
            f"What shape says of {_arrows(leaning)} rests on a handful of dates, chiefly "
            f"{listed(sorted(dates), quote=False)}."
        )
    return sentences


def _predicts(study: Study) -> list[str]:
    if study.causality is None:
        return []
    table = study.causality.table.sort_values("pvalue", kind="stable")
    # Holm's method, since there is a test for every ordered pair.
    passes = (table["pvalue"] * np.arange(len(table), 0, -1) < 0.05).cumprod().astype(bool)
    sentences = [
        f"Granger tests at 5% find prediction in {(table['pvalue'] < 0.05).sum()} of "
        f"{counted(len(table), 'pair')}, and in {passes.sum()} when the number of tests is "
        "allowed for (Holm's method)."
    ]
    for cause, rows in table[passes].groupby("cause", sort=False):
        effects = (
            f"{row.effect} ({pvalue_text(row.pvalue)}{_periods(study, cause, row.effect)})"
            for row in rows.itertuples()
        )
        sentences.append(f"The past of {cause} predicts {some(effects)}.")
    return sentences


def _periods(study: Study, cause: str, effect: str) -> str:
    """Where a pair's feedback is strongest, among the periods at which it is significant."""
    if not study.feedback:
        return ""
    spectrum = geweke(study.model, cause, effect).spectrum
    clear = spectrum[spectrum["forward_pvalue"] < 0.01]
    if clear.empty:
        return ""
    period = clear["period"].iloc[clear["forward"].argmax()]
    if period > study.model.nobs / 2:
        return "; most in the long run"
    return f"; most at cycles of {period:.0f} {period_unit(study.data.index)}"


def _assumes(study: Study) -> list[str]:
    scheme, tiers = study.options["identify"], study.options["tiers"]
    recursive = "The structure is recursive: no variable feeds back on itself within a period."
    groups = " < ".join(", ".join(group) for group in tiers or ())
    return [
        "No common cause is omitted: nothing outside the model moves two of its variables at once.",
        _ASSUMED.get(scheme, recursive),
        "The coefficients are stable over the sample.",
        *[f"No arrow runs from a later tier to an earlier one: {groups}."] * bool(tiers),
    ]
