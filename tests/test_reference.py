"""The reference implementation against the check rows, which another implementation computed, and itself."""

import json
from pathlib import Path

import numpy as np
import pytest

from tests.reference import Choked, NoProperties, channel, gradient
from tests.reference.balance import DROPS, LENGTHS
from tests.reference.draws import channel_layouts, draw_channel, draw_gradient, gradient_layouts
from tests.reference.laws import LAWS
from tests.reference.layouts import CHANNEL_OPTIONS, FOAM_OPTIONS, LAW_OPTIONS, SHARED_OPTIONS, VOID_OPTIONS
from tests.reference.models import MODELS, chosen_law
from tests.reference.properties import STATED_PROPERTIES

FLASHING_TUBE = {
    "model": "homogeneous",
    "fluid": "Water",
    "diameter": 2e-3,
    "length": 0.2,
    "mass_flux": 560.0,
}


def covered_rows(name):
    lines = (Path(__file__).parent / "checks" / f"{name}.jsonl").read_text().splitlines()
    return [
        pytest.param(row["inputs"], row["expected"], id=f"{number}-{row['inputs']['model']}")
        for number, row in enumerate(map(json.loads, lines), start=1)
        if row["inputs"]["model"] in MODELS and chosen_law(row["inputs"]) in LAWS
    ]


def assert_same_channel(first, second, tolerance):
    drop_scale = sum(abs(first[name]) for name in DROPS)
    for name in ("pressure_drop", *DROPS):
        assert second[name] == pytest.approx(first[name], abs=tolerance * drop_scale), name
    length = sum(first[name] for name in LENGTHS)
    for name in LENGTHS:
        assert second[name] == pytest.approx(first[name], abs=10 * tolerance * length), name


@pytest.mark.parametrize(("inputs", "expected"), covered_rows("gradient"))
def test_gradient_matches_check_row(inputs, expected):
    result = gradient(**inputs)
    assert {name: result[name] for name in expected} == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("inputs", "expected"), covered_rows("channel"))
def test_channel_matches_check_row(inputs, expected):
    result = channel(**inputs)
    tolerance = 2e-6 if inputs.get("properties") == "local" else 1e-9
    assert {name: result[name] for name in expected} == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize("model", MODELS)
def test_marching_matches_quadrature_when_every_property_is_stated(model):
    properties = (1200.0, 25.0, 2.2e-4, 1.2e-5, 0.009, 1.85e5, 1400.0)
    inputs = dict(zip(STATED_PROPERTIES, properties, strict=True)) | {
        "model": model,
        "diameter": 4e-3,
        "length": 0.02,
        "inlet_length": 0.005,
        "outlet_length": 0.005,
        "inclination": 40.0,
        "contraction_loss": 0.6,
        "expansion_recovery": 0.2,
        "chisholm_c": 8.0,
        "mass_flux": 150.0,
        "inlet_quality": 0.01,
        "outlet_quality": 1.05,
        "outlet_pressure": 5e5,
        # With so small a heat capacity the moving boiling point does not move the quality.
        "liquid_heat_capacity": 1e-6,
    }
    if MODELS[model].for_foam:
        inputs |= {"foam": "ji_xu_30", "mass_flux": 30.0}
    assert_same_channel(channel(**inputs), channel(**inputs, fluid="R134a", properties="local"), 1e-6)


@pytest.mark.parametrize(
    "conditions",
    [
        {"inlet_quality": 0.0, "heat_flux": 0.0},
        {"inlet_temperature": 378.0, "heat_flux": 0.0, "length": 3.0},
        {"inlet_temperature": 450.0, "outlet_quality": 0.5, "mass_flux": 100.0},
        {"inlet_subcooling": 5.0, "outlet_quality": 0.2},
    ],
    ids=["saturated", "flashing", "superheated", "nearly-choked"],
)
def test_either_end_pressure_gives_the_same_channel(conditions):
    inputs = FLASHING_TUBE | conditions
    from_outlet = channel(**inputs, outlet_pressure=1.15e5)
    assert from_outlet["two_phase_length"] > 0
    assert_same_channel(from_outlet, channel(**inputs, inlet_pressure=from_outlet["inlet_pressure"]), 1e-5)


def test_failed_first_shot_is_not_choking():
    inputs = FLASHING_TUBE | {"inlet_subcooling": 5.0, "outlet_quality": 0.2}
    from_outlet = channel(**inputs, outlet_pressure=1.15e5)
    assert 0 < from_outlet["choke_margin"] < 0.1
    with pytest.raises(Choked):
        channel(**inputs, inlet_pressure=0.99 * from_outlet["inlet_pressure"])


@pytest.mark.parametrize(
    "conditions",
    [{"outlet_pressure": 5e4}, {"inlet_pressure": 1.2e5}, {"inlet_pressure": 5e4, "properties": "fixed"}],
    ids=["critical-outlet", "critical-inside", "zero-pressure"],
)
def test_choked(conditions):
    with pytest.raises(Choked):
        channel(**FLASHING_TUBE, inlet_quality=0.0, outlet_quality=0.3, **conditions)


@pytest.mark.parametrize(
    "conditions",
    [{"outlet_pressure": 3e7, "heat_flux": 0.0}, {"outlet_pressure": 1e5, "heat_flux": -1e6}],
    ids=["supercritical", "frozen"],
)
def test_no_properties(conditions):
    with pytest.raises(NoProperties):
        channel(**FLASHING_TUBE, inlet_subcooling=10.0, **conditions)


@pytest.mark.parametrize("properties", ["fixed", "local"])
def test_channel_layouts_cover_every_option(properties):
    layouts = [layout for model in MODELS for layout in channel_layouts(model, properties)]
    contents = [{*layout.drawn, *layout.choices.items()} for layout in layouts]
    for deck in (LAW_OPTIONS, VOID_OPTIONS, *SHARED_OPTIONS.values(), *CHANNEL_OPTIONS.values()):
        for option in deck:
            assert any(content.issuperset(option) for content in contents), option


def test_layouts_cover_every_foam():
    layouts = [
        layout
        for model in MODELS
        for layout in gradient_layouts(model) + channel_layouts(model, "fixed") + channel_layouts(model, "local")
    ]
    for option in FOAM_OPTIONS:
        assert any({*layout.drawn, *layout.choices.items()}.issuperset(option) for layout in layouts), option


@pytest.mark.parametrize("model", MODELS)
def test_draws_keep_their_layout(model):
    rng = np.random.default_rng(0)
    for layout in gradient_layouts(model):
        inputs = draw_gradient(rng, layout)
        assert inputs.keys() == layout.drawn | layout.choices.keys()
        assert gradient(**inputs)["friction_gradient"] > 0
    for layout in channel_layouts(model, "fixed") + channel_layouts(model, "local"):
        assert draw_channel(rng, layout).keys() == layout.drawn | layout.choices.keys()
