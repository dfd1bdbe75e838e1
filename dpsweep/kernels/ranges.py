"""Flag points that lie outside the fitted range of the model, its law or its void fraction."""

from collections.abc import Mapping, Sequence

from ..status import Status
from .case import Case, MissingInput
from .correlations import Limit
from .flow import Flow
from .vector import Mask, Value, any_of, clip, negate

# A value, and the points for which it counts.
Sample = tuple[Value, Mask]


def flag_extrapolation(
    case: Case,
    extremes: Sequence[Flow],
    outlet_quality: Value,
    known: Mapping[str, Value],
    reynolds_numbers: Sequence[Sample] = (),
) -> None:
    """`extremes` are the ends of the two-phase length, and `known` holds inputs that the solution supplied.

    `reynolds_numbers` are the law's at further places.
    """
    judged = set()
    for correlation in (case.model, case.law, case.void):
        for limit in correlation.limits:
            if limit in judged:
                continue
            judged.add(limit)
            if limit.quantity in known:
                samples: list[Sample] = [(known[limit.quantity], True)]
            else:
                samples = [sample for flow in extremes for sample in _samples(flow, limit.quantity)]
            if limit.quantity == "reynolds_number":
                samples += reynolds_numbers
            # Boiling has to start from zero, so a lower limit on quality binds only at the outlet.
            lowest = [(clip(outlet_quality, 0, 1), True)] if limit.quantity == "quality" else samples
            below = any_of(limit.is_below(value) & counts for value, counts in lowest)
            above = any_of(limit.is_above(value) & counts for value, counts in samples)
            case.flag(Status.EXTRAPOLATED, below | above, _describe(limit, f"{correlation.kind} {correlation.name}"))


def _describe(limit: Limit, owner: str) -> str:
    return f"outside the fitted range of {owner}: {limit}"


def _samples(flow: Flow, quantity: str) -> list[Sample]:
    case = flow.case
    match quantity:
        case "reynolds_number":
            one_phase = flow.has_one_phase
            flow.law_results.clear()
            _ = flow.two_phase_friction
            both = [(result.reynolds_number, negate(one_phase)) for result in flow.law_results]
            return [*both, (flow.only_phase.reynolds_number, one_phase)]
        case "quality":
            return [(flow.x, True)]
        case "gas_mass_flux":
            return [(case.mass_flux * flow.x, True)]
        case "density_ratio":
            return [(flow.rho_l / flow.rho_g, True)]
    try:
        return [(getattr(case, quantity) if hasattr(Case, quantity) else case[quantity], True)]
    except MissingInput:  # a limit on something that this problem does not state
        return []
