"""Fitting superheated vapour: a series in superheat, whose terms are polynomials in ln(pressure)."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from dpsweep.kernels.tables import COLUMNS, SUPERHEAT_SCALE, SUPERHEAT_TERMS, Table
from dpsweep.properties.pieces import Floats, Piece, Tolerance, fit_table
from dpsweep.properties.polynomials import MIDPOINTS, NODES, evaluate, interpolate, read, spread
from dpsweep.properties.sampling import Sampler

_TOLERANCE = Tolerance(aim=1e-5, limit=5e-5)
_LATENT_HEAT = COLUMNS["saturation"].index("latent_heat")
_PROPERTIES = 3
# More heights than terms, so that the residual shows whether the series can follow the isobar.
_HEIGHTS = (chebyshev.chebpts2(SUPERHEAT_TERMS + 9)[1:] + 1) / 2


class _Isobar(NamedTuple):
    superheats: Floats
    """ln(1 + s/c), which is y times the span."""
    log_ratios: Floats
    """ln(value / value at the dew point), by height and property."""


def fit_vapour(sampler: Sampler, saturation: Table) -> Table:
    @cache
    def isobar(log_pressure: float) -> _Isobar:
        return _sample_isobar(sampler, math.exp(log_pressure), read(saturation, log_pressure)[_LATENT_HEAT])

    def fit(low: float, high: float) -> Piece:
        t = np.concatenate([NODES, MIDPOINTS])
        isobars = [isobar(x) for x in spread(t, low, high).tolist()]
        superheats = np.array([each.superheats for each in isobars])
        log_ratios = np.array([each.log_ratios for each in isobars])
        span = interpolate(superheats[: len(NODES), -1:])
        y = superheats / evaluate(span, t)
        basis = y[..., None] * polynomial.polyvander(2 * y - 1, SUPERHEAT_TERMS - 1)
        series = np.linalg.pinv(np.nan_to_num(basis[: len(NODES)])) @ log_ratios[: len(NODES)]
        terms = interpolate(series.transpose(0, 2, 1).reshape(len(NODES), -1))
        fitted = basis @ evaluate(terms, t).reshape(len(t), _PROPERTIES, -1).transpose(0, 2, 1)
        errors = np.abs(fitted - log_ratios).max(axis=(0, 1))
        errors[np.isnan(errors)] = np.inf
        errors[np.isnan(log_ratios).any(axis=1).all(axis=0)] = np.nan
        return Piece(low, high, np.vstack([span, terms]), np.r_[errors[0], errors.repeat(SUPERHEAT_TERMS)])

    return fit_table(fit, saturation.breaks[0], saturation.breaks[-1], _TOLERANCE)


def _sample_isobar(sampler: Sampler, pressure: float, latent_heat: float) -> _Isobar:
    dew = sampler.dew_point(pressure)
    top = sampler.vapour(pressure, sampler.highest_temperature)
    scale = SUPERHEAT_SCALE * latent_heat
    if not (top.enthalpy > dew.enthalpy and scale > 0):
        return _Isobar(np.full(len(_HEIGHTS), np.nan), np.full((len(_HEIGHTS), _PROPERTIES), np.nan))
    span = math.log1p((top.enthalpy - dew.enthalpy) / scale)
    states = [dew]
    # One Newton step lands close enough to each height, because the fit uses the enthalpy that it finds.
    for enthalpy in (dew.enthalpy + scale * np.expm1(span * _HEIGHTS[:-1])).tolist():
        last = states[-1]
        temperature = last.temperature + (enthalpy - last.enthalpy) / last.heat_capacity
        states.append(sampler.vapour(pressure, min(temperature, top.temperature)))
    values = np.array([(s.enthalpy, s.temperature, s.density, s.viscosity) for s in [*states, top]])
    return _Isobar(np.log1p((values[1:, 0] - dew.enthalpy) / scale), np.log(values[1:, 1:] / values[0, 1:]))
