"""The doubts that a study's numbers raise, ranked by what each does to the answer."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from causalvar.core.errors import abridged, counted, listed
from causalvar.core.notes import code_of, notes_without
from causalvar.core.result import pvalue_text
from causalvar.diagnostics.advice import ARCH, BREAK
from causalvar.identification.instruments.strength import weakness
from causalvar.io.dates.labels import date_label
from causalvar.study import changes
from causalvar.study.changes import TRIED_BY
from causalvar.study.comparisons import differing, verdict_on
from causalvar.study.options import suits_prior
from causalvar.study.robustness import Variant
from causalvar.study.schemes import scheme_of
from causalvar.study.study import Study

_MOST_LISTED = 8
_CARRIED = ("carried_by_dates", "explosive_by_dates")
_OF_STATES = ("few_episodes", "state_moves", "state_missing")
_ROWS_PER_REGRESSOR = 5
_FATES = {
    changes.BLOCKS: "is no longer clear",
    changes.SETS: "is no longer clear",
    changes.ROTATIONS: "may have either sign",
}
_PANEL_SYMPTOMS = {
    changes.TIME_EFFECTS: "The units share shocks",
    changes.OWN_DYNAMICS: "The units' dynamics differ",
}
# A study runs five tests of its model, so one is a chief doubt only at a fifth of 5%.
_CHIEF_LEVEL = 0.01


class Doubt(NamedTuple):
    """One doubt in a line for the first screen, and in full.

    It is not ``chief`` if chance often raises it, or if it leaves the answer alone.
    """

    brief: str
    full: str
    chief: bool = True


def doubts_of(study: Study, warned: Iterable[str]) -> list[Doubt]:
    """Those that undermine the scheme, those that alter the answer, and then the rest."""
    variants = study._variants or []
    doubts = [
        *_scheme_doubts(study),
        *(_altering(study, each) for each in variants if each.matters),
        *_break_doubts(study),
        *_model_doubts(study),
        *(
            _harmless(each)
            for each in variants
            if each.kind in _PANEL_SYMPTOMS and not each.matters
        ),
        *_failed_tests(study),
        *map(_plain, warned),
        *_notes(study),
    ]
    if any(each.kind == changes.DATES and each.matters for each in variants):
        doubts = [each for each in doubts if code_of(each.full) not in _CARRIED]
    if any(each.kind == changes.TIME_EFFECTS for each in variants):
        doubts = [each for each in doubts if code_of(each.full) != "shared_shocks"]
    distinct: list[Doubt] = []
    for doubt in sorted(doubts, key=lambda doubt: not doubt.chief):
        if not any(earlier.full.startswith(doubt.full) for earlier in distinct):
            distinct.append(doubt)
    return distinct


def some(items: Iterable[str]) -> str:
    """Items joined for a sentence, with a long list cut short."""
    items = list(items)
    rest = [f"{len(items) - _MOST_LISTED} more"] if len(items) > _MOST_LISTED else []
    return listed(items[:_MOST_LISTED] + rest, quote=False)


def failure_notes(failures: dict[str, str]) -> list[str]:
    """A sentence for each optional part that failed."""
    return [f"Could not compute {part.replace('_', ' ')}: {why}" for part, why in failures.items()]


def _plain(text: str, chief: bool = True) -> Doubt:
    return Doubt(f"{_first_sentence(text)}.", text, chief)


def _with_flag(symptom: str, detail: str, flag: str, chief: bool = True) -> Doubt:
    return Doubt(f"{symptom}. Try {flag}.", f"{symptom}{detail}. Try {flag}.", chief)


def _scheme_doubts(study: Study) -> Iterator[Doubt]:
    strength = study.structure._parts.get("strength")
    if strength is not None and (weak := weakness(strength)):
        allowed = study.responses._band_kind == "anderson-rubin"
        remedy = "The bands allow for that." if allowed else "The bands may be too narrow."
        yield Doubt(f"{_first_sentence(weak)}. {remedy}", f"{weak} {remedy}")
    if scheme_of(study.options).ordered and study.bounds is not None:
        lead, bounds = study.responses, study.bounds
        effects = study._headline.effects
        assert bounds.least is not None
        assert bounds.most is not None
        if unsettled := [
            lead.names[e.response] for e in effects if bounds.least[e] * bounds.most[e] <= 0
        ]:
            symptom = f"Another order can undo the effect on {abridged(unsettled, 'variable', 2)}"
            yield _with_flag(symptom, "", 'identify="any-order"')


def _altering(study: Study, variant: Variant) -> Doubt:
    opening = variant.label[0].upper() + variant.label[1:]
    stated = [study._lead.names[each.response] for each in study._headline.effects]
    fate = _FATES.get(variant.kind, "halves or reverses")
    later = variant.follows_dates
    outcome = f"{variant.furthest} responds differently"
    outcome += ", but no effect is lost" if bool(stated) and not later else ""
    if variant.lost:
        outcome = f"the effect on {abridged(variant.lost, 'variable', 2)} {fate}"
    failed = study.diagnostics.advice if study.diagnostics else {}
    tests = [test for test in failed if variant.kind in TRIED_BY[test]]
    detail = f". In all, that is so for {some(variant.lost)}" if len(variant.lost) > 2 else ""
    if (
        variant.lost
        and not later
        and (kept := [name for name in stated if name not in variant.lost])
    ):
        detail += f". The effect on {some(kept)} stands"
    if variant.kind == changes.DATES and (cases := _huge_errors(study)):
        detail += f". The largest errors, in standard deviations, are {cases}"
    if tests:
        verb = "test fails" if len(tests) == 1 else "tests fail"
        detail += f". The {listed(tests, quote=False)} {verb} too"
    # Lags that the model needs are bound to matter.
    chief = variant.kind != changes.FEWER_LAGS
    return _with_flag(f"{opening}, {outcome}", detail, _remedy(study, variant), chief)


def _remedy(study: Study, variant: Variant) -> str:
    return _for_variances(study) if variant.kind == changes.BLOCKS else variant.flag


def _for_variances(study: Study) -> str:
    """A model of the volatility, or else bands that do not depend on a usual shock's size."""
    if _takes_prior(study.options) and not study.options["by"]:
        return 'volatility="common"'
    return 'bootstrap="block"' + ("" if study.options.get("size") else ", size=1")


