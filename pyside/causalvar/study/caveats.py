"""The doubts that a study's numbers raise, in plain sentences."""

import re
from collections.abc import Iterable

from causalvar.core.errors import counted, listed
from causalvar.core.result import pvalue_text
from causalvar.models.base.build import AFTER_SEARCH
from causalvar.study.options import SEARCHES
from causalvar.study.study import Study

_MOST_LISTED = 8
_ROWS_PER_REGRESSOR = 5
_HUGE = 5


def doubts_of(study: Study, warned: Iterable[str]) -> list[str]:
    """The warnings of the fit, and then the doubts about the model and about its structure."""
    return list(dict.fromkeys([*warned, *_model_doubts(study), *_structure_doubts(study)]))


def some(items: Iterable[str]) -> str:
    """Items joined for a sentence, with a long list cut short."""
    items = list(items)
    rest = [f"{len(items) - _MOST_LISTED} more"] * (len(items) > _MOST_LISTED)
    return listed(items[:_MOST_LISTED] + rest, quote=False)


def failure_notes(failures: dict[str, str]) -> list[str]:
    """A sentence for each optional part that failed."""
    return [f"Could not compute {part.replace('_', ' ')}: {why}" for part, why in failures.items()]


def _model_doubts(study: Study) -> list[str]:
    model, design, doubts = study.model, study.model._fit.design, []
    if study.diagnostics is not None:
        pvalues = study.diagnostics.table.set_index("test")["pvalue"]
        for test, advice in study.diagnostics.advice.items():
            symptom = _first_sentence(advice)
            doubts.append(f"{symptom} ({test} test, {pvalue_text(pvalues[test])}).")
        outliers = study.diagnostics.outliers
        if len(huge := outliers[outliers["z"].abs() > _HUGE]):
            cases = (f"{row.variable} in {row.date} ({row.z:.1f})" for row in huge.itertuples())
            doubts.append(
                f"Some errors are huge, in standard deviations: {some(cases)}. A few such dates "
                "can drive the estimates; a dummy or a shorter sample would show whether they do."
            )
    doubts += [note for note in model.notes if note not in model._lasting_notes]
    if study.options["rank"] is None and study.cointegration and study.unit_roots:
        verdicts, rank = study.unit_roots.verdicts, study.cointegration.rank
        integrated = [name for name in verdicts if verdicts[name].startswith("unit root")]
        # Each stationary variable is a relation by itself.
        stationary = sum(verdict.startswith("stationary") for verdict in verdicts.values())
        if len(integrated) > 1 and stationary < rank < len(model.names):
            doubts.append(
                f"The tests point to cointegration: {some(integrated)} seem to have unit roots, "
                f"and the trace test finds rank {rank}. The VAR in levels stays consistent, but "
                f"a VECM (the option rank) would impose it."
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
                "No tiers were given, so the search was free to pick a structure that only fits. "
                "Tiers rule out the arrows that you know to be impossible."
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
