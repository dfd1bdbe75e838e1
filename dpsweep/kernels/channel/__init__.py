"""The `channel` problem: the momentum balance integrated along a uniformly heated duct."""

from ..case import Case
from .fixed import FixedChannel
from .local import LocalChannel
from .solution import Channel


def solve_channel(case: Case) -> Channel:
    channel = LocalChannel(case) if case.layout.local_properties else FixedChannel(case)
    channel.check_result()
    return channel
