"""The sequence of ever finer meshes for one bound, and the improvement that its next mesh is expected to give."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fcloc.core.arrays import Array
from fcloc.core.choices import Side
from fcloc.core.conic.mesh_result import ErrorIndicators
from fcloc.core.conic.program import PrimalDualPoint
from fcloc.core.mesh.body import Body
from fcloc.core.mesh.moving import move_body
from fcloc.core.mesh.refine import refine, score_edges
from fcloc.core.mesh.simplices import Mesh
from fcloc.solver.refinement import strategy, subdomains
from fcloc.solver.refinement.parts import Part, PartKind

# A subdomain that is too small gets this many times its margin.
_WIDENING = 3.0
# It is too small when the share of the dissipation at its sides is more than this times the gap.
_POWER_AT_SIDES = 0.25
# It may be narrowed only within this many levels, as all its meshes are then lost.
_EARLY_LEVELS = 3
# One level that gains nothing does not show that the next will not. So this share of the earlier gain is kept, or
# at first this share of the gap.
_KEPT_GAIN, _FIRST_GAIN = 0.3, 0.01
# A part is given up when the checker has refused this many of its results in a row.
_MOST_REFUSALS = 4
# A two-dimensional part has converged at this many cells, if a three-dimensional part can take over.
_MOST_REDUCED_CELLS = 1200


@dataclass(frozen=True)
class Level:
    """One solved mesh."""

    body: Body
    indicators: ErrorIndicators
    stress_subspaces: Array | None
    last_point: PrimalDualPoint | None  # of the solver
    value: float | None  # the checked bound, or None if the checker refused it
    seconds: float


@dataclass(frozen=True)
class SolvedMesh:
    """The last level of a sequence, with all that a neighbouring case needs to go on from it."""

    level: Level
    kind: PartKind
    margin: float  # of the subdomain
    circle_sides: int
    gain: float  # for each doubling of the cells
    is_preliminary: bool
    step: Array | None  # that its points took along the gradient of the bound


class MeshSequence:
    """The meshes of one bound on one part. The sequence starts again when its subdomain or its polygons change.

    The first of a bound's `parts` may start with a *preliminary* mesh of few sides, to give a bound quickly.
    """

    def __init__(self, part: Part, parts: Sequence[Part], degree: int) -> None:
        self.part, self.problem, self.side, self.degree = part, part.problem, part.side, degree
        self.spent = 0.0  # nominal seconds, on all its meshes
        self.best: float | None = None  # of the values of all its meshes
        self._dimension = self.problem.state.dimension
        self._most_cells = strategy.MOST_CELLS[self.side][self._dimension, degree]
        if part.is_reduced and part is not parts[-1]:
            self._most_cells = _MOST_REDUCED_CELLS
        self._opens, self._may_narrow, self._is_preliminary, self._refusals = part is parts[0], True, False, 0
        self.solved: SolvedMesh | None = None
        self._restart(subdomains.first_margin(self.problem, self.side), 8)

    def _restart(self, margin: float, circle_sides: int) -> None:
        self._margin, self._circle_sides = margin, circle_sides
        self.domain = self.part.domain(margin, circle_sides)
        self.last: Level | None = None
        self.moved: Level | None = None  # a neighbour's last level, with its mesh moved onto this domain
        self._step: Array | None = None
        self.levels = 0  # solved since the restart
        self._last_gain = math.inf  # relative, for each doubling of the cells

    def start_from(self, solved: SolvedMesh, depth: float) -> None:
        """Make a neighbour's mesh the first of this sequence, if it can be moved onto this problem down to `depth`."""
        level, old = solved.level, solved.level.body
        kinds = [(problem.state, problem.material.lacks_tension) for problem in (old.problem, self.problem)]
        if kinds[0] != kinds[1] or level.value is None:
            return
        domain = subdomains.cut_off(self.part.domain(solved.margin, solved.circle_sides), depth)
        # Facial reduction holds only for the very mesh on which it was done, and is slow on an adapted one.
        is_reduced = level.stress_subspaces is not None
        moved = move_body(old, domain, None if is_reduced else level.indicators.improving_motion, solved.step)
        if moved is None or (is_reduced and moved.body.mesh.points is not old.mesh.points):
            return
        self._restart(solved.margin, solved.circle_sides)
        self.domain, self.moved = domain, replace(level, body=moved.body)
        self._last_gain, self._step = solved.gain, moved.step
        self._may_narrow, self._is_preliminary = False, solved.is_preliminary

    def next_body(self, growth: float, target: float, seconds_left: float) -> Body | None:
        """Return the next mesh, with about `growth` times the cells of the last. None if no edge may be split."""
        if self.last is None:
            return self.moved.body if self.moved else self._first_body(target, seconds_left)
        coarse, indicators = self.last.body.mesh, self.last.indicators
        scores = score_edges(coarse, indicators.errors, indicators.variations)
        mesh = refine(coarse, scores, min(growth, self._most_cells / len(coarse)))
        if strategy.repeats_reduction(Body(self.domain, mesh), seconds_left):
            mesh = Mesh(mesh.points, mesh.cells)  # without parents, it inherits nothing
        return Body(self.domain, mesh) if len(mesh) > len(coarse) else None

    def _first_body(self, target: float, seconds_left: float) -> Body:
        self._is_preliminary = self.domain.sides > 4 and not self.spent and self._opens
        if self._is_preliminary:
            return strategy.coarsest_body(self.domain)
        if self.domain.sides > 4 and not self.spent:
            self._choose_sides(target, seconds_left)
        return strategy.starting_body(self.domain, seconds_left, self._refusals)

    def add_level(self, level: Level, gap: float | None, target: float, seconds_left: float) -> None:
        """Record a solved mesh, update the expected gain, and widen the subdomain if the failure reaches its sides."""
        self.spent += strategy.nominal_seconds(level.body)
        self._refusals = 0 if level.value else self._refusals + 1
        if level.value and self.side.improves(level.value, self.best):
            self.best = level.value
        if level.body.domain.subdomain is not self.domain.subdomain:  # the sequence has started again meanwhile
            return
        if self.last and self.last.value and level.value:
            doublings = math.log2(len(level.body.mesh) / len(self.last.body.mesh))
            gain = (level.value / self.last.value - 1) * (1 if self.side is Side.LOWER else -1) / doublings
            least = _KEPT_GAIN * self._last_gain if self._last_gain < math.inf else _FIRST_GAIN * (gap or 1)
            self._last_gain = max(gain, least)
        self._step = None if self.last else self._step
        self.last, self.levels = level, self.levels + 1
        state = self._margin, self._circle_sides, self._last_gain, self._is_preliminary, self._step
        self.solved = SolvedMesh(level, self.part.kind, *state)
        relevant_gap = max(min(gap or strategy.WIDE_GAP, strategy.WIDE_GAP), target)
        is_moved = self.moved is not None and self.levels == 1
        # A mesh that locks stays locked when it is refined, so another first mesh is tried.
        may_be_locked = self.side is Side.LOWER and self._dimension == 3 and self.problem.material.has_little_tension
        if level.value is None and self.levels == 1 and (is_moved or may_be_locked):
            self._restart(self._margin, self._circle_sides)
        elif self._is_preliminary:
            self._choose_sides(target, seconds_left)
        elif not is_moved and subdomains.power_at_sides(level.body, level.indicators) > _POWER_AT_SIDES * relevant_gap:
            self.widen()

    def _choose_sides(self, target: float, seconds_left: float) -> None:
        """Start again with the most sides that leave time to refine the mesh. If none do, go on with this one."""
        self._is_preliminary = False
        for sides in range(strategy.circle_sides(self.domain, target), 0, -8):
            domain = self.part.domain(self._margin, sides)
            body = strategy.starting_body(domain, seconds_left)
            # More sides than 16 pay only if there is time to refine them twice.
            if strategy.nominal_seconds(body) < seconds_left / (3 if sides <= 16 else 12):
                self._restart(self._margin, sides)
                return

    def widen(self) -> None:
        """Start again in a larger subdomain, unless this one is the whole of its part."""
        if self.can_widen:
            self._may_narrow = False
            self._restart(_WIDENING * self._margin, self._circle_sides)

    def narrow_to(self, extent: float) -> None:
        """Start again in a subdomain around a failure of that extent, if it has more symmetry. At most once."""
        if self._may_narrow and 0 < self.levels <= _EARLY_LEVELS:
            margin = subdomains.symmetric_margin(self.problem, self.side, self._margin, extent)
            if margin < self._margin:
                self._may_narrow = False
                self._restart(margin, self._circle_sides)

    @property
    def gain(self) -> float:
        """The expected relative improvement of the bound from doubling the cells. Infinite until it is known."""
        return float(self._last_gain / 2 ** strategy.CONVERGENCE[self._dimension])

    @property
    def remaining_gain(self) -> float:
        """The expected relative improvement from all finer meshes in this subdomain."""
        return float(self.gain / (1 - 2 ** -strategy.CONVERGENCE[self._dimension]))

    @property
    def gain_per_second(self) -> float:
        """The expected improvement of the bound for each second of the next solve, apart from a constant factor."""
        return self.gain / strategy.nominal_seconds(self.last.body) if self.last else math.inf

    @property
    def can_widen(self) -> bool:
        """Whether the subdomain leaves out some of its part."""
        return not self.part.domain(_WIDENING * self._margin, self._circle_sides).subdomain.equals(
            self.domain.subdomain
        )

    @property
    def has_failed(self) -> bool:
        """Whether too many meshes in a row have given no bound."""
        return self._refusals >= _MOST_REFUSALS

    @property
    def is_full(self) -> bool:
        """Whether the last mesh is too near the limit on cells to be refined."""
        return self.last is not None and len(self.last.body.mesh) * strategy.LEAST_GROWTH > self._most_cells

    def affordable_growth(self, seconds_left: float) -> float:
        """Return the growth in cells that the time left allows."""
        return strategy.affordable_growth(self.problem, self.last.seconds if self.last else 0.0, seconds_left)
