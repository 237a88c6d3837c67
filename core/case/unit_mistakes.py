"""Warnings about unit mistakes: bare numbers that were probably meant in another unit.

A bare number is one that was typed without a unit. It keeps its meaning in base units, and only gets a warning. A path
is written as in messages: "plate.x", or "plate.2.x" among several plates.
"""

import math
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from fcloc.core.case.bar_sizes import JIS_BARS, US_BARS, is_designation
from fcloc.core.case.case import Case, default_strengths, in_case_units, named_parts, parts_by_table
from fcloc.core.case.concrete import CHINA, CYLINDER_OVER_CUBE, GRADES, INDIA, SOVIET_TOO
from fcloc.core.case.design import plain_concrete_fctd
from fcloc.core.case.key_specs import KEY_SPECS, Interval, spec_of
from fcloc.core.case.loading import RESULTANTS
from fcloc.core.case.saved import is_filled_in
from fcloc.core.case.tables import Part, read_path
from fcloc.core.criteria.triaxial_points import FULL_DDG, default_ddg
from fcloc.core.reading.formatting import as_typed
from fcloc.core.reading.units import UNITS, unit_advice, unit_in_words, units_that_fit, written_unit

_LARGEST_FC_IN_KSI = 14.0  # in a case with US units, an fc up to this is questioned
_PLAUSIBLE_TENSION = (0.03, 0.3)  # fct over fc
_PLAUSIBLE_CUBE = (0.95, 2.2)  # fc_cube over fc, which may be a design strength
_POUNDS_PER_CUBIC_YARD = (3300.0, 4400.0)  # the densities of normal concrete in lb/yd³
# These keys have a plausible range, but their rules also look at other keys, and run first.
_JUDGED_IN_CONTEXT = ("concrete.fc", "reinforcement.bar", "reinforcement.spacing")
# A length in mm with no unit is questioned outside these limits.
_SMALLEST_BLOCK = 40.0  # the mortar cube of EN 196-1
_SMALLEST_SIZE = 2.0
_SMALLEST_OFFSET = 1.0
_LARGEST_SIZE = 2e5
# These often come from a catalogue or an analysis, in its units, so they say nothing of the other lengths.
_FROM_ELSEWHERE = ("duct", "eccentricity_x", "eccentricity_y")
# The sizes that a study's derived keys set.
_SET_BY = {
    **dict.fromkeys(("R", "side_ratio"), ("plate.length", "plate.width", "plate.diameter")),
    **dict.fromkeys(("h_over_b", "h_over_plate"), ("block.height",)),
}
# A force is judged by its pressure over fc. The upper limit is the larger of a constant and a multiple of √R, because
# the bearing strength grows about as √R.
_LEAST_PRESSURE = 0.002
_MOST_PRESSURE = 20.0
_MOST_OVER_ROOT_R = 3.0
_STEEP = 1.0  # an inclination from here up is questioned
# For the unit of a force, the units that its moments are likely to have.
_MOMENT_UNITS = {"kip": ["kip-ft", "kip-in"], "lbf": ["lbf-ft", "lbf-in"], "MN": ["MNm"], "tf": ["tf-m"]}


def unit_mistakes(case: Case, varied: Collection[str] = ()) -> Iterator[str]:
    """Yield a warning for each number that was probably meant in another unit, and for each ambiguous name.

    `varied` holds the keys that a study sets. Their units are lost, so they are judged by their size alone.
    """
    affect_pressure = [*_length_mistakes(case, varied), *_strength_mistakes(case)]
    yield from affect_pressure
    yield from _load_mistakes(case, varied, by_pressure=not affect_pressure)
    parts = parts_by_table(case)
    for table in sorted(parts, key=lambda table: table == "model"):  # the model's come last
        for name, part in named_parts(table, parts[table]):
            yield from _implausible_values(case, name, part)
            if table == "reinforcement":
                yield from _ambiguous_bar(case, name)
    yield from _grade_warnings(case)
    yield from _aggregate_warnings(case)
    yield from _design_tension_warnings(case, varied)


