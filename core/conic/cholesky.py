"""CHOLMOD's supernodal Cholesky, from cvxopt's wheels. The symbolic factorisation is made once."""

from typing import Any

import numpy as np
from cvxopt import cholmod, matrix, spmatrix

from fcloc.core.arrays import Array

HOOK = None


class Cholesky:
    def __init__(self, lower: Any, pattern: Any, points: Array) -> None:
        """Takes the lower triangle's pattern (CSC, sorted), the whole pattern, and where each row sits."""
        columns = np.repeat(np.arange(lower.shape[0]), np.diff(lower.indptr))
        self._matrix = spmatrix(1.0, matrix(lower.indices.astype(np.int64)), matrix(columns), lower.shape)
        cholmod.options.update(supernodal=2, nmethods=1 if HOOK else 0)
        if HOOK:
            self._factor = cholmod.symbolic(self._matrix, p=matrix(HOOK(pattern, points).astype(np.int64)))
        else:
            self._factor = cholmod.symbolic(self._matrix)

    def factorise(self, entries: Array) -> bool:
        """False if the matrix is not positive definite."""
        self._matrix.V = matrix(entries)
        try:
            cholmod.numeric(self._matrix, self._factor)
        except ArithmeticError:
            return False
        return True

    def solve(self, right_side: Array) -> Array:
        solution = matrix(right_side)
        cholmod.solve(self._factor, solution)
        return np.asarray(solution)[:, 0]
