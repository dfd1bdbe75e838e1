"""Void fractions. Each is for 0 < x < 1; at the ends the engine uses 0 and 1."""

from ..vector import Value, sqrt
from .declaration import void


def with_slip(slip_ratio: Value, x: Value, rho_l: Value, rho_g: Value) -> Value:
    return x / (x + (1 - x) * (slip_ratio * rho_g / rho_l))


@void(source="The homogeneous equilibrium model", evidence="second-hand")
def homogeneous(x: Value, rho_l: Value, rho_g: Value) -> Value:
    """alpha = 1 / (1 + ((1 - x) / x) (rho_g / rho_l))"""
    return with_slip(1, x, rho_l, rho_g)


@void(source="Zivi, J. Heat Transfer 86 (1964) 247, doi:10.1115/1.3687113", evidence="second-hand")
def zivi(x: Value, rho_l: Value, rho_g: Value) -> Value:
    """alpha = 1 / (1 + ((1 - x) / x) (rho_g / rho_l)^(2/3))"""
    return with_slip((rho_g / rho_l) ** (-1 / 3), x, rho_l, rho_g)


@void(source="Lockhart and Martinelli, Chem. Eng. Prog. 45 (1949) 39", evidence="second-hand")
def lockhart_martinelli(X_laminar: Value) -> Value:
    """alpha = 1 - (1 + 20 / X + 1 / X^2)^-0.5, with X^2 = (mu_l / mu_g) ((1 - x) / x) (rho_g / rho_l)"""
    excess = 20 / X_laminar + 1 / X_laminar**2
    root = sqrt(1 + excess)
    return excess / (root * (1 + root))  # the same, without cancellation at small x
