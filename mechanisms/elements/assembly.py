"""Assembles the upper bound of limit analysis as a conic program.

The velocity is a Bernstein polynomial in each cell. Its unknowns u give weighted strain rates and jumps B u at the
coefficients. The upper bound is the least dissipation for a unit speed u_0 of the plates:

    minimise  Σ_n D((B u)_n)   with u_0 = 1,   where D(ε) = the largest σ : ε of any σ in the yield criterion.

D is convex, so its mean over the coefficients is at least its true mean over the cell. The program that is solved is
the dual one, because it has the same cones as the lower bound:

    maximise    (Bᵀ σ)_0                      the plates' force
    subject to  (Bᵀ σ)_i = 0 for i > 0        virtual work for each other unknown         (`_rates`)
                σ_n in the yield criterion    at each coefficient of a strain rate        (`_add_cell_variables`)
                the same for each traction    at each coefficient of a jump               (`_add_face_variables`).

The multipliers of its equations are the velocities. Where a face has no jump, its two cells share their unknowns.
"""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from fcloc.core.arrays import Array, Sparse
from fcloc.core.choices import Side
from fcloc.core.conic.point_variables import (
    Columns,
    Place,
    confinements,
    interval_template,
    shear_scale,
    steel_axes,
    stress_template,
)
from fcloc.core.conic.program import Program, normalise_rows
from fcloc.core.mesh.body import Body, FaceKind
from fcloc.core.mesh.motions import plate_motions, velocities
from fcloc.core.mesh.operators import TRACTION, gradient, triplets
from fcloc.core.mesh.tensors import XZ, YY, YZ, ZZ
from fcloc.mechanisms.elements.mechanism import MeshMechanism

_CONTACTS = (FaceKind.PLATE, FaceKind.BASE)


@dataclass(frozen=True, eq=False)
class KinematicProgram:
    """The upper-bound program of one mesh, with the way back from its multipliers to a mechanism.

    The *unknowns* u are the velocities of the nodes, and then the amounts of the plates' rigid motions. The *rates* B u
    are 6 weighted strain rates at each point of a cell, and then 3 weighted jumps at each point of a face.
    """

    body: Body
    degree: int
    nodes: Array  # the node of each (cell, coefficient)
    program: Program
    rows: Array  # the unknown that each row of the program stands for
    scales: Array
    rates: Sparse  # takes the unknowns to the rates
    stresses: Sparse  # takes the program's variables to the stresses and tractions that work on those

    def unknowns(self, y: Array) -> Array:
        """Return the unknowns from the program's multipliers y. The plates move down at unit speed."""
        unknowns = np.zeros(self.rates.shape[1])
        unknowns[self.rows] = y * self.scales * self.body.loaded_area
        unknowns[_downward_index(self.nodes)] = 1
        return unknowns

    def mechanism(self, unknowns: Array) -> MeshMechanism:
        """Return the mechanism that the unknowns describe."""
        body, count = self.body, _downward_index(self.nodes)
        plates = np.tensordot(unknowns[count:], plate_motions(body.domain), 1)
        return MeshMechanism(body.partition, self.degree, unknowns[:count].reshape(-1, 3)[self.nodes], plates)

    def dilations(self) -> tuple[Sparse, Array]:
        """Return the map from the rates to each point's dilation or opening, and which points lie on a contact."""
        body, mesh = self.body, self.body.mesh
        count = _cell_points(body, self.degree).size
        in_cells = np.arange(count)[:, None]
        on_faces = np.arange(body.face_weights(self.degree).size).reshape(len(mesh.faces), -1, 1)
        normals = body.reactions * _resisting(body)[:, None]
        matrix = triplets(
            (count + on_faces.size, self.rates.shape[0]),
            (1.0, in_cells, 6 * in_cells + np.arange(3)),
            (normals[:, None], count + on_faces, 6 * count + 3 * on_faces + np.arange(3)),
        )
        contact = np.repeat(np.isin(body.kinds, _CONTACTS), on_faces.shape[1])
        return matrix, np.append(np.zeros(count, bool), contact)

    def with_margin(self, margin: float) -> Program:
        """Return the program whose mechanism dilates at every point by `margin` more than the flow rule needs."""
        if not margin:
            return self.program
        pressures = self.stresses.T @ self.dilations()[0].sum(axis=0) / self.body.loaded_area
        return replace(self.program, objective=self.program.objective - margin * pressures)


