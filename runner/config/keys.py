"""What the schema expects at a key."""

from collections.abc import Iterator
from functools import lru_cache
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel

from ...schemas.scenario import Scenario
from .nodes import Key


def _alternatives(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) is Annotated:
        yield from _alternatives(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for member in get_args(annotation):
            yield from _alternatives(member)
    elif annotation is not NoneType:
        yield annotation


def _fields(kind: Any) -> dict[str, Any]:
    if not (isinstance(kind, type) and issubclass(kind, BaseModel)):
        return {}
    return {field.alias or name: field.annotation for name, field in kind.model_fields.items()}


@lru_cache(maxsize=4096)
def _types(key: Key) -> tuple[Any, ...]:
    if not key:
        return (Scenario,)
    found: list[Any] = []
    for parent in _types(key[:-1]):
        inner = get_args(parent)[-1] if get_origin(parent) in (dict, list) else _fields(parent).get(key[-1])
        found += _alternatives(inner) if inner else []
    return tuple(found)


def is_text(key: Key) -> bool:
    return str in _types(key) and not {int, float, bool} & set(_types(key))


def is_list(key: Key) -> bool:
    return bool(_types(key)) and all(get_origin(kind) is list for kind in _types(key))


def holds_names(key: Key) -> bool:
    """Whether the user chooses the keys here, as under `priors`."""
    return any(get_origin(kind) is dict for kind in _types(key))


def is_section(name: str) -> bool:
    return holds_names((name,)) or any(map(_fields, _types((name,))))


@lru_cache(maxsize=4096)
def variants(key: Key, selector: str) -> dict[str, set[str]]:
    """Where a `dist` or `form` decides which other keys there are: each choice, with its keys."""
    kinds = [fields for fields in map(_fields, _types(key)) if selector in fields]
    if len(kinds) < 2:
        return {}
    return {choice: set(fields) for fields in kinds for choice in get_args(fields[selector])}
