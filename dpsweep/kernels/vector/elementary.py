"""exp and log in branch-free arithmetic, because a call to libm would handle one lane at a time."""

import math
from collections.abc import Sequence

from llvmlite import ir

from .instructions import ROUNDER, Instructions

# ln 2 in two parts; the first ends in enough zero bits for its product with an exponent to be exact.
_LN2_HIGH = float.fromhex("0x1.62e42fee00000p-1")
_LN2_LOW = float.fromhex("0x1.a39ef35793c76p-33")
# Taylor series, each cut where its next term falls below rounding.
_EXP_SERIES = [1 / math.factorial(k) for k in range(13)]
_ATANH_SERIES = [2 / (2 * k + 1) for k in range(10)]


def exp(v: Instructions, value: ir.Value) -> ir.Value:
    """2^k e^r, with |r| at most ln(2) / 2."""
    bounded = v.apply("min", v.apply("max", value, -746), 710)
    twos = v.apply("sub", v.apply("fma", bounded, 1 / math.log(2), ROUNDER), ROUNDER)
    rest = v.apply("fma", twos, -_LN2_LOW, v.apply("fma", twos, -_LN2_HIGH, bounded))
    return v.apply("ldexp", _series(v, rest, _EXP_SERIES), twos)


def log(v: Instructions, value: ir.Value) -> ir.Value:
    """k ln(2) + 2 atanh((m - 1) / (m + 1)), with m between sqrt(1/2) and sqrt(2)."""
    mantissa, twos = v.apply("mantissa", value), v.apply("exponent", value)
    above = v.apply("lt", math.sqrt(2), mantissa)
    pivot = v.apply("select", above, 2, 1)
    ratio = v.apply("div", v.apply("sub", mantissa, pivot), v.apply("add", mantissa, pivot))
    series = _series(v, v.apply("mul", ratio, ratio), _ATANH_SERIES)
    whole = v.apply("mul", v.apply("select", above, v.apply("add", twos, 1), twos), math.log(2))
    return v.apply("fma", ratio, series, whole)


def _series(v: Instructions, value: ir.Value, terms: Sequence[float]) -> ir.Value:
    """Odd and even terms in two chains, which the processor can overlap; the first term is added last."""
    square = v.apply("mul", value, value)
    chains = []
    for chain in (terms[1::2], terms[2::2]):
        total = chain[-1]
        for term in chain[-2::-1]:
            total = v.apply("fma", total, square, term)
        chains.append(total)
    return v.apply("fma", v.apply("fma", chains[1], value, chains[0]), value, terms[0])
