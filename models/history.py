"""The past of a daily series. Before the first day it is zero."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from .graph import Node
from .program import Rule

if TYPE_CHECKING:
    from .system import System


class History:
    def __init__(self, system: "System", today: Callable[[], Node]) -> None:
        self.system, self.today = system, today
        self.past: list[Node] = []
        self._so_far: Node | None = None
        system.histories.append(self)

    def ago(self, days: int) -> Node:
        while len(self.past) < days:
            self.past.append(self._remember(len(self.past)))
        return self.past[days - 1] if days else self.today()

    def delayed(self, weights: Mapping[int, Node]) -> Node:
        return self.system.graph.sum(weight * self.ago(days) for days, weight in weights.items())

    def total(self, with_today: bool = True) -> Node:
        if self._so_far is None:
            self._so_far = self.system.state(Rule(self.system.graph.zero, day=self.total))
        return self._so_far + self.today() if with_today else self._so_far

    def _remember(self, days: int) -> Node:
        return self.system.state(Rule(self.system.graph.zero, day=lambda: self.ago(days)))
