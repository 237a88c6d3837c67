"""Chooses the part on which one bound is refined next: it tries each, and goes on with the one that promises most."""

import math

from fcloc.core.choices import Side
from fcloc.solver.refinement.mesh_sequence import MeshSequence, SolvedMesh
from fcloc.solver.refinement.parts import PartKind

# A cylinder has been tried when it can gain at most this share of the gap, or has had this share of the time. Any other
# part has been tried after one mesh.
_TRIAL_SHARE = 0.15
# After its first mesh a part may still improve by this share, for all that is known. After its second, by this many
# times what its gain suggests.
_FIRST_PROMISE, _SECOND_PROMISE = 0.3, 2.0
_SLICE_PROMISE = 0.05  # the first mesh of a slice is nearly as good as any
# A part has converged when it can gain at most this share of the gap.
_CONVERGED = 0.1
_EARLY_LEVELS = 3  # a part's gain is uncertain until it has had this many meshes
_TRUSTED_LEVELS = 5  # and it takes this many to show that the part can gain no more


class PartChoice:
    """The mesh sequences of one bound, one for each part and the cheapest first. `current` is the one to refine."""

    def __init__(self, sequences: list[MeshSequence]) -> None:
        self.sequences, self.current = sequences, sequences[0]

    @property
    def spent(self) -> float:
        """The nominal seconds of all the meshes so far."""
        return sum(sequence.spent for sequence in self.sequences)

    @property
    def solved(self) -> SolvedMesh | None:
        """The last mesh of the part with the best bound, for a neighbouring case to start from."""
        solved = [sequence for sequence in self.sequences if sequence.solved]
        return max(solved, key=_merit).solved if solved else None

    def start_from(self, solved: SolvedMesh, depth: float) -> None:
        """Start on a neighbour's mesh, and leave out the parts that the neighbour has found to be worse."""
        for number, sequence in enumerate(self.sequences):
            if sequence.part.kind is solved.kind:
                self.sequences = self.sequences[number:] if sequence.part.is_reduced else [sequence]
                self.current = sequence
                sequence.start_from(solved, depth)
                return

    def choose(self, gap: float | None, target: float, time_limit: float) -> bool:
        """Set `current`. Return False if every part has failed."""
        usable = [sequence for sequence in self.sequences if not sequence.has_failed]
        if not usable:
            return False
        untried = [sequence for sequence in usable if not _is_tried(sequence, gap, target, time_limit)]
        self.current = untried[0] if untried else _most_promising(usable, max(gap or 1.0, target))
        return True

    @property
    def remaining_gain(self) -> float:
        """The share by which the best bound may still improve on any part. Infinite while that is not known."""
        usable = [sequence for sequence in self.sequences if not sequence.has_failed]
        if (
            self.current.levels < _TRUSTED_LEVELS
            or self.current.can_widen
            or not all(sequence.best for sequence in usable)
        ):
            return math.inf
        return float(max(map(_promise, usable)) / max(map(_merit, self.sequences)) - 1)


def _is_tried(sequence: MeshSequence, gap: float | None, target: float, time_limit: float) -> bool:
    if sequence.part.kind is not PartKind.CYLINDER:
        return sequence.best is not None and sequence.levels > 0
    has_converged = sequence.remaining_gain < _TRIAL_SHARE * max(min(gap or 1.0, 1.0), target)
    return has_converged or sequence.is_full or sequence.spent > _TRIAL_SHARE * time_limit


def _most_promising(sequences: list[MeshSequence], gap: float) -> MeshSequence:
    """Return the part that promises most. If that has converged, a part that has had few meshes gets its chance.

    A first mesh without tension can lock, and then says little of what its part can carry.
    """
    unfinished = [sequence for sequence in sequences if not sequence.is_full] or sequences
    best = max(unfinished, key=_promise)
    young = [one for one in unfinished if one.levels < _EARLY_LEVELS and not one.part.is_reduced]
    return max(young, key=_promise) if young and best.remaining_gain < _CONVERGED * min(gap, 1.0) else best


def _merit(sequence: MeshSequence) -> float:
    """Return a number that rises as the part's bound gets better."""
    if not sequence.best:
        return 0.0
    return sequence.best if sequence.side is Side.LOWER else 1 / sequence.best


def _promise(sequence: MeshSequence) -> float:
    """Return the merit that finer meshes may reach. The estimate is generous while the part has had few meshes."""
    gain = sequence.remaining_gain * (_SECOND_PROMISE if sequence.levels == 2 else 1.0)
    most = _SLICE_PROMISE if sequence.part.kind is PartKind.SLICE else _FIRST_PROMISE
    return _merit(sequence) * (1 + (0.0 if sequence.is_full else min(gain, most)))
