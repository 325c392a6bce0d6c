"""A long table written piece by piece, as CSV or Parquet."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from .tables import csv_field

TYPES = {
    **dict.fromkeys(("date", "reference_date", "target_end_date"), pa.date32()),
    **dict.fromkeys(("draw", "horizon"), pa.int32()),
    "value": pa.float64(),
}


def write_pieces(path: Path, columns: Mapping[str, pa.DataType], pieces: Iterable[pd.DataFrame]) -> None:
    """A piece may lack columns, which are left empty. The path's suffix decides the format."""
    schema = pa.schema(columns)
    tables = (_typed(piece, schema) for piece in pieces if len(piece))
    if path.suffix.lower() == ".parquet":
        with pyarrow.parquet.ParquetWriter(path, schema) as writer:
            for table in tables:
                writer.write_table(table)
        return
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        pd.DataFrame(columns=[csv_field(name) for name in columns]).to_csv(file, index=False)
        for table in tables:
            frame = table.to_pandas(integer_object_nulls=True)
            for name in (name for name, kind in columns.items() if kind == pa.string()):
                frame[name] = frame[name].map({x: csv_field(x) for x in frame[name].dropna().unique()})
            frame.to_csv(file, header=False, index=False, float_format="%.12g")


def _typed(piece: pd.DataFrame, schema: pa.Schema) -> pa.Table:
    arrays = [
        pa.array(piece[field.name]).cast(field.type)
        if field.name in piece
        else pa.nulls(len(piece), field.type)
        for field in schema
    ]
    return pa.Table.from_arrays(arrays, schema=schema)
