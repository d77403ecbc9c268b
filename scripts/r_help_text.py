"""For R's help pages: a formula as plain text, and the works that a docstring cites."""

import re

_SYMBOLS = {
    "cdot": "*", "to": "->", "sim": "~", "mid": "|", "ell": "l", "ln": "log", "propto": "~",
    "ge": ">=", "geq": ">=", "le": "<=", "leq": "<=", "otimes": "(x)", "times": "x", "dots": "...",
    "ldots": "...", "int": "integral", "infty": "Inf", "qquad": "  ", "quad": " ",
}  # fmt: skip
_LAYOUT = r"\\(?:[Bb]igg?[lr]?|left|right|mathrm|mathbf|mathcal|text|operatorname)(?![a-zA-Z])"
_GROUP = r"\s*(\{[^{}]*\}|\\?[a-zA-Z]+)"

_JASA = "Journal of the American Statistical Association"
_WORKS = {
    "Andrews (1993)": "Tests for parameter instability and structural change with unknown change "
    "point. Econometrica 61, 821-856.",
    "Blanchard and Quah (1989)": "The dynamic effects of aggregate demand and supply disturbances. "
    "American Economic Review 79, 655-673.",
    "Brown, Durbin and Evans (1975)": "Techniques for testing the constancy of regression "
    "relationships over time. Journal of the Royal Statistical Society B 37, 149-163.",
    "Geweke (1982)": "Measurement of linear dependence and feedback between multiple time series. "
    f"{_JASA} 77, 304-313.",
    "Johansen (1995)": "Likelihood-Based Inference in Cointegrated Vector Autoregressive Models. "
    "Oxford University Press.",
    "Krolzig (2003)": "General-to-specific model selection procedures for structural vector "
    "autoregressions. Working paper, University of Oxford.",
    "Kwiatkowski, Phillips, Schmidt and Shin (1992)": "Testing the null hypothesis of stationarity "
    "against the alternative of a unit root. Journal of Econometrics 54, 159-178.",
    "Lütkepohl (2005)": "New Introduction to Multiple Time Series Analysis. Springer.",
    "Ploberger and Krämer (1992)": "The CUSUM test with OLS residuals. Econometrica 60, 271-285.",
    "Reale and Tunnicliffe Wilson (2001)": "Identification of vector AR models with recursive "
    "structural errors using conditional independence graphs.",
    "Swanson and Granger (1997)": "Impulse response functions based on a causal approach to "
    f"residual orthogonalization in vector autoregressions. {_JASA} 92, 357-367.",
}
# These are also cited by name alone.
_PAPERS = ("Geweke (1982)", "Krolzig (2003)", "Reale and Tunnicliffe Wilson (2001)",
           "Swanson and Granger (1997)")  # fmt: skip
_NAME = r"(?:Montiel |Tunnicliffe )?[A-Z][^\W\d][\w-]+"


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
    """The works that a text cites by author and year, in full where that is known."""
    text = " ".join(text.split())
    found = re.findall(rf"((?:{_NAME}(?:, | and ))*{_NAME})(?:'s|')? \(?((?:19|20)\d\d)[),;]", text)
    cited = {f"{authors} ({year})" for authors, year in found}
    cited |= {
        work for work in _PAPERS if work[:-7] in text and not any(work[:-7] in c for c in cited)
    }
    return [f"{work}. {_WORKS.get(work, '')}".strip() for work in sorted(cited)]
