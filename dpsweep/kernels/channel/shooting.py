"""Find the unstated end pressure, where the march's own starting state depends on it."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ..vector import Mask, Value, choose, is_nan, maximum, minimum, negate, repeat_while, where
from .effort import Effort, effort_is_below
from .march import Extent, Outcome
from .solution import ByRegion, Drops

_TOLERANCE = 1e-4
_MODERATE_SHOTS, _MOST_SHOTS = 7, 30
_MOST_PROBES = 3
# The miss can flatten abruptly next to the root, as where the inlet is just saturated. So unless its slope was
# taken over a step this short, relative to the drop, the miss must be this many times smaller.
_SHORT_STEP, _DISTRUST = 5e-4, 100.0
_SHORTEST_STEP = 1e-6  # over which a slope is more than noise
_ROUNDING = 1e-13


class Shot(NamedTuple):
    """One march through the channel."""

    outcome: Value = Outcome.SOLVED
    other_pressure: Value = math.nan  # at the unstated end
    drops: Drops = Drops()
    lengths: ByRegion = ByRegion()
    extent: Extent = Extent()
    amplification: Value = 1.0  # of the march's errors, by the time that they reach the result
    partial_miss: Value = 0.0  # how far the part that was marched, if not all, puts the unstated end from the stated


class _Search(NamedTuple):
    guess: Value
    shot: Shot = Shot()
    # The last guess that could be marched, and by how much its result missed it.
    last: Value = math.nan
    miss: Value = math.nan
    slope: Value = -1.0
    earlier_slope: Value = -1.0
    # The root lies beyond `near`, as seen from the first guess that could be marched, and short of the
    # barrier, where the march fails or misses on the other side.
    origin: Value = math.nan
    near: Value = math.nan
    barrier: Value = math.nan
    failure: Value = Outcome.SOLVED  # of the march at the barrier
    shots: Value = 0.0  # since the origin
    probes: Value = 0.0  # before it
    finished: Mask = False


def self_consistent(shoot: Callable[[Value], Shot], first: Value, guess_matters: Mask) -> Shot:
    """The shot whose pressure at the unstated end is the one that it assumed, by a safeguarded secant search."""

    def step(old: _Search) -> _Search:
        shot = shoot(old.guess)
        marched, is_first = shot.outcome == Outcome.SOLVED, old.shots == 0
        last = where(marched, old.guess, old.last)
        miss = where(marched, shot.other_pressure - old.guess, old.miss)
        measurable = marched & (abs(last - old.last) > _SHORTEST_STEP * shot.drops.magnitude)
        slope = where(measurable, (miss - old.miss) / (last - old.last), old.slope)

        # The march's own errors blur a slope taken over a short step, so the flattest of the last few counts.
        flattest = minimum(minimum(abs(slope), abs(old.slope)), abs(old.earlier_slope))
        allowed = _TOLERANCE * shot.drops.magnitude * flattest + _ROUNDING * first
        slope_is_local = abs(last - old.last) <= _SHORT_STEP * shot.drops.magnitude
        error = abs(miss) * where(slope_is_local, maximum(abs(1 + slope), 0.25), _DISTRUST)
        walled_off = (old.failure != Outcome.SOLVED) & (abs(miss) > abs(old.barrier - old.guess) * flattest)
        converged = marched & (negate(guess_matters) | ((error <= allowed) & negate(walled_off)))

        origin = where(is_first, old.guess, old.origin)
        passed = negate(marched) | (miss * (old.guess - origin) < 0)
        near, barrier = where(passed, old.near, old.guess), where(passed, old.guess, old.barrier)
        failure = where(marched, where(passed, Outcome.SOLVED, old.failure), shot.outcome)
        # A slope that is flat or has the wrong sign earns longer steps only gradually.
        guess = maximum(last - miss / minimum(slope, -(0.25**old.shots)), last / 4)
        inside = is_nan(barrier) | ((guess - near) * (guess - barrier) < 0)
        guess = where(inside, guess, (near + barrier) / 2)

        gap = abs(near - barrier)
        out_of_reach = (failure != Outcome.SOLVED) & (abs(miss) > 2 * gap * maximum(abs(slope), 1))
        gave_up = out_of_reach | (gap <= _ROUNDING * first) | (old.shots >= _MOST_SHOTS)
        try_again = (shot.outcome == Outcome.TRY_AGAIN) | (
            effort_is_below(Effort.PATIENT) & (old.shots >= _MODERATE_SHOTS)
        )
        # A first guess can fail where the answer would not, as by passing the critical pressure.
        probe = _Search(maximum(old.guess + 1.5 * shot.partial_miss, old.guess / 4), shot, probes=old.probes + 1)
        probe = probe._replace(
            shot=choose(try_again | (old.probes == 0), shot, old.shot),
            finished=try_again | negate(abs(shot.partial_miss) > 0) | (old.probes >= _MOST_PROBES),
        )
        why_not = where(failure == Outcome.SOLVED, Outcome.NOT_CONVERGED, failure)
        shot = choose(
            converged,
            shot._replace(amplification=shot.amplification / flattest),
            shot._replace(outcome=where(try_again, Outcome.TRY_AGAIN, why_not)),
        )
        finished = converged | gave_up | try_again
        onward = _Search(
            guess,
            shot,
            last,
            miss,
            slope,
            old.slope,
            origin,
            near,
            barrier,
            failure,
            old.shots + 1,
            old.probes,
            finished,
        )
        return choose(is_first & negate(marched), probe, onward)

    return repeat_while(lambda search: negate(search.finished), step, _Search(first)).shot
