"""The inputs that are names: what each can be, and the layout of the problem that they choose."""

from collections.abc import Collection, Mapping

from ..errors import InputError, suggest
from ..kernels.case import Layout, MissingInput
from ..kernels.correlations import FOAMS, LAWS, MODELS, VISCOSITIES, VOIDS
from ..properties import Fluid, load_fluid
from ..vocabulary import INPUTS

CHOICES: dict[str, Collection[str]] = {
    "model": MODELS,
    "friction": LAWS,
    "foam_friction": LAWS,
    "martinelli": ("ratio", "laminar"),
    "mixture_viscosity": VISCOSITIES,
    "void": VOIDS,
    "properties": ("local", "fixed"),
    "shape": ("circle", "rectangle", "triangle"),
    "foam": FOAMS,
}
_FOAM_INPUTS = {
    "porosity",
    "ppi",
    "pore_diameter",
    "cell_diameter",
    "permeability",
    "forchheimer_coefficient",
}


def is_choice(name: str) -> bool:
    return INPUTS[name].unit is None


def read_choice(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be one name, not {type(value).__name__}; to vary it, make it a study's axis")
    if name == "fluid":
        load_fluid(value.strip())
        return value.strip()
    choice = value.strip().lower()
    if choice not in CHOICES[name]:
        raise InputError(f"{name} {value!r} is unknown{suggest(choice, CHOICES[name])}")
    return choice


def choose_layout(problem: str, choices: Mapping[str, str], numbers: Collection[str], fluid: Fluid | None) -> Layout:
    if "model" not in choices:
        raise MissingInput(f"model is missing: choose from {', '.join(MODELS)}")
    model = MODELS[choices["model"]]
    return Layout(
        problem=problem,
        model=model.name,
        law=_law(choices, numbers),
        void=choices.get("void", model.void),
        martinelli=choices.get("martinelli", model.martinelli),
        mixture_viscosity=choices.get("mixture_viscosity", "mcadams"),
        shape=_shape(choices, numbers),
        # Stated properties are constant, so without a fluid the two modes are the same.
        local_properties=problem == "channel" and fluid is not None and choices.get("properties") != "fixed",
        numbers=frozenset(numbers),
        has_fluid=fluid is not None,
        fluid_lacks=fluid.missing if fluid else frozenset(),
    )


def _law(choices: Mapping[str, str], numbers: Collection[str]) -> str:
    model = MODELS[choices["model"]]
    if "foam_friction" in choices and not model.for_foam:
        return choices["foam_friction"]
    if "friction" in choices:
        return choices["friction"]
    if not model.for_foam and not _FOAM_INPUTS.isdisjoint(numbers):
        foam_laws = ", ".join(name for name, law in LAWS.items() if law.for_foam)
        raise InputError(
            f"model {model.name} is for open ducts and a foam is given, so name a foam law "
            f"as friction or foam_friction: {foam_laws}"
        )
    return model.law


def _shape(choices: Mapping[str, str], numbers: Collection[str]) -> str:
    if not {"diameter", "width", "height"} & set(numbers):
        raise MissingInput("the duct is missing: give diameter, or width and height")
    shape = choices.get("shape", "circle" if "diameter" in numbers else "rectangle")
    for name in ("diameter",) if shape == "circle" else ("width", "height"):
        if name not in numbers:
            raise MissingInput(f"{name} is missing: the shape is a {shape}")
    return shape
