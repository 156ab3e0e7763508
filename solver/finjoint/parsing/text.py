"""Read a text file however an editor or a spreadsheet saved it."""

import codecs
import re
from pathlib import Path

from finjoint.errors import CaseError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
FALLBACK_ENCODING = "cp1252"
ZIP_MARK = b"PK\x03\x04"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


def read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise CaseError(f"{path}: cannot be read: {error.strerror}") from error
    if len(data) > most_bytes:
        raise CaseError(f"{path}: is larger than the limit of {most_bytes / 1e6:g} MB")
    return data


def read_text(path: Path, most_bytes: int, encoding: str | None = None) -> tuple[str, str]:
    """Return the text with Unix line ends, and the encoding that it was read in."""
    return decoded(path, read_bytes(path, most_bytes), encoding)


def decoded(path: Path, data: bytes, encoding: str | None) -> tuple[str, str]:
    if data.startswith(_OLD_OFFICE_MARK):
        raise CaseError(f"{path}: is an old or a locked workbook; save it as .xlsx or as CSV")
    if data.startswith(ZIP_MARK):
        raise CaseError(f"{path}: is a workbook or an archive, and text is needed here")
    encoding = encoding or _encoding_of(data)
    try:
        text = data.decode(encoding)
    except (UnicodeError, LookupError) as error:
        raise CaseError(
            f"{path}: cannot be read as {encoding} ({error}); save it as UTF-8"
        ) from error
    if "\0" in text:
        raise CaseError(f"{path}: is not a text file")
    return re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "").rstrip("\x1a")), encoding


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 shows even without its mark, since one of each plain letter's two bytes is zero.
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if data[offset::2].count(0) > len(data) / 4:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeError:
        return FALLBACK_ENCODING
    return "utf-8"