def _implausible_values(case: Case, name: str, part: Part) -> Iterator[str]:
    """Yield a warning for each bare value of one part that lies outside the plausible range of its key."""
    table = name.partition(".")[0]
    for key, spec in KEY_SPECS[table].items():
        path = f"{name}.{key}"
        if spec.plausible is None or f"{table}.{key}" in _JUDGED_IN_CONTEXT or not _is_bare(case, path):
            continue
        if value := getattr(part, key):  # zero is the same in every unit
            yield from _implausible_value(case, path, value, *spec.plausible)


def _implausible_value(case: Case, path: str, value: float, low: float, high: float) -> Iterator[str]:
    """Word the warning by the kind of quantity, as each kind has its usual mistakes."""
    spec, start = spec_of(path), f"{path} = {value:g} is read as"
    is_plausible = low <= value <= high
    if spec.kind == "density":
        if value < low:
            yield f"{start} kg/m³, which is very light for concrete. {unit_advice(value, ['pcf'])}"
        elif _has_us_units(case) and _POUNDS_PER_CUBIC_YARD[0] <= value <= _POUNDS_PER_CUBIC_YARD[1]:
            yield f'{start} kg/m³, which is very heavy for concrete. If it is in lb/yd³, write "{value / 27:.4g} pcf".'
    elif _without_number(path).startswith("reinforcement.ratio_"):
        if value >= high:
            yield (
                f"{start} {100 * value:g} % of the volume, which is more steel than can be placed. "
                f'If it is a percentage, write "{value:g} %".'
            )
    elif path.endswith("_friction"):
        if value > high:
            yield (
                f"{start} Coulomb's coefficient, which is more than any surface has. "
                f"If it is an angle in degrees, give {math.tan(math.radians(value)):.3g}."
            )
    elif spec.kind == "angle" and value < low:
        yield (
            f'{start} degrees, which is next to no friction. If it is in radians, write "{value:g} rad"; '
            f"if it is tan φ, give {math.degrees(math.atan(value)):.3g}."
        )
    elif spec.kind == "stress" and not is_plausible:
        material = "steel" if path.startswith("reinforcement") else "concrete"
        reason = f"which is very {'strong' if value > high else 'weak'} for {material}"
        yield _stress_warning(path, value, reason, _stress_units(case, value, _likely_range(path)))
    elif not is_plausible:
        number = "a plain number" if spec.kind == "ratio" else as_typed(value, spec.kind)
        units = units_that_fit(value, spec.kind, _likely_range(path), spec.likely_units)
        yield f"{start} {number}, which is very {'large' if value > high else 'small'}. {unit_advice(value, units)}"


def _likely_range(path: str) -> Interval:
    spec = spec_of(path)
    return spec.likely or spec.plausible or spec.limits


def _plausible_range(path: str) -> Interval:
    spec = spec_of(path)
    return spec.plausible or spec.limits


def _aggregate_warnings(case: Case) -> Iterator[str]:
    """Warn of a ddg, typed or saved, that lacks the code's reduction for high-strength concrete."""
    model, default = case.model, default_ddg(case.concrete.fc)
    if model.uses_ddg and default < min(model.ddg, FULL_DDG) * (1 - 1e-3):
        given, usual = (in_case_units(case, ddg, digits=4) for ddg in (model.ddg, default))
        yield (
            f"model.ddg = {given} is used as it was given or saved. Above C60, EN 1992-1-1:2023 has "
            f"ddg = 16 + D_lower (60/fck)², which is {usual} for D_lower = 16 mm and gives less "
            "strength. Leave ddg out to take that value."
        )


def _design_tension_warnings(case: Case, varied: Collection[str]) -> Iterator[str]:
    """Warn of an fctd that plain concrete does not have, and of a bare one beside strengths in another unit."""
    fctd, plain = case.concrete.fctd, plain_concrete_fctd(case)
    is_bare = _is_bare(case, "model.fctd") and "model.fctd" not in varied
    other_unit = "psi" if _has_us_units(case) else _unit_of(case, "concrete.fc")
    other_units = [other_unit] if other_unit and UNITS["stress"][other_unit] != 1 else []
    if fctd > plain:
        given, most = (in_case_units(case, stress, "stress", 4) for stress in (fctd, plain))
        advice = f" {unit_advice(fctd, other_units or ['kPa'])}" if is_bare else ""
        yield (
            f"model.fctd = {given} is above fctk,0.05/γc = {most}, the most that this concrete has without fibres. "
            f"With fibres, give the design value of their residual tensile strength.{advice}"
        )
    elif fctd and is_bare and other_units:
        yield _stress_warning("model.fctd", fctd, "although the case has other units", other_units)


