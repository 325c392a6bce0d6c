"""From a file, its groups and the overrides to a validated scenario."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...schemas.errors import Fault, InputError, Notice, suggest
from ...schemas.json_schema import SECTIONS
from ...schemas.scenario import Scenario
from ...schemas.validate import validate_scenario
from . import keys
from .files import CONF, Document, dump_yaml, read_document, read_value, read_yaml
from .groups import Layer, is_choice, layers
from .merge import apply_all, merge
from .nodes import Key, Node, from_plain, nested
from .notices import borrowed_people, overruled
from .overrides import parse_all
from .paths import is_path
from .references import resolve
from .search import SearchPath

Source = str | os.PathLike | Mapping[str, Any] | Scenario | None
Folders = Sequence[str | os.PathLike]

_COMMAND_LINE_ONLY = ("hydra", "output", "tracking", "cores")
_RUNS_CODE = ("_target_", "_partial_", "_args_")


@dataclass(frozen=True)
class Composed:
    scenario: Scenario
    root: Node  # the config as merged, which knows where each key was written
    notices: tuple[Notice, ...] = ()

    @contextmanager
    def placed(self) -> Iterator[None]:
        """Gives the faults raised inside their file and line."""
        try:
            yield
        except InputError as error:
            raise InputError(place(self.root, error.faults)) from None


def compose(source: Source = None, overrides: Iterable[str] = (), config_dirs: Folders = ()) -> Composed:
    overrides = list(overrides)
    root, faults, found = assemble(source, overrides, config_dirs)
    root, more = settle(root)
    faults += more
    try:
        scenario = validate_scenario(root.plain())
    except InputError as error:
        if newer := [fault for fault in error.faults if fault.code == "E107"]:
            raise InputError(place(root, newer)) from None
        known = {fault.key for fault in faults if fault.code != "E103"}
        faults += place(root, (fault for fault in error.faults if fault.key not in known))
    if faults:
        raise InputError(faults)
    return Composed(
        scenario, root, (*borrowed_people(scenario, root, found), *overruled(root, found, overrides))
    )


def bare_table() -> dict[str, Any]:
    """The config for a table that comes with no scenario. Given as a file, it would lend its name."""
    return read_yaml(CONF / "bare_table.yaml")


def place(root: Node, faults: Iterable[Fault]) -> list[Fault]:
    """Each fault placed at its key, or at the nearest key above it that was written."""
    return [
        replace(fault, place=root.trail(tuple(re.findall(r"[^.\[\]]+", fault.key)))[-1].place)
        if fault.key and not fault.place
        else fault
        for fault in faults
    ]


def assemble(
    source: Source, overrides: Iterable[str], config_dirs: Folders
) -> tuple[Node, list[Fault], list[Layer]]:
    """The merged config, the faults found so far, and the files it came from."""
    parsed, faults = parse_all(overrides)
    try:
        primary, search = _primary(source, config_dirs)
        choices = [override for override in parsed if is_choice(override, search)]
        found = layers(primary, search, choices)
    except InputError as error:
        raise InputError([*faults, *error.faults]) from None
    root = primary.root.holding({})
    for layer in found:
        faults += layer.document.faults
        own = {name: node for name, node in layer.document.root.value.items() if name != "defaults"}
        file = layer.document.file
        if file and (file.parent.name == "scenario" or file == search.file):
            own.setdefault("name", layer.document.root.holding(file.stem))
        if layer.replaces:
            root = root.holding({name: node for name, node in root.value.items() if (name,) != layer.package})
        if own:
            root = root.holding(merge(root, nested(layer.package, layer.document.root.holding(own))).value)
    root, more = apply_all(root, [override for override in parsed if override not in choices])
    return root, faults + more, found


def _primary(source: Source, config_dirs: Folders) -> tuple[Document, SearchPath]:
    if source is None:
        return read_document(CONF / "config.yaml"), SearchPath.of(config_dirs)
    if isinstance(source, Scenario):
        return Document(read_value(dump_yaml(source.as_dict()), "")), SearchPath.of(config_dirs)
    if isinstance(source, Mapping):
        return Document(from_plain(source)), SearchPath.of(config_dirs)
    file = Path(os.path.expanduser(source))
    if os.path.isdir(file):
        if not os.path.isfile(file / "scenario.yaml"):
            hint = "Name a YAML file or a run's folder. A folder of groups is given with --config-dir."
            raise InputError(Fault("E101", "the folder has no scenario.yaml", hint=hint, place=str(source)))
        file = file / "scenario.yaml"
    elif not os.path.exists(file):
        near = [str(path) for path in file.parent.glob("*.y*ml")] if os.path.isdir(file.parent) else []
        hint = suggest(str(file), near, "Check the path. An override is written KEY=VALUE.")
        if str(source) in SearchPath.of(config_dirs).options("scenario"):
            hint = f"Did you mean scenario={source}?"
        raise InputError(Fault("E101", "there is no such file", hint=hint, place=str(source)))
    elif file.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".parquet"):
        hint = f"Counts are given as data.file={source}."
        raise InputError(Fault("E102", "this is a table, not a scenario", hint=hint, place=str(source)))
    return read_document(file), SearchPath.of(config_dirs, file)


def settle(root: Node) -> tuple[Node, list[Fault]]:
    """The config with its references resolved, its paths absolute and its text as it was written."""
    root, faults = resolve(root)
    return _settled(root, (), faults), faults


def _settled(node: Node, key: Key, faults: list[Fault]) -> Node:
    if children := node.children():
        kept = {}
        for name, child in children.items():
            if name in _RUNS_CODE or (not key and name in _COMMAND_LINE_ONLY):
                faults.append(_forbidden((*key, name), child))
            else:
                kept[name] = _settled(child, (*key, name), faults)
        return node if kept == children else node.with_children(kept)
    if len(key) == 1 and isinstance(node.value, str) and key[0] in SECTIONS:
        hint = f"To choose an option, put 'override /{key[0]}: {node.value}' in the defaults list."
        faults.append(
            Fault("E203", f"expected keys and values, not '{node.value}'", key[0], hint, node.place)
        )
    if key == ("format",) and re.fullmatch("[0-9]{1,9}", str(node.value)):  # even in quotes
        return node.holding(int(node.value))
    if node.text is not None and keys.is_text(key):
        node = node.holding(node.text)
    if isinstance(node.value, str) and node.value and is_path(key):
        return node.holding(_absolute(node, key, faults))
    return node


def _forbidden(key: Key, node: Node) -> Fault:
    if key[-1] in _RUNS_CODE:
        return Fault("E104", "a scenario cannot name code to run", ".".join(key), "Remove it.", node.place)
    hint = "Remove it, and give it on the command line."
    return Fault("E104", "a scenario cannot say where or how it runs", key[0], hint, node.place)


def _absolute(node: Node, key: Key, faults: list[Fault]) -> str:
    if "\0" in node.value:
        faults.append(Fault("E203", "this is not a path", ".".join(key), "Check it.", node.place))
        return node.value
    written = [node.value, node.value.replace("\\", "/")]  # as on Windows
    paths = [os.path.abspath(os.path.join(node.folder or "", os.path.expanduser(path))) for path in written]
    path = next(filter(os.path.exists, paths), paths[0])
    # A process's environment can be read as a file.
    if node.folder and os.path.realpath(path).startswith(("/proc/", "/sys/")):
        faults.append(
            Fault("E104", f"{node.value} is not a data file", ".".join(key), "Name one.", node.place)
        )
    return path