def _takes_prior(options: dict[str, Any]) -> bool:
    # With a prior, every order takes the place of a search.
    scheme = scheme_of(options)
    return suits_prior(options) and (scheme.searched or "prior" in scheme.takes)


def _harmless(variant: Variant) -> Doubt:
    symptom = f"{_PANEL_SYMPTOMS[variant.kind]}, but the answer stands"
    return _with_flag(symptom, f" {variant.label}", variant.flag)


def _break_doubts(study: Study) -> Iterator[Doubt]:
    """A break is a chief doubt if the band of the two periods' difference says so."""
    if study.periods is None or study.diagnostics is None:
        return
    pvalue = study.diagnostics.table.set_index("test")["pvalue"][BREAK]
    symptom = f"The coefficients change near {date_label(study.diagnostics.break_date)}"
    differ = bool(differing(study.periods, study._shock))
    verdict = (
        f"{'and' if differ else 'but'} {verdict_on(study.periods, study._shock, 'the periods')}"
    )
    yield Doubt(
        f"{symptom}, {verdict}.",
        f"{symptom} (break test, {pvalue_text(pvalue)}), {verdict}. The report shows both.",
        differ,
    )


def _huge_errors(study: Study) -> str:
    if study.diagnostics is None:
        return ""
    huge = study.diagnostics.outliers.query(f"abs(z) > {changes.HUGE}")
    return some(f"{row.variable} in {row.date} ({row.z:.1f})" for row in huge.itertuples())


