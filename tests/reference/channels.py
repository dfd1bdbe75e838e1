"""The pressure drop of one channel."""

from . import fixed, local
from .flow import Flow


def channel(**inputs):
    """Every channel output, with `outlet_temperature` left out where it is undefined.

    `choke_margin` is the least 1 + G^2 dvm/dp met at x >= 1e-3, or 1 where there is none.
    """
    follows_pressure = "fluid" in inputs and inputs.get("properties", "local") == "local"
    return (local if follows_pressure else fixed).solve(Flow(inputs))
