"""One side on one mesh, with the back end that suits it."""

from dataclasses import dataclass, replace

from fcloc.core.choices import Side
from fcloc.core.conic.attempt import Attempt
from fcloc.core.conic.libraries import has_cholmod
from fcloc.core.conic.program import Backend, Status
from fcloc.core.kernels.clock import clock
from fcloc.core.mesh.body import Body
from fcloc.mechanisms.elements.mechanism import MeshMechanism
from fcloc.stressfields.elements.field import MeshField


@dataclass(frozen=True)
class Job:
    body: Body
    degree: int
    backend: str
    tolerance: float
    deadline: float  # on the clock of time limits


def run(job: Job) -> Attempt[MeshField | MeshMechanism]:
    side = job.body.side
    attempt = _solve(job, job.backend)
    # Without tension the lower program has no interior, which stalls any interior-point method.
    hopeless = side is Side.LOWER and job.body.problem.material.lacks_tension
    has_fallback = job.backend == "auto" and has_cholmod() and not hopeless
    if not has_fallback or attempt.status is not Status.STALLED or clock.now() > job.deadline:
        return attempt
    second = _solve(job, "clarabel")
    first_is_better = attempt.verdict.value and side.improves(attempt.verdict.value, second.verdict.value)
    return replace(attempt if first_is_better else second, fell_back=True)


def _solve(job: Job, backend: str) -> Attempt[MeshField | MeshMechanism]:
    from fcloc.mechanisms.elements.solve import solve_upper
    from fcloc.stressfields.elements.solve import solve_lower

    solve = solve_lower if job.body.side is Side.LOWER else solve_upper
    return solve(job.body, job.degree, load_backend(backend), job.tolerance, job.deadline)


def load_backend(name: str) -> Backend:
    if name == "clarabel" or not has_cholmod():
        from fcloc.core.conic import clarabel_backend

        return clarabel_backend.solve
    from fcloc.core.conic import interior_point

    return interior_point.solve
