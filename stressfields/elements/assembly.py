"""The lower bound as a conic program: the largest load of a field in equilibrium and inside the criterion."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from fcloc.core.arrays import Array
from fcloc.core.conic.points import Columns, confines, interval_template, steel_axes, stress_template
from fcloc.core.conic.program import Program, unit_rows
from fcloc.core.mesh.bernstein import lattice
from fcloc.core.mesh.body import BASE, INTERIOR, MIRROR, PLATE, Body
from fcloc.core.mesh.operators import TRACTION, gradient, plate_motions, triplets
from fcloc.core.scaled import PLANE_STRESS
from fcloc.core.tensors import YY, ZZ
from fcloc.stressfields.elements.field import MeshField

# The quantities of a node are the concrete's six stresses, the steel's two, and its pressures on plate and base.
_QUANTITIES, _STEEL, _PRESSURE = 10, 6, 8
_COMPONENT_OF = np.array([0, 1, 2, 3, 4, 5, 0, 1])


@dataclass(frozen=True, eq=False)
class StaticProgram:
    body: Body
    degree: int
    program: Program
    quantities: Any  # takes the variables to the nodes' quantities

    def field(self, x: Array) -> MeshField:
        nodes = (self.quantities @ x).reshape(len(self.body.mesh), -1, _QUANTITIES)
        concrete, steel = nodes[..., :_STEEL].copy(), nodes[..., _STEEL:_PRESSURE].copy()
        if self.body.case.state == PLANE_STRESS:
            steel[..., 1] = -concrete[..., YY]
        return MeshField(self.body.domain, self.body.mesh, self.degree, concrete, steel)

    def own_errors(self, x: Array, y: Array) -> Array:
        """What finer cells might gain: the size of the duals, a rough mechanism, times the stress's spread."""
        duals = self.quantities @ (self.program.objective + self.program.matrix.T @ y)
        rates = np.linalg.norm(duals.reshape(len(self.body.mesh), -1, _QUANTITIES)[..., :_STEEL], axis=2)
        stress, live = self.field(x).total, self.body.radii(self.degree)[..., None] > 0
        spread = np.linalg.norm((stress - stress.mean(axis=1, keepdims=True, where=live)) * live, axis=2)
        return rates.sum(axis=1) * spread.max(axis=1)


def assemble(body: Body, degree: int, dead: Array | None = None) -> StaticProgram:
    """`dead` marks, for each node and axis, where the concrete is to carry no stress along that axis."""
    count = body.radii(degree).size
    columns = _variables(body, degree, np.zeros((count, 3), dtype=bool) if dead is None else dead)
    quantities = columns.matrix()
    plate = _plate_power(body, degree) @ quantities
    rows = sparse.vstack([_equilibrium(body, degree), _tractions(body, degree)]) @ quantities
    matrix = unit_rows(sparse.vstack([rows, plate[1:]]))[0]
    objective = plate[[0]].toarray()[0] / body.domain.loaded_area(body.case)
    return StaticProgram(
        body, degree, Program(objective, matrix, tuple(columns.groups), body.mesh.dimension == 3), quantities
    )


def _place(nodes: Array, quantity: Any) -> Array:
    return nodes * _QUANTITIES + quantity


def _variables(body: Body, degree: int, dead: Array) -> Columns:
    case, radii = body.case, body.radii(degree)
    live = radii.ravel() > 0  # r σ is zero on the axis
    steel = np.repeat(body.steel, radii.shape[1], axis=0)
    columns = Columns(radii.size * _QUANTITIES)
    kinds = np.column_stack([confines(case, steel), dead])
    loaded = live & ~dead.all(axis=1)
    for kind in np.unique(kinds[loaded], axis=0):
        template, components = stress_template(case, False, confined=kind[0], dead=np.flatnonzero(kind[1:]).tolist())
        nodes = np.flatnonzero(loaded & (kinds == kind).all(axis=1))
        columns.add(template, _place(nodes[:, None], np.array(components)), np.arange(len(components)))
    for axes in [[0, 1]] if body.axisymmetric else [[axis] for axis in steel_axes(case)]:
        nodes = np.flatnonzero(live & (steel[:, axes[0]] > 0))
        columns.add(interval_template(True), _place(nodes[:, None], _STEEL + np.array(axes)), 0, steel[nodes][:, axes])
    for slot, place in enumerate((PLATE, BASE)):
        nodes = body.side_nodes(body.mesh.faces[body.places == place], degree).ravel()
        columns.add(interval_template(False), _place(nodes[live[nodes] & ~dead[nodes, 2]], _PRESSURE + slot), 0)
    return columns


