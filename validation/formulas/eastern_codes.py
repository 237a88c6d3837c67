"""SP 63, SNiP and SNB. `stress_ratio` is the least pressure under the plate over the largest."""

from fcloc.core.case import Case
from fcloc.validation.formulas import areas
from fcloc.validation.formulas.evaluation import Area, Evaluation, Line, capped, design, line
from fcloc.validation.formulas.meshes import core_factor, with_meshes

OUR_FACTORS = "The paper gives no partial factor. γc is our default, and fct/fc stands for fctd/fcd."


def uneven_design(case: Case, omega: float, gamma_c: float, stress_ratio: float) -> tuple[Line, Line]:
    """αu of Venckevičius's eq. 2, and the design stress of his eqs. 1 and 3."""
    alpha_u, fc = (3 + stress_ratio) / 4, case.concrete.fc
    return (
        line("αu = (3 + σmin/σmax)/4", "(3 + {})/4", (stress_ratio,), alpha_u),
        design(omega, "αu·fc/γc", "{}·{}/{}", (alpha_u, fc, gamma_c), alpha_u * fc / gamma_c),
    )


def normal_weight_only(case: Case) -> tuple[str, ...]:
    return ("it is for normal-weight concrete",) * case.concrete.lightweight


def sp63(
    case: Case, area: Area | None = None, *, gamma_c: float = 1.3, gamma_s: float = 1.15, stress_ratio: float = 1.0
) -> Evaluation:
    """SP 63.13330.2018, 8.1.44, and 8.1.45 for meshes."""
    area, fc = area or areas.crossed_margins(case), case.concrete.fc
    omega, governed_by = capped(0.8 * area.ratio**0.5, 2.5, area)
    if omega < 1:
        omega, governed_by = 1.0, "the floor of 1"
    psi = 1.0 if stress_ratio == 1 else 0.75
    stress = design(omega, "ψ·fc/γc", "{}·{}/{}", (psi, fc, gamma_c), psi * fc / gamma_c)
    working = (line("ω = 0.8·√R, within 1 to 2.5", "0.8·√{}", (area.ratio,), omega), stress)
    plain = Evaluation(omega, area, governed_by, stress.result, working, factors={"gamma_c": gamma_c, "psi": psi})
    return with_meshes(case, plain, 2, core_factor(case, plain), gamma_s / psi)


def snip(case: Case, area: Area | None = None, *, gamma_c: float = 1.5, stress_ratio: float = 1.0) -> Evaluation:
    """SNiP 2.03.01-84*, as Venckevičius (2005) gives it in eqs. 4 to 6. Normal-weight concrete."""
    area, concrete = area or areas.symmetric(case), case.concrete
    alpha = line("α, below class C20/25", "{}", (1,), 1.0)
    if concrete.fc >= 20:
        alpha = line("α = 13.5·fct/fc", "13.5·{}/{}", (concrete.fct, concrete.fc), 13.5 * concrete.fct / concrete.fc)
    root, governed_by = capped(area.ratio ** (1 / 3), 2.5, area)
    omega = max(alpha.result * root, 1.0)
    formula = line("ω = max(α·min(∛R, 2.5), 1)", "max({}·min(∛{}, 2.5), 1)", (alpha.result, area.ratio), omega)
    working = (alpha, formula, *uneven_design(case, omega, gamma_c, stress_ratio))
    governed_by = "the floor of 1" if alpha.result * root < 1 else governed_by + " on ∛R" * (root == 2.5)
    outside = normal_weight_only(case)
    return Evaluation(
        omega, area, governed_by, working[-1].result, working, (OUR_FACTORS,), outside, {"gamma_c": gamma_c}
    )


def snb(
    case: Case, area: Area | None = None, *, gamma_c: float = 1.5, k_f: float = 1.0, stress_ratio: float = 1.0
) -> Evaluation:
    """SNB 5.03.01-02 and STR 2.05.05:2005, as Venckevičius (2005) gives them in eqs. 7 and 8. Normal weight."""
    area, chi = area or areas.symmetric(case), case.concrete.fct / case.concrete.fc
    slope = max(0.8, 14 * chi)  # ku·χ, which stays finite at χ = 0
    omega, governed_by = capped(1 + slope * k_f * (area.ratio**0.5 - 1), 2.5, area)
    working = (
        line("ku·fct/fc = max(0.8, 14·fct/fc)", "max(0.8, 14·{})", (chi,), slope),
        line(
            "ω = min(1 + ku·fct/fc·kf·(√R − 1), 2.5)", "min(1 + {}·{}·(√{} − 1), 2.5)", (slope, k_f, area.ratio), omega
        ),
        *uneven_design(case, omega, gamma_c, stress_ratio),
    )
    factors, outside = {"gamma_c": gamma_c, "k_f": k_f}, normal_weight_only(case)
    return Evaluation(omega, area, governed_by, working[-1].result, working, (OUR_FACTORS,), outside, factors)
