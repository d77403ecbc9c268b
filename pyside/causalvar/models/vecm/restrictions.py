"""Linear restrictions on a VECM's alpha and beta: reading, counting and completing them.

Ranks are found at a random point, with rows in units of the errors' standard deviations.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import ModelError, counted, listed
from causalvar.core.record import record
from causalvar.core.types import Array

_ZERO = 1e-9


@record
class Columns:
    """The matrices whose column i is ``origin[:, i]`` plus any combination of ``bases[i]``."""

    origin: Array
    bases: list[Array]

    @property
    def size(self) -> int:
        """The number of free parameters."""
        return sum(basis.shape[1] for basis in self.bases)

    @property
    def moving(self) -> Array:
        """The cells that are not fixed."""
        return np.column_stack([basis.any(axis=1) for basis in self.bases])

    def scaled(self, units: Array) -> "Columns":
        """The same set with each row multiplied by its unit."""
        return Columns(
            origin=self.origin * units[:, None], bases=[b * units[:, None] for b in self.bases]
        )


@record
class RelationRestrictions:
    """Restrictions that identify alpha and beta, in the data's units.

    Attributes
    ----------
    df : int
        How many of them bind.
    added : int
        The zeros that were added to beta, beyond a scale for each relation, to identify it.
    beta_alone : bool
        Whether beta is identified without the restrictions on alpha.
    rotation : ndarray or None
        If the restrictions only confine all columns to common spaces, there is a closed form.
        Column i of beta is then pinned down by its fixed cells in the rows ``rotation[i]``.
    start : ndarray or None
        Otherwise the search for the maximum starts from this beta, and failing that from many.
    """

    alpha: Columns
    beta: Columns
    units: Array
    df: int
    added: int
    beta_alone: bool
    rotation: Array | None
    start: Array | None = None

    def __repr__(self) -> str:
        return f"<{counted(self.df, 'restriction')}>"


def read_matrix(value: Any, name: str, rows: Sequence[str]) -> Array:
    """A user's matrix with these rows; a vector is one column. Labelled rows go by name."""
    if isinstance(value, pd.DataFrame | pd.Series) and value.index.inferred_type == "string":
        if sorted(value.index) != sorted(rows):
            raise ModelError(
                f"{name} must have the rows {listed(rows)}, not {listed(value.index)}."
            )
        value = value if list(value.index) == list(rows) else value.loc[list(rows)]
    try:
        matrix = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise ModelError(f"{name} must be a matrix of numbers.") from None
    shape, matrix = matrix.shape, matrix[:, None] if matrix.ndim == 1 else matrix
    if matrix.ndim != 2 or len(matrix) != len(rows):
        raise ModelError(
            f"{name} must have {counted(len(rows), 'row')}, for {listed(rows)}, but its shape is "
            f"{shape}."
        )
    if np.isinf(matrix).any() or (name.endswith("_span") and np.isnan(matrix).any()):
        raise ModelError(f"{name} has a missing or infinite value where a number is needed.")
    return matrix


def identified_restrictions(
    given: dict[str, Array], rank: int, units: Array, k: int
) -> RelationRestrictions:
    """The ``given`` cells and spans, with as many cells of beta fixed as identify the rest."""
    alpha = _allowed("alpha", given, rank, 1 / units[:k])
    beta = _allowed("beta", given, rank, units)
    for name, columns in (("alpha", alpha), ("beta", beta)):
        if _rank(_any_point(columns)[:k]) < rank:
            raise ModelError(
                f"under these restrictions {name} cannot have rank {rank}: its columns are zero or "
                f"depend on one another. Lower the rank or free more of {name}."
            )
    dimension = _dimension(alpha, beta)
    beta, added = _completed(alpha, beta, dimension, units)
    spans = [span_of(columns).shape[1] for columns in (alpha, beta)]
    common = not alpha.origin.any() and all(basis.shape[1] == spans[0] for basis in alpha.bases)
    closed = common and dimension == rank * (sum(spans) - rank)
    any_alpha = _allowed("alpha", {}, rank, units[:k])
    return RelationRestrictions(
        alpha=alpha.scaled(units[:k]),
        beta=beta.scaled(1 / units),
        units=units,
        df=rank * (k + len(units) - rank) - dimension,
        added=added,
        beta_alone=_dimension(any_alpha, beta) == any_alpha.size + beta.size,
        rotation=_pinning_rows(beta) if closed else None,
    )


def span_of(columns: Columns) -> Array:
    """An orthonormal basis of the smallest space that holds every allowed column."""
    return _orthonormal(np.hstack([columns.origin, *columns.bases]))


