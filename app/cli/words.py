"""The words of a command line as they were meant, whichever shell has split them."""

import os
import re
import sys
from collections.abc import Sequence

from fcloc.core.reading.units import UNITS, unit_name

# cmd.exe takes only straight double quotes for quotes, and older PowerShell passes on nested ones.
_CLOSING_QUOTE = {"'": "'", '"': '"', "“": "”", "‘": "’"}
_OPENING = re.compile(r"""(--[\w-]+=|[\w.]+=)?(['"“‘])(.*)""", re.DOTALL)
_NEGATIVE = re.compile(r"-[.,]?\d")
_OPTION = re.compile(r"--[\w-]+")
_ENDS_IN_NUMBER = re.compile(r"(.*[=x×*])?[+-]?[\d.,]*\d")
_UNIT_NAMES = {name.lower() for names in UNITS.values() for name in names}
_FREE_TEXT = ("--title",)


def mended(arguments: Sequence[str]) -> list[str]:
    """Without leftover quotes, and with `--x -2cm` and `--fc 4000 psi` each as one option and its value."""
    words: list[str] = []
    for word in _unquoted(arguments):
        if "--" in words or not words:
            words.append(word)
        elif _NEGATIVE.match(word) and _OPTION.fullmatch(words[-1]):
            words[-1] += f"={word}"
        elif unit_name(word) in _UNIT_NAMES and _ENDS_IN_NUMBER.fullmatch(words[-1]) and not os.path.isfile(word):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def _unquoted(arguments: Sequence[str]) -> list[str]:
    words, rest = [""], list(arguments)
    while rest:
        word = rest.pop(0)
        opening = _OPENING.fullmatch(word)
        if opening is not None and not os.path.exists(word):
            name, quote, start = opening.groups("")
            pieces = _up_to([start, *rest], _CLOSING_QUOTE[quote])
            is_text = (name.rstrip("=") or words[-1]) in _FREE_TEXT and sys.platform != "win32"
            # Elsewhere, quotes that reach us around a title are part of it.
            if len(pieces) > 1 or (pieces and not is_text):
                word, rest = name + " ".join(pieces)[:-1], rest[len(pieces) - 1 :]
        words.append(word)
    return words[1:]


def _up_to(pieces: list[str], quote: str) -> list[str]:
    """Up to the piece that ends in `quote`; none if it is not closed before the next option."""
    for count, piece in enumerate(pieces, 1):
        if piece.endswith(quote):
            return pieces[:count]
        if piece.startswith("--") or quote in piece:
            break
    return []
