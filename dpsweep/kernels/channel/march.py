"""March through the channel from an end whose state is known, in panels that adapt to the flow."""

import math
from enum import IntEnum
from typing import NamedTuple

from ..case import Case
from ..vector import Mask, Value, choose, clip, is_nan, maximum, minimum, negate, repeat_while, when, where
from .panel import Panel, Start
from .regions import CHOKING_FROM, LIQUID, REGIONS, TWO_PHASE, VAPOUR, Region
from .solution import ByRegion
from .thermodynamics import Isobar

# As fractions of the whole length.
_SHORTEST_PANEL, _NARROWEST_TRIAL = 1e-11, 1e-9
_MOST_PANELS = 500
_NEGLIGIBLE = 1e-6  # of the whole drop
_LARGEST_JUMP = 0.01  # of the pressure
# A march that stalls with a choking margin below this has stalled because of it.
_NEAR_CHOKING = 0.1


class Outcome(IntEnum):
    SOLVED = 0
    TRY_AGAIN = 1
    NO_PROPERTIES = 2
    CHOKED = 3
    NOT_CONVERGED = 4
    SATURATED_INLET = 5


class Extent(NamedTuple):
    """Of the two-phase length."""

    least_quality: Value = math.inf
    most_quality: Value = -math.inf
    least_pressure: Value = math.inf
    most_pressure: Value = -math.inf

    def including(self, quality: Value, pressure: Value) -> "Extent":
        return Extent(
            minimum(self.least_quality, quality),
            maximum(self.most_quality, quality),
            minimum(self.least_pressure, pressure),
            maximum(self.most_pressure, pressure),
        )


class Progress(NamedTuple):
    pressure: Value
    total_pressure: Value
    region: Value
    width: Value  # of the next trial panel
    outcome: Value
    distance: Value = 0.0
    friction: ByRegion = ByRegion()
    lengths: ByRegion = ByRegion()
    gravity: Value = 0.0
    extent: Extent = Extent()
    size: Value = 0.0  # of the drop so far
    scale: Value = 0.0  # of the whole drop, as far as trial panels have shown it
    attempts: Value = 0.0
    # At the place reached: the choking margin, friction and gravity, and the share of dx/dz due to flashing.
    margin: Value = 1.0
    gradient: Value = 0.0
    flashing_share: Value = 0.0


