"""What the user says about a file, and the sizes past which a file is refused."""

from dataclasses import dataclass, field

from causalvar.core import limits
from causalvar.core.errors import DataError

COLUMNS = 50_000
# Cells handled one by one: all of a workbook's, and those of a text file that is not plain.
GRID_CELLS = 50_000_000
WORKBOOK_BYTES = 2**28
# Tables of numbers pack about tenfold. Small files may unpack by any factor.
UNPACKING_FACTOR = 100
ALWAYS_UNPACKED = 2**25


@dataclass(frozen=True)
class Options:
    """The checked arguments of ``read``. None leaves a choice to the file."""

    columns: list[str] | None = None
    sheet: str | None = None
    date: list[str] | None = None
    table: int | None = None
    frequency: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    fred_codes: bool = False
    header: list[int] | None = None
    by: str | None = None
    origin: str | None = None
    # The codes for a missing value, by the column's name; None stands for every column.
    missing_numbers: dict[str | None, list[float]] = field(default_factory=dict)
    missing_words: frozenset[str] = frozenset()
    # For a study: keep columns of categories; refuse at once more columns than a model takes.
    categories: bool = False
    narrow: bool = False


class NoTableError(DataError):
    """A file or a sheet holds nothing that looks like a table of numbers."""


def within_file_limit(size: int, limit: int, what: str) -> None:
    """Refuse a file past a limit."""
    limits.within_limit(size, limit, what, "Keep only the data that you need.", DataError)


def unpacked_limit(packed: int, most: int) -> int:
    """The bytes that a compressed file of this size may unpack to."""
    return min(most, max(ALWAYS_UNPACKED, UNPACKING_FACTOR * packed))
