"""A conic program as plain data, and what every back end returns for it."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np
from scipy import sparse

from fcloc.core.arrays import Array, Sparse
from fcloc.core.conic.template import Template

# A load past this multiple of fc counts as no collapse at all.
UNBOUNDED = 1e4


class Status(Enum):
    SOLVED = auto()
    STALLED = auto()
    UNBOUNDED = auto()
    OUT_OF_TIME = auto()


@dataclass(frozen=True)
class Group:
    """Blocks that share a template. Their variables follow each other, block by block."""

    template: Template
    count: int


@dataclass(frozen=True, eq=False)
class Program:
    """Maximise objective·x, with matrix·x = 0 and each block of x in its cones. Rows have unit length."""

    objective: Array
    matrix: Sparse  # scipy's CSC
    groups: tuple[Group, ...]
    solid: bool = False  # from a mesh in 3D, where another of Clarabel's factorisations is the faster
    bunches: Array | None = None  # (row,): rows with one number have nearly the same neighbours

    @cached_property
    def slices(self) -> list[slice]:
        ends = np.cumsum([0, *(group.count * len(group.template.start) for group in self.groups)])
        return [slice(start, stop) for start, stop in zip(ends, ends[1:], strict=False)]


def unit_rows(matrix: Sparse) -> tuple[Sparse, Array, Array]:
    """The matrix without its empty rows and with the others scaled to unit length; which rows; their scales."""
    matrix = sparse.csr_array(matrix)
    matrix.eliminate_zeros()
    lengths = np.sqrt(matrix.power(2).sum(axis=1))
    kept = np.flatnonzero(lengths > 0)
    return sparse.csc_array(sparse.diags_array(1 / lengths[kept]) @ matrix[kept]), kept, 1 / lengths[kept]


@dataclass(frozen=True)
class Solution:
    """Nothing here is trusted. The multipliers y make objective + matrixᵀ·y a strain rate on each block."""

    status: Status
    x: Array
    y: Array
    value: float
    iterations: int
    seconds: dict[str, float]


# Takes the program, the relative gap at which to stop, and the `clock.now` by which to return.
Backend = Callable[[Program, float, float], Solution]