class March:
    def __init__(
        self,
        case: Case,
        direction: int,
        enthalpy: Value,
        enthalpy_rise: Value,
        may_subdivide: Mask,
        strictness: Value,
    ) -> None:
        """`direction` is 1 from the inlet and -1 from the outlet; `enthalpy` is at that end."""
        self.case, self.direction, self.enthalpy = case, direction, enthalpy
        self.may_subdivide, self.strictness = may_subdivide, strictness
        self.enthalpy_gradient = direction * enthalpy_rise / case["length"]
        self.heat_flux = enthalpy_rise * case.mass_flux * case.area / (case.heated_perimeter * case["length"])
        before, after = (case.get("inlet_length"), case.get("outlet_length"))[::direction]
        self.heated_from, self.heated_to = before, before + case["length"]
        self.length = self.heated_to + after

    def run(self, pressure: Value, momentum_flux: Value) -> Progress:
        isobar = Isobar(self.case, pressure)
        quality = isobar.quality(self.enthalpy)
        region = where(quality <= 0, LIQUID, where(quality >= 1, VAPOUR, TWO_PHASE))
        outcome = where(is_nan(quality + momentum_flux), Outcome.NO_PROPERTIES, Outcome.SOLVED)

        def through_each_region(state: Progress) -> Progress:
            # In the order that a boiling flow meets them, so that one pass often finishes the march.
            for kind in REGIONS[:: self.direction]:
                state = self._advance_in(kind, state)
            return state

        least_drop = isobar.flow(quality).Flo * self.length / 2
        start = Progress(pressure, pressure + momentum_flux, region, self.length, outcome, scale=least_drop)
        return repeat_while(self._unfinished, through_each_region, start)

    def _unfinished(self, state: Progress) -> Mask:
        return (state.outcome == Outcome.SOLVED) & (state.distance < self.length)

    def _advance_in(self, kind: int, state: Progress) -> Progress:
        return when(self._unfinished(state) & (state.region == kind), lambda: self._try_panel(kind, state), state)

    def _try_panel(self, kind: int, state: Progress) -> Progress:
        before, after = state.distance < self.heated_from, state.distance >= self.heated_to
        section_end = where(before, self.heated_from, where(after, self.length, self.heated_to))
        room = section_end - state.distance
        heated_distance = clip(state.distance - self.heated_from, 0, self.case["length"])
        region = Region(self.case, kind, where(before | after, 0.0, self.heat_flux))
        start = Start(
            pressure=state.pressure,
            total_pressure=state.total_pressure,
            enthalpy=self.enthalpy + self.enthalpy_gradient * heated_distance,
            direction=self.direction,
            enthalpy_gradient=where(before | after, 0.0, self.enthalpy_gradient),
            shortest=_SHORTEST_PANEL * self.length,
            longest=minimum(state.width, room),
            scale=state.scale,
            strictness=self.strictness,
        )
        panel = Panel(region, start)
        end = panel.solve()
        span, found, end_pressure = end.span, end.integral, end.profile.end_pressure
        flashing, margin = region.response_to_pressure(
            end_pressure, start.enthalpy + start.enthalpy_gradient * span.length
        )
        at_once = span.leaves_region & (span.length <= start.shortest)
        by_pressure = abs(flashing * found.last_gradient)
        by_heat = abs(panel.heating)

        trusted = end.converged | end.too_rough
        state = state._replace(
            attempts=state.attempts + 1,
            scale=where(trusted, maximum(state.scale, state.size + found.size), state.scale),
        )
        extent = state.extent.including(panel.first.quality, state.pressure).including(span.end_quality, end_pressure)
        onward = state._replace(
            pressure=end_pressure,
            total_pressure=state.total_pressure - self.direction * (found.friction + found.gravity),
            region=where(span.leaves_region, span.end_quality * 2 if kind == TWO_PHASE else TWO_PHASE, kind),
            # A flow that keeps crossing back at once must be turning within the trial width.
            width=where(at_once & (state.attempts > 2), state.width / 2, maximum(state.width, 2 * span.length)),
            distance=where(span.length >= room, section_end, state.distance + span.length),
            friction=state.friction.plus(_only_in(kind, found.friction)),
            lengths=state.lengths.plus(_only_in(kind, where(at_once, 0.0, span.length))),
            gravity=state.gravity + found.gravity,
            extent=choose(at_once, state.extent, extent) if kind == TWO_PHASE else state.extent,
            size=state.size + found.size,
            margin=margin,
            gradient=found.last_gradient,
            flashing_share=by_pressure / maximum(by_pressure + by_heat, 1e-300),
        )
        # Where the void's slope is infinite the pressure can jump, and no panel converges. Total pressure is
        # carried exactly, so a panel whose friction cannot matter may pass, and the next one takes up the search.
        negligible = abs(found.friction) + abs(found.gravity) <= _NEGLIGIBLE * state.scale
        negligible = negligible & (onward.distance < self.length) & (end.residual <= _LARGEST_JUMP * state.pressure)
        accepted = (end.converged & negate(end.too_rough)) | (negligible & (panel.margin > _NEAR_CHOKING))
        tried = where(trusted & negate(at_once), span.length, start.longest)
        state = choose(accepted, onward, state._replace(width=tried / 2))

        tested = maximum(panel.first.quality, where(accepted, span.end_quality, 0.0)) >= CHOKING_FROM
        choked = tested & (minimum(panel.margin, where(accepted, margin, 1.0)) <= 0)
        stalled = (state.width < _NARROWEST_TRIAL * self.length) | (state.attempts >= _MOST_PANELS)
        obstacle = where(
            panel.margin < _NEAR_CHOKING,
            Outcome.CHOKED,
            where(is_nan(end.residual), Outcome.NO_PROPERTIES, Outcome.NOT_CONVERGED),
        )
        outcome = where(stalled, obstacle, where(accepted | self.may_subdivide, Outcome.SOLVED, Outcome.TRY_AGAIN))
        return state._replace(outcome=where(choked, Outcome.CHOKED, outcome))


def _only_in(kind: int, amount: Value) -> ByRegion:
    return ByRegion(*(amount if kind == other else 0.0 for other in REGIONS))
