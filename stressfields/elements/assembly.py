"""The lower bound as a conic program: the largest load of a field in equilibrium and inside the criterion."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fcloc.core.arrays import Array, Sparse
from fcloc.core.choices import Side, State
from fcloc.core.conic.points import Columns, Place, confinements, interval_template, steel_axes, stress_template
from fcloc.core.conic.program import Program, unit_rows
from fcloc.core.mesh.body import Body, Face
from fcloc.core.mesh.motions import plate_motions, velocities
from fcloc.core.mesh.operators import TRACTION, gradient, triplets
from fcloc.core.mesh.tensors import YY, ZZ
from fcloc.stressfields.elements.field import MeshField

# The quantities of a node are the concrete's six stresses, the steel's three, and its pressures on the contacts.
_STEEL, _STRESSES, _QUANTITIES = 6, 9, 11
_PRESSURE_ON = {Face.PLATE: 9, Face.BASE: 10}
# [stress, i, j] n_j is the part of the traction t_i that comes from each of a node's stresses.
_TRACTION = TRACTION[[0, 1, 2, 3, 4, 5, 0, 1, 2]]


@dataclass(frozen=True, eq=False)
class StaticProgram:
    body: Body
    degree: int
    program: Program
    quantities: Sparse  # takes the variables to the nodes' quantities

    def field(self, x: Array) -> MeshField:
        nodes = self._by_node(x)
        concrete, steel = nodes[..., :_STEEL].copy(), nodes[..., _STEEL:_STRESSES].copy()
        if self.body.problem.state is State.PLANE_STRESS:
            steel[..., 1] = -concrete[..., YY]
        return MeshField(self.body.partition, self.degree, concrete, steel)

    def own_errors(self, x: Array, y: Array) -> Array:
        """What finer cells might gain: the size of the duals, a rough mechanism, times the stress's spread."""
        duals = self._by_node(self.program.objective + self.program.matrix.T @ y)
        rates = np.linalg.norm(duals[..., :_STEEL], axis=2)  # (cell, node)
        stress = self.field(x).total
        live = self.body.radii(self.degree)[..., None] > 0
        departures = (stress - stress.mean(axis=1, keepdims=True, where=live)) * live
        return np.asarray(rates.sum(axis=1) * np.linalg.norm(departures, axis=2).max(axis=1))

    def _by_node(self, x: Array) -> Array:
        """As (cell, node, quantity)."""
        return np.asarray((self.quantities @ x).reshape(len(self.body.mesh), -1, _QUANTITIES))


def assemble(body: Body, degree: int, dead: Array | None = None) -> StaticProgram:
    """`dead` marks, as (node, axis), where the concrete is to carry no stress along that axis."""
    columns = _variables(body, degree, np.zeros((body.radii(degree).size, 3), bool) if dead is None else dead)
    quantities = columns.matrix()
    plate_powers = _plate_powers(body, degree) @ quantities
    balances = sparse.vstack([_equilibrium(body, degree), _tractions(body, degree)]) @ quantities
    matrix = unit_rows(sparse.vstack([balances, plate_powers[1:]]))[0]
    objective = plate_powers[[0]].toarray()[0] / body.loaded_area
    program = Program(objective, matrix, tuple(columns.groups), body.mesh.dimension == 3)
    return StaticProgram(body, degree, program, quantities)


def _place(nodes: Array, quantities: Array | int) -> Array:
    return np.asarray(nodes * _QUANTITIES + quantities)


def _variables(body: Body, degree: int, dead: Array) -> Columns:
    problem, radii = body.problem, body.radii(degree)
    live = ((radii > 0) & body.solid[:, None]).ravel()  # r σ is zero on the axis
    steel = np.repeat(body.steel, radii.shape[1], axis=0)  # (node, axis)
    columns = Columns(radii.size * _QUANTITIES)

    kinds = np.column_stack([confinements(problem.state, steel), dead])
    loaded = live & ~dead.all(axis=1)
    for kind in np.unique(kinds[loaded], axis=0):
        dead_axes = tuple(np.flatnonzero(kind[1:]).tolist())
        template, components = stress_template(problem.material, Side.LOWER, Place.CELL, kind[0], dead_axes)
        nodes = np.flatnonzero(loaded & (kinds == kind).all(axis=1))
        columns.add(template, _place(nodes[:, None], np.array(components)), np.arange(len(components)))

    # In axisymmetry one variable serves both r and θ.
    for axes in [[0, 1], [2]] if body.axisymmetric else [[axis] for axis in steel_axes(problem.state)]:
        nodes = np.flatnonzero(live & (steel[:, axes[0]] > 0))
        quantities = _place(nodes[:, None], _STEEL + np.array(axes))
        columns.add(interval_template(bounded=True), quantities, 0, steel[nodes][:, axes])

    for contact, pressure in _PRESSURE_ON.items():
        nodes = body.side_nodes(body.mesh.faces[body.kinds == contact], degree).ravel()
        bearing = nodes[live[nodes] & ~dead[nodes, 2]]
        columns.add(interval_template(bounded=False), _place(bearing, pressure), 0)
    return columns


