"""The kinds of point in a mesh, and the columns that their variables take in a program."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from fcloc.core.arrays import Array, Record
from fcloc.core.conic.program import Group
from fcloc.core.conic.stress import ConicStress
from fcloc.core.conic.template import Template, TemplateBuilder
from fcloc.core.criteria.table import constrain
from fcloc.core.scaled import AXISYMMETRIC, PLANE_STRESS, SOLID
from fcloc.core.tensors import COMPONENTS, XX, XZ, YY, YZ, ZZ

_START_PRESSURE = 0.3


def stress_template(
    case: Record, outer: bool, *, confined: bool, place: str = "cell", dead: Sequence[int] = ()
) -> tuple[Template, list[int]]:
    """The concrete at a point, and the stress components that its first variables stand for.

    On a "face" or a "contact", z is the normal. The criterion is isotropic, so the traction there needs
    only a plane stress state, whose shear may point anywhere in the face. `dead` axes carry no stress.
    """
    cones = TemplateBuilder()
    solid = case.state == SOLID
    components = list(range(6)) if solid and place == "cell" else [XX, YY, ZZ, *[YZ] * int(solid), XZ]
    if case.state == PLANE_STRESS and not confined:
        components.remove(YY)
    components = [number for number in components if not set(COMPONENTS[number]) & set(dead)]
    stress = [cones.zero] * 6
    for number in components:
        pressure = _START_PRESSURE if number <= ZZ else 0.0
        if number == YY and case.state == PLANE_STRESS:  # all of it is the steel's reaction
            stress[YY] = cones.variable(-min(pressure, case.steel_y / 2))
            cones.nonnegative(-stress[YY])
            cones.nonnegative(case.steel_y * cones.one + stress[YY])
        else:
            stress[number] = cones.variable(-pressure)
    planar = not solid or place != "cell"
    shears = [stress[YZ], stress[XZ]] if planar else stress[3:]
    constrain(case, ConicStress(cones, stress[:3], shears, planar), outer)
    if place == "contact":
        cones.nonnegative(-stress[ZZ])
    return cones.finish(), components


def interval_template(bounded: bool) -> Template:
    """One variable from 0 to 1, or from 0 upwards."""
    cones = TemplateBuilder()
    share = cones.variable(0.5)
    cones.nonnegative(share)
    if bounded:
        cones.nonnegative(cones.one - share)
    return cones.finish()


def confines(case: Record, steel: Array) -> Array:
    """Where steel across a wall in plane stress gives its concrete a third stress."""
    return (steel[..., 1] > 0) & (case.state == PLANE_STRESS)


def steel_axes(case: Record) -> list[int]:
    """The directions in which the steel has a strain rate of its own."""
    return [0, 1] if case.state in (SOLID, AXISYMMETRIC) else [0]


@dataclass
class Columns:
    """Collects blocks of variables, and the linear map from them to `size` physical quantities."""

    size: int
    groups: list[Group] = field(default_factory=list)
    maps: list[Any] = field(default_factory=list)

    def add(self, template: Template, quantities: Array, variables: Any, factors: Any = 1.0) -> None:
        """A block for each row of `quantities`; each quantity there gains its factor times its variable."""
        count, width = len(quantities), len(template.start)
        if count:
            columns = np.arange(count).reshape(-1, *[1] * (quantities.ndim - 1)) * width + variables
            entries = (array.ravel() for array in np.broadcast_arrays(factors, quantities, columns))
            values, *places = entries
            self.maps.append(sparse.csc_array((values, tuple(places)), shape=(self.size, count * width)))
            self.groups.append(Group(template, count))

    def matrix(self) -> Any:
        return sparse.hstack(self.maps, format="csc")
