"""Mixture properties and void fractions, each a function of (phases, x) for 0 < x < 1."""

import math


def homogeneous_density(phases, x):
    return 1 / (x / phases.gas_density + (1 - x) / phases.liquid_density)


def laminar_martinelli(phases, x):
    viscosity_ratio = phases.liquid_viscosity / phases.gas_viscosity
    return math.sqrt(viscosity_ratio * (1 - x) / x * phases.gas_density / phases.liquid_density)


def slip_void(exponent):
    def void(phases, x):
        liquid_per_gas = (1 - x) / x * (phases.gas_density / phases.liquid_density) ** exponent
        return 1 / (1 + liquid_per_gas), liquid_per_gas / (1 + liquid_per_gas)

    return void


def lockhart_martinelli_void(phases, x):
    X = laminar_martinelli(phases, x)
    log_holdup = -0.5 * math.log1p(20 / X + 1 / X**2)
    return -math.expm1(log_holdup), math.exp(log_holdup)


# Each gives alpha and 1 - alpha, because subtracting would lose the smaller one at the ends.
VOIDS = {
    "homogeneous": slip_void(1),
    "zivi": slip_void(2 / 3),
    "lockhart_martinelli": lockhart_martinelli_void,
}

# b is the gas's share of the volume flow, and r the liquid's density over the gas's.
MIXTURE_VISCOSITIES = {
    "mcadams": lambda mu_l, mu_g, x, b, r: 1 / (x / mu_g + (1 - x) / mu_l),
    "akers": lambda mu_l, mu_g, x, b, r: mu_l / (1 - x + x * math.sqrt(r)),
    "cicchitti": lambda mu_l, mu_g, x, b, r: x * mu_g + (1 - x) * mu_l,
    "dukler": lambda mu_l, mu_g, x, b, r: b * mu_g + (1 - b) * mu_l,
    "beattie_whalley": lambda mu_l, mu_g, x, b, r: b * mu_g + (1 - b) * (1 + 2.5 * b) * mu_l,
    "lin": lambda mu_l, mu_g, x, b, r: mu_l * mu_g / (mu_g + x**1.4 * (mu_l - mu_g)),
    "liquid": lambda mu_l, mu_g, x, b, r: mu_l,
}


def mixture_viscosity(name, phases, x):
    b = x * homogeneous_density(phases, x) / phases.gas_density
    r = phases.liquid_density / phases.gas_density
    return MIXTURE_VISCOSITIES[name](phases.liquid_viscosity, phases.gas_viscosity, x, b, r)
