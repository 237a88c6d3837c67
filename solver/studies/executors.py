"""Where refined brackets run: on local solver processes, or on a Dask cluster."""

import logging
import threading
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from typing import Any

from fcloc.core.case import Case
from fcloc.core.cores import available_cores
from fcloc.core.errors import CheckError, FclocError, InputError
from fcloc.core.keys import read_positive
from fcloc.core.results import Bracket
from fcloc.solver.bracketing import find_bracket
from fcloc.solver.closed_forms import FUNCTIONAL
from fcloc.solver.settings import Settings

OK = "ok"
_MOST_WORKERS = 256


@dataclass(frozen=True)
class Placement:
    workers: int
    scheduler: str | None = None


def read_placement(workers: object = None, scheduler: str | None = None) -> Placement:
    count = available_cores() if workers is None else read_positive(workers, "ratio", "workers")
    if count != int(count) or (workers is not None and count > _MOST_WORKERS):
        raise InputError(f"workers: {count:g} is no count of processes. Give a whole number up to {_MOST_WORKERS}.")
    return Placement(int(count), scheduler)


@dataclass(frozen=True)
class Task:
    case: Case
    settings: Settings
    thresholds: Sequence[float] | None  # over the effective fc


def solve_row(task: Task, cancel: threading.Event | None = None) -> dict[str, Any]:
    """One bracket on one core, with stresses over the effective fc."""
    strength = task.case.concrete.effective_fc

    def settled(bracket: Bracket) -> bool:
        upper = bracket.upper.stress if bracket.upper else float("inf")
        return not any(bracket.lower.stress <= ratio * strength <= upper for ratio in task.thresholds or ())

    try:
        ending = None if task.thresholds is None else settled
        bracket = find_bracket(task.case, task.settings, cores=1, settled=ending, cancel=cancel)
    except CheckError:
        raise  # a crossing is a bug, and must not pass as one more row
    except Exception as error:
        return {"status": f"failed: {type(error).__name__}: {error}"}
    row: dict[str, Any] = {"status": OK, "stop_reason": bracket.stop_reason}
    for bound in filter(None, (bracket.lower, bracket.upper)):
        row |= {bound.kind: bound.stress / strength, f"{bound.kind}_method": bound.name}
    if estimate := bracket.method(FUNCTIONAL):
        row |= {FUNCTIONAL: estimate.stress / strength} | {
            key: estimate.parameters[key] for key in ("gamma", "k", "k1")
        }
    return row


def execute(tasks: Mapping[int, Task], placement: Placement) -> Iterator[tuple[int, dict[str, Any]]]:
    if tasks and placement.scheduler is not None:
        yield from _on_cluster(tasks, placement.scheduler)
        return
    # Each thread only waits for its own solver process.
    cancel, pool = threading.Event(), ThreadPoolExecutor(placement.workers)
    try:
        futures = {pool.submit(solve_row, task, cancel): number for number, task in tasks.items()}
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        cancel.set()
        pool.shutdown(cancel_futures=True)


def _on_cluster(tasks: Mapping[int, Task], address: str) -> Iterator[tuple[int, dict[str, Any]]]:
    try:
        import distributed
    except ImportError:
        raise InputError('scheduler: Dask is not installed. In the checkout, run pip install ".[cluster]".') from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"scheduler: cannot reach {address} ({error}). Start `dask scheduler`, and give the address that it prints."
        ) from None
    with client:
        if not client.nthreads():
            logging.getLogger("fcloc").warning("The scheduler has no workers yet. Start one: dask worker %s", address)
        futures = dict(zip(client.map(solve_row, list(tasks.values()), pure=False), tasks, strict=True))
        for future in distributed.as_completed(futures, loop=client.loop):
            if future.cancelled():
                raise FclocError(f"The scheduler at {address} has gone. Start it again, and rerun to resume.")
            try:
                row = future.result()
            except CheckError:
                raise
            except Exception as error:  # such as a case that killed several workers in turn
                row = {"status": f"failed: {type(error).__name__}: {error}"}
            yield futures[future], row
