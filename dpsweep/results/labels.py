"""The attributes that make a result readable without dpsweep."""

from typing import Any

from ..status import Status
from ..vocabulary import INPUTS, OUTPUTS, Term


def input_attributes(name: str) -> dict[str, Any]:
    return _of_term(INPUTS[name])


def output_attributes(problem: str, name: str) -> dict[str, Any]:
    if name != "status":
        return _of_term(OUTPUTS[problem][name])
    return {
        "units": "1",
        "long_name": "status flags, 0 for a clean point",
        "flag_masks": [int(flag) for flag in Status],
        "flag_meanings": " ".join(flag.meaning for flag in Status),
    }


def _of_term(term: Term) -> dict[str, Any]:
    return {"units": term.unit or "1", "long_name": term.meaning}
