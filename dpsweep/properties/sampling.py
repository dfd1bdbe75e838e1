"""Asking CoolProp for properties, one state at a time. Whatever it cannot give is NaN."""

import math
from collections.abc import Callable
from typing import NamedTuple

import CoolProp

from ..kernels.tables import COLUMNS

# CoolProp's C++ exceptions arrive as either.
_FAILURES = (ValueError, RuntimeError)


class State(NamedTuple):
    temperature: float = math.nan
    density: float = math.nan
    viscosity: float = math.nan
    enthalpy: float = math.nan
    heat_capacity: float = math.nan


class Sampler:
    """One fluid's properties, in SI. Not to be shared between threads."""

    def __init__(self, name: str) -> None:
        self._saturated = CoolProp.AbstractState("HEOS", name)
        self._gas = CoolProp.AbstractState("HEOS", name)
        # Otherwise CoolProp refuses states close to the dew line.
        self._gas.specify_phase(CoolProp.iphase_gas)
        self.lowest_temperature: float = max(self._saturated.Ttriple(), self._saturated.Tmin())
        self.highest_temperature: float = self._saturated.Tmax()
        self.critical_temperature: float = self._saturated.T_critical()
        self.critical_pressure: float = self._saturated.p_critical()

    def saturation(self, pressure: float) -> list[float]:
        """A row of the saturation table."""
        gas = self.dew_point(pressure)
        liquid = self.bubble_point(pressure)
        boils = math.isfinite(liquid.temperature)
        row = {
            "saturation_temperature": liquid.temperature,
            "dew_temperature": gas.temperature,
            "liquid_enthalpy": liquid.enthalpy,
            "latent_heat": _positive(lambda: gas.enthalpy - liquid.enthalpy),
            "liquid_density": liquid.density,
            "gas_density": gas.density,
            "liquid_viscosity": liquid.viscosity,
            "gas_viscosity": gas.viscosity,
            "surface_tension": _positive(self._saturated.surface_tension) if boils else math.nan,
            "liquid_heat_capacity": liquid.heat_capacity,
            "gas_heat_capacity": gas.heat_capacity,
        }
        return [row[column] for column in COLUMNS["saturation"]]

    def bubble_point(self, pressure: float) -> State:
        return _state(self._saturated, CoolProp.PQ_INPUTS, pressure, 0)

    def dew_point(self, pressure: float) -> State:
        return _state(self._saturated, CoolProp.PQ_INPUTS, pressure, 1)

    def bubble_pressure(self, temperature: float) -> float:
        if not _update(self._saturated, CoolProp.QT_INPUTS, 0, temperature):
            return math.nan
        return _positive(self._saturated.p)

    def liquid_enthalpy(self, temperature: float) -> float:
        if not _update(self._saturated, CoolProp.QT_INPUTS, 0, temperature):
            return math.nan
        return _finite(self._saturated.hmass)

    def liquid(self, temperature: float) -> State:
        """The liquid at its bubble point."""
        return _state(self._saturated, CoolProp.QT_INPUTS, 0, temperature)

    def vapour(self, pressure: float, temperature: float) -> State:
        return _state(self._gas, CoolProp.PT_INPUTS, pressure, temperature)


def _state(backend: CoolProp.AbstractState, inputs: int, first: float, second: float) -> State:
    if not _update(backend, inputs, first, second):
        return State()
    return State(
        temperature=_positive(backend.T),
        density=_positive(backend.rhomass),
        viscosity=_positive(backend.viscosity),
        enthalpy=_finite(backend.hmass),
        heat_capacity=_positive(backend.cpmass),
    )


def _update(backend: CoolProp.AbstractState, inputs: int, first: float, second: float) -> bool:
    if not math.isfinite(first + second):
        return False
    try:
        backend.update(inputs, first, second)
    except _FAILURES:
        return False
    return True


def _finite(read: Callable[[], float]) -> float:
    try:
        value = read()
    except _FAILURES:
        return math.nan
    return value if math.isfinite(value) else math.nan


def _positive(read: Callable[[], float]) -> float:
    value = _finite(read)
    return value if value > 0 else math.nan
