"""Finding the header row under any titles, and the delimiter of a text file."""

import contextlib
import itertools
from typing import NamedTuple

from ...schemas import limits
from ...schemas.errors import InputError
from .dates import is_date, is_serial, readings
from .formats import DELIMITERS, Row, text_rows
from .ledger import Content
from .names import fold
from .numbers import is_number

HEAD_ROWS = 100  # the header is among this many rows
QUALIFIERS = {"new", "daily", "weekly", "today", "total", "cumulative"}


class Header(NamedTuple):
    row: int  # the last of its rows
    cells: list[str]
    sure: bool  # it holds a name that was looked for, or a run of dates


def dated_columns(cells: list[str]) -> list[int]:
    """The columns of a wide table's header that are headed by a date."""
    dated = [n for n, cell in enumerate(cells) if any(readings(cell))]
    if len(dated) < 2 or any(is_number(cell) and not any(readings(cell)) for cell in cells):
        return []
    serials = [cells[n] for n in dated if is_serial(cells[n])]
    if serials and (len(serials) < max(len(dated), 3) or len(set(_steps(serials))) > 1 + len(serials) // 3):
        return []  # counts that happen to be of the size of serials
    return dated


def _steps(serials: list[str]) -> list[int]:
    return [int(b[:5]) - int(a[:5]) for a, b in itertools.pairwise(serials)]


def find_header(rows: list[Row], keys: frozenset[str]) -> Header | None:
    """A run of dates; or the last row above the numbers that names a key; or just the last above them."""
    filled = [[cell for cell in cells if cell] for _, cells in rows]
    keyed = words = above_numbers = two_dates = None
    for index, cells in enumerate(filled):
        if len(cells) < 2 and len(rows[index][1]) != 2:
            continue
        below = sorted(map(len, filled[index + 1 :])) or [0]
        full = len(cells) + 1 >= below[len(below) // 2]
        if dated := dated_columns(cells):
            if full and len(dated) > 2 and keyed is None:
                return Header(index, rows[index][1], True)
            two_dates = index if full and two_dates is None else two_dates
        elif keyed is not None and cells[0].startswith("#"):  # comments, or tags such as #date
            continue
        elif not any(is_number(cell) or is_date(cell) for cell in cells):
            if not keys.isdisjoint(map(fold, cells)) and (full or _qualifies(rows, index + 1)):
                keyed = index
            words = index if len(cells) > 1 or not rows[index][1][0] else words
        elif any(map(is_number, cells)):
            if keyed is not None:
                break
            above_numbers = words if full and above_numbers is None else above_numbers
    if keyed is not None:
        return _joined(rows, keyed)
    found = two_dates if above_numbers is None else above_numbers
    return None if found is None else Header(found, rows[found][1], False)


def _qualifies(rows: list[Row], index: int) -> bool:
    return 0 <= index < len(rows) and {fold(cell) for cell in rows[index][1] if cell} <= QUALIFIERS


def _joined(rows: list[Row], index: int) -> Header:
    """A header of two rows, such as Cases over New and Total, becomes one."""
    names = [cell for cell in rows[index][1] if cell]
    if _qualifies(rows, index + 1):
        index += 1
    elif not index or len(set(names)) == len(names) or rows[index - 1][0] != rows[index][0] - 1:
        return Header(index, rows[index][1], True)
    cells, spanning = [], ""
    for upper, lower in itertools.zip_longest(rows[index - 1][1], rows[index][1], fillvalue=""):
        spanning = upper or (spanning if lower else "")
        cells.append(f"{spanning} {lower}".strip())
    return Header(index, cells, True)


def check_columns(content: Content, rows: list[Row]) -> None:
    for line, cells in rows:
        if len(cells) > limits.TABLE_COLUMNS:
            message = f"the row has more than {limits.TABLE_COLUMNS:,} cells"
            raise content.refuse("E106", message, "Cut the table to the columns that you need.", line)


def split_head(content: Content, text: bytes, keys: frozenset[str]) -> tuple[str, Row, int]:
    """The delimiter, the header, and the line on which the rows begin."""
    best, head = None, text[: 1 << 20]
    for delimiter in DELIMITERS:
        if delimiter.encode() not in head:
            continue
        rows: list[Row] = []
        with contextlib.suppress(InputError):  # reading the body reports it, if this is the delimiter
            for row in itertools.islice(text_rows(content, head, delimiter), HEAD_ROWS):
                rows.append(row)
        check_columns(content, rows)
        if found := find_header(rows, keys):
            line, header = rows[found.row][0], found.cells
            score = found.sure, sum(len(cells) == len(header) for _, cells in rows[found.row + 1 :])
            if best is None or score > best[0]:
                best = (
                    score,
                    delimiter,
                    (line, header),
                    line + 1 + sum(cell.count("\n") for cell in rows[found.row][1]),
                )
    if best is None:
        problem = "no header with numbers under it was found" if text.strip() else "the file is empty"
        hint = "A table has a row of column names, with cells separated by commas, semicolons or tabs."
        raise content.refuse("E402", problem, hint)
    return best[1:]
