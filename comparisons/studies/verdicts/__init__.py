"""How often each word of judgement is given. Each module has ``rows(samples) -> list[Verdict]``."""

from typing import NamedTuple


class Verdict(NamedTuple):
    """One kind of judgement, and the shares of samples in which it is given, on two truths."""

    judgement: str
    where_false: str
    given_where_false: float
    where_true: str
    given_where_true: float
    samples: int
