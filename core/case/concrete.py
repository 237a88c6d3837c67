"""The concrete: its strengths in MPa, its density in kg/m³, its strength class, and its effective strengths."""

import itertools
import math
import re
import reprlib
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from fcloc.core.arrays import Array
from fcloc.core.case.key_specs import KEY_SPECS, STRENGTH_RANGE, read_key, read_values, spec_of
from fcloc.core.errors import InputError
from fcloc.core.reading.document import Document
from fcloc.core.reading.formatting import as_typed

# Concrete below this density is lightweight: EN 1992-1-1:2004, 11.1.1.
LIGHTWEIGHT_LIMIT = 2200.0
# EN 206: cylinder strength to cube strength.
CLASSES = {
    "c": {8: 10, 12: 15, 16: 20, 20: 25, 25: 30, 30: 37, 35: 45, 40: 50}
    | {45: 55, 50: 60, 55: 67, 60: 75, 70: 85, 80: 95, 90: 105, 100: 115},
    "lc": {8: 9, 12: 13, 16: 18, 20: 22, 25: 28, 30: 33, 35: 38}
    | {40: 44, 45: 50, 50: 55, 55: 60, 60: 66, 70: 77, 80: 88},
}
_AUSTRALIAN_RANGE = (20, 100)
# The relative tolerance for a number that has been through a spreadsheet, which keeps 15 digits.
LAST_DIGITS = 1e-13
CYLINDER_OVER_CUBE = 0.8
# The codes whose grades are named by the characteristic cube strength in MPa.
CHINA, RUSSIA, INDIA = "GB 50010", "SP 63", "IS 456"
_LETTERS = {"c": CHINA, "b": RUSSIA, "m": INDIA}
_PREFIXES = {CHINA: ("gb", "jtg"), RUSSIA: ("sp", "snip"), INDIA: ("is",)}
GRADES: dict[str, tuple[float, ...]] = {
    CHINA: tuple(range(15, 85, 5)),
    RUSSIA: (3.5, 5, 7.5, 10, 12.5, 15, 20, 22.5, 25, 27.5, *range(30, 65, 5), 70, 80, 90, 100),
    INDIA: tuple(range(10, 105, 5)),
}
# The Soviet marks that IS 456 has too, other than those too weak for a bearing.
SOVIET_TOO = (50, 75)
# From a mark, a mean in kgf/cm², to a class: the 5 % fractile at the standard scatter of 13.5 %.
_CLASS_OVER_MARK = 0.0980665 * (1 - 1.64 * 0.135)
_FROM_CYRILLIC = str.maketrans("\N{CYRILLIC SMALL LETTER VE}\N{CYRILLIC SMALL LETTER ES},", "bc.")
_CYRILLIC_M = "\N{CYRILLIC SMALL LETTER EM}"
# A cube strength that is given alone sets fc, so it is read like fc, with limits that keep fc in range.
_CUBE_ALONE = replace(KEY_SPECS["concrete"]["fc"], limits=(2 * STRENGTH_RANGE[0], STRENGTH_RANGE[1]))

Stress = TypeVar("Stress", float, Array)


@dataclass(frozen=True)
class EffectiveStrengths(Generic[Stress]):
    """The strengths in MPa that the plastic model takes, for one case or as arrays over many cases."""

    fc: Stress
    fct: Stress

    @property
    def ratio(self) -> Stress:
        """Return the tensile over the compressive strength, χ."""
        return self.fct / self.fc


def effective_strengths(
    fc: Stress, fct: Stress, fc_factor: Stress, fct_factor: Stress, fctd: Stress
) -> EffectiveStrengths[Stress]:
    """Return the effective strengths. The factors are those of `Concrete.factors`, which include the design basis.

    On the design basis `fct_factor` is 0, and on the given basis `fctd` is 0.
    """
    return EffectiveStrengths(fc_factor * fc, fct_factor * fct + fctd)


@dataclass(frozen=True)
class Grade:
    """A national grade, named by its characteristic cube strength `cube` in MPa.

    `prefixed` says whether its name states its country, as in "GB C30".
    """

    code: str
    cube: float
    prefixed: bool


def cylinder_strength(cube: float) -> float:
    """Return 0.8 times a cube strength, without the rounding error that the plain product may have."""
    return cube * (10 * CYLINDER_OVER_CUBE) / 10


