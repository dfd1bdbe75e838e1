"""One panel of the march with local properties: collocation at Gauss nodes, solved by fixed-point sweeps.

The unknowns are the pressures at the nodes, and the panel's own length where it must stop at the end of its
region or at a change of branch. "Total" pressure is p + G^2 vm, whose gradient is friction and gravity alone.
"""

import math
from typing import NamedTuple

from ..vector import Mask, Value, clip, for_each, is_nan, maximum, minimum, negate, repeat_while, where
from .quadrature import Nodes, Rule, first_crossing, grazes
from .regions import LIQUID, TWO_PHASE, Region
from .thermodynamics import Isobar

_RULES = (Rule(5), Rule(7), Rule(5))
# These keep the error well under 1e-3; docs/method.md says how that was measured.
_TAIL_TOLERANCE = 5e-3
_SWEEP_TOLERANCE = 2e-4
_SWITCH_TOLERANCE = 1e-4
# A small panel's error is weighed against this share of the whole drop.
_LEAST_SHARE = 0.03
_MOST_SWEEPS = 9
_ROUNDING = 1e-14


class Start(NamedTuple):
    pressure: Value
    total_pressure: Value
    enthalpy: Value
    direction: int  # 1 with the flow, -1 against it
    enthalpy_gradient: Value  # in that direction
    shortest: Value
    longest: Value
    scale: Value  # of the whole drop, as far as it is known
    strictness: Value  # multiplies the tolerances


class Integral(NamedTuple):
    """What a sweep found, for a panel of the length that the next sweep would try."""

    friction: Value = 0.0
    gravity: Value = 0.0
    size: Value = 0.0
    last_gradient: Value = 0.0


class Sweep(NamedTuple):
    length: Value
    leaves_region: Mask
    end_quality: Value
    end_pressure: Value
    pressures: tuple[Value, ...]
    nodes: Nodes
    slope: Value  # of total pressure against pressure, which makes each sweep nearly a Newton step
    imbalance: Value = 0.0  # of total pressure at the end
    integral: Integral = Integral()
    residual: Value = math.inf
    sweeps: Value = 0.0
    converged: Mask = False
    too_rough: Mask = False


