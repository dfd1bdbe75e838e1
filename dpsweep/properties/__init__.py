"""CoolProp's fluids, turned into plain arrays that kernels read."""

from dpsweep.properties.fluid import Fluid
from dpsweep.properties.loading import load_fluid

__all__ = ["Fluid", "load_fluid"]
