"""A fluid as the rest of the package sees it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..kernels.tables import Table


@dataclass(frozen=True, eq=False)
class Fluid:
    """One fluid's fitted properties, in SI."""

    name: str
    """CoolProp's canonical name."""
    missing: frozenset[str]
    """The saturation columns that have no value at any pressure."""
    pressure_range: tuple[float, float]
    """What the saturation table covers."""
    temperature_range: tuple[float, float]
    """What the boiling_point table covers."""
    tables: Mapping[str, Table] = field(repr=False)
    """One for each key of `COLUMNS`."""
