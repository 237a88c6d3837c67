"""The dissipation of strain rates and velocity jumps in concrete and steel, from the criterion's closed forms.

A contact with friction μ admits the tractions of a rough contact that also have |shear| ≤ μ·pressure. Split its jump in
two: a part in the interface, which opens by μ times its slip, and the rest. No such traction does positive work on the
first part, and none does more work on the rest than a rough contact dissipates, with its steel. So every split gives a
safe dissipation, and the dilatancy deficit is that of the rest. The search for a good split needs no trust.
"""

import math
from enum import IntEnum

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.criteria.power import contact_dissipation, jump_dissipation, strain_dissipation
from fcloc.core.kernels.compiled import Compiled, kernel
from fcloc.core.problem.material import Material
from fcloc.core.search.golden_section import golden_maximum

# Over fc. If friction limits the shear up to this pressure, all the slip is placed in the interface.
_HIGHEST_PRESSURE = 1e4


class Interface(IntEnum):
    """The kind of face on which a jump lies: inside the concrete, or on a smooth or rough contact."""

    CONCRETE = 0
    SMOOTH = 1
    ROUGH = 2


def dissipation_in_cells(material: Material, strains: Array, steel: Array) -> Array:
    """Return the dissipation and the dilatancy deficit of each cell, as (2, cell).

    `strains` has the shape (cell, point, 3, 3), and `steel` has the shape (cell, 3).
    """
    if material.state.dimension == 3:
        principal = np.linalg.eigvalsh(strains)
    else:  # y stays in the middle
        principal = np.insert(np.linalg.eigvalsh(strains[..., ::2, ::2]), 1, strains[..., 1, 1], axis=2)
    totals = np.zeros((2, len(strains)))
    _sum_over_cells(material.records, principal, steel[:, 1].copy(), totals)
    stretching = np.maximum(np.einsum("cpii->cpi", strains), 0).sum(axis=1)
    totals[0] += (stretching * steel).sum(axis=1)
    return totals


def dissipation_on_faces(
    material: Material, jumps: Array, normals: Array, interfaces: Array, steel: Array, frictions: Array
) -> Array:
    """Return the dissipation and the dilatancy deficit of each face, as (2, face).

    `jumps` has the shape (face, point, 3). The other arrays give each face's unit normal, `Interface`, steel
    strengths and coefficient of friction.
    """
    jumps = jumps.copy()
    kinds = np.column_stack([frictions, steel])  # (face, 4)
    for kind in np.unique(kinds[np.isfinite(frictions)], axis=0):
        faces = (kinds == kind).all(axis=1)
        jumps[faces] = _part_in_concrete(material, jumps[faces], normals[faces, None], kind[0], kind[1:])
    return _without_friction(material, jumps, normals, interfaces, steel)


def _part_in_concrete(material: Material, jumps: Array, normals: Array, friction: float, steel: Array) -> Array:
    """Return the jumps (face, point, 3) on a contact with friction, less the part that its interface takes."""
    opening = (jumps * normals).sum(axis=2, keepdims=True)
    slip = jumps - opening * normals
    length = np.linalg.norm(slip, axis=2, keepdims=True)
    lacking = friction * length - opening  # the opening that the interface would need to take the whole slip
    in_concrete = np.clip(lacking * _slip_per_lacking_opening(material, friction, steel), 0, length)
    share = np.divide(in_concrete, length, out=np.zeros_like(length), where=length > 0)
    return np.asarray(share * slip + (opening - friction * (length - in_concrete)) * normals)


def _slip_per_lacking_opening(material: Material, friction: float, steel: Array) -> float:
    """Return the slip in the concrete that makes up for a unit of lacking opening at the least dissipation.

    That dissipation is the pressure at which Coulomb's line meets the strength of the rough contact. The search is over
    the angle between the jump in the concrete and the contact.
    """

    def negative_pressure(angle: float, _: None) -> float:
        jump, normal = np.array([[[math.cos(angle), 0.0, math.sin(angle)]]]), np.array([[0.0, 0.0, 1.0]])
        power = _without_friction(material, jump, normal, np.array([Interface.ROUGH.value]), steel[None])[0, 0]
        return float(-power / (friction * math.cos(angle) - math.sin(angle)))

    least_angle = -math.pi / 2 if material.record.plane_stress else material.record.dilation_angle
    if least_angle >= math.atan(friction):
        return 0.0
    angle, value = golden_maximum(negative_pressure, None, least_angle, math.atan(friction))
    return 1 / (friction - math.tan(angle)) if -value < _HIGHEST_PRESSURE else 0.0


def _without_friction(material: Material, jumps: Array, normals: Array, interfaces: Array, steel: Array) -> Array:
    """Return the dissipation and the deficit (2, face) of jumps in the concrete and on smooth or rough contacts."""
    opening = (jumps * normals[:, None]).sum(axis=2)
    slip = np.linalg.norm(np.cross(jumps, normals[:, None]), axis=2)
    totals = np.zeros((2, len(jumps)))
    _sum_over_faces(material.records, interfaces, opening, slip, steel[:, 1].copy(), totals)
    stretching = np.maximum(jumps * normals[:, None], 0)  # (face, point, axis)
    # On a contact, only the dilatancy that slip requires stretches the steel. Any further opening is free lift-off.
    bonded = np.where(interfaces == Interface.ROUGH, material.record.contact_slope, 0.0)[:, None] * slip
    on_contact = interfaces != Interface.CONCRETE
    stretching[on_contact, :, 2] = np.minimum(stretching[..., 2], bonded)[on_contact]
    totals[0] += (stretching.sum(axis=1) * steel).sum(axis=1)
    return totals


@Compiled
@kernel
def _sum_over_cells(materials: Array, principal: Array, confinement: Array, totals: Array) -> None:
    for cell in range(principal.shape[0]):
        for point in range(principal.shape[1]):
            x, y, z = principal[cell, point, 0], principal[cell, point, 1], principal[cell, point, 2]
            power, deficit = strain_dissipation(materials[0], x, y, z, confinement[cell])
            totals[0, cell] += power
            totals[1, cell] += deficit


@Compiled
@kernel
def _sum_over_faces(
    materials: Array, interfaces: Array, opening: Array, slip: Array, confinement: Array, totals: Array
) -> None:
    for face in range(opening.shape[0]):
        for point in range(opening.shape[1]):
            normal, along = opening[face, point], slip[face, point]
            if interfaces[face] == Interface.CONCRETE.value:
                power, deficit = jump_dissipation(materials[0], normal, along, confinement[face])
            else:
                rough = 1.0 if interfaces[face] == Interface.ROUGH.value else 0.0
                power, deficit = contact_dissipation(materials[0], normal, along, rough, confinement[face])
            totals[0, face] += power
            totals[1, face] += deficit
