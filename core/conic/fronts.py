"""The plan of a multifrontal Cholesky factorisation: which rows are eliminated together, and in what order.

It works on bunches of rows, such as a node's three, whose graph is nine times smaller than the matrix's.
"""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from fcloc.core.arrays import Array, Sparse

# What a front of its own costs, in flops: once, and for each entry that it passes to its parent.
_FLOPS_A_FRONT, _FLOPS_AN_ENTRY = 1e5, 25.0
_MOST_IMBALANCE = 1.08


@dataclass(frozen=True, eq=False)
class Front:
    """A dense block. Its rows are numbered by their turn in the elimination."""

    start: int  # its pivots run from here
    size: int
    boundary: Array  # the later rows that they touch, rising
    children: list[int]
    level: int


@dataclass(frozen=True, eq=False)
class Sharing:
    """Which core takes which fronts."""

    cores: Array  # (front,), and −1 for the trunk
    branches: list[Array]  # the fronts of each core
    trunk: Array
    update_starts: Array  # (front,), in a common array
    space: int  # its length


@dataclass(eq=False)
class _Node:
    pivots: list[int]  # bunches
    size: int
    boundary: set[int]
    boundary_size: int
    children: list["_Node"] = field(default_factory=list)


def plan_fronts(lower: Sparse, bunches: Array) -> tuple[Array, list[Front]]:
    """The rows in their order of elimination, and the fronts, each after its children."""
    bunches = np.unique(bunches, return_inverse=True)[1]
    members = sparse.csr_array((np.ones(len(bunches), dtype=np.float32), (bunches, np.arange(len(bunches)))))
    graph = members @ lower @ members.T
    graph = sparse.csr_array(sparse.tril(graph, -1) + sparse.triu(graph, 1))
    graph = sparse.csr_array(graph + graph.T)
    order = _dissection(graph, np.diff(members.indptr))
    members = members[order]
    nodes, levels = _children_first(_tree(sparse.triu(graph[order][:, order], format="csr"), np.diff(members.indptr)))

    sequence = np.concatenate([node.pivots for node in nodes])
    members = members[sequence]
    turns, numbers = np.argsort(sequence), {node: number for number, node in enumerate(nodes)}
    fronts, start = [], 0
    for node, level in zip(nodes, levels, strict=True):
        later = np.sort(turns[list(node.boundary)])
        boundary = _ranges(members.indptr[later], members.indptr[later + 1])
        fronts.append(Front(start, node.size, boundary, [numbers[child] for child in node.children], level))
        start += node.size
    return members.indices.astype(np.int64), fronts


def share_fronts(fronts: list[Front], cores: int) -> Sharing:
    """Takes the heaviest branch apart until the cores can have nearly equal loads."""
    loads, firsts = list[float](), list[int]()  # of each front's subtree, which is the run from its first up to itself
    for number, front in enumerate(fronts):
        rest = len(front.boundary)
        loads.append(flops(front.size, rest) + _passing(rest) + sum(loads[child] for child in front.children))
        firsts.append(min((firsts[child] for child in front.children), default=number))
    roots = [number for number, front in enumerate(fronts) if front.level == 0]
    while True:
        roots.sort(key=loads.__getitem__, reverse=True)
        totals, owners = np.zeros(cores), np.full(len(fronts), -1)
        for root in roots:
            owners[firsts[root] : root + 1] = core = totals.argmin()
            totals[core] += loads[root]
        if totals.max() <= _MOST_IMBALANCE * totals.mean() or not fronts[roots[0]].children:
            break
        roots = roots[1:] + fronts[roots[0]].children
    runs = [np.flatnonzero(owners == core) for core in (*range(cores), -1)]
    return Sharing(owners, runs[:-1], runs[-1], *_update_starts(fronts, runs, roots))


def _update_starts(fronts: list[Front], runs: list[Array], roots: list[int]) -> tuple[Array, int]:
    """Updates wait on two stacks for each run, by level, so that a parent's never overwrites its children's.

    Those of the branches' roots wait for the trunk, each in a place of its own.
    """
    sizes = np.array([len(front.boundary) ** 2 for front in fronts])
    starts, space = np.zeros(len(fronts), dtype=np.int64), int(sizes[roots].sum())
    starts[roots] = np.cumsum(sizes[roots]) - sizes[roots]
    sizes[roots] = 0
    for run in runs:
        tops, most = [0, 0], [0, 0]
        stacked = run[sizes[run] > 0]
        heights = {}
        for number in run.tolist():
            stack = fronts[number].level % 2
            tops[1 - stack] -= sizes[fronts[number].children].sum()
            heights[number] = tops[stack]
            tops[stack] += sizes[number]
            most[stack] = max(most[stack], tops[stack])
        starts[stacked] = [space + heights[number] + most[0] * (fronts[number].level % 2) for number in stacked]
        space += sum(most)
    return starts, space


def _passing(boundary_size: int) -> float:
    return _FLOPS_A_FRONT + _FLOPS_AN_ENTRY * boundary_size**2 / 2


def flops(size: float, boundary_size: float) -> float:
    return size**3 / 3 + size * boundary_size * (size + boundary_size)


def _dissection(graph: Sparse, sizes: Array) -> Array:
    import pymetis

    adjacency = pymetis.CSRAdjacency(graph.indptr, graph.indices)
    return np.array(
        pymetis.nested_dissection(adjacency, vweights=sizes, options=pymetis.Options(niter=4, nseps=2, ufactor=300))[0]
    )


def _tree(later: Sparse, sizes: Array) -> list[_Node]:
    """The roots of the elimination tree."""
    waiting = defaultdict[int, list[_Node]](list)  # the nodes below each bunch
    starts, neighbours, counts = later.indptr.tolist(), later.indices.tolist(), sizes.tolist()
    for bunch, size in enumerate(counts):
        own, children = neighbours[starts[bunch] : starts[bunch + 1]], waiting.pop(bunch, [])
        if len(children) == 1 and (node := children[0]).boundary.issuperset(own):  # it adds no zeros
            node.boundary.remove(bunch)
            node.pivots.append(bunch)
            node.size, node.boundary_size = node.size + size, node.boundary_size - size
        else:
            boundary = set(own).union(*(child.boundary for child in children))
            boundary.discard(bunch)
            node = _Node([bunch], size, boundary, sum(map(counts.__getitem__, boundary)))
            for child in sorted(children, key=lambda child: -child.boundary_size):
                _adopt(node, child)
        waiting[bunch + 1 if bunch + 1 in node.boundary else min(node.boundary, default=-1)].append(node)
    return waiting[-1]


def _adopt(node: _Node, child: _Node) -> None:
    """A child's pivots join its parent's where the added zeros cost less than a front of its own."""
    together = flops(node.size + child.size, node.boundary_size)
    apart = flops(node.size, node.boundary_size) + flops(child.size, child.boundary_size)
    if together < apart + _passing(child.boundary_size):
        node.pivots, node.size = child.pivots + node.pivots, child.size + node.size
        node.children += child.children
    else:
        node.children.append(child)


def _children_first(roots: list[_Node]) -> tuple[list[_Node], list[int]]:
    """Every subtree in one run, with each node's level."""
    nodes, levels, stack = [], [], [(root, 0) for root in roots]
    while stack:
        node, level = stack.pop()
        nodes.append(node)
        levels.append(level)
        stack += [(child, level + 1) for child in node.children]
    return nodes[::-1], levels[::-1]


def _ranges(starts: Array, ends: Array) -> Array:
    lengths = ends - starts
    return np.asarray(np.arange(lengths.sum()) + np.repeat(ends - np.cumsum(lengths), lengths))
