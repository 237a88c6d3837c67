"""Solver processes. One can be ended in mid-solve, and its crash or lack of memory costs only its own job.

They are plain subprocesses, so a user's script needs no `__main__` guard, and a Dask worker may start them.
"""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
from queue import SimpleQueue
from typing import Any

_PROGRAM = (
    "import gc, sys; gc.set_threshold(200_000); sys.path[:] = sys.argv[1:]; "
    "from fcloc.solver.refinement.jobs import serve; serve()"
)
# The two sides take a core each, so BLAS must not take more.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "RAYON_NUM_THREADS"), "1"
)
_idle: list["Worker"] = []
_lock = threading.Lock()


class Worker:
    """It puts (worker, kind, content) into the inbox of its job. The kinds are "done", "notice" and "failed"."""

    def __init__(self) -> None:
        self._owner = os.getpid()
        self._inbox: SimpleQueue[Any] = SimpleQueue()
        self._jobs: SimpleQueue[Any] = SimpleQueue()
        self._process: Any = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
            start_new_session=True,  # Ctrl-C is for the parent, which still wants the best bracket so far
        )
        for task in (self._listen, self._send):
            threading.Thread(target=task, daemon=True).start()

    @property
    def usable(self) -> bool:
        return self._owner == os.getpid() and self._process.poll() is None

    def submit(self, job: Any, inbox: SimpleQueue[Any]) -> None:
        self._inbox = inbox
        self._jobs.put(job)

    def end(self) -> None:
        if self.usable:
            self._process.kill()
        self._jobs.put(None)

    def _send(self) -> None:
        """On its own thread, because a process that is still starting does not read, and the pipe would block."""
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            while (job := self._jobs.get()) is not None:
                pickle.dump(job, pipe)
                pipe.flush()

    def _listen(self) -> None:
        with contextlib.suppress(EOFError, pickle.UnpicklingError), self._process.stdout as pipe:
            while True:
                message = pickle.load(pipe)
                self._inbox.put((self, *message))
        self._inbox.put((self, "failed", f"its process ended with status {self._process.wait()}"))


def acquire() -> Worker:
    with _lock:
        while _idle:
            if (worker := _idle.pop()).usable:
                return worker
    return Worker()


def release(worker: Worker) -> None:
    with _lock:
        _idle.append(worker)


def start_early(count: int) -> None:
    """So that they load their kernels while the caller works out the closed forms."""
    for worker in [acquire() for _ in range(count)]:
        release(worker)


@atexit.register
def end_idle() -> None:
    with _lock:
        while _idle:
            _idle.pop().end()
