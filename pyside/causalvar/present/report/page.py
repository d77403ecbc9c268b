"""The report's page, and the tables and figures that go beside it."""

import csv
import io
import re
from collections.abc import Iterator
from concurrent.futures import Executor
from typing import Any

import jinja2
import numpy as np
import pandas as pd
from markupsafe import Markup

from causalvar.core.dialect import in_dialect
from causalvar.core.errors import warn
from causalvar.core.progress import bar
from causalvar.core.result import Table
from causalvar.core.workers import awaited
from causalvar.io.dates.labels import span
from causalvar.present.cells import table_cells
from causalvar.present.fonts import font_advice
from causalvar.present.latex import tables_latex
from causalvar.present.report.contents import first_picture, sections
from causalvar.present.report.items import Item, Picture, Remark, Sentences, Sheet
from causalvar.present.report.pictures import render, renderers
from causalvar.study.study import Study

# What a spreadsheet would take for the start of a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_HEADING_LETTERS = 85
_UNBROKEN = re.compile(r"((?<!\S)--[a-z-]{1,20}|\d{4}-\d\d(?:-\d\d)?|\d\N{EN DASH}\d)")


def report_files(study: Study) -> dict[str, str | bytes]:
    """``report.html``, ``tables/`` and ``figures/``, by relative path."""
    files: dict[str, Any] = {}
    # A note stands once: those on the data with the data, and any other where it first comes.
    noted = {*study.model._lasting_notes, *study.findings["doubts"]}
    contents = sections(study)
    with renderers() as pool:
        picture = _started(first_picture(study), "", pool)
        blocks = {
            heading: list(_blocks(items, files, noted, pool)) for heading, items in contents.items()
        }
        every = [picture, *(block for found in blocks.values() for block in found)]
        figures = [block for block in every if block["kind"] == "figure"]
        with bar(len(figures), None, "figures") as advance:
            for block in figures:
                _finish(block, files)
                advance(1)
    drawn = [block["figure"] for block in figures if "figure" in block]
    if fonts := sorted({name for figure in drawn for name in figure.missing_fonts}):
        warn(font_advice(fonts))
    first = {
        subject: list(map(in_dialect, each)) for subject, each in study._first_screen().items()
    }
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("causalvar.present.report", ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["unbroken"] = _unbroken
    files["report.html"] = environment.get_template("report.html").render(
        names=_one_line(study.model.names, study.options["tiers"]),
        span=span(study.model._fit.design.index.sort_values()),
        first=first,
        picture=picture,
        sections={heading: found for heading, found in blocks.items() if found},
    )
    return files


def _unbroken(sentence: str) -> Markup:
    """A sentence whose flags and dates stay on one line."""
    parts = _UNBROKEN.split(sentence)
    whole = Markup('<span class="whole">{}</span>').format
    return Markup().join(whole(each) if place % 2 else each for place, each in enumerate(parts))


def _one_line(names: list[str], tiers: list[list[str]] | None) -> str:
    """The tiers, or else as many names as leave the first screen its room."""
    ranked = " < ".join(map(", ".join, tiers or ()))
    if sum(map(len, tiers or ())) == len(names) and len(ranked) <= _HEADING_LETTERS:
        return f"Tiers: {ranked}"
    fit = int((np.cumsum([len(name) + 2 for name in names]) <= _HEADING_LETTERS).sum()) or 1
    return ", ".join(names[:fit]) + (f" and {len(names) - fit} more" if fit < len(names) else "")


def _blocks(
    items: Iterator[Item], files: dict[str, Any], noted: set[str], pool: Executor
) -> Iterator[dict[str, Any]]:
    said = ""
    for item in items:
        if isinstance(item, Picture):
            yield _started(item, said, pool)
        elif isinstance(item, Sheet):
            files[f"tables/{item.name}.csv"] = table_csv(item.frame)
            files[f"tables/{item.name}.tex"] = tables_latex(
                [Table(item.caption, item.frame)], (), 3
            )
            if item.shown:
                cells = table_cells(item.frame.iloc[: item.shown])
                yield {"kind": "table", "sheet": item, "cells": cells, "rows": len(item.frame)}
        elif isinstance(item, Remark):
            if item.failure or item.of_the_data or item.text not in noted:
                noted.add(item.text)
                yield {"kind": "failure" if item.failure else "note", "text": in_dialect(item.text)}
        elif isinstance(item, Sentences):
            if item.sentences:
                yield item._asdict() | {
                    "kind": "list",
                    "sentences": list(map(in_dialect, item.sentences)),
                }
        else:
            said += item
            yield {"kind": "text", "text": in_dialect(item)}


def _started(picture: Picture, said: str, pool: Executor) -> dict[str, Any]:
    """The block of a figure that is being drawn; ``said`` is the section's text so far."""
    try:
        future = pool.submit(render, picture.chart())
    except Exception as fault:
        return _failure(picture, fault)
    return {"kind": "figure", "picture": picture, "future": future, "said": said}


def _finish(block: dict[str, Any], files: dict[str, Any]) -> None:
    """Wait for a block's figure, and add its files."""
    picture = block["picture"]
    try:
        figure = awaited(block["future"])
    except Exception as fault:
        block |= _failure(picture, fault)
        return
    files[f"figures/{picture.name}.png"] = figure.png
    files[f"figures/{picture.name}.pdf"] = figure.pdf
    block["figure"] = figure._replace(caption="") if figure.caption in block["said"] else figure


def _failure(picture: Picture, fault: Exception) -> dict[str, Any]:
    return {"kind": "failure", "text": f"{picture.caption}: could not be drawn ({fault})."}


def table_csv(frame: pd.DataFrame) -> str:
    """A table with every digit, in which no text can act as a spreadsheet's formula."""
    header, rows, numeric = table_cells(frame, repr)

    def as_text(cell: str) -> str:
        return "'" + cell if cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell

    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(as_text, header))
    for row in rows:
        writer.writerow(
            cell if number else as_text(cell) for cell, number in zip(row, numeric, strict=True)
        )
    return stream.getvalue()
