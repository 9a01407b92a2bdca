"""From what a user calls a body to the body."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from planner.core.angles import parse_latitude, parse_right_ascension
from planner.core.errors import PlannerError, quoted, suggestion
from planner.core.records import made
from planner.core.words import fold, plain
from planner.sky import deepsky, stars
from planner.sky.bodies import MOON, PLANETS, PLUTO, SUN, Body, SolarBody, Star

_SPANISH = "sol luna mercurio venus marte jupiter saturno urano neptuno pluton"
_SOLAR_SYSTEM = {
    name: body
    for body, spanish in zip((SUN, MOON, *PLANETS, PLUTO), _SPANISH.split(), strict=True)
    for name in (fold(body.name), spanish)
}
_MINOR_BODY = re.compile(
    r"(?i)\d+[PDI](/|$)|[CPDXA]/\d|\(\d+\)|comet |(\d+ )?(ceres|pallas|juno|vesta)$"
)


def solar_body(name: str) -> SolarBody | None:
    return _SOLAR_SYSTEM.get(fold(name))


@lru_cache(maxsize=4096)
def known_body(text: str) -> Body | None:
    """As `find_body`, but None for an unknown name, without the cost of a suggestion."""
    text = plain(text)
    label, equals, place = text.rpartition("=")
    if equals or re.fullmatch(r"[\d.][\d.,:;°'\"hmsdNS +-]*[\d.°'\"msdNS]", text):
        return coordinates(label.strip() or place, *split_coordinates(place.strip()))
    return solar_body(text) or stars.find_star(text) or deepsky.find_deep_sky(text)


def find_body(text: str) -> Body:
    """A body by name or number, or ICRS coordinates, optionally as ``label=RA DEC``."""
    if (body := known_body(text)) is not None:
        return body
    text, key = plain(text), fold(text)
    if _MINOR_BODY.match(text):
        raise PlannerError(
            f"no body is called {quoted(text)}. A comet or an asteroid needs its elements: "
            "give an MPC file with --orbits."
        )
    names = stars.designation_names()
    names |= {key: name for key, (name, _) in deepsky.common_names().items()}
    names |= {key: name for key, (name, _) in stars.proper_names().items()}
    names |= {key: body.name for key, body in _SOLAR_SYSTEM.items()}
    hint = suggestion(key, names) or ' Give a catalogue name, or coordinates as "RA DEC".'
    raise PlannerError(f"no body is called {quoted(text)}.{hint}")


def coordinates(name: str, ra: str, dec: str) -> Star:
    return Star(name, parse_right_ascension(ra), parse_latitude(dec))


def split_coordinates(text: str) -> tuple[str, str]:
    parts = re.split(r"[,;] |;| ?,? ?(?=[+-])", text, maxsplit=1)
    if len(parts) != 2:
        words = text.split() if " " in text else text.split(",")
        half = len(words) // 2
        parts = [" ".join(words[:half]), " ".join(words[half:])] if len(words) % 2 == 0 else []
    if len(parts) != 2 or not all(parts):
        raise PlannerError(
            f'{quoted(text)} is not a place; write "05:55:10 +07:24:25" or "88.79 +7.41". '
            'A star\'s number needs its catalogue, as in "HIP 27989".'
        )
    return parts[0], parts[1]


def as_bodies(targets: Any, find: Callable[[str], Body] = find_body) -> list[Body]:
    """Bodies from a name, (ra, dec), (name, ra, dec), a SkyCoord, or a list of those."""
    if isinstance(targets, Star | SolarBody):
        return [targets]
    if isinstance(targets, str):
        return [find(targets)]
    if hasattr(targets, "icrs"):
        icrs = targets.icrs.reshape(-1)
        return [
            made(Star, {"name": f"{ra:.4f} {dec:+.4f}", "ra_deg": ra, "dec_deg": dec})
            for ra, dec in zip(icrs.ra.deg.tolist(), icrs.dec.deg.tolist(), strict=True)
        ]
    if isinstance(targets, tuple) and len(targets) in (2, 3) and _is_angle(targets[-1]):
        ra, dec = (str(a.to_value("deg") if hasattr(a, "to_value") else a) for a in targets[-2:])
        return [coordinates(str(targets[0]) if len(targets) == 3 else f"{ra} {dec}", ra, dec)]
    if not hasattr(targets, "__iter__"):
        raise PlannerError(f"{targets!r} is not a body; give a name, (ra, dec) or a SkyCoord.")
    return [body for target in targets for body in as_bodies(target, find)]


def _is_angle(value: Any) -> bool:
    if isinstance(value, str):
        return bool(re.fullmatch(r"[+-][\d.:°'\"dms ]+|[\d.]+([:°d][\d.:'\"ms]*)?", plain(value)))
    return (
        hasattr(value, "to_value") or hasattr(value, "is_integer") or hasattr(value, "bit_length")
    )
