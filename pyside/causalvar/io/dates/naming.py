"""The names that people give to columns of dates."""

import re

from causalvar.io.dates.cell import fold

YEAR_NAMES = {"year", "years", "yr", "yyyy", "jahr", "annee", "ano", "anno", "jaar"}
PART_NAMES = {
    **dict.fromkeys(["quarter", "qtr", "q", "quartal", "trimestre", "kwartaal"], 4),
    **dict.fromkeys(["month", "mon", "mm", "m", "monat", "mois", "mes", "mese", "maand"], 12),
    **dict.fromkeys(["week", "wk", "woche", "semaine", "semana"], 52),
    **dict.fromkeys(["period", "periode", "half", "semester"], 0),
}
DAY_NAMES = {"day", "dd", "tag", "jour", "dia"}
_DATE_NAMES = re.compile(
    r"(?:observation|obs|sas|cal|trade|ref|unix|epoch|posix|serial|matlab|stata|excel|[qmdwy])?"
    r"(?:dates?|datum|fecha|data|time|period[eo]?)"
    r"(?:period|time|stamp)?(?:id|q|m|n|num|no|index|utc|[mun]?s)?"
    r"|obs|yearq(?:tr|uarter)?|yearmon(?:th)?|yearweek|yq|ym|yyyy(?:q|mm|ww|mmdd)|unix|epoch"
    r"|quarter|qtr|month|week|day|zeit|monat|quartal"
    r"|(?:日期|时间|時間|年份?|月份|年月日?|日付|날짜|дата|год|период|tarih)"
)
_COUNT_NAMES = re.compile(
    r"t|tt|ts|dt|seconds|(?:day|week|month|quarter|year|hour|minute|second|step|tick|wave)"
    r"(?:id|no|num|number|index)?|time(?:step|point|var)|tiempo|tempo|temps|tijd|observation"
)
_DATE_WORD = re.compile(r"(?:^|[\W_])(?:date|timestamp|datetime)(?:$|[\W_])")


def bare(name: str) -> str:
    """A column's name reduced to its letters, for comparing with the usual names of dates."""
    return re.sub(r"[\W_]+", "", fold(name))


def is_date_name(name: str) -> bool:
    """Whether a column's name says that it holds dates."""
    letters = bare(name)
    return letters in YEAR_NAMES or bool(_DATE_NAMES.fullmatch(letters))


def is_time_name(name: str) -> bool:
    """Whether a column's name says that it holds dates, or may hold a count of time."""
    # T is more often a temperature or a tax.
    counts = name != "T" and _COUNT_NAMES.fullmatch(bare(name))
    return bool(counts or is_date_name(name) or _DATE_WORD.search(fold(name)))
