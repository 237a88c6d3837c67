"""Kernels that call the function of a material's own criterion, whichever it is."""

from collections.abc import Callable, Sequence
from typing import Concatenate, ParamSpec, TypeVar

from fcloc.core.criteria.criterion import MaterialRecord
from fcloc.core.criteria.table import CRITERIA
from fcloc.core.kernels.compiled import kernel

Rest = ParamSpec("Rest")
Result = TypeVar("Result")


def _by_criterion(
    functions: Sequence[Callable[Concatenate[MaterialRecord, Rest], Result]], number: int = 0
) -> Callable[Concatenate[MaterialRecord, Rest], Result]:
    """A chain of branches, because numba cannot index a list of functions."""
    if number == len(functions) - 1:
        return functions[number]
    own: Callable[..., Result] = functions[number]
    others: Callable[..., Result] = _by_criterion(functions, number + 1)

    def branch(material: MaterialRecord, *rest: float) -> Result:
        return own(material, *rest) if material.criterion == number else others(material, *rest)

    chained: Callable[..., Result] = kernel(branch)
    return chained


_gauge = _by_criterion([own.gauge for own in CRITERIA])
middle_stress = _by_criterion([own.middle_stress for own in CRITERIA])
dissipation = _by_criterion([own.dissipation for own in CRITERIA])
section_dissipation = _by_criterion([own.section_dissipation for own in CRITERIA])
closed_form_gauge = _by_criterion([own.closed_form_gauge for own in CRITERIA])
complete_constants = _by_criterion([own.complete for own in CRITERIA])


@kernel
def gauge(material: MaterialRecord, s1: float, s2: float, s3: float) -> float:
    """The criterion's, or the cut-off's where that is more."""
    factor = _gauge(material, s1, s2, s3)
    return max(factor, s1 / material.cutoff) if s1 > 0 else factor


@kernel
def sorted_values(a: float, b: float, c: float) -> tuple[float, float, float]:
    return max(a, b, c), max(min(a, b), min(max(a, b), c)), min(a, b, c)


@kernel
def unsorted_gauge(material: MaterialRecord, a: float, b: float, c: float) -> float:
    s1, s2, s3 = sorted_values(a, b, c)
    return gauge(material, s1, s2, s3)
