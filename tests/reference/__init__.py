"""A slow, scalar implementation of the physics that shares no code with dpsweep."""

from .channels import channel
from .errors import Choked, NoProperties, NoSolution
from .gradients import gradient

__all__ = ["Choked", "NoProperties", "NoSolution", "channel", "gradient"]