def _grade_warnings(case: Case) -> Iterator[str]:
    """Say how fc follows from a cube strength, and warn of a name that means another concrete in another country."""
    concrete, grade = case.concrete, case.concrete.grade
    short = re.fullmatch(r"c(\d+)", "".join((concrete.strength_class or "").lower().split()))
    conversion = (
        f"fc is taken as {CYLINDER_OVER_CUBE} of the cube strength, {in_case_units(case, concrete.fc, 'stress', 4)}."
    )
    if "fc" in concrete.assumed:
        yield f"Only fc_cube was given, so {conversion}"
    elif grade:
        yield f"concrete.class is {grade.code}'s grade with cubes of {grade.cube:g} MPa. {conversion}"
        if grade.code == INDIA and grade.cube in SOVIET_TOO and not grade.prefixed:
            yield (
                f"concrete.class M{grade.cube:g} is also a Soviet mark in kgf/cm², ten times weaker: for that give "
                f'its class B. Otherwise write "IS M{grade.cube:g}".'
            )
    elif short and int(short[1]) in GRADES[CHINA]:
        yield (
            f"concrete.class C{short[1]} is read as EN 206's, whose cylinder strength is {short[1]} MPa. In China's "
            f'GB 50010 it is a cube grade, and weaker: for that write "GB C{short[1]}". Otherwise write the class in '
            "full, like C30/37."
        )


def _stress_units(case: Case, value: float, likely: tuple[float, float]) -> list[str]:
    """Return the units in which a bare stress would be a likely one."""
    american = units_that_fit(value, "stress", likely, ("psi", "ksi", "psf", "ksf"))[:1]
    if american and _has_us_units(case):
        return american
    return units_that_fit(value, "stress", likely, ("psi", "ksi", "kgf/cm2", "kN/cm2", "kPa", "GPa", "Pa"))


def _stress_warning(path: str, value: float, reason: str, units: list[str]) -> str:
    return f"{path} = {value:g} is read as MPa, {reason}. {unit_advice(value, units)}"


def _strength_mistakes(case: Case) -> Iterator[str]:
    """Judge fc by its plausible range, and fct and fc_cube by their ratios to fc."""
    concrete, fc = case.concrete, case.concrete.fc
    weakest, strongest = _plausible_range("concrete.fc")
    main, given = ("fc_cube", concrete.fc_cube) if "fc" in concrete.assumed else ("fc", fc)
    fc_units = [_unit_of(case, f"concrete.{main}")]
    bare = [key for key in ("fct", "fc_cube") if _is_bare(case, f"concrete.{key}")]
    bare = [key for key in bare if key not in default_strengths(case)]
    # Aerated concrete is as weak as that, and fc = 1 asks for an answer in multiples of fc.
    weak = fc < weakest and not concrete.lightweight and fc != 1
    in_ksi = _has_us_units(case) and 2 <= fc <= _LARGEST_FC_IN_KSI
    if _is_bare(case, f"concrete.{main}") and not concrete.grade and (weak or in_ksi or fc > strongest):
        fc_units = _stress_units(case, given, _likely_range("concrete.fc"))
        reason = f"which is very {'strong' if fc > strongest else 'weak'} for concrete"
        warning = _stress_warning(f"concrete.{main}", given, reason, fc_units)
        beside = [key for key in bare if key != main]
        yield f"{warning} The same goes for {' and '.join(beside)}." if beside else warning
        return
    if _has_us_units(case):
        fc_units += ["psi", "ksi"]
    for key, value, (low, high) in (
        ("fct", concrete.fct, _PLAUSIBLE_TENSION),
        ("fc_cube", concrete.fc_cube, _PLAUSIBLE_CUBE),
    ):
        if key not in bare or low * fc <= value <= high * fc:
            continue
        units = units_that_fit(value, "stress", (low * fc, high * fc), filter(None, fc_units))[:1]
        if key == "fc_cube":
            units = units or _stress_units(case, value, (fc, 1.5 * fc))
        elif value < low * fc and not units:
            continue  # little or no tension is a usual choice of model
        usual = "a tenth" if key == "fct" else "1.25"
        yield _stress_warning(f"concrete.{key}", value, f"which is {value / fc:.3g} fc where {usual} is usual", units)


