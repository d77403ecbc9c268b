"""Python's way of writing calls and values, respelled for a reader who works in R."""

import ast
import contextlib
import re

import causalvar as cv
from causalvar.present.literals import r_literal

_WORDS = {
    "True": "TRUE",
    "False": "FALSE",
    "None": "NULL",
    "NaN": "NA",
    "np.nan": "NA",
    "to_frame()": "as.data.frame()",
    "to_frame": "as.data.frame",
    "to_latex()": "cv_to_latex()",
    "to_latex": "cv_to_latex",
    "to_dot": "cv_to_dot",
    "reset_index in pandas": "rownames(x) <- NULL",
    "DataFrame": "data frame",
    "a dict": "a named list",
    "A dict": "A named list",
    "dicts": "named lists",
    "dict": "named list",
    "ndarray": "array",
    "a DatetimeIndex": "dates",
    'attrs["notes"]': 'attr(x, "notes")',
    'attrs["seed"]': 'attr(x, "seed")',
    "cv.datasets.us_macro": "cv_us_macro",
    "causalvar_r.crosscheck": "cv_crosscheck",
}
_TEXT = r"""(?<!\w)'[^'\n]*'(?!\w)|"[^"\n]*\""""
# A verb that is called with a named argument, and would otherwise be taken for that of vars.
_BARE_CALL = rf"(?<![\w.])(?=(?:{'|'.join(cv.__all__)})\([a-z_]+=)"
# Quoted text comes first, so that a column called 'True' keeps its name.
_PIECES = re.compile(
    rf"""(?P<text>{_TEXT})|(?P<open>(?<![\w\])])[\[{{])"""
    rf"""|(?<!\w)(?P<word>{"|".join(map(re.escape, _WORDS))})(?!\w)"""
    r"""|\b(?P<field>model|found|evidence|result)\.(?=[a-z_]+\b(?!\())"""
    rf"""|{_BARE_CALL}"""
    r"""|(?<=[a-z_]{2})(?P<equals>=)(?=[^\s=,.;)])|\bcv\.(?=[a-z])"""
)
_LONGEST_LITERAL = 200


def respelled(text: str) -> str:
    """A message or a line of documentation as R would write it."""
    done, place = [], 0
    while piece := _PIECES.search(text, place):
        new, end = piece[0], piece.end()
        if piece["open"]:
            new, end = _literal(text, piece.start()) or (new, end)
        elif piece["equals"]:
            new = " = "
        elif piece["field"]:
            new = f"{piece['field']}$"
        elif not piece["text"]:
            new = _WORDS.get(piece["word"], "cv_")
            # The verb itself goes along, or an empty match would be found again.
            if verb := re.match(r"\w+(?=\()", text[end:]) if new == "cv_" else None:
                new, end = new + verb[0], end + verb.end()
        done += [text[place : piece.start()], new]
        place = end
    return "".join([*done, text[place:]])


def respelled_calls(text: str) -> str:
    """Only the calls in a summary, whose other words may be the user's bare names."""
    text = text.replace("to_frame()", "as.data.frame()")
    return re.sub(rf"\bcv\.(?=[a-z_]{{3}})|{_BARE_CALL}", "cv_", text)


def _literal(text: str, start: int) -> tuple[str, int] | None:
    """The list or dict that starts here, in R, and where it ends."""
    is_argument = text[:start].endswith(("=", "("))
    for end in re.finditer(r"[\]}]", text[start : start + _LONGEST_LITERAL]):
        source = text[start : start + end.end()]
        # Elsewhere, bare numbers or names in brackets are an interval or an array's axes.
        if is_argument or re.search("[\"']", source):
            with contextlib.suppress(SyntaxError, ValueError, TypeError):
                return _in_r(ast.parse(source, mode="eval").body), start + end.end()
    return None


def _in_r(node: ast.expr) -> str:
    if isinstance(node, ast.List) and all(isinstance(item, ast.Name) for item in node.elts):
        return f"list({', '.join(map(ast.unparse, node.elts))})"
    if isinstance(node, ast.Dict) and all(isinstance(item, ast.Name) for item in node.values):
        pairs = zip(node.keys, node.values, strict=True)
        items = (f"{r_literal(ast.literal_eval(k))} = {ast.unparse(v)}" for k, v in pairs if k)
        return f"list({', '.join(items)})"
    return r_literal(ast.literal_eval(node))
