"""From a study's file and the command line to a validated study."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...schemas.errors import Fault, InputError, suggest
from ...schemas.study import FORMAT, Study, Table
from ...schemas.validate import validate_section
from ..config.compose import Folders, place
from ..config.files import read_document
from ..config.nodes import Node
from ..config.overrides import PLACE, expand, parse
from ..config.search import SUFFIXES, SearchPath
from .table_file import file_rows
from .tables import OWN, Row

_DOTTED = ("set", "sweep", "where")  # whose keys have dots of their own


@dataclass(frozen=True)
class Declared:
    source: str
    given: list[str]  # the overrides as they were given
    study: Study
    root: Node  # the same, with where each value was written
    tables: dict[str, list[Row]]
    overrides: list[str]  # those that go to every cell
    config_dirs: Folders


def read_study(source: str | Path, words: Sequence[str], config_dirs: Folders) -> Declared:
    file, config_dirs = _find(source, config_dirs)
    document = read_document(file)
    root, faults = document.root, list(document.faults)
    if "name" not in root.value:
        root = root.holding({"name": root.holding(file.stem)} | root.value)
    overrides = []
    for word in words:
        try:
            if (changed := _overridden(root, word, config_dirs)) is None:
                overrides.append(word)
            root = changed or root
        except InputError as error:
            faults += error.faults
    plain = root.plain()
    if isinstance(plain.get("format"), int) and plain["format"] > FORMAT:
        message = f"the study is of format {plain['format']}, and this version reads up to {FORMAT}"
        raise InputError(place(root, [Fault("E107", message, "format", "Upgrade episweep.")]))
    if "stages" not in plain and {"model", "defaults"} & set(plain):
        hint = f"Did you mean: episweep run {source}"
        raise InputError(Fault("E202", "this is a scenario, not a study", hint=hint, place=str(source)))
    try:
        study = validate_section(Study, plain)
    except InputError as error:
        raise InputError([*faults, *place(root, error.faults)]) from None
    tables = {}
    for name, table in study.tables.items():
        try:
            tables[name] = _rows(table, root.trail(("tables", name, "file"))[-1], f"tables.{name}")
        except InputError as error:
            faults += place(root, error.faults)
    if faults:
        raise InputError(faults)
    return Declared(str(source), list(words), study, root, tables, overrides, config_dirs)


def _find(source: str | Path, config_dirs: Folders) -> tuple[Path, Folders]:
    """The study's file. Groups are also looked for beside it."""
    studies = SearchPath.of(config_dirs).options("study")
    file = Path(os.path.abspath(os.path.expanduser(source)))
    if not os.path.isfile(file):
        if str(source) in studies:
            return studies[str(source)], config_dirs
        is_file = file.suffix in SUFFIXES
        hint = "Check the path." if is_file else suggest(str(source), studies) or "Name a YAML file."
        raise InputError(Fault("E101", f"there is no {'file' if is_file else 'study'} '{source}'", hint=hint))
    return file, [*config_dirs, file.parent.parent if file.parent.name == "study" else file.parent]


def _overridden(root: Node, word: str, config_dirs: Folders) -> Node | None:
    """The study with an override made, or None if the override is one for the scenarios."""
    override = parse(word)
    values = [swept[override.key] for _, swept in expand([word], True, config_dirs) if swept]
    node = Node([Node(value, PLACE) for value in values], PLACE) if values else override.node
    path = override.path
    if path[0] in ("stages", "tables") and len(path) > 1:
        if path[0] == "stages" and len(path) > 3 and path[2] in _DOTTED:
            path = (*path[:3], ".".join(path[3:]))
        if values and path[2:3] not in (("sweep",), ("where",)):
            raise override.refusal("several values are given", "Write a list as [a,b].")
        known = root.trail(path[:1])[-1].children() if root.at(path[:1]) else {}
        if path[1] not in known and "+" not in override.prefix:
            raise override.refusal(f"the study has no '{path[1]}'", suggest(path[1], known))
        if override.prefix == "~" and not root.at(path):
            raise override.refusal("there is nothing to remove", "Check the key.")
        return _put(root, path, None if override.prefix == "~" else node)
    axes = [key for key, _ in root.walk() if key[:1] == ("stages",) and key[2:] == ("sweep", override.key)]
    if values and not axes:
        hint = f"To add it to a stage, write stages.NAME.sweep.{word.lstrip('+')}."
        raise override.refusal("no stage of the study sweeps this key", hint)
    if not axes or override.prefix == "~":
        return None
    for key in axes:
        root = _put(root, key, node if values else node.holding([node]))
    return root


def _put(node: Node, path: Sequence[str], new: Node | None) -> Node:
    children = dict(node.children())
    if len(path) > 1:
        children[path[0]] = _put(children.get(path[0]) or Node({}, PLACE), path[1:], new)
    elif new is None:
        del children[path[0]]
    else:
        children[path[0]] = new
    return node.with_children(children)


def absolute(path: str, node: Node, key: str) -> str:
    """A path is relative to the study's file, or to the working folder if it is from the command line."""
    whole = os.path.abspath(os.path.join(node.folder or "", os.path.expanduser(path.replace("\0", ""))))
    if node.folder and os.path.realpath(whole).startswith(("/proc/", "/sys/")):  # where the environment is
        raise InputError(Fault("E104", f"{path} is not a data file", key, "Name one.", node.place))
    return whole


def _rows(table: Table, node: Node, key: str) -> list[Row]:
    if table.file:
        return file_rows(absolute(table.file, node, key), f"{key}.file")
    rows = [
        row if isinstance(row, dict) else dict(zip(table.columns, row, strict=True)) for row in table.rows
    ]
    for number, row in enumerate(rows):
        if not isinstance(row.get(OWN) or {}, dict):
            hint = "Write set: {period.lead_in: 7}, say."
            raise InputError(Fault("E203", "a row's overrides are a mapping", f"{key}.rows.{number}", hint))
    return rows
