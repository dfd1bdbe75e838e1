"""How a correlation is declared. Dispatch, range flags, `dpsweep models` and the docs all derive from this.

A formula is a plain function. Its parameters name the symbols that it reads (see `kernels.flow.Flow`) or
inputs; its keyword-only parameters are its named coefficients; its docstring holds its equations and caveats.
"""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar

from ...vocabulary import INPUTS, Term, after_number
from ..vector import Mask, Value

Formula = TypeVar("Formula", bound=Callable[..., Any])
Evidence = Literal["primary", "second-hand", "reconstructed", "unverified"]

# So that a limit reached by arithmetic, such as the end of an axis, is inside it.
_ROUNDING = 1e-9

# Quantities that a range can limit, besides the inputs.
_LIMITED = {
    "hydraulic_diameter": "m",
    "gas_mass_flux": "kg/(m^2*s)",
    "density_ratio": "1",
    "reynolds_number": "1",
}


@dataclass(frozen=True)
class Limit:
    """One quantity's fitted range."""

    quantity: str
    low: float = -math.inf
    high: float = math.inf

    def is_below(self, value: Value) -> Mask:
        return self.low > -math.inf and value < self.low - _ROUNDING * abs(self.low)

    def is_above(self, value: Value) -> Mask:
        return self.high < math.inf and value > self.high + _ROUNDING * abs(self.high)

    @property
    def unit(self) -> str:
        return after_number(_LIMITED.get(self.quantity) or INPUTS[self.quantity].unit)

    def __str__(self) -> str:
        if self.low == -math.inf or self.high == math.inf:
            side, edge = ("up to", self.high) if self.low == -math.inf else ("from", self.low)
            return f"{self.quantity} {side} {edge:g}{self.unit}"
        return f"{self.quantity} {self.low:g} to {self.high:g}{self.unit}"


def one_porosity(tested: float) -> Limit:
    return Limit("porosity", tested - 0.02, tested + 0.02)


def one_duct(hydraulic_diameter: float) -> Limit:
    return Limit("hydraulic_diameter", hydraulic_diameter / 2, hydraulic_diameter * 2)


def one_fluid(liquid_density: float, gas_density: float) -> Limit:
    ratio = round(liquid_density / gas_density)
    return Limit("density_ratio", ratio / 2, ratio * 2)


class Friction(NamedTuple):
    """What a single-phase law returns."""

    gradient: Value
    reynolds_number: Value
    factor: Value


@dataclass(frozen=True, kw_only=True, eq=False)
class Correlation:
    kind: str
    name: str
    formula: Callable[..., Any]
    source: str
    evidence: Evidence
    fitted_on: str = "not stated"
    limits: tuple[Limit, ...] = ()
    authors_error: str = "not stated"
    for_foam: bool = False
    inputs: tuple[Term, ...] = ()  # its own, beyond the vocabulary's
    # A model's defaults.
    law: str = ""
    void: str = "zivi"
    martinelli: str = "ratio"

    @cached_property
    def symbols(self) -> tuple[str, ...]:
        return tuple(p.name for p in self._parameters if p.kind is not p.KEYWORD_ONLY)

    @property
    def coefficients(self) -> dict[str, float]:
        return {p.name: p.default for p in self._parameters if p.kind is p.KEYWORD_ONLY}

    @property
    def fitted_range(self) -> str:
        return "; ".join(map(str, self.limits)) or "not stated"

    @property
    def description(self) -> str:
        return inspect.getdoc(self.formula) or ""

    @property
    def _parameters(self) -> list[inspect.Parameter]:
        return list(inspect.signature(self.formula).parameters.values())


MODELS: dict[str, Correlation] = {}
LAWS: dict[str, Correlation] = {}
VOIDS: dict[str, Correlation] = {}
VISCOSITIES: dict[str, Correlation] = {}
CATALOGUE = {"model": MODELS, "law": LAWS, "void": VOIDS, "mixture viscosity": VISCOSITIES}


def _declarer(kind: str) -> Callable[..., Callable[[Formula], Formula]]:
    def declare(**facts: Any) -> Callable[[Formula], Formula]:
        def register(formula: Formula) -> Formula:
            correlation = Correlation(kind=kind, name=formula.__name__, formula=formula, **facts)
            CATALOGUE[kind][correlation.name] = correlation
            INPUTS.update({term.name: term for term in correlation.inputs})
            return formula

        return register

    return declare


# Decorators, which take the fields of `Correlation`.
model, law, void, mixture_viscosity = map(_declarer, CATALOGUE)
