"""Derivatives of nodes, for the next-generation matrix and the Kalman filter."""

from collections.abc import Collection, Sequence

from . import functions as f
from .graph import Node, in_order

Gradient = dict[Node, Node]


def gradients(roots: Sequence[Node], states: Collection[Node], per_head: bool = False) -> list[Gradient]:
    """Each root's derivatives by the states it depends on.

    `per_head` holds denominators fixed, so that I / (S + I + R) grows by one over the population.
    """
    found: dict[Node, Gradient] = {}
    for node in in_order(roots):
        gradient = {node: node.graph.one} if node in states else {}
        for position, argument in enumerate(node.arguments):
            if found[argument] and not (per_head and node.operation == "/" and position == 1):
                slope = _slope(node, position)
                for state, inner in found[argument].items():
                    gradient[state] = gradient.get(state, node.graph.zero) + slope * inner
        found[node] = {state: value for state, value in gradient.items() if not value.equals(0)}
    return [found[root] for root in roots]


def _slope(node: Node, position: int) -> Node:
    """The derivative of an operation by one of its arguments."""
    graph, x = node.graph, node.arguments
    match node.operation:
        case "+":
            return graph.one
        case "-":
            return graph.known(1 - 2 * position)
        case "*":
            return x[1 - position]
        case "/":
            return (-node if position else graph.one) / x[1]
        case "min" | "max":
            first = f.at_most(x[0], x[1]) if node.operation == "min" else f.at_most(x[1], x[0])
            return 1 - first if position else first
        case "where" if position:
            return f.where(x[0], 2 - position, position - 1)
        case "exp":
            return node
        case "log":
            return 1 / x[0]
        case "sqrt":
            return 0.5 / node
        case "sin":
            return graph.apply("cos", x[0])
        case "cos":
            return -graph.apply("sin", x[0])
        case "abs":
            return 1 - 2 * f.less(x[0], 0)
    return graph.zero  # comparisons and rounding are flat
