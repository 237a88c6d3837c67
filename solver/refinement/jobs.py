"""What a solver process does: one side on one mesh, for as long as jobs come."""

import gc
import logging
import os
import pickle
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from queue import SimpleQueue
from typing import Any

from fcloc.core.attempt import Attempt
from fcloc.core.mesh.body import Body


@dataclass(frozen=True)
class Job:
    body: Body
    degree: int
    backend: str
    tolerance: float
    deadline: float  # in `time.monotonic`, which all processes share


def run(job: Job) -> Attempt:
    from fcloc.mechanisms.elements.solve import solve_upper
    from fcloc.stressfields.elements.solve import solve_lower
    from fcloc.stressfields.yield_check import lacks_tension

    solve = solve_upper if job.body.outer else solve_lower
    attempt = solve(job.body, job.degree, _backend(job.backend), job.tolerance, job.deadline)
    # Without tension the lower program has no interior, which stalls any interior-point method.
    hopeless = not job.body.outer and lacks_tension(job.body.case)
    if job.backend != "auto" or attempt.status != "stalled" or hopeless or time.monotonic() > job.deadline:
        return attempt
    second = solve(job.body, job.degree, _backend("clarabel"), job.tolerance, job.deadline)
    passed = [(found.verdict.value, number) for number, found in enumerate((attempt, second)) if found.verdict.value]
    best = (min if job.body.outer else max)(passed, default=(0, 1))[1]
    return replace((attempt, second)[best], fell_back=True)


def _backend(name: str) -> Callable[..., Any]:
    if name == "clarabel":
        from fcloc.core.conic.clarabel_backend import solve
    else:
        from fcloc.core.conic.interior_point import solve  # type: ignore[assignment]
    return solve


def serve() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library's chatter must not reach the pipe

    def answer(kind: str, content: Any) -> None:
        pickle.dump((kind, content), answers)
        answers.flush()

    class Forward(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            answer("notice", record.getMessage())

    logging.getLogger("fcloc").addHandler(Forward())
    jobs: SimpleQueue[Job] = SimpleQueue()
    threading.Thread(target=_receive, args=(jobs,), daemon=True).start()
    _backend("auto")
    while True:
        job = jobs.get()
        try:
            answer("done", run(job))
        except Exception as error:
            answer("failed", f"{type(error).__name__}: {error}")
        gc.collect(0)


def _receive(jobs: SimpleQueue[Job]) -> None:
    """The pipe closes when the parent goes, however it goes, and then this process goes too."""
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
