"""A primal-dual interior-point method, with Nesterov-Todd scaling and Mehrotra's corrector.

Every variable belongs to one small block of cones. So the blocks are inverted one by one, and only the
normal equations of the equalities are factorised. x stays strictly inside its cones throughout.
"""

import time
from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.conic.cones import blocks
from fcloc.core.conic.normal_equations import NormalEquations
from fcloc.core.conic.program import Group, Program, Solution
from fcloc.core.conic.template import SEMIDEFINITE

_MOST_ITERATIONS = 120
_UNBOUNDED = 1e7
# A direction that no cone sees (Tresca's mean stress) is held as if by a barrier this far away.
_ANCHOR_DISTANCE = 10.0
VERBOSE = False
P = dict(mu0=10.0, frac=0.9, expo=2.0, feas=1e-9)


class _GroupState:
    """The iterate and the scaling of one group's blocks."""

    def __init__(self, group: Group, x: Array, mu: float) -> None:
        template, count = group.template, group.count
        self.template, (length, width) = template, template.matrix.shape
        kinds, sizes = np.array(template.cones).T
        self.cones = np.column_stack([kinds, np.cumsum(sizes) - sizes, sizes])
        self.degree = count * int(np.where(kinds == SEMIDEFINITE, 3, 1).sum())
        rows, columns = np.nonzero(template.matrix)
        self.entries = np.column_stack([np.repeat(np.arange(len(sizes)), sizes)[rows], rows, columns])
        self.values = template.matrix[rows, columns]
        _, strengths, directions = np.linalg.svd(template.matrix)
        self.unseen = directions[(strengths > 1e-9).sum() :] / _ANCHOR_DISTANCE
        self.x = x.reshape(count, width)
        self.x[:] = template.start
        self.point, self.target, self.ds, self.dz = np.zeros((4, count, length))
        self.scaling = np.zeros((count, length, sizes.max()))
        self.q, self.inverse = np.zeros((count, width, length + len(self.unseen))), np.zeros((count, width, width))
        self.z = np.tile(mu * template.barrier_slope(), (count, 1))

    @property
    def s(self) -> Array:
        return self.template.offset + self.x @ self.template.matrix.T

    def rescale(self, s: Array, mu: float) -> None:
        blocks.scale(self.cones, s, self.z, self.scaling, self.point)
        anchors = self.unseen * mu**0.5
        blocks.factorise(self.cones, self.entries, self.values, anchors, self.scaling, self.q, self.inverse)


@dataclass(frozen=True)
class _Direction:
    v: Array  # R dx
    dy: Array
    primal: float  # the longest steps that stay in the cones
    dual: float


def solve(program: Program, tolerance: float, deadline: float) -> Solution:
    started = time.perf_counter()
    equations = NormalEquations(program)
    matrix, objective = program.matrix, program.objective
    x, y = np.zeros(len(objective)), np.zeros(matrix.shape[0])
    first_mu = P["mu0"] / sum(group.count for group in program.groups)
    groups = [_GroupState(group, x[part], first_mu) for group, part in zip(program.groups, program.slices, strict=True)]
    degree = sum(group.degree for group in groups)
    status, pace, crawls, kept = "stalled", 0.0, 0, (x.copy(), y.copy())
    for iteration in range(_MOST_ITERATIONS):
        tick = time.monotonic()
        slacks = [group.s for group in groups]
        gap = sum(np.vdot(s, group.z) for s, group in zip(slacks, groups, strict=True))
        primal_miss = -(matrix @ x)
        dual_miss = objective + matrix.T @ y + np.concatenate([(g.z @ g.template.matrix).ravel() for g in groups])
        value = objective @ x
        if not np.isfinite(gap + value):
            break
        kept = (x.copy(), y.copy())
        scale = max(abs(value), 0.1)
        primal_error, dual_error = np.abs(primal_miss).max() / scale, np.abs(dual_miss).sum() / scale
        if VERBOSE:
            print(iteration, f"{value:.6f} gap {gap / scale:.1e} p {primal_error:.1e} d {dual_error:.1e}", equations._shift)
        if gap <= tolerance * scale and max(primal_error / 100, dual_error) <= P["feas"]:
            status = "solved"
            break
        if value > _UNBOUNDED:
            status = "unbounded"
            break
        if tick + pace > deadline:
            status = "time limit"
            break
        for group, s in zip(groups, slacks, strict=True):
            group.rescale(s, gap / degree)
        if crawls > 4 or gap < 1e-12 * scale or not equations.factorise([group.inverse for group in groups]):
            break

        for group in groups:
            np.negative(group.point, out=group.target)
        affine = _direction(groups, program, equations, primal_miss, dual_miss, np.inf)
        primal, dual = min(affine.primal, 1), min(affine.dual, 1)
        reached = sum(np.vdot(g.point + primal * g.ds, g.point + dual * g.dz) for g in groups)
        centring = min(max(reached / gap, 0) ** P["expo"], 1)
        for group in groups:
            blocks.correct(group.cones, group.point, group.ds, group.dz, centring * gap / degree, group.target)
        accuracy = max(0.01 * np.abs(primal_miss).max(), 1e-9 * scale)
        step = _direction(groups, program, equations, primal_miss, dual_miss, accuracy)
        share = P["frac"] + (0.99 - P["frac"]) * min(step.primal, step.dual, 1)
        primal, dual = min(share * step.primal, 1), min(share * step.dual, 1)
        for group, part in zip(groups, program.slices, strict=True):
            v = step.v[part].reshape(group.x.shape)
            blocks.advance(group.cones, group.scaling, group.inverse, v, group.dz, primal, dual, group.x, group.z)
        y += dual * step.dy
        if VERBOSE:
            print(f"     {primal:.2f} {dual:.2f} sigma {centring:.2f}")
        crawls = crawls + 1 if max(primal, dual) < 0.02 else 0
        pace = time.monotonic() - tick
    seconds = equations.seconds | {"cones and blocks": time.perf_counter() - started - sum(equations.seconds.values())}
    return Solution(status, *kept, float(objective @ kept[0]), iteration, seconds)


def _direction(
    groups: list[_GroupState],
    program: Program,
    equations: NormalEquations,
    primal_miss: Array,
    dual_miss: Array,
    accuracy: float,
) -> _Direction:
    """Newton's step towards each group's target, which also leaves the scaled ds and dz in the groups."""
    v = np.empty(len(dual_miss))
    views = [(group, v[part].reshape(group.x.shape)) for group, part in zip(groups, program.slices, strict=True)]
    for (group, own), part in zip(views, program.slices, strict=True):
        blocks.free_step(group.q, group.inverse, group.target, dual_miss[part].reshape(own.shape), own)
    dy = equations.settle(v, primal_miss, accuracy, rounds=4)
    crowding = [blocks.split_step(g.cones, g.q, g.point, g.target, own, g.ds, g.dz) for g, own in views]
    return _Direction(v, dy, *(1 / np.max(crowding, axis=0)))
