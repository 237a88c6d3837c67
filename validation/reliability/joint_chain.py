"""Kudzys's chain from the loads on a slab-wall joint to its two struts, eqs. 1 to 59, in kN and m.

Each quantity is written once, in terms of earlier ones. Members 1 and 2 are the slabs, and 3 and 4 the walls
above and below; g marks gravity and l the lateral load.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from fcloc.validation.reliability.probability import Variable

_LOADS = ("p1", "p2", "Ng3", "Ng4", "H")


@dataclass(frozen=True)
class Quantity:
    """`paper_variance` takes related forces as independent, as the paper does; `variance` keeps the dependence."""

    name: str
    equation: int
    unit: str
    mean: float
    paper_variance: float
    variance: float


@dataclass(frozen=True)
class _Definition:
    name: str
    equation: int
    unit: str
    value: sp.Expr


def definitions(composite: bool) -> list[_Definition]:
    p1, p2, n3, n4, lateral = sp.symbols(_LOADS)
    l1, l2, a, b, beta_m, beta_q, hs, hw, c, d, width, fc = sp.symbols(
        "l1 l2 a b beta_m beta_q hs hw cover precast width fc"
    )
    chain: list[_Definition] = []

    def let(name: str, equation: int, unit: str, value: sp.Expr) -> sp.Symbol:
        chain.append(_Definition(name, equation, unit, value))
        return sp.Symbol(name)

    def each(stem: str, equations: tuple[int, ...], unit: str, values: list[sp.Expr]) -> list[sp.Symbol]:
        return [
            let(f"{stem}{n}", eq, unit, value) for n, (eq, value) in enumerate(zip(equations, values, strict=True), 1)
        ]

    unbalanced = beta_m * (p1 * l1**2 - p2 * l2**2) / (a + b)
    sway = lateral * (a + b) / (l1 + l2)
    mg = each("Mg", (1, 1, 2, 2), "kN·m", [beta_m * p1 * l1**2, beta_m * p2 * l2**2, b * unbalanced, a * unbalanced])
    vg = each("Vg", (3, 3), "kN", [beta_q * p1 * l1, beta_q * p2 * l2])
    vg += [let("Hg3", 4, "kN", b * unbalanced / a), let("Hg4", 4, "kN", a * unbalanced / b)]
    ml = each("Ml", (5, 5, 6, 6), "kN·m", [sway * l2, sway * l1, lateral * a, lateral * b])
    vl = each("Vl", (7, 7, 8, 8), "kN", [2 * sway * l2 / l1, 2 * sway * l1 / l2, lateral, lateral])

    slabs, walls = mg[0] / hw - mg[1] / hw, mg[2] / hs + mg[3] / hs
    tg = each("Tg", (9, 11, 13, 15), "kN", [slabs + vg[0], slabs + vg[1], walls + vg[2], walls + vg[3]])
    slabs, walls = ml[0] / hw + ml[1] / hw, ml[2] / hs + ml[3] / hs
    tl = each("Tl", (17, 19, 21, 21), "kN", [slabs + vl[0], slabs + vl[1], walls + vl[2], walls + vl[3]])

    m3, m4 = let("M3", 29, "kN·m", mg[2] + ml[2]), let("M4", 29, "kN·m", mg[3] + ml[3])
    arms = [hs - c - d / 2, hs - 2 * c - d] if composite else [hs - 2 * c] * 2
    z = each(
        "z",
        (24, 25, 26, 28) if composite else (23, 23, 26, 28),
        "m",
        [*arms, hw / 2 - c + m3 / n3, hw / 2 - c + m4 / n4],
    )
    couples = [mg[0], mg[1], mg[2] + n3 * (hw / 2 - c), mg[3] + n4 * (hw / 2 - c)]
    dg = each("Dg", (30, 32, 34, 36), "kN", [moment / arm for moment, arm in zip(couples, z, strict=True)])
    dl = each("Dl", (38, 40, 42, 44), "kN", [moment / arm for moment, arm in zip(ml, z, strict=True)])

    pairs = ((0, 3), (1, 2))  # the slab and the wall at the ends of each strut
    for stem, equations, forces, shears in (("Fg", (46, 47), dg, tg), ("Fl", (48, 49), dl, tl)):
        struts = [sp.sqrt((2 * forces[s] + shears[w]) ** 2 + (2 * forces[w] + shears[s]) ** 2) for s, w in pairs]
        each(stem, equations, "kN", struts)
    t = each("t", (52, 54), "m", [sp.Rational(2, 5) * sp.sqrt(z[s] ** 2 + z[w] ** 2) for s, w in pairs])
    each("R", (56, 58), "kN", [width * thickness * fc for thickness in t])
    return chain


def propagate(inputs: Mapping[str, Variable], composite: bool, until: str | None = None) -> dict[str, Quantity]:
    """Means, and variances to first order by differentiation; as far as the quantity `until`."""
    means = {sp.Symbol(name): sp.Float(variable.mean) for name, variable in inputs.items()}
    paper = {name: variable.deviation**2 for name, variable in inputs.items()}
    # How much each quantity moves with one standard deviation of each input.
    moves = {name: {name: variable.deviation} for name, variable in inputs.items()}
    quantities = {}

    def slopes_of(expression: sp.Expr) -> dict[str, float]:
        symbols = sorted(expression.free_symbols, key=str)
        return {symbol.name: float(expression.diff(symbol).xreplace(means)) for symbol in symbols}

    for own in definitions(composite):
        slopes = slopes_of(own.value)
        moves[own.name] = {
            key: sum(slope * moves[name].get(key, 0) for name, slope in slopes.items()) for key in inputs
        }
        # The paper adds the variances of a sum's terms, even where they share a depth (eq. 10).
        terms = map(slopes_of, sp.Add.make_args(own.value))
        paper[own.name] = sum(slope**2 * paper[name] for term in terms for name, slope in term.items())
        if own.name.startswith("F"):  # only eq. 50 has covariances, and only those that come from the loads
            for load in _LOADS:
                parts = [slope * moves[name][load] for name, slope in slopes.items()]
                paper[own.name] += sum(parts) ** 2 - sum(part**2 for part in parts)
        mean = means[sp.Symbol(own.name)] = own.value.xreplace(means)
        variance = sum(move**2 for move in moves[own.name].values())
        quantities[own.name] = Quantity(
            own.name, own.equation, own.unit, float(mean), max(paper[own.name], 0), variance
        )
        if own.name == until:
            break
    return quantities
