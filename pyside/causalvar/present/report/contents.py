"""What the report shows, section by section."""

import dataclasses
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from causalvar.core.dialect import in_dialect
from causalvar.core.errors import counted
from causalvar.core.result import Result, Table
from causalvar.data.dates.labels import span
from causalvar.present.chart import Chart, Diagram, Line, Panel, chart_of, grid_columns
from causalvar.present.charts.lead import answer_chart, one_shock, robustness_chart
from causalvar.present.charts.runs import by_run, runs_on_axis
from causalvar.study.caveats import failure_notes
from causalvar.study.effects import leading_shock
from causalvar.study.study import Study


class Picture(NamedTuple):
    """A figure, with the stem of its files. It is built only when it is drawn."""

    name: str
    caption: str
    chart: Callable[[], Chart | Diagram]


class Sheet(NamedTuple):
    """A table, with the stem of its files. The page has its first ``shown`` rows."""

    name: str
    caption: str
    frame: pd.DataFrame
    shown: int = 45


class Note(NamedTuple):
    """A remark in small print; a ``failure`` stands in place of a part that could not be made."""

    text: str
    failure: bool = False
    of_the_data: bool = False


class Sentences(NamedTuple):
    """Findings under a small heading, as a list."""

    heading: str
    sentences: list[str]
    ranked: bool = False


Item: TypeAlias = str | Sentences | Picture | Sheet | Note


def first_picture(study: Study) -> Picture:
    """The figure of the first screen."""
    shock = study._lead.shock_names[leading_shock(study._lead, study.options)]
    return Picture("answer", f"Responses to the {shock} shock", partial(answer_chart, study))


def sections(study: Study) -> dict[str, Iterator[Item]]:
    """The items under each heading, after the first screen."""
    return {
        "Doubts": _doubts(study),
        "Responses": _responses(study),
        "What the data settle": _evidence(study),
        "Candidate structures" if hasattr(study.structure, "arrows") else "Structure": _structure(
            study
        ),
        "Where the methods agree": _witnesses(study),
        "Variance and history": _decompositions(study),
        "Granger and Geweke": _causality(study),
        "Data": _data(study),
        "Lags and the model": _model(study),
        "Diagnostics": _diagnostics(study),
        "Cross-check against R": _crosscheck(study),
        "Reproducing this study": _provenance(study),
    }


def _doubts(study: Study) -> Iterator[Item]:
    yield Sentences(
        "Those that change the answer most come first", study.findings["doubts"], ranked=True
    )
    if variants := study._variants:
        yield Picture(
            "robustness", "The answer under each change", partial(robustness_chart, study)
        )
        rows = [
            (each.label, "changes" if each.matters else "stands", each.lost, in_dialect(each.flag))
            for each in variants
        ]
        table = pd.DataFrame(rows, columns=["change", "the answer", "effects lost", "to see it"])
        yield Sheet("robustness", "Which findings survive", table)
        yield Note(
            "Each curve is for a shock with the same impact on its own variable. An effect is lost "
            "if it changes sign or shrinks by more than half at the horizon stated. If a few dates "
            "carry the estimate, the other changes leave them out too."
        )
    yield Sentences("What the causal reading assumes", study.findings["assumes"])
    yield from _failures(study, "robustness")


def _evidence(study: Study) -> Iterator[Item]:
    if (evidence := study.evidence) is not None:
        yield Picture("evidence", "The arrows that the data favour", partial(chart_of, evidence))
        yield from _summarised(evidence, "evidence")
    yield from _failures(study, "evidence")


def _failures(study: Study, *parts: str) -> Iterator[Item]:
    failed = {part: study.failures[part] for part in parts if part in study.failures}
    yield from (Note(text, failure=True) for text in failure_notes(failed))


