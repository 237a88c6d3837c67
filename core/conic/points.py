"""The kinds of point in a mesh, and the columns that their variables take in a program."""

from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache

import numpy as np
from scipy import sparse

from fcloc.core.arrays import Array, Sparse
from fcloc.core.choices import Side, State
from fcloc.core.conic.program import Group
from fcloc.core.conic.stress import ConicStress
from fcloc.core.conic.template import Template, TemplateBuilder
from fcloc.core.mesh.tensors import COMPONENTS, XX, XZ, YY, YZ, ZZ
from fcloc.core.problem.material import Material

_START_PRESSURE = 0.3


class Place(Enum):
    CELL = auto()
    FACE = auto()
    CONTACT = auto()


@lru_cache(maxsize=256)
def stress_template(
    material: Material, side: Side, place: Place, confinement: float, dead: tuple[int, ...] = ()
) -> tuple[Template, list[int]]:
    """The concrete at a point, and the stress components that its first variables stand for.

    On a face or a contact, z is the normal. The criterion is isotropic, so the traction there needs only a
    plane stress state, whose shear may point anywhere in the face. `dead` axes carry no stress.
    """
    cones, state = TemplateBuilder(), material.state
    planar = state is not State.SOLID or place is not Place.CELL
    components = [XX, YY, ZZ, YZ, XZ] if planar else list(range(6))
    if state is not State.SOLID:
        components.remove(YZ)
    if state is State.PLANE_STRESS and not confinement:
        components.remove(YY)
    components = [number for number in components if not set(COMPONENTS[number]) & set(dead)]
    stress = [cones.zero] * 6
    for number in components:
        pressure = _START_PRESSURE if number <= ZZ else 0.0
        if number == YY and state is State.PLANE_STRESS:  # all of it is the steel's reaction
            stress[YY] = cones.variable(-min(pressure, confinement / 2))
            cones.nonnegative(-stress[YY])
            cones.nonnegative(confinement * cones.one + stress[YY])
        else:
            stress[number] = cones.variable(-pressure)
    shears = [stress[YZ], stress[XZ]] if planar else stress[3:]
    material.criterion.constrain(material.record, ConicStress(cones, stress[:3], shears, planar), side)
    if place is Place.CONTACT:
        cones.nonnegative(-stress[ZZ])
    return cones.finish(), components


def interval_template(*, bounded: bool) -> Template:
    """One variable from 0 to 1, or from 0 upwards."""
    cones = TemplateBuilder()
    share = cones.variable(0.5)
    cones.nonnegative(share)
    if bounded:
        cones.nonnegative(cones.one - share)
    return cones.finish()


def confinements(state: State, steel: Array) -> Array:
    """For steel (..., axis): the pressure that it can put on a wall in plane stress."""
    return steel[..., 1] * (state is State.PLANE_STRESS)


def steel_axes(state: State) -> list[int]:
    """The directions in which the steel has a strain rate of its own."""
    return [0, 2] if state.plane else [0, 1, 2]


@dataclass
class Columns:
    """Collects blocks of variables, and the linear map from them to `size` physical quantities."""

    size: int
    groups: list[Group] = field(default_factory=list)
    maps: list[Sparse] = field(default_factory=list)

    def add(self, template: Template, quantities: Array, variables: Array | int, factors: Array | float = 1.0) -> None:
        """A block for each row of `quantities`; each quantity there gains its factor times its variable."""
        count, width = len(quantities), len(template.start)
        if count:
            first_columns = np.arange(count).reshape(-1, *[1] * (quantities.ndim - 1)) * width
            values, rows, columns = np.broadcast_arrays(factors, quantities, first_columns + variables)
            present = values != 0
            places = (rows[present], columns[present])
            self.maps.append(sparse.csc_array((values[present], places), shape=(self.size, count * width)))
            self.groups.append(Group(template, count))

    def matrix(self) -> Sparse:
        return sparse.hstack(self.maps, format="csc")
