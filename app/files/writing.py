"""Files are written whole or not at all."""

import json
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fcloc.core.errors import FclocError, InputError
from fcloc.files.text import FilePath

TABLE_SUFFIXES = (".csv", ".xlsx", ".json")
FIGURE_SUFFIXES = (".png", ".svg", ".pdf")


def output_path(path: FilePath, field: str, suffixes: Collection[str]) -> Path:
    """Refuses a file that could not be written, so that this is known before any long work."""
    target = Path(path).expanduser()
    if target.suffix.lower() not in suffixes:
        raise InputError(f'{field}: "{path}" has no known ending. End its name in {" or ".join(suffixes)}.')
    if not os.path.isdir(target.parent):
        raise InputError(f'{field}: the folder "{target.parent}" does not exist. Create it, or choose another.')
    if os.path.isdir(target) or not os.access(target.parent, os.W_OK):
        raise InputError(f'{field}: "{path}" cannot be written. Choose a file in a folder that you may write to.')
    return target


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a file to fill, which then takes the place of `path` in one step."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".fcloc-{os.urandom(6).hex()}{path.suffix.lower()}")
    try:
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise FclocError(f"{path}: could not be written ({error.strerror}). Close it, or free some space.") from None
    finally:
        draft.unlink(missing_ok=True)


def strict_json(document: Any) -> str:
    return json.dumps(document, indent=2, allow_nan=False)
