"""The vertical cross-section of a fan: a rectangle that is triangulated with rays from one corner.

A point of the section is (width, depth), both measured from the edge of the contact.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.mesh.refine import cut
from fcloc.core.mesh.simplices import Mesh

_SAME = 1e-9  # the relative difference below which two angles or lengths are equal
_THINNEST_WEDGE = 0.2  # as a share of the usual angle between two rays


@dataclass(frozen=True)
class Rings:
    """The distances of the points along each ray: `first` from the corner, and then each `ratio` times the last."""

    first: float
    ratio: float
    below: float = 0.0  # the depth above which there are none


def fan_section(widths: Array, depths: Array, angle: float, rings: Rings, cover: float = math.inf) -> Array:
    """Triangulate a rectangle with rays from one corner. The result is (triangle, corner, width or depth).

    `widths` and `depths` rise from 0 to the rectangle's far sides, and no triangle crosses one of those lines. A ray
    runs to each vertical line at the depth `cover`, and one to its foot unless that leaves a thin wedge. No two rays
    are much more than `angle` degrees apart.
    """
    step, needed = math.radians(angle), list(np.arctan2(cover, widths[1:]) if cover < depths[-1] else [])
    for to_foot in np.arctan2(depths[-1], widths[:0:-1]):
        if min(abs(to_foot - other) for other in (math.pi / 2, *needed)) > _THINNEST_WEDGE * step:
            needed.append(to_foot)
    angles = _spread(np.array(needed), step)
    rays = [_ray_points(angle, widths, depths, rings) for angle in angles]
    triangles = []
    for across, down in itertools.product(itertools.pairwise(widths), itertools.pairwise(depths)):
        low, high = np.transpose([across, down])
        chains = [list(ray[((low <= ray) & (ray <= high)).all(axis=1)]) for ray in rays]
        for (upper, lower), wedge in zip(itertools.pairwise(chains), itertools.pairwise(angles), strict=True):
            # The corners of this part of the rectangle that lie between the two rays.
            near, right, left, far = (
                [np.array(corner)] * _is_between(corner, *wedge)
                for corner in (low, (high[0], low[1]), (low[0], high[1]), high)
            )
            triangles += _triangulate_strip(near + upper + right + far, lower + left)
    return np.array(triangles)


def add_short_rays(section: Array, origin: float, ends: Array, top: float, bottom: float) -> Array:
    """Cut a layer of a section along rays from the width `origin` on its top to the widths `ends` on its bottom."""
    points, numbers = np.unique(section.reshape(-1, 2), axis=0, return_inverse=True)
    mesh = Mesh(np.insert(points, 1, 0.0, axis=1), np.sort(numbers.reshape(-1, 3), axis=1))
    for end in ends:
        normal = np.array([bottom - top, 0.0, origin - end]) / math.hypot(bottom - top, origin - end)
        middles = mesh.corners[..., 2].mean(axis=1)
        mesh = cut(mesh, normal, float(normal @ (origin, 0.0, top)), (top < middles) & (middles < bottom))
    corners = mesh.corners[..., ::2]
    for axis in (0, 1):  # a new point on a vertical or a horizontal edge lies exactly on it
        lines = np.unique(points[:, axis])
        nearest = lines[np.abs(corners[..., axis, None] - lines).argmin(axis=-1)]
        corners[..., axis] = np.where(np.abs(corners[..., axis] - nearest) < 1e-13, nearest, corners[..., axis])
    return np.asarray(corners)


def missing_rays(section: Array, width: float, depth: float, angle: float) -> Array:
    """Return where further rays from the corner meet that depth, so that up to `width` they are about `angle` apart."""
    points = section.reshape(-1, 2)
    present = np.unique(np.arctan2(depth, points[(points[:, 1] == depth) & (points[:, 0] <= width), 0]))
    angles = _spread(present, math.radians(angle))
    is_new = (angles > present[0]) & (np.abs(angles[:, None] - present).min(axis=1) > _SAME)
    return np.asarray(depth / np.tan(angles[is_new]))


def _spread(needed: Array, step: float) -> Array:
    """Return angles from 0 to a right angle, in radians, that include those `needed`."""
    needed = np.sort([0.0, math.pi / 2, *needed])
    needed = needed[np.append(True, np.diff(needed) > _SAME / 10)]
    gaps = [
        np.linspace(start, end, max(math.ceil((end - start) / step - 0.2), 1), endpoint=False)
        for start, end in itertools.pairwise(needed)
    ]
    return np.append(np.concatenate(gaps), math.pi / 2)


def _is_between(point: Array | tuple[float, float], first: float, second: float) -> bool:
    """Return whether a point lies between the rays at those angles, and on neither."""
    width, depth = point
    if not (width and depth):
        return False
    # This is the test by which `_ray_points` moves a ray's point onto a crossing of two lines.
    slope = depth / width
    return bool(math.tan(first) * (1 + 2 * _SAME) < slope < math.tan(second) * (1 - 2 * _SAME))


def _ray_points(angle: float, widths: Array, depths: Array, rings: Rings) -> Array:
    """Return the points (point, 2) on one ray: where it meets the lines, and the rings that are well clear of those."""
    direction = np.array([math.cos(angle) if angle < math.pi / 2 else 0.0, math.sin(angle)])
    with np.errstate(divide="ignore"):
        to_widths, to_depths = widths[1:] / direction[0], depths[1:] / direction[1]
    length = min(to_widths[-1], to_depths[-1])
    crossings = np.concatenate([to_widths, to_depths])
    crossings = crossings[crossings <= length * (1 + _SAME)]
    radii = rings.first * rings.ratio ** np.arange(24.0)
    is_clear = np.abs(np.log(radii[:, None] / crossings)).min(axis=1) > math.log(rings.ratio) / 2
    radii = radii[is_clear & (radii < length)]
    points = np.sort([0.0, *crossings, *radii[radii * direction[1] >= rings.below]])[:, None] * direction
    for axis, lines in enumerate((widths, depths)):  # a point on a line lies exactly on it
        rows, numbers = np.nonzero(np.isclose(points[:, axis, None], lines, rtol=2 * _SAME, atol=0))
        points[rows, axis] = lines[numbers]
    return np.asarray(points[np.append(True, np.diff(points, axis=0).any(axis=1))])


def _triangulate_strip(left: list[Array], right: list[Array]) -> list[list[Array]]:
    """Triangulate the strip between two chains of points. Each step takes the nearer of the next two points."""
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