class Panel:
    def __init__(self, region: Region, start: Start) -> None:
        self.region, self.start, self.rule = region, start, _RULES[region.kind]
        self._isobar = Isobar(region.case, start.pressure)
        self.quality = self._isobar.quality(start.enthalpy)
        self.flashing, self.margin = region.response_to_pressure(start.pressure, start.enthalpy)
        self._slope = where(self.margin > 0, self.margin, 0.5)
        self._first = region.terms(start.pressure, start.enthalpy)

    def solve(self) -> Sweep:
        def unfinished(state: Sweep) -> Mask:
            return negate(state.converged | state.too_rough | is_nan(state.residual)) & (state.sweeps < _MOST_SWEEPS)

        return repeat_while(unfinished, self._sweep, self._prediction())

    def _prediction(self) -> Sweep:
        """A first guess from the properties at the start."""
        start, region, x0 = self.start, self.region, self.quality
        heating = start.enthalpy_gradient / self._isobar.latent_heat
        typical = self._first
        if region.kind == TWO_PHASE:
            midway = (clip(x0, 0, 0.98) + clip(x0 + heating * start.longest, 0, 0.98)) / 2
            typical = region.terms(start.pressure, start.enthalpy, midway)
        fall = start.direction * (typical.friction + typical.gravity)
        length, leaves, end_quality = self._cut(start.longest, x0 + (heating - self.flashing * fall) * start.longest)
        change = -fall * length
        if region.kind == TWO_PHASE:
            end = region.terms(start.pressure, start.enthalpy, end_quality)
            change = change - (end.momentum_flux - self._first.momentum_flux)
        change = maximum(change, -0.5 * start.pressure)
        nodes = self._nodes(end_quality)
        pressures = tuple(start.pressure + change * position for position in nodes.positions)
        return Sweep(length, leaves, end_quality, start.pressure + change, pressures, nodes, self._slope)

    def _cut(self, length: Value, end_quality: Value, switch: Value = math.inf) -> tuple[Value, Mask, Value]:
        """The length that reaches the first obstacle, whether that is the region's end, and the quality there."""
        start, change = self.start, end_quality - self.quality
        exit_quality = where(change > 0, *self.region.quality_range[::-1])
        to_exit = where(change == 0, math.inf, length * (exit_quality - self.quality) / change)
        to_other = minimum(start.longest, length * switch)
        leaves = to_exit < to_other
        cut = minimum(maximum(minimum(to_exit, to_other), start.shortest), start.longest)
        reached = clip(self.quality + change * (cut / length), *self.region.quality_range)
        return cut, leaves, where(leaves, exit_quality, reached)

    def _nodes(self, end_quality: Value) -> Nodes:
        if self.region.kind != TWO_PHASE:
            return self.rule.plain()
        return self.rule.clustered(clip(self.quality, 0, 1), clip(end_quality, 0, 1))

    def _better_slope(self, old: Sweep, imbalance: Value, applies: Mask) -> Value:
        """Where the first sweeps have not sufficed, the secant through the last two."""
        if self.region.kind == LIQUID:
            return 1.0
        secant = clip(old.slope * clip(1 - imbalance / old.imbalance, 0.5, 4), self._slope / 4, 100)
        dominates = abs(old.imbalance) > 0.5 * old.residual * minimum(old.slope, self._slope)
        return where(applies & dominates & (old.sweeps >= 2), secant, old.slope)

    def _sweep(self, old: Sweep) -> Sweep:
        start, region, rule = self.start, self.region, self.rule
        positions, stretches = old.nodes if region.kind == TWO_PHASE else rule.plain()
        rise, reach = start.enthalpy_gradient * old.length, -start.direction * old.length
        terms = for_each(
            lambda p, position: region.terms(p, start.enthalpy + rise * position), old.pressures, positions
        )
        friction = [node.friction * stretch for node, stretch in zip(terms, stretches, strict=True)]
        gravity = [node.gravity * stretch for node, stretch in zip(terms, stretches, strict=True)]
        load = [a + b for a, b in zip(friction, gravity, strict=True)]

        # The end. On the region's boundary its quality is known, which spares it the void's infinite slope.
        end_quality = Isobar(region.case, old.end_pressure).quality(start.enthalpy + rise)
        pinned = old.leaves_region & (region.kind == TWO_PHASE)
        end = region.terms(old.end_pressure, start.enthalpy + rise, where(pinned, old.end_quality, end_quality))
        end_fall = reach * rule.mean(load)
        imbalance = start.total_pressure - old.end_pressure + end_fall - end.momentum_flux
        at_onset = pinned & (old.end_quality == 0)
        slope = self._better_slope(old, imbalance, negate(at_onset))
        end_step = imbalance * where(at_onset, 1.0, 1 / slope)

        switches = [self._first.switches, *(node.switches for node in terms), end.switches]
        switch = first_crossing((0.0, *positions, 1.0), switches, _SWITCH_TOLERANCE * start.strictness)
        length, leaves, end_quality = self._cut(old.length, end_quality + self.flashing * end_step, switch)
        growth = length / old.length - 1

        def rescaled(pressure: Value, fall: Value, by_friction: Mask = False) -> Value:
            # Across a big change of length, only friction and gravity can be trusted to keep their rate.
            return pressure + growth * where(by_friction | (growth > 1), fall / slope, pressure - start.pressure)

        end_pressure = rescaled(old.end_pressure + end_step, end_fall, by_friction=leaves)
        nodes = self._nodes(end_quality)
        pressures, misfits = [], []
        for j, mean in enumerate(rule.running_means(load)):
            step = (start.total_pressure - old.pressures[j] + reach * mean - terms[j].momentum_flux) / slope
            moved = (nodes.positions[j] - positions[j]) * (end_pressure - start.pressure)
            pressures.append(rescaled(old.pressures[j] + step, reach * mean) + moved)
            misfits.append(abs(step) * stretches[j])

        integral_size = (abs(rule.mean(friction)) + abs(rule.mean(gravity))) * old.length
        size = integral_size + abs(end.momentum_flux - self._first.momentum_flux)
        residual = abs(growth) * integral_size
        if region.kind != LIQUID:  # whose properties do not depend on pressure
            damping = maximum(slope / self._slope, 1)
            residual = residual + damping * abs(end_step) + minimum(damping * rule.mean(misfits), integral_size)
        # The error left after this sweep, if sweeps go on shrinking it as the last one did.
        error = residual * where(old.sweeps > 0, clip(2 * residual / old.residual, 0.25, 4), 1.0)
        scale = maximum(size, _LEAST_SHARE * start.scale) * start.strictness
        converged = (residual == 0) | (error <= _SWEEP_TOLERANCE * scale + _ROUNDING * start.pressure)

        tail = (rule.tail(friction) + rule.tail(gravity)) * old.length
        rough = (tail > _TAIL_TOLERANCE * scale) | (grazes(switches) & (size > _SWITCH_TOLERANCE * scale))
        crosses_at_once = leaves & (length <= start.shortest)
        too_rough = rough & (converged | (residual < 0.01 * size)) & negate(crosses_at_once)

        last_gradient = terms[-1].friction + terms[-1].gravity
        integral = Integral(rule.mean(friction) * length, rule.mean(gravity) * length, size, last_gradient)
        residual = where(is_nan(end_quality), math.nan, residual)
        return Sweep(
            length, leaves, end_quality, end_pressure, tuple(pressures), nodes, slope, imbalance, integral, residual,
            old.sweeps + 1, converged & negate(is_nan(residual)), too_rough,
        )  # fmt: skip
