"""The doubts that a study's numbers raise, ranked by what each does to the answer."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from causalvar.core.errors import abridged, counted, listed
from causalvar.core.notes import code_of, notes_without
from causalvar.core.result import pvalue_text
from causalvar.diagnostics import advice
from causalvar.identification.instruments.strength import weakness
from causalvar.study import robustness
from causalvar.study.effects import anchor_of, effects_of, leading_shock
from causalvar.study.options import suits_prior
from causalvar.study.robustness import Variant
from causalvar.study.schemes import scheme_of
from causalvar.study.study import Study

_MOST_LISTED = 8
_CARRIED = ("carried_by_dates", "explosive_by_dates")
_ROWS_PER_REGRESSOR = 5
_FATES = {robustness.BLOCKS: "is no longer clear", robustness.ROTATIONS: "may have either sign"}
# The changes that put each failed test to the proof.
_TRIED_BY = {
    advice.PORTMANTEAU: (robustness.MORE_LAGS,),
    advice.AUTOCORRELATION: (robustness.MORE_LAGS,),
    advice.ARCH: (robustness.BLOCKS,),
    advice.NORMALITY: (robustness.DATES,),
    advice.BREAK: (robustness.FIRST_HALF, robustness.SECOND_HALF),
}


class Doubt(NamedTuple):
    """One doubt in a line for the first screen, and in full."""

    brief: str
    full: str


def doubts_of(study: Study, warned: Iterable[str]) -> list[Doubt]:
    """Those that undermine the scheme, those that alter the answer, and then the rest."""
    variants = study._variants or []
    doubts = [
        *_scheme_doubts(study),
        *(_altering(study, each) for each in variants if each.matters),
        *_model_doubts(study),
        *_failed_tests(study),
        *map(_plain, [*warned, *_notes(study)]),
    ]
    if any(each.kind == robustness.DATES and each.matters for each in variants):
        doubts = [each for each in doubts if code_of(each.full) not in _CARRIED]
    return list({doubt.full: doubt for doubt in doubts}.values())


def some(items: Iterable[str]) -> str:
    """Items joined for a sentence, with a long list cut short."""
    items = list(items)
    rest = [f"{len(items) - _MOST_LISTED} more"] if len(items) > _MOST_LISTED else []
    return listed(items[:_MOST_LISTED] + rest, quote=False)


def failure_notes(failures: dict[str, str]) -> list[str]:
    """A sentence for each optional part that failed."""
    return [f"Could not compute {part.replace('_', ' ')}: {why}" for part, why in failures.items()]


def _plain(text: str) -> Doubt:
    return Doubt(f"{_first_sentence(text)}.", text)


def _with_flag(symptom: str, detail: str, flag: str) -> Doubt:
    return Doubt(f"{symptom}. Try {flag}.", f"{symptom}{detail}. Try {flag}.")


def _scheme_doubts(study: Study) -> Iterator[Doubt]:
    strength = study.structure._parts.get("strength")
    if strength is not None and (weak := weakness(strength)):
        allowed = study.responses._band_kind == "anderson-rubin"
        remedy = "The bands allow for that." if allowed else "The bands may be too narrow."
        yield Doubt(f"{_first_sentence(weak)}. {remedy}", f"{weak} {remedy}")
    if scheme_of(study.options).ordered and study.bounds is not None:
        lead, bounds = study.responses, study.bounds
        shock = leading_shock(lead, study.options)
        effects = effects_of(lead, shock, shock)
        assert bounds.least is not None
        assert bounds.most is not None
        if unsettled := [
            lead.names[e.response] for e in effects if bounds.least[e] * bounds.most[e] <= 0
        ]:
            symptom = f"Another order can undo the effect on {abridged(unsettled, 'variable', 2)}"
            yield _with_flag(symptom, "", 'identify="any-order"')


def _altering(study: Study, variant: Variant) -> Doubt:
    opening = variant.label[0].upper() + variant.label[1:]
    lead = study._lead
    shock = leading_shock(lead, study.options)
    stated = [
        lead.names[e.response]
        for e in effects_of(lead, shock, anchor_of(lead, shock, study.options))
    ]
    fate = _FATES.get(variant.kind, "halves or reverses")
    later = variant.follows_dates
    outcome = f"{variant.furthest} responds differently"
    outcome += ", but no effect is lost" if bool(stated) and not later else ""
    if variant.lost:
        outcome = f"the effect on {abridged(variant.lost, 'variable', 2)} {fate}"
    failed = study.diagnostics.advice if study.diagnostics else {}
    tests = [test for test in failed if variant.kind in _TRIED_BY[test]]
    detail = f". In all, that is so for {some(variant.lost)}" if len(variant.lost) > 2 else ""
    if (
        variant.lost
        and not later
        and (kept := [name for name in stated if name not in variant.lost])
    ):
        detail += f". The effect on {some(kept)} stands"
    if variant.kind == robustness.DATES and (cases := _huge_errors(study)):
        detail += f". The largest errors, in standard deviations, are {cases}"
    if tests:
        verb = "test fails" if len(tests) == 1 else "tests fail"
        detail += f". The {listed(tests, quote=False)} {verb} too"
    return _with_flag(f"{opening}, {outcome}", detail, variant.flag)


def _huge_errors(study: Study) -> str:
    if study.diagnostics is None:
        return ""
    huge = study.diagnostics.outliers.query(f"abs(z) > {robustness.HUGE}")
    return some(f"{row.variable} in {row.date} ({row.z:.1f})" for row in huge.itertuples())


def _failed_tests(study: Study) -> Iterator[Doubt]:
    """The tests whose remedy leaves the answer as it is, or that have none to try."""
    if study.diagnostics is None:
        return
    pvalues = study.diagnostics.table.set_index("test")["pvalue"]
    for test, text in study.diagnostics.advice.items():
        tried = [each for each in study._variants or () if each.kind in _TRIED_BY[test]]
        if any(each.matters for each in tried):
            continue
        symptom = f"{_first_sentence(text)} ({test} test, {pvalue_text(pvalues[test])})"
        if not tried:
            yield _plain(f"{symptom}.")
            continue
        verdict = "little more changes" if tried[0].follows_dates else "the answer stands"
        stands = f"{verdict} {listed((each.label for each in tried), quote=False)}"
        yield Doubt(
            f"The {test} test fails, but {stands}.",
            f"{symptom}, but {stands}. Try {tried[-1].flag}.",
        )


def _model_doubts(study: Study) -> Iterator[Doubt]:
    model, design, options = study.model, study.model._fit.design, study.options
    if (model.nobs < _ROWS_PER_REGRESSOR * design.m or model.nobs < 60) and not options["prior"]:
        # With a prior, every order takes the place of a search.
        scheme = scheme_of(options)
        takes_prior = suits_prior(options) and (scheme.searched or "prior" in scheme.takes)
        sizes = (
            f": {counted(model.nobs, 'row')} for {counted(design.m, 'regressor')} in each equation"
        )
        yield _with_flag(
            "The sample is short",
            sizes,
            'prior="minnesota"' if takes_prior else "fewer lags or variables",
        )
    if study._lead is study.bounds and not options["tiers"] and len(model.names) > 1:
        detail = ". Tiers rule out the arrows that you know to be impossible, and narrow the range"
        yield _with_flag("No tiers were given", detail, 'tiers="SLOW,ONES < FAST,ONES"')
    if options["rank"] is None and study.cointegration and study.unit_roots:
        verdicts, rank = study.unit_roots.verdicts, study.cointegration.rank
        integrated = [name for name in verdicts if code_of(verdicts[name]) == "unit_root"]
        # Each stationary variable is a relation by itself.
        stationary = sum(code_of(verdict) == "stationary" for verdict in verdicts.values())
        if len(integrated) > 1 and stationary < rank < len(model.names):
            detail = (
                f": {some(integrated)} seem to have unit roots, and the trace test finds rank "
                f"{rank}. The VAR in levels stays consistent, but a VECM would impose it"
            )
            yield _with_flag("The tests point to cointegration", detail, 'rank="auto"')


def _first_sentence(text: str) -> str:
    # A full stop inside a quoted name does not end it.
    found = re.match(r"(?:(?<!\w)'.*?'(?!\w)|[^.]|\.(?! |$))*", text)
    return found[0] if found else text


def _notes(study: Study) -> list[str]:
    """What the parts say of themselves, and the tests of a candidate's zeros."""
    model, structure, check = study.model, study.structure, study.structure_check
    doubts = [note for note in model.notes if note not in model._lasting_notes]
    searched = scheme_of(study.options).searched
    if searched and structure.overid is not None and structure.overid.pvalue < 0.05:
        doubts.append(
            f"The sparsest model's zeros are jointly rejected ({structure.overid._verdict()})."
        )
    if check is not None and check.pvalue < 0.05:
        caveat = (
            " That test's own premise of independence fails too."
            if check.parts["premise"].pvalue < 0.05
            else ""
        )
        doubts.append(
            f"A model with independent shocks rejects the zeros ({check._verdict()}).{caveat}"
        )
    own = notes_without(study._lead.notes, "after_search", "one_allowed_order")
    doubts += [note for note in own if note not in model.notes]
    return doubts + failure_notes(study.failures)
