"""Choosing among the lanes of a vector without a branch: what a search needs beyond `simd`.

A vector holds places ``left`` to ``left + LANES - 1`` of a row. To find where a row is smallest in
one pass, each number carries its place in its last bits, which moves it by under 2e-12 of itself.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from causalvar.core.types import Array
from causalvar.kernels.compile import intrinsic_or
from causalvar.kernels.simd import INDEX, LANES, VECTOR, vector

_MOST_PLACES = 2**13

_WORD = ir.IntType(64)
_WORDS = ir.VectorType(_WORD, LANES)


def _in_every_lane(builder: Any, word: Any) -> Any:
    first = builder.insert_element(_WORDS(ir.Undefined), word, INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(INDEX, LANES)(None))


def _places(builder: Any, left: Any) -> Any:
    return builder.or_(_in_every_lane(builder, left), _WORDS(list(range(LANES))))


def _lesser(builder: Any, new: Any, old: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", new, old), new, old)


def _plain_least(least: Array, values: Array, places: Any) -> Array:
    marked = ((values.view(np.int64) & -_MOST_PLACES) | places).view(float)
    return np.where(marked < least, marked, least)


@intrinsic_or(np.multiply)
def times(_: Any, left: Any, right: Any) -> Any:
    """``left * right``."""
    return vector(vector, vector), lambda _, builder, __, arguments: builder.fmul(*arguments)


@intrinsic_or(lambda total, root, divisor: total - root * root / divisor)
def less_ratio(_: Any, total: Any, root: Any, divisor: Any) -> Any:
    """``total - root**2 / divisor``."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        total, root, divisor = arguments
        return builder.fsub(total, builder.fdiv(builder.fmul(root, root), divisor))

    return vector(vector, vector, vector), emit


@intrinsic_or(lambda test, then, otherwise: np.where(np.signbit(test), then, otherwise))
def if_negative(_: Any, test: Any, then: Any, otherwise: Any) -> Any:
    """``then`` in the lanes where ``test < 0``."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        negative = builder.icmp_signed("<", builder.bitcast(arguments[0], _WORDS), _WORDS(None))
        return builder.select(negative, *arguments[1:])

    return vector(vector, vector, vector), emit


@intrinsic_or(lambda left, place, *either: np.where(left + np.arange(LANES) == place, *either))
def if_place(_: Any, left: Any, place: Any, then: Any, otherwise: Any) -> Any:
    """``then`` in the lane that holds ``place``, if any does."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        places, wanted = _places(builder, arguments[0]), _in_every_lane(builder, arguments[1])
        return builder.select(builder.icmp_signed("==", places, wanted), *arguments[2:])

    return vector(types.intp, types.intp, vector, vector), emit


def _least_marked(builder: Any, least: Any, values: Any, marks: Any) -> Any:
    cleared = builder.and_(builder.bitcast(values, _WORDS), _WORDS([-_MOST_PLACES] * LANES))
    return _lesser(builder, builder.bitcast(builder.or_(cleared, marks), VECTOR), least)


@intrinsic_or(lambda least, values, left: _plain_least(least, values, left + np.arange(LANES)))
def keep_least(_: Any, least: Any, values: Any, left: Any) -> Any:
    """``least``, or ``values`` marked with their places where those are smaller. NaN never is."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        least, values, left = arguments
        return _least_marked(builder, least, values, _places(builder, left))

    return vector(vector, vector, types.intp), emit


@intrinsic_or(_plain_least)
def keep_least_as(_: Any, least: Any, values: Any, place: Any) -> Any:
    """As `keep_least`, with one place marked in every lane."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        least, values, place = arguments
        return _least_marked(builder, least, values, _in_every_lane(builder, place))

    return vector(vector, vector, types.intp), emit


@intrinsic_or(np.fmin.reduce)
def smallest(_: Any, least: Any) -> Any:
    """The smallest lane."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        values, half = arguments[0], LANES // 2
        while half:
            lanes = ir.VectorType(INDEX, half)
            low, high = (
                builder.shuffle_vector(values, values, lanes(list(range(start, start + half))))
                for start in (0, half)
            )
            values, half = _lesser(builder, low, high), half // 2
        return builder.extract_element(values, INDEX(0))

    return types.float64(vector), emit


@intrinsic_or(lambda value: int(np.float64(value).view(np.int64)) % _MOST_PLACES)
def place_of(_: Any, value: Any) -> Any:
    """The place with which `keep_least` marked a number."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.and_(builder.bitcast(arguments[0], _WORD), _WORD(_MOST_PLACES - 1))

    return types.intp(types.float64), emit
