"""A study's findings in plain sentences. Every one is made from its numbers."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from causalvar.causality.geweke import geweke
from causalvar.core.errors import counted, listed
from causalvar.core.result import pvalue_text
from causalvar.discovery.arrows import STRONG
from causalvar.discovery.evidence.reasons import NOTHING_HIDDEN
from causalvar.discovery.orders.shape_evidence import ordered_arrows
from causalvar.io.dates.labels import period_unit
from causalvar.models.base.design import lag_label
from causalvar.study.caveats import doubts_of, some
from causalvar.study.effects import (
    Effect,
    anchor_of,
    change,
    effects_of,
    ends_of,
    is_clear,
    shock_name,
    shock_words,
    stated,
)
from causalvar.study.headline import added_by_arrows, first_screen, is_unidentified, premise
from causalvar.study.optional_parts import extra_lags, needs_hc3
from causalvar.study.schemes import scheme_of
from causalvar.study.study import Study

_BASES = {
    "sparsity": "The pattern of zero coefficients directs",
    "shape": "The shape of the shocks directs",
    "tiers": "The tiers, and not the data, direct",
    "order": "The assumed Cholesky order, and not the data, directs",
}
_LARGE_SHARE = 0.2


def findings_of(study: Study, warned: Iterable[str]) -> dict[str, list[str]]:
    """Sentences by subject: those of the first screen, and then the rest.

    ``warned`` holds the warnings that the reduced form and the leading responses raised.
    """
    doubts = doubts_of(study, warned)
    return {
        **first_screen(study, doubts),
        "moves": _moves(study),
        "unsettled": [*_unsettled(study), *_witnesses(study)],
        "responds": _responds(study),
        "predicts": _predicts(study),
        "doubts": [doubt.full for doubt in doubts],
        "assumes": _assumes(study),
        "check": []
        if study.crosscheck is None
        else [f"Cross-check against R's vars. {study.crosscheck._verdict()}"],
    }


def _arrows(table: pd.DataFrame) -> str:
    return some(table["cause"] + " → " + table["effect"])


def _is_reversed(study: Study, arrows: pd.DataFrame) -> np.ndarray:
    """Which arrows run against one that is sure."""
    sure = set(map(tuple, study.evidence.sure)) if study.evidence else set()
    turned = zip(arrows["effect"], arrows["cause"], strict=True)
    return np.array([arrow in sure for arrow in turned], dtype=bool)


def _moves(study: Study) -> list[str]:
    structure, period = study.structure, period_unit(study.data.index).removesuffix("s")
    if len(structure.names) == 1:
        return ["With one variable there is nothing to order."]
    if not structure._is_recursive or study.options["prior"]:
        return _impacts(study, period)
    links, coef, pvalues = ordered_arrows(structure), structure.coef, structure.pvalues
    cells = [(lag_label(cause, 0), effect) for cause, effect in links]
    arrows = pd.DataFrame(links, columns=["cause", "effect"]).assign(
        coef=[coef.loc[cell] for cell in cells],
        pvalue=[pvalues.loc[cell] for cell in cells],
    )
    searched = structure._is_discovered
    bases = structure.arrows[["cause", "effect", "basis"]] if searched and cells else None
    arrows = arrows.assign(basis="order") if bases is None else arrows.merge(bases)
    clear = arrows[arrows["pvalue"] < 0.05]
    if clear.empty:
        return [f"No variable was found to move another within the {period}."]
    directed = clear[clear["basis"].isin(_BASES)]
    sentences = []
    for cause, rows in directed.groupby("cause", sort=False):
        logged, differenced = (cause in study._wording[key] for key in ("log", "diff"))
        step = (
            "one unit more" if not logged else "a point more growth" if differenced else "1% more"
        )
        moves = (
            change(study._wording, row.effect, row.coef, summed=False) for row in rows.itertuples()
        )
        sentences.append(f"Within the {period}, {step} of {cause} {some(moves)}.")
    if len(undirected := clear[clear["basis"].isin(["weak", "tie"]) & ~_is_reversed(study, clear)]):
        pairs = some(undirected["cause"] + " with " + undirected["effect"])
        sentences.append(f"Some move together within the {period}, in no known direction: {pairs}.")
    if len(directed):
        sentences.append(
            f"The numbers are direct effects{' in the sparsest model found' if searched else ''}, "
            "each with its other causes held fixed. An accounting identity can produce one too."
        )
    if len(clear) < len(arrows):
        sentences.append(f"Not significant at 5%: {_arrows(arrows.drop(clear.index))}.")
    if directed["basis"].isin(["sparsity", "shape"]).any():
        sentences.append(NOTHING_HIDDEN)
    groups = directed.groupby("basis")
    return sentences + [
        f"{words} {_arrows(groups.get_group(basis))}."
        for basis, words in _BASES.items()
        if basis in groups.groups
    ]


def _impacts(study: Study, period: str) -> list[str]:
    if is_unidentified(study):
        evidence = pvalue_text(study.structure.identification.pvalue)
        return [f"The data do not identify the shocks by this scheme ({evidence})."]
    responses, sentences = study._lead, []
    clear, ends = is_clear(responses)[0], ends_of(responses)
    for j in range(len(responses.shock_names)):
        moves = (
            change(study._wording, name, *(end[0, i, j] for end in ends))
            for i, name in enumerate(responses.names)
            if clear[i, j]
        )
        size = shock_name(responses, j)
        sentences.append(f"Within the {period}, a {size} {some(moves) or 'has no clear effect'}.")
    return sentences


def _responds(study: Study) -> list[str]:
    lead, options = study._lead, study._wording
    if len(lead.names) == 1 or is_unidentified(study):
        return []
    sentences, clear, last = [], is_clear(lead), lead.horizons[-1]
    for j in range(len(lead.shock_names)) if lead.level else ():
        anchor = anchor_of(lead, j, options)
        moves = [stated(lead, effect, options) for effect in effects_of(lead, j, anchor)]
        if last and clear[last, anchor, j]:
            moves.append(f"still {stated(lead, Effect(last, anchor, j), options)}")
        if moves:
            sentences.append(f"{shock_words(lead, j, options)} {listed(moves, quote=False)}.")
    if lead.level:
        band = f"whose {100 * lead.level:g}% band excludes zero"
        sentences.append(
            f"{premise(study)}, these are the largest effects on other variables {band}. Where a "
            "variable is not named, no such band does. Each band is read alone here, so a few "
            "exclude zero by chance; the table of effects allows for that."
            if sentences
            else f"{premise(study)}, no shock has an effect on another variable {band}."
        )
    return [*sentences, *added_by_arrows(study), *_lasting(study), *_shares(study)]


def _lasting(study: Study) -> list[str]:
    table = study.structure._parts.get("long_run", pd.DataFrame())
    summed = study._wording | {"cumulative": list(table.index)}
    sentences = []
    for shock, column in table.items():
        moves = [change(summed, str(name), size) for name, size in column.items() if size]
        sentences.append(f"In the long run, a one-standard-deviation {shock} shock {some(moves)}.")
    return sentences


def _shares(study: Study) -> list[str]:
    if (shares := study.shares) is None:
        return []
    least, most = (
        (shares.point, shares.point)
        if shares.least is None or shares.most is None
        else (shares.least, shares.most)
    )
    leading = []
    for i, name in enumerate(shares.names):
        others = [
            j
            for j, shock in enumerate(shares.shock_names)
            if shock != name or len(shares.shock_names) == 1
        ]
        j = max(others, key=lambda j: least[-1, i, j])
        if least[-1, i, j] >= _LARGE_SHARE:
            amount = " to ".join(dict.fromkeys(f"{end[-1, i, j]:.0%}" for end in (least, most)))
            what = f"cumulated {name}" if name in shares.cumulative else name
            leading.append(f"{amount} of {what} to the {shares.shock_names[j]} shock")
    ahead = counted(len(shares.point), shares._period or "period")
    variance = f"The estimate puts down, of the forecast error variance {ahead} ahead,"
    return [f"{variance} {some(leading)}."] if leading else []


def _unsettled(study: Study) -> list[str]:
    if (arrows := study._arrows()).empty:
        return []
    wrong = _is_reversed(study, arrows)
    arrows, turned = arrows[~wrong], arrows[wrong]
    tied, weak = (arrows[arrows["basis"] == basis] for basis in ("tie", "weak"))
    sentences = []
    if len(turned):
        sentences.append(
            f"The candidate has {_arrows(turned)}, but the evidence favours the reverse, as on the "
            "first screen. So do not rely on its coefficients, responses or history there."
        )
    if len(tied):
        sentences.append(
            f"The data cannot direct {_arrows(tied)}: another structure fits exactly as well."
        )
    if len(weak):
        chances = ("" if np.isnan(p) else f" ({p:.2f})" for p in weak["probability"])
        guesses = some(weak["cause"] + " → " + weak["effect"] + list(chances))
        sentences.append(
            f"The search's {guesses} {'is' if len(weak) == 1 else 'are'} not sure. That takes a "
            "probability over 0.95, and 0.50 is a coin toss."
        )
    if len(faint := arrows[(arrows["basis"] == "tiers") & (arrows["margin"] <= STRONG)]):
        sentences.append(
            f"The tiers direct {_arrows(faint)}, but the data barely show a link there at all."
        )
    if "share" in arrows and len(rare := arrows[arrows["share"] < 0.5]):
        sentences.append(f"Fewer than half of the bootstrap draws find {_arrows(rare)} again.")
    return sentences or ["Every arrow that the search found is sure or assumed."]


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


def granger_verdicts(study: Study) -> pd.DataFrame:
    """The Granger tests, strongest first; ``passes`` allows for their number by Holm's method."""
    assert study.causality is not None
    table = study.causality.table
    table = table.assign(pvalue=table["small_sample_pvalue"].fillna(table["pvalue"]))
    table = table.sort_values("pvalue", kind="stable")
    passes = (table["pvalue"] * np.arange(len(table), 0, -1) < 0.05).cumprod().astype(bool)
    return table.assign(passes=passes)


