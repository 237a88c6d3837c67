"""Fields and mechanisms as named plain arrays, and their recheck. No optimiser or assembly is imported."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.errors import CheckError
from fcloc.core.mesh.bernstein import exponents
from fcloc.core.mesh.domain import SYMMETRIES, Domain
from fcloc.core.mesh.simplices import Mesh
from fcloc.core.results import Verdict
from fcloc.mechanisms.elements.check import check_mechanism
from fcloc.mechanisms.elements.mechanism import MeshMechanism
from fcloc.mechanisms.rigid.check_blocks import check_blocks
from fcloc.mechanisms.rigid.check_round import check_round
from fcloc.mechanisms.rigid.evidence import BlockMechanism, RoundMechanism
from fcloc.stressfields.discontinuous.check import check_core, check_trapezoid
from fcloc.stressfields.discontinuous.evidence import CoreField, TrapezoidField
from fcloc.stressfields.elements.check import check_field
from fcloc.stressfields.elements.field import MeshField

_HIGHEST_DEGREE, _MOST_SIDES = 4, 512
# The shape of each array. A word stands for a size that must be the same wherever it appears.
Shapes = dict[str, tuple[int | str, ...]]
_MESH: Shapes = {
    "plate_outline": ("sides",),
    "block_outline": ("sides",),
    "symmetry": (),
    "points": ("points", 3),
    "cells": ("cells", "corners"),
    "degree": (),
}


@dataclass(frozen=True)
class _Kind:
    side: str
    type: type
    check: Callable[[Any, Any], Any]
    shapes: Shapes


_KINDS = {
    "trapezoid": _Kind(
        "lower",
        TrapezoidField,
        check_trapezoid,
        {"head": (1, 2), "foot": (1, 2), "depth": (1,), "node": (1,), "concrete": (1, 8, 3, 3), "steel": (1, 8, 2)},
    ),
    "core": _Kind("lower", CoreField, check_core, dict.fromkeys(CoreField.__annotations__, (1,))),
    "mesh-field": _Kind(
        "lower", MeshField, check_field, _MESH | {"concrete": ("cells", "nodes", 6), "steel": ("cells", "nodes", 2)}
    ),
    "blocks": _Kind(
        "upper",
        BlockMechanism,
        check_blocks,
        {
            "triangles": ("cells", 3),
            "points": (1, "points", 3),
            "velocity": (1, "cells", 3),
            "stretch": (1, "cells", 3),
            "plate_velocity": (1, 3),
            "turned": (1,),
        },
    ),
    "round": _Kind("upper", RoundMechanism, check_round, dict.fromkeys(RoundMechanism.__annotations__, (1,))),
    "mesh-mechanism": _Kind(
        "upper", MeshMechanism, check_mechanism, _MESH | {"velocity": ("cells", "nodes", 3), "plate": (2, 3)}
    ),
}
_TYPES = {"symmetry": "U", "cells": "iu", "triangles": "iu", "degree": "iu", "turned": "b"}


def to_arrays(evidence: Any) -> dict[str, Array]:
    name, kind = next(item for item in _KINDS.items() if isinstance(evidence, item[1].type))
    parts = dict(vars(evidence))
    if "mesh" in parts:
        domain, mesh = evidence.domain, evidence.mesh
        parts |= {"plate_outline": domain.plate, "block_outline": domain.block, "symmetry": domain.symmetry}
        parts |= {"points": mesh.points, "cells": mesh.cells}
    return {"kind": np.array(name)} | {key: np.asarray(parts[key]) for key in kind.shapes}


def recheck(records: Array, side: str, arrays: Mapping[str, Array]) -> Verdict:
    """The checker's verdict on the saved evidence of the one case in `records`."""
    kind = _KINDS.get(str(arrays.get("kind")))
    try:
        if kind is None or kind.side != side:
            raise CheckError(f"it is of no known kind for the {side} side")
        parts, sizes = _well_formed(kind.shapes, arrays)
        with np.errstate(all="ignore"):  # spoiled numbers may overflow, and then fail their test
            if "cells" not in parts:
                return kind.check(records, kind.type(**parts)).verdict(0)
            return kind.check(records[0], kind.type(*_meshed(parts, sizes), **parts))
    except (CheckError, np.linalg.LinAlgError) as error:
        return Verdict(None, reason=str(error))


def _well_formed(shapes: Shapes, arrays: Mapping[str, Array]) -> tuple[dict[str, Any], dict[str, int]]:
    """The kernels check no index, so nothing reaches them that could be out of range."""
    sizes: dict[str, int] = {}
    parts = {}
    for name, shape in shapes.items():
        array = arrays.get(name)
        if array is None or array.dtype.kind not in _TYPES.get(name, "f") or array.ndim != len(shape):
            raise CheckError(f'its array "{name}" is missing or of the wrong type')
        for size, wanted in zip(array.shape, shape, strict=True):
            if size == 0 or size != (sizes.setdefault(wanted, size) if isinstance(wanted, str) else wanted):
                raise CheckError(f'its array "{name}" does not match the others in size: a cell or point is missing')
        if name not in _TYPES and not np.isfinite(array).all():
            raise CheckError(f'its array "{name}" holds a value that is not finite')
        plain = {"f": np.float64, "i": np.int64, "u": np.int64}.get(array.dtype.kind, array.dtype)
        parts[name] = np.array(array, dtype=plain, order="C")
    for name in parts.keys() & {"cells", "triangles"}:
        if parts[name].min() < 0 or parts[name].max() >= sizes["points"]:
            raise CheckError("a cell of its mesh names a point that does not exist")
    return parts, sizes


def _meshed(parts: dict[str, Any], sizes: Mapping[str, int]) -> tuple[Domain, Mesh, int]:
    """Takes the domain, the mesh and the degree out of `parts`."""
    plate, block, symmetry, points, cells, degree = (parts.pop(name) for name in _MESH)
    dimension = sizes["corners"] - 1
    if str(symmetry) not in SYMMETRIES or not 2 <= sizes["sides"] <= _MOST_SIDES:
        raise CheckError("its outline or its symmetry is not known")
    if dimension not in (2, 3) or not 2 <= degree <= _HIGHEST_DEGREE:
        raise CheckError("its cells are of no known shape or degree")
    if len(exponents(dimension, int(degree))) != sizes["nodes"]:
        raise CheckError("its count of coefficients does not match its degree")
    return Domain(plate, block, str(symmetry)), Mesh(points, cells), int(degree)
