"""A program: states that advance in steps, day after day, and the series to report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .graph import STATE, Node, in_order, value_of


@dataclass
class Rule:
    """How a state starts, and what it becomes after each step and at the end of each day."""

    initial: Node
    step: Node | None = None
    day: Callable[[], Node] | None = None  # asked for late, since a series may depend on its own past


@dataclass
class Program:
    days: int
    steps: int  # in a day
    daily: list[Node]  # reported at the end of every day
    final: list[Node]  # reported at the end of the last
    initial: dict[Node, Node] = field(default_factory=dict)
    after_step: dict[Node, Node] = field(default_factory=dict)
    after_day: dict[Node, Node] = field(default_factory=dict)

    def nodes(self) -> list[Node]:
        updates = [*self.initial.values(), *self.after_step.values(), *self.after_day.values()]
        return in_order([*updates, *self.daily, *self.final])


def build_program(
    rules: Mapping[Node, Rule], days: int, steps: int, daily: Sequence[Node], final: Sequence[Node] = ()
) -> Program:
    """The program for these results, without the states that they do not depend on."""
    program = Program(days, steps, list(daily), list(final))
    seen: set[Node] = set()
    pending = [*daily, *final]
    while pending:
        node = pending.pop()
        if node in seen or not node.varies & STATE:
            continue
        seen.add(node)
        pending.extend(node.arguments)
        if node.operation == "state":
            rule = rules[node]
            if rule.step:
                program.after_step[node] = rule.step
            if rule.day:
                program.after_day[node] = rule.day()
            pending.extend(
                updates[node] for updates in (program.after_step, program.after_day) if node in updates
            )
    program.initial = {state: rule.initial for state, rule in rules.items() if state in seen}
    for updates in (program.after_step, program.after_day):
        ordered = {state: updates.pop(state) for state in program.initial if state in updates}
        updates.update(ordered)
    return program


def interpret(
    program: Program, inputs: Mapping[str, np.ndarray], count: int, rng: np.random.Generator | None = None
) -> np.ndarray:
    """The daily series on (series, day, draw), worked out in NumPy. Slow, but it can draw random numbers."""
    values: dict[Node, Any] = {}
    switches = [x.arguments[0] for x in program.nodes() if x.operation == "where"]
    switches = [switch for switch in dict.fromkeys(switches) if switch.operation == "table"]
    orders: dict[Any, list[Node]] = {}

    def advance(part: str, updates: Mapping[Node, Node], day: int, also: Sequence[Node] = ()) -> list[Any]:
        def needs(node: Node) -> Sequence[Node]:
            # The branch that the date rules out is not worked out at all.
            if node.operation == "where" and node.arguments[0].operation == "table":
                return [node.arguments[1 if node.arguments[0].value[day] else 2]]
            return node.arguments

        key = (part, *(bool(switch.value[day]) for switch in switches))
        if key not in orders:
            orders[key] = [x for x in in_order([*updates.values(), *also], needs) if x.operation != "state"]
        for node in orders[key]:
            if node.operation == "random":
                assert rng is not None
                values[node] = _draw(rng, node.value, [values[x] for x in node.arguments], count)
            elif node.operation == "where" and len(taken := needs(node)) == 1:
                values[node] = values[taken[0]]
            else:
                values[node] = value_of(node, values, inputs, day)
        results = [values[node] for node in also]
        values.update({state: values[node] for state, node in updates.items()})
        return results

    series = np.empty((len(program.daily), program.days, count))
    with np.errstate(all="ignore"):
        advance("start", program.initial, 0)
        for day in range(program.days):
            for _ in range(program.steps):
                advance("step", program.after_step, day)
            for k, result in enumerate(advance("day", program.after_day, day, program.daily)):
                series[k, day] = result
    return series


def _draw(rng: np.random.Generator, method: str, arguments: list[Any], count: int) -> np.ndarray:
    first, *rest = (np.clip(np.nan_to_num(argument), 0, 1e15) for argument in arguments)
    if method == "binomial":
        return rng.binomial(first.astype(np.int64), np.minimum(rest[0], 1), count).astype(float)
    return getattr(rng, method)(first, size=count).astype(float)
