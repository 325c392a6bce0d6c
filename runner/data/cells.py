"""Reading a table's cells as dates and numbers, with faults that name the line."""

from collections.abc import Sequence

import numpy as np

from ...schemas.errors import InputError
from .dates import ORDERS, date_order, readings
from .names import TOTALS, fold
from .numbers import Ambiguous, decimal_mark, number
from .table import Table

SHOWN = 5  # faulty cells reported for one column
NO_DAY = 0  # days are ordinals, which begin at 1
DATE_HINT = "Write it as 2020-03-25, or as the other dates are written."


def refuse_cells(table: Table, faulty: list[tuple[int, str]], hint: str, key: str = "") -> None:
    """Refuse (row, message) pairs, if there are any."""
    if len(faulty) > SHOWN:
        row, message = faulty[SHOWN - 1]
        faulty = [*faulty[: SHOWN - 1], (row, f"{message}, nor are {len(faulty) - SHOWN} more cells")]
    if faulty:
        raise InputError(table.refuse("E404", text, hint, row, key).faults[0] for row, text in faulty)


def quoted(cell: str) -> str:
    return repr(cell if len(cell) <= 40 else cell[:40] + "...")


def read_days(
    table: Table, cells: list[str], order: str | None, key: str, rows: np.ndarray | None = None
) -> np.ndarray:
    """Distinct cells as ordinals. `rows` says which of them each row holds; without it they are headers."""
    try:
        position = ORDERS.index(order or date_order(cells))
    except Ambiguous as doubt:
        row = None if rows is None else int(np.argmax(rows == cells.index(doubt.cell)))
        raise table.refuse("E405", str(doubt), f"Set {key} to day_first or month_first.", row, key) from None
    days = (readings(cell)[position] for cell in cells)
    return np.array([day.toordinal() if day else NO_DAY for day in days], np.int32)


def read_numbers(
    table: Table,
    cells: list[str],
    rows: Sequence[int] | np.ndarray,
    what: str,
    decimal: str | None,
    whole: bool,
) -> np.ndarray:
    """Cells as numbers, NaN where they are missing. `whole` says that they are counts."""

    def others() -> list[str]:
        return [cell for n in range(min(len(table.header), 50)) for cell in table.sample(n)]

    try:
        mark = decimal or decimal_mark(cells, others, table.delimiter, whole)
    except Ambiguous as doubt:
        counts = table.origin.key.startswith("data")
        hint = "Set data.decimal to point or comma." if counts else "Write it without a thousands separator."
        row = rows[cells.index(doubt.cell)]
        raise table.refuse("E405", f"{doubt} in {what}", hint, row, "data.decimal" * counts) from None
    values = [number(cell, mark) for cell in cells]
    faulty = [
        (row, f"{quoted(cell)} in {what} is not a number")
        for row, cell, value in zip(rows, cells, values, strict=True)
        if value is None
    ]
    refuse_cells(
        table, faulty, f"Write a number with a decimal {mark}, or leave the cell blank if it is not known."
    )
    return np.array(values, float)


def is_total(label: str) -> bool:
    words = label.split()
    return fold(label) in TOTALS or (bool(words) and fold(words[0]) in TOTALS - {"all"})


def dated_values(
    table: Table,
    rows: np.ndarray,
    date_column: int,
    days: np.ndarray,
    column: int,
    decimal: str | None,
    whole: bool,
) -> tuple[np.ndarray, np.ndarray]:
    """The rows that have a date, and their numbers. Notes and totals are passed over, and nothing else."""
    what = f"column '{table.header[column]}'"
    dated, undated = rows[days[rows] != NO_DAY], rows[days[rows] == NO_DAY]
    values = read_numbers(table, table.cells(column, dated), dated, what, decimal, whole)
    faulty = []
    for row, label, cell in zip(
        undated, table.cells(date_column, undated), table.cells(column, undated), strict=True
    ):
        figures = [x for mark in ("point", "comma") if (x := number(cell, mark)) is not None and x == x]
        if not figures or is_total(label):
            continue
        sums = not any(c.isdigit() for c in label) and np.isclose(figures, np.nansum(values)).any()
        if not sums and (
            label or not any(is_total(table.cells(n, [row])[0]) for n in range(len(table.header)))
        ):
            faulty.append((row, f"{quoted(label)} in column '{table.header[date_column]}' is not a date"))
            if len(faulty) > 1000:
                break
    refuse_cells(table, faulty, DATE_HINT)
    return dated, values
