"""Results go to standard output; progress and warnings go to standard error."""

import argparse
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from fcloc.core.results import Step
from fcloc.core.units import in_system
from fcloc.files.writing import strict_json
from fcloc.text.numbers import rounded


def show(options: argparse.Namespace, result: Any, text: Callable[[], str], warnings: Iterable[str] = ()) -> None:
    print(strict_json(result if isinstance(result, dict) else result.to_dict()) if options.json else text(), flush=True)
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def step_printer(units: str) -> Callable[[Step], None]:
    """Shows a bracket narrowing, a line a step."""
    factor, unit = in_system(1.0, "stress", units)

    def print_step(step: Step) -> None:
        upper = "none" if step.upper is None else rounded(factor * step.upper, "upper")
        gap = "" if step.gap is None else f"gap {100 * step.gap:6.2f} %"
        source = f"{step.cells} cells" if step.cells else "closed forms"
        line = (
            f"{step.seconds:6.1f} s  {rounded(factor * step.lower, 'lower'):>8} to {upper:>8} {unit}  {gap}  {source}"
        )
        print(line, file=sys.stderr, flush=True)

    return print_step


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Yields a callback for (done, total). The bar shows the time left, and starts at the first call."""
    from tqdm import tqdm

    bars: list[Any] = []

    def update(done: int, total: int) -> None:
        if not bars or done < bars[-1].n:  # a second stage gets a bar of its own
            interval = 0.1 if sys.stderr.isatty() else 2
            bars.append(
                tqdm(total=total, initial=done, unit="case", file=sys.stderr, mininterval=interval, smoothing=0)
            )
        bars[-1].update(done - bars[-1].n)

    try:
        yield update
    finally:
        for bar in bars:
            bar.close()
