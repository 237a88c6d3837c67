"""The part of the block that a field or mechanism leaves out. It is unstressed, or at rest."""

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.scene.pieces import Pieces

_CIRCLE_SIDES = 48
_NEAR = 1e-7  # of the body's size


def over_whole_block(case: Case, pieces: Pieces) -> Pieces:
    """With cells of zeros wherever it has none."""
    planar = pieces.corners.shape[1] == 3
    if planar:
        rectangle = np.array([(x, z) for x in block_span(case, 0) for z in (0, case.block.height)])
        corners = np.insert(remainder(rectangle, pieces.corners[..., ::2]), 1, case.plate.y, axis=2)
    else:
        prism = np.array([(x, y, z) for x, y in block_outline(case) for z in (0, case.block.height)])
        corners = remainder(prism, pieces.corners)

    def extended(values: Array, filling: float) -> Array:
        return np.concatenate([values, np.full((len(corners), *values.shape[1:]), filling)])

    return Pieces(
        np.concatenate([pieces.corners, corners]),
        pieces.degree,
        extended(pieces.values, 0.0),
        extended(pieces.weights, 1.0),
        None if pieces.dissipation is None else extended(pieces.dissipation, 0.0),
    )


def block_span(case: Case, axis: int) -> tuple[float, float]:
    """The block's ends along x (axis 0) or y (1), on the line through the plate's centre."""
    block, aside = case.block, (case.plate.y, case.plate.x)[axis]
    half = (block.length, block.width)[axis] / 2
    if block.round:
        half = (half**2 - aside**2) ** 0.5
    return -half, half


def block_outline(case: Case) -> Array:
    """Its corners in plan, as (corner, 2)."""
    halves = np.array([case.block.length, case.block.width]) / 2
    if case.block.round:
        angles = np.linspace(0, 2 * np.pi, _CIRCLE_SIDES, endpoint=False)
        return np.asarray(halves * np.column_stack([np.cos(angles), np.sin(angles)]))
    return np.asarray(halves * [(-1, -1), (1, -1), (1, 1), (-1, 1)])


def remainder(body: Array, covered: Array) -> Array:
    """Simplices that fill the hull of the points `body`, outside the hull of the simplices `covered`."""
    from scipy.spatial import ConvexHull

    dimension = body.shape[1]
    near, found = _NEAR * np.ptp(body, axis=0).max(), [np.empty((0, dimension + 1, dimension))]
    for plane in ConvexHull(covered.reshape(-1, dimension)).equations:
        beyond = body @ plane[:-1] + plane[-1]
        if beyond.max() > near:
            outside, inside = beyond > near, beyond < -near
            shares = (beyond[outside, None] / (beyond[outside, None] - beyond[inside]))[..., None]
            crossings = (1 - shares) * body[outside, None] + shares * body[inside]
            on_plane = np.vstack([body[~outside & ~inside], crossings.reshape(-1, dimension)])
            found.append(_fan(np.vstack([body[outside], on_plane])))
            body = np.vstack([body[inside], on_plane])
            body = body[ConvexHull(body, qhull_options="Q12").vertices]
    return np.concatenate(found)


def _fan(points: Array) -> Array:
    """The hull of the points, as simplices from its middle to its faces."""
    from scipy.spatial import ConvexHull

    hull = ConvexHull(points, qhull_options="Q12")
    middle, faces = points[hull.vertices].mean(axis=0), points[hull.simplices]
    volumes = np.abs(np.linalg.det(faces - middle))
    return np.asarray(np.insert(faces[volumes > 1e-12 * volumes.max()], 0, middle, axis=1))
