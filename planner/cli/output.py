"""Sending a result to the terminal or to a file."""

import contextlib
import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO, TypeAlias

from planner.core.errors import PlannerError, listed

if TYPE_CHECKING:
    import pandas as pd

# Format → the function that renders the result in it.
Renderers: TypeAlias = Mapping[str, Callable[[], str | bytes]]

_KEYBOARD = {"′": "'", "″": '"', "±": "+-", "°": "d", "×": "x", "→": "->"} | dict.fromkeys(
    "−–—", "-"
)


def usual_renderers(result: Any, table: "pd.DataFrame", text: Callable[[], str]) -> Renderers:
    from planner.reports.data import csv_text, json_text

    return {"text": text, "json": lambda: json_text(result), "csv": lambda: csv_text(table)}


def deliver(
    renderers: Renderers,
    format_name: str | None,
    output: str | None,
    inputs: Iterable[str | None] = (),
) -> None:
    path = None if output in (None, "-", "/dev/stdout") else Path(output or "")
    extension = path.suffix.lower().lstrip(".") if path else ""
    extension = {"txt": "text", "htm": "html"}.get(extension, extension)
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
    """Replace `path` whole or not at all, unless it is write-protected or one of the `inputs`."""
    from planner.core.storage import write_atomically

    try:
        if path.is_file():
            if any(_is_source(path, source) for source in inputs if source):
                raise PlannerError(f"-o {path} would overwrite the input; choose another name.")
            # Replacing a file asks only the folder's permission, so ask the file's here.
            if not path.stat().st_mode & 0o222 or not os.access(path, os.W_OK):
                raise PlannerError(f"cannot write {path}: it is read-only.")
        write_atomically(
            path, content.encode(errors="replace") if isinstance(content, str) else content
        )
    except (PlannerError, BrokenPipeError):
        raise
    except (OSError, ValueError) as error:
        raise PlannerError(f"cannot write {path}: {getattr(error, 'strerror', error)}.") from None


def _is_source(path: Path, source: str) -> bool:
    try:
        read = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
    except (OSError, ValueError, AttributeError):
        return False
    return os.path.samestat(path.stat(), read)


def for_console(text: str, stream: TextIO) -> str:
    """`text` with keyboard twins for the signs and letters that `stream` cannot print."""
    encoding = stream.encoding or "utf-8"
    lacking = {sign for sign in set(text) if not sign.encode(encoding, "ignore")}
    if "°" in lacking:
        text = re.sub("°(?=[CF])", "", text)
    return text.translate({ord(sign): _keyboard_twin(sign) for sign in lacking})


def _keyboard_twin(sign: str) -> str:
    bare = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    return _KEYBOARD.get(sign) or bare or "?"


def show(text: str) -> None:
    if sys.stdout is None:  # Closed before the start.
        return
    try:
        sys.stdout.write(for_console(text, sys.stdout))
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        # What is left in the buffer would fail again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise PlannerError(f"cannot write the output: {error.strerror}.") from None


def show_message(text: str) -> None:
    """A line on standard error. Losing it never costs the result."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(for_console(text, sys.stderr), file=sys.stderr, flush=True)


def show_warnings(messages: Iterable[str], kind: str = "warning") -> None:
    from planner.reports.text import printable

    for message in messages:
        show_message(f"{kind}: {printable(message)}")
