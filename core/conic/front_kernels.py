"""The dense work on a run of fronts. Blocks lie in flat arrays, column by column.

`starts` has a row for each front, and one more: its first pivot, first boundary row, first entry of the factor,
first child and first entry of the matrix. Its part of the factor is a square on its pivots, and then the rows below.
"""

import ctypes
from collections.abc import Callable
from functools import cache

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.kernels.compiled import Compiled, solver_kernel

PIVOT, BOUNDARY, FACTOR, CHILD, ENTRY = range(5)
Routine = Callable[..., None]
# Fortran takes everything by address. These are the bytes into `integers` and, over the item size, `constants`.
_SIZE, _REST, _INFO, _L, _R, _T, _N = range(0, 28, 4)
_ONE, _MINUS_ONE, _ZERO = range(3)


@cache
def routines(letter: str) -> tuple[Routine, ...]:
    """scipy's potrf, trsm and syrk in one precision. Kernels call them without the GIL."""
    from numba.extending import get_cython_function_address

    return tuple(
        ctypes.CFUNCTYPE(None, *[ctypes.c_ssize_t] * count)(get_cython_function_address(f"scipy.linalg.{module}", name))
        for module, name, count in (
            ("cython_lapack", f"{letter}potrf", 5),
            ("cython_blas", f"{letter}trsm", 11),
            ("cython_blas", f"{letter}syrk", 10),
        )
    )


def scratch(precision: np.dtype[np.floating]) -> tuple[Array, Array]:
    return np.array([0, 0, 0, *b"LRTN"], dtype=np.int32), np.array([1, -1, 0], dtype=precision)


@Compiled
@solver_kernel
def locate(rows: Array, pivots: Array, fronts: Array, starts: Array, boundaries: Array, places: Array) -> None:
    """Where each of the matrix's entries goes in the factor."""
    for entry in range(len(rows)):
        own, row = starts[fronts[entry]], rows[entry]
        size, high = starts[fronts[entry] + 1, PIVOT] - own[PIVOT], starts[fronts[entry] + 1, BOUNDARY]
        column, low, rest = pivots[entry] - own[PIVOT], own[BOUNDARY], high - own[BOUNDARY]
        if row < own[PIVOT] + size:
            places[entry] = own[FACTOR] + column * size + row - own[PIVOT]
            continue
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if boundaries[middle] <= row else (low, middle)
        places[entry] = own[FACTOR] + size * size + column * rest + low - own[BOUNDARY]


@solver_kernel
def _add_column(source: Array, places: Array, first: int, last: int, shift: int, target: Array) -> None:
    for row in range(np.uint64(first), np.uint64(last)):  # unsigned, so that numba does not test for negative ones
        target[np.uint64(places[row] + shift)] += source[row]


@solver_kernel
def _add_to_factor(update: Array, places: Array, size: int, rest: int, factor: Array) -> None:
    """Those columns of a child's update that fall on its parent's pivots."""
    count = 0
    while count < len(places) and places[count] < size:
        count += 1
    for column in range(count):
        source = update[column * len(places) :]
        _add_column(source, places, column, count, places[column] * size, factor)
        _add_column(source, places, count, len(places), size * size + places[column] * rest - size, factor)


@solver_kernel
def _add_to_update(update: Array, places: Array, size: int, rest: int, target: Array) -> None:
    for column in range(len(places)):
        if places[column] >= size:
            shift = (places[column] - size) * rest - size
            _add_column(update[column * len(places) :], places, column, len(places), shift, target)


@Compiled
@solver_kernel
def eliminate(
    fronts: Array,
    plan: tuple[Array, ...],
    entries: Array,
    factor: Array,
    updates: Array,
    integers: Array,
    addresses: tuple[int, ...],  # of `factor`, `updates`, `integers` and the constants
    cholesky: Routine,
    divide: Routine,
    square: Routine,
) -> bool:
    """False if a pivot is not positive."""
    starts, children, in_parent, update_starts, sources, places = plan
    at, item = addresses[2], factor.itemsize
    one, minus_one, zero = addresses[3] + _ONE * item, addresses[3] + _MINUS_ONE * item, addresses[3] + _ZERO * item
    for front in fronts:
        first, last = starts[front], starts[front + 1]
        size, rest, own = last[PIVOT] - first[PIVOT], last[BOUNDARY] - first[BOUNDARY], factor[first[FACTOR] :]
        for place in range(size * (size + rest)):
            own[place] = 0
        for entry in range(first[ENTRY], last[ENTRY]):
            factor[places[entry]] = entries[sources[entry]]
        for child in children[first[CHILD] : last[CHILD]]:
            rows = in_parent[starts[child, BOUNDARY] : starts[child + 1, BOUNDARY]]
            _add_to_factor(updates[update_starts[child] :], rows, size, rest, own)

        integers[0], integers[1] = size, rest
        pivots, update = addresses[0] + first[FACTOR] * item, addresses[1] + update_starts[front] * item
        below, columns, rows_below = pivots + size * size * item, at + _SIZE, at + _REST
        cholesky(at + _L, columns, pivots, columns, at + _INFO)
        if integers[2]:
            return False
        if rest:
            divide(at + _R, at + _L, at + _T, at + _N, rows_below, columns, one, pivots, columns, below, rows_below)
            square(at + _L, at + _N, rows_below, columns, minus_one, below, rows_below, zero, update, rows_below)
        for child in children[first[CHILD] : last[CHILD]]:
            rows = in_parent[starts[child, BOUNDARY] : starts[child + 1, BOUNDARY]]
            _add_to_update(updates[update_starts[child] :], rows, size, rest, updates[update_starts[front] :])
    return True


@solver_kernel
def _subtract(target: Array, column: Array, factor: float) -> None:
    for row in range(len(target)):
        target[row] -= column[row] * factor


@solver_kernel
def _less_product(total: float, values: Array, column: Array) -> float:
    for row in range(len(values)):
        total -= column[row] * values[row]
    return total


@Compiled
@solver_kernel
def substitute(
    fronts: Array, starts: Array, boundaries: Array, factor: Array, x: Array, work: Array, back: bool
) -> None:
    """Forwards through the fronts with the factor, or backwards with its transpose."""
    for step in range(len(fronts)):
        front = fronts[len(fronts) - 1 - step if back else step]
        first, last = starts[front], starts[front + 1]
        own, rows = x[first[PIVOT] : last[PIVOT]], boundaries[first[BOUNDARY] : last[BOUNDARY]]
        size, later = len(own), work[: len(rows)]
        pivots, below = factor[first[FACTOR] :], factor[first[FACTOR] + size * size :]
        for row in range(len(rows)):
            later[row] = x[rows[row]]
        if back:
            for column in range(size):
                own[column] = _less_product(own[column], later, below[column * len(rows) :])
            for column in range(size - 1, -1, -1):
                total = _less_product(own[column], own[column + 1 :], pivots[column * (size + 1) + 1 :])
                own[column] = total / pivots[column * (size + 1)]
            continue
        for column in range(size):
            own[column] /= pivots[column * (size + 1)]
            _subtract(own[column + 1 :], pivots[column * (size + 1) + 1 :], own[column])
            _subtract(later, below[column * len(rows) :], own[column])
        for row in range(len(rows)):
            x[rows[row]] = later[row]
