"""The decorators that make kernels. numba is imported only when machine code is wanted."""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from types import FunctionType
from typing import TYPE_CHECKING, Any, Generic, ParamSpec, TypeVar, cast

from fcloc.core.arrays import Array
from fcloc.core.kernels.cache import cache_root, fingerprint
from fcloc.core.kernels.notices import Listeners

if TYPE_CHECKING:
    import numpy as np

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., object])

# Kernels divide by zero as numpy does. Without reference counts they cannot make arrays, and small ones gain much.
_PLAIN = {"error_model": "numpy", "_nrt": False}
_REORDERING = _PLAIN | {"forceinline": True, "fastmath": ("reassoc", "contract", "arcp", "nsz")}
# A process that has run kernels in Python for this many seconds is in a loop over cases. Loading machine code
# will pay, and later so will compiling it.
_WORTH_LOADING, _PATIENCE = 1.0, 10.0

_unregistered: list[FunctionType] = []
_setting_up = threading.RLock()
_thread = threading.local()


def _marked(function: Function, options: dict[str, object]) -> Function:
    vars(function)["numba_options"] = options
    _unregistered.append(cast(FunctionType, function))
    return function


def kernel(function: Function) -> Function:
    """A plain function that compiled code may call too. It cannot make arrays."""
    return _marked(function, _PLAIN)


def allocating_kernel(function: Function) -> Function:
    """A kernel that may make arrays."""
    return _marked(function, _PLAIN | {"_nrt": True})


def solver_kernel(function: Function) -> Function:
    """A kernel that may reorder its arithmetic for speed. No checker uses one."""
    return _marked(function, _REORDERING)


class _NotCached(Exception):
    """Stops numba where it would start to compile."""


class Compiled(Generic[Arguments, Result]):
    """Goes over a kernel, so that Python runs its machine code. That releases the GIL."""

    def __init__(self, function: Callable[Arguments, Result]) -> None:
        self.function = function
        update_wrapper(self, function)

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        try:
            return self._from_cache(args)
        except _NotCached:
            return self._compiling(args)

    @cached_property
    def _folder(self) -> Path | None:
        root = cache_root()
        return root and root / fingerprint(cast(FunctionType, self.function))

    @cached_property
    def _dispatcher(self) -> Callable[..., Result]:
        with _setting_up:
            return cast(Callable[..., Result], _dispatcher(self.function, self._folder))

    def _from_cache(self, args: tuple[object, ...]) -> Result:
        if "_dispatcher" not in vars(self) and not (self._folder and self._folder.exists()):
            raise _NotCached
        _thread.may_compile = False
        try:
            return self._dispatcher(*args)
        finally:
            _thread.may_compile = True

    def _compiling(self, args: tuple[object, ...]) -> Result:
        """One process compiles. The others wait for it, and then find its work in the cache."""
        from filelock import FileLock
        from numba import typeof

        dispatcher: Any = self._dispatcher
        lock = FileLock(self._folder / "lock") if self._folder else contextlib.nullcontext()
        with Listeners.waiting(), lock:
            _thread.announcing = f"{self.function.__module__.removeprefix('fcloc.')}.{self.function.__name__}"
            try:
                dispatcher.compile(tuple(map(typeof, args)))
            finally:
                _thread.announcing = None
        return self._dispatcher(*args)


class CompiledForMany(Compiled[Arguments, Result]):
    """The same for a loop over its first argument. Python runs one item sooner than numba loads, let alone compiles."""

    interpreted_seconds = 0.0

    def _from_cache(self, args: tuple[Any, ...]) -> Result:
        if len(args[0]) <= 1 and "numba" not in sys.modules and CompiledForMany.interpreted_seconds < _WORTH_LOADING:
            raise _NotCached
        return super()._from_cache(args)

    def _compiling(self, args: tuple[Any, ...]) -> Result:
        import numpy as np

        if len(args[0]) > 1 or CompiledForMany.interpreted_seconds > _PATIENCE:
            return super()._compiling(args)
        started = time.perf_counter()
        originals = [(array, array.copy()) for array in args if isinstance(array, np.ndarray)]
        try:
            with np.errstate(all="ignore"), _as_rows(args[0]) as items:
                return cast(Callable[..., Result], self.function)(items, *args[1:])
        except (ArithmeticError, ValueError):  # where machine code goes on with infinity or NaN
            for array, original in originals:
                array[...] = original
            return super()._compiling(args)
        finally:
            CompiledForMany.interpreted_seconds += time.perf_counter() - started


class _Row(dict[str, object]):
    """Stands for a numpy record, whose fields Python reads many times more slowly."""

    def __init__(self, record: "np.void") -> None:
        super().__init__((name, record[name]) for name in record.dtype.names or ())
        self.__dict__ = self


@contextlib.contextmanager
def _as_rows(array: Array) -> Iterator[Array | list[_Row]]:
    if array.dtype.names is None:
        yield array
        return
    rows = [_Row(record) for record in array]
    yield rows
    for number, row in enumerate(rows):
        array[number] = tuple(row.values())


def _dispatcher(function: Callable[..., object], folder: Path | None) -> object:
    numba = _numba()
    while _unregistered:
        callee = _unregistered.pop()
        numba.extending.register_jitable(**_options(callee))(callee)
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return numba.njit(nogil=True, cache=folder is not None, **_options(function))(function)
    finally:
        numba.config.CACHE_DIR = users_folder


def _options(function: Callable[..., object]) -> dict[str, object]:
    options = vars(function)["numba_options"]
    return {name: set(value) if isinstance(value, tuple) else value for name, value in options.items()}


@cache
def _numba() -> Any:
    import numba
    import numba.extending
    from numba.core import event

    class Gate(event.Listener):
        def on_start(self, event: object) -> None:
            if not getattr(_thread, "may_compile", True):
                raise _NotCached
            if name := vars(_thread).pop("announcing", None):
                Listeners.announce(name)

        def on_end(self, event: object) -> None:
            """Only the start matters."""

    register: Callable[[str, Gate], None] = event.register
    register("numba:compile", Gate())
    return numba
