"""Eight doubles as one value, and the small matrix product built on them.

The matrices of a draw are too small for BLAS, whose calls cost more than their arithmetic, and
LLVM will not hold a tile of sums in registers by itself. It splits these vectors into whatever
the processor has. Arrays here are flat, and nothing is bounds-checked: a row is read and written
in whole vectors, so callers size their buffers with :func:`padded`.
"""

import platform
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.extending import models, register_model

from causalvar.core.types import Array
from causalvar.kernels.compile import intrinsic_or, kernel, typed_kernel

LANES = 8

VECTOR = ir.VectorType(ir.DoubleType(), LANES)
INDEX = ir.IntType(32)
# Where a register holds a whole vector, four sums leave the processor waiting, and eight fit.
_IS_X86 = platform.machine().lower() in ("x86_64", "amd64")
_WHOLE_VECTORS = _IS_X86 and binding.get_host_cpu_features().get("avx512f", False)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="causalvar.Vector")


vector = _VectorType()


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, VECTOR)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(data, [arguments[1]])


def _spread(builder: Any, value: Any) -> Any:
    first = builder.insert_element(VECTOR(ir.Undefined), value, INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(INDEX, LANES)(None))


def _lanes(at: int) -> Array:
    """Places, and not a slice, so that the plain twins check their bounds."""
    return int(at) + np.arange(LANES)


@intrinsic_or(lambda array, at: array[_lanes(at)])
def load(_: Any, array: Any, at: Any) -> Any:
    """``array[at : at + LANES]``."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.load(builder.bitcast(address, VECTOR.as_pointer()), align=8)

    return vector(array, types.intp), emit


@intrinsic_or(lambda array, at, value: array.put(_lanes(at), value))
def store(_: Any, array: Any, at: Any, value: Any) -> Any:
    """``array[at : at + LANES] = value``."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments)
        builder.store(arguments[2], builder.bitcast(address, VECTOR.as_pointer()), align=8)

    return types.void(array, types.intp, vector), emit


@intrinsic_or(lambda value: np.full(LANES, value, float))
def spread(_: Any, value: Any) -> Any:
    """One number in every lane."""
    return vector(types.float64), lambda _, builder, __, arguments: _spread(builder, arguments[0])


@intrinsic_or(lambda array, at: np.full(LANES, array[at]))
def spread_at(_: Any, array: Any, at: Any) -> Any:
    """``array[at]`` in every lane, without the test for a negative index."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _spread(builder, builder.load(_address(context, builder, signature, arguments)))

    return vector(array, types.intp), emit


@intrinsic_or(lambda total, left, right: total + left * right)
def add_product(_: Any, total: Any, left: Any, right: Any) -> Any:
    """``total + left * right``, fused where the processor can."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        product = builder.fmul(arguments[1], arguments[2], flags=("contract",))
        return builder.fadd(arguments[0], product, flags=("contract",))

    return vector(vector, vector, vector), emit


@kernel
def padded(count: int) -> int:
    """A length rounded up to whole vectors."""
    return -(-count // LANES) * LANES


_FLAT = types.float64[::1]
_INT = types.intp


# One signature, or numba would compile it anew for each literal argument.
@typed_kernel(types.void(_FLAT, _INT, _INT, _FLAT, *[_INT] * 3, _FLAT, *[_INT] * 5))
def accumulate(
    c: Array, c_at: int, c_row: int,
    a: Array, a_at: int, a_row: int, a_step: int,
    b: Array, b_at: int, b_row: int,
    rows: int, columns: int, depth: int,
) -> None:  # fmt: skip
    """C += A B, for a C of ``rows`` by ``padded(columns)``.

    Each matrix starts at its ``_at`` and has rows ``_row`` apart; A's columns are ``a_step`` apart.
    """
    for top in range(0, rows, 4):
        # Past the last row, the tile repeats that row.
        i1, i2, i3 = min(top + 1, rows - 1), min(top + 2, rows - 1), min(top + 3, rows - 1)
        a0, a1, a2, a3 = top * a_row, i1 * a_row, i2 * a_row, i3 * a_row
        left = 0
        while left < columns:
            at = c_at + left
            c0, c1, c2, c3 = at + top * c_row, at + i1 * c_row, at + i2 * c_row, at + i3 * c_row
            s0, s1, s2, s3 = load(c, c0), load(c, c1), load(c, c2), load(c, c3)
            in_a, in_b = a_at, b_at + left
            if _WHOLE_VECTORS and left + LANES < columns:
                t0, t1 = load(c, c0 + LANES), load(c, c1 + LANES)
                t2, t3 = load(c, c2 + LANES), load(c, c3 + LANES)
                for _ in range(depth):
                    row, more = load(b, in_b), load(b, in_b + LANES)
                    x0, x1 = spread_at(a, in_a + a0), spread_at(a, in_a + a1)
                    x2, x3 = spread_at(a, in_a + a2), spread_at(a, in_a + a3)
                    s0, t0 = add_product(s0, x0, row), add_product(t0, x0, more)
                    s1, t1 = add_product(s1, x1, row), add_product(t1, x1, more)
                    s2, t2 = add_product(s2, x2, row), add_product(t2, x2, more)
                    s3, t3 = add_product(s3, x3, row), add_product(t3, x3, more)
                    in_a += a_step
                    in_b += b_row
                store(c, c0 + LANES, t0)
                store(c, c1 + LANES, t1)
                store(c, c2 + LANES, t2)
                store(c, c3 + LANES, t3)
                left += LANES
            else:
                for _ in range(depth):
                    row = load(b, in_b)
                    s0 = add_product(s0, spread_at(a, in_a + a0), row)
                    s1 = add_product(s1, spread_at(a, in_a + a1), row)
                    s2 = add_product(s2, spread_at(a, in_a + a2), row)
                    s3 = add_product(s3, spread_at(a, in_a + a3), row)
                    in_a += a_step
                    in_b += b_row
            store(c, c0, s0)
            store(c, c1, s1)
            store(c, c2, s2)
            store(c, c3, s3)
            left += LANES
