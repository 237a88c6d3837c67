"""The inside of a solver process: it runs jobs for as long as they come."""

import gc
import os
import pickle
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from queue import SimpleQueue

from fcloc.core.kernels.clock import clock
from fcloc.core.kernels.notices import Listeners
from fcloc.core.kernels.threads import Allowance
from fcloc.solver.refinement.jobs import Job, load_backend, run


def serve(jobs_descriptor: int, answers_descriptor: int) -> None:
    answers = os.fdopen(answers_descriptor, "wb")

    def answer(kind: str, content: object = None) -> None:
        pickle.dump((kind, content), answers)
        answers.flush()

    @contextmanager
    def waiting() -> Iterator[None]:
        answer("pause")
        try:
            with clock.paused():
                yield
        finally:
            answer("resume")

    Listeners.announce, Listeners.waiting = partial(answer, "compiling"), waiting
    jobs: SimpleQueue[tuple[Job, float]] = SimpleQueue()
    threading.Thread(target=_receive, args=(jobs_descriptor, jobs), daemon=True).start()
    load_backend("auto")
    while True:
        job, clock.lag = jobs.get()
        try:
            answer("done", run(job))
        except Exception as error:
            answer("failed", f"{type(error).__name__}: {error}")
        gc.collect(0)


def _receive(descriptor: int, jobs: SimpleQueue[tuple[Job, float]]) -> None:
    """The pipe closes when the parent goes, however it goes, and then this process goes too."""
    try:
        with os.fdopen(descriptor, "rb") as pipe:
            while True:
                message, lag = pickle.load(pipe)
                if isinstance(message, Job):
                    jobs.put((message, lag))
                else:
                    Allowance.cores = message
    finally:
        os._exit(0)
