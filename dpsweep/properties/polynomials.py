"""Polynomials on a piece, in the form that tables hold."""

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from dpsweep.kernels.tables import DEGREE, Table
from dpsweep.properties.pieces import Floats

# These include both ends, so neighbouring pieces meet and a table is exact at the triple point.
NODES = chebyshev.chebpts2(DEGREE + 1)
# Halfway between the nodes, where interpolation is at its worst.
MIDPOINTS = chebyshev.chebpts1(DEGREE)
_VANDERMONDE = polynomial.polyvander(NODES, DEGREE)


def spread(t: Floats, low: float, high: float) -> Floats:
    """The points of a piece at `t` in [-1, 1]."""
    return (1 - t) / 2 * low + (1 + t) / 2 * high


def interpolate(values: Floats) -> Floats:
    """`coefficients[column, k]` from `values[node, column]`."""
    return np.linalg.solve(_VANDERMONDE, values).T


def evaluate(coefficients: Floats, t: Floats) -> Floats:
    """`values[point, column]` from `coefficients[column, k]`."""
    return polynomial.polyvander(t, DEGREE) @ coefficients.T


def read(table: Table, x: float) -> Floats:
    """Every column at a point within the table."""
    piece = int(np.searchsorted(table.breaks[1:-1], x, side="right"))
    low, high = table.breaks[piece : piece + 2]
    return evaluate(table.coefficients[piece], (2 * x - low - high) / (high - low))[0]
