"""Sizes past which work is refused before it allocates. All lie well above real use."""

from causalvar.core.errors import CausalVarError, ModelError

FILE_BYTES = 2**30
JSON_DEPTH = 100
ROWS = 20_000_000
VARIABLES = 200
LAGS = 500
REGRESSORS = 5_000
HORIZON = 10_000
DRAWS = 1_000_000
WORKERS = 1_024
# Numbers held by one result or one table of draws: 8 GB of them.
CELLS = 1_000_000_000


def within_limit(
    size: int, limit: int, what: str, way_out: str = "", error: type[CausalVarError] = ModelError
) -> None:
    """Refuse a size past its limit, naming both."""
    if size > limit:
        raise error(f"{what}: {size:,} is over the limit of {limit:,}. {way_out}".strip())
