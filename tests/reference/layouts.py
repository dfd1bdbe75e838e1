"""Fixed sets of input names and choices, few per model, that between them cover every option."""

import random
from dataclasses import dataclass

from .geometry import FOAM_PRESETS
from .laws import FOAM_LAWS, LAWS
from .mixtures import MIXTURE_VISCOSITIES, VOIDS
from .models import MODELS, chosen_law
from .properties import STATED_PROPERTIES

LAYOUTS_PER_MODEL = 4

# An option is a tuple of the names of drawn inputs and of (name, choice) pairs.
LAW_OPTIONS = [
    *[(("friction", law),) for law in LAWS],
    *[(("foam_friction", law),) for law in FOAM_LAWS],
]
FOAM_MODEL_LAW_OPTIONS = [
    (("foam_friction", "ergun"),),
    (("friction", "liu"),),
    (("friction", "forchheimer"),),
]
MARTINELLI_OPTIONS = [(), (("martinelli", "ratio"),), (("martinelli", "laminar"),)]
VOID_OPTIONS = [(("void", void),) for void in VOIDS]
SHAPE_OPTIONS = [("diameter",), ("width", "height"), (("shape", "triangle"), "width", "height")]
FOAM_OPTIONS = [
    ("porosity", "ppi"),
    ("porosity", "pore_diameter"),
    ("porosity", "ppi", "pore_diameter"),
    *[(("foam", preset),) for preset in FOAM_PRESETS],
]
PROPERTY_OPTIONS = [
    *[("fluid",)] * 5,
    ("fluid", "liquid_viscosity", "gas_density", "surface_tension"),
    ("fluid", "liquid_density", "gas_viscosity", "latent_heat"),
    ("fluid", "liquid_heat_capacity"),
    ("fluid", "liquid_heat_capacity", "latent_heat"),
    STATED_PROPERTIES,
]
FLOW_OPTIONS = [("mass_flux",), ("mass_flux",), ("mass_flow",)]
SHARED_OPTIONS = {
    "shape": SHAPE_OPTIONS,
    "properties": PROPERTY_OPTIONS,
    "flow": FLOW_OPTIONS,
    "inclination": [(), ("inclination",)],
}
GRADIENT_OPTIONS = {"state": [("quality", "pressure"), ("quality", "saturation_temperature")]}
CHANNEL_OPTIONS = {
    "conditions": [
        ("length", heat, inlet, pressure)
        for heat in ("heat_flux", "heat_rate", "outlet_quality")
        for inlet in ("inlet_temperature", "inlet_subcooling", "inlet_quality")
        for pressure in ("inlet_pressure", "outlet_pressure")
    ],
    "unheated": [(), ("inlet_length",), ("outlet_length",), ("inlet_length", "outlet_length")],
    "ends": [(), ("contraction_loss", "expansion_recovery")],
    "perimeter": [(), ("heated_perimeter",)],
}


@dataclass(frozen=True)
class Layout:
    """The string choices, and the names whose values are drawn (`fluid` among them)."""

    name: str
    choices: dict
    drawn: frozenset

    def __str__(self):
        return self.name


def gradient_layouts(model):
    return layouts(model, "gradient", {}, GRADIENT_OPTIONS)


def channel_layouts(model, properties):
    return layouts(model, properties, {"properties": properties}, CHANNEL_OPTIONS)


def layouts(model, kind, choices, options):
    count = len(MIXTURE_VISCOSITIES) if model == "homogeneous" else LAYOUTS_PER_MODEL
    return [layout(model, kind, index, choices, options) for index in range(count)]


def layout(model, kind, index, choices, options):
    choices, drawn = {"model": model, **choices}, set()
    model_number = list(MODELS).index(model)
    turn = LAYOUTS_PER_MODEL * model_number + index

    def add(option):
        choices.update(item for item in option if isinstance(item, tuple))
        drawn.update(item for item in option if isinstance(item, str))

    def deal(topic, deck, turn=turn):
        """Shuffling each deck on its own covers all of it without tying it to the others."""
        rounds, position = divmod(turn, len(deck))
        add(random.Random(f"{kind} {topic} {rounds}").sample(deck, len(deck))[position])

    # Each model's first layout keeps all of its defaults.
    if index:
        variant = (LAYOUTS_PER_MODEL - 1) * model_number + index - 1
        deal("law", FOAM_MODEL_LAW_OPTIONS if MODELS[model].for_foam else LAW_OPTIONS, variant)
        deal("martinelli", MARTINELLI_OPTIONS, variant)
        deal("void", VOID_OPTIONS, variant)
        if model == "homogeneous":
            choices["mixture_viscosity"] = list(MIXTURE_VISCOSITIES)[index]
    for topic, deck in (SHARED_OPTIONS | options).items():
        deal(topic, deck)

    law = chosen_law(choices)
    if law in FOAM_LAWS:
        deal("foam", FOAM_OPTIONS)
    elif index == 2:
        drawn.add("poiseuille_number")
    if law == "forchheimer":
        drawn |= {"permeability", "forchheimer_coefficient"}
    if law == "colebrook" and index:
        drawn.add("roughness")
    if model == "chisholm_laird":
        drawn.add("chisholm_c")
    if "fluid" not in drawn:
        drawn = drawn - {"pressure"} | {"saturation_temperature"}
    return Layout(f"{model}-{kind}-{index}", choices, frozenset(drawn))
