"""Whether a VAR is stable, and the bias correction that must keep it so.

Eigenvalues would cost ten times the rest of a draw. Instead the companion matrix C is squared
until one of two proofs appears: a power that has died out has no root on or outside the unit
circle, and a power whose trace exceeds its size has one outside.
"""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import fast_kernel, kernel
from causalvar.kernels.simd import LANES, accumulate, load, padded, spread, store

# After these, a root is within about 1e-8 of the unit circle, and counts as on it.
_MOST_SQUARINGS = 30


@fast_kernel
def _has_died_out(square: Array, power: Array, few: int, cells: int) -> bool:
    """Whether P^2 - t P has a norm below 1 - |t|, for t = 0 or for the t that makes it least.

    Then no eigenvalue of P reaches modulus 1. That t takes out the slowest root, however often it
    is repeated, which spares several squarings on trending data.
    """
    whole, shared, before = 0.0, 0.0, 0.0
    # The first few cells mostly show that it is too early.
    for start, stop in ((0, few), (few, cells)):
        for cell in range(np.uintp(start), np.uintp(stop)):
            whole += square[cell] * square[cell]
            shared += square[cell] * power[cell]
            before += power[cell] * power[cell]
        if whole - shared * shared / before > 1 + 1e-9 * whole:
            return False
    slowest = shared / before
    # The margin is for the rounding in this difference.
    return whole < 1 or np.sqrt((1 + 1e-12) * whole - slowest * shared) < 1 - abs(slowest)


@kernel
def _has_real_root_past_one(top: Array, k: int, size: int, work: Array) -> bool:
    """Whether det(I - A_1 - ... - A_p) <= 0: a quick proof for most unstable draws."""
    wide = padded(size)
    for i in range(k):
        for j in range(k):
            total = 1.0 if i == j else 0.0
            for column in range(j, size, k):
                total -= top[np.uintp(i * wide + column)]
            work[i * k + j] = total
    negative = False
    for j in range(k):
        best = j
        for i in range(j + 1, k):
            if abs(work[i * k + j]) > abs(work[best * k + j]):
                best = i
        if best != j:
            negative = not negative
            for column in range(j, k):
                work[j * k + column], work[best * k + column] = (
                    work[best * k + column],
                    work[j * k + column],
                )
        if work[j * k + j] == 0:
            return True
        negative ^= work[j * k + j] < 0
        for i in range(j + 1, k):
            factor = work[i * k + j] / work[j * k + j]
            for column in range(j + 1, k):
                work[np.uintp(i * k + column)] -= factor * work[np.uintp(j * k + column)]
    return negative


@kernel
def _is_stable(top: Array, k: int, size: int, power: Array, square: Array) -> bool:
    """Whether the companion whose first k rows are ``top`` is stable."""
    wide = padded(size)
    if _has_real_root_past_one(top, k, size, square):
        return False
    last = (size - k) * wide
    for squarings in range(_MOST_SQUARINGS):
        # The last block row of C^n is the first of C^(n - p + 1); each block row above it is the
        # one below times C. So only the last needs a full product, and C^p needs none.
        for cell in range(0, k * wide, LANES):
            store(square, last + cell, spread(0.0) if squarings else load(top, cell))
        if squarings:
            accumulate(square, last, wide, power, last, wide, 1, power, 0, wide, k, size, size)
        for at in range(last - k * wide, -1, -k * wide):
            below = at + k * wide
            for i in range(k):
                for left in range(0, size - k, LANES):
                    store(square, at + i * wide + left, load(square, below + i * wide + k + left))
                for j in range(size - k, wide):
                    square[np.uintp(at + i * wide + j)] = 0.0
            accumulate(square, at, wide, square, below, wide, 1, top, 0, wide, k, size, k)
        power, square = square, power
        trace = 0.0
        for i in range(size):
            trace += power[np.uintp(i * wide + i)]
        if not abs(trace) <= size:
            return False
        if squarings and _has_died_out(power, square, k * wide, size * wide):
            return True
    return False


@kernel
def correct_bias(
    lag_matrices: Array, bias: Array, units: Array, halvings: int
) -> tuple[Array, Array]:
    """Subtract as much of ``bias`` from each draw as leaves it stable (Kilian 1998).

    The share is found by ``halvings`` bisections. A draw that is unstable as it stands is left
    alone. Stability is that of the lag matrices times ``units``, cell by cell. Returns the shares
    and which draws are unstable; with no halvings it only finds those.
    """
    count, lags, k, _ = lag_matrices.shape
    size = lags * k
    wide = padded(size)
    shares, unstable = np.zeros(count), np.zeros(count, np.bool_)
    top = np.zeros(k * wide)
    power, square = np.zeros(size * wide + LANES), np.zeros(size * wide + LANES)
    for draw in range(count if lags else 0):
        low, high = 0.0, 1.0
        for trial in range(halvings + 2 if halvings else 1):
            share = float(trial) if trial < 2 else (low + high) / 2
            for lag in range(lags):
                for i in range(k):
                    for j in range(k):
                        value = lag_matrices[draw, lag, i, j] - share * bias[lag, i, j]
                        top[np.uintp(i * wide + lag * k + j)] = value * units[lag, i, j]
            if _is_stable(top, k, size, power, square):
                low = share
            else:
                high = share
                unstable[draw] |= trial == 0
            if low == high:
                break
        shares[draw] = low
    return shares, unstable
