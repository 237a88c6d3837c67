"""A case in words."""

from typing import TYPE_CHECKING

from fcloc.core.reading.units import show_quantity

if TYPE_CHECKING:
    from fcloc.core.case.case import Case


def describe_case(case: "Case", system: str) -> dict[str, str]:
    """A line for each part, in "si" or "us" units."""

    def sizes(*values: float) -> str:
        shown = [show_quantity(value, "length", system).split() for value in values]
        return f"{' × '.join(number for number, _ in shown)} {shown[0][1]}"

    def stress(value: float) -> str:
        return show_quantity(value, "stress", system)

    block, plate, concrete, model = case.block, case.plate, case.concrete, case.model
    place = "centred" if plate.centred else f"at x = {sizes(plate.x)}, y = {sizes(plate.y)}"
    block_sign = "cylinder Ø " if block.round else ""
    plate_sign = "Ø " if plate.round else ""
    lines = {
        "block": f"{block_sign}{sizes(*block.sizes().values(), block.height)}",
        "plate": f"{plate_sign}{sizes(*plate.sizes().values())}, {place}, R = {case.area_ratio:.4g}",
        "concrete": f"fc = {stress(concrete.fc)}, fct = {stress(concrete.fct)}",
        "model": model.criterion_text,
    }
    if (concrete.nu_c, concrete.nu_t) != (1, 1):
        lines["concrete"] += f", nu_c = {concrete.nu_c:g}, nu_t = {concrete.nu_t:g}"
    if concrete.lightweight:
        lines["concrete"] += f", {show_quantity(concrete.density, 'density', system)}"
    lines["model"] += (
        f" {'with' if model.tension_cutoff else 'without'} tension cut-off, {case.state}, "
        f"{model.plate_contact} plate, {model.base_contact} base"
    )
    if steel := case.reinforcement:
        lines["steel"] = (
            f"ratios {steel.ratio_x:g} (x) and {steel.ratio_y:g} (y), fy = {stress(steel.fy)}, "
            f"in {sizes(steel.core_length, steel.core_width, steel.depth)}"
        )
    return lines
