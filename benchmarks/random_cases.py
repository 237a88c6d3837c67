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


def random_member(seed: int) -> fcloc.Case:
    """A real member in 3D or a plane state: up to 30 plates long, loaded anywhere from its middle to a corner."""
    dice = random.Random(f"member {seed}")

    def between(low: float, high: float) -> float:
        return math.exp(dice.uniform(math.log(low), math.log(high)))

    def offset(room: float, size: float) -> float:
        """Centred, anywhere, near an edge, or flush with it."""
        return dice.choice([-1, 1]) * dice.choice(
            [0, dice.uniform(0, room), max(room - size * between(0.05, 1), 0), room]
        )

    length = round(between(100, 600))
    state = dice.choice(["auto"] * 4 + ["plane-strain", "plane-stress"])
    is_round = state == "auto" and dice.random() < 0.12
    width = length if is_round else round(length * between(0.4, 1.5))
    block = {
        "length": round(length * between(1.5, 30)),
        "width": round(width * (between(1.02, 8) if state == "auto" and dice.random() < 0.85 else 1)),
        "height": round(length * between(0.8, 15)),
    }
    plate = {"diameter": length} if is_round else {"length": length, "width": width}
    plate |= {"x": offset((block["length"] - length) / 2, length), "y": offset((block["width"] - width) / 2, width)}
    fc = round(dice.uniform(20, 70))
    concrete = {"fc": fc, "fct": 0 if dice.random() < 0.2 else round(fc * dice.uniform(0.03, 0.12), 2)}
    model = {
        "state": state,
        "criterion": dice.choice(["paraboloid", "paraboloid", "mohr-coulomb"]),
        "plate_contact": dice.choice(["rough", "smooth"]),
        "base_contact": dice.choice(["rough", "smooth"]),
    }
    steel = None
    if dice.random() < 0.35:
        ratio = round(dice.uniform(0.002, 0.02), 4)
        steel = {"ratio_x": ratio, "ratio_y": ratio, "fy": 500, "depth": min(length * between(1, 4), block["height"])}
        if dice.random() < 0.6:  # a cage inside a cover
            steel["core_length"] = min(length * between(1.2, 4), 0.9 * block["length"])
            if state == "auto":
                steel["core_width"] = min(width * between(1.2, 4), 0.9 * block["width"])
    return fcloc.Case(block, plate, concrete, model, steel)


def random_bearing(seed: int) -> fcloc.Case:
    """A case with features, in each state in turn. Draws that a case refuses are drawn again."""
    dice = random.Random(f"bearing {seed}")
    while True:
        try:
            case = fcloc.Case(**_bearing_tables(dice, STATES[seed % len(STATES)]))
        except fcloc.InputError:
            continue
        if case.features:
            return case


