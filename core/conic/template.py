"""The cones of one point, written as affine expressions of its few variables. It knows no mesh."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array

NONNEGATIVE, SECOND_ORDER, SEMIDEFINITE = range(3)
_MOST_VARIABLES = 9


@dataclass(frozen=True)
class Template:
    """offset + matrix @ x lies in the cones, and strictly so at x = start.

    A semidefinite cone is 3 × 3, stored as (00, 01, 11, 02, 12, 22) with √2 on the off-diagonal entries.
    """

    matrix: Array
    offset: Array
    cones: tuple[tuple[int, int], ...]  # kind and size
    start: Array

    def barrier_slope(self) -> Array:
        """The inverse of the cones' entries at `start`: the dual point that is centred with it."""
        entries, inverses = self.offset + self.matrix @ self.start, []
        for kind, size in self.cones:
            own, entries = entries[:size], entries[size:]
            if kind == SEMIDEFINITE:
                weights = np.where(np.eye(3), 1, 2**0.5)
                inverse = np.linalg.inv(own[[[0, 1, 3], [1, 2, 4], [3, 4, 5]]] / weights) * weights
                inverses.append(inverse[np.tril_indices(3)])
            else:
                inverses.append(np.append(own[0], -own[1:]) / (own[0] ** 2 - own[1:] @ own[1:]))
        return np.concatenate(inverses)


class TemplateBuilder:
    """An expression is an array: its constant, then its factor on each variable."""

    def __init__(self) -> None:
        self.one = np.eye(_MOST_VARIABLES + 1)[0]
        self.zero = 0 * self.one
        self._start: list[float] = []
        self._rows: list[Array] = []
        self._cones: list[tuple[int, int]] = []

    def variable(self, start: float) -> Array:
        self._start.append(start)
        return np.asarray(np.eye(_MOST_VARIABLES + 1)[len(self._start)])

    def start_of(self, expression: Array) -> float:
        return float(expression[0] + expression[1 : len(self._start) + 1] @ self._start)

    def nonnegative(self, expression: Array) -> None:
        self._add(NONNEGATIVE, [expression])

    def second_order(self, limit: Array, vector: Sequence[Array]) -> None:
        """limit ≥ the length of vector."""
        self._add(SECOND_ORDER, [limit, *(entry for entry in vector if entry.any())])

    def semidefinite(self, matrix: Array) -> None:
        self._add(SEMIDEFINITE, [matrix[i, j] * (1 if i == j else 2**0.5) for j in range(3) for i in range(j + 1)])

    def _add(self, kind: int, rows: Sequence[Array]) -> None:
        if any(row[1:].any() for row in rows):
            self._rows.extend(rows)
            self._cones.append((kind if len(rows) > 1 else NONNEGATIVE, len(rows)))

    def finish(self) -> Template:
        rows = np.array(self._rows)
        matrix = np.ascontiguousarray(rows[:, 1 : len(self._start) + 1])
        return Template(matrix, rows[:, 0].copy(), tuple(self._cones), np.array(self._start))
