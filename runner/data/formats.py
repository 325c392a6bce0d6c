"""From the bytes of a text file or a workbook to rows of text."""

import codecs
import csv
import datetime as dt
import decimal
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from typing import Any

from ...schemas import limits
from ...schemas.errors import InputError
from .ledger import Content, too_large

Row = tuple[int, list[str]]  # a line number and its cells
DELIMITERS = "\t;,|"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_SAVE_AS = "Save the table as CSV, .xlsx or Parquet."


def as_text(value: Any) -> str:
    """A cell of any type as tidy text."""
    if isinstance(value, str):
        return (value if value.isprintable() else value.translate(_INVISIBLE)).strip()
    if value is None or value != value:
        return ""
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    if isinstance(value, float | decimal.Decimal):
        text = repr(float(value)).removesuffix(".0")
        # With an exponent, 1.234 cannot be taken for a thousand and more.
        return f"{text}e0" if "." in text and "e" not in text else text
    return str(value)


def is_workbook(content: Content) -> bool:
    return content.data[:4] == b"PK\x03\x04"


def is_parquet(content: Content) -> bool:
    return content.data[:4] == b"PAR1"


def as_utf8(content: Content, encoding: str | None = None) -> tuple[bytes, str]:
    """A text file in UTF-8 with plain line ends, and the encoding that it had."""
    data = content.data
    if data[:4] == b"\xd0\xcf\x11\xe0":
        raise content.refuse("E402", "the file is an old .xls workbook, or has a password", _SAVE_AS)
    if data[:2] == b"\x1f\x8b":
        raise content.refuse("E402", "the file is compressed", "Unpack it first.")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    guessed = not (marked or encoding)
    encoding = marked or encoding or _guess_encoding(data)
    try:
        if not (encoding == "utf-8" and data.isascii()):
            data = data.decode(encoding, "replace" if guessed else "strict").encode()
    except UnicodeError:
        raise content.refuse("E402", f"the file is not text in {encoding}", "Set data.encoding.") from None
    if b"\0" in data:
        raise content.refuse("E402", "the file is not text", _SAVE_AS)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, encoding


def _guess_encoding(data: bytes) -> str:
    head = data[:4096]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if data.isascii():
        return "utf-8"
    text = data.decode(errors="replace")
    if 5 * text.count("\ufffd") < len(text) - len(text.encode("ascii", "ignore")):  # but for a stray byte
        return "utf-8"
    # Lone accents say little about a code page. Whole words outside ASCII say enough.
    if re.search(rb"[\x80-\xff]{4}", data):
        from charset_normalizer import from_bytes

        lines = dict.fromkeys(re.findall(rb"[\x40-\xff ]{3,}", data[: 1 << 20]))
        pages = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
        if best := from_bytes(b" ".join(lines), cp_isolation=pages).best():
            return best.encoding
    return "cp1252"


def text_rows(content: Content, text: bytes, delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """The rows that are not blank."""
    lines = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", errors="replace", newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            # A cell may hold a line break, but one that holds whole rows follows a quote left open.
            if reader.line_num > line - first_line + 1 and any(_holds_rows(c, delimiter) for c in cells):
                raise csv.Error
            if any(cells := [as_text(cell) for cell in cells]):
                yield line, cells
            line = first_line + reader.line_num
    except csv.Error:
        message = "a quotation mark is never closed, or a cell is too long"
        raise content.refuse("E402", message, "Mend the line.", line) from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    return bool(re.search(rf"\n[^\n]*\d\s*{re.escape(delimiter)}\s*\d", cell))


def sheets(content: Content, choose: Callable[[list[str]], list[str]] | None = None) -> dict[str, list[Row]]:
    """Each visible sheet's rows that are not blank. Those that `choose` leaves out are named but not read."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content.data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.DATA_FILE_BYTES:
                raise too_large(content.name, content.key)
        with warnings.catch_warnings(action="ignore"):  # of styles and other things that we do not read
            book = openpyxl.load_workbook(io.BytesIO(content.data), read_only=True, data_only=True)
            visible = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
            wanted = choose(book.sheetnames) if choose else visible
            return {s.title: _sheet_rows(content, s) if s.title in wanted else [] for s in book.worksheets}
    except InputError:
        raise
    except Exception:  # a damaged workbook can fail anywhere in the zip and XML readers
        raise content.refuse("E402", "the file is not a readable .xlsx workbook", _SAVE_AS) from None


def _sheet_rows(content: Content, sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs record them wrongly
    rows, size = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        size += len(values)
        check_cells(content, size)
        if any(cells := [as_text(value) for value in values]):
            rows.append((line, cells))
    return rows


def check_cells(content: Content, cells: int) -> None:
    if cells > limits.TABLE_CELLS:
        message = f"the table has more than {limits.TABLE_CELLS:,} cells"
        raise content.refuse("E106", message, "Cut it to the regions and columns that you need.")
