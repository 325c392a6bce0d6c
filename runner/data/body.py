"""The rows under a header, as columns of text. Arrow reads the regular rows and Python the odd ones."""

import itertools
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from .formats import Row, check_cells, text_rows
from .ledger import Content
from .numbers import is_number

ODD_ROWS = 1000  # with more than these, the whole file is read in Python


class Body(NamedTuple):
    columns: list[Any]
    lines: np.ndarray
    short_lines: tuple[int, ...] = ()  # rows with fewer cells than the header


def take(column: pa.ChunkedArray, rows: np.ndarray) -> list:
    """Some rows' values. Arrow's own `take` would first copy the whole column."""
    values, first = np.empty(len(rows), object), 0
    for chunk in column.chunks:
        inside = np.flatnonzero((rows >= first) & (rows < first + len(chunk)))
        if len(inside):
            values[inside] = chunk.take(rows[inside] - first).to_pylist()
        first += len(chunk)
    return values.tolist()


def body_of(content: Content, header: list[str], rows: Iterable[Row], delimiter: str = "") -> Body:
    width, lines, short, blocks = len(header), [], [], []
    rows = iter(rows)
    while block := list(itertools.islice(rows, 20_000)):
        for line, cells in block:
            if delimiter and any(cells[width:]) and any(map(is_number, cells[1:])):
                message = f"the row has {len(cells)} cells and the header {width}"
                hint = f"A cell that holds {delimiter!r} needs quotation marks round it."
                raise content.refuse("E402", message, hint, line)
            if delimiter and any(header[len(cells) :]) and any(map(is_number, cells)):
                short.append(line)
            lines.append(line)
        check_cells(content, len(lines) * width)
        padded = ([*cells[:width], *[""] * (width - len(cells))] for _, cells in block)
        blocks.append([pa.array(column, pa.string()) for column in zip(*padded, strict=True)])
    columns = [pa.chunked_array(pieces) for pieces in zip(*blocks, strict=True)]
    return Body(columns, np.array(lines, int), tuple(short))


def quick_body(
    content: Content, header: list[str], text: bytes, offset: int, first_line: int, delimiter: str
) -> Body | None:
    """The body from `offset` on, if each row is one line and nearly all are as wide as the header."""
    count = int(np.count_nonzero(np.frombuffer(text, np.uint8)[offset:] == ord("\n")))
    count += text[-1:] != b"\n"
    check_cells(content, count * len(header))
    quoted = text.find(b'"', offset) >= 0
    if quoted and text.find(f'{delimiter} "'.encode(), offset) >= 0:
        return None
    odd: dict[int, str] = {}

    def set_aside(row: Any) -> str:
        odd[first_line + row.number - 1] = row.text
        return "skip" if len(odd) <= ODD_ROWS else "error"

    names = [str(n) for n in range(len(header))]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(text)[offset:]),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 22),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter,
                ignore_empty_lines=False,
                newlines_in_values=quoted,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows + len(odd) != count:
        return None
    lines = np.arange(first_line, first_line + count, dtype=np.int32)
    if not odd:
        return Body(table.columns, lines)
    lines = np.delete(lines, np.array(list(odd)) - first_line)
    rows = (row for line, text in odd.items() for row in text_rows(content, text.encode(), delimiter, line))
    rest = body_of(content, header, rows, delimiter)
    if not rest.columns:
        return Body(table.columns, lines)
    pairs = zip(table.columns, rest.columns, strict=True)
    columns = [pa.chunked_array([*most.chunks, *more.chunks]) for most, more in pairs]
    lines = np.concatenate([lines, rest.lines])
    if (np.diff(lines) < 0).any():
        order = np.argsort(lines, kind="stable")
        columns, lines = [column.take(order) for column in columns], lines[order]
    return Body(columns, lines, rest.short_lines)