def _bearing_tables(dice: random.Random, state: str) -> dict:
    def sometimes(chance: float, **keys: object) -> dict:
        return keys if dice.random() < chance else {}

    def size(room: float, least: float, most: float) -> float:
        return 10 * max(round(room * dice.uniform(least, most) / 10), 1)

    def outline(least: float, most: float, prefix: str = "") -> dict:
        if state == "axisymmetric" or (solid and dice.random() < 0.25):
            return {f"{prefix}diameter": size(min(length, width), least, most)}
        across = size(width, least, most) if solid else width
        return {f"{prefix}length": size(length, least, most), f"{prefix}width": across}

    def pair(chance: float, name: str, limit: float) -> dict:
        axes = {"axisymmetric": "", "three-dimensional": "xy"}.get(state, "x")
        return {f"{name}{axis}": round(dice.uniform(-limit, limit), 2) for axis in axes if dice.random() < chance}

    solid, length = state == "three-dimensional", size(1000, 0.3, 1)
    width, height = size(length, 0.4, 1) if solid else length, size(length, 0.4, 1.5)
    is_round = state == "axisymmetric" or (solid and dice.random() < 0.1)
    block = {"diameter": length} if is_round else {"length": length, "width": width}
    plates = [
        outline(0.15, 0.5)
        | {axis: 10 * round(offset / 10) for axis, offset in pair(0.6, "", 0.4 * length).items()}
        | sometimes(0.25, stiffness="flexible")
        | sometimes(0.25 * (solid or is_round), duct=size(width, 0.05, 0.15))
        for _ in range(1 if state == "axisymmetric" else dice.choice([1, 1, 1, 2, 2, 2, 3, 3, 3]))
    ]
    if len(plates) == 2 and dice.random() < 0.5:
        plates[1] = plates[0] | {"x": -plates[0].get("x", 0)}
    zones = [
        outline(0.4, 1, "core_")
        | {"ratio_x": (ratio := dice.choice([0.003, 0.01])), "ratio_y": ratio, "fy": 500, "depth": size(height, 0.4, 1)}
        | sometimes(0.4, top=size(height, 0.02, 0.3))
        | sometimes(0.3, ratio_z=0.005)
        for _ in range(dice.choice([0, 0, 1, 1, 2]))
    ]
    return {
        "block": block | {"height": height},
        "plate": plates,
        "concrete": {"fc": 30, "fct": dice.choice([0, 1, 1.5, 3, 3, 3])},
        "model": {
            "state": state if state.startswith("plane") else "auto",
            "criterion": dice.choice(["paraboloid", "mohr-coulomb"]),
            "plate_contact": dice.choice(["rough", "rough", "smooth"]),
            "base_contact": dice.choice(["rough", "smooth"]),
        },
        "reinforcement": zones,
        "load": pair(0.3, "eccentricity_", 0.04 * width) | pair(0.2, "inclination_", 0.25),
        "support": outline(0.3, 0.9) if dice.random() < 0.3 else None,
    }


def random_design_member(seed: int) -> fcloc.Case:
    """An ordinary member on the design basis, of each of seven kinds in turn."""
    dice = random.Random(f"design {seed}")
    draw = (_pedestal, _anchorage, _seat, _wall, _segment, _footing, _pier)[seed % 7]
    while True:
        tables = {"concrete": dice.choice(["C25/30", "C30/37", "C35/45", "C45/55"]), **draw(dice)}
        tables["model"] = {"basis": "design", **tables.get("model", {})}
        try:
            return fcloc.Case(**tables)
        except fcloc.InputError:
            continue


def _size(dice: random.Random, least: float, most: float) -> int:
    return 10 * round(dice.uniform(least, most) / 10)


def _cage(dice: random.Random, length: float, width: float, **others: float) -> dict:
    """Ties or meshes inside a cover."""
    cover, ratio = dice.choice([25, 30, 40, 50]), round(dice.uniform(0.002, 0.008), 4)
    core = {"core_length": length - 2 * cover, "core_width": width - 2 * cover, "x": 0, "y": 0, "top": cover}
    return {"ratio_x": ratio, "ratio_y": ratio, "fy": 500, **core, **others}


def _pedestal(dice: random.Random) -> dict:
    length = _size(dice, 400, 900)
    width, height = dice.choice([length, _size(dice, 400, 900)]), _size(dice, 0.6 * length, 2 * length)
    plate = {"length": _size(dice, 0.35 * length, 0.75 * length), "width": _size(dice, 0.35 * width, 0.75 * width)}
    load = {"eccentricity_x": dice.choice([0, 0, _size(dice, 0, 0.25 * plate["length"])])}
    base = dice.choice(["smooth", "smooth", "rough", "shear-only"])
    if base != "smooth":
        load["inclination_x"] = round(dice.uniform(0.02, 0.1), 2)
    steel = _cage(dice, length, width, ratio_z=dice.choice([0, 0.008]))
    model = {"base_contact": base}
    return {"block": [length, width, height], "plate": plate, "load": load, "reinforcement": steel, "model": model}


