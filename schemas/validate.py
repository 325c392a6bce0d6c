"""From plain values to a frozen scenario, with every fault reported at once."""

from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from .errors import Fault, InputError, suggest
from .scenario import FORMAT, Scenario

S = TypeVar("S", bound=BaseModel)


def validate_scenario(config: dict[str, Any]) -> Scenario:
    if isinstance(config.get("format"), int) and config["format"] > FORMAT:
        message = f"the scenario is of format {config['format']}, and this version reads up to {FORMAT}"
        raise InputError(Fault("E107", message, "format", "Upgrade episweep."))
    return validate_section(Scenario, config)


def validate_section(kind: type[S], config: Any) -> S:
    try:
        return kind.model_validate(config)
    except ValidationError as error:
        raise InputError(_fault(kind, config, detail) for detail in error.errors()) from None


def _fault(kind: type[BaseModel], config: Any, detail: ErrorDetails) -> Fault:
    return Fault("E203", detail["msg"], ".".join(map(str, detail["loc"])), suggest("", []))
