"""Where a mechanism may jump. Most faces gain nothing by it, and closing them shrinks the program several times."""

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.mesh.bernstein import exponents
from fcloc.core.mesh.body import Body

_NEAR = 1e-9


def open_points(body: Body, degree: int) -> Array:
    """As (face, point): the coefficients on a plate's edge, where the strain rate is infinite, and those next to it.

    All cells at such a point part there. If only some did, friction could lock their faces, and stall the solver.
    """
    mesh = body.mesh
    if not body.problem.material.record.may_open:  # without dilation, joined cells lock
        return np.ones((len(mesh.faces), 1), dtype=bool)
    on_edge = _on_plate_edges(body)[mesh.side_vertices[mesh.faces]]  # (face, vertex)
    return np.asarray(on_edge @ exponents(mesh.dimension - 1, degree).T > 0)


def _on_plate_edges(body: Body) -> Array:
    """Which points lie on the top, on a plate's outline, with concrete beyond it."""
    points, window = body.mesh.points, body.layout.window
    found = np.zeros(len(points), dtype=bool)
    for plate in body.layout.plates:
        excess = plate.excess(points)[:, :-2]  # (point, side)
        has_margin = window.distances > plate.distances + _NEAR
        found |= (excess < _NEAR).all(axis=1) & ((excess > -_NEAR) & has_margin).any(axis=1)
    return np.asarray(found & (points[:, 2] == 0))
