"""Running kernels on all cores. They release the GIL, so threads do."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


class Allowance:
    """The cores that this process's conic solver may take. It can change in mid-solve."""

    cores = 1


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_all_cores(work: Callable[[slice], Result], count: int, chunk: int) -> list[Result]:
    """The results of `work` on consecutive slices of range(count)."""
    parts = [slice(start, start + chunk) for start in range(0, count, chunk)]
    if len(parts) <= 1:
        return [work(part) for part in parts]
    pool = ThreadPoolExecutor(available_cores())
    try:
        return list(pool.map(work, parts))
    finally:
        pool.shutdown(cancel_futures=True)


def side_by_side(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """For a few short tasks: this thread takes the first, and threads that are kept take the others."""
    others = [_kept_threads(os.getpid()).submit(work, item) for item in items[1:]]
    return [work(items[0]), *(other.result() for other in others)]


@cache
def _kept_threads(process: int) -> ThreadPoolExecutor:
    """A forked process has none of its parent's."""
    return ThreadPoolExecutor(available_cores())
