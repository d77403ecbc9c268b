"""The order of the report, and its sections on the shocks."""

import dataclasses
from collections.abc import Iterator
from functools import partial

import pandas as pd

from causalvar.cases.result import Cases
from causalvar.core.dialect import in_dialect
from causalvar.core.errors import counted
from causalvar.identification.instruments.proxy_svar import ProxySVAR
from causalvar.present.chart import chart_of
from causalvar.present.charts.lead import answer_chart, one_shock, robustness_chart
from causalvar.present.report import background
from causalvar.present.report.items import (
    Item,
    Picture,
    Remark,
    Sentences,
    Sheet,
    failures,
    summarised,
)
from causalvar.study.changes import SETS
from causalvar.study.comparisons import verdict_on
from causalvar.study.robustness import Variant
from causalvar.study.study import Study


def first_picture(study: Study) -> Picture:
    """The figure of the first screen."""
    return Picture("answer", f"Responses to the {study._shock} shock", partial(answer_chart, study))


def sections(study: Study) -> dict[str, Iterator[Item]]:
    """The items under each heading, after the first screen."""
    return {
        "Doubts": _doubts(study),
        "Before and after the break": _compared(study, study.periods, "periods"),
        "By state": _compared(study, study.states, "states"),
        "Responses": _responses(study),
        "What the data favour": _evidence(study),
        "Candidate structures" if study.structure._is_discovered else "Structure": _structure(
            study
        ),
        "Where the methods agree": _witnesses(study),
        "Variance and history": _decompositions(study),
        "Granger and Geweke": background.of_causality(study),
        "Data": background.of_data(study),
        "Lags and the model": background.of_model(study),
        "Diagnostics": background.of_diagnostics(study),
        "Cross-check against R": background.of_crosscheck(study),
        "Reproducing this study": background.of_provenance(study),
    }


def _doubts(study: Study) -> Iterator[Item]:
    yield Sentences(
        "Those that change the answer most come first", study.findings["doubts"], ranked=True
    )
    if variants := study._variants:
        yield Picture(
            "robustness", "The answer under each change", partial(robustness_chart, study)
        )
        rows = [(each.label, _fate(each), each.lost, in_dialect(each.flag)) for each in variants]
        table = pd.DataFrame(rows, columns=["change", "the answer", "effects lost", "to see it"])
        yield Sheet("robustness", "Which findings survive", table)
        yield Remark(
            "Each curve is for a shock with the same impact on its own variable. An effect is lost "
            "if it changes sign or shrinks by more than half at the horizon stated, by more than "
            "chance would move it."
        )
    yield Sentences("What the causal reading assumes", study.findings["assumes"])
    yield from failures(study, "robustness")


def _fate(variant: Variant) -> str:
    if variant.follows_dates:
        return "changes further" if variant.matters else "changes no further"
    return "changes" if variant.matters else "stands"


def _compared(study: Study, cases: Cases | None, name: str) -> Iterator[Item]:
    """Two periods' or two states' responses to the leading shock, and their difference."""
    if cases is not None:
        shock, (before, first), (after, last) = study._shock, *cases.items()
        place, difference = last.shock_names.index(shock), cases.difference
        order = ", ordered as late as the tiers allow" if study._leads_with_orders else ""
        yield (
            f"Both are for a {shock} shock of the same impact{order}. Allowing for the search over "
            f"variables and horizons, {verdict_on(cases, shock, f'the {name}')}."
        )
        both = partial(one_shock, study, last, place, beside={str(before): first}, name=str(after))
        yield Picture(name, f"Responses in the two {name}", both)
        caption = f"The difference: {after} less {before}"
        yield Picture(
            f"{name}_difference",
            caption,
            lambda: dataclasses.replace(one_shock(study, difference, place), title=caption),
        )
        yield Sheet(name, f"Responses in the two {name}", cases.to_frame(), shown=0)
        yield Sheet(f"{name}_difference", caption, difference.to_frame(), shown=0)
        yield from map(Remark, [*cases.notes, *difference.notes])
    yield from failures(study, name)


def _evidence(study: Study) -> Iterator[Item]:
    if (evidence := study.evidence) is not None:
        yield Picture("evidence", "The arrows that the data favour", partial(chart_of, evidence))
        yield from summarised(evidence, "evidence")
    yield from failures(study, "evidence")


def _structure(study: Study) -> Iterator[Item]:
    structure = study.structure
    yield f"{structure._title}."
    if structure._is_discovered:
        yield (
            "This is the one structure that the search likes best, and no more than a candidate. "
            "Only a sure or an assumed arrow is drawn solid, or stated as a cause."
        )
    yield Sentences("What moves what within the period", study.findings["moves"])
    yield Sentences("What is in doubt in it", study.findings["unsettled"])
    if structure._is_recursive:
        yield Picture("graph", "Same-period arrows", partial(chart_of, study))
    if len(arrows := study._arrows()):
        yield (
            "An arrow's basis says what directs it, and its probability how sure that is. Its "
            "share is that of the bootstrap draws that find it again, and its margin what the best "
            "structure without it costs, in Schwarz points."
        )
        yield Sheet("arrows", "Same-period arrows", arrows)
    if len(rivals := structure._parts.get("rivals", ())):
        table = pd.DataFrame(rivals)[["cost", "change"]].set_axis(
            pd.RangeIndex(1, len(rivals) + 1, name="rival")
        )
        yield Sheet("rivals", "Rival structures, nearest first", table, shown=5)
    yield Sheet(
        "impact",
        "Impact of one-standard-deviation shocks (columns) on the variables (rows)",
        structure.impact,
    )
    if isinstance(structure, ProxySVAR):
        yield Sheet("strength", "The strength of the instrument", structure.strength)
    if "long_run" in structure._parts:
        yield Sheet("long_run", "Their effects in the long run, cumulated", structure.long_run)
    yield Sheet(
        "structural_coefficients",
        "The structural model's coefficients",
        structure.to_frame(),
        shown=0,
    )
    yield from (part for part in structure._summary()[2:] if isinstance(part, str))
    yield from (Remark(note) for note in structure.notes if note not in study.model.notes)
    yield from failures(study, "support")


