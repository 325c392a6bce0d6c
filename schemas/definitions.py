"""Every formula of a scenario, with the key it stands under."""

from collections.abc import Iterator
from typing import Any


def formulas(scenario: Any) -> Iterator[tuple[str, float | str]]:
    model = scenario.model
    for name, value in model.derived.items():
        yield f"model.derived.{name}", value
    for name, value in model.initial.items():
        for entry in value if isinstance(value, list) else [value]:
            yield f"model.initial.{name}", entry
    for name, observation in scenario.observations.items():
        if observation.observed is not None:
            yield f"observations.{name}.observed", observation.observed
