"""Long-term safety."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from fcloc.core.case import CASE_TABLES, Case
from fcloc.core.errors import InputError
from fcloc.core.reading.keys import read_keys
from fcloc.files.documents import Source, load_case, read_document
from fcloc.files.text import FilePath
from fcloc.solver.cautions import case_cautions
from fcloc.text.encoding import printable
from fcloc.text.reliability import joint_text, resistance_source, safety_text
from fcloc.validation.reliability import bearing, slab_wall
from fcloc.validation.reliability.probability import curve

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _plotted(curves: Mapping[str, Mapping[str, list[float]]], caption: str, path: FilePath | None) -> "Figure":
    from fcloc.figures.canvas import captioned, saved
    from fcloc.figures.reliability import life_figure

    return saved(captioned(life_figure(curves), caption), path)


@dataclass(frozen=True)
class Safety(bearing.MemberSafety):
    """`failure_probability` and `beta` each hold "published" and "exact"; from a bracket, its lower bound's."""

    def summary(self) -> str:
        return safety_text(self)

    def __str__(self) -> str:
        return printable(self.summary())

    def plot(self, path: FilePath | None = None) -> "Figure":
        names = {"given": "", "lower": "lower bound", "upper": "upper bound"}
        curves = {names.get(name, name): found["curve"] for name, found in self.results.items()}
        return _plotted(curves, resistance_source(self), path)


@dataclass(frozen=True)
class Joint(slab_wall.JointSafety):
    def summary(self) -> str:
        return joint_text(self)

    def __str__(self) -> str:
        return printable(self.summary())

    def plot(self, path: FilePath | None = None) -> "Figure":
        curves = {f"strut {strut}": curve(self.member(strut, "dependent")) for strut in self.struts}
        return _plotted(curves, "The joint's two struts, with the dependent variances", path)


def safety(source: Source) -> Safety:
    """The failure probability of a member over its life, from a safety file or a dict of its keys."""
    tables = read_keys(read_document(source), (*bearing.SAFETY_KEYS, *CASE_TABLES))
    inline = {name: tables[name] for name in CASE_TABLES if name in tables}
    named = read_keys(tables.get("resistance", {}), bearing.RESISTANCE_KEYS, "resistance").get("case")
    if named is not None and inline:
        raise InputError("resistance.case: given beside the tables of a case. Keep one of the two.")
    if isinstance(named, str) and isinstance(source, str | os.PathLike):
        named = Path(source).parent / Path(named.replace("\\", "/")).expanduser()
    if named is None and not inline:
        return Safety(**vars(bearing.assess(tables, None)))
    return Safety(**vars(bearing.assess(tables, *_mean_case(inline if named is None else named))))


def _mean_case(source: Case | Source) -> tuple[Case, tuple[str, ...]]:
    """A class names a characteristic strength, and a probability needs the mean."""
    case = load_case(source)
    cautions = tuple(case_cautions(case))
    if not case.concrete.strength_class:
        return case, cautions
    mean = case.replace({"concrete.fc": case.concrete.fc + 8, "concrete.fct": case.concrete.fct})
    return mean, (*cautions, f"The class gives fck, so the mean fc = fck + 8 = {mean.concrete.fc:g} MPa is used.")


def joint(source: Source) -> Joint:
    """Kudzys's chain for a slab-wall joint and the safety of its struts, from a joint file or a dict."""
    return Joint(**vars(slab_wall.assess_joint(read_document(source))))
