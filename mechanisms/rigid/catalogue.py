"""The rigid-block mechanisms, and the cases that each is tried on."""

from dataclasses import dataclass

from fcloc.core.scaled import AXISYMMETRIC, PLANE_STRAIN, PLANE_STRESS, SOLID

_PRISMS = (SOLID, PLANE_STRAIN, PLANE_STRESS)


@dataclass(frozen=True)
class Entry:
    name: str
    states: tuple[int, ...]
    turns: bool = False  # it is tried along y as well as along x
    round: bool = False  # a mechanism of revolution, for a round plate

    @property
    def function(self) -> str:
        """Its name in `symbolic` and in the generated modules."""
        return self.name.replace("-", "_")


CATALOGUE = (
    Entry("splitting-wedge", _PRISMS, turns=True),
    Entry("pyramid-mid-planes", (SOLID,)),
    Entry("hipped-roof", (SOLID,), turns=True),
    Entry("pyramid-diagonals", (SOLID,)),
    Entry("block-crushing", _PRISMS),
    Entry("column-crushing", _PRISMS),
    Entry("edge-wedge", (*_PRISMS, AXISYMMETRIC), turns=True),
    Entry("edge-spall", (SOLID,), turns=True),
    Entry("corner-wedge", (SOLID,)),
    Entry("cone", (SOLID, AXISYMMETRIC), round=True),
    Entry("core-crushing", (SOLID, AXISYMMETRIC), round=True),
    Entry("cylinder-crushing", (SOLID, AXISYMMETRIC), round=True),
)
