"""Mathematical functions of nodes, built from the graph's few operations."""

import math
from collections.abc import Callable
from typing import Any

from .graph import Node


def _operation(name: str) -> Callable[..., Node]:
    def apply(*operands: Any) -> Node:
        graph = next(operand.graph for operand in operands if isinstance(operand, Node))
        return graph.apply(name, *operands)

    return apply


exp, log, sqrt, floor, absolute = map(_operation, ("exp", "log", "sqrt", "floor", "abs"))
minimum, maximum, where, less, at_most = map(_operation, ("min", "max", "where", "<", "<="))


def clip(x: Node, low: Node | float, high: Node | float) -> Node:
    return minimum(maximum(x, low), high)


def logistic(x: Node) -> Node:
    return 1 / (1 + exp(-x))


def logit(p: Node) -> Node:
    return log(p / (1 - p))


def tanh(x: Node) -> Node:
    return 1 - 2 / (exp(2 * x) + 1)


def power(base: Node, exponent: Node) -> Node:
    if exponent.operation == "number" and exponent.value.is_integer() and abs(exponent.value) <= 64:
        result = math.prod([base] * int(abs(exponent.value)), start=base.graph.one)
        return 1 / result if exponent.value < 0 else result
    return where(exponent, exp(exponent * log(base)), 1)


def times_log(count: Node, x: Node) -> Node:
    """count x ln(x), which is 0 when the count is."""
    return where(count, count * log(x), 0)


def log_gamma(x: Node) -> Node:
    """Stirling's series, taken 8 places further on, where it is good to about 1e-12."""
    z = x + 8
    inverse = 1 / z
    series = x.graph.known(1 / 1188)
    for coefficient in (-1 / 1680, 1 / 1260, -1 / 360, 1 / 12):
        series = series * (inverse * inverse) + coefficient
    skipped = math.prod([x + k for k in range(1, 8)], start=x)
    return (z - 0.5) * log(z) - z + 0.5 * math.log(2 * math.pi) + series * inverse - log(skipped)


# What a formula may apply to each age band by itself.
ELEMENTWISE: dict[str, Callable[..., Node]] = {
    **{name: _operation(name) for name in ("+", "-", "*", "/", "<", "<=", "min", "max", "where")},
    **{name: _operation(name) for name in ("exp", "log", "sqrt", "sin", "cos", "abs", "floor", "round")},
    ">": lambda a, b: less(b, a),
    ">=": lambda a, b: at_most(b, a),
    "^": power,
    "tanh": tanh,
    "logit": logit,
    "logistic": logistic,
    "clip": clip,
}
