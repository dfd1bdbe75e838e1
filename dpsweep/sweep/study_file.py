"""Read a study's TOML file, however an editor saved it."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from ..errors import InputError, suggest
from ..vocabulary import INPUTS

_KEYS = ("problem", "outputs", "inputs", "axes")
_NOT_YET = ("cases", "analysis", "uncertain", "design")
LARGEST_FILE = 50_000_000
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_study_file(path: Path) -> dict[str, Any]:
    """The arguments of `Study`. Errors leave it to the caller to name the file."""
    text = _read_text(path)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}{_offending_line(text, str(error))}") from None
    for key in document:
        if key in _NOT_YET:
            raise InputError(f"[{key}] is not supported by this version of dpsweep")
        if key in INPUTS:
            raise InputError(f"{key} is an input, so it belongs under [inputs] or [axes]")
        if key not in _KEYS:
            raise InputError(f"{key!r} is not a key of a study{suggest(key, _KEYS)}")
    for table in ("inputs", "axes"):
        for key in ("problem", "outputs"):
            if isinstance(document.get(table), dict) and key in document[table]:
                raise InputError(f"{key} is under [{table}], and belongs above the first table")
    if "problem" not in document:
        raise InputError('problem is missing: start the file with problem = "channel" or problem = "gradient"')
    return document


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(content) > LARGEST_FILE:
        raise InputError(f"a study file may hold at most {LARGEST_FILE // 10**6} MB")
    # Text copied from a page often has no-break spaces, which TOML does not take for spaces.
    return re.sub(r"\r+\n?", "\n", _decode(content)).replace("\xa0", " ")


def _decode(content: bytes) -> str:
    marked = [encoding for mark, encoding in _BYTE_ORDER_MARKS if content.startswith(mark)]
    if not marked and b"\0" in content[:2]:
        marked = ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    # Outside comments, only the likes of ° and µ are not ASCII, and a wrong guess makes them unknown units.
    for encoding in marked[:1] or ["utf-8-sig", "cp1252"]:
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError("not text in UTF-8, UTF-16 or Windows-1252: save it as UTF-8")


def _offending_line(text: str, message: str) -> str:
    found = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(found[1]) - 1].strip() if found else ""
    hint = '; a value with a unit needs quotes, as in "8 mm"' if re.search(r"[=,\[]\s*[\d.]+ *[A-Za-z°µ]", line) else ""
    return f": {line[:80]}{hint}" if line else ""
