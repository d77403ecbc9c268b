"""A study's findings in plain sentences. Every one is made from its numbers."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import counted, listed
from causalvar.core.result import pvalue_text
from causalvar.data.dates import period_unit, periods_per_year
from causalvar.discovery.arrows import STRONG
from causalvar.models.build import AFTER_SEARCH
from causalvar.study.options import SEARCHES
from causalvar.study.study import Study

_BASES = {
    "sparsity": "The pattern of zero coefficients directs",
    "shape": "The shape of the shocks directs",
    "tiers": "The tiers, and not the data, direct",
}
_ASSUMED = {
    "long-run": "Each shock has no long-run effect on the variables before it, in the order given.",
    "independent": "The shocks are independent, and at most one is normal.",
    "volatility": "The shocks' variances change, in different proportions, and their effects stay.",
}
_MOST_LISTED = 8
_ROWS_PER_REGRESSOR = 5


def findings_of(study: Study, warned: Iterable[str]) -> dict[str, list[str]]:
    """Sentences under ``moves unsettled predicts doubts assumes check``.

    ``warned`` holds the warnings that fitting the reduced form raised.
    """
    return {
        "moves": _moves(study),
        "unsettled": [*_unsettled(study), *_witnesses(study)],
        "predicts": _predicts(study),
        "doubts": list(dict.fromkeys([*warned, *_model_doubts(study), *_structure_doubts(study)])),
        "assumes": _assumes(study),
        "check": []
        if study.crosscheck is None
        else [f"Cross-check against R's vars. {study.crosscheck._verdict()}"],
    }


def failure_notes(failures: dict[str, str]) -> list[str]:
    """A sentence for each optional part that failed."""
    return [f"Could not compute {part.replace('_', ' ')}: {why}" for part, why in failures.items()]


def _some(items: Iterable[str]) -> str:
    items = list(items)
    rest = [f"{len(items) - _MOST_LISTED} more"] * (len(items) > _MOST_LISTED)
    return listed(items[:_MOST_LISTED] + rest, quote=False)


def _arrows(table: pd.DataFrame) -> str:
    return _some(table["cause"] + " → " + table["effect"])


def _moves(study: Study) -> list[str]:
    structure, unit = study.structure, period_unit(study.data.index).removesuffix("s")
    if len(structure.names) == 1:
        return ["With one variable there is nothing to order."]
    if not hasattr(structure, "parents"):
        return _impacts(study, unit)
    sentences = []
    for cause in structure.order:
        effects = [effect for effect in structure.order if cause in structure.parents[effect]]
        slopes = {
            effect: structure._fit.same_period[
                structure.names.index(cause), structure.names.index(effect)
            ]
            for effect in effects
        }
        moves = [
            f"{'raises' if slope > 0 else 'lowers'} {effect} by {abs(slope):.3g}"
            for effect, slope in slopes.items()
        ]
        if moves:
            sentences.append(f"Within the {unit}, one unit more of {cause} {_some(moves)}.")
    if not sentences:
        return [f"No variable was found to move another within the {unit}."]
    sentences.append("These are direct effects, each with the other causes held fixed.")
    if not hasattr(structure, "arrows"):
        return [*sentences, "These directions follow from the Cholesky order, which was assumed."]
    groups = structure.arrows.groupby("basis")
    return sentences + [
        f"{words} {_arrows(groups.get_group(basis))}."
        for basis, words in _BASES.items()
        if basis in groups.groups
    ]


def _impacts(study: Study, unit: str) -> list[str]:
    responses, sentences = study.responses, []
    for j, shock in enumerate(responses.names):
        clear = np.ones(len(responses.names), dtype=bool)
        if responses.lower is not None and responses.upper is not None:
            clear = responses.lower[0, :, j] * responses.upper[0, :, j] > 0
        moves = [
            f"{'raises' if size > 0 else 'lowers'} {name} by {abs(size):.3g}"
            for name, size, shown in zip(
                responses.names, responses.point[0, :, j], clear, strict=True
            )
            if shown and size
        ]
        effect = _some(moves) or "has no effect whose band excludes zero"
        sentences.append(f"Within the {unit}, a one-standard-deviation {shock} shock {effect}.")
    return sentences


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
            f"The data barely settle {_some(margins)}. The numbers are margins in Schwarz points: "
            f"under 2 is a coin toss, and only over {STRONG:g} is strong."
        )
    if "share" in arrows and len(rare := arrows[arrows["share"] < 0.5]):
        sentences.append(f"Fewer than half of the bootstrap draws find {_arrows(rare)} again.")
    return sentences or [f"No arrow that was left to the data has a margin under {STRONG:g}."]


def _witnesses(study: Study) -> list[str]:
    table = study.cross_examination
    if table is None or table.empty:
        return []
    counts = table["verdict"].value_counts()
    sentences = [
        "Zeros and the shocks' shape are separate witnesses to direction: "
        + "; ".join(f"{verdict} on {counted(count, 'arrow')}" for verdict, count in counts.items())
        + "."
    ]
    for witness, name in (("sparsity", "pattern of zeros"), ("shape", "shape of the shocks")):
        if len(against := table[table[witness] == "conflicts"]):
            sentences.append(f"The {name} would reverse {_arrows(against)}.")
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
    table = study.causality.table.assign(period=_peak_periods(study))
    table = table.sort_values("pvalue", kind="stable")
    # Holm's method, since there is a test for every ordered pair.
    passes = (table["pvalue"] * np.arange(len(table), 0, -1) < 0.05).cumprod().astype(bool)
    sentences = [
        f"Of {counted(len(table), 'Granger test')}, {(table['pvalue'] < 0.05).sum()} reject at 5%, "
        f"and {passes.sum()} still do when their number is allowed for (Holm's method)."
    ]
    for cause, rows in table[passes].groupby("cause", sort=False):
        effects = (
            f"{row.effect} ({pvalue_text(row.pvalue)}{row.period})" for row in rows.itertuples()
        )
        sentences.append(f"The past of {cause} predicts {_some(effects)}.")
    return sentences


def _peak_periods(study: Study) -> Any:
    """Where each pair's feedback is strongest, as the end of a clause."""
    assert study.causality is not None
    if study.causality._dynamics is None:
        return ""
    frequencies, index = np.linspace(0, np.pi, 257), study.data.index
    peaks = frequencies[study.causality._spectra(frequencies).argmax(axis=1)]
    longest = min(study.model.nobs / 2, 8 * (periods_per_year(index) or np.inf) * 2)
    return [
        "; most in the long run"
        if peak * longest < 2 * np.pi
        else f"; most at cycles of {2 * np.pi / peak:.0f} {period_unit(index)}"
        for peak in peaks
    ]


