"""Assembles the lower bound of limit analysis as a conic program.

The stress σ = σc + diag(s) is a Bernstein polynomial in each cell, and may jump between cells. σc is the concrete's
part and s the smeared steel's. The program is

    maximise    the plates' vertical force over their area
    subject to  div σ = 0                  in each cell                                (`_equilibrium`)
                [σ] n = 0                  across each inner face                      (`_tractions`)
                σ n = 0                    on a free face; only its shear on a mirror
                σ e_z = −(q_x, q_y, p)     on a contact, with p ≥ 0 and the shear q that it allows     (`_add_contacts`)
                zero power of σ n          on each plate motion that the load does no work on    (`_plate_powers`)
                σc in the yield criterion  at each coefficient                         (`_variables`)
                0 ≤ s ≤ ρ fy               at each coefficient.

The equations hold coefficient by coefficient, and so everywhere. The criterion is convex, so it holds everywhere too.
In axisymmetry the polynomial is r σ. A *node* is one coefficient of one cell.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fcloc.core.arrays import Array, Sparse
from fcloc.core.choices import Side, State
from fcloc.core.conic.point_variables import (
    Columns,
    Place,
    confinements,
    friction_template,
    interval_template,
    steel_axes,
    stress_template,
)
from fcloc.core.conic.program import Program, normalise_rows
from fcloc.core.mesh.body import Body, FaceKind
from fcloc.core.mesh.motions import plate_motions, velocities
from fcloc.core.mesh.operators import TRACTION, gradient, triplets
from fcloc.core.mesh.tensors import COMPONENTS, YY
from fcloc.stressfields.elements.field import MeshField

# The quantities of a node are the concrete's six stresses, the steel's three, and (q_x, q_y, p) on each contact.
_STEEL, _STRESSES, _QUANTITIES = 6, 9, 15
_NOISE = 1e-13  # smaller entries of a unit row are rounding errors
_TRACTION_ON = {FaceKind.PLATE: np.array([9, 10, 11]), FaceKind.BASE: np.array([12, 13, 14])}
# The program has this share of the friction, so that a field stays within the true limit when it is repaired.
_FRICTION_SHARE = 1 - 1e-6
# [stress, i, j] n_j is the part of the traction t_i that comes from each of a node's stresses.
_TRACTION = TRACTION[[0, 1, 2, 3, 4, 5, 0, 1, 2]]


@dataclass(frozen=True, eq=False)
class StaticProgram:
    """The lower-bound program of one mesh, with the way back from its solution to a stress field."""

    body: Body
    degree: int
    program: Program
    quantities: Sparse  # takes the variables to the nodes' quantities
    rows: Array  # the equation that each row of the program stands for
    scales: Array  # the factor by which it was multiplied

    def field(self, x: Array) -> MeshField:
        """Return the stress field of the variables x."""
        nodes = self._by_node(x)
        concrete, steel = nodes[..., :_STEEL].copy(), nodes[..., _STEEL:_STRESSES].copy()
        if self.body.problem.state is State.PLANE_STRESS:
            steel[..., 1] = -concrete[..., YY]
        return MeshField(self.body.partition, self.degree, concrete, steel)

    def rates(self, y: Array) -> Array:
        """Return the weighted strain rates (cell, node, 6) of the multipliers y: an approximate mechanism."""
        return self._by_node(self.program.objective + self.program.matrix.T @ y)[..., :_STEEL]

    def multipliers(self, y: Array) -> tuple[Array, Array]:
        """Return the multipliers of equilibrium (cell, coefficient, 3) and of the tractions (face, node, 3)."""
        mesh = self.body.mesh
        in_cells = 3 * self.body.radii(self.degree if self.body.axisymmetric else self.degree - 1).size
        on_faces = 3 * self.body.side_nodes(mesh.faces, self.degree).size
        unscaled = np.bincount(self.rows, y * self.scales, in_cells + on_faces)
        of_faces = unscaled[in_cells : in_cells + on_faces]
        return unscaled[:in_cells].reshape(len(mesh), -1, 3), of_faces.reshape(len(mesh.faces), -1, 3)

    def _by_node(self, x: Array) -> Array:
        """Return the nodes' quantities, as (cell, node, quantity)."""
        return np.asarray((self.quantities @ x).reshape(len(self.body.mesh), -1, _QUANTITIES))