def assemble(body: Body, degree: int, is_open: Array) -> KinematicProgram:
    """Assemble the program for velocities of that degree. `is_open` (face, point) marks where they may jump."""
    nodes = body.joined_nodes(degree, ~is_open)
    rates = _rates(body, degree, nodes)
    columns = Columns(rates.shape[0])
    _add_cell_variables(body, degree, columns)
    _add_face_variables(body, degree, nodes, columns)
    _add_pressures(body, degree, columns)
    stresses = columns.matrix()
    power = (stresses.T @ rates).T.tocsr()  # (unknown, variable)
    others = np.delete(np.arange(power.shape[0]), _downward_index(nodes))
    matrix, kept, scales = normalise_rows(power[others])
    objective = power[[_downward_index(nodes)]].toarray()[0] / body.loaded_area
    program = Program(objective, matrix, tuple(columns.groups), body.mesh.dimension == 3, others[kept] // 3)
    return KinematicProgram(body, degree, nodes, program, others[kept], scales, rates, stresses)


def _downward_index(nodes: Array) -> int:
    """Return the index, among the unknowns, of the plates' downward motion."""
    return 3 * (int(nodes.max()) + 1)


def _resisting(body: Body) -> Array:
    """Return the faces on which a jump can dissipate power."""
    return np.asarray((body.kinds != FaceKind.FREE) & ~body.flexible)


def _face_nodes(body: Body, degree: int, nodes: Array) -> tuple[Array, Array]:
    """Return the nodes (face, point) on this side of each face, and those beyond it: −1 on the boundary."""
    mesh = body.mesh
    this, other = (nodes.ravel()[body.side_nodes(sides, degree)] for sides in (mesh.faces, mesh.twins[mesh.faces]))
    return this, np.where(body.kinds[:, None] == FaceKind.INNER, other, -1)


def _cell_points(body: Body, degree: int) -> Array:
    """Number the coefficients (cell, point) of the strain rate. In axisymmetry the polynomial is r ε."""
    radii = body.radii(degree if body.axisymmetric else degree - 1)
    return np.arange(radii.size).reshape(radii.shape)


def _rates(body: Body, degree: int, nodes: Array) -> Sparse:
    """Return B, the matrix that takes the unknowns to the weighted strain rates and jumps."""
    mesh, kinds, axes = body.mesh, body.kinds, np.array(body.mesh.axes)
    points = _cell_points(body, degree)

    slopes = gradient(body, degree)  # (cell, point, coefficient, axis)
    outputs, inputs = np.nonzero(np.abs(slopes).sum(axis=(0, 3)))
    weights = mesh.volumes * body.solid / points.shape[1]
    strains = np.einsum("c,cpk,sik->cpsi", weights, slopes[:, outputs, inputs], TRACTION[:, axes])
    rows = points[:, outputs, None, None] * 6 + np.arange(6)[:, None]
    parts = [(strains, rows, nodes[:, inputs, None, None] * 3 + axes)]  # (cell, pair, component, axis)
    if body.axisymmetric:
        parts.append((weights[:, None], points * 6 + YY, nodes * 3))

    this, other = _face_nodes(body, degree, nodes)
    face_weights = (body.face_weights(degree) * (this != other))[..., None]
    rows = points.size * 6 + np.arange(this.size).reshape(*this.shape, 1) * 3 + axes  # (face, point, axis)
    inner, plate = kinds == FaceKind.INNER, kinds == FaceKind.PLATE
    under_plates = body.node_points(degree).reshape(-1, 3)[body.side_nodes(mesh.faces[plate], degree)]
    motions = velocities(plate_motions(body.domain), body.plate_numbers[plate], under_plates)[..., axes, :]
    motion_numbers = _downward_index(nodes) + np.arange(motions.shape[-1])
    parts += [
        (-face_weights, rows, this[..., None] * 3 + axes),
        (face_weights[inner], rows[inner], other[inner, :, None] * 3 + axes),
        (face_weights[plate, ..., None] * motions, rows[plate, ..., None], motion_numbers),
    ]
    return triplets((points.size * 6 + this.size * 3, motion_numbers[-1] + 1), *parts)


def _add_cell_variables(body: Body, degree: int, columns: Columns) -> None:
    """Add a stress of the concrete and of the steel at each coefficient of the strain rate."""
    problem, all_points = body.problem, _cell_points(body, degree)
    confinement = confinements(problem.state, body.steel)
    for pressure in np.unique(confinement[body.solid]):
        points = all_points[body.solid & (confinement == pressure)].reshape(-1, 1)
        template, components = stress_template(problem.material, Side.UPPER, Place.CELL, pressure)
        columns.add(template, points * 6 + components, np.arange(len(components)))
    for axis in steel_axes(problem.state):
        strengths = np.repeat(body.steel[:, axis], all_points.shape[1])
        points = np.flatnonzero(strengths)
        columns.add(interval_template(bounded=True), points * 6 + axis, 0, strengths[points])


def _add_face_variables(body: Body, degree: int, nodes: Array, columns: Columns) -> None:
    """Add a traction of the concrete and of the steel at each coefficient of a jump."""
    problem, mesh, weights = body.problem, body.mesh, body.face_weights(degree)
    # From here on, each array has a row for each point of each face.
    by_face = body.kinds, _resisting(body), body.shear_limits, mesh.normals[mesh.faces], body.reactions, body.face_steel
    kinds, resisting, limits, normals, reactions, steel = (
        np.repeat(values, weights.shape[1], axis=0) for values in by_face
    )
    jumps = _cell_points(body, degree).size * 6 + np.arange(len(kinds))[:, None] * 3 + np.arange(3)
    active = resisting & (weights.ravel() > 0) & np.not_equal(*_face_nodes(body, degree, nodes)).ravel()
    contact, mirror = np.isin(kinds, _CONTACTS), kinds == FaceKind.MIRROR
    takes_shear = np.where(contact, limits > 0, ~mirror)[:, None]
    across = np.eye(3)[np.abs(normals).argmin(axis=1) if mesh.dimension == 3 else 1]
    first = np.cross(normals, across)
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    frame = {ZZ: reactions, XZ: first * takes_shear, YZ: np.cross(normals, first) * takes_shear}

    confinement, frictions = confinements(problem.state, steel), np.where(limits > 0, limits, np.inf)
    for place, chosen in ((Place.FACE, active & ~contact), (Place.CONTACT, active & contact)):
        for pressure, friction in itertools.product(np.unique(confinement[chosen]), np.unique(frictions[chosen])):
            points = np.flatnonzero(chosen & (confinement == pressure) & (frictions == friction))
            template, components = stress_template(problem.material, Side.UPPER, place, pressure, friction=friction)
            variables = [number for number, component in enumerate(components) if component in frame]
            directions = np.stack([frame[components[number]][points] for number in variables], axis=-1)
            directions *= [1.0 if components[number] == ZZ else shear_scale(friction) for number in variables]
            columns.add(template, jumps[points, :, None], np.array(variables), directions)

    for axis in steel_axes(problem.state):
        pull = steel[:, axis] * normals[:, axis]
        points = np.flatnonzero(active & ~contact & (np.abs(pull) > 1e-12))
        # A mirror's jump is its normal part alone.
        along = np.where(mirror[points, None], normals[points] * normals[points, axis, None], np.eye(3)[axis])
        columns.add(interval_template(bounded=True), jumps[points], 0, pull[points, None] * along)


def _add_pressures(body: Body, degree: int, columns: Columns) -> None:
    """Add one pressure for each flexible plate. It makes the plate move down by the weighted mean of the concrete."""
    centroids, first_jump = body.face_centroids(degree), _cell_points(body, degree).size * 6
    count = centroids.shape[1]
    for faces, pressures in body.pressure_patterns(centroids):
        downwards = first_jump + (faces[:, None] * count + np.arange(count)) * 3 + 2  # (face, point)
        columns.add(interval_template(bounded=False), downwards.reshape(1, -1), 0, pressures.reshape(1, -1))
