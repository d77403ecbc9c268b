"""What the report shows, section by section."""

import dataclasses
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from causalvar.core.errors import counted, listed
from causalvar.core.result import Result, Table
from causalvar.data.dates.labels import span
from causalvar.present.chart import Chart, Diagram, Line, Panel, chart_of, grid_columns, time_axis
from causalvar.study.caveats import failure_notes
from causalvar.study.optional_parts import UNREDUCED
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


Item: TypeAlias = str | Picture | Sheet | Note


def sections(study: Study) -> dict[str, Iterator[Item]]:
    """The items under each heading, after the findings."""
    return {
        "Data": _data(study),
        "Lags and the model": _model(study),
        "Diagnostics": _diagnostics(study),
        "Structure": _structure(study),
        "Where the methods agree": _witnesses(study),
        "Responses": _responses(study),
        "Variance and history": _decompositions(study),
        "Granger and Geweke": _causality(study),
        "Cross-check against R": _crosscheck(study),
        "Reproducing this study": _provenance(study),
    }


def _failures(study: Study, *parts: str) -> Iterator[Item]:
    failed = {part: study.failures[part] for part in parts if part in study.failures}
    yield from (Note(text, failure=True) for text in failure_notes(failed))


def _summarised(result: Result | None, name: str, said: tuple[str, ...] = ()) -> Iterator[Item]:
    """A result's own summary and its notes, but for those already ``said``."""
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
    yield from (Note(note) for note in result.notes if note not in said)


def _data(study: Study) -> Iterator[Item]:
    sample, options = study.model._fit.design.sample, study.options
    names, values = [*sample.names, *sample.exog_names], np.hstack([sample.values, sample.exog])
    yield f"The sample has {counted(len(values), 'row')}, {span(sample.index)}."

    def treatment(name: str) -> str:
        steps = {"log": "100 × log", "diff": "differenced", "exog": "exogenous"}  # noqa: RUF001
        return (
            ", ".join(words for key, words in steps.items() if name in (options[key] or ()))
            or "as read"
        )

    summary = pd.DataFrame(values, columns=names).agg(["mean", "std", "min", "max"]).T
    summary.insert(0, "treatment", list(map(treatment, names)))
    yield Sheet("data", "The variables, as modelled", summary.rename_axis("variable"))
    yield from map(Note, study.model._lasting_notes)
    x = time_axis(sample.index)
    panels = [
        Panel(marks=[Line(x=x, y=y, width=1.1)], title=name)
        for name, y in zip(names, values.T, strict=True)
    ]
    yield Picture(
        "data",
        "The series, as modelled",
        partial(Chart, panels=panels, columns=grid_columns(panels)),
    )
    yield from _summarised(study.unit_roots, "unit_roots")
    yield from _summarised(study.cointegration, "cointegration", study.model.notes)
    yield from _failures(study, "unit_roots", "cointegration")


def _model(study: Study) -> Iterator[Item]:
    model = study.model
    yield ". ".join(map(str, model._summary()[:2]))
    yield from (Note(note) for note in model.notes if note not in model._lasting_notes)
    yield from _summarised(study.lag_choice, "lags", model.notes)
    yield from _failures(study, "lag_choice")
    if hasattr(model, "beta") and model.rank:
        yield Sheet("beta", "Cointegrating relations (beta)", model.beta)
        yield Sheet("alpha", "Adjustment (alpha)", model.alpha)
    yield Sheet("coefficients", "The reduced form's coefficients", model.to_frame(), shown=0)


def _diagnostics(study: Study) -> Iterator[Item]:
    yield from _summarised(study.diagnostics, "diagnostics", study.model.notes)
    yield from _failures(study, "diagnostics")


def _structure(study: Study) -> Iterator[Item]:
    structure = study.structure
    yield f"{structure._title}."
    if hasattr(structure, "parents"):
        yield Picture("graph", "Same-period arrows", partial(chart_of, study))
    if len(arrows := study._arrows()):
        yield (
            "An arrow's margin is what the best structure without it costs, in Schwarz points. Its "
            "basis says what directs it, and its share how many bootstrap draws find it again."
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
            "Each speaks only with a margin over 6. Dates are given where leaving out those few "
            "would silence shape."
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
    responses, others = study.responses, study.alternatives
    yield f"{responses._title}, by horizon. {responses.method}"
    if others:
        rivals = listed((name for name in others if name != UNREDUCED), quote=False)
        yield (
            "The unreduced VAR keeps every coefficient and takes only the order that was found."
            + f" The nearest other structures are shown too: {rivals}." * bool(rivals)
        )
    for place, shock in enumerate(responses.names, start=1):
        yield Picture(
            f"responses_{place}",
            f"Responses to the {shock} shock",
            partial(_one_shock, study, shock),
        )
    yield Sheet("responses", responses._title, responses.to_frame(), shown=0)
    yield from (Note(note) for note in responses.notes if note not in study.structure.notes)
    yield from _failures(study, "alternatives")


def _one_shock(study: Study, shock: str) -> Chart:
    chart = chart_of(study.responses, shock=shock, beside=study.alternatives)
    assert isinstance(chart, Chart)
    names = study.responses.names
    panels = [
        dataclasses.replace(panel, title=name, x_label="")
        for panel, name in zip(chart.panels, names, strict=True)
    ]
    return dataclasses.replace(chart, panels=panels, title=f"Responses to the {shock} shock")


def _decompositions(study: Study) -> Iterator[Item]:
    variance = study.variance
    yield Picture(
        "variance", "Each shock's share of the forecast error variance", partial(chart_of, variance)
    )
    last = pd.DataFrame(variance.point[-1].round(3), variance.names, variance.names)
    yield Sheet(
        "variance_last",
        f"Shares of each variable's variance (rows) at step {len(variance.point)}, by shock",
        last,
    )
    yield Sheet("variance", variance._title, variance.to_frame(), shown=0)
    if study.history is not None:
        yield Picture(
            "history",
            "What each shock has contributed to each variable",
            partial(chart_of, study.history),
        )
        if (study.structure.roots[:1] > 1.0001).any():
            yield Note("The model is explosive, so the baseline and the contributions drift apart.")
    yield from _failures(study, "history")


def _causality(study: Study) -> Iterator[Item]:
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
        yield "The cross-check was not asked for. The option crosscheck runs it."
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