def _ambiguous_bar(case: Case, name: str) -> Iterator[str]:
    """The letter D has several meanings. Warn where the one that is taken may give too much steel."""
    match = re.fullmatch(r"d(\d+)", "".join(str(_typed_value(case, f"{name}.bar")).lower().split()))
    if match is None:
        return
    size = int(match[1])
    if JIS_BARS.get(size, 0) > 1.005 * math.pi / 4 * size**2:
        yield (
            f"{name}.bar D{size} is read as the Japanese and Korean size, of {JIS_BARS[size]:g} mm². For a diameter "
            f'of {size} mm, which is less steel, write "Ø{size}". Otherwise write "JIS D{size}".'
        )
    elif _has_us_units(case):
        yield (
            f"{name}.bar D{size} is read as a metric bar of about {size} mm. For a US deformed wire, give its "
            f'diameter: "{math.sqrt(size / 100 / (math.pi / 4)):.3f} in".'
        )


class _Length(NamedTuple):
    value: float
    room: float  # the largest value that fits in the case
    is_offset: bool = False


def _length_mistakes(case: Case, varied: Collection[str]) -> Iterator[str]:
    """Judge the lengths by their size, and by the units of the other lengths."""
    lengths, block = _given_lengths(case), case.block
    bare = {path: length for path, length in lengths.items() if _is_bare(case, path)}
    comparable = [path for path in lengths if not path.endswith(_FROM_ELSEWHERE)]
    other_units = [unit for path in comparable if (unit := _unit_of(case, path)) not in ("", "mm")]
    largest = max(block.length, block.width, block.height)
    if largest < _SMALLEST_BLOCK and all(path in bare for path in lengths if path.startswith("block")):
        in_metres = largest < 4 or any(abs(length.value) < 1 for length in bare.values())
        yield _tiny_block(case, other_units, in_metres=in_metres)
        return
    unitless = {path for key in varied for path in _SET_BY.get(key, [_without_number(key)])}
    for path, length in bare.items():
        yield from _length_mistake(case, path, length, [] if _without_number(path) in unitless else other_units)
    yield from _bar_mistakes(case, unitless)


def _given_lengths(case: Case) -> dict[str, _Length]:
    # A plane state is often given a thickness of 1, for a load per unit of width.
    unit_thickness = case.model.state != "auto" and case.block.width == 1
    return {
        path: length
        for path, length in _lengths(case)
        if length.value and _typed_value(case, path) is not None and not (unit_thickness and path.endswith("width"))
    }


def _lengths(case: Case) -> Iterator[tuple[str, _Length]]:
    block = case.block
    rooms = {"length": block.length, "width": block.width, "diameter": min(block.length, block.width)}
    for key, size in (block.sizes() | {"height": block.height}).items():
        yield f"block.{key}", _Length(size, 5 * max(block.length, block.width, block.height))
    supports = [("support", case.support)] if case.support else []
    for name, outline in (*named_parts("plate", case.plates), *supports):
        yield from ((f"{name}.{key}", _Length(size, rooms[key])) for key, size in outline.sizes().items())
    for name, plate in named_parts("plate", case.plates):
        yield f"{name}.x", _Length(plate.x, block.length / 2, is_offset=True)
        yield f"{name}.y", _Length(plate.y, block.width / 2, is_offset=True)
        yield f"{name}.edge_x", _Length(plate.edges.get("edge_x", 0), block.length - plate.length)
        yield f"{name}.edge_y", _Length(plate.edges.get("edge_y", 0), block.width - plate.width)
        yield f"{name}.duct", _Length(plate.duct, min(plate.length, plate.width))
    for name, zone in named_parts("reinforcement", case.zones):
        yield f"{name}.depth", _Length(zone.depth, block.height)
        yield f"{name}.top", _Length(zone.top, block.height)
        yield from ((f"{name}.core_{key}", _Length(size, rooms[key])) for key, size in zone.core.sizes().items())
        yield f"{name}.x", _Length(zone.x, block.length / 2, is_offset=True)
        yield f"{name}.y", _Length(zone.y, block.width / 2, is_offset=True)
    length, width = min(plate.length for plate in case.plates), min(plate.width for plate in case.plates)
    yield "load.eccentricity_x", _Length(case.loading.eccentricity_x, length / 2, is_offset=True)
    yield "load.eccentricity_y", _Length(case.loading.eccentricity_y, width / 2, is_offset=True)