def read_grade(name: object) -> Grade | None:
    """Read a national grade, or return None if the name has another form.

    A bare "C30" is a class of EN 206, so call this only for names that EN 206 lacks.
    """
    text = "".join(str(name).lower().split()).translate(_FROM_CYRILLIC)
    match = re.fullmatch(rf"(gb|jtg|sp|snip|is|)-?([cbm{_CYRILLIC_M}])-?(\d{{1,4}}(?:\.\d)?)", text)
    if match is None:
        return None
    prefix, letter, number = match[1], match[2], float(match[3])
    if letter == _CYRILLIC_M or (letter == "m" and number >= 100 and (prefix, number) != ("is", 100)):
        indian = ' For IS 456\'s grade write "IS M100".' if number == 100 else ""
        raise InputError(
            f"concrete.class: M{number:g} is a Soviet mark, a mean cube strength in kgf/cm², and no grade in MPa. "
            f"It corresponds to about B{_CLASS_OVER_MARK * number:.3g}: give the nearest class B below that.{indian}"
        )
    code = _LETTERS[letter]
    if prefix not in ("", *_PREFIXES[code]) or (letter == "c" and not prefix and number not in GRADES[code]):
        return None
    if number not in GRADES[code]:
        known = ", ".join(f"{letter.upper()}{cube:g}" for cube in GRADES[code])
        raise InputError(
            f"concrete.class: {letter.upper()}{number:g} is no grade of {code}. Give fc_cube, or one of {known}."
        )
    return Grade(code, number, bool(prefix))


@dataclass(frozen=True)
class Concrete:
    """The concrete of a case. `assumed` holds the keys that the user left out and that follow from the others."""

    fc: float
    fct: float
    fc_cube: float
    nu_c: float
    nu_t: float
    density: float
    assumed: frozenset[str] = field(default=frozenset(), compare=False)
    strength_class: str | None = field(default=None, compare=False)
    design_factor: float | None = None  # fcd/fck, on the design basis
    fctd: float = 0.0  # that of the model on the design basis, and otherwise 0

    @property
    def factors(self) -> tuple[float, float]:
        """Return the total factors on fc and on fct. The design basis takes `fctd` in place of fct."""
        return (self.nu_c, self.nu_t) if self.design_factor is None else (self.nu_c * self.design_factor, 0.0)

    @property
    def yardstick(self) -> tuple[str, float]:
        """Return the name and the value of the strength in whose multiples a bound is shown."""
        return ("fc", self.fc) if self.design_factor is None else ("fcd", self.design_factor * self.fc)

    @property
    def effective_fc(self) -> float:
        """Return the compressive strength that the bounds take, in MPa."""
        return self._effective.fc

    @property
    def effective_fct(self) -> float:
        """Return the tensile strength that the bounds take, in MPa."""
        return self._effective.fct

    @property
    def effective_ratio(self) -> float:
        """Return the effective fct over the effective fc, χ."""
        return self._effective.ratio

    @property
    def _effective(self) -> EffectiveStrengths[float]:
        return effective_strengths(self.fc, self.fct, *self.factors, self.fctd)

    @property
    def grade(self) -> Grade | None:
        """Return the national grade, if the class is one."""
        return _national_grade(self.strength_class) if self.strength_class else None

    @property
    def lightweight(self) -> bool:
        """Return whether the density is below 2200 kg/m³."""
        return self.density < LIGHTWEIGHT_LIMIT

    @property
    def fct_is_mean(self) -> bool:
        """Return whether fct was assumed, for this case or for the saved result that it was read from."""
        if "fct" in self.assumed:
            return True
        mean = mean_tensile_strength(self.fc) * lightweight_tension_factor(self.density)
        # For fc = 27 the mean is 2.7, which somebody may also have typed.
        return self.fct == mean or (has_many_digits(self.fct) and math.isclose(self.fct, mean, rel_tol=LAST_DIGITS))


def has_many_digits(value: float) -> bool:
    """Return whether a number has more digits than a person would type."""
    return float(f"{value:.9g}") != value


def mean_tensile_strength(fck: float) -> float:
    """Return fctm of EN 1992-1-1:2004, table 3.1."""
    return 0.30 * fck ** (2 / 3) if fck <= 50 else 2.12 * math.log(1 + (fck + 8) / 10)


def lightweight_tension_factor(density: float) -> float:
    """Return η1 of EN 1992-1-1:2004, eq. 11.1."""
    return 0.4 + 0.6 * min(density, LIGHTWEIGHT_LIMIT) / LIGHTWEIGHT_LIMIT