def _witnesses(study: Study) -> Iterator[Item]:
    if study.searches is not None and len(study.searches):
        yield (
            "Four searches look for the same-period arrows: general-to-specific reduction (gets), "
            "the conditional independence graph, causal chains, and the shape of the shocks. Each "
            "obeys the tiers, and finds a link the same way, reversed, undirected or not at all."
        )
        yield Sheet("searches", "What each search finds", study.searches)
    if study.cross_examination is not None and len(study.cross_examination):
        yield (
            "The next table also puts the tiers to the test: shape is heard without them, and so "
            "is sparsity on any arrow that they direct. It can therefore differ from the last. "
            "Each speaks only when it is sure. Dates are given where leaving out those few would "
            "silence shape."
        )
        yield Sheet(
            "cross_examination",
            "What sparsity and shape say of each arrow",
            study.cross_examination,
        )
    if (check := study.structure_check) is not None:
        yield f"{check.name}. Null: {check.null}. {check._verdict()}."
        yield from map(Remark, check.notes)
    searches = [part for part in study.failures if part.endswith(" search")]
    yield from failures(study, *searches, "searches", "cross_examination", "structure_check")


def _responses(study: Study) -> Iterator[Item]:
    lead, found = study._lead, study.responses
    yield Sentences("How the shocks spread", study.findings["responds"])
    if study.effects is not None and len(study.effects):
        caption = "What the first screen chose among; clear allows for that choice"
        yield Sheet("effects", caption, study.effects)
    yield f"{lead._title}, each in its variable's own units. {lead.method}"
    beside = study.alternatives
    if lead is not found:
        searched = study.structure._is_discovered
        label = "the search's candidate" if searched else "with the sure arrows"
        beside = {label: dataclasses.replace(found, bands={})}
    for place, shock in enumerate(lead.shock_names):
        projected = study.projections is not None and shock in study.projections.shock_names
        others = {"local projection": study.projections} if projected else beside
        yield Picture(
            f"responses_{place + 1}",
            f"Responses to the {shock} shock",
            partial(one_shock, study, lead, place, beside=others),
        )
    tables = {"responses": found, "bounds": study.bounds, "projections": study.projections}
    tables["within_tiers"] = study._within_tiers
    for sets in (each.responses for each in study._variants or () if each.kind == SETS):
        tables["anderson_rubin"] = sets
        caption = "Anderson-Rubin sets, which allow for a weak instrument"
        yield Picture("anderson_rubin", caption, partial(one_shock, study, sets, 0))
    for name, result in tables.items():
        if result is not None:
            yield Sheet(name, result._title, result.to_frame(), shown=0)
    if (
        (bounds := study.bounds) is not None
        and bounds.least is not None
        and bounds.most is not None
    ):
        caption = "Signs that no allowed order reverses, by horizon (doubled: the band excludes 0)"
        yield Sheet("signs", caption, bounds._sign_table(bounds.least, bounds.most), shown=49)
    yield from map(Remark, lead.notes)
    yield from map(Remark, study.projections.notes if study.projections else ())
    yield from failures(study, "alternatives", "bounds", "projections")


def _decompositions(study: Study) -> Iterator[Item]:
    shares = study.shares or study.variance
    mean = dataclasses.replace(shares, least=None, most=None, bands={})
    over = ", as a mean over the orders" if shares.least is not None else ""
    yield Picture(
        "variance",
        f"Each shock's share of the forecast error variance{over}",
        partial(chart_of, mean),
    )
    names = [f"{name}, cumulated" if name in shares.cumulative else name for name in shares.names]
    last = pd.DataFrame(shares.point[-1].round(3), names, shares.shock_names)
    ahead = counted(len(shares.point), shares._period or "step")
    yield Sheet(
        "variance_last", f"Shares of each row's variance {ahead} ahead, by shock{over}", last
    )
    for name, result in {"variance": study.variance, "shares": study.shares}.items():
        if result is not None:
            yield Sheet(name, result._title, result.to_frame(), shown=0)
    if study.history is not None:
        candidate = ", in the search's candidate" if study.structure._is_discovered else ""
        yield Picture(
            "history",
            f"What each shock has contributed to each variable{candidate}",
            partial(chart_of, study.history),
        )
        if (study.structure.roots[:1] > 1.0001).any():
            yield Remark(
                "The model is explosive, so the baseline and the contributions drift apart."
            )
    yield from failures(study, "history")
