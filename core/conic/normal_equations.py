"""The normal equations Ã Ãᵀ y = b of a program, where Ã = A R⁻¹ and R is block diagonal with small blocks."""

import hashlib
import threading
import time
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fcloc.core.arrays import Array
from fcloc.core.conic.cholesky import Cholmod, SuperLU, prepare_factorisation
from fcloc.core.conic.multifrontal import Multifrontal
from fcloc.core.conic.program import Program
from fcloc.core.kernels.compiled import Compiled, solver_kernel

# The equalities may be linearly dependent, so the diagonal is raised by a small fraction: the shift. Each time that
# the factorisation fails, the shift grows by a factor, up to a maximum.
_FIRST_SHIFT, _SHIFT_GROWTH, _MAX_SHIFT = 1e-13, 30, 1e-5
# Thin cells give nearly dependent equalities. To satisfy those, the shift may be lowered this many times.
_MOST_LOWERINGS = 2
# Single precision is twice as fast. It needs this shift, and leaves a residual of about 1e-5 in the equalities.
_SINGLE_PRECISION_SHIFT = 1e-6
# Each thread keeps this many plans, with this many entries in all at most, as a plan holds its factor.
_KEPT_PLANS, _KEPT_ENTRIES = 20, 6_000_000


@dataclass
class _GroupColumns:
    """The columns of A that belong to one group. Each block stores its non-zero rows as a dense matrix."""

    starts: Array  # (block + 1,): where the rows of each block start
    rows: Array  # (block row,): the number of the row in A
    unscaled: Array  # (block row, variable): the entries of A
    scaled: Array  # (block row, variable): the entries of Ã


@dataclass(frozen=True)
class _Plan:
    """All that follows from the sparsity pattern alone: the places of the entries, and the symbolic factorisation."""

    positions: list[Array]  # by group: for each pair of rows of a block, the index of their product among the entries
    diagonal: Array  # the indices of the diagonal entries
    entry_count: int
    cholesky: Cholmod | SuperLU | Multifrontal


class _RecentPlans(threading.local):
    def __init__(self) -> None:
        self.by_pattern: dict[bytes, _Plan] = {}


_recent = _RecentPlans()


def _plan_for(groups: list[_GroupColumns], program: Program) -> _Plan:
    """Return the plan for this pattern. A mesh that has only moved keeps its pattern, so its plan is kept."""
    if program.warm_start is None or program.row_groups is None:
        return _make_plan(groups, program)
    arrays = [program.row_groups, *(array for columns in groups for array in (columns.starts, columns.rows))]
    pattern = b"".join(hashlib.sha1(array.tobytes()).digest() for array in arrays)
    plans = _recent.by_pattern
    plan = plans.pop(pattern, None) or _make_plan(groups, program)
    plans[pattern] = plan
    while len(plans) > _KEPT_PLANS or sum(kept.entry_count for kept in plans.values()) > _KEPT_ENTRIES:
        del plans[next(iter(plans))]
    return plan


