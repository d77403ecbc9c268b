"""The first screen of a report: the answer, what the data settle, and the chief doubts."""

from causalvar.core.errors import abridged, listed
from causalvar.core.notes import has_note
from causalvar.core.result import pvalue_text
from causalvar.identification.instruments.strength import weakness
from causalvar.study.caveats import Doubt
from causalvar.study.effects import (
    anchor_of,
    effects_of,
    is_assumed,
    leading_shock,
    shock_words,
    stated,
)
from causalvar.study.robustness import DATES
from causalvar.study.schemes import scheme_of
from causalvar.study.study import FIRST_SCREEN, Study

# The page's heading and the figure's caption take the rest of 150.
MOST_WORDS = 118
# A long name takes the room of several words.
_LETTERS_A_WORD = 7
_MOST_EFFECTS = _MOST_DOUBTS = 3


def first_screen(study: Study, doubts: list[Doubt]) -> dict[str, list[str]]:
    """Sentences by subject, with fewer effects and arrows if the names are too long for all."""
    chief = [doubt.brief for doubt in doubts[:_MOST_DOUBTS]]
    for most in range(_MOST_EFFECTS, 0, -1):
        parts = (_answer(study, most), _settled(study, most + 1), chief)
        words = [word for part in parts for each in part for word in each.split()]
        if sum(max(1, len(word) // _LETTERS_A_WORD) for word in words) <= MOST_WORDS:
            break
    return dict(zip(FIRST_SCREEN, parts, strict=True))


def premise(study: Study) -> str:
    """What the leading responses take for granted, as the start of a sentence."""
    if study._lead is not study.bounds:
        return scheme_of(study.options).premise
    sure = study.evidence is not None and study.evidence.sure
    limits = [
        *(["the tiers"] if study.options["tiers"] else []),
        *(["the sure arrows"] if sure else []),
    ]
    every = "every order tried" if has_note(study._lead.notes, "sampled_orders") else "every order"
    return f"In {every} that {listed(limits, quote=False)} allow" if limits else f"In {every}"


def is_unidentified(study: Study) -> bool:
    """Whether the scheme's own test says that it fails."""
    test = study.structure._parts.get("identification")
    return test is not None and test.pvalue >= 0.05


def _answer(study: Study, most: int) -> list[str]:
    lead, options = study._lead, study.options
    if is_unidentified(study):
        evidence = pvalue_text(study.structure.identification.pvalue)
        return [f"The data do not identify the shocks by this scheme ({evidence})."]
    if len(lead.names) == 1:
        return ["With one variable, the only shock is its own surprise."]
    shock = leading_shock(lead, options)
    anchor = anchor_of(lead, shock, options)
    found = effects_of(lead, shock, anchor)
    effects = [each for each in found if not is_assumed(lead, each, options)]
    subject = shock_words(lead, shock, options)
    opening = f"{premise(study)}, {subject[0].lower()}{subject[1:]}"
    kind = "posterior band" if lead._band_kind == "posterior" else "band"
    band = f"{100 * lead.level:g}% {kind}" if lead.level else ""
    if not effects:
        test = f"whose {band} excludes zero" if band else "of a settled sign"
        beyond = ", beyond the signs assumed" if found else ""
        return [f"{opening} has no effect on another variable {test}{beyond}."]
    clauses = listed((stated(lead, effect, options) for effect in effects[:most]), quote=False)
    basis = f"{band}s exclude zero" if band else "No bands were drawn"
    moved = {anchor, *(effect.response for effect in found)}
    if len(effects) > most:
        basis += "; more below"
    elif unclear := [name for i, name in enumerate(lead.names) if i not in moved]:
        basis += f"; nothing is clear for {abridged(unclear, 'variable', most + 1)}"
    shown = {lead.names[effect.response] for effect in effects[:most]}
    units = (
        ["Sizes are in each variable's units."] if not shown <= set(options["log"] or ()) else []
    )
    fragile = any(v.kind == DATES and shown & set(v.lost) for v in study._variants or ())
    return [
        f"{opening} {clauses}.",
        f"{basis}.",
        *units,
        *(["But a few dates carry this."] if fragile else []),
    ]


def _settled(study: Study, most: int) -> list[str]:
    strength = study.structure._parts.get("strength")
    sentences = []
    if strength is not None and not weakness(strength):
        sentences.append(f"The instrument is strong (robust F {strength['robust_f'].min():.1f}).")
    if len(study.model.names) == 1:
        return sentences
    if study.evidence is None:
        return [*sentences, "The arrows could not be weighed, so none is sure."]
    beyond = " beyond the tiers" if study.options["tiers"] else ""
    if not study.evidence.sure:
        return [*sentences, f"The data settle no same-period arrow{beyond}."]
    arrows = abridged([" → ".join(pair) for pair in study.evidence.sure], "arrow", most)
    return [*sentences, f"The data settle {arrows} (probability over 0.95)."]
