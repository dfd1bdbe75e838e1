"""Whole sweeps into a Zarr store."""

import functools
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from zarr.codecs import BloscCodec

import dpsweep

from . import peers, rig

COUNTS = {"mass_flux": 200, "heat_flux": 200, "ppi": 25, "porosity": 20}
AXES = {name: np.linspace(*rig.RANGES[name], count) for name, count in COUNTS.items()}


def numpy_sweep(store):
    """Given dpsweep's codec and chunk size. Broadcasting lets it do once whatever depends on few axes."""
    axes = [
        xr.DataArray(values, {name: values}).chunk({name: 2 if name == "mass_flux" else -1})
        for name, values in AXES.items()
    ]
    drop = xr.apply_ufunc(peers.formulas(np)["channel"], *axes, dask="parallelized", output_dtypes=[float])
    encoding = {"pressure_drop": {"compressors": BloscCodec(cname="lz4", clevel=1, shuffle="shuffle")}}
    drop.to_dataset(name="pressure_drop").to_zarr(store, mode="w", encoding=encoding, consolidated=False)
    return xr.open_zarr(store, consolidated=False)


def our_sweep(store):
    study = dpsweep.Study("channel", rig.FIXED, AXES, ["pressure_drop"])
    return study.run(store, overwrite=True, progress=False)


def test_fixed_sweep(race, tmp_path):
    ours, peer = functools.partial(our_sweep, tmp_path / "ours"), functools.partial(numpy_sweep, tmp_path / "peer")
    drop = ours().pressure_drop
    assert float(abs(drop / peer().pressure_drop - 1).max()) == pytest.approx(0, abs=1e-4)
    race("fixed sweep to Zarr", drop.size, ours, {"NumPy, xarray and dask": peer}, target=2.5, rounds=5)


def test_demo_on_two_workers(race, tmp_path):
    study = dpsweep.Study.from_file(Path(dpsweep.__file__).parent / "examples" / "demo.toml")
    run = functools.partial(study.run, tmp_path / "demo", overwrite=True, progress=False)
    two, one = functools.partial(run, workers=2), functools.partial(run, workers=1)
    race("demo on two workers", two().status.size, two, {"one worker": one}, target=1.7, rounds=5)
