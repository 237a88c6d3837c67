"""Where a kernel's machine code is kept, under a key that follows everything that the kernel uses."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from enum import EnumType
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

from platformdirs import user_cache_path


@cache
def cache_root() -> Path | None:
    """None where no folder can be written to."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    folders = [user_cache_path("fcloc", appauthor=False), Path(tempfile.gettempdir(), f"fcloc-{user}")]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        folders.insert(0, Path(chosen, "fcloc"))
    for folder in folders:
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        # The cache holds machine code, so one that belongs to somebody else is not to be trusted.
        if folder.stat().st_uid == user:
            return folder
    return None


def fingerprint(function: FunctionType) -> str:
    """Changes with the function's code, its callees' and their constants. numba's own key sees only its file."""
    text = "\n".join(_described(function, set()))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _described(value: object, seen: set[FunctionType]) -> Iterator[str]:
    if isinstance(value, FunctionType) and value.__module__.startswith("fcloc."):
        yield f"{value.__module__}.{value.__qualname__}"
        if value not in seen:
            seen.add(value)
            for used in _used_by(value):
                yield from _described(used, seen)
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_names}"
        yield from _described(value.co_consts, seen)
    elif isinstance(value, tuple | EnumType):
        for item in value:
            yield from _described(item, seen)
    elif not callable(value):
        yield repr(value)


def _used_by(function: FunctionType) -> Iterator[object]:
    code = function.__code__
    yield from (code, function.__defaults__, getattr(function, "numba_options", None))
    yield from (cell.cell_contents for cell in function.__closure__ or ())
    for name in code.co_names:
        value = function.__globals__.get(name)
        if not isinstance(value, ModuleType):
            yield value
        elif value.__name__.startswith("fcloc."):
            yield from (vars(value).get(attribute) for attribute in code.co_names)
