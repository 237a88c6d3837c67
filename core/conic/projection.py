"""The least change that makes a vector satisfy linear equalities to the last digits."""

import numpy as np

from fcloc.core.arrays import Array, Sparse
from fcloc.core.conic.normal_equations import NormalEquations
from fcloc.core.conic.points import interval_template
from fcloc.core.conic.program import Group, Program


def project(matrix: Sparse, x: Array, freedom: Array) -> Array:
    """The nearest point with matrix·x = 0. Each entry moves in proportion to its `freedom`."""
    equations = NormalEquations(Program(x, matrix, (Group(interval_template(bounded=False), len(x)),)))
    if not equations.factorise([freedom.reshape(-1, 1, 1)]):
        return x
    change = np.zeros(len(x))
    equations.settle(change, -(matrix @ x), 1e-15 * np.abs(x).max(), rounds=30)
    return x + freedom * change
