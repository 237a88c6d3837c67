"""Zip archives, which certificates and workbooks both are."""

import zipfile

from fcloc.core.errors import InputError

_MOST_MEMBERS = 1000


def require_modest(archive: zipfile.ZipFile, name: object, most: int) -> None:
    """zipfile reads no member past its declared size, so the declared sizes are enough to go by."""
    members = archive.infolist()
    if len(members) > _MOST_MEMBERS or sum(member.file_size for member in members) > most:
        raise InputError(
            f"{name}: unpacks to more than the limit of {most / 1e6:g} MB or {_MOST_MEMBERS} parts. "
            "Check that it is the right file."
        )