def _summarised(result: Result | None, name: str) -> Iterator[Item]:
    """A result's own summary and its notes."""
    if result is None:
        return
    title, *parts = result._summary()
    tables = 0
    for part in parts:
        if isinstance(part, Table):
            tables += 1
            yield Sheet(name + f"_{tables}" * (tables > 1), f"{title}. {part.caption}", part.frame)
        else:
            yield part
    yield from map(Note, result.notes)


def _data(study: Study) -> Iterator[Item]:
    sample, options = study.model._fit.design.sample, study.options
    names, values = [*sample.names, *sample.exog_names], np.hstack([sample.values, sample.exog])
    dates = sample.index.sort_values() if sample.units else sample.index
    yield f"The sample has {counted(len(values), 'row')}, {span(dates)}."

    def treatment(name: str) -> str:
        steps = {"log": "100 × log", "diff": "differenced", "exog": "exogenous"}  # noqa: RUF001
        return (
            ", ".join(words for key, words in steps.items() if name in (options[key] or ()))
            or "as read"
        )

    summary = pd.DataFrame(values, columns=names).agg(["mean", "std", "min", "max"]).T
    summary.insert(0, "treatment", list(map(treatment, names)))
    yield Sheet("data", "The variables, as modelled", summary.rename_axis("variable"))
    yield from (Note(note, of_the_data=True) for note in study.model._lasting_notes)
    x, runs = runs_on_axis(sample.row_labels)
    panels = [
        Panel(marks=[by_run(Line(x=x, y=y, width=1.1), runs)], title=name)
        for name, y in zip(names, values.T, strict=True)
    ]
    yield Picture(
        "data",
        "The series, as modelled",
        partial(Chart, panels=panels, columns=grid_columns(panels)),
    )
    yield from _summarised(study.unit_roots, "unit_roots")
    yield from _summarised(study.cointegration, "cointegration")
    yield from _failures(study, "unit_roots", "cointegration")


def _model(study: Study) -> Iterator[Item]:
    model = study.model
    yield ". ".join(map(str, model._summary()[:2]))
    yield from map(Note, model.notes)
    yield from _summarised(study.lag_choice, "lags")
    yield from _failures(study, "lag_choice")
    if hasattr(model, "beta") and model.rank:
        yield Sheet("beta", "Cointegrating relations (beta)", model.beta)
        yield Sheet("alpha", "Adjustment (alpha)", model.alpha)
    yield Sheet("coefficients", "The reduced form's coefficients", model.to_frame(), shown=0)


def _diagnostics(study: Study) -> Iterator[Item]:
    yield from _summarised(study.diagnostics, "diagnostics")
    yield from _failures(study, "diagnostics")


def _structure(study: Study) -> Iterator[Item]:
    structure = study.structure
    yield f"{structure._title}."
    if hasattr(structure, "arrows"):
        yield (
            "This is the one structure that the search likes best, and no more than a candidate. "
            "Only a sure or an assumed arrow is drawn solid, or stated as a cause."
        )
    yield Sentences("What moves what within the period", study.findings["moves"])
    yield Sentences("What the data cannot direct", study.findings["unsettled"])
    if hasattr(structure, "parents"):
        yield Picture("graph", "Same-period arrows", partial(chart_of, study))
    if len(arrows := study._arrows()):
        yield (
            "An arrow's basis says what directs it, and its probability how sure that is. Its "
            "share is that of the bootstrap draws that find it again, and its margin what the best "
            "structure without it costs, in Schwarz points."
        )
        yield Sheet("arrows", "Same-period arrows", arrows)
    if len(rivals := getattr(structure, "rivals", ())):
        table = pd.DataFrame(rivals)[["cost", "change"]].set_axis(
            pd.RangeIndex(1, len(rivals) + 1, name="rival")
        )
        yield Sheet("rivals", "Rival structures, nearest first", table, shown=5)
    yield Sheet(
        "impact",
        "Impact of one-standard-deviation shocks (columns) on the variables (rows)",
        structure.impact,
    )
    if hasattr(structure, "strength"):
        yield Sheet("strength", "The strength of the instrument", structure.strength)
    if hasattr(structure, "long_run"):
        yield Sheet("long_run", "Their effects in the long run, cumulated", structure.long_run)
    yield Sheet(
        "structural_coefficients",
        "The structural model's coefficients",
        structure.to_frame(),
        shown=0,
    )
    yield from (part for part in structure._summary()[2:] if isinstance(part, str))
    yield from (Note(note) for note in structure.notes if note not in study.model.notes)
    yield from _failures(study, "support")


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
        yield from map(Note, check.notes)
    searches = [part for part in study.failures if part.endswith(" search")]
    yield from _failures(study, *searches, "searches", "cross_examination", "structure_check")


