"""The sections of the report that need no identified shocks."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from causalvar.core.errors import counted
from causalvar.io.dates.labels import span
from causalvar.present.chart import Chart, Line, Panel, chart_of, grid_columns
from causalvar.present.charts.runs import by_run, runs_on_axis
from causalvar.present.report.items import (
    Item,
    Picture,
    Remark,
    Sentences,
    Sheet,
    failures,
    summarised,
)
from causalvar.study.study import Study


def of_data(study: Study) -> Iterator[Item]:
    """The series, what was done to them, and their roots."""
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
    yield from (Remark(note, of_the_data=True) for note in study.model._lasting_notes)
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
    yield from summarised(study.unit_roots, "unit_roots")
    yield from summarised(study.cointegration, "cointegration")
    yield from failures(study, "unit_roots", "cointegration")


def of_model(study: Study) -> Iterator[Item]:
    """The lags and the reduced form."""
    model = study.model
    yield ". ".join(map(str, model._summary()[:2]))
    yield from map(Remark, model.notes)
    yield from summarised(study.lag_choice, "lags")
    yield from failures(study, "lag_choice")
    if model._is("cointegrated") and model.rank:
        yield Sheet("beta", "Cointegrating relations (beta)", model.beta)
        yield Sheet("alpha", "Adjustment (alpha)", model.alpha)
    yield Sheet("coefficients", "The reduced form's coefficients", model.to_frame(), shown=0)


def of_diagnostics(study: Study) -> Iterator[Item]:
    """The tests of the residuals."""
    yield from summarised(study.diagnostics, "diagnostics")
    yield from failures(study, "diagnostics")


def of_causality(study: Study) -> Iterator[Item]:
    """What predicts what, and at which periods."""
    yield Sentences("What predicts what", study.findings["predicts"])
    if (causality := study.causality) is not None:
        yield f"{causality._title}. Granger causality is prediction, and need not be cause."
        table = causality.table.dropna(axis=1, how="all").sort_values("pvalue", kind="stable")
        yield Sheet(
            "causality", "Each pair, given all other variables; strongest evidence first", table
        )
        if causality._dynamics is not None:
            yield Picture("feedback", "Feedback by period", partial(chart_of, causality))
        yield from (Remark(note) for note in causality.notes if note not in study.model.notes)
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
    yield from failures(study, "causality", "feedback")


def of_crosscheck(study: Study) -> Iterator[Item]:
    """The comparison with R."""
    if study.crosscheck is None:
        yield "The cross-check was not asked for. To run it, give crosscheck=True."
    yield from summarised(study.crosscheck, "crosscheck")


def of_provenance(study: Study) -> Iterator[Item]:
    """How to make the study again."""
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
