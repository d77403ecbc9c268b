"""For R's help pages: a formula as plain text, and the works that a docstring cites."""

import re

from scripts.bibliography import citations, works

_SYMBOLS = {
    "cdot": "*", "to": "->", "sim": "~", "mid": "|", "ell": "l", "ln": "log", "propto": "~",
    "ge": ">=", "geq": ">=", "le": "<=", "leq": "<=", "otimes": "(x)", "times": "x", "dots": "...",
    "ldots": "...", "int": "integral", "infty": "Inf", "qquad": "  ", "quad": " ",
}  # fmt: skip
_LAYOUT = r"\\(?:[Bb]igg?[lr]?|left|right|mathrm|mathbf|mathcal|text|operatorname)(?![a-zA-Z])"
_GROUP = r"\s*(\{[^{}]*\}|\\?[a-zA-Z]+)"


def plain_formula(latex: str) -> str:
    """LaTeX as a console can show it."""
    text = re.sub(r"\\[,;:! ]", " ", latex).replace(r"\{", "[").replace(r"\}", "]")
    text = re.sub(_LAYOUT + r"\{([^{}]*)\}", r" \1", text)
    text = re.sub(_LAYOUT, "", text)
    for _ in range(4):
        text = re.sub(r"([_^])\{([^{}]*)\}", lambda found: found[1] + _grouped(found[2]), text)
        text = re.sub(rf"\\(hat|tilde|bar|sqrt){_GROUP}", lambda m: f" {m[1]}({_bare(m[2])})", text)
        text = re.sub(
            r"\\t?frac\{([^{}]*)\}\s*\{([^{}]*)\}",
            lambda found: " / ".join(map(_grouped, found.groups())),
            text,
        )
    text = re.sub(r"\\([a-zA-Z]+)", lambda found: " " + _SYMBOLS.get(found[1], found[1]), text)
    text = " ".join(text.translate(str.maketrans("{}", "()", "\\&")).split())
    return re.sub(r"(?<=[(\[_^]) ", "", text)


def _bare(group: str) -> str:
    return group.strip("{} ")


def _grouped(text: str) -> str:
    text = text.strip()
    return text if re.fullmatch(r"\\?\w+", text) else f"({text})"


def references(text: str) -> list[str]:
    """The bibliography's entries for the works that a text cites."""
    return [works().get(key, key).replace("*", "") for key in sorted(citations(text))]