def _anchorage(dice: random.Random) -> dict:
    size = _size(dice, 140, 320)
    side, spiral = _size(dice, 1.7 * size, 2.4 * size), _size(dice, 1.25 * size, 1.55 * size)
    plate = dice.choice([{"diameter": size}, {"length": size, "width": size}, {"length": size, "width": size}])
    plate["duct"] = _size(dice, 0.3 * size, 0.5 * size)
    bars = {"kind": "spiral", "bar": dice.choice([10, 12, 16]), "spacing": 50, "core_diameter": spiral, "fy": 500}
    zones = [bars | {"top": dice.choice([0, 0, 20]), "depth": _size(dice, 1.2 * size, 2 * size)}]
    zones += [_cage(dice, side, side)] * dice.choice([0, 1])
    return {"block": [side, side, 2 * side], "plate": plate, "reinforcement": zones}


def _seat(dice: random.Random) -> dict:
    length, width, height = _size(dice, 1500, 3000), _size(dice, 800, 1400), _size(dice, 700, 1500)
    plate = {"length": _size(dice, 300, 550), "width": _size(dice, 200, 400), "edge_y": _size(dice, 120, 250)}
    plate["stiffness"] = dice.choice(["flexible", "rigid"])
    core = {"core_length": plate["length"] + 200, "core_width": plate["width"] + 120, "top": 40, "depth": 400}
    mesh = {"ratio_x": 0.012, "ratio_y": 0.012, "fy": 500, **core}
    zones = [_cage(dice, length, width), *[mesh] * dice.choice([0, 1])]
    return {"block": [length, width, height], "plate": plate, "reinforcement": zones}


def _wall(dice: random.Random) -> dict:
    length, width, height = _size(dice, 2000, 5000), dice.choice([200, 250, 300]), _size(dice, 2000, 3000)
    plate = {"length": _size(dice, 150, 400), "width": dice.choice([width, _size(dice, 0.5 * width, 0.8 * width)])}
    plate |= dice.choice([{}, {"edge_x": _size(dice, 50, 400)}])
    steel = _cage(dice, length, width, ratio_y=dice.choice([0, 0.001]), ratio_z=0.002)
    return {"block": [length, width, height], "plate": plate, "reinforcement": steel}


def _segment(dice: random.Random) -> dict:
    length, width, height = _size(dice, 1500, 2600), _size(dice, 280, 450), _size(dice, 1200, 1800)
    shoe = {"length": _size(dice, 0.2 * length, 0.35 * length), "width": _size(dice, 0.45 * width, 0.65 * width)}
    shoe["y"] = dice.choice([0, 10, 20])
    plates = [shoe | {"x": sign * length / 4} for sign in (-1, 1)]
    steel = _cage(dice, length, width, depth=dice.choice([500, height]))
    return {"block": [length, width, height], "plate": plates, "reinforcement": steel}


def _footing(dice: random.Random) -> dict:
    length, height = _size(dice, 700, 2000), _size(dice, 250, 600)
    plate = {"length": _size(dice, 250, 500), "width": _size(dice, 250, 450)}
    load = {"eccentricity_x": _size(dice, 0, 0.4 * plate["length"]), "inclination_x": dice.choice([0, 0.05, 0.15])}
    steel = dice.choice([None, {"ratio_x": 0.002, "ratio_y": 0.002, "fy": 500}, _cage(dice, length, length)])
    model = dice.choice([{"base_contact": "rough"}, {"base_friction": 0.6}])
    return {"block": [length, length, height], "plate": plate, "load": load, "reinforcement": steel, "model": model}


def _pier(dice: random.Random) -> dict:
    length, width, height = _size(dice, 2400, 4000), _size(dice, 1000, 1600), _size(dice, 1500, 2500)
    size = _size(dice, 0.3 * width, 0.5 * width)
    bearing = dice.choice([{"diameter": size}, {"length": size, "width": size}])
    plates = [bearing | {"x": sign * _size(dice, 0.3 * length, 0.3 * length)} for sign in (-1, 1)]
    return {"block": [length, width, height], "plate": plates, "reinforcement": _cage(dice, length, width, depth=width)}
