"""Laying one config over another."""

import re
from difflib import get_close_matches

from ...schemas.errors import Fault, InputError, suggest
from ...schemas.scenario import Scenario
from . import keys
from .nodes import Key, Node, nested
from .overrides import OPTION_KEYS, Override

_SELECTORS = ("dist", "form")
# A new entry here does nothing unless a formula names it.
_DEFINITIONS = {"assumptions", "curves", "priors", "model.constants", "model.derived", "model.delays"}


def merge(old: Node | None, new: Node, key: Key = ()) -> Node:
    """Mappings merge key by key. Anything else is replaced, as is a prior or a curve of another kind."""
    if old is None or not (isinstance(old.value, dict) and isinstance(new.value, dict)):
        return new
    for selector in _SELECTORS:
        was, now = old.value.get(selector), new.value.get(selector)
        if was and now and was.value != now.value and keys.variants(key, selector):
            return new
    changed = {name: merge(old.value.get(name), node, (*key, name)) for name, node in new.value.items()}
    return new.holding(old.value | changed)


def apply(node: Node, override: Override, depth: int = 0) -> Node:
    """`node`, which stands `depth` parts into the override's key, with the override made."""
    key, name = override.path[:depth], override.path[depth]
    last = depth + 1 == len(override.path)
    children = dict(node.children())
    if name not in children:
        if isinstance(node.value, list) or (keys.is_list(key) and override.prefix != "~"):
            message = f"the list {'.'.join(key)} has no entry {name}"
            raise override.refusal(message, "Entries count from 0. To add one, give the whole list.")
        if override.prefix == "~":
            raise override.refusal("there is nothing to remove", suggest(name, children, "Check the key."))
        children[name] = nested(override.path[depth + 1 :], override.node)
    elif not last:
        children[name] = apply(children[name], override, depth + 1)
    elif override.prefix == "~":
        removed = children.pop(name).plain()
        if override.node.value is not None and override.node.plain() != removed:
            raise override.refusal(f"its value is {removed}", f"Write ~{override.key} without a value.")
    else:
        children[name] = merge(children[name], override.node, override.path)
        # `dist=log_uniform` alone keeps the range, and `dist=normal` drops it.
        if name in _SELECTORS and (kept := keys.variants(key, name).get(str(override.node.value))):
            children = {n: c for n, c in children.items() if n in kept or c.place == override.node.place}
    if not isinstance(node.value, dict | list):
        node = override.node.holding({})
    return node.with_children(children)


def misspelt(before: Node, after: Node, override: Override) -> Fault | None:
    """The schema cannot see a slip in a name of the user's own, such as `model.constants.gama=0.4`."""
    trail = before.trail(override.path)
    key, rest = override.path[: len(trail) - 1], override.path[len(trail) - 1 :]
    if not key and rest and rest[0] not in Scenario.model_fields:
        return _unknown_at_top(before, override)
    if override.prefix or not rest or not keys.holds_names(key):
        return None
    name = rest[0]
    spellings = {name, re.sub(r"\d+$", "_k", name)}  # beta2 is one of beta_k
    for where, node in after.walk():
        if where and where[: len(key) + 1] != (*key, name) and where != ("description",):
            words = re.findall(r"\w+", node.value) if isinstance(node.value, str) else []
            if spellings.intersection([where[-1], *words]):
                return None
    known = [
        other for other in trail[-1].children() if other.rstrip("0123456789") != name.rstrip("0123456789")
    ]
    hint = suggest(name, known)
    if ".".join(key) not in _DEFINITIONS and not hint.startswith("Did you mean"):
        return None
    hint = f"{hint} To add it, write +{override.key}=...".strip()
    return Fault("E201", f"{'.'.join(key)} has no '{name}'", override.key, hint, override.node.place)


def _unknown_at_top(root: Node, override: Override) -> Fault:
    """A misspelt section, group or option, or a key without its section, such as `ifr=0.003`."""
    size = len(override.path)
    whole = [".".join(key) for key, _ in root.walk() if key[-size:] == override.path]
    whole.sort(key=lambda key: key.count("."))
    if size == 1 and f"priors.{override.key}" in whole:
        whole = [f"fix.{override.key}"]
    hint = suggest(override.path[0], [*Scenario.model_fields, "scenario", "output", "tracking", "cores"])
    if whole or (whole := get_close_matches(override.key, OPTION_KEYS, cutoff=0.8)):
        hint = f"Did you mean '{whole[0]}'?"
    return Fault("E201", f"unknown key '{override.path[0]}'", override.key, hint, override.node.place)


def apply_all(root: Node, overrides: list[Override]) -> tuple[Node, list[Fault]]:
    """The config with the overrides made, and the faults of those that were left out."""
    faults: list[Fault] = []
    made, changed = [], root
    for override in overrides:
        try:
            changed = apply(changed, override)
            made.append(override)
        except InputError as error:
            faults += error.faults
    slips = [misspelt(root, changed, override) for override in made]
    if any(slips):
        changed, _ = apply_all(
            root, [override for override, slip in zip(made, slips, strict=True) if not slip]
        )
    return changed, faults + [slip for slip in slips if slip]
