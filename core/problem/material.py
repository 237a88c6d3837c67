"""The concrete of a problem."""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.choices import State
from fcloc.core.criteria.criterion import MATERIAL_FIELDS, Criterion, MaterialRecord
from fcloc.core.criteria.dilatancy import complete_materials
from fcloc.core.criteria.dispatch import gauge
from fcloc.core.criteria.table import BY_NAME, CRITERION_NAMES

# A material that yields under a uniaxial tension below this share of fc is treated as having no tensile strength.
LEAST_TENSION = 1e-5
# Below this share, the tensile strength is only a trace, and stress fields lock almost as they do without it.
_LITTLE_TENSION = 5e-4


@dataclass(frozen=True)
class Material:
    """A yield criterion with its constants, and the stress state. Stresses are divided by the effective fc."""

    name: str  # the name of its yield criterion
    constants: tuple[float, ...]
    tension: float
    cutoff: float  # infinite without the cut-off
    state: State

    @property
    def criterion(self) -> Criterion:
        return BY_NAME[self.name]

    @cached_property
    def records(self) -> Array:
        """The material as an array of one record, which is the form that kernels take."""
        records = np.zeros(1, dtype=(np.record, MATERIAL_FIELDS))
        records["criterion"] = CRITERION_NAMES.index(self.name)
        records["tension"], records["cutoff"] = self.tension, self.cutoff
        records["plane"], records["plane_stress"] = self.state.plane, self.state is State.PLANE_STRESS
        records["constants"][0, : len(self.constants)] = self.constants
        complete_materials(records)
        return records

    @property
    def record(self) -> MaterialRecord:
        return cast(MaterialRecord, self.records[0])

    @cached_property
    def lacks_tension(self) -> bool:
        """Whether zero stress lies almost on the yield surface. Scaling a field down then cannot repair it."""
        with np.errstate(divide="ignore"):
            return bool(gauge(self.record, LEAST_TENSION, 0.0, 0.0) > 1)

    @cached_property
    def has_little_tension(self) -> bool:
        """Whether the tensile strength is zero, or only a trace. The meshes are then those for no tension."""
        with np.errstate(divide="ignore"):
            return bool(gauge(self.record, _LITTLE_TENSION, 0.0, 0.0) > 1)
