"""A study's table from a CSV, Excel or Parquet file."""

import math
from typing import Any

from ...schemas import limits
from ..data.cells import read_numbers
from ..data.ledger import Ledger
from ..data.numbers import MISSING, is_number
from ..data.table import Table, read_table
from .tables import OWN, Row

# These help to find the header of a table that has no numbers.
_USUAL_HEADS = ("name", "region", "district", "state", "country", "city", "model", "scenario", "file")


def file_rows(path: str, key: str) -> list[Row]:
    table = read_table(Ledger().read(path, key), _USUAL_HEADS)
    if len(table.lines) > limits.SWEEP_CELLS:
        raise table.refuse("E106", f"the table has more than {limits.SWEEP_CELLS:,} rows", "Split it up.")
    named = [head for head in table.header if head]
    if OWN in named:
        raise table.refuse("E205", f"a file's column cannot be named '{OWN}'", "Rename it.")
    values = [_column(table, table.column(head, key)) for head in named]
    rows = [dict(zip(named, row, strict=True)) for row in zip(*values, strict=True)]
    rows = [row for row in rows if any(value not in (None, "```") for value in row.values())]
    has_total = len(rows) > 1 and str(rows[-1][named[0]]).lower() in ("total", "grand total")
    return rows[:-1] if has_total else rows


def _column(table: Table, column: int) -> list[Any]:
    rows = list(range(len(table.lines)))
    cells = table.cells(column, rows)
    filled = [cell for cell in cells if cell.lower() not in MISSING]
    is_code = any(cell.isdecimal() and cell.startswith("0") and int(cell) for cell in filled)  # such as 007
    if is_code or 2 * sum(map(is_number, filled)) <= len(filled):
        return [cell or None for cell in cells]
    numbers = read_numbers(table, cells, rows, f"column '{table.header[column]}'", None, False).tolist()
    return [None if math.isnan(x) else int(x) if x.is_integer() else x for x in numbers]
