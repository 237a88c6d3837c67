"""The first mesh: a fan around the plate's edge, swept along the plate's outline in 3D."""

import math
from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.mesh.body import Body
from fcloc.core.mesh.layout import Layout
from fcloc.core.mesh.refine import cut
from fcloc.core.mesh.simplices import Mesh


@dataclass(frozen=True)
class Fan:
    """The widest angle between rays under the plate and beside it, and the rings' first radius and ratio."""

    inner_angle: float
    outer_angle: float
    first_ring: float
    ring_ratio: float


def first_body(layout: Layout, fan: Fan) -> Body:
    mesh = (_flat_mesh if layout.sides == 2 else _swept_mesh)(layout, layout.window.bottom, fan)
    for prism, _ in layout.zones:
        for normal, offset in zip(*prism.planes, strict=True):
            if np.isfinite(offset) and np.abs(normal).max() == 1:
                axis = int(np.abs(normal).argmax())
                mesh = cut(mesh, axis, offset * normal[axis])
    return Body(layout, mesh)


def _section(width: float, height: float, angle: float, fan: Fan) -> Array:
    """Triangles that fill a rectangle from its corner on the plate's edge, as (share of the width, depth)."""
    diagonal, step = math.atan2(height, width), math.radians(angle)
    side = np.linspace(0, diagonal, math.ceil(diagonal / step - 0.2) + 1)[:-1]
    base = np.linspace(diagonal, math.pi / 2, math.ceil((math.pi / 2 - diagonal) / step - 0.2) + 1)[1:-1]
    ends = [(1.0, 0.0), *((1.0, width * math.tan(turn)) for turn in side[1:]), (1.0, height)]
    ends += [*((height / (width * math.tan(turn)), height) for turn in base), (0.0, height)]
    rays = []
    for end in np.array(ends):
        length = math.hypot(end[0] * width, end[1])
        radii = fan.first_ring * fan.ring_ratio ** np.arange(24.0)
        radii = np.append(radii[radii < length / math.sqrt(fan.ring_ratio)], length)
        rays.append([(radius, end * (radius / length)) for radius in radii])
    triangles = []
    for left, right in zip(rays, rays[1:], strict=False):
        triangles.append([np.zeros(2), left[0][1], right[0][1]])
        while len(left) + len(right) > 2:
            on_left = len(right) == 1 or (len(left) > 1 and left[1][0] <= right[1][0])
            triangles.append([left[0][1], right[0][1], (left if on_left else right)[1][1]])
            left, right = (left[1:], right) if on_left else (left, right[1:])
    return np.array(triangles)


def _merged(corners: Array) -> Mesh:
    """The mesh of cells given by their corners, without the flat ones."""
    edges = (corners[:, 1:] - corners[:, :1])[..., [0, 2] if corners.shape[1] == 3 else [0, 1, 2]]
    corners = corners[np.abs(np.linalg.det(edges)) > 1e-14 * np.linalg.norm(edges, axis=2).prod(axis=1)]
    points, numbers = np.unique(corners.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    return Mesh(points, np.sort(numbers.reshape(len(corners), -1), axis=1))


def _across(section: Array, start: Array, end: Array) -> Array:
    """The section's points in the vertical plane from `start`, on the plate's edge, to `end`."""
    share = section[..., :1]
    return np.concatenate([np.where(share == 1, end, start + share * (end - start)), section[..., 1:]], axis=-1)


def _flat_mesh(layout: Layout, height: float, fan: Fan) -> Mesh:
    parts = []
    for side in range(1 if layout.symmetry == "x" else 2):
        plate, block, normal = (
            layout.plates[0].distances[side],
            layout.window.distances[side],
            layout.window.normals[side],
        )
        parts.append(_across(_section(plate, height, fan.inner_angle, fan), plate * normal, np.zeros(2)))
        if block > plate:
            section = _section(block - plate, height, fan.outer_angle, fan)
            parts.append(_across(section, plate * normal, block * normal))
    return _merged(np.concatenate(parts))


def _vertices(layout: Layout, distances: Array) -> Array:
    """Where each side meets the next. The ends of a side with no length are made one point."""
    normals = np.stack([layout.window.normals, np.roll(layout.window.normals, -1, axis=0)], axis=1)
    vertices = np.linalg.solve(normals, np.column_stack([distances, np.roll(distances, -1)])[..., None])[..., 0]
    same = np.linalg.norm(vertices[:, None] - vertices, axis=2) < 1e-11 * distances.max()
    return np.asarray(vertices[same.argmax(axis=1)])


def _sectors(layout: Layout) -> list[tuple[Array, Array, bool]]:
    """For each strip of the plan between the mirrors: its two ends as (plate, block), and if it has a margin."""
    vertices = np.stack(
        [_vertices(layout, layout.plates[0].distances), _vertices(layout, layout.window.distances)], axis=1
    )
    sectors = []
    for side, normal in enumerate(layout.window.normals):
        start, end = vertices[side - 1], vertices[side]
        halved = len(vertices) == 4 or (np.abs(layout.symmetry.mirrors @ normal) < 1e-9).any()
        ends = [start, (start + end) / 2, end] if halved else [start, end]
        for first, second in zip(ends, ends[1:], strict=False):
            if ((first + second).sum(axis=0) @ layout.symmetry.mirrors.T < 0).all():
                sectors.append((first, second, layout.window.distances[side] > layout.plates[0].distances[side]))
    return sectors


def _swept_mesh(layout: Layout, height: float, fan: Fan) -> Mesh:
    """Each triangle of the section sweeps a prism along each side, since the outlines' sides are parallel."""
    margins = (layout.window.distances - layout.plates[0].distances)[
        layout.window.distances > layout.plates[0].distances
    ]
    sections = [_section(layout.plates[0].distances.min(), height, fan.inner_angle, fan)]
    if len(margins):
        sections.append(_section(float(np.median(margins)), height, fan.outer_angle, fan))
    # Prisms are cut by one order of the section's points, so that neighbours agree on their diagonals.
    sections = [np.take_along_axis(part, np.lexsort(part.T.swapaxes(1, 2))[..., None], axis=1) for part in sections]
    parts = []
    for *ends, has_margin in _sectors(layout):
        if np.abs(ends[0][0]).sum() > np.abs(ends[1][0]).sum():
            ends.reverse()
        for beside, section in enumerate(sections[: 1 + has_margin]):
            prisms = np.concatenate([_across(section, plate, block * beside) for plate, block in ends], axis=1)
            parts += [prisms[:, corners] for corners in ([0, 1, 2, 5], [0, 1, 4, 5], [0, 3, 4, 5])]
    return _merged(np.concatenate(parts))
