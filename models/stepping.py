"""One step in time: fourth-order Runge-Kutta, a difference step, or a chain-binomial draw."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from . import functions as f
from .flows import Branch, Transfer
from .graph import Node, substitute

States = dict[Node, Node]


def changes(
    transfers: Sequence[Transfer],
    moved: Callable[[Transfer], Node] = lambda transfer: transfer.amount,
    arrived: Callable[[Transfer, Branch], Node] = lambda transfer, branch: branch.share * transfer.amount,
) -> States:
    """What the transfers add to each state, the day's counters included."""
    gains: dict[Node, list[Node]] = defaultdict(list)
    losses: dict[Node, list[Node]] = defaultdict(list)
    for transfer in transfers:
        gains[transfer.moved].append(moved(transfer))
        if transfer.source:
            losses[transfer.source].append(moved(transfer))
        for branch in transfer.branches:
            gains[branch.state].append(arrived(transfer, branch))
            gains[branch.arrived].append(arrived(transfer, branch))
    return {x: x.graph.sum(gains[x]) - x.graph.sum(losses[x]) for x in [*gains, *losses]}


def difference_step(slopes: States, clock: Node, t: Node, h: float) -> States:
    """Flows are read from the old states, and curves at midday."""
    read = substitute(list(slopes.values()), {clock: t + h / 2})
    return {state: state + h * slope for state, slope in zip(slopes, read, strict=True)}


def runge_kutta_step(slopes: States, clock: Node, t: Node, h: float) -> States:
    new = {state: state for state in slopes}
    trial = dict(new)
    for time, weight, reach in ((0, 1 / 6, 1 / 2), (1 / 2, 1 / 3, 1 / 2), (1 / 2, 1 / 3, 1), (1, 1 / 6, 0)):
        read = substitute(list(slopes.values()), trial | {clock: t + time * h})
        for state, slope in zip(slopes, read, strict=True):
            new[state] = new[state] + (weight * h) * slope
            trial[state] = state + (reach * h) * slope
    return new


def chain_binomial_step(transfers: Sequence[Transfer], clock: Node, t: Node, h: float) -> States:
    """Whole people move at random. A state's exits are multinomial, with chances of rate x step."""
    graph, middle = clock.graph, {clock: t + h / 2}
    left: dict[Node, tuple[Node, Node]] = {}  # of each source: its people, and the chance not yet spent
    moved: dict[Transfer, Node] = {}
    arrived: dict[Branch, Node] = {}
    drawn: States = {}
    for transfer in sorted(transfers, key=lambda x: x.rate is None):
        source = transfer.source
        people, chance = left.get(source, (source, graph.one)) if source else (None, graph.one)
        if people and transfer.rate:
            p = h * substitute([transfer.rate], middle)[0]
            count, chance = graph.random("binomial", people, p / chance), chance - p
        else:
            # An amount that repeats another flow repeats its draw.
            mean = h * substitute([transfer.amount], middle | drawn)[0]
            count = mean if transfer.amount in drawn else graph.random("poisson", mean)
            count = f.minimum(count, people) if people else count
        if source and people:
            left[source] = (people - count, chance)
        moved[transfer], drawn[transfer.amount] = count, count / h
        share_left = graph.one
        for branch in transfer.branches:
            share = substitute([branch.share], middle)[0]
            last = branch is transfer.branches[-1]
            arrived[branch] = count if last else graph.random("binomial", count, share / share_left)
            count, share_left = count - arrived[branch], share_left - share
    gained = changes(transfers, moved.__getitem__, lambda _, branch: arrived[branch])
    return {state: state + change for state, change in gained.items()}
