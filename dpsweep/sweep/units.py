"""Quantities with units, as text or from pint, converted to SI."""

import functools
import re
import unicodedata
from typing import Any

from ..errors import InputError
from ..vocabulary import Term

_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
# pint works out arithmetic in a unit, so numbers are let through only as small exponents and as the 1 of 1/m.
_UNIT_PART = re.compile(
    r"(?:\^|\*\*)\s*(?:-?\d|\(-?\d\))(?![\d.]|[\s)]*(?:\^|\*\*))|^1\s*/|[^\W\d]\w*|[°%·/() ]|\*(?!\*)"
)
# m2 and m-2, as people write them.
_BARE_EXPONENT = re.compile(r"(?<=[^\W\d])(-?\d)(?![\w.])")
_LONGEST_UNIT = 80


def has_unit(value: object) -> bool:
    return hasattr(value, "magnitude") and hasattr(value, "units")


def from_text(term: Term, text: str) -> float:
    parts = _NUMBER_AND_UNIT.fullmatch(text.replace("−", "-")) if len(text) <= 2 * _LONGEST_UNIT else None
    if parts is None:
        raise InputError(f"{term.name} must be a number with an optional unit, not {text[:_LONGEST_UNIT]!r}")
    number, unit = float(parts[1]), parts[2]
    if re.match(r",\d", unit):
        raise InputError(f"{term.name} {text!r} has a comma: write a decimal point, and no thousands separator")
    return float(convert(term, number, unit))


def convert(term: Term, magnitude: Any, unit: str) -> Any:
    if unit in ("", term.unit) or (term.name == "ppi" and unit.lower() == "ppi"):
        return magnitude
    return from_quantity(term, _registry().Quantity(magnitude, _parse_unit(term, unit)))


def from_quantity(term: Term, quantity: Any) -> Any:
    """The quantity may come from any pint registry."""
    import pint

    try:
        if quantity.unitless and str(quantity.units) in ("", "dimensionless"):
            return quantity.magnitude
        if term.is_difference:
            quantity = quantity - type(quantity)(0, quantity.units)
        return quantity.m_as(term.unit)
    except (pint.PintError, OverflowError):
        needed = "no unit" if term.unit == "1" else f"a unit like {term.unit}"
        raise InputError(f"{term.name} needs {needed}, not {quantity.units}") from None


def _parse_unit(term: Term, unit: str) -> Any:
    text = _BARE_EXPONENT.sub(r"^\1", unicodedata.normalize("NFKC", unit).replace("−", "-"))
    text = "1" + text if text.startswith("/") else text
    if term.unit == "K":  # to pint these are the coulomb and the farad
        text = {"C": "degC", "F": "degF"}.get(text, text)
    if len(text) <= _LONGEST_UNIT and not _UNIT_PART.sub("", text):
        try:
            return _registry().parse_units(text)
        except Exception:  # pint's parser raises errors of many kinds
            pass
    raise InputError(f"{term.name} has the unit {unit!r}, which is not understood")


@functools.cache
def _registry() -> Any:
    import pint  # slow to import, and bare numbers never need it

    return pint.UnitRegistry()
