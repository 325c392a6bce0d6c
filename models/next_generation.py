"""R(t): the spectral radius of the next-generation matrix, derived from the declared flows."""

import functools
import itertools

import numpy as np

from .derivatives import Gradient, gradients
from .flows import Transfer
from .graph import Graph, Node, substitute
from .kernel import Kernel
from .program import Rule, build_program
from .stepping import changes
from .system import System

ITERATIONS = 60
BLOCK_VALUES = 100_000  # few enough to stay in the cache


def reached(transfers: list[Transfer], starts: list[Node], backwards: bool = False) -> list[Node]:
    """The states that people pass through from these, or on the way to these, short of a new infection."""
    links: dict[Node, list[Node]] = {}
    for transfer in transfers:
        for branch in transfer.branches if transfer.source and not transfer.infects else []:
            assert transfer.source
            a, b = (branch.state, transfer.source) if backwards else (transfer.source, branch.state)
            links.setdefault(a, []).append(b)
    susceptible = {transfer.source for transfer in transfers if transfer.infects}
    found, pending = {}, list(starts)
    for state in pending:
        if state not in found and state not in susceptible:
            found[state] = True
            pending.extend(links.get(state, []))
    return list(found)


def next_generation_matrix(system: System) -> list[list[Node]]:
    """Entry (i, j): infections of kind i caused by one of kind j, were things to stay as at this dawn."""
    graph, transfers = system.graph, system.flows.transfers()
    infections = [transfer for transfer in transfers if transfer.infects]
    forces = [transfer.amount for transfer in infections]
    matrix = _by_stays(system, transfers, infections)

    # A renewal equation has no infectious compartment: past infections cause new ones directly.
    counters = {x.moved: k for k, x in enumerate(infections)}
    counters |= {branch.arrived: k for k, x in enumerate(infections) for branch in x.branches}
    for history in [history for history in system.histories if history.past] if matrix is None else []:
        caused = [graph.sum(x.values()) for x in gradients(forces, set(history.past), per_head=True)]
        for counter, slope in gradients([history.today()], counters, per_head=True)[0].items():
            matrix = matrix or [[graph.zero] * len(infections) for _ in infections]
            for row, effect in zip(matrix, caused, strict=True):
                row[counters[counter]] += effect * slope
    entries = [entry for row in matrix or [] for entry in row]
    if all(entry.equals(0) for entry in entries):
        return []
    dawn = {state: system.at_dawn(state) for state in system.people}
    dawn[system.clock] = system.day if system.scenario.model.kind == "ode" else system.daily.t
    read = iter(substitute(entries, dawn))
    return [[next(read) for _ in infections] for _ in infections]


def _by_stays(
    system: System, transfers: list[Transfer], infections: list[Transfer]
) -> list[list[Node]] | None:
    """The days that a new case spends in each infectious state, times the infections caused a day there."""
    graph = system.graph
    susceptible = {transfer.source for transfer in infections}
    others = [state for state in system.people if state not in susceptible]
    slopes = gradients([transfer.amount for transfer in infections], set(others), per_head=True)
    # An infectious state causes infections even when all the others are empty.
    pairs = [(state, slope) for gradient in slopes for state, slope in gradient.items()]
    alone = substitute([slope for _, slope in pairs], dict.fromkeys(others, graph.zero))
    infectious = [state for (state, _), slope in zip(pairs, alone, strict=True) if not slope.equals(0)]
    entered = [branch.state for transfer in infections for branch in transfer.branches]
    leading_there = set(reached(transfers, infectious, backwards=True))
    infected = [state for state in reached(transfers, entered) if state in leading_there]
    if not infected:
        return None
    moves = changes([transfer for transfer in transfers if not transfer.infects])
    leaving = gradients([-moves.get(state, graph.zero) for state in infected], set(infected), per_head=True)
    arrivals = {state: {} for state in infected}  # type: dict[Node, dict[int, Node]]
    for j, transfer in enumerate(infections):
        for branch in transfer.branches:
            if branch.state in arrivals:
                arrivals[branch.state][j] = branch.share
    stays = _solve(graph, dict(zip(infected, leaving, strict=True)), arrivals)
    matrix = [[graph.zero] * len(infections) for _ in infections]
    for row, gradient in zip(matrix, slopes, strict=True):
        for state in filter(set(infectious).__contains__, gradient):
            for j, days in stays.get(state, {}).items():
                row[j] += gradient[state] * days
    return matrix


def _solve(
    graph: Graph, rows: dict[Node, Gradient], sides: dict[Node, dict[int, Node]]
) -> dict[Node, dict[int, Node]]:
    """Sparse Gauss-Jordan elimination. Rates of leaving make the diagonal dominant, so it needs no pivots."""
    for pivot in rows:
        scale = 1 / rows[pivot].pop(pivot, graph.zero)
        rows[pivot] = {state: x * scale for state, x in rows[pivot].items()}
        sides[pivot] = {j: x * scale for j, x in sides[pivot].items()}
        for other in rows:
            if factor := rows[other].pop(pivot, None):
                for state, x in rows[pivot].items():
                    rows[other][state] = rows[other].get(state, graph.zero) - factor * x
                for j, x in sides[pivot].items():
                    sides[other][j] = sides[other].get(j, graph.zero) - factor * x
    return sides


def spectral_radius(entries: np.ndarray) -> np.ndarray:
    """The largest eigenvalue of each of many non-negative matrices, given row by row on the first axis."""
    days = max(BLOCK_VALUES // entries[:, 0].size, 1)
    return np.concatenate([_radii(entries[:, k : k + days]) for k in range(0, entries.shape[1], days)])


def _radii(entries: np.ndarray) -> np.ndarray:
    size, flat = round(len(entries) ** 0.5), entries.reshape(len(entries), -1)
    radius, error = _power_method(size)({str(k): row for k, row in enumerate(flat)}, flat.shape[1])[1]
    unsettled = np.flatnonzero(~(error <= 1e-9 * radius))
    unsettled = unsettled[np.isfinite(flat[:, unsettled]).all(axis=0)]
    radius[unsettled] = np.abs(np.linalg.eigvals(flat[:, unsettled].T.reshape(-1, size, size))).max(axis=1)
    return radius.reshape(entries.shape[1:])


@functools.cache
def _power_method(size: int) -> Kernel:
    """Many times quicker than LAPACK on small matrices. It also reports how far it is from settled."""
    graph = Graph()
    names = map(str, itertools.count())
    matrix = [[graph.input(next(names)) for _ in range(size)] for _ in range(size)]
    vector = [graph.state() for _ in range(size)]
    product = [graph.sum(x * v for x, v in zip(row, vector, strict=True)) for row in matrix]
    radius = graph.sum(product)
    rules = {
        v: Rule(graph.known(1 / size), step=x * (1 / radius)) for v, x in zip(vector, product, strict=True)
    }
    error = graph.sum(graph.apply("abs", x - radius * v) for v, x in zip(vector, product, strict=True))
    return Kernel(build_program(rules, 1, ITERATIONS, [], [radius, error]), quick=size > 20)
