"""Pointing editors from a YAML file to its JSON Schema."""

import json
import os
from functools import cache
from pathlib import Path
from typing import Any

from ...schemas.errors import Fault, InputError, suggest
from ...schemas.json_schema import DRAFT, SECTIONS, json_schema
from .files import CONF

GROUPS = ("scenario", *SECTIONS, "study")
SCHEMA_FILE = "scenario.schema.json"
SCHEMA_LINE = f"# yaml-language-server: $schema={SCHEMA_FILE}\n"


@cache
def shipped_schema() -> bytes:
    return (CONF / SCHEMA_FILE).read_bytes()


def schema_line(folder: Path) -> str:
    """The first line for a scenario file in `folder`, where the schema is put too."""
    (folder / SCHEMA_FILE).write_bytes(shipped_schema())
    return SCHEMA_LINE


def schema(group: str = "scenario", output: str | os.PathLike | None = None) -> dict[str, Any]:
    """The JSON Schema of a group's files. `output` is a .json file for it, or a folder for every group's."""
    if group not in GROUPS:
        raise InputError(Fault("E105", f"there is no group '{group}'", hint=suggest(group, GROUPS)))
    if output is not None and Path(output).suffix.lower() == ".json":
        _write(Path(output), json_schema(group))
    elif output is not None:
        for name in GROUPS:
            pointer = {"$schema": DRAFT, "allOf": [{"$ref": f"{SCHEMA_FILE}#/definitions/{name}_file"}]}
            _write(Path(output) / f"{name}.schema.json", pointer if name in SECTIONS else json_schema(name))
    return json_schema(group)


def _write(path: Path, content: dict[str, Any]) -> None:
    if path.parent.is_file() or path.is_dir() or (path.exists() and b'"$schema"' not in path.read_bytes()):
        raise InputError(
            Fault("E501", "something else is there", hint="Choose another name.", place=str(path))
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    # A line for each definition keeps the file short and its changes easy to see.
    lines = [
        f"{json.dumps(key)}: {_lines(value) if key in ('properties', 'definitions') else json.dumps(value)}"
        for key, value in content.items()
    ]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def _lines(entries: dict[str, Any]) -> str:
    return (
        "{\n"
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
    )
