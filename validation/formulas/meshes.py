"""The gain from welded meshes, which SP 63 and Rak and Bondar write in one form."""

from dataclasses import replace

from fcloc.core.case import Case
from fcloc.validation.formulas.evaluation import Evaluation, line


def core_factor(case: Case, plain: Evaluation) -> float:
    """φs = √(A_core/Ac0), with the core no larger than Ac1."""
    steel = case.reinforcement
    core = steel.core_length * steel.core_width if steel else 0.0
    return min(core / case.plate.area, plain.area.ratio) ** 0.5


def with_meshes(case: Case, plain: Evaluation, efficiency: float, phi_s: float, gamma_s: float) -> Evaluation:
    """f + efficiency·φs·ρxy·fy, at most 2 f. `gamma_s` divides fy in the design stress alone."""
    steel, fc = case.reinforcement, case.concrete.fc
    if steel is None or not case.reinforced or plain.omega is None or plain.design_stress is None:
        return plain
    ratio = steel.ratio_x + steel.ratio_y
    gain = efficiency * phi_s * ratio * steel.fy
    omega = min(plain.omega + gain / fc, 2 * plain.omega)
    stress = min(plain.design_stress + gain / gamma_s, 2 * plain.design_stress)
    limit = plain.design_stress * gamma_s / (efficiency * phi_s * steel.fy)
    working = (
        line("Δ = φ0·φs·ρxy·fy", "{}·{}·{}·{}", (efficiency, phi_s, ratio, steel.fy), gain, "MPa"),
        line("ω with meshes = min(ω + Δ/fc, 2ω)", "min({} + {}/{}, 2·{})", (plain.omega, gain, fc, plain.omega), omega),
        line(
            "design stress with meshes = min(f + Δ/γs, 2f)",
            "min({} + {}/{}, 2·{})",
            (plain.design_stress, gain, gamma_s, plain.design_stress),
            stress,
            "MPa",
        ),
        line(
            "useful limit of ρxy = f·γs/(φ0·φs·fy)",
            "{}·{}/({}·{}·{})",
            (plain.design_stress, gamma_s, efficiency, phi_s, steel.fy),
            limit,
        ),
    )
    return replace(
        plain,
        omega=omega,
        design_stress=stress,
        governed_by="the cap of twice the plain strength" if omega == 2 * plain.omega else plain.governed_by,
        working=plain.working + working,
        notes=(*plain.notes, "The meshes count, both directions together. The depth of their zone is not checked."),
        factors={**plain.factors, "gamma_s": gamma_s},
    )
