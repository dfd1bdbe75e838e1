"""The form in which kernels read a fluid: piecewise polynomials, held in plain arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

DEGREE = 10
SUPERHEAT_TERMS = 12
SUPERHEAT_SCALE = 0.2

# Each table's columns, in order, SI. Enthalpies are on CoolProp's reference.
COLUMNS: dict[str, tuple[str, ...]] = {
    # Over ln(pressure). Liquid is at the bubble point and gas at the dew point of that pressure.
    "saturation": (
        "saturation_temperature",
        "dew_temperature",
        "liquid_enthalpy",
        "latent_heat",
        "liquid_density",
        "gas_density",
        "liquid_viscosity",
        "gas_viscosity",
        "surface_tension",
        "liquid_heat_capacity",
        "gas_heat_capacity",
    ),
    # Over the bubble-point temperature.
    "boiling_point": ("log_pressure",),
    # Saturated liquid over its own enthalpy, which stands for subcooled liquid.
    "liquid": ("temperature", "liquid_density", "liquid_viscosity"),
    # Over ln(pressure). With superheat s = h - h_dew and c = SUPERHEAT_SCALE * latent_heat, the columns
    # are power series in y = ln(1 + s/c) / superheat_span, for 0 <= y <= 1:
    #     ln(value / value at the dew point) = y * sum(column_k * (2y - 1)**k)
    "vapour": (
        "superheat_span",
        *(f"{name}_{k}" for name in ("temperature", "gas_density", "gas_viscosity") for k in range(SUPERHEAT_TERMS)),
    ),
}


@dataclass(frozen=True, eq=False)
class Table:
    """Several functions of one variable, on shared pieces.

    `breaks` ascend, one more than there are pieces. `coefficients[piece, column, k]` multiplies t**k,
    where t runs from -1 to 1 over the piece. NaN coefficients mean that the column has no value there,
    and outside the breaks no column has.
    """

    breaks: NDArray[np.float64]
    coefficients: NDArray[np.float64]

    @cached_property
    def packed(self) -> NDArray[np.float64]:
        """One array: the row count, each row's lower break, then rows of (low, high, middle, 1/half, terms).

        A row of NaN stands at either end, so that a search for any number finds a row.
        """
        edges = np.concatenate([[-np.inf], self.breaks, [np.inf]])
        rows = np.full((len(edges) - 1, 4 + self.coefficients[0].size), np.nan)
        rows[:, 0], rows[:, 1] = edges[:-1], edges[1:]
        rows[1:-1, 2] = (self.breaks[1:] + self.breaks[:-1]) / 2
        rows[1:-1, 3] = 2 / np.diff(self.breaks)
        rows[1:-1, 4:] = self.coefficients.reshape(len(self.coefficients), -1)
        return np.concatenate([[len(rows)], edges[:-1], rows.ravel()])
