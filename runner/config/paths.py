"""The keys of a scenario that hold paths."""

import re
from collections.abc import Callable
from typing import Any

from ...schemas.data import PATH_KEYS
from .nodes import Key, from_plain

_PATH_KEY = re.compile("|".join(re.escape(key).replace(r"\*", ".+") for key in PATH_KEYS))


def is_path(key: Key) -> bool:
    return bool(_PATH_KEY.fullmatch(".".join(key)))


def map_paths(config: Any, change: Callable[[str], str], key: Key = ()) -> Any:
    """A copy of a scenario's plain values with `change` made to every path."""
    if isinstance(config, dict):
        return {name: map_paths(value, change, (*key, name)) for name, value in config.items()}
    if isinstance(config, list):
        return [map_paths(value, change, (*key, str(index))) for index, value in enumerate(config)]
    return change(config) if isinstance(config, str) and is_path(key) else config


def paths(config: dict[str, Any]) -> list[str]:
    nodes = from_plain(config).walk()
    return [node.value for key, node in nodes if isinstance(node.value, str) and is_path(key)]
