"""The normal equations Ã Ãᵀ y = b of a program with small blocks, for any scaling Ã = A R⁻¹ of the blocks."""

import time
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fcloc.core.arrays import Array
from fcloc.core.conic.cholesky import prepare_factorisation
from fcloc.core.conic.multifrontal import Multifrontal
from fcloc.core.conic.program import Program
from fcloc.core.kernels.compiled import Compiled, solver_kernel

# Equalities may depend on each other, so the diagonal is raised by this share, and by more if that fails.
_FIRST_SHIFT, _LAST_SHIFT = 1e-13, 1e-5
# Single precision is twice as fast. It needs this shift, and leaves the equalities some 1e-5 out.
_ROUGH_SHIFT = 1e-6


@dataclass
class _Strip:
    """One group's columns of A. Each block holds its own rows densely, from starts[block] on."""

    starts: Array
    rows: Array
    plain: Array
    scaled: Array
    places: Array  # where each product of two of a block's rows goes among the matrix's entries


class NormalEquations:
    def __init__(self, program: Program) -> None:
        self._slices, self._count = program.slices, program.matrix.shape[0]
        self._strips, incidences = [], []
        for group, columns in zip(program.groups, program.slices, strict=True):
            part, width = program.matrix[:, columns].tocoo(), len(group.template.start)
            keys, entries = np.unique(part.col.astype(np.int64) // width * self._count + part.row, return_inverse=True)
            starts = np.searchsorted(keys, np.arange(group.count + 1) * self._count)
            rows, plain = keys % self._count, np.zeros((len(keys), width))
            plain[entries, part.col % width] = part.data
            sizes = np.diff(starts)
            places = np.empty((sizes * (sizes + 1) // 2).sum(), dtype=np.int32)
            self._strips.append(_Strip(starts, rows, plain, plain.copy(), places))
            shape = (self._count, group.count)
            incidences.append(sparse.csc_array((np.ones(len(rows), dtype=np.float32), rows, starts), shape=shape))
        incidence = sparse.hstack(incidences, format="csr")
        lower = sparse.tril(incidence @ incidence.T, format="csc")
        lower.sort_indices()
        self._diagonal, self._entries = lower.indptr[:-1], np.zeros(lower.nnz)
        for strip in self._strips:
            _locate(
                strip.starts, strip.rows, lower.indptr.astype(np.int64), lower.indices.astype(np.int64), strip.places
            )
        self._cholesky = prepare_factorisation(lower, program.bunches)
        self._shift = _FIRST_SHIFT
        self.can_be_rough = isinstance(self._cholesky, Multifrontal)
        self.is_rough = False  # its user may ask for single precision, and a failure ends that
        self.miss = 0.0  # what the last `settle` left
        self.seconds = {"factorising": 0.0, "triangular solves": 0.0}

    def factorise(self, inverses: list[Array]) -> bool:
        """Take each group's R⁻ᵀ. False if no shift makes the matrix positive definite."""
        self._entries[:] = 0
        for strip, inverse in zip(self._strips, inverses, strict=True):
            _accumulate(strip.starts, strip.plain, inverse, strip.scaled, strip.places, self._entries)
        if not np.isfinite(self._entries).all():
            return False
        diagonal, started = self._entries[self._diagonal], time.perf_counter()
        while self._shift <= _LAST_SHIFT:
            self._entries[self._diagonal] = diagonal * (1 + (_ROUGH_SHIFT if self.is_rough else self._shift)) + 1e-200
            if self._cholesky.factorise(self._entries, rough=self.is_rough):
                break
            if self.is_rough:
                self.is_rough = False
            else:
                self._shift *= 30
        self.seconds["factorising"] += time.perf_counter() - started
        return self._shift <= _LAST_SHIFT

    def settle(self, v: Array, goal: Array, accuracy: float, rounds: int) -> Array:
        """Move v by Ãᵀ y until Ã v is within `accuracy` of `goal`, and return y.

        The factor preconditions a minimal-residual iteration: one round, unless its shift shows. Conjugate
        gradients would not do, as the shift blows up the rounding noise of dependent equalities.
        """
        miss, y = goal - self._times(v), np.zeros(self._count)
        earlier: list[tuple[Array, Array, Array]] = []
        for _ in range(rounds):
            started = time.perf_counter()
            direction = self._cholesky.solve(miss)
            self.seconds["triangular solves"] += time.perf_counter() - started
            change = self._transposed_times(direction, len(v))
            effect = self._times(change)
            for old_direction, old_change, old_effect in earlier:
                overlap = (effect @ old_effect) / (old_effect @ old_effect)
                direction -= overlap * old_direction
                change -= overlap * old_change
                effect -= overlap * old_effect
            if not effect @ effect > 0:
                break
            length = (miss @ effect) / (effect @ effect)
            y += length * direction
            v += length * change
            miss -= length * effect
            if np.abs(miss).max() <= accuracy:
                break
            earlier.append((direction, change, effect))
        self.miss = float(np.abs(miss).max())
        return y

    def _times(self, v: Array) -> Array:
        result = np.zeros(self._count)
        for strip, columns in zip(self._strips, self._slices, strict=True):
            _scatter(strip.starts, strip.rows, strip.scaled, v[columns], result)
        return result

    def _transposed_times(self, y: Array, size: int) -> Array:
        result = np.zeros(size)
        for strip, columns in zip(self._strips, self._slices, strict=True):
            _gather(strip.starts, strip.rows, strip.scaled, y, result[columns])
        return result


@Compiled
@solver_kernel
def _locate(starts: Array, rows: Array, column_starts: Array, entry_rows: Array, places: Array) -> None:
    count = 0
    for block in range(len(starts) - 1):
        for first in range(starts[block], starts[block + 1]):
            place = column_starts[rows[first]]
            for second in range(first, starts[block + 1]):
                while entry_rows[place] != rows[second]:
                    place += 1
                places[count] = place
                count += 1


@Compiled
@solver_kernel
def _accumulate(starts: Array, plain: Array, inverse: Array, scaled: Array, places: Array, entries: Array) -> None:
    count, width = 0, plain.shape[1]
    for block in range(len(inverse)):
        for row in range(starts[block], starts[block + 1]):
            for column in range(width):
                total = 0.0
                for other in range(column + 1):
                    total += plain[row, other] * inverse[block, column, other]
                scaled[row, column] = total
        for first in range(starts[block], starts[block + 1]):
            for second in range(first, starts[block + 1]):
                total = 0.0
                for column in range(width):
                    total += scaled[first, column] * scaled[second, column]
                entries[places[count]] += total
                count += 1


@Compiled
@solver_kernel
def _scatter(starts: Array, rows: Array, scaled: Array, v: Array, result: Array) -> None:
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
    width = scaled.shape[1]
    for block in range(len(starts) - 1):
        for row in range(starts[block], starts[block + 1]):
            value = y[rows[row]]
            for column in range(width):
                result[block * width + column] += scaled[row, column] * value
