"""A user's contact matrix, with or without ages along its edges."""

import itertools

import numpy as np

from ...schemas import limits
from . import formats
from .bands import band_ages
from .cells import is_total, quoted
from .formats import Row
from .ledger import Content, Ledger
from .numbers import MARKS, is_number, number

_SQUARE = "Give a row and a column for each band."


def _grid(content: Content) -> list[Row]:
    if formats.is_workbook(content):
        filled = [rows for rows in formats.sheets(content).values() if rows]
        if len(filled) != 1:
            message = f"the workbook has {len(filled)} filled sheets"
            raise content.refuse("E405", message, "Give each matrix its own file.")
        return filled[0]
    text = formats.as_utf8(content)[0]
    grids = [
        list(itertools.islice(formats.text_rows(content, text, delimiter), 10 * limits.AGE_BANDS))
        for delimiter in formats.DELIMITERS + " "
        if delimiter.encode() in text
    ]
    return max(grids, key=lambda grid: sum(is_number(cell) for _, row in grid for cell in row), default=[])


def _ages(labels: list[str]) -> list[int] | None:
    """The youngest ages, if the labels are distinct age bands from 0."""
    ages = [found[0] for label in labels if (found := band_ages(label))]
    return ages if len(set(ages)) == len(labels) > 1 and min(ages) == 0 else None


def _is_header(cells: list[str], width: int) -> bool:
    """Ages or indexes along the top are numbers too, but whole ones that rise."""
    top = cells[1:]
    whole = all(cell.isdecimal() for cell in top)
    return (
        whole and len(top) >= max(width - 1, 2) and all(int(a) < int(b) for a, b in itertools.pairwise(top))
    )


def read_matrix(path: str, key: str, ledger: Ledger) -> tuple[list[int] | None, np.ndarray]:
    """A square matrix, with its bands if it is labelled by age."""
    content = ledger.read(path, key)
    grid = [
        (line, cells[: max(n for n, cell in enumerate(cells) if cell) + 1]) for line, cells in _grid(content)
    ]
    rows = [
        (line, cells) for line, cells in grid if any(map(is_number, cells[1:])) and not is_total(cells[0])
    ]
    if len(rows) > 1:
        top, width = rows[0][1], len(rows[-1][1])
        labelled = not is_number(top[0]) and not band_ages(top[0]) and band_ages(rows[1][1][0])
        if (labelled or len(rows) > width) and (_is_header(top, width) or _ages(top[1:]) or _ages(top)):
            rows = rows[1:]
    if (size := len(rows)) < 2:
        raise content.refuse("E402", "the file holds no matrix", _SQUARE)
    for line, cells in rows:
        unlabelled = len(cells) == size + 1 and is_number(cells[0]) and not cells[0].isdecimal()
        if len(cells) - size not in (0, 1) or len(cells) != len(rows[0][1]) or unlabelled:
            raise content.refuse(
                "E408", f"the matrix has {size} rows, and this one has {len(cells)} cells", _SQUARE, line
            )

    values = []
    for line, cells in rows:
        for cell in cells[-size:]:
            # Nobody has a thousand contacts a day, so either mark is a decimal one.
            value = number(cell, MARKS["," in cell])
            if value is None or not value >= 0:
                message = f"{quoted(cell)} is not a number of contacts"
                raise content.refuse("E404", message, "Write a number, 0 or more.", line)
            values.append(value)
    matrix = np.array(values).reshape(size, size)

    above = [cells for line, cells in grid if line < rows[0][0]]
    across = _ages(above[-1][-size:]) if above and len(above[-1]) >= size else None
    down = _ages([cells[0] for _, cells in rows]) if len(rows[0][1]) > size else None
    if across and down and sorted(across) != sorted(down):
        raise content.refuse("E408", "the rows and the columns are of different ages", _SQUARE, rows[0][0])
    if not (ages := down or across):
        return None, matrix
    matrix = matrix[np.argsort(ages)][:, np.argsort(across or ages)]
    return None if max(ages) == size - 1 else sorted(ages), matrix  # 0, 1, 2, ... only number the bands