def _tiny_block(case: Case, other_units: list[str], *, in_metres: bool) -> str:
    likely = ["m", "ft"] if in_metres else ["cm", "in"]
    fc_fits_psi = units_that_fit(case.concrete.fc, "stress", _likely_range("concrete.fc"), ["psi"])
    if _has_us_units(case) or fc_fits_psi or other_units:
        likely = other_units[:1] or ["in", "ft"]
    sizes = "x".join(f"{size:g}" for size in (*case.block.sizes().values(), case.block.height))
    return (
        f"block = {sizes} is read as mm, which is smaller than any specimen. "
        f"If it is in {' or '.join(map(unit_in_words, likely))}, "
        f'write "{sizes} {likely[0]}", and give the plate and every other length its unit too.'
    )


def _length_mistake(case: Case, path: str, length: _Length, other_units: list[str]) -> Iterator[str]:
    """Judge one bare length. `other_units` holds the units of the other lengths, apart from mm."""
    size = abs(length.value)
    start = f"{path} = {length.value:g} is read as mm"
    if size > _LARGEST_SIZE:
        yield f"{start}, which is {length.value / 1000:g} m. Was it converted to mm twice?"
        return
    computed = path.startswith("load.") and _may_be_from_resultants(case)
    tiny = size < (_SMALLEST_OFFSET if length.is_offset else _SMALLEST_SIZE) and not computed
    candidates = (*other_units, *(["m"] if tiny else []))
    if units := [unit for unit in candidates if size * UNITS["length"][unit] <= length.room * (1 + 1e-9)]:
        reason = "which is less than a grain"
        if other_units:
            reason = f"although other sizes are in {unit_in_words(other_units[0])}"
        yield f"{start}, {reason}. {unit_advice(length.value, units[:1])}"


def _bar_mistakes(case: Case, unitless: Collection[str]) -> Iterator[str]:
    """Judge the bars' diameters and spacings.

    Drawings give bars in mm beside sizes in cm or m, so among the other units only US units cast doubt on a bar.
    """
    for name, zone in named_parts("reinforcement", case.zones):
        if zone.bars is None:
            continue
        bar, spacing = zone.bars.bar, zone.bars.spacing
        if not is_designation(_typed_value(case, f"{name}.bar")) and _is_bare(case, f"{name}.bar"):
            start = f"{name}.bar = {bar:g} is read as mm"
            if _has_us_units(case) and bar in US_BARS and bar < 10 and "reinforcement.bar" not in unitless:
                yield f'{start}, although the case has US units. If it is a bar size, write "#{bar:g}".'
            elif bar < _plausible_range("reinforcement.bar")[0]:
                advice = unit_advice(bar, _length_units(case, bar, "reinforcement.bar"))
                yield f"{start}, which is thinner than any bar. {advice}"
        if spacing < _plausible_range("reinforcement.spacing")[0] and _is_bare(case, f"{name}.spacing"):
            advice = unit_advice(spacing, _length_units(case, spacing, "reinforcement.spacing"))
            yield f"{name}.spacing = {spacing:g} is read as mm, which leaves no room for concrete. {advice}"


def _length_units(case: Case, value: float, path: str) -> list[str]:
    return units_that_fit(value, "length", _likely_range(path), ["in"] if _has_us_units(case) else ["m", "cm", "in"])


def _load_mistakes(case: Case, varied: Collection[str], *, by_pressure: bool) -> Iterator[str]:
    """Judge the force, moments, shears and inclinations.

    `by_pressure` is false if a size or fc seems to be in a wrong unit, because the pressure then tells nothing.
    """
    if not _may_be_from_resultants(case):
        yield from _inclination_mistakes(case)
    if case.loading.force is None:
        return
    given = [key for key, value in case.loading.resultants.items() if value and f"load.{key}" not in varied]
    bare = [key for key in given if _is_bare(case, f"load.{key}")]
    if warning := _force_mistake(case, case.loading.force, varied, by_pressure=by_pressure):
        yield f"{warning} Then give {' and '.join(bare)} a unit too." if bare else warning
    else:
        yield from _resultant_mistakes(case, case.loading.force, bare)