def _make_plan(groups: list[_GroupColumns], program: Program) -> _Plan:
    incidences = [
        sparse.csc_array(
            (np.ones(len(columns.rows), dtype=np.float32), columns.rows, columns.starts),
            shape=(program.matrix.shape[0], len(columns.starts) - 1),
        )
        for columns in groups
    ]
    # Two rows are coupled in Ã Ãᵀ if they share a block.
    incidence = sparse.hstack(incidences, format="csr")
    lower = sparse.tril(incidence @ incidence.T, format="csc")
    lower.sort_indices()
    column_starts, entry_rows = lower.indptr.astype(np.int64), lower.indices.astype(np.int64)
    positions = []
    for columns in groups:
        sizes = np.diff(columns.starts)
        positions.append(np.empty((sizes * (sizes + 1) // 2).sum(), dtype=np.int32))
        _locate(columns.starts, columns.rows, column_starts, entry_rows, positions[-1])
    cholesky = prepare_factorisation(lower, program.row_groups, is_reused=program.warm_start is not None)
    return _Plan(positions, lower.indptr[:-1], lower.nnz, cholesky)


class NormalEquations:
    """The matrix Ã Ãᵀ and its Cholesky factor. The sparsity pattern is analysed once, and serves for every R."""

    def __init__(self, program: Program) -> None:
        self._slices, self._row_count = program.slices, program.matrix.shape[0]
        self._groups = []
        for group, variables in zip(program.groups, program.slices, strict=True):
            submatrix, width = program.matrix[:, variables].tocoo(), len(group.template.start)
            block_of_entry = submatrix.col.astype(np.int64) // width
            # One key for each pair of a block and a row in which it has an entry.
            keys, entries = np.unique(block_of_entry * self._row_count + submatrix.row, return_inverse=True)
            starts = np.searchsorted(keys, np.arange(group.count + 1) * self._row_count)
            rows, unscaled = keys % self._row_count, np.zeros((len(keys), width))
            unscaled[entries, submatrix.col % width] = submatrix.data
            self._groups.append(_GroupColumns(starts, rows, unscaled, unscaled.copy()))
        plan = _plan_for(self._groups, program)
        self._positions, self._diagonal, self._cholesky = plan.positions, plan.diagonal, plan.cholesky
        self._entries = np.zeros(plan.entry_count)
        self._shift, self._lowerings_left = _FIRST_SHIFT, _MOST_LOWERINGS
        self.supports_single_precision = isinstance(self._cholesky, Multifrontal)
        self.single_precision = False  # the caller may set it, and a failed factorisation clears it
        self.residual_norm = 0.0  # the largest entry of the residual that the last `solve` left
        self.seconds = {"factorising": 0.0, "triangular solves": 0.0}

    def factorise(self, r_inverses: list[Array]) -> bool:
        """Assemble and factorise Ã Ãᵀ, given R⁻ᵀ (block, variable, variable) for each group.

        Return False if no shift makes the matrix positive definite.
        """
        self._entries[:] = 0
        for columns, r_inverse, positions in zip(self._groups, r_inverses, self._positions, strict=True):
            _accumulate(columns.starts, columns.unscaled, r_inverse, columns.scaled, positions, self._entries)
        if not np.isfinite(self._entries).all():
            return False
        diagonal, started = self._entries[self._diagonal], time.perf_counter()
        while self._shift <= _MAX_SHIFT:
            shift = _SINGLE_PRECISION_SHIFT if self.single_precision else self._shift
            self._entries[self._diagonal] = diagonal * (1 + shift) + 1e-200
            if self._cholesky.factorise(self._entries, single_precision=self.single_precision):
                break
            if self.single_precision:
                self.single_precision = False
            else:
                self._shift, self._lowerings_left = self._shift * _SHIFT_GROWTH, 0
        self.seconds["factorising"] += time.perf_counter() - started
        return self._shift <= _MAX_SHIFT

    def lower_shift(self) -> bool:
        """Make the next factorisations more exact. Return False if that is no longer possible."""
        if not self._lowerings_left:
            return False
        self._shift, self._lowerings_left = self._shift / _SHIFT_GROWTH, self._lowerings_left - 1
        return True

    def solve(self, v: Array, right_side: Array, accuracy: float, max_solves: int) -> Array:
        """Solve Ã Ãᵀ y = right_side − Ã v, add Ãᵀ y to v in place, and return y.

        The method is a minimal-residual iteration, with the Cholesky factor as its preconditioner. It stops when no
        entry of the residual exceeds `accuracy`, or after `max_solves` solves with the factor. One solve is enough
        unless the shift matters. Conjugate gradients would not work, because the shifted factor amplifies the rounding
        errors of dependent equalities.
        """
        residual, y = right_side - self._times(v), np.zeros(self._row_count)
        earlier: list[tuple[Array, Array, Array]] = []
        for _ in range(max_solves):
            started = time.perf_counter()
            direction = self._cholesky.solve(residual)
            self.seconds["triangular solves"] += time.perf_counter() - started
            change = self._transposed_times(direction, len(v))
            image = self._times(change)
            for old_direction, old_change, old_image in earlier:
                projection = (image @ old_image) / (old_image @ old_image)
                direction -= projection * old_direction
                change -= projection * old_change
                image -= projection * old_image
            if not image @ image > 0:
                break
            length = (residual @ image) / (image @ image)
            y += length * direction
            v += length * change
            residual -= length * image
            if np.abs(residual).max() <= accuracy:
                break
            earlier.append((direction, change, image))
        self.residual_norm = float(np.abs(residual).max())
        return y

    def _times(self, v: Array) -> Array:
        """Return Ã v."""
        result = np.zeros(self._row_count)
        for columns, variables in zip(self._groups, self._slices, strict=True):
            _scatter(columns.starts, columns.rows, columns.scaled, v[variables], result)
        return result

    def _transposed_times(self, y: Array, size: int) -> Array:
        """Return Ãᵀ y."""
        result = np.zeros(size)
        for columns, variables in zip(self._groups, self._slices, strict=True):
            _gather(columns.starts, columns.rows, columns.scaled, y, result[variables])
        return result


@Compiled
@solver_kernel
def _locate(starts: Array, rows: Array, column_starts: Array, entry_rows: Array, positions: Array) -> None:
    """Fill `positions` with the index of each pair of a block's rows in the CSC pattern of the lower triangle."""
    count = 0
    for block in range(len(starts) - 1):
        for first in range(starts[block], starts[block + 1]):
            position = column_starts[rows[first]]
            for second in range(first, starts[block + 1]):
                while entry_rows[position] != rows[second]:
                    position += 1
                positions[count] = position
                count += 1


@Compiled
@solver_kernel
def _accumulate(
    starts: Array, unscaled: Array, r_inverse: Array, scaled: Array, positions: Array, entries: Array
) -> None:
    """Fill `scaled` with Ã = A R⁻¹, and add each block's part of Ã Ãᵀ to `entries`."""
    count, width = 0, unscaled.shape[1]
    for block in range(len(r_inverse)):
        for row in range(starts[block], starts[block + 1]):
            for column in range(width):
                total = 0.0
                for other in range(column + 1):
                    total += unscaled[row, other] * r_inverse[block, column, other]
                scaled[row, column] = total
        for first in range(starts[block], starts[block + 1]):
            for second in range(first, starts[block + 1]):
                total = 0.0
                for column in range(width):
                    total += scaled[first, column] * scaled[second, column]
                entries[positions[count]] += total
                count += 1


@Compiled
@solver_kernel
def _scatter(starts: Array, rows: Array, scaled: Array, v: Array, result: Array) -> None:
    """Add one group's part of Ã v to `result`."""
    width = scaled.shape[1]
    for block in range(len(starts) - 1):
        for row in range(starts[block], starts[block + 1]):
            total = 0.0
            for column in range(width):
                total += scaled[row, column] * v[block * width + column]
            result[rows[row]] += total


@Compiled
@solver_kernel
def _gather(starts: Array, rows: Array, scaled: Array, y: Array, result: Array) -> None:
    """Add one group's part of Ãᵀ y to `result`."""
    width = scaled.shape[1]
    for block in range(len(starts) - 1):
        for row in range(starts[block], starts[block + 1]):
            value = y[rows[row]]
            for column in range(width):
                result[block * width + column] += scaled[row, column] * value
