"""Compiled numerics. Nothing here knows of xarray, dask, CoolProp or studies."""
