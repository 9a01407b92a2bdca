"""A table of survey data, read cell by cell. A setting fills the column of the same name."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias, TypeVar

from planner.core.angles import parse_angle, parse_latitude, parse_longitude
from planner.core.errors import PlannerError, listed, quoted, suggestion
from planner.core.words import choose, fold, vocabulary
from planner.files.table import Faults, read_table, split_unit, with_unit

T = TypeVar("T")
Source: TypeAlias = str | os.PathLike[str]

_REMARKS = vocabulary({"note": "notes,remark,remarks,comment,comments,title,observer,source,date"})
_STYLES = vocabulary({"degrees": "deg,dms", "dd.mmss": "", "gon": "grad,grads"})
_SYNONYMS = {
    "latitude": "lat,latitud",
    "longitude": "lon,long,lng,longitud",
    "name": "station,point,id,country,nombre",
    "kind": "type",
    "at": "station",
    "from": "backsight",
    "to": "foresight,target",
    "sigma": "sd,standard error",
    "set": "series",
    "temperature": "temp",
    "length": "distance",
}
# The units with which Planner's own CSV files end their columns' names.
_SUFFIXES = {"deg": "deg", "m": "m", "c": "C", "arcsec": "arcsec"}


def _spellings(names: Sequence[str]) -> dict[str, str]:
    return vocabulary({name: _SYNONYMS.get(name, "") for name in names})


def _name_and_unit(label: str, names: Mapping[str, str]) -> tuple[str | None, str]:
    name, unit = split_unit(label)
    stem, _, suffix = name.lower().rpartition("_")
    if fold(name) not in names and suffix in _SUFFIXES:
        name, unit = stem, _SUFFIXES[suffix]
    return names.get(fold(name)), unit


class Sheet:
    """Faults are collected as cells are read; `check` reports them all.

    The header must have one column of each group in `needs`. Unknown columns are refused, since a
    misspelt one would drop a correction, unless `loose`.
    """

    def __init__(
        self,
        source: Source,
        *,
        needs: Sequence[Sequence[str]],
        columns: Sequence[str] = (),
        settings: Sequence[str] = (),
        overrides: Mapping[str, str] | None = None,
        loose: bool = False,
    ) -> None:
        names = _spellings([*(name for group in needs for name in group), *columns])

        def is_header(cells: Sequence[str]) -> bool:
            found = {_name_and_unit(cell, names)[0] for cell in cells}
            bare = len(needs) > 1 or not any(cell[:1].isdigit() for cell in cells)
            return bare and all(found.intersection(group) for group in needs)

        table = read_table(source, is_header)
        self.name, self.faults = table.name, Faults(table.name)
        if not table.header:
            wanted = listed(listed(group, "or") for group in needs)
            raise PlannerError(f"{table.name}: no header was found; it must name {wanted}.")
        if not table.rows:
            raise PlannerError(f"{table.name}: there are no rows under the header.")
        self.lines = [line for line, _ in table.rows]
        self._columns: dict[str, list[str]] = {}
        for index, label in enumerate(table.header):
            name, unit = _name_and_unit(label, names)
            cells = [row[index] for _, row in table.rows]
            if name in self._columns:
                self.faults.add(table.header_line, name, "the column is given twice; keep one.")
            elif name:
                self._columns[name] = [with_unit(cell, unit) for cell in cells]
            elif not loose and fold(label) not in _REMARKS and (label or any(cells)):
                hint = suggestion(fold(label), names) or ' Free text goes under "note".'
                self.faults.add(table.header_line, None, f"{quoted(label)} is not a column.{hint}")
        given = [*table.preamble, *((0, key, text) for key, text in (overrides or {}).items())]
        self._settings = self._collected(given, _spellings([*settings, "angles"]))
        self._style = self.setting("angles", lambda text: choose(text, _STYLES)) or "degrees"
        self.faults.check()

    def _collected(
        self, given: Sequence[tuple[int, str, str | None]], names: Mapping[str, str]
    ) -> dict[str, tuple[int, str]]:
        found: dict[str, tuple[int, str]] = {}
        for line, label, text in given:
            name, unit = _name_and_unit(label, names)
            hint = suggestion(fold(label), names, cutoff=0.75)
            if name and text is not None:
                if line and name in found:
                    self.faults.add(line, name, "it is given twice; keep one.")
                found[name] = line, with_unit(str(text).strip(), unit)
            elif text is None and not any(fold(label).startswith(key) for key in names):
                continue  # A title.
            elif fold(label) not in _REMARKS:
                hint = hint or f" Use {listed(dict.fromkeys(names.values()), 'or')}."
                self.faults.add(line, None, f"{quoted(label)} is not a setting (key: value).{hint}")
        return found

    def has(self, name: str) -> bool:
        return any(self._columns.get(name, ())) or bool(self._settings.get(name, (0, ""))[1])

    def text(self, row: int, name: str) -> str:
        return self._columns[name][row] if name in self._columns else ""

    def setting(self, name: str, read: Callable[[str], T]) -> T | None:
        line, text = self._settings.get(name, (0, ""))
        if text:
            with self.faults.at(line, name):
                return read(text)
        return None

    def cell(self, row: int, name: str, read: Callable[[str], T], needed: bool = False) -> T | None:
        with self.faults.at(self.lines[row], name):
            if text := self.text(row, name):
                return read(text)
            if needed:
                raise PlannerError("the cell is empty.")
        return None

    def column(
        self, name: str, read: Callable[[str], float], default: float | None = None
    ) -> list[float]:
        """With neither a setting nor a default, every cell must be filled."""
        setting = self.setting(name, read)
        default = default if setting is None else setting
        needed = default is None and name not in self._settings
        cells = [self.cell(row, name, read, needed) for row in range(len(self.lines))]
        if default is None and not needed and None in cells and not len(self.faults):
            self.faults.add(self.lines[cells.index(None)], name, "the cell is empty.")
        return [(default or 0.0) if cell is None else cell for cell in cells]

    def angle(self, text: str) -> float:
        return parse_angle(text, style=self._style)

    def latitude(self, text: str) -> float:
        return parse_latitude(text, self._style)

    def longitude(self, text: str) -> float:
        return parse_longitude(text, self._style)
