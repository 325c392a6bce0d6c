"""Who meets whom on each day: the settings' matrices, weighted by the mixing in force."""

from typing import TYPE_CHECKING

import numpy as np

from ..schemas.errors import Fault, InputError, Notice, suggest
from .functions import where
from .graph import Node

if TYPE_CHECKING:
    from .scope import Scope


def contact_matrix(scope: "Scope") -> list[list[Node]]:
    """Daily contacts of a person in band i with band j, divided by band j's population."""
    system = scope.system
    scenario, inputs = system.scenario, system.inputs
    usual = scenario.model.mixing.get("usual")
    # With one band and no matrices, the weights alone scale contacts.
    settings = inputs.contacts or {name: np.ones((1, 1)) for name in usual or ["all"]}
    if not inputs.contacts and system.bands > 1:
        hint = "Give region.contacts a source, files or matrices."
        raise InputError(
            Fault("E408", "contact() needs contacts between the age bands", "region.contacts", hint)
        )

    def weights(mixing: dict[str, float | str], key: str) -> dict[str, Node]:
        for name in mixing.keys() - settings.keys():
            message = f"the region has no contacts in the setting '{name}'"
            raise InputError(Fault("E204", message, f"{key}.{name}", suggest(name, settings)))
        found = {name: scope.single(mixing.get(name, 0), f"{key}.{name}") for name in settings}
        for name, weight in found.items():
            system.require(weight, Fault("E302", "the weight is negative", f"{key}.{name}"))
        return found

    in_force = weights(dict.fromkeys(settings, 1) if usual is None else usual, "model.mixing.usual")
    days = np.arange(inputs.days)
    for k, lockdown in enumerate(scenario.region.lockdowns):
        during = (days >= inputs.day(lockdown.start)) & (days <= inputs.day(lockdown.end))
        if lockdown.mixing is not None:
            locked = weights(lockdown.mixing, f"region.lockdowns.{k}.mixing")
        elif "lockdown" in scenario.model.mixing:
            locked = weights(scenario.model.mixing["lockdown"], "model.mixing.lockdown")
        else:
            if during.any():
                message = f"The lockdown from {lockdown.start} changes nothing: give model.mixing.lockdown."
                system.notices.append(Notice("lockdown_ignored", message))
            continue
        in_force = {name: where(during * 1.0, locked[name], in_force[name]) for name in settings}
    per_head = np.divide(1, inputs.population, out=np.zeros(system.bands), where=inputs.population > 0)
    return [
        [
            scope.graph.sum(
                in_force[name] * (matrix[i, j] * per_head[j]) for name, matrix in settings.items()
            )
            for j in range(system.bands)
        ]
        for i in range(system.bands)
    ]
