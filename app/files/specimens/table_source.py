"""Finds the table of tests: in a frame, among a workbook's sheets, or among the ways to split a text."""

import os

from fcloc.core.errors import InputError
from fcloc.files.specimens.headers import LEAST_KNOWN_TITLES, Mapped, likeliest_header
from fcloc.files.specimens.remarks import Remarks
from fcloc.files.specimens.sheets import LARGEST_TABLE, Sheet, text_sheets
from fcloc.files.specimens.workbooks import workbook_sheets
from fcloc.files.text import decode, read_bytes


def find_sheet(source: object, encoding: str | None, mapped: Mapped, remarks: Remarks) -> tuple[Sheet, str]:
    """The table, and its name for messages."""
    if hasattr(source, "columns") and hasattr(source, "itertuples"):
        if encoding is not None:
            remarks.say("encoding is not used: a frame holds its text already.")
        return Sheet([list(source.columns), *map(list, source.itertuples(index=False))]), "table"
    if not isinstance(source, str | os.PathLike):
        raise InputError("table: neither a file nor a frame. Give the path of a CSV or xlsx file, or a pandas frame.")
    sheets = _candidates(source, encoding, remarks)
    headers = {name: likeliest_header(sheet.rows, mapped) for name, sheet in sheets.items()}
    tables = [name for name, header in headers.items() if header.known >= LEAST_KNOWN_TITLES]
    if not tables:
        raise InputError(
            f"{source}: no header was found. Start the table with the names id, block_length, block_width, height, "
            'plate_length, plate_width, fc, fct and failure_load, or map your own: --column "Last=failure_load".'
        )
    best = max(
        tables, key=lambda name: (headers[name].own_names, 0 if headers[name].own_names else headers[name].known)
    )
    if sheets[best].workbook:
        for name in tables:
            if name != best:
                remarks.say(f'Only the sheet "{best}" is used, and not "{name}".')
    if sheets[best].hidden:
        remarks.say(f'The sheet "{best}" is hidden, but used. Delete it if it is not to count.')
    return sheets[best], str(source)


def _candidates(path: str | os.PathLike[str], encoding: str | None, remarks: Remarks) -> dict[str, Sheet]:
    data = read_bytes(path, LARGEST_TABLE)
    if data.startswith(b"PK"):
        if encoding is not None:
            remarks.say("encoding is not used: a workbook states its own.")
        return workbook_sheets(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old or a locked Excel file. Save it as .xlsx without a password, or as CSV.")
    text, found = decode(data, path, encoding)
    if found == "cp1252" and encoding is None:
        remarks.say("The table is not Unicode, so it is read as Windows-1252. If names look wrong, give --encoding.")
    elif encoding is not None and data.isascii() and text.isascii() and b"\0" not in data:
        remarks.say("encoding changes nothing: the table is plain ASCII.")
    return text_sheets(text, path)
