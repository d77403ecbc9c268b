"""Whether the variables on which beta is normalised are in the relations at all."""

import numpy as np
from scipy import special

from causalvar.core.errors import listed, warn
from causalvar.core.result import pvalue_text
from causalvar.core.types import Array
from causalvar.models.base.design import Design
from causalvar.models.base.reduced_rank import whitened_effects

# Strict, as dividing by a coefficient that is barely significant already gives wide tails.
_LEVEL = 0.01


def normalisation_notes(design: Design, factor: Array, rank: int) -> list[str]:
    """Warn if the top block of beta may be singular while another block clearly is not.

    The test is Wald's, on relations that are orthonormal and so favour no variable.
    """
    k, names = design.k, design.names
    if not 0 < rank < k:
        return []
    directions, strengths, _ = np.linalg.svd(whitened_effects(factor, k))
    vectors = np.linalg.solve(factor[:-k, :-k], directions)[:k]
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    # Each row of the relations over its error, which lies along the other directions.
    relations = vectors[:, :rank] * strengths[:rank] * np.sqrt(design.divisor)
    errors = vectors[:, rank:]

    def statistic(rows: list[int]) -> float:
        spread = np.linalg.lstsq(relations[rows], errors[rows], rcond=1e-300)[0]
        return float(1 / max(np.linalg.norm(spread, 2) ** 2, 1e-300))

    best = top = list(range(rank))
    critical = special.chdtri(1, _LEVEL)
    if statistic(top) > critical:
        return []
    for place in top:
        swaps = ([*best[:place], j, *best[place + 1 :]] for j in range(k) if j not in best)
        best = max([best, *swaps], key=statistic)
    if statistic(best) <= critical:
        return []
    order = [names[j] for j in (*sorted(best), *(j for j in range(k) if j not in best))]
    doubt = "it may not be in the relation" if rank == 1 else "some relation may hold without them"
    return [
        warn(
            f"beta is normalised on {listed(names[:rank])}, but {doubt} "
            f"({pvalue_text(special.chdtrc(1, statistic(top)))}), so alpha, beta and their "
            f"standard errors may mislead. Put the columns in the order {listed(order)}."
        )
    ]
