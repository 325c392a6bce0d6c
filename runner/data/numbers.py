"""Numbers as people write them."""

import math
import re
import statistics
from collections.abc import Callable, Iterable, Sequence

MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "n.a",
    "#n/a",
    "<na>",
    "nan",
    "null",
    "none",
    "missing",
    "nr",
    ".",
    "..",
    "...",
}
MISSING |= {"-", "--", "\u2013", "\u2014", "\u2212", "\u2026", "?", "\\n"}
MARKS = ("point", "comma")


class Ambiguous(ValueError):
    """A cell that can be read in two ways, when nothing else in the table tells which."""

    def __init__(self, cell: str, message: str) -> None:
        super().__init__(message)
        self.cell = cell


def _pattern(decimal: str, separator: str) -> re.Pattern:
    mark = f"[{separator}\\s'\u2019]"
    grouped = rf"[1-9]\d{{0,2}}(?:{mark}\d{{3}})+|[1-9]\d?(?:{mark}\d\d)+{mark}\d{{3}}"  # the second: lakhs
    return re.compile(rf"([-+]?)({grouped}|\d*)(?:[{decimal}](\d*))?")


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_FULL_WIDTH = {0xFF00 + n: 0x20 + n for n in range(1, 32)}  # digits and signs as typed in East Asia
_EXPONENT = re.compile(r"[-+]?\d+([.,]\d*)?[eE][-+]?\d{1,3}")


def number(cell: str, decimal: str = "point") -> float | None:
    """NaN for a cell that is marked as missing, and None for one that is not a number."""
    if cell.isdecimal() and len(cell) < 16:
        return float(cell)
    if cell.lower() in MISSING:
        return math.nan
    cell = re.sub("^[\u2212\u2013]", "-", cell.translate(_FULL_WIDTH).lstrip("'"))
    if cell[:1] + cell[-1:] == "()":  # a negative number, as accountants write it
        cell = "-" + cell[1:-1]
    if _EXPONENT.fullmatch(cell):
        value = float(cell.replace(",", "."))
    elif (found := _PATTERNS[decimal].fullmatch(cell)) and (found[2] or found[3]):
        value = float(found[1] + re.sub(r"\D", "", found[2]) + "." + (found[3] or ""))
    else:
        return None
    return value if abs(value) < 1e18 else None


def is_number(cell: str) -> bool:
    return cell.lower() not in MISSING and any(number(cell, mark) is not None for mark in MARKS)


def _shown(cells: Iterable[str]) -> str | None:
    """The decimal mark under which more of the cells are numbers."""
    marked = [cell for cell in cells if "." in cell or "," in cell]
    point, comma = (sum(number(cell, mark) is not None for cell in marked) for mark in MARKS)
    return None if point == comma else "point" if point > comma else "comma"


def decimal_mark(
    cells: Sequence[str], others: Callable[[], Iterable[str]], delimiter: str, whole: bool
) -> str:
    """The decimal mark of a column. `others` gives more of the table, and `whole` is true of counts."""
    if shown := _shown(cells):
        return shown
    open_cells = [c for c in cells if not c.isdecimal() and is_number(c) and number(c) != number(c, "comma")]
    if not open_cells:
        return "point"
    # What is left is like 1,234 or 1.234.
    cell = open_cells[0]
    as_decimal, as_thousands = ("comma", "point") if "," in cell else ("point", "comma")
    usual = "comma" if delimiter == ";" else "point"
    plain = [float(c) for c in cells if c.isdecimal() and c.strip("0")]
    if whole and plain and max(plain) < 1000:
        smallest = min(abs(number(c, as_thousands) or 0) for c in open_cells)
        if smallest / max(plain) < statistics.median(plain) / (smallest / 1000):
            return as_thousands  # 987 and then 1.023
    if shown := _shown(others()):
        return shown
    if not whole and usual == as_decimal:
        return usual
    round_thousands = all(c.endswith("000") for c in open_cells)
    if not round_thousands and (as_thousands == usual or (whole and "," in cell and delimiter != ";")):
        return as_thousands
    readings = " or ".join(f"{number(cell, mark):.12g}" for mark in (as_thousands, as_decimal))
    raise Ambiguous(cell, f"'{cell}' could be {readings}")
