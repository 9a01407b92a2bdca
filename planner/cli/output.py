"""Sending a result to the terminal or to a file."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from planner.core.errors import PlannerError, listed

if TYPE_CHECKING:
    import pandas as pd

# Format → the function that renders the result in it.
Renderers: TypeAlias = Mapping[str, Callable[[], str | bytes]]

_KEYBOARD = str.maketrans({"′": "'", "″": '"', "−": "-", "…": "...", "±": "+-", "°": "d"})


def usual_renderers(result: Any, table: "pd.DataFrame", text: Callable[[], str]) -> Renderers:
    from planner.reports.data import csv_text, json_text

    return {"text": text, "json": lambda: json_text(result), "csv": lambda: csv_text(table)}


def deliver(
    renderers: Renderers,
    format_name: str | None,
    output: str | None,
    inputs: Iterable[str | None] = (),
) -> None:
    path = None if output in (None, "-") else Path(output or "")
    extension = path.suffix.lower().lstrip(".").replace("txt", "text") if path else ""
    chosen = (format_name or extension or "text").lower()
    if chosen not in renderers:
        raise PlannerError(f"this command cannot write {chosen}; it writes {listed(renderers)}.")
    if extension in renderers and extension != chosen:
        raise PlannerError(f"--format {chosen} contradicts the name {output}; drop one.")
    content = renderers[chosen]()
    if path is not None:
        write_file(path, content, inputs)
    elif isinstance(content, bytes):
        raise PlannerError(f"{chosen} cannot be printed; write it with -o FILE.{chosen}.")
    else:
        show(content)


def write_file(path: Path, content: str | bytes, inputs: Iterable[str | None] = ()) -> None:
    from planner.core.storage import write_atomically

    try:
        for source in filter(None, inputs):
            if path.exists() and os.path.exists(source) and path.samefile(source):
                raise PlannerError(f"-o {path} would overwrite the input; choose another name.")
        write_atomically(path, content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise PlannerError(f"cannot write {path}: {error.strerror}.") from None


def show(text: str) -> None:
    try:
        text.encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError:
        text = text.translate(_KEYBOARD)
    sys.stdout.write(text)
    sys.stdout.flush()


def show_warnings(messages: Iterable[str], kind: str = "warning") -> None:
    from planner.reports.text import printable

    for message in messages:
        print(f"{kind}: {printable(message)}", file=sys.stderr)
