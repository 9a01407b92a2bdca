"""The one reader of users' tables: lines of settings, a header, then rows."""

import csv
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeAlias

from planner.core.errors import PlannerError, quoted
from planner.core.words import plain
from planner.files.decoding import decode, read_bytes

Row: TypeAlias = tuple[int, list[str]]  # A line's number, and its cells.
HeaderTest: TypeAlias = Callable[[Sequence[str]], bool]

_MOST_FAULTS_SHOWN = 30


@dataclass(frozen=True)
class Table:
    """`preamble` holds the lines above the header, each as a key and a value or as text alone."""

    name: str
    preamble: list[tuple[int, str, str | None]]
    header_line: int
    header: list[str]
    rows: list[Row]
    texts: dict[int, str] = field(default_factory=dict)


class Faults:
    """Collects what is wrong with a file, so that it is all reported at once."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._found: list[tuple[int, str]] = []

    def of(self, name: str) -> "Faults":
        """A collector for another file, whose faults are reported with these."""
        other = Faults(name)
        other._found = self._found
        return other

    def add(self, line: int, cell: str | None, message: str) -> None:
        where = f"{self._name}, line {line}" if line else "--set"
        self._found.append((line, f"{where}{f', {cell}' if cell else ''}: {message}"))

    @contextmanager
    def at(self, line: int, cell: str | None = None) -> Iterator[None]:
        try:
            yield
        except PlannerError as error:
            self.add(line, cell, str(error))

    def __len__(self) -> int:
        return len(self._found)

    def check(self) -> None:
        if self._found:
            lines = [message for _, message in sorted(self._found, key=lambda fault: fault[0])]
            hidden = len(lines) - _MOST_FAULTS_SHOWN
            more = [f"…and {hidden} more faults."] * (hidden > 0)
            raise PlannerError("\n".join(lines[:_MOST_FAULTS_SHOWN] + more))


def read_table(source: str | os.PathLike[str], is_header: HeaderTest) -> Table:
    """The header is the first line that passes `is_header`, and is empty if none does."""
    name, content = read_bytes(source)
    return parse_table(name, decode(name, content), is_header)


def parse_table(name: str, text: str, is_header: HeaderTest) -> Table:
    numbered = enumerate(re.split(r"\r\n|\r|\n", text), start=1)
    lines = [(number, kept) for number, line in numbered if (kept := _uncommented(line)).strip()]
    preamble: list[tuple[int, str, str | None]] = []
    for index, (number, line) in enumerate(lines):
        for delimiter in ",;\t":
            header = _cells(line, delimiter)
            if is_header(header):
                rows = [
                    (n, cells)
                    for n, row in lines[index + 1 :]
                    if any(cells := _cells(row, delimiter))
                ]
                return Table(name, preamble, number, header, _squared(name, rows, len(header)))
        if line.strip(",;\t "):
            preamble.append((number, *_key_and_value(line)))
    return Table(name, preamble, 0, [], [])


def _uncommented(line: str) -> str:
    return re.sub(r'^\s*"?#.*|[\s,;]#(?!\d)[^"]*$', "", line) if "#" in line else line


def _cells(line: str, delimiter: str) -> list[str]:
    return [
        cell.strip()
        for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    ]


def _key_and_value(line: str) -> tuple[str, str | None]:
    line = line.strip().rstrip(",;\t ")
    if line.startswith('"'):
        line = ",".join(filter(None, _cells(line, ",")))
    match = re.match(r"([^:=,;\t]*)[:=,;\t][\s,;]*(.*)", line)
    if match is None:
        return line, None
    value = match[2]
    return plain(match[1]), _cells(value, "\0")[0] if value.startswith('"') else value


def _squared(name: str, rows: list[Row], width: int) -> list[Row]:
    faults = Faults(name)
    for line, cells in rows:
        if extra := [cell for cell in cells[width:] if cell]:
            faults.add(
                line,
                None,
                f"{quoted(extra[0])} stands beyond the last column. A decimal comma needs "
                "quotes, or semicolons between cells.",
            )
    faults.check()
    return [(line, (cells + [""] * width)[:width]) for line, cells in rows]


def split_unit(label: str) -> tuple[str, str]:
    """``Alt (deg)`` as its name and its unit."""
    match = re.fullmatch(r"(.+?) ?[(\[](.*)[)\]]", plain(label))
    return (match[1], match[2].strip()) if match else (label, "")


def with_unit(cell: str, unit: str) -> str:
    """A bare number takes its column's unit."""
    return f"{cell} {unit}" if unit and re.fullmatch(r"[+-]?[\d.,]+", plain(cell)) else cell