def _predicts(study: Study) -> list[str]:
    if study.causality is None:
        return []
    table = granger_verdicts(study)
    passes = table["passes"]
    sentences = [
        f"Granger tests at 5% find prediction in {(table['pvalue'] < 0.05).sum()} of "
        f"{counted(len(table), 'pair')}, and in {passes.sum()} when the number of tests is "
        "allowed for (Holm's method). The p-values are those for a small sample."
    ]
    if needs_hc3(study.model, study.diagnostics):
        sentences.append("The variances change, so the tests were made robust to that (HC3).")
    if extra_lags(study.model):
        sentences.append("A root is near one, so the tests take one more lag, untested.")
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
    scheme, tiers = scheme_of(study.options), study.options["tiers"]
    common = (
        "No common cause is omitted, and no series is mismeasured: nothing outside the model "
        "moves two variables at once."
    )
    sentences = [
        "The shock can be recovered from the model's own errors." if scheme.partial else common,
        scheme.assumes,
        "The coefficients are stable over the sample.",
    ]
    if tiers and not scheme.partial:
        groups = " < ".join(", ".join(group) for group in tiers)
        sentences.append(f"No arrow runs from a later tier to an earlier one: {groups}.")
    if study.options["prior"]:
        sentences.append("The responses are those of a Minnesota prior's posterior.")
    return sentences
