"""Writing a result to a file without ever costing the user another."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

from planner.core.errors import PlannerError


def write_file(path: Path, content: str | bytes, inputs: Iterable[str | None] = ()) -> None:
    """Replace `path` whole or not at all, unless it is write-protected or one of the `inputs`."""
    from planner.core.storage import write_atomically

    try:
        if path.is_file():
            if any(_is_source(path, source) for source in inputs if source):
                raise PlannerError(f"{path} would overwrite the input; choose another name.")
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
