"""Every formula by name. A new one is a function and a line here."""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from fcloc.core.case import Case
from fcloc.core.errors import InputError
from fcloc.core.reading.keys import choose, fold
from fcloc.validation.formulas import eastern_codes, empirical, eurocode, square_root_codes
from fcloc.validation.formulas.eccentricity import (
    ECCENTRICITY_KEYS,
    Eccentricity,
    Request,
    Rule,
    shrunken_by_our_reading,
    shrunken_loaded_area,
    shrunken_plate,
    uneven_pressure,
)
from fcloc.validation.formulas.evaluation import Evaluation
from fcloc.validation.formulas.expression import VARIABLES, adapt_callable, evaluate_own, parse_expression

# A name, an expression or a callable; several of those; or a mapping from names to the user's own.
Choice = (
    str | Callable[..., float] | Iterable[str | Callable[..., float]] | Mapping[str, str | Callable[..., float]] | None
)
SECONDARY = "secondary sources"


@dataclass(frozen=True)
class Formula:
    name: str
    function: Callable[..., Evaluation]
    source: str
    reference: str = ""  # the edition, the clause and the range; by default the function's first line
    eccentric: Rule = shrunken_by_our_reading

    def __post_init__(self) -> None:
        if not self.reference:
            object.__setattr__(self, "reference", (self.function.__doc__ or self.name).splitlines()[0])

    @property
    def factors(self) -> list[str]:
        parameters = inspect.signature(self.function).parameters.values()
        own = [parameter.name for parameter in parameters if parameter.kind is parameter.KEYWORD_ONLY]
        return [*own, *ECCENTRICITY_KEYS]

    @property
    def counts_meshes(self) -> bool:
        return "gamma_s" in self.factors

    def evaluate(
        self, case: Case, area: float | None, factors: Mapping[str, float], eccentricity: Eccentricity
    ) -> Evaluation:
        """With the user's own Ac1 in mm², and under a force that may lie off the plate's centre."""
        request = Request(self.function, case, area, factors)
        if not eccentricity:
            return request.centred()
        found = self.eccentric(request, eccentricity)
        offsets = dict(zip(ECCENTRICITY_KEYS, (eccentricity.x, eccentricity.y), strict=True))
        return replace(found, factors={**found.factors, **offsets})

    def stress(self, case: Case) -> float | None:
        """f_c,loc in MPa with no factor, or None outside the formula's range."""
        found = self.function(case)
        return None if found.outside else found.stress(case.concrete.fc)


FORMULAS = {
    formula.name: formula
    for formula in (
        Formula("en1992-2004", eurocode.en1992_2004, "the standard", eccentric=shrunken_plate),
        Formula("en1992-2004-lightweight", eurocode.en1992_2004_lightweight, "the standard", eccentric=shrunken_plate),
        Formula("en1992-2023", eurocode.en1992_2023, SECONDARY, eccentric=shrunken_loaded_area),
        Formula("aci318", square_root_codes.aci318, SECONDARY),
        Formula("aashto", square_root_codes.aashto, SECONDARY),
        Formula("csa-a23.3", square_root_codes.csa_a23_3, SECONDARY),
        Formula("is456", square_root_codes.is456, SECONDARY),
        Formula("aisc360", square_root_codes.aisc360, SECONDARY),
        Formula("as3600", square_root_codes.as3600, SECONDARY),
        Formula("sp63", eastern_codes.sp63, SECONDARY, eccentric=uneven_pressure),
        Formula("snip", eastern_codes.snip, "a paper", eccentric=uneven_pressure),
        Formula("snb", eastern_codes.snb, "a paper", eccentric=uneven_pressure),
        Formula("venckevicius", empirical.venckevicius, "a paper", eccentric=uneven_pressure),
        Formula("bauschinger", empirical.bauschinger, "a paper"),
        Formula("morsch", empirical.morsch, "a paper"),
        Formula("yugoslav", empirical.yugoslav, "a paper"),
        Formula("rak-bondar", empirical.rak_bondar, "a paper"),
    )
}


def select(choice: Choice) -> list[Formula]:
    """The formulas chosen; all of the catalogue for None or "all"."""
    if isinstance(choice, Mapping):
        found = [replace(_one(entry), name=str(name)) for name, entry in choice.items()]
    else:
        entries = ["all"] if choice is None else [choice] if isinstance(choice, str) or callable(choice) else choice
        found = [own for entry in entries for own in (FORMULAS.values() if entry == "all" else [_one(entry)])]
    unique = {formula.name: formula for formula in found}
    for formula in found:
        if unique[formula.name] != formula:
            raise InputError(f'formula: two are called "{formula.name}". Give each its own name, as in mine = sqrt(R).')
    return list(unique.values())


def _one(entry: object) -> Formula:
    if callable(entry):
        name = getattr(entry, "__name__", "<lambda>").replace("<lambda>", "own")
        return Formula(name, partial(evaluate_own, adapt_callable(entry), name), "the user", "The user's own formula.")
    if not isinstance(entry, str):
        raise InputError("formula: neither text nor a function. Give a formula's name, an expression or a callable.")
    text = entry.strip()
    is_name = re.fullmatch(r"[^\W\d][\w.\-]*", text) and fold(text).split("_")[0] not in map(fold, VARIABLES)
    if is_name and fold(text) != "h_over_b":
        return FORMULAS["snb" if fold(text) == "str" else choose(text, FORMULAS, "formula")]
    named = re.fullmatch(r"([^=()]{1,60})=([^=].*)", text, re.DOTALL)
    name, text = (named[1].strip(), named[2].strip()) if named else (text, text)
    return Formula(name, partial(evaluate_own, parse_expression(text), text), "the user", "The user's own formula.")
