"""A rectangle cut into triangles by a fan of straight rays from one corner, which stands for a plate's edge."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array

_SAME = 1e-9


@dataclass(frozen=True)
class Rings:
    """Where the rays have points: at `first` from the corner, and then each `ratio` times as far."""

    first: float
    ratio: float


def fan_section(widths: Array, depths: Array, angle: float, rings: Rings) -> Array:
    """Triangles (triangle, corner, width or depth) that cross none of the rising `widths` and `depths`.

    Both start at 0 and end at the rectangle's far side. A ray runs through each crossing of those lines, and no
    two rays are much more than `angle` degrees apart.
    """
    rays = [_points(turn, widths, depths, rings) for turn in _turns(widths, depths, math.radians(angle))]
    triangles = []
    for left, right in itertools.product(itertools.pairwise(widths), itertools.pairwise(depths)):
        low, high = np.transpose([left, right])
        chains = [ray[((low <= ray) & (ray <= high)).all(axis=1)] for ray in rays]
        for first, second in itertools.pairwise(chains):
            triangles += _strip(list(first), list(second))
    return np.array(triangles)


def _turns(widths: Array, depths: Array, step: float) -> Array:
    """The rays' angles from the horizontal."""
    needed = np.sort([0.0, math.pi / 2, *np.arctan2(depths[1:, None], widths[1:]).ravel()])
    needed = needed[np.append(True, np.diff(needed) > _SAME / 10)]
    gaps = [
        np.linspace(start, end, max(math.ceil((end - start) / step - 0.2), 1), endpoint=False)
        for start, end in itertools.pairwise(needed)
    ]
    return np.append(np.concatenate(gaps), math.pi / 2)


def _points(turn: float, widths: Array, depths: Array, rings: Rings) -> Array:
    """Along one ray, as (point, 2): where it meets the lines, and the rings that are well clear of those."""
    direction = np.array([math.cos(turn) if turn < math.pi / 2 else 0.0, math.sin(turn)])
    with np.errstate(divide="ignore"):
        to_widths, to_depths = widths[1:] / direction[0], depths[1:] / direction[1]
    length = min(to_widths[-1], to_depths[-1])
    crossings = np.concatenate([to_widths, to_depths])
    crossings = crossings[crossings <= length * (1 + _SAME)]
    radii = rings.first * rings.ratio ** np.arange(24.0)
    is_clear = np.abs(np.log(radii[:, None] / crossings)).min(axis=1) > math.log(rings.ratio) / 2
    points = np.sort([0.0, *crossings, *radii[is_clear & (radii < length)]])[:, None] * direction
    for axis, lines in enumerate((widths, depths)):  # a point on a line lies exactly on it
        rows, numbers = np.nonzero(np.isclose(points[:, axis, None], lines, rtol=2 * _SAME, atol=0))
        points[rows, axis] = lines[numbers]
    return np.asarray(points[np.append(True, np.diff(points, axis=0).any(axis=1))])


def _strip(left: list[Array], right: list[Array]) -> list[list[Array]]:
    """The triangles between two chains of points, each step taking the nearer of the next two."""
    triangles = []
    while left and right and len(left) + len(right) > 2:
        if (left[0] == right[0]).all() and len(left) > 1:
            left = left[1:]
            continue
        on_left = len(right) == 1 or (len(left) > 1 and math.hypot(*left[1]) <= math.hypot(*right[1]))
        # From the corner itself, the first step must open the wedge.
        on_left &= bool(right[0].any()) or len(right) == 1
        triangles.append([left[0], right[0], (left if on_left else right)[1]])
        left, right = (left[1:], right) if on_left else (left, right[1:])
    return triangles
