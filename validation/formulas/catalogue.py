"""The table of all formulas, and how one is selected and evaluated. A new formula is a function and a line here."""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

from fcloc.core.case import Case, Feature
from fcloc.core.case.case import messages_for
from fcloc.core.case.geometry import FLUSH
from fcloc.core.errors import InputError
from fcloc.core.reading.keys import choose, fold_name
from fcloc.validation.formulas import chinese_codes, empirical, eurocode, snip_codes, square_root_codes
from fcloc.validation.formulas.confining_steel import INDIRECT_STEEL, WELDED_MESHES, SteelRule
from fcloc.validation.formulas.eccentricity import (
    ECCENTRICITY_KEYS,
    Eccentricity,
    EccentricityRule,
    FormulaCall,
    shrunken_loaded_area,
    shrunken_plate,
    shrunken_plate_with_cap,
    uneven_pressure,
)
from fcloc.validation.formulas.evaluation import Area, Evaluation
from fcloc.validation.formulas.expression import (
    VARIABLES,
    UserFormula,
    Variables,
    adapt_callable,
    evaluate_user_formula,
    parse_expression,
)
from fcloc.validation.formulas.several_plates import weakest_plate

# The sets of features that a formula can declare in `covers`. It gives no value for a case with any other feature.
_ONE_PLATE = frozenset({Feature.FLEXIBLE_PLATE, Feature.DUCT, Feature.ECCENTRICITY})
_STEEL_LAYOUTS = frozenset(
    {Feature.SEVERAL_ZONES, Feature.ROUND_ZONE, Feature.BURIED_ZONE, Feature.SHIFTED_ZONE, Feature.VERTICAL_STEEL}
)
# A formula that gains nothing from steel is the same whatever the steel's layout.
_ANY_STEEL = _ONE_PLATE | _STEEL_LAYOUTS
# One stack of meshes under the plate. The formula's `SteelRule` limits its kind, and how far down it may start.
_MESHES = _ONE_PLATE | {Feature.BURIED_ZONE, Feature.VERTICAL_STEEL}


# A name, an expression or a callable; several of those; or a mapping from names to user-defined formulas.
Choice = (
    str | Callable[..., float] | Iterable[str | Callable[..., float]] | Mapping[str, str | Callable[..., float]] | None
)
SECONDARY, FROM_MEMORY = "secondary sources", "recalled"


