"""Two-phase friction gradients, each a function of (flow, phases, x) for 0 < x < 1."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy.constants import g

from .laws import FOAM_LAWS
from .mixtures import homogeneous_density, mixture_viscosity


@dataclass(frozen=True)
class Model:
    friction: Callable
    law: str
    void: str = "zivi"
    martinelli: str = "ratio"
    for_foam: bool = False


def chisholm_laird_form(chisholm_c):
    def friction(flow, phases, x):
        X = flow.martinelli_parameter(phases, x)
        return flow.liquid_gradient(phases, 1 - x) * (1 + chisholm_c(flow, phases, x) / X + 1 / X**2)

    return friction


def ji_xu_c(flow, phases, x):
    return 0.025 * flow.mass_flux**1.801 * math.exp(8.021 * x) * flow.duct.pore_diameter**0.455


def stated_c(flow, phases, x):
    return flow.inputs["chisholm_c"]


def lockhart_martinelli_c(flow, phases, x):
    if flow.law in FOAM_LAWS:
        return 5
    liquid, gas, _ = flow.reynolds_numbers(phases, x)
    if liquid < 2000:
        return 5 if gas < 2000 else 12
    return 10 if gas < 2000 else 20


def mishima_hibiki_c(flow, phases, x):
    return 21 * (1 - math.exp(-319 * flow.duct.diameter))


def qu_mudawar_c(flow, phases, x):
    return mishima_hibiki_c(flow, phases, x) * (0.00418 * flow.mass_flux + 0.0613)


def zhang_boiling_c(flow, phases, x):
    capillary_length = math.sqrt(phases.surface_tension / (g * (phases.liquid_density - phases.gas_density)))
    return 21 * (1 - math.exp(-0.358 * flow.duct.diameter / capillary_length))


def homogeneous(flow, phases, x):
    viscosity = mixture_viscosity(flow.mixture_viscosity, phases, x)
    return flow.single_phase_gradient(1, homogeneous_density(phases, x), viscosity)


def gan(flow, phases, x):
    all_liquid, all_gas = flow.liquid_gradient(phases, 1), flow.gas_gradient(phases, 1)
    B = 169.6258 * flow.mass_flux**-0.5747
    return all_liquid + (all_gas - all_liquid) * (B * math.sqrt(x * (1 - x)) + x)


MODELS = {
    "ji_xu": Model(chisholm_laird_form(ji_xu_c), "ji_xu", martinelli="laminar", for_foam=True),
    "homogeneous": Model(homogeneous, "blasius", void="homogeneous"),
    "lockhart_martinelli": Model(chisholm_laird_form(lockhart_martinelli_c), "mcadams"),
    "chisholm_laird": Model(chisholm_laird_form(stated_c), "blasius"),
    "mishima_hibiki": Model(chisholm_laird_form(mishima_hibiki_c), "colebrook"),
    "qu_mudawar": Model(chisholm_laird_form(qu_mudawar_c), "laminar"),
    "zhang_boiling": Model(chisholm_laird_form(zhang_boiling_c), "colebrook"),
    "gan": Model(gan, "laminar"),
}


def chosen_law(inputs):
    model = MODELS[inputs["model"]]
    law = inputs.get("friction", model.law)
    return law if model.for_foam else inputs.get("foam_friction", law)
