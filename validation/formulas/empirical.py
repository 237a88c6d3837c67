"""Formulas from the research literature."""

import numpy as np

from fcloc.core.case import Case
from fcloc.core.case.concrete import lightweight_tension_factor
from fcloc.validation.formulas import areas
from fcloc.validation.formulas.eastern_codes import OUR_FACTORS, normal_weight_only, uneven_design
from fcloc.validation.formulas.evaluation import Area, Evaluation, design, line
from fcloc.validation.formulas.meshes import core_factor, with_meshes

# Venckevičius's table: ρ at a height of half the smaller side, by R. From a height of one side on, it is 1.
_SQUAT = {2: 1.40, 4: 1.30, 8: 1.00, 16: 0.80, 32: 0.75, 60: 0.65}


def height_factor(area_ratio: float, relative_height: float) -> float:
    """Venckevičius's ρ, linear between the entries of his table and constant beyond them."""
    squat = np.interp(area_ratio, list(_SQUAT), list(_SQUAT.values()))
    return float(np.interp(relative_height, (0.5, 1), (squat, 1)))


def venckevicius(
    case: Case, area: Area | None = None, *, gamma_c: float = 1.5, constant: float = 4.5, stress_ratio: float = 1.0
) -> Evaluation:
    """Venckevičius (2005), eq. 10. Normal weight, R up to 60, heights from half the smaller side."""
    area, block, chi = area or areas.symmetric(case), case.block, case.concrete.fct / case.concrete.fc
    ratio, height = min(area.ratio, 60), block.height / min(block.length, block.width)
    rho = height_factor(ratio, height)
    omega = rho * (1 + constant * chi * (ratio ** (2 / 3) - 1))
    working = (
        line("ρ = table(R, h/b)", "table({}, {})", (ratio, height), rho),
        line("ω = ρ·(1 + c·fct/fc·(R^⅔ − 1))", "{}·(1 + {}·{}·({}^⅔ − 1))", (rho, constant, chi, ratio), omega),
        *uneven_design(case, omega, gamma_c, stress_ratio),
    )
    outside = (
        *normal_weight_only(case),
        *["R is above 60, so ω is given for R = 60"] * (area.ratio > 60 * (1 + 1e-9)),
        *["the height is below half the smaller side"] * (height < 0.5 * (1 - 1e-9)),
    )
    notes = (
        "His constant of 4.5 is a minimum; the mean is 6.15. Our reading of ρ is linear between his entries.",
        OUR_FACTORS,
        *["His tests reach a height of four sides only."] * (height > 4),
    )
    factors = {"gamma_c": gamma_c, "constant": constant}
    return Evaluation(omega, area, area.governed_by, working[-1].result, working, notes, outside, factors)


def rak_bondar(
    case: Case,
    area: Area | None = None,
    *,
    gamma_c: float = 1.5,
    gamma_s: float = 1.15,
    phi_s: float | None = None,
    psi_s: float | None = None,
) -> Evaluation:
    """Rak and Bondar, eqs. 2, 3 and 5, and 6 to 8 for meshes. ψ below 1, densities of 1300 to 1800 kg/m³."""
    area, concrete = area or areas.symmetric(case), case.concrete
    # A default fct is that of lightweight concrete already.
    eta = 1.0 if "fct" in concrete.assumed else lightweight_tension_factor(concrete.density)
    psi = eta * concrete.fct / concrete.fc * (area.ratio**0.5 - 1)
    omega = 1 + 9.5 * psi
    working = (
        line(
            "flct = fct·(0.4 + 0.6ρ/2200), unless fct is flctm", "{}·{}", (concrete.fct, eta), eta * concrete.fct, "MPa"
        ),
        line("ψ = flct/flc·(√R − 1)", "{}/{}·(√{} − 1)", (eta * concrete.fct, concrete.fc, area.ratio), psi),
        line("ω = 1 + 9.5ψ", "1 + 9.5·{}", (psi,), omega),
        design(omega, "flc/γc", "{}/{}", (concrete.fc, gamma_c), concrete.fc / gamma_c),
    )
    outside = (
        *["it is for densities of 1300 to 1800 kg/m³"] * (not 1300 <= concrete.density <= 1800),
        *["ψ is not below 1"] * (psi >= 1),
    )
    notes = (
        "The root in ψ is restored from SNB's formula, on which they build.",
        OUR_FACTORS,
        *["The paper does not define φs. Our default is √(A_core/Ac0), as in SP 63."] * (case.reinforced and not phi_s),
    )
    plain = Evaluation(omega, area, area.governed_by, working[-1].result, working, notes, outside, {"gamma_c": gamma_c})
    efficiency = 2.5 if psi_s is None else (5 + psi_s) / (1 + 4.5 * psi_s)
    return with_meshes(case, plain, efficiency, phi_s or core_factor(case, plain), gamma_s)


def _power_law(case: Case, area: Area | None, factor: float, root: str, note: str) -> Evaluation:
    area = area or areas.whole_section(case)
    omega, lead = factor * area.ratio ** {"√": 1 / 2, "∛": 1 / 3}[root], f"{factor:g}·" * (factor != 1)
    stress = design(omega, "fc", "{}", (case.concrete.fc,), case.concrete.fc)
    working = (line(f"ω = {lead}{root}R", lead + root + "{}", (area.ratio,), omega), stress)
    notes = (note, "It has no partial factor, so its load is a strength and no design value.")
    return Evaluation(omega, area, area.governed_by, stress.result, working, notes)


def bauschinger(case: Case, area: Area | None = None) -> Evaluation:
    """Bauschinger (1876), as eq. 1 of Ivković and Aćić (1979)."""
    return _power_law(case, area, 1, "∛", "Ivković and Aćić find that it fits plane stress only.")


def morsch(case: Case, area: Area | None = None) -> Evaluation:
    """Mörsch (1923), as eq. 2 of Ivković and Aćić (1979)."""
    return _power_law(case, area, 1, "√", "Ivković and Aćić find that it fits triaxial states, and not thin walls.")


def yugoslav(case: Case, area: Area | None = None) -> Evaluation:
    """The Yugoslav code of the time, as eq. 3 of Ivković and Aćić (1979)."""
    return _power_law(case, area, 1.4, "√", "Ivković and Aćić's tests reject it as too high.")