def _responses(study: Study) -> Iterator[Item]:
    lead, found = study._lead, study.responses
    yield Sentences("How the shocks spread", study.findings["responds"])
    yield f"{lead._title}, each in its variable's own units. {lead.method}"
    beside = study.alternatives
    if lead is not found:
        beside = {"the search's candidate": dataclasses.replace(found, bands={})}
    for place, shock in enumerate(lead.shock_names):
        projected = study.projections is not None and shock in study.projections.shock_names
        others = {"local projection": study.projections} if projected else beside
        yield Picture(
            f"responses_{place + 1}",
            f"Responses to the {shock} shock",
            partial(one_shock, study, lead, place, beside=others),
        )
    tables = {"responses": found, "bounds": study.bounds, "projections": study.projections}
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
    yield from map(Note, lead.notes)
    yield from map(Note, study.projections.notes if study.projections else ())
    yield from _failures(study, "alternatives", "bounds", "projections")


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
        candidate = ", in the search's candidate" if hasattr(study.structure, "arrows") else ""
        yield Picture(
            "history",
            f"What each shock has contributed to each variable{candidate}",
            partial(chart_of, study.history),
        )
        if (study.structure.roots[:1] > 1.0001).any():
            yield Note("The model is explosive, so the baseline and the contributions drift apart.")
    yield from _failures(study, "history")


def _causality(study: Study) -> Iterator[Item]:
    yield Sentences("What predicts what", study.findings["predicts"])
    if (causality := study.causality) is not None:
        yield f"{causality._title}. Granger causality is prediction, and need not be cause."
        table = causality.table.dropna(axis=1, how="all").sort_values("pvalue", kind="stable")
        yield Sheet(
            "causality", "Each pair, given all other variables; strongest evidence first", table
        )
        if causality._dynamics is not None:
            yield Picture("feedback", "Feedback by period", partial(chart_of, causality))
        yield from (Note(note) for note in causality.notes if note not in study.model.notes)
    if study.feedback:
        yield (
            "The strongest pairs follow, with Geweke's own tests. Those assume stable series and "
            "constant variances, so their p-values can differ from the table's."
        )
    for place, feedback in enumerate(study.feedback, start=1):
        between = f"Feedback between {feedback.cause[0]} and {feedback.effect[0]}"
        yield Picture(f"feedback_{place}", between, partial(chart_of, feedback))
        yield Sheet(
            f"feedback_{place}",
            f"{between}; forward is from {feedback.cause[0]}",
            feedback.measures,
        )
    yield from _failures(study, "causality", "feedback")


def _crosscheck(study: Study) -> Iterator[Item]:
    if study.crosscheck is None:
        yield "The cross-check was not asked for. To run it, give crosscheck=True."
    yield from _summarised(study.crosscheck, "crosscheck")


def _provenance(study: Study) -> Iterator[Item]:
    yield (
        "study.json holds the data and every result. reproduce.py and reproduce.R each make the "
        "study again from it. All tables are in tables/, and all figures in figures/."
    )
    facts = {
        "seed": str(study.seed),
        "checksum of the data (SHA-256)": study.checksum,
        **study.versions,
    }
    yield Sheet(
        "provenance",
        "Seed, checksum and versions",
        pd.DataFrame(facts.items(), columns=["item", "value"]),
    )
