"""Matching words as people type them."""

import re
import unicodedata
from collections.abc import Mapping

from planner.core.errors import PlannerError, listed, quoted

_SIGNS = str.maketrans(
    {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # Full-width forms
    | dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("º˚⁰∘", "°")
    | dict.fromkeys("′’‘´`ʹʼ", "'")
    | dict.fromkeys("″”“ʺ", '"')
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\xad\u202a\u202c", "")
    | {"ʰ": "h", "ᵐ": "m", "ˢ": "s", "℃": "°C", "℉": "°F"}
)


def plain(text: str) -> str:
    """Typographic signs as their keyboard twins, and any run of white space as one space."""
    keyboard = text if text.isascii() and "`" not in text else text.translate(_SIGNS)
    return " ".join(keyboard.replace("''", '"').split())


def fold(text: str) -> str:
    """A key that ignores case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text).casefold())


def vocabulary(synonyms: Mapping[str, str]) -> dict[str, str]:
    """Folded spelling → word, from word → its comma-separated synonyms."""
    return {
        fold(spelling): word
        for word, others in synonyms.items()
        for spelling in (word, *others.split(","))
        if spelling
    }


def choose(text: str, words: Mapping[str, str]) -> str:
    """The word of a `vocabulary` that `text` spells."""
    try:
        return words[fold(text)]
    except KeyError:
        options = listed(dict.fromkeys(words.values()), "or")
        raise PlannerError(f"{quoted(text)} is not known; use {options}.") from None
