"""The first screen of a report: the answer, what the data favour, and the chief doubts."""

from causalvar.core.errors import abridged, listed
from causalvar.core.notes import has_note
from causalvar.core.result import pvalue_text
from causalvar.identification.instruments.strength import middling, weakness
from causalvar.study.caveats import Doubt
from causalvar.study.changes import DATES, SETS
from causalvar.study.comparisons import verdict_on
from causalvar.study.effects import effects_of, ends_of, shock_name, shock_words, stated
from causalvar.study.schemes import scheme_of
from causalvar.study.selection import effects_table, places_of
from causalvar.study.study import FIRST_SCREEN, Study

# The page's heading and the figure's caption take the rest of 150.
MOST_WORDS = 118
# A long name takes the room of several words.
_LETTERS_A_WORD = 7
_MOST_EFFECTS = _MOST_DOUBTS = 3


def first_screen(study: Study, doubts: list[Doubt]) -> dict[str, list[str]]:
    """Sentences by subject, with fewer effects and arrows if the names are too long for all."""
    chief = [doubt.brief for doubt in doubts if doubt.chief][:_MOST_DOUBTS]
    for most in range(_MOST_EFFECTS, 0, -1):
        parts = (
            _answer(study, most),
            [*_states(study), *_strength(study), *_favoured(study, most)],
            chief,
        )
        words = [word for part in parts for each in part for word in each.split()]
        if sum(max(1, len(word) // _LETTERS_A_WORD) for word in words) <= MOST_WORDS:
            break
    return dict(zip(FIRST_SCREEN, parts, strict=True))


def premise(study: Study) -> str:
    """What the leading responses take for granted, as the start of a sentence."""
    if not study._leads_with_orders:
        return scheme_of(study.options).premise
    every = "every order tried" if has_note(study._lead.notes, "sampled_orders") else "every order"
    return f"In {every} that the tiers allow" if study.options["tiers"] else f"In {every}"


def is_unidentified(study: Study) -> bool:
    """Whether the scheme's own test says that it fails."""
    test = study.structure._parts.get("identification")
    return test is not None and test.pvalue >= 0.05


def _answer(study: Study, most: int) -> list[str]:
    lead, options = study._lead, study._wording
    if is_unidentified(study):
        evidence = pvalue_text(study.structure.identification.pvalue)
        return [f"The data do not identify the shocks by this scheme ({evidence})."]
    if len(lead.names) == 1:
        return ["With one variable, the only shock is its own surprise."]
    (_, anchor, shock), effects = study._headline
    if not effects:
        return _nothing_clear(study)
    subject = shock_words(lead, shock, options)
    opening = f"{premise(study)}, {subject[0].lower()}{subject[1:]}"
    clauses = listed((stated(lead, effect, options) for effect in effects[:most]), quote=False)
    basis = "No bands were drawn, so this may be chance"
    if lead.level:
        kind = "posterior bands" if lead._band_kind == "posterior" else "bands"
        basis = f"{100 * lead.level:g}% {kind} exclude zero, allowing for the search"
    signed = [lead.names.index(name) for name in options["signs"] or ()]
    moved = {anchor, *signed, *(effect.response for effect in effects)}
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


def _nothing_clear(study: Study) -> list[str]:
    """That no effect survives the search, and the one that comes nearest."""
    lead, options, table = study._lead, study._wording, study.effects
    assert table is not None
    _, anchor, shock = study._headline.impact
    claim = "no shock has a clear effect"
    if options["shock"] or len(lead.shock_names) == 1:
        claim = f"a {shock_name(lead, shock)} has no clear effect"
    assumed = options["signs"] and effects_of(lead, shock, anchor)
    beyond = ", beyond the signs assumed" if assumed else ""
    sentences = [f"{premise(study)}, {claim} on another variable{beyond}."]
    least, most = ends_of(lead)
    for best in places_of(lead, table[:1]):
        if least[best] * most[best] > 0:
            hint = f"a {shock_name(lead, shock)} {stated(lead, best, options)}"
            sentences.append(f"The strongest hint, which chance could explain, is that {hint}.")
    return sentences


def _states(study: Study) -> list[str]:
    if study.states is None:
        return []
    between = f"the states of {study.options['state']}"
    return [f"In local projections, {verdict_on(study.states, study._shock, between)}."]


def _strength(study: Study) -> list[str]:
    strength = study.structure._parts.get("strength")
    if strength is None or weakness(strength):
        return []
    if not (doubt := middling(strength)):
        return [f"The instrument is strong (robust F {strength['robust_f'].min():.1f})."]
    agree = any(each.kind == SETS and not each.matters for each in study._variants or ())
    return [doubt, "Anderson-Rubin sets agree."] if agree and study._headline.effects else [doubt]


def _favoured(study: Study, most: int) -> list[str]:
    """The sure arrows, and the best effect that they add to the answer."""
    if len(study.model.names) == 1:
        return []
    if study.evidence is None:
        return ["The arrows could not be weighed, so none is sure."]
    beyond = " beyond the tiers" if study.options["tiers"] else ""
    if not study.evidence.sure:
        return [f"No same-period arrow is sure{beyond}."]
    arrows = abridged([" → ".join(pair) for pair in study.evidence.sure], "arrow", most + 1)
    sentences = [
        f"If nothing is hidden or mismeasured, the data favour {arrows} (probability over 0.95)."
    ]
    return sentences + added_by_arrows(study)[:1] if most > 1 else sentences


def added_by_arrows(study: Study) -> list[str]:
    """The effects that are clear only once the sure arrows are imposed."""
    if study._within_tiers is None or study.bounds is None or study.effects is None:
        return []
    bounds, options = study.bounds, study._wording
    known = {each[1:] for each in places_of(bounds, study.effects.query("clear"))}
    return [
        f"With the sure arrows, a {shock_name(bounds, each.shock)} {stated(bounds, each, options)}."
        for each in places_of(
            bounds, effects_table(bounds, options, study.model, study.causality).query("clear")
        )
        if each[1:] not in known
    ]
