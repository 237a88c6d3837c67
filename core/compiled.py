"""numba kernels, with a cache that notices edits to a callee and needs no writable install folder."""

import hashlib
import logging
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])
COMPILING = "Compiling the numerical kernels. This takes under a minute, and only the first time."
_digests: dict[str, str] = {}


def kernel(function: Function) -> Function:
    """Compile on first use. The kernel releases the GIL, and divides by zero as numpy does.

    It cannot make arrays. That spares it the reference counts, which cost more than small kernels' work.
    """
    return _compile(function, _nrt=False)


def solver_kernel(function: Function) -> Function:
    """A kernel that may reorder its arithmetic for speed. No checker uses one."""
    return _compile(function, _nrt=False, forceinline=True, fastmath={"reassoc", "contract", "arcp", "nsz"})


def allocating_kernel(function: Function) -> Function:
    """A kernel that may make arrays."""
    return _compile(function, _nrt=True)


def _compile(function: Function, **options: Any) -> Function:
    folder, digest = _cache_root(), _digest(function.__module__)
    njit: Any = numba.njit
    config: Any = numba.config
    users_folder, config.CACHE_DIR = config.CACHE_DIR, str(folder / digest) if folder else ""
    try:
        return cast(Function, njit(nogil=True, error_model="numpy", cache=bool(folder), **options)(function))
    finally:
        config.CACHE_DIR = users_folder


def inlined(function: Function) -> Function:
    """A kernel that is pasted into its callers, so that it can take a kernel as argument and be cached."""
    _digest(function.__module__)
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


def _digest(module_name: str) -> str:
    """Changes with the module's source, and with that of every module whose kernels it imports."""
    if module_name not in _digests:
        module = sys.modules[module_name]
        owners = {
            value.__name__ if isinstance(value, ModuleType) else str(getattr(value, "__module__", ""))
            for value in vars(module).values()
        }
        callees = "".join(_digests[name] for name in sorted(owners & _digests.keys()))
        source = Path(str(module.__file__)).read_bytes()
        _digests[module_name] = hashlib.sha256(source + callees.encode()).hexdigest()[:16]
    return _digests[module_name]


@cache
def _cache_root() -> Path | None:
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    user = os.getuid() if hasattr(os, "getuid") else 0
    for parent, name in (
        (os.environ.get("NUMBA_CACHE_DIR"), "fcloc"),
        (home, "fcloc"),
        (tempfile.gettempdir(), f"fcloc-{user}"),
    ):
        if not parent:
            continue
        folder = Path(parent, name)
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        # The cache holds machine code, so one that belongs to somebody else is not to be trusted.
        if folder.stat().st_uid == user:
            return folder
    return None


@cache
def say_once(notice: str) -> None:
    logging.getLogger("fcloc").warning(notice)


class _CompileNotice(event.Listener):
    """Says why nothing seems to happen."""

    def on_start(self, event: Any) -> None:
        if event.data["dispatcher"].py_func.__module__.startswith("fcloc."):
            say_once(COMPILING)

    def on_end(self, event: Any) -> None:
        """Only the start is news."""


event.register("numba:compile", _CompileNotice())
