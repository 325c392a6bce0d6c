"""From plain values to a frozen scenario, with every fault reported at once."""

import copy
import typing
from collections.abc import Iterator
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from .errors import Fault, InputError, suggest
from .names import check_names
from .scenario import FORMAT, Scenario
from .values import check_values

S = TypeVar("S", bound=BaseModel)
Path = list[str | int]


def validate_scenario(config: dict[str, Any]) -> Scenario:
    if isinstance(config.get("format"), int) and config["format"] > FORMAT:
        message = f"the scenario is of format {config['format']}, and this version reads up to {FORMAT}"
        raise InputError(Fault("E107", message, "format", "Upgrade episweep."))
    faults: list[Fault] = []
    broken: set[str] = set()
    # Faulty entries are set aside until the rest is valid, so that its names and numbers are checked too.
    while True:
        try:
            scenario = Scenario.model_validate(config)
            break
        except ValidationError as error:
            details = error.errors()
        faults = faults or [_fault(Scenario, config, detail) for detail in details]
        paths = [_path(config, detail) for detail in details]
        config = copy.deepcopy(config)
        if not any([_set_aside(config, path, broken) for path in paths]):
            raise InputError(faults)
    names = check_names(scenario, broken, whole=not faults)
    if faults := faults + names + check_values(scenario):
        raise InputError(faults)
    return scenario


def validate_section(kind: type[S], config: Any) -> S:
    try:
        return kind.model_validate(config)
    except ValidationError as error:
        raise InputError(_fault(kind, config, detail) for detail in error.errors()) from None


def _path(config: Any, detail: ErrorDetails) -> Path:
    """The keys that lead to a fault, without the labels that pydantic gives to a union's branches."""
    path: Path = []
    entered = True
    for part in detail["loc"]:
        tags = (config.get("dist"), config.get("form")) if isinstance(config, dict) and entered else ()
        if part in tags or part == "[key]" or (isinstance(part, str) and part[:1] + part[-1:] == "<>"):
            entered = part not in tags
            continue
        path.append(part)
        try:
            config, entered = config[part], True
        except (KeyError, IndexError, TypeError):
            config = None
    return path


def _set_aside(config: dict[str, Any], path: Path, broken: set[str]) -> bool:
    """Take out the entry that holds a fault, and note the names that it defined."""
    path = path[: 3 if path[:1] == ["model"] else 2]
    if path[:2] in (["model", "compartments"], ["model", "age_bands"]):
        return False  # without these, everything else would look wrong
    while path:
        parent: Any = config
        for part in path[:-1]:
            parent = parent.get(part) if isinstance(parent, dict) else None
        if isinstance(parent, dict) and path[-1] in parent:
            entry = parent.pop(path[-1])
            broken.update(map(str, [path[-1], *(entry if isinstance(entry, dict) else [])]))
            return True
        if isinstance(parent, dict):
            return False
        path = path[:-1]
    return False


def _fault(kind: type[BaseModel], config: Any, detail: ErrorDetails) -> Fault:
    path, context, given = _path(config, detail), detail.get("ctx", {}), detail["input"]
    key = ".".join(map(str, path))
    match detail["type"]:
        case "episweep":
            return Fault(context["code"], context["text"], key, context["hint"])
        case "extra_forbidden" | "invalid_key":
            hint = suggest(str(path[-1]), _keys(kind, detail["loc"][:-1]))
            return Fault("E201", f"unknown key '{path[-1]}'", key, hint)
        case "missing":
            return Fault("E202", f"'{path[-1]}' is missing", ".".join(map(str, path[:-1])) or key, "Add it.")
        case "union_tag_not_found":
            field = context["discriminator"].strip("'")
            hint = f"Write it as {{{field}: ..., ...}}."
            return Fault("E202", f"'{field}' is missing", key, hint)
        case "union_tag_invalid":
            field = context["discriminator"].strip("'")
            hint = suggest(context["tag"], context["expected_tags"].replace("'", "").split(", "))
            return Fault("E203", f"unknown {field} '{context['tag']}'", f"{key}.{field}", hint)
        case "literal_error":
            choices = context["expected"].replace("'", "").replace(" or ", ", ").split(", ")
            return Fault("E203", f"{given!r} is not one of the choices", key, suggest(str(given), choices))
        case "model_type" | "dict_type" | "model_attributes_type":
            hint = "To give a parameter one value, pin it under fix." if path[:1] == ["priors"] else ""
            return Fault(
                "E203", f"expected keys and values, not {_brief(given)}", key, hint or "Write {key: value}."
            )
        case "string_pattern_mismatch":
            hint = "Give a list, or a name ending in _k: beta_k stands for beta1, beta2, ..."
            return Fault("E203", f"{given!r} is not a list or a family of parameters", key, hint)
    return Fault(
        "E203", f"{_brief(given)} cannot stand here", key, detail["msg"].replace("Input", "It") + "."
    )


def _brief(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _keys(kind: Any, location: tuple[str | int, ...]) -> list[str]:
    """The keys that the section at this place accepts."""
    sections = [kind]
    for before, part in zip((None, *location), location, strict=False):
        # The part after a mapping's key is the user's name for an entry, which may look like a tag.
        tagged = [
            x for x in sections if part in _tags(x) and before not in ("priors", "curves", "assumptions")
        ]
        fields = [
            field for x in sections for name, field in x.model_fields.items() if (field.alias or name) == part
        ]
        if len(sections) > 1 and tagged:
            sections = tagged
        elif fields:
            sections = [x for field in fields for x in _sections(field.annotation)]
    return [field.alias or name for x in sections for name, field in x.model_fields.items()]


def _tags(section: type[BaseModel]) -> tuple[Any, ...]:
    field = section.model_fields.get("dist") or section.model_fields.get("form")
    return typing.get_args(field.annotation) if field else ()


def _sections(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and not typing.get_args(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _sections(argument)
