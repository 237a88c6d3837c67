"""Continues a stress field unchanged beyond its mesh: down to the base, or across the width of a slice."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking.partition import Partition, Symmetry
from fcloc.core.mesh.bernstein import exponents
from fcloc.core.mesh.simplices import Mesh
from fcloc.core.mesh.tensors import ZZ
from fcloc.core.problem.slices import Across
from fcloc.stressfields.elements.field import MeshField


def extend_downwards(field: MeshField, height: float) -> MeshField:
    """Continue a stress field down to that height, in vertical columns under its bottom faces.

    Each column carries the vertical stress of its face, constant with depth. That is in equilibrium if the faces have
    no shear, as on a smooth base.
    """
    partition, degree = field.partition, field.degree
    mesh = Mesh(partition.points, partition.cells)
    dimension, point_count = mesh.dimension, len(mesh.points)
    sides = np.flatnonzero((mesh.twins < 0) & (mesh.normals[:, 2] > 0.5))
    cells, opposite = mesh.owners(sides)
    tops = mesh.side_vertices[sides]  # (face, vertex), rising
    used, numbers = np.unique(tops, return_inverse=True)
    feet = point_count + numbers.reshape(tops.shape)  # the points under them
    points = np.vstack([mesh.points, np.column_stack([mesh.points[used, :2], np.full(len(used), height)])])

    powers = exponents(dimension, degree)  # (coefficient, vertex)
    on_faces = np.array([np.flatnonzero(column == 0) for column in powers.T])[opposite]  # (face, face coefficient)
    pressures = field.total[cells[:, None], on_faces, ZZ]
    new_cells, new_stresses = [partition.cells], [field.concrete]
    for column_cells, sources in _prism_cells(tops, feet, degree):
        new_cells.append(column_cells)
        stresses = np.zeros((len(sides), len(powers), 6))
        stresses[..., ZZ] = pressures[:, sources]
        new_stresses.append(stresses)
    concrete = np.concatenate(new_stresses)
    steel = np.zeros((*concrete.shape[:2], 3))
    steel[: len(mesh)] = field.steel
    return MeshField(
        replace(partition, points=points, cells=np.vstack(new_cells), depth=height), degree, concrete, steel
    )


def extrude(field: MeshField, across: Across) -> MeshField:
    """Return the three-dimensional field that is this plane field everywhere across a slice."""
    plane = field.partition
    points = np.vstack([plane.points + (0, across.low, 0), plane.points + (0, across.high, 0)])
    layers, sources = zip(*_prism_cells(plane.cells, plane.cells + len(plane.points), field.degree), strict=True)
    concrete, steel = (np.concatenate([array[:, one] for one in sources]) for array in (field.concrete, field.steel))
    (right, left), symmetry = plane.outline, plane.symmetry
    outline = [right, across.high, left, -across.low]
    if across.is_turned:
        points, concrete, steel = points[:, [1, 0, 2]], concrete[..., [1, 0, 2, 4, 3, 5]], steel[..., [1, 0, 2]]
        outline = [across.high, right, -across.low, left]
        symmetry = Symmetry.Y if symmetry is Symmetry.X else symmetry
    return MeshField(
        Partition(points, np.vstack(layers), np.array(outline), plane.depth, symmetry), field.degree, concrete, steel
    )


def _prism_cells(near: Array, far: Array, degree: int) -> Iterator[tuple[Array, Array]]:
    """Divide the prisms between two copies (simplex, vertex) of some simplices into cells, one for each vertex.

    Yield the cells (simplex, vertex), and for each of their coefficients the simplex's that has the same value.
    """
    dimension = near.shape[1]
    for vertex in range(dimension):
        # This vertex is in the cell twice. The stress is constant between the two, so their powers are added.
        powers = np.add.reduceat(exponents(dimension, degree), np.delete(np.arange(dimension + 1), vertex + 1), axis=1)
        sources = (powers[:, None] == exponents(dimension - 1, degree)).all(axis=2).argmax(axis=1)
        yield np.column_stack([near[:, : vertex + 1], far[:, vertex:]]), sources
