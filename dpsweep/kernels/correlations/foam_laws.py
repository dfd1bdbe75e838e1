"""Single-phase friction in foams."""

from collections.abc import Callable

from ..vector import Value, sqrt
from .declaration import Friction, Limit, law, one_fluid, one_porosity
from .foams import FOAMS

JI_XU = "Ji and Xu, Heat Mass Transfer 48 (2012) 153, doi:10.1007/s00231-011-0860-2"
JI_XU_FOAMS_AND_WATER = (
    Limit("ppi", 30, 90),
    Limit("pore_diameter", FOAMS["ji_xu_90"].pore_diameter, FOAMS["ji_xu_30"].pore_diameter),
    one_porosity(0.88),
    one_fluid(958.4, 0.597),
)


def packed_bed(fk: Callable[[Value], Value], G: Value, rho: Value, mu: Value, e: Value, d: Value) -> Friction:
    """The foam as a bed of spheres of diameter Dp, with a friction factor fk(R)."""
    Dp = 1.5 * d * (1 - e) / e
    R = Dp / mu * G
    return Friction(fk(R) * G**2 / (1.5 * d * e**2 * rho), R, fk(R))


@law(
    for_foam=True,
    fitted_on="water in copper foams, in flow that the authors call laminar",
    limits=JI_XU_FOAMS_AND_WATER,
    source=JI_XU,
    evidence="primary",
)
def ji_xu(
    G: Value, rho: Value, mu: Value, e: Value, d: Value,
    *, a: float = 5.598e4, m: float = 0.94, n: float = 1.19, b: float = 0.22,
) -> Friction:  # fmt: skip
    """F = fk G^2 (1 - e) / (rho Dp e^3), with Dp = 1.5 d (1 - e) / e and R = G Dp / mu
    fk = a (1 - e) d^m / (R (1 - e))^n + b, with d in metres

    The Reynolds number, R (1 - e), is unusual but is the one that was fitted. Far from the fitted foams
    the law fails: on Dyga and Brol's air-water and air-oil runs it is about 80 times too high.
    It gives more loss at higher porosity, and was fitted at only one, so do not choose a porosity by it.
    """
    friction = packed_bed(lambda R: a * (1 - e) * d**m * (R * (1 - e)) ** -n + b, G, rho, mu, e, d)
    return friction._replace(reynolds_number=friction.reynolds_number * (1 - e))


@law(
    for_foam=True,
    fitted_on="packed beds",
    source="Ergun, Chem. Eng. Prog. 48 (1952) 89",
    evidence="second-hand",
)
def ergun(G: Value, rho: Value, mu: Value, e: Value, d: Value, *, a: float = 150, b: float = 1.75) -> Friction:
    """F = fk G^2 (1 - e) / (rho Dp e^3), with Dp = 1.5 d (1 - e) / e and R = G Dp / mu
    fk = a (1 - e) / R + b
    """
    return packed_bed(lambda R: a * (1 - e) / R + b, G, rho, mu, e, d)


@law(
    for_foam=True,
    fitted_on="metal foams",
    limits=(Limit("reynolds_number", 32, 1289), Limit("porosity", 0.87, 0.958)),
    source="Liu, Wu, Chiu and Hsieh, Exp. Therm. Fluid Sci. 30 (2006) 329",
    evidence="second-hand",
)
def liu(G: Value, rho: Value, mu: Value, e: Value, d: Value, *, a: float = 22, b: float = 0.22) -> Friction:
    """F = fk G^2 (1 - e) / (rho Dp e^3), with Dp = 1.5 d (1 - e) / e and R = G Dp / mu
    fk = a (1 - e) / R + b
    """
    return packed_bed(lambda R: a * (1 - e) / R + b, G, rho, mu, e, d)


@law(for_foam=True, fitted_on="your own foam", source="The Darcy-Forchheimer equation", evidence="second-hand")
def forchheimer(G: Value, rho: Value, mu: Value, permeability: Value, forchheimer_coefficient: Value) -> Friction:
    """F = mu u / K + beta G u, with u = G / rho, K the permeability and beta the Forchheimer coefficient

    Its Reynolds number is G sqrt(K) / mu and its friction factor F sqrt(K) / (G u).
    """
    K, beta = permeability, forchheimer_coefficient
    Re = G * sqrt(K) / mu
    return Friction((mu / K + beta * G) * G / rho, Re, 1 / Re + beta * sqrt(K))
