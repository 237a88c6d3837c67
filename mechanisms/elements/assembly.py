"""The upper bound as a conic program, in its dual form, so that it needs the same cones as the lower.

Stresses sit at the coefficients of the strain rates and of the jumps, and balance in the sense of virtual
work. The multipliers of that balance are the velocities.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.conic.points import Columns, confines, interval_template, steel_axes, stress_template
from fcloc.core.conic.program import Program, unit_rows
from fcloc.core.mesh.body import BASE, FREE, INTERIOR, MIRROR, PLATE, Body
from fcloc.core.mesh.operators import TRACTION, gradient, plate_motions, triplets
from fcloc.core.tensors import XZ, YY, YZ, ZZ
from fcloc.mechanisms.elements.mechanism import MeshMechanism


@dataclass(frozen=True, eq=False)
class KinematicProgram:
    """Its unknowns are the velocities' coefficients, then the plate's rigid motions."""

    body: Body
    degree: int
    program: Program
    rows: Array  # the unknown that each row of the program stands for
    scales: Array
    rates: Any  # takes the unknowns to the weighted strain rates and jumps
    stresses: Any  # takes the program's variables to the stresses and tractions that work on those

    def unknowns(self, y: Array) -> Array:
        unknowns = np.zeros(self.rates.shape[1])
        unknowns[self.rows] = y * self.scales * self.body.domain.loaded_area(self.body.case)
        unknowns[self.body.node_points(self.degree).size] = 1
        return unknowns

    def mechanism(self, unknowns: Array) -> MeshMechanism:
        body, count = self.body, self.body.node_points(self.degree).size
        centre, along_x, along_y = plate_motions(body, np.vstack([np.zeros(3), np.eye(3)[:2]])) @ unknowns[count:]
        spin = np.array([along_y[2] - centre[2], centre[2] - along_x[2], along_x[1] - centre[1]])
        velocity = unknowns[:count].reshape(len(body.mesh), -1, 3)
        return MeshMechanism(body.domain, body.mesh, self.degree, velocity, np.array([centre, spin]))

    def dilations(self) -> tuple[Any, Array]:
        """The map from the rates to each point's growth of volume or opening, and which lie on a contact."""
        body, mesh = self.body, self.body.mesh
        count = body.radii(self.degree - (not body.axisymmetric)).size
        in_cells = np.arange(count)[:, None]
        on_faces = np.arange(body.face_weights(self.degree).size).reshape(len(mesh.faces), -1, 1)
        normals = (mesh.normals[mesh.faces] * (body.places != FREE)[:, None])[:, None]
        matrix = triplets(
            (count + on_faces.size, self.rates.shape[0]),
            (1.0, in_cells, 6 * in_cells + np.arange(3)),
            (normals, count + on_faces, 6 * count + 3 * on_faces + np.arange(3)),
        )
        contact = np.repeat(np.isin(body.places, (PLATE, BASE)), on_faces.shape[1])
        return matrix, np.append(np.zeros(count, bool), contact)

    def with_margin(self, margin: float) -> Program:
        """The program whose mechanism dilates at every point by `margin` more than it must."""
        if not margin:
            return self.program
        pressures = self.stresses.T @ self.dilations()[0].sum(axis=0) / self.body.domain.loaded_area(self.body.case)
        return replace(self.program, objective=self.program.objective - margin * pressures)


def assemble(body: Body, degree: int) -> KinematicProgram:
    rates, cell_points = _rates(body, degree)
    columns = Columns(rates.shape[0])
    _add_cell_variables(body, cell_points, columns)
    _add_face_variables(body, degree, cell_points, columns)
    stresses = columns.matrix()
    power = (stresses.T @ rates).T.tocsr()
    sinking = body.node_points(degree).size
    free = np.delete(np.arange(power.shape[0]), sinking)
    matrix, kept, scales = unit_rows(power[free])
    objective = power[[sinking]].toarray()[0] / body.domain.loaded_area(body.case)
    program = Program(objective, matrix, tuple(columns.groups), body.mesh.dimension == 3)
    return KinematicProgram(body, degree, program, free[kept], scales, rates, stresses)