def _model_doubts(study: Study) -> list[str]:
    model, design, doubts = study.model, study.model._fit.design, []
    if study.diagnostics is not None:
        pvalues = study.diagnostics.table.set_index("test")["pvalue"]
        for test, advice in study.diagnostics.advice.items():
            symptom = _first_sentence(advice)
            doubts.append(f"{symptom} ({test} test, {pvalue_text(pvalues[test])}).")
    doubts += [note for note in model.notes if note not in model._lasting_notes]
    if study.options["rank"] is None and study.cointegration and study.unit_roots:
        verdicts, rank = study.unit_roots.verdicts, study.cointegration.rank
        integrated = [name for name in verdicts if verdicts[name].startswith("unit root")]
        # Each stationary variable is a relation by itself.
        stationary = sum(verdict.startswith("stationary") for verdict in verdicts.values())
        if len(integrated) > 1 and stationary < rank < len(model.names):
            doubts.append(
                f"The tests point to cointegration: {_some(integrated)} seem to have unit roots, "
                f"and the trace test finds rank {rank}. The VAR in levels stays consistent, but "
                f"rank={rank} would impose it."
            )
    if model.nobs < _ROWS_PER_REGRESSOR * design.m or model.nobs < 60:
        doubts.append(
            f"The sample is short: {counted(model.nobs, 'row')} for "
            f"{counted(design.m, 'regressor')} in each equation. "
            "Tests and searches have little power."
        )
    return doubts


def _first_sentence(text: str) -> str:
    # A full stop inside a quoted name does not end it.
    found = re.match(r"(?:(?<!\w)'.*?'(?!\w)|[^.]|\.(?! |$))*", text)
    return found[0] if found else text


def _structure_doubts(study: Study) -> list[str]:
    structure, check, doubts = study.structure, study.structure_check, []
    if study.options["identify"] in SEARCHES:
        if not study.options["tiers"] and len(structure.names) > 1:
            doubts.append(
                "No tiers were given, so the search was free to pick a structure that only fits, "
                "such as one in which output reacts at once to policy. tiers= rules out what you "
                "know to be impossible."
            )
        if structure.overid is not None and structure.overid.pvalue < 0.05:
            doubts.append(
                f"The structure's zeros are jointly rejected ({structure.overid._verdict()}). "
                "Compare its responses with those of the unreduced VAR."
            )
    else:
        doubts += [note for note in structure.notes if note not in study.model.notes]
    if check is not None and check.pvalue < 0.05:
        caveat = " That test's own premise of independence fails too." * (
            check.parts["premise"].pvalue < 0.05
        )
        doubts.append(
            f"A model with independent shocks rejects the zeros ({check._verdict()}).{caveat}"
        )
    doubts += [
        note for note in study.responses.notes if note not in (*structure.notes, AFTER_SEARCH)
    ]
    return doubts + failure_notes(study.failures)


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
