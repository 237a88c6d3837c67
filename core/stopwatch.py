"""Where the time goes."""

import time
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any


class Stopwatch:
    def __init__(self) -> None:
        self.seconds: Any = Counter()

    @contextmanager
    def timing(self, task: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.seconds[task] += time.perf_counter() - started

    def add(self, seconds: Mapping[str, float]) -> None:
        self.seconds.update(seconds)