def _force_mistake(case: Case, force: float, varied: Collection[str], *, by_pressure: bool) -> str | None:
    # A force of 1 asks for the collapse force as the load factor, and fc = 1 for an answer in multiples of fc.
    if not _is_bare(case, "load.force") or force == 1:
        return None
    start, force_at_fc = f"load.force = {force:g} is read as kN", case.load(case.concrete.fc)
    most = max(_MOST_PRESSURE, _MOST_OVER_ROOT_R * math.sqrt(case.area_ratio))
    likely = (_LEAST_PRESSURE * force_at_fc, most * force_at_fc)
    pressure = f"which presses with {force / force_at_fc:.3g} fc"
    if _has_us_units(case) and "load.force" not in varied:
        units = units_that_fit(force, "force", likely, ("kip", "lbf"))[:1]
        return f"{start}, although the case has US units. {unit_advice(force, units)}"
    if not by_pressure or case.concrete.fc == 1:
        return None
    if force > likely[1]:
        return f"{start}, {pressure}. {unit_advice(force, units_that_fit(force, 'force', likely, ['N']))}"
    if force < likely[0] and "load.force" not in varied:
        return f"{start}, {pressure}. {unit_advice(force, units_that_fit(force, 'force', likely, ['MN']))}"
    return None


def _resultant_mistakes(case: Case, force: float, bare: Collection[str]) -> Iterator[str]:
    """Judge bare moments and shears beside a force that has a large unit.

    Beside a force in a small unit they put the force off the plate, so the case has been refused already.
    """
    unit = _unit_of(case, "load.force")
    if unit not in _MOMENT_UNITS:
        return
    for key, (resultant, kind, factor) in RESULTANTS.items():
        if resultant not in bare:
            continue
        value = case.loading.resultants[resultant]
        if kind == "moment":
            reach = min(plate.length if key.endswith("x") else plate.width for plate in case.plates) / 2
            base, units = "kNm", units_that_fit(abs(value), kind, (0, force * reach / abs(factor)), _MOMENT_UNITS[unit])
        else:
            base, units = "kN", units_that_fit(abs(value), kind, (0, _STEEP * force), [unit])
        if units:
            yield (
                f"load.{resultant} = {value:g} is read as {base}, although the force is in {unit}. "
                f"{unit_advice(value, units)}"
            )


def _inclination_mistakes(case: Case) -> Iterator[str]:
    for axis, value in zip("xy", case.loading.inclination, strict=True):
        if abs(value) >= _STEEP and _is_bare(case, f"load.inclination_{axis}"):
            yield (
                f"load.inclination_{axis} = {value:g} is read as horizontal over vertical force, which leans by "
                f'{math.degrees(math.atan(abs(value))):.0f}°. If it is a percentage, write "{value:g} %"; '
                f"if it is in degrees, give {math.tan(math.radians(value)):.3g}."
            )


def _without_number(path: str) -> str:
    return f"{path.partition('.')[0]}.{path.rpartition('.')[2]}" if "." in path else path


def _typed_value(case: Case, path: str) -> object:
    table, index, key = read_path(path)
    return case.given(table, index or 0).get(key)


def _unit_of(case: Case, path: str) -> str:
    return written_unit(_typed_value(case, path))


def _is_bare(case: Case, path: str) -> bool:
    return _typed_value(case, path) is not None and not _unit_of(case, path)


def _has_us_units(case: Case) -> bool:
    strengths = ("concrete.fc", "concrete.fct", *(f"{name}.fy" for name, _ in named_parts("reinforcement", case.zones)))
    return case.units == "us" or any(_unit_of(case, path) in ("psi", "ksi") for path in strengths)


def _may_be_from_resultants(case: Case) -> bool:
    """Return whether the eccentricities and inclinations may come from the moments and shears of a saved case."""
    return case.loading.force is not None and is_filled_in(case.given("concrete"))