def read_concrete(table: Document) -> Concrete:
    """Read the [concrete] table, and assume the strengths that it leaves out."""
    assumed = frozenset(key for key in ("fct", "fc_cube") if key not in table)
    if "class" in table:
        grade = _national_grade(table["class"])
        # A saved case keeps its national grade beside the fc that follows from it.
        if "fc" in table and not (grade and table["fc"] == cylinder_strength(grade.cube)):
            raise InputError("concrete.class: given beside fc. Keep one of the two.")
        table = {**_class_strengths(table["class"], "density" in table), **table}
    if "fc" not in table and "fc_cube" in table:
        cube = _CUBE_ALONE.read(table["fc_cube"], "concrete.fc_cube")
        table, assumed = {"fc": cylinder_strength(cube), **table}, assumed | {"fc"}
    if "fc" not in table:
        raise InputError('concrete.fc: missing. Give fc, fc_cube, or a class such as "C30/37".')
    fc, values = read_key(table, "concrete", "fc"), read_values(table, "concrete")
    fct = table.get("fct", mean_tensile_strength(fc) * lightweight_tension_factor(values["density"]))
    concrete = Concrete(
        fc=fc,
        fct=read_key(table, "concrete", "fct", fct),
        fc_cube=read_key(table, "concrete", "fc_cube", fc / CYLINDER_OVER_CUBE),
        assumed=assumed,
        strength_class=table.get("class"),
        **values,
    )
    if concrete.fct >= fc:
        raise InputError(
            f"concrete.fct: {as_typed(concrete.fct, 'stress')} is not below fc = {as_typed(fc, 'stress')}. "
            "Give a tensile strength less than fc; a tenth is usual."
            + replace(spec_of("concrete.fct"), likely=(0.03 * fc, 0.3 * fc)).unit_hint(fct, concrete.fct)
        )
    if concrete.effective_fct >= concrete.effective_fc:
        raise InputError("concrete.nu_t: nu_t·fct is not below nu_c·fc. Lower nu_t or raise nu_c.")
    return concrete


def _european_class(name: object) -> tuple[str, int] | None:
    """Return the series and the cylinder strength of a class of EN 206, or None."""
    match = re.fullmatch(r"(l?c)(\d{1,3})(?:[/-](\d{1,3}))?", "".join(str(name).lower().split()))
    cube = CLASSES[match[1]].get(int(match[2])) if match else None
    return (match[1], int(match[2])) if match and cube and int(match[3] or cube) == cube else None


def _australian_class(name: object) -> float | None:
    """Return the cylinder strength of a normal or special class of AS 3600, such as N32 or S65, or None."""
    match = re.fullmatch(r"(?:as)?[ns]-?(\d{2,3})", "".join(str(name).lower().split()))
    return float(match[1]) if match and _AUSTRALIAN_RANGE[0] <= int(match[1]) <= _AUSTRALIAN_RANGE[1] else None


def australian_cube_strength(fc: float) -> float:
    """Return a cube strength for a class of AS 3600, which states none.

    It is fc/0.8, or the value interpolated between the classes of EN 206 where that is lower.
    """
    for (low, low_cube), (high, high_cube) in itertools.pairwise(CLASSES["c"].items()):
        if low <= fc <= high:
            return min(fc / CYLINDER_OVER_CUBE, low_cube + (high_cube - low_cube) * (fc - low) / (high - low))
    return fc / CYLINDER_OVER_CUBE


def _national_grade(name: object) -> Grade | None:
    return None if _european_class(name) else read_grade(name)


def _class_strengths(name: object, has_density: bool) -> dict[str, float]:
    if grade := _national_grade(name):
        return {"fc": cylinder_strength(grade.cube), "fc_cube": grade.cube}
    if fc := _australian_class(name):
        return {"fc": fc, "fc_cube": australian_cube_strength(fc)}
    if (european := _european_class(name)) is None:
        known = ", ".join(f"C{fck}/{fck_cube}" for fck, fck_cube in CLASSES["c"].items())
        raise InputError(
            f"concrete.class: {reprlib.repr(name)} is not a class of EN 206. Give fc, a national grade such as B25, "
            f"M25, GB C30 or N32, a lightweight class such as LC30/33, or one of {known}."
        )
    series, fck = european
    if series == "lc" and not has_density:
        raise InputError("concrete.density: missing for a lightweight class. Give it, such as 1800.")
    return {"fc": float(fck), "fc_cube": CLASSES[series][fck]}