@dataclass(frozen=True)
class Formula:
    """A design or empirical formula, with the rules that extend it to any case.

    `function` evaluates one plate under a centred force. Its keyword-only arguments are the formula's public factors.
    `evaluate` takes any case, and gives no value if the case has a feature that is not in `covers`.
    """

    name: str
    function: Callable[..., Evaluation]
    source: str
    covers: frozenset[Feature] = frozenset()
    reference: str = ""  # the edition, the clause and the range; by default the first line of the docstring
    eccentricity_rule: EccentricityRule = shrunken_plate_with_cap
    steel: SteelRule = WELDED_MESHES  # used only if `counts_meshes`
    # Adjusts the result for the whole case. It also gets the factors that the user gave.
    adjust: Callable[[Case, Evaluation, Mapping[str, float]], Evaluation] | None = None
    definition: UserFormula | None = None  # only of a user's formula

    def __post_init__(self) -> None:
        if not self.reference:
            object.__setattr__(self, "reference", (self.function.__doc__ or self.name).splitlines()[0])

    @cached_property
    def factors(self) -> list[str]:
        """The names of the factors that a user may set."""
        parameters = inspect.signature(self.function).parameters.values()
        keywords = [parameter.name for parameter in parameters if parameter.kind is parameter.KEYWORD_ONLY]
        return [*keywords, *ECCENTRICITY_KEYS]

    @property
    def counts_meshes(self) -> bool:
        """Whether ω includes a gain from confining steel."""
        return "gamma_s" in self.factors

    def evaluate(self, case: Case, area: float | None = None, factors: Mapping[str, float] | None = None) -> Evaluation:
        """Evaluate the formula on a case. `area` is the user's Ac1 in mm², if any.

        An eccentricity among the factors moves the force for this formula alone.
        """
        given = dict(factors or {})
        offset = Eccentricity(*map(given.pop, ECCENTRICITY_KEYS, case.loading.eccentricity))
        features = case.features | {Feature.ECCENTRICITY} if offset else case.features
        features -= {Feature.FRICTION}  # no formula depends on the contacts
        uncovered = [str(feature) for feature in Feature if feature in features - self.covers]
        if self.counts_meshes:
            uncovered += self.steel.uncovered(case)
        if uncovered:
            reason = f"it does not cover {' or '.join(uncovered)}"
            return Evaluation(None, Area(1.0, "", ()), "", None, (), outside=(reason,), uncovered=tuple(uncovered))
        request = FormulaCall(self.function, case, area, given, self.steel if self.counts_meshes else None)
        with messages_for(case):
            evaluation = self._with_force_at(offset, request)
        if evaluation.net_area(case) <= 0:
            reason = "the duct is as large as the part of the plate around the eccentric force"
            reason = reason if offset else "the duct is as large as the part of the plate that counts"
            evaluation = replace(
                evaluation, omega=None, design_stress=None, working=(), outside=(*evaluation.outside, reason)
            )
        elif offset and self.eccentricity_rule is not uneven_pressure:  # that rule can only lower the load
            evaluation = self._without_gain(evaluation, offset, request)
        if offset:
            offsets = dict(zip(ECCENTRICITY_KEYS, (offset.x, offset.y), strict=True))
            evaluation = replace(evaluation, factors={**evaluation.factors, **offsets})
        return self.adjust(case, evaluation, given) if self.adjust else evaluation

    def _with_force_at(self, offset: Eccentricity, request: FormulaCall) -> Evaluation:
        def on_one_plate(single: FormulaCall) -> Evaluation:
            return self.eccentricity_rule(single, offset) if offset else single.centred()

        return weakest_plate(request, on_one_plate, offset) if len(request.case.plates) > 1 else on_one_plate(request)

    def _without_gain(self, weakest: Evaluation, offset: Eccentricity, request: FormulaCall) -> Evaluation:
        """Return the weakest result among this position of the force and those with ex or ey set to zero.

        A plate that shrinks away from an edge or a neighbour gains room to spread its force. That must not raise the
        load.
        """

        def load(result: Evaluation) -> float:
            return (result.design_stress or result.omega or 0.0) * result.carrying_area(request.case)

        for nearer in offset.nearer_the_centre():
            candidate = self._with_force_at(nearer, request)
            if 0 < load(candidate) < load(weakest) * (1 - FLUSH):
                dropped = " and ".join(name for name, kept in (("ex", nearer.x), ("ey", nearer.y)) if not kept)
                note = (
                    "The eccentric force has more room to spread, which would raise the load. Our reading takes no "
                    f"such gain, so the working is for {dropped} of 0."
                )
                weakest = replace(candidate, notes=(*candidate.notes, note))
        return weakest

    def stress(self, case: Case) -> float | None:
        """Return f_c,loc in MPa with no partial factor, or None outside the formula's range."""
        evaluation = self.evaluate(case)
        return None if evaluation.outside else evaluation.stress(case)


