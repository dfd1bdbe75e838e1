"""The flow at one place: the symbols that correlations read, and the gradients that follow from them."""

from typing import Any

from .case import GRAVITY, Case, MissingInput
from .correlations import Correlation, Friction
from .correlations.duct_laws import duct_reynolds
from .saturation import Saturation
from .vector import Mask, Value, clip, sqrt, when, where

# Formulas see a quality strictly inside (0, 1), where they are all defined.
_LEAST_FRACTION, _GREATEST_FRACTION = 1e-100, 1 - 2.0**-53

_PROPERTIES = {
    "rho_l": "liquid_density",
    "rho_g": "gas_density",
    "mu_l": "liquid_viscosity",
    "mu_g": "gas_viscosity",
    "sigma": "surface_tension",
    "h_lg": "latent_heat",
}
_OF_THE_CASE = {
    "G": "nonzero_mass_flux",
    "D": "hydraulic_diameter",
    "Po": "poiseuille_number",
    "d": "pore_diameter",
    "dc": "cell_diameter",
}


class Flow:
    """A formula's parameter is an attribute of this class, a key of the two tables above, or an input's name."""

    def __init__(self, case: Case, saturation: Saturation, quality: Value, heat_flux: Value | None = None) -> None:
        self.case, self.saturation, self._heat_flux = case, saturation, heat_flux
        self.quality = quality
        self.x = clip(quality, _LEAST_FRACTION, _GREATEST_FRACTION)
        # What the law has been asked, so that its range can be judged.
        self.law_results: list[Friction] = []

    def __getattr__(self, symbol: str) -> Value:
        if symbol in _PROPERTIES:
            return self.saturation[_PROPERTIES[symbol]]
        return getattr(self.case, _OF_THE_CASE[symbol]) if symbol in _OF_THE_CASE else self.case[symbol]

    def apply(self, correlation: Correlation, **known: Value) -> Any:
        return correlation.formula(*(known[s] if s in known else getattr(self, s) for s in correlation.symbols))

    def law(self, G: Value, rho: Value, mu: Value) -> Friction:
        self.law_results.append(self.apply(self.case.law, G=G, rho=rho, mu=mu))
        return self.law_results[-1]

    # Symbols

    def F(self, G: Value, rho: Value, mu: Value) -> Value:
        return self.law(G, rho, mu).gradient

    @property
    def e(self) -> Value:
        return self.case["porosity"]

    @property
    def roughness(self) -> Value:
        return self.case.get("roughness")

    @property
    def q(self) -> Value:
        return self.case["heat_flux"] if self._heat_flux is None else self._heat_flux

    @property
    def has_foam_law(self) -> bool:
        return self.case.law.for_foam

    @property
    def rho_h(self) -> Value:
        return 1 / (self.x / self.rho_g + (1 - self.x) / self.rho_l)

    @property
    def mu_m(self) -> Value:
        return self.apply(self.case.mixture_viscosity)

    @property
    def Re_l(self) -> Value:
        return duct_reynolds(self.G * (1 - self.x), self.D, self.mu_l)

    @property
    def Re_g(self) -> Value:
        return duct_reynolds(self.G * self.x, self.D, self.mu_g)

    @property
    def Lo(self) -> Value:
        return sqrt(self.sigma / (GRAVITY * (self.rho_l - self.rho_g))) / self.D

    @property
    def Fl(self) -> Value:
        return self.liquid_alone.gradient

    @property
    def Fg(self) -> Value:
        return self.F(self.G * self.x, self.rho_g, self.mu_g)

    @property
    def Flo(self) -> Value:
        return self.F(self.G, self.rho_l, self.mu_l)

    @property
    def Fgo(self) -> Value:
        return self.F(self.G, self.rho_g, self.mu_g)

    @property
    def X(self) -> Value:
        # As a reciprocal, which cancels in the 1 / X that models use.
        return self.X_laminar if self.case.layout.martinelli == "laminar" else 1 / sqrt(self.Fg / self.Fl)

    @property
    def X_laminar(self) -> Value:
        return 1 / sqrt(self.mu_g * self.rho_l / (self.mu_l * self.rho_g) * self.x / (1 - self.x))

    # With both phases present

    @property
    def liquid_alone(self) -> Friction:
        return self.law(self.G * (1 - self.x), self.rho_l, self.mu_l)

    @property
    def two_phase_friction(self) -> Value:
        try:
            return self.apply(self.case.model)
        except MissingInput as missing:
            raise MissingInput(f"{missing} (model {self.case.model.name} with law {self.case.law.name})") from None

    @property
    def alpha(self) -> Value:
        return clip(self.apply(self.case.void), _LEAST_FRACTION, _GREATEST_FRACTION)

    @property
    def mixture_density(self) -> Value:
        return self.alpha * self.rho_g + (1 - self.alpha) * self.rho_l

    @property
    def momentum_volume(self) -> Value:
        gas, liquid = self.alpha * self.rho_g, (1 - self.alpha) * self.rho_l
        return (self.x**2 * liquid + (1 - self.x) ** 2 * gas) / (gas * liquid)

    # At any quality

    @property
    def has_one_phase(self) -> Mask:
        return (self.quality <= 0) | (self.quality >= 1)

    def by_region(self, liquid: Value, two_phase: Value, vapour: Value) -> Value:
        return where(self.quality <= 0, liquid, where(self.quality >= 1, vapour, two_phase))

    @property
    def friction(self) -> Value:
        two_phase = self.two_phase_friction
        return when(self.has_one_phase, lambda: self.only_phase.gradient, two_phase)

    @property
    def only_phase(self) -> Friction:
        """The law's result where the quality leaves just one phase."""
        is_liquid = self.quality <= 0
        return self.law(self.G, where(is_liquid, self.rho_l, self.rho_g), where(is_liquid, self.mu_l, self.mu_g))

    @property
    def void_fraction(self) -> Value:
        return self.by_region(0.0, self.alpha, 1.0)
