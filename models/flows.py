"""The declared flows, written out for each age band and Erlang stage."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..schemas.errors import Fault
from ..schemas.model import REST, Flow
from . import functions as f
from .graph import Node
from .program import Rule

if TYPE_CHECKING:
    from .system import System


@dataclass(frozen=True, eq=False)
class Branch:
    compartment: str
    state: Node
    share: Node
    arrived: Node  # so far today


@dataclass(frozen=True, eq=False)
class Transfer:
    """People leaving one state."""

    flow: str  # empty for a move on to the next stage
    band: int
    compartment: str  # empty for births
    source: Node | None
    rate: Node | None
    amount: Node  # people per day
    branches: list[Branch]
    moved: Node  # so far today
    infects: bool


class Flows:
    def __init__(self, system: "System") -> None:
        self.system, self.declared = system, system.scenario.model.flows
        self._transfers: dict[str, list[Transfer]] = {}

    def transfers(self) -> list[Transfer]:
        return [transfer for name in self.declared for transfer in self._of(name)]

    def moving(self, daily: bool, flow: str = "", source: str = "") -> list[Node]:
        """By age, the people in one flow or leaving one compartment: per day now, or in the whole day."""
        names = [flow] if flow else [name for name, x in self.declared.items() if source in x.sources]
        chosen = [x for name in names for x in self._of(name) if x.flow and source in ("", x.compartment)]
        return self._by_band([(x.band, x.moved if daily else x.amount) for x in chosen])

    def arriving(self, daily: bool, compartment: str) -> list[Node]:
        names = [name for name, flow in self.declared.items() if compartment in flow.targets]
        return self._by_band(
            [
                (x.band, branch.arrived if daily else branch.share * x.amount)
                for name in names
                for x in self._of(name)
                for branch in x.branches
                if x.flow and branch.compartment == compartment
            ]
        )

    def _by_band(self, terms: list[tuple[int, Node]]) -> list[Node]:
        totals = [self.system.graph.zero] * self.system.bands
        for band, term in terms:
            totals[band] = totals[band] + term
        return totals

    def _of(self, name: str) -> list[Transfer]:
        if name not in self._transfers:
            self._transfers[name] = self._write_out(name, self.declared[name])
        return self._transfers[name]

    def _write_out(self, name: str, flow: Flow) -> list[Transfer]:
        system, key = self.system, f"model.flows.{name}"
        speeds = system.now.people(flow.amount or 0) if flow.rate is None else system.now.value(flow.rate)
        speeds = system.now.changed(name, speeds)
        shares = {target: system.now.value(x) for target, x in flow.targets.items() if x != REST}
        transfers = []
        for band in range(system.bands):
            speed = speeds[band % len(speeds)]
            field = "amount" if flow.rate is None else "rate"
            system.require(speed, Fault("E302", f"the {field} is negative or not a number", f"{key}.{field}"))
            fractions = self._fractions(
                flow, {x: value[band % len(value)] for x, value in shares.items()}, key
            )
            targets = [(x, system.compartments[x][0][band], share) for x, share in fractions.items()]
            for compartment in flow.sources or [""]:
                stages = [stage[band] for stage in system.compartments[compartment]] if compartment else []
                # An amount is taken from the last stage, where people are about to leave.
                sources: list[Node | None] = [*stages] if flow.rate is not None else [*stages[-1:]] or [None]
                for k, source in enumerate(sources):
                    rate = None if flow.rate is None else speed * flow.stages
                    amount = rate * source if rate and source else speed
                    onward = k + 1 < flow.stages
                    ends = [(compartment, stages[k + 1], system.graph.one)] if onward else targets
                    branches = [Branch(*end, self._counter()) for end in ends]
                    flow_name, infects = ("", False) if onward else (name, flow.infects)
                    transfers.append(
                        Transfer(
                            flow_name,
                            band,
                            compartment,
                            source,
                            rate,
                            amount,
                            branches,
                            self._counter(),
                            infects,
                        )
                    )
        return transfers

    def _fractions(self, flow: Flow, given: dict[str, Node], key: str) -> dict[str, Node]:
        rest = 1 - self.system.graph.sum(given.values())
        fractions = {target: given.get(target, rest) for target in flow.targets}
        hint = "Each lies between 0 and 1. Write `rest` for one of them."
        for share in fractions.values():
            self.system.require(
                share, Fault("E303", "a branch's fraction is not between 0 and 1", f"{key}.to", hint)
            )
        if given and len(given) == len(fractions):
            fault = Fault("E303", "the branches' fractions do not sum to 1", f"{key}.to", hint)
            self.system.require(1e-6 - f.absolute(rest), fault)
        return fractions

    def _counter(self) -> Node:
        zero = self.system.graph.zero
        return self.system.state(Rule(zero, day=lambda: zero))
