"""The columns of a table of tests, and the names that laboratories give them."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from fcloc.core.reading.keys import fold
from fcloc.core.reading.units import UNITS, unit_name

# Each column's kind of quantity, and the key of the case that it gives.
COLUMNS = {
    "id": ("text", ""),
    "series": ("text", ""),
    "failure_load": ("force", ""),
    "bearing_stress": ("stress", ""),
    "height": ("length", "block.height"),
    **{
        f"{part}_{key}": ("length", f"{part}.{key}")
        for part in ("block", "plate")
        for key in ("length", "width", "diameter")
    },
    **{key: ("length", f"plate.{key}") for key in ("x", "y")},
    **{key: ("stress", f"concrete.{key}") for key in ("fc", "fct", "fc_cube")},
    "fct_split": ("stress", ""),
    "density": ("density", "concrete.density"),
    **{key: ("ratio", f"reinforcement.{key}") for key in ("ratio_x", "ratio_y")},
    "fy": ("stress", "reinforcement.fy"),
    **{key: ("length", f"reinforcement.{key}") for key in ("depth", "core_length", "core_width")},
    **{key: ("text", f"model.{key}") for key in ("state", "plate_contact", "base_contact")},
}
LABELS, OUTCOMES = ("id", "series"), ("failure_load", "bearing_stress")
# A specimen needs one choice from each line.
NEEDED = (
    (("block_length", "block_width"), ("block_diameter",)),
    (("plate_length", "plate_width"), ("plate_diameter",)),
    (("height",),),
    (("fc",), ("fc_cube",)),
    (("failure_load",), ("bearing_stress",)),
)
UNIT_NAMES = {unit_name(unit) for table in UNITS.values() for unit in table}

_OWN_NAMES = {name.replace("_", ""): name for name in COLUMNS if name != "fct_split"} | {
    key.replace(".", "").replace("_", ""): name for name, (_, key) in COLUMNS.items() if key
}
_WIDE_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_BLOCK, _PLATE = "(block|specimen|prism|sample)", "((bearing|loading|load|steel)?plate|punch|loadedarea)"
_MEASURED = "(test|exp|obs|meas|measured|experimental)"
_AGE = r"(28(d|days?)?)?"
# Names with one meaning, in lower case and without spaces or punctuation.
_KIN = {
    "id": "(specimen|sample|test)(id|no|nr|name|number|label|mark|ref)?|name|label|mark|designation|no|nr|probe",
    "series": "(test)?(series|group|batch)(id|no|name)?|serie",
    "failure_load": f"[fpn](u|ult|max|fail|failure){_MEASURED}?|[fpn]{_MEASURED}|bruchlast"
    f"|{_MEASURED}?(ultimate|ult|failure|peak|max|maximum|collapse|breaking)(load|force){_MEASURED}?"
    f"|{_MEASURED}load|loadatfailure",
    "bearing_stress": f"(ultimate|{_MEASURED})?bearing(strength|stress|pressure)(atfailure)?"
    f"|(fcloc|qu|fbu){_MEASURED}?",
    "height": f"h|{_BLOCK}(h|height)|heighth|cylinderheight|h{_BLOCK}|heightof{_BLOCK}",
    "block_length": f"{_BLOCK}(l|length)|(l|length(of)?){_BLOCK}",
    "block_width": f"{_BLOCK}(b|w|width|breadth)|(b|w|width(of)?){_BLOCK}",
    "block_diameter": f"({_BLOCK}|cylinder)(d|dia|diam|diameter|ø)|(d|ø|diameter(of)?)({_BLOCK}|cylinder)",
    "plate_length": f"{_PLATE}(a|l|length)|(a|l|length(of)?){_PLATE}",
    "plate_width": f"{_PLATE}(b|w|width|breadth)|(b|w|width(of)?){_PLATE}",
    "plate_diameter": f"{_PLATE}(d|dia|diam|diameter|ø)|(d|ø|diameter(of)?){_PLATE}",
    "fc": f"(f'c|fc'|fc)(m|mean)?(cyl|cylinder|prism)?{_MEASURED}?{_AGE}|fcyl|fpr"
    "|(mean)?(concrete)?(cylinder|prism)(compressive)?strength|(mean)?(concrete)?compressivestrength(f'c|fc'|fcm?)?",
    "fc_cube": f"(fcum?|fcm?cube|fcube)(150)?{_AGE}|(mean)?(concrete)?cube(compressive)?strength(fcu)?|rcm",
    "fct": "fctm|ft|ftm|f't|ft'|(mean)?(direct|axial|concrete)?tensilestrength",
    "fct_split": "(fctm?|ft|f)(sp|spl|split)|split(ting|cylinder)?(tensile)?strength",
    "density": "(concrete|dry)density|unitmass",
    "ratio_x": "(rho|ρ|mu|μ)s?x",
    "ratio_y": "(rho|ρ|mu|μ)s?y",
    "fy": "fym|fsy|(steel)?yield(strength|stress)",
}
_KIN_PATTERNS = {name: re.compile(pattern) for name, pattern in _KIN.items()}
# Names that papers use in several senses, the likeliest first. They are only ever suggested.
GUESSES = {
    "plate_length": ("a", "a1", "lp", "ap", "l1", "c1", "c", "Plate", "plate", "Plate size", "plate size"),
    "plate_width": ("b1", "bp", "wp", "c2", "b"),
    "plate_diameter": ("dp", "d1", "d"),
    "block_length": ("L", "Length", "length", "l", "A", "a2", "Side", "side", "Size", "size"),
    "block_width": ("B", "W", "Width", "width", "w", "b2", "b"),
    "block_diameter": ("D", "Diameter", "diameter", "Ø", "d"),
    "height": ("H", "h", "Depth", "T", "t"),
    "fc": ("fck", "Strength", "strength", "Rb"),
    "failure_load": ("P", "F", "N", "Load", "load", "Force", "force", "fu"),
    "bearing_stress": ("fb", "q", "σ", "Stress", "stress"),
    "x": ("e", "ex", "Eccentricity", "eccentricity"),
    "y": ("ey",),
}


class Certainty(IntEnum):
    KIN = 1
    OWN_NAME = 2
    MAPPED = 3


@dataclass(frozen=True)
class Meaning:
    column: str
    unit: str
    certainty: Certainty


def lacking(names: Collection[str]) -> list[tuple[tuple[str, ...], ...]]:
    """The lines of NEEDED that these columns do not meet."""
    return [choices for choices in NEEDED if not any(all(name in names for name in choice) for choice in choices)]


@lru_cache(maxsize=4096)
def readings(title: str) -> tuple[tuple[str, str], ...]:
    """The ways to read a title as a name and a unit: "fc [MPa]", "fc (MPa)", "fc, MPa" or "fc_MPa"."""
    title = " ".join(title[:80].translate(_WIDE_BRACKETS).split()).lstrip("# ")
    splits = [(title, "")]
    for pattern in (r"(.*?) ?[\[(](?:in (?=\w))?(.*)[\])]", r"(.*\S) ?[\[(]([^\[(]*)[\])]"):
        if bracketed := re.fullmatch(pattern, title):
            splits.append((bracketed[1], bracketed[2].strip()))
    splits += [
        (title[: m.start()].strip(), title[m.end() :])
        for m in re.finditer(r" in |[,_/ ] ?", title)
        if unit_name(title[m.end() :]) in UNIT_NAMES
    ]
    return tuple(splits)


def bare_name(title: str) -> str:
    """The title without its unit."""
    return next((name for name, unit in readings(title) if unit_name(unit) in UNIT_NAMES), readings(title)[0][0])


@lru_cache(maxsize=4096)
def meaning_of(title: str) -> Meaning | None:
    found = []
    for name, unit in readings(title):
        if column := _OWN_NAMES.get(re.sub(r"[_.]", "", fold(name))):
            found.append(Meaning(column, unit, Certainty.OWN_NAME))
        elif (column := _kin(name, unit)) and (name != "fu" or unit):  # a bare fu may be the steel's strength
            found.append(Meaning(column, unit, Certainty.KIN))
    # "fc,m" is fcm and not fc in metres, but "fc_MPa" is fc.
    return max(found, key=lambda own: (_unit_suits(own.unit, own.column), own.certainty), default=None)


def _kin(name: str, unit: str) -> str | None:
    plain = unicodedata.normalize("NFKC", re.sub("[’′´`‘ʹ]", "'", name)).lower()
    plain = re.sub(r"[\s_.,:\-–()\[\]{}]", "", plain)
    column = next((column for column, pattern in _KIN_PATTERNS.items() if pattern.fullmatch(plain)), None)
    if column and unit_name(unit) in UNIT_NAMES and not _unit_suits(unit, column):
        return None
    return column


def _unit_suits(unit: str, column: str) -> bool:
    return not unit.strip("-–") or unit_name(unit) in map(unit_name, UNITS.get(COLUMNS[column][0], ()))
