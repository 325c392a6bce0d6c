"""The cells of one sweep stage: one for each row and each combination of the swept values."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...schemas import limits
from ...schemas.base import one_or_many
from ...schemas.errors import Fault, InputError
from ...schemas.study import StepStage, SweepStage
from ..cell import Cell, Source, prepare
from ..config.compose import compose
from ..config.nodes import Node, from_plain
from ..config.overrides import PLACE, to_word
from ..config.paths import map_paths
from ..config.search import SUFFIXES
from .reading import Declared, absolute
from .tables import OWN, ROW, NoValue, Row, Tables, filled, joined, kept, naming_columns, references

_KEY = re.compile(r"\+*(\w[\w/-]*)(\.[\w-]+|\[\d+\])*")
_OF_KEYS_AND_FILES = ("E101", "E102", "E103", "E104", "E105", "E201")


@dataclass(frozen=True)
class Entry:
    """A cell of a stage, or the reason why there is none."""

    row: Row
    swept: dict[str, Any]
    cell: Cell | None = None
    skipped: str = ""
    error: InputError | None = None


def rows_of(stage: SweepStage | StepStage, name: str, tables: Tables) -> list[Row]:
    key = f"stages.{name}.where"
    rows = joined([tables[source] for source in stage.sources])
    return kept(rows, filled(stage.where, tables, key, several=True), key)


def entries(declared: Declared, name: str, tables: Tables) -> list[Entry]:
    rows = rows_of(declared.study.stages[name], name, tables)
    naming = naming_columns(rows)
    found: list[Entry] = []
    for row in rows:
        named = {"stage": name} | {column: row.get(column) for column in naming if column != "stage"}
        try:
            for nodes, swept in _combinations(declared, name, row, {**tables, ROW: [row]}):
                found.append(_entry(declared, name, Entry(row, named | swept), nodes))
        except NoValue as empty:
            found.append(Entry(row, named, skipped=str(empty)))
        if len(found) > limits.SWEEP_CELLS:
            raise _too_many(name)
    return found


def early_faults(declared: Declared, name: str) -> list[Fault]:
    """For a stage that waits for others: what is wrong with it whichever values they give."""
    swept = _part(declared, name, "sweep")
    faults = []
    firsts = {key: _values(node)[0] for key, node in swept.items()}
    for changed in [{}, *({key: value} for key, node in swept.items() for value in _values(node)[1:])]:
        faults += _whatever_the_values(declared, name, _fixed(declared, name) | firsts | changed)
    return faults


def _values(node: Node) -> list[Node]:
    return node.value if isinstance(node.value, list) else [node]


def _whatever_the_values(declared: Declared, name: str, nodes: dict[str, Node]) -> list[Fault]:
    for key, node in nodes.items():
        if waits_for := list(references(node.plain())):
            chooses_group = "." not in key and key not in ("seed", "name", "description")
            if chooses_group or key.endswith((".dist", ".form")):
                return []  # which other keys there are depends on it
            ones = dict.fromkeys((column for _, column in waits_for), 1)
            stand_in = filled(node.plain(), {table: [ones] for table, _ in waits_for}, key)
            nodes[key] = node.holding(from_plain(stand_in).value)
    try:
        source, words = _command(declared, name, nodes)
        compose(source.scenario, words, source.config_dirs)
    except InputError as error:
        return [_placed(fault, nodes) for fault in error.faults if fault.code in _OF_KEYS_AND_FILES]
    return []


def _part(declared: Declared, name: str, part: str) -> dict[str, Node]:
    node = declared.root.at(("stages", name, part))
    return node.children() if node else {}


def _fixed(declared: Declared, name: str) -> dict[str, Node]:
    scenario = declared.root.at(("stages", name, "scenario"))
    return ({"scenario": scenario} if scenario and scenario.value else {}) | _part(declared, name, "set")


def _combinations(
    declared: Declared, name: str, row: Row, tables: Tables
) -> Iterator[tuple[dict[str, Node], dict[str, Any]]]:
    """Each cell's overrides and swept values. A row's own overrides win over the stage's."""
    place = declared.root.trail(("stages", name, "for_each"))[-1]
    own = {key: place.holding(from_plain(value).value) for key, value in (row.get(OWN) or {}).items()}

    def holding(node: Node, value: Any) -> Node:
        return node if value == node.plain() else node.holding(from_plain(value).value)

    fixed = {
        key: holding(node, filled(node.plain(), tables, f"stages.{name}.set"))
        for key, node in (_fixed(declared, name) | own).items()
    }
    swept = _part(declared, name, "sweep")
    axes = [
        {
            repr(value): value
            for value in one_or_many(filled(node.plain(), tables, f"stages.{name}.sweep", True))
        }
        for node in swept.values()
    ]
    if math.prod(map(len, axes)) > limits.SWEEP_CELLS:
        raise _too_many(name)
    for values in itertools.product(*(axis.values() for axis in axes)):
        chosen = dict(zip(swept, values, strict=True))
        nodes = fixed | {key: holding(swept[key], value) for key, value in chosen.items()}
        yield nodes, {key.lstrip("+"): value for key, value in chosen.items()}


def _too_many(name: str) -> InputError:
    message = f"the stage has more than {limits.SWEEP_CELLS:,} cells"
    return InputError(Fault("E106", message, f"stages.{name}", "Split it up."))


def _entry(declared: Declared, name: str, entry: Entry, nodes: Mapping[str, Node]) -> Entry:
    try:
        return replace(entry, cell=prepare(*_command(declared, name, nodes), entry.swept))
    except InputError as error:
        if all(fault.code == "E407" for fault in error.faults):
            return replace(entry, skipped=f"too few counts: {'; '.join(f.message for f in error.faults)}")
        return replace(entry, error=InputError(_placed(fault, nodes) for fault in error.faults))


def _command(declared: Declared, name: str, nodes: Mapping[str, Node]) -> tuple[Source, list[str]]:
    """What `episweep run` would be given for the cell."""
    file, words = None, []
    for key, node in nodes.items():
        if not (match := _KEY.fullmatch(key)):
            raise InputError(Fault("E203", f"{key!r} is not a key", "", "Write period.end, say.", node.place))
        if match[1].split("/")[0] in ("hydra", "output", "tracking", "cores"):
            hint = "Remove it, and give it on the command line."
            raise InputError(Fault("E104", "a study cannot say where or how it runs", key, hint, node.place))
        if key == "scenario" and str(node.value).endswith(SUFFIXES):
            file = absolute(node.value, node, key)
            continue
        path = tuple(re.findall(r"[^+.\[\]]+", key))
        value = map_paths(node.plain(), lambda text, n=node, k=key: absolute(text, n, k), path)  # type: ignore[misc]
        words.append(f"{key}={node.text}" if node.text else to_word(key, value))
    return Source(file, declared.config_dirs, file or ""), [*words, *declared.overrides]


def _placed(fault: Fault, nodes: Mapping[str, Node]) -> Fault:
    """A fault of an override that the study made belongs to the study's line."""
    if fault.place == PLACE:
        for key, node in nodes.items():
            one, other = f"{key.lstrip('+')}.", f"{fault.key or 'scenario'}."
            if one.startswith(other) or other.startswith(one):
                return replace(fault, place=node.place)
    return fault
