"""Which inputs a correlation reads, found by tracing it."""

from ..vocabulary import INPUTS
from .case import Case, Layout
from .correlations import MODELS, Correlation
from .flow import Flow
from .saturation import Saturation
from .vector.graph import operands_of, trace


def inputs_read(correlation: Correlation) -> list[str]:
    """In a round duct with every property stated, and for a model with its default law."""
    model = correlation if correlation.kind == "model" else MODELS["homogeneous"]
    numbers = {name for name, term in INPUTS.items() if term.unit is not None} - {"poiseuille_number"}
    layout = Layout(
        problem="gradient",
        model=model.name,
        law=correlation.name if correlation.kind == "law" else model.law,
        void=model.void,
        martinelli=model.martinelli,
        mixture_viscosity="mcadams",
        shape="circle",
        local_properties=False,
        numbers=frozenset(numbers),
        has_fluid=False,
        fluid_lacks=frozenset(),
    )
    with trace():
        case = Case(layout)
        flow = Flow(case, Saturation(case, 0.0), case["quality"])
        read = operands_of([flow.Flo if correlation.kind == "law" else flow.apply(correlation)])
    return [name for name in INPUTS if name in read]