def _equilibrium(body: Body, degree: int) -> Any:
    """div σ = 0, or in axisymmetry r div(r σ) = r σθ e_r, coefficient by coefficient."""
    mesh, radii = body.mesh, body.radii(degree)
    slopes = gradient(body, degree) * radii[:, None, :, None]
    outputs, inputs = np.nonzero(np.abs(slopes).sum(axis=(0, 3)))
    count = slopes.shape[1]
    cells = np.arange(len(mesh))[:, None, None, None]
    values = np.einsum("cpk,sik->cpis", slopes[:, outputs, inputs], TRACTION[_COMPONENT_OF])
    rows = (cells * count + outputs[:, None, None]) * 3 + np.arange(3)[:, None]
    parts = [(values, rows, _place(cells * radii.shape[1] + inputs[:, None, None], np.arange(_PRESSURE)))]
    if body.axisymmetric:
        nodes = np.arange(radii.size)[:, None]
        parts.append((-radii.reshape(-1, 1), 3 * nodes, _place(nodes, np.array([YY, _STEEL + 1]))))
    return triplets((len(mesh) * count * 3, radii.size * _QUANTITIES), *parts)


def _tractions(body: Body, degree: int) -> Any:
    """Equal tractions across faces, none on free ones, and a pressure with or without shear on contacts."""
    mesh, case, places = body.mesh, body.case, body.places
    normals, own = mesh.normals[mesh.faces], body.side_nodes(mesh.faces, degree)
    # The directions in which each face's traction is prescribed; a mirror prescribes its shear.
    directions = np.repeat(np.eye(3)[None], len(places), axis=0)
    directions[places == MIRROR, 0] = np.cross(normals[places == MIRROR], (0, 0, 1))
    directions[places == MIRROR, 1] = 0
    directions[((places == PLATE) & bool(case.rough_plate)) | ((places == BASE) & bool(case.rough_base)), :2] = 0
    values = np.einsum("fdi,sik,fk->fds", directions, TRACTION[_COMPONENT_OF], normals)[:, None]
    rows = np.arange(own.size * 3).reshape(*own.shape, 3, 1)
    inner, stresses = places == INTERIOR, np.arange(_PRESSURE)
    other = body.side_nodes(mesh.twins[mesh.faces[inner]], degree)
    parts = [
        (values, rows, _place(own[..., None, None], stresses)),
        (-values[inner], rows[inner], _place(other[..., None, None], stresses)),
    ]
    for slot, place in enumerate((PLATE, BASE)):
        on = places == place
        parts.append((normals[on, 2:], rows[on, :, ZZ, 0], _place(own[on], _PRESSURE + slot)))
    return triplets((rows.size, body.radii(degree).size * _QUANTITIES), *parts)


def _plate_power(body: Body, degree: int) -> Any:
    """The power of the plate's tractions on each of its rigid motions: the load, then what must vanish."""
    mesh, radii = body.mesh, body.radii(degree).ravel()
    sides = mesh.faces[body.places == PLATE]
    nodes = body.side_nodes(sides, degree)
    # A basis function weighs a linear velocity as its value at the function's centroid.
    centroids = (lattice(mesh.dimension - 1, degree) * degree + 1) / (degree + mesh.dimension)
    motions = plate_motions(body, centroids @ mesh.points[mesh.side_vertices[sides]])
    weights = mesh.side_areas[sides, None] * radii[nodes] / nodes.shape[1]
    values = -np.einsum("fn,fnim,si->fnms", weights, motions, TRACTION[:, :, 2])
    count = motions.shape[-1]
    part = (values, np.arange(count)[:, None], _place(nodes[..., None, None], np.arange(6)))
    return triplets((count, radii.size * _QUANTITIES), part)
