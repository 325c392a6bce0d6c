"""The JSON Schema by which editors complete and check YAML files.

It describes a file, not a whole scenario. Another file may supply any key, so none is required, and any
value may be null or a reference to another key.
"""

from typing import Any

from pydantic import BaseModel

from .scenario import Scenario

DRAFT = "http://json-schema.org/draft-07/schema#"  # the newest that most editors know
SECTIONS = ("region", "model", "curves", "priors", "observations", "surveys", "sampler")
_DEFAULTS = {
    "description": "The configs that this one builds on, such as '/scenario: india'.",
    "type": "array",
    "items": {"type": ["string", "object"]},
}
_UNSET = {"anyOf": [{"type": "null"}, {"type": "string", "pattern": r"\$\{|^\?\?\?$"}]}


def json_schema(group: str = "scenario") -> dict[str, Any]:
    """The schema of a scenario file, a study file, or a file of one of the groups in `SECTIONS`."""
    kind: type[BaseModel] = Scenario
    if group == "study":
        from .study import Study

        kind = Study
    whole = kind.model_json_schema(ref_template="#/definitions/{model}")
    definitions = {name: _for_files(part) for name, part in whole.pop("$defs", {}).items()}
    files = {group: _for_files(whole)}
    if group != "study":
        files = {"scenario": _for_files(whole)}
        for name in SECTIONS:
            part = whole["properties"][name]
            files[name] = definitions[part["$ref"].rpartition("/")[2]] if "$ref" in part else _for_files(part)
        for name, part in files.items():
            files[name] = part | {"properties": part.get("properties", {}) | {"defaults": _DEFAULTS}}
        definitions |= {f"{name}_file": files[name] for name in SECTIONS}
    definitions["unset"] = _UNSET
    return {"$schema": DRAFT, "title": f"episweep {group}", **files[group], "definitions": definitions}


def _for_files(part: dict[str, Any]) -> dict[str, Any]:
    loose: dict[str, Any] = {}
    for key, value in part.items():
        if key in ("oneOf", "anyOf"):
            loose["anyOf"] = [_for_files(choice) for choice in value]
        elif key == "properties":
            loose[key] = {name: _or_unset(entry) for name, entry in value.items()}
        elif key in ("additionalProperties", "items") and isinstance(value, dict):
            loose[key] = _or_unset(value)
        elif key not in ("required", "discriminator", "title") and not (key == "default" and _is_long(value)):
            loose[key] = value
    if loose.get("type") == "string" and not {"enum", "const", "format", "pattern"} & set(loose):
        loose["type"] = ["string", "number"]  # a name such as 2020 is read as text
    return loose


def _is_long(default: Any) -> bool:
    return default is None or isinstance(default, dict)


def _or_unset(part: dict[str, Any]) -> dict[str, Any]:
    loose = _for_files(part)
    notes = {key: loose.pop(key) for key in ("description", "default") if key in loose}
    choices = loose["anyOf"] if set(loose) == {"anyOf"} else [loose]
    return notes | {
        "anyOf": [*(c for c in choices if c != {"type": "null"}), {"$ref": "#/definitions/unset"}]
    }
