"""Saturated properties at one pressure: the user's own where stated, and else the fluid's."""

from ..status import Status
from .case import Case, MissingInput
from .vector import Value, is_nan, is_outside_loops, log, look_up

# Relative. A saturation temperature taken from CoolProp must count as liquid, although the tables are not exact.
TABLE_ERROR = 1e-6
OUT_OF_RANGE = "the pressure or temperature is outside the range of the fluid's properties"


class Saturation:
    def __init__(self, case: Case, log_pressure: Value) -> None:
        self.case, self._log_pressure = case, log_pressure

    @classmethod
    def at_pressure(cls, case: Case, pressure: Value) -> "Saturation":
        return cls(case, log(pressure))

    @classmethod
    def at_temperature(cls, case: Case, temperature: Value) -> "Saturation":
        return cls(case, look_up("boiling_point", "log_pressure", temperature))

    def __getitem__(self, name: str) -> Value:
        stated_as = "saturation_temperature" if name == "dew_temperature" else name
        return self.case[stated_as] if stated_as in self.case else self.of_fluid(name)

    def of_fluid(self, column: str) -> Value:
        require_of_fluid(self.case, column)
        value = look_up("saturation", column, self._log_pressure)
        if is_outside_loops(value):
            self.case.flag(Status.NO_PROPERTIES, is_nan(value), OUT_OF_RANGE)
        return value

    def check_densities(self) -> None:
        if "liquid_density" in self.case or "gas_density" in self.case:
            inverted = self["gas_density"] >= self["liquid_density"]
            self.case.flag(Status.INVALID_INPUT, inverted, "gas_density must be below liquid_density")


def require_of_fluid(case: Case, name: str) -> None:
    if not case.layout.has_fluid:
        raise MissingInput(f"{name} is missing: state it, or name a fluid")
    if name in case.layout.fluid_lacks:
        raise MissingInput(f"{name} is missing: CoolProp has none for this fluid, so state it")
