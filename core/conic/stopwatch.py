"""Where the time goes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from fcloc.core.kernels.clock import clock


class Stopwatch:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = defaultdict(float)

    @contextmanager
    def timing(self, task: str) -> Iterator[None]:
        started = clock.now()
        yield
        self.seconds[task] += clock.now() - started

    def add(self, seconds: Mapping[str, float]) -> None:
        for task, own in seconds.items():
            self.seconds[task] += own
