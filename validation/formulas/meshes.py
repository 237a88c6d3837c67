"""The gain from welded meshes, which SP 63 and Rak and Bondar write in one form."""

from collections.abc import Iterator
from dataclasses import replace

from fcloc.core.case import Case
from fcloc.core.case.geometry import FLUSH
from fcloc.validation.formulas.evaluation import Evaluation, line


def meshes_count(case: Case) -> bool:
    """Whether there is steel, and its core covers the plate."""
    steel, plate = case.reinforcement, case.plate
    if steel is None or not case.reinforced:
        return False
    return min(steel.core_length / plate.length, steel.core_width / plate.width) >= 1 - FLUSH


def mesh_warnings(case: Case) -> Iterator[str]:
    """What a formula that counts meshes presumes of them, where the case does not bear it out."""
    steel, plate = case.reinforcement, case.plate
    if steel is None or not case.reinforced:
        return
    if not meshes_count(case):
        yield (
            f"The meshes are not counted: their core must cover the plate. core_length × core_width is "
            f"{steel.core_length:g} × {steel.core_width:g} mm, and the plate needs {plate.length:g} × {plate.width:g}."
        )
        return
    if assumed := [key for key in ("core_length", "core_width", "depth") if key in steel.assumed]:
        yield (
            f"The meshes are taken to fill the block, which gives their largest gain. If they do not, "
            f"give the reinforcement's {', '.join(assumed)}."
        )
    needed = min(2 * max(plate.length, plate.width), case.block.height)
    if steel.depth < needed * (1 - FLUSH):
        yield (
            f"The meshes count in full, though their depth is only {steel.depth:g} mm. SP 63, as recalled, "
            f"asks for {needed:g} mm: twice the plate's longer side, or the block's height."
        )
    if max(steel.ratio_x, steel.ratio_y) > 1.5 * min(steel.ratio_x, steel.ratio_y) * (1 + FLUSH):
        yield (
            "ratio_x and ratio_y count by their sum, though one is over 1.5 times the other, "
            "which SP 63, as recalled, does not allow in a mesh."
        )


def core_factor(case: Case, plain: Evaluation) -> float:
    """φs = √(A_core/Ac0), with the core no larger than Ac1."""
    steel = case.reinforcement
    core = steel.core_length * steel.core_width if steel else 0.0
    return float(min(core / case.plate.area, plain.area.ratio) ** 0.5)


def with_meshes(
    case: Case, plain: Evaluation, efficiency: float, phi_s: float, gamma_s: float, uneven: float = 1.0
) -> Evaluation:
    """f + efficiency·φs·ρxy·fy, at most 2 f. `gamma_s` and SP 63's ψ, `uneven`, enter the design stress alone."""
    steel, fc, plain_stress = case.reinforcement, case.concrete.fc, plain.design_stress
    if steel is None or not meshes_count(case) or plain.omega is None or plain_stress is None:
        return plain
    ratio = steel.ratio_x + steel.ratio_y
    gain = efficiency * phi_s * ratio * steel.fy
    omega = min(plain.omega + gain / fc, 2 * plain.omega)
    stress = min(plain_stress + uneven * gain / gamma_s, 2 * plain_stress)
    limit = plain_stress * gamma_s / (uneven * efficiency * phi_s * steel.fy)
    psi, psi_value = ("", "") if uneven == 1 else ("ψ·", f"{uneven:g}·")
    working = (
        line("Δ = φ0·φs·ρxy·fy", "{}·{}·{}·{}", (efficiency, phi_s, ratio, steel.fy), gain, "MPa"),
        line("ω with meshes = min(ω + Δ/fc, 2ω)", "min({} + {}/{}, 2·{})", (plain.omega, gain, fc, plain.omega), omega),
        line(
            f"design stress with meshes = min(f + {psi}Δ/γs, 2f)",
            "min({} + " + psi_value + "{}/{}, 2·{})",
            (plain_stress, gain, gamma_s, plain_stress),
            stress,
            "MPa",
        ),
        line(
            f"useful limit of ρxy = f·γs/({psi}φ0·φs·fy)",
            "{}·{}/(" + psi_value + "{}·{}·{})",
            (plain_stress, gamma_s, efficiency, phi_s, steel.fy),
            limit,
        ),
    )
    return replace(
        plain,
        omega=omega,
        design_stress=stress,
        governed_by="the cap of twice the plain strength" if omega == 2 * plain.omega else plain.governed_by,
        working=plain.working + working,
        notes=(*plain.notes, "The meshes count, both directions together."),
        factors={**plain.factors, "gamma_s": gamma_s},
    )