def assemble(body: Body, degree: int, subspaces: Array | None = None, cells: Array | None = None) -> StaticProgram:
    """Assemble the program for stresses of that polynomial degree.

    `subspaces` holds projectors (cell, node, 3, 3) onto the directions that may carry stress: see `facial_reduction`.
    If only some `cells` (cell,) are chosen, the others and the plates take whatever traction those put on them.
    """
    chosen = np.ones(len(body.mesh), dtype=bool) if cells is None else cells
    columns = _variables(body, degree, np.eye(3) if subspaces is None else subspaces.reshape(-1, 3, 3), chosen)
    quantities = columns.matrix()
    plate_powers = _plate_powers(body, degree)
    resultants = plate_powers[1:] if chosen.all() else plate_powers[:0]
    rows, present, first_scales = normalise_rows(
        sparse.vstack([_equilibrium(body, degree), _tractions(body, degree, chosen), resultants])
    )
    matrix = rows @ quantities
    matrix.data[np.abs(matrix.data) < _NOISE] = 0  # scaled up, such an entry would constrain a stress that is free
    matrix, kept, scales = normalise_rows(matrix)
    row_groups = present[kept] // 3
    objective = (plate_powers[[0]] @ quantities).toarray()[0] / body.loaded_area
    program = Program(objective, matrix, tuple(columns.groups), body.mesh.dimension == 3, row_groups)
    return StaticProgram(body, degree, program, quantities, present[kept], first_scales[kept] * scales)


def _place(nodes: Array, quantities: Array | int) -> Array:
    """Return the index of a node's quantity among those of all nodes."""
    return np.asarray(nodes * _QUANTITIES + quantities)


def _variables(body: Body, degree: int, subspaces: Array, chosen: Array) -> Columns:
    """Create the variables with their cones: the concrete's stresses, the steel's, and the contact pressures."""
    problem, radii = body.problem, body.radii(degree)
    has_stress = ((radii > 0) & (body.solid & chosen)[:, None]).ravel()  # r σ is zero on the axis
    steel = np.repeat(body.steel, radii.shape[1], axis=0)  # (node, axis)
    columns = Columns(radii.size * _QUANTITIES)

    subspaces = np.broadcast_to(subspaces, (radii.size, 3, 3))
    frames, unstressed = _frames(subspaces, body.mesh.axes)
    kinds = np.column_stack([confinements(problem.state, steel), unstressed])
    loaded = has_stress & ~unstressed.all(axis=1)
    for kind in np.unique(kinds[loaded], axis=0):
        unstressed_axes = tuple(np.flatnonzero(kind[1:]).tolist())
        if problem.state is State.PLANE_STRESS and not kind[0] and {0, 2} <= set(unstressed_axes):
            continue
        template, components = stress_template(problem.material, Side.LOWER, Place.CELL, kind[0], unstressed_axes)
        nodes = np.flatnonzero(loaded & (kinds == kind).all(axis=1))
        turned = frames[nodes, None] @ TRACTION[components] @ frames[nodes, None].swapaxes(2, 3)
        factors = turned[..., *np.transpose(COMPONENTS)]  # (node, variable, stress)
        quantities = _place(nodes[:, None, None], np.arange(_STEEL))
        columns.add(template, quantities, np.arange(len(components))[:, None], factors)

    # In axisymmetry one variable serves both r and θ.
    for axes in [[0, 1], [2]] if body.axisymmetric else [[axis] for axis in steel_axes(problem.state)]:
        nodes = np.flatnonzero(has_stress & (steel[:, axes[0]] > 0))
        quantities = _place(nodes[:, None], _STEEL + np.array(axes))
        columns.add(interval_template(bounded=True), quantities, 0, steel[nodes][:, axes])

    _add_contacts(body, degree, has_stress & (subspaces[:, 2, 2] > _NOISE), columns)
    on_faces = body.side_nodes(body.mesh.faces, degree)  # (face, node)
    for faces, pressures in body.pressure_patterns(body.node_points(degree).reshape(-1, 3)[on_faces]):
        pressed = on_faces[faces].reshape(1, -1)  # one variable serves the whole plate
        quantities = _place(pressed, _TRACTION_ON[FaceKind.PLATE][2])
        columns.add(interval_template(bounded=False), quantities, 0, pressures.reshape(1, -1) * has_stress[pressed])
    return columns


