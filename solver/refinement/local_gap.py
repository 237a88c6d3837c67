"""Where a field and a mechanism on one mesh disagree."""

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.mesh.bernstein import averages
from fcloc.core.mesh.body import Body
from fcloc.mechanisms.elements.check import WorkEquation
from fcloc.mechanisms.elements.mechanism import MeshMechanism
from fcloc.stressfields.elements.field import MeshField, as_tensors


def local_gaps(body: Body, field: MeshField, mechanism: MeshMechanism) -> Array:
    """Dissipation less the field's power on the mechanism, for each cell with its share of its faces.

    Each is at least zero, and together they make the gap; in axisymmetry nearly so.
    """
    mesh, work = body.mesh, WorkEquation(body.problem, mechanism)
    stress = as_tensors(field.total)  # (cell, coefficient, 3, 3)
    strain_degree = mechanism.degree if body.axisymmetric else mechanism.degree - 1
    weights = averages(mesh.dimension, strain_degree, field.degree)
    in_cells = np.einsum("pn,cnij,cpij->c", weights, stress, work.strains, optimize=True)

    sides = work.jumps.sides
    on_sides = stress.reshape(-1, 3, 3)[body.side_nodes(sides, field.degree)]
    tractions = np.einsum("fnij,fj->fni", on_sides, mesh.normals[sides])
    means = averages(mesh.dimension - 1, mechanism.degree, field.degree) @ tractions
    on_faces = (means * work.jumps.values).sum(axis=(1, 2))
    return work.by_cell(np.maximum(work.cell_costs[0] - in_cells, 0), np.maximum(work.face_costs[0] - on_faces, 0))
