"""A table with its header found and its line numbers kept, whatever it was saved as."""

import dataclasses
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa

from ...schemas.errors import InputError, suggest
from . import formats
from .body import body_of, quick_body, take
from .formats import Row, as_text, check_cells
from .header import HEAD_ROWS, find_header, split_head
from .ledger import Content
from .names import fold


@dataclass(frozen=True)
class Table:
    """Cells stay in Arrow until they are asked for, so the rows of other regions cost almost nothing."""

    origin: Content  # without its bytes
    format: str
    header: list[str]
    header_line: int
    columns: list[Any]
    lines: np.ndarray
    delimiter: str = ""
    short_lines: tuple[int, ...] = ()  # rows with fewer cells than the header
    _labels: dict[int, tuple[list[str], np.ndarray]] = field(default_factory=dict)

    def cells(self, column: int, rows: Sequence[int] | np.ndarray) -> list[str]:
        return [as_text(value) for value in take(self.columns[column], np.asarray(rows, int))]

    def labels(self, column: int) -> tuple[list[str], np.ndarray]:
        """A column's distinct cells, and for each row which of them it holds."""
        if column not in self._labels:
            coded = self.columns[column].dictionary_encode(null_encoding="encode").combine_chunks()
            self._labels[column] = list(map(as_text, coded.dictionary.to_pylist())), coded.indices.to_numpy()
        return self._labels[column]

    def filled_down(self, columns: list[int]) -> "Table":
        """With labels copied to the blanks below them, where each is given once, as in merged cells."""
        known = dict(self._labels)
        for column in columns:
            labels, codes = self.labels(column)
            if all(labels):
                continue
            named = np.flatnonzero(np.array([bool(label) for label in labels])[codes])
            if 0 < 2 * len(named) < len(codes) and named[0] == 0 and len(set(codes[named])) == len(named):
                known[column] = labels, np.repeat(codes[named], np.diff(named, append=len(codes)))
        return dataclasses.replace(self, _labels={**self._labels, **known})

    def sample(self, column: int) -> list[str]:
        """Filled cells from all over a column."""
        rows = np.unique(np.linspace(0, len(self.lines) - 1, 40).astype(int))
        return [cell for cell in self.cells(column, rows) if cell]

    def column(self, name: str, key: str) -> int:
        """The column that the config names under `key`."""
        found = [n for n, head in enumerate(self.header) if head == name.strip()]
        found = found or [n for n, head in enumerate(self.header) if fold(head) == fold(name)]
        if len(found) > 1:
            raise self.refuse("E405", f"{len(found)} columns are headed '{name}'", "Rename one.", key=key)
        if not found:
            raise self.refuse("E403", f"no column is headed '{name}'", suggest(name, self.header), key=key)
        return found[0]

    def refuse(self, code: str, message: str, hint: str, row: int | None = None, key: str = "") -> InputError:
        line = self.header_line if row is None else int(self.lines[row])
        return self.origin.refuse(code, message, hint, line, key)


def read_table(
    content: Content, keys: Iterable[str], sheet: str | None = None, encoding: str | None = None
) -> Table:
    """`keys` are folded names, any of which marks the header row."""
    return content.parsed(_read, frozenset(keys), sheet, encoding)


def frame_table(frame: Any) -> Table:
    """A pandas DataFrame, whose index counts as columns. Its lines are those that it would have as CSV."""
    import pandas as pd

    if isinstance(frame, pd.Series):
        frame = frame.to_frame()
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns), allow_duplicates=True)
    header = [as_text(name) for name in frame.columns]
    columns = [
        pa.array([as_text(value) for value in column.astype(object).where(column.notna(), None)], pa.string())
        for _, column in frame.items()
    ]
    return _table(Content("DataFrame", "data", b"", ""), "DataFrame", (1, header), columns)


def _table(content: Content, format: str, head: Row, columns: list, lines: Any = None, **more: Any) -> Table:
    line, header = head
    if not columns or not len(columns[0]):
        raise content.refuse("E402", "the table has no rows under its header", "Check the file.", line)
    lines = line + 1 + np.arange(len(columns[0])) if lines is None else np.asarray(lines)
    columns = [
        pa.chunked_array(column if isinstance(column, pa.ChunkedArray) else [column]) for column in columns
    ]
    return Table(dataclasses.replace(content, data=b""), format, header, line, columns, lines, **more)


def _read(content: Content, keys: frozenset[str], sheet: str | None, encoding: str | None) -> Table:
    if formats.is_parquet(content):
        return _parquet(content)
    if formats.is_workbook(content):
        return _workbook(content, keys, sheet)
    text, encoding = formats.as_utf8(content, encoding)
    delimiter, head, body_line = split_head(content, text, keys)
    offset = 0
    for _ in range(body_line - 1):
        offset = text.find(b"\n", offset) + 1 or len(text)
    format = f"text in {encoding}, separated by {delimiter!r}"
    body = quick_body(content, head[1], text, offset, body_line, delimiter)
    body = body or body_of(
        content, head[1], formats.text_rows(content, text[offset:], delimiter, body_line), delimiter
    )
    return _table(
        content, format, head, body.columns, body.lines, delimiter=delimiter, short_lines=body.short_lines
    )


def _workbook(content: Content, keys: frozenset[str], sheet: str | None) -> Table:
    book = formats.sheets(content, None if sheet is None else lambda _: [sheet])
    if sheet is not None and sheet not in book:
        raise content.refuse("E402", f"there is no sheet '{sheet}'", suggest(sheet, book), key="data.sheet")
    headers = {name: found for name, rows in book.items() if (found := find_header(rows[:HEAD_ROWS], keys))}
    sure = [name for name, found in headers.items() if found.sure] or list(headers)
    if not sure:
        raise content.refuse(
            "E402", "no sheet has a header with numbers under it", "Give each column a name."
        )
    if len(sure) > 1:
        message = f"the sheets {', '.join(map(repr, sure))} each hold a table"
        raise content.refuse("E405", message, f"Choose one: data.sheet='{sure[0]}'.", key="data.sheet")
    rows, header = book[sure[0]], headers[sure[0]]
    body = body_of(content, header.cells, rows[header.row + 1 :])
    head = rows[header.row][0], header.cells
    return _table(content, f"Excel, sheet '{sure[0]}'", head, body.columns, body.lines)


def _parquet(content: Content) -> Table:
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(io.BytesIO(content.data))
        check_cells(content, file.metadata.num_rows * file.metadata.num_columns)
        table = file.read(use_threads=False)
    except (pa.ArrowException, OSError):
        raise content.refuse("E402", "the Parquet file is damaged or cut off", "Write it again.") from None
    kept = [n for n, entry in enumerate(table.schema) if not pa.types.is_nested(entry.type)]
    columns = [table.column(n).combine_chunks() for n in kept]
    columns = [c.dictionary_decode() if pa.types.is_dictionary(c.type) else c for c in columns]
    return _table(content, "Parquet", (1, [as_text(table.column_names[n]) for n in kept]), columns)
