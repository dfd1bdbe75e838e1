"""A channel with one set of properties: adaptive quadrature over quality, split at every jump."""

from itertools import pairwise, product

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from .balance import DISTRIBUTED_DROPS, LENGTHS, outputs, region, sections, stated_enthalpy_rise
from .errors import Choked, NoSolution
from .laws import REYNOLDS_SWITCHES
from .properties import saturated_phases

# Dense near zero, where Beattie and Whalley's viscosity peaks and can cross a switch twice.
SWITCH_SCAN = [0.0, *np.geomspace(1e-7, 1, 200).tolist()]
# The pressure can be least inside the channel, so it is also tested at these qualities.
PRESSURE_CHECKS = np.linspace(0, 1, 21).tolist()


def solve(flow):
    inputs = flow.inputs
    phases = saturated_phases(inputs, inputs.get("inlet_pressure", inputs.get("outlet_pressure")))
    x_in = inlet_quality(inputs, phases)
    if "outlet_quality" in inputs:
        x_out = inputs["outlet_quality"]
    else:
        x_out = x_in + stated_enthalpy_rise(flow) / phases.latent_heat

    contraction = inputs.get("contraction_loss", 0.0) * flow.homogeneous_momentum_flux(phases, x_in)
    recovery = inputs.get("expansion_recovery", 0.0) * flow.homogeneous_momentum_flux(phases, x_out)
    parts = dict.fromkeys(DISTRIBUTED_DROPS + LENGTHS, 0.0)
    drops_so_far = [0.0, contraction]
    for length, start, end in smooth_pieces(flow, phases, x_in, x_out):
        name = region((start + end) / 2)
        parts[f"{name}_length"] += length
        parts[f"{name}_drop"] += length * mean(flow.friction_gradient, phases, start, end)
        parts["gravity_drop"] += length * mean(flow.gravity_gradient, phases, start, end)
        parts["acceleration_drop"] = flow.momentum_flux(phases, end) - flow.momentum_flux(phases, x_in)
        distributed = sum(parts[name] for name in DISTRIBUTED_DROPS)
        drops_so_far.append(contraction + distributed + parts["acceleration_drop"])
    parts["end_drop"] = contraction - recovery

    results = outputs(flow, parts, (phases, x_in), (phases, x_out), (x_out - x_in) * phases.latent_heat)
    if results["inlet_pressure"] <= max(*drops_so_far, results["pressure_drop"]):
        raise Choked("the pressure falls to zero")
    return results | outlet_temperature(phases, x_out) | {"choke_margin": 1.0}


def inlet_quality(inputs, phases):
    if "inlet_quality" in inputs:
        return inputs["inlet_quality"]
    if "inlet_subcooling" in inputs:
        subcooling = inputs["inlet_subcooling"]
    else:
        subcooling = phases.temperature - inputs["inlet_temperature"]
    return -phases.liquid_heat_capacity * subcooling / phases.latent_heat


def outlet_temperature(phases, x):
    """Empty where it is undefined: fixed properties include no heat capacity for the vapour."""
    if phases.temperature is None or x > 1:
        return {}
    if x >= 0:
        return {"outlet_temperature": phases.temperature}
    if not hasattr(phases, "liquid_heat_capacity"):
        return {}
    return {"outlet_temperature": phases.temperature + x * phases.latent_heat / phases.liquid_heat_capacity}


def switch_qualities(flow, phases):
    def excess(x, which, switch):
        return flow.reynolds_numbers(phases, x)[which] - switch

    scan = [(x, flow.reynolds_numbers(phases, x)) for x in SWITCH_SCAN]
    return [
        brentq(excess, low, high, args=(which, switch), xtol=1e-15)
        for (low, at_low), (high, at_high) in pairwise(scan)
        for which, switch in product(range(len(at_low)), REYNOLDS_SWITCHES)
        if (at_low[which] < switch) != (at_high[which] < switch)
    ]


def smooth_pieces(flow, phases, x_in, x_out):
    """Length and end qualities of each stretch without a jump, from inlet to outlet."""
    cuts = {*switch_qualities(flow, phases), *PRESSURE_CHECKS}
    for length, start, end in sections(flow.inputs, x_in, x_out):
        if start == end:
            yield length, start, end
            continue
        inside = sorted((x for x in cuts if min(start, end) < x < max(start, end)), reverse=end < start)
        for first, last in pairwise([start, *inside, end]):
            yield length * (last - first) / (end - start), first, last


def mean(gradient, phases, start, end):
    # Quadrature cannot resolve a piece that is only a few rounding errors wide.
    if abs(end - start) < 1e-12:
        return gradient(phases, (start + end) / 2)
    # With full_output, quad reports trouble through its error estimate and not by warning.
    integral, error, *_ = quad(
        lambda x: gradient(phases, x), start, end, epsabs=0, epsrel=1e-10, limit=200, full_output=True
    )
    if error > 1e-7 * abs(integral):
        raise NoSolution(f"the integral from x = {start} to {end} did not converge")
    return integral / (end - start)
