"""Where the time goes."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from fcloc.core.kernels.clock import clock


class Stopwatch:
    def __init__(self) -> None:
        self.seconds: Any = Counter()

    @contextmanager
    def timing(self, task: str) -> Iterator[None]:
        started = clock.now()
        yield
        self.seconds[task] += clock.now() - started

    def add(self, seconds: Mapping[str, float]) -> None:
        self.seconds.update(seconds)
