"""A primal-dual interior-point method, with Nesterov-Todd scaling and Mehrotra's corrector.

Every variable belongs to one small block of cones. So the blocks are inverted one by one, and only the
normal equations of the equalities are factorised. x stays strictly inside its cones throughout.
"""

from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.conic.cones import blocks
from fcloc.core.conic.normal_equations import NormalEquations
from fcloc.core.conic.program import UNBOUNDED, Group, Program, Solution, Status
from fcloc.core.conic.template import SEMIDEFINITE
from fcloc.core.kernels.clock import clock

_MOST_ITERATIONS = 120
_FINAL_AIM = 0.3
_MOST_POLISHES = 8
_MOST_RECORRECTIONS, _SHORT_STEP = 2, 0.6
# A direction that no cone sees (Tresca's mean stress) is held as if by a barrier this far away.
_ANCHOR_DISTANCE = 10.0
# The first duality gap for each degree of a block's cones, as a multiple of fc.
_FIRST_GAP = 20.0
# How much of the way to a cone's surface a short step and a full one may go.
_LEAST_SHARE, _MOST_SHARE = 0.9, 0.99
# Single precision is blind to equalities that nearly depend on each other, as thin cells give. They must be met
# while there is room to move, so it ends when a step misses them by this share of the gap, or near the end.
_ROUGH_MISS, _ROUGH_TOLERANCES = 1e-4, 3.0
_LEAST_MISS = 3e-11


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
        self.x = x
        self.x[:] = template.start
        self.s, self.point, self.target, self.ds, self.dz = np.zeros((5, count, length))
        self.scaling = np.zeros((count, length, sizes.max()))
        self.q, self.inverse = np.zeros((count, width, length + len(self.unseen))), np.zeros((count, width, width))
        self.z = np.tile(mu * template.barrier_slope(), (count, 1))

    def is_inside(self) -> bool:
        """Outside a cone the scaling takes the root of a negative number, or λ has the wrong sign."""
        blocks.scale(self.cones, self.s, self.z, self.scaling, self.point)
        heads = self.cones[:, 1]
        return bool(np.isfinite(self.point).all() and (self.s[:, heads] > 0).all() and (self.z[:, heads] > 0).all())

    def rescale(self, mu: float) -> None:
        blocks.scale(self.cones, self.s, self.z, self.scaling, self.point)
        anchors = self.unseen * mu**0.5
        blocks.factorise(self.cones, self.entries, self.values, anchors, self.scaling, self.q, self.inverse)


@dataclass(frozen=True)
class _Direction:
    v: Array  # R dx
    dy: Array
    primal: float  # the longest steps that stay in the cones
    dual: float