_EN_2004 = _ANY_STEEL | {Feature.SEVERAL_PLATES}
_MESHES_OR_ROUND = _MESHES | {Feature.ROUND_ZONE}
FORMULAS = {
    formula.name: formula
    for formula in (
        Formula(
            "en1992-2004",
            eurocode.en1992_2004,
            "the standard",
            _EN_2004,
            eccentricity_rule=shrunken_plate,
            adjust=eurocode.alpha_cc_from_steel,
        ),
        Formula(
            "en1992-2004-lightweight",
            eurocode.en1992_2004_lightweight,
            "the standard",
            _EN_2004,
            eccentricity_rule=shrunken_plate,
        ),
        Formula("en1992-2023", eurocode.en1992_2023, SECONDARY, _ANY_STEEL, eccentricity_rule=shrunken_loaded_area),
        Formula("aci318", square_root_codes.aci318, SECONDARY, _ANY_STEEL),
        Formula("aashto", square_root_codes.aashto, SECONDARY, _ANY_STEEL),
        Formula("csa-a23.3", square_root_codes.csa_a23_3, SECONDARY, _ANY_STEEL),
        Formula("is456", square_root_codes.is456, SECONDARY, _ANY_STEEL),
        Formula("aisc360", square_root_codes.aisc360, SECONDARY, _ANY_STEEL),
        Formula("as3600", square_root_codes.as3600, SECONDARY, _ANY_STEEL),
        Formula("sp63", snip_codes.sp63, SECONDARY, _MESHES_OR_ROUND, eccentricity_rule=uneven_pressure),
        Formula("snip", snip_codes.snip, "a paper", _ANY_STEEL, eccentricity_rule=uneven_pressure),
        Formula("snb", snip_codes.snb, "a paper", _ANY_STEEL, eccentricity_rule=uneven_pressure),
        Formula("venckevicius", empirical.venckevicius, "a paper", _ANY_STEEL, eccentricity_rule=uneven_pressure),
        Formula("bauschinger", empirical.bauschinger, "a paper", _ANY_STEEL),
        Formula("morsch", empirical.morsch, "a paper", _ANY_STEEL),
        Formula("yugoslav", empirical.yugoslav, "a paper", _ANY_STEEL),
        Formula("rak-bondar", empirical.rak_bondar, "a paper", _MESHES),
        Formula("jtg3362", chinese_codes.jtg3362, "the standard", _MESHES_OR_ROUND, steel=INDIRECT_STEEL),
        Formula("gb50010", chinese_codes.gb50010, SECONDARY, _MESHES_OR_ROUND, steel=INDIRECT_STEEL),
        Formula("nbr6118", square_root_codes.nbr6118, SECONDARY, _ANY_STEEL),
        Formula(
            "aashto-local-zone", square_root_codes.aashto_local_zone, SECONDARY, _ANY_STEEL - {Feature.FLEXIBLE_PLATE}
        ),
        Formula("hawkins", empirical.hawkins, FROM_MEMORY, _ANY_STEEL),
    )
}


def select(choice: Choice, coefficients: Variables | None = None) -> list[Formula]:
    """Return the chosen formulas. None or "all" selects the whole catalogue.

    The user's formulas may use the free `coefficients`, which are given with their values.
    """
    if isinstance(choice, Mapping):
        chosen = [replace(_read_formula(entry, coefficients or {}), name=str(name)) for name, entry in choice.items()]
    else:
        entries = ["all"] if choice is None else [choice] if isinstance(choice, str) or callable(choice) else choice
        chosen = [
            formula
            for entry in entries
            for formula in (FORMULAS.values() if entry == "all" else [_read_formula(entry, coefficients or {})])
        ]
    unique = {formula.name: formula for formula in chosen}
    for formula in chosen:
        if unique[formula.name] != formula:
            raise InputError(f'formula: two are called "{formula.name}". Name each differently, as in mine = sqrt(R).')
    return list(unique.values())


def names_in(choice: Choice) -> tuple[str, ...]:
    """Return the names of the formulas that were chosen one by one, and not through "all"."""
    if choice is None or choice == "all":
        return ()
    if not (isinstance(choice, str | Mapping) or callable(choice)):
        choice = [entry for entry in choice if entry != "all"]
    return tuple(formula.name for formula in select(choice))


def _read_formula(entry: object, coefficients: Variables) -> Formula:
    if callable(entry):
        name = getattr(entry, "__name__", "<lambda>").replace("<lambda>", "own")
        return user_formula(name, adapt_callable(entry, name, coefficients))
    if not isinstance(entry, str):
        raise InputError(
            "formula: this is neither text nor a function. Give a formula's name, an expression or a callable."
        )
    text = entry.strip()
    is_name = re.fullmatch(r"[^\W\d][\w.\-]*", text) and fold_name(text).split("_")[0] not in map(fold_name, VARIABLES)
    if is_name and fold_name(text) != "h_over_b" and text not in coefficients:
        return FORMULAS["snb" if fold_name(text) == "str" else choose(text, FORMULAS, "formula")]
    named = re.fullmatch(r"([^=()]{1,60})(?<![<>!])=([^=].*)", text, re.DOTALL)  # the = of a comparison names nothing
    name, text = (named[1].strip(), named[2].strip()) if named else (text, text)
    return user_formula(name, parse_expression(text, coefficients))


def user_formula(name: str, definition: UserFormula) -> Formula:
    """Return the user's formula, extended to eccentric forces and ducts like those of the catalogue."""
    function = partial(evaluate_user_formula, definition)
    return Formula(name, function, "the user", _ANY_STEEL, "The user's own formula.", definition=definition)
