"""A docstring's example, translated to R for a help page."""

import ast
import doctest
import re

from causalvar.present.literals import r_literal

_MODEL = 'model <- cv_var(cv_us_macro()[c("unemployment", "rate")], lags = 2)\n'
_STORED = _MODEL + 'file <- tempfile(fileext = ".json")\ncv_save(model, file)\ncv_load(file)'
# Examples that work with files or stack tables, which the two languages do too differently.
_WRITTEN_IN_R = {
    "save": _STORED,
    "load": _STORED,
    "read": 'file <- tempfile(fileext = ".csv")\n'
    'writeLines(c("quarter;gdp", "Q1 2020;1,5", "Q2 2020;-8,25", "Q3 2020;7,5"), file)\n'
    "cv_read(file)",
    "each_unit": 'truth <- cv_var_process(rbind(c(0.5, 0), c(0.2, 0.4)), names = c("x", "y"))\n'
    "long <- lapply(1:4, function(j) cbind(cv_simulate(truth, 80, seed = j), firm = j))\n"
    'units <- cv_each_unit(cv_var(do.call(rbind, long), 1, by = "firm"))\n'
    "cv_irf(units, 8, draws = 200, seed = 1)$mean",
    "us_macro": "head(cv_us_macro())",
}
_WIDTH = 90
_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}


class UntranslatableError(Exception):
    """A piece of Python has no R twin here."""


def r_example(verb: str, text: str) -> str:
    """The example's assignments in R, and the results that its expressions look into."""
    if verb in _WRITTEN_IN_R:
        return _WRITTEN_IN_R[verb]
    source = "".join(each.source for each in doctest.DocTestParser().get_examples(text))
    lines, assigned = [], set()
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Assign):
            assigned.add(ast.unparse(statement.targets[0]))
            lines.append(f"{_r(statement.targets[0])} <- {_r(statement.value)}")
        elif isinstance(statement, ast.Expr):
            lines.append(_r(_subject(statement.value, assigned)))
        elif not isinstance(statement, ast.Import | ast.ImportFrom):
            raise UntranslatableError(f"{verb}: {ast.unparse(statement)}")
    return "\n".join(map(_wrapped, dict.fromkeys(lines)))


def _wrapped(line: str) -> str:
    """A long call, broken before a named argument, as R's manuals cut lines off."""
    ends = [found.end() for found in re.finditer(r",(?= \w+ = )", line[:_WIDTH])]
    if len(line) <= _WIDTH or not ends:
        return line
    return f"{line[: ends[-1]]}\n{_wrapped(' ' + line[ends[-1] :])}"


def _is_verb(node: ast.expr) -> bool:
    return isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[0] in (
        "cv",
        "cv.datasets",
        "causalvar_r",
    )


def _subject(node: ast.expr, assigned: set[str]) -> ast.expr:
    """The verb's call, or the variable, at the root of an expression."""
    inside = list(ast.walk(node))
    variables = (each for each in inside if isinstance(each, ast.Name) and each.id in assigned)
    return next(filter(_is_verb, inside), None) or next(variables)


def _r(node: ast.expr) -> str:
    source = ast.unparse(node)
    match node:
        case ast.Constant(value):
            return r_literal(value)
        case ast.Name(name):
            return name
        case ast.UnaryOp(ast.USub(), operand):
            return f"-{_r(operand)}"
        case _ if source in ("np.nan", "float('nan')", "math.nan"):
            return "NA"
        case _ if source in ("np.inf", "float('inf')", "math.inf"):
            return "Inf"
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            sides = (f"({_r(x)})" if isinstance(x, ast.BinOp) else _r(x) for x in (left, right))
            return f" {_OPERATORS[type(operator)]} ".join(sides)
        case ast.Compare(left, [ast.Gt()], [right]):
            return f"{_r(left)} > {_r(right)}"
        case ast.List(items) | ast.Tuple(items):
            return _r_list(items)
        case ast.Dict(keys, values):
            pairs = (f"{_key(k)} = {_r(v)}" for k, v in zip(keys, values, strict=True) if k)
            return f"list({', '.join(pairs)})"
        case ast.Call(ast.Attribute(_, name), arguments, keywords) if _is_verb(node):
            named = (f"{each.arg} = {_r(each.value)}" for each in keywords)
            return f"cv_{name}({', '.join([*map(_r, arguments), *named])})"
        case ast.Call(ast.Attribute(table, "diff")):
            return f'cv_transform({_r(table)}, diff = "all")'
        case ast.Call(ast.Attribute(table, "dropna")):
            return f"na.omit({_r(table)})"
        case ast.Call(_, [values]) if source.startswith("np.diag("):
            return f"diag({_r(values)})"
        case ast.Call(ast.Attribute(_, "DataFrame"), [ast.Dict() as columns], []):
            return f"data.frame{_r(columns).removeprefix('list')}"
        case ast.Subscript(table, ast.List() | ast.Constant(str()) as columns):
            return f"{_r(table)}[{_r(columns)}]"
        case ast.Attribute(value, field):
            return f"{_r(value)}${field}"
    raise UntranslatableError(source)


def _key(node: ast.expr) -> str:
    name = str(ast.literal_eval(node))
    return name if name.isidentifier() else r_literal(name)


def _r_list(items: list[ast.expr]) -> str:
    if items and all(isinstance(item, ast.List) for item in items):
        first = ast.unparse(items[0])
        if not first.startswith(("[[", "['")):
            rows = (_r(item).replace("NULL", "NA") for item in items)
            return f"rbind({', '.join(rows)})"
        return f"list({', '.join(map(_r, items))})"
    constants = all(not isinstance(item, ast.Call | ast.Dict | ast.Tuple) for item in items)
    # A list of variables may hold models, which c() would take apart.
    numbers = (
        any(not isinstance(item, ast.Name) for item in items)
        or len({item.id for item in items if isinstance(item, ast.Name)}) == 1
    )
    return f"{'c' if constants and numbers else 'list'}({', '.join(map(_r, items))})"
