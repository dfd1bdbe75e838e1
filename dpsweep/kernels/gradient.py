"""The `gradient` problem: the flow at one stated quality. Each output is the attribute of its name."""

import math

from ..errors import InputError
from ..status import Status
from .case import Case
from .flow import Flow
from .ranges import flag_extrapolation
from .saturation import Saturation
from .vector import Value, divide, is_finite, negate, where


class Gradient:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.flow = flow = Flow(case, _saturation(case), case["quality"])
        self.friction_gradient = case.if_flowing(flow.friction)
        flow.saturation.check_densities()
        flag_extrapolation(case, [flow], flow.quality, {})
        case.flag(Status.EXTRAPOLATED, self.friction_gradient < 0, "the model gives negative friction")
        case.flag(Status.NOT_CONVERGED, negate(is_finite(self.friction_gradient)), "the friction is not finite")

    @property
    def gravity_gradient(self) -> Value:
        return self.flow.mixture_density * self.case.gravity_along_flow

    @property
    def void_fraction(self) -> Value:
        return self.flow.void_fraction

    @property
    def multiplier(self) -> Value:
        return divide(self.friction_gradient, self.liquid_gradient)

    @property
    def martinelli_parameter(self) -> Value:
        parameter = self.flow.by_region(math.inf, self.flow.X, 0.0)
        return (
            parameter
            if self.case.layout.martinelli == "laminar"
            else where(self.case.mass_flux > 0, parameter, math.nan)
        )

    @property
    def liquid_gradient(self) -> Value:
        return self.case.if_flowing(self.flow.by_region(self.friction_gradient, self.flow.Fl, 0.0))

    @property
    def gas_gradient(self) -> Value:
        return self.case.if_flowing(self.flow.by_region(0.0, self.flow.Fg, self.friction_gradient))

    @property
    def liquid_reynolds_number(self) -> Value:
        return self._of_flowing_liquid(self.flow.liquid_alone.reynolds_number, otherwise=0.0)

    @property
    def liquid_friction_factor(self) -> Value:
        return self._of_flowing_liquid(self.flow.liquid_alone.factor, otherwise=math.nan)

    def _of_flowing_liquid(self, value: Value, otherwise: float) -> Value:
        return where((self.case.mass_flux > 0) & (self.flow.quality < 1), value, otherwise)


def _saturation(case: Case) -> Saturation:
    if not case.layout.has_fluid:
        return Saturation(case, math.nan)
    if "pressure" in case and "saturation_temperature" in case:
        raise InputError("pressure and saturation_temperature both fix the fluid's state: give one of them")
    if case.one_of("pressure", "saturation_temperature") == "pressure":
        return Saturation.at_pressure(case, case["pressure"])
    return Saturation.at_temperature(case, case["saturation_temperature"])
