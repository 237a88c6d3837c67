"""From a case to its problem. This is the one place where the elements meet a case's keys."""

import math

import numpy as np

from fcloc.core.case import Case
from fcloc.core.case.geometry import FLUSH
from fcloc.core.choices import STATES, State
from fcloc.core.problem.material import Material
from fcloc.core.problem.problem import Base, Plate, Problem, Zone
from fcloc.core.problem.shape import Shape
from fcloc.core.records.frame import Frame, tidy
from fcloc.core.records.scaling import frame_of

Span = tuple[float, float]
_ENDLESS = (-math.inf, math.inf)


def pose(case: Case) -> tuple[Problem, Frame]:
    """The problem is first laid out along the case's own axes, and then mirrored and turned into the frame."""
    frame, block, plate, model = frame_of(case), case.block, case.plate, case.model
    faces = [_faces(block.length, plate.length, plate.x), _faces(block.width, plate.width, plate.y)]
    edges = [(-size / 2, size / 2) for size in (plate.length, plate.width)]

    def shape(spans: list[Span], is_round: bool = False) -> Shape:
        along_x, along_y = ((_scaled(low, frame), _scaled(high, frame)) for low, high in spans)
        if STATES[case.state].plane:
            along_y = _ENDLESS
        return Shape((along_x[0], along_y[0]), (along_x[1], along_y[1]), is_round)

    zones = []
    if (steel := case.reinforcement) and any(strengths := _strengths(case, frame)):
        spans = [_core(size, own) for size, own in zip((steel.core_length, steel.core_width), faces, strict=True)]
        bottom = _scaled(steel.depth, frame) if steel.depth < block.height else math.inf
        zones.append(Zone(shape(spans), -math.inf, bottom, strengths))
    problem = Problem(
        block=shape(faces, block.round),
        height=_scaled(block.height, frame),
        plates=(Plate(shape(edges, plate.round), model.plate_contact == "rough"),),
        base=Base(model.base_contact == "rough"),
        material=_material(case),
        zones=tuple(zones),
    )
    return problem.mapped(np.transpose(frame.axes[:2, :2])), frame


def _scaled(length: float, frame: Frame) -> float:
    return tidy(length / frame.length) if math.isfinite(length) else length


def _faces(block: float, plate: float, offset: float) -> Span:
    """The block's two faces along one axis, from the plate's centre. Flush but for rounding is flush."""
    near, far = block / 2 - abs(offset), -block / 2 - abs(offset)
    if near - plate / 2 <= FLUSH * plate:
        near, far = plate / 2, plate / 2 - block
    return (far, near) if offset >= 0 else (-near, -far)


def _core(size: float, faces: Span) -> Span:
    """Centred on the plate, and moved inwards as far as it must be."""
    low = min(max(-size / 2, faces[0]), faces[1] - size)
    high = low + size
    flush = FLUSH * (faces[1] - faces[0])
    return -math.inf if low <= faces[0] + flush else low, math.inf if high >= faces[1] - flush else high


def _strengths(case: Case, frame: Frame) -> tuple[float, float, float]:
    steel, state = case.reinforcement, STATES[case.state]
    if steel is None:
        return 0.0, 0.0, 0.0
    # Steel across a wall confines it, but only if the concrete may carry stress in that direction.
    acts_across = state is not State.PLANE_STRAIN and not case.model.definition.plane_stress_only
    x, y = (tidy(ratio * steel.fy / frame.stress) for ratio in (steel.ratio_x, steel.ratio_y))
    return x, y if acts_across else 0.0, 0.0


def _material(case: Case) -> Material:
    concrete, model = case.concrete, case.model
    tension = tidy(concrete.effective_fct / concrete.effective_fc)
    cutoff = tension if model.tension_cutoff else math.inf
    return Material(model.criterion, tuple(map(tidy, model.constants)), tension, cutoff, STATES[case.state])
