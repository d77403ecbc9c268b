"""Python's way of writing calls and values, respelled for a reader who works in R."""

import ast
import re

from causalvar.present.literals import r_literal

_WORDS = {
    "True": "TRUE",
    "False": "FALSE",
    "None": "NULL",
    "NaN": "NA",
    "to_frame()": "as.data.frame()",
    "to_latex()": "cv_to_latex()",
    "DataFrame": "data frame",
    "cv.datasets.us_macro": "cv_us_macro",
    "causalvar_r.crosscheck": "cv_crosscheck",
}
_TEXT = r"""(?<!\w)'[^'\n]*'(?!\w)|"[^"\n]*\""""
# Quoted text comes first, so that a column called 'True' keeps its name.
_PIECES = re.compile(
    rf"""(?P<literal>[\[{{](?:{_TEXT}|[\[\]{{}}:, ])*[\]}}])|(?P<text>{_TEXT})"""
    rf"""|(?<!\w)(?P<word>{"|".join(map(re.escape, _WORDS))})(?!\w)|\bcv\.(?=[a-z])"""
)


def respelled(text: str) -> str:
    """A message or a line of documentation as R would write it."""

    def respell(piece: re.Match[str]) -> str:
        if piece["literal"]:
            try:
                return r_literal(ast.literal_eval(piece[0]))
            except (SyntaxError, ValueError, TypeError):
                return piece[0]
        return piece["text"] or _WORDS.get(piece["word"], "cv_")

    return _PIECES.sub(respell, text)
