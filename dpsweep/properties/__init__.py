"""CoolProp's fluids, turned into plain arrays that kernels read."""

from .fluid import Fluid
from .loading import load_fluid

__all__ = ["Fluid", "load_fluid"]
