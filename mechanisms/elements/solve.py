"""An upper bound on one mesh: assemble, solve, repair, check."""

from dataclasses import replace

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking.verdict import Verdict
from fcloc.core.conic.attempt import Attempt
from fcloc.core.conic.program import Backend, Solution, Status, unit_rows
from fcloc.core.conic.projection import project
from fcloc.core.conic.stopwatch import Stopwatch
from fcloc.core.mesh.bernstein import at_vertices
from fcloc.core.mesh.body import Body
from fcloc.mechanisms.elements.assembly import KinematicProgram, assemble
from fcloc.mechanisms.elements.check import WorkEquation, check_mechanism
from fcloc.mechanisms.elements.mechanism import MeshMechanism

_BLENDS = (1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3)
_TIGHTER = (1e-7, 1e-9)
_MOST_PASSES = 3


def solve_upper(body: Body, degree: int, backend: Backend, tolerance: float, deadline: float) -> Attempt[MeshMechanism]:
    watch, solutions, found, margin = Stopwatch(), [], [], 0.0
    with watch.timing("assembly"):
        kinematic = assemble(body, degree)
    # Where the repair fails or costs too much, the program is solved more tightly, and for a margin of dilation.
    for accuracy in (tolerance, *_TIGHTER):
        solutions.append(backend(kinematic.with_margin(margin), accuracy, deadline))
        watch.add(solutions[-1].seconds)
        with watch.timing("repair and checking"):
            found.append(_repaired(kinematic, solutions[-1], tolerance))
            mechanism, verdict = min(reversed(found), key=lambda pair: pair[1].value or np.inf)
            work = WorkEquation(body.problem, mechanism)
        is_close = (verdict.value or np.inf) < solutions[0].value * (1 + 10 * tolerance)
        if is_close or solutions[-1].status is not Status.SOLVED:
            break
        margin += body.problem.material.record.may_open * max(work.cell_costs[1].max(), work.face_costs[1].max())
    # Finer cells gain most where the mechanism dissipates, and there most in the large ones.
    power = work.by_cell(work.cell_costs[0], work.face_costs[0])
    errors = power * np.sqrt(body.mesh.edge_lengths[body.mesh.edges[1]].max(axis=1))
    speeds = at_vertices(mechanism.velocity, body.mesh.dimension, degree)
    iterations = sum(solution.iterations for solution in solutions)
    return Attempt(solutions[0].status, mechanism, verdict, errors, speeds, iterations, dict(watch.seconds))


def _repaired(kinematic: KinematicProgram, solution: Solution, tolerance: float) -> tuple[MeshMechanism, Verdict]:
    body, problem = kinematic.body, kinematic.body.problem
    unknowns = kinematic.unknowns(np.nan_to_num(solution.y, posinf=0, neginf=0))
    mechanism = kinematic.mechanism(unknowns)
    best = mechanism, check_mechanism(problem, mechanism)
    if solution.status is Status.UNBOUNDED or (best[1].value or np.inf) <= solution.value * (1 + 3 * tolerance):
        return best
    if not problem.material.record.may_open:
        if best[1].value is None:
            mechanism = kinematic.mechanism(_without_volume_change(kinematic, unknowns))
            return mechanism, check_mechanism(problem, mechanism)
        return best
    for blend in _BLENDS:
        trial = _blended(body, mechanism, blend / problem.height)
        verdict = check_mechanism(problem, trial)
        if (verdict.value or np.inf) < (best[1].value or np.inf):
            best = trial, verdict
        elif best[1].value:
            break
    return best


def _blended(body: Body, mechanism: MeshMechanism, share: float) -> MeshMechanism:
    """Adds an explosion about the base's centre, in which every cell swells and every face opens."""
    points = body.node_points(mechanism.degree) - (0, 0, body.problem.height)
    plates = mechanism.plates.copy()
    plates[:, 0, 2] -= 2.5 * share * body.problem.height
    velocity = mechanism.velocity + share * (points + points.mean(axis=1, keepdims=True))
    return replace(mechanism, velocity=velocity, plates=plates)


def _without_volume_change(kinematic: KinematicProgram, unknowns: Array) -> Array:
    """For Tresca's criterion without the cut-off: only a contact may open, and nothing may close."""
    selection, on_contact = kinematic.dilations()
    dilations, held = selection @ kinematic.rates, ~on_contact
    for _ in range(_MOST_PASSES):
        held |= dilations @ unknowns < 1e-12
        matrix = unit_rows(dilations[np.flatnonzero(held)])[0]
        unknowns = project(matrix, unknowns, np.ones(len(unknowns)))
        if (dilations @ unknowns > -1e-13).all():
            break
    return unknowns
