"""One round: both sides on their meshes, at once where there are two cores, and never past the deadline."""

import threading
from collections.abc import Iterator, Sequence
from queue import Empty, SimpleQueue

from fcloc.core.conic.attempt import Attempt
from fcloc.core.kernels.clock import clock
from fcloc.core.results.enclosure import INTERRUPTED, SOLVER_FAILURE, TIME_LIMIT
from fcloc.solver.refinement import workers
from fcloc.solver.refinement.jobs import Job


class Stop(Exception):
    """Ends the refinement. Its text is the reason that the user reads."""


def run_round(
    jobs: Sequence[Job], cores: int, deadline: float, cancel: threading.Event | None
) -> Iterator[tuple[Job, Attempt[object]]]:
    """Yields each job with its attempt as it ends. Processes that are still busy on leaving are ended."""
    inbox: workers.Inbox = SimpleQueue()
    waiting, failure = list(jobs), ""
    busy: dict[workers.Worker, Job] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < cores:
                worker = workers.acquire()
                busy[worker] = waiting.pop(0)
                worker.submit(busy[worker], inbox)
            if cancel is not None and cancel.is_set():
                raise Stop(INTERRUPTED)
            try:
                worker, content = inbox.get(timeout=min(max(deadline - clock.now(), 0.005), 0.1))
            except Empty:
                if clock.now() >= deadline:
                    raise Stop(TIME_LIMIT) from None
                continue
            if not isinstance(content, str):
                workers.release(worker)
                yield busy.pop(worker), content
            elif busy.pop(worker, None):
                worker.end()
                failure = content
        if failure:
            raise Stop(f"{SOLVER_FAILURE} ({failure})")
    finally:
        for worker in busy:
            worker.end()
