"""Finding a fluid in memory, then on disk, and only then fitting it."""

import importlib.metadata
import io
import threading
from functools import cache
from pathlib import Path

import numpy as np

from .. import disk_cache
from ..errors import InputError
from ..kernels import tables
from .fluid import Fluid

_CACHE_KIND = "fluids"
_loaded: dict[str, Fluid] = {}
_loading = threading.Lock()


def load_fluid(name: str) -> Fluid:
    """The tables of a pure or pseudo-pure fluid, by any of CoolProp's names for it in any letter case."""
    if not isinstance(name, str):
        raise InputError(f"fluid must be a name such as 'Water', not {name!r}")
    key = name.lower()
    if key not in _loaded:
        with _loading:
            if key not in _loaded:
                _loaded[key] = _read_or_fit(name)
    return _loaded[key]


def _read_or_fit(name: str) -> Fluid:
    # repr escapes what cannot be encoded, so that any string reaches the check of names.
    entry = disk_cache.digest(_recipe(), repr(name.lower()))
    if (stored := disk_cache.load(_CACHE_KIND, entry)) is not None:
        return _from_bytes(stored)

    # Importing CoolProp takes seconds, which a warm cache must not pay.
    from .fitting import fit_fluid
    from .names import canonical_name

    fluid = fit_fluid(canonical_name(name))
    disk_cache.save(_CACHE_KIND, entry, _to_bytes(fluid))
    return fluid


@cache
def _recipe() -> str:
    """A digest of all that decides the tables, besides the fluid."""
    sources = disk_cache.digest_of_sources(Path(__file__).parent, Path(tables.__file__))
    return disk_cache.digest(importlib.metadata.version("CoolProp"), sources)


def _to_bytes(fluid: Fluid) -> bytes:
    buffer = io.BytesIO()
    np.savez(
        buffer,
        allow_pickle=False,
        name=fluid.name,
        missing=np.array(sorted(fluid.missing), dtype=str),
        pressure_range=fluid.pressure_range,
        temperature_range=fluid.temperature_range,
        **{f"{key}_breaks": table.breaks for key, table in fluid.tables.items()},
        **{f"{key}_coefficients": table.coefficients for key, table in fluid.tables.items()},
    )
    return buffer.getvalue()


def _from_bytes(stored: bytes) -> Fluid:
    with np.load(io.BytesIO(stored), allow_pickle=False) as arrays:
        return Fluid(
            name=arrays["name"].item(),
            missing=frozenset(arrays["missing"].tolist()),
            pressure_range=tuple(arrays["pressure_range"].tolist()),
            temperature_range=tuple(arrays["temperature_range"].tolist()),
            tables={
                key: tables.Table(arrays[f"{key}_breaks"], arrays[f"{key}_coefficients"]) for key in tables.COLUMNS
            },
        )
