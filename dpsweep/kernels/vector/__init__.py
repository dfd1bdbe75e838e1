"""Turns formulas written as plain Python into machine code that works on vectors of points."""

from .control import choose, for_each, is_outside_loops, look_up, repeat_while, when, with_switches
from .graph import Expr, Mask, Value, operand
from .maths import (
    any_of,
    clip,
    divide,
    exp,
    is_finite,
    is_nan,
    log,
    maximum,
    minimum,
    negate,
    polynomial,
    sin_degrees,
    sqrt,
    where,
)

__all__ = [
    "Expr",
    "Mask",
    "Value",
    "any_of",
    "choose",
    "clip",
    "divide",
    "exp",
    "for_each",
    "is_finite",
    "is_nan",
    "is_outside_loops",
    "log",
    "look_up",
    "maximum",
    "minimum",
    "negate",
    "operand",
    "polynomial",
    "repeat_while",
    "sin_degrees",
    "sqrt",
    "when",
    "where",
    "with_switches",
]