def _failed_tests(study: Study) -> Iterator[Doubt]:
    """The tests whose remedy leaves the answer as it is, or that have none to try."""
    if study.diagnostics is None:
        return
    pvalues = study.diagnostics.table.set_index("test")["pvalue"]
    said: set[tuple[str, ...]] = set()
    for test, text in study.diagnostics.advice.items():
        tried = [each for each in study._variants or () if each.kind in TRIED_BY[test]]
        modelled = {BREAK: study.periods is not None, ARCH: study.options.get("volatility")}
        if modelled.get(test) or any(each.matters for each in tried):
            continue
        symptom = f"{_first_sentence(text)} ({test} test, {pvalue_text(pvalues[test])})"
        chief = bool(pvalues[test] < _CHIEF_LEVEL) and TRIED_BY[test] not in said
        said |= {TRIED_BY[test]} if chief else set()
        remedy = f" Try {_for_variances(study)}." if test == ARCH else ""
        if not tried:
            brief = f"The errors' variance changes.{remedy}" if remedy else f"{symptom}."
            yield Doubt(brief, f"{symptom}.{remedy}", chief)
            continue
        verdict = "little more changes" if tried[0].follows_dates else "the answer stands"
        stands = f"{verdict} {listed((each.label for each in tried), quote=False)}"
        yield Doubt(
            f"The {test} test fails, but {stands}.{remedy}",
            f"{symptom}, but {stands}. Try {_remedy(study, tried[-1])}.",
            chief,
        )


def _model_doubts(study: Study) -> Iterator[Doubt]:
    model, design, options = study.model, study.model._fit.design, study.options
    if (model.nobs < _ROWS_PER_REGRESSOR * design.m or model.nobs < 60) and not options["prior"]:
        sizes = (
            f": {counted(model.nobs, 'row')} for {counted(design.m, 'regressor')} in each equation"
        )
        yield _with_flag(
            "The sample is short",
            sizes,
            'prior="minnesota"' if _takes_prior(options) else "fewer lags or variables",
        )
    if study._leads_with_orders and not options["tiers"] and len(model.names) > 1:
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
            yield _with_flag("The tests point to cointegration", detail, 'rank="auto"', False)


def _first_sentence(text: str) -> str:
    # A full stop inside a quoted name does not end it.
    found = re.match(r"(?:(?<!\w)'.*?'(?!\w)|[^.]|\.(?! |$))*", text)
    return found[0] if found else text


def _notes(study: Study) -> Iterator[Doubt]:
    """What the parts say of themselves, and the tests of a structure's zeros."""
    model, structure, check = study.model, study.structure, study.structure_check
    yield from (_plain(note) for note in model.notes if note not in model._lasting_notes)
    if study.evidence is not None:
        yield from (_plain(n) for n in study.evidence.notes if code_of(n) == "near_identity")
    if study.states is not None:
        yield from (_plain(note) for note in study.states.notes if code_of(note) in _OF_STATES)
    # The answer does not rest on a search's candidate.
    searched = scheme_of(study.options).searched
    if searched and structure.overid is not None and structure.overid.pvalue < 0.05:
        verdict = structure.overid._verdict()
        yield _plain(f"The sparsest model's zeros are jointly rejected ({verdict}).", False)
    if check is not None and check.pvalue < 0.05:
        caveat = (
            " That test's own premise of independence fails too."
            if check.parts["premise"].pvalue < 0.05
            else ""
        )
        text = f"A model with independent shocks rejects the zeros ({check._verdict()}).{caveat}"
        yield _plain(text, not searched and check.pvalue < _CHIEF_LEVEL)
    own = notes_without(study._lead.notes, "after_search", "one_allowed_order")
    yield from (_plain(note, False) for note in own if note not in model.notes)
    yield from map(_plain, failure_notes(study.failures))