def _equilibrium(body: Body, degree: int) -> Sparse:
    """div σ = 0, or in axisymmetry r div(r σ) = r σθ e_r, coefficient by coefficient."""
    radii = body.radii(degree)
    slopes = gradient(body, degree) * radii[:, None, :, None]  # (cell, output, input, axis)
    cell_count, output_count, input_count = slopes.shape[:3]
    outputs, inputs = np.nonzero(np.abs(slopes).sum(axis=(0, 3)))
    values = np.einsum("cpk,sik->cpis", slopes[:, outputs, inputs], _TRACTION)  # (cell, pair, direction, stress)
    cells = np.arange(cell_count)[:, None, None, None]
    rows = (cells * output_count + outputs[:, None, None]) * 3 + np.arange(3)[:, None]
    nodes = cells * input_count + inputs[:, None, None]
    parts = [(values, rows, _place(nodes, np.arange(_STRESSES)))]
    if body.axisymmetric:
        nodes = np.arange(radii.size)[:, None]
        hoop_stresses = _place(nodes, np.array([YY, _STEEL + 1]))
        parts.append((-radii.reshape(-1, 1), 3 * nodes, hoop_stresses))
    return triplets((cell_count * output_count * 3, radii.size * _QUANTITIES), *parts)


def _tractions(body: Body, degree: int) -> Sparse:
    """Equal tractions across faces, none on free ones, and a pressure with or without shear on contacts."""
    mesh, kinds = body.mesh, body.kinds
    normals = mesh.normals[mesh.faces]
    # The directions (face, 3, axis) in which each face's traction is prescribed; a mirror prescribes its shear.
    directions = np.repeat(np.eye(3)[None], len(kinds), axis=0)
    mirror = kinds == Face.MIRROR
    directions[mirror, 0] = np.cross(normals[mirror], (0, 0, 1))
    directions[mirror, 1] = 0
    directions[body.rough, :2] = 0
    values = np.einsum("fdi,sik,fk->fds", directions, _TRACTION, normals)[:, None]  # (face, 1, direction, stress)

    own = body.side_nodes(mesh.faces, degree)  # (face, node)
    rows = np.arange(own.size * 3).reshape(*own.shape, 3, 1)
    inner = kinds == Face.INNER
    other = body.side_nodes(mesh.twins[mesh.faces[inner]], degree)
    stresses = np.arange(_STRESSES)
    parts = [
        (values, rows, _place(own[..., None, None], stresses)),
        (-values[inner], rows[inner], _place(other[..., None, None], stresses)),
    ]
    for contact, pressure in _PRESSURE_ON.items():
        on = kinds == contact
        parts.append((normals[on, 2:], rows[on, :, ZZ, 0], _place(own[on], pressure)))
    return triplets((rows.size, body.radii(degree).size * _QUANTITIES), *parts)


def _plate_powers(body: Body, degree: int) -> Sparse:
    """The power of the plates' tractions on each of their rigid motions: the load, then what must vanish."""
    mesh, radii, on = body.mesh, body.radii(degree).ravel(), body.kinds == Face.PLATE
    nodes = body.side_nodes(mesh.faces[on], degree)  # (face, node)
    # A basis function weighs a linear velocity as its value at the function's centroid.
    motions = velocities(plate_motions(body.layout), body.plate_numbers[on], body.face_centroids(degree)[on])
    weights = mesh.side_areas[mesh.faces[on], None] * radii[nodes] / nodes.shape[1]
    values = -np.einsum("fn,fnim,si->fnms", weights, motions, _TRACTION[:, :, 2])  # (face, node, motion, stress)
    count = motions.shape[-1]
    part = (values, np.arange(count)[:, None], _place(nodes[..., None, None], np.arange(_STRESSES)))
    return triplets((count, radii.size * _QUANTITIES), part)
