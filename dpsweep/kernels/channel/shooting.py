"""Find the unstated end pressure, where the march's own starting state depends on it."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ..vector import Mask, Value, choose, is_nan, maximum, minimum, negate, repeat_while, where
from .march import Extent, Outcome
from .solution import ByRegion, Drops

_TOLERANCE = 2e-4
_MOST_SHOTS = 40
_ROUNDING = 1e-13


class Shot(NamedTuple):
    """One march through the channel."""

    outcome: Value = Outcome.SOLVED
    other_pressure: Value = math.nan  # at the unstated end
    drops: Drops = Drops()
    lengths: ByRegion = ByRegion()
    extent: Extent = Extent()
    amplification: Value = 1.0  # of the march's errors, by the time that they reach the result


class _Search(NamedTuple):
    guess: Value
    shot: Shot = Shot()
    # The last guess that could be marched, and by how much its result missed it.
    last: Value = math.nan
    miss: Value = math.nan
    slope: Value = -1.0
    # The root lies between these. The march fails at the barrier, or misses on the other side.
    near: Value = math.nan
    barrier: Value = math.nan
    failure: Value = Outcome.NOT_CONVERGED
    shots: Value = 0.0
    finished: Mask = False


def self_consistent(shoot: Callable[[Value], Shot], first: Value, guess_matters: Mask, strictness: Value) -> Shot:
    """The shot whose pressure at the unstated end is the one that it assumed, by a safeguarded secant search."""

    def step(old: _Search) -> _Search:
        shot = shoot(old.guess)
        marched, is_first = shot.outcome == Outcome.SOLVED, old.shots == 0
        last = where(marched, old.guess, old.last)
        miss = where(marched, shot.other_pressure - old.guess, old.miss)
        slope = where(marched & negate(is_first), (miss - old.miss) / (last - old.last), old.slope)

        allowed = _TOLERANCE * strictness * shot.drops.magnitude * abs(slope) + _ROUNDING * first
        error = abs(miss) * where(is_first, 1.0, maximum(abs(1 + slope), 0.25))
        converged = marched & (negate(guess_matters) | (error <= allowed))

        # The search moves away from `first`, and a miss that points back there has passed the root.
        passed = negate(marched) | (miss * (old.guess - first) < 0)
        near, barrier = where(passed, old.near, old.guess), where(passed, old.guess, old.barrier)
        failure = where(marched, where(passed, Outcome.NOT_CONVERGED, old.failure), shot.outcome)
        # A slope that is flat or has the wrong sign earns longer steps only gradually.
        guess = maximum(last - miss / minimum(slope, -(0.25**old.shots)), last / 4)
        inside = is_nan(barrier) | ((guess - near) * (guess - barrier) < 0)
        guess = where(inside, guess, (near + barrier) / 2)

        gap = abs(near - barrier)
        out_of_reach = (failure != Outcome.NOT_CONVERGED) & (abs(miss) > 2 * gap * maximum(abs(slope), 1))
        gave_up = out_of_reach | (gap <= _ROUNDING * first) | (old.shots >= _MOST_SHOTS)
        gave_up = gave_up | (negate(marched) & (is_first | (shot.outcome == Outcome.TRY_AGAIN)))
        shot = choose(
            converged,
            shot._replace(amplification=shot.amplification / abs(slope)),
            shot._replace(outcome=failure),
        )
        return _Search(guess, shot, last, miss, slope, near, barrier, failure, old.shots + 1, converged | gave_up)

    return repeat_while(lambda search: negate(search.finished), step, _Search(first)).shot
