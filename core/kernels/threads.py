"""Running kernels on all cores. They release the GIL, so threads do."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")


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
