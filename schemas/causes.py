"""Tracing a fault in a model's formula back to the values that the user set."""

from dataclasses import replace

from .definitions import Definitions, formulas, uses_in
from .errors import Fault
from .formula import Name, parse, walk
from .scenario import Scenario


def with_causes(fault: Fault, scenario: Scenario) -> Fault:
    """An IFR given in percent breaks a flow of the model, but it is the assumption that needs mending."""
    definitions = Definitions(scenario)
    pending = [use for use in formulas(scenario) if f"{use.key}.".startswith(f"{fault.key}.")]
    seen, causes = set(), []
    while pending:
        for part, _ in walk(parse(pending.pop().formula)):
            if isinstance(part, Name) and (found := definitions.get(part.name)) and found.key not in seen:
                seen.add(found.key)
                pending += uses_in(found)
                if found.kind in ("assumption", "pinned") and found.value is not None:
                    causes.append(f"{found.key} = {found.value}")
                elif found.kind == "parameter" and found.key.startswith("assumptions."):
                    causes.append(f"the prior of {found.key}")
    if not causes:
        return fault
    return replace(fault, hint=f"It depends on {', '.join(causes)}. {fault.hint}".rstrip())
