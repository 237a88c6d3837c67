"""Checks a finite-element mechanism from its velocities alone, and writes its work equation.

It shares no code with the assembly: it samples the strain rates and interpolates their coefficients, and it
takes the dissipation from the criterion's closed form. Dissipation is convex, so the mean of its values at
the coefficients is at least its true mean.
"""

from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array, Record
from fcloc.core.criteria.table import contact_dissipation, jump_dissipation, strain_dissipation
from fcloc.core.errors import CheckError
from fcloc.core.findings import MARGIN, judge
from fcloc.core.kernels.compiled import Compiled, kernel
from fcloc.core.mesh import bernstein
from fcloc.core.mesh.body import BASE, FREE, INTERIOR, MIRROR, PLATE, Body
from fcloc.core.results import Verdict
from fcloc.mechanisms.elements.mechanism import MeshMechanism


@dataclass(frozen=True)
class Rates:
    """At each coefficient of the cells or of the faces, and times its weight: the rate and what it costs."""

    rates: Array  # strain rate tensors, or velocity jumps
    power: Array
    shortfall: Array


def check_mechanism(case: Record, mechanism: MeshMechanism) -> Verdict:
    body = Body(case, mechanism.domain, mechanism.mesh, outer=True)
    try:
        body.require_cover()
    except CheckError as error:
        return Verdict(None, reason=str(error))
    external = mechanism.plate[0, 2] * mechanism.domain.loaded_area(case)
    if not (external > 0 and np.isfinite(mechanism.velocity).all() and np.isfinite(mechanism.plate).all()):
        return Verdict(None, reason="its plate does not sink, or a velocity is not finite")
    cells, faces = cell_rates(body, mechanism), face_rates(body, mechanism)
    residuals = {
        "admissible strain rates": cells.shortfall.sum() / external,
        "admissible jumps": faces.shortfall.sum() / external,
        "symmetry": _asymmetry(body, mechanism) / mechanism.plate[0, 2],
    }
    return judge((cells.power.sum() + faces.power.sum()) / external * (1 + MARGIN), residuals)


def cell_rates(body: Body, mechanism: MeshMechanism) -> Rates:
    """In axisymmetry the polynomial is r ε, of the velocity's own degree."""
    mesh, velocity = body.mesh, mechanism.velocity
    degree = mechanism.degree - (not body.axisymmetric)
    points = bernstein.lattice(mesh.dimension, degree)
    changes = np.einsum(
        "jpn,cni->cpij", bernstein.slopes(mechanism.degree, points), velocity - velocity[:, :1], optimize=True
    )
    gradient = changes @ mesh.gradients[:, None]
    samples = (gradient + gradient.swapaxes(2, 3)) / 2 * body.radii(degree)[..., None, None]
    if body.axisymmetric:
        samples[..., 1, 1] = velocity[..., 0] @ bernstein.values(degree, points).T
    strain = np.linalg.inv(bernstein.values(degree, points)) @ samples.reshape(len(mesh), len(points), 9)
    strain = (strain * (mesh.volumes / len(points))[:, None, None]).reshape(samples.shape)
    if mesh.dimension == 3:
        principal = np.linalg.eigvalsh(strain)
    else:
        principal = np.insert(np.linalg.eigvalsh(strain[..., ::2, ::2]), 1, strain[..., 1, 1], axis=2)
    costs = np.empty((2, *strain.shape[:2]))
    _strain_costs(body.case, principal, body.steel[:, 1] > 0, costs)
    stretching = np.maximum(strain[..., [0, 1], [0, 1]], 0)
    return Rates(strain, costs[0] + (stretching * body.steel[:, None]).sum(axis=2), costs[1])


def face_rates(body: Body, mechanism: MeshMechanism) -> Rates:
    mesh, places, degree = body.mesh, body.places, mechanism.degree
    velocity, normals = mechanism.velocity.reshape(-1, 3), mesh.normals[mesh.faces, None]
    nodes = body.side_nodes(mesh.faces, degree)
    jumps, inner, plate, mirror = -velocity[nodes], places == INTERIOR, places == PLATE, places == MIRROR
    jumps[inner] += velocity[body.side_nodes(mesh.twins[mesh.faces[inner]], degree)]
    jumps[plate] += mechanism.plate[0] + np.cross(
        mechanism.plate[1], body.node_points(degree).reshape(-1, 3)[nodes[plate]]
    )
    # Across a mirror the jump is twice the normal velocity, and half of its cost belongs to this image.
    jumps[mirror] = (jumps[mirror] * normals[mirror]).sum(axis=2, keepdims=True) * normals[mirror]
    jumps[places == FREE] = 0
    jumps *= body.face_weights(degree)[..., None]
    opening, slip = (jumps * normals).sum(axis=2), np.linalg.norm(np.cross(jumps, normals), axis=2)
    costs = np.empty((2, *opening.shape))
    _jump_costs(body.case, places, opening, slip, body.face_steel[:, 1] > 0, costs)
    stretching = np.maximum((jumps * normals)[..., :2], 0)
    return Rates(jumps, costs[0] + (stretching * body.face_steel[:, None]).sum(axis=2), costs[1])


def _asymmetry(body: Body, mechanism: MeshMechanism) -> float:
    """Any motion of the plate through a mirror plane, and in 2D any motion out of the plane."""
    (shift, spin), planes = mechanism.plate, list(np.pad(body.domain.mirrors, ((0, 0), (0, 1))))
    planar = body.mesh.dimension == 2
    misses = [
        abs(shift @ normal) + np.abs(np.cross(spin, normal)).sum() * body.domain.plate.max()
        for normal in planes + [np.array([0.0, 1.0, 0.0])] * planar
    ]
    return sum(misses) + planar * np.abs(mechanism.velocity[..., 1]).max()


@Compiled
@kernel
def _strain_costs(case: Record, principal: Array, confined: Array, costs: Array) -> None:
    for cell in range(principal.shape[0]):
        for point in range(principal.shape[1]):
            x, y, z = principal[cell, point, 0], principal[cell, point, 1], principal[cell, point, 2]
            costs[0, cell, point], costs[1, cell, point] = strain_dissipation(case, x, y, z, confined[cell])


@Compiled
@kernel
def _jump_costs(case: Record, places: Array, opening: Array, slip: Array, confined: Array, costs: Array) -> None:
    for face in range(opening.shape[0]):
        rough = case.rough_plate if places[face] == PLATE else case.rough_base
        for point in range(opening.shape[1]):
            if places[face] == PLATE or places[face] == BASE:
                cost = contact_dissipation(case, opening[face, point], slip[face, point], rough, confined[face])
            else:
                cost = jump_dissipation(case, opening[face, point], slip[face, point], confined[face])
            costs[0, face, point], costs[1, face, point] = cost
