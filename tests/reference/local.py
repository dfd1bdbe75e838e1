"""A channel whose properties follow the pressure: turns its end conditions into shots."""

from functools import cache

from .balance import outputs, stated_enthalpy_rise
from .errors import Choked, NoSolution
from .march import March
from .properties import Fluid
from .shooting import consistent_shot


def solve(flow):
    inputs, fluid = flow.inputs, Fluid(flow.inputs)
    march = March(flow, fluid)
    if "inlet_quality" in inputs:
        shot = converge(march, lambda p: fluid.enthalpy(p, inputs["inlet_quality"]))
    elif "inlet_subcooling" in inputs:
        subcooling = inputs["inlet_subcooling"]
        shot = converge(march, lambda p: fluid.liquid_enthalpy(fluid.saturated(p).temperature - subcooling))
    else:
        shot = converge_on_temperature(march, inputs["inlet_temperature"])

    margin = march.least_choke_margin(shot.path)
    if margin <= 0:
        raise Choked("the flow is critical inside the channel")
    inlet, outlet = map(fluid.state, plenum_pressures(march, shot.far_pressure), shot.enthalpies)
    results = outputs(flow, shot.parts, inlet, outlet, shot.enthalpies[1] - shot.enthalpies[0])
    return results | {
        "outlet_quality": inputs.get("outlet_quality", outlet[1]),
        "outlet_temperature": outlet[0].temperature,
        "choke_margin": margin,
    }


def plenum_pressures(march, far_pressure):
    if march.downstream:
        return march.stated_pressure, far_pressure
    return far_pressure, march.stated_pressure


def converge(march, inlet_enthalpy_at):
    inputs = march.flow.inputs
    # Often neither enthalpy depends on the guess, and then one march serves every guess.
    shoot_between = cache(march.shoot)

    def shoot(far_pressure, tolerance):
        inlet_pressure, outlet_pressure = plenum_pressures(march, far_pressure)
        inlet_enthalpy = inlet_enthalpy_at(inlet_pressure)
        if "outlet_quality" in inputs:
            outlet_enthalpy = march.fluid.enthalpy(outlet_pressure, inputs["outlet_quality"])
        else:
            outlet_enthalpy = inlet_enthalpy + stated_enthalpy_rise(march.flow)
        return shoot_between(inlet_enthalpy, outlet_enthalpy, tolerance)

    return consistent_shot(shoot, march.stated_pressure, march.downstream)


def converge_on_temperature(march, temperature):
    """The inlet is liquid if that solution's inlet pressure keeps it so, and otherwise vapour."""
    fluid = march.fluid

    def as_liquid(pressure):
        return fluid.liquid_enthalpy(temperature)

    def as_vapour(pressure):
        return fluid.vapour_enthalpy(pressure, temperature)

    def phase_at(pressure):
        return as_liquid if temperature <= fluid.saturated(pressure).temperature else as_vapour

    if march.downstream:
        return converge(march, phase_at(march.stated_pressure))
    failures = {}
    for phase in (as_liquid, as_vapour):
        try:
            shot = converge(march, phase)
        except NoSolution as failure:
            failures[phase] = failure
        else:
            if phase_at(shot.far_pressure) is phase:
                return shot
    neither = NoSolution("as liquid the inlet would boil, and as vapour it would condense")
    raise failures.get(phase_at(march.stated_pressure), neither)
