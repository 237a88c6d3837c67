"""Random quantities and lives, as the safety and joint files give them."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from fcloc.core.errors import InputError
from fcloc.core.reading.keys import read_keys, read_positive
from fcloc.validation.reliability.probability import Variable

SCATTER_KEYS = ("mean", "cov", "sd", "variance")
DECLINE_KEYS = ("loss", "by_year")
LONGEST_LIFE = 1000
_LARGEST_COV = 2.0
_RANGE = (1e-9, 1e12)


def read_bounded(value: object, kind: str, field: str, *, or_zero: bool = False) -> float:
    number = read_positive(value, kind, field, or_zero=or_zero)
    if number and not _RANGE[0] <= number <= _RANGE[1]:
        raise InputError(f"{field}: {number:g} is past the limits of {_RANGE[0]:g} to {_RANGE[1]:g}. Check its unit.")
    return number


def read_cov(value: object, field: str) -> float:
    cov = read_bounded(value, "ratio", field, or_zero=True)
    if cov > _LARGEST_COV:
        raise InputError(
            f'{field}: {cov:g} is too large for a coefficient of variation. Write {cov / 100:g} or "{cov:g} %".'
        )
    return cov


def read_variable(
    value: object, kind: str, field: str, *, deviation: float | None = None, or_zero: bool = False
) -> Variable:
    """A table with its mean and one of cov, sd and variance. With a default `deviation`, a bare mean will do."""
    if value is None or (deviation is None and not isinstance(value, Mapping)):
        raise InputError(f"{field}: missing, or without its scatter. Give it as {{mean = 100, cov = 0.1}}.")
    table = read_keys(value if isinstance(value, Mapping) else {"mean": value}, SCATTER_KEYS, field)
    mean = read_bounded(table.get("mean"), kind, f"{field}.mean", or_zero=or_zero)
    scatter = [key for key in SCATTER_KEYS[1:] if key in table]
    if not scatter and deviation is not None:
        return Variable(mean, deviation)
    if len(scatter) != 1:
        raise InputError(
            f"{field}.cov: {'given twice over' if scatter else 'missing'}. Give one of cov, sd and variance."
        )
    if "cov" in table:
        return Variable(mean, mean * read_cov(table["cov"], f"{field}.cov"))
    if "sd" in table:
        return Variable(mean, read_bounded(table["sd"], kind, f"{field}.sd", or_zero=True))
    square = "area" if kind == "length" else "ratio"
    return Variable(mean, math.sqrt(read_bounded(table["variance"], square, f"{field}.variance", or_zero=True)))


def life_cautions(remaining: tuple[float, ...], resistance: Mapping[str, object]) -> Iterator[str]:
    if len(remaining) == 1 and "loss" in resistance:
        yield "resistance.loss does nothing with years = 1, as the first year has the whole resistance."


def read_life(years: object, resistance: Mapping[str, object]) -> tuple[float, ...]:
    """The share of the resistance that is left in each year, from `loss` or `by_year`."""
    count = read_positive(years, "ratio", "years")
    if not count.is_integer() or count > LONGEST_LIFE:
        raise InputError(f"years: {count:g} is no life. Give a whole number from 1 to {LONGEST_LIFE}.")
    if "by_year" not in resistance:
        loss = read_positive(resistance.get("loss", 0), "ratio", "resistance.loss", or_zero=True)
        if loss >= 1:
            raise InputError(
                f"resistance.loss: {loss:g} would leave nothing. Give the share lost in the life, such as 0.2."
            )
        return tuple(np.linspace(1, 1 - loss, int(count)).tolist())
    shares = resistance["by_year"]
    if "loss" in resistance or not isinstance(shares, list | tuple) or len(shares) != count:
        raise InputError(f"resistance.by_year: needs a list of {count:g} shares, one a year, and no loss beside it.")
    remaining = tuple(read_bounded(share, "ratio", "resistance.by_year") for share in shares)
    if max(remaining) > 2:
        raise InputError(
            "resistance.by_year: these are no shares. Divide them by the mean resistance, as in [1, 0.99]."
        )
    return remaining
