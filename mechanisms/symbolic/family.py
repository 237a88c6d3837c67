"""A family of mechanisms: its unknowns, and its faces in terms of them."""

from dataclasses import dataclass, field

import sympy as sp

from fcloc.mechanisms.symbolic.plan import CASE, HEIGHT, Face, Plan, Vector, maximum

DILATION, DILATION_ANGLE, MAY_OPEN = CASE["dilation"], CASE["dilation_angle"], CASE["may_open"]
# A jump may turn this close to the horizontal; without tensile strength the best one turns all the way.
_FLATTEST = sp.Float(1.57078)
_ALMOST_ONE = sp.Float(0.999999)


@dataclass
class Family:
    """Velocities are in units of the wedge's speed relative to the blocks, or of a column's shortening.

    The search sees each unknown as an unbounded x, which sin² maps between the unknown's limits. So an
    optimum on a limit, such as a jump at exactly the angle of friction, is a smooth minimum in x.
    """

    definitions: list[tuple[sp.Symbol, sp.Expr]] = field(default_factory=list)
    starts: list[float] = field(default_factory=list)
    active: list[sp.Expr] = field(default_factory=list)  # an inactive unknown stays at its low limit
    parameters: dict[str, sp.Expr] = field(default_factory=dict)
    faces: list[Face] = field(default_factory=list)
    volumes: list[tuple[sp.Expr, Vector]] = field(default_factory=list)
    plate_speed: sp.Expr = sp.S.One
    wedge_depth: sp.Expr = HEIGHT
    plan: Plan | None = None
    # A mechanism of revolution has no plan; these are the fields of its RoundMechanism.
    meridian: dict[str, sp.Expr] = field(default_factory=dict)

    def define(self, name: str, value: sp.Expr) -> sp.Symbol:
        symbol = sp.Symbol(name)
        self.definitions.append((symbol, sp.S(value)))
        return symbol

    def unknown(self, name: str, low: sp.Expr, high: sp.Expr, start: float, active: sp.Expr = 1) -> sp.Symbol:
        x = sp.Symbol(f"x[{len(self.starts)}]")
        self.starts.append(start)
        self.active.append(sp.S(active))
        floor = self.define(f"least_{name}", low)
        return self.define(name, floor + maximum(high - floor, 0) * sp.sin(x) ** 2)

    def slope(self, run: sp.Expr, slides_on_base: bool) -> sp.Symbol:
        """γ, from the vertical, of a face that goes `run` sideways and ends above the base."""
        steepest = _FLATTEST - DILATION_ANGLE * (1 + CASE["rough_base"] * int(slides_on_base))
        gamma = self.unknown("gamma", sp.atan(run / HEIGHT), steepest, 0.55)
        self.wedge_depth = self.define("depth", run / sp.tan(gamma))
        self.parameters |= {"gamma_deg": gamma * 180 / sp.pi, "depth_mm": self.wedge_depth}
        return gamma

    def speed(self, name: str, gamma: sp.Expr) -> sp.Symbol:
        """The sideways speed that opens a face of slope γ by at least the angle of dilation."""
        angle = self.unknown(f"{name}_angle", gamma + DILATION_ANGLE, _FLATTEST, 0.45, MAY_OPEN)
        self.parameters[name] = self.define(name, sp.tan(angle))
        return self.parameters[name]

    def parting(self, name: str, slip: sp.Expr) -> sp.Symbol:
        """The speed at which two faces part while they slip."""
        angle = self.unknown(f"{name}_angle", sp.atan(DILATION * slip), _FLATTEST, 0.6, MAY_OPEN)
        self.parameters[name] = self.define(name, sp.tan(angle))
        return self.parameters[name]

    def rise(self, name: str, slip: sp.Expr, rough: sp.Expr) -> sp.Symbol:
        """What slides on a rough contact must rise off it, and the plate loses that much of its speed."""
        room = _ALMOST_ONE * self.plate_speed
        rise = self.unknown(name, rough * DILATION * slip, room, 0.45, rough * MAY_OPEN)
        self.plate_speed -= rise
        self.parameters[name] = rise
        return rise

    def lift(self, slip: sp.Expr) -> sp.Symbol:
        return self.rise("lift", slip, CASE["rough_base"])

    def lateral_strain(self) -> sp.Symbol:
        """The sum of a crushed column's two lateral strain rates, over its shortening."""
        least = CASE["spread"]
        self.parameters["lateral_strain"] = self.unknown("lateral", least, 2 * least + 6, 0.3, MAY_OPEN)
        return self.parameters["lateral_strain"]

    def drawn_as(self, plan: Plan) -> "Family":
        self.plan, self.faces, self.volumes = plan, plan.faces(), plan.volumes()
        return self
