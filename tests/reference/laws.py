"""Single-phase friction gradients, each a function of (duct, G, rho, mu)."""

import math

# Every duct Reynolds number at which a law or a model jumps.
REYNOLDS_SWITCHES = (2000, 2040, 20000)


def laminar(duct, reynolds):
    return duct.poiseuille_number / reynolds


def blasius(duct, reynolds):
    if 2000 <= reynolds < 20000:
        return 0.079 * reynolds**-0.25
    return mcadams(duct, reynolds)


def mcadams(duct, reynolds):
    return laminar(duct, reynolds) if reynolds < 2000 else 0.046 * reynolds**-0.2


def colebrook(duct, reynolds):
    if reynolds < 2040:
        return laminar(duct, reynolds)
    # The unknown is 1/sqrt(Darcy f); substitution contracts its error at least fivefold.
    root, previous = 7.0, 0.0
    while abs(root - previous) > 1e-14 * root:
        previous = root
        root = -2 * math.log10(duct.roughness / (3.7 * duct.diameter) + 2.51 * root / reynolds)
    return 1 / (4 * root**2)


def open_duct(fanning_factor):
    def law(duct, G, rho, mu):
        return 2 * fanning_factor(duct, G * duct.diameter / mu) * G**2 / (rho * duct.diameter)

    return law


def ji_xu(e, d, reynolds):
    return 5.598e4 * (1 - e) * d**0.94 / (reynolds * (1 - e)) ** 1.19 + 0.22


def ergun(e, d, reynolds):
    return 150 * (1 - e) / reynolds + 1.75


def liu(e, d, reynolds):
    return 22 * (1 - e) / reynolds + 0.22


def packed_bed(friction_factor):
    def law(duct, G, rho, mu):
        e, d = duct.porosity, duct.pore_diameter
        particle = 1.5 * d * (1 - e) / e
        return friction_factor(e, d, G * particle / mu) * G**2 / rho * (1 - e) / (particle * e**3)

    return law


def forchheimer(duct, G, rho, mu):
    return (mu / duct.permeability + duct.forchheimer_coefficient * G) * G / rho


DUCT_LAWS = {
    "laminar": open_duct(laminar),
    "blasius": open_duct(blasius),
    "mcadams": open_duct(mcadams),
    "colebrook": open_duct(colebrook),
}
FOAM_LAWS = {
    "ji_xu": packed_bed(ji_xu),
    "ergun": packed_bed(ergun),
    "liu": packed_bed(liu),
    "forchheimer": forchheimer,
}
LAWS = DUCT_LAWS | FOAM_LAWS
