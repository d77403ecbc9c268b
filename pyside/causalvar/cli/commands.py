"""What the commands do."""

import contextlib
import sys
from pathlib import Path
from typing import Any

import pandas as pd

from causalvar.cli.options import PREPROCESSING, READING, SCHEME, as_flags
from causalvar.core.errors import DataError, collected_warnings
from causalvar.core.notes import code_of
from causalvar.core.progress import logged
from causalvar.core.storage import load
from causalvar.core.workers import thread_count, threads_at_most
from causalvar.io.codes import code_notes
from causalvar.io.dates.labels import date_label, has_dates
from causalvar.io.files.read import read_for_study
from causalvar.io.names import typed_names
from causalvar.present.text import note_text, summary_text


def _table(file: str | None, options: dict[str, Any]) -> pd.DataFrame | None:
    """The file's table, taking the options for reading out of ``options``."""
    reading = {name: options.pop(name) for name in READING}
    if file is None:
        return None
    codes = [code for each in reading["missing"] or () for code in each.split(",")]
    reading |= {"missing": codes or None, "by": options["by"]}
    for name in ("date", "header"):
        reading[name] = reading[name] and reading[name].split(",")
    # A study may take categories as exogenous, and need not read a file too wide for any model.
    study = {"categories": bool(options.get("exog")), "narrow": "lags" in options}
    if options["columns"] is None:
        return read_for_study(file, **study, **reading)
    # Only the columns asked for, so that the others neither stand in the way nor get notes.
    typed = ",".join(filter(None, map(options.get, ("columns", "exog", "instrument", "state"))))
    chosen = list(dict.fromkeys(name.strip() for name in typed.split(",")))
    study["narrow"] = False
    try:
        return read_for_study(file, columns=chosen, **study, **reading)
    except DataError as fault:
        # A name may hold a comma.
        with contextlib.suppress(DataError):
            return read_for_study(file, **study, **reading)
        raise fault


def read(file: str, **options: Any) -> None:
    """Print the table on standard output, and its notes on standard error."""
    table = _table(file, options)
    assert table is not None
    if options["columns"] is not None:
        table = table[typed_names(options["columns"], list(table.columns), "columns")]
    numbers = table.select_dtypes("number")
    for note in [*table.attrs.get("notes", ()), *code_notes(numbers.to_numpy(), list(numbers))]:
        print(note_text(as_flags(note)), file=sys.stderr)
    dated = has_dates(table.index)
    table = table.set_axis(list(map(date_label, table.index))) if dated else table
    table.to_csv(sys.stdout, index=dated, index_label="date", lineterminator="\n")


@logged()
def analyze(file: str | None, out: str, **options: Any) -> bool:
    """Print the study's summary and the report's path; return whether a cross-check failed."""
    from causalvar.study.analyze import analyze

    folder = Path(out).expanduser().absolute()
    existing = next(path for path in (folder, *folder.parents) if path.exists())
    if not existing.is_dir():
        raise DataError(f"--out needs a folder, and '{existing}' is a file.")
    data, options["exclude"] = _table(file, options), options["exclude"] or None
    # Units set side by side make a study slow, so this cannot wait for its end.
    for note in () if data is None or options["by"] else data.attrs.get("notes", ()):
        if code_of(note) == "perhaps_a_panel":
            print(note_text(as_flags(note)), file=sys.stderr)
    study = analyze(data, **options)
    print(summary_text(study, as_flags), flush=True)
    with collected_warnings() as warned, threads_at_most(thread_count(options["workers"])):
        report = study.write(folder)
    for text in warned:
        print(note_text(text))
    print(f"\nReport: {report}")
    return study.crosscheck is not None and study.crosscheck._differs


@logged()
def crosscheck(file: str | None, **options: Any) -> bool:
    """Print the cross-check; return whether it failed."""
    from causalvar.study.options import model_options, scheme_options
    from causalvar.study.preprocess import chosen_data, fit_model
    from causalvar.study.schemes import identify_shocks
    from causalvar.study.study import Study
    from causalvar_r import crosscheck

    model: Any
    if file is not None and file.lower().endswith(".json"):
        saved = load(file)
        model = saved.structure if isinstance(saved, Study) else saved
    else:
        named = {name: options[name] for name in ("columns", "exog", "by")}
        data, roles = chosen_data(_table(file, options), **named)
        preprocessing = {name: options[name] for name in PREPROCESSING}
        model = fit_model(data, model_options(data, **preprocessing, **roles))
        scheme = {name: options[name] for name in SCHEME}
        if any(scheme.values()):
            chosen = scheme_options(model.names, **scheme, bundled=file is None)
            model = identify_shocks(model, data, chosen)
    result = crosscheck(model)
    print(result)
    return result._differs
