"""A digest within each workbook, by which a later build can tell that nobody has saved over it."""

import hashlib
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from workbook_builder.common.errors import InputError
from workbook_builder.files.archives import open_zip, read_member

PROPERTY = "workbook-builder checksum"
PLACEHOLDER = "0" * 64
_PROPERTIES_PART = "docProps/custom.xml"


def zipped_with_checksum(parts: dict[str, bytes]) -> bytes:
    """The workbook, with the digest of its other parts in place of PLACEHOLDER."""
    properties = parts[_PROPERTIES_PART].replace(PLACEHOLDER.encode(), _digest(parts))
    result = BytesIO()
    with ZipFile(result, "w") as target:
        for name, part in (parts | {_PROPERTIES_PART: properties}).items():
            member = ZipInfo(name)  # dated 1980, as Excel's are
            member.create_system = 0  # the same bytes on every operating system
            target.writestr(member, part, ZIP_DEFLATED)
    return result.getvalue()


def is_as_built(workbook: bytes) -> bool:
    try:
        with open_zip(workbook, "") as archive:
            parts = {m.filename: read_member(archive, m, "") for m in archive.infolist()}
    except InputError:
        return False
    return _digest(parts) in parts.get(_PROPERTIES_PART, b"")


def _digest(parts: dict[str, bytes]) -> bytes:
    digest = hashlib.sha256()
    for name in sorted(parts.keys() - {_PROPERTIES_PART}):
        digest.update(f"{name}:{len(parts[name])}:".encode() + parts[name])
    return digest.hexdigest().encode()
