"""The rigid-block mechanisms, and the cases that each is tried on."""

from dataclasses import dataclass

from fcloc.core.choices import State

_PRISMS = (State.SOLID, State.PLANE_STRAIN, State.PLANE_STRESS)


@dataclass(frozen=True)
class Entry:
    name: str
    states: tuple[State, ...]
    turns: bool = False  # it is tried along y as well as along x
    round: bool = False  # a mechanism of revolution, for a round plate

    @property
    def function(self) -> str:
        """Its name in `symbolic` and in the generated modules."""
        return self.name.replace("-", "_")


CATALOGUE = (
    Entry("splitting-wedge", _PRISMS, turns=True),
    Entry("pyramid-mid-planes", (State.SOLID,)),
    Entry("hipped-roof", (State.SOLID,), turns=True),
    Entry("pyramid-diagonals", (State.SOLID,)),
    Entry("block-crushing", _PRISMS),
    Entry("column-crushing", _PRISMS),
    Entry("edge-wedge", (*_PRISMS, State.AXISYMMETRIC), turns=True),
    Entry("edge-spall", (State.SOLID,), turns=True),
    Entry("corner-wedge", (State.SOLID,)),
    Entry("cone", (State.SOLID, State.AXISYMMETRIC), round=True),
    Entry("core-crushing", (State.SOLID, State.AXISYMMETRIC), round=True),
    Entry("cylinder-crushing", (State.SOLID, State.AXISYMMETRIC), round=True),
)
