"""The options that several commands share, and messages respelled for a shell."""

import re
from typing import Annotated, Any

import typer


def _text(help_text: str, metavar: str, *names: str) -> Any:
    return typer.Option(*names, help=help_text, metavar=metavar, show_default=False)


File = Annotated[
    str | None,
    typer.Argument(
        metavar="[FILE]",
        help="A table of time series. By default the bundled US data.",
        show_default=False,
    ),
]
Columns = Annotated[str | None, _text("The columns to use. By default all.", "A,B")]
Exog = Annotated[str | None, _text("Columns to take as exogenous.", "A,B")]
Log = Annotated[str | None, _text("Columns to turn into 100 times their logs.", "A,B|all")]
Diff = Annotated[str | None, _text("Columns to difference, after any log.", "A,B|all")]
Start = Annotated[str | None, _text("The first date to use.", "DATE", "--from")]
End = Annotated[str | None, _text("The last date to use.", "DATE", "--to")]
Lags = Annotated[
    str,
    typer.Option(help="The lag order, or the criterion that chooses it.", metavar="N|aic|hq|sc"),
]
Trend = Annotated[
    str,
    typer.Option(
        help="none, const, trend or both; with --rank also restricted_const and restricted_trend.",
        metavar="T",
    ),
]
Season = Annotated[int | None, _text("The number of seasons, for dummies.", "N")]
Rank = Annotated[str | None, _text("Fit a VECM of this cointegrating rank.", "R|auto")]
Identify = Annotated[
    str | None,
    _text(
        "gets, graph, chain, shape, any-order, cholesky, long-run, independent or volatility.",
        "HOW",
    ),
]
Order = Annotated[str | None, _text("The Cholesky order.", "A,B")]
Tiers = Annotated[
    str | None,
    _text("No same-period arrow runs from a later group to an earlier one.", "'A,B < C'"),
]
Break = Annotated[
    str | None, _text("The first date of the new regime of variances.", "DATE", "--break")
]
Cumulative = Annotated[str | None, _text("Variables whose responses are summed.", "A,B|all")]
Bootstrap = Annotated[str, typer.Option(help="residual, block, wild or dates.", metavar="HOW")]
Exclude = Annotated[
    list[str] | None, _text("Dates to count as unobserved, or missing.", "DATE,FROM..TO")
]
Shock = Annotated[str | None, _text("The shock that the report leads with.", "NAME")]
Instrument = Annotated[str | None, _text("A column that measures the target's shock.", "COLUMN")]
Target = Annotated[str | None, _text("The variable whose shock the instrument measures.", "NAME")]
Signs = Annotated[str | None, _text("The signs of one shock's effects.", "'A +, B -'")]
Through = Annotated[
    int, typer.Option(help="The last horizon at which the signs hold.", metavar="N")
]
Prior = Annotated[str | None, _text("Take the responses from a Bayesian VAR.", "minnesota")]
Size = Annotated[float | None, _text("How far the shock moves its own variable at once.", "X")]
Volatility = Annotated[str | None, _text("Let one volatility scale all errors.", "common")]
State = Annotated[str | None, _text("A column of 0 and 1: compare the two states.", "COLUMN")]
NoEvent = Annotated[
    str, typer.Option(help="An instrument in a period without an event.", metavar="missing|zero")
]
TimeEffects = Annotated[
    bool, typer.Option("--time-effects", help="In a panel, give each date a constant.")
]

By = Annotated[str | None, _text("The column that names the unit in a long table.", "COLUMN")]
Missing = Annotated[
    list[str] | None, _text("What stands for a missing value; may be repeated.", "CODE")
]
Header = Annotated[str | None, _text("The lines that hold the names, from 1.", "N,M")]
Origin = Annotated[str | None, _text("The day from which a column of numbers counts.", "DAY")]
Sheet = Annotated[str | None, _text("A workbook's sheet, by name or number.", "NAME")]
Date = Annotated[
    str | None, _text("The column of dates, those of the year and quarter, or none.", "A,B|none")
]
Table = Annotated[int | None, _text("Which of several tables in the file, from 1.", "N")]
Frequency = Annotated[str | None, _text("Which of several frequencies in the file.", "NAME")]
DayFirst = Annotated[
    bool | None, typer.Option(help="Whether 01/02/2024 is in February.", show_default=False)
]
Decimal = Annotated[str | None, _text("The decimal mark.", ".|,")]
Separator = Annotated[
    str | None, _text("What parts the fields: a character, tab or space.", "SIGN")
]
Encoding = Annotated[str | None, _text("The encoding of a text file.", "NAME")]
FredCodes = Annotated[
    bool,
    typer.Option("--fred-codes", help="Apply a FRED-MD or FRED-QD file's transformation codes."),
]

READING = (
    "sheet",
    "date",
    "table",
    "frequency",
    "dayfirst",
    "decimal",
    "separator",
    "encoding",
    "fred_codes",
    "missing",
    "header",
    "origin",
)
PREPROCESSING = ("log", "diff", "start", "end", "lags", "trend", "season", "rank", "exclude")
SCHEME = ("identify", "order", "tiers", "break_date")

_QUOTES = "'\""
_RENAMED = {"start": "from", "end": "to", "break_date": "break"}
_NAMES = "|".join(
    [
        *READING,
        *PREPROCESSING,
        *SCHEME,
        "columns",
        "exog",
        "cumulative",
        "bootstrap",
        "horizon",
        "draws",
        "level",
        "seed",
        "workers",
        "scheduler",
        *("by", "shock", "instrument", "target", "signs", "through", "prior"),
        *("size", "volatility", "state", "time_effects", "no_event"),
    ]
)
# Quoted text comes first, so that a column called 'rank=1' keeps its name.
_ARGUMENT = re.compile(
    rf"""(?<!\w)'[^'\n]*'(?!\w)|(?<![\w(.-])(?P<name>{_NAMES})=(?P<value>'[^']*'|"[^"]*"|\[[^]]*\]|-?\w+(?:\.\d+)?)?"""
)
# A list of arguments with values can be pasted once its commas are gone.
_BETWEEN_FLAGS = re.compile(
    r"""(--time-effects|--[\w-]+ (?:'[^']*'|"[^"]*"|\S+)), (?=--[\w-]+ (?!or |and ))"""
)


def as_flags(message: str) -> str:
    """A message with Python's ``name=value`` written as the command line's ``--name value``."""

    def respell(found: re.Match[str]) -> str:
        if found["name"] is None:
            return found[0]
        flag, value = _RENAMED.get(found["name"], found["name"]).replace("_", "-"), found["value"]
        if value in ("True", "False", None):
            return f"--{'no-' if value == 'False' else ''}{flag}"
        if value.startswith("["):
            value = f"'{','.join(each.strip(' ' + _QUOTES) for each in value[1:-1].split(','))}'"
        plain = re.fullmatch(r"['\"]([\w.,-]+)['\"]", value)
        return f"--{flag} {plain[1] if plain else value}"

    leading = re.match(rf"({_NAMES})(?=:| must|, if not)", message)
    if leading:
        message = f"{leading[0]}={message[leading.end() :]}"
    message = re.sub(r"cv\.vecm(?!\()", 'rank="auto"', message)
    return _BETWEEN_FLAGS.sub(r"\1 ", _ARGUMENT.sub(respell, message))
