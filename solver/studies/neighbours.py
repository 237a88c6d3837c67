"""Chooses for each case of a study the neighbours that it starts from.

Cases that differ only in height form a *line*, from the squattest up. A case has up to two neighbours:

- The next shorter case of its line, whose fields may serve it without a solve.
- The case of the nearest height in the most similar earlier line, if it is much nearer or there is no shorter case.

The choice depends on the cases alone, so the results do not depend on the number of workers.
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import fields, is_dataclass

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.problem.problem import Problem

# Numbers are compared on a logarithmic scale above this size, and on a linear one below it.
_LINEAR_BELOW = 0.2
# Lines are no neighbours if any of their numbers differ by more than this on that scale: about 30 %. A mesh
# that is moved further needs more cells than a new one.
_FARTHEST = 0.27
# A mesh that goes along a line keeps what each row has added to it. So one from another line must be this much nearer.
_MUCH_NEARER = 0.6
# Only this many earlier lines are searched, so that the time grows no faster than the number of cases.
_SEARCHED_LINES = 500


def choose_neighbours(problems: Sequence[Problem]) -> dict[int, list[int]]:
    """Return the indices of each problem's neighbours, the nearest first. Every problem comes after its neighbours."""
    lines: dict[Problem, list[int]] = {}
    for index in sorted(range(len(problems)), key=lambda index: problems[index].height):
        lines.setdefault(problems[index].without_height, []).append(index)
    families: dict[Hashable, list[tuple[Array, list[int]]]] = {}
    for line in lines.values():
        kind, place = _describe(problems[line[0]])
        families.setdefault(kind, []).append((place, line))

    neighbours: dict[int, list[int]] = {}
    # A longer chain of lines saves more. But the rows can run in parallel only across chains, and along the lines.
    longest_chain = math.sqrt(2 * len(lines)) * len(problems) / max(len(lines), 1)
    for family in families.values():
        family.sort(key=lambda member: np.abs(member[0]).tolist())  # narrow before wide, and weak before strong
        places = np.array([place for place, _ in family])  # (line, number)
        for nearest, (_, line) in zip(_nearest_earlier(places, longest_chain), family, strict=True):
            beside = [] if nearest is None else family[nearest][1]
            heights = np.log([problems[index].height for index in beside])
            for position, index in enumerate(line):
                chosen = line[max(position - 1, 0) : position]
                if beside:  # in a grid, the two lines have their heights in the same order
                    same_length = len(beside) == len(line)
                    match = position if same_length else np.abs(heights - math.log(problems[index].height)).argmin()
                    across, *along = (distance(problems[index], problems[other]) for other in (beside[match], *chosen))
                    if not along or across < _MUCH_NEARER * along[0]:
                        chosen.insert(0, beside[match])
                neighbours[index] = chosen
    return neighbours


def distance(first: Problem, second: Problem) -> float:
    """Return how much two problems differ: about the largest relative change of any of their numbers."""
    if first.without_height == second.without_height:
        return abs(math.log(first.height / second.height))
    (first_kind, first_place), (second_kind, second_place) = _describe(first), _describe(second)
    return float(np.abs(first_place - second_place).max()) if first_kind == second_kind else math.inf


def _describe(problem: Problem) -> tuple[Hashable, Array]:
    """Return all that is not a number in a problem, and its numbers on the scale on which they are compared."""
    entries = list(_entries(problem))
    numbers = np.array([entry for entry in entries if isinstance(entry, float)])
    return tuple(None if isinstance(entry, float) else entry for entry in entries), np.arcsinh(numbers / _LINEAR_BELOW)


def _nearest_earlier(places: Array, longest_chain: float) -> Iterator[int | None]:
    """Yield for each row of `places` the nearest earlier row, or None if that is too far or ends too long a chain."""
    chain_lengths = np.ones(len(places))
    for row, place in enumerate(places):
        first = max(row - _SEARCHED_LINES, 0)
        differences = np.abs(places[first:row] - place)  # (earlier row, number)
        nearest = int(np.argmin(differences.sum(axis=1))) if row else 0
        if not row or differences[nearest].max() > _FARTHEST or chain_lengths[first + nearest] >= longest_chain:
            yield None
        else:
            chain_lengths[row] += chain_lengths[first + nearest]
            yield first + nearest


def _entries(part: object) -> Iterator[object]:
    """Yield all that a problem holds, in order: finite numbers as floats, and flags, names and counts as they are."""
    if is_dataclass(part):
        for member in fields(part):
            yield from _entries(getattr(part, member.name))
    elif isinstance(part, tuple):
        yield len(part)
        for item in part:
            yield from _entries(item)
    else:
        yield str(part) if isinstance(part, float) and not math.isfinite(part) else part
