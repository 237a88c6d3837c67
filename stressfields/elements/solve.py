"""A lower bound on one mesh: assemble, solve, repair, check."""

from dataclasses import replace

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking.verdict import Verdict
from fcloc.core.conic.attempt import Attempt
from fcloc.core.conic.program import Backend, Status
from fcloc.core.conic.projection import project
from fcloc.core.conic.stopwatch import Stopwatch
from fcloc.core.mesh.bernstein import at_vertices
from fcloc.core.mesh.body import Body
from fcloc.stressfields.elements.assembly import StaticProgram, assemble
from fcloc.stressfields.elements.check import check_field
from fcloc.stressfields.elements.check_yield import utilisation
from fcloc.stressfields.elements.field import MeshField

_DEAD_STRESS = 1e-4
_MOST_PASSES = 7
_HOPELESS = (Status.OUT_OF_TIME, Status.UNBOUNDED)


def solve_lower(body: Body, degree: int, backend: Backend, tolerance: float, deadline: float) -> Attempt[MeshField]:
    watch, iterations = Stopwatch(), 0
    dead = np.zeros((body.radii(degree).size, 3), dtype=bool)
    for _ in range(_MOST_PASSES):
        with watch.timing("assembly"):
            static = assemble(body, degree, dead)
        solution = backend(static.program, tolerance, deadline)
        watch.add(solution.seconds)
        iterations += solution.iterations
        with watch.timing("repair and checking"):
            field, verdict = _repaired(static, solution.x)
        if verdict.value or not body.problem.material.lacks_tension or solution.status in _HOPELESS:
            break
        # Free faces force stresses onto the cut-off, with no room to repair. So fix those at exactly zero.
        found = np.abs(static.field(solution.x).concrete.reshape(-1, 6)[:, :3]) < _DEAD_STRESS
        if not (found & ~dead).any() or found[:, 2].all():
            break
        dead |= found
    errors = static.own_errors(solution.x, solution.y)
    stresses = at_vertices(field.total, body.mesh.dimension, degree)
    return Attempt(solution.status, field, verdict, errors, stresses, iterations, dict(watch.seconds))


def _repaired(static: StaticProgram, x: Array) -> tuple[MeshField, Verdict]:
    problem, program = static.body.problem, static.program
    field = _inside_yield(static, x)
    verdict = check_field(problem, field)
    if verdict.value is None and np.isfinite(x).all():
        # Scaling cannot take tension out of a contact, so a pressure or steel stress near a limit stays put.
        x, freedom = x.copy(), np.ones(len(x))
        for group, part in zip(program.groups, program.slices, strict=True):
            if len(group.template.start) == 1:
                x[part] = np.maximum(x[part], 0)
                freedom[part] = np.minimum(10 * x[part], 1)
        field = _inside_yield(static, project(program.matrix, x, freedom))
        verdict = check_field(problem, field)
    return field, verdict


def _inside_yield(static: StaticProgram, x: Array) -> MeshField:
    field, available = static.field(x), static.body.steel[:, None]
    of_steel = np.max(field.steel / np.where(available > 0, available, np.inf), initial=1)
    scale = 1 / max(utilisation(static.body.problem.material, field.concrete), of_steel)
    return replace(field, concrete=scale * field.concrete, steel=scale * field.steel)
