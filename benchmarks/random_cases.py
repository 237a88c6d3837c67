"""Seeded random cases over all states, criteria, contacts, shapes and steel. The tests use them too."""

import math
import random

import fcloc

STATES = ("plane-stress", "plane-strain", "axisymmetric", "three-dimensional")


def random_case(seed: int) -> fcloc.Case:
    dice = random.Random(seed)
    state = STATES[seed % len(STATES)]
    criteria = ["paraboloid", "mohr-coulomb", "octahedral"] + ["biaxial"] * (state == "plane-stress")
    criterion = dice.choice(criteria)
    block, plate = _geometry(dice, state)
    model = {
        "criterion": criterion,
        "state": state if state.startswith("plane") else "auto",
        "friction_angle": dice.choice([0, 10, 25, 36.87, 36.87, 45]),
        "tension_cutoff": criterion == "biaxial" or dice.random() < 0.85,
        "plate_contact": dice.choice(["rough", "smooth"]),
        "base_contact": dice.choice(["rough", "smooth"]),
    }
    fc = dice.uniform(15, 90)
    concrete = {"fc": fc, "fct": 0 if dice.random() < 0.1 else fc * dice.uniform(0.01, 0.2)}
    steel = None
    if dice.random() < 0.25:
        ratio = dice.uniform(0.002, 0.03)
        steel = {"ratio_x": ratio, "ratio_y": dice.choice([ratio, ratio, ratio / 2, 0]), "fy": 500}
        if dice.random() < 0.5:
            steel["depth"] = block["height"] * dice.uniform(0.2, 0.9)
            steel["core_length"] = block.get("length", block.get("diameter")) * dice.uniform(0.3, 1)
    return fcloc.Case(block, plate, concrete, model, steel)


def _geometry(dice: random.Random, state: str) -> tuple[dict, dict]:
    def share() -> float:
        return 1.0 if dice.random() < 0.08 else math.exp(dice.uniform(math.log(0.08), 0))

    def offset(room: float) -> float:
        return room * dice.choice([0, 0, 0, dice.uniform(-1, 1), dice.choice([-1, 1])])

    length = dice.uniform(100, 600)
    height = length * math.exp(dice.uniform(math.log(0.2), math.log(3)))
    width, size = dice.choice([length, length * dice.uniform(0.4, 2)]), length * share()
    if state == "axisymmetric":
        return {"diameter": length, "height": height}, {"diameter": size}
    prism = {"length": length, "width": width, "height": height}
    if state != "three-dimensional":
        return prism, {"length": size, "width": width, "x": offset((length - size) / 2)}
    shape = dice.random()
    if shape < 0.1:
        return {"diameter": length, "height": height}, {"diameter": size, "x": dice.random() * (length - size) / 2}
    if shape < 0.2:
        return {"diameter": length, "height": height}, {"length": 0.7 * size, "width": 0.7 * size}
    if shape < 0.3:
        size *= min(width / length, 1)
        return prism, {"diameter": size, "x": offset((length - size) / 2)}
    across = dice.choice([min(size, width), width * share()])
    return prism, {"length": size, "width": across, "x": offset((length - size) / 2), "y": offset((width - across) / 2)}
