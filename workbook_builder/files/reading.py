"""From a path to bytes, and from bytes to text."""

import codecs
import stat
from contextlib import suppress
from pathlib import Path

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.limits import MAX_FILE_BYTES

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_USUAL_ENDINGS = (".xlsx", ".csv", ".pdf", ".txt", ".xml", ".zip")
_DOS_END_OF_FILE = "\x1a"


def read_bytes(path: Path) -> bytes:
    """The whole of an ordinary file."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            what, remedy = (
                "this is a folder, not a file",
                "Name the file itself, such as a workbook or table.",
            )
        elif not stat.S_ISREG(status.st_mode):
            what, remedy = "this is not an ordinary file", "Save the data as a file and name that."
        elif status.st_size > MAX_FILE_BYTES:
            what = f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB"
            remedy = "Check that it is the right file, and keep only the rows that are needed."
        else:
            return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        what, remedy = "there is no such file", f"{_with_ending(path)}Check its name and folder."
    except OSError as error:
        what = f"the file cannot be read ({error.strerror})"
        remedy = "Close any program that has it open, and check that you are allowed to read it."
    raise InputError(Problem(str(path), what, remedy))


def _with_ending(path: Path) -> str:
    """Windows hides the endings of file names, so people leave them off."""
    for whole in (f"{path}{ending}" for ending in _USUAL_ENDINGS):
        with suppress(OSError):
            if Path(whole).is_file():
                return f"Did you mean '{whole}'? "
    return ""


def decode(data: bytes, name: str) -> str:
    """Text from UTF-8, UTF-16 or Windows-1252, with every line end made a line feed."""
    for encoding in _possible_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.lstrip("\ufeff").removesuffix(_DOS_END_OF_FILE)
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(
        Problem(
            name,
            "this is not text in UTF-8, UTF-16 or Windows-1252, or it is damaged",
            "Save it again as UTF-8 (in Excel, choose 'CSV UTF-8').",
        )
    )


def _possible_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    # Unmarked UTF-16 shows in its digits and punctuation, every second byte of which is zero.
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(odd - even) * 10 > len(start):
        return ("utf-16-le" if odd > even else "utf-16-be",)
    return ("utf-8", "cp1252")
