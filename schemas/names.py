"""Faults in a scenario's names: never defined, defined twice, circular, out of place or unused."""

import difflib
from collections.abc import Collection, Iterator

from . import limits
from .changes import TRANSMISSION
from .curves import RandomWalk
from .definitions import (
    CLOCK_BUILT_INS,
    FIXED_BUILT_INS,
    Definitions,
    Use,
    final_uses,
    standard_outputs,
    uses_in,
)
from .errors import Fault, suggest
from .formula import Call, Name, Tree, label, parse
from .scenario import Scenario

DAILY = ("day", "likelihood", "output")
# What each scope may use, beyond numbers and constants.
ALLOWED = {
    "fixed": (),
    "calendar": ("time",),
    "data": ("time", "past"),
    "draw": ("parameter",),
    "curve": ("parameter", "time", "curve"),
    **dict.fromkeys(("flow", *DAILY), ("parameter", "time", "curve", "compartment", "flow", "past")),
}
WHAT = {"time": "varies with time", "past": "looks at earlier days", "parameter": "is fitted"}
NEEDS = {
    "fixed": "This value must be known before the fit.",
    "calendar": "This date must be known before the fit.",
    "data": "This must be worked out from the data alone.",
    "draw": "This value cannot change with time. Name such formulas under model.derived.",
    "curve": "A curve depends on time and parameters alone. Name other formulas under model.derived.",
}


def check_names(scenario: Scenario, broken: Collection[str] = (), whole: bool = True) -> list[Fault]:
    """`broken` names were defined in entries that are faulty. Only a `whole` scenario can show one unused."""
    reader = _Reader(scenario, broken)
    faults = [*_repeated(reader.definitions), *_compartments(scenario, broken), *reader.read_all()]
    faults += _changed(reader.definitions, broken)
    return faults + (list(_unused(scenario, reader)) if whole and not faults else [])


def _repeated(definitions: Definitions) -> Iterator[Fault]:
    for name, again in definitions.repeated:
        first = definitions.names[name]
        hint = "Keep one, or rename one."
        if again.kind == "pinned":
            hint = f"Only a parameter can be pinned. Set {first.key} itself."
        yield Fault("E205", f"'{name}' is already defined in {first.key}", again.key, hint)


def _compartments(scenario: Scenario, broken: Collection[str]) -> Iterator[Fault]:
    model = scenario.model
    named = [(f"model.initial.{name}", name) for name in model.initial]
    for name, flow in model.flows.items():
        named += [(f"model.flows.{name}.from", source) for source in flow.sources]
        named += [(f"model.flows.{name}.to", target) for target in flow.targets]
    for key, name in named:
        if name not in model.compartments and name not in broken:
            yield Fault("E204", f"unknown compartment '{name}'", key, suggest(name, model.compartments))
    series = [*standard_outputs(scenario), *scenario.curves]
    for name, estimate in model.estimates.items():
        if estimate.of not in series and estimate.of not in broken:
            key = f"model.estimates.{name}.of"
            yield Fault("E204", f"unknown output '{estimate.of}'", key, suggest(estimate.of, series))


def _changed(definitions: Definitions, broken: Collection[str]) -> Iterator[Fault]:
    scenario = definitions.scenario
    known = [name for name, x in definitions.names.items() if x.kind != "compartment"]
    known += [TRANSMISSION] * any(flow.infects for flow in scenario.model.flows.values())
    for key, change in scenario.changes.items():
        name = change.of or key
        if name not in [*known, *broken] and not definitions.stem(name):
            hint = suggest(name, known, f"Name a flow, a curve or a constant with changes.{key}.of.")
            yield Fault("E204", f"there is no '{name}' that a change can multiply", f"changes.{key}", hint)


def _unused(scenario: Scenario, reader: "_Reader") -> Iterator[Fault]:
    used, definitions = reader.used, reader.definitions
    parameters = [x for x in used if getattr(definitions.get(x), "kind", "") in ("parameter", "pinned")]
    for name in [name for name, x in scenario.assumptions.items() if x is not None and name not in used]:
        hint = suggest(name, used & scenario.assumptions.keys(), "Use it in a formula, or take it out.")
        yield Fault("E209", f"nothing uses the assumption '{name}'", f"assumptions.{name}", hint)
    stems = [curve.steps[:-2] for curve in scenario.curves.values() if isinstance(curve, RandomWalk)]
    stems += [f"{name}_weekday" for name, observation in scenario.observations.items() if observation.weekday]
    for name in scenario.fix.keys() - used:
        if definitions.stem(name) not in stems:
            yield Fault(
                "E204", f"there is no parameter '{name}' to pin", f"fix.{name}", suggest(name, parameters)
            )
    # A spare prior is harmless, since priors and curves are chosen apart. A misspelt one is not.
    for name in scenario.priors.keys() - used:
        if name in definitions.names and not definitions.stem(name):
            for near in [*parameters, *(f"{stem}_k" for stem in definitions.stems)]:
                a, b = name.casefold(), near.casefold()
                if sorted(a) == sorted(b) or difflib.SequenceMatcher(None, a, b).ratio() >= 0.8:
                    yield Fault("E209", f"nothing uses '{name}'", f"priors.{name}", f"Did you mean '{near}'?")
                    break


