"""The correlations. Importing a file of them declares them."""

from . import duct_laws, foam_laws, models, viscosities, voids
from .declaration import CATALOGUE, LAWS, MODELS, VISCOSITIES, VOIDS, Correlation, Friction, Limit
from .foams import FOAMS

__all__ = [
    "CATALOGUE",
    "FOAMS",
    "LAWS",
    "MODELS",
    "VISCOSITIES",
    "VOIDS",
    "Correlation",
    "Friction",
    "Limit",
    "duct_laws",
    "foam_laws",
    "models",
    "viscosities",
    "voids",
]