def _add_contacts(body: Body, degree: int, may_bear: Array, columns: Columns) -> None:
    """Add the pressure at each node of a rigid contact that `may_bear`, and its shear if the contact limits that."""
    across = [axis for axis in body.mesh.axes if axis != 2]
    for contact, traction in _TRACTION_ON.items():
        on_contact = (body.kinds == contact) & ~body.flexible
        for friction in np.unique(body.shear_limits[on_contact]):
            faces = on_contact & (body.shear_limits == friction)
            nodes = body.side_nodes(body.mesh.faces[faces], degree).ravel()
            bearing = nodes[may_bear[nodes], None]
            if 0 < friction < np.inf:
                quantities, factors = traction[[2, *across]], [1.0, *[_FRICTION_SHARE * friction] * len(across)]
                template = friction_template(len(across))
                columns.add(template, _place(bearing, quantities), np.arange(len(factors)), np.array(factors))
            else:
                on_base = contact is FaceKind.BASE
                # The columns under a mesh that ends above the base are unconfined, so they carry fc at most.
                on_columns = on_base and not body.domain.reaches_base
                reaction = body.problem.base.reaction if on_base and not on_columns else (0.0, 0.0)
                template = interval_template(bounded=on_columns)
                columns.add(template, _place(bearing, traction), 0, np.array([*reaction, 1.0]))


def _frames(subspaces: Array, axes: list[int]) -> tuple[Array, Array]:
    """Return each node's local axes as columns (node, 3, 3), and which of them carry no stress. In 2D, y stays y."""
    frames, is_reduced = np.tile(np.eye(3), (len(subspaces), 1, 1)), np.trace(subspaces, axis1=1, axis2=2) < 2.5
    turning = np.ix_(np.flatnonzero(is_reduced), np.array(axes), np.array(axes))
    frames[turning] = np.linalg.eigh(subspaces[turning])[1]
    return frames, np.einsum("nik,nij,njk->nk", frames, subspaces, frames, optimize=True) < 0.5


def _equilibrium(body: Body, degree: int) -> Sparse:
    """Return the rows of div σ = 0, or in axisymmetry of r div(r σ) = r σθ e_r, coefficient by coefficient."""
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


def _tractions(body: Body, degree: int, chosen: Array) -> Sparse:
    """Return the rows for equal tractions across faces, none on free faces, and a pressure on contacts."""
    mesh, kinds = body.mesh, body.kinds
    normals = mesh.normals[mesh.faces]
    # The directions (face, 3, axis) in which each face's traction is prescribed; a mirror prescribes its shear.
    directions = np.repeat(np.eye(3)[None], len(kinds), axis=0)
    mirror = kinds == FaceKind.MIRROR
    directions[mirror, 0] = np.cross(normals[mirror], (0, 0, 1))
    directions[mirror, 1] = 0
    directions[np.isinf(body.shear_limits), :2] = 0
    directions[~chosen[body.face_cells].all(axis=0)] = 0
    values = np.einsum("fdi,sik,fk->fds", directions, _TRACTION, normals)[:, None]  # (face, 1, direction, stress)

    nodes = body.side_nodes(mesh.faces, degree)  # (face, node)
    rows = np.arange(nodes.size * 3).reshape(*nodes.shape, 3, 1)
    inner = kinds == FaceKind.INNER
    other = body.side_nodes(mesh.twins[mesh.faces[inner]], degree)
    stresses = np.arange(_STRESSES)
    parts = [
        (values, rows, _place(nodes[..., None, None], stresses)),
        (-values[inner], rows[inner], _place(other[..., None, None], stresses)),
    ]
    for contact, traction in _TRACTION_ON.items():
        on = kinds == contact
        signs = normals[on, 2:] * directions[on].any(axis=2)  # (face, direction)
        parts.append((signs[:, None], rows[on, ..., 0], _place(nodes[on, :, None], traction)))
    return triplets((rows.size, body.radii(degree).size * _QUANTITIES), *parts)


def _plate_powers(body: Body, degree: int) -> Sparse:
    """Return the power of the plates' tractions on each rigid motion. The first row is the load; the others are 0."""
    mesh, radii, on = body.mesh, body.radii(degree).ravel(), body.kinds == FaceKind.PLATE
    nodes = body.side_nodes(mesh.faces[on], degree)  # (face, node)
    # A basis function weighs a linear velocity as its value at the function's centroid.
    motions = velocities(plate_motions(body.domain), body.plate_numbers[on], body.face_centroids(degree)[on])
    weights = mesh.side_areas[mesh.faces[on], None] * radii[nodes] / nodes.shape[1]
    values = -np.einsum("fn,fnim,si->fnms", weights, motions, _TRACTION[:, :, 2])  # (face, node, motion, stress)
    count = motions.shape[-1]
    part = (values, np.arange(count)[:, None], _place(nodes[..., None, None], np.arange(_STRESSES)))
    return triplets((count, radii.size * _QUANTITIES), part)
