"""Both fields in one file for ParaView."""

import meshio
import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.results.enclosure import Enclosure
from fcloc.files.text import FilePath
from fcloc.files.writing import output_path, replacing
from fcloc.scene.pieces import Pieces, pieces_of
from fcloc.scene.remainder import over_whole_block

# VTK's quadratic cells list their corners, and then the middles of these edges.
_EDGES = ((0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3))
_CELL_TYPES = {3: "triangle6", 4: "tetra10"}


def write_vtk(bracket: Enclosure, path: FilePath) -> None:
    """The cell array `side` is 0 for the field and 1 for the mechanism. What a side lacks is zero."""
    target = output_path(path, "vtk", (".vtu", ".vtk"))
    points: list[Array] = []
    stresses, velocities, blocks, sides, dissipations = [], [], [], [], []
    for side, bound in enumerate(filter(None, (bracket.lower, bracket.upper))):
        pieces = over_whole_block(bracket.case, pieces_of(bracket.case, bound.evidence))
        count, corners = pieces.corners.shape[:2]
        places, values = _nodes(pieces)
        blocks.append((_CELL_TYPES[corners], sum(map(len, points)) + np.arange(len(places)).reshape(count, -1)))
        points.append(places)
        stresses.append(np.zeros((len(places), 3, 3)) if side else values)
        velocities.append(values if side else np.zeros((len(places), 3)))
        sides.append(np.full(count, side))
        dissipations.append(np.zeros(count) if pieces.dissipation is None else pieces.dissipation)
    stress = np.concatenate(stresses)
    point_data = {
        "stress": stress.reshape(-1, 9),
        "principal_stresses": np.linalg.eigvalsh(stress)[:, ::-1],
        "velocity": np.concatenate(velocities),
    }
    point_data = {name: np.ascontiguousarray(values, dtype=np.float32) for name, values in point_data.items()}
    mesh = meshio.Mesh(np.concatenate(points), blocks, point_data, {"side": sides, "dissipation": dissipations})
    with replacing(target) as draft:
        mesh.write(draft)


def _nodes(pieces: Pieces) -> tuple[Array, Array]:
    """The places and values of every cell's nodes, ordered so that tetrahedra have a positive volume."""
    count, corners = pieces.corners.shape[:2]
    unit = np.eye(corners)
    local = np.vstack([unit, *((unit[a] + unit[b]) / 2 for a, b in _EDGES if b < corners)])
    points = np.repeat(local[None], count, axis=0)
    if corners == 4:
        inverted = np.linalg.det(pieces.corners[:, 1:] - pieces.corners[:, :1]) < 0
        points[inverted] = local[:, [1, 0, 2, 3]]
    values = np.stack([pieces.at(np.arange(count), points[:, node]) for node in range(len(local))], axis=1)
    return (points @ pieces.corners).reshape(-1, 3), values.reshape(-1, *values.shape[2:])
