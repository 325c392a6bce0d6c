"""Sums of states with fixed coefficients, multiplied out before they are compiled.

Most flows have a constant rate. Followed through all four Runge-Kutta stages, they leave each new state
as a short sum of old states and new infections, whose coefficients are worked out once. The result is
the same, with a third fewer operations and far fewer values to hold in between.
"""

import functools
from collections import Counter
from collections.abc import Sequence

from .graph import DRAW, Node, in_order

MOST_USES = 4  # a sum that is used more often, as by a contact matrix, is cheaper worked out once

Terms = dict[Node, Node]  # each term's coefficient


def multiplied_out(roots: Sequence[Node]) -> list[Node]:
    """Nodes equal to these, or these themselves if nothing is gained."""
    nodes = _changing(roots)
    uses = Counter(argument for node in nodes for argument in node.arguments)
    terms: dict[Node, Terms] = {}

    def terms_of(node: Node) -> Terms:
        return terms.get(node) or {node: node.graph.one}

    @functools.cache
    def added_up(node: Node) -> Node:
        return node.graph.sum(coefficient * term for term, coefficient in terms_of(node).items())

    for node in nodes:
        graph, fixed = node.graph, [x for x in node.arguments if x.varies <= DRAW]
        if node.operation in ("+", "-"):
            left, right = node.arguments
            terms[node] = dict(terms_of(left))
            for term, coefficient in terms_of(right).items():
                terms[node][term] = graph.apply(node.operation, terms[node].get(term, 0), coefficient)
        elif node.operation == "*" and fixed:
            [other] = [x for x in node.arguments if x is not fixed[0]]
            terms[node] = {term: coefficient * fixed[0] for term, coefficient in terms_of(other).items()}
        else:
            terms[node] = {graph.apply(node.operation, *map(added_up, node.arguments)): graph.one}
        if uses[node] > MOST_USES:
            terms[node] = {added_up(node): graph.one}
    new = [added_up(root) for root in roots]
    return min(list(roots), new, key=_cost)


def _changing(roots: Sequence[Node]) -> list[Node]:
    """The operations that are done again in every step."""
    nodes = in_order(roots, lambda node: node.arguments if node.varies > DRAW else ())
    return [node for node in nodes if node.varies > DRAW and node.arguments]


def _cost(roots: Sequence[Node]) -> int:
    """A product that is only added to something comes free, as a fused multiply-add."""
    nodes = _changing(roots)
    uses = Counter(argument for node in nodes for argument in node.arguments)
    sums = [node for node in nodes if node.operation in ("+", "-")]
    fused = [any(x.operation == "*" and x.varies > DRAW and uses[x] == 1 for x in y.arguments) for y in sums]
    return len(nodes) - sum(fused)
