"""Reads text as people save it, and finds the word that they meant."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterable

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class UnreadableFile(Exception):
    """The message names the file, and the line where there is one."""


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file in any Unicode encoding, with plain line ends."""
    try:
        with open(path, "rb") as file:
            data = file.read()
    except OSError as error:
        raise UnreadableFile(f"cannot read {path}: {error.strerror}") from None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not encoding:
        # Our files begin with an ASCII character, whose zero byte shows UTF-16 that has no mark.
        encoding = "utf-16-be" if data[:1] == b"\0" else "utf-16-le" if data[1:2] == b"\0" else "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"byte {data[error.start]:#04x} is not {encoding.upper()} text; save the file as UTF-8"
        raise UnreadableFile(f"{path}:{line}: {cause}") from None
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff"))


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """The end of a sentence that offers the nearest known word, or nothing if none is near."""
    import difflib  # only needed once something is wrong

    by_lower_case = {candidate.lower(): candidate for candidate in known}
    nearest = difflib.get_close_matches(word.lower(), by_lower_case, n=1, cutoff=cutoff)
    return f"; did you mean '{by_lower_case[nearest[0]]}'?" if nearest else ""