def _rates(body: Body, degree: int) -> tuple[Any, int]:
    """Takes velocities to the weighted strain rates (6 at each point of a cell), then jumps (3 on a face)."""
    mesh, places = body.mesh, body.places
    slopes = gradient(body, degree)
    count, nodes = slopes.shape[1:3]
    weights = mesh.volumes / count
    outputs, inputs = np.nonzero(np.abs(slopes).sum(axis=(0, 3)))
    cells, axes = np.arange(len(mesh))[:, None, None, None], np.array(mesh.axes)
    strains = np.einsum("c,cpk,sik->cpsi", weights, slopes[:, outputs, inputs], TRACTION[:, axes])
    rows = (cells * count + outputs[:, None, None]) * 6 + np.arange(6)[:, None]
    parts = [(strains, rows, (cells * nodes + inputs[:, None, None]) * 3 + axes)]
    if body.axisymmetric:
        points = np.arange(len(mesh) * nodes)
        parts.append((np.repeat(weights, nodes), points * 6 + YY, points * 3))
    own, face_weights = body.side_nodes(mesh.faces, degree), body.face_weights(degree)[..., None]
    rows = len(mesh) * count * 6 + np.arange(own.size).reshape(*own.shape, 1) * 3 + axes
    inner, plate = places == INTERIOR, places == PLATE
    other = body.side_nodes(mesh.twins[mesh.faces[inner]], degree)
    motions = plate_motions(body, body.node_points(degree).reshape(-1, 3)[own[plate]])[..., axes, :]
    velocities = len(mesh) * nodes * 3
    parts += [
        (-face_weights, rows, own[..., None] * 3 + axes),
        (face_weights[inner], rows[inner], other[..., None] * 3 + axes),
        (face_weights[plate, ..., None] * motions, rows[plate, ..., None], velocities + np.arange(motions.shape[-1])),
    ]
    shape = (len(mesh) * count * 6 + own.size * 3, velocities + motions.shape[-1])
    return triplets(shape, *parts), len(mesh) * count


def _add_cell_variables(body: Body, count: int, columns: Columns) -> None:
    steel = np.repeat(body.steel, count // len(body.mesh), axis=0)
    for confined in (False, True):
        points = np.flatnonzero(confines(body.case, steel) == confined)
        if len(points):
            template, components = stress_template(body.case, True, confined=confined)
            columns.add(template, points[:, None] * 6 + components, np.arange(len(components)))
    for axis in steel_axes(body.case):
        points = np.flatnonzero(steel[:, axis] > 0)
        columns.add(interval_template(True), points * 6 + axis, 0, steel[points, axis])


def _add_face_variables(body: Body, degree: int, cell_points: int, columns: Columns) -> None:
    mesh, case, weights = body.mesh, body.case, body.face_weights(degree)
    count = weights.shape[1]
    places, normals, steel = (
        np.repeat(values, count, axis=0) for values in (body.places, mesh.normals[mesh.faces], body.face_steel)
    )
    jumps = cell_points * 6 + np.arange(len(places))[:, None] * 3 + np.arange(3)
    active = (places != FREE) & (weights.ravel() > 0)
    smooth = ((places == PLATE) & (not case.rough_plate)) | ((places == BASE) & (not case.rough_base))
    takes_shear = (~smooth & (places != MIRROR))[:, None]
    least = np.eye(3)[np.abs(normals).argmin(axis=1) if mesh.dimension == 3 else 1]
    first = np.cross(normals, least)
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    frame = {ZZ: normals, XZ: first * takes_shear, YZ: np.cross(normals, first) * takes_shear}
    for place in ("face", "contact"):
        for confined in (False, True):
            chosen = active & (np.isin(places, (PLATE, BASE)) == (place == "contact"))
            points = np.flatnonzero(chosen & (confines(case, steel) == confined))
            if len(points):
                template, components = stress_template(case, True, confined=confined, place=place)
                variables = [number for number, component in enumerate(components) if component in frame]
                directions = np.stack([frame[components[number]][points] for number in variables], axis=-1)
                columns.add(template, jumps[points, :, None], np.array(variables), directions)
    for axis in steel_axes(case):
        pull = steel[:, axis] * normals[:, axis]
        points = np.flatnonzero(active & (np.abs(pull) > 1e-12))
        # A mirror's jump is its normal part alone.
        along = np.where(places[points, None] == MIRROR, normals[points] * normals[points, axis, None], np.eye(3)[axis])
        columns.add(interval_template(True), jumps[points], 0, pull[points, None] * along)
