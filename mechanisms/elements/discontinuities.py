"""Chooses where the velocity of a finite-element mechanism may jump."""

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.mesh.bernstein import exponents
from fcloc.core.mesh.body import Body

_NEAR = 1e-9  # a point this near to an edge lies on it


def open_points(body: Body, degree: int) -> Array:
    """Return where the velocity may jump, as (face, point): at and next to a contact's edge.

    The strain rate is infinite there. Elsewhere a jump gains little, and continuity makes the program several times
    smaller. All cells at such a point may separate. If only some could, friction could lock their faces
    and stall the solver.

    With little tension it may also jump where the steel ends, so that the cover can spall.
    """
    mesh = body.mesh
    if not body.problem.material.record.may_open:  # without dilation, continuous cells lock
        return np.ones((len(mesh.faces), 1), dtype=bool)
    on_edge = _on_contact_edges(body)[mesh.side_vertices[mesh.faces]]  # (face, vertex)
    is_open = on_edge @ exponents(mesh.dimension - 1, degree).T > 0
    if body.problem.material.has_little_tension:
        first, second = body.steel[body.face_cells].sum(axis=2) > 0
        is_open[first != second] = True
    return np.asarray(is_open)


def _on_contact_edges(body: Body) -> Array:
    """Return which points lie on the edge of a plate or the support, with concrete beyond that edge."""
    points, domain = body.mesh.points, body.domain
    on_edges = np.zeros(len(points), dtype=bool)
    for contact, level in (*((plate, 0.0) for plate in domain.bearings), (domain.support, body.problem.height)):
        excess = contact.excess(points)[:, :-2]  # (point, side)
        has_margin = domain.subdomain.distances > contact.distances + _NEAR
        on_outline = (excess < _NEAR).all(axis=1) & ((excess > -_NEAR) & has_margin).any(axis=1)
        on_edges |= on_outline & (np.abs(points[:, 2] - level) < _NEAR)
    return on_edges
