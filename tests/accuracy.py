"""Channels against the slow solver on random draws. `make accuracy` runs many more of them than the tests do."""

import collections
import warnings

import numpy as np

import dpsweep
from dpsweep.kernels.correlations import MODELS

from . import reference
from .reference.draws import channel_layouts, draw_channel
from .rigs import EXTRAPOLATED, magnitude

TOLERANCES = {"fixed": 1e-4, "local": 1e-3}


def compared(layout, count, seed):
    """For each draw: its inputs, our result, and the slow solver's result or else the error that it raised."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        inputs = draw_channel(rng, layout)
        try:
            expected = reference.channel(**inputs)
        except reference.NoSolution as error:
            expected = error
        if not isinstance(expected, dict) or not _is_on_a_knife_edge(inputs, expected):
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "outlet_temperature of superheated")
                yield inputs, dpsweep.channel(**inputs), expected


def _is_on_a_knife_edge(inputs, expected):
    """Heat that gives a quality of exactly 1: rounding then picks the side of a jump that some models make there."""
    return "outlet_quality" not in inputs and abs(expected["outlet_quality"] - 1) < 1e-9


def main():
    for properties, count in (("fixed", 300), ("local", 40)):
        errors, outcomes = [], collections.Counter()
        layouts = [layout for model in MODELS for layout in channel_layouts(model, properties)]
        for seed, layout in enumerate(layouts):
            for _, result, expected in compared(layout, count, [1, seed]):
                flag, solved = int(result.status) & ~EXTRAPOLATED, isinstance(expected, dict)
                outcomes["solved" if solved else type(expected).__name__, flag] += 1
                if solved and not flag:
                    errors.append(abs(result.pressure_drop - expected["pressure_drop"]) / magnitude(expected))
        median, high, worst = np.quantile(errors, [0.5, 0.99, 1])
        print(f"{properties}: {len(errors):,} compared; median {median:.0e}, 99 % {high:.0e}, worst {worst:.1e}")
        for (theirs, ours), number in outcomes.most_common():
            print(f"    slow solver {theirs}, status {ours}: {number:,}")


if __name__ == "__main__":
    main()
