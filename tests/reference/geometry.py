"""The duct and the foam in it."""

import math
from dataclasses import dataclass

# Porosity and pore diameter.
FOAM_PRESETS = {
    "ji_xu_30": (0.88, 0.941e-3),
    "ji_xu_60": (0.88, 0.448e-3),
    "ji_xu_90": (0.88, 0.251e-3),
    "dyga_20": (0.934, 1.09e-3),
    "dyga_30": (0.943, 0.71e-3),
    "dyga_40": (0.929, 0.82e-3),
}


@dataclass(frozen=True)
class Duct:
    area: float
    diameter: float
    heated_perimeter: float
    poiseuille_number: float
    roughness: float
    porosity: float | None
    pore_diameter: float | None
    permeability: float | None
    forchheimer_coefficient: float | None


def cross_section(inputs):
    """Area, wetted perimeter and laminar Fanning f Re."""
    if "diameter" in inputs:
        diameter = inputs["diameter"]
        return math.pi * diameter**2 / 4, math.pi * diameter, 16.0
    width, height = inputs["width"], inputs["height"]
    if inputs.get("shape") == "triangle":
        return width * height / 2, width + 2 * math.hypot(width / 2, height), 13.311
    b = min(width, height) / max(width, height)
    poiseuille = 24 * (1 - 1.3553 * b + 1.9467 * b**2 - 1.7012 * b**3 + 0.9564 * b**4 - 0.2537 * b**5)
    return width * height, 2 * (width + height), poiseuille


def read_duct(inputs):
    area, perimeter, poiseuille = cross_section(inputs)
    porosity, pore_diameter = FOAM_PRESETS[inputs["foam"]] if "foam" in inputs else (None, None)
    if "ppi" in inputs:
        pore_diameter = 0.0254 / inputs["ppi"]
    return Duct(
        area=area,
        diameter=4 * area / perimeter,
        heated_perimeter=inputs.get("heated_perimeter", perimeter),
        poiseuille_number=inputs.get("poiseuille_number", poiseuille),
        roughness=inputs.get("roughness", 0.0),
        porosity=inputs.get("porosity", porosity),
        pore_diameter=inputs.get("pore_diameter", pore_diameter),
        permeability=inputs.get("permeability"),
        forchheimer_coefficient=inputs.get("forchheimer_coefficient"),
    )
