"""Where a field and a mechanism on one mesh disagree."""

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.mesh.bernstein import averages
from fcloc.core.mesh.body import Body
from fcloc.core.tensors import tensors_from
from fcloc.mechanisms.elements.check import cell_rates, face_rates
from fcloc.mechanisms.elements.mechanism import MeshMechanism
from fcloc.stressfields.elements.field import MeshField


def local_gaps(body: Body, field: MeshField, mechanism: MeshMechanism) -> tuple[Array, Array]:
    """Dissipation less the field's power on the mechanism, by cell and by face.

    Each is at least zero, and together they make the gap; in axisymmetry nearly so.
    """
    mesh, stress = body.mesh, tensors_from(field.total)
    cells, faces = cell_rates(body, mechanism), face_rates(body, mechanism)
    weights = averages(mesh.dimension, mechanism.degree - (not body.axisymmetric), field.degree)
    in_cells = np.einsum("pn,cnij,cpij->c", weights, stress, cells.rates, optimize=True)
    on_sides = stress.reshape(-1, 3, 3)[body.side_nodes(mesh.faces, field.degree)]
    tractions = np.einsum("fnij,fj->fni", on_sides, mesh.normals[mesh.faces])
    on_faces = (averages(mesh.dimension - 1, mechanism.degree, field.degree) @ tractions * faces.rates).sum(axis=(1, 2))
    return np.maximum(cells.power.sum(axis=1) - in_cells, 0), np.maximum(faces.power.sum(axis=1) - on_faces, 0)
