"""The user's file as text, however it was saved."""

import codecs
import os
import re
from pathlib import Path

from fcloc.core.errors import InputError

FilePath = str | os.PathLike[str]
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: FilePath, most: int) -> bytes:
    try:
        with Path(path).expanduser().open("rb") as file:
            data = file.read(most + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({cause}). Check the file's name and folder.") from None
    if len(data) > most:
        raise InputError(f"{path}: larger than the limit of {most / 1e6:g} MB. Check that it is the right file.")
    return data


def decode(data: bytes, name: object, encoding: str | None = None) -> tuple[str, str]:
    """The text, with plain line ends and spaces, and its encoding. What is not Unicode is read as Windows-1252."""
    guessed = encoding is None
    if encoding is None:
        encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    try:
        text = _legacy(data) if guessed and encoding == "cp1252" else _strictly(data, encoding)
    except LookupError:
        raise InputError(f'encoding: "{encoding}" is not known. Give one such as cp1251.') from None
    except UnicodeError:
        raise InputError(f"{name}: its text is damaged, or is not {encoding}. Save it again as UTF-8.") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(f"{name}: not a text file. Save it as plain text, in UTF-8.")
    text = re.sub(r"\r*\n|\r", "\n", text)
    return re.sub("[\u200b\ufeff]", "", re.sub("[\xa0\u2009\u202f]", " ", text)), encoding


def _strictly(data: bytes, encoding: str) -> str:
    return data.decode(encoding, errors="replace" if encoding == "cp1252" else "strict")


def _legacy(data: bytes) -> str:
    """Windows-1252, or UTF-8 into which a few such characters were pasted."""
    text = data.decode("utf-8", errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if 2 * len(stray.findall(text)) >= len(re.findall("[^\x00-\x7f]", text)):
        return _strictly(data, "cp1252")
    return stray.sub(lambda found: _strictly(found[0].encode("utf-8", errors="surrogateescape"), "cp1252"), text)


def _unmarked(data: bytes) -> str:
    even, odd = data[0:400:2], data[1:400:2]
    if max(even.count(0), odd.count(0)) > len(odd) / 3:
        return "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"
