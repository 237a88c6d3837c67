"""One side on one mesh, with the back end that suits it."""

from dataclasses import dataclass, replace

from fcloc.core.attempt import Attempt
from fcloc.core.conic.libraries import has_cholmod
from fcloc.core.conic.program import Backend
from fcloc.core.kernels.clock import clock
from fcloc.core.mesh.body import Body


@dataclass(frozen=True)
class Job:
    body: Body
    degree: int
    backend: str
    tolerance: float
    deadline: float  # on the clock of time limits


def run(job: Job) -> Attempt:
    from fcloc.mechanisms.elements.solve import solve_upper
    from fcloc.stressfields.elements.solve import solve_lower
    from fcloc.stressfields.yield_check import lacks_tension

    solve = solve_upper if job.body.outer else solve_lower
    attempt = solve(job.body, job.degree, load_backend(job.backend), job.tolerance, job.deadline)
    # Without tension the lower program has no interior, which stalls any interior-point method.
    hopeless = not job.body.outer and lacks_tension(job.body.case)
    has_fallback = job.backend == "auto" and has_cholmod()
    if not has_fallback or attempt.status != "stalled" or hopeless or clock.now() > job.deadline:
        return attempt
    second = solve(job.body, job.degree, load_backend("clarabel"), job.tolerance, job.deadline)
    passed = [(found.verdict.value, number) for number, found in enumerate((attempt, second)) if found.verdict.value]
    best = (min if job.body.outer else max)(passed, default=(0, 1))[1]
    return replace((attempt, second)[best], fell_back=True)


def load_backend(name: str) -> Backend:
    if name == "clarabel" or not has_cholmod():
        from fcloc.core.conic import clarabel_backend

        return clarabel_backend.solve
    from fcloc.core.conic import interior_point

    return interior_point.solve
