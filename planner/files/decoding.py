"""From a file's bytes to its text."""

import codecs
import os
import sys
from pathlib import Path

from planner.core.errors import PlannerError

MOST_BYTES = 200_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What an observer's file is likely to hold beyond ASCII, which tells code pages apart.
_LIKELY = set("°º±’‘”“´–áéíóúñÁÉÍÓÚÑüöäèçµ\xa0")


def read_bytes(source: str | os.PathLike[str]) -> tuple[str, bytes]:
    """A name for messages, and the content. ``-`` is standard input."""
    name = os.fspath(source)
    try:
        if name == "-":
            name, content = "standard input", sys.stdin.buffer.read(MOST_BYTES + 1)
        else:
            with Path(name).open("rb") as file:
                content = file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise PlannerError(f"cannot read {name}: {getattr(error, 'strerror', error)}.") from None
    if len(content) > MOST_BYTES:
        raise PlannerError(f"{name} is over the limit of {MOST_BYTES // 10**6} MB.")
    return name, content


def decode(name: str, content: bytes) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:200]:
        encoding = (
            "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
        )
    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        guesses = [content.decode(page, "replace") for page in ("cp1252", "mac_roman", "cp850")]
        text = max(guesses, key=lambda guess: sum(guess.count(sign) for sign in _LIKELY))
    if "\0" in text:
        raise PlannerError(f"{name} is not a text file; save it as CSV or xlsx.")
    return text