class _Reader:
    """Follows every formula through the names in it."""

    def __init__(self, scenario: Scenario, broken: Collection[str]) -> None:
        self.scenario, self.broken, self.definitions = scenario, broken, Definitions(scenario)
        self.outputs = standard_outputs(scenario)
        self.faults: list[Fault] = []
        self.used: set[str] = set()
        self._depths: dict[tuple[str, str], int] = {}  # of each name written out, once it has been followed
        self._following: list[tuple[str, str]] = []
        self._pending: list[tuple[Tree, Use]] = []

    def read_all(self) -> list[Fault]:
        definitions = self.definitions
        uses = [
            Use(x.key, name, "flow") for name, x in definitions.names.items() if x.kind in ("flow", "curve")
        ]
        self._read([*uses, *final_uses(self.scenario)])
        # What nothing uses must still make sense, but that does not make the names in it used.
        used, spare = set(self.used), ("derived", "constant")
        self._read(
            [
                Use(x.key, name, "output")
                for name, x in definitions.names.items()
                if x.kind in spare and name not in used
            ]
        )
        self.used = used | (self.used & self.scenario.assumptions.keys())
        return self.faults

    def _read(self, uses: list[Use]) -> None:
        self._pending = [(parse(use.formula), use) for use in uses]
        for tree, use in self._pending:
            if self._tree(tree, use, 0) > limits.DEFINITION_DEPTH:
                message = (
                    f"with its names written out, the formula is nested over {limits.DEFINITION_DEPTH} deep"
                )
                self._fault("E106", message, use, "Simplify it.")

    def _fault(self, code: str, message: str, use: Use, hint: str) -> int:
        self.faults.append(Fault(code, message, use.key, hint))
        return 0

    def _allow(self, kind: str, what: str, use: Use) -> bool:
        if kind not in ALLOWED[use.scope]:
            self._fault("E208", f"{what} {WHAT.get(kind, f'is a {kind}')}", use, NEEDS[use.scope])
        return kind in ALLOWED[use.scope]

    def _tree(self, tree: Tree, use: Use, depth: int) -> int:
        """How deep the tree goes."""
        if depth > limits.DEFINITION_DEPTH:
            return 1
        if isinstance(tree, Name):
            return 1 + self._name(tree.name, use, depth + 1)
        return 1 + self._call(tree, use, depth + 1) if isinstance(tree, Call) else 0

    def _follow(self, name: str, uses: list[Use], use: Use, depth: int, part: str = "") -> int:
        step = (name, part + (uses[0].scope if uses else ""))
        if step in self._following:
            circle = [x for x, _ in self._following[self._following.index(step) :]]
            return self._fault(
                "E207", f"'{name}' depends on itself", use, f"The circle is {' -> '.join([*circle, name])}."
            )
        if step not in self._depths:
            self._following.append(step)
            self._depths[step] = max([self._tree(parse(x.formula), x, depth) for x in uses], default=0)
            self._following.pop()
        return self._depths[step]

    def _name(self, name: str, use: Use, depth: int) -> int:
        definition = self.definitions.get(name)
        if definition is None:
            return self._undefined(name, use, depth)
        self.used.add(name)
        kind = definition.kind
        if kind in ("parameter", "curve", "compartment", "flow") and not self._allow(kind, f"'{name}'", use):
            return 0
        if kind == "assumption" and definition.value is None:
            hint = f"Give assumptions.{name} a value, or write default({name}, VALUE)."
            return self._fault("E208", f"the assumption '{name}' is null", use, hint)
        if kind == "flow" and use.scope in DAILY:
            return 0  # the day's total is known before anything daily is worked out
        uses = list(uses_in(definition))
        changes = self.definitions.changes(name)
        if changes and "time" not in ALLOWED[use.scope]:
            message = f"'{name}' cannot change with time, because {use.key} needs one value of it"
            hint = "Change the flow or the curve that it acts through."
            self.faults.append(Fault("E208", message, f"changes.{changes[0]}", hint))
        if kind == "derived" or (
            kind in ("constant", "assumption", "pinned") and "parameter" not in ALLOWED[use.scope]
        ):
            scope = use.scope if kind == "derived" else "fixed"
            uses = [Use(x.key, x.formula, scope) for x in uses]
        if changes:
            scope = "data" if use.scope in ("data", "calendar") else "curve"
            factors = [Use(f"changes.{x}.factor", self.scenario.changes[x].factor, scope) for x in changes]
            self._follow(name, factors, use, depth, part="changed ")
        return self._follow(name, uses, use, depth)

    def _undefined(self, name: str, use: Use, depth: int) -> int:
        if name in CLOCK_BUILT_INS:
            self._allow("time", f"'{name}'", use)
        elif use.scope == "output" and name in self.outputs:
            # Worked-out outputs rest on these, which the model may define for itself.
            rests_on = {
                "attack_rate": ["infections"],
                "true_deaths": ["deaths"],
                "case_undercount": ["infections"],
            }
            sources = [name] if self.outputs[name] is not None else rests_on.get(name, [])
            uses = [
                Use(f"model.outputs.{x}", formula, "output")
                for x in sources
                if (formula := self.outputs[x]) is not None
            ]
            return self._follow(name, uses, use, depth)
        elif not (name in FIXED_BUILT_INS or (name, use.scope) == ("expected", "likelihood")):
            stem = self.definitions.stem(name)
            if name not in self.broken and f"{stem}_k" not in self.broken:
                known = [*self.definitions.names, *FIXED_BUILT_INS]
                hint = suggest(name, known, "Define it as a constant, an assumption, a prior or a curve.")
                self._fault(
                    "E204",
                    f"unknown name '{name}'",
                    use,
                    f"Give a prior for it or for {stem}_k." if stem else hint,
                )
        return 0

    def _call(self, call: Call, use: Use, depth: int) -> int:
        function, parts, model = call.function, list(call.arguments), self.scenario.model
        if function in ("reported", "reported_total"):
            if len(parts) == 1:
                self._allow("time", f"{function}() with no date", use)
                return 0
            return self._tree(
                parts[1], Use(use.key, "", "calendar" if "time" in ALLOWED[use.scope] else "fixed"), depth
            )
        if function == "default":
            definition = self.definitions.get(label(call))
            self.used.add(label(call))
            if definition is None or (definition.kind == "assumption" and definition.value is None):
                parts = parts[1:]
        elif function in ("before", "into", "out_of"):
            name = label(call)
            if name not in model.compartments and name not in self.broken:
                return self._fault(
                    "E204", f"unknown compartment '{name}'", use, suggest(name, model.compartments)
                )
            flows = [
                x
                for x, flow in model.flows.items()
                if name in (flow.targets if function == "into" else flow.sources)
            ]
            parts = [Name(name), *map(Name, flows if function != "before" else [])]
        elif function == "contact":
            self._allow("time", "contact()", use)
        elif function in ("lag", "delayed", "cumulative") and not self._past(call, use, depth):
            return 0
        return max(self._tree(part, use, depth) for part in (parts[:1] if function == "delayed" else parts))

    def _past(self, call: Call, use: Use, depth: int) -> bool:
        """Check a look at earlier days, and say whether it needs today's value too."""
        if not self._allow("past", f"{call.function}()", use):
            return False
        today, delays = use.scope != "flow", self.scenario.model.delays
        if call.function == "lag":
            days, today = call.arguments[1], False
            if not (isinstance(days, float) and days.is_integer() and 1 <= days <= limits.DELAY_DAYS):
                hint = f"Write a whole number from 1 to {limits.DELAY_DAYS}, or use delayed() with weights."
                self._fault("E206", "the second argument of lag() is not a number of days", use, hint)
        elif call.function == "delayed":
            name = label(call)
            if name not in delays and name not in self.broken:
                self._fault(
                    "E204",
                    f"unknown delay '{name}'",
                    use,
                    suggest(name, delays, "Define it under model.delays."),
                )
            today = name in delays and delays[name].shortest == 0
            if today and use.scope == "flow":
                hint = f"Set model.delays.{name}.shortest to 1."
                return bool(self._fault("E208", "a flow cannot depend on today's total", use, hint))
        if not today:
            later = (call.arguments[0], Use(use.key, "", "day" if use.scope == "flow" else use.scope))
            self._pending += [later] if later not in self._pending else []
        return today
