"""Configs that merge without a fault, but probably not into what was meant."""

from collections.abc import Iterator

from ...schemas.errors import Notice
from ...schemas.scenario import Scenario
from .groups import Layer
from .nodes import Node, nested
from .overrides import PLACE, parse


def borrowed_people(scenario: Scenario, root: Node, found: list[Layer]) -> Iterator[Notice]:
    """A file's own figures stay when its region is given another name, which is rarely what was meant."""
    for layer in found:
        written = nested(layer.package, layer.document.root)
        name = written.at(("region", "name"))
        if not name or "${" in str(name.value) or scenario.region.name in (name.value, name.text):
            continue
        for key in (("region", "population"), ("region", "ages", "people")):
            node = written.at(key)
            if node and node is root.at(key) and isinstance(node.value, int | float | list):
                message = (
                    f"{'.'.join(key)} was written for {name.value}, and is used for {scenario.region.name}."
                )
                yield Notice(
                    "borrowed_population", f"{message} Give the region's own, or null to look it up."
                )


def overruled(root: Node, found: list[Layer], overrides: list[str]) -> Iterator[Notice]:
    """A scenario's own keys apply on top of a chosen option, even the name that makes it that option."""
    for group in dict.fromkeys(parse(word).key for word in overrides):
        names = [layer.document.root.at(("name",)) for layer in found if layer.package == (group,)]
        chosen, final = next(filter(None, reversed(names)), None), root.at((group, "name"))
        if chosen and final and final.place != PLACE and final.value != chosen.value:
            message = (
                f"The {group} chosen is {chosen.value}, but the scenario's own {group}.name overrules it"
            )
            yield Notice("choice_overruled", f"{message}: {final.value} is used.")
