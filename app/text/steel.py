"""The results of `reinforce`, and their verified certificates, as text."""

from collections.abc import Sequence

from fcloc.core.case import Case, Reinforcement
from fcloc.core.case.case import case_in_full
from fcloc.core.case.key_specs import LARGEST_RATIO
from fcloc.core.reading.formatting import percent
from fcloc.core.reading.units import in_system, show_quantity
from fcloc.core.results.bracket import MethodKind
from fcloc.core.results.steel import SteelBounds, SteelFactor, largest_factor
from fcloc.text.brackets import join_sections, notice_text
from fcloc.text.numbers import case_text, paragraph, rounded, table
from fcloc.validation.formulas.bursting import bursting_forces

BURSTING_NOTE = (
    "The bursting force is that of EN 1992-1-1:2004, 6.5.3, as secondary sources give it. It is compared with all the "
    "steel that crosses the plate's middle plane, at any depth. It is not a bound: it assumes no tension in the "
    "concrete, and requires no steel for confinement."
)


def verdict(case: Case, factor: SteelFactor) -> str:
    """Say whether the steel as drawn is enough, given the two factors."""
    if factor.enough == 0:
        return (
            "The plain concrete carries this force, so no steel is needed against collapse in this model. The code's "
            "bursting steel still applies."
        )
    if factor.too_little >= largest_factor(case):
        return (
            f"No amount of this steel would do, up to a ratio of {LARGEST_RATIO:g}. Change the plate, the concrete, or "
            "where the steel lies."
        )
    if factor.enough is not None and factor.enough <= 1:
        return "The steel as drawn is enough."
    if factor.too_little >= 1:
        return "The steel as drawn is too little."
    return "Whether the steel as drawn is enough is undecided."


def disagreement(case: Case, factor: SteelFactor) -> str:
    """Return a warning if the bounds and the code's bursting force disagree on the steel as drawn, or else ""."""
    ties = bursting_forces(case)
    weak_axes = " and ".join(tie.axis for tie in ties if tie.factor is None or tie.factor > 1)
    if weak_axes and factor.enough is not None and factor.enough <= 1:
        return (
            "The model carries the force, but the steel as drawn does not hold the code's bursting force along "
            f"{weak_axes}. The model does not check cracking, so provide the code's steel."
        )
    if not weak_axes and factor.too_little >= 1:
        return (
            "The steel as drawn holds the code's bursting force, but the block collapses with it in this model. "
            "The bursting force alone is not a sufficient check here."
        )
    return ""


def opening_paragraphs(bounds: SteelBounds) -> list[str]:
    """Return the paragraphs to read before any number: a disagreement if there is one, and the verdict."""
    conflict = disagreement(bounds.case, bounds.factor)
    answer = verdict(bounds.case, bounds.factor)
    if not bounds.converged:
        width = "bounded on one side at most" if bounds.gap is None else f"known only to within {percent(bounds.gap)}"
        answer += f" The least steel is {width}."
    return [f"Warning: {conflict}", answer] if conflict else [answer]


def _factor_rows(factor: SteelFactor, no_field: str, no_mechanism: str) -> list[tuple[str, str, str]]:
    """Return a row for each factor. `no_field` and `no_mechanism` are the remarks where a factor is not proved."""
    enough, too_little = ("-", no_field), ("-", no_mechanism)
    if factor.enough is not None:
        enough = rounded(factor.enough, "upper", 4), "times the steel: a checked field carries the force"
    if factor.too_little:
        too_little = rounded(factor.too_little, "lower", 4), "times the steel, or less: a checked mechanism collapses"
    return [("Enough", *enough), ("Too little", *too_little)]


def _why_no_mechanism(bounds: SteelBounds) -> str:
    mechanisms = [trial for trial in bounds.trials if trial.bound.kind is MethodKind.UPPER]
    if not mechanisms:
        return "no mechanism was tried, so nothing is claimed"
    if any(trial.bound.load < (bounds.case.loading.force or 0.0) for trial in mechanisms):
        return "a checked mechanism collapses without steel; nothing is claimed with steel"
    return "no mechanism that was tried collapses; another one may"


