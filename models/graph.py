"""A model's arithmetic as a graph of single operations, each worked out once.

Whatever depends on no parameter and no state is worked out here and now, as a number or a table with a
value for each day. What is left is the model's structure, and that alone is compiled.
"""

import functools
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..schemas import limits
from ..schemas.errors import Fault, InputError

# What a node varies with.
DRAW, DAY, STATE = 1, 2, 4

OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "<": lambda a, b: np.less(a, b) * 1.0,
    "<=": lambda a, b: np.less_equal(a, b) * 1.0,
    "min": np.minimum,
    "max": np.maximum,
    "lower": lambda a, b: np.where(a < b, a, b),  # a quicker min, for where NaN does not matter
    "where": lambda condition, yes, no: np.where(condition != 0, yes, no),
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "sin": np.sin,
    "cos": np.cos,
    "abs": np.abs,
    "floor": np.floor,
    "round": np.rint,
}


class Node:
    """One value for each draw and day. Leaves are a `number`, a `table`, an `input` or a `state`."""

    __slots__ = ("arguments", "graph", "operation", "value", "varies")
    __array_ufunc__ = None  # so that a NumPy number times a node is a node

    def __init__(
        self, graph: "Graph", operation: str, arguments: tuple["Node", ...], varies: int, value: Any = None
    ) -> None:
        self.graph, self.operation, self.arguments = graph, operation, arguments
        self.varies, self.value = varies, value

    @property
    def known(self) -> bool:
        return self.operation in ("number", "table")

    def equals(self, number: float) -> bool:
        return self.operation == "number" and self.value == number

    def __add__(self, other: "Node | float") -> "Node":
        return self.graph.apply("+", self, other)

    def __sub__(self, other: "Node | float") -> "Node":
        return self.graph.apply("-", self, other)

    def __rsub__(self, other: float) -> "Node":
        return self.graph.apply("-", other, self)

    def __mul__(self, other: "Node | float | np.ndarray") -> "Node":
        return self.graph.apply("*", self, other)

    def __truediv__(self, other: "Node | float") -> "Node":
        return self.graph.apply("/", self, other)

    def __rtruediv__(self, other: float) -> "Node":
        return self.graph.apply("/", other, self)

    def __neg__(self) -> "Node":
        return 0 - self

    __radd__, __rmul__ = __add__, __mul__


class Graph:
    def __init__(self) -> None:
        self.nodes: dict[Any, Node] = {}
        self.zero, self.one = self.known(0.0), self.known(1.0)

    def known(self, value: Any) -> Node:
        """A number, or a table with a value for each day."""
        if isinstance(value, np.ndarray) and value.ndim:
            if not (value == value[0]).all():
                table = np.asarray(value, dtype=float)
                return self._node(("table", table.tobytes()), "table", (), DAY, table)
            value = value[0]
        return self._node(("number", float(value)), "number", (), 0, float(value))

    def input(self, name: str) -> Node:
        return self._node(("input", name), "input", (), DRAW, name)

    def state(self) -> Node:
        return Node(self, "state", (), STATE)

    def random(self, method: str, *arguments: Node) -> Node:
        """A fresh draw, by this method of NumPy's generator, each time the node is worked out."""
        return Node(self, "random", arguments, STATE, method)

    def apply(self, operation: str, *operands: Node | float | np.ndarray) -> Node:
        arguments = tuple([x if isinstance(x, Node) else self.known(x) for x in operands])
        if found := self.nodes.get((operation, *arguments)):
            return found
        if all(argument.known for argument in arguments):
            with np.errstate(all="ignore"):
                return self.known(OPERATIONS[operation](*(argument.value for argument in arguments)))
        if simpler := self._simplified(operation, *arguments):
            return simpler
        varies = functools.reduce(operator.or_, [argument.varies for argument in arguments])
        return self._node((operation, *arguments), operation, arguments, varies)

    def sum(self, terms: Iterable[Node]) -> Node:
        return functools.reduce(operator.add, terms, self.zero)

    def _simplified(
        self, operation: str, a: Node, b: Node | None = None, c: Node | None = None
    ) -> Node | None:
        zero, one = self.zero, self.one
        if operation == "where":
            return b if b is c else (c if a is zero else b) if a.operation == "number" else None
        if (b is zero and operation in ("+", "-")) or (b is one and operation in ("*", "/")):
            return a
        if (a is zero and operation == "+") or (a is one and operation == "*"):
            return b
        if (a is zero and operation in ("*", "/")) or (b is zero and operation == "*"):
            return zero
        if operation == "/" and b and (b.known or b.varies == DRAW) and a.varies & (DAY | STATE):
            return a * (1 / b)  # dividing is slow, so do it once and not in every step
        return None

    def _node(
        self, key: Any, operation: str, arguments: tuple[Node, ...], varies: int, value: Any = None
    ) -> Node:
        if key not in self.nodes:
            if len(self.nodes) >= limits.OPERATIONS:
                message = f"a day of the model takes more than {limits.OPERATIONS:,} operations"
                raise InputError(Fault("E106", message, "model", "Use fewer age bands, stages or delays."))
            self.nodes[key] = Node(self, operation, arguments, varies, value)
        return self.nodes[key]


def in_order(
    roots: Iterable[Node], needs: Callable[[Node], Sequence[Node]] = operator.attrgetter("arguments")
) -> list[Node]:
    """The roots and all that they need, each after its arguments."""
    ordered: dict[Node, None] = {}
    pending = [(root, False) for root in reversed(list(roots))]
    while pending:
        node, ready = pending.pop()
        if ready:
            ordered[node] = None
        elif node not in ordered:
            pending.append((node, True))
            pending.extend((argument, False) for argument in reversed(needs(node)))
    return list(ordered)


def substitute(roots: Sequence[Node], replacements: Mapping[Node, Node]) -> list[Node]:
    new = dict(replacements)
    for node in in_order(roots, lambda node: () if node in replacements else node.arguments):
        if node not in new:
            arguments = tuple(new[argument] for argument in node.arguments)
            new[node] = node if arguments == node.arguments else node.graph.apply(node.operation, *arguments)
    return [new[root] for root in roots]


def evaluate(roots: Sequence[Node], inputs: Mapping[str, np.ndarray], day: int = 0) -> list[Any]:
    """The values on one day of nodes that depend on no state."""
    values: dict[Node, Any] = {}
    with np.errstate(all="ignore"):
        for node in in_order(roots):
            values[node] = value_of(node, values, inputs, day)
    return [values[root] for root in roots]


def value_of(node: Node, values: Mapping[Node, Any], inputs: Mapping[str, np.ndarray], day: int) -> Any:
    if node.arguments:
        return OPERATIONS[node.operation](*[values[argument] for argument in node.arguments])
    if node.operation == "input":
        return inputs[node.value]
    return node.value[day] if node.operation == "table" else node.value
