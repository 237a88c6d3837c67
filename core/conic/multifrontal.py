"""A multifrontal Cholesky factorisation for large programs. Unlike cvxopt's, it has threads and single precision.

Each core takes some branches of the tree of fronts. The trunk's fronts are large, so there BLAS takes all cores.
"""

from functools import cache, partial

import numpy as np
from threadpoolctl import ThreadpoolController

from fcloc.core.arrays import Array, Sparse
from fcloc.core.conic import front_kernels as kernels
from fcloc.core.conic.fronts import Sharing, plan_fronts, share_fronts
from fcloc.core.kernels.threads import Allowance, side_by_side


class Multifrontal:
    def __init__(self, lower: Sparse, bunches: Array) -> None:
        """Takes the lower triangle's pattern, as sorted CSC."""
        self._order, fronts = plan_fronts(lower, bunches)
        sizes, rests = np.array([(front.size, len(front.boundary)) for front in fronts]).T
        self._owners = np.repeat(np.arange(len(fronts)), sizes)  # (row,), in the order of elimination
        self._boundaries = np.concatenate([front.boundary for front in fronts])

        turns = np.argsort(self._order)
        rows, columns = turns[lower.indices], np.repeat(turns, np.diff(lower.indptr))
        rows, pivots = np.maximum(rows, columns), np.minimum(rows, columns)
        owners = self._owners[pivots]  # (entry,)
        children = [front.children for front in fronts]
        lengths = [sizes, rests, sizes * (sizes + rests), [*map(len, children)], np.bincount(owners)]
        self._starts = np.cumsum(np.pad(lengths, ((0, 0), (1, 0))), axis=1).T.copy()
        places = np.empty(lower.nnz, dtype=np.int64)
        kernels.locate(rows, pivots, owners, self._starts, self._boundaries, places)
        sources = np.argsort(owners.astype(np.min_scalar_type(len(fronts))), kind="stable")

        in_parent = [np.empty(0, dtype=np.int64)] * len(fronts)
        for front in fronts:
            own_rows = np.append(front.start + np.arange(front.size), front.boundary)
            for child in front.children:
                in_parent[child] = np.searchsorted(own_rows, fronts[child].boundary)
        self._links = np.array([child for own in children for child in own], dtype=np.int64), np.concatenate(in_parent)
        self._entries = sources, places[sources]
        self._sharing_for = cache(partial(share_fronts, fronts))
        self._factor = self._updates = np.empty(0)

    def factorise(self, entries: Array, *, rough: bool = False) -> bool:
        """False if the matrix is not positive definite. `rough` takes single precision."""
        precision, cores = np.dtype(np.float32 if rough else np.float64), Allowance.cores
        sharing = self._sharing_for(cores)
        if (self._factor.dtype, len(self._updates)) != (precision, sharing.space) or not len(self._factor):
            del self._factor, self._updates
            self._factor = np.empty(self._starts[-1, kernels.FACTOR], dtype=precision)
            self._updates = np.empty(sharing.space, dtype=precision)
        eliminate = partial(self._eliminate, sharing, entries)
        if not all(side_by_side(eliminate, sharing.branches)):
            return False
        with _blas().limit(limits=cores if cores > 1 else None):
            return eliminate(sharing.trunk)

    def solve(self, right_side: Array) -> Array:
        sharing, size = self._sharing_for(Allowance.cores), np.abs(right_side).max() + 1e-300
        x = (right_side[self._order] / size).astype(self._factor.dtype)  # single precision has a narrow range

        def forwards(core: int) -> Array:
            """The branches all change the trunk's rows, so each has a vector of its own."""
            own = x * (sharing.cores[self._owners] == core)
            self._substitute(own, False, sharing.branches[core])
            return np.asarray(own)

        x = sum(side_by_side(forwards, range(len(sharing.branches))), x * (sharing.cores[self._owners] < 0))
        self._substitute(x, False, sharing.trunk)
        self._substitute(x, True, sharing.trunk)
        side_by_side(partial(self._substitute, x, True), sharing.branches)
        solution = np.empty(len(x))
        solution[self._order] = x
        return np.asarray(solution * size)

    def _eliminate(self, sharing: Sharing, entries: Array, fronts: Array) -> bool:
        plan = (self._starts, *self._links, sharing.update_starts, *self._entries)
        integers, constants = kernels.scratch(self._factor.dtype)
        arrays = self._factor, self._updates, integers
        addresses = tuple(array.ctypes.data for array in (*arrays, constants))
        routines = kernels.routines("s" if self._factor.dtype == np.float32 else "d")
        return kernels.eliminate(fronts, plan, entries, *arrays, addresses, *routines)

    def _substitute(self, x: Array, back: bool, fronts: Array) -> None:
        kernels.substitute(fronts, self._starts, self._boundaries, self._factor, x, np.empty_like(x), back)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")