def headline_rows(bounds: SteelBounds) -> list[tuple[str, str, str]]:
    """Return the main table: the factor that is enough, the factor that is too little, and their gap."""
    no_field = "no field that was found carries the force"
    enough, too_little = _factor_rows(bounds.factor, no_field, _why_no_mechanism(bounds))
    if bounds.needs_none:
        return [enough]
    if bounds.none_would_do:
        return [too_little]
    gap = "open" if bounds.gap is None else f"{100 * bounds.gap:.2f} %"
    return [enough, too_little, ("Gap", gap, f"{bounds.bounds} bounds: {bounds.stop_reason}")]


def zone_rows(bounds: SteelBounds, units: str) -> list[Sequence[str]]:
    """Return a header, and each zone's ratios and spacing as drawn and at the two factors."""
    rows: list[Sequence[str]] = [("Zone", "", "As drawn", "Enough", "Too little")]
    ends = ((1.0, ""), (bounds.factor.enough, "upper"), (bounds.factor.too_little, "lower"))
    for number, zone in enumerate(bounds.case.zones, 1):
        for axis, ratio in zip("xyz", zone.ratios, strict=True):
            if ratio:
                cells = (rounded(ratio * factor, kind, 3) if factor else "-" for factor, kind in ends)
                rows.append((str(number), f"ratio_{axis}", *cells))
        if zone.bars:
            rows.append((str(number), "spacing", *(_spacing(zone, factor, kind, units) for factor, kind in ends)))
    return rows


def _spacing(zone: Reinforcement, factor: float | None, kind: str, units: str) -> str:
    """Return the spacing at this factor. Less steel is a wider spacing, so it is rounded opposite to a ratio."""
    if not factor or not zone.bars:
        return "-"
    spacing, unit = in_system(zone.bars.spacing / factor, "length", units)
    return f"{rounded(spacing, {'upper': 'lower', 'lower': 'upper'}.get(kind, ''), 3)} {unit}"


def bursting_rows(case: Case, units: str) -> list[Sequence[str]]:
    """Return a header, and a row for the code's bursting force along each axis."""
    rows: list[Sequence[str]] = [("Code's tie", "Eq.", "b", "Bursting force", "Steel as drawn", "Factor")]
    for tie in bursting_forces(case):
        name = f"along {tie.axis}" + f", plate {tie.plate}" * (len(case.plates) > 1)
        forces = (show_quantity(force, "force", units) for force in (tie.force, tie.steel_force))
        factor = "no steel" if tie.factor is None else rounded(tie.factor, "upper", 3)
        rows.append((name, tie.equation, show_quantity(tie.spread, "length", units), *forces, factor))
    return rows


def steel_text(bounds: SteelBounds, units: str) -> str:
    """Return the text that `fcloc reinforce` prints."""
    has_amounts = not (bounds.needs_none or bounds.none_would_do)
    return join_sections(
        *map(paragraph, opening_paragraphs(bounds)),
        case_text(bounds.case, units),
        table(headline_rows(bounds), right=(1,)),
        table(zone_rows(bounds, units), right=(2, 3, 4)) if has_amounts else "",
        table(bursting_rows(bounds.case, units), right=(2, 3, 4, 5)),
        paragraph(BURSTING_NOTE),
        notice_text(bounds.case, units),
    )


def _claims_anything(factor: SteelFactor) -> bool:
    return factor.enough is not None or factor.too_little > 0


def certificate_verdict(case: Case, factor: SteelFactor) -> str:
    """Say what a valid certificate proves about the steel as drawn."""
    if not _claims_anything(factor):
        return "Nothing is claimed: this certificate proves no amount of steel to be enough, and none to be too little."
    return verdict(case, factor)


def verified_steel_text(case: Case, factor: SteelFactor, units: str) -> str:
    """Return the text that `fcloc verify` prints for a certificate of the least steel."""
    conflict = disagreement(case, factor)
    return join_sections(
        paragraph(f"Warning: {conflict}") if conflict else "",
        paragraph("Verified. " * _claims_anything(factor) + certificate_verdict(case, factor)),
        case_text(case, units),
        table(_factor_rows(factor, "nothing is claimed", "nothing is claimed"), right=(1,)),
        table(bursting_rows(case, units), right=(2, 3, 4, 5)) if conflict or factor.enough == 0 else "",
        case_in_full(case),
        notice_text(case, units),
    )