def _unit_columns(matrix: Array) -> Array:
    lengths = np.linalg.norm(matrix, axis=0)
    return matrix[:, lengths > 0] / lengths[lengths > 0]


def _orthonormal(matrix: Array) -> Array:
    left, values, _ = np.linalg.svd(_unit_columns(matrix))
    return left[:, : (values > _ZERO).sum()] * matrix.any(axis=1, keepdims=True)


def _rank(matrix: Array) -> int:
    return int((np.linalg.svd(_unit_columns(matrix), compute_uv=False) > _ZERO).sum())


def _allowed(name: str, given: dict[str, Array], rank: int, units: Array) -> Columns:
    span = given.get(f"{name}_span")
    basis = np.eye(len(units)) if span is None else _orthonormal(span * units[:, None])
    columns = Columns(origin=np.zeros((len(units), rank)), bases=[basis] * rank)
    cells = given.get(name, np.full((len(units), rank), np.nan))
    for row, column in np.argwhere(~np.isnan(cells)):
        fixed = _with_cell(columns, row, column, cells[row, column] * units[row])
        if fixed is None:
            raise ModelError(f"column {column + 1} of {name} does not lie in {name}_span.")
        columns = fixed
    return columns


def _with_cell(columns: Columns, row: int, column: int, value: float) -> Columns | None:
    """The set with one more cell fixed, or None if that cell cannot have the value."""
    origin, basis = columns.origin.copy(), columns.bases[column]
    gap, weights = value - origin[row, column], basis[row]
    if weights.any():
        origin[:, column] += basis @ weights * gap / (weights @ weights)
        basis = basis @ np.linalg.svd(weights[None])[2][1:].T
        basis[np.linalg.norm(basis, axis=1) < _ZERO] = 0.0
    elif abs(gap) > _ZERO * np.linalg.norm(origin[:, column]):
        return None
    origin[row, column] = value
    bases = [basis if j == column else old for j, old in enumerate(columns.bases)]
    return Columns(origin=origin, bases=bases)


def _any_point(columns: Columns, seed: int = 0) -> Array:
    random, lengths = np.random.default_rng(seed), np.linalg.norm(columns.origin, axis=0)
    moves = [basis @ random.standard_normal(basis.shape[1]) for basis in columns.bases]
    return columns.origin / np.where(lengths > 0, lengths, 1.0) + np.column_stack(moves)


def _dimension(alpha: Columns, beta: Columns) -> int:
    """The rank of the Jacobian of alpha beta' (Boswijk and Doornik 2004)."""
    a, b = _any_point(alpha, 1), _any_point(beta, 2)
    by_alpha = [np.kron(b[:, [j]], basis) for j, basis in enumerate(alpha.bases)]
    by_beta = [np.kron(basis, a[:, [j]]) for j, basis in enumerate(beta.bases)]
    return _rank(np.hstack(by_alpha + by_beta))


def _completed(alpha: Columns, beta: Columns, dimension: int, units: Array) -> tuple[Columns, int]:
    """Beta with a 1 in each column of free scale, and then zeros, none of which binds."""
    rows, rank = beta.origin.shape

    def fix(row: int, column: int, value: float) -> bool:
        nonlocal beta
        if alpha.size + beta.size == dimension or not beta.bases[column][row].any():
            return False
        trial = _with_cell(beta, row, column, value)
        if trial is None or _dimension(alpha, trial) < dimension:
            return False
        beta = trial
        return True

    leading: list[int] = []
    for column in range(rank):
        if beta.origin[:, column].any():
            leading += [
                r for r in np.flatnonzero(beta.origin[:, column]).tolist() if r not in leading
            ][:1]
            continue
        point = _any_point(beta).T
        fresh = [r for r in range(rows) if _rank(point[:, [*leading, r]]) > len(leading)]
        for row in [*fresh, *range(rows)]:
            if fix(row, column, units[row]):
                leading.append(row)
                break
    order = dict.fromkeys([*leading, *range(rows)])
    added = sum(fix(row, column, 0.0) for row in order for column in range(rank))
    if alpha.size + beta.size > dimension:
        raise ModelError("alpha and beta are not identified. Fix more cells of beta.")
    return beta, added


def _pinning_rows(beta: Columns) -> Array | None:
    point, rank = _any_point(beta).T, len(beta.bases)
    chosen: list[list[int]] = [[] for _ in range(rank)]
    for row, column in np.argwhere(~beta.moving):
        if _rank(point[:, [*chosen[column], row]]) > len(chosen[column]):
            chosen[column].append(row)
    return np.array(chosen) if all(len(rows) == rank for rows in chosen) else None
