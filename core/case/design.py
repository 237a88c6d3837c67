"""The design basis: EN 1992-1-1:2023's design strengths, and the tensile strength fctd, which is 0 by default."""

from dataclasses import replace

from fcloc.core.case.concrete import Concrete, lightweight_tension_factor, mean_tensile_strength
from fcloc.core.case.key_specs import spec_of
from fcloc.core.case.model import Model
from fcloc.core.case.parts import CaseParts
from fcloc.core.case.reinforcement import Reinforcement
from fcloc.core.errors import InputError
from fcloc.core.reading.document import Document
from fcloc.core.reading.formatting import as_typed, plain_digits
from fcloc.core.reading.units import UNITS

_SHOWN_IN_KPA = 0.1  # MPa: a smaller fctd is shown in kPa
_FRACTILE = 0.7  # fctk,0.05 over fctm: EN 1992-1-1:2004, table 3.1


def fctd_text(fctd: float, system: str = "si") -> str:
    """Return a text such as "fctd = 1 kPa" for a value in MPa, in "si" or "us" units."""
    unit = "psi" if system == "us" else "kPa" if fctd < _SHOWN_IN_KPA else "MPa"
    return f"fctd = {plain_digits(fctd / UNITS['stress'][unit], 5)} {unit}" if fctd else "fctd = 0"


def design_notice(fctd: float | None, system: str = "si") -> str:
    """Return the notice for bounds on the design basis. `fctd` is None for a table whose rows differ in it."""
    if fctd == 0:
        tension = "no tension"
    else:
        tension = f"the tensile strength {'fctd of each row' if fctd is None else fctd_text(fctd, system)}"
    return (
        f"These numbers bound a rigid, perfectly plastic model on design strengths, with {tension}. They leave to the "
        "engineer: the anchorage of the steel, cracking, detailing, and the weakening of cracked concrete."
    )


def plain_concrete_fctd(case: CaseParts) -> float:
    """Return fctk,0.05/γc in MPa, which is the largest design tensile strength of this concrete without fibres."""
    fctm = mean_tensile_strength(case.concrete.fc) * lightweight_tension_factor(case.concrete.density)
    return _FRACTILE * fctm / case.model.gamma_c


def brittleness_factor(fck: float) -> float:
    """Return ηcc of EN 1992-1-1:2023, eq. 5.4."""
    return float(min(1.0, (40 / fck) ** (1 / 3)))


def on_basis(
    model: Model, concrete: Concrete, zones: tuple[Reinforcement, ...]
) -> tuple[Concrete, tuple[Reinforcement, ...]]:
    """Return the concrete and the zones with the factors that the model's basis puts on their strengths."""
    if not model.design:
        return concrete, zones
    factor = brittleness_factor(concrete.fc) * model.k_tc / model.gamma_c
    concrete = replace(concrete, design_factor=factor, fctd=model.fctd)
    return concrete, tuple(replace(zone, factor=1 / model.gamma_s) for zone in zones)


def require_fctd_below_fcd(concrete: Concrete, typed: object) -> None:
    """Check that the design tensile strength is below the compressive one. `typed` is fctd as it was given."""
    fctd, fcd = concrete.fctd, concrete.effective_fc
    if fctd >= fcd:
        name = "fcd" if concrete.nu_c == 1 else "nu_c·fcd"
        raise InputError(
            f"model.fctd: {as_typed(fctd, 'stress')} is not below {name} = {as_typed(fcd, 'stress', 4)}. "
            f"Give a smaller tensile strength; plain concrete has less than a tenth of {name}."
            + replace(spec_of("model.fctd"), likely=(0.0, 0.3 * fcd)).unit_hint(typed, fctd)
        )


def design_values(case: CaseParts) -> Document:
    """Return the factors and the design strengths in MPa, for a result.

    The bounds take nu_c·fcd, and `fct`, which is the model's fctd. `fyd` has an entry for each zone.
    """
    model, concrete = case.model, case.concrete
    eta_cc = brittleness_factor(concrete.fc)
    return {
        "eta_cc": eta_cc,
        "k_tc": model.k_tc,
        "gamma_c": model.gamma_c,
        "gamma_s": model.gamma_s,
        "nu_c": concrete.nu_c,
        "fcd": eta_cc * model.k_tc * concrete.fc / model.gamma_c,
        "fct": concrete.fctd,
        "fyd": [zone.fy / model.gamma_s for zone in case.zones],
    }
