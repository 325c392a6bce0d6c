"""Finding the header row under any titles, and the delimiter of a text file."""

import contextlib
import itertools
from typing import NamedTuple

from ...schemas.errors import InputError
from .dates import is_date, is_serial, readings
from .formats import DELIMITERS, Row, text_rows
from .ledger import Content
from .names import fold
from .numbers import is_number

HEAD_ROWS = 100  # the header is among this many rows


class Header(NamedTuple):
    row: int
    sure: bool  # it holds a name that was looked for, or dates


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
    """The first full row that names a key or is a run of dates; failing that, the last above the numbers."""
    filled = [[cell for cell in cells if cell] for _, cells in rows]
    plain = None
    for index, cells in enumerate(filled):
        if len(cells) < 2 and not (cells and rows[index][1][0] == "" and len(rows[index][1]) == 2):
            continue
        below = sorted(map(len, filled[index + 1 :])) or [0]
        full = len(cells) + 1 >= below[len(below) // 2]
        if dated_columns(cells):
            if full and len(dated_columns(cells)) * 2 > len(cells) - 8 * (len(dated_columns(cells)) > 2):
                return Header(index, True)
        elif not any(is_number(cell) or is_date(cell) for cell in cells):
            if full and not keys.isdisjoint(map(fold, cells)):
                return Header(index, True)
            if not (plain and plain[1]):
                plain = (index, False)
        elif plain and full and any(map(is_number, cells)):
            plain = (plain[0], True)
    return Header(plain[0], False) if plain and plain[1] else None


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
        if found := find_header(rows, keys):
            line, header = rows[found.row]
            score = found.sure, sum(len(cells) == len(header) for _, cells in rows[found.row + 1 :])
            if best is None or score > best[0]:
                best = score, delimiter, (line, header), line + 1 + sum(cell.count("\n") for cell in header)
    if best is None:
        problem = "no header with numbers under it was found" if text.strip() else "the file is empty"
        hint = "A table has a row of column names, with cells separated by commas, semicolons or tabs."
        raise content.refuse("E402", problem, hint)
    return best[1:]
