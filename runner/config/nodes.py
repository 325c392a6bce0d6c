"""Config values that remember where they were written, so that a fault can name its file and line."""

import datetime as dt
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...schemas import limits
from ...schemas.errors import Fault, InputError

Key = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Node:
    """Nodes are never changed, so cached files and the cells of a sweep can share them."""

    value: Any  # a dict or list of nodes, or a plain value
    place: str = ""
    folder: Path | None = None  # what a path here is relative to; None is the working folder
    text: str | None = None  # how a number or truth value was spelt

    def holding(self, value: Any) -> "Node":
        return replace(self, value=value, text=None)

    def children(self) -> dict[str, "Node"]:
        if isinstance(self.value, list):
            return {str(index): child for index, child in enumerate(self.value)}
        return self.value if isinstance(self.value, dict) else {}

    def with_children(self, children: dict[str, "Node"]) -> "Node":
        return self.holding(list(children.values()) if isinstance(self.value, list) else children)

    def trail(self, key: Key) -> list["Node"]:
        """This node and those on the way to `key`, as far as they exist."""
        nodes = [self]
        for part in key:
            if (child := nodes[-1].children().get(part)) is None:
                break
            nodes.append(child)
        return nodes

    def at(self, key: Key) -> "Node | None":
        nodes = self.trail(key)
        return nodes[-1] if len(nodes) > len(key) else None

    def walk(self, key: Key = ()) -> Iterator[tuple[Key, "Node"]]:
        yield key, self
        for name, child in self.children().items():
            yield from child.walk((*key, name))

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {name: child.plain() for name, child in self.value.items()}
        return [child.plain() for child in self.value] if isinstance(self.value, list) else self.value


def from_plain(value: Any, place: str = "", depth: int = 0) -> Node:
    if depth > limits.YAML_DEPTH:
        message = f"the config is nested more than {limits.YAML_DEPTH} deep"
        raise InputError(Fault("E106", message, hint="No scenario needs that.", place=place))
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays
        value = value.tolist()
    if isinstance(value, Mapping):
        value = {str(name): from_plain(entry, place, depth + 1) for name, entry in value.items()}
    elif isinstance(value, list | tuple | range):
        value = [from_plain(entry, place, depth + 1) for entry in value]
    elif isinstance(value, dt.date):
        value = value.isoformat()[:10]
    elif isinstance(value, os.PathLike):
        value = os.fspath(value)
    return Node(value, place)


def nested(key: Key, node: Node) -> Node:
    """`node` as the only entry at `key`."""
    for part in reversed(key):
        node = node.holding({part: node})
    return node
