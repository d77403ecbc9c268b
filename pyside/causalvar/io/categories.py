"""Columns of categories: dummies where they are exogenous, and a doubt where they are not."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.errors import DataError, abridged, listed, warn
from causalvar.core.types import Array
from causalvar.io import numbers
from causalvar.io.dates.finder import as_texts, spells_dates


def is_declared(column: pd.Series) -> bool:
    """Whether a column's type is that of categories, in pandas or in Arrow."""
    return column.dtype.name.startswith(("category", "dictionary"))


def holds_categories(column: pd.Series) -> bool:
    """Whether a column has a few levels that repeat: declared as such, or words."""
    if column.dtype.kind not in "OU" or column.nunique() > len(column) / 2:
        return False
    if is_declared(column):
        return True
    words = [text for text in as_texts(column.drop_duplicates()) if not numbers.is_missing(text)]
    return len(words) > 1 and not any(map(numbers.is_number, words)) and not spells_dates(column)


def _levels(column: pd.Series) -> tuple[list[str], Array]:
    """The levels that occur, in their own order, and each row's place among them or -1."""
    if not isinstance(column.dtype, pd.CategoricalDtype):
        cells = column.astype(object) if is_declared(column) else as_texts(column)
        # 'none' is a usual level, so only the plainest marks count as missing.
        column = pd.Series([None if str(cell) in ("", "NA") else cell for cell in cells])
    used = pd.Categorical(column).remove_unused_categories()
    return [str(level).removesuffix(".0") for level in used.categories], used.codes


def _indicator(codes: Array, level: int) -> Array:
    return np.where(codes < 0, np.nan, codes == level)


def dummies(name: str, column: pd.Series, notes: list[str]) -> dict[str, Array]:
    """A column of zeros and ones for each level but the first, as R's ``lm`` makes them."""
    levels, codes = _levels(column)
    if levels in (["0", "1"], ["False", "True"], ["FALSE", "TRUE"]):
        return {name: _indicator(codes, 1)}
    if len(levels) < 2:
        raise DataError(f"the category '{name}' has one level, so it is constant. Leave it out.")
    limits.within_limit(len(levels), limits.REGRESSORS, f"the levels of '{name}'", error=DataError)
    made = {f"{name}_{each}": _indicator(codes, i) for i, each in enumerate(levels) if i}
    shown = abridged([f"'{label}'" for label in made], "column")
    notes.append(f"The category '{name}' became dummies, against its level '{levels[0]}': {shown}.")
    return made


def dummies_among(name: str, column: pd.Series, terms: Collection[str]) -> dict[str, Array]:
    """A model's own dummies of a column, for other rows; none if it has none of that column."""
    own = [term for term in terms if term.startswith(f"{name}_")]
    if name in terms or not own:
        return {}
    levels, codes = _levels(column)
    labels = [f"{name}_{level}" for level in levels]
    if len(unknown := [x for x, label in zip(levels, labels, strict=True) if label not in own]) > 1:
        raise DataError(
            f"'{name}' has the levels {listed(unknown[:5])}, but the model has only one level "
            f"without a dummy. Its dummies are {listed(own[:12])}."
        )
    return {
        term: _indicator(codes, labels.index(term) if term in labels else len(labels))
        for term in own
    }


def doubt(name: str, column: pd.Series) -> list[str]:
    """Warn of categories whose labels were taken as numbers. Two levels make a dummy anyway."""
    if not (is_declared(column) and holds_categories(column) and column.nunique() > 2):
        return []
    return [
        warn(
            f"'{name}' is a category, and its labels were taken as numbers. Pass it in exog for "
            "dummies, or as by= if it names units; convert it if it does measure something."
        )
    ]
