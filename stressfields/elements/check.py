"""Checks a finite-element field from its coefficients alone, and recomputes the load that it carries.

It shares no code with the assembly: it samples the polynomials, where the assembly works on coefficients.
"""

import numpy as np

from fcloc.core.arrays import Array, Record
from fcloc.core.errors import CheckError
from fcloc.core.findings import NO_TENSION_MARGIN, judge
from fcloc.core.mesh import bernstein
from fcloc.core.mesh.body import BASE, INTERIOR, MIRROR, PLATE, Body
from fcloc.core.results import Verdict
from fcloc.core.scaled import PLANE_STRESS, SOLID
from fcloc.core.tensors import tensors_from
from fcloc.stressfields.elements.field import MeshField
from fcloc.stressfields.yield_check import lacks_tension, yield_residual


def check_field(case: Record, field: MeshField) -> Verdict:
    body = Body(case, field.domain, field.mesh, outer=False)
    try:
        body.require_cover()
    except CheckError as error:
        return Verdict(None, reason=str(error))
    mesh, places = body.mesh, body.places
    radii = body.radii(field.degree)
    stress = tensors_from(field.total) * radii[..., None, None]
    own, jumps = _tractions(body, field.degree, stress)
    force, leftover = _plate_resultants(body, field.degree, own[places == PLATE])
    if not force > 0:
        return Verdict(None, reason="it carries no load")
    area = field.domain.loaded_area(case)

    def share(misses: Array, measures: Array, length: Array | float = 1.0) -> float:
        """The worse of the total force over the plate's, and the largest stress over fc."""
        misses = np.abs(misses).reshape(len(measures), -1).max(axis=1)
        return np.max([misses @ measures / force, (misses * length).max() / radii.max()])

    contact = np.isin(places, (PLATE, BASE))
    rough = np.where(places[contact] == PLATE, case.rough_plate, case.rough_base)
    pulling = np.maximum(own[contact, :, 2] * mesh.normals[mesh.faces[contact], 2:], 0)
    shearing = np.abs(own[contact, :, :2]).max(axis=2) * (1 - rough[:, None])
    areas, thickness = mesh.side_areas[mesh.faces], 1 / np.linalg.norm(mesh.gradients, axis=2).max(axis=1)
    excess, rounding = yield_residual(np.array([case]), tensors_from(field.concrete).reshape(1, -1, 3, 3))
    residuals = {
        "equilibrium": share(_divergence(body, field), mesh.volumes, thickness),
        "tractions": share(jumps[~contact], areas[~contact]),
        "contacts": np.max([share(pulling + shearing, areas[contact]), leftover / force]),
        "steel": _steel_excess(body, field),
        "yield": excess[0],
    }
    if case.state != SOLID:
        out_of_plane = stress[..., 1, :] if case.state == PLANE_STRESS else stress[..., 1, ::2]
        residuals["plane state"] = np.abs(out_of_plane).max()
    return judge(force / area * (1 - NO_TENSION_MARGIN if lacks_tension(case) else rounding[0]), residuals)


def _divergence(body: Body, field: MeshField) -> Array:
    """At enough inner points to fix its polynomial. In axisymmetry it is div(r σ) − σθ e_r."""
    dimension, degree = body.mesh.dimension, field.degree
    points = (bernstein.exponents(dimension, degree) + 0.25) / (degree + 0.25 * (dimension + 1))
    stress = tensors_from(field.total) * body.radii(degree)[..., None, None]
    # Differences lose no digits to a large constant part.
    changes = np.einsum("cjk,cnik->cjni", body.mesh.gradients, stress - stress[:, :1], optimize=True)
    divergence = np.einsum("jpn,cjni->cpi", bernstein.slopes(degree, points), changes, optimize=True)
    if body.axisymmetric:
        hoop = stress[..., 1, 1] @ bernstein.values(degree, points).T
        divergence[..., 0] -= hoop / (body.mesh.corners[..., 0] @ points.T)
    return divergence


def _tractions(body: Body, degree: int, stress: Array) -> tuple[Array, Array]:
    """The coefficients of each face's traction, and of the part of it that nothing balances."""
    mesh, nodes = body.mesh, stress.reshape(-1, 3, 3)
    normals = mesh.normals[mesh.faces]
    own = np.einsum("fnik,fk->fni", nodes[body.side_nodes(mesh.faces, degree)], normals)
    jumps, inner, mirror = own.copy(), body.places == INTERIOR, body.places == MIRROR
    other = nodes[body.side_nodes(mesh.twins[mesh.faces[inner]], degree)]
    jumps[inner] -= np.einsum("fnik,fk->fni", other, normals[inner])
    jumps[mirror] = np.cross(own[mirror], normals[mirror, None])
    return own, jumps


def _plate_resultants(body: Body, degree: int, tractions: Array) -> tuple[float, float]:
    """The vertical force, and the size of the other forces and moments that the mirror images leave over."""
    mesh = body.mesh
    sides = mesh.faces[body.places == PLATE]
    means = bernstein.averages(mesh.dimension - 1, 1, degree) @ tractions
    forces = means * mesh.side_areas[sides, None, None] / mesh.dimension
    force = forces.sum(axis=(0, 1))
    moment = np.cross(mesh.points[mesh.side_vertices[sides]], forces).sum(axis=(0, 1)) / body.domain.plate.max()
    sideways, mirrors = force[:2], body.domain.mirrors
    if len(mirrors) > 1 or (len(mirrors) == 1 and mesh.dimension == 2):
        return force[2], 0.0
    if len(mirrors) == 1:
        normal = mirrors[0]
        return force[2], abs(sideways @ (-normal[1], normal[0])) + abs(moment[:2] @ normal)
    return force[2], np.abs(sideways).sum() + np.abs(moment).sum()


def _steel_excess(body: Body, field: MeshField) -> float:
    excess = np.maximum(field.steel - body.steel[:, None], -field.steel).max(initial=0)
    if body.axisymmetric:
        return np.max([excess, np.abs(field.steel[..., 0] - field.steel[..., 1]).max()])
    return excess
