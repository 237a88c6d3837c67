"""Finds an upper bound on one mesh: assemble, solve, repair and check."""

import math
from dataclasses import replace

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking.verdict import Verdict
from fcloc.core.conic.mesh_result import MeshResult
from fcloc.core.conic.program import Backend, PrimalDualPoint, Solution, Status, normalise_rows
from fcloc.core.conic.projection import project
from fcloc.core.kernels.clock import Stopwatch
from fcloc.core.mesh.body import Body, FaceKind
from fcloc.core.problem.problem import Problem
from fcloc.mechanisms.elements.assembly import KinematicProgram, assemble
from fcloc.mechanisms.elements.check import WorkEquation, check_mechanism
from fcloc.mechanisms.elements.discontinuities import open_points
from fcloc.mechanisms.elements.error_indicator import estimate_errors
from fcloc.mechanisms.elements.mechanism import MeshMechanism

# The amounts of uniform expansion that the repair tries, relative to the plates' speed.
_EXPANSIONS = (1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3)
_TIGHTER_TOLERANCES = (1e-7, 1e-9)  # for solving again where the repair fails
_MOST_PROJECTIONS = 3
_NET = 4  # each edge is cut into this many parts for the final integration
_SOME_TENSION = 3e-5  # over fc


def solve_upper(
    body: Body,
    degree: int,
    backend: Backend,
    tolerance: float,
    deadline: float,
    warm_start: PrimalDualPoint | None = None,
) -> MeshResult[MeshMechanism]:
    """Find and check the best mechanism on a mesh, to a relative `tolerance` and by the `deadline`."""
    watch, repaired, margin = Stopwatch(), [], 0.0
    solutions: list[Solution] = []
    with watch.timing("assembly"):
        kinematic = assemble(_with_some_tension(body), degree, open_points(body, degree))
    # Where the repair fails or costs too much, the program is solved more tightly, and for a margin of dilation.
    for accuracy in (tolerance, *_TIGHTER_TOLERANCES):
        program = kinematic.with_margin(margin) if solutions else replace(kinematic.program, warm_start=warm_start)
        solutions.append(backend(program, accuracy, deadline))
        watch.add(solutions[-1].seconds)
        with watch.timing("repair and checking"):
            repaired.append(_repair(body.problem, kinematic, solutions[-1], tolerance))
            mechanism, verdict = min(reversed(repaired), key=lambda pair: pair[1].value or np.inf)
        is_close = (verdict.value or np.inf) < solutions[0].value * (1 + 10 * tolerance)
        if is_close or solutions[-1].status is not Status.SOLVED or not verdict.residuals:
            break
        work = WorkEquation(body.problem, mechanism)
        margin += body.problem.material.record.may_open * max(
            work.cell_dissipation[1].max(), work.face_dissipation[1].max()
        )
    with watch.timing("repair and checking"):
        mechanism, verdict = _on_finer_net(body.problem, mechanism, verdict)
        if verdict.value and body.domain.is_reduced:
            verdict = check_mechanism(body.domain.whole, mechanism)
    first, iterations = solutions[0], sum(solution.iterations for solution in solutions)
    outcome = first.status, mechanism, verdict, estimate_errors(kinematic, first), iterations
    return MeshResult(*outcome, dict(watch.seconds), last_point=first.last_point)


def _on_finer_net(problem: Problem, mechanism: MeshMechanism, verdict: Verdict) -> tuple[MeshMechanism, Verdict]:
    """Integrate the dissipation on subcells. That lowers the bound, as their coefficients lie closer to the rates."""
    finer = replace(mechanism, net=_NET)
    if verdict.value and (on_net := check_mechanism(problem, finer)).value and on_net.value < verdict.value:
        return finer, on_net
    return mechanism, verdict


def _with_some_tension(body: Body) -> Body:
    """Give the program a trace of tensile strength. The checker still gets the true problem.

    Without any, pieces of concrete can move away at any speed for no dissipation, and the solver stalls.
    """
    material = body.problem.material
    if not material.lacks_tension:
        return body
    with_tension = replace(material, tension=_SOME_TENSION, cutoff=max(material.cutoff, _SOME_TENSION))
    return Body(replace(body.domain, problem=replace(body.problem, material=with_tension)), body.mesh)


def _repair(
    problem: Problem, kinematic: KinematicProgram, solution: Solution, tolerance: float
) -> tuple[MeshMechanism, Verdict]:
    """Return the solution's mechanism and its verdict, repaired if it breaks the flow rule or costs too much."""
    body = kinematic.body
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
    if (body.kinds == FaceKind.AT_REST).any():  # an expansion would run into the concrete at rest
        return best
    for expansion in _EXPANSIONS:
        trial = _add_expansion(body, mechanism, expansion / problem.height)
        verdict = check_mechanism(problem, trial)
        if (verdict.value or np.inf) < (best[1].value or np.inf):
            best = trial, verdict
        elif best[1].value:
            break
    return best


def _add_expansion(body: Body, mechanism: MeshMechanism, share: float) -> MeshMechanism:
    """Add a uniform expansion about the base's centre, in which every cell dilates and every face opens."""
    points = body.node_points(mechanism.degree) - (0, 0, body.problem.height)
    plates = mechanism.plates.copy()
    # The top face rises by up to twice share × height. The plates rise by more, so that their contacts open too.
    plates[:, 0, 2] -= 2.5 * share * body.problem.height
    velocity = mechanism.velocity + share * (points + points.mean(axis=1, keepdims=True))
    # The expansion also makes the contacts slip. With friction or on a shear-only base, that needs more opening.
    problem, slip = body.problem, 2.5 * share * np.linalg.norm(points[..., :2], axis=2).max()
    of_base = slip * (_finite(problem.base.shear_limit) + math.hypot(*problem.base.reaction))
    velocity[..., 2] -= of_base
    plates[:, 0, 2] -= of_base + slip * max(_finite(plate.shear_limit) for plate in problem.plates)
    return replace(mechanism, velocity=velocity, plates=plates)


def _finite(friction: float) -> float:
    """Return a coefficient of friction, or 0 for a rough contact."""
    return friction if friction < math.inf else 0.0


def _without_volume_change(kinematic: KinematicProgram, unknowns: Array) -> Array:
    """Project the unknowns onto Tresca's flow rule: no volume changes, and only a contact may open."""
    selection, on_contact = kinematic.dilations()
    dilations, held = selection @ kinematic.rates, ~on_contact
    for _ in range(_MOST_PROJECTIONS):
        held |= dilations @ unknowns < 1e-12
        matrix = normalise_rows(dilations[np.flatnonzero(held)])[0]
        unknowns = project(matrix, unknowns, np.ones(len(unknowns)))
        if (dilations @ unknowns > -1e-13).all():
            break
    return unknowns
