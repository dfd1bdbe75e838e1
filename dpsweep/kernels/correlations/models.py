"""Two-phase friction models. Each gives the gradient for 0 < x < 1; at the ends the engine uses Flo and Fgo."""

from collections.abc import Callable

from ...vocabulary import NOT_NEGATIVE, Term
from ..vector import Value, exp, sqrt, where
from .declaration import Limit, model, one_duct, one_fluid
from .duct_laws import TURBULENT_FROM
from .foam_laws import JI_XU, JI_XU_FOAMS_AND_WATER


def separated_flow(Fl: Value, X: Value, C: Value) -> Value:
    """Chisholm and Laird's form."""
    return Fl * (1 + C / X + 1 / X**2)


@model(
    law="ji_xu",
    martinelli="laminar",
    for_foam=True,
    fitted_on="water boiling near 1 atm in copper foams, in an 8 x 3 mm channel",
    limits=(
        Limit("mass_flux", 30, 200),
        Limit("gas_mass_flux", high=17),
        one_duct(4.36e-3),
        *JI_XU_FOAMS_AND_WATER,
    ),
    authors_error="7.18 %",
    source=JI_XU,
    evidence="primary",
)
def ji_xu(
    Fl: Value, X: Value, G: Value, x: Value, d: Value,
    *, a: float = 0.025, m: float = 1.801, k: float = 8.021, n: float = 0.455,
) -> Value:  # fmt: skip
    """F = Fl (1 + C / X + 1 / X^2)
    C = a G^m exp(k x) d^n, at the local quality, with d in metres

    G x = 17 is all that the rig's 920 W could evaporate; beyond it C grows explosively.
    The formula does not tend to Fgo as x tends to 1.
    """
    return separated_flow(Fl, X, C=a * G**m * d**n * exp(k * x))


@model(law="blasius", void="homogeneous", source="The homogeneous equilibrium model", evidence="second-hand")
def homogeneous(F: Callable[..., Value], G: Value, rho_h: Value, mu_m: Value) -> Value:
    """F = the single-phase law at G, rho_h and mu_m, with rho_h = 1 / (x / rho_g + (1 - x) / rho_l)

    The input `mixture_viscosity` chooses mu_m; the default is mcadams.
    """
    return F(G, rho_h, mu_m)


@model(
    law="mcadams",
    source="Lockhart and Martinelli, Chem. Eng. Prog. 45 (1949) 39; "
    "C from Chisholm, Int. J. Heat Mass Transfer 10 (1967) 1767, doi:10.1016/0017-9310(67)90047-6",
    evidence="second-hand",
)
def lockhart_martinelli(Fl: Value, X: Value, Re_l: Value, Re_g: Value, has_foam_law: bool) -> Value:
    """F = Fl (1 + C / X + 1 / X^2)
    C = 5, 12, 10, 20 for liquid and gas laminar-laminar, laminar-turbulent, turbulent-laminar, turbulent-turbulent

    A phase is turbulent from its own duct Reynolds number of 2000. With a foam law C = 5.
    """
    if has_foam_law:
        return separated_flow(Fl, X, C=5)
    laminar_gas = Re_g < TURBULENT_FROM
    C = where(Re_l < TURBULENT_FROM, where(laminar_gas, 5, 12), where(laminar_gas, 10, 20))
    return separated_flow(Fl, X, C)


@model(
    law="blasius",
    inputs=(Term("chisholm_c", "1", "Chisholm's C", NOT_NEGATIVE),),
    source="Chisholm and Laird's form, with your own C",
    evidence="second-hand",
)
def chisholm_laird(Fl: Value, X: Value, chisholm_c: Value) -> Value:
    """F = Fl (1 + C / X + 1 / X^2), with C the input `chisholm_c`"""
    return separated_flow(Fl, X, chisholm_c)


@model(
    law="colebrook",
    fitted_on="air and water in vertical tubes",
    limits=(Limit("hydraulic_diameter", 1e-3, 5e-3), one_fluid(998.2, 1.204)),
    source="Mishima and Hibiki, Int. J. Multiphase Flow 22 (1996) 703, doi:10.1016/0301-9322(96)00010-9",
    evidence="second-hand",
)
def mishima_hibiki(Fl: Value, X: Value, D: Value, *, a: float = 21, k: float = 319) -> Value:
    """F = Fl (1 + C / X + 1 / X^2)
    C = a (1 - exp(-k D)), with D in metres
    """
    return separated_flow(Fl, X, C=a * (1 - exp(-k * D)))


@model(
    law="laminar",
    fitted_on="water boiling at 1.17 bar in 231 x 713 um channels",
    limits=(one_duct(349e-6), Limit("quality", high=0.2), one_fluid(955.3, 0.684)),
    source="Qu and Mudawar, Int. J. Heat Mass Transfer 46 (2003) 2737, doi:10.1016/S0017-9310(03)00044-9",
    evidence="second-hand",
)
def qu_mudawar(
    Fl: Value, X: Value, G: Value, D: Value, *, k: float = 319, m: float = 0.00418, b: float = 0.0613
) -> Value:
    """F = Fl (1 + C / X + 1 / X^2)
    C = 21 (1 - exp(-k D)) (m G + b), with D in metres
    """
    return separated_flow(Fl, X, C=21 * (1 - exp(-k * D)) * (m * G + b))


@model(
    law="colebrook",
    source="Zhang, Hibiki and Mishima, Int. J. Heat Mass Transfer 53 (2010) 453, "
    "doi:10.1016/j.ijheatmasstransfer.2009.09.011",
    evidence="second-hand",
)
def zhang_boiling(Fl: Value, X: Value, Lo: Value, *, a: float = 21, k: float = 0.358) -> Value:
    """F = Fl (1 + C / X + 1 / X^2)
    C = a (1 - exp(-k / Lo)), with Lo = sqrt(sigma / (g (rho_l - rho_g))) / D

    For flow boiling in mini-channels. k is taken from the documentation of the `fluids` package.
    """
    return separated_flow(Fl, X, C=a * (1 - exp(-k / Lo)))


@model(
    law="laminar",
    fitted_on="acetone boiling in triangular silicon micro-channels",
    limits=(
        Limit("mass_flux", 65.52, 289.61),
        Limit("heat_flux", 141.92e3, 481.08e3),
        Limit("quality", low=0.38),
        Limit("inlet_pressure", 1.3e5, 1.6e5),
        one_duct(155.4e-6),
        one_fluid(748.01, 2.24),
    ),
    authors_error="12.56 %",
    source="Gan, Xu and Yan, Appl. Therm. Eng. 80 (2015) 76",
    evidence="primary",
)
def gan(Flo: Value, Fgo: Value, G: Value, x: Value, *, a: float = 169.6258, n: float = -0.5747) -> Value:
    """F = Flo + (Fgo - Flo) (B sqrt(x (1 - x)) + x)
    B = a G^n

    Their heat flux is on the two side walls alone, so their `heated_perimeter` is 519.4 um.
    """
    B = a * G**n
    return Flo + (Fgo - Flo) * (B * sqrt(x * (1 - x)) + x)
