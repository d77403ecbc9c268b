"""Type names shared by every layer."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# A DataFrame, an array, a dict of columns, a polars or Arrow table, or a path.
Data: TypeAlias = Any
# A thread count, a Dask client, or None for all cores.
Workers: TypeAlias = Any
