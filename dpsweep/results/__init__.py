"""Labelled results: datasets, Zarr stores, summaries and pictures."""