class _Iterate:
    def __init__(self, program: Program, equations: NormalEquations) -> None:
        self.program, self.equations = program, equations
        self.x, self.y = np.zeros(len(program.objective)), np.zeros(program.matrix.shape[0])
        mu = _FIRST_GAP / sum(group.count for group in program.groups)
        self.groups = [_GroupState(group, x, mu) for group, x in zip(program.groups, self._parts(self.x), strict=True)]
        self.degree = sum(group.degree for group in self.groups)
        self.measure()

    def _parts(self, vector: Array) -> list[Array]:
        program = self.program
        return [
            vector[part].reshape(group.count, -1) for group, part in zip(program.groups, program.slices, strict=True)
        ]

    def measure(self) -> None:
        program = self.program
        for group in self.groups:
            np.matmul(group.x, group.template.matrix.T, out=group.s)
            group.s += group.template.offset
        self.gap = sum(float(np.vdot(group.s, group.z)) for group in self.groups)
        self.value = float(program.objective @ self.x)
        self.primal_miss = -(program.matrix @ self.x)
        self.dual_miss = program.objective + program.matrix.T @ self.y
        for group, miss in zip(self.groups, self._parts(self.dual_miss), strict=True):
            miss += group.z @ group.template.matrix
        self.scale = max(abs(self.value), 0.1)
        self.primal_error = float(np.abs(self.primal_miss).max()) / self.scale
        self.dual_error = float(np.abs(self.dual_miss).sum()) / self.scale

    def factorise(self) -> bool:
        for group in self.groups:
            group.rescale(self.gap / self.degree)
        return self.equations.factorise([group.inverse for group in self.groups])

    def direction(self, accuracy: float, rounds: int) -> _Direction:
        """Newton's step towards each group's target. It leaves the scaled ds and dz in the groups."""
        v = np.empty(len(self.x))
        views = list(zip(self.groups, self._parts(v), self._parts(self.dual_miss), strict=True))
        for group, own, miss in views:
            blocks.free_step(group.q, group.inverse, group.target, miss, own)
        dy = self.equations.settle(v, self.primal_miss, accuracy, rounds)
        crowding = [blocks.split_step(g.cones, g.q, g.point, g.target, own, g.ds, g.dz) for g, own, _ in views]
        return _Direction(v, dy, *(1 / np.max(crowding, axis=0)))

    def advance(self, step: _Direction, primal: float, dual: float) -> None:
        for group, v in zip(self.groups, self._parts(step.v), strict=True):
            blocks.advance(group.cones, group.scaling, group.inverse, v, group.dz, primal, dual, group.x, group.z)
        self.y += dual * step.dy
        self.measure()

    def predict_and_correct(self, tolerance: float) -> float:
        """One iteration on a fresh factorisation. Returns the longer of its two step lengths."""
        for group in self.groups:
            np.negative(group.point, out=group.target)
        affine = self.direction(np.inf, 1)
        primal, dual = min(affine.primal, 1), min(affine.dual, 1)
        reached = sum(float(np.vdot(g.point + primal * g.ds, g.point + dual * g.dz)) for g in self.groups)
        # Aiming no lower than the tolerance lets the last steps be full ones, which remove all infeasibility.
        aim = min(max(self.gap * max(reached / self.gap, 0) ** 1.5, _FINAL_AIM * tolerance * self.scale), self.gap)
        step = self._corrected(aim, 1.0)
        # A short step shows that the second-order term was a poor guess. The step itself gives a better one.
        for _ in range(_MOST_RECORRECTIONS):
            if (length := min(step.primal, step.dual)) > _SHORT_STEP:
                break
            kept = [group.dz.copy() for group in self.groups]
            again = self._corrected(aim, length)
            if min(again.primal, 1) + min(again.dual, 1) <= min(step.primal, 1) + min(step.dual, 1):
                for group, dz in zip(self.groups, kept, strict=True):
                    group.dz = dz
                break
            step = again
        share = _LEAST_SHARE + (_MOST_SHARE - _LEAST_SHARE) * min(step.primal, step.dual, 1)
        primal, dual = min(share * step.primal, 1.0), min(share * step.dual, 1.0)
        self.advance(step, primal, dual)
        return max(primal, dual)

    def _corrected(self, aim: float, weight: float) -> _Direction:
        for group in self.groups:
            group.ds *= weight
            blocks.correct(group.cones, group.point, group.ds, group.dz, aim / self.degree, group.target)
        if self.equations.is_rough:
            return self.direction(0.3 * _ROUGH_MISS * self.gap, 4)
        return self.direction(max(0.01 * self.primal_error, _LEAST_MISS) * self.scale, 6)

    def polish(self) -> bool:
        """Remove the infeasibility with the last factorisation, unless that would leave the cones."""
        before = [array.copy() for array in (self.x, self.y, *(group.z for group in self.groups))]
        for group in self.groups:
            group.target[:] = 0
        self.advance(self.direction(1e-13 * self.scale, 8), 1.0, 1.0)
        if all(group.is_inside() for group in self.groups):
            return True
        for array, old in zip((self.x, self.y, *(group.z for group in self.groups)), before, strict=True):
            array[:] = old
        self.measure()
        return False


def solve(program: Program, tolerance: float, deadline: float) -> Solution:
    started, equations = clock.now(), NormalEquations(program)
    began_rough = equations.is_rough = equations.can_be_rough
    status, x, y, iterations = _converge(_Iterate(program, equations), tolerance, deadline)
    if status is Status.STALLED and began_rough and program.objective.any():
        equations.is_rough = False
        status, x, y, more = _converge(_Iterate(program, equations), tolerance, deadline)
        iterations += more
    seconds = equations.seconds | {"cones and blocks": clock.now() - started - sum(equations.seconds.values())}
    return Solution(status, x, y, float(program.objective @ x), iterations, seconds)


def _converge(iterate: _Iterate, tolerance: float, deadline: float) -> tuple[Status, Array, Array, int]:
    """The last finite x and y, and the count of iterations."""
    status, pace, crawls, iterations, polishes = Status.STALLED, 0.0, 0, 0, 0
    x, y, equations = iterate.x.copy(), iterate.y.copy(), iterate.equations
    while status is Status.STALLED and iterations < _MOST_ITERATIONS and crawls < 5:
        tick = clock.now()
        if tick + pace > deadline:
            if iterations and not equations.is_rough and iterate.polish():  # then it is a bound, if not the best
                x, y = iterate.x, iterate.y
            return Status.OUT_OF_TIME, x, y, iterations
        is_ending = iterate.gap < _ROUGH_TOLERANCES * tolerance * iterate.scale or tick + 4 * pace > deadline
        equations.is_rough &= not (is_ending or crawls or equations.miss > _ROUGH_MISS * iterate.gap)
        if not iterate.factorise():
            break
        before, length = iterate.scale, iterate.predict_and_correct(tolerance)
        # An unbounded program takes short steps too, but its load keeps growing.
        crawls = crawls + 1 if length < 0.02 and iterate.value < 1.01 * before else 0
        iterations, pace = iterations + 1, clock.now() - tick
        if not np.isfinite(iterate.gap + iterate.value):
            break
        error = max(iterate.gap / iterate.scale, iterate.primal_error, iterate.dual_error)
        if error <= tolerance and not equations.is_rough:
            # A program with no interior cannot be polished; it is left to the repair after a few more tries.
            polishes += 1
            status = Status.SOLVED if iterate.polish() or polishes >= _MOST_POLISHES else status
        elif iterate.value > UNBOUNDED:
            status = Status.UNBOUNDED
        x, y = iterate.x.copy(), iterate.y.copy()
    return status, x, y, iterations
